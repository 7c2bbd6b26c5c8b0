"""The units of time in formulas, followed through any chain of parameters.

A law's arguments are converted into the unit of its time where both state one. Wherever a
unit is in doubt the numbers are taken as they stand, and a note says so.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from riskapp.analysis.events.operators import POINT_VALUES
from riskapp.model.expressions import (
    ARGUMENT_COUNTS,
    DEVIATES,
    MISSION_TIME,
    Expression,
    Operation,
    Parameter,
    Reference,
)
from riskapp.model.keys import Key
from riskapp.model.laws import TIME_LAWS
from riskapp.model.tree_graph import parameter_graph

_YEAR, _FIT = 8760.0, 1e9  # In hours. A FIT is one failure in 1e9 hours.
# Each unit's power of time, and the hours in its unit of time.
_TIME_UNITS = {
    "hours": (1, 1.0),
    "hours-1": (-1, 1.0),
    "years": (1, _YEAR),
    "years-1": (-1, _YEAR),
    "fit": (-1, _FIT),
}
_NEAR = 0.005  # A year of 365.25 days is a year too.
_CALENDAR_NUMBERS = (24.0, 168.0, 365.0, 730.0)  # A factor, or else a change of unit.
_PLAUSIBLE_FACTOR = 1e3  # A larger one, or a smaller than its inverse, may be a change of unit.
_KEEP_THE_UNIT = {"add", "sub", "min", "max", "mean", "mod", "neg", "abs", "ite", "switch"}
_COMPARISONS = {"eq", "df", "lt", "gt", "leq", "geq"}
_MOST_NOTES = 3

_AS_IT_STANDS = "Its number is taken as it stands."


@dataclass(frozen=True, slots=True, kw_only=True)
class _Measure:
    """What is known of a formula's unit."""

    power: int = 0  # 1 for a time, -1 for a rate, and 0 where no unit is stated.
    base: float = 1.0  # The hours in its unit of time.
    source: str = ""  # The parameter that states the unit, and that unit, in words.
    in_doubt: bool = False  # It may have been converted by hand.
    constant: float | None = None
    notes: tuple[str, ...] = ()


class Units:
    """The units of some parameters, and of the formulas that use them."""

    def __init__(self, parameters: Mapping[Key, Parameter]) -> None:
        self._known: dict[Key, _Measure] = {}
        self._scales: dict[Operation, list[float]] = {}
        self.are_stated = any(parameter.unit in _TIME_UNITS for parameter in parameters.values())
        if self.are_stated:
            for key in nx.dfs_postorder_nodes(parameter_graph(parameters)):
                if key in parameters:
                    self._known[key] = self._of_parameter(parameters[key])

    def scales(self, law: Operation) -> list[float]:
        """Give the factors that bring a law's arguments into the unit of its time."""
        if law not in self._scales:
            arguments = [self._measure(argument) for argument in law.arguments]
            self._scales[law], _ = _conversions(law.operator, arguments)
        return self._scales[law]

    def notes(self, probability: Expression) -> tuple[str, ...]:
        """Say what was converted in the formula of a probability, and what could not be."""
        if not self.are_stated:
            return ()
        measure = self._measure(probability)
        return measure.notes or _as_plain([measure]).notes

    def _of_parameter(self, parameter: Parameter) -> _Measure:
        inner = self._measure(parameter.expression)
        if parameter.unit not in _TIME_UNITS:
            return inner
        power, base = _TIME_UNITS[parameter.unit]
        disagrees = bool(inner.power) and (inner.power, inner.base) != (power, base)
        # A value such as 5e-8 under the unit FIT has surely been multiplied by 1e-9 already.
        too_small = base == _FIT and 0 < (inner.constant or 0) < 1 / _PLAUSIBLE_FACTOR
        return replace(
            inner,
            power=power,
            base=base,
            source=f"'{parameter.name}' has the unit {parameter.unit}",
            in_doubt=too_small or (disagrees and not inner.in_doubt),
        )

    def _measure(self, expression: Expression) -> _Measure:
        if isinstance(expression, Reference):
            return self._known.get(expression.parameter, _Measure())
        if not isinstance(expression, Operation):
            return _Measure(constant=expression)
        if expression == MISSION_TIME:
            return _Measure(power=1)
        operator = expression.operator
        arguments = [self._measure(argument) for argument in expression.arguments]
        found = _combined(operator, arguments)
        notes = dict.fromkeys(note for measure in (found, *arguments) for note in measure.notes)
        constant = _constant(operator, arguments)
        return replace(found, constant=constant, notes=tuple(notes)[:_MOST_NOTES])


def _combined(operator: str, arguments: Sequence[_Measure]) -> _Measure:
    if operator in TIME_LAWS:
        return _Measure(notes=tuple(_conversions(operator, arguments)[1]))
    if operator in ("mul", "div"):
        signs = [1 if operator == "mul" or index == 0 else -1 for index in range(len(arguments))]
        return _product(arguments, signs)
    if operator in _KEEP_THE_UNIT or operator in DEVIATES:
        return _common_unit(arguments)
    if operator in _COMPARISONS:
        return _Measure(notes=_common_unit(arguments).notes)
    return _as_plain(arguments)


def _constant(operator: str, arguments: Sequence[_Measure]) -> float | None:
    constants = [argument.constant for argument in arguments]
    if operator in POINT_VALUES and operator not in TIME_LAWS and None not in constants:
        # The evaluator reports a formula that is wrong.
        with np.errstate(all="ignore"), suppress(TypeError, ArithmeticError, IndexError):
            return float(POINT_VALUES[operator](*constants))
    return None


def _as_plain(arguments: Sequence[_Measure]) -> _Measure:
    """Use some values where a number with no unit belongs."""
    sources = [measure.source for measure in arguments if measure.source and measure.base != 1]
    notes = [f"Parameter {source}, but meets no time with a unit. " for source in sources]
    return _Measure(notes=tuple(note + _AS_IT_STANDS for note in notes))


def _common_unit(arguments: Sequence[_Measure]) -> _Measure:
    """Give the unit of values that should all have the same, as in a sum."""
    timed = [argument for argument in arguments if argument.power]
    if len({(argument.power, argument.base) for argument in timed}) > 1:
        return replace(timed[0], in_doubt=True, notes=_mixed(timed))
    if not timed:
        return _Measure()
    named = next((argument for argument in timed if argument.source), timed[0])
    return replace(named, in_doubt=any(argument.in_doubt for argument in timed))


def _mixed(timed: Sequence[_Measure]) -> tuple[str, ...]:
    sources = [
        measure.source
        for measure in sorted(timed, key=lambda measure: measure.base == 1)
        if measure.source
    ]
    if not sources:
        return ()
    return (f"Parameter {sources[0]}, but is combined with another unit. {_AS_IT_STANDS}",)


def _product(factors: Sequence[_Measure], signs: Sequence[int]) -> _Measure:
    """Multiply factors, or divide by those whose sign is -1."""
    timed = [factor for factor in factors if factor.power]
    numbers = [
        factor.constant**sign if factor.constant else None
        for factor, sign in zip(factors, signs, strict=True)
        if not factor.power
    ]
    bases = {factor.base for factor in timed}
    if len(bases) > 1:
        converts = any(_is_near(scale, max(bases) / min(bases)) for scale in _scales_in(numbers))
        return _Measure(notes=() if converts else _mixed(timed))
    power = sum(factor.power * sign for factor, sign in zip(factors, signs, strict=True))
    if abs(power) != 1:
        return _Measure()
    unit = _common_unit([replace(factor, power=power) for factor in timed])
    return _scaled_unit(replace(unit, notes=()), numbers)


def _scaled_unit(unit: _Measure, numbers: Sequence[float | None]) -> _Measure:
    """Give the unit after multiplying by plain numbers. None stands for a number that varies."""
    scales = _scales_in(numbers)
    for base in {1.0, _YEAR, _FIT} - {unit.base}:
        if any(abs(scale**unit.power * base / unit.base - 1) < _NEAR for scale in scales):
            return replace(unit, base=base)  # It was converted by hand.
    is_calendar = any(_is_near(scale, usual) for scale in scales for usual in _CALENDAR_NUMBERS)
    is_odd = None in numbers or not all(
        1 / _PLAUSIBLE_FACTOR < scale < _PLAUSIBLE_FACTOR for scale in scales
    )
    return replace(unit, in_doubt=unit.in_doubt or is_calendar or (is_odd and unit.base != 1))


def _scales_in(numbers: Sequence[float | None]) -> list[float]:
    """List what could be a change of unit: each known number, and their product."""
    known = [abs(number) for number in numbers if number is not None]
    return [*known, math.prod(known)]


def _is_near(number: float, factor: float) -> bool:
    """Whether a number multiplies or divides by a factor."""
    return abs(number / factor - 1) < _NEAR or abs(number * factor - 1) < _NEAR


def _conversions(operator: str, arguments: Sequence[_Measure]) -> tuple[list[float], list[str]]:
    """Give the factor for each argument of a law, and the notes on them."""
    scales = [1.0] * len(arguments)
    notes: list[str] = []
    if len(arguments) not in ARGUMENT_COUNTS[operator]:
        return scales, notes
    time = arguments[-1]
    powers = TIME_LAWS[operator].time_powers(len(arguments))
    for index, (argument, power) in enumerate(zip(arguments[:-1], powers, strict=False)):
        scales[index], note = _conversion(argument, power, time)
        if note:
            notes.append(note)
    return scales, notes


def _conversion(argument: _Measure, power: int, time: _Measure) -> tuple[float, str]:
    """Give the factor and any note for an argument that should be a time (1) or a rate (-1)."""
    unusual_first = sorted((argument, time), key=lambda measure: measure.base == 1)
    source = next((measure.source for measure in unusual_first if measure.source), "")
    if not power or not source or argument.constant == 0:
        return 1.0, ""
    if not (argument.power and time.power):
        return 1.0, _note_of_missing_unit(source, argument, power, time)
    if argument.in_doubt or time.in_doubt or (argument.power, time.power) != (power, 1):
        return 1.0, f"Parameter {source}, which may not suit its law. {_AS_IT_STANDS}"
    if argument.base == time.base:
        return 1.0, ""
    note = (
        f"Parameter {source}, and its law's arguments differ in unit. They have been converted, "
        "which other tools may not do."
    )
    return (argument.base / time.base) ** power, note


def _note_of_missing_unit(source: str, argument: _Measure, power: int, time: _Measure) -> str:
    if argument.base == time.base == 1:  # Hours are what a plain number is taken to be in.
        return ""
    if argument.power:
        other = "a time"
    elif power < 0:
        other = "a rate"
    else:
        other = "another time"
    return f"Parameter {source}, but meets {other} with none. {_AS_IT_STANDS}"
