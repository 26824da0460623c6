import numpy as np

from explorer.evaluation.measure import Measure


def test_a_minimum_is_never_met_by_zero_or_by_rounding_below_it():
    """A layer with no yielded device has a loop area of about ±1e-16."""
    measure = Measure(np.array([0.4, 0.0, -0.0, -2.3e-16, np.nan]), 0.2, at_least=True)
    with np.errstate(all="ignore"):
        assert measure.worst.tolist() == measure.utilisation.ravel().tolist() == [0.5, *[np.inf] * 4]
