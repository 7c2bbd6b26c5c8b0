"""Adds the FMECA in a spreadsheet to a project.

The steps, a module each: find the `header` and read its `headings`; find the `table_bounds`;
give the `columns` their roles; sort the `rows`; choose among the `schemes`; build the `modes`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from riskapp.display.numbers import counted, listed
from riskapp.formats.files import Imported
from riskapp.formats.fmeca.exported import BOOKKEEPING
from riskapp.formats.fmeca.header import find_header
from riskapp.formats.fmeca.layout import Layout, find_layouts
from riskapp.formats.fmeca.modes import ModeBuilder
from riskapp.formats.fmeca.notes import Notes, quoted
from riskapp.formats.fmeca.options import AUTOMATIC, RATINGS, ImportOptions
from riskapp.formats.fmeca.rows import read_entries
from riskapp.formats.fmeca.schemes import choose_scheme
from riskapp.formats.functions.function_list import looks_like_functions
from riskapp.formats.functions.matrix import looks_like_matrix
from riskapp.formats.sheets.workbook import Workbook, column_letters
from riskapp.model.edits.catalogue import Catalogue
from riskapp.model.edits.fmeca import free_name, put_worksheet
from riskapp.model.errors import InputError
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, shown_fields, worksheet_fields
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_UNNAMED_SHEET = re.compile(
    r"((sheet|feuil|feuille|tabelle|foglio|hoja|planilha|plan|folha) ?\d*)?"
)


@dataclass(frozen=True, slots=True)
class Reading:
    """An import with how it came about, for a preview."""

    imported: Imported
    layouts: Sequence[Layout]
    worksheets: Sequence[Worksheet]


def looks_like_fmeca(workbook: Workbook) -> bool:
    try:
        layouts = find_layouts(workbook, AUTOMATIC)[0]
    except InputError:
        # If it has a worksheet's header, reading it will say what is wrong.
        headers = filter(None, map(find_header, workbook.sheets))
        return any(header.best("name") >= 0.9 for header in headers)
    if not layouts or any(layout.is_beyond_doubt for layout in layouts):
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
) -> Reading:
    layouts, others = find_layouts(workbook, options)
    if not layouts:
        raise InputError(
            "No FMECA was found: no header names a failure mode, or two ratings.",
            "Head a column 'Failure mode', or give the sheet, header rows and columns yourself.",
            file=workbook.path,
            place=f"sheet '{options.sheet}'" if options.sheet else "",
        )
    warnings, worksheets = list(workbook.warnings), []
    if others:
        names = listed([f"'{other.sheet.name}'" for other in others], 20)
        warnings.append(
            workbook.warning(
                f"Sheet '{layouts[0].sheet.name}' was read. Failure modes also seem to be on "
                f"{names}; to read those, choose the sheet, or '*' for all of them."
            )
        )
    for layout in layouts:
        notes, catalogue = Notes(workbook.path, layout.sheet), Catalogue(project)
        worksheet = _worksheet(layout, options, catalogue, notes, progress or Progress())
        worksheet = replace(worksheet, name=_name(workbook, layout))
        project, worksheet = _added(catalogue.project(), worksheet, notes)
        for warning in catalogue.warnings:
            notes.about_sheet(warning)
        warnings += notes.lines()
        worksheets.append(worksheet)
    count = counted(sum(len(worksheet.modes) for worksheet in worksheets), "failure mode")
    schemes = listed(list(dict.fromkeys(worksheet.scheme.kind.label for worksheet in worksheets)))
    return Reading(Imported(project, f"{count} ({schemes})", tuple(warnings)), layouts, worksheets)


def _worksheet(
    layout: Layout, options: ImportOptions, catalogue: Catalogue, notes: Notes, progress: Progress
) -> Worksheet:
    _note_layout(layout, notes)
    entries = read_entries(layout, notes, progress)
    scheme = choose_scheme(layout, entries, options.scheme, notes)
    builder = ModeBuilder(layout, entries, scheme, catalogue, notes)
    modes = []
    for index, entry in enumerate(entries):
        if not index % 1000:
            progress.report(index / len(entries), "Linking the failure modes")
        modes.append(builder.build(entry))
    if not modes:
        notes.about_sheet("There are no failure modes under the header.")
    extras = (*filter(None, [builder.section]), *builder.extras.values())
    worksheet = Worksheet(name="", scheme=scheme, extra_columns=extras, modes=tuple(modes))
    columns = _shown_columns(worksheet, layout, builder)
    return (
        worksheet if columns == shown_fields(worksheet) else replace(worksheet, columns=(*columns,))
    )


def _note_layout(layout: Layout, notes: Notes) -> None:
    for column, doubt in layout.doubts:
        message = f"The column {quoted(layout.title(column))} {doubt}."
        notes.about_cell("head doubtful columns", layout.header.bottom, column, message)
    top, bottom = layout.header.top, layout.header.bottom
    if bottom > top and not any(m.top < bottom <= m.bottom for m in layout.sheet.merges):
        notes.about_sheet(f"Rows {top + 1} to {bottom + 1} were taken as the header.")
    for row in layout.guidance:
        cells = layout.sheet.rows[row]
        message = f"The row {quoted(' | '.join(cells.values()))} was taken as part of the header."
        notes.about_cell("explain the header", row, min(cells), message)
    for (row, column), formula in layout.worked_out.items():
        message = (
            f"The formula {quoted(formula)} was saved without its result, "
            f"and was worked out as {layout.sheet.cell(row, column)}."
        )
        notes.about_cell("hold formulas that were worked out", row, column, message)
    if layout.column_of("name") is None:
        notes.about_sheet("No column holds the failure mode, so the rows have no names.")
    if layout.beside:
        letters = listed([column_letters(column) for column in layout.beside])
        notes.about_sheet(f"What stands beside the worksheet, in {letters}, was left out.")
    own = [column for column in layout.roles if layout.title(column) not in BOOKKEEPING]
    if hidden := [c for c in own if c in layout.sheet.hidden_columns - {*layout.beside}]:
        notes.about_sheet(
            f"Hidden columns were read too: {listed([*map(column_letters, hidden)])}."
        )


def _shown_columns(worksheet: Worksheet, layout: Layout, builder: ModeBuilder) -> list[str]:
    """Show the sheet's columns in its own order, with the results after the ratings."""
    fields, scheme = worksheet_fields(worksheet), worksheet.scheme
    by_heading = {field.heading: name for name, field in fields.items()}
    names = [builder.section.key] if builder.section else []
    for column, role in builder.roles.items():
        if column in builder.extras:
            names += [] if column in layout.sheet.hidden_columns else [builder.extras[column].key]
        else:
            names.append(by_heading.get(layout.title(column), role) if layout.origin else role)
    if layout.origin:
        return [name for name in names if name in fields and name != "reason"]
    inputs = RATINGS if scheme.has_rpn else ("severity", *CRITICALITY_INPUTS)
    names += [name for name in ("name", *inputs) if name not in names]
    figure = "rpn" if scheme.has_rpn else "criticality"
    if figure not in names:
        names.insert(max(names.index(name) for name in inputs) + 1, figure)
    names.insert(names.index(figure) + 1, "critical")
    if residual := [index for index, name in enumerate(names) if name.startswith("residual_")]:
        names.insert(residual[-1] + 1, "residual_rpn")
    names.append("actions")
    if any(mode.remarks for mode in worksheet.modes):
        names.append("remarks")
    return [name for name in dict.fromkeys(names) if name in fields]


def _name(workbook: Workbook, layout: Layout) -> str:
    if layout.origin and layout.origin.name:
        return layout.origin.name
    name = layout.sheet.name.strip()
    return workbook.path.stem if _UNNAMED_SHEET.fullmatch(name.casefold()) else name


def _added(project: Project, worksheet: Worksheet, notes: Notes) -> tuple[Project, Worksheet]:
    name = free_name(project, worksheet.name)
    if name != worksheet.name:
        notes.about_sheet(f"The project has a worksheet '{worksheet.name}', so this is '{name}'.")
    worksheet = replace(worksheet, name=name)
    return put_worksheet(project, worksheet), worksheet
