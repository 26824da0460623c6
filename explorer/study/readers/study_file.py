"""The sections that every study has, and the rules that tie their keys together."""

from dataclasses import dataclass
from typing import Any

from explorer.errors import unknown
from explorer.rules.response import MIN_ALPHA, MIN_GAMMA
from explorer.rules.site import MIN_GS
from explorer.sheets.spelling import half_width
from explorer.sheets.toml_sections import Section, Sections
from explorer.sheets.values import no_value, shown
from explorer.study.criteria import BY_NAME
from explorer.study.settings import Building, Isolation, Limits, PlanSettings, Site, Top
from explorer.text import Text, quoted

MIN_ZONE_FACTOR = 0.7
MIN_WIND_SPEED_M_S = 30
_CRITERION = Text("criterion", "検定項目")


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
        remedy = Text("Give the path of their table.", "支点の表のパスを指定してください。")
        building.report("supports", no_value("supports"), remedy)
    height, eaves = building.values.get("height_m"), building.values.get("eaves_height_m")
    if height and eaves and eaves > height:
        cause = Text(
            f"The eaves, at {eaves:g} m, are above the building's height of {height:g} m",
            f"軒の高さ {eaves:g} m が建物高さ {height:g} m を超えています",
        )
        remedy = Text(
            "Measure both from the ground, in metres.",
            "どちらも地盤面からの高さを m 単位で指定してください。",
        )
        building.report("eaves_height_m", cause, remedy)


def _check_site(site: Section[Site]) -> None:
    if (zone := site.values.get("zone_factor", MIN_ZONE_FACTOR)) < MIN_ZONE_FACTOR:
        cause = Text(
            f"{shown(zone)} is below {MIN_ZONE_FACTOR}, the lowest Z in Japan",
            f"{shown(zone)} は地震地域係数 Z の最小値 {MIN_ZONE_FACTOR} を下回っています",
        )
        remedy = Text("Give the site's seismic zone factor.", "建設地の地震地域係数を指定してください。")
        site.report("zone_factor", cause, remedy)
    _raise_to_floor(site, "gs", MIN_GS)


def _check_wind(site: Section[Site]) -> None:
    forces = [key for key in ("wind_x_kn", "wind_y_kn") if key in site.given]
    remedy = Text(
        "Give either wind_speed_m_s, or both wind_x_kn and wind_y_kn.",
        "wind_speed_m_s か、wind_x_kn と wind_y_kn の両方かの、どちらかを指定してください。",
    )
    if "wind_speed_m_s" in site.given:
        if forces:
            cause = Text(
                "The wind is given both as a speed and as forces",
                "風が風速と風荷重の両方で指定されています",
            )
            site.report(forces[0], cause, remedy)
    elif len(forces) == 1:
        cause = Text("The wind force is given in one direction only", "風荷重が一方向しか指定されていません")
        site.report(forces[0], cause, remedy)
    elif not forces and site.present:
        site.report("wind_speed_m_s", Text("No wind is given", "風の指定がありません"), remedy)
    elif "roughness" in site.given:
        site.findings.notice(
            Text(
                "roughness is not used, since the study gives the wind forces.",
                "風荷重が直接指定されているため、roughness は使用しません。",
            ),
        )
    if (speed := site.values.get("wind_speed_m_s", MIN_WIND_SPEED_M_S)) < MIN_WIND_SPEED_M_S:
        site.findings.notice(
            Text(
                f"wind_speed_m_s = {speed:g} is below {MIN_WIND_SPEED_M_S} m/s, the lowest V0 in Japan.",
                f"wind_speed_m_s = {speed:g} は基準風速 V0 の最小値 {MIN_WIND_SPEED_M_S} m/s "
                "を下回っています。",
            ),
        )


def _check_isolation(isolation: Section[Isolation]) -> None:
    if "clearance_m" in isolation.given and "clearance_use" not in isolation.given:
        cause = Text(
            "clearance_m is given without the use of the gap",
            "clearance_m がありますが、その空間の用途が指定されていません",
        )
        remedy = Text(
            'Add clearance_use = "none", "people" or "passage".',
            'clearance_use = "none"、"people"、"passage" のいずれかを追加してください。',
        )
        isolation.report("clearance_use", cause, remedy)
    for key, floor in (("alpha", MIN_ALPHA), ("gamma", MIN_GAMMA)):
        if isolation.values.get("variation") != "bounds":
            _raise_to_floor(isolation, key, floor)
        elif key in isolation.values and isolation.record:
            isolation.record = isolation.record.model_copy(update={key: floor})
            isolation.findings.notice(
                Text(
                    f'{key} is not used: with variation = "bounds", '
                    "each device's own factors take its place.",
                    f'variation = "bounds" では各免震材料のばらつき係数を用いるため、{key} は使用しません。',
                ),
            )


def _raise_to_floor(section: Section[Any], key: str, floor: float) -> None:
    if section.record and (value := section.values.get(key, floor)) < floor:
        section.record = section.record.model_copy(update={key: floor})
        section.findings.notice(
            Text(
                f"{key} = {shown(value)} is below its legal floor, and was raised to {floor:g}.",
                f"{key} = {shown(value)} は告示の下限を下回るため、{floor:g} に引き上げました。",
            ),
        )


def _check_criteria(file: StudyFile) -> None:
    waived = file.top.values.get("waive", [])
    for name in waived:
        if name not in BY_NAME:
            file.top.report("waive", *unknown(_CRITERION, name, BY_NAME))
    limit_keys: dict[str, tuple[Section[Any], str]] = {
        "clearance": (file.isolation, "clearance_m"),
        "prescribed_clearance": (file.isolation, "clearance_m"),
        "base_shear": (file.limits, "max_base_shear"),
        "device_types": (file.limits, "max_device_types"),
        "torsion": (file.limits, "min_torsion_ratio"),
    }
    if file.top.values.get("route") == "prescriptive" and "min_torsion_ratio" in file.limits.given:
        file.limits.findings.notice(
            Text(
                "min_torsion_ratio is not used: the prescriptive route checks no response.",
                "仕様規定ルートでは応答を検定しないため、min_torsion_ratio は使用しません。",
            )
        )
    margins = file.limits.given.get("margin")
    for name in margins if isinstance(margins, dict) else ():
        section, limit = limit_keys.get(name, (None, ""))
        remedy = Text("Remove this line.", "この行を削除してください。")
        if name not in BY_NAME:
            cause, remedy = unknown(_CRITERION, name, BY_NAME)
        elif name in ("scope", "ceiling", "weight_tolerance", "margin"):
            cause = Text(f"{name} cannot have a margin", f"{name} には余裕を設定できません")
        elif (route := file.top.values.get("route", "calculation")) not in BY_NAME[name].routes:
            cause = Text(
                f"{name} is not a criterion of the {route} route",
                f"{name} は {route} ルートの検定項目ではありません",
            )
        elif name == "storey_strength" and "retrofit" not in file.top.given:
            cause = Text(
                "The study gives no allowable shears, so this margin would do nothing",
                "許容せん断力の指定がないため、この余裕は効果がありません",
            )
            remedy = Text(
                "Add [retrofit], or remove the margin.",
                "[retrofit] を追加するか、余裕の指定を削除してください。",
            )
        elif name in waived:
            cause = Text(
                f"{name} is waived, so its margin would do nothing",
                f"{name} は適用外のため、余裕は効果がありません",
            )
            remedy = Text("Remove the margin or the waiver.", "余裕または適用外の指定を削除してください。")
        elif section and limit not in section.given:
            cause = Text(
                f"The study sets no limit for {name}, so its margin would do nothing",
                f"{name} の制限値がないため、余裕は効果がありません",
            )
            remedy = Text(
                f"Give {limit} in [{section.prefix}], or remove the margin.",
                f"[{section.prefix}] に {limit} を指定するか、余裕の指定を削除してください。",
            )
        else:
            continue
        file.limits.report(f"margin.{name}", cause, remedy)


def _check_plan_names(file: StudyFile) -> None:
    seen = set()
    sections: list[tuple[Section[Any], str]] = [(file.building, "plan_name")]
    for section, key in sections + [(plan, "name") for plan in file.plans]:
        name = section.values.get(key, Building.model_fields["plan_name"].default if key != "name" else None)
        if name and half_width(name) in seen:
            cause = Text(
                f"The plan name {quoted(name)} is repeated",
                f"支点配置の名前 {quoted(name)} が重複しています",
            )
            remedy = Text("Give each plan its own name.", "支点配置ごとに異なる名前を付けてください。")
            section.report(key, cause, remedy)
        elif name and half_width(name) != half_width(name).strip():
            cause = Text(
                f"The plan name {quoted(name)} starts or ends with a space",
                f"支点配置の名前 {quoted(name)} の先頭または末尾に空白があります",
            )
            remedy = Text("Remove the space.", "空白を削除してください。")
            section.report(key, cause, remedy)
        elif name:
            seen.add(half_width(name))
