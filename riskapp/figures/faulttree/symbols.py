"""The standard fault-tree symbols, each drawn to fill a rectangle."""

from collections.abc import Sequence
from enum import StrEnum, auto
from functools import lru_cache

from riskapp.figures.diagram.shapes import Curve, Ellipse, Ink, Line, Outline, Point, Rect, Shape
from riskapp.model.faulttree import EventKind
from riskapp.model.gate_kinds import GATE_RULES, GateKind


class Sign(StrEnum):
    """The symbols that are not a kind of gate or event."""

    TRANSFER = auto()
    CONDITION = auto()


Symbol = GateKind | EventKind | Sign

SYMBOL_NAMES: dict[Symbol, str] = {
    **{kind: rule.name for kind, rule in GATE_RULES.items()},
    EventKind.BASIC: "Basic event",
    EventKind.UNDEVELOPED: "Undeveloped event",
    EventKind.HOUSE: "House event",
}

_WEIGHT = 1.2
_Steps = Sequence[tuple[float, ...]]  # In shares of the width and the height.
_SHIELD: _Steps = (
    (0.04, 1),
    (0.04, 0.6, 0.08, 0.22, 0.5, 0),
    (0.92, 0.22, 0.96, 0.6, 0.96, 1),
    (0.72, 0.72, 0.28, 0.72, 0.04, 1),
)
_OUTLINES: dict[Symbol, _Steps] = {
    GateKind.AND: (
        (0.06, 1),
        (0.06, 0.46),
        (0.06, 0.2, 0.26, 0, 0.5, 0),
        (0.74, 0, 0.94, 0.2, 0.94, 0.46),
        (0.94, 1),
    ),
    GateKind.OR: _SHIELD,
    GateKind.AT_LEAST: _SHIELD,
    GateKind.XOR: _SHIELD,
    GateKind.NOT: ((0.5, 0.3), (0.92, 1), (0.08, 1)),
    GateKind.INHIBIT: ((0.5, 0), (0.94, 0.26), (0.94, 0.74), (0.5, 1), (0.06, 0.74), (0.06, 0.26)),
    EventKind.UNDEVELOPED: ((0.5, 0), (1.1, 0.5), (0.5, 1), (-0.1, 0.5)),
    EventKind.HOUSE: ((0.5, 0), (0.96, 0.38), (0.96, 1), (0.04, 1), (0.04, 0.38)),
    Sign.TRANSFER: ((0.5, 0), (1.02, 1), (-0.02, 1)),
}


@lru_cache(maxsize=1024)
def draw_symbol(
    symbol: Symbol, rect: Rect, fill: Ink | None = Ink.BOX, stroke: Ink = Ink.LINE
) -> tuple[Shape, ...]:
    if symbol is EventKind.BASIC:
        return (Ellipse(rect, fill, stroke, _WEIGHT),)
    if symbol is Sign.CONDITION:
        return (Ellipse(_part(rect, -0.12, 0, 1.24, 0.76), fill, stroke, _WEIGHT),)
    body = Outline([_step(rect, step) for step in _OUTLINES[symbol]], fill, stroke, _WEIGHT)
    if symbol is GateKind.NOT:
        return body, Ellipse(_part(rect, 0.35, 0, 0.3, 0.3), fill, stroke, _WEIGHT)
    if symbol is GateKind.XOR:
        return body, Line([_at(rect, 0.04, 1), _at(rect, 0.5, 0), _at(rect, 0.96, 1)], stroke)
    return (body,)


def input_point(symbol: Symbol, rect: Rect) -> Point:
    """Give the point where the line from a gate's inputs meets its symbol."""
    return _at(rect, 0.5, 0.79 if _OUTLINES.get(symbol) is _SHIELD else 1)


def _at(rect: Rect, across: float, down: float) -> Point:
    return rect.x + across * rect.width, rect.y + down * rect.height


def _part(rect: Rect, x: float, y: float, width: float, height: float) -> Rect:
    return Rect(*_at(rect, x, y), width * rect.width, height * rect.height)


def _step(rect: Rect, shares: tuple[float, ...]) -> Point | Curve:
    if len(shares) == 2:
        return _at(rect, *shares)
    return (*_at(rect, *shares[:2]), *_at(rect, *shares[2:4]), *_at(rect, *shares[4:]))
