"""What the next designer and the checker get: reactions, strains, marks, the outline and time histories."""

import json
import shutil
from pathlib import Path

import ezdxf.bbox
import plotly.graph_objects as go
import pytest

from dashboards.figures.layout import plan_figure
from dashboards.page.contents import contents_of
from dashboards.page.run_sections import run_sections
from dashboards.report.contents import report_sections
from explorer.api.arguments import as_layout
from explorer.checking.layout import check_layout
from explorer.cli.main import main
from explorer.export.canvas import in_shift_jis
from explorer.export.subject import from_run
from explorer.runs.stored import open_run
from explorer.study.marks import MARKS, marks_of
from explorer.study_reader import load_study
from tests.export.test_export import STORED, TINY, export, stored, table, texts, written  # noqa: F401
from tests.maker_devices import LEAD, SIZED, law, with_device
from tests.study_files import StudyFiles

# ruff: noqa: F811
DEPTHS = {"isolation_depth_m": 0.9, "foundation_depth_m": 1.2}
BASELINE = [(row["position"], row["device"], 1) for row in table(TINY[1])]


def tiny_with(tmp_path, building=DEPTHS, isolation=None, rows=BASELINE, **columns):
    """`columns` are by the device's id."""
    files = StudyFiles.read(TINY[0])
    files.settings["building"] |= building
    files.settings["isolation"] |= isolation or {}
    blank = dict.fromkeys(key for own in columns.values() for key in own)
    for device in files.devices:
        device |= blank | columns.get(device["id"], {})
    return written(tmp_path, files, rows)


def sheet_of(study, layout):
    study = load_study(study)
    return check_layout(study, as_layout(study, layout))


@pytest.mark.parametrize("side", ["below", "above"])
def test_the_reactions_equal_a_hand_calculation(export, tmp_path, side):
    """From tiny's tables, with only δr and Mot taken from the check."""
    _, report = export(*tiny_with(tmp_path, SL600H={"plate_side": side}), "--reactions", "r.csv")
    rows = {row["position"]: row for row in table("r.csv")}
    assert sum(float(row["load_kn"]) for row in rows.values()) == 2296 + 2542 + 4539 + 4131 + 2625 + 2606
    x, y = report["response"]
    delta_r, share = x["delta_r_m"], (3276 + 5 * 2520 + 2142) / 18739
    for name, load, along in (("X1Y1", 2296, 0), ("X2Y1", 4539, 8)):
        # x̄ = 23/3, and Σ(x − x̄)² = 676/3. Every support is 6 m from ȳ.
        e = max(x["overturning_knm"] * abs(along - 23 / 3) / (676 / 3), y["overturning_knm"] * 6 / 216)
        p_delta = (load + e) * delta_r
        if name == "X1Y1":
            q, above = 654.24 * delta_r, p_delta / 2
        else:
            q, above = 0.09 * load * share, p_delta if side == "above" else 0
        expected = {
            "short_term_max_kn": load + e,
            "short_term_min_kn": load - e,
            "max_axial_kn": 1.3 * load * share + e,
            "min_axial_kn": 0.7 * load * share - e,
            "shear_kn": q,
            "moment_above_knm": 0.9 * q + above,
            "moment_below_knm": 1.2 * q + p_delta - above,
        }
        assert {key: float(rows[name][key]) for key in expected} == pytest.approx(expected, rel=1e-9)
    assert (rows["X1Y1"]["plate_side"], rows["X2Y1"]["plate_side"]) == ("", side)


def test_the_reactions_follow_the_checks_worst_case(export, tmp_path):
    rows = [(name, device, 2) for name, device, _ in BASELINE]
    paths = tiny_with(tmp_path, isolation={"variation": "bounds", "diagonal": True}, rows=rows)
    export(*paths, "--reactions", "r.csv")
    sheet, found = sheet_of(*paths), table("r.csv")
    for row, uplift in zip(found, sheet.rows["uplift"].readings, strict=True):
        assert float(row["min_axial_kn"]) == pytest.approx(uplift.limit - uplift.value)
    assert "45°" in {reading.direction for reading in sheet.rows["uplift"].readings}
    # Two sliders in the stiff state, whose friction is 1.3 times 0.09.
    assert float(found[2]["shear_kn"]) == pytest.approx(1.3 * 0.09 * 4539 * 18018 / 18739)


def test_a_missing_depth_leaves_its_moment_blank_and_says_so(export, tmp_path):
    export(*tiny_with(tmp_path, {"isolation_depth_m": 0.9}), "--reactions", "r.csv")
    for row in table("r.csv"):
        assert row["moment_above_knm"] and not row["moment_below_knm"]
        assert "foundation_depth_m" in row["note"] and "isolation_depth_m" not in row["note"]


def test_two_tables_cannot_share_a_file(export):
    assert export(*TINY, "--springs", "t.csv", "--reactions", "./t.csv")[0] == 2
    assert not list(Path().iterdir())


def test_the_springs_have_the_vertical_stiffness_of_all_units(export, tmp_path):
    rows = [(name, device, 2) for name, device, _ in BASELINE]
    export(*tiny_with(tmp_path, rows=rows, NR700={"vertical_stiffness_kn_m": 2.5e6}), "--springs", "s.csv")
    assert [row["vertical_stiffness_kn_m"] for row in table("s.csv")[1:3]] == ["5000000.0", ""]


def test_the_sheet_has_strains_and_strength_diagrams(tmp_path):
    sheet = sheet_of(*tiny_with(tmp_path, NR700={"rubber_thickness_m": 0.14}))
    delta_r, sections = sheet.cases[0]["delta_r_m"], {own.key: own.blocks for own in report_sections(sheet)}
    assert [own["shear_strain_percent"] for own in sheet.device_shear] == [
        pytest.approx(100 * delta_r / 0.14),
        None,
        None,
    ]
    assert "No strain is shown for HD800" in sections["device-shear"][-2].text.en
    traces = {own["name"]: own for own in sections["supports"][-2].figure("en")["data"]}
    assert (traces["Fc"]["x"], traces["Fc"]["y"], traces["fL"]["y"][0]) == ([0, 400], [35, 17.5], 10.5)
    assert traces["σL"]["y"] == pytest.approx([2296 / 384.85, 2542 / 384.85], abs=1e-4)
    assert traces["σU"]["x"] == pytest.approx([100 * delta_r / 0.14] * 2, abs=1e-4)
    ultimate = [own.value for own in sheet.rows["ultimate_pressure"].readings[:2]]
    assert traces["σU"]["y"] == pytest.approx(ultimate, abs=1e-4)


@pytest.mark.parametrize(
    ("end", "used", "warned"), [(0.5, True, True), (3.9, True, False), (0.5, False, False)]
)
def test_only_a_layout_beyond_its_materials_data_is_warned(load_files, end, used, warned):
    device = SIZED | {"kind": "lead_rubber", "material": "LR", "plug_diameter_m": 0.16}
    study = load_files(with_device(device, materials=[*LEAD, law("LR", "k2_factor", 1, power=-0.1, end=end)]))
    chosen = study.catalogue[-1 if used else 0].id
    sheet = check_layout(study, as_layout(study, {own.name: chosen for own in study.plan().supports}))
    assert any(getattr(text, "code", "") == "beyond_material_data" for text in sheet.warnings) == warned


def test_no_two_devices_share_a_mark():
    first = load_study(TINY[0]).catalogue[0]
    marks = list(marks_of([first.model_copy(update={"id": str(n)}) for n in range(200)]).values())
    assert len({mark.symbol for mark in marks[: len(MARKS)]}) == len(MARKS)
    assert len({(mark.symbol, mark.colour) for mark in marks}) == 200
    assert len({(*mark.degrees, mark.waist, "open" in mark.symbol, mark.repeat) for mark in marks}) == 200


def test_plotly_knows_every_mark():
    """It refuses any other symbol here, and a browser would draw that as a circle."""
    symbols = tuple(mark.symbol for mark in MARKS)
    assert go.scatter.Marker(symbol=symbols).symbol == symbols


def test_a_device_keeps_its_mark_whatever_stands_beside_it():
    def symbol(other):
        layout = {name: other if at else "NR800" for at, (name, _, _) in enumerate(BASELINE)}
        traces = plan_figure(sheet_of(TINY[0], layout), "en")["data"]
        return next(own["marker"]["symbol"] for own in traces if own["name"].startswith("NR800"))

    assert symbol("NR700") == symbol("HD800")


@pytest.mark.parametrize("jw_cad", [False, True])
def test_the_drawing_has_the_outline_the_clearance_and_the_plates(export, tmp_path, jw_cad):
    paths = tiny_with(tmp_path, isolation={"clearance_m": 0.7, "clearance_use": "people"})
    _, report = export(*paths, "--dxf", "p.dxf", "--language", "ja", *(["--jw-cad"] if jw_cad else []))
    document = ezdxf.readfile("p.dxf")
    audit, space = document.audit(), document.modelspace()
    assert (audit.errors, audit.fixes) == ([], [])
    # A slider's pad of Ø600 mm moves 650 mm either way.
    for layer, box in (
        ("OUTLINE", (0, 0, 15000, 12000)),
        ("CLEARANCE", (-700, -700, 15700, 12700)),
        ("PLATE", (7050, -950, 8950, 12950)),
    ):
        found = ezdxf.bbox.extents(space.query(f'*[layer=="{layer}"]'))
        assert (*found.extmin.vec2, *found.extmax.vec2) == pytest.approx(box, abs=0.01)
    assert sum(text.startswith("注意") for text in texts("p.dxf", "NOTE")) == len(report["warnings"]) > 0
    if jw_cad:
        content = Path("p.dxf").read_bytes()
        assert (document.dxfversion, document.header["$DWGCODEPAGE"]) == ("AC1009", "ANSI_932")
        assert "免震層の配置図\r\n".encode("cp932") in content and b"\\U+" not in content
        assert {own.dxftype() for own in space} == {"LINE", "CIRCLE", "SOLID", "TEXT"}


def test_signs_that_shift_jis_lacks_keep_their_meaning():
    assert in_shift_jis("10² ≤ δr ∓5 é 髙𠮷") == "10^2 ≦ δr -/+5 e 髙〓"


def test_a_failure_in_time_history_goes_with_the_verdict(export, tmp_path):
    run = shutil.copytree(STORED / "finished", tmp_path / "run")
    assert from_run(run).history is None
    main(["verify", str(run), "--fitted", "1", "--scale", "2", "--workers", "1"])
    entry = json.loads((run / "verify" / "result.json").read_text("utf-8"))["layouts"][0]
    peak, limit = f"{entry['peaks']['displacement_m']:.3f}", f"{entry['delta_max_m']:.3f}"
    for arguments in ((run,), (run, run / "best.csv")):
        code, report = export(*arguments)
        assert code == 0 and peak in table(report["springs"])[0]["verdict"]
        assert {peak, limit, "Exceeds"} <= set(texts(report["dxf"], "SCHEDULE"))
        assert "Time history" in " ".join(texts(report["dxf"], "NOT_COMPLIANT"))
    subject = from_run(run)
    verdict, failure, *_ = report_sections(subject.sheet, history=subject.history)[0].blocks
    assert (verdict.tone, failure.tone) == ("warning", "fail") and limit in failure.text.en
    assert from_run(run, "most_margin").history.entry["names"] != entry["names"]


def test_an_earlier_run_whose_columns_were_skipped_still_stands(export, tmp_path):
    run = shutil.copytree(STORED / "finished", tmp_path / "run")
    path = run / "inputs" / "devices.csv"
    head, *rows = path.read_text("utf-8").splitlines()
    lines = [f"{head},メーカー,鉛直剛性(kN/mm)", *(f"{row},A社,3000" for row in rows)]
    path.write_text("\n".join(lines), "utf-8")
    assert export(run, "--springs", "s.csv")[0] == 0
    assert float(table("s.csv")[0]["vertical_stiffness_kn_m"]) == 3e6


@pytest.mark.parametrize("recommended", [False, True])
def test_the_page_has_the_reactions_of_the_layout_that_is_exported(export, tmp_path, recommended):
    def edit(result):
        result["wishes"] = []
        result["shortlist"][1]["names"].append("recommended")

    run = stored(tmp_path, edit=edit) if recommended else stored(tmp_path)
    (section,) = (own for own in run_sections(contents_of(open_run(run))) if own.key == "reactions")
    export(run, "--reactions", "r.csv")
    shears = [float(row["shear_kn"]) for row in table("r.csv")]
    assert [row[7] for row in section.blocks[-1].rows] == pytest.approx(shears)
