"""The generic catalogue, in the forms that makers print. Its prices are made up."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, partial
from typing import Any

from explorer.errors import Findings
from explorer.rules.arrays import KN_M2_PER_MPA
from explorer.rules.devices import FC_OVER_COMPRESSIVE_LIMIT, ring_area
from explorer.sheets.formats.files import Source
from explorer.sheets.formats.writing import csv_bytes
from explorer.sheets.tables import Table, read_table
from explorer.sheets.toml_sections import Section
from explorer.starter import materials
from explorer.starter.estimates import rounded
from explorer.starter.workbook.labels import REMARKS
from explorer.study.readers.catalogue.reading import CatalogueTables
from explorer.study.readers.catalogue.rows import CatalogueRow
from explorer.study.records import Device

# A row of a table, without its blank cells.
DeviceCells = dict[str, Any]

RUBBER_ULTIMATE_STRAIN = 4.0
PAD_FC_MPA, ROLLER_FC_MPA, PENDULUM_FC_MPA = 54, 30, 180
# A slider's pad sits on rubber, which shears before the pad slides.
SLIDER_G_MPA, SLIDER_RUBBER_M = 0.78, 0.04
# Devices up to these sizes are for houses and other light buildings, and travel less.
LIGHT_PAD_MM, LIGHT_PENDULUM_MM, LIGHT_DAMPER_KN = 150, 80, 100
LIGHT_TRAVEL_M, TRAVEL_M, LONG_TRAVEL_M = 0.6, 0.8, 1.0
_COLUMNS = (
    *("id", "kind", "material", "diameter_m", "plug_diameter_m", "rubber_thickness_m", "ultimate_strain"),
    *("ultimate_m", "compressive_limit_mpa", "compressive_limit_ultimate_mpa", "max_pressure_mpa"),
    *(
        "rated_load_kn",
        "k1_kn_m",
        "k2_kn_m",
        "yield_force_kn",
        "friction",
        "radius_m",
        "c1_kns_m",
        "c2_kns_m",
    ),
    *("relief_force_kn", "limit_velocity_m_s", "sheet_stiffness_kn_m", "sheet_damping"),
)
# The key of [isolation] that names each table, and its file.
FILES = {"catalogue": "devices.csv"} | {
    key: f"{key}.csv" for key in ("materials", "strengths", "friction", "variations", "prices")
}


def _row(name: str, kind: str, material: str, price: float, **values: float) -> DeviceCells:
    named = {"id": name, "kind": kind, "material": material, "price": rounded(price, 3)}
    return named | {key: rounded(value) for key, value in values.items()}


def _laminate(
    name: str, kind: str, material: str, diameter_mm: int, mark_up: float, plug_mm: int = 0
) -> DeviceCells:
    """A stack of rubber and steel. Its strength follows S2, the diameter over the rubber's thickness."""
    diameter = diameter_mm / 1000
    thickness = min(diameter / 4, max(0.2, diameter / 6))
    fc = 10 * diameter / thickness
    price = mark_up * (700 + 17_000 * ring_area(diameter) * thickness) + 10_000 * ring_area(plug_mm / 1000)
    return _row(
        name,
        kind,
        material,
        price,
        diameter_m=diameter,
        rubber_thickness_m=thickness,
        ultimate_strain=min(RUBBER_ULTIMATE_STRAIN, 0.8 * diameter / thickness),
        compressive_limit_mpa=fc / FC_OVER_COMPRESSIVE_LIMIT,
        compressive_limit_ultimate_mpa=fc / 2 / FC_OVER_COMPRESSIVE_LIMIT,
        max_pressure_mpa=min(0.3 * fc, 15),
        **({"plug_diameter_m": plug_mm / 1000} if plug_mm else {}),
    )


def rubber(diameter_mm: int) -> DeviceCells:
    return _laminate(f"NR{diameter_mm}", "rubber", "NR", diameter_mm, 1.0)


def lead_rubber(diameter_mm: int, plug_ratio: float) -> DeviceCells:
    plug_mm = round(diameter_mm * plug_ratio)
    return _laminate(f"LR{diameter_mm}-{plug_mm}", "lead_rubber", "LR", diameter_mm, 1.2, plug_mm)


def high_damping(diameter_mm: int) -> DeviceCells:
    """Its strength goes in the strengths table, to show that form."""
    row = _laminate(f"HD{diameter_mm}", "high_damping", "HD", diameter_mm, 1.35)
    ends = {
        0: row.pop("compressive_limit_mpa"),
        row["ultimate_strain"]: row.pop("compressive_limit_ultimate_mpa"),
    }
    return row | {"strengths": [(row["id"], *end) for end in ends.items()]}


def _sliding_price(pad_mm: int, light: bool, fc: float) -> float:
    capacity_kn = ring_area(pad_mm / 1000) * fc / 3 * KN_M2_PER_MPA
    return 60 + 0.6 * capacity_kn if light else 20 * capacity_kn**0.6


def _sliding(
    name: str, kind: str, material: str, pad_mm: int, light: bool, fc: float, mark_up: float, **values: float
) -> DeviceCells:
    values.setdefault("ultimate_m", LIGHT_TRAVEL_M if light else TRAVEL_M)
    values |= {"diameter_m": pad_mm / 1000, "compressive_limit_mpa": fc / FC_OVER_COMPRESSIVE_LIMIT}
    return _row(name, kind, material, mark_up * _sliding_price(pad_mm, light, fc), **values)


def slider(pad_mm: int, grade: str, mark_up: float) -> DeviceCells:
    thickness = min(pad_mm / 1000 / 8, SLIDER_RUBBER_M)
    k1 = SLIDER_G_MPA * KN_M2_PER_MPA * ring_area(pad_mm / 1000) / thickness
    name, light = f"SL{pad_mm}{grade}", pad_mm <= LIGHT_PAD_MM
    return _sliding(name, "slider", f"SL-{grade}", pad_mm, light, PAD_FC_MPA, mark_up, k1_kn_m=k1)


def roller(size_mm: int) -> DeviceCells:
    rated = ring_area(size_mm / 1000) * ROLLER_FC_MPA / 3 * KN_M2_PER_MPA
    price = 1.6 * _sliding_price(size_mm, True, ROLLER_FC_MPA)
    return _row(
        f"RB{size_mm}", "roller", "RB", price, ultimate_m=LIGHT_TRAVEL_M, rated_load_kn=rated, friction=0.005
    )


def pendulum(pad_mm: int) -> DeviceCells:
    light = pad_mm <= LIGHT_PENDULUM_MM
    motion = {"friction": 0.043, "radius_m": 2.5 if light else 4.5}
    return _sliding(f"FP{pad_mm}", "pendulum", "FP", pad_mm, light, PENDULUM_FC_MPA, 1.6, **motion)


def long_pendulum(pad_mm: int) -> DeviceCells:
    """For tall buildings, which only a long period keeps from lifting."""
    motion = {"friction": 0.02, "radius_m": 8.5, "ultimate_m": LONG_TRAVEL_M}
    return _sliding(f"FP{pad_mm}L", "pendulum", "FP", pad_mm, False, PENDULUM_FC_MPA, 2.0, **motion)


def steel_damper(force_kn: int) -> DeviceCells:
    # It yields at 25 mm, and keeps a sixtieth of its stiffness.
    k1 = force_kn / 0.025
    values = {"ultimate_m": 0.75, "k1_kn_m": k1, "k2_kn_m": k1 / 60, "yield_force_kn": force_kn}
    return _row(f"SD{force_kn}", "steel_damper", "SD", 350 + 4.7 * force_kn, **values)


def lead_damper(force_kn: int) -> DeviceCells:
    values = {"ultimate_m": TRAVEL_M, "k1_kn_m": force_kn / 0.0075, "yield_force_kn": force_kn}
    return _row(f"LD{force_kn}", "lead_damper", "LD", 450 + 5 * force_kn, **values)


def restorer(diameter_mm: int) -> DeviceCells:
    # A block of rubber that carries no weight, so it may be slender.
    diameter, thickness = diameter_mm / 1000, 0.2
    values = {
        "diameter_m": diameter,
        "rubber_thickness_m": thickness,
        "ultimate_strain": RUBBER_ULTIMATE_STRAIN,
    }
    return _row(f"RS{diameter_mm}", "restorer", "NR", 45 + 14_000 * ring_area(diameter) * thickness, **values)


def oil_damper(force_kn: int) -> DeviceCells:
    """`force_kn` is reached at the limit velocity, and 80 % of it at the relief velocity."""
    # With Z = 1 and the simplified Gs of class 2, Vr is about 1.5 m/s or more.
    relief, limit = 0.32, 2.0
    return _row(
        *(f"OD{force_kn}", "oil_damper", "OD", 14 * force_kn**0.81),
        ultimate_m=LIGHT_TRAVEL_M if force_kn <= LIGHT_DAMPER_KN else LONG_TRAVEL_M,
        c1_kns_m=0.8 * force_kn / relief,
        c2_kns_m=0.2 * force_kn / (limit - relief),
        relief_force_kn=0.8 * force_kn,
        limit_velocity_m_s=limit,
    )


_LAMINATE_MM = (600, 700, 800, 900, 1000, 1100, 1200, 1300, 1500)
_PAD_MM = (70, 100, 150, 220, 300, 400, 500, 650, 800, 1000, 1200)
_SERIES: tuple[tuple[Callable[[int], DeviceCells], tuple[int, ...]], ...] = (
    (rubber, _LAMINATE_MM),
    (partial(lead_rubber, plug_ratio=0.18), _LAMINATE_MM),
    (partial(lead_rubber, plug_ratio=0.24), _LAMINATE_MM),
    (high_damping, _LAMINATE_MM),
    (partial(slider, grade="L", mark_up=1.15), _PAD_MM),
    (partial(slider, grade="H", mark_up=1.0), _PAD_MM),
    (roller, (100, 150)),
    (pendulum, (50, 80, 150, 200, 270, 350, 450, 600)),
    (long_pendulum, (150, 200, 270, 350, 450, 600)),
    (steel_damper, (115, 230, 460)),
    (lead_damper, (100, 220)),
    (restorer, (120, 170, 240, 340, 480)),
    (oil_damper, (25, 50, 100, 250, 500, 1000)),
)
_ROWS = [[make(size) for size in sizes] for make, sizes in _SERIES]


def noted(note: str, header: Sequence[str], rows: Iterable[Iterable[object]], language: str) -> bytes:
    """A table whose rows each say where they come from, wherever they are pasted."""
    note = REMARKS[note] if language == "ja" else note
    return csv_bytes((*header, "note"), ((*row, note) for row in rows))


def price_list(ids: Collection[str] | None = None, language: str = "en") -> bytes:
    rows = [
        (row["id"], row["price"]) for series in _ROWS for row in series if ids is None or row["id"] in ids
    ]
    return noted("made-up price", ("id", "price"), rows, language)


def has_made_up_price(device: Device) -> bool:
    """Whether it is a generic device, still at its generic price."""
    return any((row["id"], row["price"]) == (device.id, device.price) for series in _ROWS for row in series)


def catalogue_files(priced: Collection[str] | None = None, language: str = "en") -> dict[str, bytes]:
    """The whole catalogue, and a price list for these devices of it."""
    rows = [row for series in _ROWS for row in series]
    strengths = [point for row in rows for point in row.get("strengths", ())]
    laws = (map(law.get, materials.COLUMNS) for law in materials.MATERIALS)
    tables = {
        "catalogue": noted("generic device", _COLUMNS, (map(row.get, _COLUMNS) for row in rows), language),
        "materials": noted("generic material", materials.COLUMNS, laws, language),
        "strengths": csv_bytes(("id", "strain", "compressive_limit_mpa"), strengths),
        "friction": csv_bytes(*materials.FRICTION),
        "variations": csv_bytes(*materials.VARIATIONS),
        "prices": price_list(priced, language),
    }
    return {FILES[key]: content for key, content in tables.items()}


@cache
def all_series() -> list[list[Device]]:
    """As a study reads them. Each series is one make of device, smallest first."""
    findings, files = Findings(), catalogue_files()

    def section(values: DeviceCells) -> Section[Any]:
        return Section(findings, "", {}, "", True, values, values)

    def table(key: str, model: type[Any], optional: bool) -> Table[Any]:
        return (
            read_table(Source(key, files[FILES[key]]), model, findings) if key in FILES else Table(findings)
        )

    tables = CatalogueTables(table, section(FILES), section(materials.TEMPERATURES), findings, CatalogueRow)
    devices = {device.id: device for device in tables.catalogue().devices or ()}
    findings.raise_faults()
    return [[devices[row["id"]] for row in series] for series in _ROWS]
