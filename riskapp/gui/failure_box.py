"""Tells why Riskapp has to stop, where there is neither a console nor a window to say it in."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox


def show_failure(message: str, details: str = "") -> None:
    """Show a message box. It needs only Qt, as the rest of the window may be what failed."""
    if QApplication.instance() is None:
        QApplication(sys.argv[:1])
    box = QMessageBox(QMessageBox.Icon.Critical, "Riskapp", "")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(message)
    box.setDetailedText(details)
    box.exec()
