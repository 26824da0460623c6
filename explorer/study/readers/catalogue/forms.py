"""Columns that a maker prints in place of ours: sizes, a limit strain, and forces for stresses."""

from explorer.rules import devices
from explorer.rules.arrays import KN_M2_PER_MPA
from explorer.study.readers.catalogue.draft import Draft
from explorer.text import Text, Weight

# A bearing that is rated in kN is given this area, over which a stress in MPa reads as a force in MN.
RATED_AREA_M2 = 1.0
_RATINGS = {"fc_kn": "fc_mpa", "compressive_limit_kn": "compressive_limit_mpa"}
LOADS = (*_RATINGS, "rated_load_kn")


def from_sizes(draft: Draft) -> None:
    get = draft.get
    if get("ultimate_strain") and draft.has("ultimate_strain", "rubber_thickness_m"):
        draft.derive("ultimate_m", get("ultimate_strain") * get("rubber_thickness_m"), "ultimate_strain")
    if not (diameter := get("diameter_m")):
        return
    bore = max(("plug_diameter_m", "hole_diameter_m"), key=lambda column: get(column) or 0)
    if (inner := get(bore) or 0) >= diameter:
        cause = Text(
            f"{bore} ({inner:g}) is not less than diameter_m ({diameter:g})",
            f"{bore}（{inner:g}）が diameter_m（{diameter:g}）以上です",
        )
        draft.refuse(bore, cause, Text("Check both, and their units.", "両方の値と単位を確認してください。"))
    elif draft.traits.bearing:
        # Without its plug, the area would be too large, and the pressure too low.
        if draft.kind == "lead_rubber" and not inner and "area_m2" not in draft.row.cells:
            draft.has("lead_rubber", "plug_diameter_m")
        if inner or draft.kind != "lead_rubber":
            draft.derive("area_m2", devices.ring_area(diameter, inner), "diameter_m")


def skip_idle(draft: Draft) -> None:
    """A data sheet may print 基準面圧 or 最大速度 in a row that has no use for it."""
    row, column = draft.row, "max_pressure_mpa"
    loose = row.loose & row.cells.keys()
    if "limit_velocity_m_s" in loose and draft.traits.model != "viscous":
        row.skip("limit_velocity_m_s", Text("The device is no oil damper", "オイルダンパーではありません"))
    if column in loose and not draft.traits.bearing:
        row.skip(
            column, Text("The device carries no weight", "鉛直荷重を支持しない免震材料です"), Weight.NOTE
        )
    elif column in loose and "area_m2" not in row.cells:
        row.skip(column, Text("The row has no area_m2", "この行には area_m2 がありません"))


def from_forces(draft: Draft) -> None:
    get, model = draft.get, draft.traits.model
    if get("yield_force_kn") and model == "bilinear" and draft.has("yield_force_kn", "k1_kn_m"):
        k1, k2 = get("k1_kn_m"), get("k2_kn_m") or 0
        # A k1 that is too low is refused with the columns.
        k2 = k2 if k2 < k1 else 0
        draft.derive("qd_kn", devices.intercept(get("yield_force_kn"), k1, k2), "yield_force_kn")
    if get("relief_force_kn") and model == "viscous" and draft.has("relief_force_kn", "c1_kns_m"):
        draft.derive("relief_velocity_m_s", get("relief_force_kn") / get("c1_kns_m"), "relief_force_kn")
    if model == "friction" and any(map(get, LOADS)):
        _from_ratings(draft)
    elif get("rated_load_kn") and draft.traits.bearing and draft.has("rated_load_kn", "area_m2"):
        draft.derive(
            "max_pressure_mpa", devices.pressure(get("rated_load_kn"), get("area_m2")), "rated_load_kn"
        )


def _from_ratings(draft: Draft) -> None:
    cells = draft.row.cells
    if "area_m2" not in cells:
        if stresses := [column for column in cells if column.endswith("_mpa")]:
            draft.has(stresses[0], "area_m2")
            return
        draft.derive("area_m2", RATED_AREA_M2, "")
        draft.lines["rated_by_load"] = True
    if not draft.has("rated_load_kn", "area_m2"):
        return
    per_mpa = KN_M2_PER_MPA * draft.get("area_m2")
    for load, stress in _RATINGS.items():
        if draft.get(load):
            draft.derive(stress, draft.get(load) / per_mpa, load)
    if rated := draft.get("rated_load_kn"):
        draft.derive("max_pressure_mpa", rated / per_mpa, "rated_load_kn")
        if not cells.keys() & _RATINGS.values():
            draft.derive("fc_mpa", devices.least_reference_strength(rated / per_mpa), "rated_load_kn")
