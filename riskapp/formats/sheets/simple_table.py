"""Finds a table with one header row, wherever it stands and however its headings are spelt."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from pathlib import Path

from riskapp.formats.sheets.workbook import MAX_CELLS, Row, Sheet, Workbook, check_limit
from riskapp.model.errors import InputError, located
from riskapp.model.quantities import unit_named

HEADER_SEARCH_ROWS = 60

_WORD = re.compile(r"[^\W_]+|[#%]")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TOTAL = re.compile(
    r"(grand |sub ?|sous )?(totals?|totale|totales|totaux|sum|summe|somme|somma|suma|soma|gesamt"
    r"|gesamtsumme|average|moyenne|mittelwert)( general| generale| geral| rpn)?( \d+( \w+)?)?"
)
_UNIT = re.compile(r"[(\[][^\n]{0,25}[)\]]|[-–—%#]|units?:?|text|\d ?(-|–|to|\.\.) ?\d+", re.I)


def folded(text: str) -> str:
    """Reduce text to lower-case words without accents, for comparing headings."""
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return " ".join(_WORD.findall(text.casefold()))


def is_total_row(cells: Row) -> bool:
    """Tell a row such as 'Total, , 569' from one that merely begins with that word."""
    label, *rest = cells.values()
    if any(text[0].isalpha() for text in rest):
        return False
    return bool(_TOTAL.fullmatch(folded(label[:40])))


def is_unit_row(cells: Row) -> bool:
    """Tell a row such as '[-], (h), 1-10' from data."""
    return all(_UNIT.fullmatch(text) or unit_named(text) for text in cells.values())


@dataclass(slots=True, eq=False)
class SimpleTable:
    """A table that was found: where its columns are, and its rows of data."""

    path: Path
    sheet: Sheet
    header_row: int
    columns: dict[str, int]  # Where each wanted column is, if it was found.
    others: dict[int, str]  # The headings of all the other columns.
    units: dict[int, str] = field(default_factory=dict)  # From 'Time (h)', or from a unit row.
    records: list["TableRecord"] = field(default_factory=list)


@dataclass(frozen=True, slots=True, eq=False)
class TableRecord:
    """A row of data. A column is given by its wanted name, or by its index."""

    table: SimpleTable
    row: int
    cells: Row

    def __getitem__(self, column: str | int) -> str:
        """Give a cell's text, or '' if the cell is empty or the column is missing."""
        index = self.table.columns.get(column) if isinstance(column, str) else column
        return "" if index is None else self.cells.get(index, "")

    def number_text(self, column: str | int) -> str:
        """Give the text of a cell that holds a number, unless its point may part thousands."""
        text = self[column]
        if (self.row, self._index(column)) in self.table.sheet.point_thousands:
            problem = (
                f"'{text}' could mean {text.replace('.', '')}, since other numbers in the file "
                "have decimal commas."
            )
            raise self.error(column, problem, "Write it without the point.")
        return text

    def place(self, column: str | int | None = None) -> str:
        return self.table.sheet.place(self.row, self._index(column))

    def error(self, column: str | int | None, problem: str, remedy: str = "") -> InputError:
        return InputError(problem, remedy, file=self.table.path, place=self.place(column))

    def warning(self, column: str | int | None, message: str) -> str:
        return located(message, self.table.path, self.place(column))

    def _index(self, column: str | int | None) -> int | None:
        return self.table.columns.get(column) if isinstance(column, str) else column


def find_table(
    workbook: Workbook, synonyms: Mapping[str, Iterable[str]], required: Collection[str]
) -> SimpleTable | None:
    """Find the header that names the most wanted columns, all the required ones among them.

    `synonyms` gives each wanted column's other headings, best first. Letter case, accents,
    punctuation and a unit in brackets do not matter. Titles above the header, a row of units,
    totals, repeats of the header and empty rows are passed over. Merged cells carry down.
    """
    wanted = {
        _heading_key(heading): (name, rank)
        for name, headings in synonyms.items()
        # Reversed, so that a name that is also among its headings keeps that place.
        for rank, heading in reversed(list(enumerate((*headings, name))))
    }
    best: tuple[Sheet, int, dict[str, int]] | None = None
    for sheet in sorted(workbook.sheets, key=lambda sheet: sheet.hidden):
        for row, cells in islice(sheet.rows.items(), HEADER_SEARCH_ROWS):
            columns = _matched(cells, wanted)
            if len(columns) > (len(best[2]) if best else 0) and columns.keys() >= set(required):
                best = sheet, row, columns
    return table_at(workbook, *best) if best else None


def table_at(workbook: Workbook, sheet: Sheet, row: int, columns: dict[str, int]) -> SimpleTable:
    """Read the table under a header row that is already known."""
    header, taken = sheet.rows[row], set(columns.values())
    others = {column: text for column, text in header.items() if column not in taken}
    table = SimpleTable(workbook.path, sheet, row, columns, others)
    table.units = {
        column: unit[1].strip()
        for column, text in header.items()
        if (unit := _BRACKETED.search(text))
    }
    for index, cells in merged_down(sheet, row + 1).items():
        if not table.records and is_unit_row(cells):
            units = {column: text.strip("()[]-–— ") for column, text in cells.items()}
            table.units |= {column: unit for column, unit in units.items() if unit}
        elif cells != header and not is_total_row(cells):
            table.records.append(TableRecord(table, index, cells))
    return table


def merged_down(sheet: Sheet, first_row: int) -> dict[int, Row]:
    """Give the filled rows from one on, with each merged cell's text in all of its rows."""
    rows = {row: cells for row, cells in sheet.rows.items() if row >= first_row}
    starting: dict[int, dict[int, int]] = {}
    for merge in sheet.merges:
        if merge.bottom > merge.top and merge.left in rows.get(merge.top, ()):
            starting.setdefault(merge.top, {})[merge.left] = merge.bottom
    if not starting:
        return rows
    running: dict[int, tuple[int, str]] = {}  # The last row and the text, by column.
    filled = 0
    for row, cells in rows.items():
        running = {column: run for column, run in running.items() if run[0] >= row}
        if running:
            above = {column: text for column, (_, text) in running.items()}
            rows[row] = dict(sorted((cells | above).items()))
            filled += len(above)
            check_limit(filled, MAX_CELLS, "merged cells")
        for column, bottom in starting.get(row, {}).items():
            running[column] = bottom, cells[column]
    return rows


@lru_cache(maxsize=8192)  # Event data alone has 1,700 synonyms, which every search reduces again.
def _heading_key(heading: str) -> str:
    return folded(heading[:200]).replace(" ", "")


def _matched(cells: Row, wanted: Mapping[str, tuple[str, int]]) -> dict[str, int]:
    matches = []
    for column, text in cells.items():
        found = wanted.get(_heading_key(text)) or wanted.get(_heading_key(_BRACKETED.sub("", text)))
        if found:
            matches.append((found[1], column, found[0]))
    return {name: column for _, column, name in sorted(matches, reverse=True)}
