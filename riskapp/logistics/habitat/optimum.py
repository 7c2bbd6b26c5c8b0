"""The lightest design that meets both targets, found exactly.

A *loss* is -ln of a reliability or an availability, and each target allows a *budget* of loss.
Putting a *price* in kilograms on the availability loss (a Lagrangian relaxation) gives each choice
a *cost*, mass + price × loss. That leaves a problem in the modules alone, which Pareto fronts
solve exactly and which bounds the mass from below.

Designs are then built up one subsystem at a time under a cap on the mass, dropping each whose
bound passes the cap. The cap starts at the bound and rises. The first cap that holds a design
proves that design the lightest.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskapp.display.numbers import probability
from riskapp.logistics.arrays import Floats, Indices
from riskapp.logistics.errors import NoFeasibleDesignError
from riskapp.logistics.habitat.bounds import ROUNDING, ModuleChoice, Rest
from riskapp.logistics.habitat.fronts import Effort, front_of_three, pairs_within
from riskapp.logistics.habitat.stocks import PricedStocks, Stocks
from riskapp.logistics.habitat.system import Fit, Habitat, HabitatDesign, reliability_loss
from riskapp.model.progress import Progress

MOST_MODULES = 200
_NEGLIGIBLE = 1e-16  # Of a budget: a further module could not be told from rounding.
# A low cap keeps the fronts small, and the lightest design is seldom far above the bound.
_FIRST_GAP_DIVISOR, _GAP_GROWTH = 256, 1.6

_ByModules = Sequence[Sequence[float]]  # By subsystem and number of modules.


def lightest_design(habitat: Habitat, progress: Progress | None = None) -> HabitatDesign:
    """Among designs of equal mass, give the one with the highest availability."""
    return _HabitatSearch(habitat, Effort(progress or Progress())).run()


@dataclass(frozen=True, slots=True)
class _Partial:
    """Designs of the first few subsystems, each with the way back to how it was made."""

    mass: Floats
    availability_loss: Floats
    reliability_loss: Floats
    parent: Indices
    choice: Indices  # Into `fits`.
    fits: Indices  # Rows of the last subsystem's modules and spares.


class _HabitatSearch:
    def __init__(self, habitat: Habitat, effort: Effort) -> None:
        self._habitat, self._effort = habitat, effort
        self._reliability_budget = -math.log(habitat.reliability_target)
        self._availability_budget = -math.log(habitat.availability_target)
        self._choices, self._known_mass = self._module_choices()

    def run(self) -> HabitatDesign:
        price = self._price()
        refund = price * self._availability_budget  # What a design's cost is above its mass.
        known = self._known_mass * (1 + ROUNDING)
        priced = [[PricedStocks(s, price, self._effort) for s in each] for each in self._choices]
        rough = self._module_choice(self._choices, [[one.bound for one in each] for each in priced])
        priced = [
            [each[entry] for entry in entries]
            for each, entries in zip(priced, rough.worth_trying(known + refund), strict=True)
        ]
        costs, losses = _costs_and_losses([[one.cheapest() for one in each] for each in priced])
        exact = self._module_choice([[one.stocks for one in each] for each in priced], costs)
        rests = exact.rests(losses, known + refund, self._effort)
        bound = float(rests[0].cost[-1]) - refund
        gap = max(known - bound, known * 1e-9) / _FIRST_GAP_DIVISOR
        while not (design := self._within(min(bound + gap, known), price, priced, costs, rests)):
            gap *= _GAP_GROWTH
        return design

    def _module_choice(
        self, choices: Sequence[Sequence[Stocks]], costs: _ByModules
    ) -> ModuleChoice:
        risks = [[stocks.reliability_loss for stocks in each] for each in choices]
        return ModuleChoice(risks, costs, self._reliability_budget)

    def _module_choices(self) -> tuple[list[list[Stocks]], float]:
        """List the numbers of modules worth trying, and give the mass of a design that works."""
        subsystems = self._habitat.subsystems
        choices, masses = zip(*map(self._up_to_fair_share, range(len(subsystems))), strict=True)
        spare_mass = sum(masses) - sum(each[0].installed_mass for each in choices)
        for subsystem, each in zip(subsystems, choices, strict=True):
            most = each[0].modules + spare_mass / subsystem.module_mass
            while each[-1].modules + 1 <= most * (1 + ROUNDING) and not self._needs_no_more_modules(
                each[-1]
            ):
                each.append(Stocks(self._habitat, subsystem, each[-1].modules + 1, self._effort))
        return list(choices), sum(masses)

    def _up_to_fair_share(self, index: int) -> tuple[list[Stocks], float]:
        """Add modules until a subsystem keeps within an equal share of both budgets."""
        habitat, subsystem = self._habitat, self._habitat.subsystems[index]
        share = 1 / len(habitat.subsystems)
        if reliability_loss(habitat, subsystem, MOST_MODULES) > share * self._reliability_budget:
            raise self._out_of_reach(index, "reliability", habitat.reliability_target)
        choices = []
        for modules in range(1, MOST_MODULES + 1):
            if reliability_loss(habitat, subsystem, modules) > self._reliability_budget:
                continue
            stocks = Stocks(habitat, subsystem, modules, self._effort)
            if stocks.sketch.mass.size:
                choices.append(stocks)
            enough = stocks.sketch.mass[stocks.sketch.loss <= share * self._availability_budget]
            if enough.size and stocks.reliability_loss <= share * self._reliability_budget:
                return choices, float(enough[0])
        raise self._out_of_reach(index, "availability", habitat.availability_target)

    def _out_of_reach(self, index: int, what: str, target: float) -> NoFeasibleDesignError:
        return NoFeasibleDesignError(
            f"'{self._habitat.subsystems[index].name}' fails too often: {MOST_MODULES} modules "
            f"would not meet its share of the {what} target of {probability(target)}.",
            "Check its failure rates, shorten the "
            f"{'mission' if what == 'reliability' else 'time to fit a spare'} or lower the target.",
            at=f"{what}_target",
        )

    def _needs_no_more_modules(self, stocks: Stocks) -> bool:
        return (
            stocks.reliability_loss < _NEGLIGIBLE * self._reliability_budget
            and stocks.bare_loss < _NEGLIGIBLE * self._availability_budget
        )

    def _price(self) -> float:
        """Find the price at which the sketches just meet the availability target.

        Any price gives the right answer; a good one gives it sooner.
        """
        scale = self._known_mass / self._availability_budget
        if self._meets_availability_at(0.0):
            return 0.0
        low, high = scale * 1e-6, scale * 10
        while high > low * 1.02:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if self._meets_availability_at(middle) else (middle, high)
        return high

    def _meets_availability_at(self, price: float) -> bool:
        sketches = [[stocks.sketch.cheapest(price) for stocks in each] for each in self._choices]
        costs, losses = _costs_and_losses(sketches)
        choice = self._module_choice(self._choices, costs)
        whole = choice.rests(losses, choice.legal_cost, self._effort)[0]
        # Only a design that is clear of rounding may limit the search.
        legal = (whole.availability_loss <= self._availability_budget * (1 - ROUNDING)) & (
            whole.reliability_loss <= self._reliability_budget * (1 - ROUNDING)
        )
        masses = whole.cost[legal] * (1 + ROUNDING) - price * whole.availability_loss[legal]
        self._known_mass = float(masses.min(initial=self._known_mass))
        return bool(whole.availability_loss[-1] <= self._availability_budget)

    def _within(
        self,
        cap: float,
        price: float,
        priced: Sequence[Sequence[PricedStocks]],
        least_costs: _ByModules,
        rests: Sequence[Rest],
    ) -> HabitatDesign | None:
        """Give the lightest design under a mass cap, if there is one."""
        nothing = np.zeros(1, dtype=np.intp)
        steps = [_Partial(np.zeros(1), np.zeros(1), np.zeros(1), nothing, nothing, nothing)]
        for choices, least, rest in zip(priced, least_costs, rests[1:], strict=True):
            step = self._extend(steps[-1], choices, least, rest, cap, price)
            if step is None:
                return None
            steps.append(step)
        whole = steps[-1]
        lightest = float(whole.mass.min())
        if lightest > cap:
            return None
        ties = np.flatnonzero(whole.mass <= lightest * (1 + ROUNDING))
        index = ties[np.argmin(whole.availability_loss[ties])]
        fits = []
        for step in reversed(steps[1:]):
            modules, *spares = step.fits[step.choice[index]].tolist()
            fits.append(Fit(modules, tuple(spares)))
            index = step.parent[index]
        return tuple(reversed(fits))

    def _extend(
        self,
        so_far: _Partial,
        choices: Sequence[PricedStocks],
        least_costs: Sequence[float],
        rest: Rest,
        cap: float,
        price: float,
    ) -> _Partial | None:
        """Add a subsystem in every way that could still end under the cap."""
        unspent = cap - so_far.mass + price * (self._availability_budget - so_far.availability_loss)
        found, fits, fit_count = [], [], 0
        for priced, least in zip(choices, least_costs, strict=True):
            stocks = priced.stocks
            self._effort.spend(unspent.size // 4)
            risk = so_far.reliability_loss + stocks.reliability_loss
            room = unspent - rest.cost_within(self._reliability_budget * (1 + ROUNDING) - risk)
            room[risk > self._reliability_budget] = -np.inf
            if room.max() < least:
                continue
            options = priced.up_to(float(room.max()))
            options = options[np.argsort(options.mass + price * options.loss)]
            parent, choice = pairs_within(room, options.mass + price * options.loss, self._effort)
            mass = so_far.mass[parent] + options.mass[choice]
            loss = so_far.availability_loss[parent] + options.loss[choice]
            legal = loss <= self._availability_budget
            found.append(
                [each[legal] for each in (mass, loss, risk[parent], parent, choice + fit_count)]
            )
            fits.append(np.insert(options.spares, 0, stocks.modules, axis=1))
            fit_count += len(options.spares)
        if not any(len(columns[0]) for columns in found):
            return None
        self._effort.spend(sum(len(columns[0]) for columns in found))
        mass, loss, risk, parent, choice = map(np.concatenate, zip(*found, strict=True))
        kept = front_of_three(mass, loss, risk, self._effort)
        return _Partial(
            mass[kept], loss[kept], risk[kept], parent[kept], choice[kept], np.concatenate(fits)
        )


def _costs_and_losses(
    pairs: Sequence[Sequence[tuple[float, float]]],
) -> tuple[_ByModules, _ByModules]:
    costs = [[cost for cost, _ in row] for row in pairs]
    return costs, [[loss for _, loss in row] for row in pairs]
