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

_PER_CENT = 0.01
_HIGHEST_HOURLY_RATE = 1e-3  # Few parts fail this often, and few this seldom per million hours.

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
    hints = [layout.title(column), *(layout.sheet.cell(row, column) for row in layout.guidance)]
    heading = " ".join(hints).translate(_SUPERSCRIPTS).casefold()
    bare = (number_in(text) for text in texts if "%" not in text)
    numbers = [number for number in bare if number is not None]
    size_of = {"failure_rate": _rate_size, "operating_time": _time_size}.get(role, _share_size)
    size, guess = size_of(heading, numbers)
    if guess and numbers:
        notes.about_sheet(f"Column {column_letters(column)} ('{layout.title(column)}') {guess}")
    return size


def _share_size(heading: str, numbers: list[float]) -> tuple[float, str]:
    """A lone number above 1 among shares is a slip, unless the heading says per cent."""
    highest = max(numbers, default=0)
    if "%" in heading:
        return _PER_CENT if highest > 1 else 1, ""
    if sum(number > 1 for number in numbers) > len(numbers) / 2:
        return _PER_CENT, f"goes up to {highest:g}, and was read as per cent."
    return 1, ""


def _time_size(heading: str, _numbers: list[float]) -> tuple[float, str]:
    hours = _hours(heading)
    return (1, "names no unit, and was read as hours.") if hours is None else (hours, "")


def _rate_size(heading: str, numbers: list[float]) -> tuple[float, str]:
    """Rates are held per million hours."""
    power, hours = _power(heading), _hours(heading)
    if power is not None or hours is not None:
        return 10.0 ** (6 - (power or 0)) / (hours or 1), ""
    per_hour = max(numbers, default=0) < _HIGHEST_HOURLY_RATE
    guess = (
        f"names no unit, and was read as failures per {'hour' if per_hour else 'million hours'}. "
        "If that is wrong, choose the unit in the window, or give --rate-unit."
    )
    return 1e6 if per_hour else 1, guess


def rate_unit_of(size: float) -> RateUnit:
    """Name the unit of a column of rates, so that the window shows the sheet's own numbers."""
    alike = (unit for unit in RATE_UNITS if math.isclose(Quantity(1, unit).to("FPMH"), size))
    return next(alike, "FPMH")


def _power(heading: str) -> int | None:
    """Find the power of ten in 'x10-6', 'per 1E6 h' or 'FIT', without its sign."""
    if written := _POWER.search(heading):
        return int(written[1])
    return next((n for n, words in _NAMED_POWERS.items() if re.search(words, heading)), None)


def _hours(heading: str) -> float | None:
    """Find the unit of time that a heading names, in hours."""
    for word in re.findall(r"[a-z]+", heading):
        # Alone, these letters are seldom days, weeks or years.
        unit = unit_named(word) if word not in ("d", "w", "y") else None
        if unit in UNITS[Dimension.TIME]:
            return Quantity(1, unit).to("h")
    return 1 if phrase_pattern("hour").search(folded(heading)) else None
