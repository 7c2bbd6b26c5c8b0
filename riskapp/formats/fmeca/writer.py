"""Exports worksheets and their critical items, in a form that imports again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import WorksheetColumn, all_columns, filled, mode_id
from riskapp.analysis.fmeca.single_points import SinglePoints
from riskapp.analysis.fmeca.tables import (
    critical_table,
    item_criticality_table,
    items_table,
    modes_table,
)
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.files import TABLE_EXTENSIONS, extension_of
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.formulas import FOUND_SINGLE_POINT, add_formulas, deciding_fields
from riskapp.formats.fmeca.options import ALL_SHEETS
from riskapp.formats.fmeca.round_trip.base import (
    Base,
    ExportedTable,
    excerpt,
    listed_part,
    stamp,
    write_base,
)
from riskapp.formats.sheets.writer import WorkbookWriter, new_workbook, write_tables
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.fmeca import ACTION_STATUSES, FailureMode, Worksheet
from riskapp.model.fmeca_fields import shown_fields, worksheet_fields
from riskapp.model.project import Project

_MOST_FROZEN = 4  # Columns. More would leave no room to scroll on a small screen.


def write_fmeca(project: Project, path: Path, worksheet_name: str | None = None) -> Sequence[str]:
    """Write one worksheet or all: as a workbook with CIL and scale sheets, or as one table."""
    worksheets = worksheets_named(project, worksheet_name)
    if extension_of(path, TABLE_EXTENSIONS) != ".xlsx":
        tables = [_delimited_table(project, worksheet) for worksheet in worksheets]
        return write_tables(path, [_stacked(tables)])
    with new_workbook(path) as book:
        sheets = [_add_worksheet(book, project, worksheet) for worksheet in worksheets]
        for worksheet in worksheets:
            table = _list(project, worksheet, "CIL", len(worksheets) > 1)
            sheets.append(_add_list(book, worksheet, table))
        _add_scales(book, worksheets, [sheet.tab for sheet in sheets if not sheet.is_list])
        write_base(book, Base(excerpt(project, worksheets), sheets))
    return book.warnings


def write_cil(project: Project, path: Path, worksheet_name: str | None = None) -> Sequence[str]:
    """Write the critical items list; a workbook also has the CFL, and a row for each item."""
    worksheets = worksheets_named(project, worksheet_name)
    several = len(worksheets) > 1
    lists = [_list(project, worksheet, "CIL", several) for worksheet in worksheets]
    if extension_of(path, TABLE_EXTENSIONS) != ".xlsx":
        named = [
            _extended(table, {exported.LISTED_WORKSHEET: [worksheet.name] * len(table.rows)})
            for table, worksheet in zip(lists, worksheets, strict=True)
        ]
        pairs = zip(named if several else lists, worksheets, strict=True)
        return write_tables(path, [_stacked([_with_assumption(*pair) for pair in pairs])])
    lists += [_list(project, worksheet, "CFL", several) for worksheet in worksheets]
    with new_workbook(path) as book:
        sources = [*worksheets, *worksheets]  # Of the CILs, and then of the CFLs.
        sheets = [_add_list(book, *pair) for pair in zip(sources, lists, strict=True)]
        book.add_table(items_table(project, worksheets))
        for worksheet in worksheets:
            if worksheet.scheme.has_criticality:
                book.add_table(item_criticality_table(project, worksheet))
        rows = {key for table in lists for (key,) in table.keys}
        parts = [
            listed_part(worksheet, rows, [name for _, name in sheet.columns])
            for worksheet, sheet in zip(worksheets, sheets, strict=False)
        ]
        write_base(book, Base(excerpt(project, parts, with_rates=False), sheets))
    return book.warnings


def worksheets_named(project: Project, name: str | None) -> list[Worksheet]:
    """Give the worksheet of a name, or all of them."""
    worksheets = list(project.worksheets.values())
    if not worksheets:
        raise InputError("The project has no FMECA worksheet.", "Import or add one first.")
    if name is None or name == ALL_SHEETS:
        return worksheets
    names = [worksheet.name for worksheet in worksheets]
    named = [w for w in worksheets if w.name == name]
    named = named or [w for w in worksheets if w.name.casefold() == name.casefold()]
    if not named:
        hint = f"{did_you_mean(name, names)}The worksheets are {', '.join(names)}."
        raise InputError(f"There is no worksheet called '{name}'.", hint)
    return named


def _table(project: Project, worksheet: Worksheet) -> tuple[Table, list[WorksheetColumn]]:
    """Tabulate the columns on show, and any other that has something in it."""
    known, shown = all_columns(project, worksheet), shown_fields(worksheet)
    hidden = [column for name, column in known.items() if name not in shown and column.editable]
    used = filled(hidden, worksheet.modes) | {column.key for column in worksheet.extra_columns}
    names = [*shown, *(column.name for column in hidden if column.name in used)]
    names += [
        name
        for name in ("name", *deciding_fields(worksheet.scheme), "critical")
        if name not in names
    ]
    if "reason" not in names:
        names.insert(names.index("critical") + 1, "reason")
    columns = [known[name] for name in names]
    table = modes_table(worksheet.name, columns, worksheet.modes)
    return _extended(table, _link_details(project, worksheet.modes)), columns


def _link_details(project: Project, modes: Sequence[FailureMode]) -> dict[str, Sequence[Cell]]:
    """Give what tells functions and components apart, where ID and name do not."""
    functions = [project.functions.get(mode.function or "") for mode in modes]
    components = [project.components.get(mode.component or "") for mode in modes]
    details: dict[str, Sequence[Cell]] = {}
    if any(f and f.number != mode_id(project, m) for f, m in zip(functions, modes, strict=True)):
        details[exported.FUNCTION_NUMBER] = [item.number if item else "" for item in functions]
    if any(item and item.subsystem for item in components):
        details[exported.SUBSYSTEM] = [item.subsystem if item else "" for item in components]
    return details


def _extended(table: Table, more: Mapping[str, Sequence[Cell]]) -> Table:
    rows = [[*row, *cells] for row, *cells in zip(table.rows, *more.values(), strict=True)]
    return replace(table, columns=[*table.columns, *map(Column, more)], rows=rows)


def _delimited_table(project: Project, worksheet: Worksheet) -> Table:
    """Name the worksheet and its scheme on each row, as a CSV file has no other place for them."""
    table, _ = _table(project, worksheet)
    rows = table.rows or [[None] * len(table.columns)]
    schemes = [worksheet.scheme.kind.label] * len(rows)
    schemes[0] = exported.scheme_text(worksheet.scheme)  # Edited scales are written once.
    more = {
        exported.STAMP: [stamp(project, worksheet)] * len(rows),
        exported.WORKSHEET: [worksheet.name] * len(rows),
        exported.SCHEME: schemes,
    }
    return _extended(replace(table, rows=rows), more)


def _with_assumption(table: Table, worksheet: Worksheet) -> Table:
    """Say on each row that a scale was assumed, as a CSV file has no place for a note."""
    note = risk.assumption(worksheet.scheme)
    return _extended(table, {exported.CAUTION: [note] * len(table.rows)}) if note else table


def _stacked(tables: Sequence[Table]) -> Table:
    """Put tables under one header, joining columns of the same heading."""
    if len(tables) == 1:
        return tables[0]
    columns = {column.heading: column for table in tables for column in table.columns}
    rows = []
    for table in tables:
        places = {column.heading: index for index, column in enumerate(table.columns)}
        order = [places.get(heading) for heading in columns]
        rows += [[None if index is None else row[index] for index in order] for row in table.rows]
    return Table(tables[0].title, list(columns.values()), rows)


def _list(project: Project, worksheet: Worksheet, kind: str, named: bool) -> Table:
    table = critical_table(project, worksheet, "component" if kind == "CIL" else "function")
    return replace(
        table,
        title=f"{kind} {worksheet.name}" if named else kind,
        note=f"{table.title} of {worksheet.name}. {table.note}",
    )


def _add_list(book: WorkbookWriter, worksheet: Worksheet, table: Table) -> ExportedTable:
    names = {field.heading: name for name, field in worksheet_fields(worksheet).items()}
    keyed = _extended(table, {exported.LISTED_KEY: [key for (key,) in table.keys]})
    sheet = book.add_table(keyed, hidden_columns=1).sheet
    columns = tuple((column.heading, names.get(column.heading, "")) for column in table.columns)
    return ExportedTable(sheet.name, worksheet.key, columns, is_list=True)


def _add_worksheet(book: WorkbookWriter, project: Project, worksheet: Worksheet) -> ExportedTable:
    table, columns = _table(project, worksheet)
    names, hidden = [column.name for column in columns], _found_single_points(project, worksheet)
    names += [""] * (len(table.columns) - len(names))  # No formula refers to the links' details.
    if hidden:
        names.append(FOUND_SINGLE_POINT)
    hidden[exported.ROW_KEY] = [mode.key for mode in worksheet.modes]
    table = replace(_extended(table, hidden), note=risk.assumption(worksheet.scheme))
    drop_downs: dict[int, Sequence[str | int]] = {}
    for index, column in enumerate(columns):
        if column.scale or column.name == "status":
            levels = [level.value for level in column.scale.levels] if column.scale else []
            drop_downs[index] = levels or ACTION_STATUSES
    written = book.add_table(table, drop_downs, hidden_columns=len(hidden))
    add_formulas(book, written, worksheet.scheme, names, table)
    frozen = names.index("name") + 1 if "name" in names[:_MOST_FROZEN] else 0
    written.sheet.freeze_panes(written.first_row, frozen)
    headings = tuple((column.heading, column.name) for column in columns)
    return ExportedTable(written.sheet.name, worksheet.key, headings)


def _found_single_points(project: Project, worksheet: Worksheet) -> dict[str, Sequence[Cell]]:
    """Give the formulas what only the rest of the project shows, if it can make a row critical."""
    if worksheet.scheme.single_point_limit is None:
        return {}
    single_points = SinglePoints(project)
    marks = ["Yes" if single_points.is_found(mode) else "" for mode in worksheet.modes]
    return {exported.FOUND_SINGLE_POINT: marks} if any(marks) else {}


def _add_scales(book: WorkbookWriter, worksheets: Sequence[Worksheet], tabs: Sequence[str]) -> None:
    rows: list[Sequence[Cell]] = []
    marked = set()
    for worksheet, tab in zip(worksheets, tabs, strict=True):
        first, *others = exported.settings_of(worksheet.scheme)
        marked.add(len(rows))
        rule = risk.critical_rule(worksheet.scheme)
        rows.append((worksheet.name, *first[:3], rule, tab, worksheet.key))
        rows += [(worksheet.name, *setting, "", "") for setting in others]
    columns = [Column(h, "integer" if h == "Value" else "text") for h in exported.SCALES_HEADINGS]
    sheet = book.add_table(Table("Scales", columns, rows, marked=marked)).sheet
    sheet.set_column(4, 4, 50)
    sheet.set_column(5, 6, None, None, {"hidden": True})
