"""The length of a year, and times in words."""

from riskapp.display.numbers import number

DAYS_PER_YEAR = 365
HOURS_PER_YEAR = 24 * DAYS_PER_YEAR


def time_in_words(hours: float) -> str:
    """Write a time in hours or, from one year on, in years."""
    years = hours / HOURS_PER_YEAR
    if years < 1:
        return f"{number(hours)} h"
    return f"{number(years)} {'year' if years == 1 else 'years'}"
