"""Reads a returned sheet: which column is which, which row is which, and what was typed."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from riskapp.analysis.fmeca.columns import all_columns
from riskapp.display.numbers import listed
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.round_trip.returned import Returned, ReturnedTable
from riskapp.formats.fmeca.round_trip.row_matching import Cells, Matching, match_rows
from riskapp.formats.fmeca.values import number_in, rating_cell
from riskapp.formats.sheets.simple_table import is_total_row, is_unit_row, merged_down
from riskapp.formats.sheets.workbook import column_letters
from riskapp.formats.sheets.writer import EXCEL_CELL_LENGTH
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_fields import Field, scheme_fields, worksheet_fields
from riskapp.model.keys import Key, unused_name
from riskapp.model.spelling import loose_name

_SAME_CONTENT = 0.5  # The share of equal cells that makes a column an exported one, renamed.
_NOT_FIELDS = (*exported.BOOKKEEPING, exported.FUNCTION_NUMBER, exported.SUBSYSTEM)
_NOT_LISTED_FIELDS = (*_NOT_FIELDS, exported.LISTED_WORKSHEET, exported.CAUTION)


@dataclass(frozen=True, slots=True)
class ReturnedRow:
    """A row of a returned sheet, with what was typed in it."""

    row: int  # On the sheet.
    key: Key | None  # None for a row that was not exported.
    typed: dict[str, str]  # The cells that are not as exported, by the name of their column.


def derived_key(*parts: object) -> Key:
    """Key what is new in a file by its content, so that a second import does not add it again."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


class TableReader:
    """`fields` and `places` tell of the columns that were read, by their names."""

    def __init__(
        self, table: ReturnedTable, returned: Returned, ours: Worksheet, notes: SheetNotes
    ) -> None:
        self.table, self.notes = table, notes
        self.fields: dict[str, Field] = {}
        self.places: dict[str, int] = {}
        self.new_headings: dict[Key, str] = {}  # Of the added columns that they renamed.
        self._base = returned.base
        self._known = (
            worksheet_fields(ours)
            | scheme_fields(returned.scheme or ours.scheme)
            | worksheet_fields(returned.base)
        )
        self._old_columns = all_columns(returned.base_project, returned.base)
        self._old_texts: dict[str, dict[Key, str]] = {}
        self._headings = table.sheet.rows[table.header]
        self._cells = merged_down(table.sheet, table.header + 1)
        unknown = self._place_known_columns()
        self._rows = [row for row in table.rows if self._is_data(row, unknown)]
        unknown = [c for c in unknown if any(c in self._cells[row] for row in self._rows)]
        matching = self._match()
        if renamed := self._place_renamed_columns(unknown, matching):
            matching = self._match()
        self._note_missing_columns()
        self._exported = self.places.keys() & {name for _, name in table.columns}
        self._place_new_columns([column for column in unknown if column not in renamed])
        if matching.keys_slipped:
            notes.about_sheet(
                "Rows were sorted or moved without their hidden keys, so they were recognised by "
                "their content."
            )
        self.rows = [
            self._returned_row(row, matching.keys.get(at)) for at, row in enumerate(self._rows)
        ]

    def text(self, row: int, name: str) -> str:
        column = self.places[name]
        text = self._cells[row].get(column, "")
        is_rating = self.fields[name].kind == "rating"
        return rating_cell(self.table.sheet, row, column, text) if is_rating else text

    def detail(self, row: int, column: int | None) -> str:
        return "" if column is None else self._cells[row].get(column, "")

    def is_unchanged(self, text: str, exported_text: str) -> bool:
        return self._form("", text) == self._form("", exported_text)

    def _place_known_columns(self) -> list[int]:
        """Go by the headings as exported, then by those known now. Gives the other columns."""
        names: dict[str, list[str]] = {}
        now = [(field.heading, name) for name, field in self._known.items()]
        passed_over = _NOT_LISTED_FIELDS if self.table.is_list else _NOT_FIELDS
        for heading, name in (*self.table.columns, *now, *((h, "") for h in passed_over)):
            names.setdefault(loose_name(heading), []).append(name)
        used = set(self._headings).union(*(self._cells[row] for row in self.table.rows))
        unknown: list[int] = []
        for column in sorted(used):
            candidates = names.get(loose_name(self._headings.get(column, "")), [])
            free = [name for name in candidates if name not in self.places]
            if not free:
                unknown.append(column)
            elif self._is_input(free[0]):
                self._place(self._known[free[0]], column)
        return unknown

    def _is_input(self, name: str) -> bool:
        # A list's single points are worked out from the matrix and the trees too.
        if name not in self._known or (self.table.is_list and name == "single_point"):
            return False
        return self._known[name].kind != "result"

    def _place(self, field: Field, column: int) -> None:
        self.fields[field.name], self.places[field.name] = field, column

    def _is_data(self, row: int, unknown: Sequence[int]) -> bool:
        """Pass over rows that were emptied, and totals, units and repeated headers."""
        cells = self._cells[row]
        if cells.keys().isdisjoint((*self.places.values(), *unknown)) or cells == self._headings:
            return False
        if self.places.get("name") in cells:
            return True
        return not (is_total_row(cells) or (row == self.table.rows[0] and is_unit_row(cells)))

    def _old(self, name: str) -> Mapping[Key, str]:
        """Give a column's filled cells as exported, in the form in which they are compared."""
        if name not in self._old_texts:
            column = self._old_columns.get(name)
            texts = ((m.key, column.text(m)) for m in self._base.modes) if column else ()
            self._old_texts[name] = {
                key: self._form(name, text) for key, text in texts if text.strip()
            }
        return self._old_texts[name]

    def _form(self, name: str, text: str) -> str:
        """Take out what writing and saving a cell can change."""
        text = text[:EXCEL_CELL_LENGTH].replace("\r\n", "\n").replace("\r", "\n").strip()
        # A spreadsheet program that opens a CSV file makes a number of the ID 1.10 too.
        may_be_number = self._is_numeric(name) or not self.table.sheet.name
        number = number_in(text) if may_be_number else None
        return text if number is None else f"{number:.14g}"

    def _is_numeric(self, name: str) -> bool:
        return name in self._known and self._known[name].kind in ("rating", "number")

    def _match(self) -> Matching:
        # A column that was empty, or was not on this sheet, tells no rows apart.
        shown = {name for _, name in self.table.columns} or self.places.keys() - {"rationale"}
        names = [name for name in self.places if name in shown and self._old(name)]
        old: dict[Key, dict[str, str]] = {mode.key: {} for mode in self._base.modes}
        for name in names:
            for key, text in self._old(name).items():
                old[key][name] = text
        rows: list[Cells] = [
            {name: self._form(name, text) for name in names if (text := self.text(row, name))}
            for row in self._rows
        ]
        column = self.table.column(exported.LISTED_KEY if self.table.is_list else exported.ROW_KEY)
        keys = [self.detail(row, column) for row in self._rows]
        return match_rows(rows, keys, old, set(filter(self._is_numeric, names)))

    def _missing(self) -> dict[str, str]:
        """Give the headings of the exported columns that had content and are not found."""
        return {
            name: heading
            for heading, name in self.table.columns
            if name not in self.places and self._is_input(name) and self._old(name)
        }

    def _place_renamed_columns(self, unknown: Sequence[int], matching: Matching) -> list[int]:
        """Recognise an exported column under another heading by its content."""
        renamed: list[int] = []
        for name, old_heading in self._missing().items():
            shares = {c: self._equal_share(c, name, matching) for c in unknown if c not in renamed}
            if shares and max(shares.values()) >= _SAME_CONTENT:
                column = max(shares, key=shares.__getitem__)
                renamed.append(column)
                self._place(self._known[name], column)
                if self._known[name].kind == "extra" and column in self._headings:
                    self.new_headings[name] = self._heading(column)
                else:
                    self.notes.about_sheet(
                        f"The column {quoted(self._heading(column))} was read as "
                        f"{quoted(old_heading)}, whose content it has."
                    )
        return renamed

    def _equal_share(self, column: int, name: str, matching: Matching) -> float:
        old = self._old(name)
        pairs = [
            (old.get(key, ""), self._form(name, self.detail(self._rows[at], column)))
            for at, key in matching.keys.items()
        ]
        filled = [was == text for was, text in pairs if was or text]
        return sum(filled) / max(1, len(filled))

    def _note_missing_columns(self) -> None:
        if (missing := self._missing()) and not self.table.is_list:
            headings = listed([quoted(heading) for heading in missing.values()])
            self.notes.about_sheet(f"The file has no column {headings}; ours stays as it is.")

    def _place_new_columns(self, columns: Sequence[int]) -> None:
        taken = {loose_name(field.heading) for field in self._known.values()}
        for column in columns:
            heading = self._heading(column)
            form = loose_name(heading)
            if form in taken and any(field.heading == heading for field in self.fields.values()):
                self.notes.about_sheet(
                    f"Two columns are headed {quoted(heading)}. The first was read as that, and "
                    f"column {column_letters(column)} as a new one."
                )
            heading += unused_name(form, taken).removeprefix(form)
            taken.add(loose_name(heading))
            self._place(Field(derived_key(self._base.key, heading), heading, "extra"), column)

    def _heading(self, column: int) -> str:
        return " ".join(self._headings.get(column, f"Column {column_letters(column)}").split())

    def _returned_row(self, row: int, key: Key | None) -> ReturnedRow:
        typed = {}
        for name, column in self.places.items():
            text = self.text(row, name)
            if (row, column) in self.table.sheet.uncalculated:
                message = (
                    f"The formula {quoted(text)} was saved without its result, and was left out. "
                    "Open the file in a spreadsheet program and save it again."
                )
                self.notes.about_cell("hold formulas without a result", row, column, message)
            # A blank clears a value only in a column that was exported with it.
            elif (text or name in self._exported) and (
                self._form(name, text) != self._old(name).get(key or "", "")
            ):
                typed[name] = text
        return ReturnedRow(row, key, typed)
