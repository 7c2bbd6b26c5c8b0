"""Dependencies written as OR gates: a dependent occurs if it does itself, or its trigger does."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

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
        if not dependency.inputs:
            continue
        cause, *dependents = dependency.inputs
        if dependency.probability != 1:  # It takes the trigger and a draw, which is an event.
            acts = _gate(f"{dependency.key}{_MARK}acts", GateKind.AND, (cause, dependency.key))
            drawn.append(acts)
            cause = acts.key
        for dependent in dependents:
            causes[dependent].append(cause)

    def rewired(inputs: Iterable[Key]) -> tuple[Key, ...]:
        return tuple(key + _MARK if key in causes else key for key in inputs)

    found = {
        gate.key: replace(gate, inputs=rewired(gate.inputs)) for gate in (*gates.values(), *drawn)
    }
    either = [
        _gate(key + _MARK, GateKind.OR, (key, *rewired(triggers)))
        for key, triggers in causes.items()
    ]
    return _unrolled(found | by_key(*either), {gate.key for gate in either})


def read_as(gates: Mapping[Key, Gate], key: Key) -> Key:
    """Give the node that stands for one of the project's, among gates from `as_or_gates`."""
    return key + _MARK if key + _MARK in gates else key


def _unrolled(gates: dict[Key, Gate], either: set[Key]) -> dict[Key, Gate]:
    """Open the loops of dependents that trigger one another, by a copy for each time round.

    In each copy a dependent sees the triggers of the copy before, and in the first none. A
    failure has spread as far as it can once every trigger has had its turn. `either` has the OR
    gates over the dependents.
    """
    if not either:
        return gates
    for loop in nx.strongly_connected_components(tree_graph(gates)):
        members = [gates[key] for key in sorted(loop) if key in gates]
        dependents = [gate for gate in members if gate.key in either]
        triggers = loop & {key for gate in dependents for key in gate.inputs[1:]}
        if not triggers:
            continue
        rounds = min(len(triggers), len(dependents))
        # The last copy has no suffix, so it is the one that the rest of the tree reads.
        suffixes = [*(f"{_MARK}{turn}" for turn in range(rounds)), ""]
        for before, now in pairwise([None, *suffixes]):
            for gate in members:
                inputs = _inputs_of_copy(gate, loop, before if gate.key in either else now)
                key = f"{gate.key}{now}"
                gates[key] = replace(gate, key=key, inputs=inputs)
    return gates


def _inputs_of_copy(gate: Gate, loop: set[Key], suffix: str | None) -> tuple[Key, ...]:
    """Take the inputs within a loop from the copy with this suffix or, with None, drop them."""
    if suffix is None:
        return tuple(key for key in gate.inputs if key not in loop)
    return tuple(key + suffix if key in loop else key for key in gate.inputs)


def _gate(key: Key, kind: GateKind, inputs: Iterable[Key]) -> Gate:
    return Gate(key=key, name="", kind=kind, inputs=tuple(dict.fromkeys(inputs)))
