"""Pressure and uplift at each support, worked in blocks of supports that fit the cache."""

from collections.abc import Iterable, Iterator

import numpy as np

from explorer.evaluation.measure import Measure
from explorer.evaluation.response import Response
from explorer.rules import building, limits
from explorer.rules.arrays import KN_M2_PER_MPA, Array

BLOCK_VALUES = 24_000
DIAGONAL = ("45°",)


def _blocks(response: Response, cases: int) -> Iterator[slice]:
    count = len(response.structure.support_names)
    step = max(1, BLOCK_VALUES // (cases * response.layer.size))
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def _measure(response: Response, block: slice, load: Array, strength: Array, *directions: str) -> Measure:
    """Forces, which a report shows as pressures."""
    return Measure(
        load,
        strength,
        items=response.structure.support_names[block],
        directions=directions,
        per=lambda: response.layer.tables.area.take(response.layer.by_position[block]) * KN_M2_PER_MPA,
    )


def seismic_axial(
    response: Response, block: slice | Array, diagonal: bool
) -> Iterator[tuple[Array, Array, tuple[str, ...]]]:
    """E on these supports and the δr that goes with it: in x and y, and at 45° if asked."""
    axial = response.structure.axial_per_moment[:, block, None] * response.overturning[:, :, None]
    delta_r = response.limit.delta_r[:, :, None]
    yield axial, delta_r, ("x", "y")
    if diagonal:
        # [reading] The larger δr of the two directions sets Fc, which is the safer choice.
        yield (
            building.diagonal_axial(axial[:, :1], axial[:, 1:]),
            delta_r.max(axis=1, keepdims=True),
            DIAGONAL,
        )


def _against_strength(response: Response, static: Array, factor: float) -> Iterator[Measure]:
    tables, diagonal = response.layer.tables, response.study.isolation.diagonal
    for block in _blocks(response, 2 * response.layer.states):
        entries = response.layer.by_position[block]
        load = static[block, None] * response.assumptions.weight
        for axial, delta_r, directions in seismic_axial(response, block, diagonal):
            strength = tables.compressive_strength(entries, delta_r)
            if factor != 1:
                strength *= factor
            yield _measure(response, block, load + axial, strength, *directions)


def long_term_pressure(response: Response) -> Iterator[Measure]:
    if worst := response.worst_pressures:
        yield Measure(worst.long_term, 1.0)
        return
    for block in _blocks(response, 1):
        load = response.structure.long_term_load[block, None] * response.assumptions.weight
        strength = response.layer.tables.long_term_strength.take(response.layer.by_position[block])
        yield _measure(response, block, load, strength, "x", "y")


def short_term_pressure(response: Response) -> Iterator[Measure]:
    if worst := response.worst_pressures:
        return iter([Measure(worst.short_term, 1.0)])
    return _against_strength(response, response.structure.long_term_load, limits.SHORT_TERM_FACTOR)


def ultimate_pressure(response: Response) -> Iterator[Measure]:
    if worst := response.worst_pressures:
        return iter([Measure(worst.ultimate, 1.0)])
    return _against_strength(response, limits.HEAVY_LOAD_FACTOR * response.structure.seismic_load, 1.0)


def uplift(response: Response, diagonal: bool = False) -> Iterator[Measure]:
    structure = response.structure
    diagonal |= response.study.isolation.diagonal
    blocks: Iterable[slice | Array] = _blocks(response, 2 * response.layer.states)
    if response.layer.size > 1 and not diagonal:
        # Which support lifts first does not depend on the layout. A batch of one reports them all.
        blocks = [np.argmax(structure.axial_per_moment / structure.hold_down, axis=1)]
    names = np.array(structure.support_names, object)
    for block in blocks:
        hold_down = structure.hold_down[block, None] * response.assumptions.weight
        for axial, _, directions in seismic_axial(response, block, diagonal):
            yield Measure(axial, hold_down, items=tuple(names[block]), directions=directions)
