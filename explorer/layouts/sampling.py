"""Drawing layouts from all of a study's plans."""

from typing import Any, Literal

import numpy as np

from explorer.errors import InputError
from explorer.layouts.space import Space
from explorer.layouts.useful import UsefulRegion
from explorer.rules.arrays import Array
from explorer.study.model import Study
from explorer.text import Text

Sampling = Literal["uniform", "useful"]


def as_sampling(value: Any) -> Sampling:
    if not isinstance(value, str) or value not in ("uniform", "useful"):
        raise InputError.of(
            Text(f"sampling is {value!r}", f"sampling の値が {value!r} です"),
            Text("Give uniform or useful.", "uniform または useful を指定してください。"),
        )
    return "uniform" if value == "uniform" else "useful"


class Sampler:
    """Both methods give picks for each plan. The plans take turns, so each gets an equal share."""

    def __init__(self, study: Study, sampling: Sampling, seed: int) -> None:
        self.spaces = [Space(study, plan) for plan in study.plans]
        self._regions = None
        if sampling == "useful":
            randoms = np.random.default_rng(seed).spawn(len(self.spaces))
            self._regions = [UsefulRegion(*pair) for pair in zip(self.spaces, randoms, strict=True)]

    def draw(self, start: int, stop: int, random: np.random.Generator) -> list[Array]:
        draws = [own.draw for own in self._regions] if self._regions else [own.uniform for own in self.spaces]
        step = len(draws)
        return [
            draw(len(range(start + (turn - start) % step, stop, step)), random)
            for turn, draw in enumerate(draws)
        ]

    def numbered(self, start: int, stop: int) -> list[Array]:
        """A stretch of the full enumeration, which goes through one plan after another."""
        picks, before = [], 0
        for space in self.spaces:
            picks.append(space.numbered(*(min(max(end - before, 0), space.size) for end in (start, stop))))
            before += space.size
        return picks
