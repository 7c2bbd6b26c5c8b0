"""The mission's timeline: what must work when, and under what stress."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from riskapp.model.keys import Key, new_key
from riskapp.model.quantities import Quantity

MISSION: Key = "\0mission"  # Stands for the whole timeline wherever a top event's key is asked for.
MISSION_NAME = "mission"
MAX_PHASES = 200


@dataclass(frozen=True, slots=True, kw_only=True)
class Phase:
    """Phases follow one another in the project's order. Failure modes name them by `name`."""

    key: Key = field(default_factory=new_key)
    name: str
    duration: Quantity | None = None
    gate: Key | None = None  # The gate, or the event, that means loss in this phase.
    rate_factor: float = 1.0  # Multiplies every failure rate while the phase lasts.

    @property
    def hours(self) -> float:
        return self.duration.to("h") if self.duration else 0.0


def total_hours(phases: Iterable[Phase]) -> float:
    return math.fsum(phase.hours for phase in phases)
