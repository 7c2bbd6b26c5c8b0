"""A continuous-time simulation of the whole constellation, satellite by satellite. In weeks."""

import heapq
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riskapp.logistics.arrays import Floats
from riskapp.logistics.kernels import kernel
from riskapp.logistics.servicing import model
from riskapp.logistics.servicing.inputs import (
    RepairTimeShape,
)
from riskapp.logistics.servicing.model import ServicingDesign
from riskapp.logistics.servicing.system import WEEKS_PER_YEAR, System

_FIXED, _GAMMA, _LOGNORMAL = range(3)  # The shapes of repair time. Exponential is a gamma.
_FAILURE, _REPAIRED, _BATCH, _LAUNCH, _END = range(5)  # The kinds of event.
# What is counted: first the stocks, summed over time, and then the events.
(
    _SPARES, _PARKED, _IN_REPAIR, _WORKING, _ON_ORDER,
    _FAILURES, _REPAIRS, _ORDERS, _MISSES, _LAUNCHES, _ARRIVALS, _EMPTY_SLOTS,
) = range(12)  # fmt: skip


@dataclass(frozen=True, slots=True)
class RepairTimes:
    """How repair times are spread about their mean."""

    shape: RepairTimeShape
    variation: float  # Standard deviation over mean.

    @property
    def name(self) -> str:
        if self.shape in ("fixed", "exponential"):
            return self.shape
        return f"{self.shape} (variation {self.variation:.3g})"


class _Setup(NamedTuple):
    planes: int
    slots: int
    orbits: int
    reorder_level: int
    batch: int
    parking_level: int
    batches: int
    repairs: int
    shape: int
    variation: float
    repair_time: float
    share: float
    failure_rate: float
    fixed_delay: float
    mean_wait: float
    lap: float
    climb_time: float
    start: float
    end: float


class ServicingHistory:
    """Call it with a random generator for one run's figures, keyed as the model's are."""

    def __init__(
        self,
        system: System,
        design: ServicingDesign,
        times: RepairTimes,
        settling: float,
        years: float,
    ) -> None:
        self._system, self._design, self._years = system, design, years
        transfer = model.transfer_of(system, design)
        self._setup = _Setup(
            planes=system.planes,
            slots=system.satellites_per_plane,
            orbits=design.parking_orbits,
            reorder_level=design.reorder_level,
            batch=design.order_size,
            parking_level=design.parking_reorder_level,
            batches=design.parking_order_size,
            repairs=design.repairs,
            shape={"fixed": _FIXED, "lognormal": _LOGNORMAL}.get(times.shape, _GAMMA),
            variation=1.0 if times.shape == "exponential" else float(times.variation),
            repair_time=float(design.repair_time),
            share=float(system.service.serviceable_share if system.service else 0),
            failure_rate=system.failure_rate / WEEKS_PER_YEAR,
            fixed_delay=float(system.launch_fixed_delay),
            mean_wait=float(system.launch_mean_wait),
            lap=float(transfer.alignment_period * design.parking_orbits),
            climb_time=float(transfer.climb_time),
            start=float(settling * WEEKS_PER_YEAR),
            end=float((settling + years) * WEEKS_PER_YEAR),
        )

    def __call__(self, random: np.random.Generator) -> dict[str, float]:
        system, design = self._system, self._design
        totals = _run(random, self._setup)
        mean, yearly = totals / (self._years * WEEKS_PER_YEAR), totals / self._years
        costs = model.costs_of(
            system,
            design,
            launches=yearly[_LAUNCHES],
            repairs=yearly[_REPAIRS],
            held=mean[_PARKED] * design.order_size + mean[_SPARES] + mean[_IN_REPAIR],
        )

        def per(total: int, count: int) -> float:
            return float(totals[total] / totals[count]) if totals[count] else math.nan

        # Lives that end within a run are the short ones, so the age is built from its phases.
        stays = system.stays_as_spare(design.repairs)
        age = per(_PARKED, _ORDERS) + per(_ON_ORDER, _ORDERS) + stays * per(_SPARES, _FAILURES)
        age += (design.repairs + 1) * per(_WORKING, _FAILURES)
        age += design.repairs * (
            per(_IN_REPAIR, _REPAIRS) if totals[_REPAIRS] else design.repair_time
        )
        return {
            "annual_cost": float(costs.total),
            "plane_fill_rate": 1 - per(_EMPTY_SLOTS, _ARRIVALS) / design.order_size,
            "parking_fill_rate": 1 / (1 + per(_MISSES, _ORDERS)),
            "plane_stock": mean[_SPARES] / system.planes,
            "parking_stock": mean[_PARKED] / design.parking_orbits,
            "awaiting_repair": mean[_IN_REPAIR] / system.planes,
            "plane_orders_per_year": yearly[_ORDERS] / system.planes,
            "parking_orders_per_year": yearly[_LAUNCHES] / design.parking_orbits,
            "plane_repairs_per_year": yearly[_REPAIRS] / system.planes,
            "disposal_age_years": age / WEEKS_PER_YEAR,
        }


@kernel
def _weight(setup: _Setup, now: float) -> int:
    """Give 0 while the stocks settle, and 1 once events are counted."""
    return 1 if now >= setup.start else 0


@kernel
def _repair_time(random: np.random.Generator, setup: _Setup) -> float:
    squared = setup.variation**2
    if setup.shape == _GAMMA:
        return random.gamma(1 / squared, setup.repair_time * squared)
    if setup.shape == _LOGNORMAL:
        variance = math.log1p(squared)
        return setup.repair_time * random.lognormal(-variance / 2, math.sqrt(variance))
    return setup.repair_time


@kernel
def _past_repairs(random: np.random.Generator, setup: _Setup) -> int:
    """Draw how often a satellite has been repaired, as in the long run."""
    count = int(random.random() * (setup.repairs + 1))
    while random.random() >= setup.share**count:
        count = int(random.random() * (setup.repairs + 1))
    return count


@kernel
def _next_stocked(
    setup: _Setup, parked: list[int], plane: int, now: float
) -> tuple[int, int, float]:
    """Find the next parking orbit with stock: which, how many empty ones come first, and when.

    Gives -1 for the orbit if all are empty.
    """
    period = setup.lap / setup.orbits
    first_met = plane / setup.planes * setup.lap
    turn = math.ceil((now - first_met) / period)
    for passed in range(setup.orbits):
        orbit = -(turn + passed) % setup.orbits
        if parked[orbit]:
            return orbit, passed, max(now, first_met + (turn + passed) * period)
    return -1, setup.orbits, now


@kernel
def _run(random: np.random.Generator, setup: _Setup) -> Floats:
    """Give the totals of one run, indexed by `_SPARES` to `_EMPTY_SLOTS`."""
    # A plane lists each satellite's past repairs: first the working ones, then the spares from the
    # oldest on. A comprehension over nothing is how numba learns the type of an empty list.
    planes = [[0 for _ in range(0)] for _ in range(setup.planes)]
    for satellites in planes:
        spares = setup.reorder_level + 1 + int(random.random() * setup.batch)
        satellites.extend([_past_repairs(random, setup) for _ in range(setup.slots + spares)])
    parked = [
        setup.parking_level + 1 + int(random.random() * setup.batches) for _ in range(setup.orbits)
    ]
    batch_due, launch_due = np.zeros(setup.planes, np.bool_), np.zeros(setup.orbits, np.bool_)
    unserved = [0 for _ in range(0)]  # Planes whose order has found no batch yet.
    stocks, totals = np.zeros(_FAILURES), np.zeros(_EMPTY_SLOTS + 1)
    stocks[_WORKING], stocks[_PARKED] = setup.planes * setup.slots, sum(parked)
    stocks[_SPARES] = sum([len(satellites) for satellites in planes]) - stocks[_WORKING]
    events, now = [(setup.end, _END, 0, 0)], 0.0
    mean_gap = 1 / (setup.failure_rate * setup.planes * setup.slots)
    while True:
        # The next event is a failure in a random plane, unless a scheduled one comes first.
        since, now = now, now + random.exponential(mean_gap)
        kind, repairs = _FAILURE, 0
        place = int(random.random() * setup.planes)
        if events[0][0] <= now:
            now, kind, place, repairs = heapq.heappop(events)
        weight = _weight(setup, now)
        for stock in range(_FAILURES):
            totals[stock] += weight * stocks[stock] * (now - max(since, setup.start))
        if kind == _END:
            return totals
        if kind == _LAUNCH:
            parked[place] += setup.batches
            stocks[_PARKED] += setup.batches
            launch_due[place] = False
        else:
            satellites = planes[place]
            _change_plane(
                random, setup, satellites, (now, kind, place, repairs), events, stocks, totals
            )
            if kind == _BATCH:
                batch_due[place] = False
            if batch_due[place] or len(satellites) > setup.slots + setup.reorder_level:
                continue
            batch_due[place] = True
            unserved.append(place)
            stocks[_ON_ORDER] += 1
            totals[_ORDERS] += weight
            totals[_MISSES] += weight * _next_stocked(setup, parked, place, now)[1]
        while unserved and stocks[_PARKED]:
            plane = unserved.pop(0)
            orbit, _, alignment = _next_stocked(setup, parked, plane, now)
            parked[orbit] -= 1
            stocks[_PARKED] -= 1
            heapq.heappush(events, (alignment + setup.climb_time, _BATCH, plane, 0))
        for orbit in range(setup.orbits):
            if parked[orbit] <= setup.parking_level and not launch_due[orbit]:
                launch_due[orbit] = True
                totals[_LAUNCHES] += weight
                lead_time = setup.fixed_delay + random.exponential(setup.mean_wait)
                heapq.heappush(events, (now + lead_time, _LAUNCH, orbit, 0))


@kernel
def _change_plane(
    random: np.random.Generator,
    setup: _Setup,
    satellites: list[int],
    event: tuple[float, int, int, int],
    events: list[tuple[float, int, int, int]],
    stocks: Floats,
    totals: Floats,
) -> None:
    """Take in a repaired satellite or a batch, or else fail a random slot if it is filled."""
    now, kind, plane, repairs = event
    weight, before = _weight(setup, now), len(satellites)
    slot = int(random.random() * setup.slots)
    if kind == _REPAIRED:
        satellites.append(repairs)
        stocks[_IN_REPAIR] -= 1
    elif kind == _BATCH:
        totals[_ARRIVALS] += weight
        totals[_EMPTY_SLOTS] += weight * max(setup.slots - before, 0)
        for _ in range(setup.batch):
            satellites.append(0)
        stocks[_ON_ORDER] -= 1
    elif slot < before:
        repairs = satellites.pop(slot)
        totals[_FAILURES] += weight
        if repairs < setup.repairs and random.random() < setup.share:
            heapq.heappush(
                events, (now + _repair_time(random, setup), _REPAIRED, plane, repairs + 1)
            )
            stocks[_IN_REPAIR] += 1
            totals[_REPAIRS] += weight
    working = min(len(satellites), setup.slots) - min(before, setup.slots)
    stocks[_WORKING] += working
    stocks[_SPARES] += len(satellites) - before - working
