"""A boring log as it is printed, with depths, unit weights and the driller's names for the soils."""

import math
import re
from typing import Annotated, Any

from pydantic import Field

from explorer.rules.arrays import GRAVITY
from explorer.sheets.schema import AtMost, Headers, Printed
from explorer.sheets.spelling import folded
from explorer.sheets.tables import Table
from explorer.study.records import IN_METRES, MISMATCH
from explorer.text import Text
from explorer.topics.soil.ground import DENSITY, MAX_DEPTH_M, SoilLayer

# [practice] A name ends in the soil that governs: 砂質シルト is a silt. Peat and rock fit neither curve.
_ENDINGS = {
    "clay": "粘土|粘性土|シルト|ローム|clay|silt|loam|埋め?戻?し?土|盛り?土|表土|fill|topsoil",
    "sand": "砂|砂質土|礫|礫質土|れき|レキ|まさ土?|マサ土?|しらす|シラス|sand|gravel",
}
_PLAIN = ("clay", "silt", "粘土", "粘性土", "シルト", "sand", "砂", "砂質土", "細砂", "中砂", "粗砂")
# GL-4.0; or a layer's top and bottom, as in 1.5~4.0, where the last may have no bottom.
_DEPTHS = re.compile(
    r"(?:G\.?L\.?)? ?(?:[-±]?([0-9]+(?:\.[0-9]+)?) ?(?:[-~〜]|以深) ?(?:G\.?L\.?)?)? ?(-?[0-9.]* ?m?)"
)
DEPTH_ROUNDING_M = 0.06
Depth = Annotated[float | None, AtMost(2 * MAX_DEPTH_M, IN_METRES)]


class LoggedLayer(SoilLayer):
    IN_PLACE_OF = FALLBACKS = {  # noqa: RUF012
        "bottom_m": "thickness_m",
        "top_m": "thickness_m",
        "unit_weight_kn_m3": "density_t_m3",
    }

    density_t_m3: Annotated[float | None, *DENSITY] = None  # type: ignore[assignment]
    bottom_m: Annotated[
        Depth,
        Headers("下端深度", "層下端深度", "深度下端", "下限深度", "深度", "深さ", "depth", "bottom depth"),
        Printed(_DEPTHS),
    ] = None
    top_m: Annotated[Depth, Headers("上端深度", "層上端深度", "深度上端", "上限深度", "top depth")] = None
    unit_weight_kn_m3: Annotated[
        float | None,
        Field(ge=8),
        Headers("単位体積重量", "単位重量", "γ", "γt"),
        AtMost(35, Text("Give it in kN/m3, such as 18.", "18 のように、kN/m³ 単位で指定してください。")),
    ] = None


def default_curve(name: str) -> str | None:
    """Clay or sand. Brackets may say what a fill is made of, as in 埋土(砂質土)."""
    if "互層" in name:
        return None
    for part in reversed(re.split("[()]", folded(name))):
        for soil, endings in _ENDINGS.items():
            if re.search(f"({endings})層?$", part.strip()):
                return soil
    return None


def is_plain(name: str) -> bool:
    """Whether the name is its curve's own, so that no notice is due."""
    return folded(name) in _PLAIN


def layers_of(log: Table[LoggedLayer]) -> Table[SoilLayer]:
    """With each layer's own thickness and its density, however the log gave them."""
    thicknesses = _thicknesses(log)
    _pass_agreeing(log, thicknesses)
    table: Table[Any] = log
    # A log with no other word for its soils names each layer for its own.
    by_name = not any(column in row.cells for row in log.rows for column in ("soil", "g_ratio", "damping"))
    for row, thickness in zip(table.rows, thicknesses, strict=True):
        if (layer := row.record) is None or not log.readable:
            continue
        if density := layer.density_t_m3 or (layer.unit_weight_kn_m3 or 0) / GRAVITY:
            values = layer.model_dump(include=set(SoilLayer.model_fields))
            if by_name and default_curve(layer.name or ""):
                values["soil"] = layer.name
            row.record = SoilLayer.model_construct(
                **values | {"thickness_m": thickness, "density_t_m3": density}
            )
        else:
            row.record = None
            cause = Text("The layer's density is missing", "地層の密度がありません")
            remedy = Text(
                "Give it, or the unit weight, in every row.", "密度か単位体積重量を各行に記入してください。"
            )
            row.report("density_t_m3", cause, remedy)
    return table


def _pass_agreeing(log: Table[LoggedLayer], thicknesses: list[float | None]) -> None:
    """A depth or a unit weight that only repeats the thickness or the density is accounted for."""
    top = 0.0
    for row, thickness in zip(log.rows, thicknesses, strict=True):
        bottom = top + (thickness or 0)
        implied = {"top_m": top, "bottom_m": bottom}
        weight = row.values.get("density_t_m3", 0) * GRAVITY
        for cell in [cell for cell in row.unread if cell.value is not None]:
            value = abs(cell.value or 0)
            if cell.name == "unit_weight_kn_m3":
                agrees = math.isclose(value, weight, rel_tol=MISMATCH)
            elif cell.name == "bottom_m" and not thickness:
                agrees = value >= top
            else:
                agrees = math.isclose(value, implied.get(cell.name or "", math.nan), abs_tol=DEPTH_ROUNDING_M)
            if agrees:
                row.unread.remove(cell)
        top = bottom


def _thicknesses(log: Table[LoggedLayer]) -> list[float | None]:
    column = next((c for c in ("bottom_m", "top_m") if any(c in row.cells for row in log.rows)), None)
    if column is None or not log.records:
        return [row.values.get("thickness_m") for row in log.rows]
    depths = [row.values.get(column) for row in log.rows]
    # Below the ground, as in GL-1.5, they may all be negative.
    if all((depth or 0) <= 0 for depth in depths):
        depths = [depth and -depth for depth in depths]
    edges = [0.0, *depths] if column == "bottom_m" else [*depths, None]
    thicknesses: list[float | None] = []
    for at, row in enumerate(log.rows):
        top, bottom = edges[at : at + 2]
        thicknesses.append(None if top is None or bottom is None else round(bottom - top, 6))
        span = _DEPTHS.fullmatch(row.cells.get("bottom_m", ""))
        stated = float(span[1]) if span and span[1] else abs(row.values.get("top_m", top or 0))
        if top is not None and ((bottom is not None and bottom <= top) or stated != (top if at else 0)):
            log.readable = False
            cause = Text(
                "The depths do not run down from the surface, each layer under the last",
                "深度が、地表から各層の順に連続して増加していません",
            )
            remedy = Text(
                "Give the depth of each layer's bottom as bottom_m (下端深度), from the top layer down.",
                "各層の下端の深度を、上の層から順に bottom_m（下端深度）に記入してください。",
            )
            row.report(column, cause, remedy)
            return [None] * len(log.rows)
    return thicknesses
