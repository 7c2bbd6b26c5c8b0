"""Adds the FMECA in a spreadsheet to a project.

The steps, with their modules:

1. Find the `header`, and score its `headings` by their words (`heading_scores`).
2. Find the `table_bounds`, and give the `columns` their roles. That is the sheet's `layout`.
3. Take the sheet with the best layout (`sheet_choice`).
4. Sort its `rows`, and gather the failure modes' `entries`.
5. Work out the `scales` of the `ratings`, from `legends` and other `evidence`.
6. Choose among the `schemes`, and build the `modes`.

Each step warns in the `notes` of whatever it guessed or passed over.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from riskapp.analysis.fmeca.risk import assumption
from riskapp.display.numbers import counted, listed
from riskapp.formats.files import Imported
from riskapp.formats.fmeca.exported import BOOKKEEPING
from riskapp.formats.fmeca.header import find_header
from riskapp.formats.fmeca.layout import NO_COLUMN, WorksheetLayout
from riskapp.formats.fmeca.modes import ModeBuilder
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.options import (
    AUTOMATIC,
    KEEP,
    FormMapping,
    ImportOptions,
    MappedColumn,
    only,
)
from riskapp.formats.fmeca.ratings import Ratings
from riskapp.formats.fmeca.rows import read_entries
from riskapp.formats.fmeca.scales import FoundScale, find_scales
from riskapp.formats.fmeca.schemes import choose_scheme, with_given_ends
from riskapp.formats.fmeca.score_levels import SURE
from riskapp.formats.fmeca.sheet_choice import find_layouts, is_beyond_doubt
from riskapp.formats.fmeca.shown_columns import columns_to_show
from riskapp.formats.functions.function_list import looks_like_functions
from riskapp.formats.functions.matrix import looks_like_matrix
from riskapp.formats.sheets.workbook import Workbook, column_letters
from riskapp.model.edits.catalogue import Catalogue
from riskapp.model.edits.components import mark_pairs
from riskapp.model.edits.fmeca import free_name, put_worksheet
from riskapp.model.errors import InputError
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_fields import shown_fields
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_UNNAMED_SHEET = re.compile(
    r"((sheet|feuil|feuille|tabelle|foglio|hoja|planilha|plan|folha) ?\d*)?"
)


@dataclass(frozen=True, slots=True)
class FmecaImport:
    """An import with how it came about, for a preview."""

    imported: Imported
    layouts: Sequence[WorksheetLayout]
    worksheets: Sequence[Worksheet]
    scales: Mapping[str, FoundScale]  # Of the first worksheet, unless it brought its own.

    def mapping(self, options: ImportOptions) -> FormMapping:
        """Put down how the first worksheet was read. Of its scales, only what was confirmed."""
        layout = self.layouts[0]
        before = layout.mapping or FormMapping(columns=())
        confirmed = {role: found for role, found in self.scales.items() if role in options.worst}
        tops = {role: found.top for role, found in confirmed.items() if found.is_numeric}
        return FormMapping(
            columns=tuple(
                MappedColumn(heading=layout.title(column), role=role)
                for column, role in layout.roles.items()
                if role != KEEP or layout.heading(column).text
            ),
            header_height=layout.header.height,
            scheme=options.scheme or before.scheme,
            worst={**before.worst, **options.worst},
            tops={**before.tops, **tops, **options.tops},
            rate_unit=options.rate_unit or before.rate_unit,
        )


def looks_like_fmeca(workbook: Workbook) -> bool:
    """Tell whether a workbook holds an FMECA, and not a list or a matrix of functions."""
    try:
        layouts = find_layouts(workbook, AUTOMATIC)[0]
    except InputError:
        # If it has a worksheet's header, reading it will say what is wrong.
        headers = filter(None, map(find_header, workbook.sheets))
        return any(header.best("name") >= SURE for header in headers)
    if not layouts or any(map(is_beyond_doubt, layouts)):
        return bool(layouts)
    doubtful = replace(workbook, sheets=[layout.sheet for layout in layouts])
    return not (looks_like_matrix(doubtful) or looks_like_functions(doubtful))


def add_fmeca(
    project: Project,
    workbook: Workbook,
    options: ImportOptions = AUTOMATIC,
    progress: Progress | None = None,
) -> Imported:
    """Add a workbook's FMECA, with the functions and components that it names."""
    return read_fmeca(project, workbook, options, progress).imported


def read_fmeca(
    project: Project, workbook: Workbook, options: ImportOptions, progress: Progress | None = None
) -> FmecaImport:
    """Do as `add_fmeca` does, and also tell how the sheets were read."""
    layouts, others = find_layouts(workbook, options)
    if options.mapping and not any(layout.mapping or layout.origin for layout in layouts):
        headings = listed([f"'{column.heading}'" for column in options.mapping.columns], 30)
        raise InputError(
            "No sheet has all the headings of the mapping.",
            f"They are {headings}. Import the file without it, or save a mapping for this form.",
            file=workbook.path,
        )
    if not layouts:
        raise InputError(
            "No FMECA was found: no header names a failure mode, or two ratings.",
            "Head a column 'Failure mode', or give the sheet, header rows and columns yourself.",
            file=workbook.path,
            place=f"sheet '{options.sheet}'" if options.sheet else "",
        )
    warnings, worksheets, scales = list(workbook.warnings), [], []
    if others:
        names = listed([f"'{other.sheet.name}'" for other in others], 20)
        warnings.append(
            workbook.warning(
                f"Sheet '{layouts[0].sheet.name}' was read. Failure modes also seem to be on "
                f"{names}; to read those, choose the sheet, or '*' for all of them."
            )
        )
    for layout in layouts:
        notes, catalogue = SheetNotes(workbook.path, layout.sheet), Catalogue(project)
        worksheet, found = _worksheet(
            workbook, layout, options, catalogue, notes, progress or Progress()
        )
        worksheet = replace(worksheet, name=_name(workbook, layout))
        project = mark_pairs(catalogue.project(), worksheet.modes)
        project, worksheet = _added(project, worksheet, notes)
        for warning in catalogue.warnings:
            notes.about_sheet(warning)
        warnings += notes.lines()
        worksheets.append(worksheet)
        scales.append(found)
    count = counted(sum(len(worksheet.modes) for worksheet in worksheets), "failure mode")
    schemes = listed(list(dict.fromkeys(worksheet.scheme.kind.label for worksheet in worksheets)))
    imported = Imported(project, f"{count} ({schemes})", tuple(warnings))
    return FmecaImport(imported, layouts, worksheets, scales[0])


def _worksheet(
    workbook: Workbook,
    layout: WorksheetLayout,
    options: ImportOptions,
    catalogue: Catalogue,
    notes: SheetNotes,
    progress: Progress,
) -> tuple[Worksheet, Mapping[str, FoundScale]]:
    entries = read_entries(layout, notes, progress)
    found: Mapping[str, FoundScale] = {}
    mirror = NO_COLUMN
    if layout.origin and options.scheme in (None, layout.origin.scheme.kind):
        scheme = with_given_ends(layout.origin.scheme, options.worst)
        if scheme.is_assumed:
            notes.about_sheet(assumption(scheme))
    else:
        ratings = Ratings(workbook, layout, entries, options)
        found = find_scales(ratings)
        scheme = choose_scheme(ratings, found, notes)
        found = only(found, scheme.scales)
        mirror = ratings.mirror.column if ratings.mirror else NO_COLUMN
    _note_header(layout, notes, mirror)
    _note_columns(layout, notes)
    rate_unit = options.rate_unit or (layout.mapping.rate_unit if layout.mapping else None)
    builder = ModeBuilder(layout, entries, scheme, catalogue, notes, rate_unit, mirror)
    modes = []
    for index, entry in enumerate(entries):
        if not index % 1000:
            progress.report(index / len(entries), "Linking the failure modes")
        modes.append(builder.build(entry))
    if not modes:
        notes.about_sheet("There are no failure modes under the header.")
    extras = (*filter(None, [builder.section]), *builder.extras.values())
    worksheet = Worksheet(
        name="",
        scheme=scheme,
        extra_columns=extras,
        rate_unit=builder.rate_unit,
        modes=tuple(modes),
    )
    columns = columns_to_show(worksheet, layout, builder)
    if columns != shown_fields(worksheet):
        worksheet = replace(worksheet, columns=tuple(columns))
    return worksheet, found


def _note_header(layout: WorksheetLayout, notes: SheetNotes, mirror: int) -> None:
    top, bottom = layout.header.top, layout.header.bottom
    for column, doubt in layout.doubts:
        if column != mirror:
            message = f"The column {quoted(layout.title(column))} {doubt}."
            notes.about_cell(f"head a column that {doubt}", bottom, column, message)
    if bottom > top and not any(m.top < bottom <= m.bottom for m in layout.sheet.merges):
        notes.about_sheet(f"Rows {top + 1} to {bottom + 1} were taken as the header.")
    for row in layout.guidance:
        cells = layout.sheet.rows[row]
        message = f"The row {quoted(' | '.join(cells.values()))} was taken as part of the header."
        notes.about_cell("explain the header", row, min(cells), message)


def _note_columns(layout: WorksheetLayout, notes: SheetNotes) -> None:
    for (row, column), formula in layout.worked_out.items():
        message = (
            f"The formula {quoted(formula)} was saved without its result, "
            f"and was worked out as {layout.sheet.cell(row, column)}."
        )
        notes.about_cell("hold formulas that were worked out", row, column, message)
    if not layout.has("name"):
        notes.about_sheet("No column holds the failure mode, so the rows have no names.")
    if layout.beside:
        notes.about_sheet(
            f"What stands beside the worksheet, in {_letters(layout.beside)}, was left out."
        )
    hidden = layout.sheet.hidden_columns.intersection(layout.roles).difference(layout.beside)
    if read := [column for column in sorted(hidden) if layout.title(column) not in BOOKKEEPING]:
        notes.about_sheet(f"Hidden columns were read too: {_letters(read)}.")


def _letters(columns: Sequence[int]) -> str:
    return listed([column_letters(column) for column in columns])


def _name(workbook: Workbook, layout: WorksheetLayout) -> str:
    if layout.origin and layout.origin.name:
        return layout.origin.name
    name = layout.sheet.name.strip()
    return workbook.path.stem if _UNNAMED_SHEET.fullmatch(name.casefold()) else name


def _added(project: Project, worksheet: Worksheet, notes: SheetNotes) -> tuple[Project, Worksheet]:
    name = free_name(project, worksheet.name)
    if name != worksheet.name:
        notes.about_sheet(f"The project has a worksheet '{worksheet.name}', so this is '{name}'.")
    worksheet = replace(worksheet, name=name)
    return put_worksheet(project, worksheet), worksheet
