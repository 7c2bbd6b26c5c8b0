"""Flows a document onto pages, as lists of things to paint."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from riskapp.display.chart import BarChart, Chart
from riskapp.display.table import Table
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.diagram.text import text_width, wrap
from riskapp.model.progress import Progress
from riskapp.reports import paper
from riskapp.reports.document import (
    Bullets,
    Document,
    Exhibit,
    Facts,
    Logo,
    NumberedSection,
    PlainTable,
    Prose,
    numbered_parts,
)
from riskapp.reports.paper import BODY_SIZE, CELL_PADDING, TABLE_SIZE

LINE_SPACING = 1.3
_HEADING_SIZES = {1: 19, 2: 15}
_GAP = 9
_WIDEST_TEXT = 820  # Longer lines are hard to read.
_KEPT_WHOLE = 260  # A table no taller than this is never split.
_LEAST_SHARE = 0.72  # A plot gives up the rest of its height to stay on the page. Bars cannot.
_BLACK = "000000"


class Words(NamedTuple):
    """One line of text, placed on a page."""

    x: float
    y: float  # The line's top.
    text: str
    size: int
    bold: bool = False
    colour: str = _BLACK
    starts_part: bool = False


class Fill(NamedTuple):
    """A filled rectangle: a rule, or the ground of a row."""

    x: float
    y: float
    width: float
    height: float
    colour: str


class Picture(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    content: Chart | Diagram | Logo


@dataclass
class ReportPage:
    """What is painted on one page, measured from the corner of its margins."""

    landscape: bool
    marks: list[Words | Fill | Picture] = field(default_factory=list)
    marking: str = ""


def lay_out(document: Document, progress: Progress) -> list[ReportPage]:
    """Fill the pages: title and summary, contents, then the sections."""
    parts = numbered_parts(document)
    filler = _PageFiller(progress)
    filler.turn(landscape=False)
    if document.logo:
        filler.add_logo(document.logo)
    filler.add_text(document.title, 26, bold=True, colour=paper.ACCENT, gap=0)
    filler.add_text(document.subtitle, 17, colour=paper.MUTED)
    for block in (document.title_block, *document.approvals):
        filler.add_prose(block)
    filler.add_heading("Summary", 1)
    for block in document.summary:
        filler.add_prose(block)
    if len(filler.pages) == 1:  # After a longer summary, the contents fill its last page.
        filler.turn(landscape=False)
    for block in document.revisions:
        filler.add_prose(block)
    filler.add_heading("Contents", 1)
    blanks = [filler.add_contents_line(part) for part in parts]
    for part, landscape in zip(parts, paper.landscape_parts(parts), strict=True):
        filler.add_part(part, landscape)
    starts = [
        str(number)
        for number, page in enumerate(filler.pages, 1)
        for mark in page.marks
        if isinstance(mark, Words) and mark.starts_part
    ]
    for (page, blank), number in zip(blanks, starts[-len(parts) :], strict=False):
        left = blank.x - text_width(number, blank.size, blank.bold)
        page.marks.append(blank._replace(x=left, text=number))
    for page in filler.pages:
        page.marking = document.marking
    return filler.pages


class _PageFiller:
    """Adds blocks from the top down, and starts a page whenever the next does not fit."""

    def __init__(self, progress: Progress) -> None:
        self.pages: list[ReportPage] = []
        self._progress = progress
        self._y = self._width = self._height = 0.0
        self._held: tuple[int, float] | None = None  # Where headings start that have no text yet.

    def turn(self, landscape: bool) -> None:
        """Start a page, and bring along any heading that would be left at the foot of the last."""
        self._progress.check()
        page, y = ReportPage(landscape), 0.0
        if self._held:
            first, top = self._held
            page.marks = [mark._replace(y=mark.y - top) for mark in self._marks[first:]]
            del self._marks[first:]
            y, self._held = self._y - top, (0, 0.0)
        if self.pages and not self._marks:
            self.pages.pop()
        self.pages.append(page)
        self._y = y
        self._width, self._height = paper.text_area(landscape)

    def make_room(self, height: float) -> None:
        at_top = self._y == 0 or (self._held is not None and self._held[0] == 0)
        if self._y + height > self._height and not at_top:
            self.turn(self.pages[-1].landscape)

    def add_part(self, part: NumberedSection, landscape: bool) -> None:
        if part.starts_page or self.pages[-1].landscape != landscape:
            self.turn(landscape)
        self.add_heading(part.heading, part.level)
        for block in part.blocks:
            if isinstance(block, Exhibit):
                self._add_exhibit(block)
            else:
                self.add_prose(block)

    def add_logo(self, logo: Logo) -> None:
        self._marks.append(Picture(0, self._y, logo.width, logo.height, logo))
        self._advance(logo.height + _GAP)

    def add_heading(self, text: str, level: int) -> None:
        self.make_room(90)
        if self._y:
            self._y += 16 if level == 1 else 8
        self._held = self._held or (len(self._marks), self._y)
        size = _HEADING_SIZES.get(level, BODY_SIZE)
        for at, line in enumerate(wrap(text, self._width, size, True, most_lines=2)):
            self._marks.append(Words(0, self._y, line, size, True, paper.ACCENT, at == 0))
            self._y += size * LINE_SPACING
        self._y += 5

    def add_text(
        self,
        text: str,
        size: int = BODY_SIZE,
        *,
        bold: bool = False,
        colour: str = _BLACK,
        indent: float = 0,
        gap: float = _GAP,
    ) -> None:
        for line in _lines(text, min(self._width, _WIDEST_TEXT) - indent, size, bold):
            self.make_room(size * LINE_SPACING)
            self._marks.append(Words(indent, self._y, line, size, bold, colour))
            self._advance(size * LINE_SPACING)
        self._y += gap

    def add_prose(self, block: Prose) -> None:
        if isinstance(block, str):
            self.add_text(block)
        elif isinstance(block, Bullets):
            if block.heading:
                self.make_room(60)
                self.add_text(block.heading, bold=True, gap=3)
            for item in block.items:
                self.make_room(2 * BODY_SIZE * LINE_SPACING)
                self._marks.append(Words(5, self._y, "•", BODY_SIZE))
                self.add_text(item, indent=18, gap=3)
            self._y += _GAP - 3
        elif isinstance(block, PlainTable):
            for band in paper.plain_bands(block, self._width):
                self._add_band(band, block.table.title, block.table.note, frozenset())
            self._y += _GAP
        else:
            self._add_facts(block)

    def add_contents_line(self, part: NumberedSection) -> tuple[ReportPage, Words]:
        """Give the place where its page number is to end, once that is known."""
        bold, indent = part.level == 1, 18 * (part.level - 1)
        self.make_room(22)
        if bold:
            self._y += 3
        blank = Words(self._width, self._y, "", BODY_SIZE, bold)
        heading = wrap(part.heading, self._width - indent - 60, BODY_SIZE, bold, 1)[0]
        end = indent + text_width(heading, BODY_SIZE, bold) + 6
        self._marks.append(Fill(end, self._y + BODY_SIZE, self._width - end - 28, 0.5, paper.RULE))
        self.add_text(heading, bold=bold, indent=indent, gap=2)
        return self.pages[-1], blank

    @property
    def _marks(self) -> list[Words | Fill | Picture]:
        return self.pages[-1].marks

    def _advance(self, height: float) -> None:
        self._y += height
        self._held = None

    def _add_facts(self, facts: Facts) -> None:
        widest = max((text_width(fact.label, TABLE_SIZE + 1) for fact in facts.figures), default=0)
        label_width = min(max(widest + 24, 150), self._width / 2)
        widths = (label_width, min(self._width, 674) - label_width)
        self.make_room(min(24 * len(facts.figures), _KEPT_WHOLE) + (40 if facts.heading else 0))
        if facts.heading:
            self._add_caption(facts.heading, "")
        self._marks.append(Fill(0, self._y, sum(widths), 0.6, paper.RULE))
        for figure in facts.figures:
            cells = _cells((figure.label, figure.value), widths, TABLE_SIZE + 1, False)
            self.make_room(_row_height(cells, TABLE_SIZE + 1))
            self._add_row(cells, widths, (False, False), size=TABLE_SIZE + 1)
        self._y += _GAP + 3

    def _add_exhibit(self, exhibit: Exhibit) -> None:
        content, landscape = exhibit.content, self.pages[-1].landscape
        if isinstance(content, Table):
            for at, band in enumerate(paper.bands(content, self._width)):
                caption = exhibit.caption + (" (further columns)" if at else "")
                self._add_band(band, caption, "" if at else exhibit.note, frozenset(content.marked))
        else:
            if isinstance(content, Diagram):
                scale = paper.diagram_scale(content, landscape)
                width, height = content.width * scale, content.height * scale
            else:
                width, height = paper.chart_size(content)
                left = self._height - self._y - 30 - self._note_height(exhibit.note)
                if not isinstance(content, BarChart) and left > _LEAST_SHARE * height:
                    height = min(height, left)
            self.make_room(height + 24 + self._note_height(exhibit.note))
            self._add_caption(exhibit.caption, exhibit.note)
            self._marks.append(Picture((self._width - width) / 2, self._y, width, height, content))
            self._advance(height + 4)
        self._y += _GAP

    def _add_caption(self, caption: str, note: str) -> None:
        self.add_text(caption, TABLE_SIZE + 1, bold=True, gap=4)
        if note:
            self.add_text(note, TABLE_SIZE, colour=paper.MUTED, gap=4)

    def _note_height(self, note: str) -> float:
        lines = _lines(note, min(self._width, _WIDEST_TEXT), TABLE_SIZE, False) if note else ()
        return len(lines) * TABLE_SIZE * LINE_SPACING + 4

    def _add_band(
        self, band: paper.ColumnBand, caption: str, note: str, marked: frozenset[int]
    ) -> None:
        header = _cells(band.headings, band.widths, TABLE_SIZE, True)
        rows = [
            _cells(row, band.widths, TABLE_SIZE, at in marked) for at, row in enumerate(band.rows)
        ]
        heights = [max(_row_height(cells), band.least_height) for cells in (header, *rows[:40])]
        most_lines = int((self._height - heights[0] - 140) / (TABLE_SIZE * LINE_SPACING))

        def start(text: str, note: str = "") -> None:
            self._add_caption(text, note)
            self._add_row(header, band.widths, band.right_aligned, True, paper.HEADER_FILL)

        opening = sum(heights) if sum(heights) < _KEPT_WHOLE else sum(heights[:3])
        self.make_room(36 + self._note_height(note) + opening)
        start(caption, note)
        for at, cells in enumerate(rows):
            # A row taller than a page is cut into pieces that fit.
            for first in range(0, max(map(len, cells)), max(most_lines, 1)):
                piece = [lines[first : first + max(most_lines, 1)] for lines in cells]
                if self._y + max(_row_height(piece), band.least_height) > self._height:
                    self.turn(self.pages[-1].landscape)
                    start(f"{caption} (continued)")
                fill = paper.MARKED_FILL if at in marked else ""
                self._add_row(
                    piece,
                    band.widths,
                    band.right_aligned,
                    at in marked,
                    fill,
                    least_height=band.least_height,
                )
        self._y += 5

    def _add_row(
        self,
        cells: Sequence[Sequence[str]],
        widths: Sequence[float],
        right_aligned: Sequence[bool],
        bold: bool = False,
        fill: str = "",
        size: int = TABLE_SIZE,
        least_height: float = 0,
    ) -> None:
        height, x, marks = max(_row_height(cells, size), least_height), 0.0, self._marks
        if fill:
            marks.append(Fill(0, self._y + 0.3, sum(widths), height - 0.3, fill))
        for lines, width, right in zip(cells, widths, right_aligned, strict=True):
            for at, line in enumerate(lines):
                inset = (
                    width - CELL_PADDING - text_width(line, size, bold) if right else CELL_PADDING
                )
                if line:
                    marks.append(
                        Words(x + inset, self._y + 3 + at * size * LINE_SPACING, line, size, bold)
                    )
            if x:
                marks.append(Fill(x, self._y, 0.4, height, paper.RULE))
            x += width
        self._advance(height)
        marks.append(Fill(0, self._y - 0.3, x, 0.6, paper.RULE))


def _cells(texts: Sequence[str], widths: Sequence[float], size: int, bold: bool) -> list[list[str]]:
    return [
        _lines(text, width - 2 * CELL_PADDING, size, bold)
        for text, width in zip(texts, widths, strict=True)
    ]


def _lines(text: str, width: float, size: int, bold: bool) -> list[str]:
    return [
        line
        for paragraph in text.splitlines() or [""]
        for line in wrap(paragraph, width, size, bold, most_lines=len(paragraph) + 1)
    ]


def _row_height(cells: Sequence[Sequence[str]], size: int = TABLE_SIZE) -> float:
    return max(map(len, cells)) * size * LINE_SPACING + 6
