"""The search for δs. Its steps take arrays or plain numbers, so the compiled kernels take the same ones."""

import itertools
from collections.abc import Callable

import numpy as np

from explorer.rules.arrays import Array, Real

MM_PER_M = 1000
# The secant method closes nearly every bracket within this many rounds. Halving then closes the rest.
SECANT_ROUNDS = 8


def in_metres(millimetres: Real, delta_max: Real | float) -> Real:
    return np.minimum(millimetres / MM_PER_M, delta_max)


def narrowed(failing: Real, passing: Real, tried: Real, fits: Real) -> tuple[Real, Real]:
    """The bracket, in millimetres, with `tried` as the end that it turned out to be."""
    return tried + fits * (failing - tried), passing + fits * (tried - passing)


def overshoot(delta_s: Real, delta_r: Real) -> Real:
    """Zero where δr = δs, and nearly straight in δs, because δr grows about as its root."""
    return delta_r * delta_r / delta_s - delta_s


def next_trial(
    round_: int, failing: Real, passing: Real, at: Real, over: Real, at_before: Real, over_before: Real
) -> Real:
    """A whole millimetre inside the bracket, from the overshoots at the last two trials."""
    if round_ >= SECANT_ROUNDS:
        return np.floor((failing + passing) / 2)
    root = at + over if round_ == 0 else at - over * (at - at_before) / (over - over_before)
    return np.fmin(np.fmax(np.ceil(root * MM_PER_M), failing + 1), passing - 1)


def smallest_millimetre(delta_r_at: Callable[[Array], Array], delta_max: Array) -> Array:
    """δs: a whole millimetre (or δmax) where δr ≤ δs, with δr > δs one millimetre below.

    Where δr exceeds δmax already, it is δmax. The lower bound relies on both properties.
    """
    tried = passing = np.ceil(delta_max * MM_PER_M)
    failing = np.zeros(())
    at, before = delta_max, (delta_max, delta_max)
    for round_ in itertools.count():
        delta_r = delta_r_at(at)
        failing, passing = narrowed(failing, passing, tried, delta_r <= at)
        if not (open_ := passing - failing > 1).any():
            break
        with np.errstate(all="ignore"):
            over = overshoot(at, delta_r)
            tried = np.where(open_, next_trial(round_, failing, passing, at, over, *before), passing)
        at, before = in_metres(tried, delta_max), (at, over)
    return in_metres(passing, delta_max)
