"""The pages that work a top out again: under other assumptions, and by Monte Carlo."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Generic

from riskapp.analysis.phases.assess import Mission
from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.quantify.results import MonteCarlo, TopResult
from riskapp.analysis.tops.monte_carlo import simulate
from riskapp.analysis.tops.robustness import Robustness, robustness
from riskapp.figures.results import charts, summary
from riskapp.figures.results import robustness as firmness
from riskapp.gui.answers import Answer, Answers, Question
from riskapp.gui.sensitivity.pages import ChartPair, ReworkingPage, needs_exact_top
from riskapp.gui.session import Session
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.labels import KeyFigures, Label
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.gui.widgets.trials import TrialBoxes
from riskapp.gui.widgets.waiting import AnswerPane
from riskapp.model.phases import MISSION
from riskapp.model.progress import Progress


class BackgroundPage(ReworkingPage, Generic[Answer]):
    """A tab with one background answer. Put the widgets that show it in `content`."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._answers: Answers[Answer] = Answers(session, latest_only=True)
        self._answers.changed.connect(self._refill)
        self._shown: Answer | None = None
        self.pane = AnswerPane(self._answers.job, self._answers.retry)
        self.content = self.pane.content
        self.column.addWidget(self.pane, 1)

    def work(self) -> tuple[Hashable, Callable[[Basis, Progress], Answer]]:
        """Give what the answer depends on besides the top, and the way to find it."""
        raise NotImplementedError

    def show_answer(self, result: TopResult, answer: Answer) -> None:
        raise NotImplementedError

    def obstacle(self, result: TopResult) -> str:
        return needs_exact_top(result)

    def fill(self, result: TopResult) -> None:
        choices, work = self.work()
        question = Question(result.top, choices)
        answer = self._answers.get(question, work)
        self.pane.follow(answer is not None, self._answers.error(question))
        if answer is not None and answer is not self._shown:
            self.show_answer(result, answer)
        self._shown = answer


class FirmnessPage(BackgroundPage[Robustness]):
    """How the result moves under other assumptions."""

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
    """The spread of the result that its uncertain data gives."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.trials = TrialBoxes()
        self.trials.changed.connect(self._refill)
        self.column.insertWidget(0, self.trials)
        self.figures, self.chart, self._note = KeyFigures(), ChartView(), Label(tone="muted")
        self.content.addWidget(self.figures)
        self.content.addWidget(self.chart, 1)
        self.content.addWidget(self._note)
        self.setFocusProxy(self.trials)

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
        samples, seed = self.trials.samples.value(), self.trials.seed.value()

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
