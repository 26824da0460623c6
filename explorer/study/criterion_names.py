"""The criteria that a study may name in `waive` and `[limits.margin]`."""

CRITERION_NAMES = (
    "displacement",
    "damper_share",
    "tangent_period",
    "area_per_bearing",
    "drift",
    "eccentricity",
    "long_term_pressure",
    "short_term_pressure",
    "ultimate_pressure",
    "uplift",
    "damper_velocity",
    "wind",
    "clearance",
    "scope",
    "ceiling",
    "restoring_force",
    "base_shear",
    "device_types",
    "margin",
)
