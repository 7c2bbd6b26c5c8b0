"""A diagram as plain data. Lengths are pixels at 100 % zoom, with y growing downwards.

These are named tuples because a large tree makes thousands of them on every edit.
"""

from collections.abc import Callable, Sequence
from enum import StrEnum, auto
from typing import Literal, NamedTuple

from riskapp.model.keys import Key

Point = tuple[float, float]
Curve = tuple[float, float, float, float, float, float]  # Two control points, then the end.

TEXT_SIZE = 12
SMALL_SIZE = 10
LINE_SPACING = 1.125


class Ink(StrEnum):
    """A colour's role. A theme gives it a value for a light screen, a dark one or paper."""

    BACKGROUND = auto()
    TEXT = auto()
    MUTED = auto()
    LINE = auto()
    BORDER = auto()
    BOX = auto()
    TINT = auto()  # A box that heads or groups others.
    ACCENT = auto()
    ACCENT_TINT = auto()
    GOOD = auto()
    GOOD_TINT = auto()
    WARNING = auto()
    ERROR = auto()
    ERROR_TINT = auto()
    HEAT_LOW = auto()
    HEAT_MIDDLE = auto()
    HEAT_HIGH = auto()


class Rect(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def centre(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2

    def grown(self, margin: float) -> "Rect":
        x, y, width, height = self
        return Rect(x - margin, y - margin, width + 2 * margin, height + 2 * margin)

    def contains(self, point: Point) -> bool:
        return self.x <= point[0] <= self.right and self.y <= point[1] <= self.bottom


class Box(NamedTuple):
    rect: Rect
    fill: Ink | None = Ink.BOX
    stroke: Ink | None = Ink.BORDER
    radius: float = 3
    weight: float = 1
    dashed: bool = False


class Ellipse(NamedTuple):
    rect: Rect
    fill: Ink | None = Ink.BOX
    stroke: Ink | None = Ink.LINE
    weight: float = 1
    dashed: bool = False


class Contour(NamedTuple):
    """A closed figure: a first point, then straight or curved steps."""

    steps: Sequence[Point | Curve]
    fill: Ink | None = Ink.BOX
    stroke: Ink | None = Ink.LINE
    weight: float = 1
    dashed: bool = False


class Line(NamedTuple):
    """A connector through some points, with an arrowhead at the last if wanted."""

    points: Sequence[Point]
    stroke: Ink = Ink.LINE
    weight: float = 1
    dashed: bool = False
    arrow: bool = False


class Text(NamedTuple):
    """Plain text, already broken by `text.wrap`, centred between the top and bottom of `rect`."""

    rect: Rect
    lines: Sequence[str]
    size: int = TEXT_SIZE
    bold: bool = False
    ink: Ink = Ink.TEXT
    align: Literal["left", "centre", "right"] = "centre"


class Wiring(NamedTuple):
    """Connectors within a rectangle. They are made only when that is painted."""

    rect: Rect
    lines: Callable[[], Sequence[Line]]


Shape = Box | Ellipse | Contour | Line | Text | Wiring


class Node(NamedTuple):
    """Something to select. Its shapes are measured from the top left corner of its `rect`."""

    id: str  # Unique in the diagram, and the same after an edit.
    key: Key  # The model's item. Nodes that share a key are marked when one is selected.
    rect: Rect
    shapes: Sequence[Shape]
    text: str = ""  # What a search finds, and what renaming starts from.
    parent: str | None = None  # The id of the node above, in a tree.
    stacked: bool = False  # Its siblings are above and below it, not left and right.
    container: bool = False  # Others can be dropped onto it, as well as beside it.
    tooltip: str = ""
    skirt: float = 0  # How far below `rect` a click still hits it.


class Diagram(NamedTuple):
    """It spans from (0, 0) to (width, height). `shapes` are painted first, then each node."""

    title: str = ""
    width: float = 0
    height: float = 0
    shapes: Sequence[Shape] = ()
    nodes: Sequence[Node] = ()


def text_height(lines: int, size: int = TEXT_SIZE) -> float:
    """Give the height that so many lines of text take."""
    return lines * size * LINE_SPACING
