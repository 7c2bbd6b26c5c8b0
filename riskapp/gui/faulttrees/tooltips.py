"""What the gates mean, and what a node says about itself under the pointer."""

from collections.abc import Iterator

from riskapp.analysis.events.description import describe_event
from riskapp.display import numbers
from riskapp.figures.faulttree.marks import Marks
from riskapp.figures.faulttree.symbols import SYMBOL_NAMES
from riskapp.figures.faulttree.unfolding import Showing
from riskapp.model.faulttree import EventKind, Gate
from riskapp.model.gate_kinds import GATE_RULES, GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project

MEANINGS: dict[GateKind | EventKind, str] = {
    **{kind: rule.meaning for kind, rule in GATE_RULES.items()},
    EventKind.BASIC: "A failure with data or judgements of its own.",
    EventKind.UNDEVELOPED: "A failure that could be broken down further, but is not.",
    EventKind.HOUSE: "A switch that is on or off, such as a mission phase.",
}
_HINTS = {
    Showing.COLLAPSED: "Collapsed. Press Space to expand it.",
    Showing.ELSEWHERE: "Its inputs are drawn elsewhere on this page. Double-click to go there.",
    Showing.OWN_PAGE: "It has a page of its own. Double-click to go there.",
}
_LONGEST_TEXT = 400


def describe_node(project: Project, key: Key, showing: Showing, marks: Marks) -> str:
    """Give a node's tooltip, in plain text."""
    node = project.gates.get(key) or project.events.get(key)
    if node is None:
        return "This input is not defined. Delete it."
    lines = [
        node.label[:_LONGEST_TEXT],
        f"{SYMBOL_NAMES[node.kind]} {node.name}",
        MEANINGS[node.kind] if isinstance(node, Gate) else describe_event(project, node),
        *_figures(key, marks),
        where_used(project, key),
        node.note[:_LONGEST_TEXT],
        _HINTS.get(showing, ""),
    ]
    return "\n".join(filter(None, lines))


def where_used(project: Project, key: Key) -> str:
    """Say under which gates a repeat appears, or nothing if it appears once."""
    users = [gate.label or gate.name for gate in project.gates.values() if key in gate.inputs]
    return f"Repeated: it is an input of {numbers.listed(users, 5)}." if len(users) > 1 else ""


def _figures(key: Key, marks: Marks) -> Iterator[str]:
    supposing = " in this what-if" if marks.states else ""
    if key in marks.states:
        state = "failed" if marks.states[key] else "working"
        yield f"Taken as {state}{supposing}."
    elif shown := marks.values.get(key):
        value = numbers.probability(shown.value)
        if shown.possibility:
            yield f"Possibility {numbers.triangle(shown.possibility)}, score {value}{supposing}"
        elif shown.is_mean:
            yield f"Mean unavailability {value} over the mission{supposing}"
        else:
            yield f"Probability {value} at the mission time{supposing}"
    if key in marks.ranks:
        yield f"Importance rank {marks.ranks[key]}, where 1 matters most"
