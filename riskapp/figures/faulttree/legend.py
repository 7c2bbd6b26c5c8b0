"""The meaning of each symbol and mark that some nodes use."""

from collections.abc import Collection, Iterator

from riskapp.figures.diagram.legend import SAMPLE_HEIGHT, LegendEntry
from riskapp.figures.diagram.shapes import SMALL_SIZE, Box, Ink, Rect, Text
from riskapp.figures.diagram.text import text_width
from riskapp.figures.faulttree.nodes import (
    COMMON_CAUSE_MARK,
    CONDITION_MARK,
    HEAT,
    Look,
    Wording,
    marked_symbol,
)
from riskapp.figures.faulttree.roles import NOT_AN_INPUT
from riskapp.figures.faulttree.symbols import SYMBOL_NAMES, ExtraSymbol, Symbol, overhang
from riskapp.model.faulttree import EventKind
from riskapp.model.gate_kinds import GateKind

_SQUARE = Rect(0, 0, SAMPLE_HEIGHT, SAMPLE_HEIGHT)
_MEANINGS: dict[Symbol, str] = SYMBOL_NAMES | {
    GateKind.AT_LEAST: "Vote gate: k/n is at least k of its n inputs",
    GateKind.SPARE: "Spare gate, with cold (CSP), warm (WSP) or hot (HSP) spares",
    GateKind.PRIORITY_AND: "Priority-AND gate: all of its inputs, in order",
    GateKind.PRIORITY_OR: "Priority-OR gate: its first input, before any other",
    GateKind.DEPENDENCY: "Dependency: the trigger fails the dependents (PDEP: with probability p)",
    GateKind.SEQUENCE: "Sequence: its inputs can occur only in order",
    GateKind.EXCLUSION: "Mutual exclusion: at most one of its inputs can occur",
    ExtraSymbol.CONDITION: "Condition of an inhibit gate",
    ExtraSymbol.TRANSFER: "Transfer: to or from the gate of that name on the sheet given",
}


def legend_of(wordings: Collection[Wording], looks: Collection[Look]) -> list[LegendEntry]:
    """Explain the symbols, words and marks that these nodes show, and no others."""
    symbols = {look.symbol for look in looks}
    entries = [
        _sample(Look(symbol), text) for symbol, text in _MEANINGS.items() if symbol in symbols
    ]
    return [*entries, *_word_entries(wordings), *_mark_entries(looks)]


def _word_entries(wordings: Collection[Wording]) -> Iterator[LegendEntry]:
    if any(wording.uses for wording in wordings):
        yield _word("n uses", "Repeated: the same failure in n places")
    remarks = {word for wording in wordings for word in wording.remark.split()}
    if COMMON_CAUSE_MARK in remarks:
        yield _word(COMMON_CAUSE_MARK, "Member of a common-cause group")
    if CONDITION_MARK in remarks:
        yield _word(CONDITION_MARK, "The gate is the condition of an inhibit gate")
    roles = {role for wording in wordings for role in wording.role.split(", ")}
    if NOT_AN_INPUT in roles:
        yield _word(NOT_AN_INPUT, "Only drawn under that gate, and not one of its causes")
    if any(role.startswith(("cold", "warm", "hot")) for role in roles):
        meaning = "The share of its rate that a spare has until it is used; cold is 0, hot is 1"
        yield _word("warm 0.1", meaning)


def _mark_entries(looks: Collection[Look]) -> Iterator[LegendEntry]:
    if ranks := [look.rank for look in looks if look.rank in HEAT]:
        meaning = "Rank of importance: 1 matters most; only 1 to 3 are marked"
        yield _sample(Look(EventKind.BASIC, rank=min(ranks)), meaning)
    for failed, meaning in ((True, "Taken as failed"), (False, "Taken as working")):
        if any(look.failed is failed for look in looks):
            yield _sample(Look(EventKind.BASIC, failed=failed), meaning)
    if any(look.unfinished for look in looks):
        box = Box(_SQUARE, stroke=Ink.WARNING, dashed=True)
        yield LegendEntry("Unfinished", [box], _SQUARE.width)


def _sample(look: Look, meaning: str) -> LegendEntry:
    rect = _SQUARE._replace(x=overhang(look.symbol) * _SQUARE.width)
    shapes = marked_symbol(look, rect)
    if look.symbol is GateKind.AT_LEAST:
        shapes.append(Text(rect, ("k",), 8, bold=True))
    return LegendEntry(meaning, shapes, rect.right + rect.x)


def _word(mark: str, meaning: str) -> LegendEntry:
    rect = _SQUARE._replace(width=text_width(mark, SMALL_SIZE, True))
    return LegendEntry(meaning, [Text(rect, (mark,), SMALL_SIZE, True, Ink.ACCENT)], rect.width)
