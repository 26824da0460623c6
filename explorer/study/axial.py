"""[practice] The stricter axial forces: an input at 45°, frames, P-δ and the depth down to the bearings."""

from dataclasses import replace
from typing import Any

from explorer.rules.building import usual_isolation_depth
from explorer.study.model import Study


def left_off(study: Study) -> dict[str, dict[str, Any]]:
    """By section, the keys and values that the study lacks for them. The prescriptive route has no E."""
    body, isolation = study.building, study.isolation
    keys: dict[str, dict[str, Any]] = {"building": {}, "isolation": {}}
    if study.route == "prescriptive":
        return keys
    if body.isolation_depth_m is None:
        keys["building"]["isolation_depth_m"] = usual_isolation_depth(body.structure)
    if body.axial_estimate != "frames" and any(any(plan.axial_estimated) for plan in study.plans):
        keys["building"]["axial_estimate"] = "frames"
    keys["isolation"] = {key: True for key in ("p_delta", "diagonal") if not getattr(isolation, key)}
    return keys


def with_stricter_axial_forces(study: Study) -> Study:
    """The study itself if it has them all. The `sources` are still those of `study`."""
    keys = left_off(study)
    if not any(keys.values()):
        return study
    return replace(
        study,
        building=study.building.model_copy(update=keys["building"]),
        isolation=study.isolation.model_copy(update=keys["isolation"]),
    )
