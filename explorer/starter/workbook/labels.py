"""What the workbook calls each section, key and sheet. The words are in `labels.toml`."""

import tomllib
from pathlib import Path

_WORDS = tomllib.loads(Path(__file__).with_name("labels.toml").read_text(encoding="utf-8"))
SECTIONS: dict[str, str] = _WORDS["sections"]
FIRST_JOB: dict[str, list[str]] = _WORDS["first_job"]
SECTION_NOTES: dict[str, str] = _WORDS["section_notes"]
KEYS: dict[str, list[str]] = _WORDS["keys"]
SHEETS: dict[str, str] = _WORDS["sheets"]
REMARKS: dict[str, str] = _WORDS["remarks"]


def label_of(section: str, key: str) -> tuple[str, str]:
    """A key's label and note."""
    label, *notes = KEYS.get(f"{section}.{key}") or KEYS.get(key) or [key]
    return label, "".join(notes)
