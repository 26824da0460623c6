"""A 7 × 7 cost surface against one run, and its corners against runs of their own.

python -m tests.benchmarks.surface [STUDY ...]
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import explorer
from explorer.document import amount
from tests.variability.editing import edited, example

RANGES = ("--alpha", "1.2:1.5:7", "--gamma", "1.3:1.6:7")
CORNERS = [(alpha, gamma) for alpha in (1.2, 1.5) for gamma in (1.3, 1.6)]


def menshin(*arguments):
    """The command's JSON, and its seconds from start to exit."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "explorer", *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode > 1 or not done.stdout:
        sys.exit(done.stderr.decode())
    return json.loads(done.stdout), time.perf_counter() - started


def outcome(found):
    return found["status"] if found["cost"] is None else amount(found["cost"])


def measure(name, folder):
    """The study's row of the first table, and its rows of the second."""

    def study_at(alpha, gamma):
        return edited(example(name), {"alpha": alpha, "gamma": gamma}).write(folder / f"{alpha}-{gamma}")

    surface, seconds = menshin("sensitivity", study_at(*CORNERS[0]), *RANGES, "--out", folder / "surface")
    cells = {(cell["alpha"], cell["gamma"]): cell for cell in surface["cells"]}
    found = {at: cell for at, cell in cells.items() if cell["layout"]}
    passing = sum(explorer.check(study_at(*at), cell["layout"]).compliant for at, cell in found.items())
    runs = {at: menshin("run", study_at(*at), "--out", folder / f"run-{at[0]}-{at[1]}") for at in CORNERS}
    corners = []
    for at, (run, _) in runs.items():
        ours, theirs = cells[at]["cost"], run["cost"]
        agree = ours == theirs if None in (ours, theirs) else abs(ours / theirs - 1) <= 0.01
        corners.append([name, *at, outcome(cells[at]), outcome(run), "yes" if agree else "NO"])
    one = runs[CORNERS[0]][1]
    proved = sum(cell["status"] == "impossible" for cell in cells.values())
    counts = [len(found), passing, proved, len(cells) - len(found) - proved]
    return [name, f"{one:.1f}", f"{seconds:.1f}", f"{seconds / one:.1f}", *counts], corners


def table(heads, rows):
    for row in (heads, ["---"] * len(heads), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print()


def main(names):
    with tempfile.TemporaryDirectory() as scratch:
        measured = [measure(name, Path(scratch) / name) for name in names]
    heads = [
        "Study",
        "Run (s)",
        "Surface (s)",
        "Ratio",
        "With a layout",
        "Pass `check`",
        "Impossible",
        "None found",
    ]
    table(heads, [row for row, _ in measured])
    table(["Study", "α", "γ", "Surface", "Own run", "Agree"], [row for _, rows in measured for row in rows])


if __name__ == "__main__":
    main(sys.argv[1:] or ["office", "apartment"])
