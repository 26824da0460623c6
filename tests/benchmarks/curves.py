"""The default run on the examples and on three buildings from `init`.

python -m tests.benchmarks.curves runs FOLDER [OTHER]    default runs, timed beside another checkout's
python -m tests.benchmarks.curves limits FOLDER          those runs' curves against separate long searches
python -m tests.benchmarks.curves systems FOLDER         their systems against long searches in the same zones
python -m tests.benchmarks.curves wishes FOLDER          their recommended layouts
python -m tests.benchmarks.curves trials FOLDER          Optuna's trials against as many random ones
"""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import tomlkit

import explorer
from explorer.schemes.sizing import size
from explorer.schemes.systems import FINE, parts_of
from explorer.schemes.trials import run_trials
from explorer.search import tuning
from explorer.search.axes import AXES
from explorer.search.formulation import Formulation
from explorer.search.request import SearchRequest, cheapest
from explorer.study.shortlist import RECOMMENDED, shortlisted
from explorer.study.zones import zoned
from tests.search.truth import grouped
from tests.study_files import EXAMPLES

DRAFTS = {
    "flats": "--grid 6@6.5x2@7 --storeys 8 --use apartment",
    "school": "--grid 8@7.2x5@7.2 --omit X4-X9,Y3-Y6 --storeys 4 --use school",
    "works": "--grid 5@9x4@9 --storeys 6 --structure steel --use office",
}
NAMES = os.environ.get("STUDIES", " ".join(["apartment", "office", "hospital", *DRAFTS])).split()
LONG = tuning.Budget(nodes=400, roundings=12, gap=0.003, polish=2)


def command(*arguments, program=None):
    """`program` is the folder of another checkout."""
    place = program and os.environ | {"PYTHONPATH": str(program)}
    words = [sys.executable, "-m", "explorer", *map(str, arguments)]
    return subprocess.Popen(
        words, cwd=program, env=place, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


def timed(study, out, program=None):
    """The wall times to the first page and to the end."""
    started, first, process = time.perf_counter(), None, command("run", study, "--out", out, program=program)
    while process.poll() is None:
        if first is None and Path(out, "dashboard.html").exists():
            first = time.perf_counter() - started
        time.sleep(0.05)
    return first or time.perf_counter() - started, time.perf_counter() - started


def study_of(folder, name):
    """A draft leaves off the stricter axial forces, as the examples do. Under them, the flats lift."""
    if name not in DRAFTS:
        return EXAMPLES / name
    path = Path(folder, f"{name}-study").resolve()
    if not path.exists():
        command("init", path, *DRAFTS[name].split()).wait()
        settings = tomlkit.parse((path / "study.toml").read_text(encoding="utf-8"))
        del settings["building"]["isolation_depth_m"], settings["building"]["axial_estimate"]
        del settings["isolation"]["p_delta"]
        (path / "study.toml").write_text(tomlkit.dumps(settings), encoding="utf-8")
    return path


def result_of(folder, name):
    return json.loads(Path(folder, name, "result.json").read_text(encoding="utf-8"))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def runs(folder, other=None):
    row("Study", "Cost", "Gap", "First page", "Run", "Other checkout")
    for name in NAMES:
        out, study = Path(folder, name).resolve(), study_of(folder, name)
        first, whole = timed(study, out)
        beside = f"{timed(study, f'{out}-other', other)[1]:.1f} s" if other else ""
        result = result_of(folder, name)
        row(
            name, f"{result['cost']:,.0f}", f"{result['gap']:.2%}", f"{first:.1f} s", f"{whole:.1f} s", beside
        )


def five_limits(axis, points):
    """Evenly along the curve: the limit in steps, and the cost and bound that the page shows there."""
    steps = np.array([round(point["limit"] / axis.step) for point in points])
    costs, bounds = (np.array([point[key] for point in points]) for key in ("cost", "lower_bound"))
    limits = np.unique(np.round(steps.max() - np.ptp(steps) * np.linspace(0.1, 0.9, 5)).astype(int))
    return [(int(at), costs[steps <= at].min(), bounds[steps >= at].max()) for at in limits]


def long_search(study, **request):
    return cheapest(SearchRequest(study, LONG, seed=1, **request)).cost or np.inf


def over_a_long_search(pool, jobs):
    """For each (cost, bound, study, request). One within 1 % of its own bound needs no long search."""
    futures = [
        cost > 1.01 * bound and pool.submit(long_search, study, **own) for cost, bound, study, own in jobs
    ]
    return np.array([job[0] / own.result() - 1 if own else 0 for job, own in zip(jobs, futures, strict=True)])


def limits(folder):
    row("Study", "Limits", "Within 1 % of the long search", "Worst", "Bound within 3 %", "Widest gap")
    with ProcessPoolExecutor(2) as pool:
        for name in NAMES:
            curves, study = (
                result_of(folder, name)["price_curves"],
                explorer.load_study(study_of(folder, name)),
            )
            jobs = [
                (cost, bound, study, {"goal": AXES[axis].goal(limit)})
                for axis in curves
                for limit, cost, bound in five_limits(AXES[axis], curves[axis])
            ]
            over, gaps = over_a_long_search(pool, jobs), np.array([1 - job[1] / job[0] for job in jobs])
            row(
                name,
                len(jobs),
                (over <= 0.01).sum(),
                f"{over.max():+.1%}",
                (gaps <= 0.03).sum(),
                f"{gaps.max():.1%}",
            )


def systems(folder):
    row(
        "Study",
        "Systems with a layout",
        "Worst over the long search",
        "Widest gap",
        "None found",
        "Impossible",
    )
    with ProcessPoolExecutor(2) as pool:
        for name in NAMES:
            study, entries = explorer.load_study(study_of(folder, name)), result_of(folder, name)["schemes"]
            jobs = [
                (
                    own["cost"],
                    own["lower_bound"],
                    grouped(study, part.devices, own["zones"]),
                    {"required": part.required},
                )
                for part, own in zip(parts_of(study), entries, strict=False)
                if own["layout"]
            ]
            states = [own["status"] for own in entries]
            over, widest = over_a_long_search(pool, jobs).max(), max(1 - job[1] / job[0] for job in jobs)
            row(
                name,
                len(jobs),
                f"{over:+.1%}",
                f"{widest:.1%}",
                states.count("none_found"),
                states.count("impossible"),
            )


def wishes(folder):
    row("Study", "Premium", "Zones of supports", "Types", "Given way", "Dropped")
    for name in NAMES:
        result = result_of(folder, name)
        entry, wished = shortlisted(result)[RECOMMENDED], result["wishes"]
        zones = [own for own in entry["zones"] or () if not own.startswith(("dampers", "unused"))]
        eased = [
            f"{w['name']}: {w['value']}" for w in wished if w["state"] == "met" and w["value"] != w["asked"]
        ]
        dropped = [own["name"] for own in wished if own["state"] == "dropped"]
        row(
            name,
            f"{entry['cost'] / result['cost'] - 1:+.1%}",
            len(zones),
            entry["types"],
            *map(", ".join, (eased, dropped)),
        )


def best_trial(path, at_random, seed):
    zones = Formulation(zoned(explorer.load_study(path), FINE))
    sized = run_trials(zones, tuning.RUN.trials, seed, partial(map, partial(size, zones)), at_random).sized
    return min((own.cost for own in sized if not own.excess), default=np.inf)


def trials(folder):
    """Each seed's best compliant trial, over the run's cheapest layout."""
    row("Study", "Optuna", "Random")
    with ProcessPoolExecutor(2) as pool:
        for name in NAMES:
            least, path = result_of(folder, name)["cost"], study_of(folder, name)
            costs = (pool.map(partial(best_trial, path, at_random), range(3)) for at_random in (False, True))
            row(name, *(", ".join(f"{cost / least - 1:+.0%}" for cost in own) for own in costs))


if __name__ == "__main__":
    {own.__name__: own for own in (runs, limits, systems, wishes, trials)}[sys.argv[1]](*sys.argv[2:])
