"""Each (position, option) pair's terms, worked once so that a layout is a gather and a sum."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from explorer.evaluation.assumptions import Assumptions
from explorer.evaluation.structure import Structure
from explorer.rules import devices, limits
from explorer.rules.arrays import KN_M2_PER_MPA, Array, Floats
from explorer.study.behaviour import friction_under
from explorer.study.records import Device

# The columns of `Tables.terms`: two for the layout, then these for each state.
COST, BEARINGS, FIRST_STATE_TERM, STATE_TERMS = 0, 1, 2, 10
# The columns of `Tables.family_terms` for each state.
FAMILY_TERMS = 8


class Curves:
    """The curve devices of a catalogue, on the displacements that any of them lists."""

    def __init__(self, catalogue: Sequence[Device]) -> None:
        curves = [device.curve_rows for device in catalogue if device.curve]
        self.count = len(curves)
        kinds = [device.traits for device in catalogue if device.curve]
        # 1 where the part u·F varies with the loop, as a Qd does; and where all of F counts in Qh.
        self.by_parts = np.array([not kind.varies_by_keq for kind in kinds], float)
        self.all_hysteretic = np.array([kind.all_hysteretic for kind in kinds], float)
        self.knots = np.unique([0.0, *(row[0] for curve in curves for row in curve)])
        self.values = np.zeros((self.count, 3, len(self.knots)))
        for values, curve in zip(self.values, curves, strict=True):
            at, *columns = np.array(curve).T
            values[:] = [np.interp(self.knots, at, column) for column in columns]
        # The last slope is 0: a curve is held constant past its end.
        self.slopes = np.zeros_like(self.values)
        self.slopes[..., :-1] = np.diff(self.values) / np.diff(self.knots)

    def locate(self, displacement: Array) -> tuple[Array, Array]:
        """The knot at or below each displacement, and the distance from it."""
        knot = np.zeros(np.shape(displacement), np.intp)
        if len(self.knots) > 16:
            knot += np.searchsorted(self.knots[1:], displacement, side="right")
        else:
            knot += sum((displacement >= at).view(np.int8) for at in self.knots[1:])
        return knot, displacement - self.knots.take(knot)

    def properties(self, curve: int | Array, located: tuple[Array, Array]) -> list[Array]:
        """Secant stiffness, damping and Qd ratio. An array of curves broadcasts with the displacements."""
        knot, beyond = located
        if np.ndim(curve):
            return [self.values[curve, at, knot] + self.slopes[curve, at, knot] * beyond for at in range(3)]
        pairs = zip(self.values[curve], self.slopes[curve], strict=True)
        return [values.take(knot) + slopes.take(knot) * beyond for values, slopes in pairs]


class Tables:
    """One entry for each given (position, device, count); the device past the catalogue's last is none.

    Arrays run over entries, with the state first where it matters. Values are for the whole position.
    `sample` says which value of an array of assumptions each entry takes. `snow` is whether N includes it.
    """

    def __init__(
        self,
        structure: Structure,
        position: Array,
        device: Array,
        count: Array,
        assumptions: Assumptions,
        sample: Array | None = None,
        snow: bool = True,
    ) -> None:
        self.structure, self.catalogue = structure, structure.study.catalogue
        self.position, self.device, self.count = position, device, count
        self.assumptions, self._sample = assumptions, sample
        self._at_weight: dict[float, Tables] = {}
        self._snow = snow
        self.placed = device < len(self.catalogue)
        self.bearing = position < len(structure.plan.supports)
        self.cost = count * self._column("price")
        self.ultimate = self._column("delta_u_m", np.inf)
        beta = self._of_device([device.traits.beta for device in self.catalogue], 1.0)
        self.design_limit = devices.design_limit(beta, self.ultimate)
        self.stiffness, self.strength = self._factors(assumptions)
        self._work_bilinear(self._per_entry(assumptions.weight))
        self._work_families()
        self._work_strength()

    def at_weight(self, factor: float) -> "Tables":
        """The same entries, under this many times the weight."""
        if factor not in self._at_weight:
            scaled = replace(self.assumptions, weight=self.assumptions.weight * factor)
            entries = self.position, self.device, self.count
            self._at_weight[factor] = Tables(self.structure, *entries, scaled, self._sample, self._snow)
        return self._at_weight[factor]

    @property
    def in_wind(self) -> "Tables":
        """The same entries under N − snow, since snow does not help to resist the wind."""
        return self._without_snow or self

    @cached_property
    def _without_snow(self) -> "Tables | None":
        if not (self.structure.snow.any() and any(d.traits.model == "friction" for d in self.catalogue)):
            return None
        entries = self.position, self.device, self.count
        return Tables(self.structure, *entries, self.assumptions, self._sample, snow=False)

    def _of_device(self, values: Sequence[object], for_none: object) -> Array:
        return np.array([*values, for_none])[self.device]

    def _column(self, name: str, blank: float = 0.0) -> Array:
        values = [getattr(device, name) for device in self.catalogue]
        return self._of_device([blank if value is None else value for value in values], blank)

    def _per_entry(self, value: Floats) -> Floats:
        if (values := np.asarray(value)).ndim == 0:
            return value
        return values[self._sample] if values.ndim == 1 else values[self._sample, self.position]

    def _factors(self, assumptions: Assumptions) -> list[Array]:
        """The factors on stiffness and on strength."""
        width, factors = self._per_entry(assumptions.bounds_width), []
        for name, by_kind, by_unit in (
            ("stiffness", assumptions.stiffness, assumptions.unit_stiffness),
            ("strength", assumptions.strength, assumptions.unit_strength),
        ):
            factor = np.ones((len(self.structure.states), len(self.device)))
            for state, side in zip(range(1, len(factor)), ("low", "high"), strict=False):
                factor[state] += width * (self._column(f"{name}_{side}", 1.0) - 1)
            for kind, value in by_kind.items():
                of_kind = self._of_device([device.kind == kind for device in self.catalogue], False)
                factor *= np.where(of_kind, self._per_entry(value), 1.0)
            factors.append(factor * self._per_entry(by_unit))
        return factors

    def _work_bilinear(self, weight_factor: Floats) -> None:
        slots = np.zeros(len(self.structure.plan.slots))
        on_supports = self.structure.seismic_load - (0.0 if self._snow else self.structure.snow)
        load = np.concatenate([on_supports, slots])[self.position] * weight_factor
        plain = self._of_device([not device.curve for device in self.catalogue], False)
        own_qd = self.count * self._column("qd_kn") + self._friction(load) * load
        own_k2 = self.stiffness * self.count * self._column("k2_kn_m")
        k1 = self.stiffness * np.maximum(self.count, 1) * self._column("k1_kn_m", np.inf)
        self.k2 = plain * (own_k2 + load / self._column("radius_m", np.inf))
        # A pendulum loaded until N/radius passes k1 has no loop. NaN makes every criterion fail.
        self.qd = np.where(k1 > self.k2, plain * self.strength * own_qd, np.nan)
        with np.errstate(all="ignore"):
            self.dy = np.nan_to_num(devices.yield_displacement(k1, self.k2, self.qd))
        self.latest_yield = self.dy.max(axis=0)
        all_hysteretic = self._of_device([device.traits.all_hysteretic for device in self.catalogue], False)
        self.hysteretic_k2 = self.k2 * all_hysteretic
        x, y = self.structure.offset[:, self.position]
        self.arms = np.array([x, y, x * x + y * y])

    def _friction(self, load: Array) -> Array:
        friction = self._column("friction")
        for index, device in enumerate(self.catalogue):
            if device.friction_line and len(own := np.flatnonzero(self.device == index)):
                friction[own] = friction_under(device, load[own] / self.count[own])
        return friction

    def _work_families(self) -> None:
        """Curve devices and oil dampers are not sums of two numbers, so they are tallied by device."""
        self.curves = Curves(self.catalogue)
        curved = np.array([bool(device.curve) for device in self.catalogue])
        self.curve = self._of_device(list(np.where(curved, curved.cumsum() - 1, -1)), -1)
        viscous = np.array([device.traits.model == "viscous" for device in self.catalogue])
        self.oil = self._of_device(list(np.where(viscous, viscous.cumsum() - 1, -1)), -1)
        self.axis = self.structure.axis[self.position]
        self.is_curve, self.is_oil = self.curve >= 0, self.oil >= 0
        by_keq = self._of_device([device.traits.varies_by_keq for device in self.catalogue], False)
        # The factor on a curve's loop and intercept. Heq and u are ratios to Keq, so they carry its factor.
        self.loop_factor = self.strength * np.where(by_keq, self.stiffness, 1.0)
        self.family = np.where(self.is_oil, self.curves.count + self.oil, self.curve)
        self.oil_dampers: list[tuple[Any, ...]] = [
            (d.c1_kns_m, d.c2_kns_m or 0.0, d.relief_velocity_m_s or np.inf, d.limit_velocity_m_s)
            for d in self.catalogue
            if d.traits.model == "viscous"
        ]

    def _work_strength(self) -> None:
        """Compressive strengths as forces, so that a pressure check is one division."""
        self.area = self.count * self._column("area_m2")
        fc = self._column("fc_mpa")
        to_force = self.area * KN_M2_PER_MPA
        lines = [*(device.fc_line for device in self.catalogue), ((0.0, 0.0), (1.0, 0.0))]
        # Past its last point, a line is padded with pieces that no displacement reaches.
        most = max(map(len, lines))
        points = np.array([[*line, *[(np.inf, 0.0)] * (most - len(line))] for line in lines])[self.device]
        at, force = points[..., 0], points[..., 1] * to_force[:, None]
        with np.errstate(invalid="ignore"):
            slope = devices.strength_slope(force[:, :-1], force[:, 1:], np.diff(at))
            # (entry, piece, the arguments of `compressive_strength`), and where each later piece starts.
            self.strength_pieces = np.stack([force[:, :-1] + slope * at[:, :-1], force[:, 1:], slope], axis=2)
        self.strength_bends = np.where(np.isfinite(at[:, 2:]), at[:, 1:-1], np.inf)
        self.long_term_strength = (
            limits.long_term_allowable(fc, self._column("max_pressure_mpa", np.inf)) * to_force
        )

    def compressive_strength(self, entries: Array, displacement: Array) -> Array:
        """Fc of these entries, as a force. It never rises with the displacement. The two broadcast."""
        pieces = self.strength_pieces.shape[1]
        piece = entries * pieces
        for bend in self.strength_bends.T:
            piece = piece + (displacement > bend.take(entries))
        return devices.compressive_strength(displacement, *(part.take(piece) for part in self._by_piece))

    @cached_property
    def _by_piece(self) -> Array:
        return np.ascontiguousarray(self.strength_pieces.reshape(-1, 3).T)

    def curve_properties(self, state: int, entries: Array, displacement: Floats) -> list[Array]:
        """k, h and u of one unit of these curve entries, as varied in this state. The two broadcast."""
        curves, curve = self.curves, self.curve[entries]
        stiffness, damping, qd_ratio = curves.properties(curve, curves.locate(np.asarray(displacement)))
        looped = self.loop_factor[state, entries]
        scale = devices.curve_scale(self.stiffness[state, entries], looped, curves.by_parts[curve] * qd_ratio)
        return [stiffness * scale, damping * looped / scale, qd_ratio * looped / scale]

    def as_bilinear(self, state: int, entries: Array, amplitude: Floats) -> tuple[Array, ...]:
        """k2, qd and dy of these entries, a curve device being fitted at `amplitude`. The two broadcast."""
        entries, amplitude = np.broadcast_arrays(entries, amplitude)
        k2, qd, dy = (values[state].take(entries) for values in (self.k2, self.qd, self.dy))
        if (curved := self.is_curve.take(entries)).any():
            own, at = entries[curved], amplitude[curved]
            stiffness, *ratios = self.curve_properties(state, own, at)
            k2[curved], qd[curved], dy[curved] = devices.bilinear_fit(
                at, self.count[own] * stiffness, *ratios
            )
        return k2, qd, dy

    @cached_property
    def terms(self) -> Array:
        """What adds up over a layout, a row for each entry."""
        columns = [self.cost, self.count * self.bearing]
        for qd, k2, dy, hysteretic_k2 in zip(self.qd, self.k2, self.dy, self.hysteretic_k2, strict=True):
            columns += [qd, k2, qd * dy, hysteretic_k2, *(qd * self.arms), *(k2 * self.arms)]
        return np.ascontiguousarray(np.array(columns, float).T)

    @cached_property
    def family_terms(self) -> Array:
        """What adds up over the units of one curve device or oil damper, a row for each entry.

        A curve device has the two scales of `curve_scale`, then the three moments of each. An oil damper has
        its units in x and in y, each scaled by its strength factor.
        """
        columns, curved = [], self.count * self.is_curve
        for stiffness, looped, strength in zip(self.stiffness, self.loop_factor, self.strength, strict=True):
            scale, loop_scale, units = (
                curved * stiffness,
                curved * looped,
                self.count * strength * self.is_oil,
            )
            columns += [scale + units * (1 - self.axis), loop_scale + units * self.axis]
            columns += [*(scale * self.arms), *(loop_scale * self.arms)]
        return np.ascontiguousarray(np.array(columns, float).T)

    @cached_property
    def device_flags(self) -> Array:
        """A bit for each entry's device, in a row for each 64 devices."""
        word, bit = np.divmod(self.device, 64)
        own = self.placed & (word == np.arange(len(self.catalogue) // 64 + 1)[:, None])
        return own.astype(np.uint64) << bit.astype(np.uint64)
