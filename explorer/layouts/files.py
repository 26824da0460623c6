"""Layouts as users give them and take them away: files, rows and option text."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from explorer.errors import Fault, Findings, InputError, suggestion, unknown
from explorer.sheets.formats.files import Source, read_source, split_sheet
from explorer.sheets.formats.grid import Grid, Line
from explorer.sheets.formats.writing import csv_bytes
from explorer.sheets.grid_lines import by_crossing, lines_in
from explorer.sheets.schema import Headers, Record
from explorer.sheets.spelling import half_width
from explorer.sheets.tables import Table, check_unique, read_table, table_of
from explorer.study.choices import EMPTY, EMPTY_WORDS, fits, kind_rules, matches
from explorer.study.geometry import mirror_pairs
from explorer.study.model import LAYOUT_SHEET, STUDY_BOOK, STUDY_FILE, Layout, Option, Plan, Study
from explorer.study.readers.plans import PLAN_COLUMN, placing
from explorer.study.readers.settings_sheet import sheets_of
from explorer.study.records import DEVICE_HEADERS, POSITION_HEADERS, Support
from explorer.text import Text, both, listed, quoted

COLUMNS = ["position", "device", "count"]
MAX_UNITS = 100
_PLAN = Text("plan", "支点配置")
_COUNTS = (
    *(
        "員数",
        "数",
        "基",
        "個",
        "台",
        "設置数",
        "配置数",
        "装置数",
        "使用数",
        "設置基数",
        "設置台数",
        "設置個数",
    ),
    *("number of units", "no of units", "pcs"),
)


class Placement(Record):
    """One row of a layout. A slot with no device is empty."""

    PLACE, AT_CROSSING, COUNT = "position", "device", "count"

    position: Annotated[str, Headers(*POSITION_HEADERS)]
    device: Annotated[str | None, Headers(*DEVICE_HEADERS, "免震装置", "device id")] = None
    count: Annotated[
        int,
        Field(ge=1, le=MAX_UNITS),
        Headers("基数", "個数", "台数", "数量", "本数", "quantity", "qty", loose=_COUNTS),
    ] = 1
    plan: Annotated[str | None, Headers("案", "プラン", "計画案")] = None


def read_layout(study: Study, path: str | os.PathLike[str], whole: bool = True) -> Layout:
    """Read a layout file. Raises `InputError` with every fault found. Only a baseline need not be whole."""
    file, sheet = split_sheet(os.fspath(path))
    table = _table(study, replace(read_source(Path(file)), sheet=sheet))
    return _layout(study, _named_plan(study, table), table, whole)


def own_layout(study: Study, whole: bool = True) -> Layout | None:
    """The layout on its sheet of the study's workbook. None if there is no such sheet, or it is empty."""
    book = Source(STUDY_BOOK, study.sources.get(STUDY_BOOK, b""), LAYOUT_SHEET)
    if STUDY_FILE in study.sources or LAYOUT_SHEET not in sheets_of(book):
        return None
    table = _table(study, book, may_be_empty=True)
    is_empty = table.readable and not table.rows
    return None if is_empty else _layout(study, _named_plan(study, table), table, whole)


def _table(study: Study, source: Source, may_be_empty: bool = False) -> Table[Placement]:
    ids = [device.id for device in (*study.catalogue, *study.unpriced)]
    return read_table(source, Placement, Findings(labels=dict(study.labels)), may_be_empty, ids)


def layout_from_rows(
    study: Study, rows: Iterable[Sequence[object]], plan: str | None = None, whole: bool = True
) -> Layout:
    """A layout from rows of position, device and perhaps count, checked as a file is. Rows count from 1."""
    names = [known.name for known in study.plans]
    if plan is not None and plan not in names:
        raise InputError.of(*unknown(_PLAN, str(plan), names), column=PLAN_COLUMN)
    shape = Text(
        "Give each row as [position, device] or [position, device, count].",
        "各行を [position, device] または [position, device, count] の形で指定してください。",
    )
    if not isinstance(rows, Iterable) or isinstance(rows, str | bytes | dict):
        raise InputError.of(
            Text("The layout is not a list of rows", "配置が行のリストになっていません"), shape
        )
    findings = Findings()
    lines = [Line(0, COLUMNS)]
    for number, row in enumerate(rows, 1):
        if isinstance(row, list | tuple) and len(row) in (2, 3):
            cells = ["" if cell is None else half_width(str(cell)).strip() for cell in row]
            lines += [Line(number, cells)] if any(cells) else []
        else:
            cause = Text(
                "The row is not a position and its device", "この行は位置と免震材料の組になっていません"
            )
            findings.add(Fault(cause, shape, row=number))
    findings.raise_faults()
    return _layout(study, study.plan(plan), table_of(Grid(None, lines), Placement, findings), whole)


def _named_plan(study: Study, table: Table[Placement]) -> Plan:
    rows = [row for row in table.rows if PLAN_COLUMN in row.cells]
    if not rows:
        return study.plan()
    names = [plan.name for plan in study.plans]
    table.respell(PLAN_COLUMN, names)
    name = rows[0].cells[PLAN_COLUMN]
    others = [row for row in rows if row.cells[PLAN_COLUMN] != name]
    if name not in names:
        rows[0].report(PLAN_COLUMN, *unknown(_PLAN, name, names))
    if others:
        cause = Text(
            f"This row names another plan than row {rows[0].number}, which has {quoted(name)}",
            f"この行の支点配置が {rows[0].number} 行目の {quoted(name)} と異なります",
        )
        remedy = Text("Name the same plan in every row.", "すべての行に同じ支点配置を指定してください。")
        others[0].report(PLAN_COLUMN, cause, remedy)
    if others or name not in names:
        table.findings.raise_faults()
    return study.plan(name)


def _layout(study: Study, plan: Plan, table: Table[Placement], whole: bool) -> Layout:
    positions = {position.name: position for position in plan.positions}
    devices = {device.id: device for device in study.catalogue}
    table.respell("position", positions)
    crossings = by_crossing(positions) if table.by_lines else {}
    for row in table.rows:
        if (written := row.cells.get("position", "")) not in positions:
            row.respell("position", crossings.get(lines_in(written), written))
    table.respell("device", devices)
    remedy = Text(
        "Keep one row for each position, and use count for several units.",
        "1 つの位置は 1 行とし、複数基は count で指定してください。",
    )
    check_unique(table.rows, "position", remedy)
    if table.readable and table.rows and not any("device" in row.cells for row in table.rows):
        cause = Text("No row names a device", "免震材料を指定した行がありません")
        remedy = Text("Fill in a column named device.", "device 列に記入してください。")
        table.report("device", cause, remedy)
        table.readable = False
    held: dict[str, Option] = {}
    for row in table.rows if table.readable else ():
        name, word = row.cells.get("position"), row.cells.get("device", EMPTY)
        count = row.values.get("count", 1)
        position, device = positions.get(name or ""), devices.get(word)
        if name and position is None:
            where = (
                Text(f" in plan {quoted(plan.name)}", f"支点配置 {quoted(plan.name)} に")
                if len(study.plans) > 1
                else both("")
            )
            cause = Text(
                f"Unknown position {quoted(name)}{where}", f"{where.ja}位置 {quoted(name)} はありません"
            )
            row.report("position", cause, suggestion(name, positions))
        if "device" in row.cells and "device" not in row.values:
            continue
        if device is None and word.casefold() in EMPTY_WORDS:
            if whole and isinstance(position, Support):
                cause = Text(
                    f"The support {quoted(position.name)} is bare",
                    f"支点 {quoted(position.name)} に支承がありません",
                )
                remedy = Text("Give it a bearing.", "支承を配置してください。")
                row.report("device", cause, remedy)
            elif count > 1:
                cause = Text("A count is given with no device", "免震材料がないのに基数が指定されています")
                remedy = Text(
                    "Name the device, or remove the row.",
                    "免震材料を指定するか、この行を削除してください。",
                )
                row.report("device", cause, remedy)
        elif device is None and any(word == own.id for own in study.unpriced):
            cause = Text(
                f"{quoted(word)} has no price, so it is left out",
                f"{quoted(word)} は価格がないため除外されています",
            )
            row.report("device", cause, Text("Add it to the price list.", "価格表に追加してください。"))
        elif device is None:
            cause = Text(f"Unknown device {quoted(word)}", f"免震材料 {quoted(word)} はカタログにありません")
            as_count = Text("Give the number of units as the count.", "基数は count に指定してください。")
            row.report("device", cause, as_count if "*" in word else suggestion(word, devices))
        elif position and not fits(device, position):
            cause = Text(
                f"{quoted(word)} ({device.kind}) cannot go at {quoted(position.name)}",
                f"{quoted(word)}（{device.kind}）は {quoted(position.name)} に配置できません",
            )
            row.report("device", cause, placing(device))
        elif position:
            held[position.name] = Option(word, count)
    named = {row.cells.get("position") for row in table.rows}
    bare = [support.name for support in plan.supports if support.name not in named]
    if bare and table.readable and (whole or len(bare) == len(plan.supports)):
        cause = Text(
            f"These supports are bare: {listed(bare, 20)}",
            f"支承のない支点があります：{listed(bare, 20).ja}",
        )
        remedy = Text("Add a row with a bearing for each.", "それぞれに支承の行を追加してください。")
        table.report(None, cause, remedy)
    table.findings.raise_faults()
    return Layout(plan.name, tuple(held.get(name) for name in positions), tuple(table.findings.notices))


def parse_option(text: str) -> Option:
    """The option that "SD190" or "SD190*2" stands for. The device is not looked up."""
    match = (
        re.fullmatch(r"([^\s*]+)(?:\s*\*\s*([0-9]{1,9}))?", text.strip()) if isinstance(text, str) else None
    )
    if match is None or not 1 <= (count := int(match[2] or 1)) <= MAX_UNITS:
        cause = Text(
            f"{quoted(str(text))} is not a device with its count",
            f"{quoted(str(text))} は免震材料と基数の表記になっていません",
        )
        remedy = Text(
            f'Write an id such as "SD190", or "SD190*2" for a count from 1 to {MAX_UNITS}.',
            f'"SD190" のように id を書くか、"SD190*2" のように基数（1～{MAX_UNITS}）を付けてください。',
        )
        raise InputError.of(cause, remedy)
    return Option(match[1], count)


def layout_csv(study: Study, layout: Layout) -> bytes:
    """The layout as a file that `read_layout` reads back."""
    if len(study.plans) == 1:
        return csv_bytes(COLUMNS, layout.rows(study))
    return csv_bytes([*COLUMNS, PLAN_COLUMN], [(*row, layout.plan) for row in layout.rows(study)])


def broken_rules(study: Study, layout: Layout) -> list[Text]:
    """Warnings for the rules that bind the search's choices, where a layout breaks them."""
    return [*_broken_by_position(study, layout), *_broken_limits(study, layout)]


def _broken_by_position(study: Study, layout: Layout) -> Iterator[Text]:
    devices = {device.id: device for device in study.catalogue}
    outside, crowded = [], []
    groups: dict[str, dict[str, Option | None]] = {}
    for position, option in zip(study.plan(layout.plan).positions, layout.options, strict=True):
        if words := (position.allowed or "").split():
            within = (
                any(matches(devices[option.device], word) for word in words) if option else EMPTY in words
            )
            if not within:
                outside.append(f"{position.name} ({option.device if option else EMPTY})")
        if option and option.count > position.max_count:
            crowded.append(f"{position.name} ({option.count} > {position.max_count})")
        if position.group:
            groups.setdefault(position.group, {})[position.name] = option

    if names := listed(outside):
        yield Text(
            f"Outside the position's allowed list: {names}.", f"allowed の指定に反する位置: {names.ja}。"
        )
    if names := listed(crowded):
        yield Text(f"More units than max_count: {names}.", f"基数が max_count を超える位置: {names.ja}。")
    for group, members in groups.items():
        if len(set(members.values())) > 1:
            names = listed(f"{name} ({option or EMPTY})" for name, option in members.items())
            yield Text(
                f"The positions of group {group} differ in device or count: {names}.",
                f"グループ {group} の免震材料または基数が揃っていません: {names.ja}。",
            )


def _broken_limits(study: Study, layout: Layout) -> Iterator[Text]:
    plan, held = study.plan(layout.plan), layout.options
    positions = plan.positions
    pairs = mirror_pairs(plan).tolist() if study.limits.symmetric else []
    if unlike := [f"{positions[a].name}/{positions[b].name}" for a, b in pairs if held[a] != held[b]]:
        names = listed(unlike)
        yield Text(
            f"Not symmetric: mirror positions differ in device or count: {names}.",
            f"対称な位置の免震材料または基数が揃っていません: {names.ja}。",
        )
    for key, (supports, kinds) in kind_rules(plan, study.limits).items():
        barred = {device.id for device in study.catalogue if device.kind not in kinds}
        outer = [(positions[at].name, held[at]) for at in sorted(supports)]
        if wrong := [f"{name} ({own.device})" for name, own in outer if own and own.device in barred]:
            names = listed(wrong)
            yield Text(
                f"On the perimeter, but not of {key}: {names}.",
                f"{key} の指定に反する外周の支点: {names.ja}。",
            )


def layout_of(study: Study, entry: Mapping[str, Any]) -> Layout:
    """The layout of a stored result, or of any entry in one with `layout` and `plan`."""
    # Reading a table is slow, so only a layout that is not as we write it goes that way.
    with suppress(KeyError, TypeError, ValueError):
        plan, devices = study.plan(entry["plan"]), {device.id: device for device in study.catalogue}
        held = {name: Option(device, count) for name, device, count in entry["layout"]}
        placed = [(position, held[position.name]) for position in plan.positions if position.name in held]
        if (
            len(placed) == len(entry["layout"])
            and all(support.name in held for support in plan.supports)
            and all(fits(devices[option.device], position) for position, option in placed)
            and all(type(option.count) is int and 1 <= option.count <= MAX_UNITS for option in held.values())
        ):
            return Layout(plan.name, tuple(held.get(position.name) for position in plan.positions))
    return layout_from_rows(study, entry["layout"], entry["plan"])
