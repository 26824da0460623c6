"""What the real evaluator makes of a fractional layout. It guides the search, and proves nothing."""

import numpy as np

from explorer.evaluation.criteria import MEASURES
from explorer.evaluation.layer import Layer
from explorer.evaluation.response import Response
from explorer.rules.arrays import Array
from explorer.search.bound.case import Case
from explorer.search.bound.relaxation import Relaxation
from explorer.search.bound.rows import Ranges
from explorer.search.problem import COUNTED
from explorer.study.criteria import criteria_of

HUGE = 1e12
# These need whole devices at known positions, or do not depend on the response.
NOT_PROBED = COUNTED | {"displacement", "long_term_pressure", "short_term_pressure", "ultimate_pressure"}
# Its ends are scenarios, each probed in its own right.
NOT_PROBED |= {"weight_tolerance"}


class Probe:
    def __init__(self, relaxation: Relaxation, shares: Array) -> None:
        self.relaxation, self.shares = relaxation, shares
        problem = relaxation.problem
        self.entries = np.flatnonzero(shares[problem.variable_of_entry])
        self.entry_shares = shares[problem.variable_of_entry[self.entries]]
        isolation = problem.study.isolation
        self.delta_max = min(
            problem.tables.design_limit[self.entries].min(), isolation.max_delta_s_m or np.inf
        )
        # Let δs converge past δmax, to see by how much the layout misses.
        ceiling = np.array([self.delta_max * (1.5 if isolation.converge else 1.0)])
        self.responses = [
            Response(Layer(tables, self.entries[None], self.entry_shares[None]), tables.assumptions, ceiling)
            for tables in problem.scenarios
        ]
        self._points: dict[int, Array] = {}
        self._ratios: dict[int, tuple[list[str], Array]] = {}

    def _by_case(self, columns: list[Array]) -> Array:
        """(state, direction, column), each the worst over its items."""
        table = np.empty((len(self.relaxation.problem.structure.states), 2, len(columns)))
        for index, values in enumerate(columns):
            table[:, :, index] = values.reshape(*values.shape[:2], -1).max(axis=2)
        return np.fmin(table, HUGE)

    def point(self, case: Case) -> dict[str, float]:
        """The layout's own value for each of the case's ranges."""
        if case.scenario not in self._points:
            own = self.responses[case.scenario]
            limit = own.limit
            columns = [limit.delta_s, limit.delta_r, limit.force, own.force, own.qv, own.overturning]
            self._points[case.scenario] = self._by_case(columns)
        values = self._points[case.scenario][case.state, case.directions[0]]
        return dict(zip(Ranges._fields, values.tolist(), strict=True))

    def _work_ratios(self, case: Case) -> tuple[list[str], Array]:
        problem, goal, response = self.relaxation.problem, case.goal, self.responses[case.scenario]
        room = min(self.delta_max * case.target("displacement"), goal.delta_r_m)
        found = {
            "displacement": response.limit.delta_r / room,
            "base_shear": response.base_shear / goal.base_shear,
        }
        for criterion in criteria_of(problem.study):
            if criterion.name in problem.enforced and criterion.name not in NOT_PROBED:
                for measure in MEASURES[criterion.name](response):
                    ratio = measure.utilisation.max(axis=2) / case.target(criterion.name)
                    found[criterion.name] = np.maximum(ratio, found.get(criterion.name, 0.0))
        return list(found), self._by_case(list(found.values()))

    def ratios(self, case: Case) -> dict[str, float]:
        """Each probed criterion's utilisation over its target, the goal's limits included."""
        if case.scenario not in self._ratios:
            self._ratios[case.scenario] = self._work_ratios(case)
        names, table = self._ratios[case.scenario]
        return dict(zip(names, table[case.state, list(case.directions)].max(axis=0).tolist(), strict=True))
