"""A table of results, for the terminal, the window, a report or a spreadsheet."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from riskapp.display import numbers
from riskapp.model.keys import Key

Cell = str | int | float | None
Style = Literal["text", "integer", "number", "probability", "percent"]


@dataclass(frozen=True, slots=True)
class Column:
    """A table's column. Its style says how its numbers are rounded and aligned."""

    heading: str
    style: Style = "text"
    help: str = ""  # What the figure means, with its formula.

    def show(self, cell: Cell) -> str:
        """Round a cell for the eye."""
        if cell is None:
            return "" if self.style == "text" else numbers.NO_VALUE
        if isinstance(cell, str):
            return cell
        if self.style == "probability":
            return numbers.probability(cell)
        if self.style == "percent":
            return numbers.percent(cell)
        return numbers.whole(cell) if isinstance(cell, int) else numbers.number(cell)


@dataclass(frozen=True, slots=True)
class Table:
    """Cells hold full values, and text is always plain text."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    marked: Collection[int] = frozenset()  # Rows that stand out: bold, as well as tinted.
    keys: Sequence[tuple[Key, ...]] = ()  # For each row, the model's items that it is about.


@dataclass(frozen=True, slots=True)
class KeyFigure:
    """One headline number, already rounded and with its unit."""

    label: str
    value: str
    help: str = ""
