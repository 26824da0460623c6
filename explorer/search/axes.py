"""What a price curve is drawn against. Limits are whole numbers of an axis's step."""

from dataclasses import dataclass

import numpy as np

from explorer.evaluation.evaluator import Results
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.search.problem import Goal

# A curve runs from the cheapest layout to this much more.
PREMIUM = 0.25


@dataclass(frozen=True)
class Axis:
    """`name` is its key in `price_curves`, `field` that of `Goal`, and `bargain` its shortlist entry."""

    name: str
    field: str
    step: float
    bargain: str

    def values(self, results: Results) -> Array:
        return results.loading if self.name == "utilisation" else results.of(self.name)

    def steps(self, results: Results) -> Array:
        """The tightest limit that each layout keeps."""
        return np.ceil(self.values(results) / (self.step * PASS_LIMIT))

    def limit(self, steps: float) -> float:
        return round(steps * self.step, 9)

    def goal(self, steps: float) -> Goal:
        limits: dict = {self.field: self.limit(steps)}
        return Goal(**limits)

    def front(self, results: Results) -> Array:
        """The compliant layouts that are the cheapest within some limit, by rising cost."""
        rows, steps = np.flatnonzero(results.compliant), self.steps(results)
        rows = rows[np.lexsort((steps[rows], results.cost[rows]))]
        return rows[steps[rows] < np.minimum.accumulate(np.append(np.inf, steps[rows]))[:-1]]


AXES = {
    axis.name: axis
    for axis in (
        Axis("delta_r_m", "delta_r_m", 0.001, "least_movement"),
        Axis("base_shear_coefficient", "base_shear", 0.0001, "gentlest_ride"),
        Axis("utilisation", "utilisation", 0.001, "most_margin"),
        Axis("types", "types", 1, "fewest_types"),
    )
}
TYPES = AXES["types"]
# Against a baseline. Its curve has no top: the fewest changes are wanted at any cost.
CHANGES = Axis("changes", "changes", 1, "fewest_changes")


def top_cost(cheapest: float) -> float:
    return cheapest + PREMIUM * abs(cheapest)
