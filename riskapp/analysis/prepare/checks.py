"""What makes a fault tree's result wrong or impossible, and what is merely unfinished."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from riskapp.analysis.events.checks import DataChecker
from riskapp.model.faulttree import Gate, GateKind, keys_under
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project


def fault_tree_problems(project: Project) -> list[Problem]:
    """Check every tree, gate, event, parameter and common-cause group."""
    checker = DataChecker(project)
    problems = [
        *_missing_tops(project),
        *_node_problems(project, [*project.gates, *project.events], checker),
        *checker.parameter_problems(project.parameters),
        *_repeated_names(
            "Parameter", [(item.key, item.name) for item in project.parameters.values()]
        ),
    ]
    for group in project.common_causes.values():
        problems += checker.group_problems(group)
    return list(dict.fromkeys(problems))


def top_problems(project: Project, top: Key) -> list[Problem]:
    """Check only what the result of one gate or event depends on."""
    if top not in project.gates and top not in project.events:
        return [Problem("error", "Top event", "It no longer exists.", "Choose another gate.", top)]
    checker = DataChecker(project)
    keys = keys_under(project.gates, [top])
    problems = list(_node_problems(project, keys, checker))
    under = set(keys)
    for group in project.common_causes.values():
        if not under.isdisjoint(group.members):
            problems += checker.group_problems(group)
    return list(dict.fromkeys(problems))


def _missing_tops(project: Project) -> Iterator[Problem]:
    for tree in project.trees.values():
        if tree.top not in project.gates and tree.top not in project.events:
            message, remedy = "Its top event no longer exists.", "Delete the tree."
            yield Problem("error", f"Fault tree {tree.name}", message, remedy, tree.key)


def _node_problems(
    project: Project, keys: Sequence[Key], checker: DataChecker
) -> Iterator[Problem]:
    gates = [project.gates[key] for key in keys if key in project.gates]
    events = [project.events[key] for key in keys if key in project.events]
    for cycle in _cycles(gates):
        message = (
            f"It is its own input, through the cycle {', '.join(gate.name for gate in cycle)}."
        )
        remedy = "Remove one of these inputs."
        yield Problem("error", f"Gate {cycle[0].name}", message, remedy, cycle[0].key)
    for gate in gates:
        yield from _gate_problems(project, gate)
    for event in events:
        yield from checker.event_problems(event)
    names = [(gate.key, gate.name) for gate in gates] + [(item.key, item.name) for item in events]
    yield from _repeated_names("Gate or event", names)


def _cycles(gates: Sequence[Gate]) -> Iterator[list[Gate]]:
    """Give a cycle of each tangle of gates, with its first gate again at the end."""
    inputs = {gate.key: gate.inputs for gate in gates}
    with suppress(CycleError):
        TopologicalSorter(inputs).prepare()
        return
    import networkx as nx  # It takes longer to import than a sound tree takes to solve.

    graph: nx.DiGraph[Key] = nx.DiGraph((key, below) for key in inputs for below in inputs[key])
    position = {gate.key: at for at, gate in enumerate(gates)}
    tangles = (
        tangle
        for tangle in nx.strongly_connected_components(graph)
        if len(tangle) > 1 or any(key in inputs.get(key, ()) for key in tangle)
    )
    for first, tangle in sorted((min(map(position.__getitem__, t)), t) for t in tangles):
        gate = gates[first]
        start = next(key for key in gate.inputs if key in tangle)
        way_back = nx.shortest_path(graph.subgraph(tangle), start, gate.key)
        yield [gate, *(gates[position[key]] for key in way_back)]


def _gate_problems(project: Project, gate: Gate) -> Iterator[Problem]:
    def error(message: str, remedy: str) -> Problem:
        return Problem("error", f"Gate {gate.name}", message, remedy, gate.key)

    count = len(gate.inputs)
    if any(key not in project.gates and key not in project.events for key in gate.inputs):
        yield error("One of its inputs is not defined.", "Remove that input.")
    elif gate.kind in (GateKind.AT_LEAST, GateKind.XOR) and len(set(gate.inputs)) < count:
        repeated = project.node(Counter(gate.inputs).most_common(1)[0][0]).name
        yield error(f"It counts its input '{repeated}' more than once.", "Remove the repeat.")
    if not count:
        yield error("It has no inputs.", "Add an input, or delete the gate.")
    elif gate.kind is GateKind.NOT and count > 1:
        yield error(
            f"A NOT gate takes one input, not {count}.", "Put them under a gate of their own."
        )
    elif gate.kind is GateKind.AT_LEAST and not 1 <= gate.at_least <= count:
        yield error(
            f"It asks for at least {gate.at_least} of {count} inputs.",
            f"Ask for 1 to {count}, or add inputs.",
        )
    elif gate.kind is GateKind.INHIBIT and count == 1:
        remedy = "Add the condition as its last input."
        yield Problem("warning", f"Gate {gate.name}", "It has no condition.", remedy, gate.key)


def _repeated_names(noun: str, names: Iterable[tuple[Key, str]]) -> Iterator[Problem]:
    seen: set[str] = set()
    for key, name in names:
        if not name.strip():
            yield Problem("error", noun, "It has no name.", "Name it.", key)
        elif name in seen:
            yield Problem("error", f"{noun} {name}", "The name is used twice.", "Rename one.", key)
        seen.add(name)
