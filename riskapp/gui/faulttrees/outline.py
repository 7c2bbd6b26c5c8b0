"""The gates of the open tree as an outline, beside the diagram."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QTreeWidget, QTreeWidgetItem

from riskapp.figures.faulttree.symbols import SYMBOL_NAMES
from riskapp.gui.faulttrees.palette import symbol_icon
from riskapp.gui.faulttrees.view import TreeView
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.faulttree import Gate
from riskapp.model.keys import Key

_KEY = Qt.ItemDataRole.UserRole
_DEEPEST = 60  # Levels. The outline follows a selection no further down.
_LEAST_LABEL_WIDTH = 110  # Pixels.
_ROWS_AT_FIRST = 35
_LAG = 30  # Milliseconds, so that the diagram is drawn first.


class GateOutline(QTreeWidget):
    """A shared gate is listed under each gate that uses it, so rows are made only when opened."""

    def __init__(self, view: TreeView) -> None:
        super().__init__()
        self._view = view
        self._gates: Mapping[Key, Gate] = {}
        self._top: Key | None = None
        self._is_following = False
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(12)
        self.setIconSize(QSize(14, 14))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Outline of the gates")
        self._lag = QTimer(self, singleShot=True, interval=_LAG)
        self._lag.timeout.connect(self.refresh)
        self.itemExpanded.connect(self._fill)
        self.itemSelectionChanged.connect(self._show_in_diagram)
        self.itemClicked.connect(self._show_in_diagram)
        self.itemActivated.connect(lambda: view.setFocus())
        view.redrawn.connect(self._lag.start)
        view.selection_changed.connect(self._lag.start)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        """List the present gates, keeping open what was open, and mark the diagram's selection."""
        if not self.isVisible():
            return
        gates, top = self._view.session.project.gates, self._view.top
        self._is_following = True
        if gates is not self._gates or top != self._top:
            is_new, self._gates, self._top = top != self._top, gates, top
            self._list(self.invisibleRootItem(), [top] if top and top in gates else [])
            if is_new:
                self._open_upper_levels()
        self._mark([key for key in self._view.trail() if key in gates])
        self._is_following = False

    def _open_upper_levels(self) -> None:
        """Open level after level, for as long as the rows fit a small screen."""
        level, count = list(_rows(self.invisibleRootItem()).values()), 1
        while level:
            for row in level:
                self._fill(row)
            below = [child for row in level for child in _rows(row).values()]
            if count > 1 and count + len(below) > _ROWS_AT_FIRST:
                return
            for row in level:
                row.setExpanded(True)
            level, count = below, count + len(below)

    def _fill(self, item: QTreeWidgetItem) -> None:
        if gate := self._gates.get(item.data(0, _KEY)):
            self._list(item, [key for key in gate.inputs if key in self._gates])

    def _list(self, parent: QTreeWidgetItem, keys: Sequence[Key]) -> None:
        """Make an item's rows those of some gates. Rows that stay are kept, open or closed."""
        wanted = list(dict.fromkeys(keys))
        for key, row in _rows(parent).items():
            if key not in wanted:
                parent.removeChild(row)
        rows = _rows(parent)
        for at, key in enumerate(wanted):
            row = rows.get(key) or QTreeWidgetItem()
            was_open = row.isExpanded()
            if parent.child(at) is not row:
                parent.removeChild(row)
                parent.insertChild(at, row)
            self._describe(row, self._gates[key])
            if was_open:
                row.setExpanded(True)
                self._fill(row)

    def _describe(self, row: QTreeWidgetItem, gate: Gate) -> None:
        policy = QTreeWidgetItem.ChildIndicatorPolicy
        has_gates = any(key in self._gates for key in gate.inputs)
        row.setChildIndicatorPolicy(policy.ShowIndicator if has_gates else policy.DontShowIndicator)
        row.setData(0, _KEY, gate.key)
        row.setText(0, " ".join((gate.label or gate.name).split()))
        row.setIcon(0, symbol_icon(gate.kind))
        row.setToolTip(0, tooltip(f"{gate.label}\n{SYMBOL_NAMES[gate.kind]} {gate.name}".strip()))

    def _mark(self, trail: Sequence[Key]) -> None:
        if not self._view.current or not 0 < len(trail) <= _DEEPEST:
            self.clearSelection()
        elif [row.data(0, _KEY) for row in self.selectedItems()] != [trail[-1]]:
            item = self.invisibleRootItem()
            for key in trail:
                item.setExpanded(True)
                item = _rows(item).get(key, item)
            self.setCurrentItem(item)
            self._keep_in_sight(len(trail))

    def _keep_in_sight(self, depth: int) -> None:
        """Scroll sideways, where a row is indented too far to be read."""
        needed = depth * self.indentation() + _LEAST_LABEL_WIDTH
        self.header().setMinimumSectionSize(needed)
        self.header().resizeSection(0, max(needed, self.viewport().width()))
        self.updateGeometries()
        self.horizontalScrollBar().setValue(needed - self.viewport().width())

    def _show_in_diagram(self) -> None:
        if not self._is_following and (rows := self.selectedItems()):
            self._view.show_branch(rows[0].data(0, _KEY))


def _rows(parent: QTreeWidgetItem) -> dict[Key, QTreeWidgetItem]:
    children = (parent.child(at) for at in range(parent.childCount()))
    return {row.data(0, _KEY): row for row in children if row}
