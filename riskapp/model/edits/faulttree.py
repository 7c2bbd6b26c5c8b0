"""Edits to the logic of fault trees: adding, changing, moving and deleting gates and events."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from riskapp.model import links
from riskapp.model.edits.events import checked_name
from riskapp.model.edits.names import (
    EVENT_PREFIX,
    GATE_PREFIX,
    automatic_names,
    has_automatic_name,
    names_ever_used,
    names_in,
    retire_names,
)
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import Event, EventKind, FaultTree, Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind, too_many_inputs
from riskapp.model.keys import Key, by_key, drop, put, unused_name
from riskapp.model.project import Project
from riskapp.model.scenario_uses import node_users, redirected
from riskapp.model.tree_graph import acting_from_outside, keys_under

_NEW_TREE = "Fault tree"
_BE_ACTED_ON = "be an input of a dependency, a sequence or a mutual exclusion"


class Use(NamedTuple):
    """One place where a gate or an event appears: as an input of `gate`, or as a top."""

    gate: Key | None
    key: Key


def new_node(project: Project, kind: GateKind | EventKind, label: str = "") -> Gate | Event:
    """Make a gate or an event with the next free name. It is not in the project yet."""
    if isinstance(kind, GateKind):
        return new_gate(project, kind, label)
    name = next(automatic_names(EVENT_PREFIX, names_ever_used(project)))
    data = HouseState(occurs=False) if kind is EventKind.HOUSE else None
    return Event(name=name, label=label, kind=kind, data=data)


def new_gate(project: Project, kind: GateKind, label: str = "") -> Gate:
    """Make a gate with the next free name. It is not in the project yet."""
    name = next(automatic_names(GATE_PREFIX, names_ever_used(project)))
    return Gate(name=name, label=label, kind=kind)


def with_nodes(project: Project, *nodes: Gate | Event) -> Project:
    """Add gates and events, or replace those with the same keys."""
    if gates := [node for node in nodes if isinstance(node, Gate)]:
        project = replace(project, gates=put(project.gates, *gates))
    if events := [node for node in nodes if isinstance(node, Event)]:
        project = replace(project, events=put(project.events, *events))
    return project


def add_tree(project: Project, top: Gate, name: str = _NEW_TREE) -> Project:
    """Make a new gate, or one that another tree uses, the top event of a tree."""
    _check_has_output(top.kind, "be a top event")
    tree = FaultTree(name=unused_name(name, {t.name for t in project.trees.values()}), top=top.key)
    return replace(with_nodes(project, top), trees=put(project.trees, tree))


def rename_tree(project: Project, key: Key, name: str) -> Project:
    name = checked_name(name, {t.name for t in project.trees.values() if t.key != key}, "tree")
    return replace(project, trees=put(project.trees, replace(project.trees[key], name=name)))


def rename(project: Project, key: Key, name: str) -> Project:
    """Change the short name by which results and files know a gate or an event."""
    taken = names_in(project) - {project.node(key).name}
    renamed = change(project, key, name=checked_name(name, taken, "gate or event"))
    return retire_names(project, renamed)


def set_label(project: Project, key: Key, label: str) -> Project:
    """Say in words what happens. A tree with no name of its own yet takes its top's label."""
    for tree in project.trees.values():
        if label.strip() and tree.top == key and re.fullmatch(rf"{_NEW_TREE}( \d+)?", tree.name):
            taken = {other.name for other in project.trees.values() if other is not tree}
            project = rename_tree(project, tree.key, unused_name(" ".join(label.split()), taken))
    return change(project, key, label=label)


def change(project: Project, key: Key, **fields: Any) -> Project:
    """Set fields that need no check, such as the note."""
    return with_nodes(project, replace(project.node(key), **fields))


def set_gate_kind(project: Project, key: Key, kind: GateKind) -> Project:
    """Change a gate's kind, unless its inputs or its place in a tree rule that kind out."""
    gate = project.gates[key]
    if any(tree.top == key for tree in project.trees.values()):
        _check_has_output(kind, "be a top event")
    if any(key in user.inputs and not user.kind.rule.has_output for user in project.gates.values()):
        _check_has_output(kind, _BE_ACTED_ON)
    _check_inputs(project, replace(gate, kind=kind))
    return change(project, key, kind=kind)


def set_at_least(project: Project, key: Key, at_least: int) -> Project:
    """Set the k of a vote gate."""
    most = max(len(inputs_that_count(project.gates[key], project.gates)), 2)
    if not 1 <= at_least <= most:
        raise EditRefusedError(f"This gate can ask for 1 to {most} inputs.", "Add inputs first.")
    return change(project, key, at_least=at_least)


def add_input(
    project: Project, gate: Key, node: Gate | Event, before: Key | None = None
) -> Project:
    """Put a new gate or event before one of a gate's inputs, or after the last."""
    return use_again(with_nodes(project, node), gate, [node.key], before)


def use_again(
    project: Project, gate: Key, keys: Sequence[Key], before: Key | None = None
) -> Project:
    """Make gates and events that exist into further inputs of a gate."""
    target, keys = project.gates[gate], list(dict.fromkeys(keys))
    if any(key not in project.gates and key not in project.events for key in keys):
        raise EditRefusedError("That gate or event no longer exists.", "Choose another.")
    if repeated := set(keys).intersection(target.inputs):
        first = project.node(min(repeated, key=keys.index))
        raise EditRefusedError(f"{_called(first)} is already an input of {_called(target)}.")
    _check_no_cycle(project, target, keys)
    counted = inputs_that_count(target, project.gates)
    if before not in target.inputs and target.kind is GateKind.INHIBIT and len(counted) > 1:
        before = counted[-1]  # The condition stays last.
    at = target.inputs.index(before) if before in target.inputs else len(target.inputs)
    target = replace(target, inputs=(*target.inputs[:at], *keys, *target.inputs[at:]))
    _check_inputs(project, target)
    return with_nodes(project, target)


def move(project: Project, uses: Sequence[Use], gate: Key, before: Key | None = None) -> Project:
    """Move inputs to a gate, or to another place among its inputs."""
    if any(use.gate is None for use in uses):
        _check_no_cycle(project, project.gates[gate], [use.key for use in uses])
        raise EditRefusedError("The top of a page cannot be moved.", "Insert a gate above it.")
    keys, inputs = [use.key for use in uses], project.gates[gate].inputs
    if before in inputs:
        before = _first_staying(inputs[inputs.index(before) :], keys)
    moved = use_again(_detach(project, uses), gate, keys, before)
    if before is None and all(use.gate == gate for use in uses):
        # Reordering is how another input becomes an inhibit gate's condition.
        staying = [key for key in inputs if key not in keys]
        moved = change(moved, gate, inputs=(*staying, *dict.fromkeys(keys)))
    return _acting_as_drawn(moved, gate) if _dependencies_among(project, keys) else moved


def _first_staying(inputs: Sequence[Key], leaving: Sequence[Key]) -> Key | None:
    return next((key for key in inputs if key not in leaving), None)


def _dependencies_among(project: Project, keys: Iterable[Key]) -> list[Key]:
    gates = project.gates
    return [key for key in keys if key in gates and gates[key].kind is GateKind.DEPENDENCY]


def _acting_as_drawn(project: Project, gate: Key) -> Project:
    """Dependencies act in the order of the project's gates. Give those under a gate its order."""
    gates = project.gates
    drawn = _dependencies_among(project, dict.fromkeys(gates[gate].inputs))
    in_turn = iter(drawn)
    order = [next(in_turn) if key in drawn else key for key in gates]
    return replace(project, gates={key: gates[key] for key in order})


def insert_above(project: Project, uses: Sequence[Use], gate: Gate) -> Project:
    """Put a new gate between some inputs and their gate, or above a tree's top."""
    parents = {use.gate for use in uses}
    if len(parents) > 1:
        raise EditRefusedError("These belong to different gates.", "Select inputs of one gate.")
    _check_has_output(gate.kind, "stand between a gate and its inputs")
    parent, keys = parents.pop(), {use.key for use in uses}
    if parent is None:
        trees = [replace(t, top=gate.key) for t in project.trees.values() if t.top in keys]
        if not trees:
            raise EditRefusedError(
                "This page continues another.", "Insert the gate at its transfer symbol."
            )
        project = with_nodes(project, replace(gate, inputs=tuple(keys)))
        return replace(project, trees=put(project.trees, *trees))
    inputs = project.gates[parent].inputs
    gate = replace(gate, inputs=tuple(key for key in inputs if key in keys))
    _check_inputs(project, gate)
    at = inputs.index(gate.inputs[0])
    kept = (*inputs[:at], gate.key, *(key for key in inputs[at:] if key not in keys))
    return change(with_nodes(project, gate), parent, inputs=kept)


def dissolve(project: Project, use: Use) -> Project:
    """Take a gate out, and give its inputs to the gate above."""
    if use.gate is None:
        raise EditRefusedError("There is no gate above to take this gate's inputs.")
    if not project.gates[use.key].kind.rule.has_output:
        raise EditRefusedError("Its inputs are not causes of the gate above.", "Delete it instead.")
    parent = project.gates[use.gate]
    lifted = [key for key in project.gates[use.key].inputs if key not in parent.inputs]
    at = parent.inputs.index(use.key)
    parent = replace(parent, inputs=(*parent.inputs[:at], *lifted, *parent.inputs[at + 1 :]))
    _check_inputs(project, parent)
    return _without_unused(with_nodes(project, parent), [use.key])


def develop(project: Project, key: Key, gate: Gate) -> Project:
    """Put a new gate in an event's place, everywhere, to break that event down further.

    An event that holds data, evidence or links stays as the gate's first input, so nothing is lost.
    """
    _check_has_output(gate.kind, "take an event's place")
    before, event = project, project.events[key]
    if _holds_more_than_words(project, event):
        gate = replace(gate, label=event.label, inputs=(key,))
    else:
        name = gate.name if has_automatic_name(event) else event.name
        gate = replace(
            gate,
            name=name,
            label=event.label,
            inputs=(),
            note=event.note,
            attributes=event.attributes,
        )
        project = replace(project, events=drop(project.events, [key]))
    return retire_names(before, _in_place_of(project, key, gate))


def _holds_more_than_words(project: Project, event: Event) -> bool:
    """Whether an event has anything that a gate could not take over from it."""
    has_data = bool(event.data) or event.units > 1
    has_evidence = bool(event.source or event.assumption)
    has_links = bool(event.components or event.failure_modes)
    return has_data or has_evidence or has_links or bool(links.dependents(project, [event.key]))


def _in_place_of(project: Project, key: Key, gate: Gate) -> Project:
    """Add a gate, and make gates, trees, phases and scenarios use it where they used a node."""
    users = [
        replace(user, inputs=tuple(gate.key if old == key else old for old in user.inputs))
        for user in project.gates.values()
        if key in user.inputs
    ]
    return redirect_roots(with_nodes(project, *users, gate), [key], gate.key)


def redirect_roots(project: Project, old: Collection[Key], new: Key) -> Project:
    """Make trees, phases and scenarios start from one gate or event in place of some others."""
    trees = [replace(tree, top=new) for tree in project.trees.values() if tree.top in old]
    phases = [replace(phase, gate=new) for phase in project.phases.values() if phase.gate in old]
    project = replace(
        project, trees=put(project.trees, *trees), phases=put(project.phases, *phases)
    )
    return redirected(project, old, new)


def delete(project: Project, uses: Sequence[Use]) -> Project:
    """Take inputs from their gates, and delete whatever is then used nowhere."""
    return _without_unused(_detach(project, uses), [use.key for use in uses])


def delete_tree(project: Project, key: Key) -> Project:
    """Delete a tree, with the gates and events that no other tree uses.

    A dependency or a restriction stays if it acts on another tree, wherever it was drawn.
    """
    top, gates = project.trees[key].top, project.gates
    project = links.forget(replace(project, trees=drop(project.trees, [key])), [key])
    kept = [key for tree in project.trees.values() for key in acting_from_outside(gates, tree.top)]
    return _without_unused(project, [top, *acting_from_outside(gates, top)], kept)


def nodes_deleted(before: Project, after: Project) -> list[Key]:
    """List the gates and events that an edit took away."""
    left = {*after.gates, *after.events}
    return [key for key in (*before.gates, *before.events) if key not in left]


def _without_unused(project: Project, loosened: Sequence[Key], kept: Sequence[Key] = ()) -> Project:
    """Delete these nodes and all under them, unless they are still used or are in `kept`."""
    suspects = set(keys_under(project.gates, loosened))
    holders = [*kept, *(tree.top for tree in project.trees.values())]
    holders += node_users(project)
    holders += [key for key in project.gates if key not in suspects]
    gone = suspects.difference(keys_under(project.gates, holders))
    if not gone:
        return project
    left = replace(project, gates=drop(project.gates, gone), events=drop(project.events, gone))
    return retire_names(project, links.forget(left, gone))


def _detach(project: Project, uses: Sequence[Use]) -> Project:
    inputs: dict[Key, list[Key]] = {}
    for gate, key in uses:
        if gate is None:
            continue
        if gate not in inputs:
            inputs[gate] = list(project.gates[gate].inputs) if gate in project.gates else []
        if key not in inputs[gate]:
            raise EditRefusedError("That input is no longer there.", "Select it again.")
        inputs[gate].remove(key)
    changed = (replace(project.gates[gate], inputs=tuple(left)) for gate, left in inputs.items())
    return replace(project, gates={**project.gates, **by_key(*changed)})


def _check_no_cycle(project: Project, target: Gate, keys: Sequence[Key]) -> None:
    if target.key in keys:
        raise EditRefusedError(f"That would make a cycle: {_called(target)} as its own input.")
    if target.key in keys_under(project.gates, keys):
        above = next(key for key in keys if target.key in keys_under(project.gates, [key]))
        reason = f"{_called(target)} lies under {_called(project.gates[above])}"
        raise EditRefusedError(f"That would make a cycle: {reason}.")


def _check_has_output(kind: GateKind, to: str) -> None:
    if not kind.rule.has_output:
        raise EditRefusedError(
            f"A {kind.rule.name.lower()} has no output, so it cannot {to}.",
            "Add it under any ordinary gate.",
        )


def _check_inputs(project: Project, gate: Gate) -> None:
    if not gate.kind.rule.has_output:
        for key in project.gates.keys() & gate.inputs:
            _check_has_output(project.gates[key].kind, _BE_ACTED_ON)
    counted = inputs_that_count(gate, project.gates)
    if counted and not gate.kind.rule.takes(len(counted)):
        raise EditRefusedError(
            f"{too_many_inputs(gate.kind)}.", "Put the inputs under a gate of their own."
        )


def _called(node: Gate | Event) -> str:
    return f"'{node.label or node.name}'"
