"""A stored number as text: with the look of its cell, but never rounded."""

import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from riskapp.model.quantities import full_value

_LITERALS = re.compile(r'"[^"]*"|\[[^\]\[]*\]|[\\_*].')
_FIXED = re.compile(r"[#,]*(0*)(?:\.(0*)#*)?")
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_LAST_DAY = 2_958_000  # The year 9999.
_LONGEST_CODE = 255


@dataclass(frozen=True, slots=True)
class NumberFormat:
    """What matters of a cell's number format for reading it."""

    date: bool = False
    duration: bool = False  # Elapsed time, as in 1000:00:00. It is stored in days.
    percent: bool = False
    digits: int = 0  # Before the point, as in 007.
    decimals: int = 0

    def show(self, value: float) -> str:
        if self.duration:
            return duration_text(value)
        if self.percent:
            return plain_number(value * 100) + "%"
        text = plain_number(value)
        if (self.decimals or self.digits > 1) and "e" not in text and value >= 0:
            whole, _, fraction = text.partition(".")
            return f"{whole.zfill(self.digits)}.{fraction.ljust(self.decimals, '0')}".rstrip(".")
        return text


GENERAL = NumberFormat()

# The formats that Excel refers to by number alone.
BUILT_IN = {
    2: NumberFormat(decimals=2),
    4: NumberFormat(decimals=2),
    9: NumberFormat(percent=True),
    10: NumberFormat(percent=True),
    46: NumberFormat(duration=True),
} | dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), NumberFormat(date=True))


def number_format(code: str) -> NumberFormat:
    """Read a format code such as '0.00' or 'dd/mm/yyyy'."""
    code = code[:_LONGEST_CODE].casefold()
    bare = _LITERALS.sub("", code).partition(";")[0].strip()
    if _ELAPSED.search(code):
        return NumberFormat(duration=True)
    if "general" in bare or "standard" in bare:
        return GENERAL
    if re.search("[dmyhs]", bare):
        return NumberFormat(date=True)
    if "%" in bare:
        return NumberFormat(percent=True)
    fixed = _FIXED.fullmatch(bare)
    return NumberFormat(digits=len(fixed[1]), decimals=len(fixed[2] or "")) if fixed else GENERAL


def plain_number(value: float) -> str:
    """Write a number in full, less the noise of binary arithmetic (0.30000000000000004)."""
    full = full_value(value)
    if len(full) < 16 or not math.isfinite(value):
        return full
    short = full_value(float(f"{value:.15g}"))
    # Only noise leaves a run of zeros or nines that the rounding takes away.
    return short if len(short) < len(full) - 4 else full


def duration_text(days: float) -> str:
    """Write elapsed time with its unit, so that no heading can give it another."""
    return f"{days * 24:.12g} h"


def date_text(serial: float, from_1904: bool) -> str:
    """Write a count of days as an ISO date or time. Old Mac workbooks count from 1904."""
    if not 0 <= serial < _LAST_DAY:
        return plain_number(serial)
    # Excel counts a 29 February 1900 that never was.
    start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 if serial >= 60 else 31)
    moment = start + timedelta(seconds=round(serial * 86_400))
    if 0 < serial < 1:
        return moment.time().isoformat()
    return moment.isoformat(" ").removesuffix(" 00:00:00")
