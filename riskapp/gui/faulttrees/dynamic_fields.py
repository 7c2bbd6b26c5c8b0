"""The part of a gate's form that only a dynamic gate has."""

from riskapp.analysis.traceability.neighbours import event_title
from riskapp.figures.faulttree.roles import input_roles
from riskapp.formats.events.rows import EventField
from riskapp.gui.events.form import dormancy_field
from riskapp.gui.session import Session
from riskapp.gui.widgets.form import FormField
from riskapp.model.dormancy import dormancy_text, parse_dormancy, shared_dormancy, spares_of
from riskapp.model.edits import dynamic
from riskapp.model.faulttree import Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import full_value, parse_number

_FIRST, _PROBABILITY = "first input", "probability"
DYNAMIC_FIELDS = (_FIRST, _PROBABILITY, EventField.DORMANCY)

_FIRST_INPUTS = {
    GateKind.SPARE: ("Primary", "The unit that is in use from the start."),
    GateKind.DEPENDENCY: ("Trigger", "The gate or event whose failure fails the other inputs."),
}
_MOST_LISTED = 12


def dynamic_rows(project: Project, gate: Gate) -> list[tuple[FormField, str]]:
    """Give each field with its text."""
    rows = []
    if gate.kind.rule.is_dynamic:
        rows.append((FormField("meaning", "Meaning", "shown"), gate.kind.rule.meaning))
    titles = _titles(project, gate)
    if gate.kind in _FIRST_INPUTS and titles:
        label, explained = _FIRST_INPUTS[gate.kind]
        rows.append(
            (FormField(_FIRST, label, "choice", explained, list(titles)), next(iter(titles)))
        )
    if spares := spares_of(project.gates, gate):
        dormancy = shared_dormancy(project, spares)
        field = dormancy_field("Its spares are", placeholder="not all alike")
        rows.append((field, "" if dormancy is None else dormancy_text(dormancy)))
    if gate.kind is GateKind.DEPENDENCY:
        explained = "That the trigger fails the dependents. One draw decides for them all."
        field = FormField(_PROBABILITY, "Probability that it acts", help=explained)
        rows.append((field, full_value(gate.probability)))
    if gate.kind.rule.is_dynamic and gate.kind.rule.ordered and titles:
        roles = input_roles(project, gate)
        lines = [f"{title} ({roles[key]})" for title, key in titles.items()]
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED:] = ["…"]
        field = FormField("order", "Order (Ctrl+arrows move an input)", "shown")
        rows.append((field, "\n".join(lines)))
    return rows


def commit_dynamic(session: Session, gate: Gate, field: str, text: str) -> None:
    """Apply the text of one of `DYNAMIC_FIELDS`. A refusal is raised."""
    if field == _FIRST:
        first = _titles(session.project, gate)[text]
        step = f"Change the {_FIRST_INPUTS[gate.kind][0].lower()} of {gate.name}"
        session.apply(step, lambda p: dynamic.set_first_input(p, gate.key, first))
    elif field == _PROBABILITY:
        probability = parse_number(text)
        step = f"Change the probability of {gate.name}"
        session.apply(step, lambda p: dynamic.set_probability(p, gate.key, probability))
    else:
        spares, dormancy = spares_of(session.project.gates, gate), parse_dormancy(text)
        step = f"Make the spares of {gate.name} {dormancy_text(dormancy)}"
        session.apply(step, lambda p: dynamic.set_dormancy(p, spares, dormancy))


def _titles(project: Project, gate: Gate) -> dict[str, Key]:
    """Give the inputs in their order, each by its name and label."""
    keys = inputs_that_count(gate, project.gates)
    nodes = filter(None, (project.gates.get(key) or project.events.get(key) for key in keys))
    return {event_title(node): node.key for node in nodes}
