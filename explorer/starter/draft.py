"""A study drafted from a frame: its plans, its catalogue and the files that hold them."""

import math
from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined
from tomlkit import string

from explorer.rules import limits
from explorer.sheets.formats.writing import csv_bytes
from explorer.starter import materials, selection, typical
from explorer.starter.devices import catalogue_files, noted, price_list
from explorer.starter.estimates import Estimate, rounded
from explorer.starter.frame import Grid
from explorer.starter.slots import DamperSlot, damper_slots
from explorer.study.model import STUDY_FILE
from explorer.text import Text, printable

UNITS_A_SLOT = 2


@dataclass(frozen=True)
class DraftPlan:
    """`suffix` tells its files from those of the other plans."""

    grid: Grid
    suffix: str
    loads_kn: list[float]
    units: list[int]
    groups: list[str | None]
    slots: list[DamperSlot]
    area_per_bearing_m2: float

    @property
    def too_sparse(self) -> bool:
        return self.area_per_bearing_m2 > limits.MAX_AREA_PER_BEARING_M2

    def files(self, language: str) -> dict[str, bytes]:
        supports = zip(self.grid.columns, self.loads_kn, self.units, self.groups, strict=True)
        header = ("name", "x_m", "y_m", "load_kn", "max_count", "group")
        rows = ((*column, *rest) for column, *rest in supports)
        files = {f"supports{self.suffix}.csv": noted("load: estimate", header, rows, language)}
        if self.slots:
            rows = ((*slot, UNITS_A_SLOT) for slot in self.slots)
            files[f"slots{self.suffix}.csv"] = csv_bytes((*DamperSlot._fields, "max_count"), rows)
        return files


def _opposite_pairs(grid: Grid, loads_kn: list[float]) -> list[str | None]:
    """A group for each two supports opposite about the centre, if the whole plan is symmetric.

    Such a layout cannot be eccentric, and is found several times sooner.
    """
    points = [(round(column.x_m * 1000), round(column.y_m * 1000)) for column in grid.columns]
    x_sum, y_sum = (min(along) + max(along) for along in zip(*points, strict=True))
    index_at = {point: index for index, point in enumerate(points)}
    groups: list[str | None] = []
    for index, (x, y) in enumerate(points):
        other = index_at.get((x_sum - x, y_sum - y))
        if other is None or not math.isclose(loads_kn[index], loads_kn[other], rel_tol=2e-3):
            return [None] * len(points)
        groups.append(None if other == index else f"P{min(index, other) + 1}")
    return groups


class Draft:
    def __init__(self, name: str, estimate: Estimate) -> None:
        self.name, self.estimate = name, estimate
        self.footprint_m2 = round(estimate.outline.area, 2)
        west, south, east, north = estimate.outline.bounds
        self.size_m = round(east - west, 3), round(north - south, 3)
        self.weights_kn = [rounded(weight) for weight in estimate.weights]
        self.plans = [self._plan(grid, first=not index) for index, grid in enumerate(estimate.frame.grids)]
        unit_loads = [
            load / units for plan in self.plans for load, units in zip(plan.loads_kn, plan.units, strict=True)
        ]
        slots = max(len(plan.slots) for plan in self.plans)
        self.catalogue = selection.catalogue_for(unit_loads, sum(self.weights_kn), slots)
        self.waive = ["area_per_bearing"] if any(plan.too_sparse for plan in self.plans) else []

    def _plan(self, grid: Grid, first: bool) -> DraftPlan:
        loads = [rounded(load) for load in self.estimate.support_loads(grid)]
        heaviest = selection.heaviest_unit_load_kn()
        return DraftPlan(
            grid,
            suffix="" if first else f"-{grid.name}",
            loads_kn=loads,
            units=[math.ceil(load / heaviest) for load in loads],
            groups=_opposite_pairs(grid, loads),
            slots=damper_slots(grid, self.estimate.floors[0], loads),
            area_per_bearing_m2=self.footprint_m2 / len(loads),
        )

    @property
    def notices(self) -> list[Text]:
        notices, most = list(self.estimate.frame.notices), limits.MAX_AREA_PER_BEARING_M2
        sparse = Text(
            "Plan {} has {:.1f} m2 a support, so it cannot meet the area per bearing of {:g} m2. "
            "The study waives area_per_bearing, which is lawful on the calculation route.",
            "支点配置 {} は 1 支点あたり {:.1f} m² で、支承材1基あたりの建築面積 {:g} m² を超えます。"
            "構造計算ルート（第6）では適用されない規定のため、適用外としました。",
        )
        notices += [
            sparse.format(p.grid.name, p.area_per_bearing_m2, most) for p in self.plans if p.too_sparse
        ]
        if self.estimate.height_m > limits.MAX_HEIGHT_M:
            tall = Text(
                "At {:g} m, the building is above the {:g} m that Notification 2009 covers: "
                "no layout can comply.",
                "高さ {:g} m は告示第2009号の適用範囲 {:g} m を超えるため、適合する配置はありません。",
            )
            notices.append(tall.format(self.estimate.height_m, limits.MAX_HEIGHT_M))
        if len(self.plans) > 1:
            notices.append(
                Text(
                    "Every plan has extra_cost = 0. Give what each grid adds to the cost of the frame.",
                    "どの支点配置も extra_cost = 0 です。架構の追加費用をそれぞれ入力してください。",
                )
            )
        return notices

    def summary(self) -> dict[str, object]:
        """What `init --json` says of the study."""
        plans = [
            {"name": p.grid.name, "supports": len(p.loads_kn), "slots": len(p.slots)} for p in self.plans
        ]
        return {
            "structure": self.estimate.structure,
            "use": self.estimate.use,
            "storeys": len(self.estimate.storey_heights),
            "weight_kn": rounded(sum(self.weights_kn), 10),
            "plans": plans,
            "waive": self.waive,
            "notices": [text.en for text in self.notices],
        }

    def files(self, language: str = "en") -> dict[str, bytes]:
        """Only the comments and notes are in the language, so the study's hash is the same in either."""
        estimate = self.estimate
        stiffnesses = [rounded(stiffness, 3) for stiffness in estimate.stiffnesses()]
        names = [level.name for level in estimate.frame.levels[:-1]]
        header = ("name", "height_m", "weight_kn", "stiffness_x_kn_m", "stiffness_y_kn_m")
        rows = zip(names, estimate.storey_heights, self.weights_kn[1:], stiffnesses, stiffnesses, strict=True)
        files = {
            STUDY_FILE: self._study_file(language).encode("utf-8"),
            "storeys.csv": noted("weight and stiffness: estimate", header, rows, language),
        }
        for plan in self.plans:
            files |= plan.files(language)
        files |= catalogue_files({device.id for device in self.catalogue}, language)
        return files | {"all-prices.csv": price_list(language=language)}

    def _study_file(self, language: str) -> str:
        templates = Environment(
            loader=PackageLoader("explorer.starter", "."),
            undefined=StrictUndefined,
            trim_blocks=True,
            keep_trailing_newline=True,
        )
        templates.filters["toml"] = lambda text: string(printable(text)).as_string()
        return templates.get_template("study.toml.jinja").render(
            say=lambda en, ja, *values: Text(en, ja).format(*values).in_language(language),
            draft=self,
            estimate=self.estimate,
            typical=typical,
            temperatures=materials.TEMPERATURES,
            limits=limits,
        )
