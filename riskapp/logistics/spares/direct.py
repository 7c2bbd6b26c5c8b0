"""Direct resupply: each plane orders its own launches.

The chains are those of Han, Noro and Ho, Analysis and Design of Satellite Constellation Spare
Strategy Using Markov Chain.
"""

import math
from dataclasses import dataclass

import numpy as np

from riskapp.logistics.arrays import Floats
from riskapp.logistics.spares import chains
from riskapp.logistics.spares.constellation import Constellation, Policy


@dataclass(frozen=True, slots=True, kw_only=True)
class DirectStock:
    """A plane's long-run stock, working and spare, as probabilities of the levels from 0 up."""

    policy: Policy
    over_time: Floats
    after_delivery: Floats
    at_order: Floats
    idle_days: float  # In each cycle, with no order open.
    wait_days: float
    shortage_probability: float

    @property
    def cycle_days(self) -> float:
        return self.idle_days + self.wait_days

    @property
    def mean(self) -> float:
        return chains.mean_level(self.over_time)


class DirectChain:
    """Solves every policy up to a top level. They share the failures during a lead time."""

    def __init__(self, constellation: Constellation, top: int) -> None:
        self._constellation = constellation
        self._step = chains.failure_step(top, constellation.nominal, constellation.failure_rate)
        arrives = -math.expm1(-1 / constellation.mean_wait)
        after_delay, in_delay = chains.power_and_sum(self._step, constellation.fixed_delay + 1)
        overdue = after_delay @ chains.visits(self._step, stop=arrives)
        self._before_delivery = arrives * overdue
        self._waiting = in_delay + math.exp(-1 / constellation.mean_wait) * overdue

    def stock(self, policy: Policy) -> DirectStock:
        above, size = policy.reorder_level + 1, policy.top + 1
        stays, next_order = chains.run_down(self._step[:size, :size], policy.reorder_level)
        delivery = chains.delivered(self._before_delivery[:above, :above], policy.order_size)
        # A delivery that leaves the plane at or below the reorder level is reordered at once.
        at_order = chains.stationary(delivery[:, :above] + delivery[:, above:] @ next_order)
        after_delivery = at_order @ delivery
        waiting, idle = at_order @ self._waiting[:above, :above], after_delivery[above:] @ stays
        over_time = chains.normalised(np.concatenate([waiting, idle]))
        return DirectStock(
            policy=policy,
            over_time=over_time,
            after_delivery=after_delivery,
            at_order=np.concatenate([at_order, np.zeros(policy.order_size)]),
            idle_days=float(idle.sum()) * self._constellation.step_days,
            wait_days=float(waiting.sum()) * self._constellation.step_days,
            shortage_probability=chains.chance_below(over_time, self._constellation.nominal),
        )


def direct_stock(constellation: Constellation, policy: Policy) -> DirectStock:
    """Solve one policy. For many, a shared `DirectChain` is quicker."""
    return DirectChain(constellation, policy.top).stock(policy)
