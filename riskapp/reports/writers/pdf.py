"""A report as PDF, with real text and vector diagrams."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter

from riskapp.figures.diagram.headless import ensure_qt
from riskapp.figures.diagram.painting import paint
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.diagram.text import font, text_width, wrap
from riskapp.figures.diagram.themes import PAPER
from riskapp.figures.plots import chart_image
from riskapp.formats.files import write_bytes
from riskapp.model.progress import Progress
from riskapp.reports import paper
from riskapp.reports.document import Document, Logo
from riskapp.reports.writers.pages import LINE_SPACING, Fill, Picture, ReportPage, Words, lay_out

_FOOTER_SIZE = 10
_CHART_SCALE = 2.5  # 240 dots per inch.


def write(document: Document, path: Path, progress: Progress) -> None:
    ensure_qt()
    pages = lay_out(document, progress)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator("Riskapp")
    writer.setTitle(f"{document.title}: {document.subtitle}")
    writer.setPageLayout(_page_layout(pages[0]))
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for number, page in enumerate(pages, 1):
            progress.report(number / len(pages), "Writing pages")
            if number > 1:
                writer.setPageLayout(_page_layout(page))
                writer.newPage()
            painter.resetTransform()
            painter.scale(writer.resolution() / 96, writer.resolution() / 96)
            paint_page(painter, page, document.footer, f"Page {number} of {len(pages)}")
    write_bytes(path, bytes(buffer.data().data()))


def paint_page(painter: QPainter, page: ReportPage, footer: str, number: str) -> None:
    """Paint one page in the units of `paper`. The window's preview uses this too."""
    width, height = paper.text_area(page.landscape)
    foot, number_width = height + paper.FOOTER, text_width(number, _FOOTER_SIZE)
    footer = wrap(footer, width - number_width - 30, _FOOTER_SIZE, most_lines=1)[0]
    painter.translate(paper.MARGIN, paper.MARGIN)
    for mark in (
        *_marking(page.marking, width),
        *page.marks,
        Fill(0, foot, width, 0.6, paper.RULE),
        Words(0, foot + 4, footer, _FOOTER_SIZE, colour=paper.MUTED),
        Words(width - number_width, foot + 4, number, _FOOTER_SIZE, colour=paper.MUTED),
    ):
        if isinstance(mark, Words):
            painter.setFont(font(mark.size, mark.bold))
            painter.setPen(QColor(f"#{mark.colour}"))
            painter.drawText(QPointF(mark.x, mark.y + mark.size), mark.text)
        elif isinstance(mark, Fill):
            painter.fillRect(QRectF(*mark[:4]), QColor(f"#{mark.colour}"))
        else:
            _paint_picture(painter, mark)


def _marking(text: str, width: float) -> Iterator[Words]:
    """Centre it in the top margin. The title block has all of a longer one."""
    size = paper.MARKING_SIZE
    lines = wrap(text, width, size, True, most_lines=2) if text else []
    for at, line in enumerate(lines):
        top = (at - len(lines)) * size * LINE_SPACING - 12
        yield Words((width - text_width(line, size, True)) / 2, top, line, size, bold=True)


def _paint_picture(painter: QPainter, picture: Picture) -> None:
    content = picture.content
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    if isinstance(content, Diagram):
        scale = picture.width / max(content.width, 1)
        painter.translate(picture.x, picture.y)
        painter.scale(scale, scale)
        paint(painter, content, PAPER)
    elif isinstance(content, Logo):
        painter.drawImage(QRectF(*picture[:4]), QImage.fromData(content.png))
    else:
        size = round(picture.width), round(picture.height)
        png = chart_image(content, "png", size, scale=_CHART_SCALE, titled=False)
        image = QImage.fromData(png).convertToFormat(QImage.Format.Format_RGB32)
        painter.drawImage(QRectF(*picture[:4]), image)
    painter.restore()


def _page_layout(page: ReportPage) -> QPageLayout:
    way = QPageLayout.Orientation.Landscape if page.landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(QPageSize.PageSizeId.A4), way, QMarginsF())
