"""A report's pages, one at a time, painted by the PDF writer's own code."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter, QPalette, QPixmap, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QScrollArea, QSpinBox, QVBoxLayout, QWidget

from riskapp.gui.jobs import Job
from riskapp.gui.widgets.actions import make_action
from riskapp.gui.widgets.labels import button
from riskapp.reports import paper
from riskapp.reports.writers.pages import ReportPage
from riskapp.reports.writers.pdf import paint_page


class PagePreview(QWidget):
    """Paints only the page on show, in the background."""

    def __init__(self) -> None:
        super().__init__()
        self.pages: Sequence[ReportPage] = ()
        self._footer = ""
        self._job = Job(self)
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setBackgroundRole(QPalette.ColorRole.Mid)
        self._area.setWidget(self.picture)
        self.number = QSpinBox(prefix="Page ", minimum=1)
        self.number.setAccessibleName("Page")
        self.number.valueChanged.connect(self._draw)
        make_action(self, "Previous page", self.number.stepDown, shortcut="Ctrl+PgUp")
        make_action(self, "Next page", self.number.stepUp, shortcut="Ctrl+PgDown")
        bar = QHBoxLayout()
        bar.addStretch()
        bar.addWidget(button("Previous", self.number.stepDown))
        bar.addWidget(self.number)
        bar.addWidget(button("Next", self.number.stepUp))
        bar.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._area, 1)
        layout.addLayout(bar)

    def show_pages(self, pages: Sequence[ReportPage], footer: str) -> None:
        self.pages, self._footer = pages, footer
        self.number.setMaximum(max(len(pages), 1))
        self.number.setSuffix(f" of {len(pages)}" if pages else "")
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._draw()

    def _draw(self) -> None:
        if not self.pages:
            self._job.cancel()
            self.picture.clear()
            return
        number, footer, ratio = self.number.value(), self._footer, self.devicePixelRatioF()
        page, label = self.pages[number - 1], f"Page {number} of {len(self.pages)}"
        width, height = (side + 2 * paper.MARGIN for side in paper.text_area(page.landscape))
        scale = min(1, (self._area.width() - 30) / width) * ratio

        def work(_: object) -> QImage:
            image = QImage(round(width * scale), round(height * scale), QImage.Format.Format_RGB32)
            image.fill(Qt.GlobalColor.white)
            with QPainter(image) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)  # Or thin rules vanish.
                painter.scale(scale, scale)
                paint_page(painter, page, footer, label)
            image.setDevicePixelRatio(ratio)
            return image

        self._job.start(work, self._show)

    def _show(self, image: QImage) -> None:
        self.picture.setPixmap(QPixmap.fromImage(image))
        self._area.verticalScrollBar().setValue(0)
