"""The settings sheet: a row for every key of every section's record. Most blank ones are folded away."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple, get_args, get_origin

from openpyxl.styles import Alignment

from explorer.sheets.formats.writing import put
from explorer.sheets.schema import Form, Record, field_type, mark_of
from explorer.sheets.toml_sections import Sections
from explorer.sheets.values import chosen
from explorer.starter.workbook import look
from explorer.starter.workbook.guesses import ASSUMED, ESTIMATE, Guess
from explorer.starter.workbook.labels import FIRST_JOB, SECTION_NOTES, SECTIONS, label_of
from explorer.study.criteria import BY_NAME
from explorer.study.kinds import KINDS
from explorer.study.readers.uncertainty import KindSettings
from explorer.study.setting_words import CHOICES, COLUMNS, LABEL, TRUTH, is_routine, unit_shown
from explorer.study.wishes import WISHES

VALUE, UNIT, KEY = (headers[0] for headers in COLUMNS.values())
WIDTHS = {LABEL: 34, VALUE: 24, UNIT: 9, "区分": 6, KEY: 33, "説明": 80}
HEADER_ROW = 5
_CRITERIA = {name: criterion.label.ja for name, criterion in BY_NAME.items()}
_NO_MARGIN = ("scope", "ceiling", "margin", "weight_tolerance")
_BEARINGS = {name: kind.label.ja for name, kind in KINDS.items() if kind.bearing}
# A key that has parts → their labels. Its parts make a block of their own.
PARTS = {
    "waive": _CRITERIA,
    "limits.perimeter_kinds": _BEARINGS,
    "limits.corner_kinds": _BEARINGS,
    "recommend.wishes": {name: label_of("wishes", name)[0] for name in WISHES},
    "limits.margin": {name: label for name, label in _CRITERIA.items() if name not in _NO_MARGIN},
    "sensitivity.kinds": {
        f"{name}.{key}": f"{kind.label.ja}：{label_of('', key)[0].removesuffix('の倍率')}"
        for name, kind in KINDS.items()
        for key in KindSettings.model_fields
    },
}
# Lists that have every member by default. Each row says so, or one いいえ among blanks would empty the list.
_ALL_BY_DEFAULT = ("recommend.wishes",)


class Setting(NamedTuple):
    key: str
    label: str
    value: object = None
    unit: str = ""
    note: str = ""
    choices: tuple[str, ...] = ()
    numeric: bool = False
    # Those that its value may name.
    sheets: tuple[str, ...] = ()


class Block(NamedTuple):
    section: str
    settings: list[Setting]
    many: bool = False


def blocks_of(document: Mapping[str, Any], sections: Sections, sheets: Mapping[str, str]) -> list[Block]:
    """`document` is the study as TOML gives it, and `sheets` has the sheet for each path in it."""
    blocks: list[Block] = []
    for name, model in sections.models.items():
        if name.rpartition(".")[0] in PARTS:
            continue
        given: Any = document
        for step in filter(None, name.split(".")):
            given = given.get(step, {})
        many = name in sections.lists
        for values in (given or [{}]) if many else [given]:
            blocks += _section(name, model, values, sheets, many)
    order = [*SECTIONS, *(block.section for block in blocks)]
    return sorted(blocks, key=lambda block: order.index(block.section))


def _section(
    name: str, model: type[Record], given: Mapping[str, Any], sheets: Mapping[str, str], many: bool
) -> Iterator[Block]:
    settings = []
    for key in model.model_fields:
        dotted = f"{name}.{key}".lstrip(".")
        kind = field_type(model, key)
        if dotted in PARTS or get_origin(kind) is dict:
            yield Block(dotted, list(_parts(dotted, kind, given.get(key))))
        else:
            settings.append(_setting(name, model, key, given.get(key), sheets))
    yield Block(name, settings, many)


def _parts(dotted: str, kind: Any, given: Any) -> Iterator[Setting]:
    labels, members = PARTS.get(dotted, {}), get_origin(kind) is list
    values = dict.fromkeys(given or (), True) if members else dict(_flat(given or {}))
    if dotted in _ALL_BY_DEFAULT:
        values |= {key: given is None for key in labels if key not in values}
    # Those that are given come first, where they are seen.
    for key in dict.fromkeys([*values, *labels]):
        choices = tuple(TRUTH.values()) if members else ()
        numeric = not members and Any not in get_args(kind)
        yield Setting(
            key, labels.get(key, key), _cell(key, values.get(key)), choices=choices, numeric=numeric
        )


def _flat(values: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", item) for inner, item in _flat(value))
        else:
            yield key, value


def _setting(section: str, model: type[Record], key: str, value: Any, sheets: Mapping[str, str]) -> Setting:
    kind, field = field_type(model, key), model.model_fields[key]
    label, note = label_of(section, key)
    # In words: a column of defaults would invite an edit that is never read.
    if field.is_required():
        note = "。".join(filter(None, ("必須", note)))
    elif (default := _cell(key, field.get_default(call_default_factory=True), kind)) is not None:
        note = "。".join(filter(None, (note, f"空欄なら「{default}」")))
    if kind is str and mark_of(model, key, Form) is not None:
        own = tuple(sheets.values())
        return Setting(key, label, value and sheets[value], "", note, own, sheets=own)
    options = get_args(kind) if get_origin(kind) is Literal else TRUTH if kind is bool else ()
    choices = tuple(str(_cell(key, option, kind)) for option in options)
    numeric = kind in (int, float)
    value = _cell(key, chosen(model, key, value), kind)
    return Setting(key, label, value, unit_shown(key) if numeric else "", note, choices, numeric)


def _cell(key: str, value: Any, kind: Any = None) -> object:
    if isinstance(value, bool):
        return TRUTH[value]
    if isinstance(value, list):
        return (", " if any(isinstance(item, str) for item in value) else "～").join(map(str, value)) or None
    if get_origin(kind) is Literal or (kind is str and value):
        return CHOICES.get(key, {}).get(value, value)
    return None if value == "" else value


def _in_view(block: Block) -> list[Setting]:
    """What a first job changes, then every other value that says something."""
    first = [own for own in block.settings if own.key in FIRST_JOB.get(block.section, ())]
    given = (own for own in block.settings if own.value is not None and own not in first)
    return first + [own for own in given if not is_routine(block.section, own.key, own.value, own.sheets)]


def write_settings(sheet: Any, blocks: list[Block], guesses: Mapping[str, Guess]) -> None:
    _write_top(sheet)
    row = HEADER_ROW
    for block in sorted(blocks, key=lambda block: not _in_view(block)):
        row += 1
        brackets = "[[{}]]" if block.many else "[{}]"
        heading = [SECTIONS.get(block.section, block.section), None, None, None]
        heading += [block.section and brackets.format(block.section), SECTION_NOTES.get(block.section)]
        for column, text in enumerate(heading, 1):
            cell = put(sheet, row, column, text or None)
            cell.font, cell.fill = look.BOLD if column == 1 else look.FAINT, look.HEADING
        in_view = _in_view(block)
        for at, setting in enumerate([*in_view, *(own for own in block.settings if own not in in_view)]):
            if at == len(in_view) > 0:
                put(sheet, row := row + 1, 1, "その他の項目（左の＋で開きます）").font = look.FAINT
            row += 1
            if at >= len(in_view):
                look.fold(sheet.row_dimensions[row], sheet.row_dimensions[row - 1])
            guess = guesses.get(f"{block.section}.{setting.key}") if setting.value is not None else None
            _write_setting(sheet, row, setting, guess)
            if setting.key in FIRST_JOB.get(block.section, ()):
                sheet.cell(row, 1).font = look.BOLD


def _write_top(sheet: Any) -> None:
    put(sheet, 1, 1, "Menshin Explorer 検討ブック").font = look.TITLE
    for row, kind, meaning in ((2, ESTIMATE, "目安による値"), (3, ASSUMED, "仮に置いた値")):
        cell = put(sheet, row, 1, f"{kind}：{meaning}")
        cell.font, cell.fill = look.PLAIN, look.SHADES[kind]
    advice = (
        "色付きのセルは、結果を用いる前に実際の値へ置き換えてください（どのシートも同じです）。",
        "「値」の列に、太字の項目から記入します。他の項目は左の＋で開きます。「必須」は、その見出しの機能を使うときだけ必要です。",
    )
    for row, text in enumerate(advice, 2):
        put(sheet, row, 2, text).font = look.PLAIN
    for column, (header, width) in enumerate(WIDTHS.items(), 1):
        cell = put(sheet, HEADER_ROW, column, header)
        cell.font, cell.fill, cell.border = look.BOLD, look.HEADER, look.BOX
        sheet.column_dimensions[cell.column_letter].width = width
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sheet.sheet_view.showGridLines = sheet.sheet_properties.outlinePr.summaryBelow = False
    sheet.sheet_format.outlineLevelRow = 1
    look.fit_for_printing(sheet, HEADER_ROW, landscape=True)


def _write_setting(sheet: Any, row: int, setting: Setting, guess: Guess | None) -> None:
    note = "。".join(filter(None, (guess and guess.basis, setting.note)))
    texts = (setting.label, setting.value, setting.unit, guess and guess.kind, setting.key, note)
    for column, text in enumerate(texts, 1):
        cell = put(sheet, row, column, None if text == "" else text)
        cell.font = look.PLAIN if column <= 3 else look.FAINT
        cell.border, cell.alignment = look.BOX, Alignment("left", "center")
    value = sheet.cell(row, 2)
    # Or Excel would make a number of a name such as 001, and a date of 1-2.
    value.number_format = "General" if setting.numeric else "@"
    if guess:
        value.fill = look.SHADES[guess.kind]
    if setting.choices:
        look.drop_down(sheet, value.coordinate, setting.choices, strict=not setting.sheets)
