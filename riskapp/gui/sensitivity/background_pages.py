"""The pages that work a top out again: under other assumptions, and by Monte Carlo."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Generic

from PySide6.QtWidgets import QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from riskapp.analysis.phases.assess import Mission
from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.quantify.results import MAX_SAMPLES, MonteCarlo, TopResult
from riskapp.analysis.tops.monte_carlo import simulate
from riskapp.analysis.tops.robustness import Robustness, robustness
from riskapp.figures.results import charts, summary
from riskapp.figures.results import robustness as firmness
from riskapp.gui.answers import Answer, Answers, Question
from riskapp.gui.results import results_of
from riskapp.gui.sensitivity.pages import ChartPair, SensitivityPage, needs_exact_top
from riskapp.gui.sensitivity.waiting import Waiting
from riskapp.gui.session import Session
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.containers import Stack
from riskapp.gui.widgets.labels import KeyFigures, Label
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.model.phases import MISSION
from riskapp.model.progress import Progress


class BackgroundPage(SensitivityPage, Generic[Answer]):
    """Starts its work when it is shown. Put the widgets for the answer in `content`."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._results = results_of(session)
        self._answers: Answers[Answer] = Answers(session, latest_only=True)
        self._answers.changed.connect(self._refill)
        self._shown: Answer | None = None
        self.waiting = Waiting(self._answers.job, self._answers.retry)
        self._holder = QWidget()
        self._stack = Stack(self.waiting, self._holder)
        self.content = QVBoxLayout(self._holder)
        self.content.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self._stack, 1)

    def work(self) -> tuple[Hashable, Callable[[Basis, Progress], Answer]]:
        """Give what the answer depends on besides the top, and the way to find it."""
        raise NotImplementedError

    def show_answer(self, result: TopResult, answer: Answer) -> None:
        raise NotImplementedError

    def obstacle(self, result: TopResult) -> str:
        return needs_exact_top(result)

    def show_result(self, result: TopResult) -> None:
        self.result = result
        self.fill(result)

    def fill(self, result: TopResult) -> None:
        if not self.isVisible() or self._results.get(result.top) is not result:
            return
        choices, work = self.work()
        question = Question(result.top, choices)
        answer = self._answers.get(question, work)
        self.waiting.explain(self._answers.error(question))
        self._stack.show_page(self.waiting if answer is None else self._holder)
        if answer is not None and answer is not self._shown:
            self.show_answer(result, answer)
        self._shown = answer


class FirmnessPage(BackgroundPage[Robustness]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sentences, self.table, self.charts = Label(), ResultTable(), ChartPair()
        self.content.addWidget(self.sentences)
        self.content.addWidget(self.table, 1)
        self.content.addWidget(self.charts, 1)

    def work(self) -> tuple[Hashable, Callable[[Basis, Progress], Robustness]]:
        return None, lambda basis, progress: robustness(self._results.top_event(basis, progress))

    def show_answer(self, result: TopResult, answer: Robustness) -> None:
        self.sentences.show_text(" ".join(firmness.sentences(result, answer)))
        self.table.setVisible(result.judged)
        self.table.show_table(table := firmness.variant_table(result, answer))
        line = self.table.view.verticalHeader().defaultSectionSize()
        other_lines = 5 if table.note else 3
        self.table.setMaximumHeight((len(table.rows) + other_lines) * line)
        self.charts.show_charts(
            firmness.constant_chart(result, answer), firmness.time_chart(result, answer)
        )


class MonteCarloPage(BackgroundPage[MonteCarlo]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.samples = QSpinBox(minimum=100, maximum=MAX_SAMPLES, singleStep=10_000, value=10_000)
        self.samples.setGroupSeparatorShown(True)
        self.seed = QSpinBox(maximum=2**31 - 1)
        choices = QHBoxLayout()
        for box, name in ((self.samples, "Trials"), (self.seed, "Seed")):
            box.setAccessibleName(name)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self._refill)
            choices.addWidget(Label(name, wrap=False))
            choices.addWidget(box)
        choices.addStretch()
        self.column.insertLayout(0, choices)
        self.figures, self.chart, self._note = KeyFigures(), ChartView(), Label(tone="muted")
        self.content.addWidget(self.figures)
        self.content.addWidget(self.chart, 1)
        self.content.addWidget(self._note)
        self.setFocusProxy(self.samples)

    def obstacle(self, result: TopResult) -> str:
        if result.dynamic:
            return "Monte Carlo on uncertain data needs a static tree, and this has dynamic gates."
        if result.headline is None or result.has_uncertain_data:
            return needs_exact_top(result)
        return (
            "Monte Carlo draws the uncertain inputs, and this tree has none. Give an event's "
            "probability or rate a distribution in the event table, or have the panel judge it."
        )

    def work(self) -> tuple[Hashable, Callable[[Basis, Progress], MonteCarlo]]:
        samples, seed = self.samples.value(), self.seed.value()

        def trials(basis: Basis, progress: Progress) -> MonteCarlo:
            if basis.top == MISSION:
                return Mission(basis, progress=progress).simulate(samples, seed)
            return simulate(self._results.top_event(basis, progress), samples, seed)

        return (samples, seed), trials

    def show_answer(self, result: TopResult, answer: MonteCarlo) -> None:
        chart = charts.monte_carlo_chart(replace(result, uncertainty=answer))
        self.figures.set_figures(summary.monte_carlo_figures(answer))
        self.chart.show_chart(chart)
        self._note.setText(chart.note if chart else "")
