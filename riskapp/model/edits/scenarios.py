"""Edits to initiating events, the master logic diagram, end states and alignments."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import networkx as nx

from riskapp.model.edits.events import checked_name
from riskapp.model.errors import EditRefusedError
from riskapp.model.keys import Key, by_key, drop, put, unused_name
from riskapp.model.project import Project
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.scenarios.event_trees import Consequence, EndState
from riskapp.model.scenarios.initiators import InitiatingEvent, LossCause
from riskapp.model.scenarios.nesting import nesting_graph


def add_initiator(project: Project, initiator: InitiatingEvent) -> Project:
    """Add an initiating event, with a number after its name if that is taken."""
    name = unused_name(initiator.name, {other.name for other in project.initiators.values()})
    return replace(project, initiators=put(project.initiators, replace(initiator, name=name)))


def change_initiator(project: Project, key: Key, **fields: Any) -> Project:
    """Set any fields, such as the name, the tree or the frequency."""
    initiator = replace(project.initiators[key], **fields)
    taken = {other.name for other in project.initiators.values() if other.key != key}
    name = checked_name(initiator.name, taken, "initiating event")
    return replace(project, initiators=put(project.initiators, replace(initiator, name=name)))


def delete_initiator(project: Project, key: Key) -> Project:
    """Delete an initiating event. Its event tree stays, and so does its leaf, now unsettled."""
    leaves = [
        replace(c, initiator=None) for c in project.loss_causes.values() if c.initiator == key
    ]
    end_states = (
        replace(state, members=tuple(each for each in state.members if each.initiator != key))
        for state in project.end_states.values()
    )
    return replace(
        project,
        initiators=drop(project.initiators, [key]),
        loss_causes=put(project.loss_causes, *leaves),
        end_states=by_key(*end_states),
    )


def causes_under(project: Project, parent: Key | None) -> list[LossCause]:
    """Give a box's causes in their order or, for None, the losses at the top."""
    return [cause for cause in project.loss_causes.values() if cause.parent == parent]


def put_cause(project: Project, cause: LossCause, before: Key | None = None) -> Project:
    """Add a box under its `parent`, or move one there: before a sibling, or after the last."""
    parent = project.loss_causes.get(cause.parent or "")
    if parent and (parent.initiator or parent.screened_out):
        raise EditRefusedError(
            f"'{parent.label}' is {'an initiating event' if parent.initiator else 'screened out'}, "
            "and so is not split further.",
            "Clear that first.",
        )
    if cause.parent in _with_causes_below(project, cause.key):
        raise EditRefusedError("That would make a box its own cause.", "Choose another place.")
    if before == cause.key:
        return replace(project, loss_causes=put(project.loss_causes, cause))
    causes = list(drop(project.loss_causes, [cause.key]).values())
    at = next((at for at, other in enumerate(causes) if other.key == before), len(causes))
    return replace(project, loss_causes=by_key(*causes[:at], cause, *causes[at:]))


def label_cause(project: Project, key: Key, label: str) -> Project:
    return _with_cause(project, key, label=label)


def delete_cause(project: Project, key: Key) -> Project:
    """Delete a box and all under it. The initiating events stay."""
    return replace(project, loss_causes=drop(project.loss_causes, _with_causes_below(project, key)))


def make_initiator(project: Project, key: Key, initiator: InitiatingEvent) -> Project:
    """Make a leaf stand for an initiating event, which is added if it is new."""
    _check_leaf(project, key)
    if initiator.key not in project.initiators:
        project = add_initiator(project, initiator)
    return _with_cause(project, key, initiator=initiator.key, screened_out="")


def screen_out(project: Project, key: Key, reason: str) -> Project:
    """Record why a leaf of the master logic diagram needs no event tree."""
    _check_leaf(project, key)
    if not reason.strip():
        raise EditRefusedError("A cause is screened out only with a reason.", "Type one.")
    return _with_cause(project, key, initiator=None, screened_out=reason.strip())


def unsettle(project: Project, key: Key) -> Project:
    """Make a leaf neither an initiating event nor screened out."""
    return _with_cause(project, key, initiator=None, screened_out="")


def change_sequence(project: Project, key: Key, **fields: Any) -> Project:
    """Set a sequence's name or label, in every tree that reaches it."""
    sequence = replace(project.sequences[key], **fields)
    taken = {other.name for other in project.sequences.values() if other.key != key}
    sequence = replace(sequence, name=checked_name(sequence.name, taken, "sequence"))
    return replace(project, sequences=put(project.sequences, sequence))


def put_end_state(project: Project, state: EndState) -> Project:
    """Add or change a group of scenarios.

    Until the first is added every sequence is an end state, and those are kept as groups too.
    """
    states = put(end_states_of(project), state)
    taken = {other.name for other in states.values() if other.key != state.key}
    states[state.key] = replace(state, name=checked_name(state.name, taken, "end state"))
    if not nx.is_directed_acyclic_graph(nesting_graph(states)):
        raise EditRefusedError(f"That would make {state.name} a part of itself.")
    sequences = (replace(sequence, consequences=()) for sequence in project.sequences.values())
    return replace(project, end_states=states, sequences=by_key(*sequences))


def delete_end_state(project: Project, key: Key) -> Project:
    """Delete an end state, and take it out of those that include it."""
    left = (
        replace(state, includes=tuple(other for other in state.includes if other != key))
        for state in drop(project.end_states, [key]).values()
    )
    return replace(project, end_states=by_key(*left))


def set_consequence(
    project: Project, end_state: Key, measure: str, value: float | None, unit: str = ""
) -> Project:
    """Say how bad one of `end_states_of(project)` is by a measure. None takes the value away."""
    measure = checked_name(measure, (), "measure")
    values = {entry.measure: entry for entry in end_states_of(project)[end_state].consequences}
    if value is None:
        values.pop(measure, None)
    else:
        values[measure] = Consequence(measure, value, unit.strip())
    consequences = tuple(values.values())
    if end_state not in project.end_states:
        return change_sequence(project, end_state, consequences=consequences)
    return put_end_state(project, replace(project.end_states[end_state], consequences=consequences))


def _with_cause(project: Project, key: Key, **fields: Any) -> Project:
    changed = replace(project.loss_causes[key], **fields)
    return replace(project, loss_causes=put(project.loss_causes, changed))


def _check_leaf(project: Project, key: Key) -> None:
    if causes_under(project, key):
        raise EditRefusedError("This box is split into causes.", "Choose one of its leaves.")


def _with_causes_below(project: Project, key: Key) -> Collection[Key]:
    graph: nx.DiGraph[Key] = nx.DiGraph()
    graph.add_node(key)
    graph.add_edges_from((c.parent, c.key) for c in project.loss_causes.values() if c.parent)
    return {key} | nx.descendants(graph, key)
