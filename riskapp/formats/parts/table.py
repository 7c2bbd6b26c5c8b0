"""Reading and writing a parts list."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from riskapp.display.numbers import counted, listed
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.files import Imported
from riskapp.formats.parts.entries import add_entries, entries_table, find_entries
from riskapp.formats.parts.headings import LEVEL, PartReader, find_parts
from riskapp.formats.parts.rows import (
    HELP,
    PartField,
    PartRows,
    part_text,
    parts_in_order,
)
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.sheets.writer import write_tables
from riskapp.formats.table_reading import (
    FieldError,
    opening_warnings,
)
from riskapp.model.edits.catalogue import Catalogue, name_form
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.functions import Component
from riskapp.model.keys import Key
from riskapp.model.project import Project

MAX_PARTS = 50_000

_DEPTH = re.compile(r"\.*(\d{1,4})")  # Bills of materials write the third level as 3 or ...3.
_OUTLINE_NUMBER = re.compile(r"\d+(\.\d+)+\.?")
_UNIT_COLUMNS = {PartField.RATE: "failure_rate", PartField.MASS: "mass"}
_MOST_WARNINGS = 20


@dataclass(slots=True, eq=False)
class _PartRow:
    record: TableRecord
    cells: dict[PartField, str]
    above: "_PartRow | None" = None  # Its assembly, by the column of levels.
    key: Key = ""


def add_parts(project: Project, workbook: Workbook) -> Imported:
    """Add a list's parts, and fill in those that the project has. An empty cell changes nothing."""
    table = find_parts(workbook)
    if table is None or not table.records:
        raise InputError(
            "No parts list was found.",
            "Head one column 'Component', and others 'Quantity' or 'Failure rate (FPMH)'.",
            file=workbook.path,
        )
    if len(table.records) > MAX_PARTS:
        problem = f"The list has more than the limit of {MAX_PARTS:,} parts."
        raise InputError(problem, "List replaceable units, not every piece.", file=workbook.path)
    warnings, summaries = opening_warnings(workbook, table), []
    others = replace(workbook, sheets=[s for s in workbook.sheets if s is not table.sheet])
    if find_entries(others):
        entries = add_entries(project, replace(others, warnings=()))
        project, summaries = entries.project, [entries.summary]
        warnings += entries.warnings
    rows = _read_rows(table, warnings)
    if renamed := _tell_namesakes_apart(rows):
        message = f"Parts of one name were told apart, as {listed(renamed, 3)}."
        warnings.append(workbook.warning(message))
    try:
        project = _with_rows(project, rows)
    except RiskappError as error:
        raise InputError(error.problem, error.remedy, file=table.path, place=error.place) from None
    return Imported(project, listed([counted(len(rows), "part"), *summaries]), tuple(warnings))


def write_parts(project: Project, path: Path) -> Sequence[str]:
    """Write the parts list and, in a workbook, the shared entries on a second sheet."""
    tables = [parts_table(project)]
    if project.data_entries and path.suffix.lower() == ".xlsx":
        return write_tables(path, [*tables, entries_table(project)])
    warnings = list(write_tables(path, tables))
    if any(part.entry for part in project.components.values()):
        warnings.append("This file only names the shared entries: export the shared data too.")
    return warnings


def parts_table(project: Project) -> Table:
    """Where a column's quantities all have one unit, it goes in the heading and leaves numbers."""
    parts = parts_in_order(project)
    columns, cells = zip(*(_column(project, parts, field) for field in PartField), strict=True)
    rows = list(zip(*cells, strict=True))
    return Table("Parts", columns, rows, keys=[(part.key,) for part in parts])


def _column(
    project: Project, parts: Sequence[Component], field: PartField
) -> tuple[Column, list[Cell]]:
    if field is PartField.QUANTITY:
        return Column(field, "integer", HELP[field]), [part.quantity for part in parts]
    if field is PartField.DUTY_CYCLE:
        return Column(field, "number", HELP[field]), [part.duty_cycle for part in parts]
    if field in _UNIT_COLUMNS:
        quantities = [getattr(part, _UNIT_COLUMNS[field]) for part in parts]
        units = [*{quantity.unit for quantity in quantities if quantity}]
        if len(units) == 1 and not units[0].startswith("MTBF"):
            column = Column(f"{field} ({units[0]})", "number", HELP[field])
            return column, [quantity.value if quantity else None for quantity in quantities]
    return Column(field, help=HELP[field]), [part_text(project, p, field) or None for p in parts]


def _read_rows(table: SimpleTable, warnings: list[str]) -> list[_PartRow]:
    reader, rows = PartReader(table), []
    nameless: list[TableRecord] = []
    open_assemblies: list[tuple[int, _PartRow]] = []
    is_outline = any(_OUTLINE_NUMBER.fullmatch(record[LEVEL]) for record in table.records)
    for record in table.records:
        row = _PartRow(record, reader.cells(record))
        if PartField.NAME not in row.cells:
            if row.cells.keys() & {PartField.RATE, PartField.MASS, PartField.QUANTITY}:
                raise record.error(PartField.NAME, "The part has no name.", "Name it.")
            nameless.append(record)
            continue
        if LEVEL in table.columns:
            level = _level(record, is_outline)
            while open_assemblies and open_assemblies[-1][0] >= level:
                open_assemblies.pop()
            if open_assemblies:
                row.above = open_assemblies[-1][1]
                if subsystem := row.above.cells.get(PartField.SUBSYSTEM):
                    row.cells.setdefault(PartField.SUBSYSTEM, subsystem)
            open_assemblies.append((level, row))
        rows.append(row)
    message = "The row names no part, and was left out."
    warnings += [record.warning(None, message) for record in nameless[:_MOST_WARNINGS]]
    return rows


def _level(record: TableRecord, is_outline: bool) -> int:
    """Read a depth such as 3 or ...3, or count the steps of an outline number such as 1.2.1."""
    text = record[LEVEL]
    if is_outline and re.fullmatch(r"[\d.]+", text):
        return text.rstrip(".").removesuffix(".0").count(".")
    if depth := _DEPTH.fullmatch(text):
        return int(depth[1])
    remedy = "Give 1 for the top, 2 for its parts and so on, or numbers such as 1.2.1."
    raise record.error(LEVEL, f"'{text[:40]}' is not a level.", remedy)


def _tell_namesakes_apart(rows: Sequence[_PartRow]) -> list[str]:
    """Put the assembly or the part number after a name that a subsystem has several times.

    Other files know a component by its name, so no two may share one.
    """

    def identity(row: _PartRow) -> tuple[str, str]:
        cells = row.cells
        return name_form(cells.get(PartField.SUBSYSTEM, "")), name_form(cells[PartField.NAME])

    counts, renamed = Counter(map(identity, rows)), []
    seen: dict[tuple[str, str], _PartRow] = {}
    for row in rows:
        if counts[identity(row)] > 1:
            name, number = row.cells[PartField.NAME], row.cells.get(PartField.NUMBER)
            assembly = row.above.cells[PartField.NAME] if row.above else None
            details = filter(None, (assembly or row.cells.get(PartField.ASSEMBLY), number))
            if detail := ", ".join(details):
                row.cells[PartField.NAME] = f"{name} ({detail})"
                renamed.append(row.cells[PartField.NAME])
        if (first := seen.setdefault(identity(row), row)) is not row:
            raise row.record.error(
                PartField.NAME,
                f"{row.record[PartField.NAME][:60]} is also in {first.record.place()}.",
                "Add up their quantities in one row, or give them different names.",
            )
    return renamed


def _with_rows(project: Project, rows: Sequence[_PartRow]) -> Project:
    """Match the rows to the project's parts, edit those, and then put each in its assembly."""
    catalogue, taken = Catalogue(project), set[Key]()
    # Rows that name their subsystem choose first, as a blank one matches any.
    for row in sorted(rows, key=lambda row: PartField.SUBSYSTEM not in row.cells):
        name, subsystem = row.cells[PartField.NAME], row.cells.get(PartField.SUBSYSTEM, "")
        if (key := catalogue.find_component(name, subsystem)) and key not in taken:
            row.key = key
            taken.add(key)
    parts = PartRows(project)
    for row in rows:
        with _blaming_part(row):
            row.key = parts.edit(row.key or None, row.cells).key
    for row in rows:
        with _blaming_part(row, PartField.ASSEMBLY):
            if row.above:
                parts.place(row.key, row.above.key)
            elif assembly := row.cells.get(PartField.ASSEMBLY):
                parts.place(row.key, parts.assembly_named(row.key, assembly))
    return parts.project()


@contextmanager
def _blaming_part(row: _PartRow, field: PartField | None = None) -> Iterator[None]:
    """Put an error down to the cell at fault, and name the part."""
    try:
        yield
    except InputError as error:
        column = error.field if isinstance(error, FieldError) else field
        problem = f"{row.cells[PartField.NAME][:60]}: {error.problem}"
        raise row.record.error(column, problem, error.remedy) from None
