"""`[soil]`, from the files to the evaluator and the page."""

import shutil
from dataclasses import astuple, replace

import numpy as np
import pytest

import explorer
from explorer.checking.layout import check_layout
from explorer.document import Chart
from explorer.evaluation.structure import amplification
from explorer.layouts.files import read_layout
from explorer.rules import soil as rules
from explorer.search.request import SearchRequest, cheapest
from explorer.search.tuning import SHORT
from explorer.study.archive import digest
from explorer.topics.sections import topic_sections
from explorer.topics.soil.ground import ground_of
from tests.study_files import EXAMPLES

HEADER = "thickness_m,vs_m_s,density_t_m3,soil,g_ratio,damping\n"
LAYERS = HEADER + "10,150,1.6,clay,,\n15,260,1.8,sand,,\n,450,2.0,,,\n"
CURVE = "id,strain_percent,g_ratio,damping\n"
BASELINE = EXAMPLES / "tiny/baseline.csv"


@pytest.fixture
def on_soil(tmp_path):
    """The tiny study on these layers. `edit` is a replacement in its study.toml."""
    folder = shutil.copytree(EXAMPLES / "tiny", tmp_path / "study")
    settings = (folder / "study.toml").read_text(encoding="utf-8").replace("class = 1", "class = 2")

    def load(layers=LAYERS, curves=None, keys="", edit=("", "")):
        (folder / "soil.csv").write_text(layers, encoding="utf-8")
        if curves:
            (folder / "soil-curves.csv").write_text(curves, encoding="utf-8")
            keys += '\ncurves = "soil-curves.csv"'
        text = f'{settings.replace(*edit)}\n[soil]\nlayers = "soil.csv"\n{keys}\n'
        (folder / "study.toml").write_text(text, encoding="utf-8")
        return explorer.load_study(folder)

    return load


@pytest.mark.parametrize(("keys", "damping"), [("", 0.08), ("damping_factor = 1.0", 0.1)])
def test_one_uniform_layer_has_the_closed_form_period(on_soil, keys, damping):
    gs = amplification(on_soil(HEADER + "31,200,1.8,,1,0.1\n5,450,2.0,,,", keys=keys))
    assert (gs.period, gs.impedance, gs.damping) == pytest.approx((4 * 31 / 200, 0.4, damping), rel=1e-12)


def test_a_fast_layer_above_a_slow_one_is_not_the_bedrock(on_soil):
    soil = on_soil(HEADER + "4,150,1.6,clay\n6,420,2,sand\n5,399,1.9,sand\n3,400,2.1\n2,900,2.3").soil
    assert (len(soil.layers), soil.bedrock.vs_m_s) == (3, 400)


def test_a_table_of_the_default_curve_gives_the_default_result(on_soil):
    strains = np.geomspace(1e-7, 0.1, 300)
    rows = zip(100 * strains, *rules.hyperbolic(strains, 0.0018, 0.17), strict=True)
    curves = CURVE + "".join(
        f"Ac,{strain},{ratio},{damping}\n" for strain, ratio, damping in list(rows)[::-1]
    )
    default, own = (amplification(s) for s in (on_soil(), on_soil(LAYERS.replace("clay", "AC"), curves)))
    assert (own.period, own.damping) == pytest.approx((default.period, default.damping), rel=1e-3)


def test_japanese_soil_names_give_the_same_study(on_soil):
    assert digest(on_soil(LAYERS.replace("clay", "粘性土").replace("sand", "細砂"))) == digest(on_soil())
    assert digest(on_soil(LAYERS.replace("clay", "sand"))) != digest(on_soil())


def test_a_japanese_log_in_other_units_gives_the_same_study(on_soil):
    log = "柱状図\n層厚(cm),S波速度(m/s),密度(kg/m³),土質\n1000,150,1600,粘土\n1500,260,1800,砂\n,450,2000,\n"
    curves = "土質,せん断ひずみ(%),G/G0,減衰定数(%)\n粘土,0.01,0.9,2\n粘土,1,0.2,15\n"
    clean = on_soil(LAYERS, CURVE + "clay,0.01,0.9,0.02\nclay,1,0.2,0.15")
    assert astuple(amplification(on_soil(log, curves))) == pytest.approx(astuple(amplification(clean)))


def test_each_layout_takes_gs_at_its_own_period(on_soil):
    study = on_soil(HEADER + "40,200,1.8,,0.64,0.1\n,450,2.0")
    layouts, seen = explorer.sample(study, 8, seed=0), set()
    for _, layout in layouts.iterrows():
        case = explorer.check(study, layout).to_dict()["response"][0]
        # T1 = 1 s and Gs1 = 1/(1.57·0.08 + 0.32).
        first, period = 1 / 0.4456, case["ts_s"]
        gs = max(1.23, first - (first - 1) * (1 / 1.2 - 1 / period) / (1 / 1.2 - 0.1))
        assert case["gs"] == pytest.approx(gs)
        assert case["q_kn"] == pytest.approx(5.12 / period * study.weight_kn / 9.80665 * case["fh"] * gs)
        seen.add(round(gs, 3))
    assert len(seen) > 3


@pytest.mark.parametrize("depth", [12, 50, 110])
def test_the_search_and_its_bound_are_beaten_by_no_sampled_layout(on_soil, depth):
    # T1 is 0.3, 1.3 and 2.9 s, so that Ts meets the floor, the falling branch and the plateau.
    study = on_soil(HEADER + f"{depth},170,1.8,,0.8,0.2\n,450,2.0")
    results = explorer.evaluate(study, explorer.sample(study, 50_000, seed=0))
    sampled = results.query("compliant")["cost"].min()
    outcome = cheapest(SearchRequest(study, replace(SHORT, gap=0)))
    assert outcome.lower_bound <= sampled
    assert outcome.cost <= sampled


def test_the_strain_iteration_runs_once_a_study(on_soil):
    ground_of.cache_clear()
    study = on_soil()
    explorer.evaluate(study, explorer.sample(study, 10))
    topic_sections(study, check_layout(study, read_layout(study, BASELINE)))
    assert ground_of.cache_info().misses == 1


def test_results_carry_the_mark_and_the_plot(on_soil):
    study = on_soil()
    sheet = check_layout(study, read_layout(study, BASELINE))
    assert any(note.startswith("[unchecked] Gs") for note in sheet.to_dict()["notes"])
    (section,) = (section for section in topic_sections(study, sheet) if section.key == "soil")
    (chart,) = (block for block in section.blocks if isinstance(block, Chart))
    layered, simplified, own = chart.figure("ja").data
    assert max(layered.y) == pytest.approx(amplification(study).first_peak)
    assert simplified.y[-1] == 2.025
    assert own.y[-1] == pytest.approx(sheet.cases[0]["gs"])
    assert len(topic_sections(study, None)[0].blocks) == len(section.blocks) - 1


def test_a_study_without_layers_has_neither():
    study = explorer.load_study(EXAMPLES / "tiny")
    assert "soil" not in [section.key for section in topic_sections(study, None)]
    assert not any("Gs" in note for note in explorer.check(study, BASELINE).to_dict()["notes"])


def test_the_example_reads_without_remark():
    assert explorer.load_study(EXAMPLES / "terrace").notices == ()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"layers": LAYERS.replace("15,260", "40,200")}, "Class 3 is outside"),
        ({"edit": ("class = 2", "class = 1")}, "long for soil_class = 1"),
        ({"layers": HEADER + "25,200,1.8,clay\n2,80,1.5,sand\n,450,2"}, "Gs may be too low"),
        ({"layers": HEADER + "30,200,1.8,clay\n1,80,1.5,sand\n,700,2"}, "strain exceeds 1% in layer 2"),
        ({"curves": CURVE + "clay,0.001,1,0.02\nclay,0.01,0.9,0.03"}, "past the end of its curve"),
        ({"curves": CURVE + "peat,0.001,1,0.02"}, "uses the curves peat"),
    ],
)
def test_doubtful_ground_gets_a_notice(on_soil, changes, words):
    assert any(words in notice.en for notice in on_soil(**changes).notices)


@pytest.mark.parametrize(
    ("changes", "row", "column"),
    [
        ({"edit": ("liquefiable = false", "liquefiable = true")}, 31, "soil"),
        ({"edit": ("roughness = 3", "gs = 1.5")}, 22, "site.gs"),
        ({"keys": "damping_factor = 80"}, 33, "soil.damping_factor"),
        ({"layers": LAYERS.replace(",450", "9,399")}, 4, "vs_m_s"),
        ({"layers": LAYERS.replace(",450", "4.9,450")}, 4, "thickness_m"),
        ({"layers": HEADER + "10,500,2.0"}, None, "vs_m_s"),
        ({"layers": LAYERS.replace("10,150", ",150")}, 2, "thickness_m"),
        ({"layers": LAYERS.replace("10,150", "10000,150")}, 2, "thickness_m"),
        ({"layers": LAYERS.replace("10,150", "490,150")}, None, "thickness_m"),
        ({"layers": LAYERS.replace("10,150", "300,150")}, None, None),
        ({"layers": LAYERS.replace("150", "0.15")}, 2, "vs_m_s"),
        ({"layers": LAYERS.replace("1.6", "16")}, 2, "density_t_m3"),
        ({"layers": LAYERS.replace("clay", "peat")}, 2, "soil"),
        ({"layers": LAYERS.replace("clay", "")}, 2, "soil"),
        ({"layers": LAYERS.replace("clay,,", "clay,,0.02")}, 2, "g_ratio"),
        ({"layers": LAYERS.replace("clay,,", "clay,0.5,8")}, 2, "damping"),
        ({"curves": CURVE + "clay,0.1,0.5,0.1\nclay,1,0.6,0.1"}, 3, "g_ratio"),
        ({"curves": CURVE + "clay,0.1,0.5,0.1\nclay,0.1,0.4,0.1"}, 3, "strain_percent"),
        ({"curves": CURVE + "clay,0.0001,0.9,0.02\nclay,0.003,0.35,0.1"}, 3, "strain_percent"),
    ],
)
def test_bad_input_is_refused_at_its_place(on_soil, changes, row, column):
    with pytest.raises(explorer.InputError) as refusal:
        on_soil(**changes)
    assert [(fault.row, fault.column) for fault in refusal.value.faults] == [(row, column)]


def test_random_profiles_settle(on_soil):
    rng = np.random.default_rng(0)
    for _ in range(20):
        layers = rng.uniform((0.3, 70, 1.3), (12, 399, 2.1), (rng.integers(1, 8), 3))
        rows = "".join(f"{h},{vs},{density},{rng.choice(['clay', 'sand'])}\n" for h, vs, density in layers)
        study = on_soil(f"{HEADER}{rows},500,2.1")
        assert amplification(study).period > study.soil.unshaken_period
