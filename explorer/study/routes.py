"""The same building on either route of Notification 2009."""

from dataclasses import replace

from explorer.rules import prescriptive as rules
from explorer.study.criteria import BY_NAME
from explorer.study.model import Study

_ALIKE_ON_BOTH = ("scope", "ceiling", "base_shear", "device_types", "weight_tolerance", "margin")


def as_worked(study: Study) -> Study:
    """The prescriptive route is worked at δs = δmax in the nominal state, whatever [isolation] says."""
    if study.route != "prescriptive":
        return study
    isolation = study.isolation
    return replace(
        study,
        isolation=isolation.model_copy(update={"variation": "factors", "converge": False}),
        set_aside=(isolation.variation, isolation.converge),
    )


def eligible(study: Study) -> bool:
    """Whether the building itself, whatever its layout and its clearance, may go the prescriptive way."""
    house, body = study.prescriptive, study.building
    return (
        house is not None
        and house.small_building
        and study.retrofit is None
        and house.slab_thickness_m >= rules.MIN_SLAB_M
        and house.ground_bearing_kn_m2 >= rules.MIN_GROUND_BEARING_KN_M2
        and rules.plan_aspect(body.size_x_m, body.size_y_m) <= rules.MAX_ASPECT
    )


def other_route(study: Study) -> Study | None:
    """None unless the house is eligible for both. Its `sources` are still those of `study`."""
    if study.route == "prescriptive":
        route = "calculation"
    elif eligible(study):
        route = "prescriptive"
    else:
        return None
    # A waiver that raised no notice on the study's own route must not drop a law of the other.
    waive = tuple(name for name in study.waive if name in _ALIKE_ON_BOTH)
    written = dict(zip(("variation", "converge"), study.set_aside, strict=False))
    margin = {name: target for name, target in study.limits.margin.items() if route in BY_NAME[name].routes}
    return as_worked(
        replace(
            study,
            route=route,
            waive=waive,
            isolation=study.isolation.model_copy(update=written),
            limits=study.limits.model_copy(update={"margin": margin}),
            set_aside=(),
        )
    )
