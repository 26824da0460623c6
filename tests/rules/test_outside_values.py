"""Values quoted in other projects' tests. The originals were not opened."""

import pytest

from explorer.rules import building, response, site, wind


@pytest.mark.parametrize(("period", "gs"), [(0.559, 1.500), (0.636, 1.358), (0.916, 1.350)])
def test_gs_on_class_1(period, gs):
    assert site.SimplifiedGs(1)(period) == pytest.approx(gs, abs=5e-4)


@pytest.mark.parametrize(("weight_ratio", "ai"), [(0.25, 1.875), (0.5, 1.457), (0.75, 1.202)])
def test_ai_at_one_second(weight_ratio, ai):
    assert building.shear_distribution(weight_ratio, 1.0) == pytest.approx(ai, abs=5e-4)


def test_response_acceleration_on_class_2():
    # The force on a unit mass. The source's inputs are rounded.
    acceleration = response.seismic_force(1.09, 1.0, 0.62, 1.0, site.SimplifiedGs(2)(1.09))
    assert acceleration == pytest.approx(5.91, rel=0.005)


def test_wind_pressure():
    assert wind.speed_profile(10, wind.TERRAINS[3]) == pytest.approx(0.794, abs=5e-4)
    assert wind.velocity_pressure(34, 10, wind.TERRAINS[3]) == pytest.approx(1093, abs=0.5)
