"""The editors that open in a sheet's cells."""

from collections.abc import Callable, Collection
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QLineEdit,
    QPlainTextEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from riskapp.gui.widgets.sheet_model import Index, SheetModel

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_TAB = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_ARROWS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right)
_GAP = 2 * "\N{NO-BREAK SPACE}"
_NEW_LINE = Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.ShiftModifier


class CellDelegate(QStyledItemDelegate):
    """Enter and Tab commit, and Alt+Enter starts a new line, as in Excel.

    The arrow keys commit too in a cell that was opened by typing over it, until F2 is pressed.
    """

    finished = Signal(QWidget, object)  # An editor, and the key event that ends its work.

    def __init__(
        self, parent: QWidget, sheet: SheetModel[Any], commit: Callable[[int, int, str], None]
    ) -> None:
        super().__init__(parent)
        self._sheet, self._commit = sheet, commit
        self.typing_over = False

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        """Keep a number clear of the next cell's text, or '1' and '5 FPMH' read as 15."""
        super().initStyleOption(option, index)
        columns, at = self._sheet.columns, index.column()
        if columns[at].numeric and option.text and at + 1 < len(columns):
            padded = option.text + _GAP
            if option.fontMetrics.horizontalAdvance(padded + _GAP) < option.rect.width():
                option.text = padded

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._sheet.columns[index.column()]
        if column.multiline:
            text = QPlainTextEdit(parent)
            text.setTabChangesFocus(True)
            return text
        line = _CompletingLine(parent, column.known_names() if column.known_names else ())
        if column.choices:
            completer = QCompleter(list(column.choices()), line)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setMaxVisibleItems(12)
            line.setCompleter(completer)
            if popup := completer.popup():
                popup.setMinimumWidth(min(420, popup.sizeHintForColumn(0) + 24))
                popup.installEventFilter(_PopupKeys(line, self))
        return line

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        place = option.rect.adjusted(0, 0, 0, 0)
        if isinstance(editor, QPlainTextEdit):
            place.setHeight(max(place.height(), 4 * editor.fontMetrics().lineSpacing() + 10))
            if viewport := editor.parentWidget():
                place.moveBottom(min(place.bottom(), max(viewport.height(), place.height())))
        editor.setGeometry(place)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if editor.property("filled"):  # A refresh must not wipe what is being typed.
            return
        editor.setProperty("filled", True)
        text = self._sheet.text_at(index.row(), index.column())
        if isinstance(editor, QPlainTextEdit):
            editor.setPlainText(text)
            editor.selectAll()
        elif isinstance(editor, QLineEdit):
            editor.setText(text)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        text = editor.property("plainText" if isinstance(editor, QPlainTextEdit) else "text")
        if text != self._sheet.text_at(index.row(), index.column()):
            self._commit(index.row(), index.column(), text)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if not (event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent)):
            return super().eventFilter(editor, event)
        key, modifiers = event.key(), event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if key == Qt.Key.Key_F2:
            self.typing_over = False
        elif key in _ENTER and isinstance(editor, QPlainTextEdit) and modifiers & _NEW_LINE:
            editor.insertPlainText("\n")
        elif key in (*_ENTER, *_TAB) or (key in _ARROWS and self.typing_over and not modifiers):
            self.finished.emit(editor, event)
        else:
            return super().eventFilter(editor, event)
        return True


class _CompletingLine(QLineEdit):
    """As in Excel, the only name that starts with what is typed is filled in, selected.

    So typing on replaces the rest, and Delete or Backspace removes it.
    """

    def __init__(self, parent: QWidget, names: Collection[str]) -> None:
        super().__init__(parent)
        self._names = names

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        typed = self.text()
        is_character = bool(event.text()) and event.text().isprintable()
        if not (is_character and typed and self.cursorPosition() == len(typed)):
            return
        matches = [name for name in self._names if name.lower().startswith(typed.lower())]
        if len(matches) == 1 and (rest := matches[0][len(typed) :]):
            self.setText(typed + rest)
            self.setSelection(len(typed), len(rest))


class _PopupKeys(QObject):
    """Lets one Enter or Tab finish the cell; a completer would keep the first for itself."""

    def __init__(self, editor: QLineEdit, delegate: CellDelegate) -> None:
        super().__init__(editor)
        self._editor, self._delegate = editor, delegate

    def eventFilter(self, popup: QObject, event: QEvent) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress
        if not (pressed and isinstance(event, QKeyEvent) and isinstance(popup, QWidget)):
            return False
        sideways = (Qt.Key.Key_Left, Qt.Key.Key_Right) if self._delegate.typing_over else ()
        if event.key() not in (*_ENTER, *_TAB, *sideways):
            return False
        popup.hide()
        return QApplication.sendEvent(self._editor, event)
