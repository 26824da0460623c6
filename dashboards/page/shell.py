"""One offline HTML file, from a template, the styles, the scripts and the data."""

import json
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from dashboards.words import WORDS
from explorer import theme
from explorer.checking.advice import DISCLAIMER
from explorer.document import Cell
from explorer.text import Text
from explorer.version import EDITION, EDITION_JA, __version__

COMMON_SCRIPTS = ("text", "charts", "sections")
COLOURS = ("INK", "MUTED", "FAINT", "GRID", "ACCENT", "PASS", "FAIL", "WARNING")
TEMPLATES = Environment(loader=PackageLoader("dashboards"), autoescape=True, undefined=StrictUndefined)


@cache
def _asset(name: str, package: str = "dashboards") -> str:
    return (files(package) / name).read_text(encoding="utf-8")


def compact_json(value: Any) -> str:
    """A Text becomes the pair of its languages."""
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"), check_circular=False)


def filled(
    template: str, data: dict[str, Any], styles: Sequence[str], scripts: Sequence[str], **values: object
) -> bytes:
    """A template, with everything that it needs inside it."""
    page = TEMPLATES.get_template(template).render(
        font=theme.FONT,
        styles="".join(_asset(f"styles/{name}.css") for name in styles),
        # With no "<" in it, nothing in the data can end its script element.
        data=compact_json(data).replace("<", "\\u003c"),
        # As `plotly.offline.get_plotlyjs`, which is slow to import.
        plotly=_asset("package_data/plotly.min.js", "plotly"),
        script="\n".join(_asset(f"scripts/{name}.js") for name in scripts),
        **values,
    )
    return page.encode("utf-8", "replace")


def render(
    template: str,
    title: Cell,
    data: dict[str, Any],
    scripts: Sequence[str],
    served: bool = False,
    style: str = "dashboard",
) -> bytes:
    """Only a served page may make requests, and only to its own server."""
    colours = {name.lower(): getattr(theme, name) for name in COLOURS}
    common = {
        "title": title,
        "words": WORDS,
        "theme": {"template": theme.TEMPLATE, "config": theme.CONFIG, **colours},
        "footer": Text(
            f"Menshin Explorer {__version__}. {EDITION}. {DISCLAIMER.en}",
            f"Menshin Explorer {__version__}　{EDITION_JA}　{DISCLAIMER.ja}",
        ),
    }
    styles, scripts = ("base", style), (*COMMON_SCRIPTS, *scripts)
    return filled(template, common | data, styles, scripts, title=str(title), served=served, colours=colours)
