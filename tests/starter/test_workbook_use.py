"""A workbook's folds, its two empty sheets, and messages in its labels."""

import csv
import re

import pytest

import explorer
from explorer.checking.layout import check_layout
from explorer.cli.main import main
from explorer.errors import InputError
from explorer.layouts.files import own_layout, read_layout
from explorer.starter.workbook.book import study_book
from explorer.starter.workbook.labels import FIRST_JOB
from explorer.starter.workbook.settings import Block, Setting, write_settings
from explorer.study.archive import digest
from explorer.text import Notice, Text, Weight, relabelled
from explorer.topics.diagnosis.verdict import diagnose
from tests.starter.test_workbook import NO_GUESSES, STUDIES, Editor, files_of, load_files

BASELINE = STUDIES / "tiny" / "baseline.csv"
LAYERS = [["埋土", 12, 180, 1.7, "clay"], ["基盤", None, 450, 2.0, None]]


@pytest.fixture(scope="module")
def book():
    return study_book(files_of("tiny"), NO_GUESSES)


@pytest.fixture
def edit(book, tmp_path):
    return Editor(book, tmp_path / "study.xlsx")


def test_a_new_workbook_is_short_and_says_nothing_of_its_folds_or_empty_sheets(edit):
    rows, tiny = edit.settings.row_dimensions, explorer.load_study(STUDIES / "tiny")
    assert sum(not rows[row].hidden for row in range(1, edit.settings.max_row + 1)) < 55
    for section, keys in FIRST_JOB.items():
        assert not any(rows[edit.row(section and f"[{section}]", key)].hidden for key in keys)
    assert not rows[edit.row("[building]", "size_x_m")].hidden
    assert rows[edit.row("[site]", "gs")].hidden
    study = edit.load()
    assert (digest(study), study.notices, own_layout(study)) == (digest(tiny), tiny.notices, None)


def test_a_key_and_a_section_with_no_label_are_folded(edit):
    sheet = edit.book.create_sheet("new")
    write_settings(sheet, [Block("performance", [Setting("grade", "grade")])], {})
    assert (sheet["E7"].value, sheet.row_dimensions[7].hidden) == ("grade", True)


def test_a_value_in_a_fold_is_read_and_named(edit):
    edit.set("[site]", "gs", 1.9)
    devices = edit.book["免震材料"]
    maker = next(cell for cell in devices[1] if cell.value == "メーカー")
    assert devices.column_dimensions[maker.column_letter].hidden
    devices.cell(2, maker.column, "A社")
    study = edit.load()
    said = "".join(notice.ja for notice in study.notices)
    assert study.site.gs == 1.9
    assert "「表層地盤による増幅率 Gs」" in said
    assert "非表示の列も読み込みました:「メーカー」" in said


def test_layers_count_once_they_are_filled_in(edit, tmp_path):
    for row in LAYERS:
        edit.book["地層"].append(row)
    files = files_of("tiny")
    files["study.toml"] += b'\n[soil]\nlayers = "soil.csv"\n'
    files["soil.csv"] = (
        "name,thickness_m,vs_m_s,density_t_m3,soil\n埋土,12,180,1.7,clay\n基盤,,450,2,".encode()
    )
    assert digest(edit.load()) == digest(load_files(files, tmp_path / "plain"))


def test_a_soil_setting_without_layers_is_refused(edit):
    edit.set("[soil]", "damping_factor", 0.7)
    assert [fault.cause for fault in edit.faults()] == ["The table has no rows"]


def test_the_layout_sheet_is_checked_and_is_the_baseline(edit, capsys, monkeypatch):
    before = digest(edit.load())
    assert main(["check", str(edit.path)]) == 2
    assert "現案の配置" in capsys.readouterr().err
    for row in list(csv.reader(BASELINE.read_text("utf-8").splitlines()))[1:]:
        edit.book["現案の配置"].append(row)
    study = edit.load()
    assert (digest(study), study.notices) == (before, ())
    assert main(["check", str(edit.path)]) == 0

    def stop(study, out, request, draw):
        raise LookupError(request.baseline)

    monkeypatch.setattr("explorer.api.optimising.run_study", stop)
    with pytest.raises(LookupError) as asked:
        explorer.optimise(study)
    assert asked.value.args[0] == read_layout(study, BASELINE)


def test_half_a_layout_is_refused(edit):
    edit.book["現案の配置"].append(["X1Y1", "NR700", 1])
    with pytest.raises(InputError, match="現案の配置: These supports are bare"):
        own_layout(edit.load())


def test_faults_name_labels_in_japanese_and_keys_in_english(edit):
    edit.set("[isolation]", "clearance_m", 0.6)
    edit.set("[isolation]", "clearance_use", None)
    edit.set("[building]", "height_m", "高い")
    edit.book["支点"]["D1"], edit.book["支点"]["D3"] = "軸力 (kN)", "多い"
    said = {fault.column: fault.text for fault in edit.faults()}
    assert "「建物の高さ」" in said["building.height_m"].ja
    assert "「軸力」" in said["load_kn"].ja
    assert (
        "「クリアランスの利用状況」=「人の通行がない」、「人の通行がある」"
        in said["isolation.clearance_use"].ja
    )
    assert all(
        key in text.en and not re.search("[a-z]_[a-z]", text.ja.partition("#")[2])
        for key, text in said.items()
    )


def test_a_fault_found_after_the_reading_names_its_own_section(edit):
    with pytest.raises(InputError) as refusal:
        diagnose(edit.load())
    assert "「耐震診断」を、「保有水平耐力の表」" in refusal.value.faults[0].text.ja


def test_the_stricter_axial_warning_names_labels():
    folder = STUDIES.parent / "tests" / "faults" / "l-axial-estimate"
    study = explorer.load_study(folder / "study.xlsx")
    warnings = check_layout(study, read_layout(study, next(folder.glob("*.csv")))).warnings
    (said,) = (own for own in warnings if getattr(own, "code", "") == "stricter_axial_forces")
    assert "「斜め方向の入力も検定する」=「はい」" in said.ja
    assert "diagonal = true" in said.en


def test_the_users_own_words_stay():
    kept = '"width" width.csv a/width --width NR-width width2 menshin width'
    said = relabelled(Notice.of("a", Weight.GRAVE, Text("width", f"width は {kept}")), {"width": "幅"})
    assert (said, said.weight) == (("width", f"「幅」は {kept}"), Weight.GRAVE)
