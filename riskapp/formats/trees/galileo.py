"""Adding a Galileo file (.dft) to a project: what each statement means in the model."""

from pathlib import Path

from riskapp.formats.files import Imported
from riskapp.formats.trees.building import Input, NamedEvent, NamedGate, NamedTree, add_named_tree
from riskapp.formats.trees.galileo_syntax import (
    EventStatement,
    GateStatement,
    GateWord,
    parse_galileo,
)
from riskapp.formats.trees.messages import Notes, Place
from riskapp.formats.trees.text import read_text
from riskapp.model.event_data import MeasuredData
from riskapp.model.faulttree import Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.laws import Probability, Rate, Weibull
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity

_KINDS = {GateWord.AND: GateKind.AND, GateWord.OR: GateKind.OR, GateWord.VOTE: GateKind.AT_LEAST}


def add_galileo(project: Project, path: Path) -> Imported:
    """Galileo has no units, so rates are taken as per hour."""
    file = Place(path, "", Notes())
    statements = parse_galileo(read_text(path, file.notes), file)
    tree = NamedTree(file, defines_events=True, tops={statements.top: statements.top_place})
    for gate in statements.gates:
        tree.add_gate(_gate(gate))
    for event in statements.events:
        tree.add_event(NamedEvent(Event(name=event.name, data=_law(event)), event.place))
    return add_named_tree(project, tree)


def _gate(statement: GateStatement) -> NamedGate:
    if statement.word not in _KINDS:
        raise statement.place.error(
            f"'{statement.word}' is a dynamic gate, and those are not analysed.",
            "Use only and, or and votes.",
        )
    gate = Gate(name=statement.name, kind=_KINDS[statement.word], at_least=statement.at_least)
    return NamedGate(gate, tuple(map(Input, statement.inputs)), statement.place)


def _law(statement: EventStatement) -> MeasuredData:
    if statement.stages > 1:
        raise statement.place.error(
            "Erlang stages ('phases=') are not analysed.", "Give one constant rate."
        )
    if statement.rate is not None:
        return Rate(Quantity(statement.rate, "/h"))
    if statement.weibull:
        scale, shape = statement.weibull
        message = (
            f"'rate={scale:g}' is read as the Weibull scale in hours, as Storm reads it. "
            "If it is a rate, write its inverse."
        )
        statement.place.warn("Weibull laws", message)
        return Weibull(Quantity(scale, "h"), shape, Quantity(0.0, "h"))
    assert statement.probability is not None  # Every statement has one law.
    return Probability(statement.probability)
