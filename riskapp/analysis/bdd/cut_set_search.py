"""Draws cut sets out of their diagram: the most probable first, or all within some limits."""

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import count
from typing import TypeAlias

import numpy as np

from riskapp.analysis.bdd.families import Families
from riskapp.analysis.bdd.kernels import passes
from riskapp.analysis.bdd.kernels.nodes import HIGH, LEVEL, LOW, NODE
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.progress import Progress

CutSet: TypeAlias = tuple[int, ...]  # Rising positions in the solution's events.

# A linked list, so that the branches of a search share what they have in common.
_Chain: TypeAlias = "tuple[int, _Chain] | None"
# The least cost and order that it can end with, the families still to choose from, the events.
_Branch: TypeAlias = tuple[float, float, _Chain, _Chain]

# Costs are whole numbers, so that equally probable cut sets tie exactly.
_COST_OF_A_FACTOR_E = 2.0**32
_COST_OF_IMPOSSIBLE = 2.0**44
_ROUNDING_MARGIN = 1e-4  # In the logarithm of a probability. It covers the rounding of any sum.


class CutSetSearch:
    """Walks the diagram, knowing for each family the least cost and the least order within it.

    An event's cost is minus the logarithm of its probability, so the cheapest set is the likeliest.
    """

    def __init__(
        self,
        families: Families,
        probabilities: Floats,
        progress: Progress | None,
        max_order: int | None,
    ) -> None:
        self._progress = progress or Progress()
        self._any_order = max_order is None
        self._max_order = families.event_count if max_order is None else max_order
        self._nodes, self._tested = families.nodes.ravel().data, families.tested.data
        self._root, self._first_event = families.root, families.first_event
        with np.errstate(all="ignore"):
            costs = np.round(-np.log(probabilities) * _COST_OF_A_FACTOR_E)
        # The extra 1 puts the shorter of two equally probable cut sets first.
        costs = np.fmin(costs, _COST_OF_IMPOSSIBLE) + 1
        self._costs, self._orders = (
            families.fold(passes.least_costs, (math.inf, 0.0), by_event, self._progress).data
            for by_event in (costs, np.ones_like(costs))
        )

    def ranked(self, cut_sets: Iterable[CutSet]) -> list[CutSet]:
        """Sort by falling probability, then by order, then by the events' positions."""
        costs = self._costs[self._first_event :: 2]
        return sorted(cut_sets, key=lambda each: (sum(costs[at] for at in each), len(each), each))

    def best_first(self, limit: int) -> Iterator[CutSet]:
        """Give up to `limit` cut sets, the most probable first."""
        ticket = count(0, -1)  # Among equals the latest goes first, which ends a path soonest.
        heap = [(branch[0], next(ticket), branch) for branch in self._start()]
        while heap and limit > 0:
            events, others = self._follow(heapq.heappop(heap)[2])
            for other in others:
                heapq.heappush(heap, (other[0], next(ticket), other))
            if events is not None:
                limit -= 1
                yield events
            # With no limit on order, each branch holds a cut set at its cost, so few can matter.
            if self._any_order and len(heap) > 2 * limit:
                heap = sorted(heap)[:limit]

    def depth_first(self, min_probability: float = 0.0) -> Iterator[CutSet]:
        """Give all cut sets from a probability up, in constant memory.

        Costs are rounded, so this may also give some that are very slightly less probable.
        """
        most_cost = math.inf
        if min_probability:
            most_cost = (_ROUNDING_MARGIN - math.log(min_probability)) * _COST_OF_A_FACTOR_E
        waiting = self._start()
        while waiting:
            branch = waiting.pop()
            if branch[0] <= most_cost:
                events, others = self._follow(branch)
                waiting += others
                if events is not None:
                    yield events

    def _start(self) -> list[_Branch]:
        cost, order = self._costs[self._root], self._orders[self._root]
        return [(cost, order, (self._root, None), None)] if order <= self._max_order else []

    def _follow(self, branch: _Branch) -> tuple[CutSet | None, list[_Branch]]:
        """Go down to a branch's cheapest cut set, unless that is too long; note what was passed."""
        self._progress.check()
        nodes, costs, orders, max_order = self._nodes, self._costs, self._orders, self._max_order
        cost, order, waiting, chosen = branch
        others: list[_Branch] = []
        while waiting:
            family, waiting = waiting
            if family >= self._first_event:
                chosen = ((family - self._first_event) >> 1, chosen)
            elif family > 1:
                at = (family >> 1) * NODE
                test, low, high = self._tested[nodes[at + LEVEL]], nodes[at + LOW], nodes[at + HIGH]
                cost, order = cost - costs[family], order - orders[family]
                best: _Branch = (
                    cost + costs[test] + costs[high],
                    order + orders[test] + orders[high],
                    (test, (high, waiting)),
                    chosen,
                )
                if low:
                    other = (cost + costs[low], order + orders[low], (low, waiting), chosen)
                    if other[0] < best[0]:
                        best, other = other, best
                    if other[1] <= max_order:
                        others.append(other)
                cost, order, waiting, _ = best
                if order > max_order:
                    return None, others
        events = []
        while chosen:
            event, chosen = chosen
            events.append(event)
        return tuple(sorted(events)), others
