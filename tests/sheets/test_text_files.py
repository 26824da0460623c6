"""Text files as they are saved. Each form gives the hash of the clean study, or a refusal with its cause."""

import codecs
import csv
import io

import pytest

from explorer.cli.main import main
from explorer.layouts.files import read_layout

TOML, STOREYS, SUPPORTS, SLOTS = "study.toml", "storeys.csv", "supports.csv", "slots.csv"
DEVICES, CURVES, LAYOUT = "devices.csv", "curves.csv", "baseline.csv"
TABLES = (STOREYS, SUPPORTS, SLOTS, DEVICES, CURVES, LAYOUT)
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


def joined(rows, separator=",", end="\n", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end, **options).writerows(rows)
    return out.getvalue()


def each_cell(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def grouped(cell):
    whole, point, decimals = cell.partition(".")
    return f"{int(whole):,}{point}{decimals}" if whole.isdigit() else cell


def titled(rows):
    return [["免震層 検討用"], [], *rows]


FORMS = {
    "bom": lambda rows: joined(titled(rows)).encode("utf-8-sig"),
    "two boms": lambda rows: codecs.BOM_UTF8 + joined(rows).encode("utf-8-sig"),
    "cp932": lambda rows: joined(titled(rows), end="\r\n").encode("cp932"),
    "unicode text": lambda rows: joined(titled(rows), "\t", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda rows: codecs.BOM_UTF16_BE + joined(rows).encode("utf-16-be"),
    "utf-16 with no mark": lambda rows: joined(titled(rows)).encode("utf-16-le"),
    "cr": lambda rows: joined(rows, end="\r"),
    "cr cr lf": lambda rows: joined(rows, end="\r\r\n"),
    "end-of-file mark": lambda rows: joined(rows) + "\x1a",
    "tabs": lambda rows: joined(rows, "\t"),
    "semicolons": lambda rows: joined(rows, ";"),
    "sep line": lambda rows: "sep=;\n" + joined(rows, ";"),
    "decimal commas": lambda rows: joined(each_cell(rows, lambda cell: cell.replace(".", ",")), ";"),
    "decimal commas, tabs": lambda rows: joined(each_cell(rows, lambda cell: cell.replace(".", ",")), "\t"),
    "all quoted": lambda rows: joined(rows, quoting=csv.QUOTE_ALL),
    "spaces round quotes": lambda rows: joined(rows, quoting=csv.QUOTE_ALL).replace(",", " , "),
    "thousands": lambda rows: joined(each_cell(rows, grouped)),
    "thousands, tabs": lambda rows: joined(each_cell(rows, grouped), "\t"),
    "stray spaces": lambda rows: joined(each_cell(rows, lambda cell: f" {cell}\u3000\u00a0")),
    "full width": lambda rows: joined(each_cell(rows, lambda cell: cell.translate(FULL_WIDTH))),
    "capital headers": lambda rows: joined([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "spaced headers": lambda rows: joined([[cell.replace("_", " ").title() for cell in rows[0]], *rows[1:]]),
    "empty rows and columns": lambda rows: joined(
        line for row in rows for line in (["", row[0], "", *row[1:], ""], [""] * 4)
    ),
    "reversed columns": lambda rows: joined(row[::-1] for row in rows),
    "index column": lambda rows: joined([index or "", *row] for index, row in enumerate(rows)),
    "extra column": lambda rows: joined([*row, "A社" if i else "メーカー"] for i, row in enumerate(rows)),
    "dashes for blanks": lambda rows: joined(each_cell(rows, lambda cell: cell or "－")),
    "repeated header": lambda rows: joined([*rows[:2], rows[0], *rows[2:]]),
    "commented header": lambda rows: "# " + joined(rows),
    "footnotes": lambda rows: joined([*rows, ["※ 暫定値"], [], ["Printed on Monday"]]),
    "bare total": lambda rows: joined([*rows, ["合　計"]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_table_in_each_form(tiny, form):
    clean = read_layout(tiny.load(), tiny.folder / LAYOUT)
    for name in TABLES:
        tiny.write(name, FORMS[form](tiny.rows(name)))
    assert tiny.is_unchanged()
    assert read_layout(tiny.load(), tiny.folder / LAYOUT) == clean


@pytest.mark.parametrize("label", ["合計", "計", "Total", "TOTAL:", "小計"])
@pytest.mark.parametrize("numbers", [",,18739", "46,36,18739"])
def test_a_total_row(tiny, label, numbers):
    assert tiny.append(SUPPORTS, f"{label},{numbers}\n").is_unchanged()
    assert tiny.notices() == "supports.csv: Skipped row 8 (total)."


def test_a_support_named_as_a_total_is_not_dropped(tiny):
    fault = tiny.edit(SUPPORTS, "X3Y2", "Total").fault()
    assert fault.row == 7 and "does not hold the sums" in fault.cause


def test_what_was_skipped_is_said(tiny):
    header, *rows = tiny.add_column(SUPPORTS, "通り", "A").add_column(SUPPORTS, "備考", "仮").rows(SUPPORTS)
    tiny.write(SUPPORTS, [["軸力表"], header, ["", "m", "m", "kN"], rows[0], [], *rows[1:], ["計"]])
    assert tiny.notices() == (
        "supports.csv: Skipped row 1 (title); row 3 (units or names); row 11 (total); "
        'row 5 (empty); column "通り".'
    )


def test_data_above_the_header_is_not_a_title(tiny):
    header, first, *rows = tiny.rows(SLOTS)
    assert tiny.write(SLOTS, [first, header, *rows]).fault().row == 1


@pytest.mark.parametrize(
    ("file", "header", "meant"),
    [
        (SUPPORTS, "gruop", "group"),
        (SUPPORTS, "alowed", "allowed"),
        (SUPPORTS, "max_cnt", "max_count"),
        (SUPPORTS, "count", "max_count"),
        (SUPPORTS, "snwo (kN)", "snow_kn"),
        (SUPPORTS, "sesmic_load_kn", "seismic_load_kn"),
        (SUPPORTS, "地震時軸力(kN)", "x地震時軸力"),
        (SUPPORTS, "グルーブ", "グループ"),
    ],
)
def test_a_misspelt_optional_column_is_refused(tiny, file, header, meant):
    fault = tiny.add_column(file, header, "1").fault()
    assert (fault.row, fault.column) == (1, header) and f'"{meant}"' in fault.remedy
    assert tiny.edit(file, header, f"#{header}").is_unchanged()


@pytest.mark.parametrize(
    "header", ["No.", "comment", "remarks", "z_m", "短期軸力(kN)", "負担面積(m2)", "節点"]
)
def test_other_columns_are_skipped_with_a_notice(tiny, header):
    assert tiny.add_column(SUPPORTS, header, "1").is_unchanged()
    assert header in tiny.notices()


def test_a_column_that_appears_twice(tiny):
    tiny.edit(SUPPORTS, "load_kn", "長期軸力(kN)").add_column(SUPPORTS, "Load (tf)", "1")
    assert "twice" in tiny.fault().cause


def test_a_misspelt_required_column_is_one_fault(tiny):
    assert 'Did you mean "load_kn"' in tiny.edit(SUPPORTS, "load_kn", "laod_kn").fault().remedy


@pytest.mark.parametrize("minus", ["-", "−", "－", "▲", "△", "▲ "])
def test_a_minus(tiny, minus):
    assert tiny.edit(SLOTS, "4.0", f"{minus}１．５").load().plan().slots[0].x_m == -1.5


@pytest.mark.parametrize("cell", ["2296 kN", "2.296E+03", "+2296", "2 296", "2296000N", '"=""2296"""'])
def test_other_ways_to_write_a_number(tiny, cell):
    tiny.edit(SUPPORTS, "load_kn", "Load").edit(SUPPORTS, "2296", cell)
    assert tiny.is_unchanged()


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("#DIV/0!", "holds the error"),
        ("#####", "holds the error"),
        ("〃", "ditto"),
        ("(2296)", "brackets"),
        ("2296-", "not a number"),
        ("10²", "not a number"),
        ("①", "not a number"),
        ("2_296", "not a number"),
        ("=2000+296", "not a number"),
        ("234 tf", "another unit"),
        ("2296 m", "not in a unit"),
        ('"22,96"', "decimal mark is a point"),
        ('"2,29,6"', "not a number"),
    ],
)
def test_cells_that_are_not_numbers(tiny, cell, words):
    fault = tiny.edit(SUPPORTS, "2296", cell).fault()
    assert (fault.row, fault.column) == (2, "load_kn") and words in str(fault)


@pytest.mark.parametrize("cell", ["#REF!", "#N/A", "同上"])
def test_an_error_or_a_ditto_is_not_a_group(tiny, cell):
    assert tiny.add_column(SUPPORTS, "group", cell, "").fault().row == 2


@pytest.mark.parametrize(
    ("first", "second", "read"),
    [
        ("1,250", "2,5", 1.25),
        ("1.250", "2.5", 1.25),
        ("1,250", "2", "ambiguous"),
        ("1.250", "2", "ambiguous"),
        ("1.250", "2,5", "ambiguous"),
        ("1.5", "2,5", "decimal mark"),
    ],
)
def test_with_semicolons_the_numbers_must_show_their_decimal_mark(tiny, first, second, read):
    tiny.write(SLOTS, f"name;x_m;y_m\nD1;{first};{second}\n")
    assert read in tiny.fault().cause if isinstance(read, str) else tiny.load().plan().slots[0].x_m == read


def test_points_for_thousands(tiny):
    rows = each_cell(tiny.rows(STOREYS), lambda cell: grouped(cell).translate(str.maketrans(".,", ",.")))
    assert tiny.write(STOREYS, joined(rows, ";")).is_unchanged()


@pytest.mark.parametrize("header", ["備考", ""])
def test_an_unquoted_thousands_comma_never_shifts_a_row(tiny, header):
    tiny.add_column(SUPPORTS, header, "").edit(SUPPORTS, "2296", "2,296")
    assert tiny.fault().row == 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name,x_m,y_m\nCafés,4,6\n".encode("cp1252"), "encoding"),
        ("name,x_m,y_m\n北側,4,6\n".encode() + "南側,5,6\n".encode("cp932"), "mixes"),
        ("name,x_m,y_m\n".encode("utf-16")[:-1], "damaged"),
        (bytes(range(256)), "not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), ".xls"),
        (b"D1,4,6\n", "column names"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_cannot_be_read(tiny, content, words):
    assert words in tiny.write(SLOTS, content).fault().cause


def test_ids_stay_text(tiny):
    for old, new in (("NR700", "001"), ("SL600H", "1E3"), ("X1Y1", "NA"), ("X1Y2", "1.0"), ("X2Y1", "TRUE")):
        for name in TABLES:
            tiny.write(name, tiny.text(name).replace(old, new))
    study = tiny.load()
    rows = read_layout(study, tiny.folder / LAYOUT).rows(study)
    assert rows[:3] == [("NA", "001", 1), ("1.0", "001", 1), ("TRUE", "1E3", 1)]
    with pytest.raises(ValueError, match='Did you mean "001"\\? Excel'):
        read_layout(study, tiny.edit(LAYOUT, "001", "1").folder / LAYOUT)


def test_names_from_another_table_may_be_in_any_letter_case(tiny):
    clean = read_layout(tiny.load(), tiny.folder / LAYOUT)
    tiny.write(CURVES, tiny.text(CURVES).lower()).write(LAYOUT, tiny.text(LAYOUT).lower() + "d1,なし,\n")
    assert tiny.edit(SLOTS, ",x\n", ",X\n").edit(DEVICES, "lead_rubber", "Lead Rubber").is_unchanged()
    assert read_layout(tiny.load(), tiny.folder / LAYOUT) == clean
    tiny.add_column(SUPPORTS, "allowed", "lr*、nr700  すべり支承").add_column(SLOTS, "allowed", "NONE sd190")
    plan = tiny.load().plan()
    assert (plan.supports[0].allowed, plan.slots[0].allowed) == ("LR* NR700 slider", "none SD190")


def test_letter_case_is_never_guessed(tiny):
    study = tiny.edit(DEVICES, "NR800", "nr700").edit(LAYOUT, "NR700", "Nr700").load()
    with pytest.raises(ValueError, match="Unknown device"):
        read_layout(study, tiny.folder / LAYOUT)
    assert "letter case" in tiny.add_column(SUPPORTS, "group", "a", "A", "").fault().cause


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_the_study_file_in_each_encoding(tiny, encoding, end):
    assert tiny.write(
        TOML, ("# 免震の検討\n" + tiny.text(TOML)).replace("\n", end).encode(encoding)
    ).is_unchanged()


def test_the_study_file_from_an_input_method(tiny):
    tiny.edit(TOML, "height_m = 19.7", "height_m　＝　１９．７　＃　Tom's \"roof").edit(
        TOML, '"rc"', '"ＲＣ造"'
    )
    assert tiny.is_unchanged()
    assert tiny.edit(TOML, '"tiny"', '"Ａ棟　#１"').load().name == "Ａ棟　#１"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3276", "3,276", "thousands"),
        ("3276", "3276 kN", "number alone"),
        ("false", "False", "small letters"),
        ('"rc"', "“rc”", "plain quotes"),
        ('"slots.csv"', r'"data\slots.csv"', "/ between folders"),
        ('"slots.csv"', r'"data\tables.csv"', "/ between folders"),
    ],
)
def test_slips_in_the_study_file_have_their_own_remedy(tiny, old, new, words):
    fault = tiny.edit(TOML, old, new).fault()
    assert fault.row and words in fault.remedy


@pytest.mark.parametrize("name", ["ﾀﾞﾝﾊﾟｰ", "表", "髙橋", "①"])
def test_short_names_in_cp932(tiny, name):
    assert (
        tiny.write(SLOTS, f"name,x_m,y_m\n{name},4,6\n".encode("cp932")).load().plan().slots[0].name == name
    )


@pytest.mark.parametrize(
    ("name", "encoding"), [("北側", "euc_jp"), ("阻尼器", "gbk"), ("댐퍼 위치", "cp949")]
)
def test_other_asian_encodings_are_not_taken_for_cp932(tiny, name, encoding):
    assert "encoding" in tiny.write(SLOTS, f"name,x_m,y_m\n{name},4,6\n".encode(encoding)).fault().cause


def test_a_layout_row_above_the_header_is_not_a_title(tiny):
    with pytest.raises(ValueError, match="above the header"):
        read_layout(tiny.load(), tiny.write(LAYOUT, "D1,SD190,1\n" + tiny.text(LAYOUT)).folder / LAYOUT)


def test_what_a_layout_file_skipped_is_said(tiny, capsys):
    tiny.edit(LAYOUT, "position,device,count", "符号,型番,基数").append(LAYOUT, "合計,,6\n")
    assert main(["check", str(tiny.folder), str(tiny.folder / LAYOUT)]) == 0
    assert "baseline.csv: Skipped row 8 (total)." in capsys.readouterr().err
