"""The ranking of events and the leading cut sets, narrow enough to stand beside the diagram."""

import textwrap

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHeaderView, QSplitter, QVBoxLayout, QWidget

from riskapp.analysis.quantify.results import TopResult
from riskapp.display import numbers
from riskapp.display.table import Cell, Table
from riskapp.figures.results import summary, tables
from riskapp.gui.faulttrees.gate_results import GateResults
from riskapp.gui.faulttrees.view import TreeView
from riskapp.gui.widgets.labels import Label, tooltip
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import SheetColumn
from riskapp.model.keys import Key

_FUZZY_MEASURES = ("FIM", "FUIM")
# A list shows the first of these that its table has.
_MEASURES = ("Fussell-Vesely", "Probability", "Unavailability")
_LONGEST_LABEL = 100
_SHORT_HEADINGS = {"Fussell-Vesely": "F-V", "Probability": "Prob.", "Unavailability": "Unavail."}


class ResultLists(QWidget):
    """The leading events and cut sets of the selected gate, or else of the top.

    Selecting a row lights its way up to that gate, and opening one goes to its event.
    """

    def __init__(self, view: TreeView) -> None:
        super().__init__()
        self.view, self.results = view, GateResults(view)
        self.heading, self.figures = Label(bold=True), Label()
        self.ranking, self.cut_sets = _ShortList("Event"), _ShortList("Cut set")
        self.remark = Label(tone="muted")
        self.warnings = NoteLines(most=0, last_first=True)  # There is room for its button only.
        self._shown: TopResult | None = None
        lists = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._add(lists, self.ranking, "Importance of events", other=self.cut_sets)
        self._add(lists, self.cut_sets, "Minimal cut sets", other=self.ranking)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.heading)
        column.addWidget(self.figures)
        column.addWidget(lists, 1)
        column.addWidget(self.remark)
        column.addWidget(self.warnings)
        self.results.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _add(self, lists: QSplitter, sheet: "_ShortList", title: str, other: "_ShortList") -> None:
        def light() -> None:
            keys = sheet.selected_keys()
            if keys:
                other.clearSelection()
            self.view.light(keys or other.selected_keys(), self.results.subject)

        def go_to_event() -> None:
            if keys := sheet.selected_keys():
                self.view.setFocus()
                self.view.show_node(keys[0])

        part = QWidget(lists)
        column = QVBoxLayout(part)
        column.setContentsMargins(0, 4, 0, 0)
        column.setSpacing(3)
        column.addWidget(Label(title, bold=True))
        column.addWidget(sheet, 1)
        sheet.setAccessibleName(title)
        sheet.selection_moved.connect(light)
        sheet.row_activated.connect(go_to_event)
        self.view.unlit.connect(sheet.clearSelection)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        view, result = self.view, self.results.get()
        self._show_subject(result)
        remarks = ["These results ignore the what-if marks."] if view.states else []
        if result is None:
            remarks = [self.results.error()]
        elif result.without_data:
            remarks.append(f"No data yet for {numbers.listed(result.without_data, 5)}.")
        if result and (cut_sets := result.cut_sets) and cut_sets.count != len(cut_sets.listed):
            remarks.append(cut_sets.coverage)
        self.remark.show_text(" ".join(remarks))
        self.warnings.show_notes(result.warnings if result else ())
        if result is not self._shown:
            self._shown = result
            wanted = _measures_of(result)
            self.ranking.show_table(tables.event_table(result) if result else None, wanted)
            self.cut_sets.show_table(tables.cut_set_table(result) if result else None, wanted)

    def _show_subject(self, result: TopResult | None) -> None:
        """Name the gate. The top's own figures stand over the diagram already."""
        project, key = self.view.session.project, self.results.subject or ""
        node = project.gates.get(key) or project.events.get(key)
        label = textwrap.shorten(node.label, _LONGEST_LABEL, placeholder="…") if node else ""
        name = node.name if node else ""
        self.heading.show_text(f"{label} ({name})" if label else name)
        if key == self.view.top and not self.view.current:
            self.figures.show_text("")
        elif result is None:
            self.figures.show_text("" if self.results.error() else "Calculating…")
        else:
            figures = summary.key_figures(result)
            lines = [f"{each.label}: {each.value}" for each in figures]
            if result.fuzzy and key != self.view.top:
                lines.append(summary.CONVERTED_BELOW_THE_TOP)
            self.figures.show_text("\n".join(lines))
            self.figures.setToolTip(
                tooltip("\n\n".join(f"{each.label}: {each.help}" for each in figures))
            )


def _measures_of(result: TopResult | None) -> tuple[str, ...]:
    """Name the columns that the short lists may show, with the one that ranks the events first."""
    if result and result.fuzzy:
        return _FUZZY_MEASURES
    by_criticality = result is not None and result.ranked_by == "criticality"
    return ("Criticality", *_MEASURES) if by_criticality else _MEASURES


class _ShortList(SheetView[int]):
    """A table's description and its leading measure. Sensitivity has the other columns."""

    def __init__(self, heading: str) -> None:
        super().__init__()
        self._heading = heading
        self._table = Table("", (), ())
        self.setSelectionBehavior(SheetView.SelectionBehavior.SelectRows)

    def selected_keys(self) -> list[Key]:
        return [key for row in self.selected_rows() for key in self._table.keys[row]]

    def show_table(self, table: Table | None, wanted: tuple[str, ...]) -> None:
        self.clearSelection()
        if table is None:
            self.show_rows(self.sheet.columns, ())
            return
        self._table, rows = table, table.rows
        headings = [column.heading for column in table.columns]
        most = len(wanted) if wanted is _FUZZY_MEASURES else 1
        measures = [measure for measure in wanted if measure in headings][:most]
        described = SheetColumn[int](
            self._heading,
            lambda row: _description(table, row),
            cell_help=lambda row: _in_full(table, row),
        )
        columns = [self._measure(table, headings.index(measure)) for measure in measures]
        self.show_rows([described, *columns], range(len(rows)))
        self.header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def _measure(self, table: Table, at: int) -> SheetColumn[int]:
        column = table.columns[at]

        def rounded(row: int) -> str:
            cell = table.rows[row][at]
            return numbers.probability(cell, 2) if isinstance(cell, float) else column.show(cell)

        return SheetColumn(
            _SHORT_HEADINGS.get(column.heading, column.heading),
            lambda row: table.rows[row][at],
            show=rounded,
            help=f"{column.heading}. {column.help}",
            width=self.fontMetrics().horizontalAdvance("8.8e-88") + 8,
            numeric=True,
            cell_help=lambda row: _in_full(table, row),
        )


def _description(table: Table, row: int) -> Cell:
    """Give a row's description if it has one, and else its name."""
    cells = dict(zip((column.heading for column in table.columns), table.rows[row], strict=True))
    return cells.get("Description") or table.rows[row][0]


def _in_full(table: Table, row: int) -> str:
    cells = zip(table.columns, table.rows[row], strict=True)
    return "\n".join(f"{column.heading}: {column.show(cell)}" for column, cell in cells)
