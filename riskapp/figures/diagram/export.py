"""Diagrams as SVG, PNG and PDF, and on a printer's pages. None of it needs a display."""

import math
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import (
    QColor,
    QImage,
    QImageWriter,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)
from PySide6.QtSvg import QSvgGenerator

from riskapp.figures.diagram.headless import ensure_qt
from riskapp.figures.diagram.packing import placed_nodes, side_by_side
from riskapp.figures.diagram.painting import Artist, paint
from riskapp.figures.diagram.shapes import Diagram, Ink, Rect, Text
from riskapp.figures.diagram.text import wrap
from riskapp.figures.diagram.themes import PAPER, Theme
from riskapp.figures.drawing_options import Paper
from riskapp.formats.files import extension_of, write_bytes
from riskapp.model.errors import InputError

PICTURE_FORMATS = (".svg", ".png", ".pdf")
PAGE_WIDTH, PAGE_HEIGHT = 1200.0, 790.0  # What fills A4 landscape with 7.7-point labels.
MAX_PIXELS, MAX_SIDE = 100_000_000, 32_000
PAGE_SIZES = {
    Paper.A4: QPageSize.PageSizeId.A4,
    Paper.A3: QPageSize.PageSizeId.A3,
    Paper.LETTER: QPageSize.PageSizeId.Letter,
}

TITLE_HEIGHT = 28
_READABLE_SCALE = 0.75  # Pixels to the unit.
_LONGEST_STRIP = 16  # Sheets.
_PAGE_MARGIN = 30.0  # Points.
_POINTS_PER_UNIT = 0.64
_SMALLEST_POINTS_PER_UNIT = 0.5
_LONGEST_PDF_SIDE = 14_400  # Points.


def write_diagrams(path: Path, diagrams: Sequence[Diagram]) -> None:
    """Write a PDF with a page for each diagram, or one picture with each under the last."""
    extension = extension_of(path, PICTURE_FORMATS)
    if extension == ".pdf":
        write_bytes(path, to_pdf(diagrams))
        return
    whole = diagrams[0] if len(diagrams) == 1 else one_under_another(diagrams)
    write_bytes(path, to_svg(whole) if extension == ".svg" else to_png(whole))


def write_sheets(path: Path, sheets: Sequence[Diagram], paper: Paper) -> Sequence[str]:
    """Write framed sheets as the pages of a PDF, or all of them in one picture. Gives warnings."""
    extension = extension_of(path, PICTURE_FORMATS)
    if extension == ".pdf":
        ensure_qt()
        buffer = QBuffer()
        writer = _pdf_writer(buffer, sheets[0].title)
        writer.setPageLayout(page_layout(paper))
        print_sheets(writer, sheets)
        write_bytes(path, bytes(buffer.data().data()))
        return ()
    # A long document is tiled, since a picture's sides are limited.
    across = 1 if len(sheets) <= _LONGEST_STRIP else math.ceil(math.sqrt(len(sheets)))
    rows = [sheets[start : start + across] for start in range(0, len(sheets), across)]
    whole = side_by_side(sheets[0].title, rows)
    scale = min(2, _largest_scale(whole))
    write_bytes(path, to_svg(whole) if extension == ".svg" else to_png(whole, scale))
    if extension == ".png" and scale < _READABLE_SCALE:
        return [f"{len(sheets)} sheets are too many to read in one PNG. Export a PDF or an SVG."]
    return ()


def page_layout(paper: Paper) -> QPageLayout:
    """Give a landscape page with no margins, since a sheet has its own."""
    size = QPageSize(PAGE_SIZES[paper])
    return QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF())


def print_sheets(device: QPagedPaintDevice, sheets: Sequence[Diagram]) -> None:
    """Fill a page with each framed sheet."""
    with QPainter(device) as painter:
        _require_started(painter)
        for number, sheet in enumerate(sheets):
            if number:
                device.newPage()
            scale = min(device.width() / sheet.width, device.height() / sheet.height)
            painter.resetTransform()
            painter.scale(scale, scale)
            paint(painter, sheet, PAPER)


def to_svg(diagram: Diagram) -> bytes:
    ensure_qt()
    buffer, generator = QBuffer(), QSvgGenerator()
    area = QRectF(0, 0, math.ceil(diagram.width), math.ceil(diagram.height))
    generator.setOutputDevice(buffer)
    generator.setResolution(96)
    generator.setSize(area.size().toSize())
    generator.setViewBox(area)
    generator.setTitle(wrap(diagram.title, PAGE_WIDTH)[0])
    generator.setDescription("Drawn by Riskapp")
    with QPainter(generator) as painter:
        painter.fillRect(area, QColor(PAPER[Ink.BACKGROUND]))
        paint(painter, diagram, PAPER)
    return bytes(buffer.data().data())


def to_image(diagram: Diagram, scale: float = 2, theme: Theme = PAPER) -> QImage:
    """Draw with `scale` pixels to the unit, or fewer where the picture would be too large."""
    ensure_qt()
    width, height, largest = max(diagram.width, 1), max(diagram.height, 1), _largest_scale(diagram)
    if largest < min(scale, _READABLE_SCALE):
        raise InputError(
            "The diagram is too large for one readable picture.", "Export it as PDF or SVG."
        )
    scale = min(scale, largest)
    size = QSize(math.ceil(width * scale), math.ceil(height * scale))
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill(QColor(theme[Ink.BACKGROUND]))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        paint(painter, diagram, theme)
    dots_per_metre = round(96 * scale / 0.0254)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def _largest_scale(diagram: Diagram) -> float:
    width, height = max(diagram.width, 1), max(diagram.height, 1)
    return min(math.sqrt(MAX_PIXELS / (width * height)), MAX_SIDE / max(width, height))


def to_png(diagram: Diagram, scale: float = 2) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(to_image(diagram, scale))
    return bytes(buffer.data().data())


def to_pdf(pages: Sequence[Diagram]) -> bytes:
    """Use A4 landscape, and a larger sheet for a diagram that would be too small to read on it."""
    ensure_qt()
    buffer = QBuffer()
    print_pages(_pdf_writer(buffer, pages[0].title), pages, choose_paper=True)
    return bytes(buffer.data().data())


def room_on(device: QPagedPaintDevice) -> tuple[float, float]:
    """Give the width and height of the largest diagram that a page takes without shrinking."""
    points = device.pageLayout().paintRectPoints()
    return points.width() / _POINTS_PER_UNIT, points.height() / _POINTS_PER_UNIT - TITLE_HEIGHT


def print_pages(
    device: QPagedPaintDevice, pages: Sequence[Diagram], *, choose_paper: bool = False
) -> None:
    """Paint each diagram on a page under its title, shrunk to fit if need be."""
    if choose_paper:
        device.setPageLayout(_paper_for(pages[0]))
    with QPainter(device) as painter:
        _require_started(painter)
        for number, page in enumerate(pages):
            if number:
                if choose_paper:
                    device.setPageLayout(_paper_for(page))
                device.newPage()
            scale = min(
                _POINTS_PER_UNIT * device.logicalDpiX() / 72,
                device.width() / max(page.width, 1),
                device.height() / (page.height + TITLE_HEIGHT),
            )
            width = device.width() / scale
            painter.resetTransform()
            painter.scale(scale, scale)
            Artist(painter, PAPER).draw([_title(page, 0, width)])
            painter.translate((width - page.width) / 2, TITLE_HEIGHT)
            paint(painter, page, PAPER)


def _pdf_writer(buffer: QBuffer, title: str) -> QPdfWriter:
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator("Riskapp")
    writer.setTitle(title)
    return writer


def _require_started(painter: QPainter) -> None:
    if not painter.isActive():
        raise InputError("Printing could not start.", "Check the printer, or export a PDF.")


def _paper_for(page: Diagram) -> QPageLayout:
    a4 = QPageSize(QPageSize.PageSizeId.A4).sizePoints()
    width, height = (
        min(max(least, units * _SMALLEST_POINTS_PER_UNIT + 2 * _PAGE_MARGIN), _LONGEST_PDF_SIDE)
        for least, units in ((a4.height(), page.width), (a4.width(), page.height + TITLE_HEIGHT))
    )
    return QPageLayout(
        QPageSize(QSizeF(height, width), QPageSize.Unit.Point),
        QPageLayout.Orientation.Landscape,
        QMarginsF(*[_PAGE_MARGIN] * 4),
    )


def _title(diagram: Diagram, y: float, width: float) -> Text:
    lines = wrap(diagram.title, width - 20, 14, bold=True, most_lines=1)
    return Text(Rect(10, y, width - 20, TITLE_HEIGHT), lines, 14, bold=True, align="left")


def one_under_another(diagrams: Sequence[Diagram]) -> Diagram:
    """Join diagrams into one picture, each under its title."""
    width = max(PAGE_WIDTH / 2, *(diagram.width for diagram in diagrams))
    titles, nodes, y = [], [], 0.0
    for diagram in diagrams:
        titles.append(_title(diagram, y, width))
        y += TITLE_HEIGHT
        nodes += placed_nodes([(diagram, (0, y))])
        y += diagram.height + TITLE_HEIGHT / 2
    return Diagram(diagrams[0].title, width, y, titles, nodes)
