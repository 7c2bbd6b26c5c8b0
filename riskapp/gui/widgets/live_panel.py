"""An editor that keeps itself up to date, for a tab or for the properties panel."""

from collections.abc import Sequence

from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import add_to_far_end, make_toolbar


class LivePanel(QWidget):
    """Follows the project while it is on screen, and catches up when it is shown again."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.commands: Sequence[QAction] = ()  # For the Workspace menu.
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(0)
        session.changed.connect(self._follow)

    def refresh(self) -> None:
        raise NotImplementedError

    def add_toolbar(self, commands: Sequence[QAction], search: QWidget | None = None) -> None:
        self.commands = commands
        toolbar = make_toolbar(self)
        toolbar.addActions(commands)
        if search:
            add_to_far_end(toolbar, search)
        self.body.addWidget(toolbar)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)

    def _follow(self) -> None:
        if self.isVisible():
            self.refresh()
