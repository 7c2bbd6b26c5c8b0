"""Gates and events belong to the project, so that its trees can share them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from riskapp.model.event_data import EventData, LinkedRate, MeasuredData, RateOrigin
from riskapp.model.expressions import Expression
from riskapp.model.fixes import Goal
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, new_key

MAX_UNITS = 1000


class EventKind(StrEnum):
    BASIC = "basic"
    UNDEVELOPED = "undeveloped"
    HOUSE = "house"


@dataclass(frozen=True, slots=True, kw_only=True)
class Gate:
    """A gate of any tree. Its inputs are the keys of gates and events."""

    key: Key = field(default_factory=new_key)
    name: str  # Unique among the project's gates and events.
    label: str = ""
    kind: GateKind
    inputs: tuple[Key, ...] = ()
    at_least: int = 2  # Read only for GateKind.AT_LEAST.
    probability: float = 1.0  # That the trigger fails the dependents. Read only for a dependency.
    own_page: bool = False  # Drawn behind a transfer symbol.
    scope: str = ""  # The Open-PSA containers that defined it, such as "FT1.Left".
    note: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """A leaf of any tree: a basic, undeveloped or house event."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    kind: EventKind = EventKind.BASIC
    data: EventData | None = None
    units: int = 1  # Identical, independent units, each with this data...
    must_fail: int = 1  # ...of which this many must fail.
    dormancy: float = 1.0  # The share of its rate that it has as a sleeping spare: 0 is cold.
    components: tuple[Key, ...] = ()
    failure_modes: tuple[Key, ...] = ()
    # The label it had when the analyst said that it differs from the other events so labelled.
    separate_label: str = ""
    note: str = ""
    source: str = ""  # Where the data comes from.
    assumption: str = ""  # What must be true for the data to apply.
    attributes: Mapping[str, str] = field(default_factory=dict)

    @property
    def rate_links(self) -> tuple[Key, ...]:
        """The parts or the failure modes that it takes its rate from, if it does."""
        if not isinstance(self.data, LinkedRate):
            return ()
        return self.components if self.data.origin is RateOrigin.PARTS else self.failure_modes


@dataclass(frozen=True, slots=True, kw_only=True)
class FaultTree:
    """A top event to quantify, with all that lies under it."""

    key: Key = field(default_factory=new_key)
    name: str
    top: Key
    goal: Goal | None = None  # Of the plan of fixes that the reports show.


class CommonCauseModel(StrEnum):
    """How a group's factors are to be read. The values are Open-PSA's names."""

    BETA_FACTOR = "beta-factor"
    MULTIPLE_GREEK_LETTER = "MGL"
    ALPHA_FACTOR = "alpha-factor"
    PHI_FACTOR = "phi-factor"


@dataclass(frozen=True, slots=True, kw_only=True)
class CommonCauseGroup:
    """Identical units that can fail together."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    model: CommonCauseModel
    members: tuple[Key, ...] = ()
    data: MeasuredData | None = None  # One member's failure from all causes.
    # Beta; or beta, gamma, delta...; or an alpha or phi for 1, 2, 3... members failing together.
    factors: tuple[Expression, ...] = ()
    attributes: Mapping[str, str] = field(default_factory=dict)


def inputs_that_count(gate: Gate, gates: Mapping[Key, Gate]) -> tuple[Key, ...]:
    """Leave out the dependencies and restrictions, which are only drawn under a gate."""
    return tuple(key for key in gate.inputs if key not in gates or gates[key].kind.rule.has_output)
