"""What each position may hold: by its kind, by `allowed`, `max_count` and `group`, and by [limits]."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from explorer.study.behaviour import friction_is_known
from explorer.study.geometry import mirror_pairs, perimeter, support_roles
from explorer.study.model import Option, Plan, Study
from explorer.study.records import Device, Position, Slot, Support
from explorer.study.settings import Limits

EMPTY = "none"
EMPTY_WORDS = (EMPTY, "なし", "無し", "無")
# Stands for a space inside one word of an `allowed` list.
SPACE = "␣"
NO_LIMITS = Limits()


def fits(device: Device, position: Position) -> bool:
    """Whether a device of this kind can go there at all."""
    if device.traits.model == "viscous":
        return isinstance(position, Slot) and position.axis is not None
    return device.traits.bearing == isinstance(position, Support)


def matches(device: Device, word: str) -> bool:
    """Whether one word of an `allowed` list names the device."""
    if (word := word.replace(SPACE, " ")) in (device.id, device.kind):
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
    """One decision: positions that are held alike, or one alone. `positions` index the plan's positions."""

    positions: tuple[int, ...]
    options: tuple[Option | None, ...]


def held_alike(plan: Plan, symmetric: bool) -> list[list[int]]:
    """The positions of each group, joined with those of their mirror images."""
    first: dict[str | int, int] = {}
    leader = [first.setdefault(position.group or at, at) for at, position in enumerate(plan.positions)]

    def head(at: int) -> int:
        while leader[at] != at:
            at = leader[at]
        return at

    for pair in mirror_pairs(plan).tolist() if symmetric else ():
        earlier, later = sorted(map(head, pair))
        leader[later] = earlier
    members: dict[int, list[int]] = {}
    for at in range(len(leader)):
        members.setdefault(head(at), []).append(at)
    return list(members.values())


def kind_rules(plan: Plan, limits: Limits) -> dict[str, tuple[frozenset[int], frozenset[str]]]:
    """By key of [limits]: the supports that it speaks of, and the kinds that they may take."""
    rules = {}
    if limits.perimeter_kinds is not None:
        rules["perimeter_kinds"] = perimeter(plan), frozenset(limits.perimeter_kinds)
    if limits.corner_kinds is not None:
        corners = frozenset(at for at, role in enumerate(support_roles(plan)) if role == "corner")
        rules["corner_kinds"] = corners, frozenset(limits.corner_kinds)
    return rules


def choices(plan: Plan, catalogue: Sequence[Device], limits: Limits = NO_LIMITS) -> list[Choice]:
    """Every decision of a plan. Its options are those that all of its positions allow."""
    positions, rules = plan.positions, kind_rules(plan, limits).values()
    known: dict[tuple[object, ...], tuple[Option | None, ...]] = {}

    def own(at: int) -> tuple[Option | None, ...]:
        position, kinds = positions[at], tuple(own for supports, own in rules if at in supports)
        key = (type(position), getattr(position, "axis", None), position.allowed, position.max_count, kinds)
        if key not in known:
            known[key] = tuple(
                permitted(position, [d for d in catalogue if all(d.kind in own for own in kinds)])
            )
        return known[key]

    found = []
    for first, *others in held_alike(plan, limits.symmetric):
        options = own(first)
        for theirs in {id(own(other)): own(other) for other in others}.values():
            shared = set(theirs)
            options = tuple(option for option in options if option in shared)
        found.append(Choice((first, *others), options))
    return found


def searched_choices(study: Study, plan: Plan) -> list[Choice]:
    """[practice] `choices`, less each option whose pressure lies outside its maker's friction table."""
    found = choices(plan, study.catalogue, study.limits)
    if not (tabled := {device.id: device for device in study.catalogue if device.friction_line}):
        return found
    loads = plan.seismic_loads(study.weight_kn)

    def covered(option: Option | None, positions: tuple[int, ...]) -> bool:
        if option is None or (device := tabled.get(option.device)) is None:
            return True
        return all(friction_is_known(device, loads[at] / option.count) for at in positions)

    return [
        Choice(own.positions, tuple(o for o in own.options if covered(o, own.positions))) for own in found
    ]
