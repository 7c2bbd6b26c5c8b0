"""The Matrix workspace: components against basic functions, as a parts list, and their data."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QAction

from riskapp.analysis.functions.coverage import gaps, matrix_functions
from riskapp.display.numbers import counted
from riskapp.figures.functions.tables import findings_table, matrix_figures
from riskapp.gui.deleting import may_delete
from riskapp.gui.exporting import export_part
from riskapp.gui.functions.starter import add_starter_command
from riskapp.gui.matrix.columns import NAME, cell_sentence, mark_column, name_columns, with_cells
from riskapp.gui.matrix.entries_sheet import PURPOSE, EntriesSheet
from riskapp.gui.matrix.grid import FROZEN, MatrixGrid
from riskapp.gui.matrix.parts_sheet import NAME_COLUMN, PartsSheet, part_sentence
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import ADD_ROW_KEYS, DELETE_ROWS_KEYS, add_to_far_end
from riskapp.gui.widgets.chooser import Chooser
from riskapp.gui.widgets.containers import Stack, Tabs
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.labels import EmptyState, StatusLine
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit
from riskapp.gui.workspace import Workspace
from riskapp.model.edits import components as edits
from riskapp.model.functions import Component, Function, Outline, by_subsystem
from riskapp.model.keys import Key, unused_name

_ALL, _MARKED, _GAPS = "All functions", "With components", "With no component"
_HINT = (
    "Click or Space: x needed, R redundant (any one is enough), empty.   "
    "x? From the FMECA, to confirm.   ! No component."
)
_PARTS_HINT = "A rate or a mass takes its unit: 12 FPMH, 500 FIT, MTBF 20000 h; 2.5 kg."
_FIELDS = (FormField("name", "Component"), FormField("note", "Note", "text"))


class MatrixWorkspace(Workspace):
    """Its commands act on whichever of the three sheets is on show."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.grid = MatrixGrid(self._set_cells)
        self.grid.selection_moved.connect(self._show_selection)
        self.findings = ResultTable(titled=False)
        self.findings.key_activated.connect(self.reveal)
        self.form = Form(self._commit_field)
        self.parts, self.entries = PartsSheet(session), EntriesSheet(session)
        self.parts.selection_moved.connect(self._show_selection)
        self.entries.selection_moved.connect(self.enable_commands)
        self.tabs = Tabs(
            {
                "Matrix": self.grid,
                "Findings": self.findings,
                "Parts": self.parts,
                "Shared data": self.entries,
            }
        )
        self.tabs.currentChanged.connect(lambda: self.refresh())
        self.totals = StatusLine()
        self.scope: Chooser[str] = Chooser("Functions", 18, "Which functions are shown")
        self.scope.chosen.connect(self._choose_scope)
        self.empty = EmptyState(
            "Function/component matrix",
            "Mark which components perform each basic function. That shows the gaps and the "
            "single points of failure, and gives a first fault tree. The components are also the "
            "parts list, whose failure rates the FMECA, the trees and the spares all use.",
            [
                ("Add a component", self._add_component),
                ("Import a matrix or a parts list…", session.import_requested.emit),
            ],
        )
        self.status = StatusLine()
        self._rows: list[Component] = []
        self._functions: list[Function] = []
        self._scope = _ALL  # Or the key of the function above those shown.
        self._form_key: Key | None = None
        self._left_out: set[Key] = set()
        self._fresh = True
        self._pages = Stack(self.empty, self.tabs)
        self.set_content(self._pages)
        self.body.addWidget(self.totals)
        self.body.addWidget(self.status)
        session.opened.connect(self._start_afresh)
        self._add_commands()

    def refresh(self) -> None:
        project = self.session.project
        tab, has_content = self.tabs.currentWidget(), project.components or project.data_entries
        self._pages.show_page(self.tabs if has_content else self.empty)
        # The sheets have every field as a column, and need the room.
        is_matrix = tab in (self.grid, self.findings)
        self.set_properties(self.form if project.components and is_matrix else None)
        self.totals.setVisible(bool(has_content))
        self.status.setVisible(bool(has_content))
        self.scope.setEnabled(is_matrix)
        for sheet, box in self._search_boxes.items():
            box.setVisible(sheet is self._sheet())
        if isinstance(tab, PartsSheet | EntriesSheet):
            tab.refresh()
        elif tab is self.findings:
            self.findings.show_table(findings_table(project))
        self._show_matrix()
        self.totals.show_figures(matrix_figures(project))
        self._show_selection()

    def _show_matrix(self) -> None:
        """A project opens at the first function that has a component."""
        project = self.session.project
        self._functions = self._functions_in_scope()
        self._rows = [item for group in by_subsystem(project.components).values() for item in group]
        missing = {function.key for function in gaps(project)}
        is_gap = [function.key in missing for function in self._functions]
        self.grid.show_matrix(
            [*name_columns(project), *map(mark_column, self._functions, is_gap)],
            self._rows,
            {column for column, gap in enumerate(is_gap, FROZEN) if gap},
        )
        if self._fresh and False in is_gap:
            self.grid.scroll_to_column(FROZEN + is_gap.index(False))
        self._fresh = False

    def reveal(self, key: Key) -> None:
        """Go to a component's row, to a shared entry's, or to a function's column."""
        if key in self.session.project.data_entries:
            self.tabs.setCurrentWidget(self.entries)
            self.entries.select_item(key)
            return
        if key in self.session.project.components and self.tabs.currentWidget() is self.parts:
            self.parts.select_item(key, NAME_COLUMN)
            self.parts.setFocus()
            return
        self.tabs.setCurrentWidget(self.grid)
        if key in self.session.project.components:
            self.grid.select_item(key, NAME)
        else:
            self._scope, self._left_out = _ALL, set()
            self.refresh()
            self.grid.select_row(0, FROZEN + [item.key for item in self._functions].index(key))
        self.grid.setFocus()

    def _add_commands(self) -> None:
        def current() -> Component | None:
            """The parts list has the order of the product tree, so these are the matrix's."""
            return self.grid.current_row() if self._sheet() is self.grid else None

        add = partial(self.add_command_on, current)
        self.add_chooser(self.scope)
        first = len(self.commands)
        self.add_command("Add component", self._add_component, ADD_ROW_KEYS, icon="plus")
        self.add_command(
            "Delete rows",
            self._delete,
            DELETE_ROWS_KEYS,
            icon="delete-outline",
            short="Delete",
            needs=lambda: self._sheet().selected_rows(),
        )
        add("Move up", partial(self._shift, up=True), "Alt+Shift+Up")
        add("Move down", partial(self._shift, up=False), "Alt+Shift+Down")
        add("Rename subsystem…", self._rename_subsystem)
        add_starter_command(self, self._function_to_start_from)
        for sheet in (self.grid, self.parts):
            sheet.addActions(self.commands[first:])
        self.add_separator()
        self.add_export(self._export, lambda: self._sheet().sheet.rows)
        self.add_tab_commands()
        self._search_boxes: dict[SheetView[Any], QAction] = {}
        add_to_far_end(self.toolbar, self.grid.search_box("Search components"))
        self._search_boxes[self.grid] = self.toolbar.actions()[-1]
        for other, text in ((self.parts, "Search parts"), (self.entries, "Search entries")):
            self._search_boxes[other] = self.toolbar.addWidget(other.search_box(text))

    def _sheet(self) -> SheetView[Any]:
        """Give the sheet that commands act on."""
        tab = self.tabs.currentWidget()
        return tab if isinstance(tab, PartsSheet | EntriesSheet) else self.grid

    def _current_component(self) -> Component | None:
        row = self._sheet().current_row()
        return row if isinstance(row, Component) else None

    def _export(self) -> None:
        names: dict[SheetView[Any], str] = {self.parts: "parts", self.entries: "shared-data"}
        export_part(self, self.session, names.get(self._sheet(), "matrix"))

    def _start_afresh(self) -> None:
        self._scope, self._left_out, self._fresh = _ALL, set(), True

    def _functions_in_scope(self) -> list[Function]:
        project = self.session.project
        outline = Outline(project.functions)
        scopes = {text: text for text in (_ALL, _MARKED, _GAPS)}
        scopes |= {
            key: project.functions[key].title for key in outline if not outline.is_basic(key)
        }
        self._scope = self._scope if self._scope in scopes else _ALL
        self.scope.show_choices(scopes, self._scope)
        under = outline.subtrees([self._scope]) if self._scope in project.functions else outline
        shown = set(under) - self._left_out
        return [function for function in matrix_functions(project) if function.key in shown]

    def _choose_scope(self, scope: str) -> None:
        """Fix now which columns are left out, so that none vanishes as it is marked."""
        project, self._scope = self.session.project, scope
        missing = {function.key for function in gaps(project)}
        left_out = {_MARKED: missing, _GAPS: project.functions.keys() - missing}
        self._left_out = left_out.get(self._scope, set())
        self.refresh()
        self.grid.horizontalScrollBar().setValue(0)

    def _current_function(self) -> Function | None:
        column = self.grid.currentIndex().column() - FROZEN
        return self._functions[column] if 0 <= column < len(self._functions) else None

    def _status_text(self, component: Component | None) -> str:
        project, function = self.session.project, self._current_function()
        invitation = "Type or paste components into the last row."
        if self._sheet() is self.entries:
            return PURPOSE
        if self._sheet() is self.parts:
            is_known = component and component.key in project.components
            text = part_sentence(project, component) if component and is_known else invitation
            return f"{text}\n{_PARTS_HINT}"
        if not project.functions:
            text = "There are no functions to mark yet. Add them in the Functions workspace."
        else:
            text = cell_sentence(component, function) if component and function else invitation
        return f"{text}\n{_HINT}"

    def _show_selection(self) -> None:
        component = self._current_component()
        self.status.setText(self._status_text(component))
        self._form_key = component.key if component else None
        values = {"name": component.name, "note": component.note} if component else {}
        self.form.show_fields(_FIELDS, values, self._form_key)
        self.form.setEnabled(component is not None)
        self.session.select_one(self._form_key)
        self.enable_commands()

    def _commit_field(self, name: str, text: str) -> None:
        if component := self.session.project.components.get(self._form_key or ""):
            if name == "name":
                step, changed = "Rename component", replace(component, name=" ".join(text.split()))
            else:
                step, changed = "Edit note", replace(component, note=text.strip())
            self.session.apply(step, lambda project: edits.update_components(project, changed))

    def _set_cells(self, name: str, cells: Sequence[CellEdit]) -> None:
        self.session.apply(name, lambda p: with_cells(p, self._rows, self._functions, cells))

    def _add_component(self) -> None:
        if self._sheet() is self.entries:
            self.tabs.setCurrentWidget(self.parts)
        current = self._current_component() or next(reversed(self._rows), None)
        name = unused_name("New component", {row.name for row in self._rows})
        component = Component(name=name, subsystem=current.subsystem if current else "")
        after = current.key if current else None
        self.session.edit("Add component", lambda p: edits.insert_components(p, [component], after))
        self.reveal(component.key)
        self._sheet().edit(self._sheet().currentIndex())

    def _delete(self) -> None:
        if (sheet := self._sheet()) is self.entries:
            self.entries.delete_selected()
            return
        components = sheet.selected_items()
        keys, project = [component.key for component in components], self.session.project
        what = components[0].name if len(keys) == 1 else counted(len(keys), "component")
        served = {function for component in components for function in component.functions}
        also = [
            f"{function.title} loses a component."
            for key, function in project.functions.items()
            if key in served
        ]
        if keys and may_delete(self, project, what, keys, also):
            name = f"Delete {counted(len(keys), 'component')}"
            self.session.edit(name, lambda project: edits.delete_components(project, keys))

    def _shift(self, component: Component, *, up: bool) -> None:
        self.session.edit(
            "Move component", lambda p: edits.shift_component(p, component.key, up=up)
        )

    def _rename_subsystem(self, component: Component) -> None:
        def rename(text: str) -> None:
            old, new = component.subsystem, text.strip()
            self.session.apply("Rename subsystem", lambda p: edits.rename_subsystem(p, old, new))

        dialogs.TextDialog(self, "Rename subsystem", "Name", component.subsystem, rename).open()

    def _function_to_start_from(self) -> Key | None:
        """Give the current column's function, else the one whose columns are shown."""
        if self._sheet() is not self.grid:
            return None
        function = self._current_function() or self.session.project.functions.get(self._scope)
        return function.key if function else None
