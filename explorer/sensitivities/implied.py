"""The α and γ that the catalogue's soft and stiff states amount to, for one layout."""

from dataclasses import replace

import numpy as np

from explorer.evaluation.assumptions import Assumptions
from explorer.evaluation.evaluator import response_of, under
from explorer.sensitivities.bench import Entry, failing
from explorer.sensitivities.inputs import (
    FLOORS,
    devices_of,
    most_strength,
    own_values,
    properties,
    strength_ends,
)
from explorer.study.model import Layout, Study
from explorer.study.records import CAUSES, FACTORS, Device


def _has_bounds(device: Device) -> bool:
    """What `variation = "bounds"` asks of a device, which a study with α and γ was never checked for."""
    ends = {
        name: [getattr(device, f"{name}_{end}") for end in ("low", "high")] for name in properties(device)
    }
    for name, (low, high) in ends.items():
        either_side = name == "strength" and device.traits.varies_by_keq
        if not (low and high and (either_side or low <= 1 <= high)):
            return False
    spread = not ends or any(pair != [1, 1] for pair in ends.values())
    return spread and strength_ends(device)[1] <= most_strength(device)


def _with_variation(study: Study, variation: str) -> Study:
    return replace(study, isolation=study.isolation.model_copy(update={"variation": variation}))


def implied_factors(study: Study, layout: Layout) -> Entry:
    """A state's α is the one that gives the nominal layer that state's δr, and its γ that state's Qiso.

    δs grows with α, so α is not the plain ratio of the two δr, which is given too. Each is the larger of x
    and y. A study under `bounds` assumes neither, and is set beside the legal floors.
    """
    own = FLOORS | own_values(study)
    found: Entry = {"assumed_alpha": own["alpha"], "assumed_gamma": own["gamma"]}
    found |= {"lacking": [device.id for device in devices_of(study, layout) if not _has_bounds(device)]}
    if found["lacking"]:
        return found | {"alpha": None, "gamma": None, "failing": None, "states": []}
    rows = _states(study, layout, own["alpha"])
    with np.errstate(all="ignore"):
        # The prescriptive route is worked in the nominal state alone.
        bounded = _with_variation(study, "bounds")
        fails = failing(under(bounded, layout, Assumptions(), 1), 0) if study.route == "calculation" else None
    return found | _largest(rows) | {"failing": fails, "states": rows} | _by_cause(study, layout, own)


def _largest(rows: list[Entry]) -> Entry:
    return {name: float(np.max([row[name] for row in rows])) for name in ("alpha", "gamma")}


def _only(cause: str | None, device: Device) -> Device:
    """As it would vary from this cause alone. None stands for the factors that were given whole."""
    if cause is None and not device.causes:
        return device
    own = [each for each in device.causes if each.name == cause]
    return device.model_copy(update={name: 1 + sum(getattr(c, name) for c in own) for name in FACTORS})


def _by_cause(study: Study, layout: Layout, assumed: Entry) -> Entry:
    """What each cause implies alone, and the share that this takes of the room above no variation at all."""
    placed = devices_of(study, layout)
    names = {cause.name for device in placed for cause in device.causes}
    if not names:
        return {}

    def alone(cause: str | None) -> Entry:
        varied = replace(study, catalogue=tuple(_only(cause, device) for device in placed))
        return _largest(_states(varied, layout, assumed["alpha"]))

    # With no variation γ is not 1, since the study's Qiso is worked with its α.
    rows, base = [], alone("no cause")
    causes: list[str | None] = [name for name in CAUSES if name in names]
    if any(not device.causes for device in placed):
        causes.append(None)
    for cause in causes:
        implied = alone(cause)
        shares = {f"{key}_share": (implied[key] - base[key]) / (assumed[key] - base[key]) for key in implied}
        rows.append({"cause": cause} | implied | shares)
    return {"causes": rows}


def _states(study: Study, layout: Layout, alpha: float) -> list[Entry]:
    bounded, nominal = _with_variation(study, "bounds"), _with_variation(study, "factors")
    with np.errstate(all="ignore"):
        states = response_of(bounded, layout)
        bare = response_of(nominal, layout, Assumptions(alpha=1.0, gamma=1.0))
        design = response_of(nominal, layout, Assumptions(alpha=alpha, gamma=1.0))
        delta_r, shear = states.limit.delta_r, states.base_shear
        delta_s = np.broadcast_to(states.limit.delta_s, delta_r.shape)
        return [
            {
                "state": name,
                "delta_r_m": float(delta_r[at].max()),
                "delta_r_ratio": float((delta_r[at] / delta_r[0]).max()),
                "alpha": float((delta_r[at] / bare.at_limit(delta_s[at][None]).delta_r).max()),
                "base_shear_coefficient": float(shear[at].max()),
                "base_shear_ratio": float((shear[at] / shear[0]).max()),
                "gamma": float((shear[at] / design.base_shear).max()),
            }
            for at, name in enumerate(states.structure.states)
        ]
