"""A record's file, told by its content and checked for sense."""

import os
import re
from pathlib import Path

from explorer.dynamics.motions.agency_records import HEADER_ROWS, read_jma, read_knet, read_peer
from explorer.dynamics.motions.column_records import read_columns
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.record_text import lines_of
from explorer.rules.arrays import GRAVITY
from explorer.sheets.formats.files import Source, read_source

SHORTEST_S, LONGEST_S = 2.0, 1000.0
FINEST_STEP_S, COARSEST_STEP_S = 0.0005, 0.05
# No horizontal record comes near either, so the unit or the factor is wrong.
LEAST_G, MOST_G = 1e-7, 5.0


def _check(source: Source, motion: Motion) -> None:
    step, peak = motion.step_s, motion.peak_acceleration / GRAVITY if len(motion.acceleration) else 0.0
    if not FINEST_STEP_S <= step <= COARSEST_STEP_S:
        remedy = f"Give a record stepped at {FINEST_STEP_S:g} to {COARSEST_STEP_S:g} s, with time in seconds."
        raise source.refusal(f"The time step is {step:g} s", remedy)
    if motion.duration_s < SHORTEST_S - 1e-9:
        cause = f"The record is too short: {len(motion.acceleration)} values, {max(motion.duration_s, 0):g} s"
        raise source.refusal(cause, f"Give the whole record, of {SHORTEST_S:g} s or more.")
    if motion.duration_s > LONGEST_S:
        remedy = f"Cut it to the shaking, {LONGEST_S:,.0f} s at most."
        raise source.refusal(f"The record lasts {motion.duration_s:,.0f} s", remedy)
    if peak > MOST_G:
        raise source.refusal(f"The record peaks at {peak:,.1f} g", "Check its unit.")
    if not motion.vertical and motion.acceleration.std() < LEAST_G * GRAVITY:
        raise source.refusal("The record has no shaking", "Check the file and its unit.")


def read_components(path: str | os.PathLike[str], unit: float | None = None) -> list[Motion]:
    """Every component in the file, of which at least one is horizontal."""
    source = read_source(Path(path))
    lines = lines_of(source)
    head = "\n".join(line[:200] for line in lines[:HEADER_ROWS]).upper()
    if re.search("^(ORIGIN TIME|SCALE FACTOR) ", head, re.MULTILINE) and "SAMPLING FREQ" in head:
        motions = read_knet(source, lines)
    elif re.search('^"?SITE CODE *=', head, re.MULTILINE):
        motions = read_jma(source, lines)
    elif re.search("^[^#\n]*NPTS", head, re.MULTILINE):
        motions = read_peer(source, lines)
    else:
        motions = read_columns(source, lines, unit)
    if all(motion.vertical for motion in motions):
        raise source.refusal("This is a vertical component", "Give a horizontal one.")
    for motion in motions:
        _check(source, motion)
    return motions
