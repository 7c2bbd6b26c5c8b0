"""Find and replace, in the rows and columns that a sheet has on show."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout

from riskapp.display.numbers import counted
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.form import NO, YES, Form, FormField
from riskapp.gui.widgets.labels import Label, button
from riskapp.gui.widgets.sheet import SheetView
from riskapp.model.errors import CancelledError
from riskapp.model.progress import Progress

_ALL_TEXT = "All text columns"
_Match = tuple[int, int, str]  # A line, a column, and the cell's text once it is replaced.


class ReplaceDialog(QDialog):
    """Ratings and links are searched only when their column is chosen."""

    def __init__(self, view: SheetView[Any]) -> None:
        super().__init__(view.window())
        self.setWindowTitle("Find and replace")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self._view = view
        editable = [view.sheet.columns[at] for at in view.header.visible_columns()]
        scopes = [_ALL_TEXT, *(column.heading for column in editable if column.editable)]
        self.form = Form(narrow=False)
        self.form.show_fields(
            [
                FormField("find", "Find"),
                FormField("replacement", "Replace with"),
                FormField(
                    "scope", "In", "choice", "Hidden rows and columns are left alone.", scopes
                ),
                FormField("case", "Match upper and lower case", "check"),
                FormField("whole", "Match the whole cell", "check"),
            ],
            {"scope": _ALL_TEXT, "case": NO, "whole": NO},
        )
        self.outcome = Label(tone="muted")
        self.find_next = button("Find &next", self._find_next)
        self.replace = button("&Replace", self._replace)
        self.replace_all = button("Replace &all", self._replace_all)
        buttons = QHBoxLayout()
        for each in (self.find_next, self.replace, self.replace_all, button("Close", self.close)):
            buttons.addWidget(each)
        layout = QVBoxLayout(self)
        layout.addWidget(self.form)
        layout.addWidget(self.outcome)
        layout.addLayout(buttons)
        self.find_next.setDefault(True)
        self.form.editors["find"].setFocus()

    def _find_next(self) -> None:
        found = self._matches(self._current_cell(), most=1)
        self.outcome.setText("" if found else "No cell matches.")
        for line, column, _ in found:
            self._view.select_row(self._view.sheet.order[line], column)

    def _replace(self) -> None:
        """Replace in the current cell if it matches, and go on to the next that does."""
        line, column = self._current_cell()
        text = self._replacer()(self._view.sheet.text_at(line, column)) if line >= 0 else None
        is_match = text is not None and column in self._columns()
        if not is_match or self._view.set_cells("Replace", [(line, column, text or "")]):
            self._find_next()

    def _replace_all(self) -> None:
        found = self._matches((-1, -1))
        if not found:
            self.outcome.setText("No cell matches.")
        elif self._view.set_cells("Replace all", found):
            self.outcome.setText(f"Replaced in {counted(len(found), 'cell')}.")
        else:
            self.outcome.setText("Nothing was replaced. The window says why.")

    def _current_cell(self) -> tuple[int, int]:
        index = self._view.currentIndex()
        return index.row(), index.column()

    def _columns(self) -> list[int]:
        scope, columns = self.form.text("scope"), self._view.sheet.columns
        return [
            at
            for at in self._view.header.visible_columns()
            if columns[at].editable
            and (columns[at].free_text if scope == _ALL_TEXT else columns[at].heading == scope)
        ]

    def _replacer(self) -> Callable[[str], str | None]:
        """Give a function from a cell's text to its new text, or to None if it does not match."""
        wanted, replacement = self.form.text("find"), self.form.text("replacement")
        whole = self.form.text("whole") == YES
        flags = re.NOFLAG if self.form.text("case") == YES else re.IGNORECASE
        pattern = re.compile(rf"\A{re.escape(wanted)}\Z" if whole else re.escape(wanted), flags)

        def replaced(text: str) -> str | None:
            new, count = pattern.subn(lambda _: replacement, text)
            return new if count and wanted else None

        return replaced

    def _matches(self, after: tuple[int, int], most: int | None = None) -> list[_Match]:
        """Search from the cell after a given one, round to that cell again."""
        sheet, replaced = self._view.sheet, self._replacer()
        rows, order = sheet.rows, sheet.order
        columns = [(at, sheet.columns[at]) for at in self._columns()]

        def search(lines: range, progress: Progress) -> Iterator[_Match]:
            for line in lines:
                progress.check()
                for at, column in columns:
                    if (text := replaced(column.text(rows[order[line]]))) is not None:
                        yield line, at, text

        def work(progress: Progress) -> list[_Match]:
            start = min(max(after[0], 0), len(order))
            ahead = (m for m in search(range(start, len(order)), progress) if m[:2] > after)
            behind = search(range(min(start + 1, len(order))), progress)
            return list(islice(chain(ahead, (m for m in behind if m[:2] <= after)), most))

        with suppress(CancelledError):
            return dialogs.wait_for(self, "Searching", work)
        return []
