"""Sweep any input, and plot any output."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from riskapp.figures.logistics.presentation import StudyTopic
from riskapp.gui.jobs import Job
from riskapp.gui.logistics.topic_view import TopicView
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import Label, button
from riskapp.logistics.inputs import NumberInput
from riskapp.logistics.reading import read_number
from riskapp.logistics.solving import Solved
from riskapp.logistics.sweep import MOST_POINTS, Sweep, Sweepable, sweep, sweepable_inputs
from riskapp.model.errors import RiskappError
from riskapp.model.keys import unused_name
from riskapp.model.progress import Progress

_STEPS, _RATIOS = "Equal steps", "Equal ratios"
_POINTS = NumberInput("Points", "", whole=True, least=2, most=MOST_POINTS)


class SweepPanel(QWidget):
    """The choice of an input and its range, above the plot and the table of the sweep."""

    def __init__(self) -> None:
        super().__init__()
        self._solved: Solved | None = None
        self._inputs: dict[str, Sweepable] = {}
        self._texts = {"input": "", "output": "", "points": "11", "spacing": _STEPS}
        self.sweep: Sweep | None = None
        self.job = Job(self)
        self.what, self.range, self.spacing = (Form(self._commit, narrow=False) for _ in range(3))
        self.start_button = button("Sweep", self.start)
        self.setFocusProxy(self.start_button)
        self.error = Label(tone="error")
        self.error.hide()
        self.view = TopicView()
        controls = QHBoxLayout()
        controls.setContentsMargins(9, 9, 9, 0)
        for form, stretch in ((self.what, 5), (self.range, 4), (self.spacing, 3)):
            controls.addWidget(form, stretch)
        controls.addWidget(self.start_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(controls)
        column.addWidget(self.error)
        column.addWidget(JobBar(self.job, "Sweeping"))
        column.addWidget(self.view, 1)

    def show_study(self, solved: Solved | None) -> None:
        """Take a new answer, or none. The old sweep goes, because it is out of date."""
        self.job.cancel()
        self._solved, self.sweep = solved, None
        self.setEnabled(solved is not None)
        if solved:
            self._inputs = {}
            for each in sweepable_inputs(solved):
                self._inputs[unused_name(each.label, self._inputs)] = each
            if self._texts["input"] not in self._inputs:
                rates = (label for label, each in self._inputs.items() if each.declared.linkable)
                self._choose(next(rates, next(iter(self._inputs))))
        self._show()

    def start(self) -> None:
        if (solved := self._solved) is None:
            return
        swept, ends = (
            self._inputs[self._texts["input"]],
            (self.range.text("from"), self.range.text("to")),
        )
        points, log = self.spacing.text("points"), self._texts["spacing"] == _RATIOS

        def work(progress: Progress) -> Sweep:
            count = int(read_number(_POINTS, points))
            return sweep(solved, swept, ends, count, log=log, progress=progress)

        self.error.show_text("")
        self.job.start(work, self._finish, self._fail)

    def _finish(self, finished: Sweep) -> None:
        self.sweep = finished
        self._show()

    def _fail(self, error: RiskappError) -> None:
        self.error.show_text(str(error))

    def _choose(self, label: str) -> None:
        first, last = self._inputs[label].usual_range()
        self._texts |= {"input": label, "from": first, "to": last}

    def _commit(self, name: str, text: str) -> None:
        self._texts[name] = text
        if name == "input":
            self._choose(text)
        if name in ("input", "output"):
            self._show()

    def _show(self) -> None:
        if self._solved is None:
            self.view.show_topic(None)
            return
        answer = self._solved.answer
        swept = self.sweep.outputs if self.sweep else ()
        outputs = {output.heading: output for output in (*answer.outputs, *swept)}
        if self._texts["output"] not in outputs:
            self._texts["output"] = answer.headline_output.heading
        self._show_fields(list(outputs))
        if self.sweep:
            chart = self.sweep.chart(outputs[self._texts["output"]])
            self.view.show_topic(StudyTopic(title="", charts=[chart], tables=[self.sweep.table()]))
        else:
            advice = "Choose an input and its range, then Sweep. Any output can then be plotted."
            self.view.show_topic(StudyTopic(title="", sentences=["", advice]))

    def _show_fields(self, outputs: list[str]) -> None:
        declared = self._inputs[self._texts["input"]].declared

        def check_end(text: str) -> None:
            read_number(declared, text)

        self.what.show_fields(
            [
                FormField("input", "Vary", "choice", "The input to sweep.", list(self._inputs)),
                FormField("output", "Plot", "choice", "Changing it needs no new sweep.", outputs),
            ],
            self._texts,
        )
        ends = [FormField("from", "From", check=check_end), FormField("to", "To", check=check_end)]
        self.range.show_fields(ends, self._texts)
        self.spacing.show_fields(
            [
                FormField("points", "Points", check=lambda text: read_number(_POINTS, text)),
                FormField("spacing", "In", "choice", "How they are spaced.", (_STEPS, _RATIOS)),
            ],
            self._texts,
        )
