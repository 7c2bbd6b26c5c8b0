"""The queue of failed modules and the depot's stock, solved together. Times are in hours.

The model is that of Ho, Wang, DeTrempe, Sarton du Jonchay and Tomita (2020), Semi-Analytical Model
for Design and Analysis of On-Orbit Servicing Architecture.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from riskapp.display.numbers import counted, number
from riskapp.logistics import orbits
from riskapp.logistics.arrays import Floats
from riskapp.logistics.depot.stock import DepotShelf
from riskapp.logistics.errors import NoConvergenceError, NoFeasibleDesignError, StudyTooLargeError
from riskapp.model.progress import Progress

MOST_DEMAND = 10_000  # Spares used in one lead time plus one launch interval.
_TOLERANCE = 1e-12
_BELOW_ONE = 1 - 1e-15


@dataclass(frozen=True, slots=True)
class Trip:
    """The way to some of the fleet's modules, and back."""

    modules: int
    time_out: float
    time_back: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Fleet:
    """The modules that one servicer looks after, and how its depot is supplied."""

    trips: Sequence[Trip]
    failure_rate: float  # Of one module.
    repair_time: float
    lead_time: float
    launch_interval: float

    @property
    def modules(self) -> int:
        return sum(trip.modules for trip in self.trips)


@dataclass(frozen=True, slots=True, kw_only=True)
class DepotPerformance:
    """The long-run figures of one capacity. The defaults are those of a depot never empty."""

    mean_wait: float  # From a failure to the end of its repair.
    demand_rate: float
    utilisation: float
    fill_rate: float = 1.0
    stockout_delay: float = 0.0


@dataclass(frozen=True, slots=True)
class DepotDesign:
    """A capacity, and how the depot does with it."""

    capacity: int
    performance: DepotPerformance


def ring_trips(
    satellites: int, modules_each: int, radius: float, lowest_altitude: float
) -> list[Trip]:
    """Give the trips to satellites spread evenly round an orbit, from beside the first of them."""
    hours = [
        orbits.phasing_time(place / satellites, radius, lowest_altitude) / 3600
        for place in range(satellites)
    ]
    return [Trip(modules_each, hours[place], hours[-place]) for place in range(satellites)]


class Depot:
    """A finite-source M/G/1 queue whose service time includes the wait for a spare."""

    def __init__(self, fleet: Fleet, progress: Progress | None = None) -> None:
        self.fleet = fleet
        self._progress = progress or Progress()
        self._modules = modules = fleet.modules
        shares = np.array([trip.modules for trip in fleet.trips]) / modules
        out, back = np.array([(trip.time_out, trip.time_back) for trip in fleet.trips]).T
        # Both legs of a job belong to one satellite, so they are not independent.
        jobs = out + fleet.repair_time + back
        self.mean_job, self.mean_back = float(shares @ jobs), float(shares @ back)
        others = np.arange(1.0, modules)
        self._rates = others * fleet.failure_rate
        self._log_binomials = -math.log(modules) - special.betaln(modules - others, others + 1)
        self._log_job_transform = _log_transform(jobs, shares, self._rates)
        self.unlimited = self._queue(self._log_job_transform)
        self._check_size()

    @property
    def load(self) -> float:
        """Give the servicer's work per hour if every module were working. Above 1 it saturates."""
        return self._modules * self.fleet.failure_rate * self.mean_job

    def size_for(self, fill_rate: float) -> DepotDesign:
        """Find the least capacity that meets a fill rate at the demand which it leads to.

        Less stock slows the servicer and so lowers the demand. Coming down from the demand with
        no stockouts gives the largest of the capacities that are consistent in this way.
        """
        capacity = self._stock(self.unlimited.demand_rate).least_capacity(fill_rate)
        while True:
            performance = self._settle(capacity)
            needed = self._stock(performance.demand_rate).least_capacity(fill_rate)
            if needed >= capacity:
                return DepotDesign(capacity, performance)
            capacity = needed

    def evaluate(self, capacity: int) -> DepotDesign:
        """Work out a given capacity, or say that it is too small for the model."""
        performance = self._settle(capacity)
        if performance.fill_rate <= 0:
            raise NoFeasibleDesignError(
                f"A depot of {counted(capacity, 'spare')} is empty nearly all the time, and the "
                "model gives no wait for it.",
                "Raise the capacity, or leave it out to have it sized for a fill rate.",
                at="capacity",
            )
        return DepotDesign(capacity, performance)

    def respond(self, capacity: int, demand_rate: float) -> DepotPerformance:
        """Take one step towards the solution: from a demand rate to the one that it leads to.

        The demand causes stockouts, these slow the servicer, and that sets a new demand.
        """
        self._progress.check()
        stock = self._stock(demand_rate)
        discount = np.minimum(stock.delay_discount(capacity, self._rates), _BELOW_ONE)
        log_transform = self._log_job_transform + np.log1p(-discount)
        return self._queue(log_transform, stock.mean_delay(capacity), stock.fill_rate(capacity))

    def _settle(self, capacity: int) -> DepotPerformance:
        """Find the demand rate that leads to itself, by Brent's method."""

        def surplus(demand_rate: float) -> float:
            return self.respond(capacity, demand_rate).demand_rate / demand_rate - 1

        high = self.unlimited.demand_rate
        if surplus(high) >= -_TOLERANCE:
            return self.respond(capacity, high)
        low = high / 2
        while surplus(low) < 0:
            low, high = low / 2, low
        demand_rate, search = optimize.brentq(
            surplus, low, high, xtol=low * _TOLERANCE, full_output=True, disp=False
        )
        if not search.converged:
            raise NoConvergenceError(
                f"The demand on a depot of {counted(capacity, 'spare')} did not settle.",
                "Try a larger capacity or a higher fill rate.",
            )
        return self.respond(capacity, demand_rate)

    def _queue(
        self, log_transform: Floats, delay: float = 0, fill_rate: float = 1
    ) -> DepotPerformance:
        """Solve the queue from the logarithm of the Laplace transform of its service time."""
        failure_rate, service = self.fleet.failure_rate, self.mean_job + delay
        # In logarithms, because the sum overflows from about a thousand modules.
        log_odds = np.log(-np.expm1(log_transform)) - log_transform
        terms = self._log_binomials + np.cumsum(log_odds)
        log_sum = float(np.logaddexp.reduce(terms, initial=0.0))
        idle = math.exp(-log_sum) / (self._modules * failure_rate)  # Per service.
        return DepotPerformance(
            mean_wait=self._modules * service
            + math.expm1(-log_sum) / failure_rate
            - self.mean_back,
            demand_rate=1 / (service + idle),
            utilisation=service / (service + idle),
            fill_rate=fill_rate,
            stockout_delay=delay,
        )

    def _stock(self, demand_rate: float) -> DepotShelf:
        return DepotShelf(demand_rate, self.fleet.lead_time, self.fleet.launch_interval)

    def _check_size(self) -> None:
        demand = self.unlimited.demand_rate * (self.fleet.lead_time + self.fleet.launch_interval)
        if demand > MOST_DEMAND:
            raise StudyTooLargeError(
                f"The fleet would use {number(demand)} spares in one lead time and launch "
                f"interval, which is too large a problem: the limit is {MOST_DEMAND:,}.",
                "Check the units of the failure rate, the lead time and the launch interval.",
            )


def _log_transform(times: Floats, shares: Floats, rates: Floats) -> Floats:
    """Give ln E[exp(-rate * time)], exact both close to 0 and far below it."""
    # On a ring every round trip takes a whole number of orbits, so few times differ.
    _, group = np.unique(times.astype(np.float32), return_inverse=True)
    weights = np.bincount(group, shares)
    exponents = -np.outer(rates, np.bincount(group, shares * times) / weights)
    shortfall = np.expm1(exponents) @ weights
    near_one = np.log1p(np.maximum(shortfall, -0.5))
    far = np.logaddexp.reduce(exponents + np.log(weights), axis=1)
    return np.where(shortfall > -0.5, near_one, far)
