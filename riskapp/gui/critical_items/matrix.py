"""The criticality matrix, whose cells select failure modes, and its legend."""

import html
import textwrap
from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QLabel,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
)

from riskapp.analysis.fmeca.matrix import RiskMatrix
from riskapp.display.chart import Band
from riskapp.display.numbers import counted
from riskapp.figures.fmeca.charts import ROOMY_COLUMNS, cell_text
from riskapp.gui.session import Session
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.fmeca_schemes import Level
from riskapp.model.keys import Key

_SIGN = Qt.ItemDataRole.UserRole
_HEADING_WIDTH = 8  # In characters.


class WantedCell:
    """The cell that a link asks the Critical items to select. Get it from `session.service`."""

    def __init__(self, _: Session) -> None:
        self.worksheet: Key | None = None  # None once it has been selected.
        self.row = self.column = 0


class _SignDelegate(QStyledItemDelegate):
    """Draws the sign of a cell's risk in its corner, for those who cannot tell the colours."""

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        super().paint(painter, option, index)
        painter.save()
        font = painter.font()
        font.setPointSizeF(0.7 * font.pointSizeF())
        painter.setFont(font)
        painter.setPen(QColor(0, 0, 0, 150))
        painter.drawText(option.rect.adjusted(2, 0, 0, 0), index.data(_SIGN) or "")
        painter.restore()


class MatrixView(QTableWidget):
    """The worst severity is at the top. Its owner places `legend`."""

    def __init__(self) -> None:
        super().__init__()
        self._matrix: RiskMatrix | None = None
        self.legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.setAccessibleName("Criticality matrix")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setItemDelegate(_SignDelegate(self))
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            header.setMinimumSectionSize(14)
            header.setHighlightSections(False)

    def show_matrix(self, matrix: RiskMatrix, bands: Sequence[Band]) -> None:
        self._matrix = matrix
        self.setRowCount(len(matrix.severities))
        self.setColumnCount(len(matrix.occurrences))
        roomy = len(matrix.occurrences) <= ROOMY_COLUMNS
        labelled = len(matrix.severities) <= ROOMY_COLUMNS
        self.setVerticalHeaderLabels(
            [level.brief if labelled else str(level.value) for level in reversed(matrix.severities)]
        )
        self.setHorizontalHeaderLabels([_heading(level, roomy) for level in matrix.occurrences])
        for severity, zones in enumerate(matrix.zones):
            for occurrence, zone in enumerate(zones):
                item = _cell(matrix, severity, occurrence, bands[zone])
                self.setItem(len(matrix.rows) - 1 - severity, occurrence, item)
        used = sorted({zone for zones in matrix.zones for zone in zones}, reverse=True)
        self.legend.setText(" &nbsp; ".join(_legend_entry(bands[zone]) for zone in used))

    def chosen_rows(self) -> set[int] | None:
        """Give the worksheet's rows in the selected cells, or None if no cell is selected."""
        cells = self.selectedIndexes()
        if not (cells and self._matrix):
            return None
        return {row for cell in cells for row in self._matrix.rows[-1 - cell.row()][cell.column()]}


def _heading(level: Level, with_label: bool) -> str:
    parts = [str(level.value), level.label if with_label else ""]
    lines = (textwrap.fill(part, _HEADING_WIDTH, break_long_words=False) for part in parts if part)
    return "\n".join(lines)


def _cell(matrix: RiskMatrix, severity: int, occurrence: int, band: Band) -> QTableWidgetItem:
    item = QTableWidgetItem(cell_text(matrix, severity, occurrence))
    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
    item.setBackground(QColor(band.colour))
    item.setForeground(QColor("black"))
    item.setData(_SIGN, band.sign)
    item.setToolTip(
        tooltip(
            f"Severity {matrix.severities[severity]}\n"
            f"{matrix.across} {matrix.occurrences[occurrence]}\n{band.label}\n"
            f"{counted(len(matrix.rows[severity][occurrence]), 'failure mode')}: "
            f"{matrix.critical[severity][occurrence]:,} critical, "
            f"{matrix.undecided[severity][occurrence]:,} undecided"
        )
    )
    return item


def _legend_entry(band: Band) -> str:
    text = html.escape(f" {band.sign} {band.label} ").replace(" ", "&nbsp;")
    return f"<span style='background-color: {band.colour}; color: black'>{text}</span>"
