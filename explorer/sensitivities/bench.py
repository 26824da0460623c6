"""One layout under many sets of assumptions, in batches that may run anywhere."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from explorer.evaluation.evaluator import Results, joined, under
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.sensitivities.inputs import FLOORS, Point, assumed, lawful
from explorer.study.criteria import FIXED
from explorer.study.model import Layout, Study

# A pool's `map`: the function, what its calls share, and an item for each call.
MapAll: TypeAlias = Callable[[Callable[[Any, Any], Any], Any, Iterable[Any]], Iterable[Any]]
Entry: TypeAlias = dict[str, Any]

# Samples times positions: about a tenth of a second of work.
BATCH_ENTRIES = 300_000
# Counts and the like, which no assumption moves.
COUNTS = {"area_per_bearing", "device_types", *FIXED}


def here(function: Callable[[Any, Any], Any], shared: Any, items: Iterable[Any]) -> Iterable[Any]:
    return (function(shared, item) for item in items)


def _batch(study: Study, task: tuple[Layout, Point, int]) -> Results:
    layout, point, samples = task
    with np.errstate(all="ignore"):
        return under(study, layout, assumed(point), samples)


@dataclass(frozen=True)
class Bench:
    study: Study
    layout: Layout
    map_all: MapAll = here

    def __call__(self, point: Mapping[str, Array]) -> Results:
        """A column for each sample of the point's arrays."""
        samples = len(next(iter(point.values())))
        step = max(1, BATCH_ENTRIES // len(self.layout.options))
        tasks = [
            (
                self.layout,
                {name: all_[at : at + step] for name, all_ in point.items()},
                min(step, samples - at),
            )
            for at in range(0, samples, step)
        ]
        return joined(list((self.map_all if len(tasks) > 1 else here)(_batch, self.study, tasks)))


def governing(results: Results, sample: int) -> str | None:
    index = results.governing[sample]
    return results.names[index] if index >= 0 else None


def loading(results: Results, sample: int) -> Entry:
    """The margin that is shown where a layout passes, and the criterion that sets it."""
    own = replace(
        results.take([sample]), enforced=tuple(name in results.with_margin for name in results.names)
    )
    return {"loading": float(own.loading[0]), "loaded_by": governing(own, 0)}


def failing(results: Results, sample: int) -> list[str]:
    """The worst first."""
    rows = zip(results.utilisations[:, sample], results.names, results.enforced, strict=True)
    return [name for value, name, on in sorted(rows, reverse=True) if on and not value <= PASS_LIMIT]


def movable(results: Results) -> Results:
    """Without the counts, one of which at 1.000 would hide all that moves below it."""
    enforced = tuple(
        on and name not in COUNTS for name, on in zip(results.names, results.enforced, strict=True)
    )
    return replace(results, enforced=enforced)


def place(point: Point) -> Entry:
    """Where a cell is. An axis that the study does not have is None."""
    return {name: point.get(name) for name in FLOORS} | {"lawful": bool(lawful(point))}


def verdict(results: Results, sample: int, is_lawful: Array) -> Entry:
    return {
        "compliant": bool(is_lawful and results.utilisation[sample] <= PASS_LIMIT),
        "governing": governing(results, sample),
        "utilisation": float(results.utilisation[sample]),
        "delta_r_m": float(results.of("delta_r_m")[sample]),
        "base_shear_coefficient": float(results.of("base_shear_coefficient")[sample]),
    }
