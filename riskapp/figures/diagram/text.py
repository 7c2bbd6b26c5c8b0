"""Measuring and wrapping plain text, the same at every zoom and on every device."""

import re
import threading
from collections.abc import Iterator
from functools import lru_cache

from PySide6.QtGui import QFont, QFontMetricsF

from riskapp.figures.diagram.headless import ensure_qt
from riskapp.figures.diagram.shapes import TEXT_SIZE

# These have the same letter widths, so an exported SVG fits its boxes on another computer.
_FAMILIES = ["Arial", "Liberation Sans", "Helvetica", "Arimo"]
_MEASURING_SIZE = 100
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_BREAK_AFTER = re.compile(r"(?<=[-_./\\])")
_BETWEEN_WORDS = re.compile(r" (?!%)")  # A per cent sign stays with its number.
_NARROWEST_LETTER = 0.15  # Of the font's size.


class _ThreadFonts(threading.local):
    """Qt's fonts must not be shared between threads."""

    def __init__(self) -> None:
        self.fonts: dict[tuple[int, bool], QFont] = {}
        self.metrics: dict[bool, QFontMetricsF] = {}


_local = _ThreadFonts()


def font(size: int = TEXT_SIZE, bold: bool = False) -> QFont:
    """Give the diagrams' font at a size in pixels, for use on the calling thread."""
    if (size, bold) not in _local.fonts:
        ensure_qt()
        made = _local.fonts[size, bold] = QFont(_FAMILIES)
        made.setStyleHint(QFont.StyleHint.SansSerif)
        made.setPixelSize(size)
        made.setBold(bold)
        made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return _local.fonts[size, bold]


@lru_cache(maxsize=2**16)
def text_width(text: str, size: int = TEXT_SIZE, bold: bool = False) -> float:
    if bold not in _local.metrics:
        _local.metrics[bold] = QFontMetricsF(font(_MEASURING_SIZE, bold))
    return _local.metrics[bold].horizontalAdvance(text) * size / _MEASURING_SIZE


@lru_cache(maxsize=2**16)
def wrap(
    text: str, width: float, size: int = TEXT_SIZE, bold: bool = False, most_lines: int = 8
) -> tuple[str, ...]:
    """Break text into at least one line no wider than `width`. What is left over becomes '…'."""
    most_letters = int(max(width, size) / (size * _NARROWEST_LETTER)) * (most_lines + 1)
    text = " ".join(_UNPRINTABLE.sub(" ", text).split())[:most_letters]
    if text_width(text, size, bold) <= width:
        return (text,)
    lines = [""]
    for piece in _pieces(text, width, size, bold):
        if lines[-1] and text_width((lines[-1] + piece).rstrip(), size, bold) > width:
            if len(lines) == most_lines:
                lines[-1] = _with_ellipsis(lines[-1] + piece, width, size, bold)
                break
            lines.append("")
        lines[-1] += piece
    return tuple(line.rstrip() for line in lines)


def _pieces(text: str, width: float, size: int, bold: bool) -> Iterator[str]:
    """Give words with their spaces; those too long for a line in parts, or letter by letter."""
    for word in _BETWEEN_WORDS.split(text.strip()):
        parts = [word] if text_width(word, size, bold) <= width else _BREAK_AFTER.split(word)
        pieces: list[str] = []
        for part in parts:
            pieces += [part] if text_width(part, size, bold) <= width else list(part)
        yield from pieces[:-1]
        yield pieces[-1] + " "


def _with_ellipsis(line: str, width: float, size: int, bold: bool) -> str:
    while line and text_width(line.rstrip() + "…", size, bold) > width:
        line = line[:-1]
    return line.rstrip() + "…"
