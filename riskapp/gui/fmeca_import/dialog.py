"""The dialog that previews an FMECA import."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QPlainTextEdit,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.options import (
    ALL_SHEETS,
    AUTOMATIC,
    IGNORE,
    KEEP,
    RATINGS,
    ROLES,
    End,
    FormMapping,
    ImportOptions,
    only,
    parse_header_rows,
)
from riskapp.formats.sheets.workbook import Sheet, Workbook, column_letters
from riskapp.gui.fmeca_import.mapping_bar import MappingBar
from riskapp.gui.fmeca_import.preview import ColumnLine, ImportPreview, preview
from riskapp.gui.fmeca_import.scale_question import ScaleQuestions
from riskapp.gui.jobs import Job
from riskapp.gui.widgets.dialogs import EditDialog
from riskapp.gui.widgets.form import Form, FormField, finish_typing
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.fmeca_fields import RATE_UNITS
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.project import Project

_EVERY_SHEET = "All sheets with failure modes"
_SCHEMES = {kind.label: kind for kind in SchemeKind}
_RATE_UNITS = {label: unit for unit, label in RATE_UNITS.items()}
_FILE_ROWS, _FILE_COLUMNS = 200, 100
_LINE_COLUMNS: list[SheetColumn[ColumnLine]] = [
    SheetColumn("Column", lambda line: column_letters(line.column)),
    SheetColumn("Heading", lambda line: line.heading, width=140),
    SheetColumn(
        "Read as",
        lambda line: line.role,
        editable=True,
        help="What the column holds. Type, or press F2, to change it.",
        width=190,
        choices=lambda: list(ROLES.values()),
    ),
]


def ask_import_options(
    parent: QWidget, project: Project, workbook: Workbook
) -> ImportOptions | None:
    """Show the preview. Gives the analyst's corrections, or None for Cancel."""
    dialog = ImportDialog(parent, project, workbook)
    return dialog.options if dialog.exec() else None


class ImportDialog(EditDialog):
    """Each correction changes `options`, and the file is read again in the background."""

    def __init__(self, parent: QWidget, project: Project, workbook: Workbook) -> None:
        super().__init__(parent, f"Import {workbook.path.name}")
        self.options = AUTOMATIC
        self.shown = ImportPreview(None)
        self._is_accepting = False
        self._project, self._workbook, self._job = project, workbook, Job(self)
        self.form = Form(self._set_option, narrow=False)
        self.columns: SheetView[ColumnLine] = SheetView(self._set_roles)
        self.columns.setAccessibleName("Columns")
        self.columns.verticalHeader().hide()
        self.columns.setTabKeyNavigation(False)
        self.mappings = MappingBar(self._use_mapping)
        self.scales = ScaleQuestions(self._choose_end, self._choose_top)
        self.summary = Label(bold=True)
        self.result_table = ResultTable(titled=False)
        self.file_view: SheetView[int] = SheetView()
        self.file_view.setAccessibleName("The file as it is")
        self.file_view.verticalHeader().show()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Warnings")
        self.tabs = QTabWidget()
        self.import_button = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.import_button.setText("Import")
        self._lay_out()
        self._show_form()
        self.finished.connect(self._job.cancel)
        self._use_mapping(self.mappings.recall(workbook.sheets))

    def accept(self) -> None:
        """Wait for the preview of the last correction, as that is what gets remembered."""
        finish_typing()
        self._is_accepting = self._job.running
        if not self._is_accepting:
            super().accept()

    def apply(self) -> None:
        if self.shown.layout is None:
            raise InputError("Nothing can be imported yet.", "Give the sheet and its header rows.")
        is_corrected = replace(self.options, sheet=None) != AUTOMATIC
        if self.shown.mapping and is_corrected:
            self.mappings.keep(self.shown.mapping)

    def _lay_out(self) -> None:
        self.tabs.addTab(self.result_table, "As it will be imported")
        self.tabs.addTab(self.file_view, "As it is in the file")
        self.notes.setFixedHeight(6 * self.notes.fontMetrics().lineSpacing())
        splitter = QSplitter(childrenCollapsible=False)
        for widgets in (
            (self.form, self.columns, self.mappings),
            (
                self.scales,
                self.summary,
                self.tabs,
                Label("What was assumed or passed over"),
                self.notes,
            ),
        ):
            side = QWidget()
            lines = QVBoxLayout(side)
            lines.setContentsMargins(2, 0, 2, 0)
            for widget in widgets:
                lines.addWidget(widget, int(widget in (self.columns, self.tabs)))
            splitter.addWidget(side)
        splitter.setSizes([430, 750])
        splitter.setStretchFactor(1, 1)
        self.body.addWidget(splitter)
        self.resize(self.screen().availableSize().boundedTo(QSize(1200, 660)))

    def _set_option(self, name: str, text: str) -> None:
        sheet = self.shown.sheet.name if self.shown.sheet else None
        if name == "sheet":
            sheets = [each for each in self._workbook.sheets if text in (each.name, _EVERY_SHEET)]
            chosen = ALL_SHEETS if text == _EVERY_SHEET else text
            self._try(ImportOptions(sheet=chosen, mapping=self.mappings.recall(sheets)))
        elif name == "header":
            rows = parse_header_rows(text) if text.strip() else None
            options = replace(self.options, worst={}, tops={}, mapping=None)
            self._try(replace(options, sheet=options.sheet or sheet, header_rows=rows))
        elif name == "rate_unit":
            self._try(replace(self.options, rate_unit=_RATE_UNITS[text]))
        else:
            self._try(replace(self.options, scheme=_SCHEMES[text]))

    def _choose_end(self, rating: str, end: End) -> None:
        self._try(replace(self.options, worst={**self.options.worst, rating: end}))

    def _choose_top(self, rating: str, top: int) -> None:
        self._try(replace(self.options, tops={**self.options.tops, rating: top}))

    def _use_mapping(self, mapping: FormMapping | None) -> None:
        self._try(ImportOptions(mapping=mapping))

    def _set_roles(self, _name: str, edits: Sequence[CellEdit]) -> None:
        by_label = {label.casefold(): role for role, label in ROLES.items()}
        columns = dict(self.options.columns)
        for edit in edits:
            role = by_label.get(edit.text.strip().casefold() or ROLES[KEEP].casefold())
            if role is None:
                hint = did_you_mean(edit.text, ROLES.values()) + "Choose from the list."
                raise InputError(f"A column cannot be read as '{edit.text}'.", hint)
            if role not in (KEEP, IGNORE):
                columns = {column: other for column, other in columns.items() if other != role}
            columns[str(self.shown.columns[edit.row].column + 1)] = role
        self._try(replace(self.options, columns=columns))

    def _try(self, options: ImportOptions) -> None:
        self.options = options
        self.summary.setText("Reading…")
        self._job.start(partial(preview, self._project, self._workbook, options), self._show)

    def _show(self, shown: ImportPreview) -> None:
        before, self.shown = self.shown.layout, shown
        if before and shown.layout and self._withdraw_answers(before, shown.layout):
            return
        if self.options.sheet is None and shown.layout and not shown.layout.origin:
            # The whole file must be read from the sheet that was previewed.
            self.options = replace(self.options, sheet=shown.layout.sheet.name or None)
        self._show_form()
        self.scales.show_scales(shown.scales)
        self.mappings.show_mapping(shown.mapping, self.options.mapping)
        self.summary.setText(shown.summary)
        self.summary.set_tone(None if shown.layout else "error")
        self.notes.setPlainText("\n".join(shown.notes))
        self.columns.show_rows(_LINE_COLUMNS, shown.columns)
        self.tabs.setTabEnabled(0, shown.result is not None)
        if shown.result:
            self.result_table.show_table(shown.result)
            self.result_table.view.header.fit_columns()
        if shown.sheet:
            self._show_file(shown.sheet)
        self.import_button.setEnabled(shown.layout is not None)
        if self._is_accepting:
            self.accept()

    def _withdraw_answers(self, before: WorksheetLayout, after: WorksheetLayout) -> bool:
        """Read again without what was said of a scale, if its rating is now another column."""
        unmoved = [role for role in RATINGS if before.column_of(role) == after.column_of(role)]
        worst, tops = only(self.options.worst, unmoved), only(self.options.tops, unmoved)
        is_withdrawn = (worst, tops) != (self.options.worst, self.options.tops)
        if is_withdrawn:
            self._try(replace(self.options, worst=worst, tops=tops))
        return is_withdrawn

    def _show_form(self) -> None:
        names = [sheet.name for sheet in self._workbook.sheets if sheet.name]
        choices = [*names, _EVERY_SHEET] if len(names) > 1 else names
        fields = [
            FormField("sheet", "Sheet", "choice", "The sheet that holds the FMECA.", choices),
            FormField(
                "header",
                "Header rows",
                help="The rows that hold the headings. Leave it blank to have them found.",
                placeholder="Such as 4, or 4-5",
            ),
            FormField(
                "scheme", "Scheme", "choice", "How the failure modes are rated.", list(_SCHEMES)
            ),
        ]
        sheet = self.shown.sheet.name if self.shown.sheet else ""
        rows = dict.fromkeys(str(row + 1) for row in self._header_rows())
        values = {
            "sheet": _EVERY_SHEET if self.options.sheet == ALL_SHEETS else sheet,
            "header": "-".join(rows),
            "scheme": self.shown.scheme,
        }
        if self.shown.rate_unit:
            about = "The unit of the bare numbers in the column of failure rates."
            fields.append(
                FormField("rate_unit", "Failure rates", "choice", about, list(_RATE_UNITS))
            )
            values["rate_unit"] = RATE_UNITS[self.shown.rate_unit]
        self.form.show_fields(fields if names else fields[1:], values)

    def _header_rows(self) -> tuple[int, ...]:
        layout = self.shown.layout
        return (
            (layout.header.top, layout.header.bottom) if layout else self.options.header_rows or ()
        )

    def _show_file(self, sheet: Sheet) -> None:
        """Show the top of the sheet under its own addresses, with the header marked."""
        rows = range(min(max(sheet.rows, default=0) + 1, _FILE_ROWS))
        width = max((max(sheet.rows[row]) + 1 for row in rows if row in sheet.rows), default=1)
        columns: list[SheetColumn[int]] = [
            SheetColumn(column_letters(column), partial(sheet.cell, column=column), width=110)
            for column in range(min(width, _FILE_COLUMNS))
        ]
        header = self._header_rows() or (-1, -1)
        self.file_view.show_rows(columns, rows, lambda row: header[0] <= row <= header[1])
