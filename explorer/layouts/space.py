"""All the layouts of one plan that the study's rules for its positions leave, as rows of picks."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from explorer.errors import InputError
from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.evaluator import Evaluator
from explorer.rules.arrays import Array
from explorer.study.choices import searched_choices
from explorer.study.model import Layout, Option, Plan, Study
from explorer.text import Text, listed

PICK = np.int16


class Space:
    """A pick is an index into one choice's options. A choice is a group, or a position in none."""

    def __init__(self, study: Study, plan: Plan) -> None:
        self.study, self.plan = study, plan
        self.choices = searched_choices(study, plan)
        if bare := listed(
            plan.positions[at].name for own in self.choices if not own.options for at in own.positions
        ):
            cause = Text(
                f"Every bearing allowed at {bare} has a pressure outside its friction table",
                f"{bare.ja} では、どの支承も面圧が摩擦係数の表の範囲外です",
            )
            remedy = Text(
                "Allow another size or count there, or extend the table with the maker's data.",
                "別のサイズや基数を認めるか、メーカーの資料で表の範囲を広げてください。",
            )
            raise InputError.of(cause, remedy, column=plan.name if len(study.plans) > 1 else None)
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


def is_searched(study: Study, layout: Layout) -> bool:
    """Whether a search and its bound cover it. One that `check` passes with a warning may lie outside."""
    return bool(Space(study, study.plan(layout.plan)).picks(layout).min() >= 0)


def searched_among(study: Study, layouts: Iterable[Layout]) -> tuple[Layout, ...]:
    """Those that `is_searched` holds for, each once. They may be of a study with more plans or devices."""
    spaces = {plan.name: Space(study, plan) for plan in study.plans}
    return tuple(
        own for own in dict.fromkeys(layouts) if own.plan in spaces and spaces[own.plan].picks(own).min() >= 0
    )


def counting(sizes: Array, start: int, stop: int) -> Array:
    """The numbers from `start` to `stop`, as rows of digits with these bases."""
    number = np.arange(start, stop)
    digits = np.zeros((len(sizes), len(number)), np.intp)
    for place in np.flatnonzero(sizes > 1)[::-1]:
        number, digits[place] = np.divmod(number, sizes[place])
    return digits.T
