"""The properties panel: the workspace's form for the selection, and what that is linked to."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from riskapp.gui.session import Session
from riskapp.gui.traceability.panel import LinksPanel
from riskapp.gui.widgets.containers import ScrollingPage


class PropertiesPanel(ScrollingPage):
    """It shows while the workspace has a form, unless the user has turned it off."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._form: QWidget | None = None
        self._wanted = True
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(220)
        self.setAccessibleName("Properties")
        content = QWidget()
        self._column = QVBoxLayout(content)
        self._column.setContentsMargins(6, 6, 8, 6)
        self.links = LinksPanel(session)
        self._column.addWidget(self.links)
        self._column.addStretch(1)
        self.setWidget(content)
        self.hide()

    def show_form(self, form: QWidget | None) -> None:
        """A workspace with no form gets the panel's room."""
        if self._form:
            self._form.hide()
        self._form = form
        if form:
            fills = form.sizePolicy().verticalPolicy() == QSizePolicy.Policy.Expanding
            self._column.insertWidget(0, form, 100 if fills else 0)
            form.show()
        self.set_wanted(self._wanted)

    def set_wanted(self, wanted: bool) -> None:
        self._wanted = wanted
        self.setVisible(wanted and self._form is not None)
