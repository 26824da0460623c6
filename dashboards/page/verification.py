"""Time histories on the page: traces, loops, spectra and peaks up the building."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from dashboards.figures.layout import plan_figure
from dashboards.figures.response import Figure, axes
from dashboards.page.sections import table_data, write_sections_page
from explorer.checking.layout import Sheet
from explorer.document import Chart, Paragraph, Section
from explorer.dynamics.advice import where
from explorer.dynamics.comparison import Entry, worst_case
from explorer.dynamics.finding.report import Finding
from explorer.dynamics.motions.motion import motion_label
from explorer.dynamics.report import (
    COLUMNS,
    LIMITS,
    NOTIFICATION,
    TITLE,
    Shown,
    nearest_peaks,
    verification_section,
    warnings_of,
)
from explorer.errors import Fault, InputError
from explorer.layouts.files import layout_of
from explorer.runs.folder import MANIFEST, PAGE, RESULT, read_json
from explorer.runs.standing import before_drawing
from explorer.runs.stored import StoredRun, open_run, stands
from explorer.runs.time_histories import history_warnings, limits_table, stored_history
from explorer.runs.verify import KIND, PLOTS, SUBFOLDER, shortlist_of, shown_layouts
from explorer.study.model import Layout, Study
from explorer.text import Text
from explorer.theme import FAIL, INK, MUTED, SERIES, plain

Plotted = Sequence[tuple[Shown, Entry]]

PLAN_HEIGHT_PX = 560
TRACE = Text("Displacement of the layer", "免震層変位の時刻歴")
FURTHEST = Text("The case that moves the layer furthest.", "免震層の変位が最大となるケース。")
ENVELOPE = Text(
    "The largest of all cases (solid), and the notification's (dashed).",
    "全ケースの最大値（実線）と告示の値（破線）。",
)
CHOOSE = Text(" Click the legend for another layout.", "凡例をクリックすると他の配置を表示します。")
STALE = Text(
    "The shortlist has changed since it was verified: run menshin verify again.",
    "解析の後に候補が変わりました。menshin verify を再実行してください。",
)


def _title(quantity: str, language: str) -> str:
    return COLUMNS[quantity].heading(language)


def _line(at: int, name: str, **more: Any) -> dict[str, Any]:
    """A trace of one layout. All but the first wait in the legend."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": plain(name),
        "showlegend": True,
        "legendgroup": str(at),
        "visible": "legendonly" if at else True,
        "line": {"color": SERIES[at % len(SERIES)], "width": 1.5},
        "hovertemplate": "%{x:.4~r}, %{y:.4~r}<extra></extra>",
    } | more


def _case_name(layout: Shown, language: str) -> str:
    case = where(worst_case(layout.entry["cases"], "displacement_m")).in_language(language)
    return f"{layout.label.in_language(language)} ({case})" if layout.entry["names"] else case


def _trace_figure(layouts: Plotted, language: str) -> Figure:
    data = []
    for at, (layout, plots) in enumerate(layouts):
        entry, values, step = layout.entry, plots["displacement_m"], plots["step_s"]
        data.append(_line(at, _case_name(layout, language), x0=0, dx=step, y=values))
        end = len(values) * step
        for label, limit, colour, place in (
            ("δr", entry["notification"]["displacement_m"], MUTED, 0.84),
            ("δmax", entry["delta_max_m"], FAIL, 0.9),
            (Text("clearance", "クリアランス").in_language(language), entry["clearance_m"], INK, 0.96),
        ):
            if limit:
                style = {"line": {"color": colour, "dash": "dash", "width": 1}, "textfont": {"color": colour}}
                points = {"x": [0, place * end, end, None, 0, end], "y": [*[limit] * 3, None, -limit, -limit]}
                words = {
                    "text": ["", label, "", "", "", ""],
                    "textposition": "top center",
                    "cliponaxis": False,
                }
                data.append(_line(at, label, mode="lines+text", showlegend=False, **style, **points, **words))
    frame = axes(Text("Time (s)", "時間 (s)").in_language(language), _title("displacement_m", language))
    return {"data": data, "layout": frame | {"meta": {"wide": True}}}


def _loop_figure(layouts: Plotted, language: str) -> Figure:
    data = [
        _line(at, layout.label.in_language(language), x=plots["displacement_m"], y=plots["base_shear"])
        for at, (layout, plots) in enumerate(layouts)
    ]
    frame = axes(_title("displacement_m", language), _title("base_shear", language))
    return {"data": data, "layout": frame}


def _spectra_figure(result: Entry, spectra: Entry, language: str) -> Figure:
    periods = np.array(spectra["periods_s"])

    def line(at: int, name: str, accelerations: list[float], **style: Any) -> dict[str, Any]:
        velocities = (np.array(accelerations) * periods / (2 * np.pi)).round(4).tolist()
        return _line(at, name, x=periods.tolist(), y=velocities, visible=True, **style)

    pairs = list(zip(result["motions"], spectra["motions_m_s2"], strict=True))
    data = [
        line(at, motion_label(motion["name"]).in_language(language), values)
        for at, (motion, values) in enumerate(pairs)
    ]
    target = {"color": INK, "dash": "dash", "width": 2}
    data.append(line(len(pairs), NOTIFICATION.in_language(language), spectra["target_m_s2"], line=target))
    titles = Text("Period (s)", "周期 (s)"), Text("Pseudo-velocity (m/s)", "擬似速度 (m/s)")
    frame = axes(*(title.in_language(language) for title in titles))
    frame["xaxis"] |= {"type": "log", "tickvals": [0.1, 0.2, 0.5, 1, 2, 4, 8]}
    return {"data": data, "layout": frame}


def _profile_figure(study: Study, layouts: Plotted, key: str, quantity: str, language: str) -> Figure:
    """A storey's floor is the one at its top."""
    names = [plain(storey.name) for storey in study.storeys]
    if len(layouts[0][1][key]) > len(names):
        names.insert(0, Text("Base slab", "免震層直上").in_language(language))
    levels, data = list(range(len(names))), []
    for at, (layout, plots) in enumerate(layouts):
        peaks = np.max([case[key] for case in layout.entry["cases"]], axis=0).tolist()
        shared = {"y": levels, "mode": "lines+markers", "hovertemplate": "%{x:.4~r}<extra></extra>"}
        data.append(own := _line(at, layout.label.in_language(language), x=peaks, **shared))
        data.append(own | {"x": plots[key], "showlegend": False, "line": own["line"] | {"dash": "dash"}})
    side = Text("Storey", "階") if quantity == "drift" else Text("Top of storey", "各階の上端")
    frame = axes(_title(quantity, language), side.in_language(language))
    frame["xaxis"]["rangemode"] = "tozero"
    stride = 1 + len(names) // 14
    frame["yaxis"] |= {"tickvals": levels[::stride], "ticktext": names[::stride], "zeroline": False}
    return {"data": data, "layout": frame}


def _charts(study: Study, result: Entry, layouts: Plotted, spectra: Entry) -> list[Chart]:
    def caption(text: Text) -> Text:
        return Text(text.en + CHOOSE.en, text.ja + CHOOSE.ja) if len(layouts) > 1 else text

    loop = Text("Loop of the layer", "免震層の履歴")
    return [
        Chart("verify-trace", TRACE, partial(_trace_figure, layouts), caption(FURTHEST)),
        Chart("verify-loop", loop, partial(_loop_figure, layouts), caption(FURTHEST)),
        Chart(
            "verify-spectra",
            Text("Spectra at 5 % damping", "応答スペクトル（減衰 5 %）"),
            partial(_spectra_figure, result, spectra),
        ),
        *(
            Chart(
                f"verify-{key}",
                COLUMNS[quantity].label,
                partial(_profile_figure, study, layouts, key, quantity),
                caption(ENVELOPE),
            )
            for key, quantity in (
                ("storey_drifts", "drift"),
                ("floor_accelerations_m_s2", "floor_acceleration_m_s2"),
            )
        ),
    ]


def _plan_figure(sheet: Sheet, language: str) -> Figure:
    figure = plan_figure(sheet, language)
    return figure | {"layout": figure["layout"] | {"height": PLAN_HEIGHT_PX, "meta": {"wide": True}}}


def _finding_section(study: Study, result: Entry, plots: Entry) -> Section:
    finding = Finding(study, result)
    title = Text("Plan ({})", "配置図（{}）").format(finding.shown.label)
    trace = partial(_trace_figure, [(finding.shown, plots["finding"])])
    charts = [
        Chart("found-plan", title, partial(_plan_figure, finding.sheet)),
        Chart("found-trace", TRACE, trace, FURTHEST),
    ]
    for chart in charts:
        chart.figure("en")
    return finding.section(finding.warnings, charts)


def _section(study: Study, folder: Path, result: Entry, plots: Entry) -> Section:
    pairs, stale = list(zip(result["layouts"], plots["layouts"], strict=True)), []
    if read_json(folder / MANIFEST)["kind"] != KIND:
        # A run that went on afterwards may have found others, and "cheapest" must stay true.
        now = shortlist_of(open_run(folder))
        pairs = [
            (own | {"names": now[it]}, more) for own, more in pairs if (it := layout_of(study, own)) in now
        ]
        stale = [STALE] if len(pairs) < len(now) else []
    if not pairs:
        return Section("verification", TITLE, [Paragraph(STALE, "warning")])
    entries, plotted = zip(*pairs, strict=True)
    layouts = shown_layouts(study, entries)
    charts = _charts(study, result, list(zip(layouts, plotted, strict=True)), plots["spectra"])
    # Drawn once here, so that a damaged file is named as such.
    for chart in charts:
        chart.figure("en")
    return verification_section(result, layouts, [*stale, *warnings_of(result, layouts)], charts)


def stored_sections(study: Study, folder: Path) -> list[Section]:
    if not (folder / SUBFOLDER / RESULT).is_file():
        return []
    try:
        if not stands(folder, result := read_json(folder / SUBFOLDER / RESULT)):
            return []
        plots = read_json(folder / SUBFOLDER / PLOTS)
        finding = [_finding_section(study, result, plots)] if "finding" in result else []
        return [*finding, _section(study, folder, result, plots)]
    except (LookupError, TypeError, ValueError):
        cause = Text(
            "The time histories are damaged, or a newer release wrote them",
            "時刻歴応答の結果が破損しているか、より新しいバージョンで書き出されています",
        )
        remedy = Text(
            "Run menshin verify again, or delete this folder.",
            "menshin verify をもう一度実行するか、このフォルダを削除してください。",
        )
        raise InputError(Fault(cause, remedy, str(folder / SUBFOLDER))) from None


def history_data(run: StoredRun, layout: Layout) -> dict[str, Any] | None:
    """What a layout's card shows. Its `peaks` come nearest to their limits first."""
    if not (history := stored_history(run.folder, run.study, layout)):
        return None
    line = Text("{} {} ({})", "{} {}（{}）")
    nearest = sorted(nearest_peaks(history).items(), key=lambda pair: -pair[1].peak.ratio)
    return {
        "exceeds": bool(history.exceeds),
        "warnings": history_warnings(history),
        "peaks": [(line.format(own.what, own, LIMITS[name][0]), own.peak.over) for name, own in nearest],
        "table": table_data(limits_table(history)),
    }


def write_own_page(study: Study, folder: Path) -> Path:
    """The page of a folder that holds nothing but a verification."""
    title = Text("A check under ground motions", "地震波による確認")
    sections = stored_sections(study, folder)
    return write_sections_page(
        folder / PAGE, study, title, sections, before_drawing(folder, study, folder / PAGE)
    )
