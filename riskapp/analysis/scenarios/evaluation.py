"""The probabilities and frequencies of scenarios: once, or in each of many Monte Carlo trials."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from riskapp.analysis.bdd.roots import SolvedRoots
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.analysis.quantify.ratios import ratio_or_zero
from riskapp.analysis.scenarios.frequencies import yearly_rate
from riskapp.analysis.scenarios.model import Response, ScenarioModel, Terms
from riskapp.analysis.scenarios.unfolding import Share
from riskapp.model.errors import InputError
from riskapp.model.expressions import Expression, Operation
from riskapp.model.keys import Key
from riskapp.model.laws import Values
from riskapp.model.progress import Progress
from riskapp.model.quantities import full_value
from riskapp.model.scenarios.initiators import TypedFrequency

_ROUNDING = 1e-12  # 1 - 0.85 - 0.15 is a hair below 0.


@dataclass(frozen=True, slots=True)
class _Period:
    """All the numbers over one share of the mission time."""

    probabilities: dict[int, Floats]
    fractions: dict[Share, Values] = field(default_factory=dict)


class Evaluation:
    """Every figure is an array with a value for each trial; with no `seed`, the one point value."""

    def __init__(
        self,
        model: ScenarioModel,
        solved: SolvedRoots,
        progress: Progress,
        trials: int = 1,
        seed: tuple[int, int] | None = None,
    ) -> None:
        self._model, self._trials, self._is_drawn = model, trials, seed is not None
        self.years = model.project.settings.mission_time.to("year")
        self.frequencies: dict[Key, Floats] = {}  # Of the initiators that have one.
        self._periods: dict[float, _Period] = {}
        for share, cases in model.cases.items():
            # Each period starts from the same seed, so a trial has one draw of each parameter.
            random = np.random.default_rng(seed) if seed else None
            evaluator = Evaluator(model.parameters, share * model.hours, random, trials)
            if random and model.values:
                drawn = model.values.draw(
                    trials, random, as_possibilities=False, evaluator=evaluator
                )
            else:
                drawn = np.broadcast_to(cases, (trials, cases.shape[1]))
            period = _Period(solved.probabilities(solved.graph.roots, drawn, progress))
            self._periods[share] = period
            self._add_fractions(period, share, evaluator)
            if share == 1:
                self._add_frequencies(period, evaluator)

    def probability(self, formula: int, response: Response | None = None) -> Floats:
        """Give a formula's probability in a response's phase, or over the whole mission."""
        return self._periods[response.phase.time_fraction if response else 1].probabilities[formula]

    def fraction(self, shares: Iterable[Share], response: Response) -> Values:
        """Multiply some split fractions, as they are in a response's phase."""
        values = self._periods[response.phase.time_fraction].fractions
        product: Values = 1.0
        for share in shares:
            product = product * values[share]
        return product

    def conditional(self, terms: Terms, response: Response) -> Floats:
        """Give the probability of some paths in one phase, given the initiator."""
        joint = np.zeros(self._trials)
        for shares, formula in terms.items():
            joint += self.fraction(shares, response) * self.probability(formula, response)
        return ratio_or_zero(joint, self.probability(response.given, response))

    def of_sequence(self, initiator: Key, sequence: Key) -> Floats:
        """Give a sequence's probability, given the initiator and weighted over the phases."""
        total = np.zeros(self._trials)
        for response in self._model.responses[initiator]:
            terms = response.sequences.get(sequence, {})
            total += response.phase.time_fraction * self.conditional(terms, response)
        return total

    def _add_frequencies(self, period: _Period, evaluator: Evaluator) -> None:
        model = self._model
        for key, initiator in model.project.initiators.items():
            if key in model.starters:
                self.frequencies[key] = period.probabilities[model.starters[key]] / self.years
            elif (rate := yearly_rate(model.project, initiator, drawn=self._is_drawn)) is not None:
                typed = initiator.frequency
                spread = typed.uncertainty if isinstance(typed, TypedFrequency) else None
                value = evaluator.for_spread(spread).value(rate)
                self.frequencies[key] = np.maximum(value, np.zeros(self._trials))

    def _add_fractions(self, period: _Period, time_share: float, evaluator: Evaluator) -> None:
        known: dict[tuple[Key, Expression], Values] = {}

        def value(column: Key, expression: Expression) -> Values:
            """Draw a fork's fraction once, for its own path and for 1 minus it."""
            if (column, expression) not in known:
                match expression:
                    case Operation("sub", (1.0, other)):
                        known[column, expression] = 1.0 - value(column, other)
                    case _:
                        known[column, expression] = evaluator.value(expression)
            return known[column, expression]

        for share, used_in in self._model.shares.items():
            # Every period draws every fraction, to keep their random numbers in step.
            if self._is_drawn or time_share in used_in:
                try:
                    found = value(share.functional_event, share.value)
                    if not (self._is_drawn or -_ROUNDING <= found <= 1 + _ROUNDING):
                        problem = f"A fraction is {full_value(float(found))}, outside 0 to 1."
                        raise InputError(problem, "Correct it.")
                except InputError as error:
                    error.place = error.place or self._place(share)
                    raise
                period.fractions[share] = np.clip(found, 0.0, 1.0)

    def _place(self, share: Share) -> str:
        tree = f"Event tree {self._model.project.event_trees[share.tree].name}"
        column = self._model.column_names.get(share.functional_event)
        return f"{tree}, {column} {share.state}" if column else tree
