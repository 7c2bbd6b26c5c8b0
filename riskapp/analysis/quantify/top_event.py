"""One gate or event, checked and ready to be evaluated under any data."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskapp.analysis.bdd.logic import read_logic
from riskapp.analysis.bdd.solution import Solution
from riskapp.analysis.events.common_cause import expand_common_causes
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.fuzzy.checks import judgement_problems, panel_problems, settings_problems
from riskapp.analysis.fuzzy.negation import negation_problems
from riskapp.analysis.prepare.checks import top_problems
from riskapp.analysis.quantify.event_values import Cases, EventValues, RateFactors
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.display import numbers
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement
from riskapp.model.experts import Triangle
from riskapp.model.faulttree import Event, EventKind, Gate, keys_under
from riskapp.model.keys import Key, drop, put
from riskapp.model.problems import Problem
from riskapp.model.progress import Progress
from riskapp.model.project import Conversion, Project


class TopEvent:
    """Refuses a tree with an error. `states` marks events as failed (True) or working."""

    def __init__(
        self,
        project: Project,
        key: Key,
        *,
        states: Mapping[Key, bool] | None = None,
        progress: Progress | None = None,
        solutions: SolutionCache | None = None,
    ) -> None:
        self.problems = problems_under(project, key)
        _refuse_errors(self.problems)
        self.key, self.node = key, project.node(key)
        self.progress = progress or Progress()
        self._solutions = solutions or SolutionCache()
        self._states = states or {}
        model = switched(expand_common_causes(project), self._states)
        logic = read_logic(model, [key])
        self.coherent, self._event_keys = logic.coherent, logic.events
        self._take_data(model)

    def varied(self, model: Project) -> Self:
        """Give the same logic under a copy of `self.model` with other settings or weights."""
        other = copy(self)
        other._take_data(model)
        return other

    @cached_property
    def solution(self) -> Solution:
        return self._solutions.of_top(self.model, self.key, self.progress)

    def probability(
        self, hours: ArrayLike | None = None, rate_factors: RateFactors | None = None
    ) -> NDArray[np.float64]:
        """Give the probability at each time, with any judged events converted one by one.

        `rate_factors` multiplies the failure rates of some events.
        """
        return self.evaluate(self.values.probabilities(hours, rate_factors))

    def probability_range(self, hours: float | None = None) -> tuple[float, float] | None:
        """Give the range that judged events converted one by one allow, if it can be known."""
        if not (self.judged and self.coherent):
            return None
        low, high = self.evaluate(self.values.probability_ends(hours)).tolist()
        return low, high

    def possibility(self, rate_factors: RateFactors | None = None) -> Triangle:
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
        """Give the probability by the project's own conversion."""
        return self.converted()[1] if self.is_fuzzy else float(self.probability()[0])

    def evaluate(self, cases: Cases) -> NDArray[np.float64]:
        """Give the exact top for each row of the events' values."""
        if missing := [event.name for event in self.values.without_data]:
            raise InputError(
                f"It has no probability, because there is no data for {numbers.listed(missing)}.",
                "Give each a probability, a failure rate or the experts' judgement.",
                place=self.node.name,
            )
        return self.solution.probability(cases, self.progress)

    def _take_data(self, model: Project) -> None:
        self.model = model
        self.values = EventValues(model, self._event_keys, self._states)
        self.judged = bool(self.values.judged_keys)
        self.is_fuzzy = self.judged and model.settings.conversion is Conversion.TOP
        if self.is_fuzzy and not self.coherent:
            under = keys_under(model.gates, [self.key])
            gates = {key: model.gates[key] for key in under if key in model.gates}
            _refuse_errors(list(negation_problems(model, gates, self.values.judged_keys)))


def problems_under(project: Project, top: Key) -> list[Problem]:
    """Check all that one top's result depends on. The panel counts only if it judged there."""
    if wrong_settings := list(settings_problems(project.settings)):
        return wrong_settings
    problems = top_problems(project, top)
    events = (project.events.get(key) for key in keys_under(project.gates, [top]))
    if judged := [event for event in events if event and isinstance(event.data, Judgement)]:
        problems += [*panel_problems(project), *judgement_problems(project, judged)]
    return problems


def switched(project: Project, states: Mapping[Key, bool]) -> Project:
    """Apply the states that change the logic: those of house events and of gates.

    The members of a common-cause group are gates once it is expanded.
    """
    houses = [
        Event(key=key, name=node.name, kind=EventKind.HOUSE, data=HouseState(failed))
        for key, failed in states.items()
        if (node := project.gates.get(key) or project.events.get(key))
        and (isinstance(node, Gate) or node.kind is EventKind.HOUSE)
    ]
    if not houses:
        return project
    return replace(project, gates=drop(project.gates, states), events=put(project.events, *houses))


def _refuse_errors(problems: Sequence[Problem]) -> None:
    if errors := [problem for problem in problems if problem.severity == "error"]:
        first, others = errors[0], len(errors) - 1
        more = f" The check lists {numbers.counted(others, 'more error')}." if others else ""
        raise InputError(first.message, first.remedy + more, place=first.place)
