"""Upgrades a parsed project file, one format version at a time."""

from collections.abc import Callable
from typing import Any

Document = dict[str, Any]

_RATINGS = ("severity", "occurrence", "detection")
_SHORT_SCALE = 5
_FEWEST_TELLING_ROWS = 3


def _from_version_1(document: Document) -> Document:
    """Version 2 adds fields, most of whose defaults mean what version 1 meant.

    Version 1 never saved conversion at the top, its default. So that is now no choice, and a
    tree that mixes judged and measured events is converted per event.
    """
    project = _part(document, "project")
    for owner in (*_part(project, "events").values(), *_part(project, "common_causes").values()):
        data = _part(owner, "data")
        if "first_test" in data and data["first_test"] == data.get("interval"):
            del data["first_test"]  # The form had filled it in. It now follows the interval.
    for worksheet in _part(project, "worksheets").values():
        scheme = _part(worksheet, "scheme")
        for rating in _RATINGS:
            _put_numbers_in_rising_order(_part(scheme, rating))
        if _may_have_misread_severity(scheme, _records(worksheet, "modes")):
            _part(scheme, "severity")["assumed"] = True
        _make_phase_a_field(worksheet)
    return document


def _may_have_misread_severity(scheme: Document, modes: list[Document]) -> bool:
    """Tell the scales that version 1's import took on a guess, and without saying so."""
    levels = _records(_part(scheme, "severity"), "levels")
    if any(isinstance(level.get("value"), str) for level in levels):
        return scheme.get("severity_limit") is None  # Unknown words went in the alphabet's order.
    rated = [mode for mode in modes if isinstance(mode.get("severity"), int | float)]
    if scheme.get("kind") == "two-ratings":
        return bool(rated)  # On many such sheets, as on those of ECSS, 1 is the worst.
    # A scale of 1 to 5 was read as one of ten, on which no row reaches the limits.
    ratings = (mode.get(name) for mode in rated for name in _RATINGS)
    return (
        scheme.get("kind") == "ten-point"
        and len(levels) > _SHORT_SCALE
        and len(rated) >= _FEWEST_TELLING_ROWS
        and all(rating <= _SHORT_SCALE for rating in ratings if isinstance(rating, int | float))
    )


def _make_phase_a_field(worksheet: Document) -> None:
    """Version 1 kept the mission phase as an added column, and summed criticalities across it."""
    for column in _records(worksheet, "extra_columns"):
        key = column.get("key")
        if str(column.get("heading")).casefold() == "mission phase" and isinstance(key, str):
            break
    else:
        return
    for mode in _records(worksheet, "modes"):
        if key in _part(mode, "extra"):
            mode["phase"] = mode["extra"].pop(key)
    worksheet["extra_columns"].remove(column)
    if isinstance(shown := worksheet.get("columns"), list):
        worksheet["columns"] = ["phase" if name == key else name for name in shown]


def _put_numbers_in_rising_order(scale: Document) -> None:
    """In version 1 a higher number was worse wherever it stood; now the order decides."""
    levels = _records(scale, "levels")
    places = [at for at, level in enumerate(levels) if isinstance(level.get("value"), int)]
    rising = sorted((levels[at] for at in places), key=lambda level: level["value"])
    if rising != [levels[at] for at in places]:
        for at, level in zip(places, rising, strict=True):
            levels[at] = level
        scale["assumed"] = True


def _records(record: object, name: str) -> list[Document]:
    """Give a nested list of records, or an empty one if it is damaged."""
    records = record.get(name, []) if isinstance(record, dict) else []
    is_whole = isinstance(records, list) and all(isinstance(each, dict) for each in records)
    return records if is_whole else []


def _part(record: object, name: str) -> Document:
    """Give a nested record. A damaged one is passed over here, and reported when it is read."""
    part = record.get(name) if isinstance(record, dict) else None
    return part if isinstance(part, dict) else {}


# MIGRATIONS[n] turns a parsed file of version n into one of version n + 1.
MIGRATIONS: dict[int, Callable[[Document], Document]] = {1: _from_version_1}
