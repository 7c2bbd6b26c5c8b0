"""Reads the cells that are not plain text, and warns of each that cannot be used as it is."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

from riskapp.formats.fmeca.entries import ModeEntry
from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.options import RATINGS, RESIDUAL_RATINGS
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
from riskapp.model.edits.fmeca_typing import FLAGS
from riskapp.model.errors import InputError
from riskapp.model.fmeca import RateUnit
from riskapp.model.fmeca_fields import (
    CRITICALITY_INPUTS,
    SCREENS,
    check_input,
    parse_input,
    parse_screen,
)
from riskapp.model.fmeca_schemes import Rating, Scale, Scheme, rating_text

CONVERTED_ROLES = {*RATINGS, *RESIDUAL_RATINGS, *CRITICALITY_INPUTS, *FLAGS, *SCREENS}

_LONGEST_WORD = 40
_SPACED_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")


class CellReader:
    """`rate_unit` is the unit in which the sheet gives its failure rates."""

    def __init__(
        self,
        layout: WorksheetLayout,
        entries: Sequence[ModeEntry],
        scheme: Scheme,
        notes: SheetNotes,
        roles: Mapping[int, str],
        rate_unit: RateUnit | None,
    ) -> None:
        self._sheet, self._warn = layout.sheet, notes.about_cell
        self._is_export = layout.origin is not None
        self._scales = {role: scheme.scale_of(role) for role in (*RATINGS, *RESIDUAL_RATINGS)}
        self._sizes: dict[str, float] = {}  # What a bare number is multiplied by.
        for column, role in roles.items():
            if role in CRITICALITY_INPUTS:
                texts = (entry.cells.get(column, "") for entry in entries)
                self._sizes[role] = unit_size(layout, column, texts, rate_unit, notes)
        self.rate_unit = rate_unit_of(self._sizes.get("failure_rate", 1))
        severity = layout.column_of("severity")
        self._too_grave = _too_grave({e.cells.get(severity, "") for e in entries}, scheme.severity)
        self._good_ratings: dict[tuple[str, str], Rating] = {}  # By role and text, to save time.

    def value(self, role: str, row: int, column: int, text: str) -> Rating | None:
        """Read a cell of one of the CONVERTED_ROLES. None stands for one that cannot be read."""
        if (role, text) in self._good_ratings:
            return self._good_ratings[role, text]
        if scale := self._scales.get(role):
            return self._rating(role, scale, row, column, text)
        if role in CRITICALITY_INPUTS:
            return self._input(role, row, column, text)
        return self._answer(role, row, column, text)

    def _rating(self, role: str, scale: Scale, row: int, column: int, text: str) -> Rating | None:
        if recovered := rating_behind_date(self._sheet, row, column):
            message = f"The rating is formatted as a date, and was read as {recovered}."
            self._warn("are ratings formatted as dates", row, column, message)
            text = str(recovered)
        if role == "severity" and text in self._too_grave:
            message = f"{quoted(text)} is rated no worse than milder labels, so it was not read."
            self._warn("have a label that is graver than their rating", row, column, message)
            return None
        rating = _on_scale(text, scale, by_label=self._is_export or not scale.numbers)
        if rating is None:
            if role in RATINGS or not is_dash(text):
                self._warn_unrated(row, column, text)
        elif isinstance(rating, str) and not scale.allows(rating):
            message = f"{quoted(rating)} is not a known level. Change it, or add it to the scale."
            self._warn("have no place on their scales", row, column, message)
        elif not scale.allows(rating):
            message = f"{scale.name} {rating_text(rating)} is outside its scale, {scale.span}."
            self._warn("are outside their scales", row, column, message)
        elif not recovered:
            self._good_ratings[role, text] = rating
        return rating

    def _warn_unrated(self, row: int, column: int, text: str) -> None:
        if (row, column) in self._sheet.uncalculated:
            message = (
                f"The formula {quoted(text)} was saved without its result, so it is not a rating. "
                "Open the file in a spreadsheet program and save it again."
            )
            self._warn("are formulas without a result", row, column, message)
        else:
            what = "a date, not a rating" if (row, column) in self._sheet.dates else "not a rating"
            message = f"{quoted(text)} is {what}. The failure mode is kept without it."
            self._warn("are not ratings", row, column, message)

    def _input(self, role: str, row: int, column: int, text: str) -> float | None:
        """Read β, α, λ or t. One that is out of range is kept, for the checks to report."""
        value, size = None, self._sizes[role]
        text = _SPACED_THOUSANDS.sub("", text)
        if (row, column) in self._sheet.point_thousands:
            typed, text = text, text.replace(".", "")
            message = f"{quoted(typed)} was read as {text}, as other numbers have decimal commas."
            self._warn("have a point between thousands", row, column, message)
        if "%" not in text and (bare := number_in(text)) is not None:
            text = str(bare) if size == 1 else f"{bare * size:.14g}"
        try:
            value = parse_input(role, text)
            check_input(role, value)
        except InputError as error:
            self._warn("are not usable numbers", row, column, error.problem)
        return value

    def _answer(self, role: str, row: int, column: int, text: str) -> bool | str | None:
        """Read a yes or a no, or the result of a screen."""
        if role in SCREENS:  # A 'Yes' could mean that the screen is passed, or that it is failed.
            with suppress(InputError):
                return parse_screen(text)
        elif (flag := read_flag(text)) is not None:
            return flag
        if role == "single_point" and folded(text) not in ("", "n a", "na"):
            message = f"{quoted(text)} is not yes or no, and was taken as a single point."
            self._warn("were taken as single points", row, column, message)
            return True
        if not is_dash(text):
            expected = "Pass, Fail or N/A" if role in SCREENS else "yes or no"
            message = f"{quoted(text)} is not {expected}, and went to the remarks."
            self._warn(f"are not {expected}", row, column, message)
        return None


def is_dash(text: str) -> bool:
    """Tell a cell that was struck out, in which nothing is lost."""
    return not text.strip("-–— ")


def _too_grave(texts: set[str], scale: Scale) -> set[str]:
    """Find severities such as '2 - Catastrophic' beside '3 - Major'. Either half may be wrong."""
    labelled: dict[str, tuple[int, int]] = {}  # The rank of its number, and of its label.
    for text in texts:
        if mark := read_mark(text):
            rank, gravity = scale.rank(mark.value), degree(mark.label)
            if rank is not None and gravity is not None:
                labelled[text] = rank, gravity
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
        return text if _may_be_level(text) and not scale.numbers else None
    if scale.rank(mark.value) is not None:
        return mark.value
    if mark.spelling not in (Spelling.NUMBER, Spelling.CATEGORY):
        return None if scale.numbers else mark.value
    if scale.rank("I") is not None and mark.position in range(1, len(scale.levels) + 1):
        return CLASSES[int(mark.position) - 1]
    return mark.position


def _may_be_level(text: str) -> bool:
    return len(text) <= _LONGEST_WORD and text[0].isalpha() and not is_placeholder(text)
