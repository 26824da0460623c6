"""One workbook is a whole study. The expected values are those of the same study as TOML and CSV."""

import io
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

import explorer
from explorer.cli.main import main
from explorer.errors import InputError
from explorer.runs.folder import claim
from explorer.runs.stored import stored_study
from explorer.starter.draft import Draft
from explorer.starter.estimates import Estimate
from explorer.starter.folder import reading_of, write_study
from explorer.starter.spans import frame_from_spans
from explorer.starter.workbook.book import study_book
from explorer.starter.workbook.guesses import Guesses, guesses_of
from explorer.study.archive import digest, input_files
from explorer.study.wishes import WISHES
from explorer.study_reader import load_building

STUDIES = Path(__file__).parents[2] / "studies"
NO_GUESSES = Guesses({}, {})
LABEL, VALUE, UNIT, KEY = "ABCE"


def files_of(name):
    return input_files(explorer.load_study(STUDIES / name))


def load_files(files, folder):
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return explorer.load_study(folder)


@pytest.fixture(scope="module")
def tiny_book():
    return study_book(files_of("tiny"), NO_GUESSES)


class Editor:
    def __init__(self, content, path):
        self.book, self.path = load_workbook(io.BytesIO(content)), path
        self.settings = self.book["設定"]

    def row(self, heading, key):
        keys = [cell.value for cell in self.settings[KEY]]
        return keys.index(key, keys.index(heading) if heading else 0) + 1

    def set(self, heading, key, value, column=VALUE):
        cell = self.settings[f"{column}{self.row(heading, key)}"]
        cell.value = value
        return cell.coordinate

    def load(self, load=explorer.load_study):
        self.book.save(self.path)
        return load(self.path)

    def faults(self):
        with pytest.raises(InputError) as refusal:
            self.load()
        return refusal.value.faults


@pytest.fixture
def edit(tiny_book, tmp_path):
    return Editor(tiny_book, tmp_path / "検討.xlsx")


@pytest.fixture(scope="module")
def draft():
    estimate = Estimate(frame_from_spans(["2@6x2@6", "3@4x3@4"], 2, 3.0), "rc", "office")
    files = Draft("=1+2 Ａ棟（案）", estimate).files()
    return files, study_book(files, guesses_of(estimate))


def test_a_drafted_workbook_is_the_drafted_study(draft, tmp_path):
    files, book = draft
    plain, own = load_files(files, tmp_path / "a"), load_files({"study.xlsx": book}, tmp_path / "b")
    assert digest(own) == digest(plain)
    assert own.name == "=1+2 Ａ棟（案）"
    *said, spare = (text.en.replace("study.xlsx#価格", "prices.csv") for text in own.notices)
    assert [
        text.replace("study.xlsx#材料特性", "materials.csv").replace("study.xlsx#ばらつき", "variations.csv")
        for text in said
    ] == [text.en for text in plain.notices]
    assert spare.endswith("no part of the study: 全サイズ-価格.")
    assert input_files(own) == {"study.xlsx": book}


def test_a_drafted_workbook_is_japanese_with_lists_and_shading(draft, tmp_path):
    files, content = draft
    edit = Editor(content, tmp_path)
    book, settings = edit.book, edit.settings
    assert len(book.sheetnames) == len(files) + 2
    assert [cell.value for cell in book["支点"][1]][:4] == ["符号", "X座標 (m)", "Y座標 (m)", "長期軸力 (kN)"]
    assert [cell.fill.patternType for cell in book["支点"][2]][:4] == [None, None, None, "solid"]
    soil = settings[f"{VALUE}{edit.row('[site]', 'soil_class')}"]
    lists = [rule.formula1 for rule in settings.data_validations.dataValidation if soil.coordinate in rule]
    assert (soil.value, soil.fill.patternType) == ("第二種地盤", "solid")
    assert "千円（架空）" in [cell.value for cell in settings[VALUE]]
    assert lists == ['"第一種地盤,第二種地盤,第三種地盤"']
    assert [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"] == []


def test_every_key_of_every_record_has_a_row(edit):
    sections = reading_of(files_of("tiny")).sections
    written, section = set(), ""
    for cell in edit.settings[KEY]:
        if (key := cell.value or "").startswith("["):
            written.add(section := key.strip("[]"))
        else:
            written.add(f"{section}.{key}".lstrip("."))
    keys = {
        f"{name}.{key}".lstrip(".") for name, model in sections.models.items() for key in model.model_fields
    }
    assert len(keys) > 100
    assert keys - written == set()


# Between them: soil, ceilings, and the fixed base.
@pytest.mark.parametrize("name", ["terrace", "hall"])
def test_an_example_has_the_same_hash_as_a_workbook(name, tmp_path):
    book = study_book(files_of(name), NO_GUESSES)
    assert digest(load_files({"study.xlsx": book}, tmp_path / name)) == digest(
        explorer.load_study(STUDIES / name)
    )


def test_edits_read_as_the_same_keys_in_toml(edit, tmp_path):
    edit.set("[limits.margin]", "displacement", "90%")
    edit.set("[waive]", "uplift", "はい")
    edit.set("[waive]", "drift", "いいえ")
    edit.set("[limits.perimeter_kinds]", "lead_rubber", "はい")
    edit.set("[sensitivity]", "alpha", "１．２～１．４")
    edit.set("[sensitivity.kinds]", "slider.strength_factor", "[0.75, 1.3]")
    edit.set("[isolation]", "max_delta_s_m", 350)
    edit.set("[isolation]", "max_delta_s_m", "mm", UNIT)
    files = files_of("tiny")
    text = files["study.toml"].decode()
    text = text.replace("waive = [", 'waive = ["uplift", ')
    text = text.replace("[isolation]", "[isolation]\nmax_delta_s_m = 0.35")
    text = text.replace("[limits]", '[limits]\nperimeter_kinds = ["lead_rubber"]')
    text += """
        [limits.margin]
        displacement = 0.9
        [sensitivity]
        alpha = [1.2, 1.4]
        kinds.slider.strength_factor = [0.75, 1.3]
    """
    assert digest(edit.load()) == digest(load_files(files | {"study.toml": text.encode()}, tmp_path / "a"))


def test_a_copied_block_is_another_entry(edit):
    edit.set("[[plans]]", "name", "001")
    edit.set("[[plans]]", "supports", "支点")
    for value, key in ((None, "[[plans]]"), ("B", "name"), ("支点", "supports"), (40, "extra_cost")):
        edit.settings.append({VALUE: value, KEY: key})
    assert [(plan.name, plan.extra_cost) for plan in edit.load().plans[1:]] == [("001", 0), ("B", 40)]


SLIPS = [
    ("[site]", "zone_factor", 0.5, VALUE, "below 0.7"),
    ("[site]", "soil_class", "-1", VALUE, "not one of the choices"),
    ("[site]", "liquefiable", "不明", VALUE, "not one of the choices"),
    ("[site]", "gs", "=1+1", VALUE, "no saved value"),
    ("[site]", "wind_speed_m_s", "約34", VALUE, "not a number"),
    ("[site]", "wind_x_kn", 150, UNIT, "stands as a unit"),
    ("[site]", "wind_y_kn", "roughness", KEY, "repeated from row"),
    ("[site]", "[site]", 2, VALUE, "row with no key"),
    ("[building]", "base_weight_kn", None, VALUE, "No value is given"),
    ("[building]", "size_x_m", "尺", UNIT, "not a unit of this key"),
    ("[building]", "height_m", "6000 mm", VALUE, "another unit"),
    ("[building]", "supports", "支店", VALUE, "no sheet"),
    ("[building]", "slots", "../slots.csv", VALUE, "no sheet"),
    ("[limits.margin]", "uplift", 1.5, VALUE, "out of range"),
    ("[waive]", "drift", "たぶん", VALUE, "not one of the choices"),
    ("[sensitivity]", "alpha", 1.3, VALUE, "not a range"),
]


def test_each_slip_in_the_settings_is_one_fault_that_names_its_cell(edit):
    causes = {edit.set(*slip): cause for *slip, cause in SLIPS}
    faults = edit.faults()
    assert sorted(fault.cell for fault in faults) == sorted(causes)
    for fault in faults:
        assert causes[fault.cell] in fault.cause
        assert f"検討.xlsx#設定, cell {fault.cell}" in str(fault)
        assert f"セル {fault.cell}" in fault.text.ja


def test_a_hidden_row_is_read_with_a_notice(edit):
    edit.set("[waive]", "uplift", "はい")
    edit.settings.row_dimensions[row := edit.row("[waive]", "uplift")].hidden = True
    study = edit.load()
    assert "uplift" in study.waive
    assert f"設定: Hidden rows are read too: {row}." in map(str, study.notices)


def test_an_unknown_key_or_section_is_refused_at_its_cell(edit):
    edit.set("[site]", "gs", 1.5)
    edit.set("[limits.margin]", "uplift", 0.9)
    cells = {edit.set("[site]", "gs", "gss", KEY), edit.set("", "[limits.margin]", "[margins]", KEY)}
    assert {fault.cell for fault in edit.faults()} == cells


def test_a_fault_in_a_table_names_its_sheet_and_cell(edit):
    edit.book["支点"]["D3"] = "多い"
    (fault,) = edit.faults()
    assert re.search("検討.xlsx#支点, cell D3, load_kn", str(fault))


def test_a_building_alone_is_read_from_a_workbook(edit):
    edit.set("[isolation]", "catalogue", None)
    assert edit.load(load_building).storeys == explorer.load_study(STUDIES / "tiny").storeys


def test_init_writes_one_workbook_and_never_beside_a_study_file(init, tmp_path):
    code, report = init("--grid", "1@4x1@4", "--storeys", 1, "--excel")
    assert (code, report["files"]) == (0, ["study.xlsx"])
    (tmp_path / "study.toml").touch()
    with pytest.raises(InputError, match="already has"):
        write_study(tmp_path, {"study.xlsx": b""})


def test_a_run_folder_keeps_one_copy_that_stands_alone(edit, tmp_path):
    study, out = edit.load(), tmp_path / "run"
    with claim(out, study, "run", {}):
        edit.path.unlink()
    # The same study as TOML goes on in the same folder.
    with claim(out, explorer.load_study(STUDIES / "tiny"), "run", {}):
        assert [path.name for path in (out / "inputs").iterdir()] == ["study.xlsx"]
    assert digest(stored_study(out)) == digest(study)


def test_a_report_never_replaces_the_workbook(edit, tmp_path, capsys):
    edit.load()
    layout, page = STUDIES / "tiny" / "baseline.csv", tmp_path / "sheet.html"
    assert main(["report", *map(str, (edit.path, layout, "--out", page, "--excel", edit.path))]) == 2
    assert "input" in capsys.readouterr().err


def test_a_folder_with_both_forms_is_refused(tiny_book, tmp_path):
    with pytest.raises(InputError, match="two studies"):
        load_files(files_of("tiny") | {"study.xlsx": tiny_book}, tmp_path / "both")


def test_a_workbook_of_tables_is_no_study():
    with pytest.raises(InputError, match="This is a table, not a study"):
        explorer.load_study(STUDIES / "apartment-excel" / "免震検討.xlsx")


def test_one_wish_is_declined_and_the_others_stay(edit):
    edit.set("[recommend.wishes]", "symmetric", "いいえ")
    edit.set("[recommend]", "max_premium", "10%")
    own = edit.load().recommend
    assert (own.wishes, own.max_premium) == ([name for name in WISHES if name != "symmetric"], 0.1)


@pytest.mark.parametrize(
    "keys", ["wishes = []", 'wishes = ["symmetric", "weight_tolerance"]\nweight_tolerance = 0.03']
)
def test_wishes_keep_their_order_in_a_workbook(keys, tmp_path):
    files = files_of("tiny")
    files["study.toml"] += f"\n[recommend]\n{keys}\n".encode()
    own = load_files({"study.xlsx": study_book(files, NO_GUESSES)}, tmp_path / "book")
    assert own.recommend == load_files(files, tmp_path / "plain").recommend is not None


def test_a_workbook_has_a_performance_goal_only_once_it_is_filled_in(edit):
    assert edit.load().performance is None
    edit.set("[performance]", "max_acceleration_m_s2", 2.5)
    assert dict(edit.load().performance) == {"max_acceleration_m_s2": 2.5, "fitted": 6}
