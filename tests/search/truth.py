"""The truth about a small study, by evaluating every layout."""

from dataclasses import replace
from functools import reduce

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN
from explorer.search.problem import Problem
from explorer.study.wishes import with_wish


def every_layout(study, plan=0, scenarios=(AS_WRITTEN,)):
    problem = Problem(study, plan, scenarios)
    picks = problem.space.numbered(0, problem.space.size)
    return problem, picks, problem.evaluate(picks)


def optimum(study, scenarios=(AS_WRITTEN,)):
    """Infinite if no layout complies."""
    results = [every_layout(study, plan, scenarios)[2] for plan in range(len(study.plans))]
    return min(each.cost[each.compliant].min(initial=np.inf) for each in results)


def with_wishes(study, keys):
    return reduce(with_wish, keys, study)


def grouped(study, devices, zones):
    """With only these devices, and a result's zones as the groups of its one plan."""
    plan, zone_of = study.plan(), {position: name for name, own in zones.items() for position in own}
    supports, slots = (
        tuple(own.model_copy(update={"group": zone_of[own.name]}) for own in part)
        for part in (plan.supports, plan.slots)
    )
    return replace(study, catalogue=tuple(devices), plans=(replace(plan, supports=supports, slots=slots),))
