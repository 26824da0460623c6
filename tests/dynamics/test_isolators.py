from types import SimpleNamespace

import numpy as np
import pytest

import explorer
from explorer.dynamics.cases import FIT_TOLERANCE
from explorer.layouts.frames import row_layout
from explorer.rules import devices
from tests.dynamics.buildings import CORNERS, LAYOUTS, MIDDLES, building, planned, sines, worked
from tests.study_files import EXAMPLES


@pytest.mark.parametrize("name", ["hospital", "house", "apartment"])
def test_the_layer_is_the_one_that_the_notification_works(name):
    """Its force, hd and Qv, in every state and direction, with every kind of device."""
    study = explorer.load_study(EXAMPLES / name)
    layouts = [row_layout(study, row).rows(study) for _, row in explorer.sample(study, 4).iterrows()]
    for case in planned(study, layouts, [sines()]):
        layer, values = case.analysis.isolators, case.notification
        at = values["delta_s_m"]
        force = layer.k2 * at + layer.rigid_qd + layer.spring_qd @ np.minimum(at / layer.spring_dy, 1)
        area = 4 * (layer.rigid_qd * at + layer.spring_qd @ np.maximum(at - layer.spring_dy, 0))
        speed = 2 * np.sqrt(
            (values["qh_kn"] + values["qe_kn"]) * values["delta_m"] / (study.weight_kn / 9.80665)
        )
        assert force == pytest.approx(values["k_kn_m"] * at)
        assert 0.8 * area / (2 * np.pi * force * at) == pytest.approx(values["hd"])
        viscous = layer.c2 * speed + layer.valve_c @ np.minimum(speed, layer.valve_relief)
        assert viscous == pytest.approx(values["qv_kn"])


@pytest.mark.parametrize(
    ("damping", "qd_ratio"), [(0.22, 0.4), (0.22, 0.1), (0.1, 0.0), (0.0, 0.3), (0.5, 1.0)]
)
def test_a_curve_is_fitted_with_its_force_and_area(damping, qd_ratio):
    k2, qd, dy = devices.bilinear_fit(0.3, 700.0, damping, qd_ratio)
    loop = devices.yielded_loop(0.3, qd, k2, qd * dy, 0.0)
    assert [loop.force, loop.area] == pytest.approx([700 * 0.3, 2 * np.pi * 700 * 0.3**2 * damping])
    assert k2 >= 0 and 0 <= dy <= 0.3
    if qd_ratio >= np.pi / 2 * damping > 0:
        assert qd == pytest.approx(qd_ratio * 700 * 0.3)


def test_a_curve_is_fitted_again_at_the_peak_that_it_reaches(load_files):
    files = building()
    files.curves = [
        {"id": "NR", "displacement_m": at, "stiffness_kn_m": stiffness, "damping": 0.2, "qd_ratio": 0.4}
        for at, stiffness in ((0.05, 2200), (0.2, 1200), (0.5, 850))
    ]
    rows = [(name, "NR", 1) for name in CORNERS + MIDDLES]
    for case, history in worked(load_files(files), [rows], [sines(6.0).scaled(0.4)]).items():
        assert case.amplitude_m == pytest.approx(history.displacement_m, rel=1.1 * FIT_TOLERANCE)
        assert case.amplitude_m < 0.7 * case.notification["delta_s_m"]
        secant = 6 * np.interp(history.displacement_m, (0.05, 0.2, 0.5), (2200, 1200, 850))
        assert history.base_shear * 16_000 == pytest.approx(secant * history.displacement_m, rel=0.02)


def test_fits_that_would_seesaw_settle(block):
    """With a peak of 0.6 - d for a fit at d, fitting at each peak in turn never gets nearer to 0.3."""
    case = planned(block, [LAYOUTS["lead rubber"]], [sines()])[0]
    case.amplitude_m = 0.4
    for _ in range(2):
        case.refit(SimpleNamespace(displacement_m=0.6 - case.amplitude_m))
    assert case.amplitude_m == pytest.approx(0.3)


def test_a_pendulum_with_no_loop_is_refused(load_files):
    files = building()
    # The reader lets this through only because such a load would crush the unit.
    files.devices[3] |= {"k1_kn_m": 600, "area_m2": 0.05}
    with pytest.raises(explorer.InputError, match="A2, B2 has no loop"):
        planned(load_files(files), [LAYOUTS["rigid pendulum"]], [sines()])
