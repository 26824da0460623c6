"""Pressure and uplift at every support, with the governing one worked in full."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from dashboards.figures.devices import strength_figure
from dashboards.report.checks import CASE, RATIO, case_name, tones
from dashboards.report.inputs import DEVICE
from dashboards.report.steps import PRACTICE, Working, column, given, marked, ratio, worked
from explorer.checking.devices import used_devices
from explorer.checking.layout import CriterionRow, Reading, Sheet
from explorer.document import Block, Cell, Chart, Column, Paragraph, Section, Table
from explorer.evaluation.structure import DIRECTIONS
from explorer.evaluation.supports import DIAGONAL
from explorer.rules import building, limits
from explorer.rules.arrays import Array
from explorer.study.criteria import ESTIMATED
from explorer.text import Text
from explorer.wording.check import clause_of

SUPPORT = Column(Text("Support", "支承"))
LIMIT = Text("Limit", "許容値")
NOTE = Text(
    "A is the loaded area of all a support's units. Each support is shown in the state and direction that "
    "govern it. Fc falls linearly from Fc(0) to Fc(δu0) at the entered limit δu0, and stays there.",
    "A は支承位置ごとの受圧面積の合計です。各支承について最も厳しい状態・方向の値を示します。"
    "鉛直基準強度 Fc は Fc(0) から限界変形の入力値 δu0 での Fc(δu0) まで直線的に低下し、以降は一定とします。",
)
LINE_NOTE = Text(
    "Where the inputs give Fc as a table, it runs between the points (d1, Fc1) and (d2, Fc2) around δr.",
    "鉛直基準強度を表で与えた支承材は、δr を挟む2点 (d1, Fc1)、(d2, Fc2) の間で直線補間します。",
)
DIAGONAL_NOTE = Text(
    "[practice] At 45°, E = (Ex + Ey) / √2, and the larger δr of the two directions sets Fc.",
    "[実務慣行] 45°方向では E = (Ex + Ey) / √2 とし、Fc は2方向の δr の大きい方で求めます。",
)
_STRENGTH = "({Fc(0)} − ({Fc(0)} − {Fc(δu0)}) × min({δr} / {δu0}, 1))"
_ON_A_PIECE = "{Fc1} − ({Fc1} − {Fc2}) × min(({δr} − {d1}) / ({d2} − {d1}), 1)"


class Check(NamedTuple):
    """How a criterion's value and limit are written. `static` is the load that E joins."""

    static: str
    value: tuple[str, str]
    limit: tuple[str, str]


SEISMIC = {
    "short_term_pressure": Check("NL", ("σS", "({NL} + {E}) / {A} / 1000"), ("fS", f"2 / 3 × {_STRENGTH}")),
    "ultimate_pressure": Check(
        "N", ("σU", f"({limits.HEAVY_LOAD_FACTOR} × {{N}} + {{E}}) / {{A}} / 1000"), ("Fc", _STRENGTH[1:-1])
    ),
    "uplift": Check("N", ("E", ""), ("NR", f"{limits.LIGHT_LOAD_FACTOR} × ({{N}} − {{NS}})")),
}


def _known(sheet: Sheet, at: int) -> Working:
    """The support's loads and its device's strengths."""
    structure, tables = sheet.batch.structure, sheet.batch.layer.tables
    support, entry = structure.plan.supports[at], sheet.batch.layer.entries[0, at]
    device = sheet.study.catalogue[tables.device[entry]]
    values = {
        "NL": support.load_kn,
        "NS": support.snow_kn,
        "A": tables.area[entry],
        "δu0": device.ultimate_m,
        "Fc(0)": device.fc_mpa,
        "Fc(δu0)": device.fc_ultimate_mpa or device.fc_mpa,
        "σmax": device.max_pressure_mpa,
    }
    known = {symbol: given(value) for symbol, value in values.items() if value is not None}
    return Working(known | {"N": worked(structure.seismic_load[at])})


def _example(row: CriterionRow) -> Text:
    label, worst = row.criterion.label, row.worst
    return Text(f"{label.en}, calculated for {worst.item}", f"{label.ja}（{worst.item} の計算例）")


def _ending(reading: Reading) -> list[Cell]:
    return [worked(reading.value), worked(reading.limit), ratio(reading.utilisation, reading.passed)]


def _long_term(sheet: Sheet, row: CriterionRow) -> list[Block]:
    work, clause = _known(sheet, row.readings.index(row.worst)), clause_of(row)
    work.step(row.criterion.label, "σL", "{NL} / {A} / 1000", row.worst.value, "MPa", clause)
    formula = "min({Fc(0)} / 3, {σmax})" if "σmax" in work.known else "{Fc(0)} / 3"
    work.step(LIMIT, "fL", formula, row.worst.limit, "MPa", clause)
    rows: list[list[Cell]] = []
    for at, reading in enumerate(row.readings):
        known = _known(sheet, at).known
        rows.append([reading.item, str(sheet.layout.options[at]), known["NL"], known["A"], *_ending(reading)])
    columns = [SUPPORT, DEVICE, column("NL", "kN"), column("A", "m²"), column("σL", "MPa")]
    columns += [column("fL", "MPa"), RATIO]
    return [work.table(_example(row)), Table(row.criterion.label, columns, rows, tones(row))]


def _arm(work: Working, along: Array, axis: str, mean: str, origin: Text) -> str:
    """The steps for these supports' coordinates, and the formula of E per unit moment on them."""
    spread = f"Σ({axis} − {mean})²"
    work.state(Text("Mean coordinate", "支承座標の平均"), mean, origin, along.mean(), "m")
    work.state(Text("Sum of squares", "偏差平方和"), spread, origin, along.var() * len(along), "m²")
    return f"|{{{axis}}} − {{{mean}}}| / {{{spread}}}"


def _frame(work: Working, sheet: Sheet, way: int, at: int) -> str | None:
    """The steps of the frame that a support stands in, and the formula of its E per unit Mot."""
    supports, upper = sheet.batch.structure.plan.supports, DIRECTIONS[way].upper()
    points = np.array([(support.x_m, support.y_m) for support in supports]).T
    frames = building.frames(points[way], points[1 - way])
    frame = next((own for own in frames if at in own), None)
    if frame is None:
        return None
    names = ", ".join(supports[index].name for index in sorted(frame))
    work.state(Text("Supports in the frame", "構面内の支承の数"), "nf", Text(names, names), given(len(frame)))
    label, every = Text("Supports in all frames", "全構面の支承の数"), given(sum(map(len, frames)))
    work.state(label, "Σnf", Text("on lines of two or more", "2 点以上が並ぶ通りについて"), every)
    arm = _arm(work, points[way, frame], upper, f"{upper}f", Text("in the frame", "構面内について"))
    return f"{{nf}} / {{Σnf}} × {arm}"


def _axial_factors(sheet: Sheet) -> list[Block]:
    structure, work = sheet.batch.structure, Working()
    plan, moments = structure.plan, (structure.plan.seismic_moment_x_knm, structure.plan.seismic_moment_y_knm)
    columns, values = [SUPPORT], []
    by_frames = sheet.study.building.axial_estimate == "frames"
    for way, axis in enumerate(DIRECTIONS):
        factors, upper = structure.axial_per_moment[way], axis.upper()
        at = int(factors.argmax())
        label = Text("E per unit Mot, {}: {}", "単位 Mot あたりの E（{}方向）：{}")
        label = label.format(axis, plan.supports[at].name)
        if structure.axial_estimated[way]:
            along = np.array([getattr(support, f"{axis}_m") for support in plan.supports])
            work.let(upper, given(along[at]))
            formula = _arm(work, along, upper, f"{upper}m", Text("over the supports", "全支承について"))
            if by_frames and (in_frame := _frame(work, sheet, way, at)):
                formula = f"max({formula}, {in_frame})"
            work.step(label, f"c{axis}", formula, factors[at], "1/m", PRACTICE)
        else:
            forces = [given(getattr(support, f"seismic_{axis}_kn")) for support in plan.supports]
            work.let(f"E0{axis}", forces[at])
            work.let("ΣQi·hi", given(moments[way] or 0))
            origin = Text("frame analysis", "架構解析による")
            work.step(label, f"c{axis}", f"|{{E0{axis}}}| / {{ΣQi·hi}}", factors[at], "1/m", origin)
            columns.append(column(f"E0{axis}", "kN"))
            values.append(forces)
        columns.append(column(f"c{axis}", "1/m"))
        values.append([worked(factor) for factor in factors])
    title = Text("Seismic axial force, E = c × Mot", "地震時軸力 E = c × Mot の係数")
    rows: list[Sequence[Cell]] = list(zip(structure.support_names, *values, strict=True))
    return [work.table(title), Table(None, columns, rows)]


def _loaded(sheet: Sheet, row: CriterionRow, at: int) -> Working:
    """The steps of one support in the case that governs it."""
    response, structure, reading = sheet.batch, sheet.batch.structure, row.readings[at]
    work, check, clause = _known(sheet, at), SEISMIC[row.criterion.name], row.criterion.clause
    state, shape = structure.states.index(reading.state or "nominal"), (len(structure.states), 2, 1)
    moment, delta_r = (
        np.broadcast_to(a, shape)[state, :, 0] for a in (response.overturning, response.limit.delta_r)
    )
    axial, label = structure.axial_per_moment[:, at] * moment, Text("Seismic axial force", "地震時軸力")
    for way, axis in enumerate(DIRECTIONS):
        work.let(f"c{axis}", worked(structure.axial_per_moment[way, at]))
        work.let(f"Mot{axis}", worked(moment[way]))
    if reading.direction in DIAGONAL:
        formula = "({cx} × {Motx} + {cy} × {Moty}) / √(2)"
        work.step(label, "E", formula, building.diagonal_axial(*axial), "kN", PRACTICE)
        work.let("δr", worked(delta_r.max()))
    else:
        axis = reading.direction or "x"
        work.step(label, "E", f"{{c{axis}}} × {{Mot{axis}}}", axial[DIRECTIONS.index(axis)], "kN")
        work.let("δr", worked(delta_r[DIRECTIONS.index(axis)]))
    unit = row.criterion.unit
    if check.value[1]:
        own = marked(clause, PRACTICE) if check.static == "NL" else clause
        work.step(row.criterion.label, *check.value, reading.value, unit, own)
    symbol, formula = check.limit
    line = sheet.study.catalogue[response.layer.tables.device[response.layer.entries[0, at]]].strength_line
    if len(line) > 1:
        piece = sum(work.known["δr"] > start for start, _ in line[1:-1])
        for end, (displacement, fc) in zip("12", line[piece:], strict=False):
            work.let(f"d{end}", given(displacement))
            work.let(f"Fc{end}", given(fc))
        formula = formula.replace(_STRENGTH[1:-1], _ON_A_PIECE)
    work.step(LIMIT, symbol, formula, reading.limit, unit, clause)
    return work


def _seismic(sheet: Sheet, row: CriterionRow) -> list[Block]:
    check, unit = SEISMIC[row.criterion.name], row.criterion.unit
    shown = {check.static: "kN"} | ({"E": "kN", "A": "m²", "δr": "m"} if check.value[1] else {"NS": "kN"})
    rows: list[list[Cell]] = []
    for at, reading in enumerate(row.readings):
        known = _loaded(sheet, row, at).known
        rows.append([reading.item, case_name(reading), *(known[key] for key in shown), *_ending(reading)])
    columns = [SUPPORT, CASE, *(column(*each) for each in shown.items())]
    columns += [column(check.value[0], unit), column(check.limit[0], unit), RATIO]
    example = _loaded(sheet, row, row.readings.index(row.worst)).table(_example(row))
    title = ESTIMATED.format(row.criterion.label) if row.estimated else row.criterion.label
    return [example, Table(title, columns, rows, tones(row))]


def _strength_charts(sheet: Sheet) -> list[Block]:
    """Each rubber bearing's strength diagram, with the pressures of the tables above."""
    charts: list[Block] = []
    for device in (own for own in used_devices(sheet.batch) if own.traits.rubber):
        held = [at for at, option in enumerate(sheet.layout.options) if option and option.device == device.id]
        points = {"σL": tuple((0.0, sheet.rows["long_term_pressure"].readings[at].value) for at in held)}
        for name in ("short_term_pressure", "ultimate_pressure"):
            if row := sheet.rows.get(name):
                own = ((_loaded(sheet, row, at).known["δr"], row.readings[at].value) for at in held)
                points[SEISMIC[name].value[0]] = tuple(own)
        title = Text("{}: strength and pressures", "{}：鉛直基準強度と面圧").format(device.id)
        charts.append(Chart(f"strength-{len(charts)}", title, partial(strength_figure, device, points)))
    return charts


def supports_section(sheet: Sheet) -> Section:
    blocks = _long_term(sheet, sheet.rows["long_term_pressure"])
    if seismic := [sheet.rows[name] for name in SEISMIC if name in sheet.rows]:
        notes = [NOTE, DIAGONAL_NOTE] if sheet.study.isolation.diagonal else [NOTE]
        if any(device.strength_line for device in used_devices(sheet.batch)):
            notes.append(LINE_NOTE)
        blocks = [*map(Paragraph, notes), *blocks, *_axial_factors(sheet)]
        blocks += [block for row in seismic for block in _seismic(sheet, row)]
    return Section("supports", Text("Checks by support", "支承材の検定"), blocks + _strength_charts(sheet))
