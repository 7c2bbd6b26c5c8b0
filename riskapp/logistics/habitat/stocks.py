"""The ways to stock one subsystem that has a given number of modules."""

import math
from dataclasses import dataclass

import numpy as np

from riskapp.logistics.arrays import Floats, Indices
from riskapp.logistics.errors import StudyTooLargeError
from riskapp.logistics.fronts import front
from riskapp.logistics.habitat.bounds import ROUNDING
from riskapp.logistics.habitat.fronts import Effort, pairs_within
from riskapp.logistics.habitat.inputs import (
    Subsystem,
)
from riskapp.logistics.habitat.system import (
    Habitat,
    mean_demand,
    parallel_loss,
    part_loss,
    reliability_loss,
)

MOST_DEMAND = 2000  # For one part, in the time that its stock must cover.
_TRADE_OFFS = 60  # Rates of exchange between mass and loss that a sketch tries.
_TINY = 1e-100  # Keeps a search by ratios away from zero.


@dataclass(frozen=True, slots=True)
class StockOptions:
    """Stocks, with the subsystem's whole mass and availability loss under each."""

    mass: Floats
    loss: Floats
    spares: Indices  # A row for each option, a column for each part.

    def __getitem__(self, chosen: Indices) -> "StockOptions":
        return StockOptions(self.mass[chosen], self.loss[chosen], self.spares[chosen])

    def cheapest(self, price: float) -> tuple[float, float]:
        """Give the least cost, mass + price × loss, and the loss that it has."""
        costs = self.mass + price * self.loss
        index = np.argmin(costs)
        return float(costs[index]), float(self.loss[index])


class Stocks:
    """The stocks of one subsystem at one number of modules, which sets the demand for spares.

    `sketch` holds a few good stocks that are quick to find. `bare_loss` is the availability loss
    with no spares.
    """

    def __init__(self, habitat: Habitat, subsystem: Subsystem, modules: int, effort: Effort):
        self.modules = modules
        self.installed_mass = modules * subsystem.module_mass
        self.reliability_loss = reliability_loss(habitat, subsystem, modules)
        self._budget = -math.log(habitat.availability_target)
        self.part_masses = np.array([part.mass for part in subsystem.parts])
        rates = np.array([[part.failure_rate] for part in subsystem.parts])
        demand = float(mean_demand(habitat, rates, modules).max())
        if demand > MOST_DEMAND:
            raise StudyTooLargeError(
                f"A part of '{subsystem.name}' would need over {MOST_DEMAND:,} spares.",
                "Check the units of its failure rate, the lead time and the demand window.",
                at="subsystems",
            )
        levels = np.arange(math.ceil(demand + 12 * math.sqrt(demand) + 20))
        effort.spend(4 * rates.size * levels.size)
        self.part_losses = part_loss(habitat, rates, modules, levels)  # By part and stock.
        self.bare_loss = float(parallel_loss(self.part_losses[:, 0].sum(), modules))
        self.sketch = self._sketch()

    def _sketch(self) -> StockOptions:
        """Find a few good stocks quickly: the best at each rate of exchange of mass for loss."""
        parts, levels = self.part_losses.shape
        masses = np.outer(self.part_masses, np.arange(levels))
        dearest = float((self.part_losses[:, 0] / self.part_masses).max())
        prices = dearest * np.append(np.geomspace(1, 1e-8, _TRADE_OFFS), 0)
        spares = np.argmin(self.part_losses + prices[:, None, None] * masses, axis=2)
        loss = self.part_losses[np.arange(parts), spares].sum(axis=1)
        return self.options(spares @ self.part_masses, loss, spares)

    def options(self, spares_mass: Floats, module_loss: Floats, spares: Indices) -> StockOptions:
        """Keep the stocks that are on the front and within the whole availability budget."""
        loss = parallel_loss(module_loss, self.modules)
        kept = front(spares_mass, loss)
        return StockOptions(self.installed_mass + spares_mass, loss, spares)[
            kept[loss[kept] <= self._budget]
        ]


class PricedStocks:
    """The same stocks by their cost, mass + price × loss.

    The subsystem's loss is convex in the module's loss, so any tangent bounds it from below. With
    the tangent in its place, each part can be stocked by itself, and their cheapest levels give
    `bound`. A stock under a ceiling on cost can only use levels whose excesses over the cheapest
    fit between the bound and the ceiling.
    """

    def __init__(self, stocks: Stocks, price: float, effort: Effort) -> None:
        self.stocks, self._price, self._effort = stocks, price, effort
        self._masses: Floats = np.outer(
            stocks.part_masses, np.arange(stocks.part_losses.shape[1], dtype=float)
        )
        effort.spend(10 * self._masses.size)
        touching = self._best_tangent()
        slope = self._slope(touching)
        priced = self._masses + slope * stocks.part_losses
        least = priced.min(axis=1, keepdims=True)
        self._excesses = priced - least
        at_zero = price * float(parallel_loss(touching, stocks.modules)) - slope * touching
        separate = stocks.installed_mass + float(least.sum())
        self.bound = separate * (1 - ROUNDING) + at_zero
        self._found: tuple[float, StockOptions] | None = None

    def cheapest(self) -> tuple[float, float]:
        sketched, _ = self.stocks.sketch.cheapest(self._price)
        return self.up_to(sketched * (1 + ROUNDING)).cheapest(self._price)

    def up_to(self, ceiling: float) -> StockOptions:
        """Give at least every stock worth having that costs no more than this."""
        if self._found and self._found[0] >= ceiling:
            return self._found[1]
        mass, loss, room = np.zeros(1), np.zeros(1), np.array([ceiling - self.bound])
        spares = np.zeros((1, 0), dtype=np.intp)
        for masses, losses, excesses in zip(
            self._masses, self.stocks.part_losses, self._excesses, strict=True
        ):
            levels = front(masses, losses)
            levels = levels[np.argsort(excesses[levels])]
            before, step = pairs_within(room, excesses[levels], self._effort)
            added = levels[step]
            mass, loss = mass[before] + masses[added], loss[before] + losses[added]
            kept = front(mass, loss)
            mass, loss, before, added = mass[kept], loss[kept], before[kept], added[kept]
            room = room[before] - excesses[added]
            spares = np.column_stack([spares[before], added])
        self._found = ceiling, self.stocks.options(mass, loss, spares)
        return self._found[1]

    def _best_tangent(self) -> float:
        """Find the module loss whose slope asks for stocks that give about that same loss."""
        losses = self.stocks.part_losses
        parts = np.arange(len(losses))
        high = float(losses[:, 0].sum()) + _TINY
        low = float(losses[:, -1].sum()) + _TINY
        while high > low * 1.001:
            middle = math.sqrt(low * high)
            spares = np.argmin(self._masses + self._slope(middle) * losses, axis=1)
            low, high = (middle, high) if losses[parts, spares].sum() > middle else (low, middle)
        return high

    def _slope(self, module_loss: float) -> float:
        """Give the price times the derivative of the subsystem's loss."""
        modules, up = self.stocks.modules, math.exp(-module_loss)
        down = -math.expm1(-module_loss)
        if up < 1e-16:
            return self._price
        any_up = -math.expm1(modules * (math.log(down) if down < 0.5 else math.log1p(-up)))
        return self._price * modules * down ** (modules - 1) * up / any_up
