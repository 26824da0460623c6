"""What each position may hold: by its kind, and by `allowed`, `max_count` and `group`."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from explorer.study.model import Option, Plan
from explorer.study.records import Device, Position, Slot, Support

EMPTY = "none"
EMPTY_WORDS = (EMPTY, "なし", "無し", "無")


def fits(device: Device, position: Position) -> bool:
    """Whether a device of this kind can go there at all."""
    if device.traits.model == "viscous":
        return isinstance(position, Slot) and position.axis is not None
    return device.traits.bearing == isinstance(position, Support)


def matches(device: Device, word: str) -> bool:
    """Whether one word of an `allowed` list names the device."""
    if word in (device.id, device.kind):
        return True
    return ("*" in word or "?" in word or "[" in word) and fnmatchcase(device.id, word)


def permitted(position: Position, catalogue: Sequence[Device]) -> list[Option | None]:
    """The options that the position's own row allows, the empty one first."""
    words = position.allowed.split() if position.allowed else None
    may_be_empty = isinstance(position, Slot) and (words is None or EMPTY in words)
    options: list[Option | None] = [None] if may_be_empty else []
    for device in catalogue:
        if fits(device, position) and (words is None or any(matches(device, word) for word in words)):
            options += [Option(device.id, count) for count in range(1, position.max_count + 1)]
    return options


@dataclass(frozen=True)
class Choice:
    """One decision: a group, or a position in none. `positions` index the plan's positions."""

    positions: tuple[int, ...]
    options: tuple[Option | None, ...]


def choices(plan: Plan, catalogue: Sequence[Device]) -> list[Choice]:
    """Every decision of a plan. A group's options are those that all of its positions allow."""
    positions = plan.positions
    members: dict[str | int, list[int]] = {}
    for index, position in enumerate(positions):
        members.setdefault(position.group or index, []).append(index)

    known: dict[tuple[object, ...], tuple[Option | None, ...]] = {}

    def own(position: Position) -> tuple[Option | None, ...]:
        key = (type(position), getattr(position, "axis", None), position.allowed, position.max_count)
        if key not in known:
            known[key] = tuple(permitted(position, catalogue))
        return known[key]

    found = []
    for first, *others in members.values():
        options = own(positions[first])
        for theirs in {id(own(positions[other])): own(positions[other]) for other in others}.values():
            shared = set(theirs)
            options = tuple(option for option in options if option in shared)
        found.append(Choice((first, *others), options))
    return found
