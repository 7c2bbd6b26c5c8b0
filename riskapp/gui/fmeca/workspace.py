"""The FMECA workspace: one worksheet at a time, edited like a spreadsheet."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from riskapp.analysis.fmeca.columns import WorksheetColumn, all_columns
from riskapp.analysis.fmeca.single_points import with_single_points
from riskapp.display.numbers import counted
from riskapp.display.table import KeyFigure
from riskapp.figures.fmeca.summary import key_figures
from riskapp.gui.deleting import may_delete
from riskapp.gui.exporting import export_part
from riskapp.gui.fmeca.assumed_scale import AssumedScaleBar
from riskapp.gui.fmeca.chooser import WorksheetChooser
from riskapp.gui.fmeca.columns import rates_in, ratings_first, sheet_column, typed_rate
from riskapp.gui.fmeca.rate_unit_dialog import RateUnitDialog
from riskapp.gui.fmeca.row_card import RowCard
from riskapp.gui.fmeca.scheme_dialog import SchemeDialog
from riskapp.gui.jobs import Job, pause_after_edit
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import (
    ADD_ROW_KEYS,
    DELETE_ROWS_KEYS,
    REPLACE_KEYS,
    add_to_far_end,
    empty_menu,
)
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.containers import Stack
from riskapp.gui.widgets.labels import EmptyState, StatusLine
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit
from riskapp.gui.widgets.sheet_replace import ReplaceDialog
from riskapp.gui.workspace import Workspace
from riskapp.model.edits import fmeca as edits
from riskapp.model.fmeca import FAILURE_PROMPTS, FailureMode, Worksheet
from riskapp.model.fmeca_fields import shown_fields
from riskapp.model.keys import Key

_WITH_PROMPTS, _ONE_EACH = "A row for each prompt", "One blank row each"
_RATINGS_FIRST = "fmeca/ratings-first"  # A setting of the user's, not of the project.


class FmecaWorkspace(Workspace):
    """Hidden columns are kept in the project; their order on screen is the user's setting."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.chooser = WorksheetChooser(session)
        self.chooser.chosen.connect(self.refresh)
        self.sheet: SheetView[FailureMode] = SheetView(
            self._set_cells, identify=lambda mode: mode.key, grows=True
        )
        self.sheet.header.on_hide = self._hide_column
        self.sheet.selection_moved.connect(self._show_selection)
        self.totals = StatusLine()
        self.assumed = AssumedScaleBar(session)
        self._card = RowCard()
        self.empty = EmptyState(
            "FMECA",
            "List how each basic function can fail, and rate how likely and how bad that is. "
            "The critical items follow from the ratings.",
            [
                ("Start a worksheet", self._add_worksheet),
                ("Import a spreadsheet…", session.import_requested.emit),
            ],
        )
        self._columns: list[WorksheetColumn] = []
        self._shown: Key | None = None
        self._counting = Job(self)
        self._pages = Stack(self.empty, self.sheet)
        self.body.addWidget(self.assumed)
        self.set_content(self._pages)
        self.body.addWidget(self.totals)
        self._add_commands()

    def refresh(self) -> None:
        project, worksheet = self.session.project, self.chooser.worksheet
        self.chooser.refresh()
        self._pages.show_page(self.sheet if worksheet else self.empty)
        self.toolbar.setVisible(worksheet is not None)
        self.totals.setVisible(worksheet is not None)
        self.set_properties(self._card if worksheet else None)
        self.assumed.show_worksheets(self.chooser.worksheets)
        self.enable_commands()
        if worksheet:
            if worksheet.key != self._shown:
                self._shown = worksheet.key
                self.sheet.lift_filters()
            columns, shown = all_columns(project, worksheet), shown_fields(worksheet)
            if "failure_rate" in columns:
                columns["failure_rate"] = rates_in(columns["failure_rate"], worksheet.rate_unit)
            if self.ratings_first.isChecked():
                shown = ratings_first(shown)
            self._columns = [columns[name] for name in shown]
            self._columns += [column for name, column in columns.items() if name not in shown]
            self.sheet.header.hidden = {column.heading for column in self._columns[len(shown) :]}
            self.sheet.show_rows(
                [sheet_column(project, column, columns["critical"]) for column in self._columns],
                worksheet.modes,
            )
            self.sheet.header.restore()
            self.totals.setEnabled(False)
            self._counting.start(
                lambda _: key_figures(with_single_points(project, worksheet)),
                self._show_totals,
                pause=pause_after_edit(0.15, project),
            )
        self._show_selection()

    def reveal(self, key: Key) -> None:
        for worksheet in self.session.project.worksheets.values():
            rows = [row for row, mode in enumerate(worksheet.modes) if mode.key == key]
            if rows or worksheet.key == key:
                self.chooser.choose(worksheet.key)
                self.refresh()
                for row in rows:
                    self.sheet.select_row(row, self._column_of("name"))
                self.sheet.setFocus()

    def _add_commands(self) -> None:
        def shown() -> Worksheet | None:
            return self.chooser.worksheet

        add = partial(self.add_command_on, shown)
        self.add_chooser(self.chooser)
        first_for_rows = len(self.commands)
        add("Add row", self._add_row, ADD_ROW_KEYS, "plus")
        add("Delete rows", self._delete_rows, DELETE_ROWS_KEYS, "delete-outline")
        add("Duplicate rows", self._duplicate_rows, "Ctrl+Shift+D")
        add("Move rows up", partial(self._move_rows, -1), "Alt+Shift+Up")
        add("Move rows down", partial(self._move_rows, 1), "Alt+Shift+Down")
        add("Find and replace…", self._replace, REPLACE_KEYS)
        self.sheet.addActions(self.commands[first_for_rows:])
        add("Make IDs unique", self._make_ids_unique)
        add(
            "Cover functions…",
            self._cover_functions,
            icon="playlist-plus",
            help="Add rows for the basic functions that have none",
        )
        self.add_separator()
        first_for_columns = len(self.commands)
        add("Add column…", self._add_column)
        add("Rename added column…", self._rename_column)
        add("Delete added column", self._delete_column)
        add("Unit of failure rates…", self._choose_rate_unit)
        self.ratings_first = self.add_command("Ratings beside the failure mode", self._reorder)
        self.ratings_first.setCheckable(True)
        self.ratings_first.setChecked(bool(QSettings().value(_RATINGS_FIRST, True, bool)))
        self._add_columns_button(self.commands[first_for_columns:])
        self.add_separator()
        add("Settings…", self._edit, icon="tune", help="The name, scheme, scales and limits")
        self.add_export(self._export, shown)
        self.add_command("New worksheet…", self._new_worksheet, "Ctrl+Shift+N")
        add("Duplicate worksheet", self._duplicate_worksheet)
        add("Delete worksheet", self._delete_worksheet)
        add_to_far_end(self.toolbar, self.sheet.search_box())

    def _add_columns_button(self, commands: Sequence[QAction]) -> None:
        def fill() -> None:
            empty_menu(menu)
            menu.addActions(commands)
            menu.addSeparator()
            self.sheet.header.fill_columns_menu(menu)

        menu = QMenu(self)
        menu.aboutToShow.connect(fill)
        self.add_menu_button("Columns", "view-column-outline", menu)

    def _set_cells(self, name: str, cells: Sequence[CellEdit]) -> None:
        if worksheet := self.chooser.worksheet:
            named = []
            for row, column, text in cells:
                field = self._columns[column].name
                if field == "failure_rate":
                    text = typed_rate(text, worksheet.rate_unit)
                named.append((row, field, text))
            self.session.apply(name, lambda project: edits.set_cells(project, worksheet.key, named))

    def _show_selection(self) -> None:
        worksheet = self.chooser.worksheet
        mode = self.sheet.current_row() if worksheet else None
        self._card.show_mode(self.session.project, worksheet, mode)
        self.session.select_one(mode.key if mode else None)

    def _show_totals(self, figures: Sequence[KeyFigure]) -> None:
        self.totals.show_figures(figures)
        self.totals.setEnabled(True)

    def _column_of(self, name: str) -> int:
        visible = self.sheet.header.visible_columns()
        return next((at for at in visible if self._columns[at].name == name), visible[0])

    def _add_row(self, worksheet: Worksheet) -> None:
        """The new row goes below the selection, and is about the same function and component."""
        row = max(self.sheet.selected_rows(), default=len(worksheet.modes) - 1) + 1
        above = self.sheet.current_row()
        mode = edits.blank_mode(above.function, above.component) if above else edits.blank_mode()
        self.session.edit("Add row", lambda p: edits.insert_modes(p, worksheet.key, [mode], row))
        self.sheet.select_row(row, self._column_of("name" if mode.function else "function"))
        self.sheet.setFocus()

    def _delete_rows(self, worksheet: Worksheet) -> None:
        rows = self.sheet.selected_rows()
        what = counted(len(rows), "row")
        if rows and self._may_delete(what, [worksheet.modes[row] for row in rows]):
            self.session.edit(
                f"Delete {what}", lambda p: edits.delete_modes(p, worksheet.key, rows)
            )

    def _duplicate_rows(self, worksheet: Worksheet) -> None:
        if rows := self.sheet.selected_rows():
            self.session.edit(
                "Duplicate rows", lambda p: edits.duplicate_modes(p, worksheet.key, rows)
            )

    def _move_rows(self, step: int, worksheet: Worksheet) -> None:
        if self.sheet.sheet.sorting:
            notify(self, "Rows move in their own order. Turn the sorting off first.")
        elif rows := self.sheet.selected_rows():
            before = min(rows) - 1 if step < 0 else max(rows) + 2
            self.session.edit(
                "Move rows", lambda p: edits.move_modes(p, worksheet.key, rows, before)
            )

    def _replace(self, _: Worksheet) -> None:
        ReplaceDialog(self.sheet).open()

    def _make_ids_unique(self, worksheet: Worksheet) -> None:
        self.session.edit("Make IDs unique", lambda p: edits.make_ids_unique(p, worksheet.key))
        notify(self, "Every row has an ID of its own.", "good")

    def _choose_rate_unit(self, worksheet: Worksheet) -> None:
        RateUnitDialog(self, self.session, worksheet).open()

    def _reorder(self) -> None:
        QSettings().setValue(_RATINGS_FIRST, self.ratings_first.isChecked())
        self.refresh()

    def _cover_functions(self, worksheet: Worksheet) -> None:
        uncovered = edits.uncovered_functions(self.session.project, [worksheet])
        if not uncovered:
            notify(self, "Every basic function has a row in this worksheet.", "good")
            return
        answer = dialogs.ask(
            self,
            f"Add rows for {counted(len(uncovered), 'basic function')}?",
            f"The prompts are: {'; '.join(FAILURE_PROMPTS).lower()}.\n"
            "Reword those that apply, and delete the rest.",
            [_WITH_PROMPTS, _ONE_EACH],
        )
        if answer:
            prompts = FAILURE_PROMPTS if answer == _WITH_PROMPTS else ()
            self.session.edit(
                "Cover functions", lambda p: edits.add_rows_for_uncovered(p, worksheet.key, prompts)
            )
            self.sheet.select_row(len(worksheet.modes), self._column_of("name"))

    def _hide_column(self, column: int, hidden: bool) -> None:
        if not (worksheet := self.chooser.worksheet):
            return
        name, shown = self._columns[column].name, shown_fields(worksheet)
        if hidden:
            shown.remove(name)
        else:
            usual = list(all_columns(self.session.project, worksheet))
            earlier = [
                at for at, other in enumerate(shown, 1) if usual.index(other) < usual.index(name)
            ]
            shown.insert(max(earlier, default=0), name)
        self.session.edit("Choose columns", lambda p: edits.show_columns(p, worksheet.key, shown))

    def _add_column(self, worksheet: Worksheet) -> None:
        def add(heading: str) -> None:
            self.session.apply("Add column", lambda p: edits.add_column(p, worksheet.key, heading))

        dialogs.TextDialog(self, "Add column", "Heading", "", add).open()

    def _rename_column(self, worksheet: Worksheet) -> None:
        def rename(key: Key, heading: str) -> None:
            self.session.apply(
                "Rename column", lambda p: edits.rename_column(p, worksheet.key, key, heading)
            )

        if column := self._added_column(worksheet):
            apply = partial(rename, column.name)
            dialogs.TextDialog(self, "Rename column", "Heading", column.heading, apply).open()

    def _delete_column(self, worksheet: Worksheet) -> None:
        if column := self._added_column(worksheet):
            self.session.edit(
                "Delete column", lambda p: edits.delete_column(p, worksheet.key, column.name)
            )

    def _added_column(self, worksheet: Worksheet) -> WorksheetColumn | None:
        column = self._columns[max(self.sheet.currentIndex().column(), 0)]
        if any(extra.key == column.name for extra in worksheet.extra_columns):
            return column
        notify(self, "Select a cell of a column that was added. The others can only be hidden.")
        return None

    def _add_worksheet(self) -> None:
        worksheet = edits.new_worksheet(self.session.project)
        self.session.edit("Add worksheet", lambda p: edits.put_worksheet(p, worksheet))
        self.sheet.setCurrentIndex(self.sheet.sheet.index(0, self._column_of("function")))
        self.sheet.setFocus()

    def _new_worksheet(self) -> None:
        self._edit(edits.new_worksheet(self.session.project))

    def _edit(self, worksheet: Worksheet) -> None:
        dialog = SchemeDialog(self, self.session, worksheet)
        dialog.accepted.connect(lambda: self.reveal(worksheet.key))
        dialog.open()

    def _duplicate_worksheet(self, worksheet: Worksheet) -> None:
        copy = edits.copied_worksheet(self.session.project, worksheet.key)
        self.session.edit("Duplicate worksheet", lambda p: edits.put_worksheet(p, copy))
        self.reveal(copy.key)

    def _delete_worksheet(self, worksheet: Worksheet) -> None:
        if self._may_delete(f"the worksheet {worksheet.name}", worksheet.modes):
            self.session.edit(
                "Delete worksheet", lambda p: edits.delete_worksheet(p, worksheet.key)
            )

    def _may_delete(self, what: str, modes: Sequence[FailureMode]) -> bool:
        return may_delete(self, self.session.project, what, [mode.key for mode in modes])

    def _export(self) -> None:
        if worksheet := self.chooser.worksheet:
            export_part(self, self.session, "fmeca", name=worksheet.name)
