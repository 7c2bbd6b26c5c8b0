"""What a canvas does between the press of a mouse button and its release."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter

from riskapp.figures.diagram.painting import Artist, nodes_in
from riskapp.figures.diagram.shapes import Box, Ink, Node, Rect
from riskapp.gui.widgets.canvas_geometry import Drop, drop_at, drop_marker
from riskapp.gui.widgets.canvas_selection import SelectingView
from riskapp.model.errors import RiskappError

_SCROLL_EDGE = 20
_MOST_GHOSTS = 20


class Gesture:
    """One press, move and release. It starts at `origin`, in the diagram's units."""

    def __init__(self, canvas: SelectingView, position: QPointF) -> None:
        self.canvas, self.position = canvas, position
        self.origin = canvas.to_diagram(position)

    def move(self, position: QPointF) -> None:
        self.position = position

    def finish(self) -> None:
        """Carry out what the gesture asked for."""

    def stop(self) -> None:
        """Tidy up, whether it was finished or abandoned."""
        self.canvas.viewport().unsetCursor()

    def paint(self, painter: QPainter, artist: Artist) -> None:
        """Show the gesture over the diagram."""


class Pan(Gesture):
    """Moves the diagram with the pointer."""

    def move(self, position: QPointF) -> None:
        self.canvas.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        self.canvas.move_to(self.origin, position)


class _Scrolling(Gesture):
    """Scrolls the canvas while the pointer rests near an edge."""

    def __init__(self, canvas: SelectingView, position: QPointF) -> None:
        super().__init__(canvas, position)
        self._timer = QTimer(interval=30)
        self._timer.timeout.connect(self._scroll)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        super().stop()

    def _scroll(self) -> None:
        edge, x, y = _SCROLL_EDGE, self.position.x(), self.position.y()
        inner = QRectF(self.canvas.viewport().rect()).adjusted(edge, edge, -edge, -edge)
        if not inner.contains(self.position):
            across = x - min(max(x, inner.left()), inner.right())
            down = y - min(max(y, inner.top()), inner.bottom())
            self.canvas.scroll_by(QPointF(across, down))
            self.move(self.position)


class RubberBand(_Scrolling):
    """Adds the nodes that a rectangle touches to the selection."""

    def _band(self) -> Rect:
        (x1, y1), (x2, y2) = self.origin, self.canvas.to_diagram(self.position)
        return Rect(min(x1, x2), min(y1, y2), abs(x2 - x1), abs(y2 - y1))

    def _touched(self) -> list[Node]:
        touched = nodes_in(self.canvas.diagram.nodes, self._band())
        return [node for node in touched if not node.rect.contains(self.origin)]

    def finish(self) -> None:
        nodes = (*self.canvas.selected, *self._touched())
        self.canvas.select([node.id for node in nodes], scroll=False)

    def paint(self, painter: QPainter, artist: Artist) -> None:
        artist.draw(Box(node.rect.grown(1), None, Ink.ACCENT) for node in self._touched())
        artist.draw([Box(self._band(), None, Ink.ACCENT, 0, 1 / self.canvas.zoom, dashed=True)])


class Drag(_Scrolling):
    """Carries nodes, and says at the pointer what dropping them there would do."""

    def __init__(self, canvas: SelectingView, position: QPointF, nodes: Sequence[Node]) -> None:
        super().__init__(canvas, position)
        self._nodes = nodes
        self._drop: Drop | None = None
        self._verdict, self._refused = "", False

    def move(self, position: QPointF) -> None:
        super().move(position)
        canvas = self.canvas
        drop = drop_at(canvas.diagram.nodes, self._nodes, canvas.to_diagram(position))
        if drop != self._drop:
            self._drop, self._verdict, self._refused = drop, "", False
            try:
                if drop and canvas.judge_drop:
                    self._verdict = canvas.judge_drop(drop)
            except RiskappError as refusal:
                self._verdict, self._refused = str(refusal), True
        cursors = Qt.CursorShape
        canvas.viewport().setCursor(
            cursors.ForbiddenCursor if self._refused else cursors.DragMoveCursor
        )
        canvas.say(self._verdict, position, refusal=self._refused)

    def finish(self) -> None:
        if self._refused:
            self.canvas.say(self._verdict, self.position, refusal=True)
        elif self._drop:
            self.canvas.dropped.emit(self._drop)
        elif self._nodes and self._nodes[0].id not in self.canvas.nodes:
            self.canvas.say("Drop it on a box of the diagram.", self.position, refusal=True)

    def stop(self) -> None:
        self.canvas.say("")
        super().stop()

    def paint(self, painter: QPainter, artist: Artist) -> None:
        x, y = self.canvas.to_diagram(self.position)
        painter.save()
        painter.setOpacity(0.5)
        painter.translate(x - self.origin[0], y - self.origin[1])
        for node in self._nodes[:_MOST_GHOSTS]:
            artist.draw_node(node)
        painter.restore()
        if self._drop:
            artist.draw([drop_marker(self._drop, Ink.ERROR if self._refused else Ink.ACCENT)])
