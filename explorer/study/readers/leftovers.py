"""What was typed in a study's tables and not used. It is weighed and named here, once every reader is done.

A leftover that might change a verdict is a proviso. The notes on reading a file name the rest.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from explorer.sheets.columns import REMARKS, is_blank
from explorer.sheets.formats.grid import MAX_TITLE_ROWS, Grid, Line
from explorer.sheets.headers import best_fit
from explorer.sheets.numerals import numeral
from explorer.sheets.schema import Record
from explorer.sheets.spelling import folded, word_key
from explorer.sheets.tables import Row, Table
from explorer.sheets.units import is_unit
from explorer.sheets.unread import Place, Unread, cell_notice
from explorer.study.setting_words import CHOICES, TRUTH, unit_shown
from explorer.text import Notice, Text, Weight, listed, printable, quoted

# The catalogue's rows and ids, under each folded id and material.
Owners = dict[str, list[tuple[int, str]]]
# Two columns for one quantity may differ by this share.
ROUNDING = 0.005
_LABELS = (
    r"^(no|id|row|item|index|serial(no|number)?|number|ref|rev|page|year|date|remarks?|comments?|notes|memo)$"
    r"|番号|連番|通番|項番|^[層行]no$|備考|摘要|メモ|注記|コメント|出典|頁|ページ|日付|年度|年月|改訂|コード"
    r"|符号|記号|名称|通り|^[xy]軸$|価格|単価|金額|price|cost"
)
_POSITIONS = "節点|柱(番|断面|寸法|幅|せい|径)|断面|面積|^z(座標)?(mm?)?$|^階$|node|joint|section|area"
_DEVICES = (
    "質量|重量|高さ|全高|寸法|外径|直径|プラグ径|フランジ|ボルト|取付|鋼板|被覆|層厚|層数|総厚|形状係数|^s[12]$"
    "|鉛直剛性|納期|本数|認定|mass|weight|height|diameter|thickness|flange|bolt|layers|shapefactor|verticalstiff"
    "|引張|tensile"
)
# No header with one of these only describes, whatever else it says: 支持重量 is no mass.
# A tensile strength does, since no tension is allowed.
_DECISIVE = (
    "^(?!引張.*強度|tensile.*strength).*"
    "(軸力|荷重|反力|節点力|地震|面圧|強度|許容|限界|支持|孔|内径|load|force|pressure|strength|limit|hole|inner)"
)
# Under such a header a number counts among words too, as in 最大10, though not in a name such as C1.
_AMONG_WORDS = r"(?<![A-Za-z0-9_.第-])[0-9]"
_BESIDE_CATALOGUE = [
    f"isolation.{key}" for key in ("variations", "materials", "curves", "friction", "strengths")
]
# [practice] For each table that bears on a layout's verdict, the headers of numbers that only describe.
DESCRIPTIVE = {
    "storeys": "面積|累[計積加]|σw|標高|レベル|^[aα]i$|area|cumulative|elevation",
    "supports": _POSITIONS,
    "slots": _POSITIONS,
    **dict.fromkeys(("catalogue", *_BESIDE_CATALOGUE), _DEVICES),
    "layers": "n値|^n$|nvalue|spt|p波|vp|ポアソン|poisson|標高|elevation|含水|年代"
    "|剛性率|ヤング|弾性係数|modulus|^[eg]0?[km]n",
    "soil.curves": _LABELS,
    "allowable_shears": _LABELS,
}
# The sections that no layout's verdict rests on.
_BESIDE_THE_VERDICT = ("recommend", "performance", "sensitivity", "diagnosis", "fixed_base")
_TRUTHS = {*TRUTH.values(), "true", "false", "yes", "no", "○", "〇", "×", "あり", "なし", "有", "無"}
_CHOICES = {word_key(str(word)) for words in CHOICES.values() for pair in words.items() for word in pair}
# The settings' own columns of words, where a choice's name may be a label.
_OF_WORDS = ("項目", "説明")
_BESIDE = Text(
    "{}{} is not used. Move it to the column 値, or clear it.",
    "{}{} は使用していません。「値」の列へ移すか、消去してください。",
)
_UNNAMED_SHEET = Text(
    "The sheet {} is not used. Name it as {} in 設定, or delete it.",
    "シート {} は使用していません。「設定」の {} に指定するか、削除してください。",
)
_OTHER_SHEETS = Text(
    "No key names these sheets, so they are no part of the study: {}.",
    "次のシートは設定に指定がないため、検討条件に含めていません：{}。",
)
_RENAME = Text(
    "The numbers under {} are not used. Give the column a known name, or start its header with #.",
    "列 {} の数値は使用していません。所定の列名に直すか、見出しの先頭に # を付けてください。",
)
_RIVAL = Text(
    "{} is not used, and disagrees with the column that is read in its place. Mend or remove one.",
    "列 {} は使用しておらず、代わりに読み込んだ列と一致しません。一方を修正または削除してください。",
)
_NO_HEADER = Text(
    "Numbers under no column name are not used. Move them, or name their column.",
    "列名のない列の数値は使用していません。正しい列へ移すか、列名を付けてください。",
)
_BLANK = Text(
    "{} is blank here and filled in elsewhere, and is taken as 0. Write 0 if that is meant.",
    "{} は他の行に記入がありますが、空欄のため 0 としました。0 でよければ 0 と記入してください。",
)


def holds_number(text: str) -> bool:
    """Also with a tolerance, a limit's sign or a second number, as in ±10, 15以下 or 10～15."""
    found = numeral(
        re.split(r"(?<=[0-9%]) ?[~〜(,±※*]|以[上下]|未満|程度", text.lstrip("±∓≤≥≦≧<>約 "))[0].strip()
    )
    return found is not None and (found["unit"] in (None, "%", "倍", "°C", "℃") or is_unit(found["unit"]))


def is_label(header: str) -> bool:
    """Whether a column is for people alone, whatever the table."""
    key = word_key(header)
    return header.startswith("#") or key in REMARKS or re.search(_LABELS, key) is not None


def leftover_notices(
    tables: Mapping[str, Table[Any]], models: Mapping[str, type[Record]]
) -> Iterator[Notice]:
    """Both are by the key that names the table, such as "isolation.catalogue"."""
    owned = _by_owner(tables["isolation.catalogue"].rows if "isolation.catalogue" in tables else [])
    for key, table in tables.items():
        descriptive = DESCRIPTIVE.get(key) or DESCRIPTIVE.get(key.rpartition(".")[2])
        devices = owned if key.startswith("isolation.") else {}
        if descriptive:
            yield from _unread_columns(table, descriptive, devices)
            yield from _blanks(table, models[key])
        yield from _left_by_readers(table, devices, Weight.PROVISO if descriptive else Weight.WARNING)


def _concerned(rows: Sequence[Row[Any]], devices: Owners) -> list[str]:
    """The devices that these rows belong to, by id or by material. None, so all, if a row names neither."""
    owners = [row.cells.get("id") or row.cells.get("material", "") for row in rows]
    if not devices or not all(owners):
        return []
    # An owner that is no device keeps the notice from every verdict.
    return _devices_named(owners, devices) or owners


def _by_owner(catalogue: Sequence[Row[Any]]) -> Owners:
    owned: Owners = {}
    for row, column in product(catalogue, ("id", "material")):
        owned.setdefault(folded(row.cells.get(column, "")), []).append((row.number, row.cells["id"]))
    return owned


def _devices_named(words: Iterable[str], devices: Owners) -> list[str]:
    found = {device for name in {folded(word) for word in words if word} for device in devices.get(name, ())}
    return [name for _, name in sorted(found)]


def _is_serial(cells: Sequence[Unread]) -> bool:
    return len(cells) > 2 and all(cell.text == str(number) for number, cell in enumerate(cells, 1))


def _unread_columns(table: Table[Any], descriptive: str, devices: Owners) -> Iterator[Notice]:
    columns: dict[tuple[str, int | None], list[tuple[Row[Any], Unread]]] = {}
    for row in (*table.rows, *table.dropped):
        for cell in row.unread:
            columns.setdefault((cell.header, cell.place.index), []).append((row, cell))
    for (header, _), found in columns.items():
        key = word_key(header)
        decisive = re.search(_DECISIVE, key) and not header.startswith("#")
        describes = not decisive and (is_label(header) or re.search(descriptive, key))
        if any(cell.name for _, cell in found):
            said, numbers = _RIVAL, [(row, cell) for row, cell in found if _disagrees(row, cell)]
        elif describes or _is_serial([c for _, c in found]):
            continue
        else:
            said = _RENAME if header else _NO_HEADER
            numbers = [
                (row, cell)
                for row, cell in found
                if holds_number(cell.text) or (decisive and re.search(_AMONG_WORDS, cell.text))
            ]
        if numbers:
            places, said = [cell.place for _, cell in numbers], said.format(quoted(header))
            concerned = _concerned([row for row, _ in numbers], devices)
            yield cell_notice("unused", Weight.PROVISO, table.file, places, said, concerned)


def _disagrees(row: Row[Any], cell: Unread) -> bool:
    """Whether a second column for a quantity has another value than the one that is read."""
    if cell.name is None or cell.value is None:
        return False
    return not math.isclose(cell.value, row.values.get(cell.name, math.nan), rel_tol=ROUNDING)


def _blanks(table: Table[Any], model: type[Record]) -> Iterator[Notice]:
    """A column that is left out altogether says that there is none. A gap in one says nothing."""
    for name in (name for name, field in model.model_fields.items() if field.default == 0):
        blank = [row.place(name) for row in table.rows if name not in row.cells]
        if blank and any(row.values.get(name) for row in table.rows):
            yield cell_notice("blank", Weight.PROVISO, table.file, blank, _BLANK.format(name))


def _left_by_readers(table: Table[Any], devices: Owners, most: Weight) -> Iterator[Notice]:
    """One notice for each reason."""
    reasons: dict[tuple[Text, Weight], list[tuple[Row[Any], str | None]]] = {}
    for row in (*table.rows, *table.dropped):
        for column, why, weight in row.left:
            reasons.setdefault((why, min(weight, most)), []).append((row, column))
    for (why, weight), found in reasons.items():
        places, rows = [row.place(column) for row, column in found], [row for row, _ in found]
        concerned = why.devices if isinstance(why, Notice) else _concerned(rows, devices)
        yield cell_notice("unused", weight, table.file, places, why, concerned)


def sheet_notices(
    tops: Mapping[str, Sequence[Line]], tables: Mapping[str, Table[Any]], models: Mapping[str, type[Record]]
) -> Iterator[Notice]:
    """`tops` are the first rows of each sheet that no key names."""
    unnamed = [key for key in _BESIDE_CATALOGUE if key in models and key not in tables]
    catalogue, others = _by_owner(tables["isolation.catalogue"].rows), []
    for name, lines in tops.items():
        keys = [key for key in unnamed if _is_table(models[key], lines)]
        devices = _devices_named((cell for line in lines for cell in line.cells), catalogue)
        # Rows further down may name any device.
        longer = len(lines) == MAX_TITLE_ROWS and any(lines[-1].cells)
        if keys and (devices or longer):
            said = _UNNAMED_SHEET.format(quoted(name), keys[0].partition(".")[2])
            yield Notice.of("unused", Weight.PROVISO, said, () if longer else devices, [name])
        elif any(any(line.cells) for line in lines):
            others.append(name)
    if others:
        yield Notice.of("file", Weight.FILE, _OTHER_SHEETS.format(listed(others, 30)), cells=others)


def _is_table(model: type[Record], lines: Sequence[Line]) -> bool:
    """Whether a row has the required columns, and is mostly columns of this table."""
    for line in lines:
        share, count = best_fit(model, [line])
        heads = sum(1 for cell in line.cells if cell and word_key(cell) not in REMARKS)
        if share == 1 and count > 1 and 2 * count > heads:
            return True
    return False


def beside_notices(grid: Grid, start: int, places: Mapping[str, int]) -> Iterator[Notice]:
    """Values in a settings sheet that stand beside the column of values, whose header is line `start`."""
    header, section = grid.lines[start], ""
    for line in grid.lines[start + 1 :]:
        key, value = line.cell(places["key"]), line.cell(places["value"])
        section = key.strip("[]").partition(".")[0] if key.startswith("[") else section
        for index, cell in enumerate(line.cells):
            if index in (places["key"], places["value"]) or is_blank(cell) or cell == value:
                continue
            head, word = header.cell(index), word_key(cell)
            if index == places["unit"]:
                # Beside a value it is read, as that value's unit.
                stray = is_blank(value) and not is_unit(cell) and word != word_key(unit_shown(key))
            else:
                is_choice = word in _TRUTHS or (word in _CHOICES and head not in _OF_WORDS)
                stray = (is_choice or holds_number(cell)) and not is_label(head)
            if stray:
                weight = Weight.WARNING if section in _BESIDE_THE_VERDICT else Weight.PROVISO
                said = _BESIDE.format(quoted(cell), f" ({printable(key[:60])})" if key else "")
                yield cell_notice("unused", weight, grid.file, [Place(line.number, index)], said)
