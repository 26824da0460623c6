"""A search between two rounds, as a file of plain arrays. Nothing in it is ever run as code."""

import io
import json
import zipfile
from contextlib import suppress
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from explorer.runs.writing import newest, patiently, replacing, write_file
from explorer.search.bound.enclosures import Span
from explorer.search.bound.relaxation import Box, Tally
from explorer.search.bound.rows import Ranges
from explorer.search.bound.tree import Lead, Node
from explorer.search.driver import Search
from explorer.search.finds import Finds
from explorer.search.state import Foothold, Granted, State
from explorer.search.steering import Journal, Steering
from explorer.version import __version__

CHECKPOINT = "checkpoint.npz"
JOURNAL = "journal.log"
COUNTERS = (
    "rounds",
    "evaluated",
    "expanded",
    "refined",
    "trials",
    "mended",
    "knees_tried",
    "exhausted",
    "proved",
)
# A node means something only to the code that made it. Another release keeps the finds, and proves afresh.
WRITER = f"{__version__}/4"


def _plain(value: Any) -> Any:
    """A record as the list of its fields, and packed bits as hexadecimal."""
    if is_dataclass(value):
        return list(vars(value).values())
    return value.tobytes().hex() if value.dtype == np.uint8 else value.tolist()


def save(folder: Path, search: Search, progress: list[dict[str, Any]]) -> None:
    """The journal's own file is only a copy for Optuna's tools, so no damage to it can stop a run."""
    state, journal = search.state, search.steering.journal.lines if search.steering else []
    header = {
        "writer": WRITER,
        "journal": journal,
        "progress": progress,
        "counters": {name: getattr(state, name) for name in COUNTERS},
        "nodes": state.nodes,
        "leads": state.leads,
        "ladders": state.ladders,
        "wishes": state.wishes,
    }
    arrays: dict[str, Any] = {f"picks{plan}": finds.picks for plan, finds in state.finds.items()}
    text = json.dumps(header, default=_plain)
    with replacing(folder / CHECKPOINT) as partial, partial.open("wb") as file:
        np.savez(file, header=np.frombuffer(text.encode(), np.uint8), **arrays)
    _copy_journal(folder, journal)


def _copy_journal(folder: Path, lines: list[str]) -> None:
    content = "".join(f"{line}\n" for line in lines).encode()
    with suppress(OSError):
        if newest(folder / JOURNAL).read_bytes() == content:
            return
    write_file(folder / JOURNAL, content)


def _lead(plan: int, cost: float, variables: list[int], shares: list[float], steepness: float) -> Lead:
    return Lead(plan, cost, np.array(variables, np.intp), np.array(shares, float), steepness)


def _node(plan: int, oil: bool, bound: float, box: list[Any], active: str, lead: Any, depth: int) -> Node:
    cases, reach, tallies, committed = box
    ranges = tuple(Ranges(*(Span(*span) for span in case)) for case in cases)
    whole = Box(ranges, Span(*reach), tuple(Tally(*tally) for tally in tallies), tuple(committed))
    return Node(
        plan, oil, bound, whole, np.frombuffer(bytes.fromhex(active), np.uint8), lead and _lead(*lead), depth
    )


def _read(path: Path, search: Search) -> tuple[State, dict[str, Any]]:
    state = State(search.state.step, search.state.nodes)
    with np.load(io.BytesIO(patiently(newest(path).read_bytes)), allow_pickle=False) as file:
        header = json.loads(file["header"].tobytes())
        for plan in search.plans:
            if f"picks{plan}" in file:
                picks = file[f"picks{plan}"]
                state.finds[plan] = Finds(picks, search.workshop.problem(plan).evaluate(picks))
    if header["writer"] != WRITER:
        return state, {}
    state.nodes = [_node(*fields) for fields in header["nodes"]]
    state.leads = [_lead(*fields) for fields in header["leads"]]
    state.ladders = {axis: fields and Foothold(*fields) for axis, fields in header["ladders"].items()}
    state.wishes = [Granted(*fields) for fields in header["wishes"]]
    for name in COUNTERS:
        setattr(state, name, header["counters"][name])
    return state, header


def restore(folder: Path, search: Search) -> list[dict[str, Any]]:
    """Put the search and its journal back to the last whole round, and return its progress until then."""
    header: dict[str, Any] = {}
    # With no checkpoint, or a damaged one, the same seed leads to the same place again.
    with suppress(OSError, ValueError, KeyError, IndexError, TypeError, EOFError, zipfile.BadZipFile):
        search.state, header = _read(folder / CHECKPOINT, search)
    search.steering = Steering(search.seed, journal := Journal(header.get("journal", ())))
    if header:
        _copy_journal(folder, journal.lines)
    return header.get("progress", [])
