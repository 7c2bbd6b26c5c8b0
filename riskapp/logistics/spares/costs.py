"""The yearly cost of direct resupply, and the cheapest policy that keeps planes at strength."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskapp.display.numbers import percent
from riskapp.logistics.durations import DAYS_PER_YEAR
from riskapp.logistics.errors import NoFeasibleDesignError
from riskapp.logistics.spares.constellation import Constellation, Policy
from riskapp.logistics.spares.direct import DirectChain, DirectStock
from riskapp.logistics.spares.inputs import (
    PolicySearch,
)
from riskapp.model.progress import Progress

_HARDLY_IDLE = 0.05  # Time with no order open, over the time spent waiting for one.


@dataclass(frozen=True, slots=True, kw_only=True)
class CostedPolicy:
    """Costs are per year, for all planes."""

    stock: DirectStock
    build: float
    launch: float
    holding: float

    @property
    def total(self) -> float:
        return self.build + self.launch + self.holding


def costed(constellation: Constellation, stock: DirectStock, search: PolicySearch) -> CostedPolicy:
    """Price a year of one policy for the whole constellation."""
    order_size, nominal = stock.policy.order_size, constellation.nominal
    satellites = DAYS_PER_YEAR * constellation.planes * order_size / stock.cycle_days
    discount = search.full_launch_discount if order_size == search.launcher_capacity else 0
    with_spares = np.arange(nominal + 1, stock.policy.top + 1)
    # The paper bills the working satellites too, whenever there is a spare.
    billed = with_spares if search.holding_basis == "published" else with_spares - nominal
    held = float(billed @ stock.over_time[nominal + 1 :])
    return CostedPolicy(
        stock=stock,
        build=search.build_price * satellites,
        launch=search.launch_price * satellites * (1 - discount),
        holding=search.holding_price * constellation.planes * held,
    )


def cost_grid(
    constellation: Constellation, search: PolicySearch, progress: Progress
) -> list[CostedPolicy]:
    """Cost every policy that reorders at or above full strength, by level and then by size."""
    max_reorder_level = search.highest_reorder_level(constellation.nominal)
    chain = DirectChain(constellation, max_reorder_level + search.launcher_capacity)
    grid = []
    for reorder_level in range(constellation.nominal, max_reorder_level + 1):
        for order_size in range(1, search.launcher_capacity + 1):
            progress.check()
            stock = chain.stock(Policy(reorder_level, order_size))
            grid.append(costed(constellation, stock, search))
    return grid


def cheapest(grid: Sequence[CostedPolicy], shortage_limit: float) -> CostedPolicy:
    """Pick the cheapest policy within the shortage limit, or say what keeps all from meeting it.

    The limit matters: a plane that is often short is cheap only because fewer satellites fail.
    """
    feasible = [each for each in grid if each.stock.shortage_probability <= shortage_limit]
    if feasible:
        return min(feasible, key=lambda each: each.total)
    nearest = min(reversed(grid), key=lambda each: each.stock.shortage_probability).stock
    # With one order open at a time, a plane that is never idle gains nothing by ordering sooner.
    remedy = (
        "Launches cannot keep up with failures: raise the launcher capacity, shorten the lead "
        "time or lower the failure rate."
        if nearest.idle_days < _HARDLY_IDLE * nearest.wait_days
        else "Raise the highest reorder level, the launcher capacity or the shortage limit."
    )
    raise NoFeasibleDesignError(
        f"No policy meets the shortage limit of {percent(shortage_limit)}. The nearest, ordering "
        f"{nearest.policy.order_size} at a stock of {nearest.policy.reorder_level}, is below "
        f"strength {percent(nearest.shortage_probability)} of the time.",
        remedy,
        at="optimise.shortage_limit",
    )
