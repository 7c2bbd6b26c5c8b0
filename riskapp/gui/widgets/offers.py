"""A list of existing items that drops from a text field while the user types."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QVBoxLayout

from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.picker import Entries, ItemList
from riskapp.model.keys import Key

_STEPS: dict[int, int] = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}
_TAKING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
_WIDTH = 360


class Offers(QObject):
    """Nothing is taken unless it is clicked or chosen with the arrows: Enter keeps what is typed.

    `find` gives the entries for the typed text, and `take` gets the chosen one's key. In a sheet,
    Down must still finish the cell, so there it takes Alt+Down to enter the list, as in Excel.
    """

    def __init__(
        self,
        field: QLineEdit,
        question: str,
        find: Callable[[str], Entries],
        take: Callable[[Key], object],
        *,
        in_sheet: bool = False,
    ) -> None:
        super().__init__(field)
        self._field, self._find, self._take = field, find, take
        self._in_sheet = in_sheet
        hint = f"{question} Click it, or {'Alt+↓' if in_sheet else '↓'} and Enter"
        self.list = ItemList(question)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._take_current)
        # Unlike a popup window, a plain child leaves the keys and the mouse to their owners.
        self.panel = QFrame(field, frameShape=QFrame.Shape.StyledPanel)
        self.panel.setAutoFillBackground(True)
        self.panel.hide()
        caption = Label(hint, tone="muted", wrap=False)
        caption.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        column = QVBoxLayout(self.panel)
        column.setContentsMargins(4, 3, 4, 4)
        column.setSpacing(2)
        column.addWidget(caption)
        column.addWidget(self.list)
        field.destroyed.connect(self.panel.deleteLater)
        field.textEdited.connect(self._offer)
        field.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusOut, QEvent.Type.Hide):
            self.panel.hide()
        elif isinstance(event, QKeyEvent) and self.panel.isVisible():
            if event.type() == QEvent.Type.KeyPress:
                return self._use_key(event)
            if event.type() == QEvent.Type.ShortcutOverride and self._moves_in_list(event):
                event.accept()
                return True
        return False

    def _moves_in_list(self, event: QKeyEvent) -> bool:
        with_alt = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
        has_entered = self.list.currentRow() >= 0
        return event.key() in _STEPS and (with_alt or has_entered or not self._in_sheet)

    def _use_key(self, event: QKeyEvent) -> bool:
        key = event.key()
        if self._moves_in_list(event):
            row = self.list.currentRow() + _STEPS[key]
            self.list.setCurrentRow(max(-1, min(row, self.list.count() - 1)))
            return True
        if key in _TAKING_KEYS and self.list.currentRow() >= 0:
            self._take_current()
            return True
        if key in (*_TAKING_KEYS, Qt.Key.Key_Escape):
            self.panel.hide()
        return False

    def _take_current(self) -> None:
        self.panel.hide()
        self._take(self.list.selected_keys()[0])

    def _offer(self, text: str) -> None:
        entries = self._find(text)
        self.list.show_entries(entries)
        self.list.setCurrentRow(-1)
        if entries:
            self._place()
        self.panel.setVisible(bool(entries))

    def _place(self) -> None:
        """Put the list under the field, or above it where the window ends."""
        window, panel = self._field.window(), self.panel
        if panel.parent() is not window:
            panel.setParent(window)
        row_height = self.list.sizeHintForRow(0) + 2 * self.list.spacing()
        self.list.setFixedHeight(self.list.count() * row_height + 2 * self.list.frameWidth() + 2)
        panel.adjustSize()
        panel.resize(max(_WIDTH, panel.width(), self._field.width()), panel.height())
        corner = self._field.mapTo(window, QPoint(0, 0))
        y = corner.y() + self._field.height()
        if y + panel.height() > window.height():
            y = corner.y() - panel.height()
        panel.move(max(0, min(corner.x(), window.width() - panel.width())), y)
        panel.raise_()
