"""`menshin app`, as a process of its own on loopback."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

import psutil
import pytest
from openpyxl import load_workbook

import explorer
from dashboards.app.folder import TABLES
from dashboards.app.routes import App
from explorer.cli.commands import app as commands
from explorer.study.archive import digest
from tests.dashboards.test_server import ask
from tests.study_files import EXAMPLES

ROOT = Path(__file__).parents[2]
DRAFT = {"title": "A", "spans": "2@6x1@6", "omit": [], "storeys": 2, "height_m": 3, "structure": "rc"}
DRAFT |= {"use": "apartment"}
BYTES = {"Content_Type": "application/octet-stream"}


@contextmanager
def started(folder):
    """Its address and its process. MENSHIN_INSTALLED may name the folder of an installed copy to start."""
    command = [sys.executable, "-P", "-m", "explorer", "app", str(folder), "--json"]
    env = os.environ | {"PYTHONPATH": os.environ.get("MENSHIN_INSTALLED", str(ROOT))}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        try:
            yield json.loads("".join(process.stdout.readline() for _ in range(3)))["url"], process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("app") / "作業 フォルダ"
    with started(folder) as (address, _):
        yield address, folder


def until(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("It never happened")


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*") if path.name != "lock"}


@pytest.mark.parametrize(
    ("route", "body", "headers", "status"),
    [
        ("/draft", DRAFT, {"Origin": "http://example.invalid"}, 403),
        ("/draft", DRAFT, {"Host": "example.invalid"}, 403),
        ("/draft", DRAFT, {"Content_Type": "text/plain"}, 415),
        ("no-token/draft", DRAFT, {}, 403),
        ("/draft", DRAFT | {"title": "../outside"}, {}, 400),
        ("/draft", DRAFT | {"storeys": 10**9}, {}, 400),
        ("/draft", DRAFT | {"spans": 6}, {}, 400),
        ("/draft", DRAFT | {"omit": ["X1-X3"]}, {}, 400),
        ("/draft", "[1]", {}, 400),
        ("/example", {"example": "../studies/tiny"}, {}, 400),
        ("/begin", {"study": "..", "baseline": "", "job": "run", "language": "en"}, {}, 400),
        ("/start", {"run": "..", "job": "drawing", "language": "en"}, {}, 400),
        ("/start", {"run": "a", "job": "drawing", "language": "en", "entry": "../a"}, {}, 400),
        ("/open", {"path": "../study.xlsx"}, {}, 400),
        ("/../study.xlsx", None, {}, 400),
        ("/.app/open.html", None, {}, 400),
        ("/upload?name=..%2Fa.xlsx", "book", BYTES, 400),
        ("/upload?name=a.xlsx&study=..", "book", BYTES, 400),
        ("/upload?name=a.xlsx", "not a workbook", BYTES, 400),
        ("/upload?name=a.stb", "not a model", BYTES, 400),
        ("/upload?name=a.xlsx", "", BYTES | {"Content_Length": str(20 * 2**20 + 1)}, 413),
    ],
)
def test_a_bad_request_is_refused_and_writes_nothing(empty, route, body, headers, status):
    address, folder = empty
    book = (EXAMPLES / "apartment-excel" / "免震検討.xlsx").read_bytes()
    (folder.parent / "study.xlsx").write_bytes(book)
    if route.startswith("no-token"):
        address, route = f"http://{urlsplit(address).netloc}/", route.removeprefix("no-token")
    before = contents(folder.parent)
    answered, reply = ask(address, route, book if body == "book" else body, **headers)
    assert (answered, list(reply)) == (status, ["errors"])
    assert contents(folder.parent) == before


def test_from_an_empty_folder_to_a_drawing(empty, visit, tmp_path):
    from playwright.sync_api import expect

    address, folder = empty
    page = visit(address)
    page.click("#language [value=ja]")
    page.fill("#title", "<b>本館</b>")
    page.fill("#spans-x", "3@6")
    page.fill("#spans-y", "1@6")
    page.fill("#storeys", "2")
    expect(page.locator("#bays circle")).to_have_count(8)
    page.click("[aria-label='X3-X4,Y1-Y2']")
    expect(page.locator("#bays circle")).to_have_count(6)
    page.click("#make")
    expect(page.locator("#read")).to_contain_text("「<b>本館</b>」を読み込みました")

    path = folder / "b_本館_b-1" / "study.xlsx"
    book = load_workbook(path)
    cell = next(row[1] for row in book["設定"].iter_rows() if row[4].value == "zone_factor")
    cell.value = "東京"
    book.save(tmp_path / "edited.xlsx")
    os.replace(tmp_path / "edited.xlsx", path)
    expect(page.locator("#faults td").nth(1)).to_have_text(cell.coordinate)
    expect(page.locator("#faults td").first).to_have_text("設定")
    expect(page.locator("#begin")).to_be_disabled()

    cell.value = 0.9
    book.save(tmp_path / "edited.xlsx")
    page.set_input_files("#edited-file", tmp_path / "edited.xlsx")
    expect(page.locator("#reading")).to_contain_text("免震材料の読み取り結果")
    assert (path.parent / "earlier-1.xlsx").is_file()

    page.check("#quick")
    # Drawing the run's page is costly, and has tests of its own.
    page.route("**/dashboard.html", lambda route: route.fulfill(body=str(route.fetch().status)))
    page.click("#begin")
    page.click("#job-drawing button", timeout=600_000)
    expect(page.frame_locator("iframe").locator("body")).to_have_text("200")
    with page.expect_download() as download:
        page.click("#job-drawing a[download]")
    (run,) = (folder / "runs").iterdir()
    checked = explorer.check(path, run / "best.csv")
    assert checked.compliant
    assert explorer.load_study(run / "inputs").site.zone_factor == 0.9
    expect(page.locator("#run-title")).to_contain_text(f"{checked.cost:,.0f}")
    drawing = Path(download.value.path()).read_text(encoding="utf-8")
    assert ("X3Y2" in drawing, "X4Y2" in drawing) == (True, False)


def test_a_run_outlives_a_stop_and_a_killed_app(tmp_path, tiny_run):
    def run_state():
        return ask(address, "/state", {})[1]["runs"][0]

    def ended():
        return not (now := run_state())["job"]["going"] and now

    with started(tmp_path) as (address, process):
        study = ask(address, "/example", {"example": "tiny"})[1]["study"]
        fields = {"job": "quick", "language": "en"}
        run = ask(address, "/begin", {"study": study, "baseline": "", **fields})[1]["run"]
        assert ask(address, "/start", {"run": run, **fields})[0] == 400
        ask(address, "/stop", {"run": run})
        assert until(ended)["job"]["exit"] == 130
        ask(address, "/start", {"run": run, **fields})
        until((tmp_path / "runs" / run / "manifest.json").exists)
        jobs = psutil.Process(process.pid).children()
    # The run goes on with the study that it began with.
    (tmp_path / study / "study.xlsx").write_bytes(b"")
    with started(tmp_path) as (address, _):
        now = until(ended)
        assert ask(address, quote(f"/runs/{run}/dashboard.html"))[0] == 200
    assert (now["job"]["exit"], now["finished"]) == (0, True)
    assert now["cost"] == json.loads((tiny_run / "result.json").read_bytes())["cost"]
    assert [job for job in jobs if job.is_running() and job.status() != psutil.STATUS_ZOMBIE] == []


def test_a_withdrawn_run_shows_neither_its_headline_nor_its_stored_page(empty):
    address, folder = empty
    run = shutil.copytree(ROOT / "tests/runs/format-1/false-pass", folder / "runs" / "earlier")
    (run / "dashboard.html").write_text("<p>Compliant")
    try:
        (listed,) = (own for own in ask(address, "/state", {})[1]["runs"] if own["name"] == "earlier")
        assert (listed["old"], listed["headline"]) == (True, None)
        assert b"withdrawn" in ask(address, "/runs/earlier/dashboard.html")[1]
    finally:
        shutil.rmtree(run)


def test_a_second_start_gives_the_address_of_the_first(empty, capsys):
    from explorer.cli.main import main

    address, folder = empty
    assert main(["app", str(folder), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"url": address}


def test_an_example_keeps_its_hash_and_a_link_is_not_followed(tmp_path):
    app = App(tmp_path / "own")
    study = app.studies.example("house")["study"]
    assert app.state(study)["reading"]["hash"] == digest(explorer.load_study(EXAMPLES / "house"))
    if sys.platform != "win32":
        book = tmp_path / "own" / study / "study.xlsx"
        book.symlink_to(book.rename(tmp_path / "outside.xlsx"))
        with pytest.raises(explorer.InputError, match="not in the app's folder"):
            app.file(f"{study}/study.xlsx")
        with pytest.raises(explorer.InputError, match="not in the app's folder"):
            app.state(study)


@pytest.mark.parametrize("job", TABLES["jobs"].values(), ids=TABLES["jobs"])
def test_each_button_is_a_command(job):
    import typer

    name, *arguments = job["arguments"]
    typer.main.get_command(commands).commands[name].make_context(name, list(arguments))
    assert all(f"{{run}}/{file}" in arguments for file in job.get("files", ()))


def test_the_launcher_is_ascii_with_crlf_and_has_its_japanese():
    script = (ROOT / "start-menshin.bat").read_bytes()
    words = {path.name: path.read_bytes() for path in (ROOT / "launcher").iterdir()}
    assert script.isascii()
    assert not re.search(rb"(?<!\r)\n", script + b"".join(words.values()))
    assert set(re.findall(r"type launcher\\(\S+)", script.decode())) == set(words)
    # `type` reads 512 bytes at a time, and may cut a character in two there.
    assert all(len(text) <= 512 and re.search("[ぁ-ん]", text.decode()) for text in words.values())
    labels = set(re.findall(r"^:(\w+)", script.decode(), re.MULTILINE))
    assert set(re.findall(r"goto (\w+)", script.decode())) <= labels
