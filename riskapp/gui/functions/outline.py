"""The functional tree as an outline. It shows, selects and drags; the workspace makes the edits."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QItemSelectionModel,
    QObject,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QDrag, QDropEvent, QFont, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from riskapp.analysis.functions.coverage import performers
from riskapp.gui.widgets.canvas_geometry import Side
from riskapp.gui.widgets.labels import tooltip
from riskapp.gui.widgets.sheet_model import Index
from riskapp.model.functions import Outline
from riskapp.model.keys import Key
from riskapp.model.project import Project

NUMBER, NAME, BASIC, COMPONENTS = range(4)

_HEADINGS = {
    "Number": "An imported or typed number stays until you renumber. Others follow the outline.",
    "Function": "A verb and a noun, such as 'Store energy'.",
    "Basic": "A basic function is not split further. It gets components and failure modes.",
    "Components": "Those that perform the function, from the matrix.",
}
_KEY = Qt.ItemDataRole.UserRole
_ENDING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_SIDES: dict[QTreeWidget.DropIndicatorPosition, Side] = {
    QTreeWidget.DropIndicatorPosition.AboveItem: "before",
    QTreeWidget.DropIndicatorPosition.BelowItem: "after",
}


class OutlineView(QTreeWidget):
    """Reports typing, drops and folding as signals, and never changes the project."""

    # A function's key, the column, the text, and the key that ended the typing (0 if none did).
    typed = Signal(str, int, str, int)
    typing_cancelled = Signal()
    # A function's key ('' for the end of the list), and the side of it where the selection goes.
    dropped = Signal(str, str)
    folded = Signal(str, bool)  # A function's key, and whether it is now collapsed.

    def __init__(self) -> None:
        super().__init__()
        self.items: dict[Key, QTreeWidgetItem] = {}
        self._rows: dict[Key, tuple[str, ...]] = {}
        self._parents: list[tuple[Key, Key | None]] = []
        self._delegate = _Delegate(self)
        self.setItemDelegate(self._delegate)
        self.setAccessibleName("Outline of the functions")
        self.setHeaderLabels(list(_HEADINGS))
        for column, text in enumerate(_HEADINGS.values()):
            self.headerItem().setToolTip(column, tooltip(text))
        self.setTreePosition(NAME)
        self.setFrameShape(QTreeWidget.Shape.NoFrame)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setAllColumnsShowFocus(True)
        self.setExpandsOnDoubleClick(False)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QTreeWidget.EditTrigger.DoubleClicked)
        self.setDragDropMode(QTreeWidget.DragDropMode.InternalMove)
        self.header().setSectionsMovable(False)
        self.header().setSectionResizeMode(BASIC, QHeaderView.ResizeMode.Fixed)
        for column, letters in ((NUMBER, 12), (NAME, 62), (BASIC, 10)):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance("8" * letters))
        self.itemCollapsed.connect(lambda item: self.folded.emit(_key(item), True))
        self.itemExpanded.connect(lambda item: self.folded.emit(_key(item), False))

    def show_project(self, project: Project, collapsed: Collection[Key]) -> None:
        outline, columns = Outline(project.functions), performers(project)
        parents = [(key, outline.parents[key]) for key in outline]
        selected, scrolled = self.selected_keys(), self.verticalScrollBar().value()
        self.blockSignals(True)
        if rebuilt := parents != self._parents:
            self._rebuild(parents)
        bold = QFont()
        bold.setBold(True)
        for key, item in self.items.items():
            function, column = project.functions[key], columns.get(key)
            basic = outline.is_basic(key)
            components = column.all if column else []
            names = ", ".join(project.components[component].name for component in components)
            row = (function.number, function.name, "● basic" if basic else "", names, function.note)
            if row != self._rows.get(key):
                self._rows[key] = row
                for at, text in enumerate(row[: len(_HEADINGS)]):
                    item.setText(at, text)
                item.setFont(NAME, QFont() if basic else bold)
                item.setToolTip(NAME, tooltip(f"{function.title}\n{function.note}".strip()))
                item.setToolTip(COMPONENTS, tooltip(names))
            if not basic and item.isExpanded() == (key in collapsed):
                item.setExpanded(key not in collapsed)
        if rebuilt:
            self.select(selected, scroll=False)
            self.doItemsLayout()
            self.verticalScrollBar().setValue(scrolled)
        self.blockSignals(False)

    def selected_keys(self) -> list[Key]:
        return [_key(item) for item in self.selectedItems()]

    def select(self, keys: Sequence[Key], scroll: bool = True) -> None:
        items = [self.items[key] for key in keys if key in self.items]
        self.clearSelection()
        for item in items:
            item.setSelected(True)
        if items:
            self.setCurrentItem(items[-1], NAME, QItemSelectionModel.SelectionFlag.NoUpdate)
            if scroll:
                self.scrollToItem(items[-1])

    def start_typing(self, key: Key, column: int = NAME, text: str = "") -> None:
        """Open a cell's editor, with `text` as if it had been typed already."""
        self.editItem(self.items[key], column)
        editor = self.indexWidget(self.indexFromItem(self.items[key], column))
        if text and isinstance(editor, QLineEdit):
            editor.setText(text)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        # The edit is reported only now, because it may rebuild the items under the editor.
        result, ending = self._delegate.result, self._delegate.ending
        self._delegate.result, self._delegate.ending = None, 0
        was_open = self.state() == QTreeWidget.State.EditingState
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        if result:
            self.typed.emit(*result, ending)
        elif was_open:
            self.typing_cancelled.emit()

    def startDrag(self, actions: Qt.DropAction) -> None:
        # Qt's own drag would delete the dragged rows afterwards.
        drag = QDrag(self)
        drag.setMimeData(self.mimeData(self.selectedItems()))
        drag.exec(Qt.DropAction.MoveAction)

    def dropEvent(self, event: QDropEvent) -> None:
        target = self.itemAt(event.position().toPoint())
        side = _SIDES.get(self.dropIndicatorPosition(), "onto")
        self.stopAutoScroll()
        self.setState(QTreeWidget.State.NoState)
        self.viewport().update()
        event.accept()
        self.dropped.emit(_key(target) if target else "", side)

    def _rebuild(self, parents: list[tuple[Key, Key | None]]) -> None:
        self.clear()
        self.items, self._rows, self._parents = {}, {}, parents
        for key, parent in parents:
            item = QTreeWidgetItem(self.items[parent]) if parent else QTreeWidgetItem()
            item.setData(NUMBER, _KEY, key)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            self.items[key] = item
        self.addTopLevelItems([self.items[key] for key, parent in parents if parent is None])


class _Delegate(QStyledItemDelegate):
    """Keeps what was typed, and the key that ended it, for the view to report."""

    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self.result: tuple[Key, int, str] | None = None
        self.ending = 0

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.setReadOnly(index.column() > NAME)
        if index.column() == NAME:
            editor.setPlaceholderText("A verb and a noun, such as 'Store energy'")
        return editor

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(0, 7)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        key = model.index(index.row(), NUMBER, index.parent()).data(_KEY)
        self.result = key, index.column(), editor.property("text").strip()

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.key() in _ENDING_KEYS):
            return super().eventFilter(editor, event)
        event.accept()  # Also keeps the key from the workspace's shortcuts.
        if event.type() == QEvent.Type.KeyPress:
            shift = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            back = shift and event.key() == Qt.Key.Key_Tab
            self.ending = Qt.Key.Key_Backtab if back else event.key()
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        return True


def _key(item: QTreeWidgetItem) -> Key:
    return str(item.data(NUMBER, _KEY))
