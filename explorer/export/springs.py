"""The spring table: each position's properties in each state, from the evaluator's own terms."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from explorer.checking.layout import Sheet
from explorer.evaluation.layer import Layer
from explorer.evaluation.structure import DIRECTIONS
from explorer.export.subject import Subject
from explorer.rules.arrays import Array
from explorer.study.records import Slot
from explorer.text import Text
from explorer.wording.check import STATES

COLUMNS = (
    Text("state", "状態"),
    Text("direction", "検討方向"),
    Text("position", "位置"),
    Text("x_m", "X座標(m)"),
    Text("y_m", "Y座標(m)"),
    Text("device", "免震材料"),
    Text("kind", "種類"),
    Text("count", "基数"),
    Text("load_kn", "長期軸力(kN)"),
    Text("seismic_load_kn", "地震用重量(kN)"),
    Text("k1_kn_m", "一次剛性(kN/m)"),
    Text("k2_kn_m", "二次剛性(kN/m)"),
    Text("qd_kn", "切片荷重(kN)"),
    Text("delta_s_m", "設計限界変位(m)"),
    Text("force_kn", "水平力(kN)"),
    Text("keq_kn_m", "等価剛性(kN/m)"),
    Text("heq", "等価粘性減衰定数"),
    Text("axis", "ダンパーの方向"),
    Text("c1_kns_m", "一次減衰係数(kN·s/m)"),
    Text("c2_kns_m", "二次減衰係数(kN·s/m)"),
    Text("relief_velocity_m_s", "リリーフ速度(m/s)"),
    Text("verdict", "配置の判定"),
    Text("vertical_stiffness_kn_m", "鉛直剛性(kN/m)"),
)
NOTES = (
    Text(
        "Each value is for the whole position, all its units together. The force, the equivalent stiffness "
        "and the damping are at the design limit displacement δs. The vertical stiffness is never varied.",
        "値はすべて、その位置の全基数の合計です。水平力、等価剛性、等価粘性減衰定数は"
        "設計限界変位 δs における値です。鉛直剛性はどの状態でもカタログの値です。",
    ),
    Text(
        "A blank k1 beside a Qd means that the device is rigid until it slides or yields.",
        "切片荷重があり一次剛性が空欄の免震材料は、すべり出しまたは降伏まで剛です。",
    ),
    Text(
        "A device given by a curve has the bilinear loop with its force and area at δs [practice].",
        "特性を曲線で与えた免震材料は、δs で水平力と履歴面積が等しい"
        "バイリニアに置き換えています［実務慣行］。",
    ),
    Text(
        "The damping is the device's own, before the notification's factor of 0.8. α and γ are not applied.",
        "等価粘性減衰定数は免震材料そのものの値で、告示の係数 0.8 は乗じていません。α、γ も含みません。",
    ),
)


def _springs(sheet: Sheet, state: int, delta_s: float) -> dict[str, Array]:
    """By column, for every position. Each goes through the evaluator as a layer of its own."""
    tables, entries = sheet.batch.layer.tables, sheet.batch.layer.entries[0]
    alone = Layer(tables, entries[:, None])
    at = np.full((alone.states, 1, alone.size), delta_s)
    force, area = (np.broadcast_to(part, at.shape)[state, 0] for part in alone.loop(at, fields=2))
    k2, qd, dy = tables.as_bilinear(state, entries, delta_s)
    return {
        "k1_kn_m": k2 + np.where(qd > 0, qd / dy, 0.0),
        "k2_kn_m": k2,
        "qd_kn": qd,
        "force_kn": force,
        "keq_kn_m": force / delta_s,
        "heq": np.maximum(area, 0) / (2 * np.pi * force * delta_s),
    }


def _cases(sheet: Sheet) -> Iterator[tuple[int, str, float]]:
    """State, direction and δs. Only oil dampers can make δs differ between x and y."""
    for state, name in enumerate(sheet.batch.structure.states):
        own = {case["direction"]: case["delta_s_m"] for case in sheet.cases if case["state"] == name}
        if len(set(own.values())) == 1:
            own = {"".join(DIRECTIONS): own[DIRECTIONS[0]]}
        yield from ((state, direction, delta_s) for direction, delta_s in own.items())


def spring_rows(subject: Subject) -> Iterator[dict[str, Any]]:
    """By the English names of `COLUMNS`. An empty slot has no row."""
    sheet, verdict = subject.sheet, subject.verdict
    structure, tables = sheet.batch.structure, sheet.batch.layer.tables
    catalogue = {device.id: device for device in sheet.study.catalogue}
    for state, direction, delta_s in _cases(sheet):
        with np.errstate(all="ignore"):
            springs = _springs(sheet, state, delta_s)
        held = zip(structure.plan.positions, sheet.layout.options, strict=True)
        for at, (position, option) in enumerate(held):
            if option is None:
                continue
            device, name = catalogue[option.device], structure.states[state]
            row = {
                "state": Text(name, STATES[name].ja),
                "direction": direction,
                "position": position.name,
                "x_m": position.x_m,
                "y_m": position.y_m,
                "device": device.id,
                "kind": Text(device.kind, device.traits.label.ja),
                "count": option.count,
                "delta_s_m": delta_s,
                "verdict": verdict,
            }
            if device.vertical_stiffness_kn_m:
                row["vertical_stiffness_kn_m"] = option.count * device.vertical_stiffness_kn_m
            if not isinstance(position, Slot):
                row |= {"load_kn": position.load_kn, "seismic_load_kn": structure.seismic_load[at]}
            elif device.traits.model == "viscous":
                entry = sheet.batch.layer.entries[0, at]
                c1, c2, relief, _ = tables.oil_dampers[tables.oil[entry]]
                scale = option.count * tables.strength[state, entry]
                row |= {"axis": position.axis, "c1_kns_m": c1 * scale, "relief_velocity_m_s": relief}
                row["c2_kns_m"] = c2 * scale if np.isfinite(relief) else None
            yield row | {column: values[at] for column, values in springs.items()}
