"""Writing one fault tree in Galileo, as Storm reads it. Rates are per hour."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import assert_never

from riskapp.analysis.dynamic.lives import with_judgements_as_rates
from riskapp.analysis.events.probability import any_time_dependent
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.display.numbers import listed
from riskapp.formats.files import write_bytes
from riskapp.formats.trees.constraint_gates import hung_under
from riskapp.formats.trees.export_selection import ExportSelection, select
from riskapp.formats.trees.galileo_syntax import GateWord
from riskapp.model.dormancy import COLD, HOT, shared_dormancy, spares_of
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement, uncertainty_of
from riskapp.model.faulttree import Event, EventKind, Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, by_key, put
from riskapp.model.laws import Erlang, Probability, Rate, TimeLaw, Weibull
from riskapp.model.project import Conversion, Project, Settings
from riskapp.model.quantities import full_value
from riskapp.model.tree_graph import keys_under

# Storm parts a line at spaces, also within quotation marks, and takes // as a comment.
_NOT_IN_A_NAME = re.compile(r"(?:[^\w./-]|//)+")
_SPARE_WORDS: dict[float | None, str] = {COLD: GateWord.COLD_SPARE, HOT: GateWord.HOT_SPARE}

_RENAMED = "Other tools cannot read these names in Galileo, so they are rewritten"
_FIXED = "Galileo lacks the law of these events, so each has its probability at the mission time"
_JUDGED = "Galileo has no expert judgements, so these are converted one by one to probabilities"
_JUDGED_RATE = "Under a dynamic gate, these judged events are converted to constant rates"
_GROUPS = "Galileo has no common-cause groups, so each cause is an event of its own for"
_SPREAD = "Galileo has no uncertainty, so it is left out for"


def write_galileo(project: Project, path: Path, tops: Sequence[Key] | None = None) -> list[str]:
    """Write what lies under the first top, as a file has only one. Gives the warnings."""
    tops = list(dict.fromkeys(tops or [tree.top for tree in project.trees.values()]))
    selection = select(project, tops[:1], "Galileo", holds_dynamic=True)
    writer = _GalileoWriter(project, tops[0], selection)
    writer.affected[_GROUPS] += [group.name for group in selection.groups]
    write_bytes(path, "".join(f"{line};\n" for line in writer.statements()).encode())
    warnings = [f"{what}: {listed(names)}." for what, names in writer.affected.items() if names]
    warnings += selection.warnings
    if len(tops) > 1:
        name, *others = (project.node(key).name for key in tops)
        warnings.append(
            f"A Galileo file holds one tree, so this has {name} and not {listed(others)}. "
            "Choose another with 'riskapp export --top'."
        )
    hours = project.settings.mission_time.to("h")
    if hours != Settings().mission_time.to("h"):
        warnings.append(
            f"Galileo has no place for the mission time. Give other tools {full_value(hours)} h."
        )
    return warnings


def _events_alone(project: Project, events: Sequence[Event]) -> PreparedModel:
    """Prepare the events' data apart from the logic, which is written as it was drawn."""
    over_all = Gate(name="\0", kind=GateKind.OR, inputs=tuple(event.key for event in events))
    flat = replace(project, gates=by_key(over_all), trees={}, substitutions={})
    model = prepare(flat, over_all.key).converting(Conversion.EVENTS)
    model.refuse_errors()
    return model


def _under_dynamic_gates(gates: Mapping[Key, Gate]) -> set[Key]:
    return set(keys_under(gates, [key for key, own in gates.items() if own.kind.rule.is_dynamic]))


def _refuse_timed_members(members: Sequence[Gate | Event], timed: set[Key]) -> None:
    if names := [member.name for member in members if member.key in timed]:
        raise InputError(
            "Galileo cannot hold members of a common-cause group under a dynamic gate: "
            f"{listed(names)}.",
            "Draw the common cause as a dependency.",
        )


def _probabilities(model: PreparedModel) -> dict[Key, float]:
    """Give each event's probability at the mission time, or refuse if some have no data."""
    values = EventValues(model)
    if missing := [event.name for event in values.without_data]:
        raise InputError(
            f"Galileo needs data for every event, and there is none for {listed(missing)}.",
            "Give them data, or export a gate table.",
        )
    return dict(zip(model.logic.events, values.probabilities()[0], strict=True))


class _GalileoWriter:
    def __init__(self, project: Project, top: Key, selection: ExportSelection) -> None:
        self._project, self._top = project, top
        self.affected: dict[str, list[str]] = defaultdict(list)  # Names, by what is lost.
        chosen = by_key(*selection.tree_gates, *selection.acting)
        # In the project's order, which is that in which dependencies act.
        self._gates = {key: gate for key, gate in project.gates.items() if key in chosen}
        used = {key for gate in self._gates.values() for key in gate.inputs}
        model = self._model = _events_alone(project, [e for e in selection.events if e.key in used])
        # Preparing has made each member of a common-cause group an OR gate over its causes.
        members = [model.node(key) for key in model.logic.gates if key != model.top]
        events = map(model.node, (*model.logic.events, *model.logic.houses))
        self._nodes = [*self._gates.values(), *members, *events]
        self._timed = _under_dynamic_gates(self._gates)  # It matters when these fail.
        _refuse_timed_members(members, self._timed)
        self._taken = {node.name for node in self._nodes if not _NOT_IN_A_NAME.search(node.name)}
        self._names = {node.key: self._name(node) for node in self._nodes}
        self._unit_names: dict[Key, list[str]] = {}
        self._probabilities = _probabilities(model)
        self._as_rates = with_judgements_as_rates(model).resolved.events

    def statements(self) -> list[str]:
        # The events come first here, because a dependency names the units that they stand for.
        events = [line for n in self._nodes if isinstance(n, Event) for line in self._event(n)]
        gates = [self._gate(node) for node in self._nodes if isinstance(node, Gate)]
        return [f"toplevel {self._names[self._top]}", *gates, *events]

    def _gate(self, gate: Gate) -> str:
        inputs = self._inputs_of_top(gate) if gate.key == self._top else gate.inputs
        names = [self._names[key] for key in inputs]
        if gate.kind is GateKind.DEPENDENCY:  # A dependent cannot be a vote over units.
            dependents = (self._unit_names.get(key, [self._names[key]]) for key in inputs[1:])
            names[1:] = chain.from_iterable(dependents)
        word = _word(self._project, replace(gate, inputs=inputs))
        return f"{self._names[gate.key]} {word} {' '.join(names)}"

    def _inputs_of_top(self, top: Gate) -> tuple[Key, ...]:
        """Leave out the dependencies and restrictions if an import would put them back as they are.

        Other tools warn of those that a gate lists.
        """
        counted = inputs_that_count(top, self._gates)
        bare = put(self._gates, replace(top, inputs=counted))
        return counted if hung_under(top.key, bare, {})[top.key] == top else top.inputs

    def _name(self, node: Gate | Event) -> str:
        if not _NOT_IN_A_NAME.search(node.name):
            return f'"{node.name}"'
        project = self._project
        if node.key in project.events or node.key in project.gates:  # Not a group's cause.
            self.affected[_RENAMED].append(node.name)
        return self._new_name(node.name)

    def _new_name(self, wanted: str) -> str:
        name = stem = _NOT_IN_A_NAME.sub("_", wanted).strip("_") or "item"
        number = 1
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return f'"{name}"'

    def _event(self, event: Event) -> Iterator[str]:
        name, dormancy = self._names[event.key], f"dorm={full_value(event.dormancy)}"
        if isinstance(event.data, Judgement) and event.key in self._timed:
            self.affected[_JUDGED_RATE].append(event.name)
            event = self._as_rates[event.key]
        law = self._unit_law(event)
        if law and uncertainty_of(event.data):
            self.affected[_SPREAD].append(event.name)
        if not law or event.units == 1:
            yield f"{name} {law or self._stand_in(event)} {dormancy}"
            return
        # An event that stands for several units becomes a vote over them.
        units = [self._new_name(f"{event.name}_{number + 1}") for number in range(event.units)]
        self._unit_names[event.key] = units
        yield f"{name} {event.must_fail}of{event.units} {' '.join(units)}"
        yield from (f"{unit} {law} {dormancy}" for unit in units)

    def _unit_law(self, event: Event) -> str | None:
        """Write the law of one unit, if Galileo has it."""
        if event.kind is EventKind.HOUSE:
            return f"prob={int(event.data == HouseState(occurs=True))}"
        match event.data:
            case Probability(value=value):
                return f"prob={full_value(value)}"
            case Rate(rate=rate, exposure=None):
                return f"lambda={full_value(rate.to('/h'))}"
            case Erlang(rate=rate, stages=stages):
                return f"lambda={full_value(rate.to('/h'))} phases={stages}"
            # Few tools read this, so it is written only where no probability can stand in.
            case Weibull(exposure=None) as law if event.key in self._timed and not law.onset.value:
                return f"rate={full_value(law.scale.to('h'))} shape={full_value(law.shape)}"
        return None

    def _stand_in(self, event: Event) -> str:
        """Write a law that has the event's probability at the mission time."""
        probability, is_timed = self._probabilities[event.key], event.key in self._timed
        if isinstance(event.data, Judgement):
            self.affected[_JUDGED].append(event.name)
            return f"prob={full_value(probability)}"
        varies = any_time_dependent(self._model.resolved, [event.key])
        if is_timed and (varies or isinstance(event.data, TimeLaw)):
            raise InputError(
                "Galileo lacks its law, and under a dynamic gate no probability can stand in.",
                "Give it a constant rate, stages of wear or a Weibull law, with no exposure time.",
                place=f"Event {event.name}",
            )
        if varies:
            self.affected[_FIXED].append(event.name)
        return f"prob={full_value(probability)}"


def _word(project: Project, gate: Gate) -> str:
    match gate.kind:
        case GateKind.AND | GateKind.INHIBIT:
            return GateWord.AND
        case GateKind.OR:
            return GateWord.OR
        case GateKind.AT_LEAST:
            if inputs_that_count(gate, project.gates) != gate.inputs:
                return f"{GateWord.VOTE}{gate.at_least}"  # Tools differ on what n would count.
            return f"{gate.at_least}of{len(gate.inputs)}"
        case GateKind.SPARE:
            dormancy = shared_dormancy(project, spares_of(project.gates, gate))
            return _SPARE_WORDS.get(dormancy, GateWord.WARM_SPARE)
        case GateKind.PRIORITY_AND:
            return GateWord.PRIORITY_AND
        case GateKind.PRIORITY_OR:
            return GateWord.PRIORITY_OR
        case GateKind.DEPENDENCY:
            certain = gate.probability == 1
            return GateWord.DEPENDENCY if certain else f"pdep={full_value(gate.probability)}"
        case GateKind.SEQUENCE:
            return GateWord.SEQUENCE
        case GateKind.EXCLUSION:
            return GateWord.MUTEX
        case GateKind.NOT | GateKind.XOR:
            raise InputError(
                f"Galileo has no {gate.kind.rule.name}.",
                "Export the tree as Open-PSA or as a gate table.",
                place=f"Gate {gate.name}",
            )
        case _:
            assert_never(gate.kind)
