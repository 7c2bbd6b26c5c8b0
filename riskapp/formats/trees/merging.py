"""How imported items join those that the project already has: the same name is the same item."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from riskapp.analysis.parts.live_data import resolve
from riskapp.display.numbers import counted, listed
from riskapp.formats.trees.messages import Origin
from riskapp.model.dormancy import HOT
from riskapp.model.event_data import HouseState
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import CommonCauseGroup, Event, EventKind, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, drop, new_key, put, unused_name
from riskapp.model.project import Project
from riskapp.model.scenario_uses import node_users
from riskapp.model.tree_graph import keys_under

PART = " (part "  # In the name of a gate that stands for a nested formula.
NO_VOTE = 2  # The `at_least` of a gate whose kind has no use for it.

Named = TypeVar("Named", Parameter, CommonCauseGroup)


class Merger:
    """Collects the gates, events and data that files define, and then makes the project."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.gates: dict[Key, Gate] = {}
        self.events: dict[Key, Event] = {}
        self.parameters: dict[Key, Parameter] = {}
        self.groups: dict[Key, CommonCauseGroup] = {}
        self.origins: dict[Key, Origin] = {}
        self.held = set(node_users(project))  # By scenarios, and so in use outside any tree.
        self._changed: dict[str, list[str]] = defaultdict(list)  # Names, by the warning on them.
        self._helpers: dict[str, Key] = {}
        self.node_keys = {gate.name: key for key, gate in project.gates.items()}
        self.node_keys |= {event.name: key for key, event in project.events.items()}
        self.parameter_keys = {item.name: key for key, item in project.parameters.items()}
        self._names = {key: name for name, key in self.node_keys.items()}

    def name_of(self, key: Key) -> str:
        return self._names[key]

    def was_gate(self, key: Key) -> bool:
        return key in self._project.gates

    def key_for(self, name: str, new: Key) -> Key:
        """Give the key of the gate or event of this name, which is `new` if there is none yet."""
        key = self.node_keys.setdefault(name, new)
        self._names[key] = name
        return key

    def note_qualified(self, name: str) -> None:
        what = "Another fault tree has gates of the same names, so these are qualified"
        self._changed[what].append(name)

    def add_gate(self, gate: Gate, origin: Origin) -> None:
        """Add a gate, or give the project's gate or bare event of that name its logic."""
        if old := self._project.gates.get(gate.key):
            if _logic(old) != _logic(gate):
                self._changed["The files replace the logic of these gates"].append(gate.name)
            gate = replace(
                gate,
                label=gate.label or old.label,
                note=gate.note or old.note,
                own_page=gate.own_page or old.own_page,
                scope=old.scope,
                attributes={**old.attributes, **gate.attributes},
            )
        elif event := self._project.events.get(gate.key):
            if event.data or event.components or event.failure_modes:
                problem = "The project has an event of this name, with data or links."
                raise origin.error(problem, "Rename one of them.")
            self._changed["These events are now developed as gates"].append(gate.name)
        self.gates[gate.key] = gate

    def add_event(self, event: Event, origin: Origin, *, states_dormancy: bool = False) -> None:
        """Add an event, or update the project's with what the file says of it.

        Hot is the default dormancy, so it counts as said only if `states_dormancy`.
        """
        if event.key in self._project.gates:
            raise origin.error("The project has a gate of this name.", "Rename one of them.")
        if old := self._project.events.get(event.key):
            dormancy = event.dormancy if states_dormancy or event.dormancy != HOT else old.dormancy
            if old.data and dormancy != old.dormancy:
                self._changed["The files replace the dormancy of these events"].append(event.name)
            event = replace(_with_texts(self._with_data(old, event), event), dormancy=dormancy)
        self.events[event.key] = event

    def _with_data(self, old: Event, new: Event) -> Event:
        """Give the project's event the file's kind and data. With none given, it keeps its own."""
        is_same = new.data == resolve(self._project, old).data
        data = old.data if is_same else new.data  # Live data that comes back stays live.
        if data is None and old.data is not None:
            return old
        if old.data and (old.data, old.units, old.must_fail) != (data, new.units, new.must_fail):
            self._changed["The files replace the data of these events"].append(new.name)
        return replace(old, kind=new.kind, data=data, units=new.units, must_fail=new.must_fail)

    def undeveloped(self, name: str) -> Key:
        """Make an event with no data, for an input that nothing defines."""
        key = self._new_node(name)
        self.events[key] = Event(key=key, name=name, kind=EventKind.UNDEVELOPED)
        return key

    def constant(self, occurs: bool) -> Key:
        """Give the house event that stands for true or for false in a formula."""
        wanted = "Always true" if occurs else "Always false"
        if wanted not in self._helpers:
            key, state = self.node_keys.get(wanted, ""), HouseState(occurs)
            known = self.events.get(key) or self._project.events.get(key)
            if not known or known.data != state:
                name = unused_name(wanted, self.node_keys)
                key = self._new_node(name)
                self.events[key] = Event(key=key, name=name, kind=EventKind.HOUSE, data=state)
            self._helpers[wanted] = key
        return self._helpers[wanted]

    def helper_gate(
        self, name: str, kind: GateKind, inputs: tuple[Key, ...], at_least: int, origin: Origin
    ) -> Key:
        """Make a gate that the file does not name, or take over the one from an earlier import."""
        if name not in self._helpers:
            old = self._project.gates.get(self.node_keys.get(name, ""))
            ours = old and (PART in name or (old.kind, old.inputs) == (kind, inputs))
            if old and ours and old.key not in self.origins:
                key = old.key
            else:
                key = self._new_node(unused_name(name, self.node_keys))
            self._helpers[name], self.origins[key] = key, origin
            gate = Gate(key=key, name=self._names[key], kind=kind, inputs=inputs, at_least=at_least)
            self.add_gate(gate, origin)
        return self._helpers[name]

    def merged(self, tops: Mapping[Key, str]) -> Project:
        """Make the project, with a fault tree of the given name for each new top."""
        project = self._project
        trees, names = dict(project.trees), {tree.name for tree in project.trees.values()}
        known_tops = {tree.top for tree in trees.values()}
        for top, name in tops.items():
            if top not in known_tops:
                tree = FaultTree(name=unused_name(name, names), top=top)
                trees[tree.key] = tree
                names.add(tree.name)
        # Dependencies act in the order of the gates, so they take the file's order.
        dependencies = [key for key, gate in self.gates.items() if gate.kind is GateKind.DEPENDENCY]
        gates = {**drop(project.gates, dependencies), **self.gates}
        return replace(
            project,
            trees=trees,
            gates=drop(gates, self._parts_left_over(gates)),
            events=put(drop(project.events, self.gates), *self.events.values()),
            parameters=self._merged(project.parameters, self.parameters, "parameters"),
            common_causes=self._merged(project.common_causes, self.groups, "common-cause groups"),
        )

    def warnings(self) -> Iterator[str]:
        for what, names in self._changed.items():
            yield f"{what}: {listed(names, most=20)}."

    def summary(self, merged: Project, others: Mapping[str, int] | None = None) -> str:
        counts = {
            "fault tree": len(merged.trees) - len(self._project.trees),
            "gate": len(self.gates),
            "event": len(self.events),
            "parameter": len(self.parameters),
            "common-cause group": len(self.groups),
            **(others or {}),
        }
        parts = [counted(count, noun) for noun, count in counts.items() if count]
        return listed(parts) or "nothing"

    def _new_node(self, name: str) -> Key:
        return self.key_for(name, new_key())

    def _parts_left_over(self, gates: Mapping[Key, Gate]) -> set[Key]:
        """Find the nested formulas of gates that were replaced."""
        old_gates = self._project.gates
        formerly = keys_under(old_gates, [key for key in self.gates if key in old_gates])
        parts = {key for key in formerly if key in gates and PART in gates[key].name}
        if not parts:
            return parts
        tops = [tree.top for tree in self._project.trees.values()]
        return parts.difference(keys_under(gates, [*tops, *self.held, *(gates.keys() - parts)]))

    def _merged(
        self, old: Mapping[Key, Named], new: Mapping[Key, Named], noun: str
    ) -> dict[Key, Named]:
        items = dict(old)
        for key, item in new.items():
            if before := old.get(key):
                if replace(item, label=before.label, attributes=before.attributes) != before:
                    self._changed[f"The files replace these {noun}"].append(item.name)
                item = replace(item, label=item.label or before.label)
            items[key] = item
        return items


def _with_texts(old: Event, new: Event) -> Event:
    """Take each text that the file fills in."""
    return replace(
        old,
        label=new.label or old.label,
        note=new.note or old.note,
        source=new.source or old.source,
        assumption=new.assumption or old.assumption,
        attributes={**old.attributes, **new.attributes},
    )


def _logic(gate: Gate) -> tuple[object, ...]:
    votes = gate.at_least if gate.kind is GateKind.AT_LEAST else None
    probability = gate.probability if gate.kind is GateKind.DEPENDENCY else None
    return gate.kind, gate.inputs, votes, probability
