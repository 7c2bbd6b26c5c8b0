"""What every failure law must say about itself.

Times are in hours and rates per hour. The formulas take numbers or arrays, and avoid 1 - x so
that rare events keep their precision.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from riskapp.model.expressions import MISSION_TIME, Expression
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Uncertainty, deviate

Values = float | NDArray[Any]


@dataclass(frozen=True, slots=True)
class Schedule:
    """Moments at which a law's probability jumps or bends: the first, and every so many hours."""

    first: float
    interval: float | None = None  # None if there is only the one.


class Law(ABC):
    """An event's measured data. A law's fields are what the analyst types."""

    __slots__ = ()

    @abstractmethod
    def as_expression(self, *, with_uncertainty: bool = False) -> Expression:
        """Give one unit's probability as a formula, for the evaluator and for Open-PSA."""


class TimeLaw(Law):
    """A law of time, which is also an operator of formulas.

    Its static methods take that operator's arguments, of which the last is the time. So they
    serve typed data and imported formulas alike, and both give the same figures.
    """

    __slots__ = ()

    operator: ClassVar[str]
    is_tested: ClassVar[bool] = False

    @staticmethod
    @abstractmethod
    def probability(arguments: Sequence[Values]) -> Values:
        """The probability that the unit is down."""

    @staticmethod
    @abstractmethod
    def intensity(arguments: Sequence[Values], probability: Values) -> Values:
        """Its expected failures per hour, given the probability. NaN if some have no rate."""

    @staticmethod
    @abstractmethod
    def is_repaired(arguments: Sequence[float]) -> bool:
        """Whether a failed unit comes back, so that its probability is an unavailability."""

    @staticmethod
    @abstractmethod
    def schedules(arguments: Sequence[float]) -> list[Schedule]:
        """Where an integral over time must be cut."""

    @staticmethod
    @abstractmethod
    def time_powers(count: int) -> Sequence[int]:
        """For each of so many arguments: 1 if it is a time, -1 if a rate, and 0 if neither."""


def spread_value(value: float, uncertainty: Uncertainty | None, drawn: bool) -> Expression:
    """Give a value or, if it is to be drawn, the distribution around it."""
    return deviate(value, uncertainty) if drawn and uncertainty else value


def exposed_for(exposure: Quantity | None) -> Expression:
    """Give the hours for which a unit must work: its own, or else the mission time."""
    return MISSION_TIME if exposure is None else exposure.to("h")


def failed_within(rate: Values, time: Values) -> Values:
    """1 - exp(-rate x time)."""
    return 0.0 - np.expm1(-rate * time)


def decay_integral(rate: Values, time: Values) -> Values:
    """The integral of exp(-rate x) from 0 to `time`, which is `time` at rate 0."""
    if isinstance(rate, float):
        return failed_within(rate, time) / rate if rate else time
    if np.all(rate):
        return failed_within(rate, time) / rate
    return np.where(rate == 0, time, failed_within(rate, time) / np.where(rate == 0, 1.0, rate))
