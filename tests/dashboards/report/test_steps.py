"""The printed sheet is worked again from its own digits, and compared with `check`."""

import json
import math
from functools import cache
from pathlib import Path

import pytest

import explorer
from dashboards.report.contents import report_sections
from dashboards.report.printing import html_bytes
from dashboards.report.steps import given
from explorer.api.arguments import as_layout
from explorer.checking.layout import check_layout
from explorer.document import Chart, Section
from tests.dashboards.report.calculator import Printed, numeral, recompute
from tests.random_studies import random_layouts, random_study
from tests.study_files import EXAMPLES

CASES = Path(__file__).parents[2] / "cases"


def printed_sheet(study, layout, language="en"):
    sheet = check_layout(study, as_layout(study, layout))
    sections = [
        Section(own.key, own.title, [block for block in own.blocks if not isinstance(block, Chart)])
        for own in report_sections(sheet)
    ]
    return sheet, Printed(html_bytes(study.name, sections, language).decode())


@cache
def example(name):
    study = explorer.load_study(EXAMPLES / name)
    if (path := CASES / f"{name}.json").exists():
        return printed_sheet(study, json.loads(path.read_text(encoding="utf-8"))[0]["layout"])
    return printed_sheet(study, explorer.sample(study, 1))


def close(text, value, scale=0.0):
    return numeral(text) == pytest.approx(value, rel=3e-4, abs=1e-4 * scale + 1e-9)


def assert_tables_add_up(printed):
    for *rows, total in printed.having("n", "F(δs) (kN)"):
        for head in list(total)[2:]:
            if total[head]:
                assert close(total[head], sum(numeral(row["n"]) * numeral(row[head]) for row in rows)), head
    for *rows, total in printed.having("Qi·hi (kN·m)"):
        assert close(total["Qi·hi (kN·m)"], sum(numeral(r["Qi (kN)"]) * numeral(r["hi (m)"]) for r in rows))
    for static, factor, head in (("NL (kN)", 1, "σS (MPa)"), ("N (kN)", 1.3, "σU (MPa)")):
        for row in printed.having(head)[0]:
            load = factor * numeral(row[static]) + numeral(row["E (kN)"])
            assert close(row[head], load / numeral(row["A (m²)"]) / 1000)
    arms = printed.having("Σr² (m²)")[0]
    moments = [table[1:4] for table in printed.steps if table[1][1] == "Σ(k·Σx)"]
    for units, steps in zip(printed.having("k = F/δs (kN/m)"), moments, strict=True):
        for step, arm in zip(steps, ("Σx (m)", "Σy (m)", "Σr² (m²)"), strict=True):
            terms = [
                numeral(k["k = F/δs (kN/m)"]) * numeral(a[arm]) for k, a in zip(units, arms, strict=False)
            ]
            assert close(step[3], sum(terms), sum(map(abs, terms)))


@pytest.mark.parametrize("name", ["house", "hospital", "annex", "tower", "terrace"])
def test_every_step_of_an_example_recomputes(name):
    _, printed = example(name)
    symbols = {formula.partition(" = ")[0] for formula in recompute(printed)}
    assert symbols >= {"M", "Ai", "K", "Ts", "hd", "Fh", "Q", "δr", "μ", "Tt", "Cri", "KR", "σU", "θ", "Pw"}
    assert_tables_add_up(printed)


@pytest.mark.parametrize("seed", range(8))
def test_every_step_of_a_random_study_recomputes(seed, load_files):
    files = random_study(seed)
    _, printed = printed_sheet(load_files(files), random_layouts(files, 1, seed)[0])
    assert len(recompute(printed)) > 40
    assert_tables_add_up(printed)


def test_an_input_keeps_its_digits_unless_it_was_worked_out():
    assert [given(value).text for value in (-35123.456, 9.80665, math.pi * 0.3**2)] == [
        "-35123.456",
        "9.80665",
        "0.282743",
    ]


def test_the_results_are_those_of_check():
    sheet, printed = example("house")
    steps = [row for table in printed.steps for row in table[1:]]
    for symbol, key in (("Ts", "ts_s"), ("δr", "delta_r_m"), ("μ", "mu"), ("Qiso", "qiso_kn"), ("hv", "hv")):
        shown = [numeral(row[3]) for row in steps if row[1].startswith(f"{symbol} = ")]
        assert shown == pytest.approx([case[key] for case in sheet.cases], rel=5e-5)
    shown = [numeral(row[3]) for row in steps if row[1] in ("value / limit", "limit / value")]
    ratios = [own["utilisation"] for name, own in sheet.criteria().items() if name != "scope"]
    assert shown == pytest.approx(ratios, abs=5e-4)


def test_every_support_and_storey_is_listed():
    sheet, printed = example("hospital")
    for head in ("σL (MPa)", "σS (MPa)", "σU (MPa)", "NR (kN)"):
        assert tuple(row["Support"] for row in printed.having(head)[0]) == sheet.batch.structure.support_names
    assert len(printed.having("θ (rad)")[0]) == len(sheet.study.storeys)


def test_a_topic_joins_the_sheet():
    assert "Gs from soil layers" in example("terrace")[1].text
