"""A company's logo: from a picture file into the project, and from there onto a report."""

import base64
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImage, QImageWriter

from riskapp.figures.diagram.headless import ensure_qt
from riskapp.formats.files import read_bytes
from riskapp.model.errors import InputError
from riskapp.reports.document import Logo

_PRINTED = QSize(220, 56)  # The most room that it takes, in pixels of 1/96 inch.
_STORED = _PRINTED * 4  # Sharp in print, yet small beside the rest of a project.
_DOTS_PER_METRE = 3780  # 96 to the inch. Excel sizes a picture by this.
_MAX_BYTES = 20 * 2**20


def read_logo(path: Path) -> str:
    """Give a picture as the title block keeps it."""
    ensure_qt()
    image = QImage.fromData(read_bytes(path, _MAX_BYTES))
    if image.isNull():
        raise InputError("This cannot be read as a picture.", "Give a PNG or JPEG file.", file=path)
    if image.width() > _STORED.width() or image.height() > _STORED.height():
        image = image.scaled(
            _STORED, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    return base64.b64encode(_png(image)).decode()


def printed_logo(stored: str) -> Logo | None:
    """Give the title block's logo at the size at which it is printed, if there is one."""
    if not stored:
        return None
    ensure_qt()
    try:
        image = QImage.fromData(base64.b64decode(stored))
    except ValueError:
        image = QImage()
    if image.isNull():
        raise InputError("The project's logo is damaged.", "Choose it again, or remove it.")
    scale = min(_PRINTED.width() / image.width(), _PRINTED.height() / image.height())
    return Logo(_png(image), image.width() * scale, image.height() * scale)


def _png(image: QImage) -> bytes:
    image.setDotsPerMeterX(_DOTS_PER_METRE)
    image.setDotsPerMeterY(_DOTS_PER_METRE)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
