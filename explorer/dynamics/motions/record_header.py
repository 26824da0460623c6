"""What the words above a record's values say: each column's quantity, direction and unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from explorer.dynamics.motions.record_rows import RecordRow
from explorer.dynamics.motions.record_text import UNITS, in_m_s2, number
from explorer.sheets.formats.files import Source
from explorer.sheets.units import is_unit
from explorer.text import Text, quoted

_BRACKETS = r"[(\[<【〔]([^()\[\]<>【】〔〕]*)[)\]>】〕]"
_UNIT_WORD = r"(?<![a-z0-9/.])((?:[cm]?m)[/_](?:sec|s)(?:\^?2|²|/sec|/s)|gals?|g)(?![a-z0-9/.])|(ガル)"
_ABOUT_COLUMNS = r"acc|unit|time|加速度|単位|時間|時刻|^\W*(t|s|sec|秒)\b"
_TIME = r"^[\W_]*(t|s|sec|秒)(?![a-z])|time(?![ _]?(hist|series))|時間(?!刻み)|時刻(?!歴)"
_ACCELERATION = "acc|加速度"
_OTHER_QUANTITY = r"(?<![a-z])(vel|dis)|^d$|(?<!加)速度|変位|[(\[](kine|[cm]?m(/s|/sec)?)[)\]]"
# In a title the word alone says little: 最大速度50kine, 速度パルス.
_OTHER_RECORD = (
    r"(?<![a-z])(?<!peak )(?<!max )(vel|disp)[a-z.]*\s*(time|record|wave|data|hist|ns|ew|[(\[](?! ?[0-9])|$)"
    r"|(?<![加大])(速度|変位)\s*(波|時刻歴|記録|データ|ns|ew|[(\[](?! ?[0-9])|$)"
    # A unit of velocity that belongs to no figure.
    r"|^(?!.*(pgv|peak|max|最大|vs)).*(?<![0-9.])(?<![0-9] )(kine|cm/s(ec)?)[)\]]?(?![a-z²^/*]|[\s=:,]*[0-9])"
)
_PEAK = r"pga|peak|max|最大"
_PEAK_NAME = r"最大加速度|(peak|max)\W*acc"
_WITH_NUMBER = rf"(?<![0-9.a-z^-])([0-9]+\.?[0-9]*)\s*(?:{_UNIT_WORD})"
_HORIZONTAL = r"((?<![a-z])|acc)(n-?s|e-?w)(?![a-z])|南北|東西|水平|hor"
_VERTICAL = r"((?<![a-z])|acc)u-?d(?![a-z])|上下|垂直|鉛直(?!アレ)|vertical(?! array)"
_AXES = r"((?<![a-z])|acc)(?:a?[xy]|h[12])(?![a-z])|^h(?![a-z])"
_UPWARD = r"((?<![a-z])|acc)(?:a?z|up|down|vert?)(?![a-z])|^v(?![a-z])"
OTHER_FILE = r"^(?!.*(acc|加速度)).*((?<![a-z])(vel(ocity)?|disp?)(?![a-z])|速度|変位)"
BOREHOLE = r"地中(?!梁)|bore ?hole|down ?hole"
SCALE_FACTOR = r"scal(e|ing)[ _-]?factor|倍率|スケール ?ファクタ|換算係数"
# A stated peak with this many figures, which the values reach, shows their unit.
PEAK_FIGURES = 3

# A row's number, and its text in lower case.
Words = tuple[int, str]


def direction_in(text: str) -> str | None:
    """Horizontal or vertical, if the text says just one of them."""
    level, upright = (re.search(words, text.lower()) for words in (_HORIZONTAL, _VERTICAL))
    return None if bool(level) == bool(upright) else "horizontal" if level else "vertical"


@dataclass(frozen=True)
class Heading:
    """What stands over one column. `label` is its name as written, without the unit."""

    row: int = 0
    text: str = ""
    label: str = ""

    @property
    def is_time(self) -> bool:
        return re.search(_TIME, self.text) is not None

    @property
    def is_other_quantity(self) -> bool:
        return bool(re.search(_OTHER_QUANTITY, self.text)) and not re.search(_ACCELERATION, self.text)

    @property
    def direction(self) -> str | None:
        if said := direction_in(self.text):
            return said
        if re.search(_UPWARD, self.text):
            return "vertical"
        return "horizontal" if re.search(_AXES, self.text) else None

    @property
    def says_acceleration(self) -> bool:
        """By the word or by a unit."""
        return bool(re.search(_ACCELERATION, self.text) or _units_in(self.text, heading=True))

    @property
    def is_acceleration(self) -> bool:
        return (self.says_acceleration or bool(self.direction)) and not self.is_other_quantity


def headings_of(
    header: Sequence[RecordRow], lines: Sequence[str], width: int, timed: bool = False
) -> tuple[list[Words], list[Heading]]:
    """The titles, and a heading for each column from the last rows that have a cell for each.

    `timed` says that the first column rises, and so may have no heading.
    """
    titles, found = list(header), [Heading()] * width
    for _ in range(2):
        cells = titles[-1].cells if titles else []
        cells = [cell.lstrip("# ")[:200] for cell in cells[cells[:1] == ["#"] :]]
        if timed and len(cells) == width - 1 > 1 and all(Heading(0, c.lower()).direction for c in cells):
            cells = ["", *cells]
        own = [Heading(0, cell.lower()) for cell in cells]
        named = all(
            h.is_acceleration or h.is_other_quantity or not h.text for h in own[timed and width > 2 :]
        )
        plain = width > 1 or not re.search(rf"{_PEAK}|[0-9]{{2}}|[^\x00-\x7f]{{6}}", "".join(cells).lower())
        if len(cells) != width or not (any(h.is_time for h in own[:1] + own[-1:]) or (named and plain)):
            break
        # "Velocity NS" over "time NS" is a title.
        if found[0].is_time and own[0].is_other_quantity:
            break
        row = titles.pop().number
        found = [
            Heading(
                below.row or row,
                f"{cell.lower()} {below.text}".strip(),
                re.sub(_BRACKETS, "", cell).strip() or below.label,
            )
            for cell, below in zip(cells, found, strict=True)
        ]
    return [(row.number, lines[row.number - 1][:200].lower()) for row in titles], found


def _units_in(line: str, heading: bool = False) -> set[float]:
    """A unit fills a pair of brackets, or is a word in a line about the columns: "Array G" has none."""
    words, rest = re.findall(_BRACKETS, line), re.sub(_BRACKETS, " ", line)
    if heading or re.search(_ABOUT_COLUMNS, rest) or in_m_s2(rest.strip("#* ")):
        words += ["".join(found) for found in re.findall(_UNIT_WORD, rest)]
    return {size for word in words if (size := in_m_s2(word))}


def _only_multiples(quantity: re.Match[str]) -> str:
    return quantity[0] if re.fullmatch(r"0\.0*1", quantity[1]) else ""


def _about_the_values(title: str) -> str:
    """Without its figures: "PGA = 0.31 g" and "Kobe 818 gal" do not say what the values are in."""
    if found := re.search("unit|単位", title):
        return re.sub(_WITH_NUMBER, _only_multiples, title[: found.start()]) + title[found.start() :]
    if re.search(_PEAK, title):
        return ""
    return re.sub(_WITH_NUMBER, _only_multiples, title)


def unit_by_peak(titles: Sequence[Words], peaks: Sequence[float]) -> float | None:
    for _, title in titles:
        title = re.sub(r"(?<=[0-9]) ?[(\[]", " ", title)
        title = re.sub(r"[(\[]([^()\[\]]+)[)\]][\s=:,]*([0-9.]+)", r" \2 \1 ", title)
        for figure, *unit in re.findall(_WITH_NUMBER, title) if re.search(_PEAK, title) else ():
            exact = len(figure.replace(".", "").lstrip("0")) >= PEAK_FIGURES
            if exact and any(abs(peak - number(figure)) < 1e-3 * peak for peak in peaks):
                return in_m_s2("".join(unit))
    return None


def refuse_other_quantity(source: Source, row: int) -> Exception:
    cause = Text("The header speaks of velocity or displacement", "ヘッダーに速度または変位と書かれています")
    remedy = Text("Give acceleration.", "加速度を指定してください。")
    return source.refusal(cause, remedy, row)


def stated_unit(source: Source, titles: Sequence[Words], heading: Heading) -> float | None:
    """From the column's heading and the lines about units; or else from any other title."""
    own = [(heading.row, heading.text)] if heading.text else []
    said = [(row, text) for row, title in titles if (text := _about_the_values(title))]
    # A bracket far up, as in "Site (G)", may be anything.
    near = [
        words
        for words in said
        if words[0] in [row for row, _ in titles[-2:]] or re.search("acc|加速度|gal|/s", words[1])
    ]
    firm = [words for words in said if re.search("unit|単位", words[1])] + own
    for lines in (firm, near):
        sizes: set[float] = set()
        for row, line in lines:
            sizes |= (found := _units_in(line, heading=(row, line) in own))
            if found:
                _check_no_multiplier(source, row, line)
        if len(sizes) > 1:
            cause = Text("The header names two units", "ヘッダーに単位が 2 つあります")
            remedy = Text("Keep only the column's own.", "その列の単位だけを残してください。")
            raise source.refusal(cause, remedy, lines[-1][0])
        if sizes:
            return sizes.pop()
        for row, line in own:
            _check_known(source, row, line)
    for row, line in titles if not heading.says_acceleration else ():
        if re.search(_OTHER_RECORD, line) and not re.search(_ACCELERATION, re.sub(_PEAK_NAME, "", line)):
            raise refuse_other_quantity(source, row)
    for row, line in (*firm, *(words for words in said[-1:] if not own and words[0] == titles[-1][0])):
        _check_known(source, row, line)
    return None


def _check_no_multiplier(source: Source, row: int, line: str) -> None:
    bare = re.sub(r"(\^|sec|s)2|(?<![a-z])(ns|ew|ud|h|ch|acc)[0-9]", "", line)
    if re.search(r"[0-9%×*/]\s*(gal|g|[cm]?m/)|10\^|[×*]\s*[0-9]|(gal|g)\s*/", bare):
        cause = Text(
            f"The unit in {quoted(line)} comes with a number", f"{quoted(line)} の単位に数値が付いています"
        )
        remedy = Text(
            f"Head the column with a plain unit: {UNITS}.",
            f"列の見出しには単位だけを書いてください：{UNITS.ja}。",
        )
        raise source.refusal(cause, remedy, row)


def _check_known(source: Source, row: int, line: str) -> None:
    words = re.findall(_BRACKETS, line) + re.findall(r"(?:units?|単位)[\s=:]+([a-z][^\s,]*)", line)
    # Neither the time's unit nor a title's peak velocity, as in (50cm/s), is the values' unit.
    other = [word for word in words if not re.fullmatch(r"s|sec|秒|[0-9.]+ ?(c?m/s(ec)?|kine)", word.strip())]
    if other and (is_unit(other[-1]) or re.search("/s|(?<![a-z]{2})g$", other[-1])):
        cause = Text(
            f"{quoted(other[-1])} is not a unit of acceleration that is known here",
            f"{quoted(other[-1])} は対応している加速度の単位ではありません",
        )
        remedy = Text(
            f"Head the column with one of {UNITS}.", f"列の見出しに {UNITS.ja} のいずれかを書いてください。"
        )
        raise source.refusal(cause, remedy, row)
