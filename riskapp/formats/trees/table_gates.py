"""The gates of a gate table, gathered from rows in any of its layouts."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from riskapp.formats.trees.gate_words import GateType
from riskapp.formats.trees.merging import NO_VOTE
from riskapp.formats.trees.messages import FilePlace, shortened
from riskapp.formats.trees.named_tree import NamedGate, NamedInput
from riskapp.formats.trees.table_inputs import GateInputReader
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind

_COUNT = re.compile(r"([0-9]{1,6})(?:\.0+)?(?: ?(?:/|of|oo) ?([0-9]{1,6}))?")


@dataclass(slots=True, kw_only=True)
class GateRow:
    """One row of a gate, as it is written."""

    name: str
    type_text: str = ""
    type: GateType | None = None  # None in a row that only adds inputs.
    inputs: list[str] = field(default_factory=list)  # Its cells, each perhaps a list.
    votes: str = ""
    label: str = ""
    note: str = ""
    place: FilePlace


def named_gates(
    rows: list[GateRow], events: Collection[str], known: Collection[str], *, joins_rows: bool
) -> list[NamedGate]:
    """Make the gates. Unless `joins_rows`, a second row with a name and a type redefines it."""
    gates = _rows_by_gate(rows, joins_rows=joins_rows)
    cells = [[text for row in own for text in row.inputs] for own in gates]
    reader = GateInputReader(cells, [*(own[0].name for own in gates), *events], known)
    return [_gate(own, reader) for own in gates]


def _rows_by_gate(rows: list[GateRow], *, joins_rows: bool) -> list[list[GateRow]]:
    gates: list[list[GateRow]] = []
    by_name: dict[str, list[GateRow]] = {}
    for row in (row for row in rows if row.type):
        earlier = by_name.get(row.name)
        if earlier and joins_rows and earlier[0].type == row.type:
            earlier.append(row)
        else:
            gates.append([row])
            by_name.setdefault(row.name, gates[-1])
    for row in (row for row in rows if row.type is None):
        if row.name not in by_name:
            remedy = "Give its type, such as AND, OR or 2 of 3."
            raise row.place.error("It has inputs, but no type of gate.", remedy)
        by_name[row.name].append(row)
    position = {id(row): at for at, row in enumerate(rows)}
    # The order of inputs can matter, so each gate's rows go back into the table's order.
    return [sorted(own, key=lambda row: position[id(row)]) for own in gates]


def _gate(rows: list[GateRow], reader: GateInputReader) -> NamedGate:
    first, meaning = next((row, row.type) for row in rows if row.type)
    inputs = [given for row in rows for given in reader.read(row.inputs, row.place)]
    at_least = NO_VOTE
    if meaning.kind is GateKind.AT_LEAST:
        votes = {row.votes for row in rows if row.votes}
        at_least, inputs = _vote(first, meaning, votes, inputs)
    gate = Gate(
        name=first.name, kind=meaning.kind, at_least=at_least, label=first.label, note=first.note
    )
    return NamedGate(gate, tuple(inputs), first.place, meaning.negated)


def _vote(
    row: GateRow, meaning: GateType, votes: set[str], inputs: list[NamedInput]
) -> tuple[int, list[NamedInput]]:
    """Take k from the type, from its own column, or else from before the inputs."""
    if meaning.at_least is None and not votes and inputs and _COUNT.fullmatch(inputs[0].name):
        votes, inputs = {inputs[0].name}, inputs[1:]
    stated = [_count(text, row) for text in votes]
    if meaning.at_least is not None:
        stated.insert(0, (meaning.at_least, meaning.out_of))
    if len({needed for needed, _ in stated}) != 1:
        raise row.place.error(
            "A vote needs one number: how many of its inputs must occur.",
            "Write its type like '2 of 3'.",
        )
    needed = stated[0][0]
    if wrong := [out_of for _, out_of in stated if out_of not in (None, len(inputs))]:
        problem = f"It is a vote out of {wrong[0]}, but the number of its inputs is {len(inputs)}."
        raise row.place.error(problem, "Correct the vote or the inputs.")
    # In '1oo2' for a safety system, k counts the channels that must work.
    failures = len(inputs) - needed + 1
    if re.search("[0-9] ?oo", " ".join((row.type_text, *votes)), re.I) and failures != needed:
        message = (
            f"It occurs when {needed} of its {len(inputs)} inputs do. If {needed} must work, as "
            f"in IEC 61508, write '{failures} of {len(inputs)}'."
        )
        row.place.warn("votes", message)
    return needed, inputs


def _count(text: str, row: GateRow) -> tuple[int, int | None]:
    """Read '2' or '2 of 3' as k and, if it is given, n."""
    count = _COUNT.fullmatch(text)
    if count is None:
        problem = f"'{shortened(text)}' is not a number of inputs."
        raise row.place.error(problem, "Write a whole number.")
    return int(count[1]), int(count[2]) if count[2] else None
