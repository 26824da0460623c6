"""The catalogue and its tables, put together device by device."""

from collections import Counter
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from explorer.errors import Findings, suggestion
from explorer.sheets.spelling import Names
from explorer.sheets.tables import Row, Table, check_unique
from explorer.sheets.toml_sections import Section
from explorer.sheets.values import validate
from explorer.study.behaviour import device_notices
from explorer.study.kinds import KINDS, kind_remedy
from explorer.study.readers.catalogue import columns, forms, rubber
from explorer.study.readers.catalogue.draft import Draft, by_owner
from explorer.study.readers.catalogue.friction import friction_from
from explorer.study.readers.catalogue.materials import PROPERTIES, Law, leave_unused, read_materials
from explorer.study.readers.catalogue.prices import quoted_prices
from explorer.study.readers.catalogue.rows import (
    CatalogueRow,
    DescribedRow,
    FrictionRow,
    MaterialRow,
    PriceRow,
    StrengthRow,
    VariationRow,
)
from explorer.study.readers.catalogue.strengths import FC, line_from, strengths_of
from explorer.study.readers.catalogue.variation import TEMPERATURES, factors_from
from explorer.study.readers.context import Reading
from explorer.study.records import FACTORS, CurvePoint, Device, DeviceColumns, Polyline
from explorer.text import Notice, Text, Weight, quoted

# The keys of [isolation] whose rows each belong to a device, or to a material.
_OWNED = {"strengths": StrengthRow, "friction": FrictionRow, "variations": VariationRow}
_BESIDE = ("materials", "prices", *_OWNED)
# The most rows of a table, where a material's count once for each of its devices.
MAX_USES = {"materials": 500_000, "strengths": 500_000, "variations": 250_000, "friction": 5_000_000}
# The most pairs of names that are compared, for hints at what an unused material was meant to be.
MAX_HINT_PAIRS = 100_000
# The columns in which a device has a fault if the table lacks its rows.
_STANDS_FOR = {
    "materials": ("material", "id", "k1_kn_m", "k2_kn_m", "qd_kn", "friction"),
    "curves": ("id",),
    "strengths": FC,
    "friction": ("friction",),
    "variations": FACTORS,
}
_OTHER_TEMPERATURE = Text(
    "These rows are at neither of the site's two temperatures. They count only as far as they set an extreme "
    "change between the two.",
    "これらの行は免震層の最低・最高温度以外の値です。その範囲内の変化率の最大・最小に関わる場合にだけ用います。",
)
_NO_TAKER = Text(
    "Not used: no device of {} lacks rows of its own.",
    "使用していません。{} を材料とし、個別の行を持たない免震材料がありません。",
)
_SKIPPED: dict[type[DeviceColumns], Text] = {
    CatalogueRow: Text(
        "Makers, vertical stiffnesses and plates' sides are skipped, until this is mended: {}",
        "次の点が修正されるまで、メーカー・鉛直剛性・すべり板の位置の列は読み飛ばします：{}",
    ),
    DeviceColumns: Text(
        "Sizes, materials, makers and data sheet values are skipped, since no device needs them: {}",
        "寸法・材料・メーカー・資料の値の列は、どの免震材料にも必要がないため読み飛ばしました：{}",
    ),
}


class Catalogue(NamedTuple):
    """`devices` follows the table's rows, or is None if anything has a fault. `unpriced` are ids."""

    table: Table[Any]
    devices: tuple[Device, ...] | None
    unpriced: frozenset[str] = frozenset()


def read_catalogue(reading: Reading) -> Catalogue:
    """A catalogue that is whole without some columns, such as 外径, may keep them as mere remarks."""
    findings, keys = reading.findings, len(reading.table_keys)
    faults, notices = len(findings.faults), len(findings.notices)
    catalogue = _read(reading, DescribedRow)
    found = findings.faults[faults:]
    if not found or not catalogue.table.file:
        return catalogue
    beside = any(key in reading.file.isolation.given for key in _BESIDE)
    needs_forms = beside or any(fault.column in (*forms.LOADS, "relief_force_kn") for fault in found)
    for model in [CatalogueRow] if needs_forms else [CatalogueRow, DeviceColumns]:
        trial = copy(reading)
        trial.findings, trial.table_keys, trial.tables = Findings(keeps_struck=findings.keeps_struck), [], {}
        if _read(trial, model).devices is not None:
            del findings.faults[faults:], findings.notices[notices:], reading.table_keys[keys:]
            catalogue = _read(reading, model)
            said = _SKIPPED[model].format(replace(found[0], file=None).text)
            catalogue.table.notice(Notice.of("columns_skipped", Weight.WARNING, said))
            break
    return catalogue


def _read(reading: Reading, model: type[DeviceColumns]) -> Catalogue:
    isolation = reading.file.isolation
    return CatalogueTables(
        partial(reading.table, isolation), isolation, reading.file.site, reading.findings, model
    ).catalogue()


class CatalogueTables:
    """`read` takes a key of [isolation], its record and whether it is optional."""

    def __init__(
        self,
        read: Callable[[str, Any, bool], Table[Any]],
        isolation: Section[Any],
        site: Section[Any],
        findings: Findings,
        model: type[DeviceColumns],
    ) -> None:
        self.isolation, self.site, self.findings = isolation, site, findings
        self.faults = len(findings.faults)
        self.friction_lines: dict[int, Polyline] = {}
        self.devices = devices = read("catalogue", model, False)
        self.curves, materials = read("curves", CurvePoint, True), read("materials", MaterialRow, True)
        owned = {key: read(key, own, True) for key, own in _OWNED.items()}
        self.readable = all(table.readable for table in (materials, *owned.values()))

        remedy = Text("Give each device its own id.", "免震材料ごとに異なる id を付けてください。")
        check_unique(devices.rows, "id", remedy)
        self.materials = read_materials(materials)
        devices.respell("material", self.materials)
        ids, series = ([r.cells[key] for r in devices.rows if key in r.cells] for key in ("id", "material"))
        # Rows of the materials table under a device's own id, and the names there that some device took.
        self.taken, spelling = set(series), Names(ids)
        self.by_id = {spelling.spelt(name): name for name in self.materials if name not in self.taken}
        self.points = by_owner(self.curves, ids if devices.readable else None)
        columns.check_curves(self.points)
        prices = read("prices", PriceRow, False) if "prices" in isolation.given else Table(findings)
        # An id that the price list has too is no slip, but a device that was left out of the catalogue.
        known = [*ids, *series, *self.materials]
        known += map(Names(known).spelt, [row.cells["id"] for row in prices.rows if "id" in row.cells])
        sure = devices.readable and materials.readable
        self.owned = {key: by_owner(table, known if sure else None) for key, table in owned.items()}
        self.beside = {"materials": materials, "curves": self.curves, **owned}
        self._check_uses(Counter(chain(ids, series)))
        self.prices = quoted_prices(prices, devices.rows) if "prices" in isolation.given else None

    def _check_uses(self, takers: Counter[str]) -> None:
        for key, most in MAX_USES.items():
            table = self.beside[key]
            if sum(takers[row.cells.get("id") or row.cells.get("material", "")] for row in table.rows) > most:
                cause = Text(
                    f"Counted once for each device that takes them, the rows exceed the limit of {most:,}",
                    f"各行を使用する免震材料の数だけ数えると、上限の {most:,} 行を超えます",
                )
                table.report(None, cause, Text("Thin them out.", "行を間引いてください。"))
                self.readable = False

    def _blame_empty_tables(self, start: int) -> None:
        """One fault in a table that has only its header, in place of those of the devices that need it."""
        faults = self.findings.faults
        for key, table in self.beside.items():
            if table.rows or not table.file or (key == "materials" and not self.taken):
                continue
            given = {(row.place(own).row, own) for row in self.devices.rows for own in row.cells}
            lacking = [
                fault
                for fault in faults[start:]
                if fault.file == self.devices.file and fault.column in _STANDS_FOR[key]
                if fault.column in ("id", "material") or (fault.row, fault.column) not in given
            ]
            if lacking:
                faults[start:] = [fault for fault in faults[start:] if fault not in lacking]
                cause = Text(
                    "The table has no rows, and devices need them (row {} of the catalogue: {})",
                    "表にデータの行がありませんが、免震材料に必要です（カタログの {} 行目：{}）",
                ).format(lacking[0].row, lacking[0].why)
                remedy = Text("Add its rows. Otherwise: {}", "行を追加してください。追加しない場合：{}")
                table.report(None, cause, remedy.format(lacking[0].fix))

    def catalogue(self) -> Catalogue:
        table, devices = self.devices, []
        needed = {"price": self.prices is None, "ultimate_m": True}
        lacking = columns.check_needed(table, [column for column, must in needed.items() if must])
        for row in table.rows:
            columns.check_id(row, table)
        before = len(self.findings.faults)
        for row in table.rows:
            kind = row.cells.get("kind")
            if kind in KINDS and table.readable and self.readable:
                devices.append(
                    self._with_own_laws(row, kind, lacking) or self._device(Draft(row, kind), lacking)
                )
            elif "kind" in row.values and kind and kind not in KINDS:
                cause = Text(f"Unknown kind {quoted(kind)}", f"{quoted(kind)} は不明な種類です")
                row.report("kind", cause, kind_remedy(kind))
        self._blame_empty_tables(before)
        whole = tuple(device for device in devices if device)
        sound = table.records is not None and self.curves.records is not None
        if not sound or len(whole) < len(table.rows) or len(self.findings.faults) > self.faults:
            return Catalogue(table, None)
        self._leave_unused()
        for warning in (text for device in whole for text in device_notices(device)):
            self.findings.notice(warning)
        unpriced = (d.id for d in whole if self.prices is not None and d.id not in self.prices)
        return Catalogue(table, whole, frozenset(unpriced))

    def _with_own_laws(self, row: Row[Any], kind: str, lacking: list[str]) -> Device | None:
        """The device with the materials' rows under its id. None if it has none, or cannot take them."""
        if (name := self.by_id.get(row.cells.get("id", ""))) is None or not (own := self.materials[name]):
            return None
        faults, notices = len(self.findings.faults), len(self.findings.notices)
        material = {"material": row.cells.get("material", name)}
        trial = replace(row, cells=row.cells | material, values=row.values | material, left=list(row.left))
        device = self._device(Draft(trial, kind), lacking, own)
        if device is None or len(self.findings.faults) > faults:
            del self.findings.faults[faults:], self.findings.notices[notices:]
            return None
        row.cells, row.values, row.left = trial.cells, trial.values, trial.left
        self.taken.add(name)
        return device

    def _leave_unused(self) -> None:
        """Hands back the rows beside the catalogue that no device took."""
        users: dict[str, list[str]] = {}
        for row in self.devices.rows:
            for name in {row.cells["id"], row.cells.get("material", "")} - {""}:
                users.setdefault(name, []).append(row.cells["id"])
        spelling, ends = Names(users), [self.site.values.get(key) for key in TEMPERATURES]
        for at, name in enumerate(name for name in self.materials if name not in self.taken):
            hint = at * len(users) < MAX_HINT_PAIRS
            leave_unused(spelling.spelt(name), self.materials[name] or {}, users, hint)
        for by_name in self.owned.values():
            # A device's own rows take the place of its material's: in variations, cause by cause.
            causes = {name: {row.values.get("cause") for row in rows} for name, rows in by_name.items()}
            for name, rows in by_name.items():
                own = [
                    set() if device == name else causes.get(device, set()) for device in users.get(name, ())
                ]
                idle = causes[name].intersection(*own)
                for row in rows:
                    if row.values.get("cause") in idle:
                        weight = Weight.NOTE if name in users else Weight.FILE
                        row.leave(None, _NO_TAKER.format(quoted(name)), weight)
                    elif "temperature_c" in row.values and row.values["temperature_c"] not in ends:
                        row.leave(None, _OTHER_TEMPERATURE, Weight.FILE)

    def _laws(self, draft: Draft, own: dict[str, Law]) -> dict[str, Law]:
        name = draft.get("material")
        if name and name not in self.materials and not any(name in rows for rows in self.owned.values()):
            cause = Text(
                f"No table has the material {quoted(name)}", f"材料 {quoted(name)} がどの表にもありません"
            )
            draft.refuse("material", cause, suggestion(name, self.materials))
        if (laws := self.materials.get(name, {})) is None:
            draft.sound = False
        laws = (laws or {}) | own
        for law in laws.values():
            if draft.kind not in PROPERTIES[law.name].kinds:
                draft.unused(law.name, law.rows[0], "property")
        return laws

    def _work_out(self, draft: Draft, curve: list[Row[CurvePoint]], own: dict[str, Law]) -> None:
        """Each step rests on those before it."""
        laws, friction = self._laws(draft, own), draft.own(self.owned["friction"])
        if curve and (laws or friction):
            cause = Text(
                f"{quoted(draft.name)} has a curve, and also a material or a friction table",
                f"{quoted(draft.name)} には、特性曲線と、材料または摩擦係数の表の両方があります",
            )
            draft.refuse("id", cause, Text("Keep one of the two.", "どちらか一方にしてください。"), curve[0])
        for step in (
            lambda: forms.from_sizes(draft),
            lambda: forms.skip_idle(draft),
            lambda: rubber.stiffness_from(draft, laws),
            lambda: forms.from_forces(draft),
            lambda: rubber.curve_from(draft, laws),
            lambda: friction_from(draft, friction, laws, self.isolation, self.friction_lines),
            lambda: line_from(draft, draft.own(self.owned["strengths"])),
            lambda: factors_from(draft, self.owned["variations"], self.site),
        ):
            if draft.sound:
                step()

    def _device(self, draft: Draft, lacking: list[str], own: dict[str, Law] | None = None) -> Device | None:
        row, curve, faults = draft.row, self.points.get(draft.name, []), len(self.findings.faults)
        if self.prices is not None:
            row.cells["price"], row.values["price"] = "", self.prices.get(draft.name, 0.0)
        # What is worked out from a cell that could not be read would only be reported as missing.
        draft.sound = not (row.cells.keys() - row.values.keys() - DeviceColumns.model_fields.keys())
        points = (point.record for point in curve if point.record)
        draft.listed_curve = tuple(sorted(points, key=lambda point: point.displacement_m))
        self._work_out(draft, curve, own or {})
        if not draft.sound:
            return None
        replaced = columns.check_columns(draft, curve, self.curves.readable, lacking)
        columns.check_values(row)
        if self.isolation.values.get("variation") == "bounds":
            columns.check_factors(draft, curve)
        if row.record is None or lacking or len(self.findings.faults) > faults:
            return None
        # Values that were worked out are held to the limits of those typed.
        given = {name: value for name, value in row.values.items() if name in Device.model_fields}
        device, _ = validate(Device, given, row.report)
        if curve:
            draft.lines["curve"] = draft.listed_curve
        if device:
            device = device.model_copy(update=dict.fromkeys(replaced) | strengths_of(row) | draft.lines)
            draft.leave_overridden(device)
        return device
