"""The top event's figures, in one line over its diagram."""

import html

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QWidget,
)

from riskapp.display import numbers
from riskapp.display.table import KeyFigure
from riskapp.figures.results import summary
from riskapp.gui.faulttrees.mission_time import MissionTimeField
from riskapp.gui.faulttrees.view import TreeView
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import button, tooltip
from riskapp.gui.widgets.waiting import RetryButton

_GAP = " &nbsp; &nbsp; "


class TopStrip(QWidget):
    """Where there are no figures it says why, and a long analysis shows its progress here."""

    def __init__(self, view: TreeView) -> None:
        super().__init__()
        self.view = view
        self.line = QLabel(textFormat=Qt.TextFormat.RichText)
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._shown: list[KeyFigure] = []
        self.line.installEventFilter(self)
        self.clear_button = button("Clear what-if", view.clear_what_if)
        self.clear_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.retry_button = RetryButton(view.results.retry)
        self.job_bar = JobBar(view.results.job, "Solving the tree")
        self.mission_time = MissionTimeField(view.session)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 0, 4, 0)
        row.addWidget(self.line, 1)
        row.addWidget(self.job_bar, 2)
        row.addWidget(self.clear_button)
        row.addWidget(self.retry_button)
        row.addWidget(self.mission_time)
        self.setFixedHeight(self.job_bar.sizeHint().height())  # So the diagram never jumps.
        view.redrawn.connect(self._refresh)

    def _refresh(self) -> None:
        figures = self._figures()
        self._shown = figures
        self._show_what_fits()
        self.line.setToolTip(
            tooltip("\n\n".join(f"{f.label} {f.value}\n{f.help}" for f in figures))
        )
        self.clear_button.setVisible(bool(self.view.states))
        self.retry_button.follow(self.view.results.error(self.view.top or ""))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._show_what_fits()
        return False

    def _show_what_fits(self) -> None:
        """Leave out the last figures, which the tooltip has, rather than cut a number short."""
        texts = [f"{html.escape(f.label)} <b>{html.escape(f.value)}</b>" for f in self._shown]
        self.line.setText(_GAP.join(texts))
        while len(texts) > 1 and self.line.sizeHint().width() > self.line.width():
            texts.pop()
            self.line.setText(_GAP.join([*texts, "…"]))

    def _figures(self) -> list[KeyFigure]:
        view, top = self.view, self.view.top
        if top is None:
            return []
        if not view.has_results:
            return [KeyFigure("This has no result of its own. It acts in every tree.", "")]
        if view.states:
            return self._what_if(top)
        if result := view.result:
            return summary.key_figures(result)
        return [KeyFigure(view.results.error(top) or "Calculating…", "")]

    def _what_if(self, top: str) -> list[KeyFigure]:
        view, failed = self.view, sum(self.view.states.values())
        counts = {"failed": failed, "working": len(view.states) - failed}
        marked = ", ".join(f"{count} {state}" for state, count in counts.items() if count)
        figures = [
            KeyFigure("What if:", marked, "These marks are not saved, and no report has them.")
        ]
        if value := view.marks.values.get(top):
            usual_measure = "Mean unavailability" if value.is_mean else "Probability"
            measure = "Score" if value.possibility else usual_measure
            figures.append(KeyFigure(measure, numbers.probability(value.value), "With the marks."))
            if result := view.result:
                usual = result.fuzzy.score if result.fuzzy else result.headline
                if usual is not None:
                    figures.append(KeyFigure("instead of", numbers.probability(usual), "Unmarked."))
                figures += summary.caveat_figures(result)
        return figures
