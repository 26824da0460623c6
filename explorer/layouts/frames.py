"""Layouts and results as DataFrames, to and from the evaluator's integer codes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from explorer.errors import Fault, InputError
from explorer.evaluation.compiled import switch as compiling
from explorer.evaluation.evaluator import RESPONSES, Evaluator, Results, empty_results, joined
from explorer.layouts.files import layout_from_rows, parse_option
from explorer.rules.arrays import Array
from explorer.study.choices import fits
from explorer.study.criteria import BY_NAME
from explorer.study.model import Layout, Option, Plan, Study
from explorer.study.records import Position, Support
from explorer.text import Text

PLAN = "plan"
SOURCE = "layouts"
RESULT_COLUMNS = ("cost", "compliant", "governing", "utilisation", *RESPONSES)
POSITION_PREFIX = "position:"


def layouts_frame(plan: Plan, options: Sequence[Sequence[Option | None]], codes: Array) -> pd.DataFrame:
    """A categorical column for each position. An empty option must come first in its list."""
    known: dict[int, pd.CategoricalDtype] = {}
    columns = {}
    for position, own, column in zip(plan.positions, options, codes.T, strict=True):
        if id(own) not in known:
            known[id(own)] = pd.CategoricalDtype(
                pd.Index([str(option) for option in own if option], dtype=str)
            )
        skipped = int(own[0] is None)
        columns[position.name] = pd.Categorical.from_codes(
            column - skipped, dtype=known[id(own)], validate=False
        )
    return pd.DataFrame(columns, copy=False)


def stack_plans(study: Study, frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The layouts of several plans in one frame, with a `plan` column if the study has more than one."""
    if len(study.plans) == 1:
        return frames[study.plans[0].name]
    sizes = [len(frame) for frame in frames.values()]
    names = [plan.name for plan in study.plans]
    columns = {PLAN: pd.Categorical(np.repeat(list(frames), sizes), categories=names)}
    for name in dict.fromkeys(column for frame in frames.values() for column in frame):
        dtype = next(frame[name].dtype for frame in frames.values() if name in frame)
        parts = [
            frame[name].array
            if name in frame
            else pd.Categorical.from_codes(np.full(len(frame), -1), dtype=dtype)
            for frame in frames.values()
        ]
        columns[name] = pd.api.types.union_categoricals(parts)
    return pd.DataFrame(columns, copy=False)


def results_frame(results: Results, index: pd.Index | None = None) -> pd.DataFrame:
    columns = {
        "cost": results.cost,
        "compliant": results.compliant,
        "governing": pd.Categorical.from_codes(results.governing, list(results.names), validate=False),
        "utilisation": results.utilisation,
        **dict(zip(results.names, results.utilisations, strict=True)),
        **dict(zip(RESPONSES, results.responses, strict=True)),
    }
    columns["types"] = columns["types"].astype(np.int64)
    return pd.DataFrame(columns, index=index, copy=False)


def _codes(column: pd.Series, known: dict[int, tuple[object, ...]]) -> tuple[Array, tuple[object, ...]]:
    """Codes from -1 for a missing cell, and the cell that each other code stands for.

    Most columns share their categories, whose cells are kept in `known`.
    """
    if isinstance(column.dtype, pd.CategoricalDtype):
        categories = column.dtype.categories
        if id(categories) not in known:
            known[id(categories)] = tuple(categories.tolist())
        return column.array.codes, known[id(categories)]
    codes, cells = pd.factorize(column)
    return codes, tuple(cells.tolist())


@lru_cache(maxsize=256)
def _options(study: Study, cells: tuple[object, ...], position: Position) -> tuple[tuple, tuple[int, ...]]:
    """What each code means, the missing cell first, and the codes that may not be used at this position."""
    by_id = {device.id: device for device in study.catalogue}
    options: list[Option | None] = []
    refused = []
    for code, cell in enumerate((None, *cells), -1):
        option, valid = None, False
        if cell is None or cell == "":
            valid = not isinstance(position, Support)
        elif isinstance(cell, str):
            try:
                option = parse_option(cell)
                valid = option.device in by_id and fits(by_id[option.device], position)
            except InputError:
                pass
        options.append(option if valid else None)
        if not valid:
            refused.append(code)
    return tuple(options), tuple(refused)


@lru_cache(maxsize=8)
def _evaluator(study: Study, plan: str, options: tuple[tuple[Option | None, ...], ...]) -> Evaluator:
    return Evaluator(study, study.plan(plan), options)


def row_layout(study: Study, row: pd.Series | dict) -> Layout:
    """One row of a frame of layouts, or a mapping of the same form."""
    cells = {name: cell for name, cell in row.items() if not pd.isna(cell) and cell != ""}
    plan = cells.pop(PLAN, None)
    rows = []
    for name, cell in cells.items():
        if not isinstance(cell, str):
            cause = Text(f"the cell {cell!r} is not text", f"セルの値 {cell!r} は文字列ではありません")
            remedy = Text("Give a device's id as a string.", "免震材料の id を文字列で指定してください。")
            raise InputError.of(cause, remedy, column=name)
        try:
            rows.append((name, *parse_option(cell)))
        except InputError as error:
            raise InputError(replace(fault, column=str(name)) for fault in error.faults) from None
    try:
        return layout_from_rows(study, rows, plan)
    except InputError as error:
        raise InputError(
            replace(fault, row=None, column=str(rows[fault.row - 1][0])) if fault.row else fault
            for fault in error.faults
        ) from None


def _refuse(study: Study, layouts: pd.DataFrame, row: int, column: str) -> InputError:
    """The error for a bad row, in the words that a layout file would get."""
    source = f"{SOURCE}, index {layouts.index[row]}"
    try:
        row_layout(study, layouts.iloc[row])
    except InputError as error:
        return InputError(Fault(fault.why, fault.fix, source, column=fault.column) for fault in error.faults)
    cause = Text("this cell cannot be used", "このセルは使用できません")
    remedy = Text("Give a device's id.", "免震材料の id を指定してください。")
    return InputError.of(cause, remedy, source, column=column)


def _evaluate_plan(study: Study, plan: Plan, layouts: pd.DataFrame) -> Results:
    positions = plan.positions
    given = dict(layouts.items())
    own_names = {PLAN, *(position.name for position in positions)}
    for name in (name for name in given if name not in own_names):
        if (filled := (given[name].notna() & (given[name] != "")).to_numpy()).any():
            raise _refuse(study, layouts, int(filled.argmax()), name)
    columns, options = [], []
    alike: dict[object, Position] = {}
    known: dict[int, tuple[object, ...]] = {}
    for position in positions:
        missing = position.name not in given
        codes, cells = (
            (np.full(len(layouts), -1, np.int8), ()) if missing else _codes(given[position.name], known)
        )
        model = alike.setdefault((type(position), getattr(position, "axis", None)), position)
        own, refused = _options(study, cells, model)
        for code in refused:
            if (bad := codes == code).any():
                raise _refuse(study, layouts, int(bad.argmax()), position.name)
        columns.append(codes)
        options.append(own)
    matrix = np.array(columns)
    # pandas keeps its codes below their type's largest value, so this cannot overflow.
    matrix += 1
    compiling.expect(len(layouts), len(positions))
    return _evaluator(study, plan.name, tuple(options))(matrix.T)


def _check_columns(study: Study, layouts: pd.DataFrame) -> None:
    known = {PLAN, *(position.name for plan in study.plans for position in plan.positions)}
    faults = [
        Fault(
            Text("there is no position of this name", "この名前の位置はありません"),
            Text("Keep only the positions' columns and `plan`.", "位置の列と `plan` だけを残してください。"),
            SOURCE,
            column=str(name),
        )
        for name in layouts.columns.tolist()
        if name not in known
    ]
    faults += [
        Fault(
            Text("this column is there twice", "この列が重複しています"),
            Text("Keep one.", "一方だけを残してください。"),
            SOURCE,
            column=str(name),
        )
        for name in layouts.columns[layouts.columns.duplicated()]
    ]
    if faults:
        raise InputError(faults)


def evaluate_frame(study: Study, layouts: pd.DataFrame) -> pd.DataFrame:
    _check_columns(study, layouts)
    if not len(layouts):
        return results_frame(empty_results(study, 0), layouts.index)
    if PLAN not in layouts:
        return results_frame(_evaluate_plan(study, study.plan(), layouts), layouts.index)
    codes, names = _codes(layouts[PLAN], {})
    plans = {plan.name: plan for plan in study.plans} | {"": study.plan()}
    parts, rows = [], []
    for code in np.unique(codes):
        rows.append(np.flatnonzero(codes == code))
        name = "" if code < 0 else names[code]
        if name not in plans:
            raise _refuse(study, layouts, int(rows[-1][0]), PLAN)
        parts.append(_evaluate_plan(study, plans[str(name)], layouts.iloc[rows[-1]]))
    return results_frame(joined(parts).take(np.argsort(np.concatenate(rows))), layouts.index)


def position_column(name: str) -> str:
    """A position's column in a table that also has results, whose own names it must not take."""
    taken = name in RESULT_COLUMNS or name in BY_NAME or name.startswith(POSITION_PREFIX)
    return POSITION_PREFIX + name if taken else name


def explored_frame(layouts: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """Results and their layouts side by side, as a run folder keeps them."""
    return pd.concat([results, layouts.rename(columns=position_column)], axis=1)


def explored_layouts(study: Study, explored: pd.DataFrame) -> pd.DataFrame:
    """The layouts of such a table."""
    names = [PLAN, *(position.name for plan in study.plans for position in plan.positions)]
    columns = {position_column(name): name for name in names if position_column(name) in explored}
    return explored[list(columns)].rename(columns=columns)


def without_results(row: pd.Series | Mapping) -> dict:
    """The layout in one row of such a table. Any other row keeps all its cells."""
    if not all(name in row for name in RESULT_COLUMNS):
        return dict(row.items())
    return {
        str(name).removeprefix(POSITION_PREFIX): cell
        for name, cell in row.items()
        if name not in RESULT_COLUMNS and name not in BY_NAME
    }
