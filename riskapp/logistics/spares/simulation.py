"""Monte Carlo histories of both ways of resupply, in whole time steps.

Steps in which nothing happens are skipped, so a short time step costs nothing. Levels are tallied
as they stand at the end of each step from `start` up to `end`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from riskapp.logistics.arrays import Floats
from riskapp.logistics.kernels import kernel
from riskapp.logistics.spares.constellation import Constellation, Parking, Policy

PLANES_IN_A_RUN = 40  # Under direct resupply they are independent, so any number will do.

_Span = tuple[float, float]


def direct_run(
    random: np.random.Generator, constellation: Constellation, policy: Policy, span: _Span
) -> Floats:
    """Count each level over time, after deliveries and at orders, as three rows."""
    stock = policy.reorder_level, policy.order_size
    return _direct(random, *stock, *_chances_of(constellation), span)


def indirect_run(
    random: np.random.Generator,
    constellation: Constellation,
    policy: Policy,
    parking: Parking,
    span: _Span,
) -> tuple[Floats, Floats]:
    """Count each level over time, in all planes and in all parking orbits."""
    planes, orbits = np.indices((constellation.planes, parking.orbits)).reshape(2, -1)
    steps = planes * (parking.lap // constellation.planes) + orbits * (
        parking.lap // parking.orbits
    )
    contacts = np.column_stack([steps % parking.lap, planes, orbits])
    return _indirect(
        random,
        contacts[np.argsort(contacts[:, 0], kind="stable")],
        parking.lap,
        (policy.reorder_level, policy.order_size),
        (parking.policy.reorder_level, parking.policy.order_size),
        *_chances_of(constellation),
        span,
    )


def _chances_of(given: Constellation) -> tuple[int, float, int, float]:
    return given.nominal, float(given.failure_rate), given.fixed_delay, float(given.mean_wait)


@kernel
def _next_loss(
    random: np.random.Generator, now: float, working: int, failure_rate: float
) -> tuple[float, int]:
    """Draw the next step in which a plane loses satellites, and how many."""
    if working == 0:
        return math.inf, 0
    mean = working * failure_rate
    steps, part = divmod(random.exponential(1 / mean), 1.0)
    lost, left = 1, mean * (1 - part) - random.exponential(1.0)
    while left > 0 and lost < working:
        lost, left = lost + 1, left - random.exponential(1.0)
    return now + steps + 1, lost


@kernel
def _steps_within(span: _Span, since: float, until: float) -> float:
    return max(0.0, min(until, span[1]) - max(since, span[0]))


@kernel
def _direct(
    random: np.random.Generator,
    reorder_level: int,
    order_size: int,
    nominal: int,
    failure_rate: float,
    fixed_delay: int,
    mean_wait: float,
    span: _Span,
) -> Floats:
    counts = np.zeros((3, reorder_level + order_size + 1))
    for _ in range(PLANES_IN_A_RUN):
        level = reorder_level + 1 + int(random.random() * order_size)
        now, due = 0.0, math.inf
        while now < span[1]:
            loss_step, lost = _next_loss(random, now, min(level, nominal), failure_rate)
            step = min(loss_step, due)
            counts[0, level] += _steps_within(span, now, step)
            now, counted = step, span[0] <= step < span[1]
            if now == loss_step:
                level -= lost
            if now == due:
                level, due = level + order_size, math.inf
                counts[1, level] += counted
            if level <= reorder_level and due == math.inf:
                due = now + fixed_delay + 1 + np.floor(random.exponential(mean_wait))
                counts[2, level] += counted
    return counts


@kernel
def _indirect(
    random: np.random.Generator,
    contacts: NDArray[np.int64],
    lap: int,
    plane_policy: tuple[int, int],
    parking_policy: tuple[int, int],
    nominal: int,
    failure_rate: float,
    fixed_delay: int,
    mean_wait: float,
    span: _Span,
) -> tuple[Floats, Floats]:
    (reorder_level, batch), (parking_level, batches) = plane_policy, parking_policy
    planes, orbits = contacts[:, 1].max() + 1, contacts[:, 2].max() + 1
    in_plane = np.array([reorder_level + 1 + int(random.random() * batch) for _ in range(planes)])
    parked = np.array([parking_level + 1 + int(random.random() * batches) for _ in range(orbits)])
    plane_since, parked_since, due = np.zeros(planes), np.zeros(orbits), np.full(orbits, np.inf)
    plane_counts = np.zeros(reorder_level + batch + 1)
    parking_counts = np.zeros(parking_level + batches + 1)
    # A stock is brought up to date only at its contacts, so one more lap closes every tally.
    for laps in range(int(span[1] / lap) + 2):
        for contact in range(len(contacts)):
            step, plane, orbit = contacts[contact, 0], contacts[contact, 1], contacts[contact, 2]
            now, level, since = laps * float(lap) + step, in_plane[plane], plane_since[plane]
            while since < now:
                loss_step, lost = _next_loss(random, since, min(level, nominal), failure_rate)
                plane_counts[level] += _steps_within(span, since, min(loss_step, now))
                if loss_step <= now:
                    level -= lost
                since = loss_step
            stock, since = parked[orbit], parked_since[orbit]
            if due[orbit] < now:  # A launch due in this very step comes after the contact.
                parking_counts[stock] += _steps_within(span, since, due[orbit])
                stock, since, due[orbit] = stock + batches, due[orbit], np.inf
            parking_counts[stock] += _steps_within(span, since, now)
            moved = min((reorder_level + batch - level) // batch, stock)
            in_plane[plane], parked[orbit] = level + moved * batch, stock - moved
            plane_since[plane] = parked_since[orbit] = now
            if parked[orbit] <= parking_level and due[orbit] == np.inf:
                due[orbit] = now + fixed_delay + np.floor(random.exponential(mean_wait))
    return plane_counts, parking_counts
