"""Changes to the design that could lower a risk, and what a plan of them is to achieve."""

import math
from dataclasses import dataclass, field

from riskapp.model.errors import InputError
from riskapp.model.keys import Key, new_key


@dataclass(frozen=True, slots=True)
class Effect:
    """What a fix does to one event. The factor acts first, on each of the event's units."""

    event: Key
    rate_factor: float = 1.0
    added_units: int = 0  # Identical, independent and in active redundancy.


@dataclass(frozen=True, slots=True, kw_only=True)
class Fix:
    """A candidate change to the design, with its cost and its effects on events."""

    key: Key = field(default_factory=new_key)
    name: str
    cost: float | None = None  # In the project's `fix_cost_unit`.
    group: str = ""  # A plan takes at most one fix of a group.
    effects: tuple[Effect, ...] = ()
    actions: tuple[Key, ...] = ()  # The failure modes whose recommended action it carries out.
    applied: bool = False  # The events' data has it now, so it is no longer a candidate.


@dataclass(frozen=True, slots=True, kw_only=True)
class Goal:
    """The cheapest plan that meets a target, or the safest within a budget. Never both."""

    target: float | None = None
    budget: float | None = None

    def check(self) -> None:
        if self.target is not None and self.budget is not None:
            raise InputError("A plan has a target or a budget.", "Give only one of them.")
        if self.target is not None and not 0 <= self.target <= 1:
            raise InputError(f"The target cannot be {self.target:g}.", "Give 0 to 1, such as 1e-4.")
        if self.budget is not None and not 0 <= self.budget < math.inf:
            raise InputError(f"The budget cannot be {self.budget:g}.", "Give 0 or more.")
