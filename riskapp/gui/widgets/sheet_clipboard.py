"""Cells on the clipboard as Excel has them: tabs, line ends, and quotes around several lines."""

import csv
import io
from collections.abc import Iterable, Sequence

from PySide6.QtWidgets import QApplication


def copy_block(block: Iterable[Sequence[str]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    writer.writerows(cells if any(cells) or len(cells) > 1 else [] for cells in block)
    QApplication.clipboard().setText(text.getvalue())


def pasted_block() -> list[list[str]]:
    """Read the clipboard as rows of cells."""
    text = QApplication.clipboard().text().replace("\r\n", "\n")
    try:
        block = list(csv.reader(io.StringIO(text), dialect="excel-tab", strict=True))
    except csv.Error:  # Plain text with a stray quote.
        block = [line.split("\t") for line in text.splitlines()]
    return [cells or [""] for cells in block]
