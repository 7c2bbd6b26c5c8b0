"""The mission time, which stands beside a tree's figures because they all depend on it."""

from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from riskapp.gui.session import Session
from riskapp.gui.widgets.labels import Label
from riskapp.model.edits.experts import change_settings
from riskapp.model.project import Project
from riskapp.model.quantities import Dimension, Quantity


class MissionTimeField(QWidget):
    """Applies a time on Enter or on leaving, and puts the old one back if it is refused."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.editor = QLineEdit()
        self.editor.setAccessibleName("Mission time")
        self.editor.setToolTip("The project's mission time, such as 8760 h or 5 year.")
        self.editor.setFixedWidth(self.fontMetrics().horizontalAdvance("000,000 hours"))
        self.editor.editingFinished.connect(self._commit)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(Label("Mission time", wrap=False))
        row.addWidget(self.editor)
        session.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.editor.setText(str(self._session.project.settings.mission_time))

    def _commit(self) -> None:
        def change(project: Project) -> Project:
            time = Quantity.parse(self.editor.text(), Dimension.TIME)
            return change_settings(project, replace(project.settings, mission_time=time))

        if self.editor.isModified():
            self._session.edit("Change mission time", change)
            self._refresh()  # A refused time must not stay beside figures that are not its own.
