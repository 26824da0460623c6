"""One layout checked in full: a batch of one through the evaluator, with every value kept."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from explorer.checking import advice
from explorer.checking.checklist import checklist_json, checklist_of
from explorer.checking.devices import device_shears
from explorer.checking.weight_range import tolerance_warning, weight_range
from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.criteria import MEASURES
from explorer.evaluation.evaluator import Results, empty_results, judge, response_of
from explorer.evaluation.measure import Measure, in_full
from explorer.evaluation.prescriptive import clearance_needed
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.layouts.files import broken_rules
from explorer.rules import building, limits
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.strict_json import plain
from explorer.study.criteria import BY_NAME, Criterion, criteria_of
from explorer.study.model import Layout, Study
from explorer.text import Notice, Text, Weight, joined
from explorer.version import EDITION, __version__

COMPLIANT = Text("Compliant", "適合")


@dataclass(frozen=True)
class Reading:
    """A criterion at one place. State, direction and item are None where they make no difference."""

    utilisation: float
    value: float
    limit: float
    at_least: bool
    state: str | None
    direction: str | None
    item: str | None

    @property
    def passed(self) -> bool:
        return self.utilisation <= PASS_LIMIT

    @property
    def where(self) -> str | None:
        return ", ".join(part for part in (self.item, self.state, self.direction) if part) or None


def _readings(measure: Measure, states: tuple[str, ...]) -> list[Reading]:
    """The worst reading of each of the measure's items."""
    per = measure.per() if measure.per else 1.0
    ratio = np.nan_to_num(measure.utilisation, nan=np.inf, posinf=np.inf)
    parts = np.broadcast_arrays(ratio, in_full(measure.value / per), in_full(measure.limit / per))
    found = []
    for item in range(ratio.shape[2]):
        own = ratio[:, :, item, 0]
        state, direction = np.unravel_index(own.argmax(), own.shape)
        directed = len(measure.directions) == 1 or own[state, 0] != own[state, -1]
        utilisation, value, limit = (float(part[state, direction, item, 0]) for part in parts)
        found.append(
            Reading(
                utilisation,
                value,
                limit,
                measure.at_least,
                states[state] if own.shape[0] > 1 else None,
                measure.directions[direction] if directed else None,
                measure.items[item] if measure.items else None,
            )
        )
    return found


@dataclass(frozen=True)
class CriterionRow:
    """A line of the check sheet. `readings` has the worst of each support or storey."""

    criterion: Criterion
    waived: bool
    readings: tuple[Reading, ...]
    estimated: bool = False

    @property
    def worst(self) -> Reading:
        return max(self.readings, key=lambda reading: reading.utilisation)


def row_of(criterion: Criterion, response: Response, readings: tuple[Reading, ...]) -> CriterionRow:
    estimated = criterion.name == "uplift" and any(response.structure.axial_estimated)
    return CriterionRow(criterion, criterion.name in response.study.waive, readings, estimated)


def _row(criterion: Criterion, response: Response) -> CriterionRow:
    by_item: dict[str | None, Reading] = {}
    for measure in MEASURES[criterion.name](response):
        for reading in _readings(measure, response.structure.states):
            if reading.item not in by_item or reading.utilisation > by_item[reading.item].utilisation:
                by_item[reading.item] = reading
    return row_of(criterion, response, tuple(by_item.values()))


def wind_displacement(response: Response) -> Array:
    """Where the layer's force reaches 1.6 times the wind's; infinite if no device would survive it."""
    demand = limits.WIND_FACTOR * response.structure.wind[None, :, None]
    layer = response.layer_in_wind
    high = layer.least(layer.tables.ultimate) + np.zeros((layer.states, 2, 1))
    low, holds = np.zeros_like(high), layer.loop(high, fields=1)[0] >= demand
    for _ in range(32):
        middle = (low + high) / 2
        enough = layer.loop(middle, fields=1)[0] >= demand
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.where(holds, high.round(8), np.inf)


def cases_of(response: Response) -> list[list[dict[str, Any]]]:
    """For each layout, its response in each state and direction."""
    limit = response.limit
    columns = {
        "delta_s_m": limit.delta_s,
        "k_kn_m": limit.stiffness,
        "ts_s": limit.period,
        "hd": limit.hd,
        "hv": limit.hv,
        "fh": limit.fh,
        "gs": limit.gs,
        "q_kn": limit.seismic_force,
        "delta_m": limit.delta,
        "delta_r_m": limit.delta_r,
        "delta_max_m": response.delta_max,
        "qh_kn": response.qh,
        "qe_kn": response.qe,
        "qv_kn": response.qv,
        "vr_m_s": response.vr,
        "mu": response.mu,
        "tt_s": response.tangent_period,
        "eccentricity": response.eccentricity,
        "qiso_kn": response.qiso,
        "base_shear": response.base_shear,
        "cri": response.cri,
        "qi_kn": response.storey_shear,
        "overturning_knm": response.overturning,
        "wind_displacement_m": wind_displacement(response),
    }
    states = response.structure.states
    full = [
        np.broadcast_to(a, (len(states), 2, *a.shape[2:-1], response.layer.size)) for a in columns.values()
    ]
    by_case = [
        [
            dict(zip(("state", "direction", *columns), (state, direction, *values), strict=True))
            for values in zip(*(a[s, d].T.tolist() for a in full), strict=True)
        ]
        for s, state in enumerate(states)
        for d, direction in enumerate(DIRECTIONS)
    ]
    return [list(cases) for cases in zip(*by_case, strict=True)]


@dataclass(frozen=True)
class Sheet:
    """Everything that is known about one layout. `batch` is the evaluator's own response."""

    study: Study
    layout: Layout
    batch: Response = field(repr=False)
    results: Results = field(repr=False)
    rows: dict[str, CriterionRow] = field(repr=False)
    cases: list[dict[str, Any]] = field(repr=False)
    warnings: tuple[Text, ...]

    @property
    def compliant(self) -> bool:
        return bool(self.results.compliant[0])

    @property
    def cost(self) -> float:
        return float(self.results.cost[0])

    @property
    def utilisation(self) -> float:
        return float(self.results.utilisation[0])

    @property
    def governing(self) -> str | None:
        index = self.results.governing[0]
        return self.results.names[index] if index >= 0 else None

    @property
    def failing(self) -> list[str]:
        return [name for name, row in self.rows.items() if not row.waived and not row.worst.passed]

    @property
    def clearance_needed_m(self) -> float:
        """δr with the gap that the surroundings need, or the wind displacement if that is more."""
        if self.study.route == "prescriptive":
            return clearance_needed(self.study)
        gap = self.batch.structure.clearance_gap
        return max(max(case["delta_r_m"] + gap, case["wind_displacement_m"]) for case in self.cases)

    @property
    def torsion_ratio(self) -> float:
        """The least over states and directions."""
        return float(self.batch.twist.ratio.min())

    @cached_property
    def weight_range(self) -> tuple[float, float] | None:
        """The factors on the weight between which it passes, `weight_tolerance` aside. None if it fails."""
        if set(self.failing) - {"weight_tolerance"}:
            return None
        return weight_range(self.study, self.layout, self.batch.assumptions)

    @cached_property
    def bill(self) -> list[dict[str, Any]]:
        """The devices used, in the catalogue's order."""
        units: Counter[str] = Counter()
        for _, device, count in self.layout.rows(self.study):
            units[device] += count
        return [
            {
                "device": d.id,
                "kind": d.kind,
                "count": units[d.id],
                "price": d.price,
                "cost": units[d.id] * d.price,
            }
            for d in self.study.catalogue
            if units[d.id]
        ]

    @cached_property
    def device_shear(self) -> list[dict[str, Any]]:
        return device_shears(self.batch)

    @cached_property
    def notices(self) -> list[Text]:
        return [*self.study.in_own_labels([*advice.study_notices(self.study), *self.layout.notices])]

    @property
    def notes(self) -> list[Text]:
        return advice.method_notes(self.batch)

    @property
    def not_checked(self) -> tuple[Text, ...]:
        return advice.not_checked(self.study)

    @property
    def basement_coefficient(self) -> float:
        """At ground level; it falls to half of this at a depth of 20 m."""
        return float(building.basement_coefficient(0.0, self.study.site.zone_factor))

    @cached_property
    def provisos(self) -> list[Notice]:
        """The notices that the verdict rests on: those of the whole study, and of the devices used."""
        used = {line["device"] for line in self.bill}
        texts = (*self.notices, *self.warnings)
        found = (text for text in texts if isinstance(text, Notice) and text.weight == Weight.PROVISO)
        return list(dict.fromkeys(text for text in found if not text.devices or used & set(text.devices)))

    @property
    def verdict(self) -> Text:
        """With every proviso, so that no output can show the one without the others."""
        outcome = self._outcome
        if not self.provisos:
            return outcome
        if not self.compliant:
            lead = Text(". Check also: ", "。次の点も確認してください：")
        else:
            lead = Text(", provided the following is checked: ", "。ただし、次の点の確認が条件です：")
            if outcome != COMPLIANT:
                lead = Text(", and provided the following is checked: ", lead.ja)
        points = [Text(text.en.removesuffix("."), text.ja.removesuffix("。")) for text in self.provisos]
        if len(points) > 1:
            points = [Text("({}) {}", "({}) {}").format(*pair) for pair in enumerate(points, 1)]
        said = joined([outcome, lead, joined(points, ". ", "。")], "", "")
        return Notice.of("verdict", Weight.PROVISO, said)

    @property
    def _outcome(self) -> Text:
        if not self.compliant:
            labels = "、".join(BY_NAME[name].label.ja for name in self.failing)
            return Text(f"Not compliant: fails {', '.join(self.failing)}", f"不適合：{labels}")
        prescriptive = self.study.route == "prescriptive"
        if self.study.isolation.clearance_m is not None:
            if prescriptive:
                return Text(
                    "Compliant, provided the checklist is confirmed", "適合（チェックリストの確認が条件）"
                )
            return COMPLIANT
        if not math.isfinite(self.clearance_needed_m):
            return Text(
                "Compliant, provided the clearance is enough", "適合（十分なクリアランスの確保が条件）"
            )
        needed = math.ceil(self.clearance_needed_m * 1000 - 1e-9) / 1000
        en, ja = "", ""
        if self.study.isolation.clearance_use is None:
            en, ja = (
                " where no one goes (0.1 m more with people, 0.7 m more at a passage)",
                "、人の通行がない場合",
            )
        if prescriptive:
            en = en and " where no one goes (0.1 m more with people)"
            en, ja = f"{en}, and the checklist is confirmed", f"{ja}。チェックリストの確認も必要"
        return Text(
            f"Compliant, provided the clearance is at least {needed:.3f} m{en}",
            f"適合（クリアランス {needed:.3f} m 以上の確保が条件{ja}）",
        )

    def criteria(self) -> dict[str, dict[str, Any]]:
        return {
            name: {
                "utilisation": row.worst.utilisation,
                "passed": row.worst.passed,
                "waived": row.waived,
                "estimated": row.estimated,
                "value": row.worst.value,
                "limit": row.worst.limit,
                "unit": row.criterion.unit,
                "clause": row.criterion.clause,
                "where": row.worst.where,
                "source": row.criterion.source,
            }
            for name, row in self.rows.items()
        }

    def to_dict(self) -> dict[str, Any]:
        """The object that `check --json` prints."""
        return plain(
            {
                "compliant": self.compliant,
                "verdict": self.verdict,
                "provisos": self.provisos,
                "cost": self.cost,
                "currency": self.study.currency,
                "plan": self.layout.plan,
                "governing": self.governing,
                "utilisation": self.utilisation,
                "clearance_needed_m": self.clearance_needed_m,
                "torsion_ratio": self.torsion_ratio,
                "weight_range": self.weight_range,
                "criteria": self.criteria(),
                "response": self.cases,
                "bill": self.bill,
                "device_shear": self.device_shear,
                "basement_coefficient": self.basement_coefficient,
                "notices": self.notices,
                "warnings": self.warnings,
                "notes": self.notes,
                "not_checked": self.not_checked,
                "route": self.study.route,
                "checklist": checklist_json(checklist_of(self.study)),
                "version": __version__,
                "edition": EDITION,
            }
        )


def warnings_of(response: Response, rows: dict[str, CriterionRow]) -> list[Text]:
    """For a batch of one, and its rows."""
    area = rows.get("area_per_bearing")
    may_waive = area and not area.waived and not area.worst.passed and response.study.route == "calculation"
    return advice.practice_warnings(response) + ([advice.AREA_WAIVER] if may_waive else [])


def check_layout(study: Study, layout: Layout, assumptions: Assumptions = AS_WRITTEN) -> Sheet:
    response, results = response_of(study, layout, assumptions), empty_results(study, 1)
    judge(response, results, slice(None))
    with np.errstate(all="ignore"):
        rows = {criterion.name: _row(criterion, response) for criterion in criteria_of(study)}
        warnings = broken_rules(study, layout) + warnings_of(response, rows)
        warnings += tolerance_warning(study, layout, assumptions)
        return Sheet(
            study, layout, response, results, rows, cases_of(response)[0], study.in_own_labels(warnings)
        )
