"""A `Chart` in the window. It is drawn in the background, by the code that the reports use."""

import math
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QImage,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolButton, QWidget

from riskapp.display.chart import Chart
from riskapp.gui import theme
from riskapp.gui.jobs import Job
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import make_action
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.progress import Progress

_REACH = 25  # Pixels between a click and the point that it picks.

Points = list[Sequence[float]]


class ChartView(QWidget):
    """Draws again for each size and theme, and offers copy and export."""

    point_picked = Signal(int)  # A point of the first series was clicked.

    def __init__(self, placeholder: str = "") -> None:
        """`placeholder` is shown while there is no chart."""
        super().__init__()
        self._placeholder = placeholder
        self.chart: Chart | None = None
        self.image = QImage()
        self.points: Points = []  # Where they are, in shares of the width and the height.
        self._job = Job(self)
        self._settled = QTimer(self, singleShot=True, interval=60)
        self._settled.timeout.connect(self._draw)
        self.setMinimumSize(260, 190)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        make_action(self, "Copy as picture", self.copy, shortcut=QKeySequence.StandardKey.Copy)
        self._export_button = QToolButton(self, autoRaise=True)
        self._export_button.setDefaultAction(
            make_action(self, "Export plot…", self.export, icon="export")
        )
        self._export_button.hide()

    def show_chart(self, chart: Chart | None) -> None:
        """Show a chart, or nothing. The old picture goes at once, since it is out of date."""
        if chart is self.chart:
            return
        self.chart, self.image, self.points = chart, QImage(), []
        self.setToolTip(tooltip(chart.note if chart else ""))
        self.setAccessibleName(chart.title if chart else "")
        self._export_button.setVisible(chart is not None)
        self._draw()
        self.update()

    def copy(self) -> None:
        QApplication.clipboard().setImage(self.image)

    def export(self) -> None:
        if (chart := self.chart) is None:
            return

        def write(path: Path) -> None:
            from riskapp.figures.plots import write_chart

            write_chart(chart, path)

        dialogs.export(self, chart.title, (".png", ".svg", ".pdf"), write)

    def sizeHint(self) -> QSize:
        return QSize(480, 300)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.drawImage(self.rect(), self.image)
            if self.image.isNull():
                painter.setPen(theme.colour("muted"))
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                text = "Drawing…" if self.chart else self._placeholder
                painter.drawText(self.rect().adjusted(12, 0, -12, 0), centred, text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        click = event.position().x(), event.position().y()
        gaps = [math.dist(click, (x * self.width(), y * self.height())) for x, y in self.points]
        if event.button() == Qt.MouseButton.LeftButton and min(gaps, default=math.inf) < _REACH:
            self.point_picked.emit(gaps.index(min(gaps)))
        super().mousePressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._export_button.move(self.width() - self._export_button.sizeHint().width() - 2, 2)
        self._settled.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._settled.start()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._settled.start()

    def _draw(self) -> None:
        if (chart := self.chart) is None or not self.isVisible():
            self._job.cancel()
            return
        size, ratio, dark = (self.width(), self.height()), self.devicePixelRatioF(), theme.is_dark()

        def work(progress: Progress) -> tuple[QImage, Points]:
            from riskapp.figures.plots import chart_image

            points: Points = []
            png = chart_image(
                chart, "png", size, scale=ratio, dark=dark, progress=progress, placed=points.extend
            )
            return QImage.fromData(png), points

        self._job.start(work, self._show_image)

    def _show_image(self, drawn: tuple[QImage, Points]) -> None:
        self.image, self.points = drawn
        self.update()
