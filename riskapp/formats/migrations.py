"""Upgrades a parsed project file, one format version at a time."""

from collections.abc import Callable
from typing import Any

Document = dict[str, Any]


def _from_version_1(document: Document) -> Document:
    """Version 2 adds fields whose defaults mean what version 1 meant. Only scales need more."""
    for worksheet in _part(_part(document, "project"), "worksheets").values():
        scheme = _part(worksheet, "scheme")
        for rating in ("severity", "occurrence", "detection"):
            _put_numbers_in_rising_order(_part(scheme, rating))
        severity = _part(scheme, "severity")
        has_words = any(isinstance(level.get("value"), str) for level in _levels(severity))
        if has_words and scheme.get("severity_limit") is None:
            severity["assumed"] = True  # Version 1 put unknown words in the alphabet's order.
    return document


def _put_numbers_in_rising_order(scale: Document) -> None:
    """In version 1 a higher number was worse wherever it stood; now the order decides."""
    levels = _levels(scale)
    places = [at for at, level in enumerate(levels) if isinstance(level.get("value"), int)]
    rising = sorted((levels[at] for at in places), key=lambda level: level["value"])
    if rising != [levels[at] for at in places]:
        for at, level in zip(places, rising, strict=True):
            levels[at] = level
        scale["assumed"] = True


def _levels(scale: Document) -> list[Document]:
    levels = scale.get("levels")
    is_whole = isinstance(levels, list) and all(isinstance(level, dict) for level in levels)
    return scale["levels"] if is_whole else []


def _part(record: object, name: str) -> Document:
    """Give a nested record. A damaged one is passed over here, and reported when it is read."""
    part = record.get(name) if isinstance(record, dict) else None
    return part if isinstance(part, dict) else {}


# MIGRATIONS[n] turns a parsed file of version n into one of version n + 1.
MIGRATIONS: dict[int, Callable[[Document], Document]] = {1: _from_version_1}
