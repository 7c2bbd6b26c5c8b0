"""Dependencies written as OR gates: a dependent occurs if it does itself, or its trigger does."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import networkx as nx

from riskapp.model.faulttree import Event, Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, by_key, put
from riskapp.model.laws import Probability
from riskapp.model.project import Project
from riskapp.model.tree_graph import tree_graph

_MARK = "\x1e"  # No key of a project has it.


def with_counted_inputs(gates: Mapping[Key, Gate]) -> dict[Key, Gate]:
    """Take the dependencies and restrictions out from under the gates where they are drawn."""
    return {
        key: replace(gate, inputs=inputs_that_count(gate, gates)) for key, gate in gates.items()
    }


def draw_events(gates: Iterable[Gate]) -> list[Event]:
    """Give each dependency that may not act an event for its draw, with its own key and name."""
    return [
        Event(key=gate.key, name=gate.name, label=gate.label, data=Probability(gate.probability))
        for gate in gates
        if gate.kind is GateKind.DEPENDENCY and gate.probability != 1
    ]


def static_reading(project: Project, top: Key) -> tuple[Project, Key]:
    """Give the model with every dependency as an OR and no restriction, and its top there."""
    gates = with_counted_inputs(project.gates)
    dependencies = [gate for gate in gates.values() if gate.kind is GateKind.DEPENDENCY]
    with_output = {key: gate for key, gate in gates.items() if gate.kind.rule.has_output}
    rewritten = as_or_gates(with_output, dependencies)
    events = put(project.events, *draw_events(dependencies))
    return replace(project, gates=rewritten, events=events), read_as(rewritten, top)


def as_or_gates(gates: Mapping[Key, Gate], dependencies: Iterable[Gate]) -> dict[Key, Gate]:
    """Put an OR gate over each dependent, and let all that read the dependent read that."""
    causes: dict[Key, list[Key]] = defaultdict(list)
    drawn = []
    for dependency in dependencies:
        for cause in dependency.inputs[:1]:
            if dependency.probability != 1:
                inputs = (cause, dependency.key)
                drawn.append(_gate(f"{dependency.key}{_MARK}acts", GateKind.AND, inputs))
            for dependent in dependency.inputs[1:]:
                causes[dependent].append(cause if dependency.probability == 1 else drawn[-1].key)

    def rewired(inputs: Iterable[Key]) -> tuple[Key, ...]:
        return tuple(key + _MARK if key in causes else key for key in inputs)

    found = {
        gate.key: replace(gate, inputs=rewired(gate.inputs)) for gate in (*gates.values(), *drawn)
    }
    either = [_gate(key + _MARK, GateKind.OR, (key, *rewired(own))) for key, own in causes.items()]
    return _unrolled(found | by_key(*either), {gate.key for gate in either})


def read_as(gates: Mapping[Key, Gate], key: Key) -> Key:
    """Give the node that stands for one of the project's, among gates from `as_or_gates`."""
    return key + _MARK if key + _MARK in gates else key


def _unrolled(gates: dict[Key, Gate], either: set[Key]) -> dict[Key, Gate]:
    """Open the loops of dependents that trigger one another, by a copy for each time round.

    In each copy a dependent sees the triggers of the copy before, and in the first none. A
    failure has spread as far as it can once every trigger has had its turn.
    """
    for loop in nx.strongly_connected_components(tree_graph(gates)) if either else ():
        members = [gates[key] for key in sorted(loop) if key in gates]
        triggers = {key for gate in members if gate.key in either for key in gate.inputs[1:]} & loop
        rounds = min(len(triggers), len(loop & either))
        suffixes = [*(f"{_MARK}{turn}" for turn in range(rounds)), ""] if triggers else []
        for before, now in zip([None, *suffixes], suffixes, strict=False):
            for gate in members:
                inputs = [key for key in gate.inputs if key not in loop]
                within = [key for key in gate.inputs if key in loop]
                if gate.key not in either:
                    inputs = [key + now if key in loop else key for key in gate.inputs]
                elif before is not None:
                    inputs += [key + before for key in within]
                gates[gate.key + now] = replace(gate, key=gate.key + now, inputs=tuple(inputs))
    return gates


def _gate(key: Key, kind: GateKind, inputs: Iterable[Key]) -> Gate:
    return Gate(key=key, name="", kind=kind, inputs=tuple(dict.fromkeys(inputs)))
