"""Choosing items of the project from a list, or by typing part of a name."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QListWidget, QListWidgetItem, QWidget

from riskapp.gui.widgets.dialogs import EditDialog
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.errors import EditRefusedError
from riskapp.model.keys import Key

_KEY = Qt.ItemDataRole.UserRole
_MOST_SHOWN = 500
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)

Entries = list[tuple[Key, str]]  # Each item's key and title.


class ItemList(QListWidget):
    """A list of titles, each of which stands for an item's key."""

    chosen = Signal(list)  # The keys of the selected items, on Enter or a double click.

    def __init__(self, name: str) -> None:
        super().__init__()
        self._shown: Entries = []
        self.setAccessibleName(name)
        self.setUniformItemSizes(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemDoubleClicked.connect(lambda: self.chosen.emit(self.selected_keys()))

    def show_entries(self, entries: Entries) -> None:
        if entries == self._shown:
            return
        self._shown, row, scrolled = entries, self.currentRow(), self.verticalScrollBar().value()
        self.clear()
        for key, text in entries:
            item = QListWidgetItem(text, self)
            item.setData(_KEY, key)
            item.setToolTip(tooltip(text))
        self.setCurrentRow(min(row, self.count() - 1))
        self.verticalScrollBar().setValue(scrolled)

    def selected_keys(self) -> list[Key]:
        items = self.selectedItems() or filter(None, [self.currentItem()])
        return [item.data(_KEY) for item in sorted(items, key=self.row)]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.chosen.emit(self.selected_keys())
        else:
            super().keyPressEvent(event)


class Picker(EditDialog):
    """`find` gives the entries for the typed text; `take` gets the chosen key and that text."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        prompt: str,
        find: Callable[[str], Entries],
        take: Callable[[Key, str], object],
    ) -> None:
        super().__init__(parent, title)
        self._find, self._take = find, take
        self.line = QLineEdit(placeholderText=prompt)
        self.line.setAccessibleName(prompt)
        self.line.textChanged.connect(self._narrow)
        self.line.installEventFilter(self)
        self.matches = ItemList("Matches")
        self.matches.chosen.connect(self.accept)
        self.body.addWidget(self.line)
        self.body.addWidget(self.matches)
        self.resize(460, 380)
        self.line.setFocus()
        self._narrow("")

    def apply(self) -> None:
        if not (keys := self.matches.selected_keys()):
            raise EditRefusedError("Nothing is chosen.", "Type a name, or pick one.")
        self._take(keys[0], self.line.text().strip())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress
        if pressed and isinstance(event, QKeyEvent) and event.key() in _LIST_KEYS:
            return QApplication.sendEvent(self.matches, event)
        return super().eventFilter(watched, event)

    def _narrow(self, text: str) -> None:
        self.matches.show_entries(self._find(text))
        self.matches.setCurrentRow(0)


def matching(titles: Mapping[Key, str], text: str) -> Entries:
    """Give the first of the entries that hold all the typed words, those with the phrase ahead."""
    words = text.casefold().split()
    found = [
        entry for entry in titles.items() if all(word in entry[1].casefold() for word in words)
    ]
    found.sort(key=lambda entry: " ".join(words) not in entry[1].casefold())
    return found[:_MOST_SHOWN]
