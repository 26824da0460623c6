"""One unit of a device on its own, with nominal properties: what a data sheet would say of it."""

import math
from collections.abc import Iterator

import numpy as np

from explorer.rules import devices, limits
from explorer.rules.arrays import KN_M2_PER_MPA, Array, Floats, Real, stated
from explorer.study.records import MISMATCH, Device
from explorer.text import Notice, Text, Weight

# A device with no rubber has no strain, and is taken at about a bearing's 100 %.
USUAL_DISPLACEMENT_M = 0.2
# [practice] A bearing shortens by a few mm under its long-term load. This much is a slip of the unit.
MOST_SHORTENING_M = 0.05


def long_term_capacity_kn(device: Device) -> float:
    """The long-term load that a bearing may carry."""
    allowable = limits.long_term_allowable(stated(device.fc_mpa), device.max_pressure_mpa or math.inf)
    return float(allowable * stated(device.area_m2) * KN_M2_PER_MPA)


def reference_load_kn(device: Device) -> float | None:
    """The load that a friction device is shown under: its capacity, or the nearest that its table covers."""
    if device.traits.model != "friction" or device.curve:
        return None
    load, line = long_term_capacity_kn(device), device.friction_line
    per_mpa = (device.area_m2 or 0) * KN_M2_PER_MPA
    return min(max(load, line[0][0] * per_mpa), line[-1][0] * per_mpa) if line else load


def friction_under(device: Device, load_kn: Real) -> Real | float:
    """[practice] Where it depends on pressure, it is taken at N/A of the unit."""
    if not device.friction_line:
        return device.friction or 0.0
    pressures, frictions = np.transpose(device.friction_line)
    return np.interp(devices.pressure(load_kn, stated(device.area_m2)), pressures, frictions)


def friction_is_known(device: Device, load_kn: float) -> bool:
    """Whether the maker's data cover a unit under this load."""
    if not (line := device.friction_line):
        return True
    pressure = devices.pressure(load_kn, stated(device.area_m2))
    return line[0][0] / limits.PASS_LIMIT <= pressure <= line[-1][0] * limits.PASS_LIMIT


def properties_at(device: Device, displacement: Floats) -> tuple[Array, ...]:
    """Keq, heq and u. Not for an oil damper."""
    at = np.asarray(displacement, float)
    if device.curve:
        listed, *columns = np.array(device.curve_rows).T
        return tuple(np.interp(at, listed, column) for column in columns)
    load = reference_load_kn(device) or 0.0
    k2 = (device.k2_kn_m or 0.0) + load / (device.radius_m or math.inf)
    qd = (device.qd_kn or 0.0) + friction_under(device, load) * load
    loop = devices.bilinear_loop(at, *np.array([device.k1_kn_m or math.inf, k2, qd]))
    return devices.curve_of(at, loop)


def sheet_displacement_m(device: Device) -> float | None:
    """Where the data sheet's own Keq and heq hold."""
    return device.sheet_displacement_m or device.rubber_thickness_m


def against_sheet(device: Device) -> list[tuple[str, float, float]]:
    """The symbol, the sheet's value and ours, for each that the row gives."""
    if not (at := sheet_displacement_m(device)) or device.traits.model == "viscous":
        return []
    printed = {"Keq": device.sheet_stiffness_kn_m, "heq": device.sheet_damping}
    if all(value is None for value in printed.values()):
        return []
    pairs = zip(printed.items(), properties_at(device, at), strict=False)
    return [(symbol, value, float(ours)) for (symbol, value), ours in pairs if value is not None]


def mismatched(printed: float, ours: float) -> bool:
    return abs(ours - printed) > MISMATCH * printed + 1e-12


def device_notices(device: Device) -> Iterator[Notice]:
    """Where the calculation departs from what was entered, or from the data sheet's own values."""
    name, entered, delta_u = device.id, device.ultimate_m, device.delta_u_m
    if delta_u < entered:
        text = Text(
            f"{name}: δu is cut from the {entered:.4g} m entered to {delta_u:.4g} m, where its compressive "
            "limit falls to Fc(0)/3 (第6第9項) [reading].",
            f"{name}: 圧縮限界強度が Fc(0)/3 まで低下する変形を δu とし、入力値 {entered:.4g} m から "
            f"{delta_u:.4g} m に低減しました（第6第9項）[解釈]。",
        )
        yield Notice.of("limit_deformation_cut", Weight.WARNING, text, [name])
    if device.loop_left_out:
        text = Text(
            f"{name} is a restorer, so its curve's damping and qd_ratio are taken as 0: its force is all Qe "
            "(第6第2項第5号, 第7号). If it is approved as a damper, change its kind.",
            f"{name} は復元材のため、特性曲線の damping と qd_ratio を 0 とし、水平力はすべて Qe に算入します"
            "（第6第2項第5号、第7号）。減衰材として認定されている場合は、種類を変更してください。",
        )
        yield Notice.of("restorer_loop", Weight.WARNING, text, [name])
    kv = device.vertical_stiffness_kn_m
    if kv and device.traits.bearing and long_term_capacity_kn(device) / kv > MOST_SHORTENING_M:
        text = Text(
            f"{name}: a vertical stiffness of {kv:g} kN/m is too low for its load. Check the unit.",
            f"{name}: 鉛直剛性 {kv:g} kN/m は支持荷重に対して小さすぎます。単位を確認してください。",
        )
        yield Notice.of("vertical_stiffness", Weight.WARNING, text, [name])
    for text in _sheet_warnings(device):
        yield Notice.of("data_sheet", Weight.WARNING, text, [name])


def _sheet_warnings(device: Device) -> Iterator[Text]:
    compared, at = against_sheet(device), sheet_displacement_m(device)
    if not compared and (device.sheet_stiffness_kn_m or device.sheet_damping):
        yield Text(
            f"{device.id}: the data sheet's Keq and heq are not compared. That needs a device with a loop, "
            "and rubber_thickness_m or sheet_displacement_m.",
            f"{device.id}: 資料の Keq・heq は照合していません。照合には、履歴型の免震材料であることと、"
            "rubber_thickness_m または sheet_displacement_m が必要です。",
        )
    for symbol, printed, ours in compared:
        if mismatched(printed, ours):
            yield Text(
                f"{device.id}: {symbol} at {at:g} m comes to {ours:.4g}, but the data sheet has {printed:g}, "
                f"more than {MISMATCH:.0%} away. Check the row and its material.",
                f"{device.id}: 変位 {at:g} m での {symbol} は {ours:.4g} となり、資料の値 {printed:g} と "
                f"{MISMATCH:.0%} を超えて異なります。この行と材料を確認してください。",
            )
