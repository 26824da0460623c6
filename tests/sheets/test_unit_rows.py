"""A unit or a multiplier in any row of the heading applies, or is a fault."""

import csv
import io
from decimal import Decimal
from pathlib import Path

import pytest
from openpyxl import Workbook

import explorer
from explorer.sheets.units import multiplier_in

FAULT = Path(__file__).parent.parent / "faults" / "merged-unit-cell"
BARE, STATED = "階,階高,重量,Kx,Ky", "階,階高(m),重量(kN),Kx(kN/m),Ky(kN/m)"


def test_a_unit_merged_over_three_columns():
    """right.toml is the same study with the unit in each header."""
    merged, right = (explorer.load_study(FAULT / name) for name in ("study.toml", "right.toml"))
    for one, other in zip(merged.plan().supports, right.plan().supports, strict=True):
        assert one.model_dump() == pytest.approx(other.model_dump())
    assert not explorer.check(merged, FAULT / "baseline.csv").compliant


def headed(copy, heading, workbook, factor="0.001"):
    """The storeys with their stiffness times `factor`. In a heading, < is a cell merged with its left."""
    top = [line.split(",") for line in heading.split("\n")]
    rows = [
        [*r[:3], *(str(Decimal(k) * Decimal(factor)) for k in r[3:])] for r in copy.rows("storeys.csv")[1:]
    ]
    rows = [*([cell.replace("<", "") for cell in row] for row in top), *rows]
    if not workbook:
        csv.writer(text := io.StringIO()).writerows(rows)
        return copy.write("storeys.csv", text.getvalue())
    sheet = Workbook().active
    for row in rows:
        sheet.append([cell or None for cell in row])
    for number, row in enumerate(top, 1):
        if "<" in row:
            first = row.index("<")
            sheet.merge_cells(None, number, first, number, first + row.count("<"))
    sheet.parent.save(copy.folder / "storeys.xlsx")
    return copy.edit("study.toml", "storeys.csv", "storeys.xlsx")


MERGED = [
    f"{BARE}\n,(m),(kN),(kN/mm),<",
    f"{BARE}\n,,,×10³ kN/m,<",
    f",,,水平剛性(kN/mm),<\n{BARE}",
    f",,,水平剛性 [×10^3 kN/m],<\n{BARE}",
    f",,,(単位: kN/mm),<\n,,,水平剛性,<\n{BARE}",
]


@pytest.mark.parametrize("heading", MERGED)
def test_a_merged_unit_holds_for_each_column(tiny, heading):
    assert headed(tiny, heading, workbook=True).is_unchanged()
    assert '"Ky' in tiny.notices().partition("Converted")[2]


@pytest.mark.parametrize("heading", MERGED)
def test_saved_as_csv_it_is_a_fault_in_the_column_left_blank(tiny, heading):
    assert {fault.column for fault in headed(tiny, heading, workbook=False).faults()} == {"stiffness_y_kn_m"}


@pytest.mark.parametrize("workbook", [False, True])
@pytest.mark.parametrize(
    "heading",
    [
        *(
            f",,,{cell},<\n{STATED}"
            for cell in ("×10³", "×1000", "1000", "(kN/mm)", "剛性 kN/mm", "(千kN/m)")
        ),
        *(f"{STATED}\n,,,{cell},<" for cell in ("×10³", "(x1000)", "(×103)", "E+03", "kN/mm")),
        f"{BARE}\n,,,×10³,<\n,m,kN,kN/m,kN/m",
        f",,,×10³,<\n{BARE}\n,m,kN,kN/m,kN/m",
        f",,,剛性×10³ (kN/m),<\n{BARE}",
        f",,,(kips/in),<\n{BARE}",
        f",,,剛性 kN/mm,<\n{BARE}",
        f"層剛性表 (剛性は×10³),<,<,<,<\n{STATED}",
        f"{STATED}\n※剛性は1000倍すること",
        f"{STATED},×10³",
        f"{BARE},(kN/mm)",
    ],
)
def test_what_cannot_be_applied_is_a_fault(tiny, heading, workbook):
    assert all(fault.row <= heading.count("\n") + 1 for fault in headed(tiny, heading, workbook).faults())


@pytest.mark.parametrize("workbook", [False, True])
@pytest.mark.parametrize(
    "heading",
    [
        f"A棟 X1-X10通り 10×100 m 千葉,<,<,<,<\n{STATED}",
        f",H,W,水平剛性(kN/m),<\n{BARE}",
        f"{STATED},鉛直剛性\n,m,kN,kN/m,kN/m,×10³ kN/m",
    ],
)
def test_a_heading_that_changes_nothing(tiny, heading, workbook):
    assert headed(tiny, heading, workbook, factor=1).is_unchanged()


def test_a_multiplier_does_not_hide_an_optional_column(tiny):
    faults = tiny.edit("devices.csv", "k2_kn_m", "K2×1000").faults()
    assert (faults[0].row, faults[0].column) == (1, "k2_kn_m")


@pytest.mark.parametrize(
    "text", ["価格(千円)", "(×1000円)", "×10³円", "X10", "600×1000", "S=1/100", "E1", "N ≤ 10²"]
)
def test_what_is_no_multiplier(text):
    assert not multiplier_in(text)
