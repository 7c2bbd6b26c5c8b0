"""A discrete-event simulation of the fleet, the servicer and the depot. Times are in hours."""

from typing import NamedTuple

import numpy as np

from riskapp.logistics.arrays import Floats
from riskapp.logistics.depot.inputs import OrderingRule
from riskapp.logistics.depot.model import Fleet
from riskapp.logistics.kernels import kernel


class DepotRun(NamedTuple):
    """One history's figures. They are NaN if nothing failed in it."""

    mean_wait: float
    fill_rate: float
    demand_rate: float


class DepotHistory:
    """Call it with a random generator for one run, which starts with everything working."""

    def __init__(
        self, fleet: Fleet, capacity: int, rule: OrderingRule, duration: float, warm_up: float = 0.0
    ) -> None:
        modules = [trip.modules for trip in fleet.trips]
        legs = [(trip.time_out + fleet.repair_time, trip.time_back) for trip in fleet.trips]
        self._legs = np.repeat(np.array(legs, float), modules, axis=0)
        self._fleet, self._capacity, self._rule = fleet, capacity, rule
        self._warm_up, self._duration = warm_up, duration

    def __call__(self, random: np.random.Generator) -> DepotRun:
        fleet = self._fleet
        # As floats, so that whole numbers do not make numba compile a second version.
        figures = _run(
            random,
            self._legs,
            self._capacity,
            order_backorders=self._rule == "backorder",
            lead_time=float(fleet.lead_time),
            launch_interval=float(fleet.launch_interval),
            mean_life=1 / fleet.failure_rate,
            start=float(self._warm_up),
            end=float(self._warm_up + self._duration),
        )
        return DepotRun(*figures)


@kernel
def _run(
    random: np.random.Generator,
    legs: Floats,
    capacity: int,
    order_backorders: bool,
    lead_time: float,
    launch_interval: float,
    mean_life: float,
    start: float,
    end: float,
) -> tuple[float, float, float]:
    """Give a run's mean wait, fill rate and demand rate, counted from `start` to `end`.

    `legs` has a row for each module: the time out with the repair, and the time back.
    """
    modules = len(legs)
    working, working_count = np.arange(modules), modules
    # The failures that wait, in a ring buffer: those from number `served` up to number `failed`.
    queue, failed_at = np.zeros(modules, np.int64), np.zeros(modules)
    served, failed = 0, 0
    # The orders under way, likewise: those from number `landed` up to number `ordered`.
    room = capacity + modules + 1
    order_sizes, order_due = np.zeros(room, np.int64), np.zeros(room)
    landed, ordered = 0, 0
    shelf, on_order = capacity, 0
    busy, in_repair, waiting_since = False, 0, 0.0
    # When each sort of event is next due.
    launch, repaired, home = np.inf, np.inf, np.inf
    now, total_wait, repairs, demands, met = 0.0, 0.0, 0, 0, 0
    while True:
        # Lives are memoryless, so the next failure can be drawn afresh after every event.
        failure = now + random.exponential(mean_life / working_count) if working_count else np.inf
        delivery = order_due[landed % room] if landed < ordered else np.inf
        now = min(failure, launch, delivery, repaired, home)
        if now > end:
            break
        if now == repaired:
            if now >= start:
                total_wait += now - waiting_since
                repairs += 1
            working[working_count] = in_repair
            working_count += 1
            repaired, home = np.inf, now + legs[in_repair, 1]
        elif now == home:
            home, busy = np.inf, False
        elif now == delivery:
            shelf += order_sizes[landed % room]
            on_order -= order_sizes[landed % room]
            landed += 1
        elif now == launch:
            backorders = failed - served if order_backorders else 0
            size = min(capacity, capacity - shelf - on_order + backorders)
            order_sizes[ordered % room], order_due[ordered % room] = size, now + lead_time
            launch, ordered, on_order = np.inf, ordered + 1, on_order + size
        else:
            if now >= start:
                demands += 1
                met += int(shelf > failed - served)
            place = int(random.random() * working_count)
            queue[failed % modules], failed_at[failed % modules] = working[place], now
            failed, working_count = failed + 1, working_count - 1
            working[place] = working[working_count]
        if not busy and failed > served and shelf > 0:
            in_repair, waiting_since = queue[served % modules], failed_at[served % modules]
            busy, repaired = True, now + legs[in_repair, 0]
            served, shelf = served + 1, shelf - 1
        # Launch opportunities are memoryless too: only those with something to order matter.
        backorders = failed - served if order_backorders else 0
        if launch == np.inf and shelf + on_order < capacity + backorders:
            launch = now + random.exponential(launch_interval)
    mean_wait = total_wait / repairs if repairs else np.nan
    return mean_wait, met / demands if demands else np.nan, demands / (end - start)
