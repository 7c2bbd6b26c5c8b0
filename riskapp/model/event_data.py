"""The ways to say how likely an event is: a failure law, the panel's judgement, or a switch."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from riskapp.model.keys import Key
from riskapp.model.laws import Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.uncertainty import Uncertainty


@dataclass(frozen=True, slots=True)
class Judgement:
    """The panel's answers: a term's key by expert's key. An expert who skipped is absent."""

    terms: Mapping[Key, Key]
    kind: Literal["judgement"] = "judgement"


@dataclass(frozen=True, slots=True)
class HouseState:
    """A switch, for a house event."""

    occurs: bool
    kind: Literal["house"] = "house"


SpreadData = Probability | Rate | Repairable | PeriodicTest  # Those that take an uncertainty.
MeasuredData = SpreadData | Weibull | Formula
EventData = MeasuredData | Judgement | HouseState


def uncertainty_of(data: EventData | None) -> Uncertainty | None:
    return data.uncertainty if isinstance(data, SpreadData) else None
