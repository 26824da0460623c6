"""Sampling of the useful region: layouts that comply, or nearly do.

Many short random walks start from plausible layouts and climb towards compliance. Where they end are the
anchors, and a sample is an anchor with a few positions changed. It has no simple distribution.
"""

import numpy as np

from explorer.evaluation.evaluator import Evaluator
from explorer.layouts.space import Space
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT

STARTS = 6000
WALKS = 500
STEPS = 40
TRIES_PER_STEP = 3
# At these steps, the walks that are furthest from complying start again from the others.
RESTARTS = (8, 16, 24)
# A utilisation that cannot be computed counts as this.
WORST = 100.0


class UsefulRegion:
    """Layouts are rows of picks. A variable is one option of one choice."""

    def __init__(self, space: Space, random: np.random.Generator) -> None:
        self.space, evaluator = space, space.evaluator()
        self.first = np.cumsum([0, *space.sizes[:-1]])
        self._sort_options(evaluator)
        self.anchors = self._walk(evaluator, self._starts(evaluator, random), random)

    def _sort_options(self, evaluator: Evaluator) -> None:
        """Which options carry their long-term load, and what stands for each device at each choice."""
        space, tables, first = self.space, evaluator.tables, self.first
        choice = np.repeat(np.arange(len(first)), space.sizes)
        pick = np.arange(len(tables.position)) - evaluator.first_entry[tables.position]
        variable = first[space.choice_of[tables.position]] + pick
        self.device, cost = np.empty(len(choice), np.intp), np.bincount(variable, tables.cost)
        self.device[variable] = tables.device

        load = np.pad(evaluator.structure.long_term_load, (0, len(space.plan.slots)))[tables.position]
        crushed = (load > tables.long_term_strength) & ("long_term_pressure" not in space.study.waive)
        weak = np.bincount(variable, crushed) > 0
        weak &= ~np.logical_and.reduceat(weak, first)[choice]
        self.sound = (np.lexsort((weak, choice)) - first[choice]).astype(space.pick_type)
        self.sound_count = np.add.reduceat(~weak, first, dtype=np.intp)

        # The device itself, or else the cheapest of its kind, or else the cheapest of any.
        kinds = np.unique([*(own.kind for own in space.study.catalogue), ""], return_inverse=True)[1]
        by_cost = cost.argsort(kind="stable").argsort()
        self.stand_in = np.empty((len(kinds), len(first)), space.pick_type)
        for device, kind in enumerate(kinds):
            demerit = 4 * weak + 2 * (kinds[self.device] != kind) + (self.device != device)
            order = demerit * len(choice) + by_cost
            self.stand_in[device] = np.flatnonzero(order == np.minimum.reduceat(order, first)[choice]) - first

        self.is_slot = np.array([own.positions[0] >= len(space.plan.supports) for own in space.choices])
        self.offered = [np.unique(self.device[self.is_slot[choice] == slot]) for slot in (False, True)]

    def _any_device(self, slot: Array, random: np.random.Generator) -> Array:
        bearings, others = self.offered
        drawn = random.integers(np.where(slot, len(others), len(bearings)).clip(1))
        return np.concatenate([bearings, others, [0]])[drawn + slot * len(bearings)]

    def _starts(self, evaluator: Evaluator, random: np.random.Generator) -> Array:
        """Up to three devices for the supports and three for the slots, in bands of load or of radius."""
        structure, positions = evaluator.structure, [own.positions[0] for own in self.space.choices]
        radius = np.hypot(*structure.offset)[positions]
        load = np.pad(structure.long_term_load, (0, len(self.space.plan.slots)))[positions]
        ranks = np.zeros((2, len(positions)), np.float32)
        for rank, key in zip(ranks, (radius, np.where(self.is_slot, radius, load)), strict=True):
            for part in (self.is_slot, ~self.is_slot):
                rank[part] = (key[part].argsort(kind="stable").argsort() + 0.5) / max(1, part.sum())
        rank, slot = ranks[random.integers(2, size=STARTS)], self.is_slot.astype(np.intp)
        palette = self._any_device(np.broadcast_to([[0], [1]], (STARTS, 2, 3)), random)
        # Half the slots' bands are empty.
        palette[:, 1][random.random((STARTS, 3)) < 0.5] = len(self.stand_in) - 1
        edges = np.sort(random.uniform(-0.3, 1.3, (STARTS, 2, 2)))
        starts = np.empty(rank.shape, self.space.pick_type)
        for choice, side in enumerate(slot):
            band = (rank[:, choice, None] > edges[:, side]).sum(axis=1)
            starts[:, choice] = self.stand_in[palette[np.arange(STARTS), side, band], choice]
        return starts

    def _change_few(self, picks: Array, mean: float, random: np.random.Generator) -> None:
        """Each change takes the device of another position, or any option that carries the load."""
        rows = np.repeat(np.arange(len(picks)), random.geometric(1 / mean, len(picks)))
        at, other = random.integers(len(self.first), size=(2, len(rows)))
        copied = self.stand_in[self.device[self.first[other] + picks[rows, other]], at]
        fresh = self.sound[self.first[at] + (random.random(len(rows)) * self.sound_count[at]).astype(np.intp)]
        copy = (random.random(len(rows)) < 0.6) & (self.is_slot[at] == self.is_slot[other])
        picks[rows, at] = np.where(copy & (copied != picks[rows, at]), copied, fresh)

    def _change_device(self, picks: Array, random: np.random.Generator) -> None:
        """One device gives way to another, everywhere or at some of its positions."""
        devices, rows = self.device[self.first + picks], np.arange(len(picks))
        at, other = random.integers(len(self.first), size=(2, len(picks)))
        in_use = (random.random(len(picks)) < 0.4) & (self.is_slot[at] == self.is_slot[other])
        new = np.where(in_use, devices[rows, other], self._any_device(self.is_slot[at], random))
        share = random.uniform(0, 1.6, (len(picks), 1)) ** 2
        changed = (devices == devices[rows, at, None]) & (random.random(picks.shape) < share)
        np.copyto(picks, self.stand_in[new], where=changed)

    def _judge(self, evaluator: Evaluator, picks: Array) -> tuple[Array, Array]:
        """How far each layout is from complying, and its cost."""
        results = evaluator(self.space.codes(picks))
        over = np.fmin(results.utilisations[list(results.enforced)], WORST) / PASS_LIMIT
        return np.maximum(over - 1, 0).sum(axis=0), results.cost

    def _walk(self, evaluator: Evaluator, starts: Array, random: np.random.Generator) -> Array:
        """Once they comply, every second walk seeks a lower cost and the others wander."""
        miss, cost = self._judge(evaluator, starts)
        kept = miss.argsort(kind="stable")[:WALKS]
        picks, miss, cost = starts[kept], miss[kept], cost[kept]
        thrifty, walks = np.arange(WALKS) % 2 == 0, np.arange(WALKS)
        for step in range(STEPS):
            if step in RESTARTS:
                order = miss.argsort(kind="stable")
                worst = order[2 * WALKS // 3 :][miss[order[2 * WALKS // 3 :]] > 0]
                best = order[: len(worst)]
                picks[worst], miss[worst], cost[worst] = picks[best], miss[best], cost[best]
            tries = np.tile(picks, (TRIES_PER_STEP, 1))
            self._change_device(tries[:WALKS], random)
            self._change_few(tries[WALKS:], self._changes, random)
            for own_miss, own_cost, own in zip(
                *(np.split(part, TRIES_PER_STEP) for part in (*self._judge(evaluator, tries), tries)),
                strict=True,
            ):
                better = walks[(own_miss < miss) | (own_miss == miss) & (~thrifty | (own_cost < cost))]
                picks[better], miss[better], cost[better] = own[better], own_miss[better], own_cost[better]
        return picks

    @property
    def _changes(self) -> float:
        return 1.5 + len(self.first) ** 0.5 / 6

    def draw(self, count: int, random: np.random.Generator) -> Array:
        picks = self.anchors[random.integers(len(self.anchors), size=count)]
        self._change_few(picks, self._changes, random)
        return picks
