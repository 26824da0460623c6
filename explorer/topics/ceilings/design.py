"""A ceiling's checks under a seismic coefficient, and the `ceiling` criterion that they add up to."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from explorer.rules import ceilings as rules
from explorer.rules.arrays import stated
from explorer.rules.limits import PASS_LIMIT, in_scope
from explorer.study.model import BuildingStudy
from explorer.text import Text, joined, listed
from explorer.topics.ceilings.records import Ceiling, brace_length

# The key of a ceiling that a check reads → its label and unit.
CHECKS = {
    "mass_kg_m2": (Text("unit mass", "単位面積質量"), "kg/m²"),
    "hanging_length_m": (Text("hanging length", "吊り長さ"), "m"),
    "hangers_per_m2": (Text("hangers", "吊り材の本数"), "/m²"),
    "brace_pairs": (Text("brace pairs each way", "斜め部材の組数（各方向）"), ""),
    "allowable_kn": (Text("allowable horizontal force", "水平許容耐力"), "kN"),
    "vertical_allowable_kn": (Text("allowable vertical force", "鉛直許容耐力"), "kN"),
    "gap_m": (Text("gap to walls", "壁等との隙間"), "m"),
}
STOCKY_BRACE = Text(
    "[unchecked] A ceiling's brace has a slenderness under 130. Its factor γ was restored from a damaged "
    "scan of Notification 771.",
    "[未照合] 天井の斜め部材の細長比が 130 未満です。"
    "割増係数 γ の式は告示第771号の不鮮明な写しから復元しています。",
)


class Check(NamedTuple):
    """`given` must be at least `limit`, or at most. It is None where the study does not say."""

    key: str
    given: float | None
    limit: float
    at_most: bool = False

    @property
    def utilisation(self) -> float | None:
        if self.given is None:
            return None
        return self.given / self.limit if self.at_most else self.limit / self.given

    @property
    def fails(self) -> bool:
        return self.utilisation is not None and not self.utilisation <= PASS_LIMIT


@dataclass(frozen=True)
class Design:
    """One ceiling by one method. `pairs` is None with no brace, and `vertical_kn` where it is not known."""

    method: str
    coefficient: float
    horizontal_kn: float
    vertical_kn: float | None
    pairs: int | None
    gap_m: float
    checks: tuple[Check, ...]

    @property
    def failing(self) -> list[Check]:
        return [check for check in self.checks if check.fails]

    @property
    def conditions(self) -> list[Check]:
        return [check for check in self.checks if check.given is None]


def limit_text(check: Check) -> str:
    """Rounded to the safe side, so that providing what is shown always passes."""
    digits = {"gap_m": 3, "brace_pairs": 0}.get(check.key, 1)
    value = math.ceil(check.limit * 10**digits * (1 - 1e-12)) / 10**digits
    return f"{'≤' if check.at_most else '≥'} {value:,.{digits}f}"


def conditions_of(name: str, design: Design) -> list[Text]:
    """What the study leaves open of this ceiling, with the value that it needs."""
    return [
        Text(*(f"{name}: {words} {limit_text(check)} {unit}".rstrip() for words in label))
        for check in design.conditions
        for label, unit in [CHECKS[check.key]]
    ]


def floor_of(study: BuildingStudy, ceiling: Ceiling) -> tuple[int, int]:
    """The ceiling's floor, counted from 1, and N."""
    number = 1 + [storey.name for storey in study.storeys].index(ceiling.storey)
    return ceiling.floor_number or number, ceiling.floor_count or len(study.storeys)


def _brace(ceiling: Ceiling) -> tuple[float, float] | None:
    """α and λ."""
    if ceiling.brace:
        alpha, area = rules.CHANNELS[ceiling.brace], rules.channel_area(ceiling.brace)
    elif ceiling.brace_inertia_mm4 and ceiling.brace_area_mm2:
        alpha, area = ceiling.brace_inertia_mm4 / rules.UNIT_INERTIA_MM4, ceiling.brace_area_mm2
    else:
        return None
    return alpha, rules.slenderness(brace_length(ceiling), alpha * rules.UNIT_INERTIA_MM4, area)


def _pairs(ceiling: Ceiling, force: float) -> int | None:
    if (brace := _brace(ceiling)) is None:
        return None
    factor = float(rules.slenderness_factor(brace[1]))
    capacity = rules.pair_capacity(brace[0], stated(ceiling.brace_run_m), brace_length(ceiling), factor)
    return max(1, int(rules.brace_pairs(force, capacity)))


def by_specification(ceiling: Ceiling, coefficient: float) -> Design:
    """第3第1項."""
    force = coefficient * rules.weight(ceiling.mass_kg_m2, ceiling.area_m2)
    pairs = _pairs(ceiling, force)
    checks = [
        Check("mass_kg_m2", ceiling.mass_kg_m2, rules.MAX_MASS_KG_M2, at_most=True),
        Check("hanging_length_m", ceiling.hanging_length_m, rules.MAX_HANGING_M, at_most=True),
        Check("hangers_per_m2", ceiling.hangers_per_m2, float(rules.min_hangers(ceiling.mass_kg_m2))),
        *([Check("brace_pairs", ceiling.brace_pairs, pairs)] if pairs else []),
        Check("gap_m", ceiling.gap_m, rules.MIN_GAP_M),
    ]
    return Design("specification", coefficient, force, None, pairs, rules.MIN_GAP_M, tuple(checks))


def by_calculation(ceiling: Ceiling, method: str, coefficient: float, gap: float) -> Design:
    """With no tested strength, the braces' buckling sets it, as the commentary allows."""
    weight = rules.weight(ceiling.mass_kg_m2, ceiling.area_m2)
    force = coefficient * weight
    pairs, allowable = _pairs(ceiling, force), ceiling.allowable_kn
    if ceiling.damage_strength_kn:
        allowable = rules.allowable_strength(ceiling.damage_strength_kn)
    if pairs and not allowable:
        checks = [Check("brace_pairs", ceiling.brace_pairs, pairs)]
    else:
        checks = [Check("allowable_kn", allowable, force)]
    vertical = None if ceiling.span_m is None else rules.vertical_force(weight, ceiling.span_m)
    if vertical:
        checks.append(Check("vertical_allowable_kn", ceiling.vertical_allowable_kn, weight + vertical))
    checks.append(Check("gap_m", ceiling.gap_m, gap))
    return Design(method, coefficient, force, vertical, pairs, gap, tuple(checks))


def has_relief(study: BuildingStudy) -> bool:
    """Whether isolation brings k down. [reading] Only on No. 2009's calculation route, whose clause it is."""
    site = study.site
    return study.route == "calculation" and in_scope(
        study.building.height_m, site.soil_class, site.liquefiable
    )


def by_floor(study: BuildingStudy, ceiling: Ceiling, specification: bool, isolated: bool) -> Design:
    """By the specification route, or else by the seismic coefficient method."""
    zone = 1.0 if specification else study.site.zone_factor
    coefficient = float(rules.seismic_coefficient(*floor_of(study, ceiling), zone))
    if isolated and has_relief(study):
        coefficient = rules.ISOLATED_COEFFICIENT
    if specification:
        return by_specification(ceiling, coefficient)
    return by_calculation(
        ceiling, "coefficient", coefficient, float(rules.wall_gap(ceiling.hanging_length_m))
    )


def when_isolated(study: BuildingStudy, ceiling: Ceiling) -> Design:
    """The spectrum methods are for fixed buildings, so the seismic coefficient method stands in for them."""
    return by_floor(study, ceiling, ceiling.method == "specification", isolated=True)


def specified_ceilings(study: BuildingStudy) -> list[Ceiling]:
    items = study.ceilings.items if isinstance(study.ceilings, Ceilings) else ()
    return [ceiling for ceiling in items if ceiling.specified]


def ceiling_notes(study: BuildingStudy) -> list[Text]:
    braces = filter(None, map(_brace, specified_ceilings(study)))
    return [STOCKY_BRACE] if any(slenderness < rules.SLENDER_BRACE for _, slenderness in braces) else []


def ceiling_notices(study: BuildingStudy) -> list[Text]:
    """The criterion cannot fail on a value that is left out, so its pass must not stand alone."""
    needs = [
        text
        for ceiling in specified_ceilings(study)
        for text in conditions_of(ceiling.name, when_isolated(study, ceiling))
    ]
    notice = Text(
        "A verdict holds only if the ceilings have what the study leaves out. {}.",
        "判定は、入力のない天井の項目が次を満たすことを条件とします。{}。",
    )
    return [notice.format(joined(needs, "; "))] if needs else []


def ceilings_not_checked(study: BuildingStudy) -> list[Text]:
    """What is left of "ceilings" in a study that has them."""
    texts = []
    for ceiling in specified_ceilings(study):
        if keys := [check.key for check in when_isolated(study, ceiling).conditions]:
            named = Text(listed(keys).en, "・".join(CHECKS[key][0].ja for key in keys))
            texts.append(Text("{0} of the ceiling {1}", "天井「{1}」の{0}").format(named, ceiling.name))
    details = Text("the ceilings' joints and details", "特定天井の接合部と納まり")
    return [*texts, details] if specified_ceilings(study) else []


@lru_cache(maxsize=8)
def _failures(study: BuildingStudy) -> list[tuple[str, float | None]]:
    return [
        (f"{ceiling.name}: {check.key}", check.utilisation)
        for ceiling in specified_ceilings(study)
        for check in when_isolated(study, ceiling).failing
    ]


@dataclass(frozen=True)
class Ceilings:
    """`isolated` says whether the study has isolators, and so which verdict counts."""

    items: tuple[Ceiling, ...]
    isolated: bool

    # What a layout's check asks of a study's ceilings.
    failures = staticmethod(_failures)
    notes = staticmethod(ceiling_notes)
    notices = staticmethod(ceiling_notices)
    not_checked = staticmethod(ceilings_not_checked)
