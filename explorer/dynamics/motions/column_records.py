"""Records as two columns: time and acceleration."""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

import numpy as np

from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.record_text import UNITS, in_m_s2, is_number, numbers
from explorer.rules.arrays import Array
from explorer.sheets.formats.files import Source
from explorer.sheets.formats.writing import csv_bytes
from explorer.sheets.units import is_unit
from explorer.text import Text, quoted

FORMATS = Text(
    "Give a PEER AT2, K-NET ASCII or JMA CSV file, or two columns: time and acceleration.",
    "PEER AT2、K-NET ASCII、気象庁 CSV のファイルか、時刻と加速度の 2 列のファイルを指定してください。",
)
# How far a time may lie from its place, in steps: in any file, and where its few digits explain it.
JITTER, ROUNDING = 0.01, 0.15
_BRACKETS = r"[(\[<【〔]([^()\[\]<>【】〔〕]*)[)\]>】〕]"
_UNIT_WORD = r"(?<![a-z0-9/.])((?:[cm]?m)[/_](?:sec|s)(?:\^?2|²|/sec|/s)|gals?|g)(?![a-z0-9/.])|(ガル)"
_ABOUT_COLUMNS = r"acc|unit|time|加速度|単位|時間|時刻|^\W*(t|s|sec|秒)\b"
_OTHER_QUANTITY = r"(?<![a-z])(vel|disp)|(?<!加)速度|変位"


def _cells(line: str) -> list[str]:
    """A comma is a decimal mark only where a semicolon or a tab parts the cells."""
    line = line.replace('"', "").rstrip(",; \t")
    if ";" in line or ("\t" in line and not re.search(r",\s|\s,", line)):
        return [cell.strip().replace(",", ".") for cell in re.split(";|\t+", line)]
    return [cell.strip() for cell in line.split(",")] if "," in line else line.split()


def _is_comment(cells: Sequence[str]) -> bool:
    """A spreadsheet's errors, such as #N/A, start as comments do."""
    return cells[0].startswith("#") and not re.fullmatch("#[A-Z/0]+[!?]|#N/A", cells[0])


def _units_in(line: str) -> set[float]:
    """A unit fills a pair of brackets, or is a word in a line about the columns: "Array G" has none."""
    words, rest = re.findall(_BRACKETS, line), re.sub(_BRACKETS, " ", line)
    if re.search(_ABOUT_COLUMNS, rest):
        words += ["".join(found) for found in re.findall(_UNIT_WORD, rest)]
    return {size for word in words if (size := in_m_s2(word))}


def _stated_unit(source: Source, header: Sequence[tuple[int, str]]) -> float | None:
    """From the last two lines above the values, which may hold the columns' names and their units."""
    for row, line in header:
        if re.search(_OTHER_QUANTITY, line) and not re.search("acc|加速度", line):
            raise source.refusal(
                Text(
                    "The header speaks of velocity or displacement",
                    "ヘッダーに速度または変位と書かれています",
                ),
                Text("Give acceleration.", "加速度を指定してください。"),
                row,
            )
    sizes: set[float] = set()
    for row, line in header[-2:]:
        # A line such as "PGA = 0.31 g" does not say what the values are in.
        if re.search(r"pga|peak|max|最大", line) and not re.search("unit|単位", line):
            continue
        sizes |= (own := _units_in(line))
        bare = re.sub(r"(\^|sec|s)2", "", line)
        if own and re.search(r"[0-9%×*/]\s*(gal|g|[cm]?m/)|10\^|[×*]\s*[0-9]|(gal|g)\s*/", bare):
            cause = Text(
                f"The unit in {quoted(line)} comes with a number",
                f"{quoted(line)} の単位に数値が付いています",
            )
            raise source.refusal(
                cause,
                Text(
                    f"Head the column with a plain unit: {UNITS}.",
                    f"列の見出しには単位だけを書いてください：{UNITS.ja}。",
                ),
                row,
            )
    if header and not sizes:
        row, line = header[-1]
        other = [word for word in re.findall(_BRACKETS, line) if word.strip() not in ("s", "sec", "秒")]
        if other and (is_unit(other[-1]) or re.search("/s|g$", other[-1])):
            cause = Text(
                f"{quoted(other[-1])} is not a unit of acceleration that is known here",
                f"{quoted(other[-1])} は対応している加速度の単位ではありません",
            )
            raise source.refusal(
                cause,
                Text(
                    f"Head the column with one of {UNITS}.",
                    f"列の見出しに {UNITS.ja} のいずれかを書いてください。",
                ),
                row,
            )
    if len(sizes) > 1:
        raise source.refusal(
            Text("The header names two units", "ヘッダーに単位が 2 つあります"),
            Text("Keep only the column's own.", "その列の単位だけを残してください。"),
            header[-1][0],
        )
    return min(sizes, default=None)


def _step(source: Source, rows: Sequence[tuple[int, list[str]]], times: Array) -> float:
    count, steps = np.arange(len(times)), np.diff(times)
    step, start = np.polyfit(count, times, 1)
    last_digit = min(
        int(Decimal(cells[0].lower().replace("d", "e")).as_tuple().exponent) for _, cells in rows
    )
    allowed = max(JITTER * step, min(0.55 * 10.0 ** min(last_digit, 0), ROUNDING * step))
    if steps.min() > 0 and np.abs(times - start - step * count).max() <= allowed:
        return float(f"{step:.7g}")
    if (usual := np.median(steps)) <= 0:
        raise source.refusal(
            Text("The first column is not a rising time", "1 列目が増加する時刻になっていません"),
            FORMATS,
            rows[steps.argmin() + 1][0],
        )
    at = int(np.abs(steps - usual).argmax())
    cause = Text(
        f"The time step is uneven: {steps[at]:.6g} s here, and {usual:.6g} s in most rows",
        f"時間刻みが一定ではありません：この行は {steps[at]:.6g} s、大半の行は {usual:.6g} s です",
    )
    raise source.refusal(
        cause,
        Text(
            "Mend the row, or resample the record at one step.",
            "この行を修正するか、一定の時間刻みで再サンプリングしてください。",
        ),
        rows[at + 1][0],
    )


def read_columns(source: Source, lines: Sequence[str], unit: float | None) -> list[Motion]:
    """`unit` is the user's, in m/s², for a file that states none."""
    rows = [(row, cells) for row, line in enumerate(lines, 1) if any(cells := _cells(line))]
    first = next((at for at, (_, cells) in enumerate(rows) if is_number(cells[0])), None)
    if first is None:
        raise source.refusal(
            Text("The file has no rows of numbers", "ファイルに数値の行がありません"), FORMATS
        )
    # Where time starts late, a row above that ends in a number is a damaged first row, not a header.
    above, start = rows[first - 1][1], numbers(source, [(rows[first][0], rows[first][1][0])])[0]
    if first and start > 0 and len(above) == 2 and is_number(above[1]) and not _is_comment(above):
        first -= 1
    header = [(row, lines[row - 1][:200].lower()) for row, _ in rows[:first]]
    rows = [(row, cells) for row, cells in rows[first:] if not _is_comment(cells)]
    for row, cells in rows:
        if len(cells) != 2:
            raise source.refusal(
                Text(
                    f"The row has {len(cells)} value{'s' * (len(cells) > 1)}, not 2",
                    f"この行の値は 2 個ではなく {len(cells)} 個です",
                ),
                FORMATS,
                row,
            )
    times, values = numbers(source, ((row, cell) for row, cells in rows for cell in cells)).reshape(-1, 2).T
    if len(rows) < 2:
        raise source.refusal(
            Text("The record is too short: it has one row", "記録が短すぎます：1 行しかありません"),
            Text("Give the whole record.", "記録の全体を指定してください。"),
        )
    if any(re.search(r"[(\[_]\s*(ms|msec|min)(?![a-z^2²-])", line) for _, line in header[-2:]):
        raise source.refusal(
            Text("The time is not in seconds", "時刻の単位が秒ではありません"),
            Text("Give it in seconds.", "秒で指定してください。"),
            header[-1][0],
        )
    step, stated, name = _step(source, rows, times), _stated_unit(source, header), Path(source.name).name
    if (size := stated or unit) is None:
        remedy = Text(
            f'Head the column as in "acc (gal)", or give --unit: {UNITS}.',
            f'列の見出しを "acc (gal)" のように書くか、--unit を指定してください：{UNITS.ja}。',
        )
        raise source.refusal(
            Text(
                "The file does not state the unit of its acceleration",
                "ファイルに加速度の単位が書かれていません",
            ),
            remedy,
        )
    ignored = Text(
        f"{name} states its own unit, which is used instead of --unit.",
        f"{name} には単位の記載があるため、--unit ではなくその単位を用います。",
    )
    return [
        Motion(name, "columns", step, values * size, notices=(ignored,) if unit not in (None, size) else ())
    ]


def columns_bytes(motion: Motion) -> bytes:
    """A file that `read_columns` reads back."""
    rows = [(round(at * motion.step_s, 9), float(f"{a:.7g}")) for at, a in enumerate(motion.acceleration)]
    return csv_bytes(["time (s)", "acceleration (m/s2)"], rows)
