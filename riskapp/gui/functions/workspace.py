"""The Functions workspace: one functional tree, edited as an outline or as a diagram."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer

from riskapp.analysis.functions.coverage import basic_functions
from riskapp.display.numbers import counted
from riskapp.figures.diagram.shapes import Node
from riskapp.figures.functions.tree import LEGEND, SYSTEM, function_diagram, function_pages
from riskapp.gui.exporting import export_part
from riskapp.gui.functions.editor import FunctionEditor, Move
from riskapp.gui.functions.outline import NAME, NUMBER, OutlineView
from riskapp.gui.functions.starter import add_starter_command
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import add_to_far_end, make_action, show_menu
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import CanvasActions
from riskapp.gui.widgets.canvas_geometry import Drop, Side
from riskapp.gui.widgets.canvas_view import READABLE_ZOOM
from riskapp.gui.widgets.containers import Stack, Tabs
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.labels import EmptyState, StatusLine
from riskapp.gui.workspace import Workspace
from riskapp.model.edits import functions as edits
from riskapp.model.functions import Outline
from riskapp.model.keys import Key

_FIELDS = (
    FormField("name", "Function", help="A verb and a noun. Every view shows the new name."),
    FormField(
        "number", "Number", help="A typed number stays. Clear it to let it follow the outline."
    ),
    FormField("note", "Note", "text"),
)
_FIELD_EDITS = {
    "name": ("Rename function", edits.rename_function),
    "number": ("Change function number", edits.set_function_number),
    "note": ("Edit note", edits.set_function_note),
}
_TAB_MOVES: dict[int, tuple[str, Move]] = {
    Qt.Key.Key_Tab: ("Indent", edits.indent_functions),
    Qt.Key.Key_Backtab: ("Outdent", edits.outdent_functions),
}
_OUTLINE_HINT = "Enter adds a function, Tab indents, F2 renames; drag to move."
_DIAGRAM_HINT = f"{LEGEND} Enter adds a function, Tab a sub-function; Space collapses."


class FunctionsWorkspace(Workspace):
    """The outline and the diagram share one editor, one selection and what is collapsed."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.editor = FunctionEditor(self, session, self.selected_keys)
        self.outline, self.canvas = OutlineView(), Canvas()
        self.canvas.setAccessibleName("Diagram of the functions")
        self.form = Form(self._commit_field)
        self.tabs = Tabs({"Outline": self.outline, "Diagram": self.canvas})
        self.empty = EmptyState(
            "Functions",
            "Say what the system must do, and split each function until it is basic. "
            "The flow, the matrix and the FMECA all use these functions.",
            [
                ("Add a function", partial(self._add, under=False)),
                ("Paste a list", self.editor.paste),
                ("Import a list…", session.import_requested.emit),
            ],
        )
        self.status = StatusLine()
        self._collapsed: set[Key] = set()
        self._form_key: Key | None = None
        self._pages = Stack(self.empty, self.tabs)
        self.set_content(self._pages)
        self.body.addWidget(self.status)
        self._add_commands()
        self._connect()

    def refresh(self) -> None:
        project = self.editor.shown
        self._pages.show_page(self.tabs if project.functions else self.empty)
        self.set_properties(self.form if project.functions else None)
        self.status.setVisible(bool(project.functions))
        self._diagram_buttons.setVisible(self._drawing)
        for action in (*self._canvas_actions.view, *self._canvas_actions.output):
            action.setVisible(self._drawing)
        if self._drawing:
            width = self.canvas.maximumViewportSize().width() - 20
            self.canvas.set_diagram(
                function_diagram(project, width / READABLE_ZOOM, self._collapsed)
            )
        else:
            self.outline.show_project(project, self._collapsed)
        total, basic = counted(len(project.functions), "function"), len(basic_functions(project))
        hint = _DIAGRAM_HINT if self._drawing else _OUTLINE_HINT
        self.status.setText(f"{total}, {basic:,} basic.   {hint}")
        self._show_selection()

    def reveal(self, key: Key) -> None:
        self._select([key])
        self.setFocus()

    def selected_keys(self) -> list[Key]:
        drawn = [node.key for node in self.canvas.selected]
        keys = drawn if self._drawing else self.outline.selected_keys()
        return [key for key in keys if key in self.editor.shown.functions]

    @property
    def _drawing(self) -> bool:
        return self.tabs.currentWidget() is self.canvas

    def _add_commands(self) -> None:
        editor = self.editor

        def add(text: str, run: Callable[[], object], keys: str, icon: str = "") -> None:
            self.add_command(text, run, keys, icon=icon, needs=self.selected_keys, view=self.tabs)

        def mover(text: str, move: Move, keys: str, icon: str = "") -> None:
            add(text, partial(editor.move, text, move), keys, icon)

        up, down = (partial(edits.shift_functions, up=way) for way in (True, False))
        beside, under = (partial(self._add, under=way) for way in (False, True))
        self.add_command("Add function", beside, "Return Enter", icon="plus", view=self.tabs)
        add("Add sub-function", under, "Ins Ctrl+Return", "subdirectory-arrow-right")
        mover("Outdent", edits.outdent_functions, "Alt+Shift+Left", "format-indent-decrease")
        mover("Indent", edits.indent_functions, "Alt+Shift+Right", "format-indent-increase")
        mover("Move up", up, "Alt+Shift+Up Ctrl+Up")
        mover("Move down", down, "Alt+Shift+Down Ctrl+Down")
        add("Rename", self._rename, "F2")
        add("Collapse or expand", self._toggle_fold, "Space")
        add("Delete", editor.delete, "Del Backspace", "delete-outline")
        add("Copy", editor.copy, "Ctrl+C")
        self.add_command("Paste a list", editor.paste, "Ctrl+V")
        self.add_separator()
        self.add_command(
            "Renumber",
            self._renumber,
            icon="format-list-numbered",
            help="Number by place, with no gaps",
            needs=self._has_functions,
        )
        add_starter_command(self, lambda: next(reversed(self.session.selection), None))
        self.add_export(partial(export_part, self, self.session, "functions"), self._has_functions)
        self._canvas_actions = CanvasActions(
            self.canvas, lambda: partial(function_pages, self.session.project)
        )
        self._diagram_buttons = add_to_far_end(self.toolbar, self._canvas_actions)
        self.commands += self._canvas_actions.output
        self._in_context_menu = list(self.commands)
        self.add_tab_commands()
        for (text, move), keys in zip(_TAB_MOVES.values(), ("Tab", "Shift+Tab"), strict=True):
            make_action(self.outline, text, partial(editor.move, text, move), shortcut=keys)
        make_action(self.canvas, "Select all", self._select_all, shortcut="Ctrl+A")
        make_action(self.outline, "Find", self._find, shortcut="Ctrl+F")
        make_action(self.canvas, "Add sub-function", under, shortcut="Tab")

    def _has_functions(self) -> bool:
        return bool(self.session.project.functions)

    def _connect(self) -> None:
        outline, canvas, editor = self.outline, self.canvas, self.editor
        editor.draft_changed.connect(self.refresh)
        editor.select.connect(self._select)
        self.session.opened.connect(self._collapsed.clear)
        self.tabs.currentChanged.connect(self._on_view_switched)
        outline.itemSelectionChanged.connect(self._show_selection)
        outline.typed.connect(self._on_typed)
        outline.typing_cancelled.connect(editor.drop_draft)
        outline.dropped.connect(self._drop)
        outline.folded.connect(self._fold)
        outline.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        outline.customContextMenuRequested.connect(
            lambda position: self._show_menu(outline.viewport().mapToGlobal(position))
        )
        canvas.judge_drop = self._judge_drop
        canvas.search, canvas.reveal = self._search, lambda key: self._select([key])
        canvas.selection_changed.connect(self._show_selection)
        canvas.activated.connect(self._rename)
        canvas.renamed.connect(lambda node, text: editor.rename(node.key, text))
        canvas.tabbed.connect(partial(self._add, under=True))
        canvas.dropped.connect(lambda drop: self._drop(drop.target.key, drop.side))
        canvas.menu_requested.connect(self._show_menu)
        canvas.resized.connect(self.refresh)
        # Left unnamed, a draft goes; but only once the canvas has reported any name.
        canvas.editor.left.connect(lambda: QTimer.singleShot(0, self, self._drop_idle_draft))

    def _select(self, keys: Sequence[Key]) -> None:
        outline = Outline(self.editor.shown.functions)
        above = {ancestor for key in keys for ancestor in outline.ancestors(key)}
        if not above.isdisjoint(self._collapsed):
            self._collapsed.difference_update(above)
            self.refresh()
        (self.canvas if self._drawing else self.outline).select(keys)

    def _select_all(self) -> None:
        self.canvas.select(self.canvas.nodes, scroll=False)

    def _show_selection(self) -> None:
        keys = self.selected_keys()
        self.enable_commands()
        function = self.session.project.functions.get(keys[0]) if len(keys) == 1 else None
        self._form_key = function.key if function else None
        values = (
            {field.name: getattr(function, field.name) for field in _FIELDS} if function else {}
        )
        self.form.show_fields(_FIELDS, values, self._form_key)
        self.form.setEnabled(function is not None)
        if not self.isHidden():  # An unnamed draft is dropped just after the user has left.
            self.session.select(*(key for key in keys if key != self.editor.draft))

    def _commit_field(self, name: str, text: str) -> None:
        title, change = _FIELD_EDITS[name]
        if key := self._form_key:
            self.session.apply(title, lambda project: change(project, key, text))

    def _add(self, *, under: bool) -> None:
        self.setFocus()
        self.editor.drop_draft()
        self.editor.start_draft(under=under)
        if self.editor.draft:
            self._rename()

    def _rename(self, _node: Node | None = None) -> None:
        if keys := self.selected_keys():
            self.setFocus()
            if self._drawing:
                self.canvas.start_rename()
            else:
                self.outline.start_typing(keys[-1])

    def _on_typed(self, key: Key, column: int, text: str, ending: int) -> None:
        tab_move = _TAB_MOVES.get(ending)
        if key == self.editor.draft and tab_move:
            self.editor.move_draft(tab_move[1])
            self.outline.start_typing(key, NAME, text)
        elif column == NUMBER:
            title, change = _FIELD_EDITS["number"]
            self.session.edit(title, lambda project: change(project, key, text))
        elif column == NAME and self.editor.rename(key, text) and ending:
            self._add(under=False)  # Enter goes on to the next, as in any outline.
        elif tab_move:
            self.editor.move(*tab_move)

    def _drop_idle_draft(self) -> None:
        if self._drawing and not self.canvas.editor.isVisible():
            self.editor.drop_draft()

    def _judge_drop(self, drop: Drop) -> str:
        target = None if drop.target.key == SYSTEM else drop.target.key
        self.editor.dropping(target, drop.side)(self.session.project, self.selected_keys())
        if target is None:
            return "Move to the top level"
        return f"Move {drop.side.replace('onto', 'under')} {drop.target.text}"

    def _drop(self, target: Key, side: Side) -> None:
        known = target if target in self.session.project.functions else None
        self.editor.move("Move functions", self.editor.dropping(known, side))

    def _fold(self, key: Key, collapsed: bool) -> None:
        if collapsed:
            self._collapsed.add(key)
        else:
            self._collapsed.discard(key)

    def _toggle_fold(self) -> None:
        self._collapsed.symmetric_difference_update(self.selected_keys())
        self.refresh()

    def _search(self, text: str) -> list[Key]:
        functions = self.session.project.functions
        return [key for key in functions if text.casefold() in functions[key].title.casefold()]

    def _find(self) -> None:
        self.tabs.setCurrentWidget(self.canvas)
        self.canvas.search_bar.begin()

    def _on_view_switched(self) -> None:
        drawn = [node.key for node in self.canvas.selected]
        keys = self.outline.selected_keys() if self._drawing else drawn
        self.editor.drop_draft()
        self.refresh()
        self._select([key for key in keys if key in self.session.project.functions])

    def _renumber(self) -> None:
        self.session.edit("Renumber functions", edits.renumber_functions)

    def _show_menu(self, position: QPoint) -> None:
        show_menu(self, self._in_context_menu, position)
