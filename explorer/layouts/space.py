"""All the layouts of one plan that the study's rules for its positions leave, as rows of picks."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.evaluator import Evaluator
from explorer.rules.arrays import Array
from explorer.study.choices import choices
from explorer.study.model import Layout, Option, Plan, Study

PICK = np.int16


class Space:
    """A pick is an index into one choice's options. A choice is a group, or a position in none."""

    def __init__(self, study: Study, plan: Plan) -> None:
        self.study, self.plan = study, plan
        self.choices = choices(plan, study.catalogue, study.limits)
        self.sizes = np.array([len(choice.options) for choice in self.choices])
        self.choice_of = np.empty(len(plan.positions), np.intp)
        for index, choice in enumerate(self.choices):
            self.choice_of[list(choice.positions)] = index
        self.options: Sequence[Sequence[Option | None]] = [self.choices[c].options for c in self.choice_of]
        self.pick_type = PICK if self.sizes.max() <= np.iinfo(PICK).max else np.int32

    @property
    def size(self) -> int:
        return math.prod(self.sizes.tolist())

    def evaluator(self, assumptions: Assumptions = AS_WRITTEN) -> Evaluator:
        return Evaluator(self.study, self.plan, self.options, assumptions)

    def codes(self, picks: Array) -> Array:
        """From a column for each choice to a column for each position."""
        return picks if len(self.choices) == len(self.choice_of) else picks[..., self.choice_of]

    def layout(self, picks: Array) -> Layout:
        pairs = zip(self.options, self.codes(picks), strict=True)
        return Layout(self.plan.name, tuple(own[code] for own, code in pairs))

    def picks(self, layout: Layout) -> Array:
        """The layout's picks, with -1 for a choice whose rules it breaks."""
        picks = np.full(len(self.choices), -1, self.pick_type)
        for index, choice in enumerate(self.choices):
            held = {layout.options[position] for position in choice.positions}
            if len(held) == 1 and (option := held.pop()) in choice.options:
                picks[index] = choice.options.index(option)
        return picks

    def uniform(self, count: int, random: np.random.Generator) -> Array:
        return np.array([random.integers(size, size=count, dtype=self.pick_type) for size in self.sizes]).T

    def numbered(self, start: int, stop: int) -> Array:
        """A stretch of the full enumeration."""
        return counting(self.sizes, start, stop).astype(self.pick_type)


def counting(sizes: Array, start: int, stop: int) -> Array:
    """The numbers from `start` to `stop`, as rows of digits with these bases."""
    number = np.arange(start, stop)
    digits = np.zeros((len(sizes), len(number)), np.intp)
    for place in np.flatnonzero(sizes > 1)[::-1]:
        number, digits[place] = np.divmod(number, sizes[place])
    return digits.T
