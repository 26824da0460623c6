"""Ranges that are sure to hold a device's force, or the spectrum, over a range of displacement or period."""

import math
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.evaluation.convergence import MM_PER_M
from explorer.evaluation.tables import Tables
from explorer.rules import devices
from explorer.rules import response as rules
from explorer.rules.arrays import Array, Floats
from explorer.rules.site import Amplification
from explorer.search.bound.recent import Recent, room_for

MILLIMETRE = 1 / MM_PER_M
CURVE_CELLS, SLOPE_CELLS, PERIOD_CELLS = 24, 400, 1500
# Of Sa against the period, on logarithmic scales: 5.12/T, and 3.2 + 30T at 0.16 s.
SA_SLOPES = (-1.0, 0.6)
SA_KNEE_S, LONGEST_PERIOD_S = 0.64, 1e4


class Span(NamedTuple):
    low: float
    high: float


class Spans(NamedTuple):
    low: Array
    high: Array


class LoopSpans(NamedTuple):
    """By entry. `damping` is the device's part of hd·ΣF."""

    force: Spans
    damping: Spans
    hysteretic: Spans
    tangent: Spans


class Slopes(NamedTuple):
    """How fast the secant stiffness k, and k(1 + 10h), can move with displacement, on logarithmic scales."""

    falls: float
    rises: float
    damped_falls: float
    damped_rises: float


def _damping(area: Floats, displacement: Floats) -> Array:
    return rules.hysteretic_damping(np.asarray(area), np.ones(()), np.asarray(displacement))


def _by_cell(values: Array) -> Spans:
    """The range, between neighbouring points of a grid, of what is linear there."""
    return Spans(np.minimum(values[..., :-1], values[..., 1:]), np.maximum(values[..., :-1], values[..., 1:]))


class DeviceRanges:
    """Every entry of the tables, in one state."""

    def __init__(self, tables: Tables, state: int) -> None:
        self.tables = tables
        self.sound = ~np.isnan(tables.qd[state])
        self.qd, self.k2, self.dy, self.hysteretic_k2 = (
            np.where(self.sound, values[state], 0.0)
            for values in (tables.qd, tables.k2, tables.dy, tables.hysteretic_k2)
        )
        self.curved = np.flatnonzero(tables.is_curve)
        self.curve = tables.curve[self.curved]
        self.curve_count = tables.count[self.curved]
        # By curve, the two factors of `curve_scale`. A scenario gives all units of a device the same.
        self.curve_factors = np.ones((2, tables.curves.count, 1))
        self.curve_factors[:, self.curve, 0] = np.array([tables.stiffness, tables.loop_factor])[
            :, state, self.curved
        ]
        self.oiled = np.flatnonzero(tables.is_oil)
        self.oil_scale = (tables.count * tables.strength[state])[self.oiled]
        self.oil = np.reshape(tables.oil_dampers, (-1, 4))[tables.oil[self.oiled]].T
        self._recent: Recent[LoopSpans] = Recent(room_for(8 * len(self.qd)))

    def loops(self, low: float, high: float) -> LoopSpans:
        return self._recent.get((low, high), lambda: self._loops(low, high))

    def _bilinear(self, displacement: float) -> Array:
        """Force, damping and the hysteretic part only rise with the displacement; the tangent only falls."""
        qd, dy, at = self.qd, self.dy, np.array(displacement)
        loop = np.array(devices.yielded_loop(at, qd, self.k2, qd * dy, self.hysteretic_k2))
        late = np.flatnonzero(dy > displacement)
        if len(late):
            loop[:, late] += devices.elastic_correction(at, qd[late], dy[late])
        loop[1] = _damping(loop[1], displacement)
        return loop

    def _curve_grid(self, low: float, high: float, cells: int = CURVE_CELLS) -> tuple[Array, Array]:
        """Displacements with every knot among them, and four values there, each linear in between.

        They are the nominal k, and what multiplies it to give this state's k, k·h and k·u.
        """
        curves = self.tables.curves
        inside = curves.knots[(curves.knots > low) & (curves.knots < high)]
        grid = np.sort(np.concatenate([low + (high - low) / cells * np.arange(cells), [high], inside]))
        knot = np.searchsorted(curves.knots, grid, side="right") - 1
        values = curves.values[:, :, knot] + curves.slopes[:, :, knot] * (grid - curves.knots[knot])
        stiffness, damping, ratio = values.swapaxes(0, 1)
        elastic, looped = self.curve_factors
        scale = devices.curve_scale(elastic, looped, curves.by_parts[:, None] * ratio)
        return grid, np.array([stiffness, scale, looped * damping, looped * ratio])

    def _curves(self, low: float, high: float) -> tuple[Array, Array]:
        grid, values = self._curve_grid(low, high)
        whole = self.tables.curves.all_hysteretic[:, None] > 0
        ends = []
        for at, (stiffness, scale, damping, ratio) in zip(
            (grid[:-1], grid[1:]), _by_cell(values), strict=True
        ):
            loop = devices.curve_loop(at, stiffness, damping, np.where(whole, scale, ratio))
            ends.append([loop.force * scale, _damping(loop.area, at), loop.hysteretic])
        tangents = [k * part for k in _by_cell(values[0]) for part in _by_cell(values[1] - values[3])]
        return (
            np.array([*ends[0], np.min(tangents, axis=0)]).min(axis=2),
            np.array([*ends[1], np.max(tangents, axis=0)]).max(axis=2),
        )

    def _loops(self, low: float, high: float) -> LoopSpans:
        least, most = self._bilinear(low), self._bilinear(high)
        least[3], most[3] = most[3].copy(), least[3].copy()
        if len(self.curved):
            for whole, own in zip((least, most), self._curves(low, high), strict=True):
                whole[:, self.curved] = own[:, self.curve] * self.curve_count
        return LoopSpans(*map(Spans, least, most))

    def viscous(self, velocity: float, direction: int) -> Array:
        """It only rises with the velocity."""
        force = np.zeros(len(self.qd))
        along = self.tables.axis[self.oiled] == direction
        force[self.oiled] = along * self.oil_scale * devices.viscous_force(velocity, *self.oil[:3])
        return force

    def slopes(self, low: float, high: float, latest_yield: float) -> Slopes:
        """Of any device in this range."""
        # A bilinear k(1 + 10h) rises fastest at the yield, and falls from twice the yield on.
        at_yield = 10 * float(_damping(4.0, 1.0)) - 1
        bilinear = (1.0, 0.0, 1.0, at_yield if low < 2 * latest_yield else 0.0)
        if not len(self.curved):
            return Slopes(*bilinear)
        grid, steepest = self._curve_slopes
        first, last = grid.searchsorted((low, high))
        own = steepest[:, max(first - 1, 0) : last + 1].max(axis=1, initial=0.0)
        return Slopes(*map(max, bilinear, own.tolist()))

    @cached_property
    def softening(self) -> float:
        """The least that any device's secant stiffness can be, over that at a larger displacement."""
        if not len(self.curved):
            return 1.0
        _, (stiffness, scale, *_) = self._curve_grid(0.0, self.tables.curves.knots[-1], SLOPE_CELLS)
        low, high = (k * factor for k, factor in zip(_by_cell(stiffness), _by_cell(scale), strict=True))
        return float(min((np.minimum.accumulate(low, axis=1) / high).min(), 1.0))

    @cached_property
    def _curve_slopes(self) -> tuple[Array, Array]:
        """A grid out to the last knot, and the curves' `Slopes` in each of its cells."""
        grid, (stiffness, scale, damping, _) = self._curve_grid(
            0.0, self.tables.curves.knots[-1], SLOPE_CELLS
        )
        reach = grid[1:] / np.maximum(np.diff(grid), 1e-12)
        least_stiffness, least_scale = _by_cell(stiffness).low, _by_cell(scale).low
        # This state's k is a product of two lines, so its slope in a cell is steepest at an end.
        at_ends = [
            np.diff(stiffness) * scale[:, end] + stiffness[:, end] * np.diff(scale)
            for end in (slice(-1), slice(1, None))
        ]
        slope = np.array(at_ends) * reach / (least_stiffness * least_scale)
        # k(1 + 10h) is such a product too.
        damped = scale + 10 * _damping(2 * np.pi, 1.0) * damping
        lines = (
            np.array([np.diff(stiffness) / least_stiffness, np.diff(damped) / _by_cell(damped).low]) * reach
        )
        steepest = [(sign * slope).max(axis=(0, 1)) for sign in (-1, 1)]
        steepest += [np.maximum(sign * lines, 0).sum(axis=0).max(axis=0) for sign in (-1, 1)]
        return grid, np.array(steepest)


class Spectrum:
    """Sa·Gs. Sa has one peak, Sa·T² only rises, and Gs is monotonic between its knots."""

    def __init__(self, gs: Amplification) -> None:
        self.gs, self.knots = gs, list(zip(gs.knots, gs(np.array(gs.knots, float)), strict=True))
        ends = np.unique([1 / LONGEST_PERIOD_S, *gs.knots, SA_KNEE_S, LONGEST_PERIOD_S])
        values, self._ends = gs(ends), ends[1:-1].tolist()
        # This holds for both a + b·T and a + b/T.
        slopes = np.diff(values) * ends[1:] / np.diff(ends) / np.minimum(values[:-1], values[1:])
        steepest = np.where(ends[:-1] < SA_KNEE_S, SA_SLOPES[1], SA_SLOPES[0]) + np.maximum(slopes, 0)
        self._slopes = [
            Span(2 + SA_SLOPES[0] + min(slopes[at:].min(), 0), 2 + steepest[at:].max())
            for at in range(len(slopes))
        ]

    def displacement_slopes(self, shortest: float) -> Span:
        """Of D = Sa·Gs·T² against T on logarithmic scales, from this period on."""
        return self._slopes[bisect_right(self._ends, shortest)]

    def amplification(self, short: Array, long: Array) -> Spans:
        first, last = self.gs(short), self.gs(long)
        low, high = np.minimum(first, last), np.maximum(first, last)
        for knot, value in self.knots:
            inside = (short < knot) & (knot < long)
            low, high = (
                np.where(inside, np.minimum(low, value), low),
                np.where(inside, np.maximum(high, value), high),
            )
        return Spans(low, high)

    @cached_property
    def gentlest(self) -> tuple[Array, Array]:
        """In cells of the period, the least Sa·Gs, and the least that it is times (T/2π)²."""
        periods = np.append(0.0, np.geomspace(0.05, 20.0, PERIOD_CELLS))
        short, long = periods + 1e-9, np.append(periods[1:], LONGEST_PERIOD_S)
        gs, at_short = self.amplification(short, long).low, rules.bedrock_acceleration(short)
        acceleration = np.minimum(at_short, rules.bedrock_acceleration(long)) * gs
        acceleration[-1] = 0.0
        return acceleration, at_short * gs * (periods / (2 * np.pi)) ** 2


def response_slopes(own: Slopes, spectrum: Span) -> Span:
    """How fast δr can fall, and rise, with the δs at which it is worked.

    It goes as D(T)·K/ΣK(1 + 10h), or as D(T) alone where Fh is at its floor, and T goes as 1/√K.
    """
    least, most = spectrum
    fall = own.damped_rises + max((1 - least / 2) * own.falls, (most / 2 - 1) * own.rises, 0)
    rise = own.damped_falls + max((1 - least / 2) * own.rises, (most / 2 - 1) * own.falls, 0)
    # An oil damper's part of that sum is F(Veq)/2δs, and Veq goes as δs·√K.
    fall += max(own.rises / 2 - own.damped_rises, 0)
    rise += math.inf if own.falls > 2 else 0.0
    return Span(
        max(fall, most * own.rises / 2, -least * own.falls / 2),
        max(rise, most * own.falls / 2, -least * own.rises / 2),
    )
