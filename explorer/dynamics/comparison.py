"""The time histories beside the notification's values: the object that `verify --json` prints."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from explorer.checking.layout import Sheet
from explorer.dynamics.cases import Case
from explorer.dynamics.isolators import oil_dampers
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.spectrum import notification_spectrum, response_spectrum
from explorer.dynamics.recorder import History
from explorer.study.model import Study

Entry: TypeAlias = dict[str, Any]

QUANTITIES = (
    "displacement_m",
    "base_shear",
    "drift",
    "floor_acceleration_m_s2",
    "damper_velocity_m_s",
    "residual_m",
)
# Where isolated buildings have their periods.
LEVEL_PERIODS = np.linspace(2, 5, 13)


def motion_entry(study: Study, motion: Motion) -> Entry:
    ratios = response_spectrum(motion, LEVEL_PERIODS) / notification_spectrum(study, LEVEL_PERIODS)
    return {
        "name": motion.name,
        "source": motion.source,
        "points": len(motion.acceleration),
        "step_s": motion.step_s,
        "scale": motion.scale,
        "pga_m_s2": motion.peak_acceleration,
        "pgv_m_s": motion.peak_velocity,
        "drifts": motion.drifts,
        "borehole": motion.borehole,
        "level": ratios.mean(),
    }


def by_notification(case: Case) -> tuple[Any, Any]:
    """Each storey's drift angle under Qi, and each floor's acceleration that Qiso and Qi imply."""
    frame, values = case.analysis.frame, case.notification
    shears = np.array([values["qiso_kn"], *values["qi_kn"], 0.0])
    return shears[1:-1] / frame.stiffnesses / frame.heights, np.abs(np.diff(shears)) / frame.masses


def _case_entry(case: Case, history: History) -> Entry:
    values, (drifts, accelerations) = case.notification, by_notification(case)
    limits = oil_dampers(case.tables, case.state, case.direction)[3]
    peaks = (
        history.displacement_m,
        history.base_shear,
        history.drifts.max(),
        history.accelerations_m_s2.max(),
        history.velocity_m_s if len(limits) else None,
        history.residual_m,
    )
    estimates = (
        values["delta_r_m"],
        values["base_shear"],
        drifts.max(),
        accelerations.max(),
        values["vr_m_s"] if len(limits) else None,
        None,
    )
    return {
        "motion": case.analysis.motion.name,
        "state": values["state"],
        "direction": values["direction"],
        "peaks": dict(zip(QUANTITIES, peaks, strict=True)),
        "notification": dict(zip(QUANTITIES, estimates, strict=True)),
        "limit_velocity_m_s": min(limits, default=None),
        "storey_drifts": history.drifts,
        "floor_accelerations_m_s2": history.accelerations_m_s2,
        "curve_fit_m": case.amplitude_m,
        "step_s": history.step_s,
        "energy_error": history.energy_error,
    }


def worst_case(cases: Sequence[Entry], quantity: str) -> Entry:
    return max(cases, key=lambda case: case["peaks"][quantity] or 0.0)


def _largest(cases: Sequence[Entry], key: str) -> Entry:
    return {
        name: max((case[key][name] for case in cases if case[key][name] is not None), default=None)
        for name in QUANTITIES
    }


def layout_entry(sheet: Sheet, names: Sequence[str], histories: Mapping[Case, History]) -> Entry:
    """`histories` are this layout's own."""
    cases = [_case_entry(case, history) for case, history in histories.items()]
    peaks, notification = _largest(cases, "peaks"), _largest(cases, "notification")
    # The prescriptive route fixes the clearance, and adds no gap to a displacement.
    gap = 0.0 if sheet.study.route == "prescriptive" else sheet.batch.structure.clearance_gap
    return {
        "names": list(names),
        "plan": sheet.layout.plan,
        "layout": sheet.layout.rows(sheet.study),
        "cost": sheet.cost,
        "compliant": sheet.compliant,
        "verdict": sheet.verdict,
        "provisos": sheet.provisos,
        "delta_max_m": sheet.cases[0]["delta_max_m"],
        "clearance_m": sheet.study.isolation.clearance_m,
        "clearance_needed_m": sheet.clearance_needed_m,
        "clearance_gap_m": gap,
        "peaks": peaks,
        "notification": notification,
        "displacement_ratio": peaks["displacement_m"] / notification["displacement_m"],
        "cases": cases,
    }
