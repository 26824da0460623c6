"""Iw, or Is and q, for each storey and direction."""

from dataclasses import dataclass

import numpy as np

from explorer.rules import building
from explorer.rules import diagnosis as rules
from explorer.rules import timber_diagnosis as timber
from explorer.rules.arrays import stated
from explorer.study.model import BuildingStudy
from explorer.topics.diagnosis.survey import Floor, Strength, Survey, Wall


@dataclass(frozen=True)
class FrameStorey:
    """Field names are keys of the JSON, but for the trailing underscore. `rs` is None where Fes is given."""

    storey: str
    direction: str
    qu_kn: float
    f: float
    w_kn: float
    ai: float
    rt: float
    rs: float | None
    fes: float
    st: float
    eo_1: float
    eo_2: float | None
    increase: float
    eo: float
    is_: float
    q: float
    risk: str


@dataclass(frozen=True)
class WorkedWall:
    wall: Wall
    strength_kn_m: float
    reduction: float

    @property
    def force_kn(self) -> float:
        return self.strength_kn_m * self.wall.length_m * self.reduction


@dataclass(frozen=True)
class TimberStorey:
    storey: str
    direction: str
    area_m2: float
    cr_kn_m2: float
    ws_kn_m2: float
    cd: float
    cg: float
    podium: float
    qr_kn: float
    pw_kn: float
    pe_kn: float
    e: float
    pd_kn: float
    iw: float
    risk: str


def _level(study: BuildingStudy, name: str) -> int:
    return [storey.name for storey in study.storeys].index(name)


def design_period(study: BuildingStudy, survey: Survey) -> float:
    """T, with each storey's structure counted by its share of the height (No. 1793 第2)."""
    heights = np.array([storey.height_m for storey in study.storeys])
    structures = {floor.storey: "timber" for floor in survey.floors}
    structures |= {own.storey: own.structure or study.building.structure for own in survey.strengths}
    periods = [building.design_period(structures[s.name], study.building.height_m) for s in study.storeys]
    return float(np.average(periods, weights=heights))


def _frame_kind(study: BuildingStudy, own: Strength) -> tuple[str, float]:
    """The storey's structure, and its F."""
    structure = own.structure or study.building.structure
    return structure, own.ductility or rules.DUCTILITY[structure][(own.member_type or 0) - 1]


def brittle_rows(study: BuildingStudy, survey: Survey) -> list[Strength]:
    """Any one of these rules out the increase for the whole building (第1第2号ロ)."""

    def brittle(own: Strength) -> bool:
        structure, ductility = _frame_kind(study, own)
        least = min([ductility, *(of_group for _, of_group in own.groups)])
        return own.brittle or rules.loses_strength_suddenly(structure, least)

    return list(filter(brittle, survey.strengths))


def shear_failure_rows(study: BuildingStudy, survey: Survey) -> list[Strength]:
    """Those that cast doubt on the increase: by their row of 別表第8, or by an F no higher than row 6's."""

    def doubtful(own: Strength) -> bool:
        structure, _ = _frame_kind(study, own)
        given = filter(None, (own.ductility, own.f1, own.f2, own.f3))
        low = any(ductility <= rules.DUCTILITY[structure][6 - 1] for ductility in given)
        return structure != "steel" and (low or own.member_type in rules.SHEAR_FAILURE_ROWS)

    return list(filter(doubtful, survey.strengths))


def frame_storey(study: BuildingStudy, survey: Survey, own: Strength) -> FrameStorey:
    level, period, zone = _level(study, own.storey), design_period(study, survey), study.site.zone_factor
    structure, ductility = _frame_kind(study, own)
    # Without isolation the base slab rests on the ground, so A1 = 1.
    weights = building.weight_above(np.array([storey.weight_kn for storey in study.storeys]))
    ai = building.shear_distribution(weights / weights[0], period)
    rt = float(rules.vibration_factor(period, study.site.soil_class))
    rs, fes = own.stiffness_ratio, own.fes
    if fes is None:
        rigidity = [getattr(s, f"stiffness_{own.direction}_kn_m") * s.height_m for s in study.storeys]
        rs = rs or float(rules.stiffness_ratios(ai * weights / rigidity)[level])
        fes = float(rules.stiffness_factor(rs) * building.eccentricity_factor(stated(own.eccentricity)))
    weight, own_ai, st = float(weights[level]), float(ai[level]), rules.STRENGTH_COEFFICIENT[structure]
    first, second = rules.basic_index(own.qu_kn, ductility, weight, own_ai), None
    if own.groups and not own.brittle:
        strengths, ductilities = np.array(own.groups).T
        second = float(rules.grouped_index(strengths, ductilities, weight, own_ai))
    increased = own.increase and not brittle_rows(study, survey)
    increase = rules.increase_factor(len(study.storeys)) if increased else 1.0
    basic, sound = increase * max(first, second or 0.0), survey.settings.deterioration
    index = sound * rules.seismic_index(basic, fes, zone, rt)
    q = sound * rules.strength_index(own.qu_kn, fes, weight, zone, rt, own_ai, st)
    return FrameStorey(
        storey=own.storey,
        direction=own.direction,
        qu_kn=own.qu_kn,
        f=ductility,
        w_kn=weight,
        ai=own_ai,
        rt=rt,
        rs=rs,
        fes=fes,
        st=st,
        eo_1=first,
        eo_2=second,
        increase=increase,
        eo=basic,
        is_=index,
        q=q,
        risk=rules.RISKS[rules.risk(index, q)],
    )


def worked_wall(study: BuildingStudy, survey: Survey, wall: Wall) -> WorkedWall:
    strength, place = timber.wall_strength(wall.multiplier or 0.0, wall.types), _level(study, wall.storey)
    foundation = survey.settings.foundation or ""
    reduction = timber.joint_reduction(strength, foundation, wall.joint, place, len(study.storeys))
    return WorkedWall(wall, strength, float(reduction))


def timber_storey(study: BuildingStudy, survey: Survey, floor: Floor) -> TimberStorey:
    settings, body = survey.settings, study.building
    level, count = _level(study, floor.storey), len(study.storeys)
    unit = timber.UNIT_STRENGTH[settings.weight_class or ""][count - 1][level]
    snow = timber.SNOW_KN_M3 * (settings.snow_depth_m or 0.0)
    narrow = timber.narrowness_factor(min(body.size_x_m, body.size_y_m), level, count)
    ground = timber.SOFT_GROUND_FACTOR if settings.soft_ground else 1.0
    podium = timber.PODIUM_FACTOR if survey.strengths else 1.0
    required = podium * timber.required_strength(
        unit, snow, floor.area_m2, study.site.zone_factor, narrow, ground
    )
    own = (wall for wall in survey.walls if (wall.storey, wall.direction) == (floor.storey, floor.direction))
    walls = sum(worked_wall(study, survey, wall).force_kn for wall in own)
    balance = float(timber.balance_reduction(floor.side_a, floor.side_b, floor.floor_above))
    held = timber.held_strength(walls, required, balance)
    index = settings.deterioration * timber.timber_index(held, required)
    return TimberStorey(
        storey=floor.storey,
        direction=floor.direction,
        area_m2=floor.area_m2,
        cr_kn_m2=unit,
        ws_kn_m2=snow,
        cd=narrow,
        cg=ground,
        podium=podium,
        qr_kn=required,
        pw_kn=walls,
        pe_kn=timber.OTHER_STRENGTH_SHARE * required,
        e=balance,
        pd_kn=held,
        iw=index,
        risk=rules.RISKS[rules.timber_risk(index)],
    )
