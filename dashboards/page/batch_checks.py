"""Check sheets for thousands of layouts, worked as one batch."""

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from explorer.checking.layout import CriterionRow, Reading, Sheet, cases_of, row_of, warnings_of
from explorer.evaluation import supports
from explorer.evaluation.criteria import MEASURES
from explorer.evaluation.evaluator import Evaluator, empty_results, judge
from explorer.evaluation.layer import Layer
from explorer.evaluation.measure import Measure, in_full
from explorer.evaluation.response import AtLimit, Response, Twist
from explorer.rules.arrays import Array
from explorer.study.criteria import Criterion, criteria_of
from explorer.study.model import Layout, Option, Study


class ByItem(NamedTuple):
    """A criterion's worst case at each support or storey. The arrays are (item, layout)."""

    items: tuple[str | None, ...]
    utilisation: Array
    value: Array
    limit: Array
    at_least: Array
    state: Array
    direction: Array


def batch_response(study: Study, layouts: Sequence[Layout]) -> Response:
    """The layouts must share one plan."""
    known: list[dict[Option | None, int]] = [{} for _ in layouts[0].options]
    columns = zip(known, zip(*(layout.options for layout in layouts), strict=True), strict=True)
    codes = np.array([[own.setdefault(option, len(own)) for option in column] for own, column in columns])
    return Evaluator(study, study.plan(layouts[0].plan), [list(own) for own in known]).response(codes.T)


def _measures(criterion: Criterion, response: Response) -> Iterable[Measure]:
    if criterion.name == "uplift" and not response.study.isolation.diagonal:
        # A batch looks only at the support that lifts first, unless it is asked for 45° too.
        return (own for own in supports.uplift(response, True) if own.directions != supports.DIAGONAL)
    return MEASURES[criterion.name](response)


def _worst_cases(measure: Measure, response: Response) -> ByItem:
    per = measure.per() if measure.per else 1.0
    ratio = np.nan_to_num(measure.utilisation, nan=np.inf, posinf=np.inf)
    ratio = np.broadcast_to(ratio, (*ratio.shape[:3], response.layer.size))
    states, directions, items, size = ratio.shape
    state, direction = np.divmod(ratio.reshape(-1, items, size).argmax(axis=0), directions)
    item, layout = np.ogrid[:items, :size]
    worst = (
        np.broadcast_to(in_full(values), ratio.shape)[state, direction, item, layout]
        for values in (ratio, measure.value, measure.limit)
    )
    per = np.broadcast_to(in_full(per), ratio.shape)[state, direction, item, layout]
    directed = (ratio[state, 0, item, layout] != ratio[state, -1, item, layout]) | (
        len(measure.directions) == 1
    )
    return ByItem(
        measure.items or (None,),
        next(worst),
        next(worst) / per,
        next(worst) / per,
        np.full(state.shape, measure.at_least),
        np.array(response.structure.states if states > 1 else [None], object)[state],
        np.array([*measure.directions, None], object)[np.where(directed, direction, -1)],
    )


def by_item(criterion: Criterion, response: Response) -> ByItem:
    blocks: dict[tuple[str | None, ...], list[Array]] = {}
    for measure in _measures(criterion, response):
        items, *new = _worst_cases(measure, response)
        if old := blocks.get(items):
            new = [np.where(new[0] > old[0], *pair) for pair in zip(new, old, strict=True)]
        blocks[items] = new
    return ByItem(sum(blocks, ()), *map(np.vstack, zip(*blocks.values(), strict=True)))


def _rows(criterion: Criterion, cases: ByItem, response: Response) -> list[CriterionRow]:
    item = cases.utilisation.argmax(axis=0)
    columns = [values[item, np.arange(len(item))].tolist() for values in cases[1:]]
    readings = map(Reading, *columns, [cases.items[at] for at in item])
    return [row_of(criterion, response, (reading,)) for reading in readings]


def _alone(response: Response, at: int) -> Response:
    """One layout of the batch, which does not seek its δs again."""
    one = Response(Layer(response.layer.tables, response.layer.entries[at : at + 1]), response.assumptions)
    one.limit = AtLimit(*(values[..., at : at + 1] for values in response.limit))
    one.twist = Twist(*(values[..., at : at + 1] for values in response.twist))
    one.base_shear = response.base_shear[..., at : at + 1]
    one.damping_fraction = response.damping_fraction[..., at : at + 1]
    return one


def batch_sheets(
    response: Response, layouts: Sequence[Layout], brief: Container[Layout]
) -> tuple[list[Sheet], dict[str, ByItem]]:
    """The sheets, whose rows hold only the worst reading, and each criterion at every support or storey."""
    study = response.study
    results = empty_results(study, len(layouts))
    judge(response, results, slice(None))
    cases = {criterion.name: by_item(criterion, response) for criterion in criteria_of(study)}
    rows = zip(*(_rows(c, cases[c.name], response) for c in criteria_of(study)), strict=True)
    sheets = []
    for at, (layout, own_rows, own_cases) in enumerate(zip(layouts, rows, cases_of(response), strict=True)):
        one, named = _alone(response, at), dict(zip(cases, own_rows, strict=True))
        warnings = study.in_own_labels([] if layout in brief else warnings_of(one, named))
        sheets.append(Sheet(study, layout, one, results.take(slice(at, at + 1)), named, own_cases, warnings))
    return sheets, cases
