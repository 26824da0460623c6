"""A layout's devices in groups of units that behave alike, so that the layer's sums are short."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from explorer.checking.layout import Sheet
from explorer.evaluation.layer import Layer
from explorer.rules.arrays import Array
from explorer.study.records import Device


@dataclass(frozen=True)
class Group:
    """`load` is one unit's share of N where friction makes it matter, and `snow` is part of it.

    `axis` is an oil damper's.
    """

    name: str
    device: Device
    positions: tuple[int, ...]
    units: int
    load: float | None
    axis: int | None
    snow: float


class Groups:
    """Arrays run over the groups that hold a force, which leaves oil dampers to `oil`."""

    def __init__(self, sheet: Sheet) -> None:
        self.tables = tables = sheet.batch.layer.tables
        self.entries = entries = sheet.batch.layer.entries[0]
        structure, catalogue = tables.structure, sheet.study.catalogue
        members: dict[tuple[int, float | None, int | None, float], list[int]] = {}
        for position, entry in enumerate(entries):
            if tables.placed[entry]:
                model = catalogue[tables.device[entry]].traits.model
                load = structure.seismic_load[position] / tables.count[entry] if model == "friction" else None
                axis = int(structure.axis[position]) if model == "viscous" else None
                snow = structure.snow[position] / tables.count[entry] if load else 0.0
                members.setdefault((tables.device[entry], load, axis, snow), []).append(position)
        kinds, seen = Counter(key[0] for key in members), Counter[int]()
        self.all: list[Group] = []
        for key in sorted(members):
            index, load, axis, snow = key
            seen[index] += 1
            device, positions = catalogue[index], tuple(members[key])
            name = device.id if kinds[index] == 1 else f"{device.id} #{seen[index]}"
            units = int(tables.count[entries[list(positions)]].sum())
            self.all.append(Group(name, device, positions, units, load, axis, snow))
        self.oil = [group for group in self.all if group.axis is not None]
        self.solid = [group for group in self.all if group.axis is None]
        self.first = entries[[group.positions[0] for group in self.solid]]
        self.count = tables.count[self.first]

    def loop(self, state: int, displacement: float, in_wind: bool = False) -> list[Array]:
        """One unit's F, ΔW, hysteretic part and tangent: each group goes through the evaluator alone."""
        layer = Layer(self.tables.in_wind if in_wind else self.tables, self.first[:, None])
        at = np.full((layer.states, 1, layer.size), displacement)
        return [np.broadcast_to(part, at.shape)[state, 0] / self.count for part in layer.loop(at)]

    def oil_force(self, group: Group, state: int, velocity: float) -> float:
        """One unit's force along its axis."""
        entry = self.entries[group.positions[0]]
        layer = Layer(self.tables, np.array([[entry]]))
        force = layer.viscous_force(np.full((layer.states, 2, 1), velocity))
        return float(force[state, group.axis, 0] / self.tables.count[entry])

    def arms(self, group: Group) -> Array:
        """Σx, Σy and Σ(x² + y²) over the group's units, from the centre of mass."""
        own = self.entries[list(group.positions)]
        return self.tables.arms[:, own] @ self.tables.count[own]
