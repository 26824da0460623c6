"""Which inputs matter most: one at a time (a tornado), and all together (Sobol indices)."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import scipy

from explorer.evaluation.evaluator import response_of
from explorer.rules.arrays import Array
from explorer.rules.site import MIN_GS
from explorer.sensitivities.bench import Bench, Entry, movable, verdict
from explorer.sensitivities.inputs import Input, assumed, lawful, scaled, stacked

SOBOL_SAMPLES = 1024
RESAMPLES = 200
CONFIDENCE = 0.95


def _bars(inputs: Sequence[Input]) -> dict[str, tuple[dict[str, float], dict[str, float]]]:
    """Each bar's two ends. A kind with both properties adds the two diagonals of its four corners."""
    bars = {each.name: ({each.name: each.low}, {each.name: each.high}) for each in inputs}
    for kind in dict.fromkeys(each.kind for each in inputs if each.kind):
        if (stiffness := bars.get(f"{kind}.stiffness")) and (strength := bars.get(f"{kind}.strength")):
            bars[f"{kind}.together"] = stiffness[0] | strength[0], stiffness[1] | strength[1]
            bars[f"{kind}.crossed"] = stiffness[0] | strength[1], stiffness[1] | strength[0]
    return bars


def tornado(bench: Bench, inputs: Sequence[Input]) -> list[Entry]:
    """Two rows for each bar, the longest bar first. The first row of all is the study as written."""
    bars = _bars([each for each in inputs if not each.low == each.high == each.own])
    ends: list[tuple[str, str | None, dict[str, float]]] = [("as_written", None, {})]
    ends += [
        (name, end, at) for name, pair in bars.items() for end, at in zip(("low", "high"), pair, strict=True)
    ]
    point = stacked(inputs, [at for *_, at in ends])
    results = bench(point)
    moving = movable(results)
    with np.errstate(all="ignore"):
        gs = response_of(bench.study, bench.layout, assumed(point), len(ends)).limit.gs.min(axis=(0, 1))
    allowed = lawful(point) & ((point["gs"] >= 1) | (gs >= MIN_GS))
    rows = [
        {"input": name, "end": end, "value": next(iter(at.values()), None)}
        | {"strength": list(at.values())[1] if len(at) == 2 else None, "lawful": bool(allowed[sample])}
        | verdict(moving, sample, allowed[sample] and results.compliant[sample])
        for sample, (name, end, at) in enumerate(ends)
    ]
    worst = np.nan_to_num(moving.utilisation, posinf=1e9)
    pairs = range(1, len(rows), 2)
    order = sorted(pairs, key=lambda at: -np.ptp(worst[[0, at, at + 1]]))
    return [rows[0], *(rows[at + end] for at in order for end in (0, 1))]


def _indices(a: Array, b: Array, mixed: Array) -> Array:
    """(first order or total, output, input), from (output, sample) and (input, output, sample)."""
    # SciPy centres the arrays that it is given in place.
    values = {"f_A": a.copy(), "f_B": b.copy(), "f_AB": mixed.copy()}
    with np.errstate(all="ignore"):
        found = scipy.stats.sobol_indices(func=values, n=a.shape[1])
    return np.reshape([found.first_order, found.total_order], (2, len(a), len(mixed)))


def sobol(
    model: Callable[[dict[str, Array]], Mapping[str, Array]],
    inputs: Sequence[Input],
    seed: int,
    samples: int,
) -> list[Entry]:
    """Saltelli's estimates for independent, uniform inputs, with bootstrap intervals.

    An output that never moves, or that cannot be computed somewhere, has no rows.
    """
    count, random = len(inputs), np.random.default_rng(seed)
    a, b = np.hsplit(scipy.stats.qmc.Sobol(2 * count, rng=random).random(samples), 2)
    mixed = [np.where(np.arange(count) == column, b, a) for column in range(count)]
    outputs = model(scaled(inputs, np.vstack([a, b, *mixed])))
    outputs = {name: own for name, own in outputs.items() if np.isfinite(own).all() and np.ptp(own) > 1e-12}
    if not outputs:
        return []
    values = np.reshape(list(outputs.values()), (len(outputs), count + 2, samples)).swapaxes(0, 1)

    def estimate(picked: Array) -> Array:
        taken = values[:, :, picked]
        return _indices(taken[0], taken[1], taken[2:])

    # SciPy's own bootstrap of these indices takes no seed.
    resampled = [estimate(random.integers(samples, size=samples)) for _ in range(RESAMPLES)]
    low, high = np.quantile(resampled, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=0)
    columns = {"": estimate(np.arange(samples)), "_low": low, "_high": high}
    return [
        {"output": output, "input": each.name}
        | {
            f"{order}{suffix}": float(indices[level, row, column]) + 0.0
            for level, order in enumerate(("first", "total"))
            for suffix, indices in columns.items()
        }
        for row, output in enumerate(outputs)
        for column, each in enumerate(inputs)
    ]


def layout_sobol(bench: Bench, inputs: Sequence[Input], seed: int) -> list[Entry]:
    def model(point: dict[str, Array]) -> dict[str, Array]:
        results = bench(point)
        responses = {name: results.of(name) for name in ("delta_r_m", "base_shear_coefficient")}
        return {"utilisation": movable(results).utilisation, **responses}

    return sobol(model, inputs, seed, SOBOL_SAMPLES)
