"""The plan's grid names and dimensions, on the sheet and on the page."""

import re

import explorer
from dashboards.figures.grid import fitted_axis, grid_axes
from dashboards.page.run import write_page
from explorer.runs.folder import RESULT, read_json, write_json
from tests.dashboards.folders import sweep_folder
from tests.dashboards.test_browser import drawn
from tests.study_files import EXAMPLES, StudyFiles

# The text of each label in a chart, and whether the whole of it is inside the chart and under no clip.
LABELS = """(chart) => {
  const box = chart.getBoundingClientRect();
  return [...chart.querySelectorAll(".textpoint text, .xtick text, .ytick text")].map((node) => {
    const own = node.getBoundingClientRect();
    const inside = own.left >= box.left && own.right <= box.right
      && own.top >= box.top && own.bottom <= box.bottom;
    return [node.textContent.replace(/[\\s\\u200b]/g, ""), inside && !node.closest("[clip-path]")];
  });
}"""


def words(labels):
    return [re.sub("<.*?>", "", label).strip() for label in labels]


def test_the_figure_names_the_lines_and_gives_the_spans():
    # tiny's supports stand at x = 0, 8 and 15 m, and y = 0 and 12 m.
    layout = explorer.check(EXAMPLES / "tiny", EXAMPLES / "tiny" / "baseline.csv").figures()["plan"].layout
    assert words(layout.xaxis.ticktext) == ["X1", "8,000", "X2", "7,000", "X3"]
    assert (layout.xaxis.tickvals, layout.xaxis.title.text) == ((0, 4, 8, 11.5, 15), "15,000 mm")
    assert words(layout.yaxis.ticktext) == ["Y1", "12,000", "Y2"]


def test_crowded_labels_are_thinned():
    along_x, _ = grid_axes(explorer.load_study(EXAMPLES / "hospital").plan())
    assert words(fitted_axis(along_x, 0.25)["ticktext"]) == [f"X{number}" for number in range(1, 15, 2)]


def test_no_label_is_clipped_on_the_page(visit, tmp_path):
    files = StudyFiles.read(EXAMPLES / "tiny")
    for support in files.supports:
        support["max_count"] = 2
    files.write(tmp_path / "study")
    bearing = next(device["id"] for device in files.devices if device["kind"] == "lead_rubber")
    doubled = [(support["name"], bearing, 2) for support in files.supports]
    folder = sweep_folder(tmp_path / "study", tmp_path / "sweep", 4, 1)
    result = read_json(folder / RESULT)
    write_json(folder / RESULT, result | {"layout": doubled, "plan": None, "status": "compliant", "cost": 1})
    page = visit(write_page(folder).as_uri())
    grid = ["X1", "X2", "X3", "Y1", "Y2", "8,000", "7,000", "12,000"]
    for chart, more in (("#answer-plan", grid), ("#glance-plan", []), ("#plan", grid)):
        drawn(page, chart)
        labels = page.locator(chart).evaluate(LABELS)
        assert sorted(labels) == sorted([text, True] for text in ["×2"] * 6 + more)
