"""The rows and columns behind a sheet, in their sorted and filtered order."""

import re
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from riskapp.display.numbers import number
from riskapp.display.table import Cell
from riskapp.gui import theme
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.quantities import full_value

Row = TypeVar("Row")
Name = TypeVar("Name", bound=Hashable)
Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_LONG_TEXT = 30


@dataclass(frozen=True)
class SheetColumn(Generic[Row]):
    """How one column of a sheet reads, shows and explains a row."""

    heading: str
    value: Callable[[Row], Cell]  # In full: what is edited, copied and sorted.
    editable: bool = False
    show: Callable[[Row], str] | None = None  # Rounded or explained, for the eye.
    help: str = ""
    width: int = 0  # In pixels; 0 fits the content.
    numeric: bool = False
    multiline: bool = False
    free_text: bool = False  # Find and replace goes through it unasked.
    pinned: bool = False  # It names the row, and so stays in view.
    choices: Callable[[], Sequence[str]] | None = None  # Offered while editing.
    known_names: Callable[[], Collection[str]] | None = None  # Completed as they are typed.
    cell_help: Callable[[Row], str] | None = None
    tone: Callable[[Row], theme.Tone | None] | None = None

    def text(self, row: Row) -> str:
        value = self.value(row)
        if isinstance(value, float):
            return full_value(value)
        return "" if value is None else str(value)

    def shown(self, row: Row) -> str:
        if self.show:
            return self.show(row)
        value = self.value(row)
        return number(value) if isinstance(value, float) else self.text(row)


class CellEdit(NamedTuple):
    """The text that was typed or pasted into one cell."""

    row: int  # Into the rows as given. Past their end, it asks for a new row.
    column: int
    text: str


def texts_by_row(edits: Sequence[CellEdit], names: Sequence[Name]) -> dict[int, dict[Name, str]]:
    """Gather edited cells by row, each under its column's entry in `names`."""
    rows: dict[int, dict[Name, str]] = {}
    for row, column, text in edits:
        rows.setdefault(row, {})[names[column]] = text
    return rows


class SheetModel(QAbstractTableModel, Generic[Row]):
    """Asks for a cell only when it is on screen, so that the number of rows costs nothing."""

    def __init__(self, parent: QObject, grows: bool) -> None:
        super().__init__(parent)
        self.columns: Sequence[SheetColumn[Row]] = ()
        self.rows: Sequence[Row] = ()
        self.marked: Callable[[Row], bool] | None = None
        self.order: Sequence[int] = ()  # The rows on show.
        self.grows = grows  # An empty last line takes new rows.
        self.search = ""
        self.filters: dict[str, Collection[str]] = {}  # The texts let through, by heading.
        self.sorting: tuple[str, bool] | None = None  # A heading, and whether descending.

    def arrange(self, keep: Callable[[Row], bool] | None = None) -> None:
        """Apply the search, filters and sorting. Rows that `keep` picks pass any filter."""
        self.order = self._sorted(self._filtered(keep))

    def _filtered(self, keep: Callable[[Row], bool] | None) -> Sequence[int]:
        filtered = [column for column in self.columns if column.heading in self.filters]
        words = self.search.casefold().split()
        if not (filtered or words):
            return range(len(self.rows))

        def passes(row: Row) -> bool:
            if not all(column.shown(row) in self.filters[column.heading] for column in filtered):
                return False
            line = "\n".join(c.text(row) for c in self.columns).casefold() if words else ""
            return all(word in line for word in words)

        return [at for at, row in enumerate(self.rows) if passes(row) or (keep and keep(row))]

    def _sorted(self, order: Sequence[int]) -> Sequence[int]:
        """Empty cells go last, whichever way the sorting runs."""
        heading, descending = self.sorting or (None, False)
        column = next((column for column in self.columns if column.heading == heading), None)
        if column is None:
            return order
        values = {at: column.value(self.rows[at]) for at in order}
        filled = [at for at in order if values[at] not in (None, "")]
        filled.sort(key=lambda at: natural_order(values[at]), reverse=descending)
        return filled + [at for at in order if values[at] in (None, "")]

    def source_row(self, line: int) -> int:
        """Turn a line on screen into an index of `rows`; lines past the end are new rows."""
        past = line - len(self.order)
        return self.order[line] if past < 0 else len(self.rows) + past

    def text_at(self, line: int, column: int) -> str:
        if line >= len(self.order):
            return ""
        return self.columns[column].text(self.rows[self.order[line]])

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order) + int(self.grows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.columns[index.column()].editable else _FIXED

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        answer = _CELL_ROLES.get(role)
        if answer is None or not 0 <= index.row() < len(self.order):
            return None
        return answer(self, self.columns[index.column()], self.rows[self.order[index.row()]])

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != _Role.DisplayRole:
                return None
            return str(self.order[section] + 1) if section < len(self.order) else "+"
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _Role.DisplayRole:
            return column.heading + (" (filtered)" if column.heading in self.filters else "")
        return tooltip(column.help or column.heading) if role == _Role.ToolTipRole else None

    def _font(self, _: SheetColumn[Row], row: Row) -> QFont | None:
        if not (self.marked and self.marked(row)):
            return None
        font = QFont()
        font.setBold(True)
        return font

    def _background(self, column: SheetColumn[Row], row: Row) -> object:
        tone = column.tone(row) if column.tone else None
        if tone is None and self.marked and self.marked(row):
            tone = "warning"
        return theme.tint(tone) if tone else None

    def _tooltip(self, column: SheetColumn[Row], row: Row) -> str:
        if column.cell_help:
            return tooltip(column.cell_help(row))
        text = column.text(row)
        return tooltip(text) if len(text) > _LONG_TEXT or text != column.shown(row) else ""


_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CELL_ROLES: dict[int, Callable[[SheetModel[Any], SheetColumn[Any], Any], object]] = {
    _Role.DisplayRole: lambda _, column, row: column.shown(row),
    _Role.EditRole: lambda _, column, row: column.text(row),
    _Role.TextAlignmentRole: lambda _, column, row: _RIGHT if column.numeric else _LEFT,
    _Role.FontRole: SheetModel._font,
    _Role.BackgroundRole: SheetModel._background,
    _Role.ToolTipRole: SheetModel._tooltip,
}


def natural_order(value: Hashable) -> tuple[bool, Any]:
    """Sort numbers before texts, and 'BE2' before 'BE10'."""
    if isinstance(value, int | float):
        return False, value
    parts = re.split(r"([0-9]{1,18})", str(value).casefold())
    return True, [int(part) if place % 2 else part for place, part in enumerate(parts)]
