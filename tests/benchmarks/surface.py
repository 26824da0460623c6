"""A 7 × 7 cost surface: its time, its widest gap, and each of its layouts against `check`.

python -m tests.benchmarks.surface [STUDY ...] [--seed N] [--against CHECKOUT]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import explorer
from tests.sensitivities.editing import edited, example
from tests.study_files import EXAMPLES

RANGES = ("--alpha", "1.2:1.5:7", "--gamma", "1.3:1.6:7")
HEADS = ("Study", "Code", "Wall (s)", "CPU (s)", "With a layout", "Pass `check`", "Impossible", "None found")
HEADS += ("Widest gap",)


def clocks():
    """The wall clock, and the user and system time of all the processes that have ended."""
    spent = os.times()
    return time.perf_counter(), spent.children_user + spent.children_system


def measure(name, seed, checkout, folder):
    arguments = ("sensitivity", EXAMPLES / name, *RANGES, "--seed", seed, "--out", folder / "out", "--json")
    before = clocks()
    done = subprocess.run(
        [sys.executable, "-m", "explorer", *map(str, arguments)],
        capture_output=True,
        cwd=checkout,
        check=False,
    )
    seconds = [f"{now - then:.0f}" for now, then in zip(clocks(), before, strict=True)]
    if done.returncode:
        sys.exit(done.stderr.decode())
    cells = json.loads(done.stdout)["cells"]
    found, passing = [cell for cell in cells if cell["layout"]], 0
    for number, cell in enumerate(found):
        files = edited(example(name), {key: cell[key] for key in ("alpha", "gamma")})
        passing += explorer.check(files.write(folder / str(number)), cell["layout"]).compliant
    gap = max((1 - cell["lower_bound"] / cell["cost"] for cell in found), default=0)
    statuses = Counter(cell["status"] for cell in cells)
    return *seconds, len(found), passing, statuses["impossible"], statuses["none_found"], f"{100 * gap:.1f} %"


def line(row):
    print(f"| {' | '.join(map(str, row))} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=["office", "apartment"])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--against", type=Path, help="a checkout of another commit, to measure beside this")
    given = parser.parse_args()
    checkouts = {"this": EXAMPLES.parent} | ({"other": given.against} if given.against else {})
    line(HEADS)
    line(["---"] * len(HEADS))
    for name in given.studies:
        for code, checkout in checkouts.items():
            with tempfile.TemporaryDirectory() as scratch:
                line([name, code, *measure(name, given.seed, checkout, Path(scratch))])


if __name__ == "__main__":
    main()
