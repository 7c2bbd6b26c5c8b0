"""The warnings and remarks that stand under a result."""

from collections.abc import Sequence

from riskapp.gui import theme
from riskapp.gui.widgets.labels import Label, tooltip

_MOST_IN_A_TOOLTIP = 30


class NoteLines(Label):
    """Shows the first few, and the rest in its tooltip. With none it takes no room."""

    def __init__(self, tone: theme.Tone, most: int) -> None:
        super().__init__(tone=tone)
        self._most = most
        self.hide()

    def show_notes(self, notes: Sequence[str]) -> None:
        rest = len(notes) - self._most
        more = f" (And {rest:,} more: point here to read them.)" if rest > 0 else ""
        self.show_text("\n".join(notes[: self._most]) + more)
        self.setToolTip(tooltip("\n".join(notes[:_MOST_IN_A_TOOLTIP])))
