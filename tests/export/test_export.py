"""`menshin export`: which layout, the spring table and the drawing."""

import csv
import json
import math
import shutil
import unicodedata
from pathlib import Path

import ezdxf
import openpyxl
import pytest

import explorer
from explorer.cli.main import main
from explorer.export.canvas import wrapped
from explorer.sheets.formats.writing import unguarded
from tests.study_files import EXAMPLES, StudyFiles, write_table

STORED = Path(__file__).parents[1] / "runs" / "format-1"
TINY = EXAMPLES / "tiny", EXAMPLES / "tiny" / "baseline.csv"
AWKWARD = ["%%c800", r"a\Pb", r"\U+0041^J", "=1+1", r"%<\AcVar Date>%", "𠮷田{柱}"]


@pytest.fixture
def export(tmp_path, capsys, monkeypatch):
    """Runs the command with --json in an empty folder, and gives its exit code and its object."""
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path / "out")

    def run(*arguments):
        capsys.readouterr()
        code = main(["export", *map(str, arguments), "--json"])
        return code, json.loads(capsys.readouterr().out)

    return run


def table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def texts(path, layer):
    return [own.plain_text() for own in ezdxf.readfile(path).modelspace().query(f'TEXT[layer=="{layer}"]')]


def stored(tmp_path, name="finished", edit=lambda result: None):
    folder = shutil.copytree(STORED / name, tmp_path / "run")
    result = json.loads((folder / "result.json").read_text("utf-8"))
    edit(result)
    (folder / "result.json").write_text(json.dumps(result))
    return folder


def written(tmp_path, files, rows):
    write_table(
        tmp_path / "layout.csv", [dict(zip(("position", "device", "count"), r, strict=True)) for r in rows]
    )
    files.write(tmp_path / "study")
    return tmp_path / "study", tmp_path / "layout.csv"


def test_a_run_gives_its_cheapest_and_both_files(export, tmp_path):
    code, report = export(stored(tmp_path))
    assert (code, report["entry"], report["cost"]) == (0, "cheapest", 15346)
    assert sorted(path.name for path in Path().iterdir()) == [report["dxf"], report["springs"]]
    assert "The run's cheapest layout." in texts(report["dxf"], "NOTE")


def test_the_recommended_entry_comes_first_and_another_can_be_chosen(export, tmp_path):
    run = stored(tmp_path, edit=lambda result: result["shortlist"][1]["names"].append("recommended"))
    for options, entry, cost in (
        ((), "recommended", 16720),
        (("--entry", "most_margin"), "most_margin", 17856),
    ):
        code, report = export(run, "--springs", "s.csv", *options)
        assert (code, report["entry"], report["cost"], report["dxf"]) == (0, entry, cost, None)
    assert "most_margin" in export(run, "--entry", "most-margn")[1]["errors"][0]["remedy"]


@pytest.mark.parametrize("name", ["false-pass", "false-pass-sweep"])
def test_a_withdrawn_run_is_refused(export, tmp_path, name):
    code, report = export(stored(tmp_path, name))
    assert (code, list(Path().iterdir())) == (2, [])
    assert "withdrawn" in report["errors"][0]["cause"]


def test_a_withdrawn_runs_own_file_is_checked_again(export, tmp_path):
    run = stored(tmp_path, "false-pass")
    code, report = export(run, run / "best.csv")
    assert (code, report["compliant"]) == (1, False)
    assert all(row["verdict"].startswith("Not compliant") for row in table(report["springs"]))
    assert "NOT COMPLIANT" in texts(report["dxf"], "NOT_COMPLIANT")
    assert not any("Compliant" in text for text in texts(report["dxf"], "NOTE"))


def test_a_run_that_found_nothing_writes_nothing(export, tmp_path):
    code, report = export(stored(tmp_path, edit=lambda result: result.update(layout=None, shortlist=[])))
    assert (code, report["compliant"], list(Path().iterdir())) == (1, False, [])


def test_bad_arguments_write_nothing(export, tmp_path):
    study = shutil.copytree(TINY[0], tmp_path / "tiny")
    layout = study / "baseline.csv"
    for arguments, cause in (
        ((study,), "not a run folder"),
        ((study, layout, "--entry", "cheapest"), "as well"),
        ((study, layout, "--dxf", "plan.dwg"), ".dxf"),
        ((study, layout, "--dxf", "plan.dxf", "--springs", study / "supports.csv"), "one of the inputs"),
        ((study, layout, "--springs", layout), "one of the inputs"),
    ):
        code, report = export(*arguments)
        assert (code, list(Path().iterdir())) == (2, [])
        assert cause in report["errors"][0]["cause"]


@pytest.mark.parametrize("seed", range(8))
def test_the_springs_sum_to_the_checks_layer(export, tmp_path, seed):
    files = StudyFiles.read(EXAMPLES / "annex")
    isolation = files.settings["isolation"]
    isolation |= {"variation": "bounds", "converge": bool(seed % 2)}
    for key in ("alpha", "gamma"):
        isolation.pop(key, None)
    files.write(tmp_path / "study")
    (cells,) = explorer.sample(explorer.load_study(tmp_path / "study"), 1, seed=seed).to_dict("records")
    held = [(name, *f"{cell}*1".split("*")[:2]) for name, cell in cells.items() if isinstance(cell, str)]
    _, report = export(*written(tmp_path, files, held), "--springs", "s.csv")
    rows = table("s.csv")
    assert len(report["response"]) == 6
    for case in report["response"]:
        own = [row for row in rows if row["state"] == case["state"] and case["direction"] in row["direction"]]
        assert [row["position"] for row in own] == [name for name, *_ in held]
        keq, force, heq, k1, k2, qd = (
            [float(row[name] or "nan") for row in own]
            for name in ("keq_kn_m", "force_kn", "heq", "k1_kn_m", "k2_kn_m", "qd_kn")
        )
        delta = case["delta_s_m"]
        assert sum(keq) == pytest.approx(case["k_kn_m"], rel=1e-9)
        assert sum(force) == pytest.approx(case["k_kn_m"] * delta, rel=1e-9)
        # hd = 0.8·ΣΔW/(4π·ΣW), No. 2009 第6第2項第5号.
        damped = sum(h * f for h, f in zip(heq, force, strict=True) if f)
        assert 0.8 * damped / sum(force) == pytest.approx(case["hd"], rel=1e-9)
        # The bilinear that an analysis program builds from a row has that row's force.
        built = [
            min(b + c * delta, math.inf if math.isnan(a) else a * delta)
            for a, b, c in zip(k1, qd, k2, strict=True)
        ]
        assert built == pytest.approx(force, rel=1e-9)


def test_a_row_has_the_catalogues_values_times_its_count(export, tmp_path):
    files = StudyFiles.read(EXAMPLES / "annex")
    files.settings["isolation"] = {
        k: v for k, v in files.settings["isolation"].items() if k not in ("alpha", "gamma")
    }
    files.settings["isolation"]["variation"] = "bounds"
    lead, oil = (
        next(d for d in files.devices if d["kind"] == kind) for kind in ("lead_rubber", "oil_damper")
    )
    held = [*((own["name"], lead["id"], 2) for own in files.supports), (files.slots[1]["name"], oil["id"], 2)]
    export(*written(tmp_path, files, held), "--springs", "s.csv")
    *_, bearing, damper = (row for row in table("s.csv") if row["state"] == "stiff")
    factors = {"k1_kn_m": "stiffness_high", "k2_kn_m": "stiffness_high", "qd_kn": "strength_high"}
    for name, factor in factors.items():
        assert float(bearing[name]) == pytest.approx(2 * lead[name] * lead[factor])
    assert [float(bearing[name]) for name in ("x_m", "y_m", "load_kn")] == [
        files.supports[-1][name] for name in ("x_m", "y_m", "load_kn")
    ]
    assert float(damper["c1_kns_m"]) == pytest.approx(2 * oil["c1_kns_m"] * oil["strength_high"])
    assert (damper["axis"], float(damper["keq_kn_m"])) == (files.slots[1]["axis"], 0)


def test_the_drawing_is_sound_and_to_size(export, tmp_path):
    files = StudyFiles.read(TINY[0])
    first, second, *_ = (device for device in files.devices if device["kind"] == "lead_rubber")
    for device in files.devices:
        device["diameter_m"] = 1.25 if device is first else None
    held = [
        (own["name"], (second if at else first)["id"], 1 + (at == 1)) for at, own in enumerate(files.supports)
    ]
    export(*written(tmp_path, files, held), "--dxf", "p.dxf", "--language", "ja")
    document = ezdxf.readfile("p.dxf")
    audit, space = document.audit(), document.modelspace()
    assert (audit.errors, audit.fixes, document.units) == ([], [], ezdxf.units.MM)
    (circle,) = space.query('CIRCLE[layer=="BEARING"]')
    assert (circle.dxf.center, circle.dxf.radius) == ((0, 0, 0), 625)
    assert len(space.query('CIRCLE[layer=="BEARING_SYMBOL"]')) == 5
    assert texts("p.dxf", "GRID_NAME") == ["X1", "X2", "X3", "Y1", "Y2"]
    assert [own.get_measurement() for own in space.query("DIMENSION")] == pytest.approx(
        [8000, 7000, 15000, 12000]
    )
    assert f"{second['id']} ×2" in texts("p.dxf", "TAG")
    assert {"鉛プラグ入り積層ゴム", "1,250", "7"} <= set(texts("p.dxf", "SCHEDULE"))


def test_names_stay_text(export, tmp_path):
    files = StudyFiles.read(TINY[0])
    files.settings["name"] = r"%%u棟\P"
    device = next(device for device in files.devices if device["kind"] == "lead_rubber")
    device["id"] = "=%%d"
    for support, name in zip(files.supports, AWKWARD, strict=True):
        support["name"] = name
    paths = written(tmp_path, files, [(name, device["id"], 1) for name in AWKWARD])
    export(*paths, "--dxf", "p.dxf", "--springs", "s.xlsx")
    export(*paths, "--springs", "s.csv")

    space = ezdxf.readfile("p.dxf").modelspace()
    assert not any(code in own.dxf.text for own in space.query("TEXT") for code in ("%%", "%<", "\\", "^"))
    for layer, names in (("POSITION", AWKWARD), ("TAG", ["=%%d"]), ("NOTE", [files.settings["name"]])):
        assert set(names) <= {unicodedata.normalize("NFKC", text) for text in texts("p.dxf", layer)}
    book = openpyxl.load_workbook("s.xlsx")
    assert [cell.value for cell in book["springs"]["C"][1:7]] == AWKWARD
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    rows = table("s.csv")[:6]
    assert ([unguarded(row["position"]) for row in rows], rows[0]["device"]) == (AWKWARD, "'=%%d")


def test_a_waiver_of_the_law_goes_with_the_verdict(export, tiny):
    tiny.edit("study.toml", '"area_per_bearing"', '"area_per_bearing", "uplift"')
    assert export(tiny.folder, TINY[1], "--dxf", "p.dxf", "--springs", "s.csv")[0] == 0
    for said in (" ".join(texts("p.dxf", "NOTE")), table("s.csv")[0]["verdict"]):
        assert "does not show compliance" in said


def test_notes_wrap_at_spaces_and_never_before_a_full_stop():
    assert wrapped("one two three", 8) == ["one two", "three"]
    assert wrapped("免震層です。", 10) == ["免震層で", "す。"]
