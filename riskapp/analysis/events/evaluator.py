"""The one evaluator of expressions: at one time, at many, or over Monte Carlo trials."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator

from riskapp.analysis.events.operators import DRAWS, POINT_VALUES, argument_problems, holds
from riskapp.analysis.events.units import Units
from riskapp.analysis.parts.live_data import SharedUncertainty
from riskapp.model.errors import InputError
from riskapp.model.expressions import (
    ARGUMENT_COUNTS,
    CHOICES,
    MISSION_TIME,
    Expression,
    Operation,
    Parameter,
    Reference,
    parameters_in,
    wrong_argument_count,
)
from riskapp.model.keys import Key
from riskapp.model.laws import TIME_LAWS, Values
from riskapp.model.project import Project
from riskapp.model.tree_graph import KeyGraph, cycles, parameter_graph, unknown_under
from riskapp.model.uncertainty import Uncertainty

_CORRECT = "Correct the value."


class ParameterError(InputError):
    """The fault lies in a shared parameter, not in the expression that uses it."""

    def __init__(
        self, problem: str, remedy: str, parameter: Parameter, *, is_cycle: bool = False
    ) -> None:
        super().__init__(problem, remedy, place=f"Parameter {parameter.name}")
        self.key, self.is_cycle = parameter.key, is_cycle


@dataclass(frozen=True, slots=True, kw_only=True)
class SharedParameter(Parameter):
    """A common-cause group's data from a part or an entry, drawn with all else that uses it."""

    spread: SharedUncertainty


class Evaluator:
    """Works out each parameter once, so that all who share it see the same draws.

    With a random generator, each deviate gives `trials` draws; without, its point value.
    """

    def __init__(
        self,
        parameters: Mapping[Key, Parameter],
        hours: Values,
        random: Generator | None = None,
        trials: int = 1,
        units: Units | None = None,
    ) -> None:
        self._parameters, self._hours = parameters, hours
        self._random, self._trials = random, trials
        self._known: dict[Key, Values | ParameterError] = {}
        self._seeds: dict[frozenset[Key], int] = {}
        self._graph: KeyGraph | None = None  # Made when a parameter is first asked for.
        self.units = units or Units(parameters)

    @classmethod
    def of(cls, project: Project) -> Self:
        """Make an evaluator of point values at the project's mission time."""
        return cls(project.parameters, project.settings.mission_time.to("h"))

    def value(self, expression: Expression) -> Values:
        """Work out a formula, or raise `InputError` if it has no finite value."""
        if not isinstance(expression, Reference | Operation):
            return expression
        for key in parameters_in(expression):
            self._work_out(key)
        return self._finite_value(expression)

    def at(self, hours: Values) -> "Evaluator":
        """Give an evaluator of the same parameters' point values at other times."""
        other = Evaluator(self._parameters, hours, units=self.units)
        other._graph = self._graph
        return other

    def for_spread(self, spread: Uncertainty | None) -> "Evaluator":
        """Give the evaluator that draws a spread. Those of one part or entry are drawn alike."""
        if self._random is None or not isinstance(spread, SharedUncertainty):
            return self
        if spread.stated_on not in self._seeds:
            self._seeds[spread.stated_on] = int(self._random.integers(2**63))
        # Spreads are relative, so the same random numbers scale each value alike.
        random = np.random.default_rng(self._seeds[spread.stated_on])
        return Evaluator({}, self._hours, random, self._trials)

    def arguments_of(self, law: Operation) -> list[Values]:
        """Give the values of a law's arguments, all in the unit of its time."""
        return self._converted(law, [self.value(argument) for argument in law.arguments])

    def _converted(self, law: Operation, values: list[Values]) -> list[Values]:
        if not self.units.are_stated:
            return values
        return [value * scale for value, scale in zip(values, self.units.scales(law), strict=True)]

    def _work_out(self, wanted: Key) -> None:
        """Evaluate a parameter after those that it uses. Chains may be long: no recursion."""
        if wanted in self._known or wanted not in self._parameters:
            return
        if self._graph is None:
            self._graph = parameter_graph(self._parameters)
            for cycle in cycles(self._graph):
                self._known.update(dict.fromkeys(cycle, self._cycle_error(cycle)))
        for key in unknown_under(self._graph, wanted, self._known):
            if key in self._parameters:
                self._known[key] = self._outcome(self._parameters[key])

    def _cycle_error(self, cycle: list[Key]) -> ParameterError:
        names = [self._parameters[key].name for key in cycle]
        return ParameterError(
            f"It is defined by itself, through the cycle {', '.join(names)}.",
            "Give one of these parameters a value of its own.",
            self._parameters[cycle[0]],
            is_cycle=True,
        )

    def _outcome(self, parameter: Parameter) -> Values | ParameterError:
        spread = parameter.spread if isinstance(parameter, SharedParameter) else None
        try:
            return self.for_spread(spread)._finite_value(parameter.expression)
        except ParameterError as error:
            return error
        except InputError as error:
            return ParameterError(error.problem, error.remedy, parameter)

    def _finite_value(self, expression: Expression) -> Values:
        with np.errstate(all="ignore"):
            value = self._value(expression)
        if not holds(np.isfinite(value)):
            raise InputError(
                "The formula has no finite value" + (" in some trials." if self._random else "."),
                "Look for a division by zero, or a root or logarithm of a negative number.",
            )
        return value

    def _value(self, expression: Expression) -> Values:
        if isinstance(expression, Operation):
            return self._apply(expression)
        if not isinstance(expression, Reference):
            return float(expression)
        known = self._known.get(expression.parameter)
        if known is None:
            raise InputError("It uses a parameter that no longer exists.", "Enter it again.")
        if isinstance(known, ParameterError):
            raise known.with_traceback(None)
        return known

    def _apply(self, expression: Operation) -> Values:
        operator = expression.operator
        if operator not in ARGUMENT_COUNTS:
            raise InputError(f"'{operator}' is not a known function.", "Enter the formula again.")
        if problem := wrong_argument_count(operator, len(expression.arguments)):
            raise InputError(problem, "Correct the formula.")
        if operator == MISSION_TIME.operator:
            return self._hours
        if operator in CHOICES:
            return self._chosen(expression.arguments)
        values = [self._value(argument) for argument in expression.arguments]
        if operator in TIME_LAWS:
            values = self._converted(expression, values)
        if self._random is None:
            for problem in argument_problems(operator, values):
                raise InputError(problem, _CORRECT)
        elif operator in DRAWS:
            try:
                return DRAWS[operator](self._random, self._trials, *values)
            except (ValueError, OverflowError):
                raise InputError(
                    f"In some trials, '{operator}' gets arguments that it cannot take.",
                    "Narrow the uncertainty of its arguments.",
                ) from None
        return POINT_VALUES[operator](*values)

    def _chosen(self, cases: Sequence[Expression]) -> Values:
        """Choose by conditions. A branch is evaluated only at the times when it is taken."""
        for index in range(0, len(cases) - 1, 2):
            taken = np.not_equal(self._value(cases[index]), 0)
            if holds(taken):
                return self._value(cases[index + 1])
            if not taken.any():
                continue
            if self._random:  # Trials share their draws, so each branch is drawn for them all.
                return POINT_VALUES["switch"](taken, *map(self._value, cases[index + 1 :]))
            return self._chosen_by_time(cases[index:])
        return self._value(cases[-1])

    def _chosen_by_time(self, cases: Sequence[Expression]) -> Values:
        """Give each time to the first branch whose condition holds then, or to the default."""
        hours = np.asarray(self._hours)
        chosen, left = np.empty(len(hours)), np.arange(len(hours))
        conditions, branches = (*cases[:-1:2], 1.0), (*cases[1::2], cases[-1])
        for condition, branch in zip(conditions, branches, strict=True):
            is_taken = np.broadcast_to(self.at(hours[left]).value(condition) != 0, left.shape)
            if is_taken.any():
                chosen[left[is_taken]] = self.at(hours[left[is_taken]]).value(branch)
            left = left[~is_taken]
            if not len(left):
                break
        return chosen
