"""A plot as data. `figures.plots` draws it, so solvers and results need no matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Series:
    """Points to join, mark or stack. A NaN leaves a gap."""

    label: str  # Empty keeps it out of the legend.
    x: Sequence[float]
    y: Sequence[float]
    style: Literal["line", "dashed", "marked", "points", "dots", "star", "bars", "area"] = "line"
    errors: Sequence[float] = ()  # Half-lengths of error bars.
    y_low: Sequence[float] = ()  # The lower edge of an area or of bars; zero if left out.
    names: Sequence[str] = ()  # Written beside the points; empty ones are skipped.
    colour: int | None = None  # Series with the same number share a colour.


@dataclass(frozen=True, slots=True)
class Guide:
    """A limit or a reference value, drawn right across the plot."""

    label: str
    axis: Literal["x", "y"]
    value: float


@dataclass(frozen=True, slots=True)
class XYChart:
    """Series of points on two axes."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    guides: Sequence[Guide] = ()
    log_x: bool = False
    log_y: bool = False
    note: str = ""


@dataclass(frozen=True, slots=True)
class BarChart:
    """Named horizontal bars, from the top down."""

    title: str
    value_label: str
    names: Sequence[str]
    values: Sequence[float]
    marked: Sequence[bool] = ()  # Hatched as well as coloured.
    marked_label: str = ""
    errors: Sequence[float] = ()  # Half-lengths of whiskers. With them, dots replace the bars.
    cumulative: Sequence[float] = ()  # Shares of the total, for a Pareto chart.
    guides: Sequence[Guide] = ()
    log: bool = False
    note: str = ""


@dataclass(frozen=True, slots=True)
class Band:
    """A class of cells, with a sign so that colour is not the only signal."""

    label: str
    colour: str  # Light enough to go under black text.
    sign: str


@dataclass(frozen=True, slots=True)
class GridChart:
    """Coloured cells. The first row is at the bottom, and a NaN is left blank."""

    title: str
    x_label: str
    y_label: str
    value_label: str  # Empty leaves out the colour bar.
    columns: Sequence[str]
    rows: Sequence[str]
    values: Sequence[Sequence[float]]
    texts: Sequence[Sequence[str]] = ()
    struck: Sequence[tuple[int, int]] = ()  # (row, column) of hatched cells.
    best: tuple[int, int] | None = None
    note: str = ""
    bands: Sequence[Band] = ()  # With them each value is a band's index, and they get a legend.


Chart = XYChart | BarChart | GridChart
