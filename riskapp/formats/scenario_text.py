"""A fork's failure and an initiating event's frequency, as the text that an analyst types."""

from typing import assert_never

from riskapp.model.errors import InputError
from riskapp.model.event_data import RateOrigin
from riskapp.model.expressions import Operation, Reference
from riskapp.model.faulttree import Event, Gate
from riskapp.model.formula_text import FormulaReader, formula_text
from riskapp.model.project import Project
from riskapp.model.quantities import Dimension, Quantity
from riskapp.model.scenarios.event_trees import Failure
from riskapp.model.scenarios.initiators import (
    Frequency,
    LinkedFrequency,
    NodeFrequency,
    ParameterFrequency,
    TypedFrequency,
)
from riskapp.model.scenarios.instructions import Collect, Fraction

LINKED_FREQUENCIES = {
    "From its parts": LinkedFrequency(RateOrigin.PARTS),
    "From its failure modes": LinkedFrequency(RateOrigin.FAILURE_MODES),
}
_NOT = "not "


def failure_text(project: Project, failure: Failure | None) -> str:
    """Write what `read_failure` reads back."""
    match failure:
        case Collect(node, negated) if node in project.gates or node in project.events:
            return (_NOT if negated else "") + project.node(node).name
        case Fraction(float() | Operation() | Reference() as value):
            return formula_text(value, project.parameters)
    return ""


def read_failure(project: Project, text: str) -> Failure | None:
    """Read the name of a gate or an event, perhaps after 'not', or a fraction's formula."""
    keys = {node.name: node.key for node in nodes_of(project)}
    if not (text := text.strip()):
        return None
    if text in keys:
        return Collect(keys[text])
    if text.removeprefix(_NOT) in keys:
        return Collect(keys[text.removeprefix(_NOT)], negated=True)
    try:
        return Fraction(FormulaReader(project.parameters).read(text))
    except InputError as error:
        problem = f"'{text[:60]}' is no gate, event or fraction. {error.problem}"
        raise InputError(problem, "Type a short name, or a number from 0 to 1.") from None


def nodes_of(project: Project) -> list[Gate | Event]:
    """List the gates and events, with the trees' tops first."""
    tops = {tree.top for tree in project.trees.values()}
    nodes: list[Gate | Event] = [*project.gates.values(), *project.events.values()]
    return sorted(nodes, key=lambda node: node.key not in tops)


def frequency_text(project: Project, frequency: Frequency | None) -> str:
    """Write what `read_frequency` reads back."""
    match frequency:
        case None:
            return ""
        case TypedFrequency():
            return str(frequency.rate)
        case ParameterFrequency():
            parameter = project.parameters.get(frequency.parameter)
            return parameter.name if parameter else ""
        case NodeFrequency():
            node = project.gates.get(frequency.node) or project.events.get(frequency.node)
            return node.name if node else "(deleted)"
        case LinkedFrequency():
            return next(text for text, linked in LINKED_FREQUENCIES.items() if linked == frequency)
        case _:
            assert_never(frequency)


def read_frequency(project: Project, text: str, former: Frequency | None) -> Frequency | None:
    """Read a name, or a rate with its unit. A rate keeps the uncertainty of the `former` one."""
    named: dict[str, Frequency | None] = {
        **{own.name: ParameterFrequency(own.key) for own in project.parameters.values()},
        **{node.name: NodeFrequency(node.key) for node in nodes_of(project)},
        **LINKED_FREQUENCIES,
        "": None,
    }
    if text.strip() in named:
        return named[text.strip()]
    try:
        rate = Quantity.parse(text, Dimension.RATE)
    except InputError as error:
        remedy = "Write it like 0.02 /year, or name a gate, an event or a parameter."
        raise InputError(error.problem, remedy) from None
    if rate.value < 0:
        raise InputError("A frequency cannot be negative.")
    return TypedFrequency(rate, former.uncertainty if isinstance(former, TypedFrequency) else None)
