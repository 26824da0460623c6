"""What changed from one study to another, a line for each key or column."""

from collections.abc import Iterator
from typing import Any

from explorer.study.archive import stated
from explorer.study.model import Study

Path = tuple[str, ...]


def _by_name(value: Any) -> dict[str, Any] | None:
    """The rows of a table that names them."""
    if isinstance(value, list) and all(isinstance(row, dict) for row in value):
        rows = {row.get("name", row.get("id")): row for row in value}
        return rows if None not in rows and len(rows) == len(value) else None
    return None


def _changed(before: Any, after: Any, path: Path, row: str) -> Iterator[tuple[Path, str, Any, Any]]:
    if before == after:
        return
    old, new = (_by_name([] if own is None else own) for own in (before, after))
    if old is not None and new is not None and (old or new):
        for name in old | new:
            # With one plan, its name adds nothing to a position's.
            label = name if not row else f"{row}/{name}"
            if name in old and name in new:
                alone = path == ("plans",) and len(old | new) == 1
                yield from _changed(old[name], new[name], path, "" if alone else label)
            else:
                yield (*path, "added" if name in new else "removed"), label, None, None
        if old == new:
            yield (*path, "order"), row, None, None
    elif all(isinstance(own, dict | None) for own in (before, after)):
        for key in (before or {}) | (after or {}):
            yield from _changed((before or {}).get(key), (after or {}).get(key), (*path, key), row)
    else:
        yield path, row, before, after


def differences(before: Study, after: Study) -> list[dict[str, Any]]:
    """`from` and `to` are None for a default. `ratios` is the least and greatest of new over old."""
    grouped: dict[Path, list[tuple[str, Any, Any]]] = {}
    for path, row, old, new in _changed(stated(before), stated(after), (), ""):
        grouped.setdefault(path[1:] if path[0] == "plans" and len(path) > 2 else path, []).append(
            (row, old, new)
        )
    lines = []
    for path, changes in grouped.items():
        rows, olds, news = zip(*changes, strict=True)
        numeric = all(type(value) in (int, float) for value in olds + news) and all(olds)
        ratios = [new / old for old, new in zip(olds, news, strict=True)] if numeric else []
        alike = all(change[1:] == changes[0][1:] for change in changes)
        lines.append(
            {
                "key": ".".join(path),
                "rows": [row for row in rows if row],
                "from": olds[0] if alike else None,
                "to": news[0] if alike else None,
                "ratios": [min(ratios), max(ratios)] if ratios else None,
            }
        )
    return lines
