"""The toolbar's gates and events: their icons, and dragging one onto the diagram."""

from functools import cache

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QIcon, QMouseEvent, QPainter
from PySide6.QtWidgets import QAbstractButton

from riskapp.figures.diagram.painting import Artist
from riskapp.figures.diagram.shapes import Ink, Node, Rect, Text
from riskapp.figures.faulttree.symbols import draw_symbol
from riskapp.gui import theme
from riskapp.gui.widgets.canvas import Canvas
from riskapp.model.faulttree import EventKind
from riskapp.model.gate_kinds import GateKind

# By the id of the node that is dragged from the palette. It has no key yet.
NEW_KINDS: dict[str, GateKind | EventKind] = {
    f"new {kind}": kind for kind in (*GateKind, *EventKind)
}

_ICON_GRID = 16  # The side of the square that an icon is drawn in.
_DRAGGED_SYMBOL = Rect(0, 0, 26, 26)


@cache
def symbol_icon(kind: GateKind | EventKind) -> QIcon:
    """The symbol of a gate or an event, as an icon."""

    def draw(painter: QPainter, square: QRectF, ink: str) -> None:
        painter.scale(square.width() / _ICON_GRID, square.height() / _ICON_GRID)
        artist, rect = Artist(painter, {Ink.LINE: ink, Ink.TEXT: ink}), Rect(1.5, 1, 13, 14)
        artist.draw(draw_symbol(kind, rect._replace(y=1.5, height=13), None))
        if kind is GateKind.AT_LEAST:
            artist.draw([Text(rect, ("k",), 8, bold=True)])

    return theme.drawn_icon(draw)


class PaletteDrag(QObject):
    """A pressed button keeps the mouse, so it tells the canvas where the pointer goes."""

    def __init__(self, button: QAbstractButton, kind: GateKind | EventKind, canvas: Canvas) -> None:
        super().__init__(button)
        self._button, self._kind, self._canvas = button, kind, canvas
        self._is_over_canvas = False
        button.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            if event.type() == QEvent.Type.MouseButtonRelease and self._is_over_canvas:
                self._is_over_canvas = False
                self._canvas.finish_gesture()
            elif (
                event.type() == QEvent.Type.MouseMove
                and event.buttons() & Qt.MouseButton.LeftButton
            ):
                self._move(self._canvas.viewport().mapFromGlobal(event.globalPosition()))
        return False

    def _move(self, position: QPointF) -> None:
        canvas = self._canvas
        is_over = canvas.isVisible() and QRectF(canvas.viewport().rect()).contains(position)
        if is_over and not self._is_over_canvas:
            x, y = canvas.to_diagram(position)
            rect = _DRAGGED_SYMBOL._replace(x=x - _DRAGGED_SYMBOL.width, y=y)
            shapes = draw_symbol(self._kind, _DRAGGED_SYMBOL, Ink.TINT)
            canvas.start_drag([Node(f"new {self._kind}", "", rect, shapes)], position)
            canvas.setFocus()  # So that Escape abandons it.
        elif self._is_over_canvas and not is_over:
            canvas.end_gesture()
        self._is_over_canvas = is_over
        canvas.move_gesture(position)
