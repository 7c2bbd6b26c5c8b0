"""The words on the scenarios' diagrams."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import assert_never

import networkx as nx

from riskapp.display.numbers import NO_VALUE, number, probability, rounded_quantity
from riskapp.figures.diagram.shapes import SMALL_SIZE, TEXT_SIZE, Ink, Rect, Text
from riskapp.figures.diagram.text import text_width, wrap
from riskapp.figures.scenarios.spots import Scene
from riskapp.model.event_data import RateOrigin
from riskapp.model.expressions import Operation
from riskapp.model.formula_text import formula_text
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import EventTree, Failure, Path
from riskapp.model.scenarios.initiators import (
    InitiatingEvent,
    LinkedFrequency,
    NodeFrequency,
    ParameterFrequency,
    TypedFrequency,
)
from riskapp.model.scenarios.instructions import (
    Collect,
    Conditional,
    Fraction,
    InitiatorTest,
    Instruction,
    PathOperation,
    PathValue,
    SetHouse,
    StateTest,
    Transfer,
    UseRule,
)

OPEN_END = "No end state yet"
NOT_LINKED = "not linked"
_MISSING = "(deleted)"
_INNER_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")


def wrap_name(
    name: str, width: float, size: int = TEXT_SIZE, bold: bool = False, most_lines: int = 2
) -> tuple[str, ...]:
    """Wrap a name. One like 'NoBackupBranch' breaks before a capital, if it has to break."""
    words = (
        word if text_width(word, size, bold) <= width else _INNER_CAPITAL.sub(" ", word)
        for word in name.split()
    )
    return wrap(" ".join(words), width, size, bold, most_lines)


def small_text(rect: Rect, text: str, ink: Ink) -> Text:
    """Make one line of small text, cut short if it does not fit."""
    lines = wrap(text, rect.width, SMALL_SIZE, most_lines=1)
    return Text(rect, lines, SMALL_SIZE, ink=ink, align="left")


def node_name(project: Project, key: Key) -> str:
    node = project.gates.get(key) or project.events.get(key)
    return node.name if node else _MISSING


def instruction_text(project: Project, instruction: Instruction) -> str:
    """Write an instruction in a few words, such as 'not NoPower' or 'set Night true'."""
    match instruction:
        case Collect(node, negated):
            return f"{'not ' if negated else ''}{node_name(project, node)}"
        case Fraction(value):
            return _value_text(project, value)
        case SetHouse(event, occurs):
            return f"set {node_name(project, event)} {'true' if occurs else 'false'}"
        case UseRule(key):
            return f"rule {project.rules[key].name if key in project.rules else _MISSING}"
        case Transfer(key):
            trees = project.event_trees
            return f"go on in {trees[key].name if key in trees else _MISSING}"
        case Conditional(test, then, otherwise):
            yes, no = (
                ", ".join(instruction_text(project, each) for each in own)
                for own in (then, otherwise)
            )
            return f"if {_value_text(project, test)}: {yes}" + (f", else {no}" if no else "")
        case _:
            assert_never(instruction)


def path_text(project: Project, path: Path, understood: Failure | None = None) -> str:
    """Say what a path collects and sets, but for a gate that its heading or its box names."""
    gate = understood.node if isinstance(understood, Collect) else None
    return "; ".join(
        instruction_text(project, each)
        for each in path.instructions
        if not (isinstance(each, Collect) and each.node == gate)
    )


def end_text(project: Project, path: Path) -> str:
    """Name where a path ends: its sequence, or the event tree in which it goes on."""
    sequence = project.sequences.get(path.target or "")
    if sequence is None:
        return OPEN_END if path.target is None else "Leads back: a cycle"
    tree = project.event_trees.get(sequence.transfer or "")
    return f"→ {tree.name}" if tree else sequence.name


def fork_numbers(tree: EventTree) -> Mapping[Key, int]:
    """Number the forks from 1, column by column, as the boxes of the sequence diagram are."""
    columns = tree.columns()
    from_the_top = filter(None, map(tree.forks.get, nx.dfs_preorder_nodes(tree.graph(), tree.key)))
    forks = sorted(from_the_top, key=lambda fork: columns.get(fork.functional_event, 0))
    return {fork.key: count for count, fork in enumerate(forks, 1)}


def joined_forks(tree: EventTree) -> set[Key]:
    """Find the forks that several paths lead to."""
    arrivals = Counter(path.target for path in tree.paths())
    return {key for key in tree.forks if arrivals[key] > 1}


def per_year(frequency: float | None) -> str:
    """Write a frequency for a diagram, where room is short."""
    return NO_VALUE if frequency is None else f"{number(frequency)} /year"


def start_remark(scene: Scene) -> str:
    """Give the initiating event's frequency or, with no result, where that comes from."""
    if scene.result and scene.result.frequency is not None:
        return per_year(scene.result.frequency)
    initiator = scene.initiator
    return frequency_source(scene.project, initiator) if initiator else "no initiating event"


def frequency_source(project: Project, initiator: InitiatingEvent) -> str:
    """Give a typed frequency, or say what it is taken from."""
    match frequency := initiator.frequency:
        case None:
            return "no frequency"
        case TypedFrequency():
            return rounded_quantity(frequency.rate)
        case ParameterFrequency():
            parameter = project.parameters.get(frequency.parameter)
            return f"from {parameter.name if parameter else _MISSING}"
        case NodeFrequency():
            return f"from {node_name(project, frequency.node)}"
        case LinkedFrequency():
            return "from parts" if frequency.origin is RateOrigin.PARTS else "from failure modes"
        case _:
            assert_never(frequency)


def _value_text(project: Project, value: PathValue) -> str:
    match value:
        case InitiatorTest(keys):
            return f"after {_initiator_names(project, keys)}"
        case StateTest(keys, state):
            return f"{_column_name(project, keys)} is {state}"
        case PathOperation("ite", (test, then, otherwise)):
            condition, yes, no = (_value_text(project, own) for own in (test, then, otherwise))
            return f"{yes} if {condition}, else {no}"
        case PathOperation("sub", (1.0, failure)):
            return f"1 - ({_value_text(project, failure)})"
        case PathOperation(operator, arguments):
            return f"{operator}({', '.join(_value_text(project, own) for own in arguments)})"
        case float():
            return probability(value)
        case Operation("sub", (1.0, float(share))):
            return probability(1 - share)
    return formula_text(value, project.parameters)


def _initiator_names(project: Project, keys: Sequence[Key]) -> str:
    names = (project.initiators[key].name for key in keys if key in project.initiators)
    return " or ".join(names) or _MISSING


def _column_name(project: Project, keys: Sequence[Key]) -> str:
    columns = (column for tree in project.event_trees.values() for column in tree.functional_events)
    return next((column.name for column in columns if column.key in keys), _MISSING)
