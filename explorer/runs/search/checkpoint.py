"""A search between two tasks, as a file of plain arrays. Nothing in it is ever run as code."""

import io
import json
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from explorer.runs.search.driver import Search
from explorer.runs.writing import newest, patiently, replacing, write_file
from explorer.search.archive import Population
from explorer.search.state import Candidate, Compared, Known, Recommendation, State, WishResult
from explorer.text import Text
from explorer.version import __version__

CHECKPOINT, JOURNAL = "checkpoint.npz", "journal.log"
PLAIN_FIELDS = ("bounds", "evaluated", "settled", "exhausted", "proved", "journal")
# A bound means something only to the code that made it. Another release keeps the layouts, and proves afresh.
WRITER = f"{__version__}/5"


def save(folder: Path, search: Search, log: dict[str, Any]) -> None:
    """`log` has the progress and the phases so far."""
    state, known, wished = search.state, search.state.known, search.state.recommendation
    header = {name: getattr(state, name) for name in PLAIN_FIELDS} | {
        "writer": WRITER,
        "log": log,
        "tidiest": state.tidiest and (state.tidiest.plan, state.tidiest.picks),
        "known": known and (known.cost, known.bound, list(known.picks.items())),
        "recommendation": wished and (search.formulation.picks(wished.layout), wished.wishes),
        "zoned": [search.formulation.picks(layout) for layout in state.zoned],
        "rezoned": None if state.rezoned is None else [*map(search.formulation.picks, state.rezoned)],
        "compared": [
            (own.level, own.layout and search.formulation.picks(own.layout), own.lower_bound, own.blocking)
            for own in state.compared
        ],
    }
    arrays: dict[str, Any] = {f"picks{plan}": own.picks for plan, own in state.populations.items()}
    text = json.dumps(header, default=np.ndarray.tolist)
    with replacing(folder / CHECKPOINT) as partial, partial.open("wb") as file:
        np.savez(file, header=np.frombuffer(text.encode(), np.uint8), **arrays)


def _population(search: Search, plan: int, picks: Any) -> Population:
    problem = search.formulation.problem(plan)
    picks = np.array(picks, problem.space.pick_type)
    if (picks < 0).any() or (picks >= problem.space.sizes).any():
        raise ValueError("a pick is not one of its choice's options")
    return Population(picks, problem.evaluate(picks))


def _read(path: Path, search: Search) -> tuple[State, dict[str, Any]]:
    state = State(search.state.bounds)
    with np.load(io.BytesIO(patiently(newest(path).read_bytes)), allow_pickle=False) as file:
        header = json.loads(file["header"].tobytes())
        for plan in search.formulation.plans:
            if f"picks{plan}" in file:
                state.populations[plan] = _population(search, plan, file[f"picks{plan}"])
    if header["writer"] != WRITER:
        return state, {}
    for name in PLAIN_FIELDS:
        setattr(state, name, header[name])
    if header["tidiest"]:
        plan, picks = header["tidiest"]
        state.tidiest = Candidate(plan, _population(search, plan, [picks]))
    if header["known"]:
        cost, bound, by_plan = header["known"]
        state.known = Known(
            cost, bound, {plan: _population(search, plan, own).picks for plan, own in by_plan}
        )
    if header["recommendation"]:
        layout, wishes = header["recommendation"]
        state.recommendation = Recommendation(
            search.formulation.layout(*layout),
            [WishResult(*own)._replace(reason=own[-1] and Text(*own[-1])) for own in wishes],
        )
    state.zoned = [search.formulation.layout(*own) for own in header["zoned"]]
    state.rezoned = header["rezoned"] and [search.formulation.layout(*own) for own in header["rezoned"]]
    for level, layout, bound, blocking in header["compared"]:
        state.compared.append(
            Compared(level, layout and search.formulation.layout(*layout), bound, tuple(blocking))
        )
    return state, header["log"]


def write_journal(folder: Path, search: Search) -> None:
    """Only a copy for Optuna's tools, so no damage to it can stop a run. It may have no trial yet."""
    from explorer.schemes.trials import run_trials

    lines = search.state.journal or run_trials(None, 0, 0, lambda _: ()).journal
    write_file(folder / JOURNAL, "".join(f"{line}\n" for line in lines).encode())


def restore(folder: Path, search: Search) -> dict[str, Any]:
    """Put the search back to its last whole task, and give its log until then."""
    log: dict[str, Any] = {}
    # With no checkpoint, or a damaged one, the same seed leads to the same place again.
    with suppress(OSError, ValueError, KeyError, IndexError, TypeError, EOFError, zipfile.BadZipFile):
        search.state, log = _read(folder / CHECKPOINT, search)
    return log
