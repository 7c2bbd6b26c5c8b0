"""Rounding for the eye. Editors and exports get the full value."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from riskapp.model.quantities import Quantity, full_value

NO_VALUE = "–"


def number(value: float, digits: int = 4) -> str:
    """Round to significant digits, with an exponent only for the very small or large."""
    if isinstance(value, int) and abs(value) >= 10**18:
        return whole(value)
    if math.isnan(value):
        return NO_VALUE
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value and not 1e-3 <= abs(value) < 1e9:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):.{digits}g}e{int(exponent)}"
    if abs(value) >= 10**digits - 0.5:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}"


def whole(count: int) -> str:
    """Write a count in full, unless it is too long to read."""
    return f"{count:,}" if abs(count) < 10**18 else f"{Decimal(count):.3e}".replace("e+", "e")


def probability(value: float, digits: int = 4) -> str:
    """Round a probability, but never to 0 or 1. Close to 1, the digits of 1 - p are kept."""
    if not 0.99 < value < 1:
        return number(value, digits)
    nines = math.floor(-math.log10(1 - value))
    text = f"{value:.{max(digits, nines + 2)}f}".rstrip("0")
    return text if float(text) < 1 else full_value(value)


def percent(share: float, digits: int = 3) -> str:
    """Show a share in per cent, never rounded to 0 or 100."""
    if 0.99 < share < 1:
        decimals = probability(share, digits).removeprefix("0.").ljust(2, "0")
        return f"{decimals[:2]}.{decimals[2:]}".rstrip(".") + " %"
    return f"{number(100 * share, digits)} %"


def rounded_quantity(quantity: Quantity) -> str:
    """Write a quantity with its value rounded, such as 'MTBF 20,000 h'."""
    *prefix, unit = quantity.unit.split()
    return " ".join([*prefix, number(quantity.value), unit])


def triangle(vertices: Sequence[float], digits: int = 3) -> str:
    """Write a triangular fuzzy number as '(a, b, c)'."""
    return "(" + ", ".join(probability(vertex, digits) for vertex in vertices) + ")"


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write '1 event' or '1,200 events'."""
    plural = plural or re.sub(r"(?<![aeiou])y$", "ie", noun) + "s"
    return f"{whole(count)} {noun if count == 1 else plural}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """Write 'A, B and C', or 'A, B and 12 more'."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def with_plural_unit(quantity: Quantity) -> str:
    """Write a quantity for a reader, as '180 days' where a study file has '180 day'."""
    is_a_word = quantity.unit.removeprefix("MTBF ") in ("day", "week", "month", "year")
    return f"{quantity}s" if is_a_word and quantity.value != 1 else str(quantity)
