"""Adding a Galileo file (.dft) to a project: what each statement means in the model."""

from collections.abc import Sequence
from pathlib import Path

import networkx as nx

from riskapp.display.numbers import listed
from riskapp.formats.files import Imported
from riskapp.formats.trees.galileo_syntax import (
    EventStatement,
    GateStatement,
    GateWord,
    Statements,
    parse_galileo,
)
from riskapp.formats.trees.messages import FilePlace, Notes
from riskapp.formats.trees.named_tree import (
    NamedEvent,
    NamedGate,
    NamedInput,
    NamedTree,
    add_named_tree,
)
from riskapp.formats.trees.text import read_text
from riskapp.model.event_data import MeasuredData
from riskapp.model.faulttree import Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.laws import Erlang, Probability, Rate, Weibull
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity

_KINDS = {
    GateWord.AND: GateKind.AND,
    GateWord.OR: GateKind.OR,
    GateWord.VOTE: GateKind.AT_LEAST,
    GateWord.PRIORITY_AND: GateKind.PRIORITY_AND,
    GateWord.PRIORITY_OR: GateKind.PRIORITY_OR,
    GateWord.SPARE: GateKind.SPARE,
    GateWord.WARM_SPARE: GateKind.SPARE,
    GateWord.COLD_SPARE: GateKind.SPARE,
    GateWord.HOT_SPARE: GateKind.SPARE,
    GateWord.DEPENDENCY: GateKind.DEPENDENCY,
    GateWord.SEQUENCE: GateKind.SEQUENCE,
    GateWord.MUTEX: GateKind.EXCLUSION,
}
# The dormancy that the word for a spare gate leads a reader to expect.
_PROMISED = {GateWord.COLD_SPARE: ("cold", 0.0), GateWord.HOT_SPARE: ("hot", 1.0)}


def add_galileo(project: Project, path: Path) -> Imported:
    """Add a file's tree. Galileo has no units, so rates are taken as per hour."""
    file = FilePlace(path, "", Notes())
    statements = parse_galileo(read_text(path, file.notes), file)
    tree = NamedTree(file, defines_events=True, tops={statements.top: statements.top_place})
    for gate in statements.gates:
        tree.add_gate(_gate(gate))
    for event in statements.events:
        read = Event(name=event.name, data=_law(event), dormancy=event.dormancy)
        tree.add_event(NamedEvent(read, event.place, states_dormancy=True))
    _warn_of_other_dormancy(statements)
    return add_named_tree(project, tree)


def _gate(statement: GateStatement) -> NamedGate:
    gate = Gate(
        name=statement.name,
        kind=_KINDS[statement.word],
        at_least=statement.at_least,
        probability=statement.probability,
    )
    return NamedGate(gate, tuple(map(NamedInput, statement.inputs)), statement.place)


def _law(statement: EventStatement) -> MeasuredData:
    if statement.rate is not None:
        rate = Quantity(statement.rate, "/h")
        return Erlang(rate, statement.stages) if statement.stages > 1 else Rate(rate)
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


def _warn_of_other_dormancy(statements: Statements) -> None:
    """All the words for a spare gate are one gate, and only each event's 'dorm=' decides."""
    promising = [gate for gate in statements.gates if gate.word in _PROMISED]
    if not promising:
        return
    modules = _spare_modules(statements.gates)
    wearing = {event.name: event for event in statements.events if event.rate or event.weibull}
    for gate in promising:
        warmth, dormancy = _PROMISED[gate.word]
        names = (
            name for spare in gate.inputs[1:] for name in nx.dfs_preorder_nodes(modules, spare)
        )
        events = (wearing[name] for name in dict.fromkeys(names) if name in wearing)
        if others := [f"{e.name} has {e.dormancy:g}" for e in events if e.dormancy != dormancy]:
            gate.place.warn(
                "dormancy",
                f"'{gate.word}' says that its spares are {warmth}, but 'dorm=' decides, and is 1 "
                f"if left out: {listed(others)}. For {warmth} spares, write dorm={dormancy:g}.",
            )


def _spare_modules(gates: Sequence[GateStatement]) -> "nx.DiGraph[str]":
    """Link each gate to its inputs. A spare's module ends at events and at other spare gates."""
    modules: nx.DiGraph[str] = nx.DiGraph()
    for gate in gates:
        modules.add_nodes_from(gate.inputs)
        kind = _KINDS[gate.word]
        if kind.rule.has_output and kind is not GateKind.SPARE:
            modules.add_edges_from((gate.name, name) for name in gate.inputs)
    return modules
