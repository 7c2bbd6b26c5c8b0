"""The choices for a drawing. They need no Qt, so the command line can offer them."""

from dataclasses import dataclass
from enum import StrEnum


class DrawingLayout(StrEnum):
    """How a fault tree's nodes are arranged."""

    STANDARD = "standard"  # Top-down, with a box over each symbol.
    COMPACT = "compact"  # Indented columns wherever rows would be too wide.


class Paper(StrEnum):
    A4 = "a4"
    A3 = "a3"
    LETTER = "letter"


@dataclass(frozen=True, slots=True)
class DrawingOptions:
    layout: DrawingLayout = DrawingLayout.STANDARD
    paper: Paper = Paper.A4
