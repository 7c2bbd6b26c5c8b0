"""Icons that are drawn when they are shown: at the screen's resolution, in the current palette."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtWidgets import QApplication

Drawing = Callable[[QPainter, QRectF, str], None]  # Fills a square, in a colour such as '#1c2128'.

_DISABLED_OPACITY = 0.4


class IconEngine(QIconEngine):
    """Shows a drawing of one colour: faint when disabled, and as the text is when selected."""

    def __init__(self, draw: Drawing, ink: Callable[[], QColor]) -> None:
        super().__init__()
        self._draw, self._ink = draw, ink
        self._pictures: dict[tuple[int, str, bool], QPixmap] = {}

    def clone(self) -> QIconEngine:
        return IconEngine(self._draw, self._ink)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        side = min(rect.width(), rect.height())
        square = QRectF(0, 0, side, side)
        square.moveCenter(QRectF(rect).center())
        picture = self.pixmap(QSize(side, side) * painter.device().devicePixelRatioF(), mode, state)
        painter.drawPixmap(square, picture, QRectF(picture.rect()))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        is_selected = mode == QIcon.Mode.Selected
        ink = QApplication.palette().highlightedText().color() if is_selected else self._ink()
        look = (min(size.width(), size.height()), ink.name(), mode == QIcon.Mode.Disabled)
        if look not in self._pictures:
            self._pictures[look] = self._picture(*look)
        return self._pictures[look]

    def _picture(self, side: int, ink: str, is_disabled: bool) -> QPixmap:
        picture = QPixmap(side, side)
        if picture.isNull():
            return picture
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.save()
            self._draw(painter, QRectF(picture.rect()), ink)
            painter.restore()
            if is_disabled:  # Faded as a whole, so that crossing strokes are no darker.
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_DestinationIn)
                painter.fillRect(picture.rect(), QColor.fromRgbF(0, 0, 0, _DISABLED_OPACITY))
        return picture
