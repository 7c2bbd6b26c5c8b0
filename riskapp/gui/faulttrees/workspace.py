"""The Fault trees workspace: the diagram, the tables of event data, and the side panel."""

from collections.abc import Sequence

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QHBoxLayout,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from riskapp.gui.events.common_cause import CommonCauseEditor
from riskapp.gui.events.parameters import ParameterEditor
from riskapp.gui.events.table import EventTable
from riskapp.gui.faulttrees.breadcrumb import Breadcrumb
from riskapp.gui.faulttrees.commands import TreeCommands
from riskapp.gui.faulttrees.editing import TreeEditor
from riskapp.gui.faulttrees.outline import GateOutline
from riskapp.gui.faulttrees.pages import Location, page_titles
from riskapp.gui.faulttrees.palette import PaletteDrag
from riskapp.gui.faulttrees.side_panel import SidePanel
from riskapp.gui.faulttrees.top_strip import TopStrip
from riskapp.gui.faulttrees.view import TreeView
from riskapp.gui.phases.editor import PhaseEditor
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import add_to_far_end, make_action
from riskapp.gui.widgets.chooser import Chooser
from riskapp.gui.widgets.containers import Stack, TabBar
from riskapp.gui.widgets.labels import EmptyState, Label
from riskapp.gui.workspace import Workspace
from riskapp.model.keys import Key

DIAGRAM, EVENTS, COMMON_CAUSES, PARAMETERS, PHASES = range(5)
_TAB_TITLES = ("Diagram", "Events", "Common cause", "Parameters", "Phases")
_OUTLINE_SHOWN, _OUTLINE_WIDTH = "drawing/outline", 190
_Table = EventTable | CommonCauseEditor | ParameterEditor | PhaseEditor
_TABLES: dict[int, type[_Table]] = {
    EVENTS: EventTable,
    COMMON_CAUSES: CommonCauseEditor,
    PARAMETERS: ParameterEditor,
    PHASES: PhaseEditor,
}


class FaultTreesWorkspace(Workspace):
    """The diagram is the first tab. The others are tables, built when first shown."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view = TreeView(session)
        self.editor = TreeEditor(self.view)
        self.outline, self.breadcrumb = GateOutline(self.view), Breadcrumb(self.view)
        self.outline_switch = make_action(
            self, "Outline of the gates", self._toggle_outline, icon="file-tree"
        )
        self.outline_switch.setCheckable(True)
        self.outline_switch.setChecked(bool(QSettings().value(_OUTLINE_SHOWN, True, bool)))
        self.tree_commands = TreeCommands(self.editor, self.outline_switch)
        self.strip = TopStrip(self.view)
        self.properties = self.side = SidePanel(self.view)
        self.chooser: Chooser[Location] = Chooser(
            "Fault tree", 16, "The fault trees, each with its further pages"
        )
        self.tabs = TabBar(_TAB_TITLES)
        self.tabs.setShape(TabBar.Shape.RoundedSouth)
        self.empty = EmptyState(
            "Draw a fault tree",
            "Start from the loss that must not happen, and break it down with gates into the "
            "failures that cause it. Probabilities and cut sets follow each edit.",
            [("New fault tree", self.new_tree), ("Import a file…", session.import_requested.emit)],
        )
        self._hint = Label(tone="muted", wrap=False)
        self._diagram = QWidget()
        self._stack = Stack(self._diagram, self.empty)
        self._tables: dict[int, _Table] = {}
        self._table_event: Key | None = None
        self._lay_out()
        self._add_commands()
        self.chooser.chosen.connect(self._go_to)
        self.tabs.currentChanged.connect(self._show_tab)
        self.view.page_changed.connect(self.refresh)
        self.view.redrawn.connect(self._show_hint)
        self.view.selection_changed.connect(self._follow_selection)

    def refresh(self) -> None:
        self.view.redraw()
        location = self.view.location
        self.chooser.show_choices(page_titles(self.session.project, location), location)
        tab, has_tree = self.tabs.currentIndex(), bool(self.view.nodes)
        if tab == DIAGRAM:
            self._stack.show_page(self._diagram if has_tree else self.empty)
        else:
            self._stack.show_page(self.table(tab))
        of_tab = self._diagram_commands if tab == DIAGRAM else self.table(tab).commands
        self.commands = [*self._common_commands, *of_tab]
        self.toolbar.setVisible(tab == DIAGRAM)
        self.tree_commands.set_active(tab == DIAGRAM)
        self.tree_commands.canvas_actions.setEnabled(has_tree)
        self.enable_commands()
        has_side = tab == EVENTS or (tab == DIAGRAM and has_tree)
        self.set_properties(self.side if has_side else None)
        self._show_properties()

    def reveal(self, key: Key) -> None:
        project = self.session.project
        if key in project.phases:
            tab = PHASES
        elif key in project.common_causes or key in project.parameters:
            tab = COMMON_CAUSES if key in project.common_causes else PARAMETERS
        else:
            self.tabs.setCurrentIndex(DIAGRAM)
            if key in project.trees:
                self._go_to(Location(key))
                return
            if self.view.show_node(key):
                self.view.setFocus()
                return
            tab = EVENTS  # An event that no tree uses.
        self.tabs.setCurrentIndex(tab)
        self.table(tab).select(key)

    def panes(self) -> Sequence[QWidget]:
        return [self.view, self.outline] if self.outline.isVisible() else [self]

    def new_tree(self) -> None:
        self.tabs.setCurrentIndex(DIAGRAM)
        self.editor.new_tree()

    def table(self, tab: int) -> _Table:
        """Give a tab's editor, which is built when first needed."""
        if tab not in self._tables:
            table = self._tables[tab] = _TABLES[tab](self.session)
            self._stack.addWidget(table)
            if isinstance(table, EventTable):
                table.event_selected.connect(self._follow_table)
        return self._tables[tab]

    def _lay_out(self) -> None:
        column = QVBoxLayout(self._diagram)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.strip)
        column.addWidget(self.breadcrumb)
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(self.outline)
        panes.addWidget(self.view)
        panes.setStretchFactor(1, 1)
        panes.setSizes([_OUTLINE_WIDTH, 4 * _OUTLINE_WIDTH])
        self.outline.setVisible(self.outline_switch.isChecked())
        column.addWidget(panes, 1)
        self._diagram.setFocusProxy(self.view)
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        foot = QHBoxLayout()
        foot.setContentsMargins(0, 0, 6, 0)
        foot.addWidget(self.tabs)
        foot.addWidget(self._hint, 1)
        self.set_content(self._stack)
        self.body.addLayout(foot)

    def _add_commands(self) -> None:
        self.add_chooser(self.chooser)
        self.add_command(
            "New fault tree", self.new_tree, "Ctrl+T Ctrl+Shift+N", icon="plus", short="New"
        )
        self.add_command(
            "Delete fault tree…", self.editor.delete_tree, needs=lambda: any(self.view.location)
        )
        self.add_tab_commands()
        self.add_separator()
        self._common_commands = self.commands
        self._diagram_commands = self.tree_commands.menu_entries()
        self.toolbar.addSeparator()
        for kind, action in self.tree_commands.palette.items():
            self.toolbar.addAction(action)
            if isinstance(button := self.toolbar.widgetForAction(action), QAbstractButton):
                PaletteDrag(button, kind, self.view)
        self.toolbar.addSeparator()
        self.toolbar.addAction(self.tree_commands.dynamic)
        menu = self.toolbar.widgetForAction(self.tree_commands.dynamic)
        if isinstance(menu, QToolButton):
            menu.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.toolbar.addSeparator()
        for switch in (self.outline_switch, self.tree_commands.compact):
            switch.setPriority(QAction.Priority.LowPriority)  # The toolbar shows only its icon.
            self.toolbar.addAction(switch)
        add_to_far_end(self.toolbar, self.tree_commands.canvas_actions)

    def _toggle_outline(self) -> None:
        QSettings().setValue(_OUTLINE_SHOWN, self.outline_switch.isChecked())
        self.outline.setVisible(self.outline_switch.isChecked())

    def _go_to(self, location: Location) -> None:
        self.tabs.setCurrentIndex(DIAGRAM)
        self.view.go_to(location)
        self.view.setFocus()

    def _show_tab(self) -> None:
        self.refresh()
        if not self.tabs.hasFocus():
            self.setFocus()

    def _follow_table(self, key: Key) -> None:
        self._table_event = key
        self._show_properties()

    def _follow_selection(self) -> None:
        self.side.follow_selection()
        self._show_properties()

    def _show_properties(self) -> None:
        view, tab = self.view, self.tabs.currentIndex()
        if tab == DIAGRAM:
            key = view.current.key if view.current else None
            self.side.show_item(key or view.location.tree, with_results=True)
        else:
            key = self._table_event if tab == EVENTS else None
            self.side.show_item(key, with_results=False)
        self.session.select_one(key)
        self._show_hint()

    def _show_hint(self) -> None:
        has_diagram = self.tabs.currentIndex() == DIAGRAM and self.view.nodes
        self._hint.setText(self._hint_text() if has_diagram else "")

    def _hint_text(self) -> str:
        if self.view.current:
            return "Tab adds an input, Enter a sibling; F2 renames; right-click for more"
        if self.view.collapsed:
            return "+4: collapsed, with four inputs. Double-click opens it, and + opens all"
        return "1, 2, 3: rank of importance     2 uses: repeated     CC: common cause"
