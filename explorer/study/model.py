"""A study once it is read, and a layout of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from explorer.errors import Fault, Findings, InputError
from explorer.study import settings
from explorer.study.records import AllowableShear, Device, Slot, Storey, Support
from explorer.study.settings import Building, Isolation, Limits, Prescriptive, Recommend, Site, Uncertainty
from explorer.study.topic_inputs import CeilingsInput, SoilInput, SurveyInput
from explorer.text import Text, relabelled

STUDY_FILE = "study.toml"
# A whole study in one workbook, and its sheet that takes the place of `study.toml`.
STUDY_BOOK, SETTINGS_SHEET = "study.xlsx", "設定"
# Its sheet for the user's own layout, which is no part of the study.
LAYOUT_SHEET = "現案の配置"


@dataclass(frozen=True)
class Plan:
    """A column grid. The first plan of a study is the one in `[building]`."""

    name: str
    supports: tuple[Support, ...]
    slots: tuple[Slot, ...] = ()
    extra_cost: float = 0.0
    seismic_moment_x_knm: float | None = None
    seismic_moment_y_knm: float | None = None

    @property
    def positions(self) -> tuple[Support | Slot, ...]:
        return self.supports + self.slots

    @property
    def axial_estimated(self) -> tuple[bool, bool]:
        """In x and in y: whether E is an estimate, the supports giving no forces of a frame analysis."""
        return self.supports[0].seismic_x_kn is None, self.supports[0].seismic_y_kn is None

    def seismic_loads(self, weight_kn: float) -> list[float]:
        """N, each support's share of the seismic weight."""
        share = weight_kn / sum(support.load_kn for support in self.supports)
        return [support.seismic_load_kn or support.load_kn * share for support in self.supports]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BuildingStudy:
    """The part of a study that needs no isolators. Its site may give no wind."""

    name: str
    building: Building
    site: Site
    # Lowest first.
    storeys: tuple[Storey, ...]
    currency: str = ""
    route: str = "calculation"
    waive: tuple[str, ...] = ()
    notices: tuple[Text, ...] = ()
    # The bytes of each file as it was read, by its path as written; "study.toml" is the study itself.
    # A workbook that is a whole study is the only one, as "study.xlsx".
    sources: Mapping[str, bytes] = field(default_factory=dict)
    # The keys that name a table, such as "plans[1].supports".
    table_keys: tuple[str, ...] = ()
    # A workbook's own words for its keys and columns.
    labels: Mapping[str, str] = field(default_factory=dict)

    # The optional sections, one for each of `study_reader.ADDITIONS`. A default says that there is none.
    soil: SoilInput | None = None
    prescriptive: Prescriptive | None = None
    diagnosis: SurveyInput | None = None
    retrofit: tuple[AllowableShear, ...] | None = None
    fixed_base: object | None = None
    ceilings: CeilingsInput | None = None
    sensitivity: Uncertainty | None = None
    recommend: Recommend | None = None
    performance: settings.Performance | None = None

    def __repr__(self) -> str:
        return f"<Study {self.name!r}>"

    def in_own_labels(self, texts: Iterable[Text], *sections: str) -> tuple[Text, ...]:
        return tuple(relabelled(text, self.labels, *sections) for text in texts)

    @property
    def settings_file(self) -> str:
        """Where the study's keys stand, for a fault that is found after the reading."""
        return f"{STUDY_BOOK}#{SETTINGS_SHEET}" if list(self.sources) == [STUDY_BOOK] else STUDY_FILE

    def refusal(self, *faults: Fault) -> InputError:
        """For faults of the settings that only a calculation finds."""
        findings = Findings(labels=dict(self.labels))
        return InputError(findings.placed(replace(fault, file=self.settings_file)) for fault in faults)

    @property
    def weight_kn(self) -> float:
        """W, the base slab and every storey."""
        return self.building.base_weight_kn + sum(storey.weight_kn for storey in self.storeys)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Study(BuildingStudy):
    """Valid input. α, γ and Gs are at their legal floors or above; `notices` says if one was raised."""

    isolation: Isolation
    limits: Limits
    plans: tuple[Plan, ...]
    catalogue: tuple[Device, ...]
    # The devices that the price list leaves out. They are in no layout, and not in the hash.
    unpriced: tuple[Device, ...] = ()
    # `variation` and `converge` as written, where the route has put its own in `isolation`.
    set_aside: tuple[str | bool, ...] = ()

    def plan(self, name: str | None = None) -> Plan:
        return self.plans[0] if name is None else {plan.name: plan for plan in self.plans}[name]


class Option(NamedTuple):
    """What a position holds: `count` equal units of one device."""

    device: str
    count: int = 1  # type: ignore[assignment]

    def __str__(self) -> str:
        return self.device if self.count == 1 else f"{self.device}*{self.count}"


@dataclass(frozen=True)
class Layout:
    """One option for each of the plan's positions, in their order. None is an empty slot."""

    plan: str
    options: tuple[Option | None, ...]
    # What was skipped or converted in reading its file.
    notices: tuple[Text, ...] = field(default=(), compare=False, repr=False)

    def rows(self, study: Study) -> list[tuple[str, str, int]]:
        """Position, device and count, for each position that holds something."""
        pairs = zip(study.plan(self.plan).positions, self.options, strict=True)
        return [(position.name, *option) for position, option in pairs if option]
