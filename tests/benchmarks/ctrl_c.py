"""Ctrl-C at random moments of a run with two workers: python -m tests.benchmarks.ctrl_c [EXAMPLE] [COUNT]

The moments are shares of the CPU time of an unbroken run, so a busy machine meets the same ones. POSIX only.
"""

import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from tests.study_files import EXAMPLES

# Before this, Python itself is starting.
FIRST_CPU_S = 0.1


def run(example, folder, press_at_cpu_s):
    """The exit code, what it said, its own CPU seconds, and the seconds from the Ctrl-C to the end."""
    (folder / "temporary").mkdir()
    command = ["run", str(EXAMPLES / example), "--workers", "2", "--out", str(folder / "run")]
    with (folder / "said").open("wb") as said:
        process = psutil.Popen(
            [sys.executable, "-m", "explorer", *command],
            stdout=subprocess.DEVNULL,
            stderr=said,
            env=os.environ | {"TMPDIR": str(folder / "temporary")},
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    cpu_s, pressed = 0.0, None
    while process.poll() is None:
        cpu_s = sum(process.cpu_times()[:2])
        if pressed is None and cpu_s >= press_at_cpu_s:
            process.send_signal(signal.SIGINT)
            pressed = time.monotonic()
        time.sleep(0.02)
    return process.returncode, (folder / "said").read_text(), cpu_s, pressed and time.monotonic() - pressed


def faults(folder, code, said):
    out = folder / "run"
    result = json.loads((out / "result.json").read_bytes()) if (out / "result.json").exists() else {}
    named = ["dashboard.html", *(entry["file"] for entry in result["shortlist"])] if result else []
    # Once Python is shutting down, the signal itself ends it.
    stopped = code in (130, -signal.SIGINT)
    found = {
        "lost": not stopped and result.get("stopped") != "interrupt",
        "error": not (stopped or code in (0, 1)) or "Traceback" in said,
        "half a folder": not all((out / name).exists() for name in named) or any(out.rglob("*.partial")),
        "temporary files": any((folder / "temporary").iterdir()),
    }
    return [name for name, is_so in found.items() if is_so]


def main(example="house", count=20):
    with tempfile.TemporaryDirectory() as folder:
        whole_s = run(example, Path(folder), float("inf"))[2]
    print(f"An unbroken run takes {whole_s:.1f} CPU seconds in its main process.")
    draw, pressed, failed = random.Random(0), 0, 0
    while pressed < int(count):
        # More of them are early, where the imports and the workers start.
        moment_s = FIRST_CPU_S + 0.85 * whole_s * draw.random() ** 1.5
        with tempfile.TemporaryDirectory() as folder:
            code, said, _, waited_s = run(example, Path(folder), moment_s)
            found = faults(Path(folder), code, said)
        if waited_s is None:
            print(f"at {moment_s:5.2f} s: the run was over, so another moment is drawn")
            continue
        pressed += 1
        print(f"at {moment_s:5.2f} s: exit {code:3} after {waited_s:4.1f} s", *found, flush=True)
        if found:
            failed += 1
            print(said)
    print(f"{failed} of {count} failed.")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
