"""The Weibull law, for wear-out and for early failures."""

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
)
from riskapp.model.quantities import Quantity


@dataclass(frozen=True, slots=True)
class Weibull(TimeLaw):
    """The unit has failed by time t with probability 1 - exp(-((t - onset) / scale) ^ shape)."""

    scale: Quantity
    shape: float
    onset: Quantity  # Nothing fails before this time.
    exposure: Quantity | None = None  # How long it must work, if not for the whole mission.
    kind: Literal["weibull"] = "weibull"

    operator: ClassVar[str] = "Weibull"

    def as_expression(self, *, with_uncertainty: bool = False) -> Expression:
        scale, onset = self.scale.to("h"), self.onset.to("h")
        return operation(self.operator, scale, self.shape, onset, exposed_for(self.exposure))

    @staticmethod
    def probability(arguments: Sequence[Values]) -> Values:
        scale, shape, onset, time = arguments
        return failed_within(np.power(np.maximum(time - onset, 0.0) / scale, shape), 1.0)

    @staticmethod
    def intensity(arguments: Sequence[Values], probability: Values) -> Values:
        """The density. At the onset itself it may be infinite, and is taken as 0."""
        scale, shape, onset, time = arguments
        begun = time > onset
        age = np.where(begun, time - onset, scale)
        wear = np.minimum(np.power(age / scale, shape), 1e300)
        return np.where(begun, wear * np.exp(-wear) * shape / age, 0.0)

    @staticmethod
    def is_repaired(arguments: Sequence[float]) -> bool:
        return False

    @staticmethod
    def schedules(arguments: Sequence[float]) -> list[Schedule]:
        scale, _, onset, _ = arguments
        return [Schedule(onset), Schedule(onset + scale)]  # A steep law peaks at its scale.

    @staticmethod
    def time_powers(count: int) -> Sequence[int]:
        return (1, 0, 1, 1)
