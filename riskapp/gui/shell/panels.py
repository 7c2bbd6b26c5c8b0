"""The window's panels: navigator, workspace, properties and problems."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from riskapp.gui import theme
from riskapp.gui.session import Session
from riskapp.gui.shell.navigator import Navigator
from riskapp.gui.shell.problems import ProblemsList
from riskapp.gui.shell.project_files import ProjectFiles
from riskapp.gui.shell.properties import PropertiesPanel
from riskapp.gui.shell.workspaces import WORKSPACES, WorkspaceEntry
from riskapp.gui.widgets.banner import Banner
from riskapp.gui.widgets.focus import enter, holds_focus, order_tab_stops
from riskapp.gui.widgets.form import finish_typing
from riskapp.gui.workspace import Workspace
from riskapp.model import links
from riskapp.model.keys import Key

_PROPERTIES_WIDTH = 260
_PROBLEMS_HEIGHT = 150


class PanelWindow(QMainWindow):
    """Shows a session in its panels. The menus act on this, and `MainWindow` adds them."""

    workspace_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self)
        self.banner = Banner()
        self.files = ProjectFiles(self.session, self)
        self.navigator = Navigator()
        self.properties = PropertiesPanel(self.session)
        self.problems = ProblemsList(self.session)
        self.problems_button = QToolButton(autoRaise=True)
        self.workspace: Workspace | None = None
        self._built: dict[str, Workspace] = {}
        self._stack = QStackedWidget()
        self._just_opened = False
        self._lay_out()
        self._connect()
        self.resize(QSize(1366, 768).boundedTo(self.screen().availableSize()))

    @property
    def entry(self) -> WorkspaceEntry:
        return self.navigator.entry

    def show_workspace(self, title: str) -> Workspace:
        """Go to a workspace, building it on first use."""
        finish_typing()
        entry = next(entry for entry in WORKSPACES if entry.title == title)
        if title not in self._built:
            self._built[title] = entry.build(self.session)
            self._built[title].properties_changed.connect(self._show_properties)
            self._stack.addWidget(self._built[title])
        workspace = self._built[title]
        if workspace is not self.workspace:
            if self.workspace:
                self.banner.hide()
            self.workspace = workspace
            self.navigator.mark(entry)
            self.session.select()
            workspace.toolbar.setVisible(bool(workspace.toolbar.actions()))
            self._stack.setCurrentWidget(workspace)
            self._show_properties()
            workspace.refresh()
            self.workspace_changed.emit()
        workspace.setFocus()
        return workspace

    def reveal(self, key: Key) -> None:
        """Select an item, in the workspace that shows its kind."""
        item = links.find(self.session.project, key)
        for entry in WORKSPACES:
            if isinstance(item, entry.shows):
                self.show_workspace(entry.title).reveal(key)

    def focus_next_panel(self, step: int = 1) -> None:
        """Move the keyboard's focus to the next panel on show, or with -1 to the previous."""
        panes = self.workspace.panes() if self.workspace else ()
        panels = [self.navigator, *panes, self.properties, self.problems]
        panels += self.findChildren(QDockWidget)  # The manual.
        shown = [panel for panel in panels if panel.isVisible()]
        inside = next((at for at, panel in enumerate(shown) if holds_focus(panel)), 0)
        enter(shown[(inside + step) % len(shown)])

    def focusNextPrevChild(self, forward: bool) -> bool:
        order_tab_stops(self)
        return super().focusNextPrevChild(forward)

    def _lay_out(self) -> None:
        middle = QWidget()
        column = QVBoxLayout(middle)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.banner)
        column.addWidget(self._stack, 1)
        # A workspace may not push the window past a small screen.
        self._stack.setMinimumSize(480, 300)
        across = _splitter(Qt.Orientation.Horizontal, middle, self.properties, _PROPERTIES_WIDTH)
        down = _splitter(Qt.Orientation.Vertical, across, self.problems, _PROBLEMS_HEIGHT)
        central = QWidget()
        self.setCentralWidget(central)
        row = QHBoxLayout(central)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        row.addWidget(self.navigator)
        row.addWidget(down, 1)
        self.problems_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.problems_button.setCheckable(True)
        self.problems_button.setText("Problems")
        self.problems_button.setToolTip("Show or hide the problems list")
        self.statusBar().addPermanentWidget(self.problems_button)

    def _connect(self) -> None:
        session = self.session
        self.navigator.currentTextChanged.connect(self._navigate)
        for chosen in (self.navigator.itemClicked, self.navigator.itemActivated):
            chosen.connect(lambda item: self.show_workspace(item.text()))
        self.problems.counted.connect(self._count_problems)
        self.problems_button.toggled.connect(self.problems.setVisible)
        self.problems.hide()
        session.opened.connect(self._expect_problems)
        session.changed.connect(self._refresh)
        session.refused.connect(self.banner.say)
        session.reveal_requested.connect(self.reveal)
        session.workspace_requested.connect(self.show_workspace)
        session.problems_requested.connect(self._open_problems)
        session.example_requested.connect(self.files.open_example)

    def _navigate(self, title: str) -> None:
        if self.workspace is None or self._built.get(title) is not self.workspace:
            self.show_workspace(title)
            self.navigator.setFocus()  # The arrow keys go on browsing; a click or Enter goes in.

    def _show_properties(self) -> None:
        self.properties.show_form(self.workspace.properties if self.workspace else None)

    def _refresh(self) -> None:
        self.banner.hide()
        if self.workspace:
            self.workspace.refresh()

    def _open_problems(self) -> None:
        self.problems_button.setChecked(True)
        self.problems.setFocus()

    def _expect_problems(self) -> None:
        """A project that comes in with errors opens the list; one half drawn just now does not."""
        self._just_opened = True

    def _count_problems(self, summary: str, any_error: bool) -> None:
        self.problems_button.setText(f"Problems: {summary}")
        if any_error and self._just_opened:
            self.problems_button.setChecked(True)
        self._just_opened = False
        if any_error:
            self.problems_button.setIcon(theme.icon("alert-circle", "error"))
        elif self.problems.problems:
            self.problems_button.setIcon(theme.icon("alert-outline", "warning"))
        else:
            self.problems_button.setIcon(theme.icon("check-circle", "good"))


def _splitter(way: Qt.Orientation, main: QWidget, side: QWidget, side_size: int) -> QSplitter:
    splitter = QSplitter(way, childrenCollapsible=False)
    splitter.addWidget(main)
    splitter.addWidget(side)
    splitter.setStretchFactor(0, 1)
    splitter.setSizes([600, side_size])
    return splitter
