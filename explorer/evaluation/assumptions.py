"""Departures from the study as written, for sensitivity studies."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from explorer.rules.arrays import Floats
from explorer.study.model import Study


@dataclass(frozen=True, eq=False)
class Assumptions:
    """Each field is a number, or an array with one value a sample. No legal floor is applied here."""

    # None keeps the study's own. Under `variation = "bounds"` neither applies.
    alpha: Floats | None = None
    gamma: Floats | None = None
    # Factors on the study's values. The weight takes every support load with it.
    weight: Floats = 1.0
    gs: Floats = 1.0
    storey_stiffness: Floats = 1.0
    # Scales each low and high factor's distance from 1.
    bounds_width: Floats = 1.0
    # Factors by device kind, applied as the catalogue's low and high factors are.
    stiffness: Mapping[str, Floats] = field(default_factory=dict)
    strength: Mapping[str, Floats] = field(default_factory=dict)
    # Factors by sample (rows) and position (columns), for scatter between units.
    unit_stiffness: Floats = 1.0
    unit_strength: Floats = 1.0


AS_WRITTEN = Assumptions()


def variation_factors(study: Study, assumptions: Assumptions = AS_WRITTEN) -> tuple[Floats, Floats]:
    """α and γ. Both are 1 where soft and stiff states stand in for them (No. 2009 第6第2項第5号ハ)."""
    isolation = study.isolation
    if isolation.variation == "bounds":
        return 1.0, 1.0
    alpha, gamma = assumptions.alpha, assumptions.gamma
    return isolation.alpha if alpha is None else alpha, isolation.gamma if gamma is None else gamma
