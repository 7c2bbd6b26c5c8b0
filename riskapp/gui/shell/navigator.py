"""The list of workspaces at the left of the window, under the headings of their groups."""

from itertools import groupby

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from riskapp.gui import theme
from riskapp.gui.shell.workspaces import WORKSPACES, WorkspaceEntry


class Navigator(QListWidget):
    """Its current row is the workspace on show."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Workspaces")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setIconSize(QSize(20, 20))
        self._entries: dict[int, WorkspaceEntry] = {}  # By row.
        for group, entries in groupby(WORKSPACES, lambda entry: entry.group):
            if group:
                self._add_heading(group)
            for entry in entries:
                self._entries[self.count()] = entry
                item = QListWidgetItem(theme.icon(entry.icon), entry.title, self)
                keys = QKeySequence(entry.shortcut)
                item.setToolTip(keys.toString(QKeySequence.SequenceFormat.NativeText))
                item.setSizeHint(QSize(0, 32))
        self.setCurrentRow(0)  # Or the first focus would choose a row, and build its workspace.
        widest = max(self.fontMetrics().horizontalAdvance(entry.title) for entry in WORKSPACES)
        self.setFixedWidth(widest + 56)

    @property
    def entry(self) -> WorkspaceEntry:
        return self._entries[self.currentRow()]

    def mark(self, entry: WorkspaceEntry) -> None:
        """Make a workspace's row the current one."""
        self.setCurrentRow(next(row for row, listed in self._entries.items() if listed is entry))

    def paintEvent(self, event: QPaintEvent) -> None:
        """Put the digit of each step's shortcut at the end of its row."""
        super().paintEvent(event)
        painter = QPainter(self.viewport())
        for row, entry in self._entries.items():
            item = self.item(row)
            on_highlight = self.palette().highlightedText().color()
            painter.setPen(on_highlight if item.isSelected() else theme.colour("muted"))
            place = self.visualItemRect(item).adjusted(0, 0, -5, 0)
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(place, right, entry.number)
        painter.end()

    def _add_heading(self, group: str) -> None:
        heading = QListWidgetItem(group.upper(), self)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)  # Clicks and the arrow keys pass it by.
        heading.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        heading.setSizeHint(QSize(0, 28))
        font = self.font()
        font.setBold(True)
        font.setPointSizeF(0.8 * font.pointSizeF())
        heading.setFont(font)
