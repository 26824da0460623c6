"""Reading a study: every file is checked, and every fault is reported together."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from explorer.errors import InputError
from explorer.study import plans
from explorer.study.catalogue import build_catalogue
from explorer.study.files import STUDY_FILE, forward_slashes, read_source
from explorer.study.findings import Findings
from explorer.study.model import Plan, Study
from explorer.study.records import CurvePoint, Device, Slot, Storey, Support
from explorer.study.storeys import check_storeys
from explorer.study.study_file import Section, read_study_file
from explorer.study.tables import Table, read_table
from explorer.study.values import R


@dataclass
class _Folder:
    """Opens the tables that a study names, and keeps their bytes."""

    path: Path
    sources: dict[str, bytes] = field(default_factory=dict)

    def table(self, section: Section[Any], key: str, model: type[R], optional: bool = False) -> Table[R]:
        if optional and section.given and key not in section.given:
            return Table(section.findings)
        source = None
        if (written := section.values.get(key)) == STUDY_FILE:
            section.report(key, f"A table cannot be named {STUDY_FILE}", "Give the path of a CSV file.")
        elif written:
            try:
                source = read_source(self.path / forward_slashes(written))
                self.sources[written] = source.content
            except InputError as error:
                fault = error.faults[0]
                section.report(key, f"{fault.cause}: {fault.file}", fault.remedy)
        return read_table(source, model, section.findings, may_be_empty=optional)


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read a study file, or a folder's `study.toml`. Raises `InputError` with every fault found."""
    path = Path(path)
    if os.path.isdir(path):
        path /= STUDY_FILE
    source = read_source(path)
    findings = Findings()
    file = read_study_file(source, findings)
    folder = _Folder(path.parent, {STUDY_FILE: source.content})

    storeys = folder.table(file.building, "storeys", Storey)
    check_storeys(storeys, file.building.values.get("height_m"))
    base_kn = file.building.values.get("base_weight_kn")
    weight_kn = base_kn + sum(s.weight_kn for s in storeys.records) if base_kn and storeys.records else None

    bounds = file.isolation.values.get("variation") == "bounds"
    devices = folder.table(file.isolation, "catalogue", Device)
    curves = folder.table(file.isolation, "curves", CurvePoint, optional=True)
    catalogue = build_catalogue(devices, curves, bounds)

    grids = []
    sections: list[Section[Any]] = [file.building, *file.plans]
    for section in sections:
        supports = folder.table(section, "supports", Support)
        slots = folder.table(section, "slots", Slot, optional=True)
        plans.check_positions(supports, slots, section)
        plans.check_geometry(supports, slots, file.building.values)
        loads = plans.check_loads(supports, weight_kn) if weight_kn else []
        if catalogue and loads:
            plans.check_pendulums(devices, catalogue, max(loads), bounds)
        if supports.records and slots.records is not None:
            grids.append(Plan("", supports.records, slots.records))
            if catalogue:
                plans.check_options(grids[-1], [*supports.rows, *slots.rows], catalogue)
    findings.raise_faults()

    top = _sound(file.top)
    return Study(
        name=top.name,
        building=_sound(file.building),
        site=_sound(file.site),
        isolation=_sound(file.isolation),
        limits=_sound(file.limits),
        storeys=storeys.records or (),
        plans=tuple(_plan(grid, section) for grid, section in zip(grids, sections, strict=True)),
        catalogue=catalogue or (),
        currency=top.currency,
        route=top.route,
        waive=tuple(dict.fromkeys(top.waive)),
        notices=tuple(findings.notices),
        sources=folder.sources,
    )


def _sound(section: Section[R]) -> R:
    assert section.record is not None, "a section with no fault has its record"
    return section.record


def _plan(grid: Plan, section: Section[Any]) -> Plan:
    settings = _sound(section)
    first = section.prefix == "building"
    return replace(
        grid,
        name=settings.plan_name if first else settings.name,
        extra_cost=0.0 if first else settings.extra_cost,
        seismic_moment_x_knm=settings.seismic_moment_x_knm,
        seismic_moment_y_knm=settings.seismic_moment_y_knm,
    )
