"""The truth about a small study, by evaluating every layout."""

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
