"""As many layouts as fit the page, as gzipped lines of JSON."""

import base64
import gzip
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dashboards.page.contents import Contents
from dashboards.page.records import records
from dashboards.page.shell import compact_json
from explorer.layouts.files import broken_rules
from explorer.study.model import Layout
from explorer.study.zones import zone_label
from explorer.text import Text
from explorer.wording.systems import GROUPS

HEADROOM = 0.95


@dataclass(frozen=True)
class Packed:
    """`parts` hold the summaries, the details of `count` layouts, and the supports of `with_supports`."""

    parts: list[str]
    count: int
    with_supports: int


def _gzipped(lines: Sequence[bytes]) -> str:
    return base64.b64encode(gzip.compress(b"\n".join([*lines, b""]), compresslevel=4, mtime=0)).decode()


def _line(value: Any) -> bytes:
    return compact_json(value).encode("utf-8", "replace")


def _zones(contents: Contents) -> dict[Layout, list[tuple[Text, list[str]]]]:
    """Each zone's label and positions, for the layouts that were searched in zones."""
    entries = (own for key in (*GROUPS, "shortlist") for own in contents.run.result.get(key) or ())
    return {
        contents.run.layout(own): [(zone_label(name), members) for name, members in own["zones"].items()]
        for own in entries
        if own["layout"] and own.get("zones")
    }


def _counts(room: float, lean: float, supports: float, needed: int, most: int) -> tuple[int, int]:
    """How many layouts fit, and how many with their supports. Needed layouts lose those before they go."""
    whole = int(room / (lean + supports))
    if whole >= needed:
        return min(whole, most), min(whole, most)
    count = max(1, min(needed, int(0.9 * room / lean)))
    return count, max(1, min(count, int((room - count * lean) / supports)))


def pack(contents: Contents, needed: int, room: int) -> Packed:
    """The first `needed` layouts, and as many more as fit in `room` bytes."""
    study, layouts, named = contents.run.study, contents.layouts, contents.names
    cheapest = contents.best.cost if contents.best else None
    summaries, details, supports, zones = [], [], [], _zones(contents)
    for layout, record in zip(layouts, records(study, layouts, cheapest, named, contents.brief), strict=True):
        summary, detail = record.summary, record.detail
        summaries.append(_line(summary | {"front": summary["compliant"] and layout in contents.front}))
        # Only a layout that the user wrote can break the rules that bind the search.
        if layout in named:
            detail["warnings"] = [*broken_rules(study, layout), *detail["warnings"]]
            detail |= {"zones": zones.get(layout), "history": contents.histories.get(layout)}
        details.append(_line(detail))
        supports.append(_line(record.supports))
    count = with_supports = len(layouts)
    for attempt in range(len(layouts) + 2):
        listed = b"[%s]" % b",".join(summaries[:count])
        parts = [_gzipped([listed]), _gzipped(details[:count]), _gzipped(supports[:with_supports])]
        if count <= 1 or sum(map(len, parts)) <= room:
            break
        lean, heavy = (len(parts[0]) + len(parts[1])) / count, len(parts[2]) / with_supports
        count, with_supports = _counts(room * HEADROOM ** (attempt + 1), lean, heavy, needed, len(layouts))
    return Packed(parts, count, with_supports)
