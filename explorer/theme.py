"""The look that every figure shares, and users' text made safe for Plotly's labels."""

from typing import Any

INK = "#1c2733"
MUTED = "#5b6875"
FAINT = "#b4bdc6"
GRID = "#e6eaee"
ACCENT = "#1f5c99"
PASS = "#1a7f5a"
FAIL = "#c2402a"
WARNING = "#b26a00"
SERIES = (ACCENT, "#e08a1e", "#2a9d8f", "#a8508f", "#6b7a2a", "#5aa9dd", "#8a5a3c", "#5b4fb0", "#44505c")
FONT = (
    '"Segoe UI", "Yu Gothic UI", "Hiragino Sans", "Helvetica Neue", "Noto Sans CJK JP", "Noto Sans JP", '
    "Meiryo, sans-serif"
)

# Prices are confidential, so no button may send a chart anywhere.
CONFIG = {"showSendToCloud": False, "displaylogo": False}

_AXIS = {
    "automargin": True,
    "gridcolor": GRID,
    "linecolor": FAINT,
    "zerolinecolor": FAINT,
    "tickfont": {"color": MUTED},
    "ticklabelstandoff": 4,
    "title": {"standoff": 10},
    "exponentformat": "none",
    "separatethousands": True,
}
TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "color": INK},
        "colorway": SERIES,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 16, "r": 16, "t": 16, "b": 16},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "font": {"color": INK}, "align": "left"},
    }
}

# Plotly reads tags and entities in any label, %{…} in a hover template, and $…$ in a notebook.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "{": "&#123;", "$": "&#36;"})


def plain(text: object) -> str:
    """Text that Plotly shows as it is."""
    return str(text).translate(_ENTITIES)


def themed(figure: Any) -> Any:
    """The same Plotly figure, in the shared look."""
    figure.layout.template = TEMPLATE
    return figure
