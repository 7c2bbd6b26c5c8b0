"""The Flow workspace: one level of the flow at a time, or with the lower levels nested in it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import QMenu

from riskapp.figures.diagram.shapes import Ink, Node
from riskapp.figures.functions.export import flow_sheets
from riskapp.figures.functions.flow import GATE_MEANINGS, flow_diagram
from riskapp.gui.flow.editor import FlowEditor
from riskapp.gui.flow.panel import FlowPanel
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import EXPORT_KEYS, add_to_far_end, separator, show_menu
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import CanvasActions
from riskapp.gui.widgets.canvas_geometry import drop_at, drop_marker
from riskapp.gui.widgets.chooser import Chooser
from riskapp.gui.widgets.containers import Stack
from riskapp.gui.widgets.labels import EmptyState, StatusLine
from riskapp.gui.workspace import Workspace
from riskapp.model.flow import Block
from riskapp.model.functions import Outline
from riskapp.model.keys import Key

_LAYOUT_ZOOM = 0.88  # Rows wrap where they would need less, since a flow has height to spare.
_MISSION = "Whole mission"
_HINT = "Enter inserts a function. A, O, G, I, R or L wraps the selection in a gate."
_DRAG_EVENTS = (QEvent.Type.DragEnter, QEvent.Type.DragMove, QEvent.Type.Drop)


class FlowWorkspace(Workspace):
    """Draws the flow afresh for each width, since its rows wrap."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.canvas = Canvas()
        self.canvas.setAccessibleName("Flow diagram")
        self.editor = FlowEditor(session, self.canvas)
        self.properties = self.panel = FlowPanel(self.editor)
        self.levels: Chooser[Key | None] = Chooser(
            "Level", 16, "Whose flow is shown. A dot marks those that have one"
        )
        self.empty = EmptyState(
            "Flow",
            "Put the functions in their order of execution, with gates for what runs side by "
            "side, is chosen, is checked or repeats.",
            [
                ("Start with the top-level functions", self._start),
                ("Insert a function…", self.editor.pick),
            ],
        )
        self._pages = Stack(self.empty, self.canvas)
        self._hint = StatusLine(_HINT)
        self._canvas_actions = CanvasActions(
            self.canvas,
            lambda: partial(flow_sheets, session.project, nested=self.nested.isChecked()),
            EXPORT_KEYS,
        )
        self.set_content(self._pages)
        self.body.addWidget(self._hint)
        self._add_commands()
        self._connect()

    def refresh(self) -> None:
        editor, project = self.editor, self.session.project
        editor.follow()
        page = self.canvas if project.flows or editor.level else self.empty
        self._pages.show_page(page)
        self._hint.setVisible(page is self.canvas)
        self._canvas_actions.setEnabled(page is self.canvas)
        self.empty.buttons[0].setVisible(bool(project.functions))
        self.empty.setFocusProxy(self.empty.buttons[0 if project.functions else 1])
        width = (self._pages.width() - 20) / _LAYOUT_ZOOM
        self.canvas.set_diagram(
            flow_diagram(
                editor.project, editor.flow, width, nested=self.nested.isChecked(), editing=True
            )
        )
        self._show_levels()
        policy = self.panel.sizePolicy().verticalPolicy()
        self.panel.show_unplaced()
        if policy != self.panel.sizePolicy().verticalPolicy():
            self.properties_changed.emit()
        self._show_selection()

    def reveal(self, key: Key) -> None:
        flow = self.editor.index.flows.get(key) or self.session.project.flows.get(key)
        if flow:
            self.show_level(flow.function)
            self.canvas.select([key])

    def show_level(self, function: Key | None) -> None:
        if function != self.editor.level:
            self.editor.level = function
            self.refresh()
            self.canvas.show_start()
        self.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take functions that are dragged in from the list of those not yet placed."""
        canvas = self.canvas
        if event.type() == QEvent.Type.DragLeave:
            canvas.set_overlay(())
        if event.type() not in _DRAG_EVENTS or not isinstance(event, QDropEvent):
            return False
        if event.source() is not self.panel.unplaced:
            return False
        drop = drop_at(canvas.diagram.nodes, (), canvas.to_diagram(event.position()))
        released = event.type() == QEvent.Type.Drop
        canvas.set_overlay([drop_marker(drop, Ink.ACCENT)] if drop and not released else ())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if released:
            self.editor.place(
                self.panel.unplaced.selected_keys(), drop and self.editor.place_of(drop)
            )
            canvas.setFocus()
        return True

    def _add_commands(self) -> None:
        editor = self.editor

        def add(
            text: str,
            run: Callable[[], object],
            keys: str = "",
            needs: Callable[[], object] | None = None,
            *,
            icon: str = "",
            short: str = "",
            help: str = "",
        ) -> QAction:
            return self.add_command(
                text, run, keys, icon=icon, short=short, help=help, needs=needs, view=self.canvas
            )

        self.add_chooser(self.levels)
        add(
            "Up a level",
            self._go_up,
            "Backspace Alt+Up",
            lambda: editor.level,
            icon="arrow-up",
            short="Up",
        )
        add("Open the function's own flow", self._go_down, "Alt+Down", self._block)
        self.nested = add(
            "Nested",
            self.refresh,
            "N",
            icon="arrange-bring-forward",
            help="Draw each function's own flow inside its block",
        )
        self.nested.setCheckable(True)
        self.toolbar.addSeparator()
        self.add_separator()
        add("Insert function…", editor.pick, "Return Enter Ins", icon="plus", short="Function")
        add("Insert function before…", partial(editor.pick, after=False), "Shift+Return")
        add("Insert this level's functions", editor.place_level, "Ctrl+Return")
        gates = QMenu(self)
        for kind, meaning in GATE_MEANINGS.items():
            text = f"{kind} gate"
            gates.addAction(add(text, partial(editor.add_gate, kind), kind[0], help=meaning))
        gates.setToolTipsVisible(True)
        self.add_menu_button("Gate", "source-branch", gates)
        add("Add branch", editor.add_branch, "B", lambda: editor.gate, icon="source-branch-plus")
        add(
            "Label branch…",
            editor.ask_label,
            "Shift+F2",
            lambda: editor.branch,
            icon="label-outline",
            short="Label",
        )
        add("Delete gate, keep its steps", editor.unwrap, "Shift+Del", lambda: editor.gate)
        self.add_separator()
        add("Rename", self._rename, "F2", lambda: self._block() or editor.branch)
        add("Move earlier", partial(editor.shift, -1), "Ctrl+Left", lambda: editor.steps)
        add("Move later", partial(editor.shift, 1), "Ctrl+Right", lambda: editor.steps)
        add("Select all", editor.select_all, "Ctrl+A")
        add("Cut", partial(editor.copy, cut=True), "Ctrl+X", lambda: editor.steps)
        add("Copy", editor.copy, "Ctrl+C", lambda: editor.steps)
        add("Paste", editor.paste, "Ctrl+V")
        add(
            "Delete",
            editor.delete,
            "Del Ctrl+Backspace",
            lambda: editor.part,
            icon="delete-outline",
        )
        self.commands += [separator(self), *self._canvas_actions.output]
        add_to_far_end(self.toolbar, self._canvas_actions)

    def _connect(self) -> None:
        canvas, editor = self.canvas, self.editor
        self.levels.chosen.connect(self.show_level)
        canvas.judge_drop = editor.judge_drop
        canvas.dropped.connect(editor.drop)
        canvas.renamed.connect(lambda node, text: editor.rename(node.id, text))
        canvas.activated.connect(self._activate)
        canvas.selection_changed.connect(self._show_selection)
        canvas.menu_requested.connect(lambda position: show_menu(self, self.commands, position))
        canvas.resized.connect(self.refresh)
        for target in (canvas.viewport(), self.empty):
            target.setAcceptDrops(True)
            target.installEventFilter(self)

    def _show_levels(self) -> None:
        project, level = self.session.project, self.editor.level
        outline = Outline(project.functions)
        drawn = {flow.function for flow in project.flows.values() if flow.sequence.steps}
        titles: dict[Key | None, str] = {None: _MISSION}
        for key in outline:
            if key in drawn or key == level or not outline.is_basic(key):
                titles[key] = project.functions[key].title + ("  •" if key in drawn else "")
        self.levels.show_choices(titles, level)

    def _show_selection(self) -> None:
        self.enable_commands()
        self.panel.show_selection()
        block = self._block()
        if not self.isHidden():  # Qt also resizes, and so redraws, a canvas that is out of sight.
            self.session.select_one(block.function if block else None)

    def _block(self) -> Block | None:
        part = self.editor.part
        if isinstance(part, Block) and part.function in self.editor.project.functions:
            return part
        return None

    def _start(self) -> None:
        self.editor.place_level()
        self.setFocus()

    def _go_down(self) -> None:
        if block := self._block():
            self.show_level(block.function)

    def _go_up(self) -> None:
        """Go to the flow that has this level's block, or else to the function above."""
        level, project = self.editor.level, self.session.project
        if level is None:
            return
        holders = [
            flow.function
            for flow in project.flows.values()
            if flow.function != level and any(block.function == level for block in flow.blocks())
        ]
        self.show_level(holders[0] if holders else project.functions[level].parent)
        self.canvas.select_keys([level])

    def _rename(self) -> None:
        branch = self.editor.branch
        self.canvas.start_rename(branch.label if branch and not self._block() else None)

    def _activate(self, node: Node) -> None:
        if self._block():
            self._go_down()
        elif node.container:
            self.editor.pick()
        elif self.editor.branch:
            self._rename()
