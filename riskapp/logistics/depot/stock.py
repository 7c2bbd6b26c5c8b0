"""The depot's shelf: how often it is empty, and how long that holds up the servicer."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from scipy import special

from riskapp.logistics import poisson
from riskapp.logistics.arrays import Floats

_SERIES_TERMS = 10
_SERIES_RATIO = 50  # Each term of the series is at least this much smaller than the last.


@dataclass(frozen=True, slots=True)
class DepotShelf:
    """Poisson demand on a shelf that is ordered back up at each launch opportunity. In hours."""

    demand_rate: float
    lead_time: float
    launch_interval: float

    @property
    def lead_demand(self) -> float:
        return self.demand_rate * self.lead_time

    @property
    def interval_demand(self) -> float:
        return self.demand_rate * self.launch_interval

    def fill_rate(self, capacity: int) -> float:
        """Give the share of demands met from stock. Pessimistic: a tiny depot gets below 0."""
        return 1 - self._backorders_per_demand(capacity)

    def least_capacity(self, fill_rate: float) -> int:
        enough = 1
        while self.fill_rate(enough) < fill_rate:
            enough *= 2
        return bisect_left(range(enough), fill_rate, lo=enough // 2, key=self.fill_rate)

    def mean_delay(self, capacity: int) -> float:
        """Give the mean time that stockouts add to one service."""
        return self._backorders_per_demand(capacity + 1) / self.demand_rate

    def delay_discount(self, capacity: int, rates: Floats) -> Floats:
        """Give 1 - E[exp(-rate * delay)] for each rate: the complement of the transform."""
        first_unmet = capacity + 1
        run_out = poisson.chance_to_use_up(first_unmet, self.lead_demand, self.interval_demand)
        early = poisson.at_least(first_unmet, self.lead_demand)
        early = np.maximum(early - self._discounted_tail(first_unmet, rates), 0)
        per_interval = rates * self.launch_interval
        return (per_interval * run_out + early) / (self.interval_demand * (1 + per_interval))

    def _backorders_per_demand(self, capacity: int) -> float:
        shortfall = poisson.mean_shortfall(capacity, self.lead_demand, self.interval_demand)
        return float(shortfall) / self.interval_demand

    def _discounted_tail(self, count: int, rates: Floats) -> Floats:
        """Sum P(X = k) (1 - rate / demand rate)^(k - count) over k >= count, X the lead demand.

        The sum is P(X = count) times Kummer's function M(1, count + 1, excess). It is evaluated
        in three ranges of the excess, because no one form stays within doubles in all of them.
        """
        mean = self.lead_demand
        excess = mean - rates * self.lead_time
        high, low = excess > count, excess < -_SERIES_RATIO * count
        middle = ~(high | low)
        tail = np.zeros_like(rates)
        tail[middle] = special.hyp1f1(1, count + 1, excess[middle])
        if low.any():
            tail[low] = _kummer_far_below_zero(count, -excess[low])
        tail *= poisson.exactly(count, mean)
        if high.any():
            above = excess[high]
            scale = above - mean + count * (math.log(mean) - np.log(above))
            tail[high] = np.exp(scale) * poisson.at_least(count, above)
        return tail


def _kummer_far_below_zero(count: int, depth: Floats) -> Floats:
    """M(1, count + 1, -depth) by its asymptotic series."""
    total = np.ones_like(depth)
    for term in range(min(_SERIES_TERMS, count - 1), 0, -1):
        total = 1 - (count - term) / depth * total
    return count / depth * total
