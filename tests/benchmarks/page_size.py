"""The size of a page, the time and memory to build it, and the time it takes to open and to answer a click.

python -m tests.benchmarks.page_size [FOLDER]

The runs and sweeps are made in FOLDER, and used again if they are there.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.dashboards.conftest import QUIET
from tests.dashboards.folders import page_data
from tests.dashboards.test_browser import drawn, point_at
from tests.study_files import EXAMPLES, StudyFiles

BUILD = """
import resource, sys, time
from dashboards.page.run import write_page
start = time.process_time()
write_page(sys.argv[1])
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def ten_hospitals(folder):
    """1,200 supports: the hospital, five wide and two deep."""
    files = StudyFiles.read(EXAMPLES / "hospital")
    building = files.settings["building"]
    for table in (files.supports, files.slots):
        table[:] = [
            row
            | {"name": f"{row['name']}-{n}", "x_m": row["x_m"] + n % 5 * 92, "y_m": row["y_m"] + n // 5 * 60}
            for n in range(10)
            for row in table
        ]
    for storey in files.storeys:
        storey |= {key: 10 * storey[key] for key in ("weight_kn", "stiffness_x_kn_m", "stiffness_y_kn_m")}
    building |= {key: 10 * building[key] for key in ("base_weight_kn", "footprint_m2")}
    building |= {"size_x_m": 460.0, "size_y_m": 120.0}
    return files.write(folder)


def measure(browser, folder):
    built = subprocess.run([sys.executable, "-c", BUILD, folder], capture_output=True, text=True, check=True)
    seconds, megabytes = map(float, built.stdout.split())
    path = folder / "dashboard.html"
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(300_000)
    start = time.perf_counter()
    page.goto(path.resolve().as_uri())
    drawn(page, "#answer-plan")
    opening = time.perf_counter() - start
    drawn(page, "#filters")
    if page.is_visible("#others"):
        page.check("#others")
    place = point_at(page, "#trade-offs", "Not compliant", -1)
    before, start = page.text_content("#glance-facts"), time.perf_counter()
    page.mouse.click(*place)
    page.wait_for_function("was => document.getElementById('glance-facts').textContent !== was", arg=before)
    page.wait_for_selector("#glance-plan[data-drawn=true]")
    click = time.perf_counter() - start
    page.close()
    shown = len(page_data(path.read_bytes())["details"])
    size = path.stat().st_size / 1e6
    return f"{shown:,} | {size:.1f} | {seconds:.1f} | {megabytes:.0f} | {opening:.1f} | {click:.2f}"


def main(root):
    cases = {
        "tiny, run": ["run", EXAMPLES / "tiny"],
        "hospital, run": ["run", EXAMPLES / "hospital"],
        "hospital, sweep of a million": ["sweep", EXAMPLES / "hospital", "--count", "1000000"],
        "tiny, sweep of ten million": ["sweep", EXAMPLES / "tiny", "--count", "10000000"],
        "1,200 supports, sweep of 20,000": ["sweep", ten_hospitals(root / "study"), "--count", "20000"],
    }
    print("| Page | Layouts | Size (MB) | Build (CPU s) | Peak memory (MB) | Opens in (s) | Click (s) |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        for number, (name, arguments) in enumerate(cases.items()):
            folder = root / f"case-{number}"
            if not (folder / "dashboard.html").exists():
                subprocess.run(
                    [sys.executable, "-m", "explorer", *arguments, "--out", folder], capture_output=True
                )
            print(f"| {name} | {measure(browser, folder)} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
