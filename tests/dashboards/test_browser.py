"""The page in Chromium, used as in a meeting. The `visit` fixture fails on any error or request."""

import csv
import shutil

import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect

import explorer
from dashboards.page.run import MAX_BYTES, write_page
from dashboards.page.sections import write_sections_page
from explorer.document import (
    Chart,
    Column,
    Paragraph,
    Section,
    Table,
    amount,
    angle_text,
    number,
    utilisation_text,
)
from explorer.runs import folder as files
from explorer.study.wishes import wish_label
from explorer.text import Text
from explorer.theme import plain, themed
from tests.dashboards import folders
from tests.study_files import EXAMPLES, StudyFiles

RECOMMENDED = "shortlist/recommended.csv"
X_RANGE = "document.getElementById('plan').layout.xaxis.range"
CELLS = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"


def address(folder):
    return (folder / "dashboard.html").as_uri()


def drawn(page, chart):
    page.locator(chart).evaluate("node => node.scrollIntoView({block: 'center'})")
    page.wait_for_selector(f"{chart}[data-drawn=true]")


def point_at(page, chart, trace, number=0):
    """Move the mouse to a point of the trace whose name starts so."""
    drawn(page, chart)
    x, y = page.locator(chart).evaluate(
        """(node, [name, at]) => {
            const named = trace => trace.name?.replace(/^<b>.*?: /, '').startsWith(name);
            const {x, y} = node.data.find(trace => named(trace) && trace.x.length);
            const {xaxis, yaxis} = node._fullLayout, box = node.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.d2p(x.at(at)), box.y + yaxis._offset + yaxis.d2p(y.at(at))];
        }""",
        [trace, number],
    )
    page.mouse.move(x, y)
    page.wait_for_selector(f"{chart} .hovertext", state="attached")
    return x, y


def click_point(page, chart, trace, number=0):
    page.mouse.click(*point_at(page, chart, trace, number))


def downloaded(page, selector, folder):
    with page.expect_download() as started:
        page.click(selector)
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def rows_of(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def assert_shows_what_check_gives(page, study, tmp_path):
    checked = explorer.check(study, downloaded(page, "#layout-actions .download", tmp_path))
    shown = page.locator("#checks tbody tr").evaluate_all(CELLS)
    for row, (name, own) in zip(shown, checked.criteria.items(), strict=True):
        if folders.has_ratio(name, own):
            text = angle_text if name == "drift" else number
            assert (row[1], row[2][2:], row[7]) == (
                text(own["value"]),
                text(own["limit"]),
                own["where"] or "",
            )
            assert row[4] == utilisation_text(own["utilisation"], own["passed"])
    assert page.locator("#bill tbody tr").evaluate_all(CELLS)[-1][-1] == amount(checked.cost)
    assert page.text_content("#layout-notes .note") == checked.to_dict()["verdict"]
    return checked


def test_clicking_comparing_and_switching_language(visit, tiny_run, tmp_path):
    page = visit(address(tiny_run))
    expect(page.locator("#verdict")).to_have_text("Compliant")
    assert_shows_what_check_gives(page, EXAMPLES / "tiny", tmp_path)
    page.click("#glance .pin")
    page.check("#others")
    click_point(page, "#trade-offs", "Not compliant", -1)
    expect(page.locator("#glance-head h3")).to_contain_text("Layout")
    clicked = assert_shows_what_check_gives(page, EXAMPLES / "tiny", tmp_path)
    for chart in ("#plan", "#loop", "#spectrum", "#shear", "#drift"):
        drawn(page, chart)
    assert page.evaluate("document.getElementById('shear').data[0].x") == pytest.approx(
        clicked.response[0]["qi_kn"], abs=0.5
    )
    page.click("#plan-view [value=uplift]")
    point_at(page, "#plan", page.text_content("#bill td"))
    expect(page.locator("#plan .hovertext")).to_contain_text("Uplift")

    whole = page.evaluate(X_RANGE)
    box = page.locator("#plan .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()
    expect(page.locator("#plan .unzoom")).to_be_visible()
    drawn(page, "#plan")
    assert page.evaluate(X_RANGE)[1] < whole[1] - 1
    page.click("#plan .unzoom")
    drawn(page, "#plan")
    assert page.evaluate(X_RANGE) == pytest.approx(whole)

    page.click("#layout-actions .pin")
    best, other = (
        rows_of(tiny_run / RECOMMENDED),
        rows_of(downloaded(page, "#layout-actions .download", tmp_path)),
    )
    changed = {row["position"] for row in best + other if (row in best) != (row in other)}
    expect(page.locator("#comparison .difference").last).to_contain_text(f"Positions changed: {len(changed)}")
    drawn(page, "#comparison figure:last-of-type .chart")
    rings = "node => node.data.find(trace => trace.name === 'Differs').x.length"
    assert page.locator("#comparison figure:last-of-type .chart").evaluate(rings) == len(changed)
    assert downloaded(page, "[data-picture=answer-plan] button", tmp_path).read_bytes().startswith(b"\x89PNG")

    page.click("#language [value=ja]")
    expect(page.locator("#verdict")).to_have_text("適合")
    expect(page.locator("#checks td").first).to_have_text("地震応答変位")
    expect(page.locator("#comparison .difference").last).to_contain_text(f"相違 {len(changed)} 箇所")
    assert "undefined" not in page.inner_text("main")
    assert page.locator(".modebar-btn, a[href^=http]").count() == 0
    page.click("#comparison .unpin")
    expect(page.locator("#comparison .difference")).to_have_count(1)


def test_the_recommended_layout_and_moving_a_limit(visit, tiny_run, tmp_path):
    page = visit(address(tiny_run))
    result = files.read_json(tiny_run / files.RESULT)
    recommended = explorer.check(EXAMPLES / "tiny", tiny_run / "shortlist" / "recommended.csv")
    premium = f"+{100 * (recommended.cost / result['cost'] - 1):.1f}%"
    expect(page.locator("#tiles .figure").first).to_contain_text(amount(recommended.cost))
    expect(page.locator("#verdict-more")).to_contain_text(premium)
    expect(page.locator("#cheapest .pick-cost")).to_have_text(amount(result["cost"]))
    dropped = [
        wish_label(own["name"], own["value"]).en for own in result["wishes"] if own["state"] == "dropped"
    ]
    assert all(label in page.text_content("#wishes") for label in dropped)
    system = next(own for own in result["schemes"] if own["layout"])
    page.click("#compared button")
    assert assert_shows_what_check_gives(page, EXAMPLES / "tiny", tmp_path).cost == system["cost"]
    page.click("#answer-open")
    assert assert_shows_what_check_gives(page, EXAMPLES / "tiny", tmp_path).criteria == recommended.criteria

    expect(page.locator("#against .small")).to_have_count(4)
    expect(page.locator("#no-curves")).to_be_hidden()
    page.click("#against [value=base_shear_coefficient]")
    expect(page.locator("#price")).to_have_text(page.text_content("#against [aria-pressed=true] .small"))
    points = result["price_curves"]["base_shear_coefficient"]
    assert points[-1]["cost"] > points[0]["cost"]
    for key in ("End", "Home", "ArrowRight"):
        page.press("#limit", key)
        limit = float(page.text_content("#limit-text").split()[-1])
        cost = min(point["cost"] for point in points if point["value"] <= limit)
        expect(page.locator("#glance-facts dd").first).to_contain_text(amount(cost))
    checked = assert_shows_what_check_gives(page, EXAMPLES / "tiny", tmp_path)
    assert checked.compliant and checked.cost == cost and points[-1]["limit"] < limit
    expect(page.locator("#price")).to_contain_text(f"costs {100 * (cost / result['cost'] - 1):.1f} %")
    drawn(page, "#trade-offs")
    assert page.evaluate("document.getElementById('trade-offs').layout.shapes[0].x0") == limit


def test_filtering(visit, tiny_run, tmp_path):
    page = visit(address(tiny_run), filters=True)
    summaries = folders.page_data((tiny_run / "dashboard.html").read_bytes())["summaries"]
    passing = [own["values"] for own in summaries if own["compliant"]]
    points = {(cost, loading) for cost, *_, loading in passing}
    front = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
    page.click("#against [value=loading]")
    for switch, kept in (("#front-only", front), ("#compliant-only", passing)):
        page.click("#clear-filters")
        page.check(switch)
        expect(page.locator("#count")).to_have_text(f"{len(kept):,} of {len(summaries):,} match")
    page.select_option("#add-axis", "uplift")
    drawn(page, "#filters")
    expect(page.locator("#filters .y-axis")).to_have_count(8)

    before = page.text_content("#count")
    axis = page.locator("#filters .axis-brush .background").first.bounding_box()
    middle = axis["x"] + axis["width"] / 2
    page.mouse.move(middle, axis["y"] + axis["height"] * 0.1)
    page.mouse.down()
    page.mouse.move(middle, axis["y"] + axis["height"] * 0.55, steps=3)
    page.mouse.up()
    expect(page.locator("#count")).not_to_have_text(before)
    low, high = page.evaluate("document.getElementById('filters').data[0].dimensions[0].constraintrange")
    costs = sorted(
        own["values"][0] for own in summaries if own["compliant"] and low <= own["values"][0] <= high
    )
    expect(page.locator("#count")).to_contain_text(f"{len(costs):,} of")
    rows = rows_of(downloaded(page, "#download-table", tmp_path))
    assert [float(row["cost"]) for row in rows] == costs
    page.click("#cheapest-match")
    expect(page.locator("#glance-facts dd").first).to_contain_text(amount(costs[0]))
    drawn(page, "#trade-offs")
    plotted = (
        "document.getElementById('trade-offs').data.filter(t => ['Compliant', 'Front'].includes(t.name))"
    )
    assert sorted(page.evaluate(f"{plotted}.flatMap(trace => trace.y)")) == costs


def test_names_stay_text(visit, awkward_sweep, tmp_path):
    page = visit(address(awkward_sweep))
    assert page.text_content("#study-name") == folders.AWKWARD_STUDY
    assert page.title().startswith(folders.AWKWARD_STUDY)
    expect(page.locator("#no-curves")).to_contain_text("A sweep has no price curves")
    expect(page.locator("#limit")).to_be_hidden()
    page.select_option("#plan-filter", label=folders.AWKWARD_PLAN)
    page.click("#cheapest-match")
    expect(page.locator("#layout-head")).to_contain_text(folders.AWKWARD_PLAN)
    assert (
        assert_shows_what_check_gives(page, awkward_sweep / "inputs", tmp_path).to_dict()["plan"]
        == folders.AWKWARD_PLAN
    )
    page.click("#layout-actions .pin")

    hovers = []
    for line in page.locator("#bill tbody tr").evaluate_all(CELLS)[:-2]:
        for at in range(int(line[2])):
            page.mouse.move(0, 0)
            page.wait_for_selector("#plan .hovertext", state="detached")
            point_at(page, "#plan", plain(line[0]), at)
            hovers.append(page.text_content("#plan .hovertext"))
    assert all(any(hover.startswith(name) for hover in hovers) for name in folders.AWKWARD_SUPPORTS)
    expect(page.locator("#plan .legend")).to_contain_text(folders.AWKWARD_DEVICE)
    drawn(page, "#shear")
    expect(page.locator("#shear")).to_contain_text("<a href='x'>1階</a>")
    drawn(page, "#trade-offs")
    expect(page.locator("#trade-offs")).to_contain_text("<s>円</s>")
    assert page.locator("main :is(img, s, u, a, script)").count() == 0

    rows = rows_of(downloaded(page, "#download-table", tmp_path))
    assert {"'=1+1", 'a,"b"', "position:cost"} <= set(rows[0])
    cells = {cell for row in rows for cell in row.values()}
    assert f"'{folders.AWKWARD_DEVICE}" in cells
    assert not any(cell.startswith("=") for cell in cells)


def test_an_infinite_value_keeps_its_axis(visit, tmp_path):
    # With one slot, many layouts have sliders alone, whose tangent period is infinite.
    study = StudyFiles.read(EXAMPLES / "house")
    del study.slots[1:]
    folder = folders.sweep_folder(study.write(tmp_path / "study"), tmp_path / "out", 100)
    data = folders.page_data(write_page(folder).read_bytes())
    assert any(own["values"][data["columns"].index("tt_s")] is None for own in data["summaries"])
    page = visit(address(folder), filters=True)
    drawn(page, "#filters")
    expect(page.locator("#filters .y-axis")).to_have_count(7)
    expect(page.locator("#filters .y-axis").nth(4)).to_contain_text("≥")
    expect(page.locator("#count")).to_have_text(f"{len(data['summaries'])} of {len(data['summaries'])} match")


def test_a_large_study_with_nothing_compliant(visit, tmp_path):
    folder = folders.sweep_folder(EXAMPLES / "hospital", tmp_path / "out", 400, failing_share={"uplift": 0.5})
    assert write_page(folder).stat().st_size <= MAX_BYTES
    page = visit(address(folder))
    expect(page.locator("#headline")).to_have_text("No compliant layout was found")
    expect(page.locator("#reasons")).to_contain_text("What blocks")
    expect(page.locator("#picks .badge.fail")).to_have_count(5)
    expect(page.locator("#showing")).to_contain_text("of 400 layouts")
    expect(page.locator("#cheapest-match")).to_be_disabled()
    click_point(page, "#trade-offs", "Not compliant", -1)
    expect(page.locator("#glance-head h3")).to_contain_text("Layout")
    assert_shows_what_check_gives(page, EXAMPLES / "hospital", tmp_path)


def test_an_impossible_run_with_no_layouts(visit, tiny_run, tmp_path):
    folder = shutil.copytree(tiny_run, tmp_path / "run")
    (folder / files.EXPLORED).unlink()
    nothing = dict.fromkeys(("cost", "plan", "layout", "lower_bound", "gap", "baseline"))
    result = {"status": "impossible", "blocking": ["scope"], "shortlist": [], "progress": [], **nothing}
    result |= {"schemes": [], "wishes": []}
    files.write_json(folder / files.RESULT, files.read_json(folder / files.RESULT) | result)
    page = visit(write_page(folder).as_uri())
    expect(page.locator("#verdict")).to_have_text("Not compliant")
    expect(page.locator("#reasons li")).to_have_text(["Scope"])
    expect(page.locator("#remedies")).to_contain_text("choice of devices")
    expect(page.locator("#explore")).to_be_hidden()


def test_editing(visit, served, tiny_run, tmp_path):
    page = visit(served)
    click_point(page, "#plan", page.text_content("#bill td"), -1)
    position = page.locator("#edit-position option:checked").text_content()
    page.select_option("#edit-device", index=page.locator("#edit-device option").count() - 1)
    expect(page.locator("#layout-head h2")).to_have_text("Edit 1")
    checked = assert_shows_what_check_gives(page, EXAMPLES / "tiny", tmp_path)
    page.click("#save")
    expect(page.locator("#edit-message")).to_contain_text("Saved as edits/")
    saved = tiny_run / page.text_content("#edit-message").split()[2]
    assert explorer.check(EXAMPLES / "tiny", saved).criteria == checked.criteria
    assert [row["position"] for row in rows_of(saved) if row not in rows_of(tiny_run / RECOMMENDED)] == [
        position
    ]

    page.click("#undo")
    expect(page.locator("#layout-notes .pass")).to_be_visible()
    page.fill("#edit-alpha", "1.0")
    page.keyboard.press("Tab")
    expect(page.locator("#edit-message")).to_contain_text("not applied")
    expect(page.locator("#edit-alpha")).to_have_value("1.2")
    page.fill("#edit-clearance_m", "0.3")
    page.keyboard.press("Tab")
    expect(page.locator("#layout-notes .fail")).to_have_text("Not compliant: fails clearance")
    expect(page.locator("#layout-notes")).to_contain_text("not for the study as written")
    expect(page.locator("#glance")).to_contain_text("not for the study as written")


def test_a_page_of_sections(visit, tmp_path):
    name = "<b>%{x}</b>"
    blocks = [
        Paragraph(Text(name, "段落"), "warning"),
        Table(None, [Column(Text("Value", "値"), "m", 2)], [[1234.5], [float("inf")], [name]]),
        Chart(
            "bars",
            Text("Bars", "棒"),
            lambda tongue: themed(go.Figure(go.Bar(x=[plain(name), tongue], y=[1, 2]))),
        ),
    ]
    study, sections = explorer.load_study(EXAMPLES / "tiny"), [Section("one", Text("One", "一"), blocks)]
    sections += [Section("more", Text(f"A further section {n}", "節"), []) for n in range(12)]
    page = visit(write_sections_page(tmp_path / "page.html", study, Text("Title", "題"), sections).as_uri())
    expect(page.locator("td")).to_have_text(["1,234.50", "∞", name])
    expect(page.locator(".chart .xtick")).to_have_text([name, "en"])
    page.select_option("nav select", index=page.locator("nav option").count() - 1)
    expect(page.locator("section").last).to_be_in_viewport()
    drawn(page, ".chart")
    page.click("#language [value=ja]")
    expect(page.locator(".note")).to_have_text("段落")
    expect(page.locator(".chart .xtick")).to_have_text([name, "ja"])


def test_an_unfinished_page_says_so_until_it_is_reloaded_finished(visit, tiny_run, tmp_path):
    folder = shutil.copytree(tiny_run, tmp_path / "run")
    interim = {"finished": False, "stopped": None, "pending": ["curves"], "price_curves": {}}
    files.write_json(folder / files.RESULT, files.read_json(folder / files.RESULT) | interim)
    page = visit(write_page(folder).as_uri())
    expect(page.locator("#unfinished")).to_contain_text("Still to come: the price curves.")
    expect(page.locator("#trade-offs")).to_be_hidden()
    shutil.copy(tiny_run / files.PAGE, folder)
    page.get_by_role("button", name="Reload").click()
    expect(page.locator("#unfinished")).to_be_hidden()
    page.wait_for_selector("body[data-ready]")
    page.check("#others")
    click_point(page, "#trade-offs", "Not compliant", -1)
    expect(page.locator("#glance-actions")).to_contain_text("Warnings not calculated")
    expect(page.locator("#layout-notes")).to_contain_text("menshin check")
    expect(page.locator("#limit")).to_be_visible()
