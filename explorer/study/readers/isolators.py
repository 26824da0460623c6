"""The catalogue and the plans of a study, read and checked against each other."""

from dataclasses import replace
from typing import Any

from explorer.sheets.toml_sections import Section
from explorer.study.model import Plan
from explorer.study.readers import plans
from explorer.study.readers.allowed import respell_allowed
from explorer.study.readers.catalogue.reading import read_catalogue
from explorer.study.readers.context import Reading
from explorer.study.readers.layout_rules import check_layout_rules, read_kinds
from explorer.study.records import Slot, Support
from explorer.text import Notice, Text, Weight

_CURVE_IN_SNOW = Text(
    "{} follows a curve, whose friction does not fall with the load, so snow may count in its resistance to "
    "wind. Enter its friction instead, or check the wind without snow.",
    "{} は特性曲線で入力されており、軸力が減っても摩擦力が変わらないため、暴風時の抵抗力に積雪分を含む"
    "おそれがあります。摩擦係数で入力するか、積雪のない状態で暴風時を別途確認してください。",
)


def read_isolators(reading: Reading) -> dict[str, Any]:
    """The fields of a study for its plans and its catalogue, which are whole only if no fault was found."""
    file, storeys = reading.file, reading.storeys.records
    base_kn = file.building.values.get("base_weight_kn")
    weight_kn = base_kn + sum(storey.weight_kn for storey in storeys) if base_kn and storeys else None

    bounds = file.isolation.values.get("variation") == "bounds"
    devices, catalogue, unpriced = read_catalogue(reading)
    priced = tuple(device for device in catalogue or () if device.id not in unpriced)

    for key in ("perimeter_kinds", "corner_kinds"):
        read_kinds(file.limits, key)

    found = []
    sections: list[Section[Any]] = [file.building, *file.plans]
    for section in sections:
        supports = reading.table(section, "supports", Support)
        slots = reading.table(section, "slots", Slot, optional=True)
        plans.check_positions(supports, slots, section)
        plans.check_geometry(supports, slots, file.building.values)
        plans.check_moments(supports, section)
        loads = plans.check_loads(supports, weight_kn) if weight_kn else []
        if catalogue and loads:
            plans.check_pendulums(devices, catalogue, max(loads), bounds)
        if catalogue:
            respell_allowed([*supports.rows, *slots.rows], catalogue)
        if supports.records and slots.records is not None:
            grid = Plan("", supports.records, slots.records)
            if catalogue:
                plans.check_options(grid, [*supports.rows, *slots.rows], catalogue, priced)
            if section.record:
                found.append(_named(grid, section))
                if catalogue:
                    check_layout_rules(found[-1], priced, file.limits)
    if any(support.snow_kn for plan in found for support in plan.supports):
        for name in (device.id for device in priced if device.curve and device.traits.model == "friction"):
            reading.findings.notice(
                Notice.of("curve_in_snow", Weight.PROVISO, _CURVE_IN_SNOW.format(name), [name])
            )
    left_out = tuple(device for device in catalogue or () if device.id in unpriced)
    return {"plans": tuple(found), "catalogue": priced, "unpriced": left_out}


def _named(grid: Plan, section: Section[Any]) -> Plan:
    settings = section.sound
    first = section.prefix == "building"
    return replace(
        grid,
        name=settings.plan_name if first else settings.name,
        extra_cost=0.0 if first else settings.extra_cost,
        seismic_moment_x_knm=settings.seismic_moment_x_knm,
        seismic_moment_y_knm=settings.seismic_moment_y_knm,
    )
