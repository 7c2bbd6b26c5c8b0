"""Random demand: Poisson counts, safe far into their tails. Arguments broadcast."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riskapp.logistics.arrays import Floats


def exactly(count: ArrayLike, mean: ArrayLike) -> Floats:
    """P(X = count)."""
    counts, means = np.asarray(count, float), np.asarray(mean, float)
    return np.asarray(np.exp(special.xlogy(counts, means) - means - special.gammaln(counts + 1)))


def at_least(count: ArrayLike, mean: ArrayLike) -> Floats:
    """P(X >= count), taken from the tail itself and not as 1 minus a sum."""
    counts = np.asarray(count, float)
    tail = special.gammainc(np.maximum(counts, 1), np.asarray(mean, float))
    return np.where(counts > 0, tail, 1.0)


def chance_to_use_up(stock: int, fixed_mean: ArrayLike, random_mean: ArrayLike) -> Floats:
    """P(demand >= stock), over a fixed time followed by an exponential one.

    The means are those of the demand in each part. In the second, it is a geometric count.
    """
    fixed, random = np.asarray(fixed_mean, float), np.asarray(random_mean, float)
    # Counts further than this from the mean have a chance below 1e-30.
    reach = 12 * np.sqrt(fixed.max()) + 40
    counts = np.arange(
        max(0, int(min(stock, fixed.min() - reach))), min(stock, fixed.max() + reach)
    )
    one_more = (random / (1 + random))[..., None]
    later = exactly(counts, fixed[..., None]) * one_more ** (stock - counts)
    return np.asarray(later.sum(axis=-1) + at_least(stock, fixed))


def mean_shortfall(stock: int, fixed_mean: ArrayLike, random_mean: ArrayLike) -> Floats:
    """E[max(demand - stock, 0)], for the same demand as `chance_to_use_up`."""
    fixed, random = np.asarray(fixed_mean, float), np.asarray(random_mean, float)
    in_fixed_time = fixed * at_least(stock, fixed) - stock * at_least(stock + 1, fixed)
    # Once the stock is gone, the rest of an exponential wait is as long as a new one.
    return np.asarray(in_fixed_time + random * chance_to_use_up(stock, fixed, random))
