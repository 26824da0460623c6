"""A Monte Carlo of the scatter from one unit to the next."""

import numpy as np
import scipy

from explorer.rules.arrays import Array
from explorer.rules.limits import MAX_ECCENTRICITY, PASS_LIMIT
from explorer.sensitivities.bench import Bench, Entry
from explorer.sensitivities.influence import CONFIDENCE
from explorer.study.model import Layout

SAMPLES = 2000
# [practice] The coefficient of variation, unless the study states one.
DEFAULT_SCATTER = 0.05
BINS = 30
PERCENTILES = (5, 50, 95)


def position_factors(layout: Layout, scatter: float, samples: int, random: np.random.Generator) -> Array:
    """(sample, position). Each unit's factor is lognormal with mean 1; a position has its units' mean."""
    units = np.array([option.count if option else 1 for option in layout.options])
    sigma = np.sqrt(np.log1p(scatter**2))
    factors = random.lognormal(-(sigma**2) / 2, sigma, (samples, units.sum()))
    return np.add.reduceat(factors, np.cumsum(units) - units, axis=1) / units


def _spread(name: str, values: Array) -> Entry:
    """The first value is the layout's with no scatter."""
    nominal, known = float(values[0]), values[1:][np.isfinite(values[1:])]
    counts, edges = np.histogram(known.round(9), BINS)
    levels = np.percentile(known, PERCENTILES) if len(known) else np.full(len(PERCENTILES), np.nan)
    return (
        {"quantity": name, "nominal": nominal}
        | {f"p{share:02}": float(level) for share, level in zip(PERCENTILES, levels, strict=True)}
        | {"counts": counts.tolist(), "edges": edges.tolist()}
    )


def unit_scatter(bench: Bench, seed: int, samples: int = SAMPLES) -> Entry:
    """The study's own α and γ, or its bounds, stay on top of the scatter."""
    given = bench.study.sensitivity.scatter if bench.study.sensitivity else None
    scatter, random = DEFAULT_SCATTER if given is None else given, np.random.default_rng(seed)
    point = {
        name: np.insert(position_factors(bench.layout, scatter, samples, random), 0, 1.0, axis=0)
        for name in ("unit_stiffness", "unit_strength")
    }
    results = bench(point)
    failures = int((~results.compliant[1:]).sum())
    interval = scipy.stats.binomtest(failures, samples).proportion_ci(CONFIDENCE, "exact")
    shares = (~(results.utilisations[:, 1:] <= PASS_LIMIT)).mean(axis=1)
    by_criterion = sorted(zip(shares, results.names, results.enforced, strict=True), reverse=True)
    quantities = {"delta_r_m": results.of("delta_r_m")}
    if "eccentricity" in results.names:
        quantities["eccentricity"] = results.of("eccentricity") * MAX_ECCENTRICITY
    return {
        "distribution": "lognormal",
        "variation_coefficient": scatter,
        "samples": samples,
        "failing_share": failures / samples,
        "failing_share_low": float(interval.low),
        "failing_share_high": float(interval.high),
        "failing": {name: float(share) for share, name, on in by_criterion if on and share},
        "quantities": [_spread(name, values) for name, values in quantities.items()],
    }
