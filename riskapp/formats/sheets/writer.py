"""Writes tables to .xlsx, .csv or .tsv. Text stays text: `=1+1` is never a formula."""

import csv
import io
import math
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from riskapp.display.table import Cell, Column, Table
from riskapp.formats.files import TABLE_EXTENSIONS, extension_of, replacing
from riskapp.formats.sheets.delimited import guarded
from riskapp.formats.sheets.workbook import MAX_COLUMNS, column_letters
from riskapp.model.errors import InputError, located
from riskapp.model.quantities import full_value

MARKED_STYLE = {"bold": True, "bg_color": "#FCE4D6"}

# The values on offer, by column index.
DropDowns = Mapping[int, Sequence[str | int]]

_EXCEL_ROWS = 1_048_576
_EXCEL_WHOLE_NUMBERS = 10**15  # It keeps 15 digits.
_A3, _A4 = 8, 9  # Excel's numbers for them.
_WIDEST_ON_A4 = 200  # Characters across the page, beyond which the print gets too small.
_NOTE_COLUMNS = 8  # A note is merged across so many, which fit on a screen.
EXCEL_CELL_LENGTH = 32_767
_SLACK = 1.15  # Text needs more room than its count of characters, as lines break at words.
_WIDTH_ROWS = 300  # Column widths suit this many of the first rows.
SPARE_ROWS = 200  # Drop-downs reach below the table, for rows added in Excel.
_CELL_STYLE = {"valign": "top", "text_wrap": True, "border": 1, "border_color": "#BFBFBF"}
_HEADING_STYLE = {"bold": True, "bg_color": "#1F3864", "font_color": "white", "valign": "vcenter"}
_NUMBER_FORMATS = {"text": "@", "probability": "0.000E+00", "percent": "0.0%"}


def write_tables(
    path: Path, tables: Sequence[Table], drop_downs: DropDowns | None = None
) -> Sequence[str]:
    """Write a sheet for each table, or in delimited text one table under another.

    The drop-downs are for the first table, in .xlsx. Gives warnings.
    """
    if extension_of(path, TABLE_EXTENSIONS) != ".xlsx":
        with _delimited(path) as write_rows:
            for index, table in enumerate(tables):
                if len(tables) > 1:
                    write_rows([[], [table.title]] if index else [[table.title]])
                write_rows(chain([_headings(table)], table.rows))
        return ()
    with new_workbook(path) as book:
        for index, table in enumerate(tables):
            book.add_table(table, drop_downs if index == 0 else None)
    return book.warnings


def stream_table(path: Path, table: Table, rows: Iterable[Sequence[Cell]]) -> Sequence[str]:
    """Write rows by the million under a table's headings, without holding them all."""
    extension = extension_of(path, TABLE_EXTENSIONS)
    if extension != ".xlsx":
        with _delimited(path) as write_rows:
            write_rows(chain([_headings(table)], rows))
        return ()
    rows = iter(rows)
    first = replace(table, rows=list(islice(rows, _WIDTH_ROWS)))
    with new_workbook(path, in_order=True) as book:
        book.add_table(first, more_rows=rows)
    return book.warnings


@dataclass(frozen=True, slots=True)
class WrittenSheet:
    """For adding formulas or formats to a table that has been written."""

    sheet: Any  # An XlsxWriter worksheet.
    first_row: int  # Of the data, from 0.


class WorkbookWriter:
    """Sheets with wrapped text, a frozen header and filters, set up for printing."""

    def __init__(self, book: Any, path: Path) -> None:
        self.book = book  # An XlsxWriter workbook.
        self.warnings: list[str] = []
        self._path = path
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}
        self._names = {"history", "lists"}  # Excel's, and ours.
        self._lists: list[Sequence[str | int]] = []

    def style(self, **properties: object) -> Any:
        """Give the format of a table's cell, with some XlsxWriter properties changed."""
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self.book.add_format(_CELL_STYLE | properties)
        return self._styles[key]

    def column_style(self, column: Column) -> Any:
        """Give the format for a formula in a column. A cell formatted as text would not run it."""
        return self.style(**_look(column) | {"num_format": "General"})

    def add_table(
        self,
        table: Table,
        drop_downs: DropDowns | None = None,
        more_rows: Iterable[Sequence[Cell]] = (),
        hidden_columns: int = 0,
    ) -> WrittenSheet:
        """Add a sheet named after the table. Its note, if any, stands above the header.

        The last `hidden_columns` are hidden, but inside the filter, so that sorting moves them too.
        """
        self._check_size(table, len(table.rows))
        sheet = self.book.add_worksheet(self._sheet_name(table.title))
        header, last_column = (2 if table.note else 0), max(0, len(table.columns) - 1)
        widths = [_width(table, index) for index in range(len(table.columns) - hidden_columns)]
        if table.note:
            self._add_note(sheet, table.note, widths)
        for index, column in enumerate(table.columns):
            if index < len(widths):
                sheet.set_column(index, index, widths[index])
            else:
                sheet.set_column(index, index, 30, None, {"hidden": True})
            self._write(sheet, header, index, column.heading, self.style(**_HEADING_STYLE))
        sheet.set_row(header, _height(_lines(_headings(table), widths) + 1))
        last_row = header + self._add_rows(sheet, table, more_rows, header + 1, widths)
        for index, choices in (drop_downs or {}).items():
            rule = {"validate": "list", "source": self._list(choices), "error_type": "warning"}
            sheet.data_validation(header + 1, index, last_row + SPARE_ROWS, index, rule)
        sheet.freeze_panes(header + 1, 0)
        sheet.autofilter(header, 0, last_row, last_column)
        sheet.set_landscape()
        sheet.set_paper(_A3 if sum(widths) > _WIDEST_ON_A4 else _A4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(header)
        sheet.set_header("&L&B&A")
        sheet.set_footer("&L&F&R&P / &N")
        return WrittenSheet(sheet, header + 1)

    def add_hidden_text(self, title: str, lines: Sequence[str]) -> None:
        """Add a sheet that is for Riskapp alone: it is locked, and Excel does not offer it."""
        sheet = self.book.add_worksheet(self._sheet_name(title))
        sheet.very_hidden()
        sheet.protect()
        for row, line in enumerate(lines):
            sheet.write_string(row, 0, line)

    def close(self) -> None:
        if self._lists:
            sheet = self.book.add_worksheet("Lists")
            sheet.hide()
            for column, choices in enumerate(self._lists):
                for row, choice in enumerate(choices):
                    self._write(sheet, row, column, choice, None)
        self.book.close()

    def _add_note(self, sheet: Any, note: str, widths: Sequence[int]) -> None:
        style = self.style(italic=True, border=0)
        if len(widths) > 1:
            sheet.merge_range(0, 0, 0, min(len(widths), _NOTE_COLUMNS) - 1, "", style)
        self._write(sheet, 0, 0, note, style)
        sheet.set_row(0, _height(_lines([note], [sum(widths[:_NOTE_COLUMNS])])))

    def _check_size(self, table: Table, rows: int) -> None:
        if rows > _EXCEL_ROWS - SPARE_ROWS - 3 or len(table.columns) > MAX_COLUMNS:
            raise InputError(
                f"'{table.title}' is too large for Excel.", "Write it as .csv.", file=self._path
            )

    def _add_rows(
        self,
        sheet: Any,
        table: Table,
        more: Iterable[Sequence[Cell]],
        first_row: int,
        widths: Sequence[int],
    ) -> int:
        plain = [self.style(**_look(column)) for column in table.columns]
        bold = [self.style(**_look(column), **MARKED_STYLE) for column in table.columns]
        marked, index = set(table.marked), -1
        for index, cells in enumerate(chain(table.rows, more)):
            self._check_size(table, index + 1)
            # Not every spreadsheet program makes room for wrapped text by itself.
            if (lines := _lines(cells, widths)) > 1:
                sheet.set_row(first_row + index, _height(lines))
            styles = bold if index in marked else plain
            for column, cell in enumerate(cells):
                self._write(sheet, first_row + index, column, cell, styles[column])
        return index + 1

    def _write(self, sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
        if _fits_as_number(cell):
            sheet.write_number(row, column, cell, style)
        elif not (text := _text(cell)):
            sheet.write_blank(row, column, None, style)
        elif text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, unless it comes in pieces.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style or self.style())
        else:
            sheet.write_string(row, column, text, style)
            if len(text) > EXCEL_CELL_LENGTH:
                place = f"sheet '{sheet.name}', cell {column_letters(column)}{row + 1}"
                message = "The text was cut at Excel's limit of 32,767 characters."
                self.warnings.append(located(message, self._path, place))

    def _list(self, choices: Sequence[str | int]) -> str | list[str | int]:
        """Give a drop-down's source. Excel takes only short, simple lists in place."""
        joined = "".join(map(str, choices))
        if len(joined) + len(choices) < 250 and re.fullmatch(r"[\w ]+", joined):
            return list(choices)
        if choices not in self._lists:
            self._lists.append(choices)
        letters = column_letters(self._lists.index(choices))
        return f"=Lists!${letters}$1:${letters}${max(1, len(choices))}"

    def _sheet_name(self, title: str) -> str:
        stem = " ".join(re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title).split())
        name, number = _cut(stem, 31).strip("' ") or "Table", 1
        while name.casefold() in self._names:
            number += 1
            name = f"{_cut(stem, 26)} {number}".strip("' ")
        self._names.add(name.casefold())
        return name


@contextmanager
def new_workbook(path: Path, *, in_order: bool = False) -> Iterator[WorkbookWriter]:
    """Build an .xlsx file, which replaces `path` only once it is whole.

    Rows that are written `in_order`, from the top down, wait on disk instead of in memory.
    """
    import xlsxwriter

    with replacing(path) as draft, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as spool:
        content = io.BytesIO()
        options = {"constant_memory": in_order, "in_memory": not in_order, "tmpdir": spool}
        writer = WorkbookWriter(xlsxwriter.Workbook(content, options), path)
        try:
            yield writer
            writer.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise OSError(str(error)) from None
        finally:
            for sheet in writer.book.worksheets() if in_order else ():
                sheet.row_data_fh.close()
        draft.write_bytes(content.getvalue())


@contextmanager
def _delimited(path: Path) -> Iterator[Callable[[Iterable[Sequence[Cell]]], None]]:
    # Excel needs the byte-order mark to recognise UTF-8.
    with (
        replacing(path) as draft,
        draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream,
    ):
        writer = csv.writer(stream, delimiter="," if path.suffix.lower() == ".csv" else "\t")
        yield lambda rows: writer.writerows([guarded(_text(cell)) for cell in row] for row in rows)


def _cut(text: str, length: int) -> str:
    """Shorten text by Excel's count, in which an emoji is two characters."""
    return text.encode("utf-16-le", "ignore")[: 2 * length].decode("utf-16-le", "ignore")


def _fits_as_number(cell: Cell) -> bool:
    """Excel has no infinity, and would round a longer count, so those are written as text."""
    if isinstance(cell, int):
        return abs(cell) < _EXCEL_WHOLE_NUMBERS
    return isinstance(cell, float) and math.isfinite(cell)


def _headings(table: Table) -> list[Cell]:
    return [column.heading for column in table.columns]


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else full_value(cell).replace("inf", "∞")
    return "" if cell is None else str(cell)


def _look(column: Column) -> dict[str, object]:
    return {
        "num_format": _NUMBER_FORMATS.get(column.style, "General"),
        "align": "left" if column.style == "text" else "center",
    }


def _lines(cells: Sequence[Cell], widths: Sequence[int]) -> int:
    """Estimate how many lines a row's text is wrapped into."""
    return max(
        (
            sum(math.ceil(len(line) * _SLACK / max(width, 1)) or 1 for line in cell.split("\n"))
            for cell, width in zip(cells, widths, strict=False)
            if isinstance(cell, str)
        ),
        default=1,
    )


def _height(lines: int) -> int:
    return min(15 * lines + 2, 409)  # In points, up to Excel's limit.


def _width(table: Table, index: int) -> int:
    """Fit the heading on two lines, and nine in ten of the cells on one, within limits."""
    column = table.columns[index]
    longest_word = max(map(len, column.heading.split()), default=0)
    shown = (column.show(row[index]) for row in table.rows[:_WIDTH_ROWS])
    lengths = sorted(len(text) for text in shown if text)
    usual = lengths[len(lengths) * 9 // 10] if lengths else 0
    needed = max(longest_word + 4, len(column.heading) // 2 + 4, math.ceil(usual * _SLACK) + 1, 9)
    return min(needed, 40 if len(table.columns) <= 8 else 28)
