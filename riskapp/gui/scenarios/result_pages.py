"""The tabs of results: sequences, cut sets, importance, Monte Carlo and the risk curve."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QHBoxLayout

from riskapp.analysis.scenarios.results import ScenarioResult
from riskapp.display.chart import Chart
from riskapp.display.table import Table
from riskapp.figures.scenarios import charts, summary, tables
from riskapp.gui.results import OPTIONS
from riskapp.gui.scenarios.pages import ScenarioPage
from riskapp.gui.scenarios.results import LiveResult
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import EXPORT_KEYS, make_action
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.gui.widgets.trials import TrialBoxes
from riskapp.gui.widgets.waiting import AnswerPane
from riskapp.model.keys import Key

NO_SCENARIOS = "Results appear here once an initiating event has an event tree."

OutcomeKey = tuple[Key, Key]  # An initiating event and a sequence, or '' and an end state.


class ResultPage(ScenarioPage):
    """Shows a table of the result, with sentences above it and perhaps a chart beside it."""

    def __init__(self, session: Session, live: LiveResult) -> None:
        super().__init__(session)
        self.live, self.options = live, OPTIONS
        self.result: ScenarioResult | None = None
        self.chosen: Any = None
        self.sentences, self.table, self.chart = Label(), ResultTable(), ChartView()
        self.warnings = NoteLines()
        self.table.key_activated.connect(session.reveal)
        self.pane = AnswerPane(live.job, live.retry)
        self.pane.answer.setFocusProxy(self.table)
        self._beside = QHBoxLayout()
        self._beside.addWidget(self.table, 1)
        self.pane.content.addWidget(self.sentences)
        self.pane.content.addLayout(self._beside, 1)
        self.pane.content.addWidget(self.warnings)
        self.column.setContentsMargins(6, 6, 6, 4)
        self.column.setSpacing(6)
        self.column.addWidget(self.pane, 1)
        self.setFocusProxy(self.pane)
        export = self.table.export
        self.commands = [make_action(self, "Export…", export, icon="export", shortcut=EXPORT_KEYS)]
        self.toolbar.addActions(self.commands)
        self._choices: Mapping[Any, str] = {}
        live.changed.connect(self.refresh_if_shown)

    def titles(self, result: ScenarioResult) -> Mapping[Any, str]:
        """Give what there is to choose from. With nothing, `why_empty` is shown."""
        raise NotImplementedError

    def why_empty(self) -> str:
        return "No path has an end state yet. Name one in the event tree."

    def fill(self, result: ScenarioResult) -> None:
        """Show what is `chosen`."""
        raise NotImplementedError

    def choices(self) -> tuple[Mapping[Any, str], Any]:
        return self._choices, self.chosen

    def choose(self, choice: Any) -> None:
        self.chosen = choice
        self.refresh()

    def refresh(self) -> None:
        has_scenarios = bool(self.session.project.initiators)
        result = self.result = self.live.get(self.options) if has_scenarios else None
        reason = self.live.error if has_scenarios else NO_SCENARIOS
        if result or reason:
            self._choices = self.titles(result) if result else {}
        if result and self._choices:
            self.chosen = self.chosen if self.chosen in self._choices else next(iter(self._choices))
            self.fill(result)
            self.warnings.show_notes(result.warnings)
        is_shown = bool(result and self._choices)
        self.pane.follow(is_shown, self.why_empty() if result else reason)
        self.commands[0].setEnabled(is_shown)
        self.changed.emit()


class SequencesPage(ResultPage):
    """Unlike the drawing's rows, these add up the paths to each sequence, through all links."""

    def titles(self, result: ScenarioResult) -> Mapping[Key, str]:
        return {own.key: own.name for own in result.initiators if own.sequences}

    def fill(self, result: ScenarioResult) -> None:
        initiator = result.initiator(self.chosen)
        self.sentences.show_text(" ".join(summary.initiator_sentences(initiator)))
        self.table.show_table(tables.sequence_table(initiator))


class _OutcomePage(ResultPage):
    def titles(self, result: ScenarioResult) -> Mapping[OutcomeKey, str]:
        """List the end states, worst first, then the sequences unless they are the very same."""
        titles = {("", state.key): state.name for state in summary.worst_first(result)}
        if len(result.initiators) > 1 or self.session.project.end_states:
            for initiator in result.initiators:
                for own in initiator.sequences:
                    titles[initiator.key, own.key] = f"{own.name}, after {initiator.name}"
        return titles

    def outcome(self, result: ScenarioResult) -> tables.Outcome:
        initiator, key = self.chosen
        if initiator:
            return result.sequence(initiator, key)
        return next(state for state in result.end_states if state.key == key)

    def show_outcome_table(self, outcome: tables.Outcome, table: Table, if_empty: str) -> None:
        figure = f"{outcome.name}: {summary.per_year(outcome.frequency)}."
        sentences = [figure] if outcome.frequency is not None else []
        if outcome.cut_sets is None:
            sentences.append("These figures need data for every event that the scenarios use.")
        elif not table.rows:
            sentences.append(if_empty)
        self.sentences.show_text(" ".join(sentences))
        self.table.show_table(table)


class CutSetsPage(_OutcomePage):
    """The leading cut sets of an end state or a sequence."""

    def fill(self, result: ScenarioResult) -> None:
        outcome = self.outcome(result)
        if_empty = "It has no cut set to list."
        self.show_outcome_table(outcome, tables.cut_set_table(outcome), if_empty)


class ImportancePage(_OutcomePage):
    """How much each event matters to an end state or a sequence."""

    def __init__(self, session: Session, live: LiveResult) -> None:
        super().__init__(session, live)
        self.pane.content.insertWidget(2, self.chart, 1)

    def fill(self, result: ScenarioResult) -> None:
        outcome = self.outcome(result)
        if_empty = "No event has an importance for it."
        self.show_outcome_table(outcome, tables.event_table(outcome), if_empty)
        _show_chart(self.chart, charts.importance_chart(outcome))


class _SampledPage(ResultPage):
    def __init__(self, session: Session, live: LiveResult, trials: TrialBoxes) -> None:
        super().__init__(session, live)
        self.trials = trials
        trials.changed.connect(self.refresh)
        self.column.insertWidget(0, trials)

    def refresh(self) -> None:
        samples, seed = self.trials.samples.value(), self.trials.seed.value()
        self.options = replace(OPTIONS, only_probability=True, samples=samples, seed=seed)
        super().refresh()


class SampledScenariosPage(_SampledPage):
    """The spread of each frequency, by Monte Carlo."""

    def __init__(self, session: Session, live: LiveResult) -> None:
        super().__init__(session, live, TrialBoxes())

    def titles(self, result: ScenarioResult) -> Mapping[Key, str]:
        started = {own.key: f"After {own.name}" for own in result.initiators if own.sequences}
        return {"": "End states", **started} if started else {}

    def fill(self, result: ScenarioResult) -> None:
        spreads = [own.uncertainty for start in result.initiators for own in start.sequences]
        if not any(spreads):
            sentence = "Monte Carlo needs data for every event that the scenarios use."
        elif all(own.p05 == own.p95 for own in spreads if own):
            sentence = (
                "Nothing here is uncertain, so every trial is the same. Give a frequency or an "
                "event a distribution, or write a fraction such as lognormal(0.02, 3)."
            )
        else:
            sentence = (
                "Each trial draws every uncertain input once, and adds the sequences up within "
                "that trial. Percentiles do not add."
            )
        self.sentences.show_text(sentence)
        self.table.show_table(
            tables.sequence_table(result.initiator(self.chosen))
            if self.chosen
            else tables.end_state_table(result)
        )


class RiskCurvePage(_SampledPage):
    """How often a consequence of at least some size occurs."""

    def __init__(self, session: Session, live: LiveResult) -> None:
        super().__init__(session, live, TrialBoxes(optional=True))
        self._beside.insertWidget(0, self.chart, 1)

    def titles(self, result: ScenarioResult) -> Mapping[int, str]:
        return dict(enumerate(curve.measure for curve in result.risk_curves))

    def why_empty(self) -> str:
        return (
            "The risk curve says how often a consequence of at least some size occurs. Under End "
            "states, add a measure such as cost, and give the end states their values."
        )

    def fill(self, result: ScenarioResult) -> None:
        curve = result.risk_curves[self.chosen]
        chart = charts.risk_chart(curve)
        lacking = "A curve needs a frequency for every initiating event, and a consequence above 0."
        self.sentences.show_text(chart.note if chart else lacking)
        self.table.show_table(tables.risk_table(curve))
        _show_chart(self.chart, chart)


def _show_chart(view: ChartView, chart: Chart | None) -> None:
    """Keep the picture of an equal chart, and take no room with none."""
    view.setVisible(chart is not None)
    if chart != view.chart:
        view.show_chart(chart)
