"""A device's low and high factors, from the percentages that its maker prints for each cause."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from explorer.errors import Findings
from explorer.sheets.numerals import BadCell, Notation, numeral
from explorer.sheets.tables import UNUSABLE, Row
from explorer.sheets.toml_sections import Section
from explorer.study.readers.catalogue.draft import Draft
from explorer.study.readers.catalogue.equivalent import as_k2_and_qd
from explorer.study.readers.catalogue.omissions import note_omissions
from explorer.study.readers.catalogue.sampling import figures
from explorer.study.records import CAUSES, FACTORS, Cause
from explorer.text import Notice, Text, Weight, quoted

COLUMNS = ("stiffness_percent", "strength_percent")
EQUIVALENT_COLUMNS = ("keq_percent", "heq_percent")
TEMPERATURES = ("lowest_temperature_c", "highest_temperature_c")
# No device varies so little from all causes, but factors or shares typed for percentages do.
LEAST_PERCENT = 2
# The change in stiffness and in strength, in per cent.
Outcome = tuple[float, float]


def _percent(row: Row[Any], column: str) -> tuple[float, bool] | None:
    """The value, and whether it may go either way. ∓ is the opposite way to a ± beside it."""
    cell = row.cells.get(column, "0")
    signs = next((signs for signs in ("±", "+-", "+/-", "∓", "-+", "-/+") if cell.startswith(signs)), "")
    found = numeral(cell.removeprefix(signs).strip())
    try:
        if found and not found["money"] and found["unit"] in (None, "%") and not (signs and found["sign"]):
            value = Notation(None).value(found, Fraction(1))
            if -100 < value <= 500:
                return -value if signs[:1] in ("∓", "-") else value, bool(signs)
    except BadCell:
        pass
    cause = Text(f"{quoted(cell)} is not a change in per cent", f"{quoted(cell)} は変化率（%）ではありません")
    remedy = Text(
        "Write one such as +10, -5, ±15 or -/+15.", "+10、-5、±15、-/+15 のように記入してください。"
    )
    row.report(column, cause, remedy)
    return None


def _objection(rows: Sequence[Row[Any]], column: str) -> Text | None:
    """Why one cause's cells in this column would be refused, if they would."""
    findings = Findings()
    trials = [replace(row, findings=findings) for row in rows]
    read = [found for row in trials if (found := _percent(row, column))]
    if read and rows[0].values["cause"] == "manufacture":
        sides = [side for value, both in read for side in (value, -value if both else value)]
        _two_sided(trials[0], [column], [(side,) for side in sides])
    return findings.faults[0].why if findings.faults else None


def _differ(row: Row[Any], first: str, second: str) -> bool:
    trial = replace(row, findings=Findings())
    return _percent(trial, first) != _percent(trial, second)


def _columns(draft: Draft, rows: Sequence[Row[Any]]) -> list[str]:
    """The columns that give one cause's stiffness and strength: those that suit the kind, if both do."""
    columns = []
    for pair in zip(COLUMNS, EQUIVALENT_COLUMNS, strict=True):
        first, second = reversed(pair) if draft.traits.varies_by_keq else pair
        filled = [column for column in (first, second) if any(column in row.cells for row in rows)]
        # Beside a column of k2 or Qd, one of Keq or Heq may be a mere remark.
        if filled[:1] == [pair[1]] and pair[0] in rows[0].places and (why := _objection(rows, pair[1])):
            filled.remove(pair[1])
            for row in (row for row in rows if pair[1] in row.cells):
                row.leave(pair[1], UNUSABLE.format(pair[1], why), Weight.PROVISO)
        columns.append(filled[0] if filled else pair[0])
        if len(filled) > 1:
            text = Text("{}: {} is used, and {} is not.", "{}: {} を用い、{} は使用しません。")
            # Where the two are one quantity they must agree. Elsewhere the second must not stand alone.
            same = draft.traits.varies_by_keq or draft.traits.model == "linear"
            for row in (row for row in rows if second in row.cells):
                apart = first not in row.cells or (same and _differ(row, first, second))
                said = text.format(draft.name, first, second)
                weight = Weight.PROVISO if apart else Weight.NOTE
                row.leave(second, Notice.of("unused", weight, said, [draft.name]), weight)
    return columns


def _outcomes(row: Row[Any], columns: Sequence[str], alone: bool) -> list[Outcome] | None:
    """`alone` is whether it is its cause's only row, which needs no temperature to say "no change"."""
    stiffness, strength = (_percent(row, column) for column in columns)
    if row.record is None or stiffness is None or strength is None:
        return None
    if alone and not (stiffness[0] or strength[0] or "temperature_c" in row.values):
        return [(0.0, 0.0)]
    if (row.values["cause"] == "temperature") != ("temperature_c" in row.values):
        cause = Text(
            "temperature_c belongs in each row of the cause temperature, and in no other",
            "temperature_c は、要因が temperature の行だけに、必ず記入します",
        )
        row.report("temperature_c", cause, Text("Check it and the cause.", "温度と要因を確認してください。"))
        return None
    other = [-value if both else value for value, both in (stiffness, strength)]
    return list(dict.fromkeys([(stiffness[0], strength[0]), (other[0], other[1])]))


def _on_site(rows: Sequence[tuple[Row[Any], list[Outcome]]], site: Section[Any]) -> list[Outcome] | None:
    """The outcomes at the site's two temperatures, and at each printed one between."""
    for key in TEMPERATURES:
        if key not in site.given:
            cause = Text("A device varies with temperature", "温度によって特性が変わる免震材料があります")
            remedy = Text(f"Give the isolation layer's {key}.", f"免震層の {key} を指定してください。")
            site.report(key, cause, remedy)
    if not all(key in site.values for key in TEMPERATURES):
        return None
    low, high = (site.values[key] for key in TEMPERATURES)
    if low > high:
        cause = Text("The lowest temperature is above the highest", "最低温度が最高温度を超えています")
        site.report(TEMPERATURES[0], cause, Text("Check both.", "両方の値を確認してください。"))
        return None
    rows = sorted(rows, key=lambda pair: pair[0].values["temperature_c"])
    at = [row.values["temperature_c"] for row, _ in rows]
    values = np.array([outcomes[0] for _, outcomes in rows])

    def refuse(row: Row[Any], cause: Text, remedy: Text) -> None:
        row.report("temperature_c", cause, remedy)

    for number, (row, outcomes) in enumerate(rows):
        if len(outcomes) > 1 or at[number] in at[max(number - 1, 0) : number]:
            cause = Text(
                f"There are two changes at {at[number]:g} °C", f"{at[number]:g} ℃ の変化率が 2 つあります"
            )
            refuse(row, cause, Text("Give one for each temperature.", "温度ごとに 1 つとしてください。"))
            return None
    if low < at[0] or high > at[-1]:
        cause = Text(
            f"The rows cover {at[0]:g} to {at[-1]:g} °C, but the site has {low:g} to {high:g} °C",
            f"表の範囲は {at[0]:g}～{at[-1]:g} ℃ ですが、敷地の温度は {low:g}～{high:g} ℃ です",
        )
        remedy = Text(
            "Add the maker's values for the site's range.", "その範囲のメーカーの値を追加してください。"
        )
        refuse(rows[0 if low < at[0] else -1][0], cause, remedy)
        return None
    if {low, high} - set(at) and values.any(axis=1).all():
        cause = Text(
            "The site's temperatures lie between the rows, and none is the reference temperature",
            "敷地の温度が表の行の間にありますが、基準温度の行がありません",
        )
        refuse(
            rows[0][0], cause, Text("Add its row, with changes of 0.", "変化率 0 の行を追加してください。")
        )
        return None
    reached = [low, *(own for own in at if low < own < high), high]
    return list(zip(*(np.interp(reached, at, column) for column in values.T), strict=True))


def _joined(rows: Sequence[list[Outcome]]) -> list[Outcome]:
    """One cause's outcomes. A row of strength alone goes with the stiffness of the other rows."""
    of_strength = [own for own in rows if own[0][1] and not own[0][0]]
    others = [own for own in rows if own[0][0]]
    if not of_strength or not others:
        return [outcome for own in rows for outcome in own]
    if len(of_strength) == len(others) == 1 and not others[0][0][1]:
        # As if they stood in one row.
        return [(others[0][side][0], of_strength[0][side][1]) for side in (0, -1)]
    outcomes = [outcome for own in others for outcome in own]
    strengths = [strength for own in of_strength for _, strength in own]
    crossed = product((stiffness for stiffness, _ in outcomes), (min(strengths), max(strengths)))
    return [*crossed, *(outcome for outcome in outcomes if outcome[1])]


def _ends(outcomes: list[Outcome], paired: bool) -> tuple[float, ...]:
    """In the order of FACTORS. No change at all is an outcome too, as in a new device."""
    stiffness, strength = zip((0.0, 0.0), *outcomes, strict=True)
    if not paired:
        return min(stiffness), max(stiffness), min(strength), max(strength)
    # Heq goes with the Keq beside it; between equals, the lower Heq is the safer.
    pairs = list(zip(stiffness, strength, strict=True))
    soft, stiff = min(pairs), min(pairs, key=lambda pair: (-pair[0], pair[1]))
    return soft[0], stiff[0], soft[1], stiff[1]


def _rows_of(draft: Draft, table: Mapping[str, Sequence[Row[Any]]]) -> list[Row[Any]]:
    """A device's own rows, and its material's for each other cause, whose margin would else be lost."""
    own, shared = (table.get(name, ()) for name in (draft.name, draft.get("material")))
    given = {row.values.get("cause") for row in own}
    return [*own, *(row for row in shared if row.values.get("cause") not in given)]


def _like_factors(rows: Sequence[tuple[Row[Any], list[Outcome]]]) -> bool:
    return 0 < max(abs(value) for _, own in rows for value in own[0]) < LEAST_PERCENT


def factors_from(draft: Draft, table: Mapping[str, Sequence[Row[Any]]], site: Section[Any]) -> None:
    """[practice] The causes' percentages are added."""
    if not (rows := _rows_of(draft, table)):
        return
    by_cause = {name: [row for row in rows if row.values.get("cause") == name] for name in CAUSES}
    columns = {name: _columns(draft, own) for name, own in by_cause.items()}
    read = [
        (row, outcomes)
        for name, own in by_cause.items()
        for row in own
        if (outcomes := _outcomes(row, columns[name], len(own) == 1))
    ]
    if len(read) < len(rows):
        draft.sound = False
        return
    if _like_factors(read):
        cause = Text("These look like factors, not percentages", "変化率（%）ではなく、係数のように見えます")
        remedy = Text("Write +10 for a factor of 1.1.", "係数 1.1 は +10 と記入してください。")
        draft.refuse(columns[rows[0].values["cause"]][0], cause, remedy, rows[0])
        return
    causes = []
    for name in CAUSES:
        if own := [pair for pair in read if pair[0].values["cause"] == name]:
            if (found := _cause(draft, name, own, columns[name], site)) is None:
                draft.sound = False
                return
            causes.append(found)
    note_omissions(draft, read, columns)
    draft.replace("variations", *FACTORS)
    draft.lines["causes"] = tuple(causes)
    for factor in FACTORS:
        draft.derive(factor, 1 + sum(getattr(cause, factor) for cause in causes), "")


def _cause(
    draft: Draft,
    name: str,
    rows: Sequence[tuple[Row[Any], list[Outcome]]],
    columns: Sequence[str],
    site: Section[Any],
) -> Cause | None:
    """None if its rows have a fault."""
    first = rows[0][0]
    if _like_factors(rows):
        # One cause alone may really be so small.
        owner = first.cells["id"]
        text = Text(
            f"{owner}: every change by {name} is under {LEAST_PERCENT} %. "
            "If they are factors, write +10 for 1.1.",
            f"{owner}: {name} の変化率がすべて {LEAST_PERCENT} % 未満です。"
            "係数であれば、1.1 は +10 と記入してください。",
        )
        draft.notice("small_variation", Weight.WARNING, text)
    if name == "manufacture" and not _two_sided(first, columns, [each for _, own in rows for each in own]):
        return None
    outcomes = _on_site(rows, site) if "temperature_c" in first.values else _joined([own for _, own in rows])
    if outcomes is None:
        return None
    by_keq, by_heq = (column in EQUIVALENT_COLUMNS for column in columns)
    if draft.kind == "lead_rubber" and (by_keq or by_heq):
        outcomes = as_k2_and_qd(draft, first.cells["id"], outcomes, by_keq, by_heq)
    return Cause(name, *(figures(end / 100, 12) for end in _ends(outcomes, draft.traits.varies_by_keq)))


def _two_sided(row: Row[Any], columns: Sequence[str], outcomes: Sequence[tuple[float, ...]]) -> bool:
    """A tolerance that lost its ± would leave one state with no margin."""
    for column, values in zip(columns, zip(*outcomes, strict=True), strict=True):
        if len(set(values)) == 1 and values[0]:
            size = f"{abs(values[0]):g}"
            cause = Text("The manufacturing tolerance has one side only", "製造ばらつきが片側しかありません")
            remedy = Text(
                f"Write ±{size}, or add a row for the other side.",
                f"±{size} と記入するか、反対側の行を追加してください。",
            )
            row.report(column, cause, remedy)
            return False
    return True
