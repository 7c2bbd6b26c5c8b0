"""How far a plane's spares fall short while it waits for a batch.

Failures take spares and repairs bring some back, so the net drop is the difference of two Poisson
counts (Skellam). Time is measured here in expected failures, which leaves one curve for each
reorder level and share of repairs. A search asks for its mean over millions of intervals, so the
curve is integrated once, as a spline that is good to about 1e-8 of a satellite.
"""

from functools import lru_cache

import numpy as np
from scipy import interpolate, special

from riskapp.logistics.arrays import Floats

MOST_FAILURES = 1e6  # In one lead time. Past this the curve is taken as flat.
_KNOTS = np.expm1(np.linspace(0, np.log1p(MOST_FAILURES), 1000))
_SURE = 12  # Standard deviations.


def shortage(reorder_level: int, new_share: float, failures: Floats) -> Floats:
    """Give E[max(net drop - reorder level, 0)] after each expected number of failures."""
    returns = (1 - new_share) * failures
    excess = failures - returns - reorder_level
    unsure = excess < _SURE * np.sqrt(failures + returns) + _SURE
    taken, returned = failures[unsure], returns[unsure]

    def drop_at_least(count: int) -> Floats:
        if count == 0:
            return np.asarray(1 - special.chndtr(2 * returned, 2, 2 * taken))
        return np.asarray(special.chndtr(2 * taken, 2 * count, 2 * returned))

    excess[unsure] = (
        taken * drop_at_least(reorder_level)
        - returned * drop_at_least(reorder_level + 2)
        - reorder_level * drop_at_least(reorder_level + 1)
    )
    return excess


def mean_shortage(reorder_level: int, new_share: float, start: Floats, length: Floats) -> Floats:
    """Average the shortage over intervals of expected failures."""
    integral = _integral(reorder_level, new_share)
    # A shorter interval would lose its digits in the difference.
    length = np.clip(length, 1e-6 * start, MOST_FAILURES)
    end = np.minimum(start + length, MOST_FAILURES)
    return np.maximum((integral(end) - integral(end - length)) / length, 0.0)


@lru_cache(maxsize=256)
def _integral(reorder_level: int, new_share: float) -> "interpolate.PPoly[np.float64]":
    curve = shortage(reorder_level, new_share, _KNOTS)
    spline = interpolate.make_interp_spline(_KNOTS, curve, k=5)
    return interpolate.PPoly.from_spline(spline.tck).antiderivative()
