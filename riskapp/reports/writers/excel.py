"""A report as a workbook: its text and figures on one sheet, and a sheet for each table."""

import io
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtGui import QImage

from riskapp.display.table import Table
from riskapp.formats.sheets.writer import WorkbookWriter, new_workbook
from riskapp.model.progress import Progress
from riskapp.reports import paper
from riskapp.reports.document import (
    Bullets,
    Document,
    Exhibit,
    Logo,
    PlainTable,
    Prose,
    numbered_parts,
    printable,
)
from riskapp.reports.writers.pictures import image_of

_LABEL_WIDTH, _VALUE_WIDTH = 34, 100  # In characters.
_SHEET_WIDTH, _ROW_HEIGHT = 940, 20  # In pixels.
_TALLEST_ROW = 409  # Points; Excel's limit.


def write(document: Document, path: Path, progress: Progress) -> None:
    parts = numbered_parts(document)
    with new_workbook(path) as book:
        story = _Story(book)
        if document.logo:
            story.add_logo(document.logo)
        story.add_line(document.title, size=20, bold=True, font_color=f"#{paper.ACCENT}")
        story.add_line(document.subtitle, size=13)
        for prose in (document.title_block, *document.approvals):
            story.add_prose(prose)
        story.add_heading("Summary", 1)
        for prose in (*document.summary, *document.revisions):
            story.add_prose(prose)
        story.add_heading("Contents", 1)
        contents, story.row = story.row, story.row + len(parts)
        for done, part in enumerate(parts):
            story.add_heading(part.heading, part.level)
            entry = "    " * (part.level - 1) + part.heading
            story.link(contents + done, entry, "Report", story.row)
            for block in part.blocks:
                progress.report(done / len(parts), "Writing sections")
                if isinstance(block, Exhibit):
                    story.add_exhibit(block)
                else:
                    story.add_prose(block)
        story.add_line(document.footer, italic=True)
        if document.marking:
            # An ampersand starts a code, and Excel takes 255 characters in all.
            marking = printable(document.marking)[:120].replace("&", "&&")
            for sheet in book.book.worksheets():
                sheet.set_header(f"&C&B{marking}")


class _Story:
    """The first sheet, filled from the top down."""

    def __init__(self, book: WorkbookWriter) -> None:
        self._book = book
        self.row = 0
        self._sheet = book.book.add_worksheet("Report")
        self._sheet.set_column(0, 0, _LABEL_WIDTH)
        self._sheet.set_column(1, 1, _VALUE_WIDTH)
        self._sheet.hide_gridlines(2)
        self._sheet.set_paper(9)
        self._sheet.fit_to_pages(1, 0)

    def add_line(self, text: str, size: int = 11, **look: object) -> None:
        style = self._book.style(border=0, font_size=size, **look)
        self._sheet.merge_range(self.row, 0, self.row, 1, "", style)
        self._sheet.write_string(self.row, 0, printable(text), style)
        self._close_row(text, (_LABEL_WIDTH + _VALUE_WIDTH) * 11 // size, size)

    def add_logo(self, logo: Logo) -> None:
        self._add_image(
            logo.png, "Logo", logo.width / QImage.fromData(logo.png).width(), logo.height
        )

    def add_heading(self, text: str, level: int) -> None:
        self.row += 1
        self.add_line(text, 15 if level == 1 else 12, bold=True, font_color=f"#{paper.ACCENT}")

    def add_prose(self, block: Prose) -> None:
        if isinstance(block, str):
            self.add_line(block)
        elif isinstance(block, Bullets):
            if block.heading:
                self.add_line(block.heading, bold=True)
            for item in block.items:
                self.add_line(f"• {item}", indent=1)
        elif isinstance(block, PlainTable):
            self._add_plain_table(block.table)
        else:
            if block.heading:
                self.add_line(block.heading, bold=True)
            for figure in block.figures:
                self._add_pair(figure.label, figure.value)

    def add_exhibit(self, exhibit: Exhibit) -> None:
        if isinstance(exhibit.content, Table):
            title = f"T{exhibit.label.split()[1]} {exhibit.content.title}"
            written = self._book.add_table(replace(exhibit.content, title=title))
            self.link(self.row, exhibit.caption, written.sheet.name, 1)
            self.row += 1
            return
        self.add_line(exhibit.caption, bold=True)
        image = image_of(exhibit.content, "png")
        scale = min(1, _SHEET_WIDTH / image.width)
        self._add_image(image.content, exhibit.content.title, scale, image.height * scale)
        if exhibit.note:
            self.add_line(exhibit.note, italic=True)

    def link(self, row: int, text: str, sheet: str, sheet_row: int) -> None:
        quoted = sheet.replace("'", "''")
        self._sheet.write_url(row, 0, f"internal:'{quoted}'!A{sheet_row}", string=printable(text))

    def _add_image(self, png: bytes, description: str, scale: float, height: float) -> None:
        options: dict[str, Any] = {
            "image_data": io.BytesIO(png),
            "description": printable(description),
            "x_scale": scale,
            "y_scale": scale,
        }
        self._sheet.insert_image(self.row, 0, "figure.png", options)
        self.row += math.ceil(height / _ROW_HEIGHT) + 1

    def _add_plain_table(self, table: Table) -> None:
        """This sheet has two columns, so all but a row's first cell share the second."""
        self.add_line(table.title, bold=True)
        for row in table.rows:
            cells = [(c.heading, c.show(cell)) for c, cell in zip(table.columns, row, strict=True)]
            self._add_pair(cells[0][1], "\n".join(f"{head}: {text}" for head, text in cells[1:]))

    def _add_pair(self, label: str, value: str) -> None:
        for column, text in enumerate((label, value)):
            self._sheet.write_string(self.row, column, printable(text), self._book.style())
        self._close_row(max(value, label * 3, key=len), _VALUE_WIDTH)

    def _close_row(self, text: str, per_line: int, size: int = 11) -> None:
        # Excel does not fit the height of merged cells by itself.
        lines = sum(len(line) // per_line + 1 for line in text.split("\n"))
        self._sheet.set_row(self.row, min(lines * size * 1.36 + 2, _TALLEST_ROW))
        self.row += 1
