"""The isolation layer of many layouts at once, as sums over their devices."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from explorer.evaluation import tables as columns
from explorer.evaluation.tables import Tables
from explorer.rules import devices
from explorer.rules.arrays import Array
from explorer.rules.devices import Loop


class Picked(NamedTuple):
    """Some of a batch's placed devices: the layout that each is in, its entry and its share."""

    layout: Array
    entry: Array
    share: Array


class Layer:
    """`entries` has a row for each layout. Results are shaped (state, direction, layout).

    `shares` weights the entries, for the fractional layouts that the lower bound looks at.
    """

    def __init__(self, tables: Tables, entries: Array, shares: Array = None) -> None:
        self.tables, self.entries, self.shares = tables, entries, shares
        self.size, width = entries.shape
        self.states = len(tables.structure.states)
        weights = np.ones(entries.size) if shares is None else shares.ravel()
        starts = np.arange(self.size + 1) * width
        chosen = csr_array((weights, entries.ravel(), starts), shape=(self.size, len(tables.device)))
        sums = np.ascontiguousarray((chosen @ tables.terms).T)
        self.cost = sums[columns.COST] + tables.structure.plan.extra_cost
        self.bearings = sums[columns.BEARINGS]
        by_state = sums[columns.FIRST_STATE_TERM :].reshape(self.states, columns.STATE_TERMS, 1, self.size)
        by_term = by_state.swapaxes(0, 1)
        self._bilinear, self._qd_arms, self._k2_arms = by_term[:4], by_term[4:7], by_term[7:]
        self._floor: Array = np.full(self.size, np.inf)
        self._late = Picked(*np.zeros((3, 0), np.intp))

    @cached_property
    def by_position(self) -> Array:
        """The entries with a row for each position, which is the quick way to reduce over positions."""
        return np.ascontiguousarray(self.entries.T)

    def least(self, values: Array) -> Array:
        """The least of a value given by entry, over each layout's positions."""
        return values.take(self.by_position).min(axis=0)

    def pick(self, mask: Array) -> Picked:
        flat = np.flatnonzero(mask)
        share = 1.0 if self.shares is None else self.shares.take(flat)
        return Picked(flat // self.entries.shape[1], self.entries.take(flat), share)

    def _tally(self, picked: Picked, family: Array, weights: list[Array]) -> dict[int, Array]:
        """For each family in use, the sums of each weight (state, entry): (weight, state, 1, layout)."""
        present = np.flatnonzero(np.bincount(family))
        bins = np.searchsorted(present, family) * self.size + picked.layout
        length = len(present) * self.size
        sums = np.array([[np.bincount(bins, row * picked.share, length) for row in by] for by in weights])
        sums = sums.reshape(len(weights), self.states, 1, len(present), self.size)
        return {int(member): sums[:, :, :, index] for index, member in enumerate(present)}

    @cached_property
    def _curves(self) -> dict[int, Array]:
        """By curve device: the scale on its force, on its loop, and on its stiffness's three moments."""
        tables = self.tables
        if not tables.is_curve.any():
            return {}
        picked = self.pick(tables.is_curve.take(self.entries))
        scale = tables.count.take(picked.entry) * tables.stiffness.take(picked.entry, axis=1)
        loop_scale = scale * tables.strength.take(picked.entry, axis=1)
        moments = [scale * arm for arm in tables.arms.take(picked.entry, axis=1)]
        return self._tally(picked, tables.curve.take(picked.entry), [scale, loop_scale, *moments])

    @cached_property
    def oil_units(self) -> dict[int, Array]:
        """By oil damper: its units in each direction, each scaled by its strength factor."""
        tables = self.tables
        if not tables.is_oil.any():
            return {}
        picked = self.pick(tables.is_oil.take(self.entries))
        scale = tables.count.take(picked.entry) * tables.strength.take(picked.entry, axis=1)
        along_y = tables.axis.take(picked.entry)
        tally = self._tally(picked, tables.oil.take(picked.entry), [scale * (1 - along_y), scale * along_y])
        return {damper: np.concatenate(sums, axis=1) for damper, sums in tally.items()}

    def viscous_force(self, velocity: Array) -> Array:
        force = np.zeros((1, 1, 1))
        for damper, units in self.oil_units.items():
            force = force + units * devices.viscous_force(velocity, *self.tables.oil_dampers[damper][:3])
        return force

    @cached_property
    def oil_velocities(self) -> tuple[Array, Array]:
        """The lowest relief velocity and the lowest limit velocity among each direction's dampers."""
        relief = limit = np.full((1, 1, 1), np.inf)
        for damper, units in self.oil_units.items():
            *_, own_relief, own_limit = self.tables.oil_dampers[damper]
            relief = np.minimum(relief, np.where(units[:1] > 0, own_relief, np.inf))
            limit = np.minimum(limit, np.where(units[:1] > 0, own_limit, np.inf))
        return relief, limit

    @cached_property
    def _yields(self) -> Array:
        return self.tables.latest_yield.take(self.entries)

    def _elastic(self, displacement: Array) -> tuple[Picked, Loop] | None:
        """The correction for each device that may not have yielded. Most have, so the list is short."""
        smallest = displacement.min(axis=(0, 1))
        below = smallest < self._floor
        if below.any():
            self._floor = np.where(below, 0.6 * smallest, self._floor)
            self._late = self.pick(self._yields > self._floor[:, None])
        late = self._late
        if not len(late.entry):
            return None
        qd = self.tables.qd.take(late.entry, axis=1)[:, None] * late.share
        dy = self.tables.dy.take(late.entry, axis=1)[:, None]
        return late, devices.elastic_correction(displacement.take(late.layout, axis=2), qd, dy)

    def _sum(self, picked: Picked, values: Array) -> Array:
        sums = [np.bincount(picked.layout, row, self.size) for row in values.reshape(-1, values.shape[-1])]
        return np.reshape(sums, (*values.shape[:-1], self.size))

    def loop(self, displacement: Array, fields: int = 4) -> list[Array]:
        """The first `fields` of ΣF, ΣΔW, Qh and Kt at a displacement."""
        totals = list(devices.yielded_loop(displacement, *self._bilinear)[:fields])
        if elastic := self._elastic(displacement):
            late, corrections = elastic
            totals = [total + self._sum(late, part) for total, part in zip(totals, corrections, strict=False)]
        if self._curves:
            curves = self.tables.curves
            located = curves.locate(displacement)
            stiffness: Array = 0.0
            weighted: list[Array] = [0.0, 0.0]
            for curve, (scale, loop_scale, *_) in self._curves.items():
                own, *ratios = curves.properties(curve, located, min(fields, 3))
                stiffness = stiffness + scale * own
                for index, ratio in enumerate(ratios):
                    weighted[index] = weighted[index] + loop_scale * own * ratio
            # Together they act as one curve device, whose ratios are the means weighted by stiffness.
            divisor = np.maximum(stiffness, np.finfo(float).tiny)
            together = devices.curve_loop(displacement, stiffness, *(part / divisor for part in weighted))
            totals = [total + part for total, part in zip(totals, together, strict=False)]
        return totals

    def stiffness_moments(self, displacement: Array) -> Array:
        """Σk·x, Σk·y and Σk·r² about the centre of mass, each k the secant stiffness [reading]."""
        moments = self._qd_arms / displacement + self._k2_arms
        if elastic := self._elastic(displacement):
            late, corrections = elastic
            arms = self.tables.arms.take(late.entry, axis=1)[:, None, None]
            moments = moments + self._sum(late, arms * corrections.force) / displacement
        if self._curves:
            located = self.tables.curves.locate(displacement)
            for curve, scales in self._curves.items():
                moments = moments + scales[2:] * self.tables.curves.properties(curve, located, 1)[0]
        return moments
