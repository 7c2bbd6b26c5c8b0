"""The shared data entries as a sheet, beside the parts list."""

from collections.abc import Sequence
from functools import partial

from riskapp.display.numbers import counted, listed
from riskapp.formats.parts.entries import (
    COLUMNS,
    HELP,
    EntryColumn,
    EntryField,
    EntryRows,
    entry_cells,
)
from riskapp.gui.session import Session
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn, texts_by_row
from riskapp.model.edits.data_entries import entry_users, remove_entries
from riskapp.model.event_data import DataEntry

PURPOSE = (
    "An entry is failure data that several parts or events share, so that one edit changes all.\n"
    "Type a name in the last row. Then choose it under Parts, or in an event's 'Given as'."
)


class EntriesSheet(SheetView[DataEntry]):
    """A row for each entry, with the parts and events that use it."""

    def __init__(self, session: Session) -> None:
        super().__init__(self._set_cells, identify=lambda entry: entry.key, grows=True)
        self._session = session
        self.setAccessibleName("Shared data")

    def refresh(self) -> None:
        project = self._session.project
        users = entry_users(project)
        used_by: SheetColumn[DataEntry] = SheetColumn(
            "Used by", lambda entry: listed(users.get(entry.key, ())), width=200
        )
        self.show_rows([*map(_column, COLUMNS), used_by], list(project.data_entries.values()))

    def delete_selected(self) -> None:
        keys = [item.key for item in self.selected_items()]
        step = f"Delete {counted(len(keys), 'shared entry')}"
        self._session.edit(step, partial(remove_entries, keys=keys))

    def _set_cells(self, step: str, edits: Sequence[CellEdit]) -> None:
        shown, by_row = self.sheet.rows, texts_by_row(edits, COLUMNS)
        rows = EntryRows(self._session.project)
        for row, cells in by_row.items():
            rows.edit(shown[row].key if row < len(shown) else None, cells)
        self._session.apply(step, lambda _: rows.project())


def _column(field: EntryColumn) -> SheetColumn[DataEntry]:
    return SheetColumn(
        field,
        lambda entry: entry_cells(entry).get(field, ""),
        editable=True,
        help=HELP[field],
        width=170 if isinstance(field, EntryField) else 115,
        pinned=field is EntryField.NAME,
    )
