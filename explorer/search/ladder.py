"""One price curve, by the ε-constraint method: tighter and tighter limits, skipping what is settled.

Between rungs it walks ahead from the last layout, which is cheap and fills the curve. A rung stands at the
first limit that the last bound no longer covers, and takes over the last rung's boxes.
"""

import math

import numpy as np

from explorer.search.axes import Axis
from explorer.search.question import Effort, Question, gap_between
from explorer.search.state import Foothold

# A bound covers the layouts up to this much dearer. Where it is weak, a rung still gains the second.
COVERED, LEAST_RISE = 0.027, 0.015
# The walk aims at layouts whose costs are between these apart.
WALK_RISES = (0.003, 0.009)
WALKS = 3
RUNG = Effort(nodes=45, refinements=1, gap=0.007, wide=0.017, presses=1)


class Ladder:
    """`question` has the known layouts, and its `top` is the curve's end."""

    def __init__(self, question: Question, axis: Axis, effort: Effort = RUNG) -> None:
        self.question, self.axis, self.effort = question, axis, effort
        self.proved: list[tuple[int, float]] = []

    def _tightest(self, cost: float) -> int:
        return self.question.tightest(self.axis, cost)

    def _cost_at(self, limit: int) -> float:
        self.question.aim(self.axis.goal(limit))
        return self.question.cost

    def _step(self, start: int, limit: int) -> float:
        """From the best within `start`, look for a layout within `limit`. Gives the cost's relative rise."""
        question, before = self.question, self._cost_at(start)
        if lead := question.best:
            self._cost_at(limit)
            question.build_on(lead, moves=1)
        return question.cost / before - 1 if 0 < before < math.inf else math.inf

    def _walk(self, reach: float, stride: int) -> int:
        """Find layouts up to this cost. Gives the stride that suited."""
        for _ in range(WALKS):
            start = self._tightest(reach)
            if start <= 1:
                break
            rise = self._step(start, max(start - stride, 1))
            if self.question.cost > reach and (stride == 1 or rise < WALK_RISES[1]):
                break
            stride = (
                stride * 2
                if rise < WALK_RISES[0]
                else max(stride // 2, 1)
                if rise > WALK_RISES[1]
                else stride
            )
        return stride

    def rung(self, limit: int, looser: int) -> float:
        """Settle this limit, and give its cost. A better sort of layout is tried back to `looser` too."""
        question, known = self.question, self._cost_at(limit)
        question.tighten(self.axis.goal(limit))
        question.settle(self.effort)
        question.press(self.effort)
        cost = question.cost
        self.proved.append((limit, question.bound))
        if cost < known * (1 - WALK_RISES[0]) and looser - limit > 1:
            for back in np.unique(np.linspace(limit, looser, 3).round()[1:]).astype(int).tolist():
                before = self._cost_at(back)
                self._step(limit, back)
                if question.cost >= before:
                    break
        return cost

    def revisit(self, limit: int, stride: int) -> None:
        """A fresh try at one limit, from the layouts on either side of it and then from the boxes."""
        self._step(limit, limit)
        self._step(limit + stride, limit)
        self.rung(limit, limit + stride)

    def climb(self, at: Foothold) -> Foothold | None:
        """The next rung's foothold; None at the curve's end."""
        top, cost = self.question.top or 0.0, self._cost_at(at.limit)
        reach, stride = min(max(at.bound * (1 + COVERED), cost * (1 + LEAST_RISE)), top), at.stride
        if self.axis.name == "types":
            reach = cost
            if (start := self._tightest(cost)) > 1:
                self._step(start, start - 1)
        else:
            stride = self._walk(reach, stride)
        if (limit := min(self._tightest(max(reach, cost)), at.limit) - at.push) < 1:
            return None
        found = self.rung(limit, at.limit)
        if found > top:
            # A long push may have gone past the end.
            return at._replace(push=1, rungs=at.rungs + 1, stride=stride) if at.push > 1 else None
        # Where the walk falls short of what the boxes find, the rungs must take longer steps themselves.
        short = gap_between(found, cost) < LEAST_RISE / 2 and self.axis.name != "types"
        return Foothold(limit, self.proved[-1][1], stride, at.push * 2 if short else 1, at.rungs + 1)
