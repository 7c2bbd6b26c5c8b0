"""What was done to a worksheet in the file, as values of its fields."""

import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.round_trip.links import LINKS, Links, NamedItem
from riskapp.formats.fmeca.round_trip.returned import Returned, ReturnedTable
from riskapp.formats.fmeca.round_trip.tables import ReturnedRow, TableReader, derived_key
from riskapp.formats.fmeca.values import numeric_rating
from riskapp.model.edits.catalogue import reworded
from riskapp.model.edits.fmeca_typing import ecss_suffixes, plain_value, scale_for, split_suffixes
from riskapp.model.errors import InputError
from riskapp.model.fmeca import FailureMode
from riskapp.model.fmeca_fields import (
    Field,
    scheme_fields,
)
from riskapp.model.fmeca_schemes import Rating, Scale, SchemeKind
from riskapp.model.keys import Key
from riskapp.model.project import Project

Values = dict[str, Any]  # By the name of their column.

_DETAILS = {"function": exported.FUNCTION_NUMBER, "component": exported.SUBSYSTEM}


@dataclass(slots=True)
class TheirEdits:
    """How one worksheet in the file differs from its export. Rows go by their keys."""

    fields: dict[str, Field] = field(default_factory=dict)  # Of the columns that were read.
    edited: dict[Key, Values] = field(default_factory=dict)
    added: dict[Key, Values] = field(default_factory=dict)
    deleted: set[Key] = field(default_factory=set)
    order: list[Key] = field(default_factory=list)  # Of all the rows on the worksheet's sheet.
    new_headings: dict[Key, str] = field(default_factory=dict)  # Of added columns.
    new_names: dict[Key, str] = field(default_factory=dict)  # Of functions and components.
    warnings: list[str] = field(default_factory=list)


def value_of(mode: FailureMode, column: Field) -> Any:
    """Give what a row holds in a column, be it a field or an added one."""
    return mode.extra.get(column.name, "") if column.kind == "extra" else getattr(mode, column.name)


def is_same(one: object, other: object) -> bool:
    """Spreadsheet programs keep 15 digits of a number, and a cell is read without its margins."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-13)
    return one.strip() == other if isinstance(one, str) else one == other


def read_edits(project: Project, returned: Returned, links: Links, path: Path) -> TheirEdits:
    """Read a worksheet's own sheet, and then the lists that were made from it."""
    reader = _EditReader(project, returned, links, path)
    if returned.table:
        reader.read_worksheet(returned.table)
    for table in returned.lists:
        reader.read_list(table)
    return reader.edits


class _EditReader:
    def __init__(self, project: Project, returned: Returned, links: Links, path: Path) -> None:
        self.edits = TheirEdits()
        self._project, self._returned, self._links, self._path = project, returned, links, path
        self._ours = project.worksheets.get(returned.base.key, returned.base)
        self._old = {mode.key: mode for mode in returned.base.modes}
        self._scheme = returned.scheme or returned.base.scheme

    def read_worksheet(self, table: ReturnedTable) -> None:
        edits, reader = self.edits, self._reader(table)
        edits.new_headings = reader.new_headings
        for kind in LINKS:
            self._find_new_names(reader, kind)
        details = {kind: table.column(heading) for kind, heading in _DETAILS.items()}
        repeats = Counter[Key]()
        for row in reader.rows:
            values = self._values(reader, row, details)
            if row.key:
                edits.order.append(row.key)
                if values:
                    edits.edited[row.key] = values
            elif "name" in row.typed or len(row.typed) > 1:
                key = self._key_of_new(row, repeats)
                edits.order.append(key)
                edits.added[key] = values
            else:
                _note_left_out(reader, row, "has no failure mode")
        edits.deleted = self._old.keys() - edits.order
        edits.warnings += reader.notes.lines()

    def read_list(self, table: ReturnedTable) -> None:
        """Take what was typed on a CIL. Rows are added and deleted on the worksheet alone."""
        reader = self._reader(table)
        # With no base, a list's other cells may merely be older than those of the sheet beside it.
        takes_all = bool(table.columns) or self._returned.table is None
        for row in reader.rows:
            if row.key is None:
                if takes_all or "rationale" in row.typed:
                    _note_left_out(reader, row, "is not one of the worksheet's")
                continue
            for name, value in self._values(reader, row, {}).items():
                if takes_all or name == "rationale":
                    self._add_from_list(reader, row.row, row.key, name, value)
        self.edits.warnings += reader.notes.lines()

    def _key_of_new(self, row: ReturnedRow, repeats: Counter[Key]) -> Key:
        """Rows with the same content are numbered, past any that an earlier merge has added."""
        content = derived_key(self._ours.key, sorted(row.typed.items()))
        while True:
            key = derived_key(content, repeats[content])
            repeats[content] += 1
            if key not in self._old:
                return key

    def _reader(self, table: ReturnedTable) -> TableReader:
        reader = TableReader(table, self._returned, self._ours, SheetNotes(self._path, table.sheet))
        self.edits.fields = reader.fields | self.edits.fields
        return reader

    def _add_from_list(
        self, reader: TableReader, row: int, key: Key, name: str, value: Any
    ) -> None:
        source = name if name in reader.places else "severity"  # A suffix has no cell of its own.
        typed, problem = reader.text(row, source), ""
        if key in self.edits.deleted:
            problem = f"{quoted(typed)} was left out, as its row is deleted on the worksheet."
        else:
            edited = self.edits.edited.setdefault(key, {})
            first = edited.setdefault(name, value)
            if first != value and self.edits.fields[name].kind in ("text", "extra"):
                edited[name] = f"{first}\n{value}".strip()
                problem = "Another sheet has another text for this cell. Both were kept."
            elif first != value:
                problem = f"{quoted(typed)} was left out, as another sheet changes this cell too."
        if problem:
            reader.notes.about_cell(
                "disagree with another sheet", row, reader.places[source], problem
            )

    def _find_new_names(self, reader: TableReader, kind: str) -> None:
        """Take a name that is changed alike on all its rows as a rewording, so that links hold.

        It must be like the old name, or else stand on several rows and on no other worksheet.
        """
        others = (w for w in self._project.worksheets.values() if w is not self._ours)
        used_elsewhere = {getattr(mode, kind) for worksheet in others for mode in worksheet.modes}
        for item, names in self._typed_names(reader, kind).items():
            name = names[0]
            is_present = item in self._project.functions or item in self._project.components
            if not (name and is_present and len(set(names)) == 1):
                continue
            is_free = self._links.find(NamedItem(kind, name, "")) in (None, item)
            is_like = reworded(self._links.exported[item].name, name)
            if is_free and (is_like or (len(names) > 1 and item not in used_elsewhere)):
                self.edits.new_names[item] = name
                self._links.add_name(item, name)

    def _typed_names(self, reader: TableReader, kind: str) -> dict[Key, list[str]]:
        """Give what was typed over each item's name, for each of its rows. Unchanged is blank."""
        names: dict[Key, list[str]] = {}
        for row in reader.rows:
            if row.key and (item := getattr(self._old[row.key], kind)):
                names.setdefault(item, []).append(" ".join(row.typed.get(kind, "").split()))
        return names

    def _values(
        self, reader: TableReader, row: ReturnedRow, details: dict[str, int | None]
    ) -> Values:
        """Read the cells that were typed in, and keep those that change a value."""
        old, values = self._old.get(row.key or ""), {}
        for name, text in row.typed.items():
            try:
                if name not in LINKS:
                    values[name] = self._value(reader, row.row, reader.fields[name], text)
            except InputError as error:
                message = f"{quoted(text)} was left out: {error}"
                reader.notes.about_cell("cannot be read", row.row, reader.places[name], message)
        values |= self._ecss_suffixes(row.typed.get("severity", ""))
        for kind in LINKS:
            if kind in reader.places:
                values |= self._link(reader, row, kind, details.get(kind))
        if old is None:
            return values
        fields = self.edits.fields
        return {n: v for n, v in values.items() if not is_same(value_of(old, fields[n]), v)}

    def _ecss_suffixes(self, text: str) -> Values:
        """Mark what a category such as 2SP names. A suffix that is left out clears no column."""
        names = ecss_suffixes(text) if self._scheme.kind is SchemeKind.ECSS else []
        for name in names:
            self.edits.fields.setdefault(name, scheme_fields(self._scheme)[name])
        return dict.fromkeys(names, True)

    def _link(self, reader: TableReader, row: ReturnedRow, kind: str, column: int | None) -> Values:
        wanted = NamedItem(kind, reader.text(row.row, kind), reader.detail(row.row, column))
        if kind in row.typed:
            return {kind: self._links.key(wanted)}
        old_key = getattr(self._old[row.key], kind) if row.key else None
        old = self._links.exported.get(old_key or "")
        if column is None or old is None or reader.is_unchanged(wanted.detail, old.detail):
            return {}
        if wanted.detail and (namesake := self._links.find(wanted)) not in (old_key, None):
            return {kind: namesake}
        if self._returned.is_base_known:
            message = f"{quoted(wanted.detail)} was left out. Edit the {kind} itself, in Riskapp."
            reader.notes.about_cell("change a number or a subsystem", row.row, column, message)
        return {}

    def _value(self, reader: TableReader, row: int, column: Field, text: str) -> object:
        if column.kind != "rating":
            return plain_value(column, text)
        rating, _ = split_suffixes(self._scheme, column, text)
        return _rating(reader, row, column, scale_for(self._scheme, column, rating), rating)


def _rating(reader: TableReader, row: int, column: Field, scale: Scale, text: str) -> Rating | None:
    """Keep a rating that is off its scale as typed: the old one might clear the row wrongly."""
    try:
        return scale.parse(text)
    except InputError as error:
        number = numeric_rating(text)
        if number is None or not scale.allows(number):
            message = f"{error.problem} It is taken as typed, and is an error until corrected."
            reader.notes.about_cell(
                "are off their scales", row, reader.places[column.name], message
            )
        return text if number is None else number


def _note_left_out(reader: TableReader, row: ReturnedRow, reason: str) -> None:
    if row.typed:
        message = f"The row {quoted(' | '.join(row.typed.values()))} {reason}, and was left out."
        column = min(reader.places[name] for name in row.typed)
        reader.notes.about_cell("start rows that were left out", row.row, column, message)
