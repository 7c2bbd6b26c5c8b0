"""Shows in the window what is logged about the installation, such as an engine that won't load."""

import logging

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMainWindow

from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.labels import Label, tooltip


class LoggedWarnings(QObject):
    """Says each warning in the banner. The status bar keeps it, as the next edit hides that."""

    logged = Signal(str)

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.reminder = Label(tone="warning", wrap=False)
        window.statusBar().addWidget(self.reminder)
        self.logged.connect(self._show, Qt.ConnectionType.QueuedConnection)  # From any thread.
        logger, handler = logging.getLogger("riskapp"), _SignalHandler(self)
        logger.addHandler(handler)
        self.destroyed.connect(lambda: logger.removeHandler(handler))

    def _show(self, message: str) -> None:
        notify(self._window, message, "warning")
        self.reminder.setText(message.partition(" (")[0])
        self.reminder.setToolTip(tooltip(message))


class _SignalHandler(logging.Handler):
    def __init__(self, warnings: LoggedWarnings) -> None:
        super().__init__(logging.WARNING)
        self._warnings = warnings

    def emit(self, record: logging.LogRecord) -> None:
        self._warnings.logged.emit(record.getMessage())
