"""The one routine that paints a diagram, for the window, pictures, PDF and the printer."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen

from riskapp.figures.diagram.shapes import (
    Box,
    Contour,
    Diagram,
    Ellipse,
    Ink,
    Line,
    Node,
    Rect,
    Shape,
    Text,
    Wiring,
    text_height,
)
from riskapp.figures.diagram.text import font, text_width
from riskapp.figures.diagram.themes import Theme

_OVERHANG = 40  # How far a node's shapes may reach outside its rectangle.
_SMALLEST_DETAILED_ZOOM = 0.3
_ARROW_LENGTH, _ARROW_HALF_WIDTH = 7.0, 3.2
_BASELINE = 0.35  # Below the middle of a line of text, as a share of the font's size.
_ALIGNMENT = {"left": 0.0, "centre": 0.5, "right": 1.0}


def paint(
    painter: QPainter, diagram: Diagram, theme: Theme, visible: Rect | None = None, zoom: float = 1
) -> None:
    """Paint in the diagram's own units: all of it, or as much as can be made out in `visible`."""
    artist = Artist(painter, theme)
    shapes, nodes = diagram.shapes, diagram.nodes
    if visible is not None:
        area = visible.grown(_OVERHANG)
        shapes, nodes = _shapes_in(shapes, area), nodes_in(nodes, area)
    if zoom < _SMALLEST_DETAILED_ZOOM:
        artist.sketch(shapes, nodes)
        return
    artist.draw(shapes)
    for node in nodes:
        artist.draw_node(node)


def nodes_in(nodes: Iterable[Node], area: Rect) -> list[Node]:
    """Pick the nodes that touch an area. It runs on every repaint, so it calls nothing."""
    left, top, right, bottom = area.x, area.y, area.right, area.bottom
    touching = []
    for node in nodes:
        x, y, width, height = node.rect
        if y <= bottom and x <= right and y + height >= top and x + width >= left:
            touching.append(node)
    return touching


def _shapes_in(shapes: Iterable[Shape], area: Rect) -> list[Shape]:
    """Leave out the straight lines and the wiring that miss the area. Other shapes are few."""
    left, top, right, bottom = area.x, area.y, area.right, area.bottom

    def misses(x1: float, y1: float, x2: float, y2: float) -> bool:
        if (y1 > bottom and y2 > bottom) or (y1 < top and y2 < top):
            return True
        return (x1 > right and x2 > right) or (x1 < left and x2 < left)

    kept = []
    for shape in shapes:
        if isinstance(shape, Line) and len(shape.points) == 2:
            (x1, y1), (x2, y2) = shape.points
            if misses(x1, y1, x2, y2):
                continue
        elif isinstance(shape, Wiring):
            x, y, width, height = shape.rect
            if misses(x, y, x + width, y + height):
                continue
        kept.append(shape)
    return kept


class Artist:
    """Draws shapes with a painter, in a theme's colours."""

    def __init__(self, painter: QPainter, theme: Theme) -> None:
        self._painter = painter
        self._colours = {ink: QColor(colour) for ink, colour in theme.items()}
        self._brushes = {ink: QBrush(colour) for ink, colour in self._colours.items()}
        self._pens: dict[tuple[Ink | None, float, bool], QPen] = {}
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def draw_node(self, node: Node) -> None:
        self._painter.translate(node.rect.x, node.rect.y)
        self.draw(node.shapes)
        self._painter.translate(-node.rect.x, -node.rect.y)

    def draw(self, shapes: Iterable[Shape]) -> None:
        for shape in shapes:
            if isinstance(shape, Text):
                self._text(shape)
            elif isinstance(shape, Line):
                self._line(shape)
            elif isinstance(shape, Wiring):
                self.draw(shape.lines())
            else:
                self._figure(shape)

    def sketch(self, shapes: Iterable[Shape], nodes: Iterable[Node]) -> None:
        """Draw hairlines and plain blocks, for when the diagram is too small to read."""
        painter = self._painter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._use(Ink.BORDER, weight=0)
        for shape in shapes:
            for line in shape.lines() if isinstance(shape, Wiring) else [shape]:
                if isinstance(line, Line):
                    painter.drawPolyline([QPointF(*point) for point in line.points])
        self._use(Ink.BORDER, Ink.TINT, weight=0)
        painter.drawRects([QRectF(*node.rect) for node in nodes])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _use(
        self, stroke: Ink | None, fill: Ink | None = None, weight: float = 1, dashed: bool = False
    ) -> None:
        pen = self._pens.get((stroke, weight, dashed))
        if pen is None:
            pen = QPen(self._colours[stroke], weight) if stroke else QPen(Qt.PenStyle.NoPen)
            pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
            if dashed:
                pen.setDashPattern([3, 3])
            self._pens[stroke, weight, dashed] = pen
        self._painter.setPen(pen)
        self._painter.setBrush(self._brushes[fill] if fill else Qt.BrushStyle.NoBrush)

    def _figure(self, shape: Box | Ellipse | Contour) -> None:
        self._use(shape.stroke, shape.fill, shape.weight, shape.dashed)
        if isinstance(shape, Box):
            self._painter.drawRoundedRect(QRectF(*shape.rect), shape.radius, shape.radius)
        elif isinstance(shape, Ellipse):
            self._painter.drawEllipse(QRectF(*shape.rect))
        else:
            path = QPainterPath(QPointF(*shape.steps[0][:2]))
            for step in shape.steps[1:]:
                if len(step) == 2:
                    path.lineTo(*step)
                else:
                    path.cubicTo(*step)
            path.closeSubpath()
            self._painter.drawPath(path)

    def _line(self, line: Line) -> None:
        points = [QPointF(*point) for point in line.points]
        if line.arrow:
            tip = points[-1]
            step = next((tip - point for point in reversed(points) if point != tip), QPointF(1, 0))
            along = step / math.hypot(step.x(), step.y())
            across = QPointF(-along.y(), along.x()) * (_ARROW_HALF_WIDTH + line.weight / 2)
            base = points[-1] = tip - along * (_ARROW_LENGTH + line.weight)
            self._use(None, line.stroke)
            self._painter.drawPolygon([tip, base + across, base - across])
        self._use(line.stroke, None, line.weight, line.dashed)
        self._painter.drawPolyline(points)

    def _text(self, text: Text) -> None:
        self._use(text.ink)
        self._painter.setFont(font(text.size, text.bold))
        step = text_height(1, text.size)
        y = text.rect.centre[1] - step * (len(text.lines) - 1) / 2 + _BASELINE * text.size
        for line in text.lines:
            spare = text.rect.width - text_width(line, text.size, text.bold)
            self._painter.drawText(QPointF(text.rect.x + spare * _ALIGNMENT[text.align], y), line)
            y += step
