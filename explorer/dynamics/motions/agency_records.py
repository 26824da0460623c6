"""Records as PEER, K-NET, JMA and BRI publish them. Each format fixes or states its unit and its step."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.record_text import (
    AGAIN,
    NOT_ACCELERATION,
    NUMBER,
    Given,
    chosen_columns,
    in_m_s2,
    numbers,
    wrong_count,
    wrong_width,
)
from explorer.rules.arrays import Array
from explorer.sheets.formats.files import Source
from explorer.text import Text, both, quoted

HEADER_ROWS = 40
PEAK_TOLERANCE = 0.01
# The date and time, then the number of channels, the sampling rate and the number of values.
BRI_HEADER = re.compile(
    r"[0-9]{4}/[0-9/ ]{5} +[0-9:.]{8,12} +([0-9]{1,3}) +([0-9]{1,4}) +([0-9]{1,8})(?![0-9.])"
)


def _field(
    source: Source, lines: Sequence[str], name: Text | str, *patterns: str
) -> tuple[re.Match[str], int]:
    """The first header line that fits a pattern, and its row."""
    for row, line in enumerate(lines[:HEADER_ROWS], 1):
        for pattern in patterns:
            if found := re.search(pattern, line[:200], re.IGNORECASE):
                return found, row
    cause = Text(
        f"The header's {name} is missing or unreadable",
        f"ヘッダーの {both(name).ja} がないか、読み取れません",
    )
    raise source.refusal(cause, AGAIN)


def _positive(source: Source, text: str, row: int) -> float:
    if not (value := float(numbers(source, [(row, text)])[0])) > 1e-30:
        cause = Text(
            f"The header has {quoted(text)} where a number above 0 belongs",
            f"ヘッダーの正の数であるべき箇所が {quoted(text)} になっています",
        )
        raise source.refusal(cause, AGAIN, row)
    return value


def _unit(source: Source, unit: str, row: int) -> float:
    if (size := in_m_s2(unit)) is None:
        remedy = Text("Give an accelerogram.", "加速度記録を指定してください。")
        raise source.refusal(NOT_ACCELERATION.format(quoted(unit)), remedy, row)
    return size


def _stream(source: Source, lines: Sequence[str], header_rows: int) -> Array:
    """Values that run on from line to line. In fixed columns, a minus may touch the value before."""
    rows = enumerate(lines[header_rows:], header_rows + 1)
    return numbers(
        source, ((row, cell) for row, line in rows for cell in re.sub("(?<=[0-9])-", " -", line).split())
    )


def read_peer(source: Source, lines: Sequence[str]) -> list[Motion]:
    sizes, last = _field(
        source,
        lines,
        Text("NPTS and DT", "NPTS と DT"),
        rf"NPTS\s*=\s*([0-9]+)[\s,]+DT\s*=\s*({NUMBER})\s*(?:SEC|S\b|,?$)",
        rf"^([0-9]+)[\s,]+({NUMBER})\s+NPTS[\s,]+DT",
    )
    units, row = _field(source, lines[:last], Text("unit", "単位"), r"(.*)UNITS\s+OF\s+([^\s,.]+)")
    size = _unit(source, units[2], row)
    count, values = int(sizes[1]), _stream(source, lines, last)
    # Some writers fill the last line with zeros.
    if len(values) < count or values[count:].any():
        raise wrong_count(source, len(values), count)
    title = lines[row - 2] if row > 1 else ""
    vertical = re.search(
        r",\s*(\w*-?UP|DWN|DOWN|U-?D|V|VER|VERT|VRT|[HB][HLN]Z)\s*(\(.*)?$", title[:200], re.I
    )
    step = _positive(source, sizes[2], last)
    return [Motion(Path(source.name).name, "peer", step, values[:count] * size, vertical=bool(vertical))]


def read_knet(source: Source, lines: Sequence[str]) -> list[Motion]:
    """K-NET and KiK-net give raw counts, whose mean is the instrument's offset."""

    def header(name: str, pattern: str) -> float:
        found, row = _field(source, lines, name, pattern)
        return _positive(source, found[1], row)

    rate = header("Sampling Freq", rf"^Sampling Freq\(Hz\)\s*({NUMBER})\s*(Hz)?$")
    duration = header("Duration Time", rf"^Duration Time\(s\)\s*({NUMBER})$")
    stated_peak = header("Max. Acc.", rf"^Max\. ?Acc\. ?\(gal\)\s*({NUMBER})$")
    scale, row = _field(source, lines, "Scale Factor", rf"^Scale Factor\s*({NUMBER})\((.+)\)/({NUMBER})$")
    size = _positive(source, scale[1], row) * _unit(source, scale[2], row) / _positive(source, scale[3], row)
    direction = _field(source, lines, "Dir.", r"^Dir\.\s*(\S+)")[0][1]
    counts = _stream(source, lines, _field(source, lines, "Memo.", r"^Memo\.")[1])
    # The duration is in whole seconds.
    if not len(counts) or not -0.5 < len(counts) - duration * rate < rate:
        raise wrong_count(source, len(counts), round(duration * rate))
    acceleration = (counts - counts.mean()) * size
    _check_peak(source, np.abs(acceleration).max() / _unit(source, "gal", row), stated_peak)
    name = Path(source.name).name
    borehole = _is_borehole(direction) or _is_borehole(Path(name).suffix[1:])
    return [Motion(name, "knet", 1 / rate, acceleration, vertical=_is_vertical(direction), borehole=borehole)]


def _check_peak(source: Source, peak: float, stated: float) -> None:
    if abs(peak - stated) > PEAK_TOLERANCE * stated + 0.001:
        cause = Text(
            f"The values peak at {peak:.3f} gal, and the header says {stated:g} gal",
            f"値の最大は {peak:.3f} gal ですが、ヘッダーでは {stated:g} gal です",
        )
        remedy = Text(
            "{} Save an edited record as two columns.", "{}編集した記録は 2 列の形式で保存してください。"
        )
        raise source.refusal(cause, remedy.format(AGAIN))


def read_bri(source: Source, lines: Sequence[str], header: re.Match[str], given: Given) -> list[Motion]:
    """In the Building Research Institute's .ac, each channel is a line of its name and peak, then gal."""
    heads = [at for at, line in enumerate(lines) if at and re.match(r"\S*[A-DF-Z]\S* +-?[0-9]", line[:200])]
    if len(heads) != int(header[1]) or heads[:1] != [1]:
        raise source.refusal(
            Text("A channel is missing or unreadable", "チャンネルが欠けているか、読み取れません"), AGAIN
        )
    names, step, motions = [lines[at].split()[0] for at in heads], 1 / _positive(source, header[2], 1), []
    for at in chosen_columns(source, dict(enumerate(names)), given):
        row, end = heads[at] + 1, [*heads, len(lines)][at + 1]
        if len(values := _stream(source, lines[:end], row)) != int(header[3]) or not len(values):
            raise wrong_count(source, len(values), int(header[3]))
        _check_peak(source, np.abs(values).max(), abs(numbers(source, [(row, lines[row - 1].split()[1])])[0]))
        name, vertical = f"{Path(source.name).name} {names[at]}", re.match("U-?[PD]|DN|DOWN|[VZ]", names[at])
        motions.append(Motion(name, "bri", step, values * _unit(source, "gal", row), vertical=bool(vertical)))
    return motions


def _is_vertical(channel: str) -> bool:
    """KiK-net numbers its channels: 1 to 3 are down the borehole, and 4 to 6 at the surface."""
    return re.fullmatch("U-?D[12]?|[36]", channel.upper()) is not None


def _is_borehole(channel: str) -> bool:
    return re.fullmatch("(N-?S|E-?W|U-?D)1|[123]", channel.upper()) is not None


def _comma_rows(source: Source, rows: Sequence[str], header_rows: int, width: int, skip: int = 0) -> Array:
    """Each column of the rows below the header, but for the first `skip`."""
    end = max((row for row, line in enumerate(rows, 1) if line), default=0)
    cells: list[tuple[int, str]] = []
    for row, line in enumerate(rows[header_rows:end], header_rows + 1):
        if len(own := line.split(",")) != width:
            raise wrong_width(source, row, len(own) if line else 0, width)
        cells += [(row, cell.strip()) for cell in own[skip:]]
    return numbers(source, cells).reshape(-1, width - skip).T


def _unquoted(lines: Sequence[str]) -> list[str]:
    """A spreadsheet quotes cells, parts them in its own way, and fills each row to the width of the first."""
    lines = [line.replace('"', "").rstrip(",; \t").lstrip() for line in lines]
    return [line if "=" in line or "," in line else re.sub("[;\t]", ",", line) for line in lines]


def read_knet_csv(source: Source, lines: Sequence[str], given: Given) -> list[Motion]:
    """NIED's CSV has each value under its name, and leaves the instrument's offset in the data."""
    rows = _unquoted(lines)

    def below(name: str, pattern: str, down: int = 1) -> tuple[str, int]:
        row = _field(source, rows, name, pattern)[1] + down
        return "".join(rows[row - 1 : row]).lstrip("# "), row

    rate = _positive(source, *below("SamplingFrequency", r"^#\s*Sampling ?Freq"))
    duration = _positive(source, *below("DurationTime", r"^#\s*Duration ?Time"))
    heading, last = _field(source, rows, "Time,RelativeTime", r"^#\s*Time\s*,\s*Relative[^,]*,(.+)")
    channels = [cell.strip(" )").partition("(") for cell in heading[1].split(",")]
    columns = _comma_rows(source, rows, last, len(channels) + 2, skip=2)
    if not columns.size or not -0.5 < columns.shape[1] - duration * rate < rate:
        raise wrong_count(source, columns.shape[1], round(duration * rate))
    offsets, row = below("Offset", r"^#\s*Offset", down=2)
    columns -= _comma_rows(source, [*[""] * (row - 1), offsets or "?"], row - 1, len(channels)).reshape(-1, 1)
    names = {at + 2: name.strip() for at, (name, _, _) in enumerate(channels)}
    return [
        Motion(
            f"{Path(source.name).name} {names[at]}",
            "knet",
            1 / rate,
            columns[at - 2] * _unit(source, channels[at - 2][2], last),
            vertical=_is_vertical(names[at]),
            borehole=_is_borehole(names[at]),
        )
        for at in chosen_columns(source, names, given)
    ]


def read_jma(source: Source, lines: Sequence[str], given: Given) -> list[Motion]:
    rows = _unquoted(lines)
    rate, row = _field(source, rows, "SAMPLING RATE", rf"^SAMPLING RATE\s*=\s*({NUMBER})\s*Hz")
    step = 1 / _positive(source, rate[1], row)
    unit, row = _field(source, rows, "UNIT", r"^UNIT\s*=\s*([^\s(]+)")
    size = _unit(source, unit[1], row)
    heading, last = _field(
        source, rows, Text("line NS,EW,UD", "NS,EW,UD の行"), r"^(NS|EW|UD)(\s*,\s*(NS|EW|UD))*$"
    )
    names = re.findall("[A-Z]+", heading[0].upper())
    columns = _comma_rows(source, rows, last, len(names)) * size
    return [
        Motion(f"{Path(source.name).name} {names[at]}", "jma", step, columns[at], vertical=names[at] == "UD")
        for at in chosen_columns(source, dict(enumerate(names)), given)
    ]
