"""The matrix as a sheet: upright headings, frozen names, and marks set by a click or a key."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPoint,
    QRect,
    QSize,
    Qt,
)
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionHeader,
    QStyleOptionViewItem,
    QTableView,
)

from riskapp.figures.diagram.text import font, wrap
from riskapp.formats.functions.marks import WRITTEN
from riskapp.gui import theme
from riskapp.gui.widgets.sheet import ApplyEdits, SheetView
from riskapp.gui.widgets.sheet_header import SheetHeader
from riskapp.gui.widgets.sheet_model import Index, SheetColumn
from riskapp.model.functions import Component, Role

FROZEN = 3  # The subsystem, the component and its finding.
MARK_WIDTH = 32

_HEADER_HEIGHT, _HEADING_SIZE, _GAP_ROOM = 178, 12, 18
_NEEDED, _REDUNDANT = WRITTEN[Role.NEEDED], WRITTEN[Role.REDUNDANT]
_NEXT_MARK = {"": _NEEDED, _NEEDED: _REDUNDANT, _REDUNDANT: "", WRITTEN[Role.UNCONFIRMED]: _NEEDED}
_TYPED_MARKS = {"x": _NEEDED, "n": _NEEDED, "r": _REDUNDANT}


class MatrixGrid(SheetView[Component]):
    """A row for each component. After the `FROZEN` columns comes one for each function."""

    def __init__(self, apply: ApplyEdits) -> None:
        super().__init__(apply, identify=lambda component: component.key, grows=True)
        self.setAccessibleName("Function/component matrix")
        self.header = self.headings = _UprightHeader(self, self.sheet, self.rearrange)
        self.setHorizontalHeader(self.header)
        self.verticalHeader().hide()
        self.setFrameShape(QTableView.Shape.NoFrame)
        self._pressed = QModelIndex()
        self._marks = _MarkDelegate(self)
        self._mark_columns = 0
        self._names = _FrozenNames(self)
        self.horizontalScrollBar().valueChanged.connect(lambda: self._names.follow())
        self.header.sectionResized.connect(lambda at: self._names.follow() if at < FROZEN else None)
        self.selectionModel().currentChanged.connect(self._point_at)

    def show_matrix(
        self, columns: Sequence[SheetColumn[Component]], rows: Sequence[Component], gaps: set[int]
    ) -> None:
        """Show the components. `gaps` are the columns of the functions that have none."""
        self.headings.gaps = gaps
        self.show_rows(columns, rows)
        for at in range(max(self._mark_columns, FROZEN), len(columns)):
            self.setItemDelegateForColumn(at, self._marks)
        self._mark_columns = max(self._mark_columns, len(columns))
        self.header.viewport().update()
        self._names.follow()

    def scroll_to_column(self, column: int) -> None:
        """Bring a column of marks up against the frozen names."""
        self.updateGeometries()
        self.horizontalScrollBar().setValue(
            self.header.sectionPosition(column) - self.frozen_width()
        )

    def frozen_width(self) -> int:
        return sum(self.columnWidth(at) for at in range(FROZEN))

    def scrollTo(  # noqa: N802 - Qt's name.
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        bar, before = self.horizontalScrollBar(), self.horizontalScrollBar().value()
        super().scrollTo(index, hint)
        if index.column() < FROZEN:
            bar.setValue(before)
        elif (covered := self.frozen_width() - self.columnViewportPosition(index.column())) > 0:
            bar.setValue(bar.value() - covered)

    def edit(  # type: ignore[override]  # Qt has two methods of this name.
        self,
        index: Index,
        trigger: QTableView.EditTrigger = QTableView.EditTrigger.AllEditTriggers,
        event: QEvent | None = None,
    ) -> bool:
        if index.column() >= FROZEN:
            return False
        if trigger & self.editTriggers():
            self.horizontalScrollBar().setValue(0)  # Out from under the frozen copy.
        return super().edit(index, trigger, event)  # type: ignore[arg-type]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, letter = self.currentIndex(), event.text().casefold()
        if index.column() < FROZEN or not (letter == " " or letter in _TYPED_MARKS):
            super().keyPressEvent(event)
        else:
            self._mark(_TYPED_MARKS.get(letter))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        self._pressed = self.indexAt(event.position().toPoint()) if plain else QModelIndex()
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.indexAt(event.position().toPoint()).column() >= FROZEN:
            self.mousePressEvent(event)
        else:
            super().mouseDoubleClickEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pressed, self._pressed = self._pressed, QModelIndex()
        if pressed.column() >= FROZEN and self.selectedIndexes() == [pressed]:
            self._mark(None)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        _rule_subsystems(self, self)

    def updateGeometries(self) -> None:  # noqa: N802 - Qt's name.
        super().updateGeometries()
        if hasattr(self, "_names"):
            self._names.follow()

    def _mark(self, mark: str | None) -> None:
        """Mark the selected cells, or with None give them the mark after the current cell's."""
        index = self.currentIndex()
        if index.row() < len(self.sheet.order):
            if mark is None:
                mark = _NEXT_MARK[self.sheet.text_at(index.row(), index.column())]
            last = self.sheet.index(len(self.sheet.order), FROZEN - 1)
            names = QItemSelection(self.sheet.index(0, 0), last)
            self.selectionModel().select(names, QItemSelectionModel.SelectionFlag.Deselect)
            self.fill("Change marks", mark)

    def _point_at(self, index: QModelIndex) -> None:
        self.headings.current = index.column()
        self.header.viewport().update()


class _UprightHeader(SheetHeader):
    gaps: Collection[int] = ()
    current = -1

    def fit_columns(self) -> None:
        for at, column in enumerate(self._sheet.columns):
            self.resizeSection(at, column.width)

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), _HEADER_HEIGHT)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        if section < FROZEN:
            super().paintSection(painter, rect, section)
            return
        option = QStyleOptionHeader()
        self.initStyleOption(option)
        option.rect = rect
        painter.save()
        self.style().drawControl(QStyle.ControlElement.CE_HeaderSection, option, painter, self)
        if section == self.current:
            painter.fillRect(rect, theme.tint("accent"))
        foot = rect.adjusted(0, rect.height() - _GAP_ROOM, 0, 0)
        if section in self.gaps:
            painter.setPen(theme.colour("warning"))
            painter.setFont(font(_HEADING_SIZE + 1, bold=True))
            painter.drawText(foot, Qt.AlignmentFlag.AlignCenter, "!")
        heading = str(self.model().headerData(section, Qt.Orientation.Horizontal))
        room = rect.height() - _GAP_ROOM - 3
        lines = wrap(heading, room, _HEADING_SIZE, most_lines=max(rect.width() // 14, 1))
        painter.setPen(self.palette().text().color())
        painter.setFont(font(_HEADING_SIZE))
        painter.translate(foot.topLeft())
        painter.rotate(-90)
        painter.drawText(
            QRect(0, 0, room + 3, rect.width()), Qt.AlignmentFlag.AlignVCenter, "\n".join(lines)
        )
        painter.restore()


class _MarkDelegate(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.displayAlignment = Qt.AlignmentFlag.AlignCenter
        bold = QFont(option.font)
        bold.setBold(True)
        option.font = bold


class _FrozenNames(QTableView):
    """A copy of the first columns, which lies over the grid while it is scrolled sideways."""

    def __init__(self, grid: MatrixGrid) -> None:
        super().__init__(grid)
        self._grid = grid
        self.setModel(grid.sheet)
        self.setSelectionModel(grid.selectionModel())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAutoScroll(False)
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(grid.verticalHeader().defaultSectionSize())
        self.horizontalHeader().setFixedHeight(_HEADER_HEIGHT)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for header in (self.horizontalHeader(), grid.header):
            header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        grid.verticalHeader().sectionResized.connect(
            lambda row, _, new: self.setRowHeight(row, new)
        )
        grid.verticalScrollBar().valueChanged.connect(self.verticalScrollBar().setValue)
        self.verticalScrollBar().valueChanged.connect(grid.verticalScrollBar().setValue)
        self.doubleClicked.connect(grid.edit)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(grid.customContextMenuRequested)
        self.hide()

    def follow(self) -> None:
        grid = self._grid
        self.setVisible(grid.horizontalScrollBar().value() > 0)
        for at in range(FROZEN):
            self.setColumnWidth(at, grid.columnWidth(at))
        size = QSize(grid.frozen_width(), grid.viewport().geometry().bottom() + 1)
        self.setGeometry(QRect(QPoint(), size))
        self.horizontalScrollBar().setValue(0)
        self.verticalScrollBar().setValue(grid.verticalScrollBar().value())
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        _rule_subsystems(self, self._grid)


def _rule_subsystems(view: QTableView, grid: MatrixGrid) -> None:
    """Draw a line above the first component of each subsystem."""
    sheet, width = grid.sheet, view.horizontalHeader().length() - view.horizontalHeader().offset()
    with QPainter(view.viewport()) as painter:
        painter.setPen(theme.colour("muted"))
        line = max(view.rowAt(0), 1)
        while line < len(sheet.order) and (y := view.rowViewportPosition(line)) < view.height():
            if sheet.text_at(line, 0) != sheet.text_at(line - 1, 0):
                painter.drawLine(0, y - 1, width - 1, y - 1)
            line += 1
