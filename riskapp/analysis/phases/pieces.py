"""Each event split into independent pieces: one before the mission, and one for each phase.

A piece is the probability of failing then, given that the event has not failed before. Arrays of
pieces have the shape (cases, phases + 1, ...), and are worked out so that a tiny one keeps its
digits beside a large one.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.probability import operations_in
from riskapp.analysis.events.redundancy import at_least
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.quantify.event_values import draw_triangles
from riskapp.model.errors import InputError
from riskapp.model.event_data import MeasuredData, applied_factor, uncertainty_of
from riskapp.model.expressions import (
    DEVIATES,
    MISSION_TIME,
    Expression,
    Operation,
    Parameter,
    Reference,
    operation,
    rewritten,
)
from riskapp.model.faulttree import Event
from riskapp.model.keys import Key
from riskapp.model.laws import TIME_LAWS, Erlang, Rate, Values, Weibull

Pieces = NDArray[np.float64]

_ROUNDING = 1e-12
_SATURATED = 20.0  # Past this hazard, a probability is too near 1 to give the hazard back.


def failed_by(pieces: Pieces) -> Pieces:
    """Give the probability of having failed by the start, and by the end of each phase."""
    return _from_hazards(np.cumsum(_hazard(pieces), axis=1))


def before(values: Pieces) -> Pieces:
    """Shift values one phase later. Nothing has failed before the first piece."""
    return np.concatenate([np.zeros_like(values[:, :1]), values[:, :-1]], axis=1)


def given_survival(rise: Pieces, survived: Pieces) -> Pieces:
    """Turn the probability of failing in each phase into a piece."""
    return np.clip(np.divide(rise, survived, out=np.ones_like(rise), where=survived > 0), 0, 1)


class EventPieces:
    """The pieces of a model's events: their point values, or a case for each Monte Carlo trial."""

    def __init__(self, model: PreparedModel, random: Generator | None = None, trials: int = 1):
        phases = list(model.basis.project.phases.values())
        self._model, self._random, self._trials = model, random, trials
        self._parameters = model.resolved.parameters
        if random:
            self._parameters = _with_a_parameter_for_each_draw(self._parameters)
        self._factors = np.array([phase.rate_factor for phase in phases])
        self._hours = np.array([phase.hours for phase in phases])
        seed = None if random is None else int(random.integers(2**63))
        self._at_phase_ends = self._evaluators(seed)

    def table(self) -> Pieces:
        """Give the shape (cases, phases + 1, events). An event with no data is NaN."""
        events = self._model.events
        table = np.full((self._trials, len(self._hours) + 1, len(events)), np.nan)
        for column, event in enumerate(events):
            try:
                if event.key in self._model.possibilities:
                    table[..., column] = _of_units(event, self._judged(event))
                elif isinstance(event.data, MeasuredData):
                    formula = event.data.as_expression(with_uncertainty=self._random is not None)
                    spread = uncertainty_of(event.data)
                    ends = [end.for_spread(spread) for end in self._at_phase_ends]
                    table[..., column] = _of_units(event, self._measured(formula, ends))
            except InputError as error:
                error.place = error.place or f"Event {event.name}"
                raise
        return table

    def _evaluators(self, seed: int | None) -> list[Evaluator]:
        """One for the start and each phase's end. One seed makes them all draw the same data."""
        ends = [0.0, *np.cumsum(self._hours).tolist()]
        if seed is None:
            first = Evaluator(self._parameters, 0.0)
            return [first.at(end) for end in ends]
        return [
            Evaluator(self._parameters, end, np.random.default_rng(seed), self._trials)
            for end in ends
        ]

    def _judged(self, event: Event) -> Pieces:
        """The converted probability is that of the whole mission, at a constant rate."""
        triangle = np.array(self._model.possibilities[event.key])[:, np.newaxis]
        scores = triangle.mean(axis=0, keepdims=True)
        if self._random:
            scores = draw_triangles(triangle, self._trials, self._random)
        whole = onisawa.to_probability(scores, self._model.settings.onisawa_constant)
        shares = np.append(0.0, self._hours * self._factors / self._hours.sum())
        return _from_hazards(_times(_hazard(whole), shares * applied_factor(event.data)))

    def _measured(self, written: Expression, ends: Sequence[Evaluator] = ()) -> Pieces:
        """Give one unit's pieces. `ends` replaces the usual evaluators, for a shared draw."""
        formula = self._resolved(written)
        match formula:  # A law under a fix's factor must still take the phases as that law does.
            case Operation(
                "sub", (1.0, Operation("pow", (Operation("sub", (1.0, law)), float(factor))))
            ) if factor > 0:
                return _from_hazards(factor * _hazard(self._measured(law)))
        if isinstance(formula, Operation):
            if formula.operator in (Rate.operator, Weibull.operator):
                return self._scaled(self._at_ends(lambda end: _hazard_of_law(formula, end), ends))
            if formula.operator == Erlang.operator and formula.arguments[-1] == MISSION_TIME:
                return self._of_stages(formula)
            if parts := self._share_and_law(formula):
                return self._share_of(*parts)
        return self._of_any_formula(written, ends)

    def _of_stages(self, law: Operation) -> Pieces:
        """A phase's factor is on the rate of each stage, so it speeds up the unit's own clock."""
        ages = np.append(0.0, np.cumsum(self._hours * self._factors))
        failed = np.empty((self._trials, len(ages)))
        for end, evaluator in enumerate(self._at_phase_ends):
            rate, stages, _ = evaluator.arguments_of(law)
            failed[:, end] = Erlang.probability([np.maximum(rate, 0.0), stages, ages[end]])
        return given_survival(failed - before(failed), 1 - before(failed))

    def _share_and_law(self, formula: Operation) -> tuple[Expression, Expression] | None:
        """Recognise a constant times a law, which is what a common cause is."""
        if formula.operator != "mul":
            return None
        varying = [part for part in formula.arguments if self._varies(part)]
        law = self._resolved(varying[0]) if len(varying) == 1 else None
        if not (isinstance(law, Operation) and law.operator in TIME_LAWS):
            return None
        share = operation("mul", 1.0, *(part for part in formula.arguments if part != varying[0]))
        point = Evaluator(self._parameters, 0.0).value(share)
        return (share, varying[0]) if 0 <= point <= 1 else None

    def _share_of(self, share: Expression, law: Expression) -> Pieces:
        """The factor acts on the law's rate, and the share on its probability."""
        shares = np.clip(self._at_ends(lambda end: end.value(share)), 0, 1)
        whole = self._measured(law)
        earlier = before(failed_by(whole))
        return given_survival(shares * (1 - earlier) * whole, 1 - shares * earlier)

    def _of_any_formula(self, formula: Expression, ends: Sequence[Evaluator]) -> Pieces:
        """Read the formula as the probability of having failed by a time, and scale its hazard."""
        failed = self._at_ends(lambda end: end.value(formula), ends)
        if self._random is None and ((failed < 0) | (failed > 1)).any():
            raise InputError("Its probability leaves 0 to 1 in the mission.", "Correct it.")
        hazards = _hazard(np.clip(failed, 0, 1))
        is_lost = (hazards[:, 0] < _SATURATED) & (hazards[:, -1] > _SATURATED)
        if self._random is None and is_lost.any() and (self._factors < 1).any():
            raise InputError(
                "Its formula reaches 1, so a factor below 1 cannot be applied to it.",
                "Give it a failure rate or a Weibull law.",
            )
        return self._scaled(hazards)

    def _scaled(self, hazards: Pieces) -> Pieces:
        """From the cumulative hazard at each end to pieces. What is there at 0 takes no factor."""
        if self._random is None and (hazards < before(hazards) * (1 - _ROUNDING)).any():
            raise InputError(
                "Its probability falls during the mission, but with phases a failure persists.",
                "Give it a probability, a failure rate, or a formula that never falls.",
            )
        with np.errstate(invalid="ignore"):
            rises = np.fmax(hazards - before(hazards), 0.0)
        return _from_hazards(_times(rises, np.append(1.0, self._factors)))

    def _at_ends(
        self, value: Callable[[Evaluator], Values], evaluators: Sequence[Evaluator] = ()
    ) -> Pieces:
        found = np.empty((self._trials, len(self._hours) + 1))
        for end, evaluator in enumerate(evaluators or self._at_phase_ends):
            found[:, end] = value(evaluator)
        return found

    def _resolved(self, formula: Expression) -> Expression:
        while isinstance(formula, Reference):
            formula = self._parameters[formula.parameter].expression
        return formula

    def _varies(self, formula: Expression) -> bool:
        return MISSION_TIME in operations_in(self._parameters, [formula])


def _with_a_parameter_for_each_draw(parameters: Mapping[Key, Parameter]) -> dict[Key, Parameter]:
    """Move each distribution within a parameter into a parameter of its own.

    The pieces take apart a parameter that holds a law, once for each event that uses it. A
    distribution in that law would otherwise be drawn anew each time.
    """
    found: dict[Key, Parameter] = {}

    def moved_out(owner: Parameter, part: Expression) -> Expression:
        if not (isinstance(part, Operation) and part.operator in DEVIATES):
            return part
        key = f"{owner.key}/draw {len(found)}"
        found[key] = replace(owner, key=key, unit="", expression=part)
        return Reference(key)

    for key, parameter in parameters.items():
        rest = rewritten(parameter.expression, partial(moved_out, parameter))
        found[key] = Parameter(key=key, name=parameter.name, unit=parameter.unit, expression=rest)
    return found


def _hazard_of_law(law: Operation, evaluator: Evaluator) -> Values:
    """Taken from the arguments, because a probability near 1 no longer holds it."""
    if law.operator == Rate.operator:
        rate, time = evaluator.arguments_of(law)
        return np.maximum(rate, 0.0) * np.maximum(time, 0.0)
    scale, shape, onset, time = evaluator.arguments_of(law)
    with np.errstate(over="ignore"):
        return np.power(np.maximum(time - onset, 0.0) / scale, shape)


def _hazard(probabilities: Pieces) -> Pieces:
    with np.errstate(divide="ignore"):
        return 0.0 - np.log1p(-probabilities)


def _from_hazards(hazards: Pieces) -> Pieces:
    return 0.0 - np.expm1(-hazards)


def _times(hazards: Pieces, factors: Pieces) -> Pieces:
    """Multiply, where a factor of 0 stops even an infinite hazard."""
    return np.where(factors > 0, hazards, 0.0) * factors


def _of_units(event: Event, unit: Pieces) -> Pieces:
    """Give the pieces of k of n units: too few had failed before, and enough others fail now."""
    if event.units == 1:
        return unit
    earlier = before(failed_by(unit))
    rise, survived = np.zeros((2, *unit.shape))
    for failed in range(event.must_fail):
        working = event.units - failed
        so_many = float(math.comb(event.units, failed)) * earlier**failed * (1 - earlier) ** working
        survived += so_many
        rise += so_many * at_least(event.must_fail - failed, working, unit)
    return given_survival(rise, survived)
