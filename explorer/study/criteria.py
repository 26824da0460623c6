"""The criteria that a study may name in `waive` and `[limits.margin]`, and the route that each is on."""

CALCULATION_ONLY = (
    "displacement",
    "damper_share",
    "tangent_period",
    "drift",
    "storey_strength",
    "short_term_pressure",
    "ultimate_pressure",
    "uplift",
    "damper_velocity",
    "wind",
    "clearance",
    "restoring_force",
)
PRESCRIPTIVE_ONLY = (
    "design_limit",
    "yield_force",
    "limit_force",
    "damping",
    "plan_aspect",
    "prescribed_clearance",
    "slab",
    "ground_bearing",
)
ON_BOTH = (
    "area_per_bearing",
    "eccentricity",
    "long_term_pressure",
    "scope",
    "ceiling",
    "base_shear",
    "device_types",
    "margin",
)
CRITERION_NAMES = (*CALCULATION_ONLY, *ON_BOTH, *PRESCRIPTIVE_ONLY)


def on_route(name: str, route: str) -> bool:
    return name not in (PRESCRIPTIVE_ONLY if route == "calculation" else CALCULATION_ONLY)
