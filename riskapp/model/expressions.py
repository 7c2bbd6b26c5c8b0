"""Formulas for event data, as Open-PSA writes them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from riskapp.model.keys import Key, new_key


@dataclass(frozen=True, slots=True)
class Reference:
    """The value of a shared parameter."""

    parameter: Key


@dataclass(frozen=True, slots=True)
class Operation:
    """An Open-PSA operator by its own name: 'mul', 'exponential', 'lognormal-deviate'..."""

    operator: str
    arguments: tuple[Expression, ...] = ()


# Times are in hours and rates are per hour.
Expression = float | Reference | Operation


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameter:
    """A named value that events share. Monte Carlo draws it once per trial."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    unit: str = ""  # One of PARAMETER_UNITS, or none.
    expression: Expression
    attributes: Mapping[str, str] = field(default_factory=dict)


MISSION_TIME = Operation("system-mission-time")
CHOICES = ("ite", "switch")  # Pairs of a condition and a value, and then the default.
MAX_NESTING = 60  # Within one expression; chains of parameters have no limit.
PARAMETER_UNITS = (
    "hours", "hours-1", "years", "years-1", "fit", "demands", "float", "int", "bool",
)  # fmt: skip

_MOST_ARGUMENTS = 100_000
_SINGLE = "neg abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor not"
_DOUBLE = "mod pow eq df lt gt leq geq exponential"

# How many arguments each operator may have.
DEVIATES: dict[str, range | tuple[int, ...]] = {
    "uniform-deviate": (2,),
    "normal-deviate": (2,),
    "lognormal-deviate": (2, 3),  # Mean, error factor, and its level if not 0.95.
    "gamma-deviate": (2,),
    "beta-deviate": (2,),
    "triangular-deviate": (3,),  # Lowest, most likely, highest. Not in Open-PSA.
    "histogram": range(3, _MOST_ARGUMENTS, 2),  # The start, then each bin's end and weight.
}
ARGUMENT_COUNTS: dict[str, range | tuple[int, ...]] = {
    **dict.fromkeys(("system-mission-time", "pi"), (0,)),
    **dict.fromkeys(_SINGLE.split(), (1,)),
    **dict.fromkeys(_DOUBLE.split(), (2,)),
    **dict.fromkeys(
        ("add", "sub", "mul", "div", "min", "max", "mean", "and", "or"), range(1, _MOST_ARGUMENTS)
    ),
    "ite": (3,),
    "switch": range(1, _MOST_ARGUMENTS, 2),  # Each case's condition and value, then the default.
    "GLM": (4,),
    "Weibull": (4,),
    "Erlang": (3,),  # The rate of each stage, the stages and the time. Not in Open-PSA.
    "periodic-test": (4, 5, 11),
    **DEVIATES,
}


def operation(operator: str, *arguments: Expression) -> Operation:
    return Operation(operator, arguments)


def parts_of(expression: Expression) -> Iterator[Expression]:
    """Give an expression and all that is nested in it, without entering parameters."""
    waiting = [expression]
    while waiting:
        part = waiting.pop()
        yield part
        if isinstance(part, Operation):
            waiting.extend(reversed(part.arguments))


def parameters_in(expression: Expression) -> list[Key]:
    """List the parameters that an expression names itself, and not through others."""
    return [part.parameter for part in parts_of(expression) if isinstance(part, Reference)]


def rewritten(expression: Expression, rule: Callable[[Expression], Expression]) -> Expression:
    """Apply a rule to every part of an expression, innermost first."""
    if isinstance(expression, Operation):
        arguments = tuple(rewritten(argument, rule) for argument in expression.arguments)
        expression = Operation(expression.operator, arguments)
    return rule(expression)


def wrong_argument_count(operator: str, count: int) -> str:
    """Say what is wrong with the number of an operator's arguments, or give ''."""
    allowed = ARGUMENT_COUNTS[operator]
    if count in allowed:
        return ""
    if isinstance(allowed, tuple):
        wanted = " or ".join(map(str, allowed))
    else:
        wanted = f"{allowed[0]}, {allowed[1]}, {allowed[2]}..."
    return f"'{operator}' takes {wanted} argument{'' if wanted == '1' else 's'}, not {count}."
