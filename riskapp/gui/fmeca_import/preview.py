"""What the import dialog shows, worked out away from the window's thread."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from riskapp.analysis.fmeca.risk import CRITICAL, UNDECIDED, verdict
from riskapp.analysis.fmeca.tables import worksheet_table
from riskapp.display.numbers import counted
from riskapp.display.table import Table
from riskapp.formats.fmeca.layout import WorksheetLayout, sheet_named
from riskapp.formats.fmeca.options import ALL_SHEETS, ROLES, FormMapping, ImportOptions
from riskapp.formats.fmeca.reader import read_fmeca
from riskapp.formats.fmeca.scales import FoundScale
from riskapp.formats.sheets.workbook import Sheet, Workbook
from riskapp.model.errors import InputError, located
from riskapp.model.fmeca import RateUnit
from riskapp.model.progress import Progress
from riskapp.model.project import Project

PREVIEW_ROWS = 2_000


@dataclass(frozen=True, slots=True)
class ColumnLine:
    """One column of the file, and what it is read as."""

    column: int
    heading: str
    role: str  # As people read it.


@dataclass(frozen=True, slots=True)
class ImportPreview:
    """How a file reads with some options. If it cannot be read, `summary` says why."""

    sheet: Sheet | None
    layout: WorksheetLayout | None = None  # None if nothing could be read.
    columns: Sequence[ColumnLine] = ()
    result: Table | None = None
    scheme: str = ""
    summary: str = ""
    notes: Sequence[str] = ()
    scales: Mapping[str, FoundScale] = field(default_factory=dict)
    rate_unit: RateUnit | None = None  # None if no failure rates are read.
    mapping: FormMapping | None = None  # None for Riskapp's own exports, which need none.


def preview(
    project: Project, workbook: Workbook, options: ImportOptions, progress: Progress
) -> ImportPreview:
    """Try the import on the first rows of each sheet."""
    start = replace(workbook, sheets=[_first_rows(sheet) for sheet in workbook.sheets])
    try:
        reading = read_fmeca(project, start, options, progress)
    except InputError as error:
        named = options.sheet not in (None, ALL_SHEETS)
        sheet = sheet_named(start, options.sheet or "") if named else next(iter(start.sheets), None)
        return ImportPreview(
            sheet, summary=located(f"{error.problem} {error.remedy}", place=error.place)
        )
    layout, worksheets = reading.layouts[0], reading.worksheets
    verdicts = Counter(verdict(mode, each.scheme) for each in worksheets for mode in each.modes)
    summary = f"{counted(verdicts.total(), 'failure mode')}, {verdicts[CRITICAL]:,} critical"
    if verdicts[UNDECIDED]:
        summary += f", {verdicts[UNDECIDED]:,} undecided"
    if len(worksheets) > 1:
        summary += f", in {len(worksheets)} worksheets; the first is shown"
    if any(len(item.sheet.rows) == PREVIEW_ROWS for item in reading.layouts):
        summary += f", in the first {PREVIEW_ROWS:,} rows. All the rows will be imported"
    has_rates = layout.columns_of("failure_rate")
    return ImportPreview(
        layout.sheet,
        layout,
        [ColumnLine(c, layout.title(c), ROLES[role]) for c, role in layout.roles.items()],
        replace(worksheet_table(reading.imported.project, worksheets[0]), note=""),
        worksheets[0].scheme.kind.label,
        summary + ".",
        [_without_file(note, workbook) for note in reading.imported.warnings],
        reading.scales,
        worksheets[0].rate_unit if has_rates else None,
        None if layout.origin else reading.mapping(options),
    )


def _first_rows(sheet: Sheet) -> Sheet:
    return replace(sheet, rows=dict(islice(sheet.rows.items(), PREVIEW_ROWS)))


def _without_file(note: str, workbook: Workbook) -> str:
    note = note.removeprefix(str(workbook.path)).lstrip(",: ")
    return note[:1].upper() + note[1:]
