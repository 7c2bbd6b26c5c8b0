"""The Critical items workspace."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from riskapp.analysis.fmeca.critical_list import Grouping, ListedMode
from riskapp.analysis.fmeca.risk import critical_rule, prefers_cn
from riskapp.display.numbers import counted
from riskapp.figures.fmeca.charts import matrix_note, zone_bands
from riskapp.gui.critical_items.findings import CriticalCharts, CriticalFindings, critical_findings
from riskapp.gui.critical_items.matrix import MatrixView, WantedCell
from riskapp.gui.exporting import export_part
from riskapp.gui.fmeca.assumed_scale import AssumedScaleBar
from riskapp.gui.fmeca.chooser import WorksheetChooser
from riskapp.gui.jobs import Job
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import add_to_far_end
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.containers import Stack, TabBar
from riskapp.gui.widgets.labels import EmptyState, Label, StatusLine, button, tooltip
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit
from riskapp.gui.workspace import Workspace
from riskapp.model.edits.fmeca import list_single_points, set_cells
from riskapp.model.project import Project

_TABS = ("By item (CIL)", "By function (CFL)", "Item summary", "Item criticality")
_BY_ITEM, _BY_FUNCTION, _SUMMARY, _CRITICALITY = range(len(_TABS))


class CriticalItemsWorkspace(Workspace):
    """The charts over the list. Selecting cells of the matrix narrows the list."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.chooser = WorksheetChooser(session, offers_all=True)
        self.chooser.chosen.connect(self.refresh)
        self.assumed = AssumedScaleBar(session)
        self.single_points = QCheckBox()
        self.single_points.setToolTip(
            tooltip("Those that the worksheet states, and those of the matrix and the fault trees.")
        )
        self.single_points.clicked.connect(self._list_single_points)
        self.matrix = MatrixView()
        self.matrix.itemSelectionChanged.connect(self._show_list)
        self.pareto = ChartView()
        self.grouping = TabBar(_TABS)
        self.grouping.setUsesScrollButtons(False)
        self.grouping.show_tabs({_TABS[_CRITICALITY]: False})
        self.grouping.currentChanged.connect(self.refresh)
        self.sheet: SheetView[ListedMode] = SheetView(
            self._set_cells, identify=lambda e: e.mode.key
        )
        self.sheet.row_activated.connect(self._open_row)
        self.sheet.selection_moved.connect(self._show_selection)
        self.items, self.item_criticality = ResultTable(titled=False), ResultTable(titled=False)
        self.items.key_activated.connect(session.reveal)
        self.count = Label(wrap=False)
        self.unanalysed = Label(tone="warning")
        self.unanalysed.hide()
        self.show_all = button("Show all", self.matrix.clearSelection)
        self.rule = StatusLine()
        self._matrix_title, self._matrix_note = Label(bold=True), Label(tone="muted")
        self._lists = Stack(self.sheet, self.items, self.item_criticality)
        self._charts = QSplitter(childrenCollapsible=False)
        self._findings: CriticalFindings | None = None
        self._job = Job(self)
        self._wanted = session.service(WantedCell)
        self.empty = EmptyState(
            "Critical items",
            "The failure modes that pass the limits of their worksheet are listed here, by "
            "item and by function, with the reason for each.",
            [("Go to the FMECA", lambda: session.workspace_requested.emit("FMECA"))],
        )
        self._content = self._lay_out()
        self._pages = Stack(self.empty, self._content)
        self.body.addWidget(self.assumed)
        self.set_content(self._pages)
        self.add_chooser(self.chooser)
        open_row = self.add_command(
            "Open row in FMECA", self._open_row, "Ctrl+J", icon="table-large", needs=self._has_rows
        )
        self.sheet.addAction(open_row)
        self.add_export(self._export, self._has_rows)
        self.toolbar.addWidget(self.single_points)
        self.add_tab_commands()
        add_to_far_end(self.toolbar, self.sheet.search_box())

    def refresh(self) -> None:
        if self._wanted.worksheet:
            self.chooser.choose(self._wanted.worksheet)
            self.grouping.setCurrentIndex(_BY_ITEM)
        project, worksheets = self.session.project, self.chooser.worksheets
        self.chooser.refresh()
        self._pages.show_page(self._content if self._has_rows() else self.empty)
        self.toolbar.setVisible(bool(worksheets))
        self.assumed.show_worksheets(worksheets)
        self.single_points.setChecked(
            all(worksheet.scheme.single_point_limit is not None for worksheet in worksheets)
        )
        has_cn = any(prefers_cn(worksheet.scheme) for worksheet in worksheets)
        self.single_points.setText(
            "Single points with no CN are critical" if has_cn else "Single points are critical"
        )
        self.enable_commands()
        if not self._has_rows():
            self._job.cancel()
            return
        shown = self._findings.worksheets if self._findings else ()
        if [sheet.key for sheet in shown] != [sheet.key for sheet in worksheets]:
            self.matrix.clearSelection()
        tab = self.grouping.currentIndex()
        tables = {_SUMMARY: self.items, _CRITICALITY: self.item_criticality}
        self._lists.show_page(tables.get(tab, self.sheet))
        self._content.setFocusProxy(self._lists)
        self.count.setText("Updating…")
        by: Grouping = "function" if tab == _BY_FUNCTION else "component"
        self._job.start(lambda _: critical_findings(project, worksheets, by), self._show)

    def panes(self) -> Sequence[QWidget]:
        if not self._has_rows():
            return [self]
        return [self._lists] if self._charts.isHidden() else [self._lists, self.matrix]

    def _has_rows(self) -> bool:
        return any(worksheet.modes for worksheet in self.chooser.worksheets)

    def _show_selection(self) -> None:
        if self.isVisible():
            entry = self.sheet.current_row()
            self.session.select_one(entry.mode.key if entry else None)

    def _lay_out(self) -> QWidget:
        left, lower = QWidget(), QWidget()
        column = QVBoxLayout(left)
        column.setContentsMargins(4, 2, 4, 2)
        column.setSpacing(3)
        for widget in (self._matrix_title, self.matrix, self.matrix.legend, self._matrix_note):
            column.addWidget(widget)
        self._charts.addWidget(left)
        self._charts.addWidget(self.pareto)
        self._charts.setSizes([620, 580])
        bar = QHBoxLayout()
        bar.addWidget(self.grouping)
        bar.addStretch()
        bar.addWidget(self.count)
        bar.addWidget(self.show_all)
        column = QVBoxLayout(lower)
        column.setContentsMargins(4, 2, 4, 0)
        column.setSpacing(0)
        column.addWidget(self.unanalysed)
        column.addLayout(bar)
        column.addWidget(self._lists, 1)
        column.addWidget(self.rule)
        whole = QSplitter(Qt.Orientation.Vertical)
        whole.addWidget(self._charts)
        whole.addWidget(lower)
        whole.setSizes([310, 380])
        return whole

    def _show(self, findings: CriticalFindings) -> None:
        self._findings = findings
        self._charts.setVisible(findings.charts is not None)
        if findings.charts:
            self._show_charts(findings.charts)
        else:
            self.rule.setText("Choose one worksheet to see its limits and its matrix.")
        self.items.show_table(findings.items)
        self.items.view.header.fit_columns()
        self.item_criticality.show_table(findings.item_criticality)
        self.grouping.show_tabs({_TABS[_CRITICALITY]: bool(findings.item_criticality.rows)})
        self._show_list()

    def _show_charts(self, charts: CriticalCharts) -> None:
        scheme = charts.worksheet.scheme
        self._matrix_title.setText(
            f"{scheme.severity.name} (down) by {charts.matrix.across.lower()} (across)"
        )
        self._matrix_note.setText(matrix_note(charts.matrix))
        self.rule.setText(f"{critical_rule(scheme)} Select cells of the matrix to filter the list.")
        self.matrix.show_matrix(charts.matrix, zone_bands(scheme))
        if self._wanted.worksheet:
            self._wanted.worksheet = None
            self.matrix.clearSelection()
            if cell := self.matrix.item(self._wanted.row, self._wanted.column):
                cell.setSelected(True)
        self.pareto.setVisible(bool(charts.pareto.names))
        self.pareto.show_chart(charts.pareto)

    def _show_list(self) -> None:
        if (findings := self._findings) is None:
            return
        entries, chosen = findings.entries, self.matrix.chosen_rows()
        undecided = sum(entry.undecided for entry in entries)
        modes = counted(sum(len(sheet.modes) for sheet in findings.worksheets), "failure mode")
        count = f"{len(entries) - undecided:,} of {modes} critical"
        if undecided:
            count += f", {undecided:,} undecided"
        self.unanalysed.setText(
            f"Also undecided: {counted(findings.unanalysed, 'single-point item')} with no "
            f"failure mode yet. See {_TABS[_SUMMARY]}."
        )
        self.unanalysed.setVisible(findings.unanalysed > 0)
        if chosen is not None and findings.charts:
            keys = {findings.charts.worksheet.modes[row].key for row in chosen}
            entries = [entry for entry in entries if entry.mode.key in keys]
            count = f"{len(entries):,} shown; {count}  "
        self.sheet.show_rows(list(findings.columns.values()), entries)
        self.count.setText(count)
        self.show_all.setVisible(chosen is not None)

    def _set_cells(self, name: str, cells: Sequence[CellEdit]) -> None:
        fields = list(self._findings.columns) if self._findings else []
        # By key, since the list may be a moment behind the worksheets.
        keyed = [(self.sheet.sheet.rows[row].mode.key, fields[at], text) for row, at, text in cells]

        def change(project: Project) -> Project:
            for worksheet in self.chooser.worksheets:
                rows = {mode.key: row for row, mode in enumerate(worksheet.modes)}
                own = [(rows[key], field, text) for key, field, text in keyed if key in rows]
                project = set_cells(project, worksheet.key, own)
            return project

        self.session.apply(name, change)

    def _list_single_points(self, wanted: bool) -> None:
        keys = [worksheet.key for worksheet in self.chooser.worksheets]
        self.session.edit("Change the criteria", lambda p: list_single_points(p, keys, wanted))

    def _open_row(self) -> None:
        if entry := self.sheet.current_row():
            self.session.reveal(entry.mode.key)

    def _export(self) -> None:
        first, *others = self.chooser.worksheets
        name = None if others else first.name
        export_part(self, self.session, "cil", name=name, stem="Critical items")
