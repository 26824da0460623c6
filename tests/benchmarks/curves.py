"""The price curves and the recommended layout, on the examples and on three buildings from `init`.

python -m tests.benchmarks.curves runs FOLDER [RELEASE]    default runs, timed beside a checkout of a release
python -m tests.benchmarks.curves limits FOLDER            those runs' curves against separate long runs
python -m tests.benchmarks.curves wishes FOLDER            those runs' recommended layouts
python -m tests.benchmarks.curves steering FOLDER          Optuna's trials against a plain ladder
"""

import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import tomlkit
from explorer.search.question import Effort, cheapest
from explorer.search.steering import Steering, doubts

import explorer
from explorer.search.axes import AXES
from explorer.search.driver import FULL, Search
from explorer.search.tasks import perform
from tests import scalar
from tests.study_files import EXAMPLES, write_table

DRAFTS = {
    "flats": "--grid 6@6.5x2@7 --storeys 8 --use apartment",
    "school": "--grid 8@7.2x5@7.2 --omit X4-X9,Y3-Y6 --storeys 4 --use school",
    "works": "--grid 5@9x4@9 --storeys 6 --structure steel --use office",
}
NAMES = os.environ.get("STUDIES", " ".join(["apartment", "office", "hospital", *DRAFTS])).split()
LONG = Effort(nodes=300, refinements=10, gap=0.003, presses=8)


def menshin(*arguments, program=None):
    """Its wall time. `program` is the folder of another release."""
    started, place = time.perf_counter(), program and os.environ | {"PYTHONPATH": str(program)}
    command = [sys.executable, "-m", "explorer", *map(str, arguments)]
    subprocess.run(command, cwd=program, env=place, capture_output=True, check=True)
    return time.perf_counter() - started


def study_of(folder, name, program=None):
    """A release may not read today's draft, so it gets its own."""
    if name not in DRAFTS:
        return EXAMPLES / name
    path = Path(folder, f"{name}-study{'-release' * bool(program)}").resolve()
    if not path.exists():
        arguments = DRAFTS[name].split()
        if program and "--omit" in arguments:
            del arguments[(at := arguments.index("--omit")) : at + 2]
        menshin("init", path, *arguments, program=program)
    return path


def result_of(folder, name):
    return json.loads(Path(folder, name, "result.json").read_text(encoding="utf-8"))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def first_saved(result):
    return next(point["seconds"] for point in result["progress"] if point["cost"] == result["cost"])


def runs(folder, release=None):
    row("Study", "Cost", "Gap", "Saved at", "Run", "Release: saved at", "Release: run", "Ratio")
    for name in NAMES:
        out = Path(folder, name).resolve()
        seconds = menshin("run", study_of(folder, name), "--out", out)
        result, beside = result_of(folder, name), []
        if release:
            old = menshin("run", study_of(folder, name, release), "--out", f"{out}-release", program=release)
            saved = first_saved(result_of(folder, f"{name}-release"))
            beside = [f"{saved:.1f} s", f"{old:.0f} s", f"{seconds / old:.1f}"]
        own = (
            f"{result['cost']:,.0f}",
            f"{result['gap']:.2%}",
            f"{first_saved(result):.1f} s",
            f"{seconds:.0f} s",
        )
        row(name, *own, *beside)


def five_limits(axis, points):
    """Evenly along the curve: the limit in steps, and the cost and bound that the page shows there."""
    steps = np.array([round(point["limit"] / axis.step) for point in points])
    costs, bounds = (np.array([point[key] for point in points]) for key in ("cost", "lower_bound"))
    limits = np.unique(np.round(steps.max() - np.ptp(steps) * np.linspace(0.1, 0.9, 5)).astype(int))
    return [(int(at), costs[steps <= at].min(), bounds[steps >= at].max()) for at in limits]


def long_run(path, name, limit):
    return (
        cheapest(explorer.load_study(path), seed=1, effort=LONG, goal=AXES[name].goal(limit)).cost or np.inf
    )


def limits(folder):
    """A point within 1 % of its own bound needs no long run."""
    row("Study", "Limits", "Within 1 % of the long run", "Worst", "Bound within 3 %", "Widest gap")
    with ProcessPoolExecutor(2) as pool:
        for name in NAMES:
            curves = result_of(folder, name)["price_curves"]
            points = [(axis, *own) for axis in curves for own in five_limits(AXES[axis], curves[axis])]
            jobs = [
                cost > 1.01 * bound and pool.submit(long_run, study_of(folder, name), axis, limit)
                for axis, limit, cost, bound in points
            ]
            over = np.array(
                [own[2] / job.result() - 1 if job else 0 for own, job in zip(points, jobs, strict=True)]
            )
            gaps = np.array([1 - bound / cost for *_, cost, bound in points])
            counts = len(points), (over <= 0.01).sum(), (gaps <= 0.03).sum()
            row(name, *map(str, counts[:2]), f"{over.max():+.1%}", str(counts[2]), f"{gaps.max():.1%}")
            for own, excess, gap in zip(points, over, gaps, strict=True):
                if excess > 0.01 or gap > 0.03:
                    print(
                        f"  {own[0]} {AXES[own[0]].limit(own[1])}: {excess:+.1%}, {gap:.1%}", file=sys.stderr
                    )


def scaled(path, factor, folder):
    """Every weight and load, by hand. The seismic axial forces and their moment go together, and so stay."""

    shutil.copytree(path, folder, dirs_exist_ok=True)
    settings = tomlkit.parse((folder / "study.toml").read_text(encoding="utf-8"))
    settings["building"]["base_weight_kn"] *= factor
    (folder / "study.toml").write_text(tomlkit.dumps(settings), encoding="utf-8")
    for table in ("storeys", "supports"):
        rows = scalar.read_table(file := folder / settings["building"][table])
        loads = ("weight_kn", "load_kn", "seismic_load_kn")
        write_table(
            file, [own | {key: float(own[key]) * factor for key in loads if own.get(key)} for own in rows]
        )
    return folder


def wishes(folder):
    row("Study", "Premium", "Dropped", "Does not apply", "Passes at 0.95 and 1.05")
    for name in NAMES:
        result, layout = result_of(folder, name), Path(folder, name, "shortlist", "recommended.csv")
        cost = next(own["cost"] for own in result["shortlist"] if "recommended" in own["names"])
        studies = (scaled(study_of(folder, name), f, Path(folder, f"{name}-{f}")) for f in (0.95, 1.05))
        passes = all(explorer.check(study, layout).compliant for study in studies)
        left = (
            ", ".join(own["name"] for own in result["wishes"] if own["state"] == state)
            for state in ("dropped", "not_applicable")
        )
        row(name, f"{cost / result['cost'] - 1:+.1%}", *left, "yes" if passes else "no")


class Evenly(Steering):
    """A plain ladder: the curves in turn, at evenly spread places."""

    def _suggest(self, number):
        self._waiting[number] = self.study.ask()
        return list(AXES)[number % len(AXES)], (0.5, 0.25, 0.75)[number // len(AXES) % 3]


def doubt_left(path, steering):
    search = Search(explorer.load_study(path), effort=replace(FULL, trials=12))
    search.steering, before = steering(0), None
    search.open()
    for _ in search.rounds(lambda tasks: [perform(search.workshop, task) for task in tasks]):
        now = sum(doubts(curve)[1].sum() for curve in search.curves().values())
        before = before if search.state.trials else now
    return 1 - now / before if before else 0.0


def steering(folder):
    row("Study", "Doubt removed by Optuna's 12 trials", "By 12 evenly spread")
    with ProcessPoolExecutor(2) as pool:
        for name in NAMES:
            row(
                name,
                *(
                    f"{own:.0%}"
                    for own in pool.map(doubt_left, [study_of(folder, name)] * 2, (Steering, Evenly))
                ),
            )


if __name__ == "__main__":
    {"runs": runs, "limits": limits, "wishes": wishes, "steering": steering}[sys.argv[1]](*sys.argv[2:])
