"""The statements of a Galileo file as plain records, in the dialect of Storm and DFTCalc."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from riskapp.formats.trees.messages import FilePlace, shortened
from riskapp.formats.trees.named_tree import MAX_INPUTS, MAX_NODES
from riskapp.formats.trees.text import ascii_start
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.laws.erlang import MAX_STAGES
from riskapp.model.quantities import parse_number


class GateWord(StrEnum):
    """Galileo's word for each kind of gate."""

    AND = "and"
    OR = "or"
    VOTE = "vot"
    PRIORITY_AND = "pand"
    PRIORITY_OR = "por"
    SPARE = "spare"
    WARM_SPARE = "wsp"
    COLD_SPARE = "csp"
    HOT_SPARE = "hsp"
    DEPENDENCY = "fdep"  # Also 'pdep=0.3'.
    SEQUENCE = "seq"
    MUTEX = "mutex"


@dataclass(frozen=True, slots=True, kw_only=True)
class GateStatement:
    """A statement such as `"G" 2of3 "A" "B" "C";`."""

    name: str
    word: GateWord
    inputs: tuple[str, ...]
    at_least: int = 2  # Of a vote.
    out_of: int | None = None  # How many inputs a vote says that it has.
    probability: float = 1.0  # That a dependency acts.
    place: FilePlace


@dataclass(frozen=True, slots=True, kw_only=True)
class EventStatement:
    """An event's statement. It has exactly one of `rate`, `probability` and `weibull`."""

    name: str
    rate: float | None = None  # Per hour, of each stage.
    stages: int = 1  # Of an Erlang law.
    probability: float | None = None  # Of being failed from the start.
    weibull: tuple[float, float] | None = None  # The scale in hours, and the shape.
    dormancy: float = 1.0
    place: FilePlace


@dataclass(slots=True)
class Statements:
    """All that one file says."""

    top: str
    top_place: FilePlace
    gates: list[GateStatement] = field(default_factory=list)
    events: list[EventStatement] = field(default_factory=list)


class _Token(NamedTuple):
    text: str
    line: int
    quoted: bool

    @property
    def word(self) -> str:
        """The keyword that it may be. A quoted token is always a name."""
        return "" if self.quoted else self.text.lower()


_TOKEN = re.compile(
    r"""(?P<skipped>\s+|//[^\n]*|/\*.*?\*/)
    |["“”](?P<quoted>[^"“”\n]*)["“”]
    |(?P<unclosed>["“”]|/\*)
    |(?P<plain>[;=]|(?i:pand|por)<=|(?:[^\s"“”;=/]|/(?![/*]))++)""",
    re.VERBOSE | re.DOTALL,
)
_TOP_LEVEL = re.compile(
    r'(?:^|;|\*/)[ \t]*+toplevel(?:[ \t]*+"[^"\n]++"|[ \t]++[^\s;,"]++)\s*+;', re.I | re.M
)
_VOTE = re.compile(r"vot([0-9]{1,9})|([0-9]{1,9})of([0-9]{1,9})")
_EXCLUSIVE = ("pand-excl", "pand<", "por-excl", "por<")
_MAINTENANCE = re.compile(r"rdep|[0-9]*insp[0-9.e+-]*|[0-9]*rep[0-9.e+-]*|ru(?:_?(?:f|nd|p))?")
_WORDS = {word.value: word for word in GateWord if word is not GateWord.VOTE} | {
    **dict.fromkeys(("pand-incl", "pand<="), GateWord.PRIORITY_AND),
    **dict.fromkeys(("por-incl", "por<="), GateWord.PRIORITY_OR),
}
_WITHOUT_OUTPUT = (GateWord.DEPENDENCY, GateWord.SEQUENCE, GateWord.MUTEX)
_SHARES = ("prob", "dorm", "cov", "res", "pdep")
_ATTRIBUTES = (
    "lambda", "prob", "dorm", "phases", "shape", "rate", "cov", "res", "repl", "interval", "repair",
)  # fmt: skip
_LEFT_OUT = {"cov": "coverage", "res": "restoration"}
_MAX_TOKENS = MAX_INPUTS + 15 * MAX_NODES
_END_IT = "End each statement with a semicolon."


def looks_like_galileo(content: bytes) -> bool:
    """Whether the file's start has a `toplevel` statement."""
    return bool(_TOP_LEVEL.search(ascii_start(content)))


def parse_galileo(text: str, file: FilePlace) -> Statements:
    """Read every statement. Whether the names are defined is not checked here."""
    found = Statements("", file)
    statements = list(_statements(text, file))
    defined = {tokens[0].text for tokens in statements if tokens[0].word not in ("toplevel", "=")}
    for tokens in statements:
        first, *rest = tokens
        place = _line(file, first.line)
        if first.word == "toplevel":
            _set_top(found, rest, place)
        elif first.word == "param" and len(rest) == 1:
            raise place.error("Parameters are not read.", "Write the number in place of each.")
        elif not rest or first.word == "=":
            raise place.error(
                f"'{shortened(first.text)}' is neither a gate nor an event.",
                'Write a gate like "G" or "A" "B"; and an event like "A" lambda=1e-5;',
            )
        elif len(rest) > 1 and rest[1].word == "=" and rest[0].word not in ("pdep", "rdep"):
            found.events.append(_event(first.text, rest, place.about("event", first.text)))
        else:
            found.gates.append(_gate(first.text, rest, defined, place.about("gate", first.text)))
        file.check_limit(len(found.gates) + len(found.events), MAX_NODES, "gates and events")
    if not found.top:
        raise file.error("No top event is named.", 'Add a line like toplevel "System";')
    _check_votes(found.gates)
    return found


def _check_votes(gates: list[GateStatement]) -> None:
    """A dependency among a vote's inputs has no vote, but some programs count it in the n."""
    uncounted = {gate.name for gate in gates if gate.word in _WITHOUT_OUTPUT}
    for gate in gates:
        if gate.out_of not in (None, len(gate.inputs)):
            count = sum(name not in uncounted for name in gate.inputs)
            if gate.out_of != count:
                word = f"{gate.at_least}of{gate.out_of}"
                problem = f"It is '{word}', but the number of its inputs is {count}."
                raise gate.place.error(problem, "Correct the vote or the inputs.")


def _statements(text: str, file: FilePlace) -> Iterator[list[_Token]]:
    line, count = 1, 0
    tokens: list[_Token] = []
    for match in _TOKEN.finditer(text):
        if match["skipped"]:
            line += match[0].count("\n")
        elif match["unclosed"]:
            what = "comment" if match[0] == "/*" else "quotation mark"
            raise _line(file, line).error(f"A {what} is never closed.", "Close it.")
        elif match[0] != ";":
            quoted = match["quoted"] is not None
            tokens.append(_Token(match["quoted"].strip() if quoted else match[0], line, quoted))
            count += 1
            file.check_limit(count, _MAX_TOKENS, "words")
        elif tokens:
            yield tokens
            tokens = []
    if tokens:  # A file that was cut short can end in a number that lacks its exponent.
        raise _line(file, tokens[-1].line).error(
            "The file ends within a statement.", f"{_END_IT} Check that the file is whole."
        )


def _line(file: FilePlace, number: int) -> FilePlace:
    return FilePlace(file.path, f"line {number}", file.notes)


def _set_top(found: Statements, names: list[_Token], place: FilePlace) -> None:
    if len(names) != 1 or not names[0].text:
        raise place.error("'toplevel' takes exactly one name.", _END_IT)
    if found.top:
        raise place.error(
            f"The top event is already named at {found.top_place.where}.",
            "Keep one tree in each file.",
        )
    found.top, found.top_place = names[0].text, place


def _gate(name: str, tokens: list[_Token], defined: set[str], place: FilePlace) -> GateStatement:
    word, inputs = tokens[0].word, tokens[1:]
    at_least, probability = 2, 1.0
    vote = _VOTE.fullmatch(word)
    if vote:
        kind, at_least = GateWord.VOTE, int(vote[1] or vote[2])
    elif word == "pdep" and len(inputs) > 1 and inputs[0].word == "=":
        kind, probability = GateWord.DEPENDENCY, _number(word, inputs[1].text, place)
        inputs = inputs[2:]
    elif word in _WORDS:
        kind = _WORDS[word]
    else:
        raise _unknown_gate(tokens[0], place)
    _check_inputs(inputs, defined, place)
    return GateStatement(
        name=name,
        word=kind,
        inputs=tuple(token.text for token in inputs),
        at_least=at_least,
        out_of=int(vote[3]) if vote and vote[3] else None,
        probability=probability,
        place=place,
    )


def _unknown_gate(token: _Token, place: FilePlace) -> InputError:
    if token.word in _EXCLUSIVE:
        return place.error(
            f"'{token.word}' takes failures at the same moment as out of order, which is not "
            "analysed.",
            "Write pand or por, which take them as in order.",
        )
    if _MAINTENANCE.fullmatch(token.word):
        return place.error(
            f"'{shortened(token.word)}' models maintenance or a change of rate, which is not "
            "analysed.",
            "Remove it.",
        )
    hint = "" if token.quoted else did_you_mean(token.text, _WORDS)
    return place.error(
        f"'{shortened(token.text)}' is not a kind of gate.",
        f"{hint}After the name, write a word such as and, or, 2of3 or pand, without quotation "
        "marks.",
    )


def _check_inputs(inputs: list[_Token], defined: set[str], place: FilePlace) -> None:
    """Without its semicolon, a gate would take the next statement's words as inputs.

    A word such as Spare is a name all the same, if the file defines it.
    """
    if not inputs:
        raise place.error("It has no inputs.", "List them after the kind of gate.")
    for token in inputs:
        if token.text in defined:
            continue
        if token.word in ("=", "toplevel") or token.word in _WORDS or _VOTE.fullmatch(token.word):
            raise place.error(
                f"'{token.text}' in line {token.line} stands among its inputs.",
                f"{_END_IT} If that is a name, put it in quotation marks.",
            )


def _event(name: str, tokens: list[_Token], place: FilePlace) -> EventStatement:
    values = _attributes(tokens, place)
    if values.get("repair"):
        raise place.error(
            "A repair rate ('repair=') is not read from Galileo.",
            "Remove it. In a static tree, give repair rates in a table of event data.",
        )
    if values.get("repl", 1) != 1:
        raise place.error("Replicas ('repl=') are not read.", "Give each an event of its own.")
    for attribute, meaning in _LEFT_OUT.items():
        if attribute in values:
            place.warn(meaning, f"Its {meaning} ('{attribute}=') is left out.")
    if "lambda" in values and "prob" in values:  # Some programs write both, and one of them as 0.
        for attribute in ("prob", "lambda"):
            if not values[attribute]:
                del values[attribute]
                break
    law = sorted(values.keys() & {"lambda", "prob", "rate", "shape"})
    stages = values.get("phases", 1.0)
    if law not in (["lambda"], ["prob"], ["rate", "shape"]) or (stages != 1 and law != ["lambda"]):
        raise place.error(
            "It needs exactly one failure law.",
            "Give lambda= (with phases= for stages), or prob=, or both rate= and shape=.",
        )
    if not (stages.is_integer() and 1 <= stages <= MAX_STAGES):
        problem = f"'phases={stages:g}' is not a whole number from 1 to {MAX_STAGES}."
        raise place.error(problem, "Correct it.")
    return EventStatement(
        name=name,
        rate=values.get("lambda"),
        stages=int(stages),
        probability=values.get("prob"),
        weibull=(values["rate"], values["shape"]) if "shape" in values else None,
        dormancy=values.get("dorm", 1.0),
        place=place,
    )


def _attributes(tokens: list[_Token], place: FilePlace) -> dict[str, float]:
    values: dict[str, float] = {}
    for at in range(0, len(tokens), 3):
        name, *rest = tokens[at : at + 3]
        if len(rest) < 2 or rest[0].word != "=":
            raise place.error(
                f"'{shortened(name.text)}' in line {name.line} is not of the form name=number.",
                f"Write it like lambda=1e-5, with no unit. {_END_IT}",
            )
        if name.word not in _ATTRIBUTES:
            remedy = did_you_mean(name.text, _ATTRIBUTES) + "Give lambda= or prob=."
            raise place.error(f"'{shortened(name.text)}=' is not read.", remedy)
        if name.word in values:
            raise place.error(f"'{name.word}=' is given twice.", "Remove one.")
        values[name.word] = _number(name.word, rest[1].text, place)
    return values


def _number(attribute: str, text: str, place: FilePlace) -> float:
    """Read a number, or a fraction such as 1/8760."""
    above, slash, below = text.partition("/")
    try:
        value = parse_number(above) / (parse_number(below) if slash else 1)
    except InputError as error:
        raise place.error(f"In '{attribute}=': {error.problem}", error.remedy) from None
    except ZeroDivisionError:
        raise place.error(f"'{attribute}=' divides by zero.", "Correct it.") from None
    if attribute in _SHARES and not 0 <= value <= 1:
        raise place.error(f"'{attribute}={value:g}' is outside 0 to 1.", "Correct it.")
    if not 0 <= value < float("inf"):
        raise place.error(f"'{attribute}={value:g}' is negative or too large.", "Correct it.")
    return value
