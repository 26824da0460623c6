"""Which of a run's layouts go on the page, chosen from any number of rows in bounded memory."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from explorer.errors import InputError
from explorer.layouts.files import parse_option
from explorer.layouts.frames import PLAN, evaluate_frame, explored_layouts, position_column
from explorer.rules.arrays import Array
from explorer.runs.folder import damaged
from explorer.search.tradeoffs import OBJECTIVES, front_points, non_dominated
from explorer.study.criteria import with_margin
from explorer.study.model import Layout, Study

COLUMNS = (*OBJECTIVES, "utilisation", "compliant")
COST, DELTA_R, SHEAR, TYPES, UTILISATION, COMPLIANT, LOADING, ROW, LOT = range(9)
BATCH_ROWS = 65_536
BATCH_CELLS = 8_000_000
# Reading a row's layout means decoding its whole row group, so the sample prefers a few of them.
SAMPLED_GROUPS = 8
NEAREST = 5
COMPLIANT_SHARE = 0.6
FRONT_SHARE = 0.8


@dataclass(frozen=True)
class Selection:
    """`layouts` come most wanted first: the `front` layouts of the front, then a fair sample.

    `thinned` says that the front has more.
    """

    layouts: list[Layout]
    front: int
    nearest: list[Layout]
    total: int
    thinned: bool = False


def _row_groups(path: Path) -> Iterator[tuple[pq.ParquetFile, int, int]]:
    """Each row group, with the number of its first row among all."""
    parts = sorted(path.rglob("[!._]*.parquet")) if path.is_dir() else [path] * path.exists()
    start = 0
    for part in parts:
        with pq.ParquetFile(part) as file:
            for group in range(file.num_row_groups):
                yield file, group, start
                start += file.metadata.row_group(group).num_rows


def _batches(file: pq.ParquetFile, group: int, columns: list[str]) -> Iterator[pa.RecordBatch]:
    rows = min(BATCH_ROWS, BATCH_CELLS // len(columns))
    return file.iter_batches(rows, row_groups=[group], columns=columns, use_threads=False)


def _least(rows: Array, column: int, count: int) -> Array:
    if len(rows) > count:
        rows = rows[np.argpartition(rows[:, column], count)[:count]]
    return rows[np.argsort(rows[:, column], kind="stable")]


def _staircase(rows: Array, column: int) -> Array:
    """The rows that no other beats on cost and this column, cheapest first."""
    rows = rows[np.lexsort((rows[:, column], rows[:, COST]))]
    best_before = np.minimum.accumulate(np.concatenate([[np.inf], rows[:-1, column]]))
    return rows[rows[:, column] < best_before]


class _Scan:
    """What is worth keeping of the rows seen so far."""

    def __init__(self, count: int) -> None:
        self.count, self.total = count, 0
        self.front = self.margins = self.nearest = self.passing = self.failing = np.empty((0, LOT + 1))

    def add(self, rows: Array) -> None:
        self.total += len(rows)
        passing, failing = rows[rows[:, COMPLIANT] == 1], rows[rows[:, COMPLIANT] != 1]
        self.nearest = _least(np.vstack([self.nearest, failing]), UTILISATION, NEAREST)
        self.failing = _least(np.vstack([self.failing, failing]), LOT, self.count)
        if len(passing):
            self.passing = _least(np.vstack([self.passing, passing]), LOT, self.count)
            self.margins = _staircase(np.vstack([self.margins, passing]), LOADING)
            rivals = np.vstack([self.front, passing])
            self.front = rivals[non_dominated(front_points(*rivals[:, : len(OBJECTIVES)].T))]

    def front_rows(self) -> Array:
        """The edges that the charts draw come first, in case the page cannot hold the whole front."""
        edges = np.vstack([_staircase(self.front, DELTA_R), _staircase(self.front, SHEAR), self.margins])
        parts = (
            _least(self.front, COST, 1),
            edges[np.argsort(edges[:, LOT])],
            self.front[np.argsort(self.front[:, LOT])],
        )
        return pd.unique(np.vstack(parts)[:, ROW])

    def sample_rows(self) -> Array:
        """Compliant and failing rows interleaved, so that any first part of the list has both."""
        turns = [
            np.arange(len(self.passing)) / COMPLIANT_SHARE,
            np.arange(len(self.failing)) / (1 - COMPLIANT_SHARE),
        ]
        mixed = np.vstack([self.passing, self.failing])[np.argsort(np.concatenate(turns), kind="stable")]
        return np.concatenate([self.nearest[:, ROW], mixed[: self.count, ROW]])


def _scan(study: Study, path: Path, count: int) -> _Scan:
    scan, random = _Scan(count), np.random.default_rng(0)
    stride = max(1, sum(1 for _ in _row_groups(path)) // SAMPLED_GROUPS)
    for number, (file, group, _) in enumerate(_row_groups(path)):
        moved = [name for name in file.schema_arrow.names if name in with_margin(study)]
        for batch in _batches(file, group, [*COLUMNS, *moved]):
            values = [batch[name].to_numpy(zero_copy_only=False) for name in COLUMNS]
            ratios = (batch[name].to_numpy(zero_copy_only=False) for name in moved)
            values.append(reduce(np.maximum, ratios, np.zeros(len(batch))))
            lots = random.random(len(batch)) + (number % stride > 0)
            scan.add(np.column_stack([*values, scan.total + np.arange(len(batch)), lots]))
    return scan


def _read(study: Study, path: Path, rows: Array) -> pd.DataFrame:
    """The layouts in these rows, in their order."""
    names = {PLAN, *(position_column(position.name) for plan in study.plans for position in plan.positions)}
    wanted, taken = np.sort(rows), []
    for file, group, start in _row_groups(path):
        stop = start + file.metadata.row_group(group).num_rows
        here = wanted[(start <= wanted) & (wanted < stop)] - start
        if not len(here):
            continue
        for batch in _batches(file, group, [name for name in file.schema_arrow.names if name in names]):
            taken.append(pa.Table.from_batches([batch.take(here[here < len(batch)])]))
            here = here[here >= len(batch)] - len(batch)
            if not len(here):
                break
    table = pa.concat_tables(taken, promote_options="permissive").replace_schema_metadata()
    return explored_layouts(study, table.to_pandas()).iloc[np.searchsorted(wanted, rows)]


def _layouts(study: Study, frame: pd.DataFrame) -> list[Layout]:
    # This refuses any cell that is not a device which fits its position.
    evaluate_frame(study, frame)
    options = {}
    for name in frame.columns.drop(PLAN, errors="ignore"):
        codes, cells = pd.factorize(frame[name])
        known = [*(parse_option(cell) if cell else None for cell in cells), None]
        options[name] = [known[code] for code in codes.tolist()]
    plans = [study.plan(name) for name in (frame[PLAN] if PLAN in frame else [None] * len(frame))]
    empty = [None] * len(frame)
    columns = {plan.name: [options.get(at.name, empty) for at in plan.positions] for plan in study.plans}
    return [
        Layout(plan.name, tuple([column[row] for column in columns[plan.name]]))
        for row, plan in enumerate(plans)
    ]


def select(study: Study, path: Path, count: int) -> Selection:
    """`count` layouts: the front, the nearest misses, and at least a few others."""
    try:
        scan = _scan(study, path, count)
        if not scan.total:
            return Selection([], 0, [], 0)
        whole = scan.front_rows()
        front = whole[: round(count * FRONT_SHARE)]
        rows = pd.unique(np.concatenate([front, scan.sample_rows()]))[:count]
        layouts = _layouts(study, _read(study, path, rows.astype(np.int64)))
        nearest = layouts[len(front) :][: len(scan.nearest)]
        return Selection(layouts, len(front), nearest, scan.total, len(front) < len(whole))
    except (OSError, pa.ArrowException, KeyError, InputError):
        raise damaged(path) from None
