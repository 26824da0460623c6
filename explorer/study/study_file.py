"""`study.toml`: its sections, and the rules that tie their keys together."""

import re
import tomllib
from dataclasses import dataclass
from typing import Any, Generic, Literal

from pydantic import Field

from explorer.errors import Fault
from explorer.rules.response import MIN_ALPHA, MIN_GAMMA
from explorer.rules.site import MIN_GS
from explorer.study.criterion_names import CRITERION_NAMES
from explorer.study.files import Source
from explorer.study.findings import Findings, printable, quoted, suggestion
from explorer.study.key_lines import key_lines
from explorer.study.records import Record
from explorer.study.settings import Building, Isolation, Limits, PlanSettings, Site
from explorer.study.values import R, shown, validate

FORMAT = 1
MIN_ZONE_FACTOR = 0.7
MIN_WIND_SPEED_M_S = 30
# The keys that hold the path of a table, by section.
PATH_KEYS = {
    "building": ("storeys", "supports", "slots"),
    "isolation": ("catalogue", "curves"),
    "plans": ("supports", "slots"),
}
_SECTIONS: dict[str, type[Record]] = {
    "building": Building,
    "site": Site,
    "isolation": Isolation,
    "limits": Limits,
}


class Top(Record):
    """The keys above the first section. Each section is checked by its own model."""

    format: int
    name: str
    currency: str = ""
    route: Literal["calculation"] = "calculation"
    waive: list[str] = Field(default_factory=list)
    building: dict[str, Any]
    site: dict[str, Any]
    isolation: dict[str, Any]
    limits: dict[str, Any] = Field(default_factory=dict)
    plans: Any = None


@dataclass
class Section(Generic[R]):
    """`given` has what was written, `values` what is sound of that, and `record` the whole if all is."""

    findings: Findings
    file: str
    lines: dict[str, int]
    prefix: str
    given: dict[str, Any]
    values: dict[str, Any]
    record: R | None = None

    def report(self, key: str | None, cause: str, remedy: str) -> None:
        place = dotted = ".".join(part for part in (self.prefix, key) if part)
        while place and place not in self.lines:
            place = place.rpartition(".")[0]
        self.findings.add(Fault(cause, remedy, self.file, self.lines.get(place), printable(dotted[:100])))


@dataclass
class StudyFile:
    top: Section[Top]
    building: Section[Building]
    site: Section[Site]
    isolation: Section[Isolation]
    limits: Section[Limits]
    plans: list[Section[PlanSettings]]


def read_study_file(source: Source, findings: Findings) -> StudyFile:
    text = source.text()
    document = _parse(text, source)
    lines = key_lines(text)
    # Another format may have other keys, so their faults would mislead.
    if type(version := document.get("format")) is int and version != FORMAT:
        cause = f"This release reads format {FORMAT}, and the study is in another format"
        raise source.refusal(
            cause, f"Write format = {FORMAT}, or install a newer release.", lines.get("format")
        )

    def section(prefix: str, model: type[R], given: object) -> Section[R]:
        found: Section[R] = Section(findings, source.name, lines, prefix, {}, {})
        if not isinstance(given, dict):
            return found

        def report(key: str | None, cause: str, remedy: str) -> None:
            if key in given and key not in model.model_fields:
                remedy = _home_of(str(key)) or remedy
            elif not prefix and key in _SECTIONS and key not in given:
                cause, remedy = f"The section [{key}] is missing", "Add it: it is required."
            found.report(key, cause, remedy)

        found.given = given
        found.record, found.values = validate(model, given, report)
        return found

    top = section("", Top, document)
    plans = document.get("plans", [])
    if not (isinstance(plans, list) and all(isinstance(plan, dict) for plan in plans)):
        top.report(
            "plans", "This is not a list of plans", "Start each plan with [[plans]], in double brackets."
        )
        plans = []
    file = StudyFile(
        top,
        section("building", Building, document.get("building")),
        section("site", Site, document.get("site")),
        section("isolation", Isolation, document.get("isolation")),
        section("limits", Limits, document.get("limits", {})),
        [section(f"plans[{number}]", PlanSettings, plan) for number, plan in enumerate(plans, 1)],
    )
    _check_building(file.building)
    _check_site(file.site)
    _check_isolation(file.isolation)
    _check_criteria(file)
    _check_plan_names(file)
    return file


def _parse(text: str, source: Source) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        remedy = "Write each key once, as key = value, with text in quotes, half-width signs and / in paths."
        cause = f"The file is not valid TOML: {printable(str(error)[:200])}"
        raise source.refusal(cause, remedy, int(line[1]) if line else None) from None
    except (RecursionError, ValueError):
        raise source.refusal(
            "A value is too long or too deeply nested", "Check that it is a study file."
        ) from None


def _home_of(key: str) -> str | None:
    """The remedy for a real key in the wrong section."""
    if key in Top.model_fields:
        return "Move it to the top of the file, above the first [section]."
    homes = [name for name, model in _SECTIONS.items() if key in model.model_fields]
    return f"Move it to [{homes[0]}]." if homes else None


def _check_building(building: Section[Building]) -> None:
    height, eaves = building.values.get("height_m"), building.values.get("eaves_height_m")
    if height and eaves and eaves > height:
        cause = f"The eaves, at {eaves:g} m, are above the building's height of {height:g} m"
        building.report("eaves_height_m", cause, "Measure both from the ground, in metres.")


def _check_site(site: Section[Site]) -> None:
    forces = [key for key in ("wind_x_kn", "wind_y_kn") if key in site.given]
    remedy = "Give either wind_speed_m_s, or both wind_x_kn and wind_y_kn."
    if "wind_speed_m_s" in site.given:
        if forces:
            site.report(forces[0], "The wind is given both as a speed and as forces", remedy)
    elif len(forces) == 1:
        site.report(forces[0], "The wind force is given in one direction only", remedy)
    elif not forces and site.given:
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
    if (zone := site.values.get("zone_factor", MIN_ZONE_FACTOR)) < MIN_ZONE_FACTOR:
        cause = f"{shown(zone)} is below {MIN_ZONE_FACTOR}, the lowest Z in Japan"
        site.report("zone_factor", cause, "Give the site's seismic zone factor.")
    _raise_to_floor(site, "gs", MIN_GS)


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
        if name not in CRITERION_NAMES:
            file.top.report("waive", f"Unknown criterion {quoted(name)}", suggestion(name, CRITERION_NAMES))
    limit_keys: dict[str, tuple[Section[Any], str]] = {
        "clearance": (file.isolation, "clearance_m"),
        "base_shear": (file.limits, "max_base_shear"),
        "device_types": (file.limits, "max_device_types"),
    }
    margins = file.limits.given.get("margin")
    for name in margins if isinstance(margins, dict) else ():
        section, limit = limit_keys.get(name, (None, ""))
        if name not in CRITERION_NAMES:
            cause, remedy = f"Unknown criterion {quoted(name)}", suggestion(name, CRITERION_NAMES)
        elif name in ("scope", "margin"):
            cause, remedy = f"{name} cannot have a margin", "Remove this line."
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
        if name and name in seen:
            section.report(key, f"The plan name {quoted(name)} is repeated", "Give each plan its own name.")
        elif name and name != name.strip():
            section.report(
                key, f"The plan name {quoted(name)} starts or ends with a space", "Remove the space."
            )
        elif name:
            seen.add(name)
