"""Shared data entries as rows of text, and as a spreadsheet that travels between projects."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path

from riskapp.analysis.events.checks import check_data
from riskapp.analysis.events.description import describe_data
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.display.numbers import counted, listed
from riskapp.display.table import Column, Table
from riskapp.formats.events.fields import DataField, data_fields, edited_data
from riskapp.formats.events.headings import DATA_COLUMNS, SYNONYMS, RowReader
from riskapp.formats.events.rows import HELP as DATA_HELP
from riskapp.formats.events.rows import EventField
from riskapp.formats.events.table import looks_like_event_data
from riskapp.formats.files import Imported
from riskapp.formats.parts.headings import looks_like_parts
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord, find_table, folded
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.sheets.writer import write_tables
from riskapp.formats.table_reading import (
    blaming,
    data_records,
    opening_warnings,
    visible_sheets,
)
from riskapp.model.edits.catalogue import name_form
from riskapp.model.edits.data_entries import entry_users
from riskapp.model.errors import InputError
from riskapp.model.event_data import DataEntry, EntryData
from riskapp.model.formula_text import FormulaReader
from riskapp.model.keys import Key
from riskapp.model.project import Project


class EntryField(StrEnum):
    """The cells of an entry's row other than its failure data, by their headings."""

    NAME = "Data entry"
    SOURCE = "Source"


EntryColumn = EntryField | DataField

_DATA = [field for field in DataField if field not in (DataField.FORMULA, DataField.STATE)]
COLUMNS: tuple[EntryColumn, ...] = (EntryField.NAME, EntryField.SOURCE, *_DATA)
HELP: dict[EntryColumn, str] = {
    EntryField.NAME: "The name by which parts and events choose it.",
    EntryField.SOURCE: "Where the data comes from.",
} | {field: DATA_HELP[field] for field in _DATA}

_HEADINGS = {**SYNONYMS, EntryField.NAME: ("entry", "entry name", "shared entry", "data entries")}


def entry_cells(entry: DataEntry) -> dict[EntryColumn, str]:
    """Give the cells of an entry's row, as they would be typed."""
    cells: dict[EntryColumn, str] = {EntryField.NAME: entry.name, EntryField.SOURCE: entry.source}
    cells.update(data_fields(entry.data, {}).items())
    return cells


class EntryRows:
    """Applies any number of edited rows, each checked, and then makes one project."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._entries = dict(project.data_entries)
        self._keys = {name_form(entry.name): key for key, entry in self._entries.items()}
        self._evaluator = Evaluator.of(project)

    def find(self, name: str) -> DataEntry | None:
        return self._entries.get(self._keys.get(name_form(name), ""))

    def edit(self, key: Key | None, cells: Mapping[EntryColumn, str]) -> DataEntry:
        """Change the given cells of an entry, or with no key make a new entry."""
        old = self._entries[key] if key else DataEntry(name="")
        name = " ".join(cells.get(EntryField.NAME, old.name).split())
        if not name:
            raise InputError("Every entry needs a name.", "Type that first.")
        if self._keys.get(name_form(name), old.key) != old.key:
            raise InputError(f"Another entry is called '{name}'.", "Choose another name.")
        changes = {field: text for field, text in cells.items() if isinstance(field, DataField)}
        data = edited_data(old.data, changes, FormulaReader({}))
        if not isinstance(data, EntryData | None):
            raise InputError("An entry cannot hold a formula or a state.", "Give a rate instead.")
        if data:
            check_data(data, self._evaluator)
        source = cells.get(EntryField.SOURCE, old.source).strip()
        entry = self._entries[old.key] = replace(old, name=name, data=data, source=source)
        self._keys.pop(name_form(old.name), None)
        self._keys[name_form(name)] = old.key
        return entry

    def project(self) -> Project:
        unchanged = self._entries == self._project.data_entries
        return self._project if unchanged else replace(self._project, data_entries=self._entries)


def entries_table(project: Project) -> Table:
    rows = [entry_cells(entry) for entry in project.data_entries.values()]
    return Table(
        "Shared data",
        [Column(field, help=HELP[field]) for field in COLUMNS],
        [[cells.get(field) or None for field in COLUMNS] for cells in rows],
    )


def write_entries(project: Project, path: Path) -> Sequence[str]:
    """Write the entries. With none, the headings are a form to fill in."""
    return write_tables(path, [entries_table(project)])


def find_entries(workbook: Workbook) -> SimpleTable | None:
    """Find a table that has a column 'Data entry', and is mostly failure data."""
    for alone in visible_sheets(workbook):
        table = find_table(alone, _HEADINGS, [EntryField.NAME])
        has_data = table and any(column in table.columns for column in DATA_COLUMNS)
        if table and has_data and _has_a_row_for_each_entry(alone, table):
            return table
    return None


def _has_a_row_for_each_entry(workbook: Workbook, table: SimpleTable) -> bool:
    """Tell it from a table that numbers its rows as entries, or gives its parts or events one."""
    name_column = table.columns[EntryField.NAME]
    data_columns = len(table.columns) - 1
    is_first = name_column == min(table.sheet.rows[table.header_row])
    if is_first and len(table.others) < data_columns:
        return True
    if folded(table.sheet.cell(table.header_row, name_column)) == "entry":
        return False
    if looks_like_event_data(workbook) or looks_like_parts(workbook):
        return False
    return len(table.others) <= data_columns


def looks_like_entries(workbook: Workbook) -> bool:
    return find_entries(workbook) is not None


def add_entries(project: Project, workbook: Workbook) -> Imported:
    """Add the entries that are new, and replace the data of those of the same name."""
    table = find_entries(workbook)
    if table is None:
        raise InputError(
            "No shared data entries were found.",
            "Head one column 'Data entry', and another 'Failure rate (/h)' or 'Probability'.",
            file=workbook.path,
        )
    rows, reader, users = EntryRows(project), RowReader(table), entry_users(project)
    warnings, seen = opening_warnings(workbook, table), set[Key]()
    for record in data_records(table):
        name, cells = record[EntryField.NAME], _read_cells(reader, record)
        old = rows.find(name)
        if old and old.key in seen:
            raise record.error(None, f"'{name}' has an earlier row too.", "Keep one of them.")
        with blaming(record):
            entry = rows.edit(old.key if old else None, cells)
        seen.add(entry.key)
        if old and old.data != entry.data and old.key in users:
            was, now = describe_data(project, old.data), describe_data(project, entry.data)
            message = f"{name} changes from '{was}' to '{now}', for {listed(users[old.key], 3)}."
            warnings.append(record.warning(None, message))
    return Imported(rows.project(), counted(len(seen), "shared data entry"), tuple(warnings))


def _read_cells(reader: RowReader, record: TableRecord) -> dict[EntryColumn, str]:
    """An entry's row is read as an event's, of which the data and the source are kept."""
    read, _ = reader.cells(record)
    cells: dict[EntryColumn, str] = {EntryField.NAME: record[EntryField.NAME]}
    cells |= {field: text for field, text in read.items() if isinstance(field, DataField)}
    if source := read.get(EventField.SOURCE):
        cells[EntryField.SOURCE] = source
    return cells
