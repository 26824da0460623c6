"""A price curve over its proved bound. What lies between them is not yet known."""

from itertools import pairwise
from typing import Any

from dashboards.words import WORDS
from explorer.theme import ACCENT, MUTED
from explorer.wording.price_curves import PriceCurve

UNKNOWN_COLOUR = "#fbe3ae"
RULED_OUT_COLOUR = "#eceff2"
# The share of its width and height by which a chart goes beyond the curve.
BORDER = 0.06


def ranges(curve: PriceCurve) -> tuple[tuple[float, float], tuple[float, float]]:
    """Of the limit and of the cost."""
    loosest, tightest, step = curve.offers[0]["limit"], curve.offers[-1]["limit"], 10.0**-curve.aim.digits
    side = 1.5 if curve.name == "types" else max(BORDER * (loosest - tightest), 3 * step)
    low, high = curve.result["lower_bound"], curve.offers[-1]["cost"]
    room = BORDER * (max(high - low, 0.2 * abs(high)) or 1.0)
    return (max(0.0, tightest - side), loosest + min(side, 0.5)), (low - room, high + 2 * room)


def _stretches(curve: PriceCurve) -> list[tuple[float, float, float | None, float]]:
    """From right to left: where each starts and ends, its cost if it has a layout, and its bound.

    Between two limits, the layout is that of the tighter and the bound that of the looser.
    A count has nothing between, so each count gets a stretch of its own.
    """
    (left, right), _ = ranges(curve)
    last = curve.offers[-1]["limit"]
    spans: list[tuple[float, float, float, float]]
    if curve.name == "types":
        counts = range(round(curve.offers[0]["limit"]), max(0, round(last) - 2), -1)
        spans = [(count + 0.5, count - 0.5, count, count) for count in counts]
    else:
        limits = {own["limit"] for own in (*curve.offers, *curve.points, curve.end) if own}
        edges = sorted({left, right, *limits}, reverse=True)
        spans = [(looser, tighter, looser, tighter) for looser, tighter in pairwise(edges)]
    return [
        (start, stop, curve.offer(tighter)["cost"] if tighter >= last else None, curve.bound(looser))
        for start, stop, looser, tighter in spans
    ]


def curve_traces(curve: PriceCurve, language: str) -> list[dict[str, Any]]:
    """What is ruled out, what is unknown, the bound, and the cheapest found."""
    _, (bottom, top) = ranges(curve)
    stretches = _stretches(curve)
    x = [edge for start, stop, _, _ in stretches for edge in (start, stop)]
    found = [cost for _, _, cost, _ in stretches for _ in range(2)]
    bound = [min(own, top) for *_, own in stretches for _ in range(2)]
    above = [top if cost is None else cost for cost in found]

    def trace(word: str, x: list[float], y: list[Any], **look: Any) -> dict[str, Any]:
        name = WORDS[word].in_language(language)
        return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "hoverinfo": "skip", **look}

    def area(word: str, upper: list[float], lower: list[float], colour: str) -> dict[str, Any]:
        return trace(word, x + x[::-1], upper + lower[::-1], mode="none", fill="toself", fillcolor=colour)

    # A bound above the chart has no line, which would read as its height.
    line = [own if own < top else None for own in bound]
    return [
        area("ruled_out", bound, [bottom] * len(x), RULED_OUT_COLOUR),
        area("unknown", above, bound, UNKNOWN_COLOUR),
        trace("lower_bound", x, line, line={"color": MUTED, "width": 1.2}),
        trace("curve", x, found, line={"color": ACCENT, "width": 2.2}),
    ]
