"""A layout edited on a served page: checked by the evaluator, and saved beside the run."""

import dataclasses
import itertools
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from dashboards.page.records import records
from dashboards.words import WORDS
from explorer.checking.layout import check_layout
from explorer.errors import InputError, suggestion
from explorer.layouts.files import MAX_UNITS, broken_rules, layout_csv, layout_from_rows
from explorer.rules.limits import CLEARANCE_GAP_M
from explorer.rules.response import MIN_ALPHA, MIN_GAMMA
from explorer.runs.folder import write_file
from explorer.runs.stored import StoredRun
from explorer.study.choices import fits
from explorer.study.model import Layout, Study
from explorer.study.records import Position, Support
from explorer.text import Text, joined

EDITS = "edits"
RANGES = {"alpha": (MIN_ALPHA, 5), "gamma": (MIN_GAMMA, 5), "clearance_m": (0.05, 5)}
RELOAD = Text(
    "Reload the page, and edit the layout there.",
    "結果画面を再読み込みし、その結果画面で配置を編集してください。",
)


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)


class Inputs(_Strict):
    """α and γ are None where soft and stiff states stand in for them."""

    alpha: float | None
    gamma: float | None
    clearance_m: float | None
    clearance_use: str | None


class Draft(_Strict):
    """The plan and the devices are numbered as the study lists them. Device -1 leaves a slot empty."""

    plan: Annotated[int, Field(ge=0)]
    devices: list[Annotated[int, Field(ge=-1)]]
    counts: list[int]
    inputs: Inputs


def _as_written(study: Study) -> dict[str, Any]:
    inputs = {name: getattr(study.isolation, name) for name in Inputs.model_fields}
    return inputs | ({"alpha": None, "gamma": None} if study.isolation.variation == "bounds" else {})


def editing_data(study: Study) -> dict[str, Any]:
    """What the page's editor offers."""
    fitting: dict[tuple[int, ...], int] = {}

    def place(position: Position) -> int:
        devices = [at for at, device in enumerate(study.catalogue) if fits(device, position)]
        return fitting.setdefault(
            tuple(devices if isinstance(position, Support) else [-1, *devices]), len(fitting)
        )

    return {
        "places": [[place(position) for position in plan.positions] for plan in study.plans],
        "fitting": list(fitting),
        "inputs": _as_written(study),
        "limits": RANGES | {"count": (1, MAX_UNITS)},
        "uses": list(CLEARANCE_GAP_M),
    }


def _changes(study: Study, inputs: Inputs) -> dict[str, Any]:
    written = _as_written(study)
    changes = {name: value for name, value in inputs if value != written[name]}
    if "clearance_m" in changes and inputs.clearance_m is None and study.route == "prescriptive":
        raise InputError.of(
            Text("The prescriptive route needs a clearance", "仕様規定ルートにはクリアランスが必要です"),
            Text("Give it in metres.", "m 単位で指定してください。"),
        )
    if inputs.clearance_m is not None and inputs.clearance_use is None:
        raise InputError.of(
            Text("The clearance is given without its use", "クリアランスの用途が指定されていません"),
            Text("Say who goes beside the building.", "建物周囲の利用状況を指定してください。"),
        )
    if "clearance_use" in changes and inputs.clearance_use not in CLEARANCE_GAP_M:
        cause = Text("Unknown clearance_use", "不明な clearance_use です")
        raise InputError.of(cause, suggestion(str(inputs.clearance_use), CLEARANCE_GAP_M))
    for name, (least, most) in RANGES.items():
        if name not in changes or (name == "clearance_m" and inputs.clearance_m is None):
            continue
        if name != "clearance_m" and written[name] is None:
            cause = Text(
                f'{name} does not apply under variation = "bounds"',
                f'{name} は variation = "bounds" では適用されません',
            )
            raise InputError.of(cause, Text("Leave it blank.", "空欄にしてください。"))
        if (value := changes[name]) is None or not least <= value <= most:
            remedy = Text(
                f"Give a number from {least} to {most}.", f"{least}～{most} の数値を指定してください。"
            )
            raise InputError.of(Text(f"{name} is {value}", f"{name} が {value} です"), remedy)
    return changes


def _read(study: Study, body: bytes) -> tuple[Layout, Inputs]:
    try:
        draft = Draft.model_validate_json(body)
        plan = study.plans[draft.plan]
        held = zip(plan.positions, draft.devices, draft.counts, strict=True)
        rows = [(at.name, study.catalogue[device].id, count) for at, device, count in held if device >= 0]
    except (ValidationError, ValueError, IndexError):
        raise InputError.of(
            Text("The request is not a layout of this study", "リクエストがこの検討の配置ではありません"),
            RELOAD,
        ) from None
    return layout_from_rows(study, rows, plan.name), draft.inputs


def _changes_text(changes: dict[str, Any]) -> Text:
    parts = []
    for name, value in changes.items():
        if name == "clearance_use":
            parts.append(WORDS[f"use_{value}"])
        elif value is None:
            parts.append(WORDS["changed_no_clearance"])
        else:
            parts.append(WORDS[f"changed_{name}"].format(value=f"{value:.10g}"))
    return WORDS["changed"].format(changes=joined(parts))


def check_draft(run: StoredRun, body: bytes) -> dict[str, Any]:
    """The draft as the page holds any other layout."""
    layout, inputs = _read(run.study, body)
    changes = _changes(run.study, inputs)
    study = dataclasses.replace(run.study, isolation=run.study.isolation.model_copy(update=changes))
    (record,) = records(study, [layout], run.result.get("cost"), [layout])
    return {
        **record.summary,
        **record.detail,
        "supports": record.supports,
        "warnings": [*broken_rules(study, layout), *record.detail["warnings"]],
        "inputs": inputs.model_dump(),
        "changed": _changes_text(changes) if changes else None,
    }


def save_draft(run: StoredRun, body: bytes) -> dict[str, Any]:
    """A layout file holds no inputs, so the verdict is the one that `check` will give it."""
    layout, _ = _read(run.study, body)
    content, sheet = layout_csv(run.study, layout), check_layout(run.study, layout)
    paths = (run.folder / EDITS / f"layout-{number}.csv" for number in itertools.count(1))
    path = next(path for path in paths if not path.exists())
    write_file(path, content)
    return {"file": f"{EDITS}/{path.name}", "compliant": sheet.compliant, "verdict": sheet.verdict}
