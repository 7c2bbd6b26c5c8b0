"""Initiating events, and the master logic diagram that finds them."""

from dataclasses import dataclass, field
from typing import Literal

from riskapp.model.event_data import RateOrigin
from riskapp.model.keys import Key, new_key
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Uncertainty


@dataclass(frozen=True, slots=True)
class TypedFrequency:
    rate: Quantity
    uncertainty: Uncertainty | None = None
    kind: Literal["typed"] = "typed"


@dataclass(frozen=True, slots=True)
class ParameterFrequency:
    """A shared parameter's value, in that parameter's unit."""

    parameter: Key
    kind: Literal["parameter"] = "parameter"


@dataclass(frozen=True, slots=True)
class NodeFrequency:
    """The probability of a gate or an event, divided by the mission time."""

    node: Key
    kind: Literal["node"] = "node"


@dataclass(frozen=True, slots=True)
class LinkedFrequency:
    """The rate of the parts or the failure modes that the initiator is linked to, added up."""

    origin: RateOrigin
    kind: Literal["linked"] = "linked"


Frequency = TypedFrequency | ParameterFrequency | NodeFrequency | LinkedFrequency


@dataclass(frozen=True, slots=True, kw_only=True)
class InitiatingEvent:
    """What starts a scenario, with how often it occurs."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    tree: Key | None = None  # The event tree of the response.
    frequency: Frequency | None = None  # With none, results are conditional probabilities.
    components: tuple[Key, ...] = ()
    failure_modes: tuple[Key, ...] = ()
    note: str = ""
    source: str = ""  # Where the frequency comes from.


@dataclass(frozen=True, slots=True, kw_only=True)
class LossCause:
    """A box of the master logic diagram. A leaf is an initiator, or is screened out."""

    key: Key = field(default_factory=new_key)
    label: str = ""
    parent: Key | None = None  # None for the loss at the top. Siblings keep the project's order.
    initiator: Key | None = None
    screened_out: str = ""  # The reason why it needs no event tree.
