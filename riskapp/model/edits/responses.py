"""The event tree editor's larger steps, each made of several plain edits."""

from dataclasses import replace

from riskapp.model.edits import event_trees
from riskapp.model.edits.scenarios import add_initiator, change_initiator
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import EventTree, Failure, FunctionalEvent
from riskapp.model.scenarios.initiators import InitiatingEvent


def add_response(project: Project, initiator: InitiatingEvent, tree: EventTree) -> Project:
    """Give an initiating event, which is added if it is new, a new event tree."""
    project = event_trees.add_event_tree(project, tree)
    if initiator.key in project.initiators:
        return change_initiator(project, initiator.key, tree=tree.key)
    return add_initiator(project, replace(initiator, tree=tree.key))


def rename_initiator(project: Project, key: Key, name: str) -> Project:
    """An event tree that had the initiating event's name follows it, if that name is free."""
    old = project.initiators[key]
    project = change_initiator(project, key, name=name)
    name, tree = project.initiators[key].name, project.event_trees.get(old.tree or "")
    is_free = all(other.name != name for other in project.event_trees.values())
    if tree and tree.name == old.name and is_free:
        return event_trees.change_event_tree(project, tree.key, name=name)
    return project


def open_columns(tree: EventTree, path: Key) -> tuple[FunctionalEvent, ...]:
    """Give the functional events that a path passes without asking them."""
    columns, earlier = tree.columns(), tree.fork_of(path)
    later = tree.forks.get(tree.path(path).target or "")
    first = columns[earlier.functional_event] + 1 if earlier else 0
    return tree.functional_events[first : columns[later.functional_event] if later else None]


def ask(project: Project, tree: Key, path: Key, column: FunctionalEvent) -> Project:
    """Split a path at a functional event. A new one goes as far right as the path allows."""
    old = project.event_trees[tree]
    if column.key not in old.columns():
        later = old.forks.get(old.path(path).target or "")
        before = later.functional_event if later else None
        project = event_trees.add_column(project, tree, column, before)
    else:
        project = _adopt_failure(project, tree, column.key)
    return event_trees.split(project, tree, path, column.key)


def column_failure(tree: EventTree, column: FunctionalEvent) -> Failure | None:
    """Give a column's own gate or fraction, or else the one that all its forks agree on."""
    own = {fork.failure for fork in tree.forks.values() if fork.functional_event == column.key}
    return column.failure or (own.pop() if len(own) == 1 else None)


def link_whole_column(project: Project, tree: Key, column: Key, failure: Failure | None) -> Project:
    """Link a column, with the forks that have the gate or fraction that its heading shows."""
    return event_trees.link_column(_adopt_failure(project, tree, column), tree, column, failure)


def _adopt_failure(project: Project, tree: Key, column: Key) -> Project:
    """An imported column has no failure of its own, even where all its forks have the same."""
    old = project.event_trees[tree]
    failure = column_failure(old, old.functional_events[old.columns()[column]])
    return event_trees.change_column(project, tree, column, failure=failure)
