"""How one gate or event looks: a box over its symbol, or a line of the compact layout's columns.

Sizes and shapes are cached by look, so an edit draws again only the nodes that it changed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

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
from riskapp.figures.faulttree.symbols import ExtraSymbol, Symbol, draw_symbol, overhang
from riskapp.model.gate_kinds import GateKind

COMMON_CAUSE_MARK, CONDITION_MARK, SCORE_MARK = "CC", "if", "s"
HEAT = {1: Ink.HEAT_HIGH, 2: Ink.HEAT_MIDDLE, 3: Ink.HEAT_LOW}  # By rank.

_SYMBOL, _SMALL_SYMBOL, _STEM = 26.0, 14.0, 4.0
_SMALL_TRIANGLE = 11.0
_PADDING, _VALUE_WIDTH = 4.0, 39.0
_TINY_SIZE = SMALL_SIZE - 1
_LABEL_LINES, _NAME_LINES = 12, 4  # What is longer ends in '…'.
_CACHED = 2**15

# Ten boxes in a row fill a sheet of A4.
STANDARD_STYLE = TreeStyle(node_width=110, gap=8, stub=8, level_gap=16, margin=4, foot=_SYMBOL)
COMPACT_STYLE = TreeStyle(heading_gap=15, level_gap=14)


class Wording(NamedTuple):
    """All that decides a node's size."""

    label: str
    caption: str  # The name, under the label.
    is_gate: bool
    uses: str = ""  # Such as "2 uses" for a repeat.
    remark: str = ""  # Such as "CC", or "+4" for a collapsed gate.
    role: str = ""  # Over the label, such as "trigger" or "spare 1, cold".

    @property
    def badges(self) -> str:
        return ", ".join(filter(None, (self.uses, self.remark)))


class Look(NamedTuple):
    """What may change without moving anything."""

    symbol: Symbol
    legend: str = ""  # Says in letters what the symbol means, such as "AND" or "2/3".
    value: str = ""
    is_score: bool = False  # The value is a possibility score.
    rank: int | None = None
    failed: bool | None = None  # In a what-if.
    unfinished: bool = False
    continues: bool = False  # A transfer elsewhere leads here.
    reference: str = ""  # Where a transfer leads, such as "sheet 3".


@lru_cache(maxsize=_CACHED)
def node_height(wording: Wording, width: float, pose: Pose) -> float:
    """Give the height that a node's words and symbol need at a width."""
    lines = len(_label_lines(wording, width, pose))
    words = _role_height(wording) + text_height(lines)
    if pose is Pose.STANDING:
        return round(words + _name_height(wording, width) + 6 + _STEM + _SYMBOL)
    height = round(words + text_height(bool(wording.caption), SMALL_SIZE) + 4)
    is_transfer = wording.is_gate and pose is Pose.HANGING  # It has its value over its sheet.
    return max(height, _SYMBOL + round(_role_height(wording))) if is_transfer else height


@lru_cache(maxsize=_CACHED)
def standard_height(wording: Wording) -> float:
    """Keep room for two lines, so that typing a label seldom moves the rows under it."""
    width = STANDARD_STYLE.node_width
    spare = text_height(1) if len(_label_lines(wording, width, Pose.STANDING)) == 1 else 0
    return round(node_height(wording, width, Pose.STANDING) + spare)


@dataclass(slots=True)
class NodeShapes(Sequence[Shape]):
    """A node's shapes, made when they are first painted. Most of a large tree never is."""

    wording: Wording
    look: Look
    rect: Rect
    pose: Pose

    def __iter__(self) -> Iterator[Shape]:
        return iter(self._made())

    def __len__(self) -> int:
        return len(self._made())

    def __getitem__(self, index: Any) -> Any:
        return self._made()[index]

    def _made(self) -> tuple[Shape, ...]:
        return _shapes(self.wording, self.look, self.rect.width, self.rect.height, self.pose)


@lru_cache(maxsize=_CACHED)
def _shapes(
    wording: Wording, look: Look, width: float, height: float, pose: Pose
) -> tuple[Shape, ...]:
    draw = _standing if pose in (Pose.STANDING, Pose.BESIDE) else _hanging
    return tuple(draw(wording, look, width, height, pose))


def _standing(wording: Wording, look: Look, width: float, height: float, pose: Pose) -> list[Shape]:
    """The standard form: the description and the name in a box, with the symbol under it."""
    box = Rect(0, 0, width, height - _STEM - _SYMBOL)
    symbol = Rect((width - _SYMBOL) / 2, height - _SYMBOL, _SYMBOL, _SYMBOL)
    shapes: list[Shape] = [_link(look, box, symbol)] if pose is Pose.BESIDE else []
    shapes += marked_symbol(look, symbol, box, feeds=isinstance(look.symbol, GateKind))
    shapes.append(_box(wording, look, box, Ink.LINE)._replace(radius=0))
    top, bottom = _role_height(wording), box.height - _name_height(wording, width)
    label = Rect(_PADDING, top, width - 2 * _PADDING, bottom - top)
    if wording.role:
        shapes.append(_role(wording, Rect(_PADDING, 2, label.width, top)))
    shapes.append(Text(label, _label_lines(wording, width, Pose.STANDING), bold=wording.is_gate))
    if wording.caption:
        name = label._replace(y=label.bottom, height=box.height - label.bottom)
        shapes.append(Line(((0, name.y), (width, name.y)), Ink.BORDER, 0.7))
        shapes.append(Text(name, _name_lines(wording, width), SMALL_SIZE, ink=Ink.MUTED))
    return shapes + _around_symbol(wording, look, symbol)


def _link(look: Look, box: Rect, symbol: Rect) -> Line:
    """Carry the line from an inhibit gate on to its condition: an oval, or a gate's box."""
    x, y = -STANDARD_STYLE.stub, symbol.centre[1]
    if look.symbol is ExtraSymbol.CONDITION:
        return Line(((x, y), symbol.centre))
    return Line(((x, y), (x, box.centre[1]), (0, box.centre[1])))


def _around_symbol(wording: Wording, look: Look, symbol: Rect) -> list[Shape]:
    """Write the value to its right. To its left go what it is, and how often it is used."""
    gap = 3 + overhang(look.symbol) * symbol.width
    upper_left = Rect(0, symbol.y, symbol.x - gap, symbol.height / 2)
    lower_left = upper_left._replace(y=symbol.centre[1] + 1)
    room = upper_left.width + STANDARD_STYLE.gap  # Nothing else reaches between two symbols.
    right = upper_left._replace(x=symbol.right + gap, width=room)
    shapes: list[Shape] = []
    if look.is_score and look.failed is None:
        shapes.append(Text(right, ("score",), _TINY_SIZE, False, Ink.MUTED, "left"))
        right = right._replace(y=lower_left.y)
    shapes.append(_value(look, right)._replace(align="left"))
    if wording.uses:
        shapes.append(_badge(wording.uses, lower_left)._replace(size=_TINY_SIZE))
    if look.symbol is GateKind.AT_LEAST and text_width(look.legend, _TINY_SIZE, True) < 15:
        shapes.append(Text(symbol._replace(y=symbol.y + 1), (look.legend,), _TINY_SIZE, True))
        look = look._replace(legend="VOTE")
    if look.continues:
        triangle = Rect(1, symbol.y + 1, _SMALL_TRIANGLE, _SMALL_TRIANGLE)
        x = triangle.centre[0]
        shapes += [
            Line(((x, symbol.y - _STEM), (x, triangle.y))),
            *draw_symbol(ExtraSymbol.TRANSFER, triangle),
        ]
        if text_width(look.legend, _TINY_SIZE, True) > upper_left.right - triangle.right:
            return shapes
    if look.reference:  # A triangle is narrow at the top, which leaves more room.
        wider = upper_left._replace(width=upper_left.width + symbol.width / 4)
        return [*shapes, Text(wider, (look.reference,), SMALL_SIZE, True, align="right")]
    return [
        *shapes,
        _badge(wording.remark, upper_left) if wording.remark else _legend(look, upper_left),
    ]


def _hanging(wording: Wording, look: Look, width: float, height: float, pose: Pose) -> list[Shape]:
    """One row of a column. A gate's symbol stays under its box; an event's goes to the left."""
    box, size = Rect(_box_left(pose), 0, width - _box_left(pose), height), _SMALL_SYMBOL
    if pose is Pose.HEADING:
        symbol = Rect(
            COMPACT_STYLE.indent - COMPACT_STYLE.stub - size / 2, height + 1.5, size, size
        )
        shapes = marked_symbol(look, symbol, box, feeds=True)
        beside = Rect(symbol.right + 4, height + 1, width, COMPACT_STYLE.heading_gap - 2)
        shapes.append(_legend(look, beside)._replace(align="left"))
    else:
        shapes = [Line(((0, height / 2), (box.x, height / 2)))]
        shapes += marked_symbol(look, Rect(0, (height - size) / 2, size, size))
    shapes.append(_box(wording, look, box, Ink.BORDER))
    shapes += _texts(wording, box, _label_lines(wording, width, pose))
    role = _role_height(wording)  # It has the box's whole width.
    value = Rect(0, role, width - _PADDING + 1, height - role)
    if look.reference:
        value = value._replace(y=value.centre[1] - _SYMBOL / 2 + 1, height=_SYMBOL / 2 - 1)
        under = value._replace(y=value.bottom)
        shapes.append(Text(under, (look.reference,), _TINY_SIZE, True, align="right"))
    number = _value(look, value)
    if look.is_score and look.failed is None:  # There is no room for the word.
        number = number._replace(lines=(f"{SCORE_MARK} {look.value}",), size=_TINY_SIZE)
    shapes.append(number)
    if wording.badges:
        shapes.append(
            _badge(
                wording.badges, Rect(0, role, width - _VALUE_WIDTH - _PADDING - 2, height - role)
            )
        )
    return shapes


def _box_left(pose: Pose) -> float:
    return _SMALL_SYMBOL + 2.5 if pose is Pose.HANGING else 0


def _label_lines(wording: Wording, width: float, pose: Pose) -> tuple[str, ...]:
    room = width - 2 * _PADDING
    if pose is not Pose.STANDING:
        badges = text_width(wording.badges, SMALL_SIZE, True) + 5 if wording.badges else 0
        room -= _box_left(pose) + _VALUE_WIDTH + badges - 2
    return wrap(wording.label, room, TEXT_SIZE, wording.is_gate, _LABEL_LINES)


def _name_lines(wording: Wording, width: float) -> tuple[str, ...]:
    return wrap(wording.caption, width - 2 * _PADDING, SMALL_SIZE, most_lines=_NAME_LINES)


def _name_height(wording: Wording, width: float) -> float:
    return text_height(len(_name_lines(wording, width)), SMALL_SIZE) + 2 if wording.caption else 0


def _role_height(wording: Wording) -> float:
    return text_height(1, _TINY_SIZE) if wording.role else 0


def _role(wording: Wording, rect: Rect) -> Text:
    lines = wrap(wording.role, rect.width, _TINY_SIZE, True, 1)
    return Text(rect, lines, _TINY_SIZE, True, Ink.ACCENT)


def _fill(look: Look, plain: Ink) -> Ink:
    if look.failed is not None:
        return Ink.ERROR_TINT if look.failed else Ink.GOOD_TINT
    return HEAT.get(look.rank or 0, plain)


def _box(wording: Wording, look: Look, box: Rect, stroke: Ink) -> Box:
    fill = _fill(look, Ink.TINT if wording.is_gate else Ink.BOX)
    return Box(box, fill, Ink.WARNING if look.unfinished else stroke, dashed=look.unfinished)


def marked_symbol(
    look: Look, rect: Rect, box: Rect | None = None, feeds: bool = False
) -> list[Shape]:
    """Draw the symbol with its stems, and in it a rank or a what-if mark."""
    x, y = rect.centre
    shapes: list[Shape] = []
    if box:  # The symbol is filled, and hides the stem where they cross.
        shapes.append(Line(((x, box.bottom), (x, rect.bottom if feeds else y))))
    is_event = not isinstance(look.symbol, GateKind)
    shapes += draw_symbol(look.symbol, rect, _fill(look, Ink.BOX if is_event else Ink.TINT))
    reach = rect.width / 5
    if look.failed:
        shapes += [
            Line(((x - reach, y - slope), (x + reach, y + slope)), Ink.ERROR, 1.6)
            for slope in (reach, -reach)
        ]
    elif look.failed is not None:
        tick = (x - reach, y), (x - reach / 4, y + reach), (x + reach, y - reach)
        shapes.append(Line(tick, Ink.GOOD, 1.6))
    elif look.rank in HEAT:
        size = SMALL_SIZE if rect.width < _SYMBOL else TEXT_SIZE
        shapes.append(Text(rect, (str(look.rank),), size, bold=True))
    return shapes


def _texts(wording: Wording, box: Rect, lines: tuple[str, ...]) -> list[Shape]:
    label, caption = text_height(len(lines)), text_height(bool(wording.caption), SMALL_SIZE)
    role = _role_height(wording)
    top = (box.height + role - label - caption) / 2
    rect = Rect(box.x + _PADDING, top, box.width - 2 * _PADDING, label)
    texts: list[Shape] = [Text(rect, lines, TEXT_SIZE, wording.is_gate, Ink.TEXT, "left")]
    if wording.role:
        above = rect._replace(y=top - role, height=role)
        texts.append(_role(wording, above)._replace(align="left"))
    if not wording.caption:
        return texts
    room = rect.width - _VALUE_WIDTH - text_width(wording.badges, SMALL_SIZE, True)
    name = wrap(wording.caption, room, SMALL_SIZE, most_lines=1)
    below = rect._replace(y=rect.bottom, height=caption)
    return [*texts, Text(below, name, SMALL_SIZE, False, Ink.MUTED, "left")]


def _value(look: Look, rect: Rect) -> Text:
    if look.failed is None:
        return Text(rect, (look.value,), SMALL_SIZE, False, Ink.TEXT, "right")
    word, ink = ("failed", Ink.ERROR) if look.failed else ("works", Ink.GOOD)
    return Text(rect, (word,), SMALL_SIZE, True, ink, "right")


def _legend(look: Look, rect: Rect) -> Text:
    return Text(rect, (look.legend,), _TINY_SIZE, True, Ink.MUTED, "right")


def _badge(text: str, rect: Rect) -> Text:
    return Text(rect, (text,), SMALL_SIZE, True, Ink.ACCENT, "right")
