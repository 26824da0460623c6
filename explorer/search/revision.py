"""Staying near a baseline: the cheapest layout within so many changed positions."""

import math
import sys
from dataclasses import replace

from explorer.search.axes import CHANGES
from explorer.search.question import Effort, Question

REVISION = Effort(nodes=40, refinements=1, gap=0.0005, wide=0.02, screenings=1)
# One change fewer than the fewest found gets this many times the nodes: it is the proof.
LAST_TRY = 3
# Past the fewest, so many counts are priced one by one, and then each is this many times the last.
ONE_BY_ONE, GROWTH = 3, 1.5
ANY_COST = sys.float_info.max


class Revision:
    """`question` knows a compliant layout. `proved` has pairs of a count and the least that it can cost."""

    def __init__(self, question: Question, effort: Effort) -> None:
        self.question, self.effort = question, effort
        self.proved: list[tuple[int, float]] = []

    def _ask(self, most: int, effort: Effort, enough: float = -math.inf) -> float:
        question, workshop = self.question, self.question.workshop
        assert workshop.baseline is not None
        question.aim(CHANGES.goal(most + 1))
        looser = question.best
        question.tighten(CHANGES.goal(most))
        starts = (
            [question.best, looser]
            if question.best
            else [workshop.lead(*workshop.picks(workshop.baseline)), looser]
        )
        for lead in filter(None, starts if most else starts[:1]):
            if question.cost > enough:
                recorder = question.recorders[lead.plan]
                workshop.mend(
                    recorder, recorder.problem.picks(lead.variables), question.goal, question.random
                )
        question.settle(effort, enough)
        self.proved.append((most, question.bound))
        return question.cost

    def fewest_within(self, cost: float) -> int:
        """By doubling up from none, and then by halves. A count that fails is not always proved to."""
        question, failed = self.question, -1
        while (found := question.tightest(CHANGES, cost)) - failed > 1:
            most = (failed + found) // 2
            if cost == ANY_COST:
                most = min(most, max(2 * failed + 1, 0))
            if self._ask(most, replace(self.effort, persists=False), cost) > cost:
                failed = most
        harder = replace(self.effort, nodes=LAST_TRY * self.effort.nodes, persists=cost == ANY_COST)
        while found and not any(most >= found - 1 and bound >= cost for most, bound in self.proved):
            if self._ask(found - 1, harder, cost) > cost:
                break
            found = question.tightest(CHANGES, cost)
        return found

    def price(self, cheapest: float) -> None:
        """The fewest changes, and what more of them save, until the cheapest layout is reached."""
        most = fewest = self.fewest_within(ANY_COST)
        while most < self.question.tightest(CHANGES, cheapest):
            self._ask(most, replace(self.effort, persists=most == fewest))
            most = most + 1 if most < fewest + ONE_BY_ONE else math.ceil(most * GROWTH)
