"""The catalogue and its tables, put together device by device."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from explorer.errors import Findings, suggestion
from explorer.sheets.spelling import Names
from explorer.sheets.tables import Row, Table, check_unique
from explorer.sheets.toml_sections import Section
from explorer.sheets.values import validate
from explorer.study.behaviour import device_notices
from explorer.study.kinds import KINDS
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
from explorer.study.readers.catalogue.strengths import line_from, strengths_of
from explorer.study.readers.catalogue.variation import TEMPERATURES, factors_from
from explorer.study.readers.context import Reading
from explorer.study.records import CurvePoint, Device, DeviceColumns
from explorer.text import Notice, Text, Weight, quoted

# The keys of [isolation] whose rows each belong to a device, or to a material.
_OWNED = {"strengths": StrengthRow, "friction": FrictionRow, "variations": VariationRow}
_BESIDE = ("materials", "prices", *_OWNED)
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
        self.isolation, self.site, self.findings, self.faults = (
            isolation,
            site,
            findings,
            len(findings.faults),
        )
        self.devices = devices = read("catalogue", model, False)
        self.curves, materials = read("curves", CurvePoint, True), read("materials", MaterialRow, True)
        owned = {key: read(key, own, True) for key, own in _OWNED.items()}
        self.readable = all(table.readable for table in (materials, *owned.values()))

        check_unique(
            devices.rows,
            "id",
            Text("Give each device its own id.", "免震材料ごとに異なる id を付けてください。"),
        )
        self.materials = read_materials(materials)
        spelling = Names(self.materials)
        for row in devices.rows:
            row.respell("material", spelling.spelt(row.cells.get("material", "")))
        ids, series = ([r.cells[key] for r in devices.rows if key in r.cells] for key in ("id", "material"))
        # Rows of the materials table under a device's own id, and the names there that some device took.
        self.by_id = {Names(ids).spelt(name): name for name in self.materials if name not in series}
        self.taken = set(series)
        self.points = by_owner(self.curves, ids if devices.readable else None)
        columns.check_curves(self.points)
        known = [*ids, *series, *self.materials] if devices.readable and materials.readable else None
        self.owned = {key: by_owner(table, known) for key, table in owned.items()}
        self.prices: dict[str, float] | None = None
        if "prices" in isolation.given:
            self.prices = quoted_prices(read("prices", PriceRow, False), devices.rows)

    def catalogue(self) -> Catalogue:
        table, devices = self.devices, []
        needed = {"price": self.prices is None, "ultimate_m": True}
        lacking = columns.check_needed(table, [column for column, must in needed.items() if must])
        for row in table.rows:
            columns.check_id(row, table)
            kind = row.cells.get("kind")
            if kind in KINDS and table.readable and self.readable:
                devices.append(
                    self._with_own_laws(row, kind, lacking) or self._device(Draft(row, kind), lacking)
                )
            elif "kind" in row.values and kind and kind not in KINDS:
                cause = Text(f"Unknown kind {quoted(kind)}", f"{quoted(kind)} は不明な種類です")
                labels = [own.label.ja for own in KINDS.values()]
                row.report("kind", cause, suggestion(kind, KINDS if kind.isascii() else labels))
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
        for name, laws in self.materials.items():
            if name not in self.taken:
                leave_unused(spelling.spelt(name), laws or {}, users)
        for by_name in self.owned.values():
            for name, rows in by_name.items():
                for row in rows:
                    # A device's own rows take the place of its material's: in variations, cause by cause.
                    cause = row.values.get("cause")
                    takers = (
                        device == name
                        or not any(own.values.get("cause") == cause for own in by_name.get(device, ()))
                        for device in users.get(name, ())
                    )
                    if not any(takers):
                        row.leave(
                            None,
                            _NO_TAKER.format(quoted(name)),
                            Weight.NOTE if name in users else Weight.FILE,
                        )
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
            lambda: forms.skip_idle_pressure(draft),
            lambda: rubber.stiffness_from(draft, laws),
            lambda: forms.from_forces(draft),
            lambda: rubber.curve_from(draft, laws),
            lambda: friction_from(draft, friction, laws, self.isolation),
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
