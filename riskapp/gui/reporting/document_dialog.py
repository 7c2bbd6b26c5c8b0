"""Edits the project's document data: its title block, logo, approvals and revisions."""

from collections.abc import Sequence
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any, TypeVar

from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, make_action
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.labels import Label, button
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.model.errors import RiskappError
from riskapp.model.title_block import Approval, Revision
from riskapp.reports.logo import printed_logo, read_logo

Line = TypeVar("Line", Approval, Revision)

_FIELDS = [
    FormField("name", "Project"),
    FormField("document_number", "Document number"),
    FormField("revision", "Revision"),
    FormField("date", "Date of issue", placeholder="The day of printing"),
    FormField("author", "Author"),
    FormField("marking", "Distribution marking", help="It is printed at the head of every page."),
    FormField("description", "Description", "text"),
]
_WIDTHS = {"role": 130, "name": 200, "revision": 80, "date": 100, "author": 110, "change": 200}


class DocumentDialog(dialogs.EditDialog):
    """OK makes all the changes as one step, and Cancel none."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Title block")
        self._session, title = session, session.project.title
        self._logo = title.logo
        self.form = Form(narrow=False)
        self.form.show_fields(
            _FIELDS, {field.name: getattr(title, field.name) for field in _FIELDS}
        )
        self.picture = QLabel()
        self.logo_button = button("Choose logo…", self._choose_logo)
        self.remove_button = button("Remove", lambda: self._show_logo(""))
        self.approvals = _Lines("Approvals", Approval, title.approvals)
        self.revisions = _Lines("Revisions", Revision, title.revisions)
        self._lay_out()
        self._show_logo(title.logo)

    def apply(self) -> None:
        texts: dict[str, Any] = {
            field.name: self.form.text(field.name).strip() for field in _FIELDS
        }
        title = replace(
            self._session.project.title,
            logo=self._logo,
            approvals=self.approvals.filled(),
            revisions=self.revisions.filled(),
            **texts,
        )
        self._session.apply("Edit title block", lambda project: replace(project, title=title))

    def _lay_out(self) -> None:
        logo = QHBoxLayout()
        logo.addWidget(self.picture, 1)
        logo.addWidget(self.logo_button)
        logo.addWidget(self.remove_button)
        left, right, both = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addWidget(self.form)
        left.addLayout(logo)
        left.addStretch()
        right.addWidget(Label("Approvals: a line to sign for each role, such as Checked"))
        right.addWidget(self.approvals)
        right.addWidget(Label("Revisions"))
        right.addWidget(self.revisions)
        both.addLayout(left, 4)
        both.addSpacing(12)
        both.addLayout(right, 5)
        self.body.addLayout(both)
        self.resize(1020, 460)

    def _choose_logo(self) -> None:
        if paths := dialogs.choose_files(self, "Choose a logo", "Pictures (*.png *.jpg *.jpeg)"):
            try:
                self._show_logo(read_logo(paths[0]))
            except RiskappError as error:
                notify(self, str(error))

    def _show_logo(self, stored: str) -> None:
        self._logo = stored
        self.remove_button.setEnabled(bool(stored))
        try:
            logo = printed_logo(stored)
        except RiskappError as error:
            self.picture.setText(error.problem)
            return
        if logo is None:
            self.picture.setText("No logo")
            return
        pixmap = QPixmap()
        pixmap.loadFromData(logo.png)
        pixmap.setDevicePixelRatio(pixmap.width() / logo.width)
        self.picture.setPixmap(pixmap)


class _Lines(SheetView[Line]):
    """A sheet with a column for each field of a line. Typing in its last row adds one."""

    def __init__(self, name: str, kind: type[Line], lines: Sequence[Line]) -> None:
        super().__init__(self._edit_lines, grows=True)
        self.setAccessibleName(name)
        self._kind: type[Line] = kind
        self._lines: list[Line] = list(lines)
        self._names = [field.name for field in fields(kind)]
        make_action(self, "Delete rows", self._delete_lines, shortcut=DELETE_ROWS_KEYS)
        self._show_lines()

    def filled(self) -> tuple[Line, ...]:
        return tuple(line for line in self._lines if line != self._kind())

    def _show_lines(self) -> None:
        columns: list[SheetColumn[Line]] = [
            SheetColumn(name.capitalize(), attrgetter(name), editable=True, width=_WIDTHS[name])
            for name in self._names
        ]
        self.show_rows(columns, list(self._lines))

    def _edit_lines(self, _step: str, edits: Sequence[CellEdit]) -> None:
        for row, column, text in edits:
            self._lines += [self._kind() for _ in range(row + 1 - len(self._lines))]
            self._lines[row] = replace(self._lines[row], **{self._names[column]: text.strip()})
        self._show_lines()

    def _delete_lines(self) -> None:
        rows = self.selected_rows()
        self._lines = [line for row, line in enumerate(self._lines) if row not in rows]
        self._show_lines()
