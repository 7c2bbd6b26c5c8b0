"""The warnings of an import: one for each cause, with its cells."""

from dataclasses import dataclass, field
from pathlib import Path

from riskapp.display.numbers import listed
from riskapp.formats.sheets.workbook import Sheet, address
from riskapp.model.errors import located

_MOST_ADDRESSES = 100
_LONGEST_QUOTE = 60


@dataclass(slots=True)
class _Note:
    first: str
    kind: str = ""
    further: list[str] = field(default_factory=list)  # The other cells with the same cause.

    def __str__(self) -> str:
        if not self.further:
            return self.first
        return f"{self.first} More cells that {self.kind}: {listed(self.further, _MOST_ADDRESSES)}."


class SheetNotes:
    """Gathers the warnings about one sheet, in the order in which they arise."""

    def __init__(self, path: Path, sheet: Sheet) -> None:
        self._path, self._sheet = path, sheet
        self._notes: list[_Note] = []
        self._by_kind: dict[str, _Note] = {}

    def about_sheet(self, message: str) -> None:
        place = f"sheet '{self._sheet.name.strip()}'" if self._sheet.name else ""
        self._notes.append(_Note(located(message, self._path, place)))

    def about_cell(self, kind: str, row: int, column: int, message: str) -> None:
        """Warn of a cell. `kind` names the cause, to follow the words 'More cells that'."""
        if note := self._by_kind.get(kind):
            note.further.append(address(row, column))
        else:
            first = located(message, self._path, self._sheet.place(row, column))
            self._notes.append(self._by_kind.setdefault(kind, _Note(first, kind)))

    def lines(self) -> list[str]:
        return list(map(str, self._notes))


def quoted(text: str) -> str:
    """Quote a cell's text in a message."""
    return f"'{shortened(text, _LONGEST_QUOTE)}'"


def shortened(text: str, length: int) -> str:
    """Put a cell's text on one line of about this length at most."""
    line = " ".join(text[: 2 * length].split())
    return line if len(line) <= length else f"{line[:length]}…"
