"""What makes a fault tree's result wrong or impossible, and what is merely unfinished."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches

from riskapp.analysis.events.checks import DataChecker
from riskapp.analysis.events.probability import groups_by_member
from riskapp.analysis.parts.live_data import live_data_problems
from riskapp.analysis.prepare.dynamic_checks import (
    dormancy_problems,
    dynamic_gate_problems,
    top_without_output,
)
from riskapp.display.numbers import listed
from riskapp.model.faulttree import Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind, too_many_inputs
from riskapp.model.keys import Key, by_key
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.tree_graph import KeyGraph, cycles, keys_at_work, tree_graph

_MOST_NAMED = 5


def fault_tree_problems(project: Project) -> list[Problem]:
    """Check every tree, gate, event, parameter and common-cause group."""
    checker = DataChecker(project)
    problems = [
        *_missing_tops(project),
        *_node_problems(project, [*project.gates, *project.events], checker),
        *live_data_problems(project, project.events.values()),
        *checker.parameter_problems(project.parameters),
        *_repeated_names(
            "Parameter", [(item.key, item.name) for item in project.parameters.values()]
        ),
    ]
    for group in project.common_causes.values():
        problems += checker.group_problems(group)
    problems += unused_member_problems(project)
    return list(dict.fromkeys(problems))


def top_problems(project: Project, top: Key) -> list[Problem]:
    """Check only what the result of one gate or event depends on."""
    if top not in project.gates and top not in project.events:
        return [Problem("error", "Top event", "It no longer exists.", "Choose another gate.", top)]
    checker = DataChecker(project)
    keys = keys_at_work(project.gates, [top])
    problems = [*top_without_output(project, top), *_node_problems(project, keys, checker)]
    under = set(keys)
    for group in project.common_causes.values():
        if not under.isdisjoint(group.members):
            problems += checker.group_problems(group)
    return list(dict.fromkeys(problems))


def unused_member_problems(project: Project) -> Iterator[Problem]:
    """Warn of common-cause members that no gate uses: the tree may spell them otherwise."""
    if not (project.common_causes and project.gates):
        return
    graph = tree_graph(project.gates)
    for group in project.common_causes.values():
        members = [project.events[key] for key in group.members if key in project.events]
        unused = [event.name for event in members if event.key not in graph]
        if not unused:
            continue
        hint = _spelling_hint(project, graph, unused[:_MOST_NAMED])
        yield Problem(
            "warning",
            f"Common-cause group {group.name}",
            f"No gate uses {listed(unused, _MOST_NAMED)}, so what fails with "
            f"{'it' if len(unused) == 1 else 'them'} is in no result.",
            f"{hint}Make the members the very events that the gates use.",
            group.key,
        )


def _spelling_hint(project: Project, graph: KeyGraph, names: Sequence[str]) -> str:
    """Suggest events with like names, among those that a gate uses and that are in no group."""
    grouped = groups_by_member(project)
    free = [e.name for key, e in project.events.items() if key in graph and key not in grouped]
    matches = dict.fromkeys(match for name in names for match in get_close_matches(name, free, 1))
    return f"Did you mean {listed(list(matches))}? " if matches else ""


def _missing_tops(project: Project) -> Iterator[Problem]:
    for tree in project.trees.values():
        if tree.top not in project.gates and tree.top not in project.events:
            message, remedy = "Its top event no longer exists.", "Delete the tree."
            yield Problem("error", f"Fault tree {tree.name}", message, remedy, tree.key)
        yield from top_without_output(project, tree.top)


def _node_problems(
    project: Project, keys: Sequence[Key], checker: DataChecker
) -> Iterator[Problem]:
    gates = [project.gates[key] for key in keys if key in project.gates]
    events = [project.events[key] for key in keys if key in project.events]
    for cycle in cycles(tree_graph(by_key(*gates))):
        names = [project.gates[key].name for key in cycle]
        message = f"It is its own input, through the cycle {', '.join(names)}."
        yield Problem("error", f"Gate {names[0]}", message, "Remove one of these inputs.", cycle[0])
    for gate in gates:
        yield from _gate_problems(project, gate)
    yield from dynamic_gate_problems(project, gates)
    yield from dormancy_problems(events)
    for event in events:
        yield from checker.event_problems(event)
    named = [(gate.key, gate.name) for gate in gates] + [(item.key, item.name) for item in events]
    yield from _repeated_names("Gate or event", named)


def _gate_problems(project: Project, gate: Gate) -> Iterator[Problem]:
    def error(message: str, remedy: str) -> Problem:
        return Problem("error", f"Gate {gate.name}", message, remedy, gate.key)

    inputs = inputs_that_count(gate, project.gates)
    count = len(inputs)
    if any(key not in project.gates and key not in project.events for key in gate.inputs):
        yield error("One of its inputs is not defined.", "Remove that input.")
    elif gate.kind.rule.counts_inputs and len(set(inputs)) < count:
        repeated = project.node(Counter(inputs).most_common(1)[0][0]).name
        yield error(f"It counts its input '{repeated}' more than once.", "Remove the repeat.")
    if not count:
        yield error("It has no inputs.", "Add an input, or delete the gate.")
    elif not gate.kind.rule.takes(count):
        yield error(
            f"{too_many_inputs(gate.kind)}, not {count}.", "Put them under a gate of their own."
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
