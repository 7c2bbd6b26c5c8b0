"""New branches for a fault tree: independent copies, and indented lists of text."""

from collections.abc import Sequence
from dataclasses import replace

from riskapp.model.edits.faulttree import use_again, with_nodes
from riskapp.model.edits.names import (
    EVENT_PREFIX,
    GATE_PREFIX,
    automatic_names,
    has_automatic_name,
    names_ever_used,
)
from riskapp.model.errors import EditRefusedError
from riskapp.model.faulttree import Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, new_key
from riskapp.model.project import Project
from riskapp.model.tree_graph import keys_under

MAX_OUTLINE_LINES = 10_000
_DEEPEST_INDENT = 100


def add_copies(
    project: Project, gate: Key, keys: Sequence[Key], before: Key | None = None
) -> Project:
    """Add copies that fail independently of their originals.

    What is repeated within the copied branches is repeated within the copies too. A dependency or
    a restriction that lies wholly within them is copied with them, wherever it is drawn.
    """
    under = keys_under(project.gates, keys)
    if any(key not in project.gates and key not in project.events for key in under):
        raise EditRefusedError("Some of what was copied no longer exists.", "Copy it again.")
    ties = _ties_within(project, set(under))
    originals = _in_acting_order(project, [*under, *ties])
    fresh, roots, names = {key: new_key() for key in originals}, set(keys), _FreshNames(project)
    group_data = {key: g.data for g in project.common_causes.values() for key in g.members}
    copies = []
    for key in originals:
        node = project.node(key)
        label = f"{node.label} (copy)" if node.label and key in roots else node.label
        node = replace(node, key=fresh[key], name=names.for_copy_of(node), label=label)
        if isinstance(node, Gate):
            node = replace(node, inputs=tuple(fresh[old] for old in node.inputs), scope="")
        else:  # Nobody has said yet that this event is separate from its original.
            node = replace(node, data=group_data.get(key) or node.data, separate_label="")
        copies.append(node)
    added = [fresh[key] for key in (*keys, *ties)]
    return use_again(with_nodes(project, *copies), gate, added, before)


def _in_acting_order(project: Project, keys: Sequence[Key]) -> list[Key]:
    """Put dependencies and restrictions last, in the project's order, in which they act."""
    without_output = {key: None for key, g in project.gates.items() if not g.kind.rule.has_output}
    wanted = set(keys)
    ordinary = [key for key in keys if key not in without_output]
    return ordinary + [key for key in without_output if key in wanted]


def _ties_within(project: Project, keys: set[Key]) -> list[Key]:
    """Find the dependencies and restrictions elsewhere whose inputs are all among some nodes."""
    return [
        key
        for key, gate in project.gates.items()
        if not gate.kind.rule.has_output
        and key not in keys
        and len(gate.inputs) > 1
        and keys.issuperset(gate.inputs)
    ]


def add_outline(project: Project, gate: Key, text: str, before: Key | None = None) -> Project:
    """Add an event for each line. A line with indented lines under it becomes an OR gate."""
    lines = [line.expandtabs(4) for line in text.splitlines() if line.strip()]
    if not 0 < len(lines) <= MAX_OUTLINE_LINES:
        raise EditRefusedError(
            "There is nothing to paste." if not lines else "That is too long to paste.",
            f"Copy gates and events, or a list of up to {MAX_OUTLINE_LINES:,} lines.",
        )
    inputs: dict[Key, list[Key]] = {gate: []}
    labels: dict[Key, str] = {}
    above = [(-1, gate)]
    for line in lines:
        key, indent = new_key(), len(line) - len(line.lstrip())
        while above[-1][0] >= indent:
            above.pop()
        inputs.setdefault(above[-1][1], []).append(key)
        labels[key] = " ".join(line.split())
        above.append((indent, key))
    names = _FreshNames(project)
    nodes = [
        Gate(key=key, name=next(names.gates), label=label, kind=GateKind.OR, inputs=(*inputs[key],))
        if key in inputs
        else Event(key=key, name=next(names.events), label=label)
        for key, label in labels.items()
    ]
    return use_again(with_nodes(project, *nodes), gate, inputs[gate], before)


def outline_of(project: Project, keys: Sequence[Key]) -> str:
    """Write branches as an indented list, with a shared gate's inputs under its first line only."""
    lines, seen = [], set()
    waiting = [(key, 0) for key in reversed(keys)]
    while waiting:
        key, level = waiting.pop()
        if node := project.gates.get(key) or project.events.get(key):
            indent = "\t" * min(level, _DEEPEST_INDENT)
            lines.append(indent + " ".join((node.label or node.name).split()))
            if isinstance(node, Gate) and key not in seen:
                seen.add(key)
                waiting += [(child, level + 1) for child in reversed(node.inputs)]
    return "\n".join(lines)


class _FreshNames:
    """Gives out names for new gates and events. None of them was ever in use."""

    def __init__(self, project: Project) -> None:
        self._taken = names_ever_used(project)
        self.gates = automatic_names(GATE_PREFIX, self._taken)
        self.events = automatic_names(EVENT_PREFIX, self._taken)

    def for_copy_of(self, original: Gate | Event) -> str:
        if has_automatic_name(original):
            return next(self.gates if isinstance(original, Gate) else self.events)
        number = 2
        while (name := f"{original.name}_{number}") in self._taken:
            number += 1
        self._taken.add(name)
        return name
