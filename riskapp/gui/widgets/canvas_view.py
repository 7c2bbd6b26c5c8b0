"""Looking at a diagram: scrolling, zoom and the overview map."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from riskapp.figures.diagram.painting import Artist, paint
from riskapp.figures.diagram.shapes import Diagram, Ink, Point, Rect
from riskapp.figures.diagram.themes import DARK, LIGHT, Theme

READABLE_ZOOM = 0.8  # Labels are then nearly 10 pixels high.
ZOOM_STEP = 1.2
_PANNING_ZOOM = 0.9
_LEAST_ZOOM, _MOST_ZOOM = 0.002, 4.0
_MAP_SIZE = QSize(150, 110)
_MAP_MARGIN = 8
_MAP_FROM = 1.3  # Times what is in view. Less than that is a short scroll, and needs no map.
_MAP_LAG = 60  # Milliseconds.


class DiagramView(QAbstractScrollArea):
    """Until the user zooms, the zoom follows the diagram: as much as fits, but always readable."""

    view_changed = Signal()
    resized = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.diagram = Diagram()
        self.zoom = 1.0
        self.automatic_zoom = True
        self._map = _OverviewMap(self)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.horizontalScrollBar().setSingleStep(30)
        self.verticalScrollBar().setSingleStep(30)

    @property
    def theme(self) -> Theme:
        return DARK if self.palette().window().color().lightness() < 128 else LIGHT

    def set_diagram(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self._refresh()

    def set_zoom(self, zoom: float, around: QPointF | None = None) -> None:
        around = QRectF(self.viewport().rect()).center() if around is None else around
        point = self.to_diagram(around)
        self.zoom, self.automatic_zoom = min(max(zoom, _LEAST_ZOOM), _MOST_ZOOM), False
        self._refresh()
        self.move_to(point, around)

    def fit(self) -> None:
        """Show the whole diagram, however small that makes it."""
        fitting = min(*self._fitting_zooms(), 1.0)
        self.set_zoom(fitting)
        self.automatic_zoom = fitting >= READABLE_ZOOM

    def show_start(self) -> None:
        """Go to the first node, at a readable zoom."""
        self.zoom, self.automatic_zoom = 1.0, True
        self._refresh()
        x = self.diagram.nodes[0].rect.centre[0] if self.diagram.nodes else 0
        self.move_to((x, 0), QPointF(self.viewport().width() / 2, 0))

    def show_map(self, wanted: bool) -> None:
        self._map.wanted = wanted
        self._map.follow()

    def scroll_to(self, rect: Rect) -> None:
        """Scroll as little as brings a part of the diagram into view, or centre it if far away."""
        wanted, view = self.to_view(rect).adjusted(-6, -6, 6, 6), QRectF(self.viewport().rect())
        if not wanted.adjusted(-80, -80, 80, 80).intersects(view):
            self.move_to(rect.centre, view.center())
            wanted = self.to_view(rect)
        across = min(wanted.left(), max(0, wanted.right() - view.right()))
        down = min(wanted.top(), max(0, wanted.bottom() - view.bottom()))
        self.scroll_by(QPointF(across, down))
        covered = QRectF(self._map.geometry()).intersected(self.to_view(rect))
        if self._map.isVisible() and not covered.isEmpty():
            self.scroll_by(QPointF(self.to_view(rect).right() - self._map.x() + _MAP_MARGIN, 0))

    def scroll_by(self, step: QPointF) -> None:
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() + round(step.x()))
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() + round(step.y()))

    def move_to(self, point: Point, position: QPointF) -> None:
        """Scroll a point of the diagram to a position in the viewport."""
        self.scroll_by(self.transform().map(QPointF(*point)) - position)

    def transform(self) -> QTransform:
        spare = max(0, (self.viewport().width() - self.diagram.width * self.zoom) // 2)
        x, y = spare - self.horizontalScrollBar().value(), -self.verticalScrollBar().value()
        return QTransform(self.zoom, 0, 0, self.zoom, x, y)

    def to_view(self, rect: Rect) -> QRectF:
        return self.transform().mapRect(QRectF(*rect))

    def to_diagram(self, position: QPointF | QPoint) -> Point:
        point = self.transform().inverted()[0].map(QPointF(position))
        return point.x(), point.y()

    def visible_rect(self) -> Rect:
        size = self.viewport().size()
        return Rect(*self.to_diagram(QPoint()), size.width() / self.zoom, size.height() / self.zoom)

    def paint_over(self, painter: QPainter, artist: Artist) -> None:
        """Add what is not part of the diagram, in the diagram's units."""

    def _fitting_zooms(self) -> tuple[float, float]:
        room = self.maximumViewportSize()
        return (
            (room.width() - 1) / max(self.diagram.width, 1),
            (room.height() - 1) / max(self.diagram.height, 1),
        )

    def _readable_zoom(self) -> float:
        across, down = self._fitting_zooms()
        if min(across, down) >= READABLE_ZOOM:
            return min(across, down, 1.0)
        across -= self.verticalScrollBar().sizeHint().width() / max(self.diagram.width, 1)
        if across >= READABLE_ZOOM:
            return min(across, 1.0)
        # A diagram that outgrows the window keeps the zoom that it had shrunk to.
        return min(max(self.zoom, READABLE_ZOOM), _PANNING_ZOOM)

    def _refresh(self) -> None:
        if self.automatic_zoom:
            self.zoom = self._readable_zoom()
        room, across, down = self.maximumViewportSize(), *self._fitting_zooms()
        fits = self.zoom <= min(across, down)
        size = room if fits else self.viewport().size()
        for bar, whole, shown in (
            (self.horizontalScrollBar(), self.diagram.width, size.width()),
            (self.verticalScrollBar(), self.diagram.height, size.height()),
        ):
            bar.setRange(0, max(0, int(whole * self.zoom) - shown))
            bar.setPageStep(shown)
        self.scrollContentsBy(0, 0)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.viewport().update()
        self._map.follow()
        self.view_changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(self.theme[Ink.BACKGROUND]))
            painter.setTransform(self.transform())
            paint(painter, self.diagram, self.theme, self.visible_rect(), self.zoom)
            self.paint_over(painter, Artist(painter, self.theme))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()
        self.resized.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta().y()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * ZOOM_STEP ** (turn / 120), event.position())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier and turn:
            self.scroll_by(QPointF(-turn, 0))
        else:
            super().wheelEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.set_zoom(self.zoom * (1 + event.value()), event.position())
            return True
        return super().viewportEvent(event)


class _OverviewMap(QWidget):
    """The whole diagram in a corner, shown while a good part of it is out of sight."""

    def __init__(self, view: DiagramView) -> None:
        super().__init__(view)
        self.wanted = True
        self._view = view
        self._picture = QPixmap()
        self._pictured: tuple[Diagram, Theme] | None = None
        # A large map is slow to draw, so after an edit it lags a moment behind the diagram.
        self._lag = QTimer(self, singleShot=True, interval=_MAP_LAG)
        self._lag.timeout.connect(self._take_picture)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Overview map")
        self.setToolTip("The whole diagram. Click or drag to move about.")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()

    def follow(self) -> None:
        diagram, seen = self._view.diagram, self._view.visible_rect()
        needed = diagram.width > _MAP_FROM * seen.width or diagram.height > _MAP_FROM * seen.height
        if needed:
            size = QSize(int(diagram.width), int(diagram.height))
            size = size.scaled(_MAP_SIZE, Qt.AspectRatioMode.KeepAspectRatio)
            self.resize(size.expandedTo(QSize(30, 30)))
            corner = self._view.viewport().geometry().bottomRight()
            self.move(corner - QPoint(self.width() + _MAP_MARGIN, self.height() + _MAP_MARGIN))
            self.update()
        self.setVisible(self.wanted and needed)

    def _transform(self) -> QTransform:
        diagram = self._view.diagram
        return QTransform.fromScale(self.width() / diagram.width, self.height() / diagram.height)

    def _take_picture(self) -> None:
        if self.isVisible():
            diagram, theme = self._pictured = self._view.diagram, self._view.theme
            self._picture = QPixmap(self.size() * self.devicePixelRatio())
            self._picture.setDevicePixelRatio(self.devicePixelRatio())
            self._picture.fill(QColor(theme[Ink.BOX]))
            with QPainter(self._picture) as painter:
                painter.setTransform(self._transform())
                Artist(painter, theme).sketch((), diagram.nodes)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        diagram, theme = self._view.diagram, self._view.theme
        if not self._pictured or self._pictured[0] is not diagram or self._pictured[1] is not theme:
            self._lag.start()
        frame = QRectF(self.rect()).adjusted(0, 0, -1, -1)
        seen = self._transform().mapRect(QRectF(*self._view.visible_rect()))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme[Ink.BOX]))
            painter.drawPixmap(self.rect(), self._picture)
            painter.setPen(QColor(theme[Ink.LINE]))
            painter.drawRect(frame)
            accent = QColor(theme[Ink.ACCENT])
            painter.setPen(accent)
            accent.setAlpha(50)
            painter.setBrush(accent)
            painter.drawRect(seen.intersected(frame))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._transform().inverted()[0].map(event.position())
        self._view.move_to((point.x(), point.y()), QRectF(self._view.viewport().rect()).center())
