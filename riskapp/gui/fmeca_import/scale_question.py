"""Asks which end of a scale is the worst, with its lowest- and highest-rated row side by side."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QButtonGroup,
    QGridLayout,
    QHBoxLayout,
    QRadioButton,
    QSpinBox,
    QTabWidget,
    QWidget,
)

from riskapp.formats.fmeca.notes import shortened
from riskapp.formats.fmeca.options import LONGEST_SCALE, RATINGS, End
from riskapp.formats.fmeca.scales import FoundScale
from riskapp.gui.widgets.actions import menu_text
from riskapp.gui.widgets.labels import Label

_LONGEST_TEXT = 90


class ScaleQuestions(QTabWidget):
    """A tab for each rating. `choose_end` and `choose_top` get the rating and the answer."""

    def __init__(
        self, choose_end: Callable[[str, End], object], choose_top: Callable[[str, int], object]
    ) -> None:
        super().__init__()
        self.questions = {
            rating: ScaleQuestion(rating, partial(choose_end, rating), partial(choose_top, rating))
            for rating in RATINGS
        }
        for rating, question in self.questions.items():
            self.addTab(question, rating.capitalize())
        self._open: list[str] = []
        self.hide()

    def show_scales(self, scales: Mapping[str, FoundScale]) -> None:
        """Show the scales that can be corrected, and turn to one that has newly come into doubt."""
        shown = {
            rating: scale
            for rating, scale in scales.items()
            if scale.extremes and (scale.doubts or not scale.is_worded)
        }
        for index, (rating, question) in enumerate(self.questions.items()):
            self.setTabVisible(index, rating in shown)
            if scale := shown.get(rating):
                state = " (assumed)" if scale.doubts else ""
                self.setTabText(index, f"{rating.capitalize()} scale{state}")
                question.show_scale(scale)
        before, self._open = self._open, [rating for rating in shown if shown[rating].doubts]
        if new := [rating for rating in self._open if rating not in before]:
            self.setCurrentWidget(self.questions[new[0]])
        self.setVisible(bool(shown))


class ScaleQuestion(QWidget):
    """The tab of one rating: its worst end and, for numbers, its highest."""

    def __init__(
        self, rating: str, choose_end: Callable[[End], object], choose_top: Callable[[int], object]
    ) -> None:
        super().__init__()
        self._worst = "most likely" if rating == "occurrence" else "worst"
        self.question, self.reason = Label(bold=True), Label()
        self.ends = {end: QRadioButton() for end in End}
        self.rows = {end: Label() for end in End}
        self._group = QButtonGroup(self)
        self.top = QSpinBox(minimum=2, maximum=LONGEST_SCALE)
        self.top.setKeyboardTracking(False)
        self.top.setAccessibleName(f"Highest number of the {rating} scale")
        self.top.valueChanged.connect(choose_top)
        self._top_label = Label("The scale goes up to", wrap=False)
        heading = QHBoxLayout()
        heading.addWidget(self.question, 1)
        heading.addWidget(self._top_label)
        heading.addSpacing(4)
        heading.addWidget(self.top)
        grid = QGridLayout(self)
        grid.setVerticalSpacing(3)
        grid.addLayout(heading, 0, 0, 1, 2)
        grid.addWidget(self.reason, 1, 0, 1, 2)
        for column, (end, choice) in enumerate(self.ends.items()):
            self._group.addButton(choice)
            choice.clicked.connect(lambda _=False, end=end: choose_end(end))
            self.rows[end].setContentsMargins(20, 0, 0, 0)
            self.rows[end].setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
            grid.addWidget(choice, 2, column)
            grid.addWidget(self.rows[end], 3, column)
            grid.setColumnStretch(column, 1)
        grid.setRowStretch(3, 1)

    def show_scale(self, scale: FoundScale) -> None:
        """Leave both ends unchosen while the scale is assumed, so that choosing one confirms it."""
        self.question.setText(f"Which end of the scale is the {self._worst}?")
        self.question.set_tone("warning" if scale.doubts else None)
        self.reason.show_text(
            f"The {scale.worst} is assumed until you choose: {', and '.join(scale.doubts)}."
            if scale.doubts
            else ""
        )
        self._group.setExclusive(False)
        for (end, choice), row in zip(self.ends.items(), scale.extremes, strict=True):
            choice.setText(menu_text(f"The {end} is the {self._worst}"))
            choice.setChecked(end is scale.worst and not scale.doubts)
            choice.setEnabled(end is scale.worst or not scale.is_worded)
            lines = (f"Rated {shortened(row.rating, 25)}: {row.failure_mode}", row.effect)
            self.rows[end].setText("\n".join(shortened(line, _LONGEST_TEXT) for line in lines))
        self._group.setExclusive(True)
        self.top.blockSignals(True)
        self.top.setValue(scale.top)
        self.top.blockSignals(False)
        for widget in (self.top, self._top_label):
            widget.setVisible(scale.is_numeric)
