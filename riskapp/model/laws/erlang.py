"""Wear in stages."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from riskapp.model.expressions import MISSION_TIME, Expression, operation
from riskapp.model.laws.base import Schedule, TimeLaw, Values
from riskapp.model.quantities import Quantity

MAX_STAGES = 100


@dataclass(frozen=True, slots=True)
class Erlang(TimeLaw):
    """The unit fails when it has passed through all its stages, each of which has this rate."""

    rate: Quantity
    stages: int
    kind: Literal["erlang"] = "erlang"

    operator: ClassVar[str] = "Erlang"

    def as_expression(self, *, with_uncertainty: bool = False) -> Expression:
        return operation(self.operator, self.rate.to("/h"), float(self.stages), MISSION_TIME)

    @staticmethod
    def probability(arguments: Sequence[Values]) -> Values:
        from scipy.special import gammainc

        rate, stages, time = arguments
        return np.asarray(gammainc(stages, rate * time))

    @staticmethod
    def intensity(arguments: Sequence[Values], probability: Values) -> Values:
        from scipy.special import gammaln, xlogy

        rate, stages, time = arguments
        in_last_stage = np.exp(xlogy(stages - 1, rate * time) - rate * time - gammaln(stages))
        return np.asarray(rate * in_last_stage)

    @staticmethod
    def is_repaired(arguments: Sequence[float]) -> bool:
        return False

    @staticmethod
    def schedules(arguments: Sequence[float]) -> list[Schedule]:
        return []

    @staticmethod
    def time_powers(count: int) -> Sequence[int]:
        return (-1, 0, 1)
