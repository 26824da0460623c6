"""What `init` writes leads to a compliant layout."""

import pytest

import explorer
from dashboards.page.run import write_page
from explorer.runs.search.job import Request, run_study
from explorer.search.request import SearchRequest, cheapest
from explorer.search.tuning import ANY_LAYOUT
from tests.starter.test_st_bridge import PUBLIC


def assert_a_layout_complies(study):
    outcome = cheapest(SearchRequest(study, ANY_LAYOUT))
    assert outcome.layout, outcome.blocking
    assert explorer.check(study, outcome.layout.rows(study)).compliant


def test_an_ordinary_grid_leads_to_a_page(drafted, tmp_path):
    study = drafted("--grid", "4@6x3@6", "--storeys", "5")
    folder, result = run_study(study, tmp_path / "run", Request(quick=True), write_page)
    assert result["status"] in ("optimal", "compliant")
    assert "made-up" in (folder / "dashboard.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "options",
    [
        "",
        *(f"--use {use}" for use in ("house", "office", "school", "shop", "hospital", "warehouse")),
        "--use house --storeys 1 --grid 6@1.82x4@1.82",
        "--use house --structure rc --grid 2@5x2@4",
        "--use school --structure timber --storeys 2 --grid 10@3.64x3@3.64",
        "--storeys 7 --grid 6@6x1@11",
    ],
)
def test_ordinary_buildings_end_compliant(drafted, options):
    assert_a_layout_complies(drafted(*options.split()))


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public models are not here")
@pytest.mark.parametrize("name", ["STBDotNet_v2_Sample1", "STBDotNet_v1_Sample4"])
def test_public_models_end_compliant(drafted, name):
    assert_a_layout_complies(drafted("--from", PUBLIC / f"{name}.stb"))
