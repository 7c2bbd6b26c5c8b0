"""The parts of the dashboard. Each is a link, for the mouse and for the keyboard."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QAbstractButton, QFrame, QSizePolicy, QVBoxLayout, QWidget

from riskapp.display import numbers
from riskapp.figures.dashboard import MOST_CONTRIBUTORS, Contributor, Tile
from riskapp.gui import theme
from riskapp.gui.widgets.labels import Label, tooltip

_LONGEST_TITLE, _LONGEST_TEXT = 90, 300  # In characters. The tooltip has the rest.
_LABEL_SHARE = 0.48  # Of a bar's row.


class LinkButton(QAbstractButton):
    """A button with no face of its own, which is outlined under the mouse and with the focus."""

    def __init__(self) -> None:
        super().__init__()
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setForegroundRole(QPalette.ColorRole.WindowText)  # In which labels have their tones.
        self.setBackgroundRole(QPalette.ColorRole.Window)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.underMouse() or self.hasFocus():
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(theme.colour("accent"), 1.5))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 5, 5)


class Card(LinkButton):
    """Shows a `Tile`."""

    def __init__(self, value_scale: float = 1.9) -> None:
        super().__init__()
        self.tile = Tile("")
        self.title = Label(tone="accent", bold=True)
        self.value = Label(bold=True, scale=value_scale)
        self.meaning, self.warning = Label(), Label(tone="warning")
        self.details = Label(tone="muted")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 7, 8, 7)
        column.setSpacing(1)
        for label in (self.title, self.value, self.meaning, self.warning, self.details):
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            column.addWidget(label)
        column.addStretch()

    def show_tile(self, tile: Tile) -> None:
        self.tile = tile
        details = "\n".join(tile.details)
        self.title.setText(_cut(tile.title, _LONGEST_TITLE))
        self.value.show_text(tile.value)
        self.meaning.show_text(tile.meaning)
        self.warning.show_text(_cut(tile.warning, _LONGEST_TEXT))
        self.details.show_text(_cut(details, _LONGEST_TEXT))
        words = (tile.title, tile.value, tile.meaning, tile.warning, details)
        self.setAccessibleName(". ".join(filter(None, words)))
        self.setToolTip(tooltip("\n".join(filter(None, (*words, tile.help)))))

    def paintEvent(self, event: QPaintEvent) -> None:
        _paint_sheet(self)
        super().paintEvent(event)


class ChartCard(QFrame):
    """A chart under its title, which is a link, and above its note."""

    def __init__(self, *chart: QWidget) -> None:
        super().__init__()
        self.link, self.title = LinkButton(), Label(tone="accent", bold=True)
        self.title.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        inside = QVBoxLayout(self.link)
        inside.setContentsMargins(4, 3, 4, 3)
        inside.addWidget(self.title)
        self.link.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.note, self.warning = Label(tone="muted"), Label(tone="warning")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self._chart = chart
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 8, 7)
        column.setSpacing(3)
        column.addWidget(self.link)
        for widget in (self.warning, *chart, self.note):
            column.addWidget(widget, 100 if widget is chart[0] else 0)
        for label in (self.warning, self.note):
            label.setIndent(4)
        column.addStretch(1)

    def describe(self, title: str, note: str, warning: str = "", *, has_chart: bool) -> None:
        self.title.setText(_cut(title, _LONGEST_TITLE))
        self.link.setAccessibleName(title)
        self.note.setText(note)
        self.warning.show_text(warning)
        for widget in self._chart:
            widget.setVisible(has_chart)

    def paintEvent(self, event: QPaintEvent) -> None:
        _paint_sheet(self)


class ContributorBars(QWidget):
    """A bar chart in which each bar is a link to its event."""

    chosen = Signal(str)  # An event's key.

    def __init__(self) -> None:
        super().__init__()
        self.bars = [_Bar() for _ in range(MOST_CONTRIBUTORS)]
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for bar in self.bars:
            bar.chosen.connect(self.chosen)
            column.addWidget(bar, 100)
        column.addStretch(1)

    def show_contributors(self, contributors: Sequence[Contributor]) -> None:
        for bar, contributor in zip(self.bars, contributors, strict=False):
            bar.show_contributor(contributor, contributor.importance / contributors[0].importance)
        for at, bar in enumerate(self.bars):
            bar.setVisible(at < len(contributors))


class _Bar(LinkButton):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.contributor = Contributor("", "", 0.0, False, "")
        self._length = 0.0
        self.setMinimumHeight(self.fontMetrics().height() + 4)
        self.setMaximumHeight(2 * self.fontMetrics().height() + 12)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.clicked.connect(lambda: self.chosen.emit(self.contributor.event))

    def show_contributor(self, contributor: Contributor, length: float) -> None:
        self.contributor, self._length = contributor, length
        words = f"{contributor.label} ({contributor.name}): {self._figure()}"
        self.setAccessibleName(words)
        self.setToolTip(tooltip(words))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            font = self.font()
            font.setBold(self.contributor.is_major)
            painter.setFont(font)
            painter.setPen(self.palette().text().color())
            metrics, height = painter.fontMetrics(), self.height()
            start = int(_LABEL_SHARE * self.width())
            room = self.width() - start - self.fontMetrics().horizontalAdvance("0.000000e-00")
            label = metrics.elidedText(
                self.contributor.label, Qt.TextElideMode.ElideRight, start - 12
            )
            middle = Qt.AlignmentFlag.AlignVCenter
            painter.drawText(QRectF(4, 0, start - 8, height), middle, label)
            bar = QRectF(start, 0.22 * height, max(1.0, self._length * room), 0.56 * height)
            painter.fillRect(bar, theme.colour("accent" if self.contributor.is_major else "muted"))
            painter.drawText(QRectF(bar.right() + 6, 0, room, height), middle, self._figure())
        super().paintEvent(event)

    def _figure(self) -> str:
        return numbers.number(self.contributor.importance, 3)


def _paint_sheet(widget: QWidget) -> None:
    with QPainter(widget) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        edge = theme.colour("muted")
        edge.setAlpha(70)
        painter.setPen(edge)
        painter.setBrush(widget.palette().base())
        painter.drawRoundedRect(QRectF(widget.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"
