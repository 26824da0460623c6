"""A `Layer` and a `Response` whose long loops run in the compiled kernels. The criteria read them as ever."""

import itertools
import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from explorer.evaluation import convergence
from explorer.evaluation.assumptions import Assumptions
from explorer.evaluation.compiled import kernels
from explorer.evaluation.compiled.jit import LANES
from explorer.evaluation.layer import Layer
from explorer.evaluation.response import Pressures, Response
from explorer.evaluation.tables import FAMILY_TERMS, Tables
from explorer.rules import limits
from explorer.rules.arrays import Array

# Not a power of two, at which the rows of a chunk would compete for the same lines of the cache.
CHUNK_LAYOUTS = 4400
CHUNK_VALUES = 4_000_000
ENTRY = np.uint32


def _aligned_zeros(*shape: int) -> Array:
    """Each LANES numbers fill one cache line, rather than straddle two."""
    spare = np.zeros(math.prod(shape) + LANES)
    start = -spare.ctypes.data // spare.itemsize % LANES
    return spare[start : start - LANES].reshape(shape)


def _in_lanes(terms: Array) -> Array:
    padded = _aligned_zeros(len(terms), -(-terms.shape[1] // LANES) * LANES)
    padded[:, : terms.shape[1]] = terms
    return padded


def _by_entry(*columns: Array) -> Array:
    return np.ascontiguousarray(np.array(columns, float).T)


@lru_cache(maxsize=8)
def _cases(shape: tuple[int, int, int]) -> kernels.Cases:
    return kernels.Cases(*np.indices(shape, ENTRY).reshape(3, -1))


class CompiledTables:
    """An evaluator's tables, laid out for the kernels. Its assumptions are plain numbers."""

    def __init__(self, tables: Tables, first_entry: Array, assumptions: Assumptions) -> None:
        self.tables, self.assumptions, structure = tables, assumptions, tables.structure
        self.first_entry = first_entry.astype(ENTRY)[:, None]
        self._at_weight: dict[float, CompiledTables] = {}
        self.family_terms = _in_lanes(tables.family_terms)

        offered = np.unique(tables.family[tables.family >= 0])
        self.families = len(offered)
        self.family = np.where(tables.family >= 0, offered.searchsorted(tables.family), -1).astype(np.int32)
        curves = tables.curves
        own = offered[offered < curves.count]
        lines = np.stack([curves.values[own], curves.slopes[own]], axis=2).transpose(3, 0, 1, 2)
        self.curve_lines = np.empty((len(curves.knots), len(own), 8))
        self.curve_lines[..., :6] = lines.reshape(len(curves.knots), len(own), 6)
        self.curve_lines[..., 6], self.curve_lines[..., 7] = curves.by_parts[own], curves.all_hysteretic[own]
        self.dampers = (offered[len(own) :] - curves.count).tolist()
        self.oil = np.array([tables.oil_dampers[damper] for damper in self.dampers], float).reshape(-1, 4)

        self.qd_and_dy, self.arms = _by_entry(tables.qd, tables.dy), _by_entry(*tables.arms)
        self.strength = kernels.Strengths(
            *map(np.ascontiguousarray, (tables.strength_pieces, tables.strength_bends))
        )
        static = structure.long_term_load, limits.HEAVY_LOAD_FACTOR * structure.seismic_load
        self.loads = _by_entry(*static) * assumptions.weight
        bearing = tables.bearing
        long_term = np.zeros(len(bearing))
        with np.errstate(all="ignore"):
            long_term[bearing] = self.loads[tables.position[bearing], 0] / tables.long_term_strength[bearing]
        long_term[np.isnan(long_term)] = np.inf

        # The rows that `gather` combines, and after them a blank one, which pads the positions.
        self.lowest = (tables.design_limit, tables.ultimate, -long_term, -tables.latest_yield)
        terms = _in_lanes(tables.terms)
        self.lanes, self.blank = tuple(range(0, terms.shape[1], LANES)), len(terms)
        self.rows = _aligned_zeros(len(terms) + 1, terms.shape[1] + LANES)
        self.rows[:-1, :-LANES], self.rows[:, -LANES:] = terms, np.inf
        self.rows[:-1, -LANES : len(self.lowest) - LANES] = _by_entry(*self.lowest)
        self.flags = np.append(tables.device_flags[0], np.uint64(0))

        per_layout = len(first_entry) + self.families * self.family_terms.shape[1]
        self.chunk = max(16, min(CHUNK_LAYOUTS, CHUNK_VALUES // per_layout))

    def at_weight(self, factor: float) -> "CompiledTables":
        if factor not in self._at_weight:
            tables = self.tables.at_weight(factor)
            self._at_weight[factor] = CompiledTables(tables, self.first_entry[:, 0], tables.assumptions)
        return self._at_weight[factor]

    @cached_property
    def in_wind(self) -> "CompiledTables":
        return CompiledTables(self.tables.in_wind, self.first_entry[:, 0], self.assumptions)

    def response(self, codes: Array) -> Response:
        size, positions = codes.shape
        padded = np.empty((-(-positions // 4) * 4, size), ENTRY)
        padded[:positions], padded[positions:] = codes.T, self.blank
        padded[:positions] += self.first_entry
        # The kernels check no index.
        if padded[:positions].max() >= self.blank:
            raise IndexError("a code is not one of its position's options")
        return CompiledResponse(CompiledLayer(self, padded), self.assumptions)


class CompiledLayer(Layer):
    def __init__(self, own: CompiledTables, padded: Array) -> None:
        by_position = padded[: len(own.first_entry)]
        self.own, self.by_position, self.entries, self.shares = own, by_position, by_position.T, None
        self.padded, (positions, size) = padded, by_position.shape
        terms, self._used = _aligned_zeros(size, own.rows.shape[1]), np.zeros(size, np.uint64)
        terms[:] = own.rows[own.blank]
        kernels.gather(padded, own.rows, own.lanes, own.flags, terms, self._used)
        families = _aligned_zeros(size, own.families, own.family_terms.shape[1])
        if own.families:
            kernels.tally(by_position, own.family_terms, own.family, np.empty(kernels.BLOCK, ENTRY), families)
        self.sums = kernels.Sums(terms, families)
        self._hold(own.tables, terms.T[: own.tables.terms.shape[1]])
        self._lowest = terms.T[-LANES : len(own.lowest) - LANES].copy()
        self.long_term_pressure, latest_yield = -self._lowest[2:]
        self.late = kernels.Late(
            latest_yield,
            np.zeros(size, ENTRY),
            np.empty((size, positions), ENTRY),
            by_position,
            own.tables.latest_yield,
            own.qd_and_dy,
            own.arms,
        )

    def without_snow(self) -> Layer:
        return CompiledLayer(self.own.in_wind, self.padded)

    def least(self, values: Array) -> Array:
        for known, lowest in zip(self.own.lowest, self._lowest, strict=True):
            if values is known:
                return lowest
        return super().least(values)

    def _either(self, word: int) -> Array:
        return super()._either(word) if word else self._used

    @cached_property
    def oil_units(self) -> dict[int, Array]:
        found = {}
        for family, damper in enumerate(self.own.dampers, self.own.curve_lines.shape[1]):
            sums = self.sums.families[:, family, : self.states * FAMILY_TERMS]
            units = np.ascontiguousarray(sums.T.reshape(self.states, FAMILY_TERMS, self.size)[:, :2])
            if units.any():
                found[damper] = units
        return found

    def work(self, kernel: Callable[..., Any], cases: kernels.Cases, at: Array, rows: int) -> Array:
        out = np.empty((rows, len(at)))
        kernels.list_late(self.late, cases.layout, at)
        curves = kernels.CurveTable(self.tables.curves.knots, self.own.curve_lines, np.empty(len(at), ENTRY))
        kernels.locate(curves.knots, at, curves.located)
        kernel(self.sums, curves, self.late, cases, at, out)
        return out

    def _work_all(self, kernel: Callable[..., Any], displacement: Array, rows: int) -> Array:
        at = np.empty((self.states, displacement.shape[1], self.size))
        at[:] = displacement
        return self.work(kernel, _cases(at.shape), at.ravel(), rows).reshape(rows, *at.shape)

    def loop(self, displacement: Array, fields: int = 4) -> list[Array]:
        kernel, rows = (kernels.force_and_area, 2) if fields <= 2 else (kernels.whole_loop, 4)
        return list(self._work_all(kernel, displacement, rows)[:fields])

    def stiffness_moments(self, displacement: Array) -> Array:
        return self._work_all(kernels.moments, displacement, 3)


class CompiledResponse(Response):
    layer: CompiledLayer

    def at_weight(self, factor: float) -> Response:
        own = self.layer.own.at_weight(factor)
        return CompiledResponse(CompiledLayer(own, self.layer.padded), own.assumptions)

    def _delta_r(self, cases: kernels.Cases, at: Array) -> Array:
        layer, mass = self.layer, float(self.mass)
        linear, delta_r = np.empty((5, len(at))), np.empty(len(at))
        loop = layer.work(kernels.force_and_area, cases, at, 2)
        kernels.linearise(layer.sums, layer.own.oil, cases, at, loop, mass, linear)
        gs = self.structure.gs(linear[1]) * self.assumptions.gs
        kernels.respond(linear, gs, mass, float(self.study.site.zone_factor), float(self.alpha), delta_r)
        return delta_r

    def _converged(self) -> Array:
        layer, delta_max = self.layer, self.delta_max.ravel()
        shape = (layer.states, 2 if layer.oil_units else 1, layer.size)
        found, cases = np.empty(shape), kernels.Cases(*(column.copy() for column in _cases(shape)))
        at = np.tile(delta_max, shape[0] * shape[1])
        top = np.ceil(at * convergence.MM_PER_M)
        brackets = kernels.Brackets(np.zeros_like(at), top, top.copy(), at, at.copy(), at.copy(), at.copy())
        still_open = len(at)
        for round_ in itertools.count():
            delta_r = self._delta_r(kernels.Cases(*(own[:still_open] for own in cases)), at[:still_open])
            kernels.narrow(round_, brackets, delta_r)
            if not (still_open := kernels.keep_open(still_open, cases, brackets, found)):
                break
        return convergence.in_metres(found, self.delta_max)

    @cached_property
    def worst_pressures(self) -> Pressures:
        layer, own = self.layer, self.layer.own
        demands = np.empty((layer.states, 2 + self.study.isolation.diagonal, 2, layer.size))
        demands[:, :2, 0], demands[:, :2, 1] = self.overturning, self.limit.delta_r
        demands[:, 2:, 1] = self.limit.delta_r.max(axis=1, keepdims=True)
        held, worst = np.empty((4, kernels.BLOCK)), np.zeros((2, layer.size))
        axial = self.structure.axial_per_moment
        # fmin and fmax pass over a NaN, which fails on any piece.
        reach = np.array([each.reduce(demands[:, :2, 1], axis=(0, 1)) for each in (np.fmin, np.fmax)])
        scratch = held, np.empty(kernels.BLOCK, np.uintp)
        kernels.pressures(layer.by_position, own.strength, own.loads, axial, demands, reach, *scratch, worst)
        return Pressures(layer.long_term_pressure, *worst)
