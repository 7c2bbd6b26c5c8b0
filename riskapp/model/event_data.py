"""The ways to say how likely an event is: a law, live data, the panel's judgement, or a switch."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from riskapp.model.keys import Key, new_key
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Uncertainty


@dataclass(frozen=True, slots=True)
class Judgement:
    """The panel's answers: a term's key by expert's key. An expert who skipped is absent."""

    terms: Mapping[Key, Key]
    kind: Literal["judgement"] = "judgement"
    rate_factor: float = 1.0  # Of the fixes applied since. It lapses when an answer changes.


@dataclass(frozen=True, slots=True)
class HouseState:
    """A switch, for a house event."""

    occurs: bool
    kind: Literal["house"] = "house"


class RateOrigin(StrEnum):
    """What a linked rate is taken from."""

    PARTS = "parts"
    FAILURE_MODES = "failure modes"


@dataclass(frozen=True, slots=True)
class LinkedRate:
    """The rate of the parts or the failure modes that the event is linked to, added up.

    How it is repaired, tested or exposed is the event's own, as in the laws of a constant rate.
    """

    origin: RateOrigin
    exposure: Quantity | None = None
    repair_rate: Quantity | None = None
    interval: Quantity | None = None
    first_test: Quantity | None = None
    kind: Literal["linked rate"] = "linked rate"


@dataclass(frozen=True, slots=True)
class SharedData:
    """Whatever a shared data entry holds."""

    entry: Key
    kind: Literal["shared data"] = "shared data"


SpreadData = Probability | Rate | Repairable | PeriodicTest  # Those that take an uncertainty.
MeasuredData = SpreadData | Erlang | Weibull | Formula
LiveData = LinkedRate | SharedData  # `analysis.parts.live_data` turns it into a law.
EventData = MeasuredData | LiveData | Judgement | HouseState
# No formula, as its parameters could not travel with it.
EntryData = SpreadData | Erlang | Weibull


@dataclass(frozen=True, slots=True, kw_only=True)
class DataEntry:
    """Failure data with a name, which several parts and events can share."""

    key: Key = field(default_factory=new_key)
    name: str
    data: EntryData | None = None
    source: str = ""


def applied_factor(data: EventData | None) -> float:
    """Give the factor that fixes have put on a judged event's rate. A law has its own in it."""
    return data.rate_factor if isinstance(data, Judgement) else 1.0


def uncertainty_of(data: EventData | None) -> Uncertainty | None:
    return data.uncertainty if isinstance(data, SpreadData) else None
