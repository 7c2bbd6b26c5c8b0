"""A sheet's selection, and the keys that move it as they do in Excel."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QItemSelectionRange,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractScrollArea, QTableView

_Select = QItemSelectionModel.SelectionFlag
_Move = QTableView.CursorAction
_Modifier = Qt.KeyboardModifier

# Lines down and columns to the right.
_STEPS = {
    _Move.MoveUp: (-1, 0),
    _Move.MoveDown: (1, 0),
    _Move.MoveLeft: (0, -1),
    _Move.MoveRight: (0, 1),
}
_MOVES: dict[int, QTableView.CursorAction] = {
    Qt.Key.Key_Up: _Move.MoveUp,
    Qt.Key.Key_Down: _Move.MoveDown,
    Qt.Key.Key_Left: _Move.MoveLeft,
    Qt.Key.Key_Right: _Move.MoveRight,
    Qt.Key.Key_Tab: _Move.MoveNext,
    Qt.Key.Key_Backtab: _Move.MovePrevious,
}


class SheetCursor(QTableView):
    """The part of `SheetView` that needs no knowledge of its rows."""

    def __init__(self) -> None:
        super().__init__()
        self._tabbed: tuple[int, QModelIndex] | None = None  # From this column to that cell.

    def move_by(self, key: QKeyEvent) -> None:
        """Move on from a cell. After a run of Tabs, Enter goes back under the run's first cell."""
        index = self.currentIndex()
        if key.key() in _MOVES:
            target = self.moveCursor(_MOVES[key.key()], _Modifier.NoModifier)
        elif key.modifiers() & _Modifier.ShiftModifier:
            target = index.siblingAtRow(index.row() - 1)
        else:
            target = index.sibling(index.row() + 1, self._start_of_tabs())
        if target.isValid():
            self.selectionModel().setCurrentIndex(target, _Select.ClearAndSelect)

    def moveCursor(self, move: QTableView.CursorAction, modifiers: _Modifier) -> QModelIndex:  # noqa: N802 - Qt's name.
        index = self.currentIndex()
        if move in _STEPS and modifiers & _Modifier.ControlModifier and index.isValid():
            target = self._edge(index, *_STEPS[move])
        else:
            target = super().moveCursor(move, modifiers)
        is_tab = move == _Move.MoveNext and target.row() == index.row()
        self._tabbed = (self._start_of_tabs(), target) if is_tab else None
        return target

    def selectionCommand(  # noqa: N802 - Qt's name.
        self, index: QModelIndex | QPersistentModelIndex, event: QEvent | None = None
    ) -> _Select:
        if isinstance(event, QKeyEvent) and event.key() in _MOVES:
            event = QKeyEvent(
                event.type(), event.key(), event.modifiers() & ~_Modifier.ControlModifier
            )
        return super().selectionCommand(index, event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab leaves by the last cell and Shift+Tab by the first, so that no sheet is a trap."""
        index, columns = self.currentIndex(), self._visible_columns()
        line, end = (self.model().rowCount() - 1, columns[-1:]) if forward else (0, columns[:1])
        if index.row() == line and index.column() in end:
            return QAbstractScrollArea.focusNextPrevChild(self, forward)
        return super().focusNextPrevChild(forward)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """An editable sheet always has a selected cell, for the keys to act on."""
        super().focusInEvent(event)
        selection = self.selectionModel()
        if self.tabKeyNavigation() and not selection.hasSelection():
            selection.select(self.currentIndex(), _Select.Select)

    def _start_of_tabs(self) -> int:
        index = self.currentIndex()
        return self._tabbed[0] if self._tabbed and self._tabbed[1] == index else index.column()

    def _edge(self, index: QModelIndex, down: int, across: int) -> QModelIndex:
        """Give the last filled cell of this run, or else the next filled one, or else the last."""
        if down:
            lines = range(index.row() + down, self.model().rowCount() if down > 0 else -1, down)
            ahead = (index.siblingAtRow(line) for line in lines)
        else:
            columns = [at for at in self._visible_columns() if (at - index.column()) * across > 0]
            ahead = (index.siblingAtColumn(column) for column in columns[::across])
        last = next(ahead, index)
        in_a_run = bool(index.data() and last.data())
        for cell in ahead:
            has_arrived = not cell.data() if in_a_run else bool(last.data())
            if has_arrived:
                break
            last = cell
        return last

    def _reselect(
        self, line: int, column: int, lines: Collection[int], columns: Sequence[int]
    ) -> None:
        index = self.model().index(line, column)
        self.selectionModel().setCurrentIndex(index, _Select.ClearAndSelect | self._whole_rows())
        if columns and len(lines) > 1 and max(lines) - min(lines) == len(lines) - 1:
            corners = (min(lines), min(columns)), (max(lines), max(columns))
            block = QItemSelection(*(self.model().index(*corner) for corner in corners))
            self.selectionModel().select(block, _Select.Select)

    def _whole_rows(self) -> QItemSelectionModel.SelectionFlag:
        by_row = self.selectionBehavior() == QTableView.SelectionBehavior.SelectRows
        return _Select.Rows if by_row else _Select.NoUpdate

    def _visible_columns(self) -> list[int]:
        return [at for at in range(self.model().columnCount()) if not self.isColumnHidden(at)]

    def _selected_blocks(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(at) for at in range(selection.count())]

    def _selected_lines(self) -> list[int]:
        blocks = self._selected_blocks()
        return sorted({line for block in blocks for line in range(block.top(), block.bottom() + 1)})

    def _selected_columns(self) -> list[int]:
        blocks = self._selected_blocks()
        return [
            column
            for column in self._visible_columns()
            if any(block.left() <= column <= block.right() for block in blocks)
        ]
