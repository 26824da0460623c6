"""Where each key of a TOML file stands, which `tomllib` does not tell."""

import re
from collections import Counter


def key_lines(text: str) -> dict[str, int]:
    """Line numbers by dotted key, such as `site.gs` or `plans[1].name`. Only messages rest on this."""
    lines: dict[str, int] = {}
    entries: Counter[str] = Counter()
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        line = re.sub(r"""[\s"']""", "", line[:200])
        if header := re.match(r"(\[\[?)([\w.-]+)\]", line):
            section = header[2]
            lines.setdefault(section, number)
            if header[1] == "[[":
                entries[section] += 1
                section = f"{section}[{entries[section]}]"
                lines[section] = number
        elif key := re.match(r"([\w.-]+)=", line):
            lines.setdefault(f"{section}.{key[1]}".lstrip("."), number)
    return lines
