"""Turns the text of a sheet's rows into failure modes. What fits no field goes to the remarks."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from riskapp.analysis.fmeca import risk
from riskapp.formats.fmeca.cell_reader import CONVERTED_ROLES, CellReader, is_dash
from riskapp.formats.fmeca.entries import ModeEntry
from riskapp.formats.fmeca.layout import NO_COLUMN, WorksheetLayout
from riskapp.formats.fmeca.notes import SheetNotes
from riskapp.formats.fmeca.options import IGNORE, KEEP, LINK_ROLES
from riskapp.formats.fmeca.ratings import MIRROR_SUM
from riskapp.formats.fmeca.values import degree, is_placeholder, number_in, read_mark
from riskapp.model.edits.catalogue import Catalogue, split_title
from riskapp.model.edits.fmeca_typing import ecss_suffixes
from riskapp.model.fmeca import ExtraColumn, FailureMode, RateUnit
from riskapp.model.fmeca_fields import scheme_fields
from riskapp.model.fmeca_schemes import Scheme, SchemeKind, rating_text
from riskapp.model.keys import Key

_STATED = ("rpn", "residual_rpn", "action_priority")  # Results, which are only checked.
_ONE_LINE = {"number", *LINK_ROLES, *_STATED, *CONVERTED_ROLES}  # These do not run over rows.
_PRIORITIES = {degree(letter): letter for letter in "HML"}
_ROUNDED_RPN = 0.5
_IDS_PER_FUNCTION = 1.25  # With more, the IDs count the rows and do not number the functions.
_OUTLINE_NUMBER = re.compile(r"(?:[A-Z]{1,2}-?)?\d+(?:\.\d+)+")


class ModeBuilder:
    """Builds the modes of one worksheet. `extras` are the columns that are kept as they are."""

    def __init__(
        self,
        layout: WorksheetLayout,
        entries: Sequence[ModeEntry],
        scheme: Scheme,
        catalogue: Catalogue,
        notes: SheetNotes,
        rate_unit: RateUnit | None = None,
        mirror: int = NO_COLUMN,
    ) -> None:
        """`mirror` is the column of ECSS's category or severity number, if both are given."""
        self._mirror = mirror
        self._layout, self._scheme, self._catalogue, self._notes = layout, scheme, catalogue, notes
        fields = scheme_fields(scheme)
        known = {*fields, *LINK_ROLES, IGNORE}
        self.roles = {c: role if role in known else KEEP for c, role in layout.roles.items()}
        self._headings = {field.heading.casefold() for field in fields.values()}
        self.extras = {c: self._extra(layout.title(c)) for c in self._kept_columns(entries)}
        self.section = self._extra("Section") if any(e.section for e in entries) else None
        self._cell_reader = CellReader(layout, entries, scheme, notes, self.roles, rate_unit)
        self.rate_unit = self._cell_reader.rate_unit
        self._numbers = self._function_numbers(entries)
        self._functions: dict[tuple[str, str], tuple[Key | None, str]] = {}

    def build(self, entry: ModeEntry) -> FailureMode:
        """Make an entry's failure mode, and add its function and component to the catalogue."""
        values, extra, remarks = self._sorted_cells(entry)
        stated = {role: values.pop(role) for role in _STATED if role in values}
        self._link(values)
        if self._scheme.kind is SchemeKind.ECSS or self._scheme.has_criticality:
            self._take_suffixes(values, entry)
        mode = FailureMode(**values, extra=extra)
        for role, text in stated.items():
            check = self._has_other_priority if role == "action_priority" else self._has_other_rpn
            if check(mode, role, entry, text):
                remarks.append(f"Stated {self._layout.title(self._layout.column_of(role))}: {text}")
        if not remarks:
            return mode
        return replace(mode, remarks="\n".join(filter(None, (mode.remarks, *remarks))))

    def _kept_columns(self, entries: Sequence[ModeEntry]) -> list[int]:
        """List the columns with no field that have a heading or some text."""
        used: set[int] = set()
        for entry in entries:
            used.update(entry.cells, *(cells for _, cells in entry.further))
        kept = (column for column, role in self.roles.items() if role == KEEP)
        return [column for column in kept if column in used or self._layout.heading(column).own]

    def _sorted_cells(self, entry: ModeEntry) -> tuple[dict[str, Any], dict[Key, str], list[str]]:
        """Give the values by role, the texts of the kept columns, and what fits in neither."""
        values: dict[str, Any] = {}
        extra = {self.section.key: entry.section} if self.section and entry.section else {}
        remarks: list[str] = []
        for row, column, text in self._cells(entry):
            role = self.roles.get(column)
            if role == KEEP:
                extra[self.extras[column].key] = text
            elif role is None:
                remarks.append(text)
            elif role != IGNORE:
                value: object = text
                if role in CONVERTED_ROLES:
                    value = self._cell_reader.value(role, row, entry.column_on_sheet(column), text)
                if value is None:
                    is_taken = is_dash(text)
                else:  # Of two values on an entry's rows, the first counts.
                    is_taken = values.setdefault(role, value) == value or role in _STATED
                if not is_taken:
                    remarks.append(f"{self._layout.title(column)}: {text}")
        return values, extra, remarks

    def _cells(self, entry: ModeEntry) -> list[tuple[int, int, str]]:
        """List an entry's cells, with the lines of a text joined over its continuation rows."""
        if not entry.further:
            return [(entry.row, column, text) for column, text in entry.cells.items()]
        cells: list[tuple[int, int, str]] = []
        lines: dict[int, list[str]] = {}
        for row, texts in ((entry.row, entry.cells), *entry.further):
            for column, text in texts.items():
                if self.roles.get(column) in _ONE_LINE:
                    cells.append((row, column, text))
                else:
                    lines.setdefault(column, []).append(text)
        return cells + [(entry.row, column, "\n".join(texts)) for column, texts in lines.items()]

    def _extra(self, title: str) -> ExtraColumn:
        heading, number = title, 1
        while heading.casefold() in self._headings:
            number += 1
            heading = f"{title} ({number})"
        self._headings.add(heading.casefold())
        return ExtraColumn(heading=heading)

    def _take_suffixes(self, values: dict[str, Any], entry: ModeEntry) -> None:
        """Take the SP of 2SP, and check a category against its severity number."""
        columns = (self._layout.column_of("severity"), self._mirror)
        own, other = (read_mark(entry.cells.get(column, "")) for column in columns)
        for mark in filter(None, (own, other)):
            values |= dict.fromkeys(ecss_suffixes(str(mark.value)), True)
        if own and other and own.position + other.position != MIRROR_SUM:
            # Of the two, the worse is kept.
            scale, implied = self._scheme.severity, int(MIRROR_SUM - other.position)
            if (scale.rank(implied) or 0) > (scale.rank(values.get("severity")) or 0):
                values["severity"] = implied
            message = "The category and the severity number do not add up to 5. The worse is used."
            self._notes.about_cell("disagree likewise", entry.row, self._mirror, message)

    def _has_other_priority(
        self, mode: FailureMode, role: str, entry: ModeEntry, text: str
    ) -> bool:
        """Check a stated action priority against the ratings."""
        actual = risk.action_priority(mode, self._scheme)
        stated = _PRIORITIES.get(degree(text))
        if stated and stated != actual:
            outcome = (
                f"the ratings give {actual}, which is used" if actual else "a rating is missing"
            )
            message = f"The sheet states an action priority of {stated}, but {outcome}."
            place = entry.column_on_sheet(self._layout.column_of(role))
            self._notes.about_cell("state another action priority", entry.row, place, message)
        return stated != actual and _says_something(text)

    def _has_other_rpn(self, mode: FailureMode, role: str, entry: ModeEntry, text: str) -> bool:
        """Check a stated RPN against the ratings."""
        stated = number_in(text)
        figure = risk.rpn if role == "rpn" else risk.residual_rpn
        actual = figure(mode, self._scheme)
        if stated is None:
            return _says_something(text)
        if not stated or (actual is not None and abs(stated - actual) <= _ROUNDED_RPN):
            return False
        if role != "rpn" and actual is None and stated == risk.rpn(mode, self._scheme):
            return False  # Nothing was revised, and the form repeats the first RPN.
        outcome = "a rating is missing, so it has none"
        if actual is not None:
            outcome = f"the ratings give {rating_text(actual)}, which is used"
        place = entry.column_on_sheet(self._layout.column_of(role))
        message = f"The sheet states an RPN of {text}, but {outcome}."
        self._notes.about_cell(
            "state another RPN than their ratings give", entry.row, place, message
        )
        return True

    def _function_numbers(self, entries: Sequence[ModeEntry]) -> set[str]:
        """Find the IDs that number a function: its rows all have that ID, or no other has."""
        identifier, function = self._layout.column_of("number"), self._layout.column_of("function")
        pairs = {(e.cells.get(identifier, ""), e.cells.get(function, "")) for e in entries}
        pairs = {(number, name) for number, name in pairs if name and number}
        if self._layout.origin:
            return {number for number, _ in pairs}
        if len(pairs) > _IDS_PER_FUNCTION * len({name for _, name in pairs}):
            return set()
        return {number for number, _ in pairs if _OUTLINE_NUMBER.fullmatch(number)}

    def _link(self, values: dict[str, Any]) -> None:
        """Replace the names of the function and the component by links."""
        name, number, component, subsystem = (values.pop(role, "") for role in LINK_ROLES)
        if self._layout.origin is None:
            name, component = ("" if is_placeholder(text) else text for text in (name, component))
        identifier = values.get("number", "")
        if name or number:
            if not number and identifier in self._numbers:
                number = identifier
            if (number, name) not in self._functions:
                self._functions[number, name] = self._function(number, name)
            values["function"], own_number = self._functions[number, name]
            if identifier and identifier == own_number:
                values["number"] = None  # The ID follows the function's number from now on.
        if component or subsystem:
            names = (component, subsystem) if component else (subsystem, "")
            values["component"] = self._catalogue.component(*names)

    def _function(self, number: str, name: str) -> tuple[Key | None, str]:
        """Find or add a function. Its number is given back if the project agrees with it."""
        if not number and not self._catalogue.find_function(name=name):
            titled, rest = split_title(name)
            if titled and self._catalogue.find_function(name=rest):
                number, name = titled, rest
        key = self._catalogue.function(number, name)
        return key, number if key == self._catalogue.find_function(number=number) else ""


def _says_something(text: str) -> bool:
    """Tell a stated result that is worth keeping from 'TBD' or a formula with no result."""
    return text[0] != "=" and not is_placeholder(text)
