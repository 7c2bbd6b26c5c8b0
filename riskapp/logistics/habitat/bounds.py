"""Choosing each subsystem's number of modules, at the least cost within a reliability budget.

With a price on the reliability loss, each subsystem has a cheapest choice, and their sum bounds
the cost of any design from below. Every other choice has an *excess* over that cheapest one. A
design under a ceiling on cost can only use choices whose excesses fit between the bound and the
ceiling, which keeps the fronts small.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskapp.logistics.arrays import Floats
from riskapp.logistics.fronts import front
from riskapp.logistics.habitat.fronts import Effort, pairs_within

ROUNDING = 1e-11  # Sums in another order may differ by this share.


@dataclass(frozen=True, slots=True)
class Rest:
    """The least cost of the subsystems still to be fitted, by the reliability left for them."""

    reliability_loss: Floats  # Rising.
    cost: Floats
    availability_loss: Floats

    def cost_within(self, budget: Floats) -> Floats:
        fitting = np.searchsorted(self.reliability_loss, budget, side="right")
        return np.append(np.inf, self.cost)[fitting]


class ModuleChoice:
    """Bounds the cost of the modules. Its tables are by subsystem and then number of modules."""

    def __init__(
        self, risks: Sequence[Sequence[float]], costs: Sequence[Sequence[float]], budget: float
    ) -> None:
        self._risks, self._costs = _padded(risks, 0.0), _padded(costs, math.inf)
        self._budget = budget * (1 + ROUNDING)
        self._price, self.legal_cost = self._price_of_risk()
        priced = self._costs + self._price * self._risks
        least = priced.min(axis=1, keepdims=True)
        self._excesses = priced - least
        self._bound = float(least.sum()) - self._price * self._budget
        self._rounding = ROUNDING * float(least.sum())

    def worth_trying(self, ceiling: float) -> list[list[int]]:
        """List, for each subsystem, the entries that a design under a ceiling on cost could use."""
        return [np.flatnonzero(row <= self._room(ceiling)).tolist() for row in self._excesses]

    def rests(
        self, losses: Sequence[Sequence[float]], ceiling: float, effort: Effort
    ) -> list[Rest]:
        """Bound all the subsystems, then all but the first, and so on down to none."""
        rests, excess = [Rest(np.zeros(1), np.zeros(1), np.zeros(1))], np.zeros(1)
        for row in reversed(range(len(losses))):
            rest, order = rests[-1], np.argsort(self._excesses[row])
            before, step = pairs_within(
                self._room(ceiling) - excess, self._excesses[row, order], effort
            )
            added = order[step]
            risk = rest.reliability_loss[before] + self._risks[row, added]
            cost = rest.cost[before] + self._costs[row, added]
            kept = front(risk, cost)
            kept = kept[risk[kept] <= self._budget]
            before, added = before[kept], added[kept]
            loss = rest.availability_loss[before] + np.asarray(losses[row])[added]
            excess = excess[before] + self._excesses[row, added]
            rests.append(Rest(risk[kept], cost[kept], loss))
        return rests[::-1]

    def _room(self, ceiling: float) -> float:
        return ceiling - self._bound + self._rounding

    def _price_of_risk(self) -> tuple[float, float]:
        """Find the least price whose best choices keep within the budget, and their cost."""
        rows = np.arange(len(self._costs))

        def cost_at(price: float) -> float:
            best = rows, np.argmin(self._costs + price * self._risks, axis=1)
            return (
                float(self._costs[best].sum())
                if self._risks[best].sum() <= self._budget
                else math.inf
            )

        scale = float(self._costs.min(axis=1).sum()) / self._budget
        low, high = scale * 1e-12, scale * 1e30
        while high > low * 1.001:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if cost_at(middle) < math.inf else (middle, high)
        return high, cost_at(high)


def _padded(rows: Sequence[Sequence[float]], filling: float) -> Floats:
    table = np.full((len(rows), max(map(len, rows))), filling)
    for line, row in zip(table, rows, strict=True):
        line[: len(row)] = row
    return table
