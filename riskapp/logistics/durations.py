"""The length of a year, and times in words."""

from riskapp.display.numbers import number
from riskapp.model.quantities import Quantity

DAYS_PER_YEAR = 365
HOURS_PER_YEAR = 24 * DAYS_PER_YEAR


def time_in_words(hours: float) -> str:
    """Write a time in hours or, from one year on, in years."""
    years = hours / HOURS_PER_YEAR
    if years < 1:
        return f"{number(hours)} h"
    return f"{number(years)} {'year' if years == 1 else 'years'}"


def with_plural_unit(quantity: Quantity) -> str:
    """Write a quantity for a reader, as '180 days' where a study file has '180 day'."""
    is_a_word = quantity.unit.removeprefix("MTBF ") in ("day", "week", "month", "year")
    return f"{quantity}s" if is_a_word and quantity.value != 1 else str(quantity)
