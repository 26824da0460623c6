"""What the real evaluator makes of a fractional layout. It guides the search, and proves nothing."""

from functools import cached_property

import numpy as np

from explorer.evaluation.criteria import criteria_of
from explorer.evaluation.layer import Layer
from explorer.evaluation.response import Response
from explorer.rules.arrays import Array
from explorer.search.case import Case
from explorer.search.relaxation import Relaxation

# These need whole devices at known positions, or do not depend on the response.
NOT_PROBED = (
    *("displacement", "long_term_pressure", "short_term_pressure", "ultimate_pressure"),
    *("area_per_bearing", "device_types", "scope", "margin"),
)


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
            Response(
                Layer(each.tables, self.entries[None], self.entry_shares[None]), each.assumptions, ceiling
            )
            for each in problem.evaluators
        ]

    @staticmethod
    def _of_case(case: Case, values: Array) -> float:
        own = values[min(case.state, len(values) - 1)]
        return float(
            np.nan_to_num((own[case.directions[0]] if len(case.directions) < len(own) else own).max())
        )

    def point(self, case: Case) -> dict[str, float]:
        """The layout's own value for each of the case's ranges."""
        response = self.responses[case.scenario]
        with np.errstate(all="ignore"):
            limit = response.limit
            values = {
                "delta_s": limit.delta_s,
                "delta_r": limit.delta_r,
                "force": limit.force,
                "shear": response.force,
                "viscous": response.qv,
                "moment": response.overturning,
            }
        return {name: self._of_case(case, value) for name, value in values.items()}

    @cached_property
    def _utilisations(self) -> list[dict[str, list[Array]]]:
        problem = self.relaxation.problem
        probed = [
            c for c in criteria_of(problem.study) if c.name in problem.enforced and c.name not in NOT_PROBED
        ]
        with np.errstate(all="ignore"):
            return [{c.name: [m.utilisation for m in c.measures(r)] for c in probed} for r in self.responses]

    def ratios(self, case: Case) -> dict[str, float]:
        """Each probed criterion's utilisation over its target, the goal's limits included."""
        goal, response = self.relaxation.goal, self.responses[case.scenario]
        found = {
            name: min(max(self._of_case(case, each) for each in measures), 1e3) / case.target(name)
            for name, measures in self._utilisations[case.scenario].items()
        }
        room = min(self.delta_max * case.target("displacement"), goal.delta_r_m)
        found["displacement"] = self._of_case(case, response.limit.delta_r) / room
        shear = self._of_case(case, response.base_shear) / goal.base_shear
        return found | {"base_shear": max(shear, found.get("base_shear", 0.0))}
