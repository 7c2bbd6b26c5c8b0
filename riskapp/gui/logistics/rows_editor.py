"""A list of tables as a sheet. A list inside each row gets a sheet below, for the current row."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from riskapp.display.numbers import counted
from riskapp.formats.study_text import typed_input
from riskapp.gui.logistics.editing import EditedStudy, help_of
from riskapp.gui.logistics.topic_view import height_for
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, make_action
from riskapp.gui.widgets.labels import Label, tooltip
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.logistics.errors import InputPath, StudyTooLargeError
from riskapp.logistics.inputs import Input, NumberInput, RowsInput
from riskapp.logistics.paths import is_in_a_row, label_of, value_at, with_value
from riskapp.logistics.published_inputs import MARK

_MOST_LINES = 9


class RowsEditor(QWidget):
    """Edits one list of rows, such as the subsystems of a habitat."""

    def __init__(self, study: EditedStudy, declared: RowsInput) -> None:
        super().__init__()
        self._study, self._declared = study, declared
        self._cells = [each for each in declared.inputs if not isinstance(each, RowsInput)]
        self._errors: Mapping[InputPath, str] = {}
        self._marked: Collection[InputPath] = ()
        self.path: InputPath = ()
        self.sheet: SheetView[int] = SheetView(self._apply, grows=True)
        self.sheet.setAccessibleName(declared.label)
        self.sheet.selection_moved.connect(self._show_inner)
        self.inner = {
            each.key: RowsEditor(study, each)
            for each in declared.inputs
            if isinstance(each, RowsInput)
        }
        self.error = Label(tone="error")
        self._title = Label(bold=True)
        self._title.setToolTip(tooltip(declared.help))
        remove = QToolButton(autoRaise=True)
        remove.setDefaultAction(
            make_action(
                self.sheet,
                f"Delete the selected {declared.noun}s",
                self._delete,
                icon="delete-outline",
                shortcut=DELETE_ROWS_KEYS,
            )
        )
        heading = QHBoxLayout()
        heading.addWidget(self._title, 1)
        heading.addWidget(remove)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(heading)
        for widget in (self.sheet, self.error, *self.inner.values()):
            column.addWidget(widget)

    def show_rows(
        self, path: InputPath, errors: Mapping[InputPath, str], marked: Collection[InputPath]
    ) -> None:
        self.path, self._errors, self._marked = path, errors, marked
        study, count = self._study, len(self._rows())
        in_a_row = is_in_a_row(path)
        owner = f" of {label_of(study.kind, study.inputs, path[:-1])}" if in_a_row else ""
        self._title.setText(self._declared.label + owner)
        self.sheet.show_rows([self._column(each) for each in self._cells], range(count))
        self.sheet.setFixedHeight(height_for(self.sheet, count + 1, _MOST_LINES))
        mine = (at for at in errors if at[: len(path)] == path)
        first = next(mine, None)
        self.error.show_text(
            f"{label_of(study.kind, study.inputs, first)}: {errors[first]}"
            if first and not in_a_row
            else ""
        )
        self._show_inner()

    def current_path(self) -> InputPath:
        """Give the path of the row that has the focus, here or in an inner sheet."""
        for inner in self.inner.values():
            if found := inner.current_path():
                return found
        row = self.sheet.current_row()
        return (*self.path, row) if self.sheet.hasFocus() and row is not None else ()

    def _rows(self) -> list[Any]:
        rows = value_at(self._study.inputs, self.path)
        return list(rows) if isinstance(rows, list) else []

    def _column(self, declared: Input) -> SheetColumn[int]:
        def error(row: int) -> str:
            return self._errors.get((*path, row, declared.key), "")

        # A snapshot, because the sheet may paint after the study has been deleted.
        path, links = self.path, self._study.ready_links(declared)
        texts = [
            self._study.text(declared, (*path, row, declared.key))
            for row in range(len(self._rows()))
        ]
        unit = declared.unit if isinstance(declared, NumberInput) else ""

        def show(row: int) -> str:
            text = texts[row].removesuffix(f" {unit}")
            if not text and error(row):
                text = "?"
            return f"{text} {MARK}" if (*path, row, declared.key) in self._marked else text

        return SheetColumn(
            f"{declared.label} ({unit})" if unit else declared.label,
            lambda row: texts[row].removesuffix(f" {unit}"),
            editable=True,
            show=show,
            help=help_of(declared),
            choices=(lambda: links) if links else None,
            cell_help=lambda row: error(row) or texts[row],
            tone=lambda row: "error" if error(row) else None,
        )

    def _show_inner(self) -> None:
        count, row = len(self._rows()), self.sheet.current_row()
        for key, inner in self.inner.items():
            inner.setVisible(count > 0)
            if count:
                # With no current row, the inner sheet stays on the row that it was showing.
                shown = inner.path[-2] if row is None and inner.path else row
                index = min(shown if isinstance(shown, int) else 0, count - 1)
                inner.show_rows((*self.path, index, key), self._errors, self._marked)

    def _apply(self, undo_name: str, edits: Sequence[CellEdit]) -> None:
        rows, project = self._rows(), self._study.session.project
        needed = max((edit.row + 1 for edit in edits if edit.text.strip()), default=0)
        if needed > self._declared.limit:
            limit = counted(self._declared.limit, self._declared.noun)
            raise StudyTooLargeError("That is too many to solve.", f"The limit is {limit}.")
        rows += [{} for _ in range(needed - len(rows))]
        for row, column, text in edits:
            if row < len(rows):
                declared = self._cells[column]
                value = typed_input(project, declared, text, unit_shown=True)
                rows[row] = with_value(rows[row], (declared.key,), value)
        self._study.change(undo_name, self.path, rows)

    def _delete(self) -> None:
        gone = set(self.sheet.selected_rows())
        kept = [row for index, row in enumerate(self._rows()) if index not in gone]
        self._study.change(f"Delete {counted(len(gone), self._declared.noun)}", self.path, kept)
