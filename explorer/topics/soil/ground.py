"""A site's soil layers once they are read, and their response to the bedrock spectrum."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field

from explorer.rules import soil as rules
from explorer.rules.arrays import Array, Floats, stated
from explorer.sheets.schema import AtMost, Headers, Record
from explorer.study.records import IN_METRES, NonNegative, Positive, as_ratio
from explorer.text import Text

MAX_DEPTH_M = 500.0
GRatio = Annotated[float, Field(gt=0, le=1)]
G_RATIO = Headers("G/G0", "G/Gmax", "せん断剛性低下率", "剛性低下率", "せん断剛性比")
DAMPING = (Headers("減衰定数", "減衰", "damping ratio"), AtMost(0.5, as_ratio(0.05)))
DENSITY = (
    Field(ge=0.8),
    Headers("密度", "ρ", loose=("ρt",)),
    AtMost(
        3.5,
        Text("Give it in t/m3 (g/cm3), such as 1.8.", "1.8 のように、t/m³（g/cm³）単位で指定してください。"),
    ),
)


class SoilLayer(Record):
    name: Annotated[str | None, Headers("層名", "地層名", "地層", "層", "層番号", "layer")] = None
    thickness_m: Annotated[NonNegative | None, Headers("層厚", "厚さ"), AtMost(MAX_DEPTH_M, IN_METRES)] = None
    vs_m_s: Annotated[
        float,
        Field(ge=20),
        Headers("S波速度", "せん断波速度", "shear wave velocity"),
        AtMost(5000, Text("Give it in m/s.", "m/s 単位で指定してください。")),
    ]
    density_t_m3: Annotated[float, *DENSITY]
    soil: Annotated[
        str | None, Headers("土質", "土質区分", "土質名", "soil type", loose=("土質名称", "地質", "地質名"))
    ] = None
    g_ratio: Annotated[GRatio | None, G_RATIO] = None
    damping: Annotated[NonNegative | None, *DAMPING] = None


class SoilPoint(Record):
    id: Annotated[str, Headers("土質", "土質区分", "曲線名", "soil")]
    strain_percent: Annotated[
        Positive,
        Headers("せん断ひずみ", "ひずみ", "shear strain"),
        AtMost(100, Text("Give it in per cent.", "% 単位で指定してください。")),
    ]
    g_ratio: Annotated[GRatio, G_RATIO]
    damping: Annotated[NonNegative, *DAMPING]


@dataclass(frozen=True)
class Soil:
    """`layers` are those above the bedrock, top first. Each curve's points are by rising strain."""

    layers: tuple[SoilLayer, ...]
    bedrock: SoilLayer
    points: tuple[SoilPoint, ...] = ()
    damping_factor: float = rules.DAMPING_FACTOR

    def gs(self, zone: float) -> rules.LayeredGs:
        return ground_of(self, zone).gs

    def column(self, name: str) -> Array:
        return np.array([getattr(layer, name) for layer in self.layers])

    def curve(self, layer: SoilLayer) -> list[SoilPoint]:
        """The layer's own curve: none if it has given values, or takes a default."""
        return [point for point in self.points if point.id == layer.soil and layer.g_ratio is None]

    @property
    def sublayers(self) -> list[slice]:
        """Each layer's part of the column's arrays."""
        counts = np.ceil(self.column("thickness_m") / rules.MAX_SUBLAYER_M).astype(int)
        return [slice(end - count, end) for count, end in zip(counts, np.cumsum(counts), strict=True)]

    @property
    def unshaken_period(self) -> float:
        return rules.site_period(self.column("thickness_m"), self.column("vs_m_s"))


def _properties(layer: SoilLayer, curve: Array, strain: Array) -> tuple[Floats, Floats]:
    if layer.g_ratio is not None:
        return layer.g_ratio, stated(layer.damping)
    if not len(curve):
        return rules.hyperbolic(strain, *rules.DEFAULT_CURVES[layer.soil or ""])
    known, ratio, damping = curve.T
    at = np.log(np.maximum(strain, known[0]))
    return np.interp(at, np.log(known), ratio), np.interp(at, np.log(known), damping)


# Every plan and every worker's batch asks again, and the iteration is far slower than they are.
@lru_cache(maxsize=32)
def ground_of(soil: Soil, zone: float) -> rules.Ground:
    parts = soil.sublayers
    counts = np.array([part.stop - part.start for part in parts])
    curves = [
        np.array([(p.strain_percent / 100, p.g_ratio, p.damping) for p in soil.curve(layer)])
        for layer in soil.layers
    ]

    def properties(strain: Array) -> tuple[Array, Array]:
        ratio, damping = np.empty((2, len(strain)))
        for layer, curve, part in zip(soil.layers, curves, parts, strict=True):
            ratio[part], damping[part] = _properties(layer, curve, strain[part])
        return ratio, damping

    return rules.shaken_ground(
        np.repeat(soil.column("thickness_m") / counts, counts),
        np.repeat(soil.column("vs_m_s"), counts),
        np.repeat(soil.column("density_t_m3"), counts),
        properties,
        soil.bedrock.density_t_m3 * soil.bedrock.vs_m_s,
        zone,
        soil.damping_factor,
    )
