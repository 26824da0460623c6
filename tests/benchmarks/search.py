"""The search on the examples, beside plain optimisers, and on 1,200 supports. Prints Markdown tables.

python -m tests.benchmarks.search examples [SEEDS]
python -m tests.benchmarks.search rivals apartment=SECONDS ...     (needs pymoo)
python -m tests.benchmarks.search large
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

import explorer
from explorer.search.archive import Archive
from explorer.search.problem import Problem, excess, ratios
from tests.benchmarks.speed_studies import write_ten_hospitals
from tests.study_files import EXAMPLES

# From long runs of simulated annealing with another program. Tiny's is the optimum, by enumeration.
BEST_KNOWN = {"tiny": 15346, "house": 1995, "apartment": 77487, "office": 75528, "hospital": 373309}


def run(study, seed=0):
    """The whole command, page included: its result, its wall time, and its processes' peak memory."""
    with tempfile.TemporaryDirectory() as out:
        started, peak = time.perf_counter(), 0
        command = [sys.executable, "-m", "explorer", "run", str(study), "--out", out, "--seed", str(seed)]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(
                    peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)])
                )
            time.sleep(0.1)
        return json.loads((Path(out) / "result.json").read_text()), time.perf_counter() - started, peak


def span(values):
    return f"{min(values):,.0f}" + (f" to {max(values):,.0f}" if max(values) > min(values) else "")


def examples(seeds="5"):
    print(
        "| Study | Best known | Cost | Lower bound | Largest gap | Optimal | Median time |\n"
        + "|---" * 7
        + "|"
    )
    for name, known in BEST_KNOWN.items():
        results, seconds, _ = zip(*(run(EXAMPLES / name, seed) for seed in range(int(seeds))), strict=True)
        cost, bound, gap, status = (
            [r[key] for r in results] for key in ("cost", "lower_bound", "gap", "status")
        )
        print(
            f"| {name} | {known:,} | {span(cost)} | {span(bound)} | {100 * max(gap):.2f} % "
            f"| {status.count('optimal')} of {seeds} | {statistics.median(seconds):.0f} s |",
            flush=True,
        )
    result, seconds, _ = run(EXAMPLES / "slender")
    print(f"\nslender: {result['status']}, blocked by {', '.join(result['blocking'])}, in {seconds:.0f} s")


def with_optuna(sampler, archive, seconds, seed):
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)

    def objective(trial):
        sizes = enumerate(archive.problem.space.sizes)
        results = archive.evaluate(
            np.array([[trial.suggest_categorical(str(i), range(size)) for i, size in sizes]])
        )
        trial.set_constraint("excess", float(excess(ratios(results))[0]))
        return float(results.cost[0])

    optuna.create_study(sampler=getattr(optuna.samplers, sampler)(seed=seed)).optimize(
        objective, timeout=seconds
    )


def with_pymoo(archive, seconds, seed):
    """A GA for categorical genes: uniform crossover, and about two genes drawn afresh in each child."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.mutation import Mutation
    from pymoo.core.problem import Problem as Task
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    space, random = archive.problem.space, np.random.default_rng(seed)

    class Layouts(Task):
        def _evaluate(self, picks, out, *_, **__):
            results = archive.evaluate(picks.astype(int))
            out["F"], out["G"] = results.cost, excess(ratios(results))

    class Redraw(Mutation):
        def _do(self, _, picks, **__):
            return np.where(
                random.random(picks.shape) < 2 / picks.shape[1], space.uniform(len(picks), random), picks
            )

    task = Layouts(n_var=len(space.sizes), n_ieq_constr=1, xl=0, xu=space.sizes - 1, vtype=int)
    genetic = GA(200, sampling=space.uniform(200, random), crossover=UniformCrossover(), mutation=Redraw())
    minimize(task, genetic, TimeBasedTermination(seconds), seed=seed)


class Counter(Archive):
    """Keeps only the cheapest cost, so that a rival pays for nothing but the evaluator."""

    def evaluate(self, picks):
        results = self.problem.evaluate(picks)
        self.cheapest = min(self.cheapest, results.cost[results.compliant].min(initial=np.inf))
        return results


def rival(method, name, seconds, seed):
    counter = Counter(Problem(explorer.load_study(EXAMPLES / name), 0))
    if method == "pymoo":
        with_pymoo(counter, seconds, seed)
    else:
        with_optuna(method, counter, seconds, seed)
    return counter.cheapest


def rivals(*times):
    """Each rival has both cores too: two seeds side by side, and the better counts."""
    print("| Study | Time | Optuna TPE | Optuna NSGA-II | pymoo GA |\n" + "|---" * 5 + "|")
    with ProcessPoolExecutor(2) as pool:
        for name, seconds in (each.split("=") for each in times):
            costs = [
                min(pool.map(rival, [method] * 2, [name] * 2, [float(seconds)] * 2, (0, 1)))
                for method in ("TPESampler", "NSGAIISampler", "pymoo")
            ]
            cells = " | ".join(f"{cost:,.0f}" if np.isfinite(cost) else "none compliant" for cost in costs)
            print(f"| {name} | {seconds} s | {cells} |", flush=True)


def large():
    with tempfile.TemporaryDirectory() as folder:
        result, seconds, peak = run(write_ten_hospitals(folder))
    print(
        f"1,200 supports: {result['status']}, {result['cost']:,.0f}, gap {100 * result['gap']:.2f} %, ",
        end="",
    )
    print(f"{seconds:.0f} s, {peak / 2**30:.2f} GB in all its processes together")


if __name__ == "__main__":
    {"examples": examples, "rivals": rivals, "large": large}[sys.argv[1]](*sys.argv[2:])
