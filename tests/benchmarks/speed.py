"""The figures of docs/reference/speed.md, as Markdown tables. Run it alone on the machine.

python -m tests.benchmarks.speed [evaluate] [start] [workers] [memory] [sampling]
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

import explorer
from explorer.evaluation.compiled import kernels
from explorer.evaluation.compiled import switch as compiling
from explorer.evaluation.compiled.batch import _aligned_zeros
from explorer.layouts.frames import row_layout
from explorer.layouts.space import Space
from explorer.runs.sweep.job import write_parts
from explorer.runs.sweep.parts import Job, make_part
from explorer.workers.opening import open_pool
from tests import scalar
from tests.benchmarks.speed_studies import write_ten_hospitals
from tests.study_files import EXAMPLES
from tests.workers import pool_tasks

ROUNDS = 5
MENSHIN = [sys.executable, "-m", "explorer"]


def table(*columns):
    print("\n| " + " | ".join(columns) + " |\n|---|" + "--:|" * (len(columns) - 1))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def seconds(work, clock=time.process_time):
    start = clock()
    work()
    return clock() - start


def bare_gather(study, count):
    """Adds up each layout's terms, chunk by chunk, and does nothing else."""
    space = Space(study, study.plan())
    own = space.evaluator()._compiled
    entries = np.ascontiguousarray(
        space.codes(space.uniform(count, np.random.default_rng(0))).T + own.first_entry
    )
    entries = np.pad(entries, ((0, -len(entries) % 4), (0, 0)), constant_values=own.blank).astype(np.uint32)
    chunks = [entries[:, start : start + own.chunk].copy() for start in range(0, count, own.chunk)]
    totals, used = _aligned_zeros(own.chunk, own.rows.shape[1]), np.zeros(own.chunk, np.uint64)
    return lambda: [
        kernels.gather(c, own.rows, own.lanes, own.flags, totals[: c.shape[1]], used) for c in chunks
    ]


def times_per_layout(folder, count, scalar_count):
    """The methods take turns, so that a change in the machine's mood falls on all of them."""
    study, reference = explorer.load_study(folder), scalar.Study(folder)
    layouts = explorer.sample(study, count)
    rows = [row_layout(study, layouts.iloc[index]).rows(study) for index in range(scalar_count)]

    def numpy_alone():
        compiling.state = compiling.State(work=-(10**18))
        explorer.evaluate(study, layouts[: count // 10])
        compiling.state = compiling.State(loaded=True)

    methods = [
        (lambda: [scalar.check(reference, layout) for layout in rows], scalar_count),
        (numpy_alone, count // 10),
        (lambda: explorer.evaluate(study, layouts), count),
        (bare_gather(study, count), count),
    ]
    rounds = [[seconds(work) / size for work, size in methods] for _ in range(1 + ROUNDS)]
    return [statistics.median(column) for column in zip(*rounds[1:], strict=True)]


def evaluate(scratch):
    cases = {
        "apartment": (EXAMPLES / "apartment", 400_000, 100),
        "hospital": (EXAMPLES / "hospital", 100_000, 20),
        "1,200 supports": (write_ten_hospitals(scratch / "ten"), 30_000, 2),
    }
    table(
        "Study", "Scalar (/s)", "NumPy alone (/s)", "`evaluate` (/s)", "Ratio", "A layout (µs)", "Floor (µs)"
    )
    costs = {}
    for name, case in cases.items():
        plain, numpy_alone, costs[name], floor = times_per_layout(*case)
        rates = (f"{1 / each:,.0f}" for each in (plain, numpy_alone, costs[name]))
        row(name, *rates, f"{plain / costs[name]:,.0f}", f"{costs[name] * 1e6:.2f}", f"{floor * 1e6:.2f}")
    growth = costs["1,200 supports"] / costs["hospital"]
    print(f"\nWith 1,200 supports a layout costs {growth:.1f} times as much.")


def start(scratch):
    def command(arguments, **settings):
        run = lambda: subprocess.run(arguments, env=os.environ | settings, capture_output=True, check=True)  # noqa: E731
        return f"{seconds(run, time.perf_counter):.2f}"

    study = EXAMPLES / "apartment"
    large = [
        sys.executable,
        "-c",
        "import explorer as e, sys; e.evaluate(s := sys.argv[1], e.sample(s, 100_000))",
    ]
    table("From a new process", "Seconds")
    row("`menshin --help`", command([*MENSHIN, "--help"]))
    row("`menshin check`, apartment", command([*MENSHIN, "check", study, study / "baseline.csv"]))
    for when in ("the first time after installing", "after that"):
        row(
            f"`sample` and `evaluate` 100,000, {when}", command([*large, study], NUMBA_CACHE_DIR=str(scratch))
        )
    pool = "from explorer.workers.opening import open_pool\nwith open_pool(2) as p: [*p.map(max, 0, [1, 2])]"
    row("Two local workers: start, a task each, stop", command([sys.executable, "-c", pool]))


def sweep_costs(job, folder, workers):
    """For each part, once started: the wall-clock time, and the CPU time of this process."""
    with open_pool(workers) as pool:
        list(write_parts(job, folder, pool, list(range(4 * workers))))
        wall, cpu = time.perf_counter(), time.process_time()
        list(write_parts(job, folder, pool, list(range(job.parts))))
        return (time.perf_counter() - wall) / job.parts, (time.process_time() - cpu) / job.parts


def workers(scratch):
    table(
        "Sweep", "One worker (/s)", "Two (/s)", "Speed-up", "A task (ms)", "Client (ms)", "Workers kept busy"
    )
    for name, count, only in (("apartment", 4e6, False), ("hospital", 2e6, False), ("apartment", 4e6, True)):
        job = Job(explorer.load_study(EXAMPLES / name), int(count), 0, "useful", only)
        assert job.sampler
        (one, _), (two, client) = (sweep_costs(job, scratch, number) for number in (1, 2))
        task = min(seconds(lambda job=job: make_part(job, 0)) for _ in range(3))
        rates = (f"{count / job.parts / each:,.0f}" for each in (one, two))
        label = name + ", compliant only" * only
        row(
            label,
            *rates,
            f"{one / two:.2f}",
            f"{task * 1e3:.0f}",
            f"{client * 1e3:.1f}",
            f"{task / client:.0f}",
        )
    with open_pool(2) as pool:
        list(pool.map(pool_tasks.sleep, None, [0] * 20))
        empty = seconds(lambda: list(pool.map(pool_tasks.sleep, None, [0] * 500))) / 500
    print(f"\nAn empty task costs the client and its scheduler {empty * 1e3:.1f} ms.")


def peaks(arguments):
    """The largest resident size of the client and of any worker, in MB, looked at 50 times a second."""
    client = worker = 0
    with psutil.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                client = max(client, process.memory_info().rss)
                worker = max([worker, *(child.memory_info().rss for child in process.children(True))])
            time.sleep(0.02)
    assert process.returncode == 0
    return client / 1e6, worker / 1e6


def memory(scratch):
    # Compiling takes memory too, which must not count for the first sweep alone.
    explorer.evaluate(EXAMPLES / "apartment", explorer.sample(EXAMPLES / "apartment", 40_000))
    table("Sweep on two workers", "Client (MB)", "Largest worker (MB)", "On disk (MB)", "Seconds")
    found = []
    for count in (10**6, 10**7):
        out, began = scratch / str(count), time.perf_counter()
        options = ["--count", str(count), "--workers", "2", "--out", out]
        found.append(peaks([*MENSHIN, "sweep", EXAMPLES / "apartment", *options]))
        size = sum(part.stat().st_size for part in (out / "layouts.parquet").iterdir()) / 1e6
        cells = (f"{value:,.0f}" for value in (*found[-1], size, time.perf_counter() - began))
        row(f"apartment, {count:,}", *cells)
    client, worker = np.divide(found[1], found[0])
    print(f"\nTen times the layouts: {client:.2f} times the memory in the client, {worker:.2f} in a worker.")


def sampling(scratch):
    table("Study", "Compliant, `uniform`", "Compliant, `useful`", "Cheapest `useful` draw")
    for name in ("tiny", "house", "apartment", "office", "hospital"):
        study = explorer.load_study(EXAMPLES / name)
        uniform, useful = (
            explorer.evaluate(study, explorer.sample(study, 20_000, sampling=how))
            for how in ("uniform", "useful")
        )
        shares = (f"{100 * each['compliant'].mean():.1f} %" for each in (uniform, useful))
        row(name, *shares, f"{useful.query('compliant')['cost'].min():,.0f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (evaluate, start, workers, memory, sampling)}
    for chosen in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[chosen](Path(folder))
