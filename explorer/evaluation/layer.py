"""The isolation layer of many layouts at once, as sums over their devices."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from explorer.evaluation import tables as columns
from explorer.evaluation.tables import Tables
from explorer.rules import devices
from explorer.rules.arrays import Array, Floats
from explorer.rules.devices import Loop


class Picked(NamedTuple):
    """Some of a batch's placed devices: the layout that each is in, its entry and its share."""

    layout: Array
    entry: Array
    share: Floats


class Layer:
    """`entries` has a row for each layout. Results are shaped (state, direction, layout).

    `shares` weights the entries, for the fractional layouts that the lower bound looks at.
    """

    def __init__(self, tables: Tables, entries: Array, shares: Array | None = None) -> None:
        self.entries, self.shares = entries, shares
        size, width = entries.shape
        weights = np.ones(entries.size) if shares is None else shares.ravel()
        starts = np.arange(size + 1) * width
        chosen = csr_array((weights, entries.ravel(), starts), shape=(size, len(tables.device)))
        self._hold(tables, np.ascontiguousarray((chosen @ tables.terms).T))

    def _hold(self, tables: Tables, sums: Array) -> None:
        self.tables, self.size, self.states = tables, sums.shape[1], len(tables.structure.states)
        self.cost = sums[columns.COST] + tables.structure.plan.extra_cost
        self.bearings = sums[columns.BEARINGS]
        by_state = sums[columns.FIRST_STATE_TERM :].reshape(self.states, columns.STATE_TERMS, 1, self.size)
        by_term = by_state.swapaxes(0, 1)
        self._bilinear, self._qd_arms, self._k2_arms = by_term[:4], by_term[4:7], by_term[7:]
        self._floor: Array = np.full(self.size, np.inf)
        self._late = Picked(*np.zeros((3, 0), np.intp))

    def repeated(self, count: int) -> "Layer":
        """A batch of one, this many times over. Its curve devices are tallied once."""
        one, copies = (Layer(self.tables, self.entries.repeat(size, axis=0)) for size in (1, count))
        copies._families = {family: sums.repeat(count, axis=-1) for family, sums in one._families.items()}
        return copies

    def without_snow(self) -> "Layer":
        return Layer(self.tables.in_wind, self.entries, self.shares)

    @cached_property
    def by_position(self) -> Array:
        """The entries with a row for each position, which is the quick way to reduce over positions."""
        return np.ascontiguousarray(self.entries.T)

    def least(self, values: Array) -> Array:
        """The least of a value given by entry, over each layout's positions."""
        return values.take(self.by_position).min(axis=0)

    def _either(self, word: int) -> Array:
        return np.bitwise_or.reduce(self.tables.device_flags[word].take(self.by_position), axis=0)

    @cached_property
    def device_types(self) -> Array:
        """The number of distinct devices in each layout."""
        words = range(len(self.tables.device_flags))
        return sum((np.bitwise_count(self._either(word)) for word in words), np.zeros(self.size, np.int64))

    def pick(self, mask: Array) -> Picked:
        flat = np.flatnonzero(mask)
        share = 1.0 if self.shares is None else self.shares.take(flat)
        return Picked(flat // self.entries.shape[1], self.entries.take(flat), share)

    @cached_property
    def _families(self) -> dict[int, Array]:
        """By curve device and oil damper in use, the sums of `family_terms`: (term, state, 1, layout)."""
        tables = self.tables
        picked = self.pick((tables.family >= 0).take(self.entries))
        if not len(picked.entry):
            return {}
        family = tables.family.take(picked.entry)
        in_use = np.bincount(family) > 0
        present = np.flatnonzero(in_use)
        bins = (in_use.cumsum() - 1).take(family) * self.size + picked.layout
        length = len(present) * self.size
        terms = tables.family_terms.take(picked.entry, axis=0).T
        sums = np.array([np.bincount(bins, row * picked.share, length) for row in terms])
        sums = sums.reshape(self.states, columns.FAMILY_TERMS, 1, len(present), self.size).swapaxes(0, 1)
        return {int(member): sums[:, :, :, index] for index, member in enumerate(present)}

    @cached_property
    def _curves(self) -> dict[int, Array]:
        return {curve: sums for curve, sums in self._families.items() if curve < self.tables.curves.count}

    @cached_property
    def oil_units(self) -> dict[int, Array]:
        """By oil damper: its units in each direction, each scaled by its strength factor."""
        first = self.tables.curves.count
        dampers = {family - first: sums for family, sums in self._families.items() if family >= first}
        return {damper: np.concatenate(sums[:2], axis=1) for damper, sums in dampers.items()}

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
            # Infinite where it is absent. `np.where` is slow on a mask with no pattern.
            absent = np.array([0.0, np.inf]).take((~(units[:1] > 0)).view(np.int8))
            relief, limit = np.minimum(relief, own_relief + absent), np.minimum(limit, own_limit + absent)
        return relief, limit

    @cached_property
    def _yields(self) -> Array:
        return self.tables.latest_yield.take(self.entries)

    def _elastic(self, displacement: Array) -> tuple[Picked, Loop[Array]] | None:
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
            stiffness = damping = qd_ratio = damper_k2 = np.zeros(())
            for curve, (scale, loop_scale, *_) in self._curves.items():
                own, own_damping, own_ratio = curves.properties(curve, located)
                secant = devices.curve_scale(scale, loop_scale, curves.by_parts[curve] * own_ratio) * own
                looped = loop_scale * own
                stiffness, damping = stiffness + secant, damping + looped * own_damping
                qd_ratio = qd_ratio + looped * own_ratio
                if curves.all_hysteretic[curve]:
                    damper_k2 = damper_k2 + (secant - looped * own_ratio)
            # Together they act as one curve device, whose ratios are the means weighted by stiffness.
            divisor = np.maximum(stiffness, np.finfo(float).tiny)
            together = devices.curve_loop(displacement, stiffness, damping / divisor, qd_ratio / divisor)
            together = together._replace(hysteretic=together.hysteretic + damper_k2 * displacement)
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
            curves = self.tables.curves
            located = curves.locate(displacement)
            for curve, scales in self._curves.items():
                own, _, qd_ratio = curves.properties(curve, located)
                share = curves.by_parts[curve] * qd_ratio
                moments = moments + devices.curve_scale(scales[2:5], scales[5:], share) * own
        return moments

    def tangent_moments(self, displacement: Array) -> Array:
        """The same three moments, each k the tangent stiffness."""
        moments = self._k2_arms + np.zeros_like(displacement)
        if elastic := self._elastic(displacement):
            late, corrections = elastic
            arms = self.tables.arms.take(late.entry, axis=1)[:, None, None]
            moments = moments + self._sum(late, arms * corrections.tangent)
        if self._curves:
            curves = self.tables.curves
            located = curves.locate(displacement)
            for curve, scales in self._curves.items():
                own, _, qd_ratio = curves.properties(curve, located)
                secant = devices.curve_scale(scales[2:5], scales[5:], curves.by_parts[curve] * qd_ratio)
                moments = moments + (secant - scales[5:] * qd_ratio) * own
        return moments
