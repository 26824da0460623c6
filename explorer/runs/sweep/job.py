"""A sweep from start to end: see that it fits, claim the folder, write the missing parts, and sum them up."""

import shutil
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from explorer.checking import advice
from explorer.errors import InputError
from explorer.evaluation.compiled import switch as compiling
from explorer.layouts.files import layout_csv, layout_of
from explorer.runs import folder as files
from explorer.runs.entries import Result, confirmed, heading
from explorer.runs.job import Execution, Out, resumable_job
from explorer.runs.sweep.parts import Job, Summary, make_part, part_bytes, stored_summary
from explorer.runs.writing import remove, writing_in
from explorer.strict_json import plain
from explorer.text import Text
from explorer.workers.pool import Pool

KIND = "sweep"
# Up to this much work, counted as in `compiling`, a sweep is over about when workers would be ready.
SMALL = 60_000_000
# For the page and for the error of the estimate.
SPARE_BYTES = 30e6
SPARE_SHARE = 0.05


@dataclass
class Tally:
    """The sum of some parts, in any order. Among equally cheap layouts, the earliest part's is the best."""

    evaluated: int = 0
    compliant: int = 0
    failing: Counter[str] = field(default_factory=Counter)
    best: dict[str, Any] | None = None
    best_part: int = 0

    def add(self, number: int, part: Summary) -> None:
        self.evaluated += part.evaluated
        self.compliant += part.compliant
        self.failing.update(part.failing)
        if part.best and (not self.best or (part.best["cost"], number) < (self.best["cost"], self.best_part)):
            self.best, self.best_part = part.best, number

    def progress(self, job: Job) -> dict[str, Any]:
        return {
            "layouts_evaluated": self.evaluated,
            "count": job.count,
            "layouts_compliant": self.compliant,
            "cost": self.best and self.best["cost"],
        }


def _stored_parts(job: Job, folder: Path) -> tuple[Tally, set[int]]:
    tally, done = Tally(), set()
    for path in (folder / files.EXPLORED).glob("part-*.parquet"):
        digits = path.stem.removeprefix("part-")
        ours = digits.isdecimal() and int(digits) < job.parts and path.name == job.part_name(int(digits))
        if ours and (summary := stored_summary(path)):
            tally.add(int(digits), summary)
            done.add(int(digits))
    return tally, done


def _size(bytes_: float) -> str:
    return f"{bytes_ / 1e9:,.1f} GB" if bytes_ >= 1e9 else f"{bytes_ / 1e6:,.0f} MB"


def _refuse_if_too_large(job: Job, folder: Path) -> None:
    """Before the folder is claimed, so that the same folder can take a smaller sweep."""
    left = job.count / job.rows - sum(1 for _ in (folder / files.EXPLORED).glob("part-*.parquet"))
    if left <= 0:
        return
    free = shutil.disk_usage(next(path for path in (folder, *folder.resolve().parents) if path.exists())).free
    if (needed := left * part_bytes(job) * (1 + SPARE_SHARE) + SPARE_BYTES) > free:
        other = (
            Text("", "")
            if job.compliant_only
            else Text(
                " keep only the compliant rows with --compliant-only,",
                "--compliant-only で適合する行だけを残すか、",
            )
        )
        raise InputError.of(
            Text(
                f"This sweep needs about {_size(needed)}, and the disk has {_size(free)} free",
                f"このスイープには約 {_size(needed)} が必要ですが、ディスクの空きは {_size(free)} です",
            ),
            Text(
                f"Give a smaller --count,{other} or give a folder on another disk with --out.",
                f"--count を小さくするか、{other.ja}--out で別のディスクのフォルダを指定してください。",
            ),
            folder,
        )


def write_parts(job: Job, folder: Path, pool: Pool, numbers: list[int]) -> Iterable[tuple[int, Summary]]:
    results: Any = pool.map(make_part, job, numbers)
    with closing(results):
        for number, (summary, content) in zip(numbers, results, strict=True):
            files.write_file(folder / files.EXPLORED / job.part_name(number), content.data)
            yield number, summary


def _write_result(job: Job, folder: Path, tally: Tally, seconds: float) -> dict[str, Any]:
    """The best layout goes through `check` again. `result.json` is written last."""
    study, best = job.study, None
    if tally.best:
        best = confirmed(study, layout_of(study, tally.best))
        files.write_file(folder / files.BEST, layout_csv(study, best.layout))
    finished = tally.evaluated == job.count
    result = heading(KIND, study, job.seed, best) | {
        "status": "compliant" if best else "none_found",
        "finished": finished,
        "sampling": job.sampling,
        "compliant_only": job.compliant_only,
        "count": job.count,
        "layouts_evaluated": tally.evaluated,
        "layouts_compliant": tally.compliant,
        "failing_share": {name: count / tally.evaluated for name, count in tally.failing.items()},
        "lower_bound": None,
        "seconds": round(seconds, 2),
        "notices": [*files.withdrawals(folder), *advice.study_notices(study)],
    }
    files.write_json(folder / files.RESULT, result)
    return plain(result)


def _resume(job: Job, execution: Execution, folder: Path, earlier: Result) -> Result:
    started = time.monotonic()
    tally, done = _stored_parts(job, folder)
    missing = [number for number in range(job.parts) if number not in done]
    if not missing and earlier.get("finished"):
        return earlier
    if earlier.get("finished"):
        # Some parts were lost. Until they are back, the folder must not pass for a whole one.
        remove(folder / files.RESULT)
    small = (job.count - tally.evaluated) * (job.positions + compiling.RESPONSE_WORK) <= SMALL
    try:
        execution.watch(tally.progress(job))
        with execution.pool(small) as pool:
            for number, summary in write_parts(job, folder, pool, missing):
                tally.add(number, summary)
                execution.watch(tally.progress(job))
    except KeyboardInterrupt:
        # It may have come between writing a part and counting it.
        tally = _stored_parts(job, folder)[0]
    return _write_result(job, folder, tally, earlier.get("seconds", 0.0) + time.monotonic() - started)


def sweep_study(
    job: Job, out: Out, execution: Execution, draw: Callable[[Path], object]
) -> tuple[Path, Result]:
    """The folder and its result. `draw` writes the page."""
    settings = {name: getattr(job, name) for name in ("count", "seed", "sampling", "compliant_only", "rows")}
    folder = files.default_folder(job.study, KIND, settings) if out is None else Path(out)
    with writing_in(folder):
        _refuse_if_too_large(job, folder)
        return resumable_job(KIND, job.study, settings, folder, partial(_resume, job, execution), draw)
