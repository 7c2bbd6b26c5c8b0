"""How often an event occurs: its expected failures per hour, at many times at once."""

from collections.abc import Mapping

import networkx as nx
import numpy as np

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.operators import POINT_VALUES
from riskapp.analysis.events.timing import time_since_renewal
from riskapp.model.errors import InputError
from riskapp.model.expressions import (
    CHOICES,
    MISSION_TIME,
    Expression,
    Operation,
    Parameter,
    Reference,
)
from riskapp.model.keys import Key
from riskapp.model.laws import TIME_LAWS, Values
from riskapp.model.tree_graph import parameter_graph

_SMOOTH = {"add", "sub", "mul", "div", "neg", "mean", "min", "max", "pow", "exp", "log", "sqrt"}
_STEP = 1e-30


class Intensities:
    """A law knows its own intensity, and a formula passes it on by the chain rule.

    So a share of a law, as in a common-cause group, has that share of its failures. A formula
    that jumps has failures without a rate, and gives NaN.
    """

    def __init__(self, parameters: Mapping[Key, Parameter], evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._known: dict[Key, Values | None] = {}
        for key in nx.dfs_postorder_nodes(parameter_graph(parameters)):
            self._known[key] = self._guarded_rise(parameters[key].expression)

    def of(self, probability: Expression) -> Values:
        """Give the failures per hour of an event with this formula, at the evaluator's times."""
        rise = self._guarded_rise(probability)
        # A formula that falls is repaired in a way that it does not state.
        return 0.0 if rise is None else np.where(rise < 0, np.nan, rise)

    def _guarded_rise(self, expression: Expression) -> Values | None:
        try:
            with np.errstate(all="ignore"):
                return self._rise(expression)
        except InputError:  # It has a value at only some of the times.
            return np.nan

    def _rise(self, expression: Expression) -> Values | None:
        """Give the rise per hour, not counting repairs. None stands for a constant."""
        if isinstance(expression, Reference):
            return self._known[expression.parameter]
        if not isinstance(expression, Operation):
            return None
        if expression == MISSION_TIME:
            return 1.0
        if expression.operator in TIME_LAWS:
            return self._of_law(expression)
        if expression.operator in CHOICES:
            return self._of_choice(expression)
        rises = [self._rise(argument) for argument in expression.arguments]
        if all(rise is None for rise in rises):
            return None
        if expression.operator not in _SMOOTH:
            return np.nan
        # A tiny imaginary step gives a derivative with no subtraction (Squire and Trapp, 1998).
        stepped = [
            self._evaluator.value(argument) + (0.0 if rise is None else 1j * _STEP * rise)
            for argument, rise in zip(expression.arguments, rises, strict=True)
        ]
        found = np.asarray(POINT_VALUES[expression.operator](*stepped))
        return np.asarray(found.imag / _STEP)

    def _of_law(self, expression: Operation) -> Values | None:
        law, (*data, time) = TIME_LAWS[expression.operator], expression.arguments
        if renewal := time_since_renewal(time):
            time, data = renewal[0], [*data, renewal[1]]
        if any(self._rise(argument) is not None for argument in data):
            return np.nan
        arguments, pace = self._evaluator.arguments_of(expression), self._rise(time)
        if pace is not None:
            return law.intensity(arguments, law.probability(arguments)) * pace
        # An unavailability at a fixed time hides how often the unit fails.
        return np.nan if law.is_repaired([float(value) for value in arguments]) else None

    def _of_choice(self, choice: Operation) -> Values | None:
        cases = choice.arguments
        for condition, branch in zip(cases[:-1:2], cases[1::2], strict=True):
            if self._rise(condition) is not None:
                return np.nan
            if self._evaluator.value(condition):
                return self._rise(branch)
        return self._rise(cases[-1])
