"""One gate or event, checked and ready to be evaluated under any data."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskapp.analysis.bdd.solution import Solution
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.quantify.event_values import Cases, EventValues, RateFactors
from riskapp.analysis.quantify.repair import event_means, repair_figures
from riskapp.analysis.quantify.results import Averaging, RepairFigures
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.display import numbers
from riskapp.model.errors import InputError
from riskapp.model.experts import Triangle
from riskapp.model.progress import Progress

if TYPE_CHECKING:  # It loads scipy, which a static tree does without.
    from riskapp.analysis.dynamic.solution import DynamicSolution


class TopEvent:
    """Evaluates one top at other times and under other rates, with its logic solved only once.

    A model with an error is refused. The logic is solved when it is first needed.
    """

    def __init__(
        self,
        model: PreparedModel,
        progress: Progress | None = None,
        solutions: SolutionCache | None = None,
    ) -> None:
        model.refuse_errors()
        self.model = model
        self.node = model.node(model.top)
        self.values = EventValues(model)
        self.judged = bool(model.possibilities)
        self.is_fuzzy = model.is_fuzzy
        self.is_repaired = model.timing.is_repaired and not model.is_fuzzy
        self._repairs: dict[object, RepairFigures] = {}
        self._dynamics: dict[object, DynamicSolution] = {}
        self.progress = progress or Progress()
        self.solutions = solutions or SolutionCache()

    def varied(self, model: PreparedModel) -> TopEvent:
        """Give the same logic under other settings or weights, without solving it again."""
        return TopEvent(model, self.progress, self.solutions)

    @cached_property
    def solution(self) -> Solution:
        """The decision diagram of a static tree."""
        if self.model.network:
            gates = self.model.basis.project.gates.values()
            names = numbers.listed([gate.name for gate in gates if gate.kind.rule.is_dynamic], 5)
            raise InputError(
                f"This cannot be done with dynamic gates ({names}).",
                "Choose a gate with none under it.",
                place=self.node.name,
            )
        return self.solutions.of_top(self.model.logic, self.progress)

    def dynamic(
        self,
        hours: float | None = None,
        rate_factors: RateFactors | None = None,
        *,
        runs: int = 0,
        seed: int = 0,
    ) -> DynamicSolution:
        """Solve the dynamic gates over the mission or another time; with `runs`, by simulation."""
        from riskapp.analysis.dynamic.solution import DynamicSolution

        self._refuse_missing_data()
        hours = self.model.settings.mission_time.to("h") if hours is None else hours
        case = (hours, tuple((rate_factors or {}).items()), runs, seed)
        if case not in self._dynamics:
            self._dynamics[case] = DynamicSolution(
                self.model,
                self.progress,
                self.solutions,
                hours=hours,
                rate_factors=rate_factors,
                runs=runs,
                seed=seed,
            )
        return self._dynamics[case]

    def probability(
        self, hours: ArrayLike | None = None, rate_factors: RateFactors | None = None
    ) -> NDArray[np.float64]:
        """Give the probability at each time, with any judged events converted one by one.

        `rate_factors` multiplies the failure rates of some events.
        """
        if self.model.network is None:
            return self.evaluate(self.values.probabilities(hours, rate_factors))
        if hours is None:
            return self.dynamic(None, rate_factors).probability()
        times = np.atleast_1d(np.asarray(hours, dtype=float))
        return self.dynamic(float(times.max()), rate_factors).probability(times)

    def probability_range(self, hours: float | None = None) -> tuple[float, float] | None:
        """Give the range that judged events converted one by one allow, if it can be known."""
        model = self.model
        if model.network or not (self.judged and model.rises_with(model.possibilities)):
            return None
        low, _, high = self.evaluate(self.values.probability_triangles(hours)).tolist()
        return low, high

    def possibility(self, rate_factors: RateFactors | None = None) -> Triangle:
        """Give the top's triangle, with possibilities taken up the tree vertex by vertex."""
        low, middle, high = self.evaluate(self.values.possibilities(rate_factors)).tolist()
        return low, middle, high

    def converted(self, rate_factors: RateFactors | None = None) -> tuple[float, float, float]:
        """Convert the top's lowest vertex, its score and its highest vertex to probabilities."""
        possibility = self.possibility(rate_factors)
        scores = [possibility[0], onisawa.score(possibility), possibility[2]]
        constant = self.model.settings.onisawa_constant
        low, middle, high = onisawa.to_probability(scores, constant).tolist()
        return low, middle, high

    def headline(self) -> float:
        """Give the probability by the conversion in force or, with repair, its mean."""
        if self.is_fuzzy:
            return self.converted()[1]
        if self.is_repaired and (mean := self.repair().mean) is not None:
            return mean
        return float(self.probability()[0])

    def repair(
        self, hours: float | None = None, rate_factors: RateFactors | None = None
    ) -> RepairFigures:
        """Give the figures over the mission or another time, converting judgements one by one."""
        self._refuse_missing_data()
        hours = hours or self.model.settings.mission_time.to("h")
        case = (hours, tuple((rate_factors or {}).items()))
        if case not in self._repairs:
            self._repairs[case] = repair_figures(
                self.model, self.values, self.solution, self.progress, hours, rate_factors
            )
        return self._repairs[case]

    def values_for_ranking(self, averaging: Averaging) -> EventValues:
        """Give the events' means over the mission if they are wanted, and else just `values`."""
        is_wanted = self.is_repaired if averaging is Averaging.IF_REPAIRED else not self.is_fuzzy
        if averaging is Averaging.NEVER or not is_wanted:
            return self.values
        means = event_means(self.model, self.progress)
        return EventValues(self.model, fixed=means) if means else self.values

    def evaluate(self, cases: Cases) -> NDArray[np.float64]:
        """Give the exact top for each row of the events' values."""
        self._refuse_missing_data()
        return self.solution.probability(cases, self.progress)

    def _refuse_missing_data(self) -> None:
        if missing := [event.name for event in self.values.without_data]:
            raise InputError(
                f"It has no probability, because there is no data for {numbers.listed(missing)}.",
                "Give each a probability, a failure rate or the experts' judgement.",
                place=self.node.name,
            )
