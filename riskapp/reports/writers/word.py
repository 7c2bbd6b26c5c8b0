"""A report as a Word document, with real headings, captions and tables, for further editing."""

import io
from collections.abc import Sequence
from pathlib import Path

from docx.document import Document as WordDocument
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.shared import Pt
from docx.text.paragraph import Paragraph

from riskapp.display.table import Table
from riskapp.figures.diagram.shapes import Diagram
from riskapp.formats.files import write_bytes
from riskapp.model.progress import Progress
from riskapp.reports import paper
from riskapp.reports.document import (
    Bullets,
    Document,
    Exhibit,
    NumberedSection,
    PlainTable,
    Prose,
    numbered_parts,
    printable,
)
from riskapp.reports.writers import word_markup as markup
from riskapp.reports.writers.pictures import image_of
from riskapp.reports.writers.word_pages import WordPages, length

_LABEL_WIDTH = 190


def write(document: Document, path: Path, progress: Progress) -> None:
    parts = numbered_parts(document)
    pages = WordPages(document)
    word = pages.word
    properties = word.core_properties
    properties.title = printable(f"{document.title}: {document.subtitle}")[:255]
    properties.author = properties.comments = ""
    _add_front_matter(pages, document, parts)
    for done, (part, landscape) in enumerate(zip(parts, paper.landscape_parts(parts), strict=True)):
        turns = landscape != pages.landscape
        if turns:
            pages.turn(landscape)
        heading = _add_heading(word, part.heading, part.level)
        if part.starts_page and not turns:
            heading.paragraph_format.page_break_before = True
        markup.bookmark(heading, part.anchor, done)
        for block in part.blocks:
            progress.report(done / len(parts), "Writing sections")
            if isinstance(block, Exhibit):
                _add_exhibit(pages, block)
            else:
                _add_prose(pages, block)
    markup.refresh_fields_on_opening(word)
    content = io.BytesIO()
    word.save(content)
    write_bytes(path, content.getvalue())


def _add_front_matter(
    pages: WordPages, document: Document, parts: Sequence[NumberedSection]
) -> None:
    word = pages.word
    if logo := document.logo:
        word.add_picture(io.BytesIO(logo.png), length(logo.width))
    word.add_paragraph(printable(document.title), "Title")
    word.add_paragraph(printable(document.subtitle), "Subtitle")
    for prose in (document.title_block, *document.approvals):
        _add_prose(pages, prose)
    _add_heading(word, "Summary", 1)
    # No page break follows: only Word knows where the summary ends, and it may run over.
    for prose in (*document.summary, *document.revisions):
        _add_prose(pages, prose)
    _add_heading(word, "Contents", 1)
    right = length(pages.room[0])
    for part in parts:
        line = word.add_paragraph(style="Contents")
        look = line.paragraph_format
        look.left_indent = Pt(14 * (part.level - 1))
        look.tab_stops.add_tab_stop(right, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
        line.add_run(f"{printable(part.heading)}\t").bold = part.level == 1
        markup.add_field(line, f"PAGEREF {part.anchor} \\h")


def _add_heading(word: WordDocument, text: str, level: int) -> Paragraph:
    heading: Paragraph = word.add_heading(printable(text), level)
    markup.without_numbering(heading)  # A template's own numbers would stand beside ours.
    return heading


def _add_prose(pages: WordPages, block: Prose) -> None:
    word = pages.word
    if isinstance(block, str):
        word.add_paragraph(printable(block))
    elif isinstance(block, Bullets):
        _add_lead_in(word, block.heading)
        for item in block.items:
            _add_bullet(word, printable(item))
    elif isinstance(block, PlainTable):
        _add_lead_in(word, block.table.title)
        for band in paper.plain_bands(block, pages.room[0]):
            _add_band(pages, band)
    else:
        _add_lead_in(word, block.heading)
        rows = [(figure.label, figure.value) for figure in block.figures]
        widths = (_LABEL_WIDTH, min(pages.room[0], paper.text_area(False)[0]) - _LABEL_WIDTH)
        _add_band(pages, paper.ColumnBand((), widths, (False, False), rows))


def _add_lead_in(word: WordDocument, text: str) -> None:
    if text:
        line = word.add_paragraph()
        line.add_run(printable(text)).bold = True
        line.paragraph_format.keep_with_next = True
        line.paragraph_format.space_before, line.paragraph_format.space_after = Pt(4), Pt(3)


def _add_bullet(word: WordDocument, text: str) -> None:
    if "List Bullet" in word.styles:
        word.add_paragraph(text, "List Bullet")
    else:  # A template holds only the styles that were used in it.
        look = word.add_paragraph(f"•\t{text}").paragraph_format
        look.left_indent, look.first_line_indent = Pt(14), Pt(-14)


def _add_exhibit(pages: WordPages, exhibit: Exhibit) -> None:
    word, content = pages.word, exhibit.content
    _add_caption(word, exhibit)
    if exhibit.note:
        word.add_paragraph(printable(exhibit.note), "Note")
    if isinstance(content, Table):
        for at, band in enumerate(paper.bands(content, pages.room[0])):
            if at:
                word.add_paragraph(printable(f"{exhibit.caption} (further columns)"), "Caption")
            _add_band(pages, band, frozenset(content.marked))
        return
    image, (width, height) = image_of(content, "png"), pages.room
    wanted = paper.diagram_scale(content, pages.landscape) if isinstance(content, Diagram) else 1
    scale = min(wanted, width / image.width, (height - paper.CAPTION_ROOM) / image.height)
    line = word.add_paragraph()
    line.alignment = WD_ALIGN_PARAGRAPH.CENTER
    line.paragraph_format.line_spacing = 1
    line.add_run().add_picture(io.BytesIO(image.content), length(image.width * scale))


def _add_caption(word: WordDocument, exhibit: Exhibit) -> None:
    """Number it with a field, so that Word can renumber and list it."""
    kind, number = exhibit.label.split()
    caption = word.add_paragraph(f"{kind} ", "Caption")
    caption.paragraph_format.keep_with_next = True
    markup.add_field(caption, f"SEQ {kind} \\* ARABIC", number)
    caption.add_run(f". {printable(exhibit.content.title)}")


def _add_band(
    pages: WordPages, band: paper.ColumnBand, marked: frozenset[int] = frozenset()
) -> None:
    gap = pages.word.add_paragraph(style=markup.CELL_STYLE)
    gap.paragraph_format.line_spacing = Pt(3)
    markup.insert_table(gap, band, marked)
