"""The About box, and the licence notices that a standalone build carries."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from riskapp.formats.shipped import shipped
from riskapp.gui.widgets import dialogs
from riskapp.version import VERSION

NOTICES_FILE = "licence-notices.txt"  # The build writes it among the resources.


def licence_notices() -> str:
    """Give the notices of the libraries in a standalone build, or '' where pip installed them."""
    path = shipped("resources") / NOTICES_FILE
    return path.read_text("utf-8") if path.is_file() else ""


def show_about(window: QWidget) -> None:
    """Show the version, and offer the licence notices if there are any."""
    box = QMessageBox(window)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About Riskapp")
    box.setIconPixmap(window.windowIcon().pixmap(64))
    box.setText(
        f"Riskapp {VERSION}\n\n"
        "Functional analysis, FMECA, exact and fuzzy fault trees, and logistics in one model.\n\n"
        "It uses Qt and Qt for Python, © The Qt Company Ltd and other contributors, under the "
        "GNU Lesser General Public License, version 3."
    )
    close = box.addButton(QMessageBox.StandardButton.Close)
    box.setDefaultButton(close)
    box.setEscapeButton(close)
    if notices := licence_notices():
        licences = box.addButton("&Licences…", QMessageBox.ButtonRole.ActionRole)
        licences.clicked.connect(
            lambda: dialogs.show_lines(window, "Licences", [notices], fixed_width=True)
        )
    box.open()
