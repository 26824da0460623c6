"""Names and small phrases that the sections and the charts share."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from explorer.checking.advice import study_notices
from explorer.document import Cell, Column, Table, utilisation_text
from explorer.rules.limits import PASS_LIMIT
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.inputs import FLOORS
from explorer.study.criteria import labels
from explorer.study.kinds import KINDS
from explorer.study.model import Study
from explorer.text import Text, both, joined

LABELS = {
    "alpha": Text("α", "α"),
    "gamma": Text("γ", "γ"),
    "width": Text("width of the bounds", "ばらつき幅の倍率"),
    "weight": Text("weight", "重量"),
    "gs": Text("Gs", "Gs"),
    "storey_stiffness": Text("storey stiffness", "層剛性"),
    "stiffness": Text("stiffness", "剛性"),
    "strength": Text("strength", "切片荷重・摩擦係数"),
    "together": Text("both together", "剛性と切片荷重（同方向）"),
    "crossed": Text("both crossed", "剛性と切片荷重（逆方向）"),
    "utilisation": Text("Worst utilisation", "最大検定比"),
    "delta_r_m": Text("δr", "δr"),
    "base_shear_coefficient": Text("Base shear", "ベースシア係数"),
    "eccentricity": Text("Re", "偏心率 Re"),
}
NOT_LAWFUL = Text("not lawful", "告示の下限値未満")
# A grid in the terminal keeps to this many values of each axis.
MOST_SHOWN = {"alpha": 13, "gamma": 7, "width": 13}

BOUNDS_NOTICE = Text(
    'Under variation = "bounds", α and γ do not apply. The width of the bounds is swept instead: at 1.5, '
    "each of the catalogue's low and high factors is 1.5 times as far from 1.",
    'variation = "bounds" では α と γ を用いません。代わりにばらつき幅の倍率を変化させます'
    "（1.5 はカタログのばらつき係数の 1 からの差を 1.5 倍したものです）。",
)
CLEARANCE_NOTICE = Text(
    "The study gives no clearance, so each verdict holds provided the clearance is enough for its own δr.",
    "クリアランスが未入力のため、各判定は、その条件での δr に見合うクリアランスの確保が前提です。",
)
PRESCRIPTIVE_NOTICE = Text(
    "On the prescriptive route, α and γ enter no legal criterion. Each verdict holds provided the route's "
    "clearance and checklist are met.",
    "仕様規定ルートでは、α と γ は法定の検定項目に影響しません。"
    "各判定は、クリアランスと確認項目を満たすことが前提です。",
)
UNFINISHED = Text(
    "The time limit cut the search short, so some cells have had little or none. "
    "Give the same command again to go on.",
    "制限時間で探索を打ち切ったため、未探索または探索が不十分なケースがあります。"
    "同じコマンドをもう一度実行すると続きから再開します。",
)


def notices(study: Study) -> list[Text]:
    if study.route == "prescriptive":
        return [*study.in_own_labels([*study_notices(study), PRESCRIPTIVE_NOTICE])]
    said = list(study_notices(study))
    if study.isolation.variation == "bounds":
        said.append(BOUNDS_NOTICE)
    if study.isolation.clearance_m is None:
        said.append(CLEARANCE_NOTICE)
    return [*study.in_own_labels(said)]


def label(name: str) -> Text:
    kind, _, own = name.rpartition(".")
    if not kind:
        return LABELS[own]
    return Text(f"{KINDS[kind].label.en}, {LABELS[own].en}", f"{KINDS[kind].label.ja} {LABELS[own].ja}")


def _is_margin(row: Entry) -> bool:
    """A failure is shown whatever its criterion. An earlier release's results have no `loading`."""
    return "loading" in row and row["utilisation"] is not None and row["utilisation"] <= PASS_LIMIT


def worst(row: Entry) -> float:
    """JSON has null for a utilisation that cannot be computed."""
    value = row["loading" if _is_margin(row) else "utilisation"]
    return math.inf if value is None else value


def worst_name(row: Entry) -> Text:
    return labels(row["loaded_by" if _is_margin(row) else "governing"])


def worst_text(row: Entry) -> str:
    return utilisation_text(worst(row), worst(row) <= PASS_LIMIT)


def value_text(value: float) -> str:
    """Four decimals, but one under a floor is never rounded up to it."""
    rounded = round(value, 4)
    return f"{value:.10g}" if rounded in FLOORS.values() else f"{rounded:g}"


def axis_values(cells: Sequence[Entry]) -> dict[str, list[float]]:
    return {name: sorted({cell[name] for cell in cells}) for name in FLOORS if cells[0][name] is not None}


def tally(criteria: Iterable[str]) -> Text:
    """Each with its count, the commonest first."""
    counts = Counter(criteria).most_common()
    return joined(both("{} ({})").format(labels(name), count) for name, count in counts)


def floor_note(cells: Sequence[Entry]) -> Text | None:
    if all(cell["lawful"] for cell in cells):
        return None
    if cells[0]["width"] is not None:
        return Text(
            "Bounds narrower than the catalogue's are not lawful, whatever their cells show.",
            "カタログより狭いばらつき幅は、計算結果にかかわらず適法ではありません。",
        )
    alpha, gamma = FLOORS["alpha"], FLOORS["gamma"]
    return Text(
        f"Cells with α under {alpha:g} or γ under {gamma:g} are not lawful, whatever they show.",
        f"α が {alpha:g} 未満、または γ が {gamma:g} 未満のケースは、"
        "計算結果にかかわらず適法ではありません。",
    )


def _thinned(values: list[float], most: int) -> list[float]:
    if len(values) <= most:
        return values
    return [values[round(at * (len(values) - 1) / (most - 1))] for at in range(most)]


def grid_table(title: Text, cells: Sequence[Entry], show: Callable[[Entry], Cell]) -> Table:
    """The first axis runs down, and γ across."""
    every = axis_values(cells)
    values = {name: _thinned(own, MOST_SHOWN[name]) for name, own in every.items()}
    if values != every:
        title = Text(f"{title.en}; some of the cells", f"{title.ja}（抜粋）")
    first = next(iter(values))
    by_place = {(cell[first], cell["gamma"]): cell for cell in cells}
    across: Sequence[float | None] = values.get("gamma") or [None]
    heads = ["" if gamma is None else f"γ {value_text(gamma)}" for gamma in across]
    columns = [Column(label(first)), *(Column(Text(head, head), digits=0) for head in heads)]
    rows = [[value_text(down), *(show(by_place[down, gamma]) for gamma in across)] for down in values[first]]
    return Table(title, columns, rows)
