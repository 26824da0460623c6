"""Whatever is done to a file, reading ends in a result or a clear refusal."""

import csv
import io
import random
import zipfile
from contextlib import contextmanager

import pytest

from explorer import InputError
from explorer.layouts.files import layout_csv, layout_from_rows, read_layout
from explorer.sheets.formats.writing import csv_bytes, workbook_bytes
from tests.sheets.test_text_files import FORMS, TABLES

PIECES = [
    *(",;\t\n\r\"'=-+.%#*[]{}()\\ 0９▲〃²\0\x1b\ufeff"),
    *(
        "",
        "nan",
        "1e999",
        "1e-999",
        "9" * 400,
        "合計",
        "(mm)",
        "tf",
        "×10³",
        "#N/A",
        "none",
        "true",
        "RF",
        "十",
    ),
    *("[[plans]]", "[site]", "name", "x_m", '"""', ".xlsx#a", "1,000", "1979-05-27", "\n\n"),
]


@contextmanager
def result_or_refusal():
    try:
        yield
    except InputError as error:
        assert error.faults
        for fault in error.faults:
            assert fault.cause and fault.remedy and fault.file
            assert str(fault).replace("\u3000", " ").isprintable()


def mangled(text, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(text) + 1)
        piece = rng.choice(PIECES) if rng.random() < 0.8 else text[rng.randrange(len(text) + 1) :][:40]
        text = text[:start] + piece + text[start + rng.choice((0, 0, 1, 3, 20)) :]
    return text


@pytest.mark.parametrize("name", ["study.toml", *TABLES])
def test_mangled_text(tiny, name):
    rng, clean = random.Random(name), tiny.text(name)
    for _ in range(60):
        content = mangled(clean, rng).encode(rng.choice(("utf-8", "utf-8", "cp932", "utf-16")), "replace")
        tiny.write(name, content[: rng.randrange(len(content))] if rng.random() < 0.1 else content)
        with result_or_refusal():
            read_layout(tiny.load(), tiny.folder / "baseline.csv")


def test_mangled_workbooks(tiny):
    rng, study = random.Random(0), tiny.load()
    clean = workbook_bytes({"a": tiny.rows("baseline.csv")})
    package = zipfile.ZipFile(io.BytesIO(clean))
    for _ in range(60):
        out, target = io.BytesIO(), rng.choice([*package.namelist(), *["xl/worksheets/sheet1.xml"] * 8])
        with zipfile.ZipFile(out, "w") as new:
            for name in package.namelist():
                text = package.read(name).decode()
                new.writestr(name, mangled(text, rng) if name == target else text)
        tiny.write("a.xlsx", clean[: rng.randrange(len(clean))] if rng.random() < 0.1 else out.getvalue())
        with result_or_refusal():
            read_layout(study, tiny.folder / "a.xlsx")


def test_each_table_in_a_form_of_its_own(tiny):
    rng, clean = random.Random(0), {name: tiny.rows(name) for name in TABLES}
    for _ in range(20):
        for name, rows in clean.items():
            order = rng.sample(range(len(rows[0])), len(rows[0]))
            form = rng.choice([form for form in FORMS if form != "footnotes"])
            tiny.write(name, FORMS[form]([[row[index] for index in order] for row in rows]))
        assert tiny.is_unchanged()


@pytest.mark.parametrize(
    "name", ["=1+1", "+A", "-2", "@a", "'=b", "'c", 'a"b', "a,b", "a;b", "001", "_x0041_", "北①"]
)
def test_what_we_write_reads_back_unchanged(tiny, name):
    for file in ("supports.csv", "devices.csv"):
        header, first, *rows = tiny.rows(file)
        tiny.write(file, csv_bytes(header, [[name, *first[1:]], *rows]))
    study = tiny.load()
    layout = layout_from_rows(study, [[support.name, name] for support in study.plan().supports])
    assert layout.rows(study)[0] == (name, name, 1)
    written = layout_csv(study, layout)
    assert not any(cell[0] in "=+-@" for row in csv.reader(io.StringIO(written.decode())) for cell in row)
    for content in (
        written,
        workbook_bytes({"配置": [["position", "device", "count"], *layout.rows(study)]}),
    ):
        assert read_layout(study, tiny.write("layout", content).folder / "layout") == layout
