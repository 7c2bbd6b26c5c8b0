"""What the scenarios use of the rest of a project, and of each other."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace

from riskapp.model.expressions import Expression, Reference
from riskapp.model.keys import Key, by_key
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import EndState, EventTree, Member, Path
from riskapp.model.scenarios.initiators import NodeFrequency, ParameterFrequency
from riskapp.model.scenarios.instructions import (
    Collect,
    Instruction,
    SetHouse,
    expressions_in,
    flattened,
    mapped,
)


def end_states_of(project: Project) -> Mapping[Key, EndState]:
    """Give the end states. Where none is defined, each sequence is one, with the same key."""
    return project.end_states or {
        key: EndState(
            key=key,
            name=sequence.name,
            label=sequence.label,
            members=(Member(key),),
            consequences=sequence.consequences,
        )
        for key, sequence in project.sequences.items()
        if not sequence.transfer
    }


def tree_instructions(tree: EventTree) -> list[Instruction]:
    """Give what a tree's columns and paths collect and set, without entering rules."""
    defaults = [event.failure for event in tree.functional_events if event.failure]
    return [*defaults, *(each for path in tree.paths() for each in path.instructions)]


def instructions_by_owner(project: Project) -> Iterator[tuple[str, list[Instruction]]]:
    """Give every instruction, nested ones too, with the name of what holds it."""
    for tree in project.event_trees.values():
        yield f"Event tree {tree.name}", list(flattened(tree_instructions(tree)))
    for sequence in project.sequences.values():
        yield f"Sequence {sequence.name}", list(flattened(sequence.instructions))
    for rule in project.rules.values():
        yield f"Rule {rule.name}", list(flattened(rule.instructions))
    for alignment in project.alignments.values():
        houses = (house for phase in alignment.phases for house in phase.houses)
        yield f"Alignment {alignment.name}", list(houses)


def node_users(project: Project) -> dict[Key, str]:
    """Give the gates and events that scenarios use, each with the name of its first user."""
    users: dict[Key, str] = {}
    for initiator in project.initiators.values():
        if isinstance(initiator.frequency, NodeFrequency):
            users.setdefault(initiator.frequency.node, f"Initiating event {initiator.name}")
    for owner, instructions in instructions_by_owner(project):
        for each in instructions:
            if isinstance(each, Collect):
                users.setdefault(each.node, owner)
            elif isinstance(each, SetHouse):
                users.setdefault(each.event, owner)
    for substitution in project.substitutions.values():
        for key in filter(None, (substitution.hypothesis, substitution.target)):
            users.setdefault(key, f"Substitution {substitution.name}")
    return users


def scenario_expressions(project: Project) -> Iterator[tuple[str, Expression]]:
    """Give the formulas of frequencies, fractions and tests, each with the name of its user."""
    for initiator in project.initiators.values():
        if isinstance(initiator.frequency, ParameterFrequency):
            yield f"Initiating event {initiator.name}", Reference(initiator.frequency.parameter)
    for owner, instructions in instructions_by_owner(project):
        yield from ((owner, expression) for expression in expressions_in(instructions))


def with_paths(tree: EventTree, change: Callable[[Path], Path]) -> EventTree:
    """Apply a change to every path of a tree, its start included."""
    forks = (replace(fork, paths=tuple(map(change, fork.paths))) for fork in tree.forks.values())
    return replace(tree, start=change(tree.start), forks=by_key(*forks))


def redirected(project: Project, old: Collection[Key], new: Key) -> Project:
    """Make the scenarios use one gate or event wherever they used some others."""
    if node_users(project).keys().isdisjoint(old):
        return project

    def key(node: Key) -> Key:
        return new if node in old else node

    def change(each: Instruction) -> Instruction:
        if isinstance(each, Collect):
            return replace(each, node=key(each.node))
        return replace(each, event=key(each.event)) if isinstance(each, SetHouse) else each

    def in_tree(tree: EventTree) -> EventTree:
        columns = tuple(
            replace(event, failure=replace(event.failure, node=key(event.failure.node)))
            if isinstance(event.failure, Collect)
            else event
            for event in tree.functional_events
        )
        return with_paths(
            replace(tree, functional_events=columns),
            lambda path: replace(path, instructions=mapped(path.instructions, change)),
        )

    initiators = (
        replace(item, frequency=NodeFrequency(key(item.frequency.node)))
        if isinstance(item.frequency, NodeFrequency)
        else item
        for item in project.initiators.values()
    )
    sequences = (
        replace(item, instructions=mapped(item.instructions, change))
        for item in project.sequences.values()
    )
    rules = (
        replace(item, instructions=mapped(item.instructions, change))
        for item in project.rules.values()
    )
    alignments = (
        replace(
            item,
            phases=tuple(
                replace(phase, houses=tuple(replace(h, event=key(h.event)) for h in phase.houses))
                for phase in item.phases
            ),
        )
        for item in project.alignments.values()
    )
    substitutions = (
        replace(
            item, hypothesis=key(item.hypothesis), target=key(item.target) if item.target else None
        )
        for item in project.substitutions.values()
    )
    return replace(
        project,
        initiators=by_key(*initiators),
        event_trees=by_key(*map(in_tree, project.event_trees.values())),
        sequences=by_key(*sequences),
        rules=by_key(*rules),
        alignments=by_key(*alignments),
        substitutions=by_key(*substitutions),
    )
