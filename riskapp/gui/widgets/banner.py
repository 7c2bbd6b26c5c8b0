"""A message that does not interrupt: a refused edit, or the outcome of an import."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCursor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QToolButton, QToolTip, QWidget

from riskapp.gui import theme
from riskapp.gui.widgets.labels import Label, tooltip

_ICONS = {"error": "alert-circle", "warning": "alert-outline", "good": "check-circle"}
_LONGEST = 600


class Banner(QWidget):
    """A tinted strip that goes by itself: soon after good news, and later after bad."""

    def __init__(self) -> None:
        super().__init__()
        self.label = Label()
        self._tone: theme.Tone = "error"
        self._icon = QLabel()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        close = QToolButton(autoRaise=True)
        close.setIcon(theme.icon("close"))
        close.setToolTip("Dismiss")
        close.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 4, 4, 4)
        row.addWidget(self._icon)
        row.addWidget(self.label, 1)
        row.addWidget(close)
        self.hide()

    def say(self, text: str, tone: theme.Tone = "error") -> None:
        self._tone = tone
        self._icon.setPixmap(theme.icon(_ICONS.get(tone, "information"), tone).pixmap(18))
        self.label.setText(text if len(text) <= _LONGEST else text[:_LONGEST] + "…")
        self._timer.start(6_000 if tone == "good" else 30_000)
        self.show()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint(self._tone))


def notify(origin: QWidget, text: str, tone: theme.Tone = "error") -> None:
    """Show a message in the banner of the window that holds `origin`."""
    if banner := origin.window().findChild(Banner):
        banner.say(text, tone)
    else:
        QToolTip.showText(QCursor.pos(), tooltip(text), origin)
