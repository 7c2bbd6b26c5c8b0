"""Turns the text of a sheet's rows into failure modes. What fits no field goes to the remarks."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from riskapp.analysis.fmeca import risk
from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.options import IGNORE, KEEP, RATINGS, RESIDUAL_RATINGS
from riskapp.formats.fmeca.rows import ModeText
from riskapp.formats.fmeca.units import rate_unit_of, unit_size
from riskapp.formats.fmeca.values import (
    CLASSES,
    HIGH_DEGREE,
    Spelling,
    degree,
    is_placeholder,
    number_in,
    rating_behind_date,
    read_flag,
    read_mark,
)
from riskapp.formats.sheets.simple_table import folded
from riskapp.model.edits.catalogue import Catalogue, split_title
from riskapp.model.errors import InputError
from riskapp.model.fmeca import ExtraColumn, FailureMode, RateUnit
from riskapp.model.fmeca_fields import (
    CRITICALITY_INPUTS,
    SCREENS,
    check_input,
    parse_input,
    parse_screen,
    scheme_fields,
)
from riskapp.model.fmeca_scales import ecss_category
from riskapp.model.fmeca_schemes import Rating, Scale, Scheme, SchemeKind, rating_text
from riskapp.model.keys import Key

_LINKS = ("function", "function_number", "component", "subsystem")
_STATED = ("rpn", "residual_rpn", "action_priority")
_FLAGS = ("single_point", "redundant", "safety_hazard")
_SINGLE = {"number", *_LINKS, *_STATED, *RATINGS, *RESIDUAL_RATINGS, *CRITICALITY_INPUTS}
_SINGLE |= {*_FLAGS, *SCREENS}
_CONVERTED = {*CRITICALITY_INPUTS, *_FLAGS, *SCREENS}
_PRIORITIES = {degree(letter): letter for letter in "HML"}
_LONGEST_WORD = 40
_SPACED_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")
_OUTLINE_NUMBER = re.compile(r"(?:[A-Z]{1,2}-?)?\d+(?:\.\d+)+")


class ModeBuilder:
    """Builds the modes of one worksheet. `extras` are the columns that are kept as they are."""

    def __init__(
        self,
        layout: WorksheetLayout,
        entries: Sequence[ModeText],
        scheme: Scheme,
        catalogue: Catalogue,
        notes: SheetNotes,
        rate_unit: RateUnit | None = None,
        mirror: int | None = None,
    ) -> None:
        """`mirror` is the column of ECSS's category or severity number, if both are given."""
        self._mirror = mirror
        self._layout, self._scheme, self._catalogue, self._notes = layout, scheme, catalogue, notes
        known = {*scheme_fields(scheme), *_LINKS, IGNORE}
        self.roles = {c: role if role in known else KEEP for c, role in layout.roles.items()}
        self._places = {role: column for column, role in self.roles.items()}
        self._taken = {field.heading.casefold() for field in scheme_fields(scheme).values()}
        used = set[int]().union(
            *(e.cells for e in entries), *(c for e in entries for _, c in e.further)
        )
        self.extras = {
            column: self._extra(layout.title(column))
            for column, role in self.roles.items()
            if role == KEEP and (column in used or layout.heading(column).own)
        }
        self.section = self._extra("Section") if any(e.section for e in entries) else None
        self._sizes = {
            column: unit_size(
                layout, column, (e.cells.get(column, "") for e in entries), rate_unit, notes
            )
            for column, role in self.roles.items()
            if role in CRITICALITY_INPUTS
        }
        self.rate_unit = rate_unit_of(self._sizes.get(self._places.get("failure_rate", -1), 1))
        self._scales = {role: scheme.scale_of(role) for role in (*RATINGS, *RESIDUAL_RATINGS)}
        severities = {entry.cells.get(self._places.get("severity", -1), "") for entry in entries}
        self._too_grave = _too_grave(severities, scheme.severity)
        self._known_ratings: dict[tuple[str, str], Rating] = {}
        self._numbers = self._function_numbers(entries)
        self._functions: dict[tuple[str, str], tuple[Key | None, str]] = {}

    def build(self, entry: ModeText) -> FailureMode:
        values: dict[str, Any] = {}
        extra = {self.section.key: entry.section} if self.section and entry.section else {}
        remarks: list[str] = []
        for row, column, text in self._cells(entry):
            role = self.roles.get(column)
            if role == KEEP:
                extra[self.extras[column].key] = text
            elif role is None:
                remarks.append(text)
            elif role != IGNORE and not self._take(values, role, row, column, entry, text):
                remarks.append(f"{self._layout.title(column)}: {text}")
        stated = [(role, values.pop(role)) for role in _STATED if role in values]
        self._link(values)
        if self._scheme.kind is SchemeKind.ECSS or self._scheme.has_criticality:
            self._take_suffixes(values, entry)
        mode = FailureMode(**values, extra=extra)
        for role, text in stated:
            check = self._has_other_priority if role == "action_priority" else self._has_other_rpn
            if check(mode, role, entry, text):
                remarks.append(f"Stated {self._layout.title(self._places[role])}: {text}")
        if not remarks:
            return mode
        return replace(mode, remarks="\n".join(filter(None, (mode.remarks, *remarks))))

    def _cells(self, entry: ModeText) -> list[tuple[int, int, str]]:
        """List an entry's cells, with the lines of a text joined over its continuation rows."""
        if not entry.further:
            return [(entry.row, column, text) for column, text in entry.cells.items()]
        cells: list[tuple[int, int, str]] = []
        lines: dict[int, list[str]] = {}
        for row, texts in ((entry.row, entry.cells), *entry.further):
            for column, text in texts.items():
                if self.roles.get(column) in _SINGLE:
                    cells.append((row, column, text))
                else:
                    lines.setdefault(column, []).append(text)
        return cells + [(entry.row, column, "\n".join(texts)) for column, texts in lines.items()]

    def _extra(self, title: str) -> ExtraColumn:
        heading, number = title, 1
        while heading.casefold() in self._taken:
            number += 1
            heading = f"{title} ({number})"
        self._taken.add(heading.casefold())
        return ExtraColumn(heading=heading)

    def _take(
        self, values: dict[str, Any], role: str, row: int, column: int, entry: ModeText, text: str
    ) -> bool:
        """Put a cell in its field, if it can go there."""
        scale = self._scales.get(role)
        if scale is None and role not in _CONVERTED:
            return values.setdefault(role, text) == text or role in _STATED
        value: Rating | None = self._known_ratings.get((role, text))
        if value is None:
            place = entry.column_on_sheet(column)
            if scale:
                value = self._rating(role, scale, row, place, text)
            elif role in CRITICALITY_INPUTS:
                value = self._input(role, row, place, text, self._sizes[column])
            else:
                value = self._answer(role, row, place, text)
        if value is None:
            return not text.strip("-–— ")
        return bool(values.setdefault(role, value) == value)

    def _rating(self, role: str, scale: Scale, row: int, column: int, text: str) -> Rating | None:
        sheet, warn = self._layout.sheet, self._notes.about_cell
        if recovered := rating_behind_date(sheet, row, column):
            message = f"The rating is formatted as a date, and was read as {recovered}."
            warn("are ratings formatted as dates", row, column, message)
            text = str(recovered)
        if role == "severity" and text in self._too_grave:
            message = f"{quoted(text)} is rated no worse than milder labels, so it was not read."
            warn("have a label that is graver than their rating", row, column, message)
            return None
        rating = _on_scale(text, scale, by_label=bool(self._layout.origin) or not scale.numbers)
        if rating is None:
            if role in RATINGS or text.strip("-–— "):
                kind = (
                    "are formulas without a result"
                    if (row, column) in sheet.uncalculated
                    else "are not ratings"
                )
                warn(kind, row, column, self._why_unrated(row, column, text))
        elif isinstance(rating, str) and not scale.allows(rating):
            message = f"{quoted(rating)} is not a known level. Change it, or add it to the scale."
            warn("have no place on their scales", row, column, message)
        elif not scale.allows(rating):
            message = f"{scale.name} {rating_text(rating)} is outside its scale, {scale.span}."
            warn("are outside their scales", row, column, message)
        elif not recovered:
            self._known_ratings[role, text] = rating
        return rating

    def _answer(self, role: str, row: int, column: int, text: str) -> bool | str | None:
        """Read a yes or a no, or the result of a screen."""
        answer: bool | str | None = read_flag(text)
        if role in SCREENS:
            # A 'Yes' could mean that the screen is passed, or that it is failed.
            answer = None
            with suppress(InputError):
                answer = parse_screen(text)
        if answer is None and role == "single_point" and folded(text) not in ("", "n a", "na"):
            message = f"{quoted(text)} is not yes or no, and was taken as a single point."
            self._notes.about_cell("were taken as single points", row, column, message)
            return True
        if answer is None and text.strip("-–— "):
            expected = "Pass, Fail or N/A" if role in SCREENS else "yes or no"
            message = f"{quoted(text)} is not {expected}, and went to the remarks."
            self._notes.about_cell(f"are not {expected}", row, column, message)
        return answer

    def _take_suffixes(self, values: dict[str, Any], entry: ModeText) -> None:
        """Take the SP of 2SP, and check a category against its severity number."""
        columns = (self._places.get("severity"), self._mirror)
        marks = [m for c in columns if c is not None and (m := read_mark(entry.cells.get(c, "")))]
        for category in filter(None, (ecss_category(str(mark.value)) for mark in marks)):
            values |= {flag: True for flag in _FLAGS if getattr(category, flag)}
        if self._mirror is not None and len(marks) == 2 and sum(m.position for m in marks) != 5:
            # Of the two, the worse is kept.
            scale, other = self._scheme.severity, int(5 - marks[1].position)
            if (scale.rank(other) or 0) > (scale.rank(values.get("severity")) or 0):
                values["severity"] = other
            message = "The category and the severity number do not add up to 5. The worse is used."
            self._notes.about_cell("disagree likewise", entry.row, self._mirror, message)

    def _has_other_priority(self, mode: FailureMode, role: str, entry: ModeText, text: str) -> bool:
        actual = risk.action_priority(mode, self._scheme)
        stated = _PRIORITIES.get(degree(text))
        if stated and stated != actual:
            outcome = (
                f"the ratings give {actual}, which is used" if actual else "a rating is missing"
            )
            message = f"The sheet states an action priority of {stated}, but {outcome}."
            place = entry.column_on_sheet(self._places[role])
            self._notes.about_cell("state another action priority", entry.row, place, message)
        return stated != actual and text[0] != "=" and not is_placeholder(text)

    def _why_unrated(self, row: int, column: int, text: str) -> str:
        if (row, column) in self._layout.sheet.uncalculated:
            return (
                f"The formula {quoted(text)} was saved without its result, so it is not a rating. "
                "Open the file in a spreadsheet program and save it again."
            )
        what = (
            "a date, not a rating" if (row, column) in self._layout.sheet.dates else "not a rating"
        )
        return f"{quoted(text)} is {what}. The failure mode is kept without it."

    def _input(self, role: str, row: int, column: int, text: str, size: float) -> float | None:
        value = None
        text = _SPACED_THOUSANDS.sub("", text)
        if (row, column) in self._layout.sheet.point_thousands:
            typed, text = text, text.replace(".", "")
            message = f"{quoted(typed)} was read as {text}, as other numbers have decimal commas."
            self._notes.about_cell("have a point between thousands", row, column, message)
        try:
            bare = number_in(text) if "%" not in text else None
            value = parse_input(role, text if bare is None or size == 1 else f"{bare * size:.14g}")
            check_input(role, value)
        except InputError as error:
            self._notes.about_cell("are not usable numbers", row, column, error.problem)
        return value

    def _has_other_rpn(self, mode: FailureMode, role: str, entry: ModeText, text: str) -> bool:
        """Check a stated RPN against the ratings."""
        stated = number_in(text)
        figure = risk.rpn if role == "rpn" else risk.residual_rpn
        actual, column = figure(mode, self._scheme), self._places[role]
        if stated is None:
            return text[0] != "=" and not is_placeholder(text)
        if not stated or (actual is not None and abs(stated - actual) <= 0.5):
            return False
        if role != "rpn" and actual is None and stated == risk.rpn(mode, self._scheme):
            return False
        outcome = "a rating is missing, so it has none"
        if actual is not None:
            outcome = f"the ratings give {rating_text(actual)}, which is used"
        place = entry.column_on_sheet(column)
        message = f"The sheet states an RPN of {text}, but {outcome}."
        self._notes.about_cell(
            "state another RPN than their ratings give", entry.row, place, message
        )
        return True

    def _function_numbers(self, entries: Sequence[ModeText]) -> set[str]:
        """Find the IDs that number a function: its rows all have that ID, or no other has."""
        identifier, function = self._places.get("number"), self._places.get("function")
        if identifier is None or function is None:
            return set()
        pairs = {(e.cells.get(identifier, ""), e.cells.get(function, "")) for e in entries}
        pairs = {(number, name) for number, name in pairs if name and number}
        if self._layout.origin:
            return {number for number, _ in pairs}
        # IDs that count the rows give one function many numbers.
        if len(pairs) > 1.25 * len({name for _, name in pairs}):
            return set()
        return {number for number, _ in pairs if _OUTLINE_NUMBER.fullmatch(number)}

    def _link(self, values: dict[str, Any]) -> None:
        """Replace the names of the function and the component by links."""
        name, number, component, subsystem = (values.pop(role, "") for role in _LINKS)
        if self._layout.origin is None:
            name, component = ("" if is_placeholder(text) else text for text in (name, component))
        identifier = values.get("number", "")
        if name or number:
            asked = number or (identifier if identifier in self._numbers else ""), name
            if asked not in self._functions:
                self._functions[asked] = self._function(*asked)
            values["function"], own_number = self._functions[asked]
            if identifier and identifier == own_number:
                values["number"] = None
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


def _too_grave(texts: set[str], scale: Scale) -> set[str]:
    """Find severities such as '2 - Catastrophic' beside '3 - Major'. Either half may be wrong."""
    labelled = {
        text: (rank, gravity)
        for text in texts
        if (mark := read_mark(text))
        and (gravity := degree(mark.label)) is not None
        and (rank := scale.rank(mark.value)) is not None
    }
    levels = set(labelled.values())
    # Forms differ on the order of neighbouring words, such as Major and Critical.
    return {
        text
        for text, (rank, gravity) in labelled.items()
        if gravity > HIGH_DEGREE and any(r >= rank and g < gravity - 1 for r, g in levels)
    }


def _on_scale(text: str, scale: Scale, by_label: bool) -> Rating | None:
    """Read a rating as its scale spells it. On a scale of words, an unknown word stays itself."""
    wanted = text.casefold()
    for level in scale.levels:
        if wanted == str(level.value).casefold() or (by_label and wanted == level.label.casefold()):
            return level.value
    mark = read_mark(text)
    if mark is None or mark.spelling is Spelling.WORD:
        is_word = len(text) <= _LONGEST_WORD and text[0].isalpha() and not is_placeholder(text)
        return text if is_word and not scale.numbers else None
    if scale.rank(mark.value) is not None:
        return mark.value
    if mark.spelling not in (Spelling.NUMBER, Spelling.CATEGORY):
        return None if scale.numbers else mark.value
    if scale.rank("I") is not None and mark.position in range(1, len(scale.levels) + 1):
        return CLASSES[int(mark.position) - 1]
    return mark.position
