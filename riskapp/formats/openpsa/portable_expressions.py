"""Rewriting expressions into forms that SCRAM accepts, in ways that an import can undo."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from statistics import NormalDist

from riskapp.formats.openpsa.erlang import erlang_formula
from riskapp.model.errors import InputError
from riskapp.model.expressions import (
    DEVIATES,
    Expression,
    Operation,
    Parameter,
    Reference,
    operation,
    parameters_in,
    parts_of,
    rewritten,
)
from riskapp.model.keys import Key
from riskapp.model.uncertainty import DEFAULT_LEVEL

# Above zero, as SCRAM wants of a rate, and odd enough to be recognised as ours.
_FLOOR = 1e-300
# Which arguments of a law are rates, by its operator and its number of arguments.
_RATE_POSITIONS = {
    ("exponential", 2): (0,),
    ("GLM", 4): (1,),
    ("Weibull", 4): (),
    ("periodic-test", 4): (0,),
    ("periodic-test", 5): (0,),
    ("periodic-test", 11): (0,),
}


def standard_form(expression: Expression) -> Expression:
    """Use only Open-PSA's operators, with as many arguments as SCRAM expects."""
    return rewritten(expression, _standard_part)


def loses_spread(expression: Expression) -> bool:
    """Whether `standard_form` has to put a lopsided triangle's peak in its place."""
    return any(
        isinstance(part, Operation)
        and part.operator == "triangular-deviate"
        and not _is_symmetric(*part.arguments)
        for part in parts_of(expression)
    )


def binomial_tail(must_fail: int, units: int, unit: Expression) -> Expression:
    """The probability that at least `must_fail` of `units` fail."""
    survives = operation("sub", 1.0, unit)
    terms = [
        operation(
            "mul",
            float(math.comb(units, failed)),
            operation("pow", unit, float(failed)),
            operation("pow", survives, float(units - failed)),
        )
        for failed in range(must_fail, units)
    ]
    return standard_form(operation("add", *terms, operation("pow", unit, float(units))))


class Limits:
    """SCRAM refuses a model whose draws could leave their range, where we move them back into it.

    So the limits are written out, where they may be needed.
    """

    def __init__(self, parameters: Mapping[Key, Parameter]) -> None:
        self._uncertain = _parameters_using(DEVIATES, parameters)
        self._normal = _parameters_using(["normal-deviate"], parameters)
        self._zero = {key for key, parameter in parameters.items() if parameter.expression == 0}

    def on_rates(self, expression: Expression) -> Expression:
        return rewritten(expression, self._floor_rate)

    def on_probability(self, expression: Expression) -> Expression:
        expression = self.on_rates(expression)
        if _uses(DEVIATES, self._uncertain, expression) and not _stays_probability(expression):
            return within_range(expression)
        return expression

    def _floor_rate(self, part: Expression) -> Expression:
        if not isinstance(part, Operation):
            return part
        arguments = list(part.arguments)
        for position in _RATE_POSITIONS.get((part.operator, len(arguments)), ()):
            rate = arguments[position]
            zero = rate == 0 or (isinstance(rate, Reference) and rate.parameter in self._zero)
            may_be_negative = _uses(["normal-deviate"], self._normal, rate)
            if may_be_negative or (zero and part.operator != "exponential"):
                arguments[position] = operation("max", _FLOOR, rate)
        return operation(part.operator, *arguments)


def within_range(expression: Expression) -> Expression:
    """Hold a probability between just above 0 and 1."""
    return operation("min", 1.0, operation("max", _FLOOR, expression))


def without_limits(expression: Expression) -> Expression:
    """Take out the limits that our own export wrote."""
    match expression:
        case Operation("min", (1.0, Operation("max", (floor, inner)))) if floor == _FLOOR:
            return without_limits(inner)
        case Operation("max", (floor, inner)) if floor == _FLOOR:
            return without_limits(inner)
        case Operation(operator, arguments):
            return operation(operator, *map(without_limits, arguments))
    return expression


def _standard_part(part: Expression) -> Expression:
    match part:
        case Operation("add" | "sub" | "mul" | "div" | "min" | "max" | "mean", (only,)):
            return only
        case Operation("and" | "or", (only,)):
            return operation("df", only, 0.0)
        case Operation("lognormal-deviate", (mean, 1.0, *_)) | Operation(
            "normal-deviate", (mean, 0.0)
        ):
            return mean
        case Operation("lognormal-deviate", (mean, factor)):
            return operation("lognormal-deviate", mean, factor, DEFAULT_LEVEL)
        case Operation("Erlang", (rate, stages, time)):
            if not isinstance(stages, float) or _uses(DEVIATES, (), part):
                raise InputError(
                    "Open-PSA has no Erlang law, and this one cannot be written out as a formula.",
                    "Give its stages as a number, and put any distribution in a parameter.",
                )
            return erlang_formula(int(stages), operation("mul", rate, time))
        case Operation("triangular-deviate", (low, peak, high)):
            uniform = operation("uniform-deviate", low, high)
            return operation("mean", uniform, uniform) if _is_symmetric(low, peak, high) else peak
    return part


def _is_symmetric(*corners: Expression) -> bool:
    match corners:
        case float(low), float(peak), float(high):
            return math.isclose(low + high, 2 * peak, rel_tol=1e-12)
    return False


def _stays_probability(expression: Expression) -> bool:
    """Whether SCRAM can see by itself that every draw lies between 0 and 1."""
    match expression:
        case Operation("lognormal-deviate", (float(mean), float(factor), float(level))):
            sigma = math.log(factor) / NormalDist().inv_cdf(level)
            return mean > 0 and math.log(mean) + 4 * sigma < 0
        case Operation("uniform-deviate", (float(low), float(high))):
            return low >= 0 and high <= 1
        case Operation(operator, arguments):
            return (operator, len(arguments)) in _RATE_POSITIONS
    return False


def _uses(operators: Collection[str], parameters: Collection[Key], expression: Expression) -> bool:
    return any(
        (isinstance(part, Operation) and part.operator in operators)
        or (isinstance(part, Reference) and part.parameter in parameters)
        for part in parts_of(expression)
    )


def _parameters_using(operators: Collection[str], parameters: Mapping[Key, Parameter]) -> set[Key]:
    """Find the parameters that use these operators, directly or through other parameters."""
    users = defaultdict(list)
    for key, parameter in parameters.items():
        for used in parameters_in(parameter.expression):
            users[used].append(key)
    waiting = [key for key, item in parameters.items() if _uses(operators, (), item.expression)]
    found = set(waiting)
    while waiting:
        fresh = set(users[waiting.pop()]) - found
        found |= fresh
        waiting += fresh
    return found
