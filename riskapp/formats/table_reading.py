"""What the readers of small tables share: finding them, plain cells, and placing messages."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager

from riskapp.display.numbers import listed
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord, find_table
from riskapp.formats.sheets.workbook import Workbook
from riskapp.model.errors import InputError, RiskappError, located
from riskapp.model.quantities import parse_number

DASHES = ("-", "–", "—")

_BLANKS = (*DASHES, "n/a", "na", "n.a.", "tbd", "?")


class FieldError(InputError):
    """One cell of a row is at fault. The reader that knows the row adds the file and the place."""

    def __init__(self, field: str, problem: str, remedy: str) -> None:
        super().__init__(problem, remedy)
        self.field = field


def filled(text: str) -> str:
    """Give '' for what people type in a cell that has no value."""
    return "" if text.casefold() in _BLANKS else text


def is_bare_number(text: str) -> bool:
    """Whether a cell is a number with no unit or per cent sign, so that its column's applies."""
    try:
        parse_number(text)
    except InputError:
        return False
    return not text.endswith("%")


def whole_number(text: str, of_what: str) -> int:
    """Read a count, such as one of 'parts' or 'units'."""
    value = parse_number(text)
    if not value.is_integer():
        raise InputError(f"'{text}' is not a whole number of {of_what}.", "Correct it.")
    return int(value)


def visible_sheets(workbook: Workbook) -> list[Workbook]:
    """Give each visible sheet as a workbook of its own, to look for a table in each."""
    return [Workbook(workbook.path, [sheet]) for sheet in workbook.sheets if not sheet.hidden]


def first_table(
    workbook: Workbook, synonyms: Mapping[str, Iterable[str]], choices: Iterable[Collection[str]]
) -> SimpleTable | None:
    """Like `find_table`, but try several choices of the required columns, best first."""
    for required in choices:
        if table := find_table(workbook, synonyms, required):
            return table
    return None


def data_records(table: SimpleTable) -> list[TableRecord]:
    """Leave out the rows with no letter or digit, such as a ruled line or a Markdown fence."""
    return [own for own in table.records if any(map(str.isalnum, "".join(own.cells.values())))]


def heading_with_unit(table: SimpleTable, column: str) -> str:
    """Give a column's heading with what the row of units adds to it, or '' if it is missing."""
    index = table.columns.get(column)
    if index is None:
        return ""
    return f"{table.sheet.cell(table.header_row, index)} {table.units.get(index, '')}"


def unit_clash(record: TableRecord, unit_column: str, heading_unit: str) -> InputError:
    """Make the error for a number whose heading gives one unit, and whose row gives another."""
    return record.error(
        unit_column,
        f"The heading gives the unit '{heading_unit}', but this row gives '{record[unit_column]}'.",
        "Take the unit out of the heading, or correct the row.",
    )


def unused_columns(table: SimpleTable) -> str:
    """Name the columns that the reader does not know, in a sentence."""
    return f"These columns are not used: {listed(list(table.others.values()))}."


def header_warning(table: SimpleTable, message: str) -> str:
    """Place a warning about the whole table at its header."""
    return located(message, table.path, table.sheet.place(table.header_row))


def opening_warnings(workbook: Workbook, *tables: SimpleTable) -> list[str]:
    """Start a reader's warnings: those about the file, and about each table's unused columns."""
    unused = [header_warning(table, unused_columns(table)) for table in tables if table.others]
    return [*workbook.warnings, *unused]


@contextmanager
def blaming(record: TableRecord, column: str | int | None = None) -> Iterator[None]:
    """Put an error down to this row or cell, unless it already names its file."""
    try:
        yield
    except RiskappError as error:
        if error.file:
            raise
        problem = located(error.problem, place=error.place)  # Such as the parameter at fault.
        raise record.error(column, problem, error.remedy) from None
