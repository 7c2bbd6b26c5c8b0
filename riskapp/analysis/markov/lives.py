"""How one unit of a cluster wears out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskapp.analysis.machine_code.kernel import Floats

FOREVER = 1e100  # Hours. By then, all that can fail has.


@dataclass(frozen=True, slots=True, kw_only=True)
class Life:
    """A life of some exponential stages in a row (an Erlang law), or else a tabulated one."""

    rate: float = 0.0  # Per hour awake, of each stage.
    stages: int = 1
    dormancy: float = 1.0  # The pace at which it wears while asleep.
    at_start: float = 0.0  # The probability that it has failed from the start.
    # For any other law, which can only be simulated: waking hours, and the probability by then.
    curve: tuple[tuple[float, ...], tuple[float, ...]] | None = None

    @property
    def wears(self) -> bool:
        """Whether it can fail of itself after the start."""
        return self.rate > 0 or self.curve is not None


def rates_of(classes: Sequence[Life]) -> Floats:
    """Give each class's rate awake and asleep, in the order of a chain's codes."""
    return np.array([(life.rate, life.rate * life.dormancy) for life in classes]).ravel()
