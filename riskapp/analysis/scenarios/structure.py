"""How event trees, sequences and rules lead to each other, and what is wrong with that."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

import networkx as nx

from riskapp.display import numbers
from riskapp.model.faulttree import EventKind
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import MAX_SEQUENCES, EventTree
from riskapp.model.scenarios.initiators import InitiatingEvent
from riskapp.model.scenarios.instructions import (
    Collect,
    Conditional,
    Instruction,
    SetHouse,
    StateTest,
    Transfer,
    UseRule,
    flattened,
    values_in,
)
from riskapp.model.tree_graph import KeyGraph, above, cycles, reached

MAX_INSTRUCTIONS = 10_000  # That one rule may run, through all the rules that it uses.


def call_graph(project: Project) -> KeyGraph:
    """Join each tree, sequence and rule to the trees, sequences and rules that it leads to."""
    graph: KeyGraph = nx.DiGraph()
    for key, instructions in _instructions(project).items():
        graph.add_node(key)
        for instruction in flattened(instructions):
            if isinstance(instruction, UseRule | Transfer):
                graph.add_edge(
                    key, instruction.rule if isinstance(instruction, UseRule) else instruction.tree
                )
    for key, tree in project.event_trees.items():
        ends = (path.target for path in tree.paths())
        graph.add_edges_from((key, end) for end in ends if end and end in project.sequences)
    return graph


def reached_by(project: Project, initiators: Iterable[InitiatingEvent]) -> set[Key]:
    """Give the trees, sequences and rules that some initiating events lead to."""
    starts = [initiator.tree for initiator in initiators if initiator.tree]
    return set(reached(call_graph(project), starts))


def structure_problems(project: Project) -> list[Problem]:
    """Find all that keeps the trees from being walked. The cost is that of the graph as stored."""
    graph = call_graph(project)
    problems = [*_cycle_problems(project, graph), *_reference_problems(project)]
    for tree in project.event_trees.values():
        problems += _tree_problems(project, tree)
    if not any(problem.severity == "error" for problem in problems):
        problems += _link_problems(project, graph)
    if not any(problem.severity == "error" for problem in problems):
        problems += _size_problems(project, graph)
    return list(dict.fromkeys(problems))


def fork_place(tree: EventTree, fork: Key) -> str:
    """Name a fork by its column, and by the states on the shortest way to it."""
    way = nx.shortest_path(tree.graph(), tree.key, fork)[1:]
    states = [
        f"{_asked(tree, key)} {next(p.state for p in tree.forks[key].paths if p.target == after)}"
        for key, after in pairwise(way)
    ]
    return f"'{_asked(tree, fork)}'" + (f" after {numbers.listed(states)}" if states else "")


def _asked(tree: EventTree, fork: Key) -> str:
    return tree.functional_events[tree.columns()[tree.forks[fork].functional_event]].name


def _instructions(project: Project) -> dict[Key, list[Instruction]]:
    found = {
        key: [instruction for path in tree.paths() for instruction in path.instructions]
        for key, tree in project.event_trees.items()
    }
    found |= {key: list(sequence.instructions) for key, sequence in project.sequences.items()}
    return found | {key: list(rule.instructions) for key, rule in project.rules.items()}


def _place(project: Project, key: Key) -> str:
    if key in project.event_trees:
        return f"Event tree {project.event_trees[key].name}"
    if key in project.sequences:
        return f"Sequence {project.sequences[key].name}"
    return f"Rule {project.rules[key].name}"


def _error(project: Project, key: Key, message: str, remedy: str) -> Problem:
    return Problem("error", _place(project, key), message, remedy, key)


def _cycle_problems(project: Project, graph: KeyGraph) -> Iterator[Problem]:
    for cycle in cycles(graph):
        route = ", ".join(_place(project, key) for key in cycle)
        what = "rules" if all(key in project.rules for key in cycle) else "links"
        message = f"It leads back to itself, through a cycle of {what}: {route}."
        yield _error(project, cycle[0], message, "Break the cycle.")


def _reference_problems(project: Project) -> Iterator[Problem]:
    for key, instructions in _instructions(project).items():
        for instruction in flattened(instructions):
            if fault := reference_fault(project, instruction):
                yield _error(project, key, fault, "Choose another.")


def reference_fault(project: Project, instruction: Instruction) -> str:
    """Say what an instruction names that it cannot use, or give ''."""
    match instruction:
        case Collect(node=node) if node not in project.gates and node not in project.events:
            return "It collects a gate or an event that no longer exists."
        case SetHouse(event=event) if event not in project.gates and event not in project.events:
            return "It sets a house event that no longer exists."
        case SetHouse(event=event) if project.node(event).kind is not EventKind.HOUSE:
            return f"It sets '{project.node(event).name}', which is not a house event."
        case UseRule(rule=rule) if rule not in project.rules:
            return "It uses a rule that no longer exists."
        case Transfer(tree=tree) if tree not in project.event_trees:
            return "It goes on in an event tree that no longer exists."
    return ""


def _tree_problems(project: Project, tree: EventTree) -> Iterator[Problem]:
    def error(message: str, remedy: str) -> Problem:
        return _error(project, tree.key, message, remedy)

    columns, graph = tree.columns(), tree.graph()
    ends = [path.target for path in tree.paths() if path.target not in tree.forks]
    if any(fork.functional_event not in columns for fork in tree.forks.values()):
        yield error("A fork asks a functional event that no longer exists.", "Remove the fork.")
    elif any(end and end not in project.sequences for end in ends):
        yield error("A path leads to something that no longer exists.", "End it again.")
    elif loops := cycles(graph):
        route = ", ".join(tree.forks[key].name or _asked(tree, key) for key in loops[0])
        yield error(f"Its branches make a cycle: {route}.", "Break the cycle.")
    elif twice := _asked_twice(tree, graph):
        route = ", ".join(_asked(tree, key) for key in twice)
        message = f"A path asks '{_asked(tree, twice[0])}' twice: {route}."
        yield error(message, "Give the second question a functional event of its own.")
    if open_paths := ends.count(None):
        yield Problem(
            "warning",
            _place(project, tree.key),
            f"It has {numbers.counted(open_paths, 'path')} with no end state, which no result "
            "counts.",
            "Name the end state of each.",
            tree.key,
            kind="Paths with no end state",
        )


def _asked_twice(tree: EventTree, graph: KeyGraph) -> list[Key]:
    """Give the forks from one that asks a functional event to a later one that asks it again."""
    bits = {key: 1 << column for key, column in tree.columns().items()}
    asked_from: dict[Key, int] = {}  # A bit for each functional event, from a fork onwards.
    for key in nx.dfs_postorder_nodes(graph):
        if fork := tree.forks.get(key):
            later = 0
            for after in graph[key]:
                later |= asked_from[after]
            if later & bits[fork.functional_event]:
                ways: Mapping[Key, list[Key]] = nx.single_source_shortest_path(graph, key)
                return next(
                    way
                    for end, way in ways.items()
                    if end != key and tree.forks[end].functional_event == fork.functional_event
                )
            asked_from[key] = later | bits[fork.functional_event]
    return []


def _link_problems(project: Project, graph: KeyGraph) -> Iterator[Problem]:
    linking = above(graph, project.event_trees)

    def may_link(instructions: Iterable[Instruction]) -> bool:
        return any(
            isinstance(instruction, Transfer)
            or (isinstance(instruction, UseRule) and instruction.rule in linking)
            for instruction in flattened(instructions)
        )

    for key, instructions in _instructions(project).items():
        if key in project.event_trees:
            is_misplaced = may_link(instructions)
        else:
            choices = [
                instruction
                for instruction in flattened(instructions)
                if isinstance(instruction, Conditional)
            ]
            blocks = [
                instructions,
                *(b for choice in choices for b in (choice.then, choice.otherwise)),
            ]
            is_misplaced = any(may_link(block[:-1]) for block in blocks)
        if is_misplaced:
            message = "It has a link to another event tree that is not the last step of a sequence."
            yield _error(project, key, message, "Move the link there.")


def _size_problems(project: Project, graph: KeyGraph) -> Iterator[Problem]:
    """Count the paths without unfolding them. A link that may be taken counts as taken."""
    paths: dict[Key, int] = {}
    steps: dict[Key, int] = {}
    for key in nx.dfs_postorder_nodes(graph):
        paths[key] = max((paths[after] for after in graph[key]), default=1)
        if rule := project.rules.get(key):
            instructions = flattened(rule.instructions)
            steps[key] = sum(
                1 + (steps[e.rule] if isinstance(e, UseRule) else 0) for e in instructions
            )
            if steps[key] > MAX_INSTRUCTIONS:
                message = f"It runs more than the limit of {MAX_INSTRUCTIONS:,} instructions."
                yield _error(project, key, message, "Let it use fewer rules.")
                return
        elif tree := project.event_trees.get(key):
            for part in nx.dfs_postorder_nodes(tree.graph(), key):
                exits = tree.forks[part].paths if part in tree.forks else (tree.start,)
                paths[part] = sum(paths.get(path.target or "", 1) for path in exits)
            if paths[key] > MAX_SEQUENCES:
                message = (
                    f"It unfolds into {numbers.whole(paths[key])} sequences, more than the limit "
                    f"of {MAX_SEQUENCES:,}."
                )
                remedy = "End a path as soon as its outcome is settled."
                yield _error(project, key, message, remedy)
                return


def state_test_problems(project: Project) -> Iterator[Problem]:
    """Warn of a test for a state that no path has: it may have been misspelt or renamed."""
    forks = [fork for tree in project.event_trees.values() for fork in tree.forks.values()]
    states = {(fork.functional_event, path.state) for fork in forks for path in fork.paths}
    for key, instructions in _instructions(project).items():
        for test in values_in(instructions):
            if isinstance(test, StateTest) and states.isdisjoint(
                (event, test.state) for event in test.functional_events
            ):
                yield Problem(
                    "warning",
                    _place(project, key),
                    f"It tests for the state '{test.state}', which no path of that functional "
                    "event has, so the test is always false.",
                    "Check the spelling.",
                    key,
                    kind="Tests that are always false",
                )
