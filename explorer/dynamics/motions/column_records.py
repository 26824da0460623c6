"""Records as plain values: in columns, with or without their times, or running on from line to line."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import numpy as np

from explorer.dynamics.motions.motion import Motion, integral
from explorer.dynamics.motions.record_header import (
    BOREHOLE,
    OTHER_FILE,
    SCALE_FACTOR,
    Heading,
    Words,
    direction_in,
    headings_of,
    refuse_other_quantity,
    stated_unit,
    unit_by_peak,
)
from explorer.dynamics.motions.record_rows import (
    FORMATS,
    Parts,
    RecordRow,
    long_runs,
    parts_of,
    with_ends_filled,
)
from explorer.dynamics.motions.record_text import (
    UNITS,
    Given,
    chosen_columns,
    numbers,
    wrong_count,
    wrong_width,
)
from explorer.rules.arrays import Array
from explorer.sheets.formats.files import Source
from explorer.sheets.formats.writing import csv_bytes
from explorer.text import Text, listed

# How far a time may lie from its place, in steps: in any file, and where its few digits explain it.
JITTER, ROUNDING = 0.01, 0.15
# Where values run on, each differs from the next by less than this share of what it does from the one below.
RUNNING_ON = 0.85
_TIMES_DIFFER = (
    Text("The file has columns of times that differ", "互いに異なる時刻の列が複数あります"),
    Text("Save each record in a file of its own.", "記録ごとに別のファイルに保存してください。"),
)
_NAMED_OTHER = Text(
    "{} is named as velocity or displacement, but is taken as acceleration. Check that it is.",
    "{} は速度または変位を思わせる名前ですが、加速度とみなしました。加速度であるか確認してください。",
)
_ENDS_EARLY = Text("{} ends {} rows before the others.", "{} は他の列より {} 行早く終わっています。")


def _step(source: Source, rows: Sequence[RecordRow], column: int, times: Array) -> float:
    count, steps = np.arange(len(times)), np.diff(times)
    step, start = np.polyfit(count, times, 1)
    last_digit = min(
        int(Decimal(cells[column].lower().replace("d", "e")).as_tuple().exponent) for _, cells in rows
    )
    allowed = max(JITTER * step, min(0.55 * 10.0 ** min(last_digit, 0), ROUNDING * step))
    if steps.min() > 0 and np.abs(times - start - step * count).max() <= allowed:
        return float(f"{step:.7g}")
    if (usual := np.median(steps)) <= 0:
        cause = Text("The first column is not a rising time", "1 列目が増加する時刻になっていません")
        raise source.refusal(cause, FORMATS, rows[int(steps.argmin()) + 1][0])
    at = int(np.abs(steps - usual).argmax())
    cause = Text(
        f"The time step is uneven: {steps[at]:.6g} s here, and {usual:.6g} s in most rows",
        f"時間刻みが一定ではありません：この行は {steps[at]:.6g} s、大半の行は {usual:.6g} s です",
    )
    remedy = Text(
        "Mend the row, or resample the record at one step.",
        "この行を修正するか、一定の時間刻みで再サンプリングしてください。",
    )
    raise source.refusal(cause, remedy, rows[at + 1][0])


def _rises(values: Array) -> bool:
    """As times do, though a few rows may be damaged."""
    return len(values) > 2 and bool(np.mean(np.diff(values) > 0) > 0.9)


def _runs_on(parts: Parts, values: Array, width: int, headings: Sequence[Heading]) -> bool:
    """Whether each line goes on from the last. Neighbours in time are alike, and components are not."""
    table = values[: len(values) // width * width].reshape(-1, width)
    if width == 1 or any(heading.text for heading in headings) or len(table) < 3 or _rises(table[:, 0]):
        return False
    if parts.worded:
        return False
    if parts.count in (len(values), len(parts.rows)):
        return parts.count == len(values)
    along = np.abs(np.diff(table.ravel()))[: table.size - width].reshape(-1, width).mean(axis=0)
    return parts.runs_on or along.max() < RUNNING_ON * np.abs(np.diff(table, axis=0)).mean()


def _check_widths(source: Source, rows: Sequence[RecordRow], width: int) -> None:
    for row, cells in rows:
        if len(cells) != width:
            raise wrong_width(source, row, len(cells), width)


def _table(source: Source, lines: Sequence[str], parts: Parts) -> tuple[Array, list[Words], list[Heading]]:
    """The values with a row for each instant, the titles, and each column's heading."""
    rows, width = parts.rows, int(np.bincount([len(row.cells) for row in parts.rows]).argmax())
    values = numbers(source, ((row, cell) for row, cells in rows for cell in cells))
    titles, headings = headings_of(parts.header, lines, width, _rises(values[::width]))
    _check_widths(source, rows[:-1], width)
    if _runs_on(parts, values, width, headings):
        width, (titles, headings) = 1, headings_of(parts.header, lines, 1)
    else:
        _check_widths(source, rows[-1:], width)
    table = values.reshape(-1, width)
    # Some writers fill the last line with zeros, and some count the steps and not the values.
    if (count := parts.count) and (len(table) < count or table[count + 1 :].any()):
        raise wrong_count(source, len(table), count)
    if len(table) < 2:
        raise source.refusal(
            Text("The record is too short: it has one row", "記録が短すぎます：1 行しかありません"),
            Text("Give the whole record.", "記録の全体を指定してください。"),
        )
    return table if count is None or table[count:].any() else table[:count], titles, headings


def _is_clock(values: Array) -> bool:
    steps = np.diff(values)
    return _rises(values) and bool(np.ptp(steps) < 2 * ROUNDING * np.median(steps))


def _time_column(
    source: Source, table: Array, headings: Sequence[Heading], worded: frozenset[int]
) -> tuple[int | None, list[int]]:
    """The column of times, if there is one, and the others but for words and the rows' numbers."""
    columns = [at for at in range(table.shape[1]) if at not in worded]
    if columns[1:] and not headings[columns[0]].is_time and np.all(np.diff(table[:, columns[0]]) == 1):
        columns.pop(0)
    first = columns[0]
    times = [at for at in columns[1:] if _is_clock(table[:, at])]
    if len(columns) > 1 and (headings[first].is_time or _rises(table[:, first])):
        times.insert(0, first)
    if len(times) == len(columns):
        times.pop()
    if any(not np.array_equal(table[:, at], table[:, times[0]]) for at in times):
        raise source.refusal(*_TIMES_DIFFER)
    return next(iter(times), None), [at for at in columns if at not in times]


def _is_integral(table: Array, columns: Sequence[int]) -> bool:
    """Whether one column is the velocity of the one before."""
    for before, column in pairwise(columns):
        slope, worked = np.diff(table[:, column]), np.diff(integral(table[:, before], 1.0))
        if abs(slope @ worked) > 0.9 * np.linalg.norm(slope) * np.linalg.norm(worked):
            return True
    return False


def _value_columns(
    source: Source, table: Array, headings: Sequence[Heading], columns: list[int], given: Given
) -> list[int]:
    if given.columns:
        columns = chosen_columns(source, {at: headings[at].label for at in columns}, given)
    elif any(headings[at].says_acceleration and headings[at].direction != "vertical" for at in columns):
        columns = [at for at in columns if headings[at].is_acceleration]
    if not (columns := [at for at in columns if not headings[at].is_other_quantity]):
        raise refuse_other_quantity(source, headings[-1].row)
    unknown = [at for at in columns if not headings[at].direction]
    if not given.columns and (len(unknown) > 2 or _is_integral(table, unknown)):
        peaks = listed(f"{at + 1}: {np.abs(table[:, at]).max():g}" for at in unknown)
        cause = Text(
            f"The file does not say which columns are horizontal accelerations (their peaks are {peaks})",
            f"どの列が水平動の加速度か、ファイルに書かれていません（各列の最大値は {peaks.ja}）",
        )
        remedy = Text(
            f"Choose with --column, as in --column {unknown[0] + 1}, or head them NS, EW and UD. "
            "If the values run on from line to line, put a line of their count and step above them.",
            f"--column {unknown[0] + 1} のように列を選ぶか、見出しに NS、EW、UD と書いてください。"
            "値が行をまたいで続く場合は、その上にデータ数と時間刻みの行を加えてください。",
        )
        raise source.refusal(cause, remedy)
    return columns


def _step_of(
    source: Source, parts: Parts, table: Array, time: int | None, words: Sequence[Words]
) -> float | None:
    if time is None:
        return parts.step_s
    for row, line in words:
        if re.search(r"[(\[_]\s*(ms|msec|min)(?![a-z^2²-])", line):
            cause = Text("The time is not in seconds", "時刻の単位が秒ではありません")
            remedy = Text("Give it in seconds.", "秒で指定してください。")
            raise source.refusal(cause, remedy, row)
    return _step(source, parts.rows[: len(table)], time, table[:, time])


def _check_worded(source: Source, parts: Parts, table: Array, headings: Sequence[Heading]) -> None:
    """Words are passed over, unless they stand where the values should."""
    only_times = all(at in parts.worded or _rises(column) for at, column in enumerate(table.T))
    for at in sorted(parts.worded):
        if only_times or (headings[at].is_acceleration and not headings[at].is_time):
            cause = Text(f"Column {at + 1} holds words, not numbers", f"{at + 1} 列目が数値ではありません")
            remedy = Text("Give the values alone, with no unit.", "単位を付けず、値だけを記入してください。")
            raise source.refusal(cause, remedy, parts.rows[0].number)


def _left_out(name: str, headings: Sequence[Heading]) -> tuple[Text, ...]:
    if not (labels := [own.label or "-" for own in headings if not own.is_other_quantity]):
        return ()
    text = Text(
        "{}: columns not headed as accelerations are left out ({}). Choose them with --column.",
        "{}：加速度の見出しがない列（{}）は解析しません。解析するには --column で選んでください。",
    )
    return (text.format(name, listed(labels)),)


def _unapplied_factor(name: str, titles: Sequence[Words]) -> tuple[Text, ...]:
    """Whether the values already have it, only their author knows."""
    if not (rows := [row for row, title in titles if re.search(SCALE_FACTOR, title)]):
        return ()
    text = Text(
        "{}: the scale factor in row {} is not applied. If the values do not have it yet, give --scale.",
        "{}：{} 行目の倍率は乗じていません。値に含まれていなければ --scale で指定してください。",
    )
    return (text.format(name, rows[0]),)


def read_columns(source: Source, lines: Sequence[str], given: Given) -> list[Motion]:
    lines, missing = with_ends_filled(lines)
    parts, name = parts_of(source, lines), Path(source.name).name
    table, titles, headings = _table(source, lines, parts)
    if any(at >= table.shape[1] or _is_clock(table[:-count, at]) for at, count in missing.items()):
        raise source.refusal(*_TIMES_DIFFER)
    _check_worded(source, parts, table, headings)
    time, others = _time_column(source, table, headings, parts.worded)
    about_time = [*titles[-2:], (headings[time or 0].row, headings[time or 0].text)]
    step = _step_of(source, parts, table, time, about_time) or given.step_s
    columns = _value_columns(source, table, headings, others, given)
    by_peak = unit_by_peak(titles, list(np.abs(table[:, others]).max(axis=0)))
    sizes = {at: stated_unit(source, titles, headings[at]) or by_peak or given.unit for at in columns}
    if step is None:
        cause = Text(
            "The file has no column of times, and does not state its time step",
            "ファイルに時刻の列がなく、時間刻みも書かれていません",
        )
        remedy = Text(
            "Give --step in seconds, such as 0.01.", "--step に 0.01 のように秒単位で指定してください。"
        )
        raise source.refusal(cause, remedy)
    several = len(others) > 1
    # A title or the file's name speaks for a lone column only.
    above = "" if several else " ".join(title for _, title in titles)
    said = None if several else direction_in(above) or direction_in(name)
    motions: list[Motion] = []
    for at, size in sizes.items():
        if size is None:
            cause = Text(
                "The file does not state the unit of its acceleration",
                "ファイルに加速度の単位が書かれていません",
            )
            remedy = Text(
                f'Head the column as in "acc (gal)", or give --unit: {UNITS}.',
                f'列の見出しを "acc (gal)" のように書くか、--unit を指定してください：{UNITS.ja}。',
            )
            raise source.refusal(cause, remedy)
        own = f"{name} {headings[at].label[:30] or at + 1}" if several else name
        direction, notices = headings[at].direction or said, given.overruled(own, size, step)
        if direction is None and len(columns) > 1 and not given.columns:
            notices += (
                Text(
                    f"{own} is taken as a horizontal acceleration. If it is not, choose with --column.",
                    f"{own} を水平動の加速度とみなしました。そうでなければ --column で列を選んでください。",
                ),
            )
        if not given.columns and all(motion.vertical for motion in motions):
            notices += _left_out(name, [headings[other] for other in others if other not in columns])
        if all(motion.vertical for motion in motions):
            notices += _unapplied_factor(name, titles)
        vertical, borehole = direction == "vertical", bool(re.search(BOREHOLE, above + headings[at].text))
        notices += (_ENDS_EARLY.format(own, missing[at]),) if at in missing else ()
        if size == given.unit and re.search(OTHER_FILE, name.lower()):
            notices += (_NAMED_OTHER.format(own),)
        values = table[: len(table) - missing.get(at, 0), at] * size
        motions.append(Motion(own, "columns", step, values, 1.0, vertical, borehole, notices))
    return motions


def read_blocks(source: Source, lines: Sequence[str], given: Given) -> list[Motion]:
    """Components one after another, each under a title with its direction. None, if it is no such file."""
    runs = long_runs(lines)
    if len(runs) < 2:
        return []
    # What stands above the first component's own title holds for all.
    shared = max(runs[0][0] - sum(map(bool, lines[runs[0][-1] + 1 : runs[1][0]])), 0)
    starts = [shared, *(run[-1] + 1 for run in runs[:-1]), len(lines)]
    labels = {}
    for at, (start, run) in enumerate(zip(starts, runs, strict=False)):
        words = re.findall(r"[\w-]+", " ".join(lines[start : run[0]])[:1000])
        labels[at] = next((word for word in words if Heading(0, word.lower()).direction), "")
    if not all(labels.values()) or len(set(labels.values())) < len(labels):
        return []
    motions = []
    for at in chosen_columns(source, labels, given):
        own = [*lines[:shared], *[""] * (starts[at] - shared), *lines[starts[at] : starts[at + 1]]]
        vertical = Heading(0, labels[at].lower()).direction == "vertical"
        for motion in read_columns(source, own, replace(given, columns=())):
            motions.append(replace(motion, name=f"{motion.name} {labels[at][:30]}", vertical=vertical))
    return motions


def columns_bytes(motion: Motion) -> bytes:
    """A file that `read_columns` reads back."""
    rows = [(round(at * motion.step_s, 9), float(f"{a:.7g}")) for at, a in enumerate(motion.acceleration)]
    return csv_bytes(["time (s)", "acceleration (m/s2)"], rows)
