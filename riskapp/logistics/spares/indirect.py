"""Indirect resupply: launches fill parking orbits, which hand batches to the planes they pass.

As in Han, Noro and Ho, one plane and one parking orbit are solved in turn, each taking the other's
last result, until the demand of the first and the availability of the second stop changing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskapp.display.numbers import number
from riskapp.logistics.arrays import Floats
from riskapp.logistics.errors import NoConvergenceError
from riskapp.logistics.spares import chains
from riskapp.logistics.spares.constellation import Constellation, Parking, Policy
from riskapp.model.progress import Progress

TOLERANCE = 1e-12
MOST_PASSES = 2000


@dataclass(frozen=True, slots=True, kw_only=True)
class IndirectStock:
    """Long-run probabilities, indexed by level or by a number of batches."""

    plane: Floats
    parking: Floats
    demand: Floats  # That a plane asks for this many batches at a contact.
    availability: Floats  # That a parking orbit holds at least this many.
    shortage_probability: float
    parking_cycle_days: float
    changes: Sequence[float]  # The largest change of a probability in each pass.

    @property
    def plane_mean(self) -> float:
        return chains.mean_level(self.plane)

    @property
    def parking_mean(self) -> float:
        return chains.mean_level(self.parking)

    @property
    def parking_empty(self) -> float:
        return float(self.parking[0])


def indirect_stock(
    constellation: Constellation,
    policy: Policy,
    parking: Parking,
    progress: Progress,
    most_passes: int = MOST_PASSES,
) -> IndirectStock:
    """Give the long-run stocks of a plane and of a parking orbit."""
    plane = _Plane(constellation, policy, parking.lap // parking.orbits)
    size = policy.top // policy.order_size + 1
    demand, availability = np.zeros(size), np.ones(size)
    changes = []
    for _ in range(most_passes):
        progress.check()
        before = np.concatenate([demand, availability])
        plane_levels, demand = plane.solve(availability)
        steps_at = _parking_steps(constellation, parking, demand)
        parking_levels = chains.normalised(steps_at)
        availability = _resized(chains.chances_at_least(parking_levels), size)
        changes.append(float(np.abs(np.concatenate([demand, availability]) - before).max()))
        if changes[-1] <= TOLERANCE:
            return IndirectStock(
                plane=plane_levels,
                parking=parking_levels,
                demand=demand,
                availability=np.minimum(availability, 1.0),
                shortage_probability=chains.chance_below(plane_levels, constellation.nominal),
                parking_cycle_days=float(steps_at.sum()) * constellation.step_days,
                changes=changes,
            )
    raise NoConvergenceError(
        f"The stocks of the planes and the parking orbits did not converge in {most_passes:,} "
        f"passes: a probability still moved by {number(changes[-1], 2)}.",
        "This happens when launches only just keep up with failures. Raise the parking order "
        "size or the number of parking orbits.",
        at="parking.order_size",
    )


class _Plane:
    def __init__(self, constellation: Constellation, policy: Policy, period: int) -> None:
        step = chains.failure_step(policy.top, constellation.nominal, constellation.failure_rate)
        self._between_contacts, self._steps_at = chains.power_and_sum(step, period)
        levels = np.arange(policy.top + 1)
        self._asked = (policy.top - levels) // policy.order_size
        # Every hand-over that can happen: the level before it, and the batches handed over.
        self._before, self._taken = np.nonzero(levels <= self._asked[:, None])
        self._after = self._before + self._taken * policy.order_size
        self._in_full = self._taken == self._asked[self._before]

    def solve(self, availability: Floats) -> tuple[Floats, Floats]:
        """Give the levels over time, and the demand at a contact."""
        just_so_many = np.maximum(-np.diff(availability, append=0.0), 0)
        contact = np.zeros_like(self._between_contacts)
        contact[self._before, self._after] = np.where(
            self._in_full, availability[self._taken], just_so_many[self._taken]
        )
        after_contact = chains.stationary(self._between_contacts @ contact)
        before_contact = after_contact @ self._between_contacts
        demand = np.bincount(self._asked, before_contact).astype(float)
        return chains.normalised(after_contact @ self._steps_at), chains.normalised(demand)


def _parking_steps(constellation: Constellation, parking: Parking, demand: Floats) -> Floats:
    """Count the steps that a parking orbit spends at each level from one order to the next.

    The day of a delivery and the level that it finds depend on each other, unless the fixed delay
    is a whole number of contact periods. So the period in which the delay ends is kept apart.
    """
    policy, period = parking.policy, parking.lap // constellation.planes
    above = policy.reorder_level + 1
    contact = _contact_step(policy.top, demand)
    low = contact[:above, :above]  # While an order is open, the stock is at or below the level.
    contacts, steps_early = divmod(constellation.fixed_delay, period)
    steps_left = period - steps_early
    arrives_first, waited_first = _launch_within(steps_left, constellation.mean_wait)
    arrives_later, waited_later = _launch_within(period, constellation.mean_wait)

    first, in_delay = chains.power_and_sum(low, contacts)
    later = (1 - arrives_first) * first @ low @ chains.visits(low, stop=arrives_later)
    delivery = chains.delivered(arrives_first * first + arrives_later * later, policy.order_size)
    # Orders go out only after a contact, so one contact follows every delivery.
    next_contact = delivery @ contact
    stays, next_order = chains.run_down(contact, policy.reorder_level)
    at_order = chains.stationary(next_contact[:, :above] + next_contact[:, above:] @ next_order)

    waiting = period * in_delay + (steps_early + waited_first) * first + waited_later * later
    until_contact = (steps_left - waited_first) * first + (period - waited_later) * later
    steps = chains.delivered(at_order @ until_contact, policy.order_size)
    steps[:above] += at_order @ waiting
    steps[above:] += period * (at_order @ next_contact)[above:] @ stays
    return steps


def _launch_within(steps: int, mean_wait: float) -> tuple[float, float]:
    """Give the chance that an overdue launch comes in so many steps, and the steps without it."""
    arrives = -math.expm1(-steps / mean_wait)
    waited = math.exp(-1 / mean_wait) * arrives / -math.expm1(-1 / mean_wait)
    return arrives, min(waited, steps)


def _contact_step(top: int, demand: Floats) -> Floats:
    """Give one contact of a parking orbit. Demand that it cannot meet is not carried over."""
    levels = np.arange(top + 1)
    step: Floats = np.tril(_resized(demand, top + 1)[np.abs(levels[:, None] - levels)])
    step[:, 0] = _resized(chains.chances_at_least(demand), top + 1)
    return step


def _resized(chances: Floats, size: int) -> Floats:
    return np.concatenate([chances, np.zeros(size)])[:size]
