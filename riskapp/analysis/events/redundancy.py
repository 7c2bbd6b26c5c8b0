"""An event that stands for several identical, independent units, of which some must fail."""

import math

import numpy as np
from numpy.typing import NDArray

from riskapp.model.laws import Values

_MOST_UNITS_SUMMED = 30  # Past this, loading scipy is worth its time.


def at_least(must_fail: int, units: int, probability: Values) -> Values:
    """The probability that `must_fail` or more of some identical, independent units fail.

    >>> round(float(at_least(2, 3, 0.1)), 12)
    0.028
    """
    if units == 1:
        return probability
    if units > _MOST_UNITS_SUMMED:
        from scipy.special import betainc

        return np.asarray(betainc(must_fail, units - must_fail + 1, probability))
    terms = (
        math.comb(units, failed) * probability**failed * (1 - probability) ** (units - failed)
        for failed in range(must_fail, units + 1)
    )
    return np.asarray(np.minimum(sum(terms), 1.0))


def with_rate_factor(probability: Values, factor: Values) -> NDArray[np.float64]:
    """1 - (1 - p)^f: the probability if the unit fails f times as often.

    >>> round(float(with_rate_factor(0.19, 0.5)), 12)
    0.1
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(factor == 0, 0.0, 0.0 - np.expm1(factor * np.log1p(-probability)))


def at_least_slope(must_fail: int, units: int, probability: Values) -> Values:
    """How fast `at_least` rises with one unit's probability: the units' Birnbaum, added up.

    >>> round(float(at_least_slope(2, 3, 0.1)), 12)
    0.54
    """
    ways = float(units * math.comb(units - 1, must_fail - 1))
    return ways * probability ** (must_fail - 1) * (1 - probability) ** (units - must_fail)
