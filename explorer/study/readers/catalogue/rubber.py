"""A rubber device's stiffness and damping, from its size and its material."""

import math
from collections.abc import Callable

import numpy as np

from explorer.rules import devices
from explorer.rules.arrays import KN_M2_PER_MPA, Array
from explorer.study.readers.catalogue.draft import Draft
from explorer.study.readers.catalogue.materials import CHECK_TERMS, LEAST_STRAIN, Law
from explorer.study.readers.catalogue.sampling import figures, sampled
from explorer.study.records import CurvePoint
from explorer.text import Text, Weight, quoted

# The sampling judges an error in the damping, or in u, against at least this much of it.
_FLOORS = (0, 0.25, 0.5)
# A formula's force may dip by this share, as where two rounded pieces meet.
MOST_DIP = 0.02


def stiffness_from(draft: Draft, laws: dict[str, Law]) -> None:
    """k1, k2 and Qd at a strain of 100 %."""
    source = f"material {quoted(draft.get('material') or '')}"
    plug = devices.ring_area(draft.get("plug_diameter_m") or 0)
    if "g_mpa" in laws and draft.kind != "high_damping" and (area := _area(draft, source)):
        rigidity = laws["g_mpa"](1) * area + (laws["lead_g_mpa"](1) * plug if "lead_g_mpa" in laws else 0)
        draft.derive("k2_kn_m", KN_M2_PER_MPA * rigidity / draft.get("rubber_thickness_m"), source)
        if "lead_g_mpa" in laws:
            draft.has(source, "plug_diameter_m")
    if "k1_ratio" in laws and draft.has(source, "k2_kn_m"):
        draft.derive("k1_kn_m", laws["k1_ratio"](1) * draft.get("k2_kn_m"), source)
    given = draft.row.cells.keys() & {"qd_kn", "yield_force_kn"}
    if "lead_stress_mpa" in laws and (plug or not given) and draft.has(source, "plug_diameter_m"):
        stress = laws["lead_stress_mpa"](1)
        if "yield_force_kn" not in given:
            draft.derive("qd_kn", KN_M2_PER_MPA * stress * plug, source)


def _area(draft: Draft, source: str) -> float | None:
    """Of the rubber. A restorer bears no load, and so has no `area_m2`."""
    if not draft.has(source, "rubber_thickness_m", "area_m2" if draft.get("area_m2") else "diameter_m"):
        return None
    return draft.get("area_m2") or devices.ring_area(
        draft.get("diameter_m"), draft.get("hole_diameter_m") or 0
    )


def curve_from(draft: Draft, laws: dict[str, Law]) -> None:
    """A curve, if the material depends on strain."""
    source = f"material {quoted(draft.get('material') or '')}"
    if draft.kind == "high_damping":
        if laws:
            _high_damping(draft, laws, source)
        return
    varying = [name for name in ("g_mpa", "k2_factor", "qd_factor") if name in laws]
    varying = [name for name in varying if name != "g_mpa" or not laws[name].constant]
    lead = ("k1_kn_m", "qd_kn") if draft.kind == "lead_rubber" else ()
    if not varying or not draft.has(source, "rubber_thickness_m", "k2_kn_m", *lead):
        return
    if varying[:2] == ["g_mpa", "k2_factor"]:
        cause = Text(
            "Both g_mpa and k2_factor depend on strain, which would count twice",
            "g_mpa と k2_factor の両方がひずみに依存し、二重に考慮されます",
        )
        remedy = Text(
            "Give g_mpa as its one value at 100 %.", "g_mpa はひずみ 100 % の値 1 つとしてください。"
        )
        draft.refuse("property", cause, remedy, laws["g_mpa"].rows[0])
        return
    thickness, k2, qd = draft.get("rubber_thickness_m"), draft.get("k2_kn_m"), draft.get("qd_kn") or 0
    if not k2 or (ratio := (draft.get("k1_kn_m") or math.inf) / k2) <= 1:
        # The check of the columns says what is wrong.
        return

    def bilinear(at: Array) -> tuple[Array, Array, Array]:
        factors = {name: laws[name](at / thickness) for name in varying}
        on_k2 = factors["g_mpa"] / laws["g_mpa"](1) if "g_mpa" in factors else factors.get("k2_factor", 1)
        return ratio * k2 * on_k2, k2 * on_k2, qd * np.asarray(factors.get("qd_factor", 1))

    def properties(at: Array) -> Array:
        loop = devices.bilinear_loop(at, *bilinear(at))
        return np.array(devices.curve_of(at, loop))

    own = [laws[name] for name in varying]
    if not _hold(draft, own):
        return
    low = thickness * max(min(law.start for law in own), LEAST_STRAIN / 50)
    # Below its yield a curve's stiffness is constant, so it starts there.
    yielded = float(devices.yield_displacement(*bilinear(np.array(low))))
    _set_curve(draft, own, properties, figures(2.0 ** math.floor(math.log2(min(low, yielded or low))), 4))
    for column in ("k1_kn_m", "k2_kn_m", "qd_kn"):
        draft.row.cells.pop(column, None)
        draft.row.values.pop(column, None)


def _high_damping(draft: Draft, laws: dict[str, Law], source: str) -> None:
    names = ("g_mpa", "damping", "qd_ratio")
    if missing := [name for name in names if name not in laws]:
        cause = Text(
            f"High-damping rubber needs {missing[0]}, which {source} lacks",
            f"高減衰ゴムには {missing[0]} が必要ですが、{source} にありません",
        )
        remedy = Text("Give it Geq, Heq and u.", "Geq、Heq、u を記入してください。")
        draft.refuse("property", cause, remedy, next(iter(laws.values())).rows[0])
        return
    own = [laws[name] for name in names]
    if not (area := _area(draft, source)) or not _hold(draft, own):
        return
    thickness = draft.get("rubber_thickness_m")

    def properties(at: Array) -> Array:
        modulus, *ratios = (law(at / thickness) for law in own)
        return np.array([KN_M2_PER_MPA * modulus * area / thickness, *ratios])

    if all(law.points or law.constant for law in own):
        at = thickness * np.unique([point for law in own for point in law.points] or [1.0])
        _keep(draft, [[figures(value, 12) for value in row] for row in zip(at, *properties(at), strict=True)])
    else:
        least = min(law.start for law in own if not law.constant)
        _set_curve(draft, own, properties, thickness * max(least, LEAST_STRAIN / 50))


def _hold(draft: Draft, laws: list[Law]) -> bool:
    """Whether the laws can be right up to this device's δu."""
    if not draft.has("material", "ultimate_m"):
        return False
    most = draft.get("ultimate_m") / draft.get("rubber_thickness_m")
    draft.sound &= all(law.holds_to(most) for law in laws)
    if (end := min(law.end for law in laws)) < math.inf:
        draft.lines["material_end_m"] = end * draft.get("rubber_thickness_m")
    if end < devices.design_limit(draft.traits.beta, most) * (1 - 1e-9):
        material = draft.get("material")
        draft.notice(
            "material_ends_early",
            Weight.NOTE,
            Text(
                f"The data of material {material} end at a strain of {end:.0%}, short of a device's design "
                "limit. They are held constant beyond, which leaves out any hardening.",
                f"材料 {material} の特性はひずみ {end:.0%} までで、設計限界変形に達しません。"
                "それ以降は一定とするため、ハードニングは考慮されません。",
            ),
        )
    return draft.sound


def _set_curve(draft: Draft, laws: list[Law], properties: Callable[[Array], Array], low: float) -> None:
    ultimate, thickness = draft.get("ultimate_m"), draft.get("rubber_thickness_m")
    rows = sampled(properties, min(low, ultimate), ultimate, _FLOORS)
    at, stiffness = np.array(rows).T[:2]
    dips = np.flatnonzero(stiffness * at < (1 - MOST_DIP) * np.maximum.accumulate(stiffness * at))
    if len(dips) and not laws[0].points:
        strain = at[dips[0]] / thickness
        cause = Text(
            f"The force of {quoted(draft.name)} falls at a strain of {strain:.2g}: a negative stiffness",
            f"{quoted(draft.name)} の水平力がひずみ {strain:.2g} で低下します（負の剛性）",
        )
        draft.refuse(None, cause, CHECK_TERMS, laws[0].row_at(strain))
    _keep(draft, rows)


def _keep(draft: Draft, rows: list[list[float]]) -> None:
    draft.lines["curve"] = tuple(
        CurvePoint(
            id=draft.name, displacement_m=at, stiffness_kn_m=k, damping=max(h, 0), qd_ratio=min(max(u, 0), 1)
        )
        for at, k, h, u in rows
    )
