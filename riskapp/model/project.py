"""One system's whole risk assessment."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum

from riskapp.model.event_data import DataEntry
from riskapp.model.experts import SEVEN_TERMS, Expert, Term
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import CommonCauseGroup, Event, FaultTree, Gate
from riskapp.model.fixes import Fix
from riskapp.model.flow import Flow
from riskapp.model.fmeca import Worksheet
from riskapp.model.functions import Component, Function
from riskapp.model.keys import Key, by_key
from riskapp.model.phases import Phase
from riskapp.model.problems import Acceptance
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.configurations import Alignment, Substitution
from riskapp.model.scenarios.event_trees import EndState, EventSequence, EventTree
from riskapp.model.scenarios.initiators import InitiatingEvent, LossCause
from riskapp.model.scenarios.instructions import Rule
from riskapp.model.studies import Study
from riskapp.model.title_block import TitleBlock

_ONE_YEAR = Quantity(8760.0, "h")


class Conversion(StrEnum):
    """Where Onisawa's formula turns a possibility into a probability."""

    TOP = "top"
    EVENTS = "events"


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The assumptions under which the fault trees are quantified."""

    mission_time: Quantity = _ONE_YEAR
    onisawa_constant: float = 2.301
    # Left unchosen, a top whose events are all judged converts at the top, and any other per event.
    conversion: Conversion | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Project:
    """A snapshot. An edit makes a new one that shares all that it left alone.

    So `old.gates is new.gates` is the cheap way to learn that no gate changed.
    """

    title: TitleBlock = field(default_factory=TitleBlock)
    settings: Settings = field(default_factory=Settings)
    functions: Mapping[Key, Function] = field(default_factory=dict)
    flows: Mapping[Key, Flow] = field(default_factory=dict)
    components: Mapping[Key, Component] = field(default_factory=dict)
    data_entries: Mapping[Key, DataEntry] = field(default_factory=dict)
    worksheets: Mapping[Key, Worksheet] = field(default_factory=dict)
    trees: Mapping[Key, FaultTree] = field(default_factory=dict)
    gates: Mapping[Key, Gate] = field(default_factory=dict)
    events: Mapping[Key, Event] = field(default_factory=dict)
    parameters: Mapping[Key, Parameter] = field(default_factory=dict)
    common_causes: Mapping[Key, CommonCauseGroup] = field(default_factory=dict)
    loss_causes: Mapping[Key, LossCause] = field(default_factory=dict)
    initiators: Mapping[Key, InitiatingEvent] = field(default_factory=dict)
    event_trees: Mapping[Key, EventTree] = field(default_factory=dict)
    sequences: Mapping[Key, EventSequence] = field(default_factory=dict)
    end_states: Mapping[Key, EndState] = field(default_factory=dict)
    rules: Mapping[Key, Rule] = field(default_factory=dict)
    alignments: Mapping[Key, Alignment] = field(default_factory=dict)
    substitutions: Mapping[Key, Substitution] = field(default_factory=dict)
    phases: Mapping[Key, Phase] = field(default_factory=dict)
    experts: Mapping[Key, Expert] = field(default_factory=dict)
    terms: Mapping[Key, Term] = field(default_factory=lambda: by_key(*SEVEN_TERMS))
    fixes: Mapping[Key, Fix] = field(default_factory=dict)
    fix_cost_unit: str = ""  # Such as "kg", "k€" or "days".
    studies: Mapping[Key, Study] = field(default_factory=dict)
    money_unit: str = ""  # Of every price and cost, such as "M$".
    acceptances: tuple[Acceptance, ...] = ()
    # Names that gates and events once had. Files sent out may still use them, so none is given
    # out again. They are no part of the assessment, and do not make two projects differ.
    retired_names: tuple[str, ...] = field(default=(), compare=False)

    def node(self, key: Key) -> Gate | Event:
        """Look up a gate's input."""
        return self.gates.get(key) or self.events[key]

    def differs_from(self, other: "Project") -> bool:
        """Like `!=`, but the order of functions, experts and the like counts too."""
        parts = [part.name for part in fields(self) if part.compare]
        pairs = ((getattr(self, part), getattr(other, part)) for part in parts)
        return any(
            mine is not theirs
            and (mine != theirs or (isinstance(mine, Mapping) and list(mine) != list(theirs)))
            for mine, theirs in pairs
        )
