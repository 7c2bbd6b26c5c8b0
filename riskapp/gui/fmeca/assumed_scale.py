"""Says that a worksheet's scale was assumed, for as long as nobody has confirmed it."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from riskapp.analysis.fmeca.risk import assumption
from riskapp.formats.fmeca.options import RATINGS
from riskapp.gui import theme
from riskapp.gui.fmeca.scheme_dialog import SchemeDialog
from riskapp.gui.session import Session
from riskapp.gui.widgets.labels import Label, button
from riskapp.model.edits.fmeca import set_scheme
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_scales import confirm_scales, reverse_scale
from riskapp.model.fmeca_schemes import Scheme, rating_text

_LONGEST_EFFECT = 70


class AssumedScaleBar(QWidget):
    """A tinted bar with the assumption, and buttons to confirm or reverse it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._worksheet: Worksheet | None = None
        self.label, self.examples = Label(bold=True), Label()
        self.confirm = button("Confirm", partial(self._change, "Confirm scale", confirm_scales))
        self.reverse = {
            rating: button(
                "", partial(self._change, "Reverse scale", partial(reverse_scale, rating=rating))
            )
            for rating in RATINGS
        }
        lower = QHBoxLayout()
        lower.addWidget(self.examples, 1)
        for widget in (self.confirm, *self.reverse.values(), button("Edit…", self._edit)):
            lower.addWidget(widget)
        lines = QVBoxLayout(self)
        lines.setContentsMargins(8, 4, 6, 4)
        lines.setSpacing(2)
        lines.addWidget(self.label)
        lines.addLayout(lower)
        self.hide()

    def show_worksheets(self, worksheets: Sequence[Worksheet]) -> None:
        """Ask about the first of them whose scale is assumed, or hide."""
        self._worksheet = next((sheet for sheet in worksheets if sheet.scheme.is_assumed), None)
        self.setVisible(self._worksheet is not None)
        if (worksheet := self._worksheet) is None:
            return
        name = f"{worksheet.name}: " if len(worksheets) > 1 else ""
        self.label.setText(name + assumption(worksheet.scheme))
        self.examples.setText(_extremes(worksheet) if worksheet.scheme.severity.assumed else "")
        for rating, reverse in self.reverse.items():
            scale = worksheet.scheme.scales.get(rating)
            reverse.setVisible(scale is not None and scale.assumed)
            reverse.setText(f"Reverse {rating}")

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint("warning"))

    def _change(self, name: str, change: Callable[[Scheme], Scheme]) -> None:
        if worksheet := self._worksheet:
            key = worksheet.key
            self._session.edit(name, lambda p: set_scheme(p, key, change(p.worksheets[key].scheme)))

    def _edit(self) -> None:
        if self._worksheet:
            SchemeDialog(self.window(), self._session, self._worksheet).open()


def _extremes(worksheet: Worksheet) -> str:
    """Show the rows at the two ends of the severity scale, from which anyone can tell the worst."""
    scale = worksheet.scheme.severity
    by_rating = {mode.severity: mode for mode in reversed(worksheet.modes)}
    by_band = {
        band: mode for rating, mode in by_rating.items() if (band := scale.band(rating)) is not None
    }
    if len(by_band) < 2:
        return ""
    worst, least = by_band[max(by_band)], by_band[min(by_band)]
    return f"Taken as the worst: {_described(worst)}\nTaken as the least: {_described(least)}"


def _described(mode: FailureMode) -> str:
    effect = mode.end_effect or mode.next_effect or mode.local_effect
    words = " ".join(" → ".join(filter(None, (mode.name, effect))).split())
    if len(words) > _LONGEST_EFFECT:
        words = words[:_LONGEST_EFFECT] + "…"
    return f"{words} (rated {rating_text(mode.severity)})"
