"""The exponential law."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from riskapp.model.expressions import Expression, operation
from riskapp.model.laws.base import (
    Schedule,
    TimeLaw,
    Values,
    exposed_for,
    failed_within,
    spread_value,
)
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Uncertainty


@dataclass(frozen=True, slots=True)
class Rate(TimeLaw):
    """A constant failure rate with no repair."""

    rate: Quantity
    uncertainty: Uncertainty | None = None
    exposure: Quantity | None = None  # How long it must work, if not for the whole mission.
    kind: Literal["rate"] = "rate"

    operator: ClassVar[str] = "exponential"

    def as_expression(self, *, with_uncertainty: bool = False) -> Expression:
        rate = spread_value(self.rate.to("/h"), self.uncertainty, with_uncertainty)
        return operation(self.operator, rate, exposed_for(self.exposure))

    @staticmethod
    def probability(arguments: Sequence[Values]) -> Values:
        rate, time = arguments
        return failed_within(rate, time)

    @staticmethod
    def intensity(arguments: Sequence[Values], probability: Values) -> Values:
        rate, time = arguments
        return rate * np.exp(-rate * time)

    @staticmethod
    def is_repaired(arguments: Sequence[float]) -> bool:
        return False

    @staticmethod
    def schedules(arguments: Sequence[float]) -> list[Schedule]:
        return []

    @staticmethod
    def time_powers(count: int) -> Sequence[int]:
        return (-1, 1)
