"""The units of MIL-STD-1629A's inputs, from their headings."""

import math
import re
from collections.abc import Iterable

from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.notes import SheetNotes
from riskapp.formats.fmeca.values import number_in
from riskapp.formats.fmeca.vocabulary import phrase_pattern
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import column_letters
from riskapp.model.fmeca import RateUnit
from riskapp.model.fmeca_fields import RATE_UNITS
from riskapp.model.quantities import UNITS, Dimension, Quantity, unit_named

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–", "0123456789---")
_POWER = re.compile(r"(?:10 ?(?:\^|\*\*|e)? ?[(+-]*|(?<![a-z])e[+-]?)0?([3-9])(?!\d)")
_NAMED_POWERS = {
    6: r"million|millon|milion|milh|\bmio\b|fpmh|\bmh\b|1[,. ]?000[,. ]?000\b",
    9: r"\bfits?\b|billion",
}


def unit_size(
    layout: WorksheetLayout,
    column: int,
    texts: Iterable[str],
    rate_unit: RateUnit | None,
    notes: SheetNotes,
) -> float:
    """Give what a bare number in a column must be multiplied by, and say if that is a guess."""
    role = layout.roles[column]
    if role == "failure_rate" and rate_unit:
        return Quantity(1, rate_unit).to("FPMH")
    where = f"Column {column_letters(column)} ('{layout.title(column)}')"
    hints = [layout.title(column), *(layout.sheet.cell(row, column) for row in layout.guidance)]
    heading = " ".join(hints).translate(_SUPERSCRIPTS).casefold()
    numbers = [n for text in texts if "%" not in text and (n := number_in(text)) is not None]
    highest = max(numbers, default=0)
    if role in ("effect_probability", "mode_ratio"):
        in_percent = sum(number > 1 for number in numbers) > len(numbers) / 2
        if in_percent and "%" not in heading:
            notes.about_sheet(f"{where} goes up to {highest:g}, and was read as per cent.")
        return 0.01 if in_percent or ("%" in heading and highest > 1) else 1
    hours = _hours(heading)
    if role == "operating_time":
        if hours is None and numbers:
            notes.about_sheet(f"{where} names no unit, and was read as hours.")
        return hours or 1
    if (power := _power(heading)) is not None or hours is not None:
        return 10.0 ** (6 - (power or 0)) / (hours or 1)
    per_hour = highest < 1e-3
    if numbers:
        unit = "hour" if per_hour else "million hours"
        notes.about_sheet(
            f"{where} names no unit, and was read as failures per {unit}. If that is wrong, "
            "choose the unit in the window, or give --rate-unit."
        )
    return 1e6 if per_hour else 1


def rate_unit_of(size: float) -> RateUnit:
    """Name the unit of a column of rates, so that the window shows the sheet's own numbers."""
    alike = (unit for unit in RATE_UNITS if math.isclose(Quantity(1, unit).to("FPMH"), size))
    return next(alike, "FPMH")


def _power(heading: str) -> int | None:
    if written := _POWER.search(heading):
        return int(written[1])
    return next((n for n, words in _NAMED_POWERS.items() if re.search(words, heading)), None)


def _hours(heading: str) -> float | None:
    """Find the unit of time that a heading names, in hours."""
    for word in re.findall(r"[a-z]+", heading):
        unit = unit_named(word) if word not in ("d", "w", "y") else None
        if unit in UNITS[Dimension.TIME]:
            return Quantity(1, unit).to("h")
    return 1 if phrase_pattern("hour").search(folded(heading)) else None
