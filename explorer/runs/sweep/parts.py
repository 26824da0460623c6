"""One batch of a sweep: from its number to a Parquet file that carries its own summary.

A part depends on the study, the plan of the sweep and its number, and on nothing else. So any worker may
make it, and a sweep that was cut short makes only the parts that are missing.
"""

import json
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from explorer.evaluation.compiled import switch as compiling
from explorer.evaluation.evaluator import Evaluator, joined
from explorer.layouts.frames import RESULT_COLUMNS, explored_frame, layouts_frame, results_frame, stack_plans
from explorer.layouts.sampling import Sampler
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.study.model import Study
from explorer.version import __version__

MOST_ROWS = 65_536
MOST_CELLS = 8_000_000
SUMMARY_KEY = b"menshin"
TRIAL_ROWS = 2000


@dataclass(frozen=True)
class Summary:
    """`failing` counts by criterion. `best` is the cheapest compliant layout: its cost, plan and layout."""

    version: str
    evaluated: int
    compliant: int
    failing: dict[str, int]
    best: dict[str, Any] | None


@dataclass(frozen=True)
class Job:
    """`sampling` is uniform, useful or all."""

    study: Study
    count: int
    seed: int
    sampling: str
    compliant_only: bool

    @cached_property
    def positions(self) -> int:
        return len({position.name for plan in self.study.plans for position in plan.positions})

    @cached_property
    def rows(self) -> int:
        """In each part but the last."""
        return max(1, min(MOST_ROWS, MOST_CELLS // self.positions))

    @property
    def parts(self) -> int:
        return -(-self.count // self.rows)

    def part_name(self, number: int) -> str:
        return f"part-{number:0{max(5, len(str(self.parts)))}}.parquet"

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self.study, "useful" if self.sampling == "useful" else "uniform", self.seed)

    @cached_property
    def evaluators(self) -> list[Evaluator]:
        compiling.expect(self.count, self.positions)
        return [space.evaluator() for space in self.sampler.spaces]


def _parquet(table: pa.Table, summary: Summary) -> pa.Buffer:
    table = table.replace_schema_metadata(table.schema.metadata | {SUMMARY_KEY: json.dumps(asdict(summary))})
    sink = pa.BufferOutputStream()
    # Looking for a dictionary of the numbers, and for the range of each text, would double the time.
    pq.write_table(
        table,
        sink,
        compression="zstd",
        compression_level=1,
        use_dictionary=[field.name for field in table.schema if pa.types.is_dictionary(field.type)],
        use_byte_stream_split=[field.name for field in table.schema if pa.types.is_floating(field.type)],
        write_statistics=[name for name in RESULT_COLUMNS if name != "governing"],
    )
    return sink.getvalue()


def _work(job: Job, evaluators: list[Evaluator], picks: list[Array]) -> tuple[Summary, pa.Buffer]:
    best: dict[str, Any] | None = None
    frames, kept = {}, []
    evaluated = compliant = 0
    failing = np.zeros((), int)
    for space, evaluator, own in zip(job.sampler.spaces, evaluators, picks, strict=True):
        codes = space.codes(own)
        results = evaluator(codes)
        passing = np.flatnonzero(results.compliant)
        evaluated, compliant = evaluated + len(own), compliant + len(passing)
        failing = failing + np.count_nonzero(results.utilisations > PASS_LIMIT, axis=1)
        if len(passing):
            row = passing[results.cost[passing].argmin()]
            if best is None or results.cost[row] < best["cost"]:
                layout = space.layout(own[row]).rows(job.study)
                best = {"cost": float(results.cost[row]), "plan": space.plan.name, "layout": layout}
        if job.compliant_only:
            codes, results = codes[passing], results.take(passing)
        frames[space.plan.name] = layouts_frame(space.plan, space.options, codes)
        kept.append(results)
    results = kept[0] if len(kept) == 1 else joined(kept)
    frame = explored_frame(stack_plans(job.study, frames), results_frame(results))
    by_name = dict(zip(results.names, failing.tolist(), strict=True))
    summary = Summary(__version__, evaluated, compliant, by_name, best)
    return summary, _parquet(pa.Table.from_pandas(frame, preserve_index=False, nthreads=1), summary)


def make_part(job: Job, number: int) -> tuple[Summary, Array]:
    """The file comes as an array of bytes, which reaches the disk without being copied on the way."""
    start, stop = number * job.rows, min((number + 1) * job.rows, job.count)
    if job.sampling == "all":
        picks = job.sampler.numbered(start, stop)
    else:
        picks = job.sampler.draw(start, stop, np.random.default_rng([job.seed, number + 1]))
    summary, content = _work(job, job.evaluators, picks)
    return summary, np.frombuffer(content, np.uint8)


def part_bytes(job: Job) -> float:
    """About what a whole part takes on disk, from a trial of few rows and one of twice as many."""
    rows, random = min(TRIAL_ROWS, job.rows), np.random.default_rng(job.seed)
    evaluators = [space.evaluator() for space in job.sampler.spaces]
    few, more = (_work(job, evaluators, job.sampler.draw(0, n, random))[1].size for n in (rows, 2 * rows))
    return few + max(more - few, 0) * (job.rows / rows - 1)


def stored_summary(path: Path) -> Summary | None:
    """None for a part that has to be made: it is missing or damaged, or another release made it."""
    try:
        summary = Summary(**json.loads(pq.read_schema(path).metadata[SUMMARY_KEY]))
    except (OSError, pa.ArrowException, KeyError, TypeError, ValueError):
        return None
    return summary if summary.version == __version__ else None
