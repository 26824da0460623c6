"""The sections below the layouts: the search, the run's add-ons, the study's topics, the small print."""

from functools import partial
from importlib import import_module
from typing import Any

from dashboards.figures.response import Figure, axes
from dashboards.page.contents import Contents
from dashboards.words import WORDS
from explorer.checking import advice
from explorer.document import Chart, Column, Paragraph, Section
from explorer.runs.stored import StoredRun
from explorer.study.criteria import criteria_of
from explorer.study.model import Study
from explorer.text import joined
from explorer.theme import ACCENT, MUTED, plain
from explorer.topics.sections import topic_sections
from explorer.wording.answer import with_provisos
from explorer.wording.check import small_print
from explorer.wording.reactions import reactions_section
from explorer.wording.run import summary_sections
from explorer.wording.systems import GROUPS

# A subfolder of the run → the module that shows it. They are slow to import.
ADD_ONS = {"sensitivity": "dashboards.page.sensitivity", "verify": "dashboards.page.verification"}
# The page shows these in its own way.
SHOWN_ABOVE = ("shortlist", "price_curves", "nearest", "remedies", *GROUPS)


def cost_title(study: Study, language: str) -> str:
    return plain(Column(WORDS["cost"], study.currency).heading(language))


def _progress_figure(run: StoredRun, language: str) -> Figure:
    steps = run.result["progress"]
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers" if key == "cost" or len(steps) == 1 else "lines",
            "x": [step["layouts_evaluated"] for step in steps],
            "y": [step[key] for step in steps],
            "name": WORDS[label].in_language(language),
            "showlegend": True,
            "line": {"shape": "hv", **line},
            "hovertemplate": "%{y:,.0f}<extra></extra>",
        }
        for key, label, line in (
            ("cost", "best_cost", {"color": ACCENT, "width": 2.5}),
            ("lower_bound", "lower_bound", {"color": MUTED, "dash": "dash"}),
        )
    ]
    layout = axes(WORDS["evaluated"].in_language(language), cost_title(run.study, language), zeroline=False)
    layout["xaxis"]["rangemode"] = "tozero"
    return {"data": traces, "layout": layout | {"height": 300}}


def _failing_figure(run: StoredRun, language: str) -> Figure:
    labels = {criterion.name: criterion.label for criterion in criteria_of(run.study)}
    shares = sorted(run.result["failing_share"].items(), key=lambda pair: pair[1])
    waived = WORDS["waived_mark"].in_language(language)
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": [share for _, share in shares],
        "y": [
            labels[name].in_language(language) + (waived if name in run.study.waive else "")
            for name, _ in shares
        ],
        "texttemplate": "%{x:.1%}",
        "hoverinfo": "skip",
    }
    layout: dict[str, Any] = {
        "xaxis": {"tickformat": ".0%", "range": [0, 1]},
    }
    return {"data": [trace], "layout": layout | {"height": 60 + 24 * len(shares)}}


def _search_sections(run: StoredRun) -> list[Section]:
    result, sections = run.result, []
    if any(
        step["cost"] is not None or step["lower_bound"] is not None for step in result.get("progress") or ()
    ):
        caption = WORDS["progress_caption"].format(
            count=f"{result['layouts_evaluated']:,}", seconds=f"{result['seconds']:,.1f}"
        )
        chart = Chart("progress", WORDS["progress"], partial(_progress_figure, run), caption)
        sections.append(Section("search", WORDS["search"], [chart]))
    if result.get("failing_share"):
        chart = Chart("failing_share", WORDS["failing_share"], partial(_failing_figure, run))
        sections.append(Section("sweep", WORDS["sweep"], [chart]))
    return sections


def _small_print(contents: Contents) -> Section:
    if contents.first:
        # The footer of every page has the version and the disclaimer.
        blocks = [own for own in small_print(contents.first) if advice.DISCLAIMER.en not in own.text.en]
    else:
        left_out = advice.not_checked(contents.run.study)
        names = joined(left_out, "; ")
        blocks = [Paragraph(WORDS["not_checked"].format(names=names))]
    return Section("notes", WORDS["small_print"], blocks)


def run_sections(contents: Contents) -> list[Section]:
    run, lead = contents.run, contents.lead
    summary = summary_sections(run.result) if run.kind == "run" else []
    add_ons = [import_module(module) for name, module in ADD_ONS.items() if (run.folder / name).exists()]
    return [
        *(with_provisos(run.study, run.result, own) for own in summary if own.key not in SHOWN_ABOVE),
        *(section for add_on in add_ons for section in add_on.stored_sections(run.study, run.folder)),
        *([reactions_section(lead, joined(contents.names[lead.layout]))] if lead else []),
        *topic_sections(run.study, contents.best),
        *_search_sections(run),
        _small_print(contents),
    ]
