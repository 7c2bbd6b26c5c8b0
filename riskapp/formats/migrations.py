"""Upgrades a parsed project file, one format version at a time."""

from collections.abc import Callable
from typing import Any

Document = dict[str, Any]


def _from_version_1(document: Document) -> Document:
    """Version 2 adds fields whose defaults mean what version 1 meant."""
    return document


# MIGRATIONS[n] turns a parsed file of version n into one of version n + 1.
MIGRATIONS: dict[int, Callable[[Document], Document]] = {1: _from_version_1}
