"""The main window: the panels, with the menus, the title, and what the desktop asks of it."""

from pathlib import Path

from PySide6.QtCore import QEvent, QSettings
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence

from riskapp.formats.files import is_project_file
from riskapp.gui.shell import commands, imports
from riskapp.gui.shell.menus import Menus
from riskapp.gui.shell.panels import PanelWindow


class MainWindow(PanelWindow):
    """One window, with one project."""

    def __init__(self) -> None:
        super().__init__()
        session = self.session
        self.menus = Menus(self)
        session.import_requested.connect(lambda: imports.choose_and_import(session, self))
        session.command_requested.connect(lambda name: self.menus.commands[name].trigger())
        session.undo_stack.cleanChanged.connect(self._show_title)
        self.files.renamed.connect(self._show_title)
        self._show_title()
        self.setAcceptDrops(True)

    def open_or_import(self, paths: list[Path]) -> None:
        """Open a project, or add any other files to the one that is open."""
        if len(paths) == 1 and is_project_file(paths[0]):
            self.files.open(paths[0])
        else:
            imports.import_files(self.session, self, paths)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Print):  # No diagram has taken it.
            commands.print_diagram(self.workspace or self)
        else:
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_discard())
        if event.isAccepted():
            self.files.close()
            QSettings().setValue("geometry", self.saveGeometry())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.files.notice_changes_on_disk()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.open_or_import([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.files.name}[*] – Riskapp")
        self.setWindowModified(not self.session.undo_stack.isClean())
