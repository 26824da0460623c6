"""One price curve, by the ε-constraint method: tighter and tighter limits, skipping what is settled.

Between rungs it walks ahead from the last layout, which is cheap and fills the curve. A rung stands at the
first limit that the last bound no longer covers, and takes over the last rung's boxes.
"""

import math
from dataclasses import replace

import numpy as np

from explorer.search.axes import Axis
from explorer.search.question import Effort, Question, gap_between
from explorer.search.state import Foothold

# A bound covers the layouts up to this much dearer. Where it is weak, a rung still gains the second.
COVERED, LEAST_RISE = 0.027, 0.015
# The walk aims at layouts whose costs are between these apart.
WALK_RISES = (0.003, 0.009)
WALKS = 3
# Few would pay within this share of the top cost, so there the rungs are twice as far apart, and shorter.
DEAR, DEAR_NODES = 0.11, 0.67
# Between two rungs, layouts are sought about this far apart in cost, and no more than so many.
FILL_RISE, MOST_FILLS = 0.006, 4
# A step is at most this many times the last.
MOST_GROWTH = 1.8
RUNG = Effort(nodes=36, refinements=0, gap=0.007, wide=0.017, presses=1, screenings=1)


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
            question.build_on_best([lead])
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

    def _dear(self, cost: float) -> bool:
        return gap_between(self.question.top or 0.0, cost) < DEAR

    def rung(self, limit: int, looser: int) -> float:
        """Settle this limit, and give its cost. Its layout then fills the curve back to `looser`."""
        question = self.question
        question.tighten(self.axis.goal(limit))
        effort = self.effort
        if self._dear(question.bound) and self.axis.name != "types":
            effort = replace(effort, nodes=math.ceil(effort.nodes * DEAR_NODES), presses=0)
        question.settle(effort)
        question.press(effort)
        cost = question.cost
        self.proved.append((limit, question.bound))
        self._fill(limit, looser, cost)
        return cost

    def _fill(self, limit: int, looser: int, cost: float) -> None:
        """Loosening a good layout is surer than tightening one. The aim is the line between the two rungs."""
        if cost == math.inf or looser - limit < 2 or self._cost_at(looser) <= 0:
            return
        lowest = self._cost_at(looser)
        count = min(math.ceil((cost / lowest - 1) / FILL_RISE), MOST_FILLS)
        start = limit
        for back in np.unique(np.linspace(limit, looser, count + 1).round()[1:]).astype(int).tolist():
            line = np.interp(back, (limit, looser), (cost, lowest))
            if back == looser or self._cost_at(back) > line * (1 + FILL_RISE / 2):
                self._step(start, back)
            start = back

    def revisit(self, limit: int, stride: int) -> None:
        """A fresh try at one limit, from the layouts on either side of it and then from the boxes."""
        self._step(limit, limit)
        self._step(limit + stride, limit)
        self.rung(limit, limit + stride)

    def climb(self, at: Foothold, most: int) -> Foothold | None:
        """The next rung's foothold; None at the curve's end, which it aims to reach in `most` rungs."""
        top, cost, stride = self.question.top or 0.0, self._cost_at(at.limit), at.stride
        rise = max(LEAST_RISE * (1 + self._dear(cost)), gap_between(top, cost) / max(most - at.rungs, 1))
        reach = min(max(at.bound + COVERED * abs(at.bound), cost + rise * abs(cost)), top)
        if self.axis.name == "types":
            reach = cost
            if (start := self._tightest(cost)) > 1:
                self._step(start, start - 1)
        elif at.push == 1 or at.rungs % 2:
            stride = self._walk(reach, stride)
        walked = self._tightest(max(reach, cost)) - 1
        if (limit := min(walked, max(at.limit - at.push, 1))) < 1:
            return None
        known = self._cost_at(limit)
        if (found := self.rung(limit, at.limit)) > top:
            # A long push may have gone past the end.
            shorter = at._replace(push=(at.limit - limit) // 2, rungs=at.rungs + 1, stride=stride)
            return shorter if limit < walked else None
        push = 1
        if self.axis.name != "types" and (limit < walked or found < known * (1 - WALK_RISES[0])):
            # The walk falls short of what the boxes find, so the last slope sets the next step.
            push = round((at.limit - limit) * rise / max(gap_between(found, cost), rise / MOST_GROWTH))
        return Foothold(limit, self.proved[-1][1], stride, max(push, 1), at.rungs + 1)
