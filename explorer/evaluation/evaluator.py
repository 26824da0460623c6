"""Every criterion over a batch of layouts of one plan."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.compiled import switch as compiling
from explorer.evaluation.criteria import utilisation_of
from explorer.evaluation.layer import Layer
from explorer.evaluation.response import Response
from explorer.evaluation.structure import Structure
from explorer.evaluation.tables import Tables
from explorer.rules.arrays import Array, stated
from explorer.rules.limits import PASS_LIMIT
from explorer.study.criteria import criteria_of, with_margin
from explorer.study.model import Layout, Option, Plan, Study

CHUNK_LAYOUTS = 4096
CHUNK_ENTRIES = 600_000

# The main responses of a layout, each the worst over states and directions.
RESPONSES = ("delta_r_m", "delta_s_m", "ts_s", "tt_s", "mu", "base_shear_coefficient", "types")


@dataclass(frozen=True)
class Results:
    """A column for each layout. `utilisations` follows `names`, and `responses` follows RESPONSES."""

    names: tuple[str, ...]
    enforced: tuple[bool, ...]
    cost: Array
    utilisations: Array
    responses: Array
    with_margin: frozenset[str]
    # The positions that differ from a baseline, in a search that has one.
    changes: Array | None = None

    @cached_property
    def utilisation(self) -> Array:
        """The worst, waived criteria aside."""
        worst = np.zeros(len(self.cost))
        for row in np.flatnonzero(self.enforced):
            np.maximum(worst, self.utilisations[row], out=worst)
        return worst

    @cached_property
    def loading(self) -> Array:
        """The worst utilisation among the criteria `with_margin`: what every margin that is shown means."""
        return self.utilisations[[name in self.with_margin for name in self.names]].max(axis=0, initial=0.0)

    @cached_property
    def governing(self) -> Array:
        """The index in `names` of the first worst criterion; -1 if all are waived."""
        # Counted from the end, so that the first is the largest. `argmax` across rows is slower.
        from_end = np.zeros(len(self.cost), np.int8)
        for row in np.flatnonzero(self.enforced):
            is_worst = self.utilisations[row] == self.utilisation
            np.maximum(from_end, is_worst * np.int8(len(self.names) - row), out=from_end)
        return (
            len(self.names) - from_end.astype(np.intp) if any(self.enforced) else np.full(len(self.cost), -1)
        )

    @property
    def compliant(self) -> Array:
        return self.utilisation <= PASS_LIMIT

    def of(self, name: str) -> Array:
        """A criterion's utilisation, or a main response."""
        if name == "changes":
            return stated(self.changes)
        if name in RESPONSES:
            return self.responses[RESPONSES.index(name)]
        return self.utilisations[self.names.index(name)]

    def take(self, layouts: Array | list[int] | slice) -> "Results":
        return replace(
            self,
            cost=self.cost[layouts],
            utilisations=self.utilisations[:, layouts],
            responses=self.responses[:, layouts],
            changes=None if self.changes is None else self.changes[layouts],
        )


def empty_results(study: Study, size: int) -> Results:
    names = tuple(criterion.name for criterion in criteria_of(study))
    enforced = tuple(name not in study.waive for name in names)
    return Results(
        names,
        enforced,
        np.empty(size),
        np.empty((len(names), size)),
        np.empty((len(RESPONSES), size)),
        with_margin(study),
    )


def joined(parts: Sequence[Results]) -> Results:
    return replace(
        parts[0],
        cost=np.concatenate([part.cost for part in parts]),
        utilisations=np.hstack([part.utilisations for part in parts]),
        responses=np.hstack([part.responses for part in parts]),
        changes=None if parts[0].changes is None else np.concatenate([part.changes for part in parts]),
    )


def judge(response: Response, into: Results, columns: slice) -> None:
    """Work every criterion of the study, and write it into these columns."""
    with np.errstate(all="ignore"):
        for row, criterion in zip(into.utilisations, criteria_of(response.study), strict=True):
            row[columns] = utilisation_of(criterion.name, response)
        limit = response.limit
        highest = (limit.delta_r, limit.delta_s, limit.period)
        into.cost[columns] = response.layer.cost
        responses = [
            *(values.max(axis=(0, 1)) for values in highest),
            response.tangent_period.min(axis=(0, 1)),
            response.mu.min(axis=(0, 1)),
            response.base_shear.max(axis=(0, 1)),
            response.layer.device_types,
        ]
        for row, values in zip(into.responses, responses, strict=True):
            row[columns] = values


def _devices_and_counts(study: Study, options: Sequence[Option | None]) -> Array:
    number = {device.id: index for index, device in enumerate(study.catalogue)}
    pairs = [(number[option.device], option.count) if option else (len(number), 0) for option in options]
    return np.array(pairs, np.intp).reshape(-1, 2).T


class Evaluator:
    """Layouts are rows of codes, each an index into its position's `options`.

    The assumptions here are plain numbers; `under` takes arrays of them.
    """

    def __init__(
        self,
        study: Study,
        plan: Plan,
        options: Sequence[Sequence[Option | None]],
        assumptions: Assumptions = AS_WRITTEN,
    ) -> None:
        self.study, self.plan, self.options, self.assumptions = study, plan, options, assumptions
        self.structure = Structure(study, plan)
        sizes = [len(own) for own in options]
        self.first_entry = np.cumsum([0, *sizes[:-1]])
        # Most positions share one list of options.
        known = {id(own): own for own in options}
        worked = {key: _devices_and_counts(study, own) for key, own in known.items()}
        device, count = np.hstack([worked[id(own)] for own in options])
        self.tables = Tables(
            self.structure, np.repeat(np.arange(len(sizes)), sizes), device, count, assumptions
        )

    def response(self, codes: Array) -> Response:
        entries = np.add(codes, self.first_entry, order="C")
        return Response(Layer(self.tables, entries), self.assumptions)

    def __call__(self, codes: Array) -> Results:
        results = empty_results(self.study, len(codes))
        step, respond = max(16, min(CHUNK_LAYOUTS, CHUNK_ENTRIES // len(self.first_entry))), self.response
        if compiling.in_use() and len(codes) > 1:
            step, respond = self._compiled.chunk, self._compiled.response
        for start in range(0, len(codes), step):
            columns = slice(start, start + step)
            judge(respond(codes[columns]), results, columns)
        return results

    @cached_property
    def _compiled(self) -> Any:
        from explorer.evaluation.compiled.batch import CompiledTables

        return CompiledTables(self.tables, self.first_entry, self.assumptions)

    def layout(self, codes: Array) -> Layout:
        return Layout(self.plan.name, tuple(own[code] for own, code in zip(self.options, codes, strict=True)))


def response_of(
    study: Study, layout: Layout, assumptions: Assumptions = AS_WRITTEN, samples: int = 1
) -> Response:
    """One layout as a batch: of one, or of `samples` values of each array of assumptions."""
    device, count = _devices_and_counts(study, layout.options)
    sample, position = np.divmod(np.arange(samples * len(device)), len(device))
    structure = Structure(study, study.plan(layout.plan))
    tables = Tables(structure, position, device[position], count[position], assumptions, sample)
    return Response(Layer(tables, np.arange(len(sample)).reshape(samples, -1)), assumptions)


def _some(value: object, samples: slice) -> object:
    if isinstance(value, dict):
        return {key: _some(each, samples) for key, each in value.items()}
    return value[samples] if isinstance(value, np.ndarray) and value.ndim else value


def under(study: Study, layout: Layout, assumptions: Assumptions, samples: int) -> Results:
    """One layout under each of `samples` sets of assumptions."""
    results = empty_results(study, samples)
    step = max(1, CHUNK_ENTRIES // 8 // len(layout.options))
    for start in range(0, samples, step):
        columns = slice(start, min(start + step, samples))
        part: dict = {
            field.name: _some(getattr(assumptions, field.name), columns) for field in fields(assumptions)
        }
        judge(response_of(study, layout, Assumptions(**part), columns.stop - start), results, columns)
    return results
