"""What fits on A4. PDF and Word share these decisions. Lengths are in pixels of 1/96 inch."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from riskapp.display.chart import Chart
from riskapp.display.table import Column, Table
from riskapp.figures.diagram.packing import Size
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.diagram.text import text_width
from riskapp.figures.plots import natural_size
from riskapp.reports.document import Exhibit, NumberedSection, PlainTable

SHORT_SIDE, LONG_SIDE = 794, 1123
MARGIN = 60
FOOTER = 14
CAPTION_ROOM = 104  # Above a diagram that fills a page: two headings and its caption.
BODY_SIZE, TABLE_SIZE = 13, 11
CELL_PADDING = 4
CHART_WIDTH = 640
TALLEST_CHART = 422  # Any two charts then share a page, so none is left alone on one.
SIGNATURE_HEIGHT = 32
MARKING_SIZE = 10
DIAGRAM_SCALE = 0.85  # Gives its labels about 7.7 points.
ACCENT, RULE, HEADER_FILL, MARKED_FILL, MUTED = "1F3864", "C4C9D0", "E6EBF2", "FDF0E3", "555E69"

_WIDEST_WORD = 120
_WIDEST_COLUMN = 330
_COMFORTABLE_COLUMN, _CRAMPED_COLUMN = 105, 70  # A page turns if prose cannot have the first.
_SAMPLED_ROWS = 2000
_MOST_DRAWN_TWICE = 20  # Sheets. Laying a longer drawing out again is not worth the wait.
_WIDEST_STRETCH = 1.6  # A narrow table grows by no more than this to fill the page.

_Drawn = TypeVar("_Drawn")


class _Needs(NamedTuple):
    """What one column of a table asks of the page's width."""

    least: float  # To be readable.
    wanted: float  # To need no second line.
    letters: float  # The root sum of squares of its cells' lengths, so that long ones count most.


@dataclass(frozen=True)
class ColumnBand:
    """As many of a table's columns as fit across a page, as rounded text."""

    headings: Sequence[str]
    widths: Sequence[float]
    right_aligned: Sequence[bool]
    rows: Sequence[Sequence[str]]
    least_height: float = 0  # Of a row.


def text_area(landscape: bool) -> tuple[float, float]:
    """Give the width and height inside a page's margins."""
    width, height = (LONG_SIDE, SHORT_SIDE) if landscape else (SHORT_SIDE, LONG_SIDE)
    return width - 2 * MARGIN, height - 2 * MARGIN


def diagram_room(landscape: bool = True) -> tuple[float, float]:
    """Give the size, in a diagram's own units, at which it has to break across pages."""
    width, height = text_area(landscape)
    return width / DIAGRAM_SCALE, (height - CAPTION_ROOM) / DIAGRAM_SCALE


def diagram_scale(diagram: Diagram, landscape: bool) -> float:
    """Give the usual scale, or a smaller one for a diagram that would not fit the page."""
    width, height = diagram_room(landscape)
    return DIAGRAM_SCALE * min(1, width / max(diagram.width, 1), height / max(diagram.height, 1))


def on_fewest_pages(draw: Callable[[Size], list[_Drawn]]) -> list[_Drawn]:
    """Draw for upright pages unless that takes more of them, since text can then share them."""
    turned = draw(diagram_room())
    if len(turned) > _MOST_DRAWN_TWICE:
        return turned
    upright = draw(diagram_room(landscape=False))
    return upright if len(upright) <= len(turned) else turned


def landscape_parts(parts: Sequence[NumberedSection]) -> list[bool]:
    """Turn the page for a part with a wide table or diagram; a bare heading goes with the next."""
    turned: list[bool] = []
    for part in reversed(parts):
        exhibits = [block.content for block in part.blocks if isinstance(block, Exhibit)]
        leads_in = not exhibits and part.level == 1 and turned and _has_children(part, parts)
        turned.append(turned[-1] if leads_in else any(map(_is_wide, exhibits)))
    return turned[::-1]


def bands(table: Table, room: float) -> list[ColumnBand]:
    """Fit a table to a width. Too many columns are cut into bands that repeat the first."""
    needs = _needs(table, _CRAMPED_COLUMN)
    groups = [[0]]
    for column in range(1, len(table.columns)):
        if _least_width([needs[at] for at in (*groups[-1], column)]) > room:
            groups.append([0])
        groups[-1].append(column)
    return [
        ColumnBand(
            [table.columns[at].heading for at in group],
            _shared_out(room, [needs[at] for at in group]),
            [table.columns[at].style != "text" for at in group],
            [[table.columns[at].show(row[at]) for at in group] for row in table.rows],
        )
        for group in groups
    ]


def plain_bands(block: PlainTable, room: float) -> list[ColumnBand]:
    """Fit a table of the text to a width. One to sign gets equal columns and high rows."""
    if not block.to_sign:
        return bands(block.table, room)
    count = len(block.table.columns)
    widths = [room / count] * count
    headings = [column.heading for column in block.table.columns]
    rows = [[str(cell) for cell in row] for row in block.table.rows]
    return [ColumnBand(headings, widths, [False] * count, rows, SIGNATURE_HEIGHT)]


def chart_size(chart: Chart) -> tuple[int, int]:
    width, height = natural_size(chart, CHART_WIDTH)
    return width, min(height, TALLEST_CHART)


def _has_children(part: NumberedSection, parts: Sequence[NumberedSection]) -> bool:
    return any(other.number.startswith(f"{part.number}.") for other in parts)


def _is_wide(content: object) -> bool:
    if isinstance(content, Diagram):
        return diagram_scale(content, True) > 1.08 * diagram_scale(content, False)
    if not isinstance(content, Table):
        return False
    return _least_width(_needs(content, _COMFORTABLE_COLUMN)) > text_area(False)[0]


def _needs(table: Table, prose: float) -> list[_Needs]:
    """Measure each column. `prose` is the least width for one whose text has to wrap."""
    rows = table.rows[:: len(table.rows) // _SAMPLED_ROWS + 1]
    return [
        _column_needs(column, [column.show(row[at]) for row in rows], prose, bool(table.marked))
        for at, column in enumerate(table.columns)
    ]


def _column_needs(column: Column, texts: Sequence[str], prose: float, bold: bool) -> _Needs:
    def widest(pieces: Iterable[str], bold: bool) -> float:
        return max((text_width(piece, TABLE_SIZE, bold) for piece in pieces), default=0)

    lines = {line[:200] for text in set(texts) for line in text.splitlines()}
    words = {word for line in lines for word in line.split()} if column.style == "text" else lines
    line = widest(lines, bold)
    word = max(widest(words, bold), widest(column.heading.split(), True))
    heading = widest([column.heading], True)
    least = max(min(word, _WIDEST_WORD), min(line, prose))
    wanted = max(least, min(line, _WIDEST_COLUMN), min(heading, _COMFORTABLE_COLUMN))
    padding = 2 * CELL_PADDING + 3
    return _Needs(least + padding, wanted + padding, math.hypot(*map(len, texts)))


def _least_width(needs: Sequence[_Needs]) -> float:
    return sum(column.least for column in needs)


def _shared_out(room: float, needs: Sequence[_Needs]) -> list[float]:
    """Where text has to wrap, make widths follow the amount of it, which keeps the rows low."""
    wanted = sum(column.wanted for column in needs)
    if wanted <= room:
        return [column.wanted * min(room / wanted, _WIDEST_STRETCH) for column in needs]

    def widths(per_letter: float) -> list[float]:
        return [min(max(per_letter * (c.letters + 1), c.least), c.wanted) for c in needs]

    fits, too_wide = 0.0, room
    for _ in range(40):  # Bisection, to far below a pixel.
        middle = (fits + too_wide) / 2
        if sum(widths(middle)) <= room:
            fits = middle
        else:
            too_wide = middle
    return widths(fits)
