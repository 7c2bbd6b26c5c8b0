"""The standard fault-tree symbols, each drawn to fill a rectangle."""

from collections.abc import Sequence
from enum import StrEnum, auto
from functools import lru_cache
from typing import assert_never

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
_DOME: _Steps = (
    (0.06, 1),
    (0.06, 0.46),
    (0.06, 0.2, 0.26, 0, 0.5, 0),
    (0.74, 0, 0.94, 0.2, 0.94, 0.46),
    (0.94, 1),
)
_HEXAGON: _Steps = ((0.5, 0), (0.94, 0.26), (0.94, 0.74), (0.5, 1), (0.06, 0.74), (0.06, 0.26))
_INVERTER: _Steps = ((0.5, 0.3), (0.92, 1), (0.08, 1))
_DIAMOND: _Steps = ((0.5, 0), (1.1, 0.5), (0.5, 1), (-0.1, 0.5))
_HOUSE: _Steps = ((0.5, 0), (0.96, 0.38), (0.96, 1), (0.04, 1), (0.04, 0.38))
_TRIANGLE: _Steps = ((0.5, 0), (1.02, 1), (-0.02, 1))
_OVAL_OVERHANG = 0.2


@lru_cache(maxsize=1024)
def draw_symbol(
    symbol: Symbol, rect: Rect, fill: Ink | None = Ink.BOX, stroke: Ink = Ink.LINE
) -> tuple[Shape, ...]:
    def outline(steps: _Steps) -> Outline:
        return Outline([_step(rect, step) for step in steps], fill, stroke, _WEIGHT)

    def ellipse(x: float, y: float, width: float, height: float) -> Ellipse:
        return Ellipse(_part(rect, x, y, width, height), fill, stroke, _WEIGHT)

    match symbol:
        case GateKind.AND:
            return (outline(_DOME),)
        case GateKind.OR | GateKind.AT_LEAST:  # A vote has its numbers written in or beside it.
            return (outline(_SHIELD),)
        case GateKind.XOR:
            corners = [_at(rect, 0.04, 1), _at(rect, 0.5, 0), _at(rect, 0.96, 1)]
            return outline(_SHIELD), Line(corners, stroke)
        case GateKind.NOT:
            return outline(_INVERTER), ellipse(0.35, 0, 0.3, 0.3)
        case GateKind.INHIBIT:
            return (outline(_HEXAGON),)
        case EventKind.BASIC:
            return (ellipse(0, 0, 1, 1),)
        case EventKind.UNDEVELOPED:
            return (outline(_DIAMOND),)
        case EventKind.HOUSE:
            return (outline(_HOUSE),)
        case Sign.TRANSFER:
            return (outline(_TRIANGLE),)
        case Sign.CONDITION:
            return (ellipse(-_OVAL_OVERHANG, 0.14, 1 + 2 * _OVAL_OVERHANG, 0.72),)
        case _:
            assert_never(symbol)


def overhang(symbol: Symbol) -> float:
    """Give how far a symbol reaches out of its rectangle at each side, as a share of its width."""
    return _OVAL_OVERHANG if symbol is Sign.CONDITION else 0


def _at(rect: Rect, across: float, down: float) -> Point:
    return rect.x + across * rect.width, rect.y + down * rect.height


def _part(rect: Rect, x: float, y: float, width: float, height: float) -> Rect:
    return Rect(*_at(rect, x, y), width * rect.width, height * rect.height)


def _step(rect: Rect, shares: tuple[float, ...]) -> Point | Curve:
    if len(shares) == 2:
        return _at(rect, *shares)
    return (*_at(rect, *shares[:2]), *_at(rect, *shares[2:4]), *_at(rect, *shares[4:]))
