"""From gates and events that know each other by name to a project.

The readers of gate tables, Galileo and FTAP all fill a `NamedTree`, and share all that follows.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from riskapp.display.numbers import listed
from riskapp.formats.files import Imported
from riskapp.formats.trees.constraint_gates import hung_under
from riskapp.formats.trees.import_errors import refuse_new_errors
from riskapp.formats.trees.merging import NO_VOTE, PART, Merger
from riskapp.formats.trees.messages import FilePlace, shortened
from riskapp.model.errors import did_you_mean
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, by_key
from riskapp.model.project import Project
from riskapp.model.tree_graph import keys_at_work, keys_under

MAX_NODES = 200_000  # Gates and events of one file.
MAX_INPUTS = 1_000_000  # Of all its gates together.
MAX_NAME_LENGTH = 500


class NamedInput(NamedTuple):
    """A gate's input as a file names it."""

    name: str
    negated: bool = False


@dataclass(frozen=True, slots=True)
class NamedGate:
    """A gate as a file defines it."""

    gate: Gate  # Its inputs are filled in later.
    inputs: tuple[NamedInput, ...]
    place: FilePlace
    negated: bool = False  # A NAND or a NOR.


@dataclass(frozen=True, slots=True)
class NamedEvent:
    """An event as a file defines it."""

    event: Event
    place: FilePlace
    states_dormancy: bool = False  # Even if hot. Otherwise the project's event keeps its own.


@dataclass(slots=True)
class NamedTree:
    """What one file defines."""

    file: FilePlace
    defines_events: bool = False  # Whether the format defines every event, as it does every gate.
    gates: dict[str, NamedGate] = field(default_factory=dict)
    events: dict[str, NamedEvent] = field(default_factory=dict)
    # If the file names no top, each gate that no other uses is one.
    tops: dict[str, FilePlace] = field(default_factory=dict)
    tree_names: dict[str, str] = field(default_factory=dict)  # By the name of the top.
    parameters: Mapping[Key, Parameter] = field(default_factory=dict)
    _inputs: int = 0

    def add_gate(self, new: NamedGate) -> None:
        name = new.gate.name
        old = self.gates.get(name)
        if old and _logic(old) == _logic(new):
            new.place.warn("repeated definitions", "It is defined twice, alike, and counts once.")
            return
        self._check_new(name, new.place)
        self._inputs += len(new.inputs)
        self.file.check_limit(self._inputs, MAX_INPUTS, "inputs of gates")
        for given in new.inputs:
            _check_name(given.name, new.place)
        self.gates[name] = new

    def add_event(self, new: NamedEvent) -> None:
        name = new.event.name
        old = self.events.get(name)
        if old and replace(new.event, key=old.event.key) == old.event:
            new.place.warn("repeated definitions", "It is defined twice, alike, and counts once.")
            return
        self._check_new(name, new.place)
        self.events[name] = new

    def _check_new(self, name: str, place: FilePlace) -> None:
        _check_name(name, place)
        self.file.check_limit(len(self.gates) + len(self.events) + 1, MAX_NODES, "gates and events")
        if old := self.gates.get(name) or self.events.get(name):
            raise place.error(
                f"It is already defined, differently, at {old.place.where}.",
                "Remove or rename one of them.",
            )


def add_named_tree(project: Project, tree: NamedTree) -> Imported:
    """Add a file's gates and events. One with a name that the project has updates that item."""
    builder = _TreeBuilder(project, tree)
    tops = builder.build()
    merger = builder.merger
    merged = merger.merged(tops)
    refuse_new_errors(project, merged, tops, merger.origins, {}, tree.file)
    if tree.tops:
        _warn_of_loose_gates(merged, merger.gates, tree.file)
    warnings = (*tree.file.notes.lines(), *merger.warnings())
    return Imported(merged, merger.summary(merged), warnings)


class _TreeBuilder:
    def __init__(self, project: Project, tree: NamedTree) -> None:
        self._project, self._tree = project, tree
        self.merger = Merger(project)
        self._keys: dict[str, Key] = {}  # By the names in the file.
        defined = [*tree.gates, *tree.events]
        counts = Counter(map(str.casefold, defined))
        # Textbooks tell gate A from event a, so a single letter must match exactly.
        self._in_any_case = {
            name.casefold(): name
            for name in defined
            if len(name) > 1 and counts[name.casefold()] == 1
        }

    def build(self) -> dict[Key, str]:
        """Hand everything to the merger, and give the tops with the names of their trees."""
        tree, merger = self._tree, self.merger
        self._warn_of_letter_case()
        tops = self._top_names()
        self._assign_keys(self._project_names(tops))
        merger.parameters.update(tree.parameters)
        for name, defined in tree.events.items():
            event, key = defined.event, self._keys[name]
            event = event if event.key == key else replace(event, key=key)
            merger.add_event(event, defined.place, states_dormancy=defined.states_dormancy)
        # Before any gate is made, so that a helper gate never takes the name of an event.
        for named in tree.gates.values():
            for given in named.inputs:
                if self._meant(given.name) not in self._keys:
                    self._keys[given.name] = self._undefined(given.name, named.place)
        gates = by_key(*(self._gate(self._keys[name], named) for name, named in tree.gates.items()))
        if tops:
            gates = hung_under(self._keys[tops[0]], gates, self._project.gates)
        for key, gate in gates.items():
            merger.add_gate(gate, merger.origins[key])
        return {self._keys[name]: tree.tree_names.get(name, name) for name in tops}

    def _warn_of_letter_case(self) -> None:
        for named in self._tree.gates.values():
            for given in named.inputs:
                if (meant := self._meant(given.name)) != given.name:
                    message = f"'{given.name}' is read as '{meant}', in spite of its letter case."
                    named.place.warn("letter case", message)

    def _assign_keys(self, project_names: Mapping[str, str]) -> None:
        """Give each gate and event the key of the project's item of its name, or else its own."""
        nodes: dict[str, NamedGate | NamedEvent] = {**self._tree.gates, **self._tree.events}
        for name, node in nodes.items():
            own = node.gate if isinstance(node, NamedGate) else node.event
            key = self._keys[name] = self.merger.key_for(project_names.get(name, name), own.key)
            if self.merger.origins.setdefault(key, node.place) is not node.place:
                raise node.place.error("Its name is used twice.", "Rename one of them.")

    def _meant(self, name: str) -> str:
        """Give the defined name that differs from this one at most in letter case."""
        return self._in_any_case.get(name.casefold(), name)

    def _top_names(self) -> list[str]:
        tree = self._tree
        for name, place in tree.tops.items():
            if self._meant(name) not in tree.gates and self._meant(name) not in tree.events:
                remedy = did_you_mean(name, tree.gates) + "Name a gate that the file defines."
                raise place.error(f"The top event '{shortened(name)}' is not defined.", remedy)
        if tree.tops:
            return list(dict.fromkeys(map(self._meant, tree.tops)))
        used = {self._meant(given.name) for named in tree.gates.values() for given in named.inputs}
        return [name for name in tree.gates if name not in used or name in tree.tree_names]

    def _project_names(self, tops: list[str]) -> dict[str, str]:
        """Give new names to the gates whose names another tree of the project has.

        Unrelated models all have a 'G1'. Only one with the same top may rewire the project's.
        """
        if not tops:
            return {}
        project, known = self._project, self.merger.node_keys
        in_a_tree = keys_under(project.gates, [tree.top for tree in project.trees.values()])
        same_tree = keys_under(project.gates, [known[name] for name in tops if name in known])
        of_others = set(in_a_tree).difference(same_tree).intersection(project.gates)
        names = {}
        for name in self._tree.gates:
            qualified = f"{tops[0]}.{name}"
            if qualified in known and qualified not in self._tree.gates:
                names[name] = qualified
            elif known.get(name) in of_others:
                names[name] = qualified
                self.merger.note_qualified(qualified)
        return names

    def _undefined(self, name: str, place: FilePlace) -> Key:
        """Find an input among the project's gates and events, or make it an event."""
        merger = self.merger
        if key := merger.node_keys.get(name):
            return key
        if not self._tree.defines_events:
            event = Event(name=name)
            merger.add_event(event, place)
            return merger.key_for(name, event.key)
        kind = "undefined events"
        hint = did_you_mean(name, self._in_any_case.values()) if place.notes.has_room(kind) else ""
        message = f"'{name}' is not defined, so it is an undeveloped event, with no data. {hint}"
        place.warn(kind, message.strip())
        return merger.undeveloped(name)

    def _gate(self, key: Key, named: NamedGate) -> Gate:
        inputs = tuple(self._input(given, named.place) for given in named.inputs)
        gate = replace(named.gate, key=key, name=self.merger.name_of(key), inputs=inputs)
        if gate.kind in (GateKind.AND, GateKind.OR) and len(set(inputs)) < len(inputs):
            named.place.warn("repeated inputs", "An input is repeated. It counts once.")
            gate = replace(gate, inputs=tuple(dict.fromkeys(inputs)))
        if not named.negated:
            return gate
        part = self.merger.helper_gate(
            f"{gate.name}{PART}1)", gate.kind, gate.inputs, gate.at_least, named.place
        )
        return replace(gate, kind=GateKind.NOT, inputs=(part,))

    def _input(self, given: NamedInput, place: FilePlace) -> Key:
        key = self._keys[self._meant(given.name)]
        if not given.negated:
            return key
        name = f"not {self.merger.name_of(key)}"
        return self.merger.helper_gate(name, GateKind.NOT, (key,), NO_VOTE, place)


def _logic(named: NamedGate) -> tuple[object, ...]:
    return named.gate.kind, named.gate.at_least, named.gate.probability, named.inputs, named.negated


def _check_name(name: str, place: FilePlace) -> None:
    if not name.strip():
        raise place.error("A name is empty.", "Name every gate and event.")
    if len(name) > MAX_NAME_LENGTH:
        problem = f"A name is longer than the limit of {MAX_NAME_LENGTH} characters."
        raise place.error(problem, "Shorten it.")


def _warn_of_loose_gates(project: Project, read: Mapping[Key, Gate], file: FilePlace) -> None:
    roots = [tree.top for tree in project.trees.values()]
    roots += [key for key, gate in project.gates.items() if not gate.kind.rule.has_output]
    in_use = set(keys_at_work(project.gates, roots))
    if loose := [gate.name for key, gate in read.items() if key not in in_use]:
        message = f"These gates are under no top event, and so in no result: {listed(loose)}."
        file.warn("loose gates", message)
