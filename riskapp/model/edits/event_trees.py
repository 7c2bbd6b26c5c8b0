"""Edits to an event tree: its columns, its forks, and where its paths lead."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from riskapp.model.edits.events import checked_name
from riskapp.model.errors import EditRefusedError
from riskapp.model.keys import Key, drop, put, unused_name
from riskapp.model.project import Project
from riskapp.model.scenario_uses import instructions_by_owner, with_paths
from riskapp.model.scenarios.event_trees import (
    FAILURE,
    SUCCESS,
    EventSequence,
    EventTree,
    Failure,
    Fork,
    FunctionalEvent,
    Path,
    opposite,
)
from riskapp.model.scenarios.instructions import Collect, Fraction, Instruction, Transfer, flattened


def add_event_tree(project: Project, tree: EventTree) -> Project:
    """Add a tree, with a number after its name if that is taken."""
    name = unused_name(tree.name, {other.name for other in project.event_trees.values()})
    return _with_tree(project, replace(tree, name=name))


def change_event_tree(project: Project, key: Key, **fields: Any) -> Project:
    """Set the name, the label or the note."""
    tree = replace(project.event_trees[key], **fields)
    taken = {other.name for other in project.event_trees.values() if other.key != key}
    return _with_tree(project, replace(tree, name=checked_name(tree.name, taken, "event tree")))


def delete_event_tree(project: Project, key: Key) -> Project:
    """Delete a tree that no other goes on in. Its initiating events stay, with no response."""
    tree = project.event_trees[key]
    orphans = [replace(item, tree=None) for item in project.initiators.values() if item.tree == key]
    left = replace(
        project,
        event_trees=drop(project.event_trees, [key]),
        initiators=put(project.initiators, *orphans),
    )
    left = _without_unreached_sequences(left, tree)
    for owner, instructions in instructions_by_owner(left):
        if Transfer(key) in instructions:
            raise EditRefusedError(f"{owner} goes on in this tree.", "End it otherwise first.")
    return left


def add_column(
    project: Project, tree: Key, column: FunctionalEvent, before: Key | None = None
) -> Project:
    """Put a functional event before another, or last. No path asks it until it is split there."""
    old = project.event_trees[tree]
    columns = list(old.functional_events)
    column = replace(column, name=unused_name(column.name, {other.name for other in columns}))
    columns.insert(old.columns().get(before or "", len(columns)), column)
    return _with_tree(project, replace(old, functional_events=tuple(columns)))


def change_column(project: Project, tree: Key, column: Key, **fields: Any) -> Project:
    """Set the name or the label."""
    old = project.event_trees[tree]
    columns, at = list(old.functional_events), old.columns()[column]
    changed = replace(columns.pop(at), **fields)
    name = checked_name(changed.name, {other.name for other in columns}, "functional event")
    columns.insert(at, replace(changed, name=name))
    return _with_tree(project, replace(old, functional_events=tuple(columns)))


def move_column(project: Project, tree: Key, column: Key, before: Key | None) -> Project:
    """Move a column, as long as every path still runs from left to right."""
    old = project.event_trees[tree]
    if before == column:
        return project
    others = [event for event in old.functional_events if event.key != column]
    at = next((at for at, event in enumerate(others) if event.key == before), len(others))
    others.insert(at, old.functional_events[old.columns()[column]])
    moved = replace(old, functional_events=tuple(others))
    for fork in moved.forks.values():
        for path in fork.paths:
            if later := moved.forks.get(path.target or ""):
                _check_order(moved, fork.functional_event, later.functional_event)
    return _with_tree(project, moved)


def delete_column(project: Project, tree: Key, column: Key) -> Project:
    """Delete a functional event. Each of its forks gives way to its first path."""
    for key, fork in project.event_trees[tree].forks.items():
        if fork.functional_event == column and key in project.event_trees[tree].forks:
            project = remove_fork(project, tree, key)
    old = project.event_trees[tree]
    columns = tuple(event for event in old.functional_events if event.key != column)
    return _with_tree(project, replace(old, functional_events=columns))


def link_column(project: Project, tree: Key, column: Key, failure: Failure | None) -> Project:
    """Give a column a gate or a fraction. Forks that have one of their own keep it."""
    old = project.event_trees[tree]
    former = old.functional_events[old.columns()[column]].failure
    _check_failure(project, failure)
    project = change_column(project, tree, column, failure=failure)
    for key, fork in old.forks.items():
        follows = _is_undecided(fork) or (former is not None and fork.failure == former)
        if fork.functional_event == column and len(fork.paths) == 2 and follows:
            project = link_fork(project, tree, key, failure)
    return project


def split(project: Project, tree: Key, path: Key, column: Key) -> Project:
    """Ask a functional event on a path, whose target is then the new fork.

    Success goes on to where the path led, and failure leads nowhere yet.
    """
    old = project.event_trees[tree]
    target = old.path(path).target
    if earlier := old.fork_of(path):
        _check_order(old, earlier.functional_event, column)
    if later := old.forks.get(target or ""):
        _check_order(old, column, later.functional_event)
    paths = Path(state=SUCCESS, target=target), Path(state=FAILURE)
    fork = Fork(functional_event=column, paths=paths)
    fork = _decided_by(fork, old.functional_events[old.columns()[column]].failure)
    return _retargeted(project, replace(old, forks=put(old.forks, fork)), path, fork.key)


def remove_fork(project: Project, tree: Key, fork: Key, keep: Key | None = None) -> Project:
    """Stop asking: what led to the fork leads to where one of its paths did, the first if none."""
    old = project.event_trees[tree]
    target = (old.path(keep) if keep else old.forks[fork].paths[0]).target
    bypassed = with_paths(old, lambda p: replace(p, target=target) if p.target == fork else p)
    return _pruned(project, bypassed)


def link_fork(project: Project, tree: Key, fork: Key, failure: Failure | None) -> Project:
    """Let a gate, an event or a fraction decide a fork. Its second path is the failure."""
    old = project.event_trees[tree]
    if len(old.forks[fork].paths) != 2:
        raise EditRefusedError(
            "Only a fork with two paths has one failure.", "Give each path its own."
        )
    _check_failure(project, failure)
    decided = _decided_by(old.forks[fork], failure)
    return _with_tree(project, replace(old, forks=put(old.forks, decided)))


def add_path(project: Project, tree: Key, fork: Key, path: Path) -> Project:
    """Give a fork one more state."""
    old = project.event_trees[tree]
    paths = old.forks[fork].paths
    taken = {sibling.state for sibling in paths}
    path = replace(path, state=unused_name(path.state or "state", taken))
    longer = replace(old.forks[fork], paths=(*paths, path))
    return _with_tree(project, replace(old, forks=put(old.forks, longer)))


def remove_path(project: Project, tree: Key, path: Key) -> Project:
    """Delete one state of a fork, with all that only it led to."""
    old = project.event_trees[tree]
    fork = old.fork_of(path)
    if fork is None or len(fork.paths) == 1:
        raise EditRefusedError("This is the only way on from here.", "Remove the fork instead.")
    shorter = replace(fork, paths=tuple(sibling for sibling in fork.paths if sibling.key != path))
    return _pruned(project, replace(old, forks=put(old.forks, shorter)))


def rename_state(project: Project, tree: Key, path: Key, state: str) -> Project:
    """Rename a fork's path, such as 'success', to what no other path of the fork is called."""
    old = project.event_trees[tree]
    fork = old.fork_of(path)
    taken = {sibling.state for sibling in fork.paths if sibling.key != path} if fork else set()
    return _with_tree(project, _with_path(old, path, state=checked_name(state, taken, "state")))


def set_instructions(
    project: Project, tree: Key, path: Key, instructions: Sequence[Instruction]
) -> Project:
    """Say all that one path collects and sets, in order."""
    for instruction in flattened(instructions):
        if isinstance(instruction, Failure):
            _check_failure(project, instruction)
    old = project.event_trees[tree]
    return _with_tree(project, _with_path(old, path, instructions=tuple(instructions)))


def join(project: Project, tree: Key, path: Key, fork: Key) -> Project:
    """Lead a path to a fork that is there already, so that what follows is drawn once."""
    old = project.event_trees[tree]
    if earlier := old.fork_of(path):
        _check_order(old, earlier.functional_event, old.forks[fork].functional_event)
    return _retargeted(project, old, path, fork)


def separate(project: Project, tree: Key, path: Key) -> Project:
    """Undo a join: give a path its own copy of all that follows it."""
    old = project.event_trees[tree]
    first = old.path(path).target
    if first is None or first not in old.forks:
        return project
    copies = {
        key: Fork(functional_event=old.forks[key].functional_event, paths=())
        for key in nx.dfs_preorder_nodes(old.graph(), first)
    }
    targets: dict[Key | None, Key] = {key: copy.key for key, copy in copies.items()}
    for key, copy in copies.items():
        paths = (
            Path(state=p.state, instructions=p.instructions, target=targets.get(p.target, p.target))
            for p in old.forks[key].paths
        )
        copies[key] = replace(copy, paths=tuple(paths))
    grown = replace(old, forks=put(old.forks, *copies.values()))
    return _retargeted(project, grown, path, targets[first])


def end_in(project: Project, tree: Key, path: Key, name: str) -> Project:
    """End a path in the sequence of this name, which is added if it is new. '' opens the path."""
    name = " ".join(name.split())
    if not name:
        return _retargeted(project, project.event_trees[tree], path, None)
    known = (item for item in project.sequences.values() if item.name == name)
    return _ended(project, tree, path, next(known, EventSequence(name=name)))


def transfer(project: Project, tree: Key, path: Key, to_tree: Key) -> Project:
    """Let a path go on in another event tree."""
    link = (Transfer(to_tree),)
    known = (item for item in project.sequences.values() if item.instructions == link)
    taken = {item.name for item in project.sequences.values()}
    name = unused_name(f"To {project.event_trees[to_tree].name}", taken)
    return _ended(project, tree, path, next(known, EventSequence(name=name, instructions=link)))


def _ended(project: Project, tree: Key, path: Key, sequence: EventSequence) -> Project:
    if sequence.transfer:
        _check_no_loop(project, tree, sequence.transfer)
    project = replace(project, sequences=put(project.sequences, sequence))
    return _retargeted(project, project.event_trees[tree], path, sequence.key)


def _check_no_loop(project: Project, tree: Key, to_tree: Key) -> None:
    links: nx.DiGraph[Key] = nx.DiGraph()
    links.add_nodes_from((tree, to_tree))
    for key, own in project.event_trees.items():
        ends = (project.sequences.get(path.target or "") for path in own.paths())
        links.add_edges_from((key, end.transfer) for end in ends if end and end.transfer)
    if nx.has_path(links, to_tree, tree):
        route = [tree, *nx.shortest_path(links, to_tree, tree)]
        names = ", ".join(project.event_trees[key].name for key in route)
        raise EditRefusedError(f"That would make a cycle of links: {names}.")


def _check_order(tree: EventTree, earlier: Key, later: Key) -> None:
    columns = tree.columns()
    first, second = (tree.functional_events[columns[key]].name for key in (earlier, later))
    if earlier == later:
        raise EditRefusedError(f"This path would ask '{first}' twice.", "Choose another column.")
    if columns[earlier] > columns[later]:
        raise EditRefusedError(
            f"A path would ask '{first}' before '{second}', against the order of the columns.",
            "Paths run from left to right.",
        )


def _check_failure(project: Project, failure: Failure | None) -> None:
    match failure:
        case Collect(node=node) if node not in project.gates and node not in project.events:
            raise EditRefusedError("That gate or event no longer exists.", "Choose another.")
        case Fraction(value=float(value)) if not 0 <= value <= 1:
            raise EditRefusedError(f"A fraction of {value:g} is impossible.", "Type 0 to 1.")


def _is_undecided(fork: Fork) -> bool:
    return not any(isinstance(each, Failure) for path in fork.paths for each in path.instructions)


def _decided_by(fork: Fork, failure: Failure | None) -> Fork:
    """Replace what two paths collect, in place: house events may be set before and after it."""
    collected = ([opposite(failure)], [failure]) if failure else ([], [])
    paths = []
    for path, new in zip(fork.paths, collected, strict=True):
        old = path.instructions
        at = next((at for at, each in enumerate(old) if isinstance(each, Failure)), len(old))
        after = (each for each in old[at:] if not isinstance(each, Failure))
        paths.append(replace(path, instructions=(*old[:at], *new, *after)))
    return replace(fork, paths=tuple(paths))


def _with_tree(project: Project, tree: EventTree) -> Project:
    return replace(project, event_trees=put(project.event_trees, tree))


def _with_path(tree: EventTree, key: Key, **fields: Any) -> EventTree:
    return with_paths(tree, lambda path: replace(path, **fields) if path.key == key else path)


def _retargeted(project: Project, tree: EventTree, path: Key, target: Key | None) -> Project:
    return _pruned(project, _with_path(tree, path, target=target))


def _pruned(project: Project, tree: EventTree) -> Project:
    """Put a changed tree in, without the forks and sequences that nothing leads to any more."""
    reached = nx.descendants(tree.graph(), tree.key)
    forks = {key: fork for key, fork in tree.forks.items() if key in reached}
    changed = _with_tree(project, replace(tree, forks=forks))
    return _without_unreached_sequences(changed, project.event_trees[tree.key])


def _without_unreached_sequences(project: Project, former: EventTree) -> Project:
    """A sequence stays if it holds consequences, or an end state or a study counts it."""
    kept = {path.target for tree in project.event_trees.values() for path in tree.paths()}
    kept |= {member.sequence for state in project.end_states.values() for member in state.members}
    kept |= {key for study in project.studies.values() for key in study.linked_keys()}
    ends = (project.sequences.get(path.target or "") for path in former.paths())
    gone = [end.key for end in ends if end and end.key not in kept and not end.consequences]
    return replace(project, sequences=drop(project.sequences, gone)) if gone else project
