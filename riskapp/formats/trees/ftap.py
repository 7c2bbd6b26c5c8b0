"""Adding an FTAP file (.ftp) to a project: a line for each gate, and then instructions."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from riskapp.formats.files import Imported
from riskapp.formats.trees.messages import FilePlace, Notes, shortened
from riskapp.formats.trees.named_tree import (
    NamedEvent,
    NamedGate,
    NamedInput,
    NamedTree,
    add_named_tree,
)
from riskapp.formats.trees.text import ascii_start, read_text
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import Event, EventKind, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.laws import Probability
from riskapp.model.project import Project

_KINDS = {"+": GateKind.OR, "*": GateKind.AND}
_VOTE = re.compile(r"[0-9]{1,9}")
_VALUE = re.compile(r"[+-]?+(?:[0-9]++[.,]?+[0-9]*+|[.,][0-9]++)(?:[ED][+-]?[0-9]++)?", re.I)
_MARK = re.compile(r"^[ \t]*+(?:ENDTREE|\*XEQ|\*\*CHAR[0-9]++)[ \t]*+$", re.I | re.M)
_FIRST_GATE = re.compile(r"\s*+[^\s,;]++ ++[+*] ++[^\s,;]++(?: ++[^\s,;]++)*+ *+(?:\n|\Z)")
_LISTS = ("PROCESS", "TRUE", "FALSE")  # Instructions that names follow.
# These steer another program's search for cut sets, and leave the tree as it is.
_OPTIONS = ("ENDTREE", "IMPORT", "LIMIT", "MAXSIZE", "PRIME", "ALL")
_WRITE_A_GATE = "Write the gate's name, then + for OR, * for AND or a number, then its inputs."


@dataclass(slots=True)
class _FtapLine:
    words: list[str]
    place: FilePlace
    indent: int


def looks_like_ftap(content: bytes) -> bool:
    """Whether the file has one of FTAP's keywords, or starts with a line such as 'G1 + A B'."""
    start = ascii_start(content)
    return bool(_MARK.search(start) or _FIRST_GATE.match(start))


def add_ftap(project: Project, path: Path) -> Imported:
    """Add a file's gates, with the tops, states and probabilities that its instructions give."""
    file = FilePlace(path, "", Notes())
    gates, instructions = _sections(_lines(read_text(path, file.notes), file))
    tree = NamedTree(file, defines_events=any(map(_is_value, instructions)))
    for line in gates:
        tree.add_gate(_gate(line))
    if not tree.gates:
        raise file.error("There is no gate in this FTAP file.", _WRITE_A_GATE)
    _follow(instructions, tree)
    return add_named_tree(project, tree)


def _lines(text: str, file: FilePlace) -> list[_FtapLine]:
    """Give the lines that are neither empty nor comments, which start with an asterisk."""
    return [
        _FtapLine(words, replace(file, where=f"line {number}"), len(line) - len(line.lstrip()))
        for number, line in enumerate(text.split("\n"), start=1)
        if (words := line.split()) and not (line.startswith("*") or words[0].upper() == "*XEQ")
    ]


def _sections(lines: list[_FtapLine]) -> tuple[list[_FtapLine], list[_FtapLine]]:
    """Part the gates, each with the lines that continue it, from the instructions after them."""
    if len(lines) > 1 and not _is_gate(lines[0]) and _is_gate(lines[1]):
        title, *lines = lines
        text = shortened(" ".join(title.words))
        title.place.warn("the title", f"'{text}' is no gate, and is taken as a title.")
    gates: list[_FtapLine] = []
    for at, line in enumerate(lines):
        first, *rest = line.words
        has_sign = bool(rest) and rest[0] in _KINDS
        # Not every program writes ENDTREE and IMPORT. Events may be numbered, but with no point.
        starts_values = _is_value(line) and not first.lstrip("-").isdigit()
        if gates and line.indent > gates[0].indent and not (has_sign or starts_values):
            if first.upper() == "ENDTREE":
                return gates, lines[at:]
            gates[-1].words += line.words
        elif not has_sign and (starts_values or first.upper() in (*_LISTS, *_OPTIONS)):
            return gates, lines[at:]
        else:
            gates.append(line)
    return gates, []


def _is_gate(line: _FtapLine) -> bool:
    return len(line.words) > 1 and (line.words[1] in _KINDS or bool(_VOTE.fullmatch(line.words[1])))


def _is_value(line: _FtapLine) -> bool:
    return len(line.words) > 1 and bool(_VALUE.fullmatch(line.words[0]))


def _gate(line: _FtapLine) -> NamedGate:
    if not _is_gate(line):
        raise line.place.error(
            f"'{shortened(' '.join(line.words))}' is not a gate.",
            f"{_WRITE_A_GATE} Indent a line that continues a gate.",
        )
    name, sign, *words = line.words
    place = line.place.about("gate", name)
    if stray := next((word for word in words if word in (*_KINDS, "-")), None):
        raise place.error(f"A '{stray}' stands among its inputs.", _WRITE_A_GATE)
    if sign in _KINDS:
        gate = Gate(name=name, kind=_KINDS[sign])
    else:
        gate = Gate(name=name, kind=GateKind.AT_LEAST, at_least=int(sign))
    inputs = tuple(NamedInput(word.removeprefix("-"), word.startswith("-")) for word in words)
    return NamedGate(gate, inputs, place)


def _follow(instructions: list[_FtapLine], tree: NamedTree) -> None:
    """Apply the instructions after the gates: the tops, the events' states and their values."""
    states: dict[str, NamedEvent] = {}
    current = ""
    for line in instructions:
        words = line.words
        if _is_value(line) and not (current in _LISTS and words[0].isdigit()):
            _add_value(line, tree)
            continue
        if words[0].upper() in (*_LISTS, *_OPTIONS):
            current, words = words[0].upper(), words[1:]
            if current not in _LISTS:
                continue
        if len(words) > 1 and words[1] in _KINDS:
            raise line.place.error("A gate stands after the end of the tree.", "Move it up.")
        if current == "PROCESS":
            tree.tops |= dict.fromkeys(words, line.place)
        elif current in _LISTS:
            for name in words:
                _set_state(name, current == "TRUE", line.place, states, tree)
        elif current == "IMPORT" and line.indent:
            raise line.place.error(
                f"'{shortened(' '.join(words))}' is not a probability and then a name.",
                "Write it like 1.0E-03 PUMP-A.",
            )
        else:
            message = f"'{shortened(' '.join(words))}' is not understood, and is left out."
            line.place.warn("unknown instructions", message)
    for name, event in states.items():
        tree.events.pop(name, None)  # A state overrides a probability.
        tree.add_event(event)


def _set_state(
    name: str, occurs: bool, place: FilePlace, states: dict[str, NamedEvent], tree: NamedTree
) -> None:
    place, state = place.about("event", name), HouseState(occurs)
    if name in tree.gates or name.startswith("-"):
        raise place.error("Only an event can be set true or false.", "Name events here.")
    if name in states and states[name].event.data != state:
        raise place.error("It is set both true and false.", "Remove one.")
    states[name] = NamedEvent(Event(name=name, kind=EventKind.HOUSE, data=state), place)


def _add_value(line: _FtapLine, tree: NamedTree) -> None:
    text, name, *marks = line.words
    place = line.place.about("event", name)
    if name in tree.gates:
        place.warn("values of gates", "It is a gate, so its value is left out.")
        return
    value = float(text.upper().replace("D", "E").replace(",", "."))
    data = Probability(value) if 0 <= value <= 1 else None
    if data is None:
        message = f"{shortened(text)} is outside 0 to 1, so the event has no data."
        place.warn("values outside 0 to 1", message)
    elif marks and marks[0].upper() == "I":
        message = "It is marked as an initiator, but its frequency is read as a probability."
        place.warn("initiators", message)
    elif marks:
        message = f"'{shortened(' '.join(marks))}' after its name is left out."
        place.warn("words after a value", message)
    tree.add_event(NamedEvent(Event(name=name, data=data), place))
