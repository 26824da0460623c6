"""A sensitivity study on disk. It has up to three parts, and a command replaces only those that it works."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from explorer import strict_json
from explorer.errors import InputError
from explorer.layouts.files import layout_csv, layout_of
from explorer.runs import folder as files
from explorer.runs.corrections import REVISION, SENSITIVITY, faults_in
from explorer.runs.stored import stands
from explorer.runs.writing import discard, remove
from explorer.sensitivities.bench import Entry
from explorer.sheets.formats.writing import csv_bytes
from explorer.study.archive import digest
from explorer.study.model import Layout, Study
from explorer.text import Text
from explorer.version import EDITION, FORMAT, RULES_REVISION, __version__

KIND = "sensitivity"
PAGE = "sensitivity.html"
SEARCHES = "searches.json"
PARTS = ("surface", "layout", "robust")
_SURFACE_LAYOUT = re.compile(r"surface-[0-9]+\.csv")

_PLACE = ("alpha", "gamma", "width", "lawful")
_VERDICT = ("compliant", "governing", "utilisation", "delta_r_m", "base_shear_coefficient")
_LOADING = ("loading", "loaded_by")
_COST = ("status", "cost", "lower_bound", "unlawful_cost", "blocking", "plan", "file", "warnings")
_EXTRA = ("extra_cost", "extra_cost_low", "extra_cost_high")
_INDICES = tuple(f"{order}{end}" for order in ("first", "total") for end in ("", "_low", "_high"))
_STATE = ("delta_r_m", "delta_r_ratio", "alpha", "base_shear_coefficient", "base_shear_ratio", "gamma")
# Table → the keys that lead to its rows, and its columns.
TABLES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "surface": (("cells",), (*_PLACE, *_VERDICT, *_COST, *_LOADING)),
    "steps": (("steps",), ("name", "from", "to", "status", "cost", *_EXTRA, "blocking")),
    "map": (("map",), (*_PLACE, *_VERDICT, *_LOADING)),
    "critical": (("critical",), ("name", "assumed", "status", "value", "fails", "scanned_to")),
    "tornado": (("tornado",), ("input", "end", "value", "strength", "lawful", *_VERDICT)),
    "sobol": (("sobol",), ("output", "input", *_INDICES)),
    "prices": (("prices",), ("kind", "winner", "rise", "rise_to", "fall", "fall_to")),
    "implied": (("implied", "states"), ("state", *_STATE)),
    "scatter": (("scatter", "quantities"), ("quantity", "nominal", "p05", "p50", "p95")),
}


def _flat(key: str, value: Any) -> Any:
    if key == "utilisation" and value is None:
        return float("inf")
    return " ".join(value) if isinstance(value, list) else value


def table(name: str, holder: Mapping[str, Any]) -> tuple[tuple[str, ...], list[list[Any]]] | None:
    """A table's columns and rows, if this part or result has it."""
    keys, columns = TABLES[name]
    rows: Any = holder
    for key in keys:
        if (rows := rows.get(key)) is None:
            return None
    return columns, [[_flat(key, row[key]) for key in columns] for row in rows]


def design_hash(study: Study) -> str:
    """The hash without `[sensitivity]`, whose ranges may change with no new run."""
    return digest(replace(study, sensitivity=None))


@contextmanager
def reading(folder: Path) -> Iterator[None]:
    """Around any use of what was read from the folder."""
    try:
        yield
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        remedy = Text(
            "Delete its surface.json, layout.json and robust.json, and give the command again.",
            "surface.json、layout.json、robust.json を削除し、コマンドをもう一度実行してください。",
        )
        cause = Text("The stored sensitivity results are damaged", "保存された感度解析の結果が破損しています")
        raise InputError.of(cause, remedy, folder) from error


def read_parts(study: Study, folder: Path) -> dict[str, Entry]:
    """Without any that is withdrawn."""
    parts = {name: files.read_json(path) for name in PARTS if (path := folder / f"{name}.json").is_file()}
    root = folder if (folder / files.MANIFEST).is_file() else folder.parent
    parts = {n: p for n, p in parts.items() if stands(root, p) and not faults_in(study, SENSITIVITY, p)}
    for name, part in parts.items():
        if part.get("inputs_hash") != design_hash(study):
            cause = Text("These results are of another study", "これは別の検討の結果です")
            remedy = Text("Move the file away, or delete it.", "ファイルを移動するか削除してください。")
            raise InputError.of(cause, remedy, folder / f"{name}.json")
    return parts


def _write_surface_layouts(study: Study, folder: Path, part: Entry) -> None:
    names: dict[Layout, str] = {}
    for cell in sorted([*part["cells"], part["as_written"]], key=lambda cell: cell["cost"] or 0):
        layout = cell["layout"] and layout_of(study, cell)
        cell["file"] = layout and names.setdefault(layout, f"layouts/surface-{len(names) + 1}.csv")
    for path in folder.glob("layouts/*"):
        if _SURFACE_LAYOUT.fullmatch(path.name):
            discard(path)
    for layout, name in names.items():
        files.write_file(folder / name, layout_csv(study, layout))


def _write_robust_layout(study: Study, folder: Path, robust: Entry) -> None:
    names = {"robust": "layouts/robust.csv", "narrower": "layouts/robust-narrower.csv"}
    for name in (*names.values(), "robust-points.csv"):
        discard(folder / name)
    for found, name in zip((robust, robust["narrower"]), names.values(), strict=True):
        if found:
            found["file"], points = found["layout"] and name, found.pop("points")
            if found["layout"]:
                files.write_file(folder / name, layout_csv(study, layout_of(study, found)))
                rows = zip(*points.values(), strict=True)
                files.write_file(folder / "robust-points.csv", csv_bytes(list(points), rows))


def write_part(study: Study, folder: Path, name: str, settings: Entry, found: Entry) -> Entry:
    """The part as it will be read back. Its JSON goes first and comes last, so it is never half there."""
    heading = {"format": FORMAT, "version": __version__, "edition": EDITION, REVISION: RULES_REVISION}
    heading |= {"inputs_hash": design_hash(study), "settings": settings}
    part, path = strict_json.plain(heading | found), folder / f"{name}.json"
    remove(path)
    if name == "surface":
        _write_surface_layouts(study, folder, part)
    elif name == "robust":
        _write_robust_layout(study, folder, part["robust"])
    for title in TABLES:
        if content := table(title, part):
            files.write_file(folder / f"{title}.csv", csv_bytes(*content))
    files.write_json(path, part)
    return part
