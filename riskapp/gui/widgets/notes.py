"""The warnings and remarks that stand beside a result."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from riskapp.display.numbers import counted
from riskapp.gui import theme
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.labels import Label, button

_LONGEST_NOTE = 400  # Characters.


class NoteLines(QWidget):
    """Shows a few notes, and a button to read them all whenever any is left out or cut short.

    With none it takes no room.
    """

    def __init__(self, most: int = 2, *, last_first: bool = False) -> None:
        """`last_first` suits a top's warnings, which end with those about the result itself."""
        super().__init__()
        self._most, self._last_first = most, last_first
        self.notes: list[str] = []
        self.label = Label()
        self.all_button = button("", self._show_all)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.label, 1)
        row.addWidget(self.all_button, 0, Qt.AlignmentFlag.AlignBottom)
        self.hide()

    def show_notes(self, notes: Sequence[str], tone: theme.Tone | None = "warning") -> None:
        self.notes = list(reversed(notes) if self._last_first else notes)
        shown = [_cut_short(note) for note in self.notes[: self._most]]
        prefix = "Warning: " if tone == "warning" else ""  # For those who cannot tell the colour.
        self.label.setText("\n".join(prefix + note for note in shown))
        self.label.set_tone(tone)
        noun = "warning" if tone == "warning" else "note"
        self.all_button.setText(f"Read {counted(len(notes), noun)}…")
        self.all_button.setVisible(shown != self.notes)
        self.setVisible(bool(notes))

    def text(self) -> str:
        """Give what is on show."""
        return self.label.text()

    def _show_all(self) -> None:
        dialogs.show_lines(self, "Warnings and notes", self.notes)


def _cut_short(note: str) -> str:
    return note if len(note) <= _LONGEST_NOTE else f"{note[:_LONGEST_NOTE]}…"
