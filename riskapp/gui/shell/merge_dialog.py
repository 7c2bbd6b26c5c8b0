"""The dialog that shows what a returned workbook would change, and settles its clashes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from riskapp.display.numbers import counted
from riskapp.formats.changes import Change, Choices, Side, changes_table, clashes_first
from riskapp.formats.importing import Source
from riskapp.gui.widgets.dialogs import EditDialog
from riskapp.gui.widgets.labels import Label, button
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.model.errors import CancelledError

_NARROW_COLUMNS = {"Outcome": 140, "What": 150}  # In pixels. The others share the rest.


def ask_about_changes(
    parent: QWidget, source: Source, changes: Sequence[Change], warnings: Sequence[str]
) -> Source:
    """Give the source with the user's choices. Raises CancelledError for Cancel."""
    dialog = MergeWorkbookDialog(parent, changes, warnings)
    if not dialog.exec():
        raise CancelledError
    chosen = {change.identity: change.taken for change in dialog.changes if change.taken}
    return replace(source, merge=not dialog.adds_anew, choices=Choices(chosen=chosen))


class MergeWorkbookDialog(EditDialog):
    """Lists the changes. Each clash must be settled, for ours or theirs, before merging."""

    def __init__(self, parent: QWidget, changes: Sequence[Change], warnings: Sequence[str]) -> None:
        super().__init__(parent, f"Merge {changes[0].file.name}")
        self.changes = clashes_first(changes)
        self.adds_anew = False  # The file is to become new worksheets instead.
        self.summary = Label(bold=True)
        self.table = ResultTable(titled=False)
        self.table.view.setAccessibleName("Changes")
        self.ours_button = _button("Keep &ours", partial(self._choose, Side.OURS))
        self.theirs_button = _button("Take &theirs", partial(self._choose, Side.THEIRS))
        self.all_ours_button = _button("Keep ours", partial(self._settle_rest, Side.OURS))
        self.all_theirs_button = _button("Take theirs", partial(self._settle_rest, Side.THEIRS))
        self.anew_button = _button("Add as &new worksheets instead…", self._add_anew)
        self.merge_button = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.merge_button.setText("&Merge")
        self._lay_out(warnings)
        self._show()
        self._fit_columns()
        self.table.view.select_row(0)
        self.table.setFocus()

    def apply(self) -> None:
        """Nothing can be refused: Merge is disabled while a clash is open."""

    def _lay_out(self, warnings: Sequence[str]) -> None:
        commands = QHBoxLayout()
        commands.addWidget(Label("Selected changes:", wrap=False))
        commands.addWidget(self.ours_button)
        commands.addWidget(self.theirs_button)
        commands.addStretch()
        if any(change.is_clash for change in self.changes):
            commands.addWidget(Label("All open clashes:", wrap=False))
            commands.addWidget(self.all_ours_button)
            commands.addWidget(self.all_theirs_button)
        explanation = (
            "Ours is the project, and theirs is the file. Edits made only in the project stay, "
            "and are not listed."
        )
        self.body.addWidget(self.summary)
        self.body.addWidget(Label(explanation, tone="muted"))
        self.body.addWidget(self.table, 1)
        self.body.addLayout(commands)
        if warnings:
            notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
            notes.setPlainText("\n".join(warnings))
            notes.setAccessibleName("Warnings")
            notes.setFixedHeight(6 * notes.fontMetrics().lineSpacing())
            self.body.addWidget(Label("Warnings"))
            self.body.addWidget(notes)
        self.buttons.addButton(self.anew_button, QDialogButtonBox.ButtonRole.ResetRole)
        self.resize(self.screen().availableSize().boundedTo(QSize(1280, 660)))

    def _fit_columns(self) -> None:
        header = self.table.view.header
        for at, column in enumerate(self.table.table.columns):
            if column.heading in _NARROW_COLUMNS:
                header.resizeSection(at, _NARROW_COLUMNS[column.heading])
            else:
                header.setSectionResizeMode(at, QHeaderView.ResizeMode.Stretch)

    def _open_clashes(self) -> list[int]:
        return [row for row, change in enumerate(self.changes) if change.taken is None]

    def _choose(self, side: Side) -> None:
        """Settle the selected changes. After a clash, go on to the next that is open."""
        rows = self.table.view.selected_rows()
        was_open = any(self.changes[row].taken is None for row in rows)
        self._take(rows, side)
        if was_open and (still_open := self._open_clashes()):
            self.table.view.select_row(still_open[0])

    def _settle_rest(self, side: Side) -> None:
        self._take(self._open_clashes(), side)

    def _take(self, rows: Iterable[int], side: Side) -> None:
        for row in rows:
            self.changes[row] = replace(self.changes[row], taken=side)
        self._show()
        self.table.setFocus()

    def _add_anew(self) -> None:
        self.adds_anew = True
        self.accept()

    def _show(self) -> None:
        still_open = self._open_clashes()
        self.table.show_table(changes_table(self.changes))
        taken = sum(change.taken is Side.THEIRS for change in self.changes)
        text = f"{taken:,} of {counted(len(self.changes), 'change')} will be taken."
        if still_open:
            text += f" {counted(len(still_open), 'clash', 'clashes')} must be settled first."
        self.summary.setText(text)
        self.summary.set_tone("warning" if still_open else None)
        self.merge_button.setEnabled(not still_open)
        self.all_ours_button.setEnabled(bool(still_open))
        self.all_theirs_button.setEnabled(bool(still_open))


def _button(text: str, run: Callable[[], object]) -> QPushButton:
    """Make a button that does not take Enter away from Merge."""
    made = button(text, run)
    made.setAutoDefault(False)
    return made
