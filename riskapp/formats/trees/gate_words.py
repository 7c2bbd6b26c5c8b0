"""What people write in a gate table's column of types."""

import re
from functools import lru_cache
from typing import NamedTuple

from riskapp.formats.sheets.simple_table import folded
from riskapp.model.faulttree import EventKind
from riskapp.model.gate_kinds import GateKind

CONTINUED = "continued"  # The type of a row with more inputs of a gate.
# An event's type may say what its value is.
DATA_TYPES = (
    "probability", "prob", "rate", "failure rate", "lambda", "exponential", "mtbf", "mttf",
)  # fmt: skip


class GateType(NamedTuple):
    """What a word in the column of types means."""

    kind: GateKind
    negated: bool = False
    at_least: int | None = None  # Of a vote, if the word says...
    out_of: int | None = None  # ...and how many inputs it should have.


def _spelt(spellings: dict[GateType, str]) -> dict[str, GateType]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split(", ")}


_GATES = {folded(kind): GateType(kind) for kind in GateKind if not kind.rule.is_dynamic} | _spelt(
    {
        GateType(GateKind.AND): "et, und",
        GateType(GateKind.OR): "ou, oder, null, equ",
        GateType(GateKind.XOR): "exclusive or, eor, exor",
        GateType(GateKind.INHIBIT): "inh",
        GateType(GateKind.AND, negated=True): "nand",
        GateType(GateKind.OR, negated=True): "nor",
        GateType(GateKind.AT_LEAST): (
            "atleast, vote, voting, vot, k n, m n, n m, kn, kofn, k of n, m of n, koon, moon, "
            "k out of n, m out of n, com, comb, combination"
        ),
    }
)
_SIGNS = _spelt(
    {
        GateType(GateKind.AND): "*, &, ∧, ·, a, y",
        GateType(GateKind.OR): "+, |, ∨, o, >=1, ≥1",  # noqa: RUF001
    }
)
_VOTE_WORD = r"(?:at ?least|voting|vote?|com|comb|combination|k n|koon|kofn)"
_VOTE = re.compile(
    rf"(?:{_VOTE_WORD} ?)?([0-9]{{1,6}}) ?(?:of|oo|out of| ) ?([0-9]{{1,6}})(?: {_VOTE_WORD})?"
    rf"|{_VOTE_WORD} ?(?:k )?([0-9]{{1,6}})"
)
_PLAIN_WORD = re.compile(
    r"(?:(?:top|intermediate)(?: event| gate)?[ (:-]{1,3}|gate[ _-])?"
    r"(?:[np]?and|[nx]?or|et|ou|und|oder"
    r"|(?:at[ _-]?least|vot[eing]{0,3})[ (0-9)]{0,9})"
    r"(?:[ _-]?gate)?\)?",
    re.IGNORECASE,
)
_ROLE = re.compile(r"^(?:top|intermediate)(?: event)? ")  # As in 'Top event (OR)'.
_NUMBER = re.compile(r"[-+0-9.,eE ]*")
_EVENTS = {
    **dict.fromkeys(
        (
            "", "basic", "be", "b", "leaf", "primary", "base", "condition", "conditional",
            "conditioning", *DATA_TYPES,
        ),
        EventKind.BASIC,
    ),
    **dict.fromkeys(("undeveloped", "ue", "u", "diamond"), EventKind.UNDEVELOPED),
    **dict.fromkeys(("house", "he", "h"), EventKind.HOUSE),
}  # fmt: skip
_DYNAMIC = (
    "pand", "priority and", "por", "priority or", "spare", "csp", "wsp", "hsp", "fdep", "pdep",
    "seq", "mutex", "dependency", "sequence", "mutual exclusion",
)  # fmt: skip
_LONGEST = 40


@lru_cache(maxsize=1024)
def gate_type(text: str) -> GateType | None:
    """Read 'OR', 'And gate', '2/3', 'vote 2' or '+'. A bare number is a vote too."""
    if len(text) > _LONGEST:
        return None
    if text.isascii() and text.isdigit():
        return GateType(GateKind.AT_LEAST, at_least=int(text))
    if sign := _SIGNS.get(text.casefold()):
        return sign
    word = _ROLE.sub("", _bare(text, "gate"))
    if not _NUMBER.fullmatch(text) and (vote := _VOTE.fullmatch(word)):
        out_of = int(vote[2]) if vote[2] else None
        return GateType(GateKind.AT_LEAST, at_least=int(vote[1] or vote[3]), out_of=out_of)
    return _GATES.get(word)


def is_gate_word(text: str) -> bool:
    """Whether a text can only name a gate, where '+', '2/3' or 'COM1' could be anything."""
    return bool(_PLAIN_WORD.fullmatch(text))


def is_dynamic(text: str) -> bool:
    return _bare(text, "gate") in _DYNAMIC


@lru_cache(maxsize=1024)
def event_kind(text: str) -> EventKind | None:
    """Read 'Basic event', 'BE' or 'house'. No type at all is a basic event."""
    return _EVENTS.get(_bare(text, "event"))


def is_continuation(text: str) -> bool:
    """Whether a row only adds inputs to the gate above it."""
    return text.casefold() in (CONTINUED, "cont")


def is_transfer(text: str) -> bool:
    """Whether a row stands for a gate that is defined elsewhere."""
    return _bare(text, "gate") in ("tran", "transfer", "transfer in")


@lru_cache(maxsize=1024)
def _bare(text: str, noun: str) -> str:
    """Reduce a type to its lower-case words, without the noun in 'AND gate' or 'basic event'."""
    return " ".join(word for word in folded(text[:_LONGEST]).split() if word != noun)
