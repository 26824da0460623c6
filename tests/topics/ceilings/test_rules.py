"""Each threshold and table of Notification 771 and its commentary, on both sides."""

from math import floor, pi, sqrt

import numpy as np
import pytest

from explorer.rules import ceiling_spectra as spectra
from explorer.rules import ceilings as rules
from explorer.rules.ceilings import LOWER, MIDDLE, UPPER

G = 9.80665


@pytest.mark.parametrize(
    ("occupied", "height", "area", "mass", "specified"),
    [
        (True, 6.01, 200.1, 2.01, True),
        (False, 6.01, 200.1, 2.01, False),
        (True, 6.0, 200.1, 2.01, False),
        (True, 6.01, 200.0, 2.01, False),
        (True, 6.01, 200.1, 2.0, False),
    ],
)
def test_which_ceilings_are_specified(occupied, height, area, mass, specified):
    assert rules.is_specified(occupied, height, area, mass) == specified


@pytest.mark.parametrize("bands", ["U", "MU", "MMU", "MMUU", "LMMUU", "LMMUUU", "LMMMMUUU", "LLMMMUUUU"])
def test_the_floor_bands_of_low_buildings(bands):
    found = rules.floor_band(np.arange(1, len(bands) + 1), len(bands))
    # Nine storeys: 0.11 × 19 = 2.09 and 0.3 × 19 = 5.7.
    assert "".join("LMU"[band] for band in found) == bands


def test_the_floor_bands_of_the_notification_and_of_the_commentary():
    for floors in range(1, 31):
        for number in range(1, floors + 1):
            upper, lower = 0.3 * (2 * floors + 1), 0.11 * (2 * floors + 1)
            band = rules.floor_band(number, floors)
            assert (band == UPPER) == (number >= floor(upper) + 1) == (not number < upper)
            assert (band == LOWER) == (number <= floor(lower)) == (number < lower)


@pytest.mark.parametrize(
    ("number", "floors", "k"),
    [(1, 1, 2.2 / 1.5), (1, 2, 1.3 * 0.75), (4, 4, 2.2 * 1.375 / 1.5), (5, 5, 2.2), (6, 6, 2.2), (2, 5, 1.3)],
)
def test_the_coefficient_takes_r_and_z(number, floors, k):
    assert rules.seismic_coefficient(number, floors, np.array([1, 0.8])) == pytest.approx([k, 0.8 * k])


def test_the_lower_floors_take_no_z():
    assert rules.seismic_coefficient(1, 5, 0.7) == 0.5


def test_the_slenderness_factor_meets_one_at_130():
    found = rules.slenderness_factor(np.array([65, 129.999, 130, 131, 400]))
    assert found == pytest.approx([18 / 16.25 * (1.5 + 1 / 6) / 0.9, 1, 1, 1, 1], abs=1e-5)
    assert found[1] > 1


@pytest.mark.parametrize("channel", rules.CHANNELS)
def test_alpha_is_the_channels_inertia_over_1080(channel):
    height, width, t = map(float, channel.split("x"))
    web, area = (height - 2 * t) * t, rules.channel_area(channel)
    centroid = (web * t / 2 + t * width**2) / area
    inertia = web * t**2 / 3 + 2 * t * width**3 / 3 - area * centroid**2
    assert rules.CHANNELS[channel] == pytest.approx(inertia / 1080, rel=0.03)


def test_the_other_thresholds():
    assert rules.min_hangers(np.array([6, 6.01])).tolist() == [0.5, 1]
    assert rules.vertical_force(40, np.array([1.6, 15, 15.01])).tolist() == [0, 0, 40]
    assert rules.wall_gap(np.array([2.9, 3, 3.2, 5])) == pytest.approx([0.06, 0.06, 0.0615, 0.075])
    assert rules.brace_pairs(np.array([29.9, 0.1 * 300, 30.1]), 3).tolist() == [10, 10, 11]


@pytest.mark.parametrize(
    ("band", "number", "floors", "first", "row"),
    [
        (UPPER, 4, 4, 0.864, (2.2 * 1.375 / 1.5 * 0.9, 1.1 * 0.8 * 0.9, 0.5)),
        (UPPER, 4, 4, 0.865, (2.2 * 0.864 / 0.865 * 0.9, 1.1 * 0.8 * 0.9, 0.5)),
        (UPPER, 5, 5, 0.5, (2.2 * 0.9, 1.1 * 0.9, 0.5)),
        (UPPER, 6, 6, 1.728, (1.1 * 0.9, 1.1 * 0.9, 0.5)),
        (MIDDLE, 2, 4, 0.864, (1.3 * 1.375 / 1.5 * 0.9, 0.66 * 0.9, 0.5)),
        (MIDDLE, 2, 4, 0.865, (1.3 * 0.864 / 0.865 * 0.9, 0.66 * 0.9, 0.5)),
        (LOWER, 1, 5, 0.864, (0.5, 0.5, 0.5)),
        (LOWER, 1, 5, 0.865, (0.5, 0.5, 0.5)),
    ],
)
def test_each_cell_of_table_3_1(band, number, floors, first, row):
    assert rules.floor_band(number, floors) == band
    assert spectra.resonance_coefficients(number, floors, 0.9, first, 0.864) == pytest.approx(row)


def test_tg_is_where_the_spectrum_starts_to_fall():
    assert [spectra.corner_period(soil) for soil in (1, 2, 3)] == pytest.approx([0.576, 0.864, 1.152])


def test_table_3_1_is_linear_between_its_period_bands():
    periods = np.array([0.05, 0.1, 0.11, 0.29, 0.3, 0.5, 0.51, 1.09, 1.1, 3])
    expected = [0.5, 0.5, 0.53, 1.07, 1.1, 1.1, 1.1 + 1.1 / 60, 2.2 - 1.1 / 60, 2.2, 2.2]
    assert spectra.simplified_coefficient(periods, 1.2, 0.4, (2.2, 1.1, 0.5)) == pytest.approx(expected)


def test_where_period_bands_overlap_the_larger_holds():
    found = spectra.simplified_coefficient(np.array([0.09, 0.12, 0.15, 0.3]), 0.24, 0.08, (2.2, 1.1, 0.5))
    assert found == pytest.approx([0.5, 1.1, 2.2, 2.2])
    assert spectra.simplified_coefficient(0.08, 0.15, 0.05, (2.2, 1.1, 0.5)) == 2.2


def test_the_resonance_ratio_on_each_branch():
    periods = np.array([0.2, 0.39, 0.4, 0.6, 0.61, 1.2])
    expected = [1.625, 1 + 5 * 0.975**3, 6, 6, 6 * (60 / 61) ** 3, 0.75]
    assert spectra.resonance_ratio(0.5, periods) == pytest.approx(expected)
    assert spectra.resonance_ratio(0.5, np.array([0.25, 0.5, 1]), 0) == pytest.approx([1.625, 6, 0.75])
    assert spectra.resonance_ratio(0.05, np.array([0.01, 0.15])) == pytest.approx([6, 6])


def test_the_response_spectrum_and_its_lower_limit_step_by_step():
    periods, modal = np.array([1.2, 0.4]), np.array([2.0, -1.0])
    peaks = sqrt(12**2 + (6 / 27) ** 2), sqrt((2 * (1 + 5 / 27)) ** 2 + 6**2)
    expected = {
        0.05: 0.5 * G,  # rigid
        0.4: sqrt((2 * (1 + 5 * (0.4 / 1.1) ** 3)) ** 2 + 6**2),  # (3.1)
        0.8: 0.75 * (peaks[0] + peaks[1]) / 2,  # (3.2), in the trough
        1.2: sqrt(12**2 + (6 * (0.5 / 1.2) ** 3) ** 2),
        3.0: 0.75 * peaks[0],  # (3.2), beyond T1
    }
    found = spectra.ceiling_acceleration(np.array(list(expected)), periods, modal)
    assert found == pytest.approx(list(expected.values()))


def test_the_gap_in_the_texts_own_centimetres():
    centimetres = 1.5 * (0.3 / (2 * pi)) ** 2 * 1500 + 1.5 * 200 / 250
    assert spectra.wall_gap(0.3, 15, 2, 1 / 250) == pytest.approx(centimetres / 100)


def test_close_modes():
    assert [spectra.has_close_modes(np.array([1, second, 0.2, 0.199])) for second in (0.9, 0.91)] == [
        False,
        True,
    ]
