"""What fits on A4. PDF and Word share these decisions. Lengths are in pixels of 1/96 inch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from riskapp.display.chart import Chart
from riskapp.display.table import Table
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
_COMFORTABLE_COLUMN, _CRAMPED_COLUMN = 105, 70  # The least widths for prose.
_SAMPLED_ROWS = 2000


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
    least, wanted = _column_widths(table, _COMFORTABLE_COLUMN)
    if sum(least) > room:
        least, wanted = _column_widths(table, _CRAMPED_COLUMN)
    groups = [[0]]
    for column in range(1, len(table.columns)):
        if sum(least[at] for at in groups[-1]) + least[column] > room:
            groups.append([0])
        groups[-1].append(column)
    return [
        ColumnBand(
            [table.columns[at].heading for at in group],
            _shared_out(room, [least[at] for at in group], [wanted[at] for at in group]),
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
    return sum(_column_widths(content, _COMFORTABLE_COLUMN)[0]) > text_area(False)[0]


def _column_widths(table: Table, prose: float) -> tuple[list[float], list[float]]:
    """Give each column's least readable width, and the width that it would like."""
    bold = bool(table.marked)
    sample = replace(table, rows=table.rows[:: len(table.rows) // _SAMPLED_ROWS + 1])
    least, wanted = [], []
    for at, column in enumerate(table.columns):
        texts = {column.show(row[at]) for row in sample.rows}
        lines = {line[:200] for text in texts for line in text.splitlines()}
        words = (
            {word for line in lines for word in line.split()} if column.style == "text" else lines
        )
        longest = max((text_width(line, TABLE_SIZE, bold) for line in lines), default=0)
        word = max((text_width(word, TABLE_SIZE, bold) for word in words), default=0)
        heading = max((text_width(w, TABLE_SIZE, True) for w in column.heading.split()), default=0)
        narrow = max(min(max(word, heading), _WIDEST_WORD), min(longest, prose))
        whole_heading = text_width(column.heading, TABLE_SIZE, True)
        wide = max(narrow, min(longest, _WIDEST_COLUMN), min(whole_heading, _COMFORTABLE_COLUMN))
        least.append(narrow + 2 * CELL_PADDING + 3)
        wanted.append(wide + 2 * CELL_PADDING + 3)
    return least, wanted


def _shared_out(room: float, least: list[float], wanted: list[float]) -> list[float]:
    if sum(wanted) <= room:
        stretch = min(room / sum(wanted), 1.6)
        return [width * stretch for width in wanted]
    share = (room - sum(least)) / max(sum(wanted) - sum(least), 1)
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
