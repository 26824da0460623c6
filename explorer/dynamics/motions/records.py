"""A record's file, told by its content and checked for sense."""

import os
import re
from pathlib import Path

from explorer.dynamics.motions.agency_records import (
    BRI_HEADER,
    HEADER_ROWS,
    read_bri,
    read_jma,
    read_knet,
    read_knet_csv,
    read_peer,
)
from explorer.dynamics.motions.column_records import read_blocks, read_columns
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.record_text import COARSEST_STEP_S, FINEST_STEP_S, Given, lines_of
from explorer.rules.arrays import GRAVITY
from explorer.sheets.formats.files import Source, read_source
from explorer.text import Text

SHORTEST_S, LONGEST_S = 2.0, 1000.0
# No horizontal record comes near either, so the unit or the factor is wrong.
LEAST_G, MOST_G = 1e-7, 5.0


def _check(source: Source, motion: Motion) -> None:
    step, peak = motion.step_s, motion.peak_acceleration / GRAVITY if len(motion.acceleration) else 0.0
    if not FINEST_STEP_S <= step <= COARSEST_STEP_S:
        remedy = Text(
            f"Give a record stepped at {FINEST_STEP_S:g} to {COARSEST_STEP_S:g} s, with time in seconds.",
            "時刻の単位が秒で、"
            f"時間刻みが {FINEST_STEP_S:g}～{COARSEST_STEP_S:g} s の記録を指定してください。",
        )
        raise source.refusal(Text(f"The time step is {step:g} s", f"時間刻みが {step:g} s です"), remedy)
    if motion.duration_s < SHORTEST_S - 1e-9:
        cause = Text(
            f"The record is too short: {len(motion.acceleration)} values, {max(motion.duration_s, 0):g} s",
            f"記録が短すぎます：{len(motion.acceleration)} 点、{max(motion.duration_s, 0):g} s",
        )
        remedy = Text(
            f"Give the whole record, of {SHORTEST_S:g} s or more.",
            f"{SHORTEST_S:g} s 以上ある記録の全体を指定してください。",
        )
        raise source.refusal(cause, remedy)
    if motion.duration_s > LONGEST_S:
        remedy = Text(
            f"Cut it to the shaking, {LONGEST_S:,.0f} s at most.",
            f"揺れている区間を {LONGEST_S:,.0f} s 以内で切り出してください。",
        )
        cause = Text(
            f"The record lasts {motion.duration_s:,.0f} s",
            f"記録の継続時間が {motion.duration_s:,.0f} s あります",
        )
        raise source.refusal(cause, remedy)
    if peak > MOST_G:
        raise source.refusal(
            Text(f"The record peaks at {peak:,.1f} g", f"記録の最大加速度が {peak:,.1f} g です"),
            Text("Check its unit.", "単位を確認してください。"),
        )
    if not motion.vertical and motion.acceleration.std() < LEAST_G * GRAVITY:
        raise source.refusal(
            Text("The record has no shaking", "記録に揺れがありません"),
            Text("Check the file and its unit.", "ファイルと単位を確認してください。"),
        )


def read_components(
    path: str | os.PathLike[str],
    unit: float | None = None,
    step_s: float | None = None,
    columns: tuple[str, ...] = (),
) -> list[Motion]:
    """Every component in the file, of which at least one is horizontal."""
    source = read_source(Path(path))
    lines, given = lines_of(source), Given(unit, step_s, columns)
    head = "\n".join(line[:200] for line in lines[:HEADER_ROWS]).upper()
    if re.search("^(ORIGIN TIME|SCALE FACTOR) ", head, re.MULTILINE) and "SAMPLING FREQ" in head:
        motions = read_knet(source, lines)
    elif re.search('^"?#.*RELATIVE ?TIME', head, re.MULTILINE) and "OFFSET" in head:
        motions = read_knet_csv(source, lines, given)
    elif re.search('^"?SITE CODE *=', head, re.MULTILINE):
        motions = read_jma(source, lines, given)
    elif re.search("^[^#\n]*NPTS", head, re.MULTILINE) and (
        "UNITS OF" in head or not (unit or re.search("GAL|M/S|[(]G[)]", head))
    ):
        motions = read_peer(source, lines)
    elif header := BRI_HEADER.match(lines[0]):
        motions = read_bri(source, lines, header, given)
    else:
        motions = read_blocks(source, lines, given) or read_columns(source, lines, given)
    if all(motion.vertical for motion in motions):
        raise source.refusal(
            Text("This is a vertical component", "これは上下動成分です"),
            Text("Give a horizontal one.", "水平動成分を指定してください。"),
        )
    for motion in motions:
        _check(source, motion)
    return motions
