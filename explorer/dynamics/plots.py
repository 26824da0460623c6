"""The numbers behind the page's charts, which are stored beside the result."""

from collections.abc import Mapping, Sequence

import numpy as np

from explorer.dynamics.cases import Case
from explorer.dynamics.comparison import Entry, by_notification
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.spectrum import notification_spectrum, response_spectrum
from explorer.dynamics.recorder import History
from explorer.study.model import Study

PERIODS = np.geomspace(0.1, 8, 100)


def spectra(study: Study, motions: Sequence[Motion]) -> Entry:
    return {
        "periods_s": PERIODS.round(4),
        "target_m_s2": notification_spectrum(study, PERIODS).round(4),
        "motions_m_s2": [response_spectrum(motion, PERIODS).round(5) for motion in motions],
    }


def layout_plots(histories: Mapping[Case, History]) -> Entry:
    """The trace of the case that moves furthest, and the notification's values up the building."""
    history = max(histories.values(), key=lambda history: history.displacement_m)
    drifts, accelerations = zip(*map(by_notification, histories), strict=True)
    displacement, shear = history.trace.astype(float).round(5)
    return {
        "step_s": history.trace_step_s,
        "displacement_m": displacement,
        "base_shear": shear,
        "storey_drifts": np.max(drifts, axis=0),
        "floor_accelerations_m_s2": np.max(accelerations, axis=0),
    }
