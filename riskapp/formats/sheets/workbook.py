"""A spreadsheet as text, the same whatever kind of file it came from."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from riskapp.model.errors import InputError, located

MAX_ROWS = 250_000  # Of one sheet; empty rows do not count.
MAX_COLUMNS = 16_384
MAX_CELLS = 6_000_000  # Filled cells of the whole workbook.
MAX_SHEETS = 1_000
MAX_UNPACKED_BYTES = 400 * 2**20

_STEP = 4  # The spaces that a tab, or a step of a style's indent, stands for.

Row = dict[int, str]


class Merge(NamedTuple):
    """A merged range, ends included. Its text is in the top left cell alone."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(slots=True, eq=False)
class Sheet:
    """Filled cells only, as trimmed text. Rows and columns count from 0, in rising order.

    A number has its full value and a decimal point, with the zeros that its format shows (1.10).
    A date is in ISO form, and a duration in hours ('1000 h'). A formula is its result or, if none
    was saved, its own text.
    """

    name: str = ""  # Delimited text has none.
    rows: dict[int, Row] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    hidden_columns: set[int] = field(default_factory=set)
    dates: dict[tuple[int, int], float] = field(default_factory=dict)  # The numbers behind them.
    uncalculated: set[tuple[int, int]] = field(default_factory=set)
    # A workbook's cells that begin with a digit, and yet are stored as text.
    text_numbers: set[tuple[int, int]] = field(default_factory=set)
    # Text such as 8.760, where other numbers have decimal commas.
    point_thousands: set[tuple[int, int]] = field(default_factory=set)
    indents: dict[tuple[int, int], int] = field(default_factory=dict)  # In spaces.

    def trimmed(self, row: int, column: int, text: str, steps: int = 0) -> str:
        """Trim a cell's text, noting its leading spaces and the indent steps of its style."""
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        bare = text.strip()
        if bare and (steps or text[0] != bare[0]):
            lead = text[: text.index(bare[0])].rpartition("\n")[2].expandtabs(_STEP)
            if indent := len(lead) + _STEP * steps:
                self.indents[row, column] = indent
        return bare

    def note_text(self, row: int, column: int, text: str) -> None:
        """Note a workbook's text cell, which may be a number in the writer's own notation."""
        if text.lstrip()[:1].isdigit():
            self.text_numbers.add((row, column))

    def cell(self, row: int, column: int) -> str:
        cells = self.rows.get(row)
        return cells.get(column, "") if cells else ""

    def place(self, row: int, column: int | None = None) -> str:
        """Name a row or a cell for a message, such as "sheet 'FMECA', cell E3"."""
        spot = f"row {row + 1}" if column is None else f"cell {address(row, column)}"
        return f"sheet '{self.name.strip()}', {spot}" if self.name else spot


@dataclass(slots=True, eq=False)
class Workbook:
    """The sheets of one file. Delimited text is a workbook of one sheet."""

    path: Path
    sheets: list[Sheet]
    warnings: tuple[str, ...] = ()  # About the file as a whole, such as a guessed code page.

    def warning(self, message: str, place: str = "") -> str:
        return located(message, self.path, place)


class CellCounter:
    """Counts what a reader has stored, and stops it at the limits."""

    def __init__(self) -> None:
        self._cells = 0

    def store(self, sheet: Sheet, row: int, cells: Row) -> None:
        if not cells:
            return
        sheet.rows[row] = cells
        self._cells += len(cells)
        check_limit(len(sheet.rows), MAX_ROWS, "filled rows in a sheet")
        check_limit(self._cells, MAX_CELLS, "filled cells")


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse a file that has more of something than Riskapp reads."""
    if count > limit:
        raise InputError(
            f"The file has more than the limit of {limit:,} {what}.",
            "Split it, or remove what is not needed.",
        )


def password_error() -> InputError:
    """Give the same refusal for every kind of encrypted workbook."""
    return InputError(
        "The workbook is protected by a password.", "Save a copy without the password."
    )


def column_letters(column: int) -> str:
    """Turn 0 into 'A' and 26 into 'AA'."""
    letters = ""
    while column >= 0:
        column, last = divmod(column, 26)
        letters = chr(ord("A") + last) + letters
        column -= 1
    return letters


def column_index(letters: str) -> int:
    """Turn 'A' into 0 and 'AA' into 26. Raises ValueError for anything else."""
    if not (len(letters) <= 3 and letters.isascii() and letters.isalpha()):
        raise ValueError(f"'{letters}' is not a column")
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def address(row: int, column: int) -> str:
    """Name a cell as a spreadsheet does: row 2 of column 1 is 'B3'."""
    return f"{column_letters(column)}{row + 1}"
