"""How far one kind's prices must move before another layout is the cheaper."""

from collections import Counter
from collections.abc import Mapping

from explorer.sensitivities.bench import Entry
from explorer.study.model import Layout, Study


def _spending(study: Study, layout: Layout) -> dict[str, float]:
    """By kind. The plan's extra cost, which no price moves, is under ""."""
    units: Counter[str] = Counter()
    for _, name, count in layout.rows(study):
        units[name] += count
    spent = {"": study.plan(layout.plan).extra_cost}
    for device in study.catalogue:
        if units[device.id]:
            spent[device.kind] = spent.get(device.kind, 0.0) + units[device.id] * device.price
    return spent


def price_switches(study: Study, candidates: Mapping[str, Layout]) -> list[Entry]:
    """For each kind, the least rise and the least fall at which a rival draws level with the cheapest.

    Cost is linear in a kind's prices, so this is exact among these layouts. A change is a share of the price.
    """
    spending = {name: _spending(study, layout) for name, layout in candidates.items()}
    costs = {name: sum(spent.values()) for name, spent in spending.items()}
    if len(costs) < 2:
        return []
    winner, rows = min(costs, key=costs.__getitem__), []
    for kind in sorted({kind for spent in spending.values() for kind in spent} - {""}):
        rises, falls = [], []
        for rival, spent in spending.items():
            lead, less = costs[rival] - costs[winner], spending[winner].get(kind, 0) - spent.get(kind, 0)
            if less > 0:
                rises.append((lead / less, rival))
            elif lead < -less:
                falls.append((lead / -less, rival))
        row: Entry = {"kind": kind, "winner": winner}
        for way, found in (("rise", rises), ("fall", falls)):
            row[way], row[f"{way}_to"] = min(found, default=(None, None))
        rows.append(row)
    return rows
