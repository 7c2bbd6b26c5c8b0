"""The one form: labelled fields that are checked as you type and applied when you leave them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from riskapp.gui.widgets.actions import menu_text
from riskapp.gui.widgets.labels import Label, tooltip
from riskapp.model.errors import RiskappError

YES, NO = "yes", "no"  # The texts of a 'check' field.


@dataclass(frozen=True)
class FormField:
    """One labelled field. `name` identifies it to the form's owner, and is never shown."""

    name: str
    label: str
    # A 'choice' takes only its choices; a 'suggest' takes any text as well; 'shown' is read-only.
    kind: Literal["line", "text", "choice", "suggest", "check", "shown"] = "line"
    help: str = ""
    choices: Sequence[str] = ()
    unit: str = ""
    placeholder: str = ""
    group: str = ""  # A heading starts wherever this changes.
    # Runs on each keystroke, and raises RiskappError for text that would be refused.
    check: Callable[[str], object] | None = field(default=None, compare=False)
    # Is given a 'line' field's editor when that is made, to add to it.
    equip: Callable[[QLineEdit], object] | None = field(default=None, compare=False)


class Form(QWidget):
    """Values are texts. `commit(name, text)` applies one, or raises RiskappError to refuse it."""

    def __init__(
        self, commit: Callable[[str, str], object] = lambda name, text: None, *, narrow: bool = True
    ) -> None:
        """A narrow form has its labels above its fields, as the properties panel needs.

        A dialog that reads the fields on OK needs no `commit`.
        """
        super().__init__()
        self.commit, self._narrow = commit, narrow
        self.editors: dict[str, QWidget] = {}
        self.errors: dict[str, Label] = {}
        self.marks: dict[str, Label] = {}  # After each field; hidden until given a text.
        self._fields: dict[str, FormField] = {}
        self._values: dict[str, str] = {}
        self._subject: object = None
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(4)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def show_fields(
        self, fields: Sequence[FormField], values: Mapping[str, str], subject: object = None
    ) -> None:
        """Show values, rebuilding only if the fields differ.

        Half-typed text is kept for as long as `subject`, such as the item's key, stays the same.
        """
        fresh = subject != self._subject
        shown, self._values = self._values, {}  # Emptied, so that a rebuild commits nothing.
        rebuild = list(fields) != list(self._fields.values())
        self._fields, self._subject = {item.name: item for item in fields}, subject
        if rebuild:
            self._build()
        for name, editor in self.editors.items():
            text = values.get(name, "")
            if fresh or rebuild or text != shown.get(name):
                _set_text(editor, text)
                self.errors[name].show_text("")
                text = _text(editor)  # An editor may normalise it, which is no edit.
            self._values[name] = text

    def show_rows(self, rows: Sequence[tuple[FormField, str]], subject: object = None) -> None:
        """Like `show_fields`, for fields that each come with their text."""
        values = {wanted.name: text for wanted, text in rows}
        self.show_fields([wanted for wanted, _ in rows], values, subject)

    def text(self, name: str) -> str:
        return _text(self.editors[name])

    def discard(self, name: str) -> None:
        """Forget what is half typed in a field."""
        _set_text(self.editors[name], self._values.get(name, ""))
        self.errors[name].show_text("")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        name = watched.objectName()
        if self.editors.get(name) is not watched:
            return False
        if event.type() == QEvent.Type.FocusOut:
            self._commit(name)
        elif event.type() == QEvent.Type.Wheel and not self.editors[name].hasFocus():
            event.ignore()  # Scrolling past a list must not change it.
            return isinstance(watched, QComboBox)
        elif isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            self.discard(name)
        return False

    def _build(self) -> None:
        focused = next((name for name, editor in self.editors.items() if editor.hasFocus()), None)
        self.editors, self.errors, self.marks = {}, {}, {}
        while self._rows.rowCount():
            # Deleted later, because an editor's own signal may have led here.
            row = self._rows.takeRow(0)
            for item in (row.labelItem, row.fieldItem):
                if item and (widget := item.widget()):
                    widget.hide()
                    widget.deleteLater()
        group = ""
        for wanted in self._fields.values():
            if wanted.group != group:
                group = wanted.group
                heading = Label(group, bold=True)
                heading.setContentsMargins(0, 8 if self._rows.rowCount() else 0, 0, 0)
                self._rows.addRow(heading)
            self._add_row(wanted)
        if focused in self.editors:
            self.editors[focused].setFocus()

    def _add_row(self, wanted: FormField) -> None:
        editor = self.editors[wanted.name] = self._editor(wanted)
        editor.setObjectName(wanted.name)
        editor.setAccessibleName(wanted.label)
        editor.setToolTip(tooltip(wanted.help))
        editor.installEventFilter(self)
        if wanted.equip and isinstance(editor, QLineEdit):
            wanted.equip(editor)
        cell = QWidget()
        lines = QVBoxLayout(cell)
        lines.setContentsMargins(0, 0, 0, 2)
        lines.setSpacing(1)
        line = QHBoxLayout()
        line.setSpacing(5)
        line.addWidget(editor, 1)
        if wanted.unit:
            line.addWidget(Label(wanted.unit, tone="muted", wrap=False))
        mark = self.marks[wanted.name] = Label(tone="accent", wrap=False)
        mark.hide()
        line.addWidget(mark)
        lines.addLayout(line)
        error = self.errors[wanted.name] = Label(tone="error")
        error.hide()
        lines.addWidget(error)
        label = Label(wanted.label, tone="muted" if self._narrow else None, wrap=self._narrow)
        label.setToolTip(tooltip(wanted.help))
        if wanted.kind == "check":
            self._rows.addRow(cell)
        elif self._narrow:
            lines.insertWidget(0, label)
            self._rows.addRow(cell)
        else:
            self._rows.addRow(label, cell)
        cell.show()

    def _editor(self, wanted: FormField) -> QWidget:
        name = wanted.name
        if wanted.kind == "shown":
            return Label()
        if wanted.kind == "check":
            box = QCheckBox(menu_text(wanted.label))
            box.clicked.connect(lambda: self._commit(name))
            return box
        if wanted.kind == "text":
            text = QPlainTextEdit(tabChangesFocus=True, placeholderText=wanted.placeholder)
            text.setFixedHeight(4 * text.fontMetrics().lineSpacing() + 12)
            return text
        if wanted.kind == "line":
            line = QLineEdit(placeholderText=wanted.placeholder)
            line.textEdited.connect(lambda: self._check(name))
            line.returnPressed.connect(lambda: self._commit(name))
            return line
        choice = QComboBox(editable=wanted.kind == "suggest", minimumContentsLength=8)
        choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        choice.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        choice.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        choice.addItems(list(wanted.choices))
        choice.activated.connect(lambda: self._commit(name))
        if typed := choice.lineEdit():
            typed.setPlaceholderText(wanted.placeholder)
            typed.textEdited.connect(lambda: self._check(name))
            typed.returnPressed.connect(lambda: self._commit(name))
        return choice

    def _check(self, name: str) -> bool:
        check = self._fields[name].check
        return self._attempt(name, lambda: check(self.text(name)) if check else None)

    def _commit(self, name: str) -> None:
        if name not in self._values or self._fields[name].kind == "shown":
            return
        text, before = self.text(name), self._values[name]
        if text == before:
            self.errors[name].show_text("")
        elif self._check(name):
            self._values[name] = text
            if not self._attempt(name, lambda: self.commit(name, text)):
                self._values[name] = before
                if self._fields[name].kind in ("choice", "check"):
                    _set_text(self.editors[name], before)

    def _attempt(self, name: str, step: Callable[[], object]) -> bool:
        self.errors[name].show_text("")
        self.errors[name].set_tone("error")  # It may have held a warning.
        try:
            step()
        except RiskappError as refusal:
            self.errors[name].show_text(str(refusal))
            return False
        return True


def finish_typing() -> None:
    """Apply what is half typed in a field or a cell, which commit on losing the focus."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        if focused.isVisible():
            focused.setFocus()


def _text(editor: QWidget) -> str:
    if isinstance(editor, QPlainTextEdit):
        return editor.toPlainText()
    if isinstance(editor, QComboBox):
        return editor.currentText()
    if isinstance(editor, QCheckBox):
        return YES if editor.isChecked() else NO
    return str(editor.property("text"))


def _set_text(editor: QWidget, text: str) -> None:
    if _text(editor) == text:
        return
    if isinstance(editor, QPlainTextEdit):
        editor.setPlainText(text)
    elif isinstance(editor, QComboBox):
        editor.setCurrentIndex(editor.findText(text))
        editor.setEditText(text)
    elif isinstance(editor, QCheckBox):
        editor.setChecked(text == YES)
    elif isinstance(editor, QLineEdit):
        editor.setText(text)
        editor.setCursorPosition(0)
    else:
        editor.setProperty("text", text)
