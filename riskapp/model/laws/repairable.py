"""A unit whose failures are seen at once, and repaired."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from riskapp.model.expressions import MISSION_TIME, Expression, operation
from riskapp.model.laws.base import (
    Schedule,
    TimeLaw,
    Values,
    decay_integral,
    spread_value,
)
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Uncertainty


@dataclass(frozen=True, slots=True)
class Repairable(TimeLaw):
    """As an operator it is Open-PSA's GLM, in which the unit may also be down at the start."""

    rate: Quantity
    repair_rate: Quantity
    uncertainty: Uncertainty | None = None
    kind: Literal["repairable"] = "repairable"

    operator: ClassVar[str] = "GLM"

    def as_expression(self, *, with_uncertainty: bool = False) -> Expression:
        rate = spread_value(self.rate.to("/h"), self.uncertainty, with_uncertainty)
        return operation(self.operator, 0.0, rate, self.repair_rate.to("/h"), MISSION_TIME)

    @staticmethod
    def probability(arguments: Sequence[Values]) -> Values:
        on_demand, rate, repair_rate, time = arguments
        total = rate + repair_rate
        failed_since = rate * decay_integral(total, time)
        return (
            failed_since + on_demand * np.exp(-total * time) if np.any(on_demand) else failed_since
        )

    @staticmethod
    def intensity(arguments: Sequence[Values], probability: Values) -> Values:
        _, rate, _, _ = arguments
        return rate * (1 - probability)

    @staticmethod
    def is_repaired(arguments: Sequence[float]) -> bool:
        _, _, repair_rate, _ = arguments
        return repair_rate > 0

    @staticmethod
    def schedules(arguments: Sequence[float]) -> list[Schedule]:
        return []

    @staticmethod
    def time_powers(count: int) -> Sequence[int]:
        return (0, -1, -1, 1)
