"""The one table, which behaves like a spreadsheet and copies and pastes with Excel."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import partial
from typing import Generic

from PySide6.QtCore import (
    QItemSelectionModel,
    QModelIndex,
    QPoint,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QTableView,
    QWidget,
)

from riskapp.gui.widgets.actions import make_action, separator, show_menu
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.sheet_clipboard import copy_block, pasted_block
from riskapp.gui.widgets.sheet_cursor import SheetCursor
from riskapp.gui.widgets.sheet_editing import CellDelegate
from riskapp.gui.widgets.sheet_header import SheetHeader
from riskapp.gui.widgets.sheet_heights import fit_visible_rows
from riskapp.gui.widgets.sheet_model import CellEdit, Index, Row, SheetColumn, SheetModel
from riskapp.gui.widgets.sheet_pin import PinnedColumn
from riskapp.model.errors import EditRefusedError, RiskappError

# Takes the undo step's name and the cells. Raises RiskappError to refuse them all.
ApplyEdits = Callable[[str, Sequence[CellEdit]], object]

_Key = QKeySequence.StandardKey
_Hint = QAbstractItemDelegate.EndEditHint
_Select = QItemSelectionModel.SelectionFlag


class SheetView(SheetCursor, Generic[Row]):
    """Shows rows of any type through columns, and hands edits to its owner as texts.

    The owner changes the project and calls `show_rows` again. Sorting, filtering and hidden
    columns are matters of the view alone. Actions added to it appear in its context menu.
    """

    _search_cleared = Signal()
    selection_moved = Signal()
    row_activated = Signal(int)  # An index of the rows; a read-only cell got Enter or two clicks.

    def __init__(
        self,
        apply: ApplyEdits | None = None,
        *,
        identify: Callable[[Row], Hashable] | None = None,
        grows: bool = False,
    ) -> None:
        """`identify` lets the selection follow rows that move; `grows` adds a line for new rows."""
        super().__init__()
        self._apply, self._identify = apply, identify
        self._typed: tuple[int, int, str] | None = None
        self.sheet: SheetModel[Row] = SheetModel(self, grows)
        self.header = SheetHeader(self, self.sheet, self.rearrange)
        self.setHorizontalHeader(self.header)
        self.setModel(self.sheet)
        self._delegate = CellDelegate(self, self.sheet, self._commit_cell)
        self._delegate.finished.connect(self._finish_cell)
        self.setItemDelegate(self._delegate)
        self.pinned = PinnedColumn(self, self.sheet)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(
            QTableView.EditTrigger.DoubleClicked
            | QTableView.EditTrigger.EditKeyPressed
            | QTableView.EditTrigger.AnyKeyPressed
        )
        self.setTabKeyNavigation(apply is not None)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() + 8)
        self.verticalHeader().setVisible(apply is not None)
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(lambda: fit_visible_rows(self, self.sheet))
        self.verticalScrollBar().valueChanged.connect(lambda: self._fitting.start())
        self.header.sectionResized.connect(lambda: self._fitting.start())
        self.selectionModel().selectionChanged.connect(lambda: self.selection_moved.emit())
        self.doubleClicked.connect(self._activate)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        self._add_actions()

    def show_rows(
        self,
        columns: Sequence[SheetColumn[Row]],
        rows: Sequence[Row],
        marked: Callable[[Row], bool] | None = None,
    ) -> None:
        """Show new content, keeping selection and scroll position. Marked rows stand out."""
        sheet = self.sheet
        same_columns = [c.heading for c in columns] == [c.heading for c in sheet.columns]
        sheet.marked = marked
        if same_columns and self._same_rows(rows):
            # As in Excel, an edited row stays where it is until the next sort or filter.
            sheet.columns, sheet.rows = columns, rows
            self.viewport().update()
            self._fitting.start()
        else:
            self._reset(columns, rows)
        if not same_columns:
            self.header.fit_columns()
        self.pinned.follow()

    def rearrange(self) -> None:
        """Apply the sheet's search, filters and sorting afresh."""
        self._reset(self.sheet.columns, self.sheet.rows)

    def lift_filters(self) -> None:
        self.sheet.filters, self.sheet.search = {}, ""
        self._search_cleared.emit()
        self.rearrange()

    def search_box(self, placeholder: str = "Search") -> QLineEdit:
        """Make a box that narrows the sheet to the rows that hold all the typed words."""
        box = QLineEdit(placeholderText=placeholder, clearButtonEnabled=True)
        box.setAccessibleName(placeholder)
        box.setMaximumWidth(200)
        pause = QTimer(box, singleShot=True, interval=150)
        pause.timeout.connect(lambda: self._search(box.text()))
        box.textChanged.connect(lambda: pause.start())
        box.returnPressed.connect(self.setFocus)
        self._search_cleared.connect(box.clear)
        make_action(self, "Find", box.setFocus, shortcut=_Key.Find)
        return box

    def selected_rows(self) -> list[int]:
        """Give the rows that have a selected cell, as indexes of the rows, in screen order."""
        order = self.sheet.order
        return [order[line] for line in self._selected_lines() if line < len(order)]

    def selected_items(self) -> list[Row]:
        """Give what the selected rows show, in screen order."""
        return [self.sheet.rows[row] for row in self.selected_rows()]

    def select_item(self, identity: Hashable, column: int | None = None) -> None:
        """Go to the row that `identify` knows by this value, if there is one."""
        for at, row in enumerate(self.sheet.rows):
            if self._identify and self._identify(row) == identity:
                self.select_row(at, column)
                return

    def current_row(self) -> Row | None:
        line = self.currentIndex().row()
        if not 0 <= line < len(self.sheet.order):
            return None
        return self.sheet.rows[self.sheet.order[line]]

    def select_row(self, row: int, column: int | None = None) -> None:
        """Go to a row, lifting any search or filter that hides it."""
        if row not in self.sheet.order:
            self.lift_filters()
        if column is None:
            column = max(self.currentIndex().column(), 0)
        index = self.sheet.index(self.sheet.order.index(row), column)
        self.selectionModel().setCurrentIndex(index, _Select.ClearAndSelect | self._whole_rows())
        self.scrollTo(index)

    def copy(self) -> None:
        lines, columns = self._selected_lines(), self._selected_columns()
        copy_block([[self.sheet.text_at(line, column) for column in columns] for line in lines])

    def cut(self) -> None:
        self.copy()
        self.fill("Cut cells", "")

    def paste(self) -> None:
        block = pasted_block()
        lines, columns = self._selected_lines(), self._selected_columns()
        if not (block and lines and columns):
            return
        if len(block) == 1 and len(block[0]) == 1:
            self.fill("Paste", block[0][0])
            return
        if len(lines) % len(block) == 0 and lines[-1] - lines[0] == len(lines) - 1:
            block *= len(lines) // len(block)  # As in Excel, a taller selection repeats it.
        targets = self.header.visible_columns()
        targets = targets[targets.index(columns[0]) :]
        too_wide = any(any(cells[len(targets) :]) for cells in block)
        too_long = not self.sheet.grows and lines[0] + len(block) > len(self.sheet.order)
        if too_wide or too_long:
            side = "left" if too_wide else "up"
            notify(self, f"The copied cells do not fit here. Paste further {side}, or copy fewer.")
            return
        self.set_cells(
            "Paste",
            (
                (lines[0] + down, column, text)
                for down, cells in enumerate(block)
                for column, text in zip(targets, cells, strict=False)
            ),
        )

    def fill(self, name: str, text: str) -> None:
        """Put one text in every selected cell, as one undo step."""
        self.set_cells(name, ((line, column, text) for line, column in self._selected_cells()))

    def fill_down(self) -> None:
        """Copy the selection's first line into the rest; one line takes from the line above."""
        lines = self._selected_lines()
        if not lines:
            return
        source = lines[0] if len(lines) > 1 else lines[0] - 1
        if source >= 0:
            cells = ((line, column) for line, column in self._selected_cells() if line != source)
            self.set_cells("Fill down", ((at, c, self.sheet.text_at(source, c)) for at, c in cells))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not index.isValid():
            was_editing = self.state() == QTableView.State.EditingState
            super().keyPressEvent(event)
            if not was_editing and self.state() == QTableView.State.EditingState:
                self._delegate.typing_over = bool(event.text())
        elif self._apply:
            self.move_by(event)
        else:
            self._activate(index)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, _Hint.NoHint)
        self._delegate.typing_over = False
        self._flush()

    def scrollTo(  # noqa: N802 - Qt's name.
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        super().scrollTo(index, hint)
        self.pinned.uncover(index.column())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fitting.start()
        self.pinned.follow()

    def _add_actions(self) -> None:
        make_action(self, "Copy", self.copy, shortcut=_Key.Copy)
        if self._apply:
            make_action(self, "Cut", self.cut, shortcut=_Key.Cut)
            make_action(self, "Paste", self.paste, shortcut=_Key.Paste)
            # Not the standard key for deleting, which on Linux includes Ctrl+D.
            clear = partial(self.fill, "Clear cells", "")
            make_action(self, "Clear", clear, shortcut="Del Backspace")
            make_action(self, "Fill down", self.fill_down, shortcut="Ctrl+D")
            make_action(self, "Choose from list", self._offer_choices, shortcut="Alt+Down")
        make_action(self, "Sort, filter and columns…", self._column_menu, shortcut="Ctrl+Shift+L")
        self.addAction(separator(self))

    def _commit_cell(self, line: int, column: int, text: str) -> None:
        # Held until the editor has closed: the edit may reset the model under it.
        self._typed = (line, column, text)

    def _flush(self) -> None:
        typed, self._typed = self._typed, None
        if typed:
            self.set_cells(f"Edit {self.sheet.columns[typed[1]].heading}", [typed])

    def set_cells(self, name: str, cells: Iterable[tuple[int, int, str]]) -> bool:
        """Set cells by line and column, as one undo step. Tells whether that was accepted."""
        sheet = self.sheet
        wanted = [cell for cell in cells if cell[2] != sheet.text_at(cell[0], cell[1])]
        edits = [
            CellEdit(sheet.source_row(line), column, text)
            for line, column, text in wanted
            if sheet.columns[column].editable
        ]
        try:
            if edits and self._apply:
                self._apply(name, edits)
            elif wanted:
                raise EditRefusedError("These cells cannot be changed here.")
        except RiskappError as refusal:
            notify(self, str(refusal))
            return False
        return True

    def _same_rows(self, rows: Sequence[Row]) -> bool:
        before, identify = self.sheet.rows, self._identify
        if len(rows) != len(before):
            return False
        if identify is None:
            return self.sheet.order == range(len(rows))
        return all(
            old is new or identify(old) == identify(new)
            for old, new in zip(before, rows, strict=True)
        )

    def _reset(self, columns: Sequence[SheetColumn[Row]], rows: Sequence[Row]) -> None:
        sheet, identify = self.sheet, self._identify
        current, current_row = self.currentIndex(), self.current_row()
        line, column = current.row(), min(current.column(), len(columns) - 1)
        selected = self.selected_items()
        selected_columns = self._selected_columns()
        scrolled = self.verticalScrollBar().value(), self.horizontalScrollBar().value()
        is_new = self._new_row_test() if sheet.filters or sheet.search else None
        sheet.beginResetModel()
        sheet.columns, sheet.rows = columns, rows
        sheet.arrange(keep=is_new)
        sheet.endResetModel()
        self.header.restore()
        lines: Collection[int] = ()
        if identify and current_row is not None:
            line_of = {identify(rows[row]): at for at, row in enumerate(sheet.order)}
            line = line_of.get(identify(current_row), line)
            lines = [line_of[key] for key in map(identify, selected) if key in line_of]
        if line < 0 and self._apply and self.hasFocus():  # The rows came after the focus did.
            line, column = 0, next(iter(self._visible_columns()), 0)
        self._reselect(min(line, sheet.rowCount() - 1), column, lines, selected_columns)
        if not self.currentIndex().isValid():
            self.selection_moved.emit()
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled[0])
        self.horizontalScrollBar().setValue(scrolled[1])
        self._fitting.start()

    def _new_row_test(self) -> Callable[[Row], bool] | None:
        """Give a test for rows that were just added, which no filter should hide."""
        if not (identify := self._identify):
            return None
        known = set(map(identify, self.sheet.rows))
        return lambda row: identify(row) not in known

    def _selected_cells(self) -> list[tuple[int, int]]:
        visible = set(self.header.visible_columns())
        return [
            (line, column)
            for block in self._selected_blocks()
            for line in range(block.top(), block.bottom() + 1)
            for column in range(block.left(), block.right() + 1)
            if column in visible and (line < len(self.sheet.order) or block.height() == 1)
        ]

    def _finish_cell(self, editor: QWidget, key: QKeyEvent) -> None:
        # Move without opening the next editor, so that typing replaces and arrows still move.
        self.commitData(editor)
        self.closeEditor(editor, _Hint.NoHint)
        self.move_by(key)

    def _search(self, words: str) -> None:
        if words != self.sheet.search:
            self.sheet.search = words
            self.rearrange()

    def _activate(self, index: QModelIndex) -> None:
        if index.row() < len(self.sheet.order) and not self.sheet.columns[index.column()].editable:
            self.row_activated.emit(self.sheet.order[index.row()])

    def _offer_choices(self) -> None:
        index = self.currentIndex()
        if index.isValid() and self.sheet.columns[index.column()].choices:
            self.edit(index)
            editor = self.indexWidget(index)
            if isinstance(editor, QLineEdit) and (completer := editor.completer()):
                completer.complete()

    def _column_menu(self) -> None:
        self.header.show_menu(max(self.currentIndex().column(), 0))

    def _show_menu(self, position: QPoint) -> None:
        show_menu(self, self.actions(), self.viewport().mapToGlobal(position))
