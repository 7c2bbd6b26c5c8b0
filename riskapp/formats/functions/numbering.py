"""Function numbers that a spreadsheet program has taken for decimals or dates."""

import re
from collections.abc import Sequence

_MONTHS = (
    "jan gen ene|feb fev fév|mar mär mrz|apr avr abr|may mai mag|jun giu juin|jul lug juil"
    "|aug ago aoû|sep set|oct okt ott out|nov|dec dez dic déc"
)
_MONTH_NUMBERS = {
    name: month for month, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()
}
_DOTTED = re.compile(r"[0-9]{1,6}(\.[0-9]{1,6})*")
_ISO_DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_LOCAL_DATE = re.compile(r"([0-9]{1,2})[./]([0-9]{1,2})[./]((?:19|20)[0-9]{2})")
_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})[-. ]+([^\W\d]{3,4})\.?")
_MONTH_AND_DAY = re.compile(r"([^\W\d]{3,4})[-. ]+([0-9]{1,2})")

Parts = tuple[int, ...]


def restored_numbers(numbers: Sequence[str]) -> list[str | None]:
    """Undo 1.10 turned into 1.1, and 1.2 into a date, going by the numbers around them.

    A date that fits no place in the numbering gives None.
    """
    restored: list[str | None] = []
    previous: Parts = ()
    for text, following in zip(numbers, [*numbers[1:], ""], strict=False):
        number: str | None = text
        if readings := _date_readings(text):
            fitting = [parts for parts in readings if _can_follow(previous, parts)]
            number = ".".join(map(str, min(fitting))) if fitting else None
        elif _lost_zero(previous, _parts(text), _parts(following)):
            number = text + "0"
        restored.append(number)
        previous = _parts(number or "") or previous
    return restored


def _parts(number: str) -> Parts:
    return tuple(map(int, number.split("."))) if _DOTTED.fullmatch(number) else ()


def _lost_zero(previous: Parts, parts: Parts, following: Parts) -> bool:
    """Tell a 1.1 that was 1.10: it falls back after 1.9, or 1.11 or 1.10.1 comes next."""
    if len(parts) != 2 or len(previous) < 2 or previous[0] != parts[0]:
        return False
    meant = parts[1] * 10
    leads_on = following[:2] in ((parts[0], meant), (parts[0], meant + 1))
    return parts[1] < previous[1] < meant and (previous[1] == meant - 1 or leads_on)


def _date_readings(text: str) -> list[Parts]:
    """List what may have been typed to get this date, in any country's order."""
    if match := _ISO_DATE.fullmatch(text):
        year, month, day = map(int, match.groups())
    elif match := _LOCAL_DATE.fullmatch(text):
        day, month, year = map(int, match.groups())
    elif match := _DAY_AND_MONTH.fullmatch(text) or _MONTH_AND_DAY.fullmatch(text):
        digits, name = sorted(match.groups())
        month = _MONTH_NUMBERS.get(name.casefold()) or _MONTH_NUMBERS.get(name[:3].casefold(), 0)
        return [(int(digits), month), (month, int(digits))] if month else []
    else:
        return []
    year %= 100
    pairs: list[Parts] = [(day, month), (month, day)]
    if year >= 20:  # The year in which it was typed, rather than a third part.
        return pairs
    month_and_year: list[Parts] = [(month, year)] if day == 1 and year > 12 else []
    return [(day, month, year), (month, day, year), (year, month, day), *month_and_year, *pairs]


def _can_follow(previous: Parts, parts: Parts) -> bool:
    """Tell whether a number is a sub-function or a later sibling of the last or its parents."""
    return parts > previous and parts[:-1] == previous[: len(parts) - 1]
