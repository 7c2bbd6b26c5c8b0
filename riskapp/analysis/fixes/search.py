"""The front of cost against risk, by branch and bound (Land and Doig, 1960).

Groups of fixes are decided one after another, for many partial plans at once. A partial plan is
dropped when, at every cost, its bound is no better than a plan that is known. Narrow passes come
first, so that the wide one starts with good plans to beat.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.fixes.risk import PlanRisk, Taken
from riskapp.analysis.quantify.quadrature import Floats
from riskapp.model.fixes import Goal
from riskapp.model.progress import Progress

DEFAULT_EFFORT = 3 * 10**9  # Visits of a node of the diagram.
GAIN = 1e-9  # A dearer plan is on the front only if it lowers the risk by more than this share.
_SEARCH_GAIN = GAIN / 10  # The search is finer, so that it drops no plan that the front needs.

_WIDTHS = (32, 512, 200_000)  # The most partial plans that each pass keeps.
_COST_DIGITS = 9  # Decimals, so that 0.1 + 0.2 costs no more than 0.3.
_STEPS_PER_FIX = 3  # The bound buys each fix in so many parts, which makes it closer.
_TINY = 1e-300  # In place of 0, as a divisor.


@dataclass(frozen=True, slots=True)
class RiskFront:
    """Points by rising cost and falling risk."""

    costs: Floats
    risks: Floats

    def risk_at(self, costs: Floats | float) -> Floats:
        """Give the least risk that can be had for each cost."""
        risks = np.concatenate([[np.inf], self.risks])
        return np.asarray(risks[np.searchsorted(self.costs, costs, side="right")])

    def cost_of(self, target: float) -> float:
        """Give the least cost at which a target is met, or infinity."""
        return float(self.costs.min(where=self.risks <= target * (1 + GAIN), initial=np.inf))


class FixSearch:
    """After `run`, `plans` are the best found, and `front` has their costs and risks."""

    def __init__(
        self, risk: PlanRisk, costs: Floats, groups: Sequence[range], progress: Progress
    ) -> None:
        """Each group is a run of fixes. Those with a fix that can raise the risk come first."""
        self._risk, self._costs, self._groups, self._progress = risk, costs, groups, progress
        self.plans: Taken = np.zeros((1, len(costs)), bool)
        self.front = RiskFront(np.zeros(1), risk.of(self.plans))
        self._plans_left = 0

    def run(self, goal: Goal | None, effort: int) -> RiskFront:
        """Seek the whole front, or only one goal's plan.

        Gives a bound on the plans that the effort did not reach. If it is empty, all is proved.
        """
        self._plans_left = effort // self._risk.work_per_plan
        for width in _WIDTHS:
            unreached = self._one_pass(goal, width)
            unreached = self._still_open(unreached, goal)
            if not len(unreached.costs) or self._plans_left <= 0:
                break
        return unreached

    def _one_pass(self, goal: Goal | None, width: int) -> RiskFront:
        """Decide each group in turn, keeping at most `width` partial plans. Bound the others."""
        partial: Taken = np.zeros((1, len(self._costs)), bool)
        unreached = RiskFront(np.empty(0), np.empty(0))
        for done, group in enumerate(self._groups):
            self._progress.report(done / len(self._groups), "Trying plans")
            taking = np.repeat(partial, len(group), axis=0)
            taking[np.arange(len(taking)), np.tile(group, len(partial))] = True
            self._risk.expect(len(taking) * (len(self._groups) - done))
            self._try(taking)
            partial = np.concatenate([partial, taking])
            if group.stop == len(self._costs):
                break
            promise = np.concatenate(
                [self._promise(batch, group.stop, goal) for batch in self._batches(partial)]
            )
            self._plans_left -= len(taking) + 2 * len(partial)
            # The next group multiplies the plans, and later ones must have some effort left too.
            affordable = self._plans_left // (8 * (1 + len(self._groups[done + 1])))
            room = min(width, max(affordable, 1))
            best_first = np.argsort(-promise, kind="stable")[: np.count_nonzero(promise > 1)]
            for batch in self._batches(partial[best_first[room:]]):
                self._plans_left -= 2 * len(batch)
                unreached = _joined(unreached, *self._bounds(batch, group.stop))
            partial = partial[best_first[:room]]
            if not len(partial):
                break
        return unreached

    def _batches(self, plans: Taken) -> list[Taken]:
        size = min(self._risk.batch_size, 1 + 200_000 // len(self._costs))
        return [plans[start : start + size] for start in range(0, len(plans), size)]

    def _try(self, plans: Taken) -> None:
        """Work out the plans' risks, and add to the front each one that improves it."""
        costs = np.concatenate([self.front.costs, (plans @ self._costs).round(_COST_DIGITS)])
        risks = np.concatenate([self.front.risks, self._risk.of(plans)])
        kept = on_front(costs, risks, _SEARCH_GAIN)
        self.plans = np.concatenate([self.plans, plans])[kept]
        self.front = RiskFront(costs[kept], risks[kept])

    def _bounds(self, partial: Taken, first_open: int) -> tuple[Floats, Floats]:
        """Give a row of costs and of risks for each partial plan.

        Whatever more the plan takes, it is then no cheaper and no safer than one of these points.
        """
        self._progress.check()
        spent, prices = (partial @ self._costs)[:, np.newaxis], self._costs[first_open:]
        least_cost = spent + prices.min()
        if not self._risk.only_helps[first_open:].all():
            return least_cost.round(_COST_DIGITS), np.zeros_like(spent)
        lowest, rises = self._risk.floor(partial, first_open)
        # As in the fractional knapsack (Dantzig, 1957), money goes first where it removes the most.
        order = np.argsort(prices / np.maximum(rises, 1e-200), axis=1)
        steps = np.repeat(order, _STEPS_PER_FIX, axis=1)
        paid = prices[steps] / _STEPS_PER_FIX
        removed = np.take_along_axis(rises, steps, axis=1) / _STEPS_PER_FIX
        left = np.zeros_like(removed)
        left[:, :-1] = np.cumsum(removed[:, :0:-1], axis=1)[:, ::-1]
        costs = np.maximum(spent + paid.cumsum(axis=1) - paid, least_cost)
        return costs.round(_COST_DIGITS), self._risk.as_risk(lowest[:, np.newaxis] + left)

    def _promise(self, partial: Taken, first_open: int, goal: Goal | None) -> Floats:
        """Say how far each partial plan could improve on what is known. At 1 or less, it cannot."""
        costs, risks = self._bounds(partial, first_open)
        return np.asarray(self._gains(costs, risks, goal).max(axis=1))

    def _still_open(self, bound: RiskFront, goal: Goal | None) -> RiskFront:
        is_open = self._gains(bound.costs, bound.risks, goal) > 1
        return RiskFront(bound.costs[is_open], bound.risks[is_open])

    def _gains(self, costs: Floats, risks: Floats, goal: Goal | None) -> Floats:
        """Say how many times safer each point is than it must be to improve on what is known."""
        to_beat = self.front.risk_at(costs) * (1 - _SEARCH_GAIN)
        if goal and goal.budget is not None:
            best = self.front.risk_at(goal.budget) * (1 - _SEARCH_GAIN)
            to_beat = np.where(costs <= goal.budget, best, 0.0)
        elif goal and goal.target is not None:
            known = self.front.cost_of(goal.target)
            # While no plan meets the target, the safest one is wanted.
            safest = self.front.risks[-1] * (1 - _SEARCH_GAIN)
            wanted = max(goal.target * (1 + GAIN), safest, 2 * _TINY)
            to_beat = np.where(costs <= known, np.minimum(to_beat, wanted), 0.0)
        return to_beat / np.maximum(risks, _TINY)


def on_front(costs: Floats, risks: Floats, gain: float = 0.0) -> NDArray[np.intp]:
    """Pick the points that are safer, by a share, than all that cost no more."""
    order = np.lexsort((risks, costs))
    safest_before = np.minimum.accumulate(np.concatenate([[np.inf], risks[order]]))[:-1]
    return order[risks[order] < safest_before * (1 - gain)]


def _joined(front: RiskFront, costs: Floats, risks: Floats) -> RiskFront:
    is_new = risks < front.risk_at(costs)
    costs, risks = np.append(front.costs, costs[is_new]), np.append(front.risks, risks[is_new])
    kept = on_front(costs, risks)
    return RiskFront(costs[kept], risks[kept])
