"""Devices as tables: what each was understood to be, how its factors were made up, and its shear."""

from collections.abc import Sequence
from typing import Any

from explorer.document import Block, Cell, Column, Paragraph, Table, Tone
from explorer.rules import devices as rules
from explorer.rules.arrays import stated
from explorer.study import behaviour
from explorer.study.kinds import KINDS
from explorer.study.model import Study
from explorer.study.records import CAUSES, FACTORS, Device
from explorer.text import Text, both

DEVICE = Column(Text("Device", "免震材料"))
_FACTOR_LABELS = (
    Text("Stiffness, soft", "剛性・ばらつき（−）"),
    Text("Stiffness, stiff", "剛性・ばらつき（＋）"),
    Text("Strength, soft", "切片荷重等・ばらつき（−）"),
    Text("Strength, stiff", "切片荷重等・ばらつき（＋）"),
)


def shown_at(device: Device, displacement_m: float | None) -> float:
    return displacement_m or behaviour.sheet_displacement_m(device) or behaviour.USUAL_DISPLACEMENT_M


def understood(device: Device, displacement_m: float | None, priced: bool) -> dict[str, Any]:
    """An entry of `catalogue --json`."""
    found: dict[str, Any] = {"id": device.id, "kind": device.kind, "price": device.price if priced else None}
    found |= dict.fromkeys(("displacement_m", "strain", "stiffness_kn_m", "damping", "velocity_m_s"))
    if device.traits.model == "viscous":
        valve = device.c2_kns_m or 0.0, device.relief_velocity_m_s or float("inf")
        force = rules.viscous_force(stated(device.limit_velocity_m_s), stated(device.c1_kns_m), *valve)
        found |= {"velocity_m_s": device.limit_velocity_m_s, "force_kn": float(force)}
    else:
        at, thickness = shown_at(device, displacement_m), device.rubber_thickness_m
        stiffness, damping, _ = map(float, behaviour.properties_at(device, at))
        found |= {"displacement_m": at, "strain": thickness and at / thickness}
        found |= {"stiffness_kn_m": stiffness, "damping": damping, "force_kn": stiffness * at}
    load, bearing = behaviour.reference_load_kn(device), device.traits.bearing
    return found | {
        "load_kn": load,
        "friction": load and float(behaviour.friction_under(device, load)),
        "ultimate_m": device.delta_u_m,
        "entered_ultimate_m": device.ultimate_m,
        "diameter_m": device.diameter_m,
        "area_m2": None if device.rated_by_load else device.area_m2,
        "long_term_capacity_kn": behaviour.long_term_capacity_kn(device) if bearing else None,
        "sheet": [
            {
                "name": name,
                "printed": printed,
                "worked": ours,
                "agrees": not behaviour.mismatched(printed, ours),
            }
            for name, printed, ours in behaviour.against_sheet(device)
        ],
        "factors": {name: getattr(device, name) for name in FACTORS},
        "causes": [cause._asdict() for cause in device.causes],
    }


def _of(
    title: Text, columns: dict[str, Column], entries: Sequence[dict[str, Any]], tones: Sequence[Tone] = ()
) -> Table:
    kept = {key: own for key, own in columns.items() if any(entry[key] is not None for entry in entries)}
    return Table(title, list(kept.values()), [[entry[key] for key in kept] for entry in entries], tones)


def _cut_from(entry: dict[str, Any]) -> float | None:
    return entry["entered_ultimate_m"] if entry["ultimate_m"] < entry["entered_ultimate_m"] else None


def catalogue_blocks(entries: Sequence[dict[str, Any]]) -> list[Block]:
    columns = {
        "id": DEVICE,
        "kind": Column(Text("Kind", "種類")),
        "displacement_m": Column(Text("At", "変位"), "m", 3),
        "strain": Column(Text("Strain", "ひずみ"), "%", 0),
        "velocity_m_s": Column(Text("At", "速度"), "m/s", 2),
        "stiffness_kn_m": Column(both("Keq"), "kN/m"),
        "damping": Column(both("heq"), digits=3),
        "force_kn": Column(Text("Force", "水平力"), "kN"),
        "friction": Column(Text("Friction", "摩擦係数"), digits=4),
        "long_term_capacity_kn": Column(Text("Carries", "長期許容荷重"), "kN", 0),
        "ultimate_m": Column(both("δu"), "m", 3),
        "cut_from_m": Column(Text("δu as entered", "δu の入力値"), "m", 3),
        "price": Column(Text("Price", "単価")),
    }
    rows = [
        entry
        | {"kind": KINDS[entry["kind"]].label, "strain": entry["strain"] and 100 * entry["strain"]}
        | {"price": Text("none", "なし") if entry["price"] is None else entry["price"]}
        | {"cut_from_m": _cut_from(entry)}
        for entry in entries
    ]
    agreed = [all(own["agrees"] for own in entry["sheet"]) for entry in entries]
    tones: list[Tone] = ["plain" if own else "warning" for own in agreed]
    blocks: list[Block] = [_of(Text("One unit, nominal", "1 基あたりの基準値"), columns, rows, tones)]
    if any(entry["load_kn"] for entry in entries):
        note = Text(
            "A sliding or rolling bearing is shown under the long-term load that it carries, or the nearest "
            "that its friction table covers.",
            "すべり系・転がり系の支承は、長期許容荷重（摩擦係数の表の範囲外なら、その端の荷重）での値です。",
        )
        blocks.append(Paragraph(note))
    if compared := [(entry["id"], own) for entry in entries for own in entry["sheet"]]:
        labels = Text("Item", "項目"), Text("Data sheet", "資料の値"), Text("Calculated", "計算値")
        cells: list[list[Cell]] = []
        for name, own in compared:
            difference = 100 * (own["worked"] / own["printed"] - 1) if own["printed"] else None
            cells.append([name, own["name"], own["printed"], own["worked"], difference])
        heads = [DEVICE, *map(Column, labels), Column(Text("Difference", "差"), "%", 1)]
        tones = ["plain" if own["agrees"] else "warning" for _, own in compared]
        blocks.append(Table(Text("Against the data sheet", "資料との照合"), heads, cells, tones))
    return blocks


def variation_blocks(study: Study, devices: Sequence[Device]) -> list[Block]:
    """How the causes were added up, once for each set of devices that vary alike."""
    alike: dict[object, list[Device]] = {}
    for device in devices:
        if device.causes:
            alike.setdefault(device.causes, []).append(device)
    if not alike:
        return []
    rows: list[list[Cell]] = []
    for first, *others in alike.values():
        names = ", ".join(device.id for device in (first, *others))
        for cause in first.causes:
            changes = (f"{100 * change + 0:+.4g} %" for change in cause[1:])
            rows.append([names if cause is first.causes[0] else None, CAUSES[cause.name], *changes])
        rows.append([None, Text("factor", "係数"), *(f"{getattr(first, name):.4g}" for name in FACTORS)])
    note = Text(
        "[practice] Each factor is 1 plus the changes above it. Strength is Qd, friction or an oil damper's "
        "force. For high-damping rubber stiffness is Keq, and strength is the Heq that goes with it.",
        "[実務慣行] 係数は、各要因の変化率の和に 1 を加えた値です。切片荷重等は Qd、摩擦係数、"
        "オイルダンパーの減衰力を指します。高減衰ゴムでは、剛性は Keq、切片荷重等はそれに対応する Heq です。",
    )
    low, high = study.site.lowest_temperature_c, study.site.highest_temperature_c
    if low is not None and high is not None:
        note = Text(
            f"{note.en} Temperature runs from {low:g} to {high:g} °C.",
            f"{note.ja}温度は {low:g}～{high:g} ℃ です。",
        )
    columns = [DEVICE, Column(Text("Cause", "要因")), *(Column(label, digits=3) for label in _FACTOR_LABELS)]
    return [Table(Text("Variation by cause", "要因別のばらつき"), columns, rows), Paragraph(note)]


def shear_table(shears: Sequence[dict[str, Any]]) -> Table:
    columns = {
        "device": DEVICE,
        "shear_kn": Column(Text("At δr or Vr", "δr・Vr での値"), "kN", 1),
        "shear_stress_mpa": Column(Text("Over its area", "せん断応力度"), "MPa", 3),
        "shear_strain_percent": Column(Text("Strain", "せん断ひずみ"), "%", 0),
        "position": Column(Text("Where", "決定位置")),
        "factored_shear_kn": Column(Text("γ times that at δ or Vr′", "δ・Vr′ での値の γ 倍"), "kN", 1),
    }
    title = Text(
        "Largest response shear of one unit [practice]", "免震材料 1 基あたりの最大応答せん断力 [実務慣行]"
    )
    return _of(title, columns, shears)
