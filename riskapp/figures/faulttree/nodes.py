"""How one gate or event looks: standing in a row, or hanging in a column.

Sizes and shapes are cached by look, so an edit draws again only the nodes that it changed.
"""

from functools import lru_cache
from typing import NamedTuple

from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    TEXT_SIZE,
    Box,
    Ink,
    Line,
    Rect,
    Shape,
    Text,
    text_height,
)
from riskapp.figures.diagram.text import text_width, wrap
from riskapp.figures.diagram.tree_layout import Pose, TreeStyle
from riskapp.figures.faulttree.symbols import Sign, Symbol, draw_symbol, input_point
from riskapp.model.gate_kinds import GateKind

STYLE = TreeStyle(heading_gap=15, level_gap=14)

_HEAT = {1: Ink.HEAT_HIGH, 2: Ink.HEAT_MIDDLE, 3: Ink.HEAT_LOW}  # By rank.
_SYMBOL, _SMALL_SYMBOL, _STEM = 24.0, 14.0, 3.0
_PADDING, _VALUE_WIDTH = 4.0, 39.0
_CACHED = 2**15


class Wording(NamedTuple):
    """All that decides a node's size."""

    label: str
    caption: str  # A small line under the label.
    badges: str  # Such as "×2" for a repeat.
    is_gate: bool


class Look(NamedTuple):
    """What may change without moving anything."""

    symbol: Symbol
    legend: str = ""  # Says in letters what the symbol means, such as "AND" or "2/3".
    value: str = ""
    rank: int | None = None
    failed: bool | None = None  # In a what-if.
    unfinished: bool = False
    continues: bool = False  # It heads a page, and is a transfer on another.


@lru_cache(maxsize=_CACHED)
def node_height(wording: Wording, width: float, pose: Pose) -> float:
    lines = len(_label_lines(wording, width, pose))
    text = text_height(lines) + text_height(bool(wording.caption), SMALL_SIZE)
    return round(text + (8 + _STEM + _SYMBOL if pose is Pose.STANDING else 4))


@lru_cache(maxsize=_CACHED)
def node_shapes(
    wording: Wording, look: Look, width: float, height: float, pose: Pose
) -> tuple[Shape, ...]:
    draw = _standing if pose is Pose.STANDING else _hanging
    return tuple(draw(wording, look, width, height, pose))


def _standing(wording: Wording, look: Look, width: float, height: float, pose: Pose) -> list[Shape]:
    """The classic form: the description in a box, with the symbol under it."""
    box = Rect(0, 0, width, height - _STEM - _SYMBOL)
    symbol = Rect((width - _SYMBOL) / 2, height - _SYMBOL, _SYMBOL, _SYMBOL)
    shapes = _symbol(look, symbol, box, feeds=isinstance(look.symbol, GateKind))
    shapes.append(_box(wording, look, box))
    shapes += _texts(wording, box, _label_lines(wording, width, pose), centred=True)
    left = Rect(0, symbol.y, symbol.x - 5, _SYMBOL)
    shapes.append(_value(look, left._replace(x=symbol.right + 5))._replace(align="left"))
    if look.continues:
        triangle = Rect(2, symbol.y + 3, _SMALL_SYMBOL, _SMALL_SYMBOL)
        apex = triangle.centre[0]
        shapes.append(Line(((apex, triangle.y), (apex, box.bottom))))
        shapes += draw_symbol(Sign.TRANSFER, triangle)
        if text_width(look.legend, SMALL_SIZE - 1, True) > left.right - triangle.right:
            return shapes
    if wording.badges and look.legend:
        shapes.append(_badges(wording, left._replace(height=_SYMBOL / 2)))
        shapes.append(_legend(look, left._replace(y=symbol.centre[1], height=_SYMBOL / 2)))
    else:
        shapes.append(_badges(wording, left) if wording.badges else _legend(look, left))
    return shapes


def _hanging(wording: Wording, look: Look, width: float, height: float, pose: Pose) -> list[Shape]:
    """One row of a column. A gate's symbol stays under its box; an event's goes to the left."""
    box, size = Rect(_box_left(pose), 0, width - _box_left(pose), height), _SMALL_SYMBOL
    if pose is Pose.HEADING:
        symbol = Rect(STYLE.indent - STYLE.stub - size / 2, height + 1.5, size, size)
        shapes = _symbol(look, symbol, box, feeds=True)
        beside = Rect(symbol.right + 4, height + 1, width, STYLE.heading_gap - 2)
        shapes.append(_legend(look, beside)._replace(align="left"))
    else:
        shapes = [Line(((0, height / 2), (box.x, height / 2)))]
        shapes += _symbol(look, Rect(0, (height - size) / 2, size, size))
    shapes.append(_box(wording, look, box))
    shapes += _texts(wording, box, _label_lines(wording, width, pose), centred=False)
    shapes.append(_value(look, Rect(0, 0, width - _PADDING + 1, height)))
    if wording.badges:
        shapes.append(_badges(wording, Rect(0, 0, width - _VALUE_WIDTH - _PADDING - 2, height)))
    return shapes


def _box_left(pose: Pose) -> float:
    return _SMALL_SYMBOL + 2.5 if pose is Pose.HANGING else 0


def _label_lines(wording: Wording, width: float, pose: Pose) -> tuple[str, ...]:
    room = width - 2 * _PADDING
    if pose is not Pose.STANDING:
        badges = text_width(wording.badges, SMALL_SIZE, True) + 5 if wording.badges else 0
        room -= _box_left(pose) + _VALUE_WIDTH + badges - 2
    return wrap(wording.label, room, TEXT_SIZE, wording.is_gate)


def _fill(look: Look, plain: Ink) -> Ink:
    if look.failed is not None:
        return Ink.ERROR_TINT if look.failed else Ink.GOOD_TINT
    return _HEAT.get(look.rank or 0, plain)


def _box(wording: Wording, look: Look, box: Rect) -> Box:
    fill = _fill(look, Ink.TINT if wording.is_gate else Ink.BOX)
    return Box(box, fill, Ink.WARNING if look.unfinished else Ink.BORDER, dashed=look.unfinished)


def _symbol(look: Look, rect: Rect, box: Rect | None = None, feeds: bool = False) -> list[Shape]:
    """Draw the symbol with its stems, and in it a rank or a what-if mark."""
    x, y = rect.centre
    shapes: list[Shape] = [Line(((x, box.bottom), (x, rect.y)))] if box else []
    is_event = not isinstance(look.symbol, GateKind)
    shapes += draw_symbol(look.symbol, rect, _fill(look, Ink.BOX if is_event else Ink.TINT))
    if feeds:
        shapes.append(Line((input_point(look.symbol, rect), (x, rect.bottom))))
    reach = rect.width / 5
    if look.failed:
        shapes += [
            Line(((x - reach, y - slope), (x + reach, y + slope)), Ink.ERROR, 1.6)
            for slope in (reach, -reach)
        ]
    elif look.failed is not None:
        tick = (x - reach, y), (x - reach / 4, y + reach), (x + reach, y - reach)
        shapes.append(Line(tick, Ink.GOOD, 1.6))
    elif look.rank in _HEAT:
        size = SMALL_SIZE if rect.width < _SYMBOL else TEXT_SIZE
        shapes.append(Text(rect, (str(look.rank),), size, bold=True))
    return shapes


def _texts(wording: Wording, box: Rect, lines: tuple[str, ...], centred: bool) -> list[Shape]:
    label, caption = text_height(len(lines)), text_height(bool(wording.caption), SMALL_SIZE)
    rect = Rect(
        box.x + _PADDING, (box.height - label - caption) / 2, box.width - 2 * _PADDING, label
    )
    text = Text(rect, lines, TEXT_SIZE, wording.is_gate, Ink.TEXT, "centre" if centred else "left")
    if not wording.caption:
        return [text]
    room = rect.width - (0 if centred else _VALUE_WIDTH)
    name = wrap(wording.caption, room, SMALL_SIZE, most_lines=1)
    below = rect._replace(y=rect.bottom, height=caption)
    return [text, Text(below, name, SMALL_SIZE, False, Ink.MUTED, text.align)]


def _value(look: Look, rect: Rect) -> Text:
    if look.failed is None:
        return Text(rect, (look.value,), SMALL_SIZE, False, Ink.MUTED, "right")
    word, ink = ("failed", Ink.ERROR) if look.failed else ("works", Ink.GOOD)
    return Text(rect, (word,), SMALL_SIZE, True, ink, "right")


def _legend(look: Look, rect: Rect) -> Text:
    return Text(rect, (look.legend,), SMALL_SIZE - 1, True, Ink.MUTED, "right")


def _badges(wording: Wording, rect: Rect) -> Text:
    return Text(rect, (wording.badges,), SMALL_SIZE, True, Ink.ACCENT, "right")
