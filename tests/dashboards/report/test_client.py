"""`menshin report --client`."""

import json
import math
import re
import shutil

import pytest

import explorer
from explorer.cli.main import main
from explorer.export.choosing import compared
from explorer.export.subject import from_run
from explorer.layouts.frames import row_layout
from explorer.sheets.formats.writing import csv_bytes
from explorer.starter.devices import price_list
from tests.dashboards.folders import AWKWARD_STUDY, awkward_study
from tests.export.test_export import STORED
from tests.study_files import EXAMPLES, StudyFiles

TINY, BASELINE = EXAMPLES / "tiny", EXAMPLES / "tiny" / "baseline.csv"


@pytest.fixture
def client(capsys, monkeypatch, tmp_path):
    """Gives the exit code and the JSON."""
    monkeypatch.chdir(tmp_path)

    def report(*arguments):
        capsys.readouterr()
        code = main(["report", *map(str, arguments), "--client", "--json"])
        return code, json.loads(capsys.readouterr().out)

    return report


def on_one_page(visit, path):
    page = visit(path.as_uri())
    page.emulate_media(media="print")
    too_wide = "[...document.querySelectorAll('main, td, th')].some(e => e.scrollWidth > e.clientWidth + 1)"
    assert not page.evaluate(too_wide)
    # A4 is 595 points wide.
    assert re.findall(rb"/MediaBox \[0 0 (\d+)", page.pdf(prefer_css_page_size=True)) == [b"594"]
    return page


def written(study, layout, path):
    rows = [(*row, layout.plan) for row in layout.rows(study)]
    path.write_bytes(csv_bytes(["position", "device", "count", "plan"], rows))
    return path


@pytest.mark.parametrize(("language", "word"), [("en", "Wide-span scheme "), ("ja", "免震構造の比較検討案")])
def test_three_layouts_with_long_names_print_on_one_page(language, word, client, visit, tmp_path):
    folder = awkward_study(tmp_path / "study")
    toml = folder / "study.toml"
    toml.write_text(toml.read_text("utf-8").replace("免震棟", f"免震棟{word * 8}."), "utf-8")
    study = explorer.load_study(folder)
    files = [
        written(study, row_layout(study, row), tmp_path / f"{word * 5}{at}.csv")
        for at, (_, row) in enumerate(explorer.sample(study, 3).iterrows())
    ]
    code, result = client(folder, "--language", language, *(f"--compare={file}" for file in files))
    page = on_one_page(visit, tmp_path / result["page"])
    assert page.inner_text("h1").startswith(AWKWARD_STUDY) and not page.locator("img, s, u").count()
    checks = [explorer.check(study, file).to_dict() for file in files]
    assert code == 1 and page.locator("#verdict .fail").count() == sum(not c["compliant"] for c in checks)
    assert page.locator("#cost strong").all_inner_texts() == [f"{c['cost']:,.0f}" for c in checks]
    gaps = [f"{math.ceil(100 * c['clearance_needed_m']):,} cm" for c in checks]
    assert page.locator("#gap strong").all_inner_texts() == gaps
    assert page.locator(".plan polygon").count() == sum(len(f.read_bytes().splitlines()) - 1 for f in files)


def test_a_failure_in_time_history_is_never_hidden(client, visit, tmp_path):
    run = shutil.copytree(STORED / "finished", tmp_path / "run")
    main(["verify", str(run), "--fitted", "1", "--scale", "2", "--workers", "1"])
    for language in ("ja", "en"):
        code, result = client(run, "--language", language)
        page = on_one_page(visit, tmp_path / result["page"])
    peaks = [from_run(run, own["entry"]).history.entry["peaks"] for own in result["layouts"]]
    # 1 m/s² is 100 gal.
    gal = [f"{100 * own['floor_acceleration_m_s2']:,.0f} gal" for own in peaks]
    assert (code, len(gal), page.locator("#shaking strong").all_inner_texts()) == (0, 3, gal)
    assert page.locator("#verdict .fail").count() == 3 and not page.locator(".pass").count()
    assert "further than its devices allow" in page.inner_text("#watch")
    assert f"{peaks[0]['displacement_m']:.3f}" in page.inner_text("#notes")


def test_a_proviso_a_waiver_and_made_up_prices_are_said(client, tmp_path):
    def text(*arguments):
        _, result = client(*arguments)
        return (tmp_path / result["page"]).read_text("utf-8"), result["layouts"][0]

    plain, checked = text(TINY, BASELINE)
    assert "early design" in plain and "not a quotation" in plain and "are made up" not in plain
    assert f"{checked['cost']:,.0f}" in plain
    assert f"{checked['cost']:,.0f}" not in text(TINY, BASELINE, "--no-prices")[0]

    files = StudyFiles.read(TINY)
    used = next(row for row in files.devices if row["id"] == checked["bill"][0]["device"])
    used["friction_at_design_velocity"] = 0.5
    files.settings |= {"currency": "made-up thousand yen"}
    page, checked = text(files.write(tmp_path / "study"), BASELINE)
    assert checked["provisos"] and "friction_at_design_velocity" in page and "on the conditions below" in page
    assert "The prices are made up" in page

    files = StudyFiles.read(TINY)
    files.settings["waive"] += ["uplift"]
    used = next(
        row
        for row in files.devices
        if price_list([row["id"]]).count(b"\n") > 1 and row["id"] in BASELINE.read_text()
    )
    used["price"] = float(price_list([used["id"]]).split(b",")[-2])
    page, _ = text(files.write(tmp_path / "waived"), BASELINE)
    assert "Not shown to comply" in page and "Meets the checks" not in page and "are made up" in page


def test_the_layouts_are_chosen_by_name_system_or_file(client, tiny_run):
    subjects = compared(tiny_run, [])
    assert subjects[0].entry == "recommended" and len({own.sheet.layout for own in subjects}) == 3
    assert from_run(tiny_run, "cheapest").sheet.layout in [own.sheet.layout for own in subjects[:2]]
    scheme = next(
        own for own in json.loads((tiny_run / "result.json").read_bytes())["schemes"] if own["layout"]
    )
    _, result = client(tiny_run, "--entry=cheapest", "--compare", scheme["system"], "--compare", BASELINE)
    assert [own["entry"] for own in result["layouts"]] == ["cheapest", scheme["system"], None]
    assert result["layouts"][1]["cost"] == scheme["cost"]


@pytest.mark.parametrize(
    "arguments",
    [["--compare=cheepest"], ["--compare=no.csv"], ["--compare=cheapest"] * 4, ["--excel=a.xlsx"]],
)
def test_a_bad_choice_writes_nothing(arguments, client, tmp_path):
    assert (client(STORED / "finished", *arguments)[0], list(tmp_path.iterdir())) == (2, [])


def test_the_prescriptive_route_shows_no_movement_and_names_its_checklist(client, tmp_path):
    study = explorer.load_study(EXAMPLES / "cottage")
    layout = written(study, row_layout(study, explorer.sample(study, 1).iloc[0]), tmp_path / "layout.csv")
    page = (tmp_path / client(EXAMPLES / "cottage", layout)[1]["page"]).read_text("utf-8")
    assert "checklist" in page and 'id="gap"' in page and 'id="movement"' not in page
