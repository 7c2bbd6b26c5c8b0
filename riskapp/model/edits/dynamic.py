"""Edits that only dynamic fault trees need: spares, their dormancy, and dependencies."""

from collections.abc import Sequence
from dataclasses import replace

from riskapp.model.dormancy import HOT, modules, shared_dormancy, sleepers, spares_of
from riskapp.model.edits.faulttree import (
    Use,
    add_input,
    change,
    insert_above,
    move,
    new_gate,
    use_again,
    with_nodes,
)
from riskapp.model.edits.faulttree_copies import add_copies
from riskapp.model.errors import EditRefusedError
from riskapp.model.faulttree import EventKind, Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project


def set_dormancy(project: Project, heads: Sequence[Key], dormancy: float) -> Project:
    """Give this dormancy to some events, and to every event under some gates."""
    keys = modules(project.gates, heads) & project.events.keys()
    return with_nodes(project, *(replace(project.events[key], dormancy=dormancy) for key in keys))


def dormancy_under(project: Project, key: Key) -> float:
    """Give the dormancy for a new event under a node: that of the spares which it joins."""
    gates = project.gates
    heads = spares_of(gates, gates[key]) if key in gates else ()
    if not heads and key in sleepers(gates):
        heads = (key,)
    dormancy = shared_dormancy(project, heads)
    return HOT if dormancy is None else dormancy


def add_spare(project: Project, use: Use, dormancy: float) -> tuple[Project, Key]:
    """Back an event or a branch with a copy of itself. Also gives the spare gate.

    A spare gate, or an input of one, gets one more spare. Anything else goes under a new gate.
    """
    node, above = project.node(use.key), project.gates.get(use.gate or "")
    if node.kind is EventKind.HOUSE or not _counts(project, use):
        raise EditRefusedError("This can have no spare.", "Select a unit where the tree uses it.")
    original = use.key
    if isinstance(node, Gate) and node.kind is GateKind.SPARE:
        if not (units := inputs_that_count(node, project.gates)):
            raise EditRefusedError("This spare gate has no primary to copy.", "Add an input first.")
        gate, original = node, units[0]
    elif above and above.kind is GateKind.SPARE:
        gate = above
    else:
        gate = new_gate(project, GateKind.SPARE, f"{node.label or node.name}, with no spare left")
        project = insert_above(project, [use], gate)
    before = project.gates[gate.key].inputs
    project = add_copies(project, gate.key, [original])
    spares = spares_of(project.gates, project.gates[gate.key])
    (spare,) = set(spares).difference(before)
    if label := project.node(original).label:
        project = change(project, spare, label=f"{label} (spare {len(spares)})")
    return set_dormancy(project, [spare], dormancy), gate.key


def tie_together(project: Project, under: Key, gate: Gate, keys: Sequence[Key]) -> Project:
    """Add a dependency or a restriction on nodes that stay where they are."""
    return use_again(add_input(project, under, gate), gate.key, keys)


def set_first_input(project: Project, gate: Key, key: Key) -> Project:
    """Make an input the trigger of a dependency, or the primary of a spare gate."""
    return move(project, [Use(gate, key)], gate, project.gates[gate].inputs[0])


def set_probability(project: Project, key: Key, probability: float) -> Project:
    """Set the chance that a dependency's trigger fails its dependents."""
    if not 0 <= probability <= 1:
        raise EditRefusedError("A probability lies between 0 and 1.", "Type one, such as 0.3.")
    return change(project, key, probability=probability)


def _counts(project: Project, use: Use) -> bool:
    """Whether this is a place in the tree's own logic, and not in or of a dependency."""
    gates = filter(None, (project.gates.get(key or "") for key in use))
    return all(gate.kind.rule.has_output for gate in gates)
