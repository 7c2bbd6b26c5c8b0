"""The standard fault-tree symbols, each drawn to fill a rectangle."""

from collections.abc import Sequence
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple, assert_never

from riskapp.figures.diagram.shapes import Contour, Curve, Ellipse, Ink, Line, Point, Rect, Shape
from riskapp.model.faulttree import EventKind
from riskapp.model.gate_kinds import GATE_RULES, GateKind


class ExtraSymbol(StrEnum):
    """The symbols that are not a kind of gate or event."""

    TRANSFER = auto()
    CONDITION = auto()


Symbol = GateKind | EventKind | ExtraSymbol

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
_PLATE: _Steps = ((0, 0), (1, 0), (1, 1), (0, 1))
_TRIGGERED: _Steps = ((0.28, 0), (1, 0), (1, 1), (0.28, 1), (0, 0.5))
_OVAL_OVERHANG = 0.2


class _Pen(NamedTuple):
    """Draws in shares of a rectangle's width and height."""

    rect: Rect
    fill: Ink | None
    stroke: Ink

    def outline(self, steps: _Steps) -> Contour:
        return Contour([_step(self.rect, step) for step in steps], self.fill, self.stroke, _WEIGHT)

    def ellipse(self, x: float, y: float, width: float, height: float) -> Ellipse:
        return Ellipse(_part(self.rect, x, y, width, height), self.fill, self.stroke, _WEIGHT)

    def line(self, *points: Point) -> Line:
        return Line([_at(self.rect, *point) for point in points], self.stroke)

    def arrow(self, left: float, right: float, y: float) -> tuple[Line, Line]:
        head = self.line((right - 0.16, y - 0.13), (right, y), (right - 0.16, y + 0.13))
        return self.line((left, y), (right, y)), head


@lru_cache(maxsize=1024)
def draw_symbol(
    symbol: Symbol, rect: Rect, fill: Ink | None = Ink.BOX, stroke: Ink = Ink.LINE
) -> tuple[Shape, ...]:
    pen = _Pen(rect, fill, stroke)
    match symbol:
        case GateKind():
            return _gate_symbol(symbol, pen)
        case EventKind.BASIC:
            return (pen.ellipse(0, 0, 1, 1),)
        case EventKind.UNDEVELOPED:
            return (pen.outline(_DIAMOND),)
        case EventKind.HOUSE:
            return (pen.outline(_HOUSE),)
        case ExtraSymbol.TRANSFER:
            return (pen.outline(_TRIANGLE),)
        case ExtraSymbol.CONDITION:
            return (pen.ellipse(-_OVAL_OVERHANG, 0.14, 1 + 2 * _OVAL_OVERHANG, 0.72),)
        case _:
            assert_never(symbol)


def _gate_symbol(kind: GateKind, pen: _Pen) -> tuple[Shape, ...]:
    match kind:
        case GateKind.AND:
            return (pen.outline(_DOME),)
        case GateKind.OR | GateKind.AT_LEAST:  # A vote has its numbers written in or beside it.
            return (pen.outline(_SHIELD),)
        case GateKind.XOR:
            return pen.outline(_SHIELD), pen.line((0.04, 1), (0.5, 0), (0.96, 1))
        case GateKind.NOT:
            return pen.outline(_INVERTER), pen.ellipse(0.35, 0, 0.3, 0.3)
        case GateKind.INHIBIT:
            return (pen.outline(_HEXAGON),)
        case GateKind.PRIORITY_AND:
            return pen.outline(_DOME), pen.line((0.06, 1), (0.5, 0), (0.94, 1))
        case GateKind.PRIORITY_OR:
            return pen.outline(_SHIELD), *pen.arrow(0.24, 0.76, 0.5)
        case GateKind.SPARE:  # A cell for the primary, and a row of them for the spares.
            cells = pen.line((0.35, 0.68), (1, 0.68)), pen.line((0.7, 0.68), (0.7, 1))
            return (
                pen.outline(_PLATE),
                pen.line((0, 0.4), (1, 0.4)),
                pen.line((0.35, 0.4), (0.35, 1)),
                *cells,
            )
        case GateKind.DEPENDENCY:  # It points to the trigger.
            return pen.outline(_TRIGGERED), pen.line((0.28, 0), (0.28, 1))
        case GateKind.SEQUENCE:
            return pen.outline(_PLATE), *pen.arrow(0.15, 0.85, 0.5)
        case GateKind.EXCLUSION:
            return (
                pen.outline(_PLATE),
                pen.ellipse(0.2, 0.2, 0.6, 0.6),
                pen.line((0.29, 0.71), (0.71, 0.29)),
            )
        case _:
            assert_never(kind)


def overhang(symbol: Symbol) -> float:
    """Give how far a symbol reaches out of its rectangle at each side, as a share of its width."""
    return _OVAL_OVERHANG if symbol is ExtraSymbol.CONDITION else 0


def _at(rect: Rect, across: float, down: float) -> Point:
    return rect.x + across * rect.width, rect.y + down * rect.height


def _part(rect: Rect, x: float, y: float, width: float, height: float) -> Rect:
    return Rect(*_at(rect, x, y), width * rect.width, height * rect.height)


def _step(rect: Rect, shares: tuple[float, ...]) -> Point | Curve:
    if len(shares) == 2:
        return _at(rect, *shares)
    return (*_at(rect, *shares[:2]), *_at(rect, *shares[2:4]), *_at(rect, *shares[4:]))
