"""Parting a record's text into its header and its rows of values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from explorer.dynamics.motions.record_text import COARSEST_STEP_S, FINEST_STEP_S, NUMBER, is_number, number
from explorer.sheets.formats.files import Source
from explorer.text import Text, quoted

FORMATS = Text(
    "Give a PEER AT2, K-NET or JMA file, or accelerations in columns, with or without their times.",
    "PEER AT2、K-NET、気象庁のファイルか、加速度を列に並べたファイル（時刻の列は任意）を指定してください。",
)
# The rows that a header may have below its first row of numbers.
MOST_SIZE_ROWS = 6
# A smaller whole number in a header is no count of values.
FEWEST_VALUES = 40
# A first value this many times its next neighbours is no part of the shaking.
JUMP = 20
_DIGITS = r"[-+0-9.eEdD\s]+"
_FORTRAN = re.compile(
    r"(?:format\W*)?\(\s*(?:[0-9]p,?)?([0-9]{0,2})\(?([fegdi])([0-9]{1,2})(?:\.([0-9]+))?\)?\s*\)"
)
_DAMAGED = re.compile(r"#[A-Z/0]+[!?]|#?N/A|[-+]?(nan|inf)|\*+|", re.IGNORECASE)
_STEP = re.compile(
    rf"(?:(?<![a-z])dt|[δ⊿∆]t|step|interval|刻み幅?|きざみ|間隔)\s*(?:[(\[](?:s|sec|秒)[)\]])?[\s=:,;]*({NUMBER})"
    r"(?![0-9.]|\s*(?:ms|/))"
)
_RATE = re.compile(rf"(?:sampl|サンプリング)[^0-9]*({NUMBER})\s*hz")
_COUNT = re.compile(r"(?:npts|(?<![a-z])n\s*=|データ個?数|データ点数)[\s=:,;]*([0-9]{2,9})(?![0-9.])")


class RecordRow(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Parts:
    """`count` and `step_s` are what the header states. `runs_on` is whether it gives a Fortran format.

    `worded` are the columns of clock times or remarks, whose cells are given as 0.
    """

    header: list[RecordRow]
    rows: list[RecordRow]
    count: int | None
    step_s: float | None
    runs_on: bool
    worded: frozenset[int]


def _cells(line: str) -> list[str]:
    """A comma is a decimal mark only where a semicolon or a tab parts the cells."""
    line = line.replace('"', "").rstrip(",; \t")
    if ";" in line or ("\t" in line and not re.search(r",\s|\s,", line)):
        return [cell.strip().replace(",", ".") for cell in re.split(";|\t+", line)]
    if "," in line:
        return [cell.strip() for cell in line.split(",")]
    if re.search("[a-cf-zA-CF-Z(]|[^\x00-\x7f]", line):
        return re.split(r"\s+(?![\s(\[])", line)
    # In fixed columns, a minus may touch the value before.
    return [value for cell in re.sub("(?<=[0-9.])-", " -", line).split() for value in _parted(cell)]


def _parted(cell: str) -> list[str]:
    """Values that fill their fields touch, and all have as many decimals as the last."""
    if cell.count(".") < 2:
        return [cell]
    values = re.findall(rf"-?[0-9]{{1,9}}\.[0-9]{{{len(cell.rpartition('.')[2])}}}", cell)
    return values if "".join(values) == cell else [cell]


def _is_comment(row: RecordRow) -> bool:
    """A spreadsheet's errors, such as #N/A, start as comments do."""
    return row.cells[0].startswith("#") and not _DAMAGED.fullmatch(row.cells[0])


def _is_numeric(row: RecordRow) -> bool:
    return all(map(is_number, row.cells))


def _runs_into(row: RecordRow, below: RecordRow) -> bool:
    """Whether time runs on from one row to the next, so that both hold values."""
    first, second = row.cells[0], below.cells[0]
    alike = len(row.cells) == len(below.cells) > 1 and is_number(first) and is_number(second)
    return alike and 0 < number(second) - number(first) <= 2 * COARSEST_STEP_S


def _is_damaged(row: RecordRow, below: RecordRow) -> bool:
    """A row of values that would otherwise pass for a title. Stars alone rule off a header."""
    marked = all(is_number(cell) or _DAMAGED.fullmatch(cell) for cell in row.cells)
    return (marked and not row.cells[0].startswith("*")) or _runs_into(row, below)


def _lacks_its_time(row: RecordRow, below: Sequence[RecordRow]) -> bool:
    """Whether a word stands where the times below would start, beside values that are like theirs."""
    timed = len(below) > 1 and all(map(_is_numeric, below)) and _runs_into(*below[:2])
    if not timed or number(below[0].cells[0]) <= 0 or _STEP.search(" ".join(row.cells).lower()):
        return False
    most = JUMP * max(abs(number(cell)) for own in below for cell in own.cells[1:] or ["0"])
    # A whole number above 0 is a count, or a channel's number.
    alike = [is_number(c) and abs(number(c)) <= most and not c.lstrip("0").isdecimal() for c in row.cells[1:]]
    return len(row.cells) == len(below[0].cells) and all(alike)


def _sizes(rows: Sequence[RecordRow]) -> tuple[set[int], set[float]]:
    """The numbers in these rows that may be a count of values, and those that may be a time step."""
    cells = [cell for row in rows if _is_numeric(row) for cell in row.cells]
    counts = {int(cell) for cell in cells if cell.isdigit() and int(cell) >= FEWEST_VALUES}
    return counts, {value for cell in cells if FINEST_STEP_S <= (value := number(cell)) <= COARSEST_STEP_S}


def _size_rows(rows: Sequence[RecordRow]) -> int:
    """How many of the first rows of numbers are a header, such as a line of count and step."""
    for at in range(1, min(MOST_SIZE_ROWS, len(rows) - 1)):
        head, first, below = rows[:at], rows[at - 1].cells, rows[at].cells
        if sum(len(row.cells) for row in head) > MOST_SIZE_ROWS or not _is_numeric(rows[at - 1]):
            break
        counts, steps = _sizes(head)
        exact = not counts.isdisjoint((len(rows) - at, sum(len(row.cells) for row in rows[at:])))
        width = len(rows[min(MOST_SIZE_ROWS, len(rows) - 1)].cells)
        if not exact and _runs_into(rows[at - 1], rows[at]):
            break
        whole = counts and steps and (exact or len(first) > 1 or width > 1 or at == 2)
        alone = len(first) == 1 and len(below) == width > 1
        if len(below) == width and (whole or alone or (exact and not _sizes(rows[at : at + 1])[1])):
            return at
    return 0


def _is_numeric_title(row: RecordRow, below: Sequence[RecordRow]) -> bool:
    """Whole numbers, such as a year or a date, that the rows below do not go on from."""
    if not (all(map(str.isdecimal, row.cells)) and below and all(map(_is_numeric, (row, *below)))):
        return False
    following = max(abs(number(own.cells[0])) for own in below)
    return number(row.cells[0]) >= max(FEWEST_VALUES, JUMP * following)


def _first_of_values(rows: Sequence[RecordRow]) -> int | None:
    first = next((at for at, row in enumerate(rows) if _is_numeric(row)), None)
    if first is None:
        return None
    # Words below a count, or below a title that is a number, are still the header.
    for at in range(min(first + MOST_SIZE_ROWS, len(rows) - 1) - 1, first, -1):
        cell = rows[at].cells[0]
        wordy = not is_number(cell) and not _DAMAGED.fullmatch(cell) and not _is_comment(rows[at])
        if wordy and _sizes(rows[first:at])[0] and _is_numeric(rows[at + 1]):
            first = at + 1
            break
    while first and not _is_numeric(rows[first - 1]) and _is_damaged(rows[first - 1], rows[first]):
        first -= 1
    if first and not _is_comment(above := rows[first - 1]) and _lacks_its_time(above, rows[first:][:4]):
        return first - 1
    titled = _is_numeric_title(rows[first], rows[first + 1 : first + 4])
    return first + (_size_rows(rows[first:]) or titled)


def _without_card_numbers(lines: Sequence[str]) -> Sequence[str]:
    """Lines that were once punched cards end with their own numbers."""
    cards = {
        at: found
        for at, line in enumerate(lines)
        if line.count(".") > 2 or (at and lines[at - 1].count(".") > 2)
        if (found := re.fullmatch(r"([-+0-9.eEdD ]+) ([0-9]{1,8})", line[:200]))
    }
    steps = {int(after[2]) - int(before[2]) for before, after in pairwise(cards.values())}
    if 2 * len(cards) < len(lines) or steps not in ({1}, {10}):
        return lines
    return [cards[at][1].rstrip() if at in cards else line for at, line in enumerate(lines)]


def _with_decimal_points(lines: Sequence[str]) -> Sequence[str]:
    """A lone column such as -1,25 is not two: shaking would give the second both signs too."""
    values = [line for line in lines[len(lines) // 2 :] if line]
    lone = all(re.fullmatch(r'"?-?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?"?', line) for line in values)
    if lone and any("-" in line[:2] for line in values):
        return [re.sub(r'^("?-?[0-9]+),(?=[0-9eE+"-]+$)', r"\1.", line) for line in lines]
    return lines


def _without_words(rows: list[RecordRow]) -> tuple[list[RecordRow], frozenset[int]]:
    """A column counts as words if it is nothing else in the file's second half."""
    width, half = len(rows[-1].cells) if rows else 0, rows[len(rows) // 2 :]

    def is_word(row: RecordRow, at: int) -> bool:
        cell = row.cells[at] if len(row.cells) == width else ""
        return not (re.fullmatch(_DIGITS, cell) or _DAMAGED.fullmatch(cell))

    worded = frozenset(at for at in range(width) if all(is_word(row, at) for row in half))
    if len(half) < FEWEST_VALUES or len(worded) in (0, width):
        return rows, frozenset()
    plain = [
        RecordRow(row.number, ["0" if at in worded else c for at, c in enumerate(row.cells)]) for row in rows
    ]
    start = len(rows) // 2
    while start and len(rows[start - 1].cells) == width and _is_numeric(plain[start - 1]):
        start -= 1
    return rows[:start] + plain[start:], worded


def long_runs(lines: Sequence[str]) -> list[list[int]]:
    """The lines, from 0, of each stretch of numbers alone that is long enough for a record."""
    filled = (at for at, line in enumerate(lines) if line.strip(",; "))
    groups = groupby(filled, lambda at: not re.search(r'[^-+0-9.eEdD\s,;"]', lines[at]))
    runs = [list(run) for plain, run in groups if plain]
    return [run for run in runs if sum(len(_cells(lines[at])) for at in run[:FEWEST_VALUES]) >= FEWEST_VALUES]


def with_ends_filled(lines: Sequence[str]) -> tuple[Sequence[str], dict[int, int]]:
    """The lines with zeros under each column that ends before the others, and how many each was given."""
    numeric = [line for line in lines[:100] if line and all(map(is_number, _cells(line)))][20:]
    if not numeric or not (mark := next((mark for mark in ";\t," if mark in numeric[0]), "")):
        return lines, {}
    # A leading tab is lost, so only times in front show which column has ended.
    times = [number(_cells(line)[0]) for line in numeric[:15]]
    if mark == "\t" and times != sorted(set(times)):
        return lines, {}
    width, filled, missing = len(_cells(numeric[0])), list(lines), dict[int, int]()
    for count, at in enumerate(at for at in reversed(range(len(lines))) if lines[at].strip(",; ")):
        cells = dict(enumerate(cell.strip(' "') for cell in lines[at].split(mark)))
        if not (
            blank := [own for own in range(width) if not cells.get(own) and missing.get(own, 0) == count]
        ):
            break
        missing |= dict.fromkeys(blank, count + 1)
        filled[at] = mark.join(cell for _, cell in sorted((cells | dict.fromkeys(blank, "0")).items()))
    # One short row is a file that was cut, or the last of values that run on.
    return (filled, missing) if min(missing.values(), default=0) > 1 else (lines, {})


def _one_instant_each(rows: list[RecordRow]) -> list[RecordRow]:
    """A line may hold several pairs of time and value."""
    width = len(rows[0].cells) if rows else 0
    pairs = [RecordRow(at, cells[n : n + 2]) for at, cells in rows[:20] for n in range(0, len(cells), 2)]
    if width > 3 and all(_runs_into(*two) for two in pairwise(pairs)):
        return [RecordRow(at, cells[n : n + 2]) for at, cells in rows for n in range(0, len(cells), 2)]
    return rows


def _sizes_in_title(header: Sequence[RecordRow], found: set[int]) -> tuple[set[int], set[float]]:
    """A step counts among words only beside the very number of values."""
    for row in header:
        for pair in pairwise(row.cells):
            counts, steps = _sizes([RecordRow(row.number, list(pair))])
            if counts & found and steps:
                return counts, steps
    return set(), set()


def _in_fields(source: Source, line: str, row: RecordRow, form: re.Match[str]) -> RecordRow:
    """Values fill their fields from the right, so the line may have lost its leading spaces."""
    repeat, width, cells = int(form[1] or 0), max(int(form[3]), 1), line.split()
    if any(len(cell) > width for cell in cells) or not all(map(is_number, cells)):
        cells = [line[max(end - width, 0) : end].strip() for end in range(len(line), 0, -width)][::-1]
    implied = int(form[4] or 0) and any(is_number(c) and "." not in c and number(c) for c in cells)
    if implied or len(cells) > repeat > 1:
        cause = Text(
            f"The row does not fit the format {quoted(form[0].upper())}",
            f"この行は書式 {quoted(form[0].upper())} に合いません",
        )
        remedy = Text(
            "Give the values alone, each with its decimal point.",
            "値だけを、小数点を付けて記入してください。",
        )
        raise source.refusal(cause, remedy, row.number)
    return RecordRow(row.number, cells)


def parts_of(source: Source, lines: Sequence[str]) -> Parts:
    lines = _without_card_numbers(_with_decimal_points(lines))
    rows = [RecordRow(at, cells) for at, line in enumerate(lines, 1) if any(cells := _cells(line))]
    if rows and re.fullmatch(r"\W*(end|eof)\W*", rows[-1].cells[0][:200], re.IGNORECASE):
        rows.pop()
    rows, worded = _without_words(rows)
    forms = ((at, _FORTRAN.search(lines[row.number - 1][:200].lower())) for at, row in enumerate(rows[:40]))
    at, form = next(((at, form) for at, form in forms if form), (0, None))
    first = _first_of_values(rows) if form is None else at + 1
    # The format may stand anywhere in the header.
    while (
        form
        and first is not None
        and first < len(rows)
        and not re.fullmatch(_DIGITS, lines[rows[first].number - 1])
    ):
        first += 1
    if first is None or first == len(rows):
        raise source.refusal(
            Text("The file has no rows of numbers", "ファイルに数値の行がありません"), FORMATS
        )
    values = [row for row in rows[first:] if not _is_comment(row)]
    if form:
        values = [_in_fields(source, lines[row.number - 1], row, form) for row in values]
        values = values[(sizes := _size_rows(values)) :]
        first += sizes
    header, values = rows[:first], _one_instant_each(values)

    found = {len(values), sum(len(row.cells) for row in values)}
    counts, steps = _sizes(header)
    if not steps and all(in_title := _sizes_in_title(header, found)):
        counts, steps = in_title
    # A whole number with no step beside it may be a year.
    counts = (counts & found) or (counts if steps else set())
    text = "\n".join(lines[row.number - 1][:200] for row in header).lower()
    named = {number(step) for step in _STEP.findall(text)}
    named |= {1 / number(rate) for rate in _RATE.findall(text) if number(rate)}
    counts, steps = {int(count) for count in _COUNT.findall(text)} or counts, named or steps
    return Parts(
        header,
        values,
        counts.pop() if len(counts) == 1 else None,
        steps.pop() if len(steps) == 1 else None,
        runs_on=form is not None,
        worded=worded,
    )
