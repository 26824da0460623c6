"""Which layouts the client's page compares."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from explorer.errors import InputError, suggestion
from explorer.export.subject import Subject, from_files, run_subjects
from explorer.study.shortlist import CHEAPEST, RECOMMENDED
from explorer.text import Text, quoted

MOST = 3


def _merit(subject: Subject, chosen: Iterable[Subject]) -> tuple[bool, float]:
    """Whether it held in time history; and its gain in δr or shear on those chosen, less its extra cost."""
    own, others = subject.sheet.results, [each.sheet.results for each in chosen]
    responses = ("delta_r_m", "base_shear_coefficient")
    gain = max(1 - own.of(name)[0] / min(each.of(name)[0] for each in others) for name in responses)
    premium = own.cost[0] / (max(each.cost[0] for each in others) or 1) - 1
    return bool(subject.history and not subject.history.exceeds), gain - max(premium, 0)


def _by_default(entries: dict[str, Subject]) -> list[Subject]:
    """The recommended, the cheapest, and then those that add most. No layout comes twice."""
    chosen: list[Subject] = []
    while len(chosen) < MOST:
        taken = [own.sheet.layout for own in chosen]
        if not (left := {name: own for name, own in entries.items() if own.sheet.layout not in taken}):
            break
        first = left.get(RECOMMENDED) or left.get(CHEAPEST)
        chosen.append(first or max(left.values(), key=lambda own: _merit(own, chosen)))
    return chosen


def compared(source: Path, names: Sequence[str]) -> list[Subject]:
    """A name is an entry of the run's shortlist, a system, or a layout's file. Empty if none complied."""
    if len(names) > MOST:
        cause = Text("The page has room for three layouts", "1 ページで比較できるのは 3 案までです")
        raise InputError.of(cause, Text("Name fewer.", "案の数を減らしてください。"), column="--compare")
    files = [name for name in names if Path(name).suffix]
    entries = {} if names and len(files) == len(names) else run_subjects(source)
    for name in names:
        if name not in entries and name not in files:
            cause = Text("There is no layout named {}", "{} という案はありません").format(quoted(name))
            raise InputError.of(cause, suggestion(name, entries), source, column="--compare")
    return [entries.get(name) or from_files(source, Path(name)) for name in names] or _by_default(entries)
