"""The price curves as the page's script takes them: drawn, and worded for each place of the slider."""

from typing import Any

from dashboards.figures.price_curves import curve_traces, ranges
from dashboards.page.contents import Contents
from explorer.text import Text
from explorer.wording.price_curves import PriceCurve, why_no_curves

# A slider with more even steps than this takes every tenth.
MOST_STEPS = 500


def _limits(curve: PriceCurve) -> list[float]:
    """Even steps, and every limit at which the layout or the bound changes. The tightest is first."""
    scale, stride = 10**curve.aim.digits, 1
    low, high = (round(curve.offers[at]["limit"] * scale) for at in (-1, 0))
    while high - low > stride * MOST_STEPS:
        stride *= 10
    steps = {round(limit * scale) for limit in (curve.bargain, *(own["limit"] for own in curve.offers))}
    steps |= {*range(high - high % stride, low, -stride), *(round(p["limit"] * scale) for p in curve.points)}
    return [step / scale for step in sorted(steps)]


def _curve_data(contents: Contents, curve: PriceCurve) -> dict[str, Any]:
    index = {own["limit"]: contents.layouts.index(contents.run.layout(own)) for own in curve.offers}
    return {
        "key": curve.aim.key,
        "headline": curve.headline,
        "beyond": curve.beyond,
        "bargain": curve.bargain,
        "ranges": ranges(curve),
        "traces": [curve_traces(curve, language) for language in Text._fields],
        "stops": [
            {
                "limit": limit,
                "text": curve.limit_text(limit),
                "price": curve.price(limit),
                "layout": index[curve.offer(limit)["limit"]],
            }
            for limit in _limits(curve)
        ],
    }


def curves_data(contents: Contents) -> dict[str, Any]:
    return {
        "curves": [_curve_data(contents, curve) for curve in contents.curves],
        "no_curves": why_no_curves(contents.run.result),
    }
