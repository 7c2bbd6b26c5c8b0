"""A `Table` of results in the window: sortable, with copy and export."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QTableView, QToolButton, QVBoxLayout, QWidget

from riskapp.display.table import Table
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import make_action
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import SheetColumn
from riskapp.model.keys import Key


class ResultTable(QWidget):
    """Read-only. Cells are rounded for the eye, and copied and exported in full."""

    keys_selected = Signal(tuple)  # The model's keys of the selected rows.
    key_activated = Signal(str)  # Connect it to `Session.reveal`.

    def __init__(self, *, titled: bool = True) -> None:
        super().__init__()
        self.table = Table("", (), ())
        self.view: SheetView[int] = SheetView()
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.selection_moved.connect(lambda: self.keys_selected.emit(self.selected_keys()))
        self.view.row_activated.connect(self._activate)
        self.setFocusProxy(self.view)
        self._title = Label(bold=True)
        self._note = Label(tone="muted")
        export = make_action(self.view, "Export table…", self.export, icon="export")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        if titled:
            button = QToolButton(autoRaise=True)
            button.setDefaultAction(export)
            heading = QHBoxLayout()
            heading.addWidget(self._title, 1)
            heading.addWidget(button)
            layout.addLayout(heading)
        layout.addWidget(self.view, 1)
        layout.addWidget(self._note)
        self._note.hide()

    def show_table(self, table: Table) -> None:
        was_empty, self.table = not self.table.rows, table
        self._title.setText(table.title)
        self._note.show_text(table.note)
        marked = frozenset(table.marked)
        self.view.show_rows(
            [_sheet_column(table, at) for at in range(len(table.columns))],
            range(len(table.rows)),
            marked.__contains__ if marked else None,
        )
        if was_empty:
            self.view.header.fit_columns()

    def selected_keys(self) -> tuple[Key, ...]:
        keys = self.table.keys
        return tuple(key for row in self.view.selected_rows() if keys for key in keys[row])

    def export(self) -> None:
        export_table(self, self.table)

    def _activate(self, row: int) -> None:
        if self.table.keys and self.table.keys[row]:
            self.key_activated.emit(self.table.keys[row][0])


def export_table(parent: QWidget, table: Table) -> None:
    """Ask for a file, and write a table to it as a workbook or as CSV."""

    def write(path: Path) -> Sequence[str]:
        from riskapp.formats.sheets.writer import write_tables

        return write_tables(path, [table])

    dialogs.export(parent, table.title, (".xlsx", ".csv"), write)


def _sheet_column(table: Table, at: int) -> SheetColumn[int]:
    column = table.columns[at]
    return SheetColumn(
        column.heading,
        lambda row: table.rows[row][at],
        show=lambda row: column.show(table.rows[row][at]),
        help=column.help,
        numeric=column.style != "text",
        pinned=at == 0,
    )
