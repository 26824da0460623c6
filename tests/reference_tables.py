"""Writes the reference's tables from the code: `python -m tests.reference_tables`.

A table stands between `<!-- generated: KIND ARGUMENTS -->` and `<!-- end -->`. The last column of a table of
keys, columns or criteria is written in the page, and is kept, with the order and grouping of the rows.
"""

import re
from pathlib import Path
from pkgutil import resolve_name
from typing import Literal, get_args, get_origin

import typer

from explorer.cli.commands import app
from explorer.sheets.headers import column_names, japanese_headers
from explorer.sheets.schema import field_type
from explorer.starter.workbook.labels import label_of
from explorer.study.criteria import CRITERIA

REFERENCE = Path(__file__).parents[1] / "docs" / "reference"
BLOCK = re.compile(r"(<!-- generated: (\w+)(.*?) -->\n)(.*?)(<!-- end -->)", re.DOTALL)
UNWRITTEN = "TO BE WRITTEN"
MOST_HEADERS = 3
# The options that several commands share are listed once.
SHARED_BY = 3


def table(header, rows):
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]]) + "\n"


def described(names, old):
    """Groups of names, each with what the page says of it. A name that the code has lost is dropped."""
    groups = []
    for line in old.splitlines():
        if line.startswith("| `"):
            first, *_, last = (cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1])
            own = [name for name in re.findall(r"`(\w+)`", first) if name in names]
            if own:
                groups.append((own, last.replace(r"\|", "|")))
    listed = {name for own, _ in groups for name in own}
    return groups + [([name], UNWRITTEN) for name in names if name not in listed]


def quoted(names):
    return ", ".join(f"`{name}`" for name in names)


def distinct(cells):
    return "; ".join(dict.fromkeys(filter(None, cells)))


def default(model, name):
    field = model.model_fields[name]
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if value in (None, "", [], {}):
        return ""
    return f"{value:g}" if type(value) in (int, float) else f"`{str(value).lower()}`"


def choices(model, name):
    kind = field_type(model, name)
    return quoted(get_args(kind)) if get_origin(kind) is Literal else ""


def keys(old, record, section=""):
    model = resolve_name(f"explorer.{record}")
    rows = [
        (
            quoted(own),
            distinct(label for name in own if (label := label_of(section, name)[0]) != name),
            distinct(default(model, name) for name in own),
            distinct(choices(model, name) for name in own),
            meaning,
        )
        for own, meaning in described(list(model.model_fields), old)
    ]
    return table(("Key", "In a workbook", "Default", "Choices", "Meaning"), rows)


def columns(old, record):
    model = resolve_name(f"explorer.{record}")
    rows = [
        (
            quoted(own),
            distinct(", ".join(japanese_headers(model, name)[:MOST_HEADERS]) for name in own),
            distinct(default(model, name) for name in own),
            meaning,
        )
        for own, meaning in described(column_names(model), old)
    ]
    return table(("Column", "Japanese headers", "Default", "Meaning"), rows)


def criteria(old):
    by_name = {criterion.name: criterion for criterion in CRITERIA}
    rows = []
    for (name,), utilisation in described(list(by_name), old):
        own = by_name[name]
        route = "both" if len(own.routes) > 1 else own.routes[0]
        rows.append((f"`{name}`", own.label.ja, route, own.clause, utilisation))
    return table(("Criterion", "In Japanese", "Route", "Clause", "Utilisation"), rows)


def parameter_row(parameter, context):
    if parameter.param_type_name == "argument":
        return f"`{parameter.metavar}`", parameter.help
    has_default = parameter.default not in (None, "") and not parameter.is_flag
    note = f" Default: {parameter.default}." if has_default else ""
    return f"`{parameter.get_help_record(context)[0]}`", parameter.help + note


def commands(_):
    listed = typer.main.get_command(app).commands
    rows = {
        name: [parameter_row(each, typer.Context(command)) for each in command.params if not each.hidden]
        for name, command in listed.items()
    }
    options = [row for own in rows.values() for row in own if row[0].startswith("`--")]
    shared = [row for row in dict.fromkeys(options) if options.count(row) >= SHARED_BY]
    parts = ["## Shared options\n", table(("Option", "Meaning"), shared)]
    for name, command in listed.items():
        parts += [f"## {name}\n", f"{command.help}\n"]
        if own := [row for row in rows[name] if row not in shared]:
            parts.append(table(("Argument", "Meaning"), own))
        if also := [row[0] for row in rows[name] if row in shared]:
            parts.append(f"Also {', '.join(also)}.\n")
    return "\n".join(parts)


KINDS = {"keys": keys, "columns": columns, "criteria": criteria, "commands": commands}


def current(text):
    """A page with each of its generated blocks as the code now gives it."""

    def block(found):
        opening, kind, arguments, old, closing = found.groups()
        return f"{opening}\n{KINDS[kind](old, *arguments.split())}\n{closing}"

    return BLOCK.sub(block, text)


if __name__ == "__main__":
    for page in sorted(REFERENCE.glob("*.md")):
        text = current(page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8", newline="\n")
        if UNWRITTEN in text:
            print(f"{page.name} has rows marked {UNWRITTEN}.")
