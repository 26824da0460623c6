import asyncio
import os
import queue
import shutil
import threading
from contextlib import suppress
from unittest import mock

import pytest

import explorer
from dashboards.page import contents
from dashboards.page.run import write_page
from dashboards.server.app import listen
from explorer.layouts.files import read_layout
from explorer.runs.search.job import Request, run_study
from explorer.runs.stored import open_run
from tests.dashboards.folders import awkward_study, sweep_folder
from tests.study_files import EXAMPLES

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-pings",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # Parallel coordinates need WebGL, which a machine with no GPU draws in software.
    "--enable-unsafe-swiftshader",
]


def small_pages():
    return mock.patch.object(contents, "MAX_LAYOUTS", 100)


@pytest.fixture(scope="package", autouse=True)
def _small_pages():
    with small_pages():
        yield


@pytest.fixture(scope="session")
def tiny_run(tmp_path_factory):
    study, folder = explorer.load_study(EXAMPLES / "tiny"), tmp_path_factory.mktemp("tiny") / "run"
    request = Request(workers=1, baseline=read_layout(study, EXAMPLES / "tiny" / "baseline.csv"))
    with small_pages():
        run_study(study, folder, request, write_page)
    return folder


@pytest.fixture(scope="package")
def awkward_sweep(tmp_path_factory):
    root = tmp_path_factory.mktemp("awkward")
    return write_page(sweep_folder(awkward_study(root / "study"), root / "sweep", 400)).parent


@pytest.fixture(scope="module")
def served(tiny_run):
    """The address of the editable page of `tiny_run`."""
    addresses, loop = queue.Queue(), asyncio.new_event_loop()
    task = loop.create_task(listen(open_run(tiny_run), 0, addresses.put))

    def work():
        with suppress(asyncio.CancelledError):
            loop.run_until_complete(task)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    yield addresses.get(timeout=120)
    loop.call_soon_threadsafe(task.cancel)
    thread.join()
    loop.close()


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Chromium on PATH")
    from playwright.sync_api import sync_playwright

    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET, chromium_sandbox=not root)


@pytest.fixture
def visit(browser):
    """Opens a page, and fails the test on any console error, dialog, or request beyond the page's own."""
    from playwright.sync_api import expect

    expect.set_options(timeout=60_000)
    context = browser.new_context(
        viewport={"width": 1280, "height": 720}, locale="en-US", reduced_motion="reduce"
    )
    context.set_default_timeout(60_000)
    faults = []

    def open_page(address, filters=False):
        own = (address, "blob:", "data:")
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(address)
        page.wait_for_selector("body[data-ready]")
        if not filters:
            # Their WebGL takes seconds without a GPU, and a chart with no room is not drawn.
            page.evaluate("document.getElementById('filters')?.toggleAttribute('hidden')")
        return page

    yield open_page
    context.close()
    assert faults == []
