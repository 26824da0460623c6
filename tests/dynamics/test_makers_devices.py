"""Against OpenSeesPy 3.7.1, whose values `python -m tests.benchmarks.devices opensees` prints."""

import numpy as np
import pytest

from explorer.study.behaviour import properties_at
from tests.benchmarks.devices import ON_SLIDERS, STRAINS, rubber_files, slider_files
from tests.dynamics.buildings import sines, worked

# Keq and heq of KikuchiAikenHDR's loops, at each of STRAINS.
LOOPS = {
    "X0.6": [[2266.4, 0.22431], [1718.0, 0.21032], [1490.4, 0.19637], [1423.7, 0.18247], [1466.7, 0.16861]],
    "X0.4": [[1280.7, 0.22318], [956.88, 0.22195], [806.88, 0.21923], [714.92, 0.21609], [659.56, 0.21359]],
}


@pytest.mark.parametrize("name", LOOPS)
def test_published_coefficients_give_its_loops(load_files, name):
    ours = properties_at(load_files(rubber_files(name)).catalogue[-1], 0.2 * np.array(STRAINS))
    assert np.transpose(ours[:2]) == pytest.approx(np.array(LOOPS[name]), rel=0.005)


def test_friction_follows_velocity(load_files):
    history, _ = worked(load_files(slider_files()), [ON_SLIDERS], [sines()]).values()
    assert (history.displacement_m, history.base_shear) == pytest.approx((0.3544, 0.1164), rel=0.005)
    assert history.energy_error < 0.01


def test_rigid_friction_follows_it_as_a_stiff_slider_does(load_files):
    peaks = []
    for k1 in ({"k1_kn_m": 4e6}, {"k1_kn_m": ""}):
        files = slider_files()
        files.devices[-1] |= k1
        files.settings["isolation"]["design_velocity_m_s"] = 0.01
        peaks += [next(iter(worked(load_files(files), [ON_SLIDERS], [sines(6.0)]).values())).displacement_m]
    assert peaks[1] == pytest.approx(peaks[0], rel=0.01)
