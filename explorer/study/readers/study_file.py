"""The sections that every study has, and the rules that tie their keys together."""

from dataclasses import dataclass
from typing import Any

from explorer.errors import suggestion
from explorer.rules.response import MIN_ALPHA, MIN_GAMMA
from explorer.rules.site import MIN_GS
from explorer.sheets.spelling import half_width
from explorer.sheets.toml_sections import Section, Sections
from explorer.sheets.values import shown
from explorer.study.criteria import BY_NAME
from explorer.study.settings import Building, Isolation, Limits, PlanSettings, Site, Top
from explorer.text import quoted

MIN_ZONE_FACTOR = 0.7
MIN_WIND_SPEED_M_S = 30


@dataclass
class StudyFile:
    top: Section[Top]
    building: Section[Building]
    site: Section[Site]
    isolation: Section[Isolation]
    limits: Section[Limits]
    plans: list[Section[PlanSettings]]


def read_study_file(sections: Sections, isolated: bool) -> StudyFile:
    """Unless `isolated`, the study may lack [isolation], the supports and the wind."""
    file = StudyFile(
        sections.top(Top),
        sections.required("building", Building),
        sections.required("site", Site),
        sections.required("isolation", Isolation) if isolated else sections.partial("isolation", Isolation),
        sections.partial("limits", Limits),
        sections.each("plans", PlanSettings),
    )
    _check_building(file.building, isolated)
    _check_site(file.site)
    if isolated:
        _check_wind(file.site)
        _check_isolation(file.isolation)
        _check_criteria(file)
        _check_plan_names(file)
    return file


def _check_building(building: Section[Building], isolated: bool) -> None:
    if isolated and building.present and "supports" not in building.given:
        building.report("supports", "No value is given for supports", "Give the path of their table.")
    height, eaves = building.values.get("height_m"), building.values.get("eaves_height_m")
    if height and eaves and eaves > height:
        cause = f"The eaves, at {eaves:g} m, are above the building's height of {height:g} m"
        building.report("eaves_height_m", cause, "Measure both from the ground, in metres.")


def _check_site(site: Section[Site]) -> None:
    if (zone := site.values.get("zone_factor", MIN_ZONE_FACTOR)) < MIN_ZONE_FACTOR:
        cause = f"{shown(zone)} is below {MIN_ZONE_FACTOR}, the lowest Z in Japan"
        site.report("zone_factor", cause, "Give the site's seismic zone factor.")
    _raise_to_floor(site, "gs", MIN_GS)


def _check_wind(site: Section[Site]) -> None:
    forces = [key for key in ("wind_x_kn", "wind_y_kn") if key in site.given]
    remedy = "Give either wind_speed_m_s, or both wind_x_kn and wind_y_kn."
    if "wind_speed_m_s" in site.given:
        if forces:
            site.report(forces[0], "The wind is given both as a speed and as forces", remedy)
    elif len(forces) == 1:
        site.report(forces[0], "The wind force is given in one direction only", remedy)
    elif not forces and site.present:
        site.report("wind_speed_m_s", "No wind is given", remedy)
    elif "roughness" in site.given:
        site.findings.notice(
            "roughness is not used, since the study gives the wind forces.",
            "風荷重が直接指定されているため、roughness は使用しません。",
        )
    if (speed := site.values.get("wind_speed_m_s", MIN_WIND_SPEED_M_S)) < MIN_WIND_SPEED_M_S:
        site.findings.notice(
            f"wind_speed_m_s = {speed:g} is below {MIN_WIND_SPEED_M_S} m/s, the lowest V0 in Japan.",
            f"wind_speed_m_s = {speed:g} は基準風速 V0 の最小値 {MIN_WIND_SPEED_M_S} m/s を下回っています。",
        )


def _check_isolation(isolation: Section[Isolation]) -> None:
    if "clearance_m" in isolation.given and "clearance_use" not in isolation.given:
        remedy = 'Add clearance_use = "none", "people" or "passage".'
        isolation.report("clearance_use", "clearance_m is given without the use of the gap", remedy)
    for key, floor in (("alpha", MIN_ALPHA), ("gamma", MIN_GAMMA)):
        if isolation.values.get("variation") != "bounds":
            _raise_to_floor(isolation, key, floor)
        elif key in isolation.values and isolation.record:
            isolation.record = isolation.record.model_copy(update={key: floor})
            isolation.findings.notice(
                f'{key} is not used: with variation = "bounds", each device\'s own factors take its place.',
                f'variation = "bounds" では各装置のばらつき係数を用いるため、{key} は使用しません。',
            )


def _raise_to_floor(section: Section[Any], key: str, floor: float) -> None:
    if section.record and (value := section.values.get(key, floor)) < floor:
        section.record = section.record.model_copy(update={key: floor})
        section.findings.notice(
            f"{key} = {shown(value)} is below its legal floor, and was raised to {floor:g}.",
            f"{key} = {shown(value)} は告示の下限を下回るため、{floor:g} に引き上げました。",
        )


def _check_criteria(file: StudyFile) -> None:
    waived = file.top.values.get("waive", [])
    for name in waived:
        if name not in BY_NAME:
            file.top.report("waive", f"Unknown criterion {quoted(name)}", suggestion(name, BY_NAME))
    limit_keys: dict[str, tuple[Section[Any], str]] = {
        "clearance": (file.isolation, "clearance_m"),
        "prescribed_clearance": (file.isolation, "clearance_m"),
        "base_shear": (file.limits, "max_base_shear"),
        "device_types": (file.limits, "max_device_types"),
    }
    margins = file.limits.given.get("margin")
    for name in margins if isinstance(margins, dict) else ():
        section, limit = limit_keys.get(name, (None, ""))
        if name not in BY_NAME:
            cause, remedy = f"Unknown criterion {quoted(name)}", suggestion(name, BY_NAME)
        elif name in ("scope", "ceiling", "margin"):
            cause, remedy = f"{name} cannot have a margin", "Remove this line."
        elif (route := file.top.values.get("route", "calculation")) not in BY_NAME[name].routes:
            cause, remedy = f"{name} is not a criterion of the {route} route", "Remove this line."
        elif name == "storey_strength" and "retrofit" not in file.top.given:
            cause = "The study gives no allowable shears, so this margin would do nothing"
            remedy = "Add [retrofit], or remove the margin."
        elif name in waived:
            cause, remedy = (
                f"{name} is waived, so its margin would do nothing",
                "Remove the margin or the waiver.",
            )
        elif section and limit not in section.given:
            cause = f"The study sets no limit for {name}, so its margin would do nothing"
            remedy = f"Give {limit} in [{section.prefix}], or remove the margin."
        else:
            continue
        file.limits.report(f"margin.{name}", cause, remedy)


def _check_plan_names(file: StudyFile) -> None:
    seen = set()
    sections: list[tuple[Section[Any], str]] = [(file.building, "plan_name")]
    for section, key in sections + [(plan, "name") for plan in file.plans]:
        name = section.values.get(key, Building.model_fields["plan_name"].default if key != "name" else None)
        if name and half_width(name) in seen:
            section.report(key, f"The plan name {quoted(name)} is repeated", "Give each plan its own name.")
        elif name and half_width(name) != half_width(name).strip():
            section.report(
                key, f"The plan name {quoted(name)} starts or ends with a space", "Remove the space."
            )
        elif name:
            seen.add(half_width(name))
