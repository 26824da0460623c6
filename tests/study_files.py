"""A study as plain dictionaries, which a test may edit and then write to a folder."""

import csv
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import tomlkit

from tests import scalar

EXAMPLES = Path(__file__).parent.parent / "studies"
# Table → the section and key of study.toml that name its file.
TABLES = {
    "storeys": ("building", "storeys"),
    "supports": ("building", "supports"),
    "slots": ("building", "slots"),
    "devices": ("isolation", "catalogue"),
    **{
        key: ("isolation", key)
        for key in ("curves", "materials", "strengths", "friction", "variations", "prices")
    },
}


@dataclass
class StudyFiles:
    """`settings` is study.toml. Each table is a list of rows, and a row leaves its blank cells out."""

    settings: dict
    storeys: list
    supports: list
    devices: list
    slots: list = field(default_factory=list)
    curves: list = field(default_factory=list)
    materials: list = field(default_factory=list)
    strengths: list = field(default_factory=list)
    friction: list = field(default_factory=list)
    variations: list = field(default_factory=list)
    prices: list = field(default_factory=list)

    @classmethod
    def read(cls, folder):
        folder = Path(folder)
        settings = tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))
        tables = {
            table: scalar.read_table(folder / settings[section].pop(key))
            for table, (section, key) in TABLES.items()
            if key in settings[section]
        }
        return cls(settings, **tables)

    def write(self, folder):
        """Write the files, and return the folder."""
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        settings = {key: dict(v) if isinstance(v, dict) else v for key, v in self.settings.items()}
        for table, (section, key) in TABLES.items():
            if rows := getattr(self, table):
                settings[section][key] = f"{table}.csv"
                write_table(folder / f"{table}.csv", rows)
        (folder / "study.toml").write_text(tomlkit.dumps(settings), encoding="utf-8")
        return folder


def write_table(path, rows):
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
        writer.writeheader()
        for row in rows:
            writer.writerow({key: int(cell) if key == "max_count" else cell for key, cell in row.items()})


def write_layout(path, layout):
    """Write [(position, device, count)] as a layout file, and return its path."""
    write_table(path, [dict(zip(("position", "device", "count"), row, strict=True)) for row in layout])
    return path
