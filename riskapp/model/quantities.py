"""Numbers with units, kept as the analyst typed them."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from riskapp.model.errors import InputError, did_you_mean


class Dimension(StrEnum):
    TIME = "time"
    RATE = "rate"
    MASS = "mass"
    LENGTH = "length"
    SPEED = "speed"
    ACCELERATION = "acceleration"
    MASS_FLOW = "mass flow"
    ANGLE = "angle"
    MEMORY = "memory size"


_HOURS = {
    "s": 1 / 3600,
    "min": 1 / 60,
    "h": 1.0,
    "day": 24.0,
    "week": 168.0,
    "month": 730.0,
    "year": 8760.0,
}

# Each unit's size in its dimension's base unit. An MTBF is a rate written as its inverse.
UNITS: dict[Dimension, dict[str, float]] = {
    Dimension.TIME: _HOURS,
    Dimension.RATE: {f"/{unit}": 1 / hours for unit, hours in _HOURS.items()}
    | {"FIT": 1e-9, "FPMH": 1e-6},
    Dimension.MASS: {"g": 1e-3, "kg": 1.0, "t": 1e3, "lb": 0.45359237},
    Dimension.LENGTH: {"m": 1.0, "km": 1e3},
    Dimension.SPEED: {"m/s": 1.0, "km/s": 1e3},
    Dimension.ACCELERATION: {"m/s^2": 1.0},
    Dimension.MASS_FLOW: {"kg/s": 1.0, "g/s": 1e-3, "mg/s": 1e-6, "kg/day": 1 / 86400},
    Dimension.ANGLE: {"deg": 1.0, "rad": 180 / math.pi},
    Dimension.MEMORY: {"MB": 2.0**20, "GB": 2.0**30},
}
_MTBF = "MTBF "
_DIMENSIONS = {unit: dimension for dimension, units in UNITS.items() for unit in units} | {
    _MTBF + unit: Dimension.RATE for unit in _HOURS
}
_EXAMPLES = {
    Dimension.TIME: "'8760 h' or '5 year'",
    Dimension.RATE: "'1e-6 /h', '0.1 /year' or 'MTBF 20000 h'",
    Dimension.MASS: "'150 kg'",
    Dimension.LENGTH: "'1200 km'",
    Dimension.SPEED: "'9300 m/s'",
    Dimension.ACCELERATION: "'9.81 m/s^2'",
    Dimension.MASS_FLOW: "'1.3e-6 kg/s'",
    Dimension.ANGLE: "'60 deg'",
    Dimension.MEMORY: "'4 GB'",
}
_OTHER_SPELLINGS = {
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "day": "d days",
    "week": "w wk wks weeks",
    "month": "months",
    "year": "y yr yrs years",
    "t": "tonne tonnes",
    "deg": "° degree degrees",
    "m/s^2": "m/s2 m/s²",
    "MB": "mib",
    "GB": "gib",
    "FIT": "fits",
}
_SPELLINGS = {unit.casefold(): unit for units in UNITS.values() for unit in units} | {
    spelling: unit for unit, others in _OTHER_SPELLINGS.items() for spelling in others.split()
}
_NUMBER = r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUANTITY = re.compile(rf"(mt[bt]f ?[:=]? ?)?({_NUMBER}) ?(.*)", re.IGNORECASE)
_INVERSE = re.compile(r"(?:1 ?/|/|per) ?([a-z]+)|([a-z]+)(?:\^?-1|⁻¹)")
MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_LONGEST_TEXT = 100


@dataclass(frozen=True, slots=True)
class Quantity:
    """A value and its unit. A year is 365 days."""

    value: float
    unit: str

    def __post_init__(self) -> None:
        if self.unit not in _DIMENSIONS:
            raise ValueError(f"'{self.unit}' is not a known unit")

    @classmethod
    def parse(cls, text: str, dimension: Dimension, default_unit: str | None = None) -> Self:
        """Read text such as '8760 h', '0,1 per year' or 'MTBF 20000 h'.

        A bare number is refused unless the place where it was typed names a default unit.
        """
        remedy = f"Write it like {_EXAMPLES[dimension]}."
        tidy = _tidy(text)
        match = _QUANTITY.fullmatch(tidy)
        if not match:
            raise InputError(f"'{tidy}' is not a number with a unit of {dimension}.", remedy)
        mtbf, number, spelling = match.groups()
        value = parse_number(number)
        if not spelling and (mtbf or not default_unit):
            raise InputError(f"'{tidy}' has no unit.", remedy)
        unit = unit_named(spelling or default_unit or "")
        if unit is None:
            hint = did_you_mean(spelling, UNITS[dimension])
            raise InputError(f"'{spelling}' in '{tidy}' is not a known unit.", hint + remedy)
        if mtbf:
            if unit not in _HOURS or value <= 0:
                raise InputError(f"The MTBF in '{tidy}' must be a time above zero.", remedy)
            unit = _MTBF + unit
        if _DIMENSIONS[unit] != dimension:
            raise InputError(
                f"'{tidy}' is in a unit of {_DIMENSIONS[unit]}, not of {dimension}.", remedy
            )
        return cls(value, unit)

    @property
    def dimension(self) -> Dimension:
        return _DIMENSIONS[self.unit]

    def to(self, unit: str) -> float:
        """Give the value in another unit of `UNITS`."""
        sizes = UNITS[self.dimension]
        if unit not in sizes:
            raise InputError(
                f"'{self}' is in a unit of {self.dimension}, not of {_DIMENSIONS[unit]}.",
                f"Write it like {_EXAMPLES[_DIMENSIONS[unit]]}.",
            )
        if self.unit.startswith(_MTBF):
            per_time = 1 / self.value if self.value else math.inf
            return Quantity(per_time, "/" + self.unit.removeprefix(_MTBF)).to(unit)
        return self.value if unit == self.unit else self.value * sizes[self.unit] / sizes[unit]

    def __str__(self) -> str:
        if self.unit.startswith(_MTBF):
            return f"{_MTBF}{full_value(self.value)} {self.unit.removeprefix(_MTBF)}"
        return f"{full_value(self.value)} {self.unit}"


def unit_named(spelling: str) -> str | None:
    """Find the unit meant by a spelling such as 'Hours', 'per year' or 'h-1'."""
    folded = _tidy(spelling).casefold()
    if inverse := _INVERSE.fullmatch(folded):
        time_unit = _SPELLINGS.get(inverse[1] or inverse[2])
        return f"/{time_unit}" if time_unit in _HOURS else None
    return _SPELLINGS.get(folded)


def parse_number(text: str) -> float:
    """Read a typed number, with a decimal point or comma, or a percentage."""
    tidy = _tidy(text)
    digits = tidy.removesuffix("%").rstrip()
    if not re.fullmatch(_NUMBER, digits):
        raise InputError(f"'{tidy}' is not a number.", "Write it like 0.002 or 2e-3.")
    if MAYBE_THOUSANDS.fullmatch(digits):
        thousands, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise InputError(
            f"'{digits}' could mean {thousands} or {decimal}.", "Write it without the comma."
        )
    value = float(digits.replace(",", "."))
    if not math.isfinite(value):
        raise InputError(f"'{tidy}' is too large.", "Check its exponent.")
    return value if digits == tidy else value / 100


def full_value(value: float) -> str:
    """Write the shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def _tidy(text: str) -> str:
    tidy = " ".join(text.replace("−", "-").split())
    return tidy if len(tidy) <= _LONGEST_TEXT else tidy[:_LONGEST_TEXT] + "…"
