"""How far every weight and support load may move, by one factor, before a layout fails."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from explorer.evaluation.assumptions import Assumptions
from explorer.evaluation.criteria import moved_by_weight, utilisation_of
from explorer.evaluation.evaluator import CHUNK_ENTRIES, response_of
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.study.model import Layout, Study
from explorer.study.wishes import wished_value, wishes_of
from explorer.text import Notice, Text, Weight

# Factors are counted in thousandths.
AS_GIVEN, LIGHTEST, HEAVIEST = 1000, 500, 2000
FIRST_STRIDE, HALVINGS = 32, 10
# A millimetre of δs moves no utilisation from below this to above 1.
NEAR_LIMIT = 0.97


def _tried(study: Study, layout: Layout, assumptions: Assumptions, thousandths: Array) -> Array:
    """A row for each factor: itself, the worst utilisation, and sums that change where ε or δs steps."""
    rows = []
    pieces = -(-len(thousandths) * len(layout.options) * 8 // CHUNK_ENTRIES)
    for part in np.array_split(thousandths, min(pieces, len(thousandths))):
        scaled = replace(assumptions, weight=assumptions.weight * part / AS_GIVEN)
        response, worst = response_of(study, layout, scaled, len(part)), np.zeros(len(part))
        for name in moved_by_weight(study):
            np.maximum(worst, utilisation_of(name, response), out=worst)
        steps = (own.sum(axis=(0, 1)) for own in (response.coupling, response.limit.delta_s))
        rows.append(np.column_stack(np.broadcast_arrays(part, worst, *steps)))
    return np.vstack(rows)


# A run draws its page several times, with the same named layouts.
@lru_cache(maxsize=64)
def _reach(study: Study, layout: Layout, assumptions: Assumptions, end: int) -> float:
    """The last whole thousandth, on the way to `end`, before any factor that fails."""
    way = 1 if end > AS_GIVEN else -1
    ahead, stride = np.arange(AS_GIVEN, end + way, way), FIRST_STRIDE
    rows = np.empty((0, 4))
    while len(rows) < len(ahead) and (rows[:, 1] <= PASS_LIMIT).all():
        rows = np.vstack([rows, _tried(study, layout, assumptions, ahead[len(rows) :][:stride])])
        stride *= 2
    # Utilisations jump where δs or ε does, so a failure can hide between two factors that pass.
    for left in reversed(range(HALVINGS + 1)):
        rows = rows[np.logical_and.accumulate(rows[:, 1] <= PASS_LIMIT)]
        whole = np.flatnonzero(rows[:, 0] % 1 == 0)
        rows = rows[: whole.max(initial=-1) + 1]
        factor, worst, coupling, delta_s = rows.T
        near = np.maximum(worst[:-1], worst[1:]) > NEAR_LIMIT
        jumps = np.flatnonzero((np.diff(coupling) != 0) | near & (np.diff(delta_s) != 0))
        if not left or not len(jumps):
            break
        between = _tried(study, layout, assumptions, (factor[jumps] + factor[jumps + 1]) / 2)
        rows = np.insert(rows, jumps + 1, between, axis=0)
    return float(rows[-1, 0]) / AS_GIVEN if len(rows) else 1.0


def weight_range(study: Study, layout: Layout, assumptions: Assumptions) -> tuple[float, float]:
    """For a layout that passes as it is. The factors are sought from 0.5 to 2."""
    with np.errstate(all="ignore"):
        return _reach(study, layout, assumptions, LIGHTEST), _reach(study, layout, assumptions, HEAVIEST)


def tolerance_warning(study: Study, layout: Layout, assumptions: Assumptions) -> list[Text]:
    """Where a layout fails between the two ends of a weight tolerance: the study's rule, or its wish."""
    wished = wished_value(study, "weight_tolerance") if "weight_tolerance" in wishes_of(study) else None
    for tolerance in sorted({study.limits.weight_tolerance or 0, wished or 0} - {0}, reverse=True):
        ends = AS_GIVEN * np.array([1 - tolerance, 1, 1 + tolerance])
        if not (_tried(study, layout, assumptions, ends)[:, 1] <= PASS_LIMIT).all():
            continue
        inside = [AS_GIVEN + way * math.floor(AS_GIVEN * tolerance + 1e-9) for way in (-1, 1)]
        low, high = (_reach(study, layout, assumptions, end) for end in inside)
        if [round(AS_GIVEN * low), round(AS_GIVEN * high)] == inside:
            return []
        text = Text(
            "It passes at both ends of ±{:.3g} % of weight, but fails between them. Within that tolerance, "
            "rely only on {:.3f} to {:.3f} times the weight [practice].",
            "重量 ±{:.3g} % の両端では適合しますが、その間に不適合となる重量があります。"
            "この範囲で連続して適合するのは、重量の {:.3f} 倍から {:.3f} 倍までです [実務慣行]。",
        )
        return [Notice.of("tolerance_gap", Weight.GRAVE, text.format(100 * tolerance, low, high))]
    return []
