"""The value of a service (Pansini, 2021), and the discounted income of a servicer that may fail."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import lambertw, logsumexp

from riskapp.logistics.arrays import Floats
from riskapp.logistics.business_case.inputs import Relocation

_DRIFT_SPEED = 5.66  # m/s, to start and stop a drift of one degree a day along the ring.
_GRAVITY = 9.81  # m/s^2


def lost_days(move: Relocation, drift_days: float) -> float:
    """Give the operating days that a client loses by moving itself.

    It earns nothing while it drifts, and burns propellant that would have kept it on station.
    """
    return drift_days - _days_of_whole_mass(move) * math.expm1(
        -_days_at_exhaust_speed(move) / drift_days
    )


def best_drift_days(move: Relocation) -> float | None:
    """Give the drift at which the loss is least, or None if a quicker one always loses less.

    With a for the drift at the exhaust speed and b for the days of the whole mass, the loss has
    a slope of 0 at a drift of n days where n² = a b exp(-a / n), which Lambert's W solves.
    """
    quick_drift, whole_mass = _days_at_exhaust_speed(move), _days_of_whole_mass(move)
    argument = -math.sqrt(quick_drift / whole_mass) / 2
    if argument < -1 / math.e:
        return None
    days = -quick_drift / (2 * float(lambertw(argument).real))
    return days if lost_days(move, days) < whole_mass else None


def _days_at_exhaust_speed(move: Relocation) -> float:
    """Give the length of the drift whose delta-v equals the client's exhaust speed."""
    return _DRIFT_SPEED * move.longitude_change / (move.specific_impulse * _GRAVITY)


def _days_of_whole_mass(move: Relocation) -> float:
    """Give the days of station keeping that would burn the client's whole mass."""
    return move.client_mass / move.station_keeping


@dataclass(frozen=True, kw_only=True)
class Venture:
    """Service k is given, and paid, after k intervals if the servicer still works. In years."""

    cost: float
    value_per_service: float
    services: int
    interval: float
    discount_rate: float
    failure_rate: float

    @cached_property
    def years(self) -> Floats:
        return self.interval * np.arange(1.0, self.services + 1)

    @cached_property
    def discounted(self) -> Floats:
        """What each service is worth at the start, if it is given."""
        return self.value_per_service * np.exp(-math.log1p(self.discount_rate) * self.years)

    @cached_property
    def survival(self) -> Floats:
        return np.exp(-self.failure_rate * self.years)

    @property
    def break_even_cost(self) -> float:
        return float(self.discounted @ self.survival)

    @property
    def net_present_value(self) -> float:
        return self.break_even_cost - self.cost

    @property
    def rate_of_return(self) -> float:
        return math.expm1(self._bearable_decay - self.failure_rate)

    @property
    def services_to_break_even(self) -> int | None:
        covered = np.cumsum(self.discounted) >= self.cost * (1 - 1e-12)
        return int(covered.argmax()) + 1 if covered[-1] else None

    @property
    def loss_probability(self) -> float:
        needed = self.services_to_break_even
        return -math.expm1(-self.failure_rate * needed * self.interval) if needed else 1.0

    @property
    def highest_failure_rate(self) -> float | None:
        if self.services_to_break_even is None:
            return None
        return max(self._bearable_decay - math.log1p(self.discount_rate), 0.0)

    @cached_property
    def _bearable_decay(self) -> float:
        """The x at which the values times exp(-x t) add up to the cost.

        Failures and discounting both shrink a value so, with x = rate + ln(1 + discount rate).
        """
        worth = math.log(self.value_per_service) - math.log(self.cost)
        steps = np.arange(1.0, self.services + 1)
        reach = abs(worth) + math.log(self.services) + 1
        root = brentq(lambda x: worth + logsumexp(-x * steps), -reach, reach, xtol=1e-15)
        return float(root) / self.interval
