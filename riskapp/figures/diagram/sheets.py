"""Sheets of paper for any drawing: a frame, a marking and a warning, a legend and a title block."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from riskapp.figures.diagram.legend import LegendEntry, draw_legend
from riskapp.figures.diagram.packing import Size, placed_nodes
from riskapp.figures.diagram.shapes import (
    TEXT_SIZE,
    Box,
    Diagram,
    Ink,
    Line,
    Rect,
    Shape,
    Text,
    text_height,
)
from riskapp.figures.diagram.text import wrap
from riskapp.figures.drawing_options import Paper
from riskapp.model.title_block import TitleBlock

# The width and height in points, and the points to a diagram's unit. Labels are 12 units high, so
# they print at 7.9 points. Letter is narrower than A4, and at 7.5 points holds as many in a row.
_PAPERS = {
    Paper.A4: (842, 595, 0.66),
    Paper.A3: (1191, 842, 0.66),
    Paper.LETTER: (792, 612, 0.625),
}
_MARGIN = 22  # Points, which office printers leave blank.
_PADDING, _CELL_PADDING = 6.0, 4.0
_HEADROOM = 30.0  # Over a drawing that leaves room for it.
_CAPTION_SIZE = 9
_TITLE_LINES, _MOST_LINES = 2, 6
_NOT_GIVEN = "–"


class DrawingSheet(NamedTuple):
    """What goes into the frame of one sheet of paper."""

    drawing: Diagram  # Its title goes into the title block.
    legend: Sequence[LegendEntry]


class _Cell(NamedTuple):
    caption: str
    value: str
    share: float  # Of the title block's width, against the other cells'.
    most_lines: int = _MOST_LINES


@dataclass(frozen=True, slots=True)
class SheetFrame:
    """What all the sheets of one document have in common."""

    paper: Paper
    title: TitleBlock
    conditions: Mapping[str, str] = field(default_factory=dict)  # Such as the mission time.
    warning: str = ""  # Stands out at the top of every sheet.

    @property
    def room(self) -> Size:
        """The width and height that a drawing and its legend share."""
        border = self._border()
        taken = self._heading().height + self._title_block("", "").height
        return border.width - 2 * _PADDING, border.height - taken - 2 * _PADDING

    def around(self, sheets: Sequence[DrawingSheet]) -> list[Diagram]:
        """Frame and number some sheets. Each diagram is as large as the paper."""
        return [
            self._framed(sheet, f"{number} of {len(sheets)}")
            for number, sheet in enumerate(sheets, 1)
        ]

    def _framed(self, sheet: DrawingSheet, number: str) -> Diagram:
        border, drawing, heading = self._border(), sheet.drawing, self._heading()
        block = self._title_block(drawing.title, number)
        legend = draw_legend(sheet.legend, border.width - 2 * _PADDING)
        block_top = border.bottom - block.height
        spare = self.room[1] - legend.height - drawing.height
        top = border.y + heading.height + _PADDING + min(spare / 2, _HEADROOM)
        placed = [
            (heading, (border.x, border.y)),
            (drawing, (border.centre[0] - drawing.width / 2, top)),
            (legend, (border.x + _PADDING, block_top - legend.height - _PADDING / 2)),
            (block, (border.x, block_top)),
        ]
        frame = Box(border, None, Ink.TEXT, radius=0, weight=1.5)
        width, height = border.right + border.x, border.bottom + border.y
        return Diagram(drawing.title, width, height, [frame], placed_nodes(placed))

    def _border(self) -> Rect:
        width, height, scale = _PAPERS[self.paper]
        return Rect(0, 0, width / scale, height / scale).grown(-_MARGIN / scale)

    def _heading(self) -> Diagram:
        """A band for the distribution marking, and one for the warning."""
        width, y = self._border().width, 0.0
        shapes: list[Shape] = []
        for text, fill in ((self.title.marking, None), (self.warning, Ink.ERROR_TINT)):
            if text:
                lines = wrap(text, width - 2 * _PADDING, bold=True, most_lines=_MOST_LINES)
                rect = Rect(0, y, width, text_height(len(lines)) + 2 * _PADDING)
                shapes += [
                    Box(rect, fill, Ink.TEXT, radius=0, weight=1.5),
                    Text(rect, lines, bold=True),
                ]
                y = rect.bottom
        return Diagram("", width, y, shapes)

    def _title_block(self, drawing: str, number: str) -> Diagram:
        """A row of cells. Its height is the same on every sheet, whatever the drawing's title."""
        cells = [
            _Cell("Project", self.title.name, 20),
            _Cell("Title", drawing, 30, _TITLE_LINES),
            _Cell("Document number", self.title.document_number, 15),
            _Cell("Author", self.title.author, 13),
            _Cell("Revision", self.title.revision, 7),
            _Cell("Date", self.title.printed_date(), 8),
            *(_Cell(caption, value, 8) for caption, value in self.conditions.items()),
            _Cell("Sheet", number, 8, _TITLE_LINES),
        ]
        whole = self._border().width
        widths = [whole * cell.share / sum(each.share for each in cells) for cell in cells]
        values = [
            wrap(
                cell.value or _NOT_GIVEN,
                width - 2 * _CELL_PADDING,
                TEXT_SIZE,
                True,
                cell.most_lines,
            )
            for cell, width in zip(cells, widths, strict=True)
        ]
        caption_height = text_height(1, _CAPTION_SIZE) + _CELL_PADDING
        value_height = text_height(max(_TITLE_LINES, *map(len, values)))
        height = caption_height + value_height + _CELL_PADDING / 2
        shapes: list[Shape] = [Line(((0, 0), (whole, 0)), Ink.TEXT, 1.5)]
        x = 0.0
        for cell, width, lines in zip(cells, widths, values, strict=True):
            caption = Rect(x + _CELL_PADDING, 0, width - 2 * _CELL_PADDING, caption_height)
            value = caption._replace(y=caption.bottom, height=value_height)
            shapes += [
                Line(((x, 0), (x, height)), Ink.TEXT),
                Text(caption, (cell.caption,), _CAPTION_SIZE, False, Ink.MUTED, "left"),
                Text(value, lines, bold=True, align="left"),
            ]
            x += width
        return Diagram("", whole, height, shapes)
