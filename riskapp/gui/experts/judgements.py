"""The grid of events against experts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from riskapp.analysis.events.description import describe_event
from riskapp.analysis.events.probability import events_to_judge
from riskapp.analysis.fuzzy.pooling import Pooled, pool
from riskapp.analysis.fuzzy.weights import weigh
from riskapp.analysis.parts.live_data import is_measured
from riskapp.display import numbers
from riskapp.figures.results.panel import DISAGREEMENT, WEIGHT, answers_chart
from riskapp.gui.experts.score_question import ScoreQuestion
from riskapp.gui.session import Session
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.model.edits.experts import judge, term_named
from riskapp.model.event_data import Judgement
from riskapp.model.experts import Expert
from riskapp.model.faulttree import Event
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import full_value

_FIRST_EXPERT = 2  # The column after the name and the description.
_WIDE_DISAGREEMENT = 0.5  # Half of the scale.


@dataclass(frozen=True)
class JudgementRow:
    """One event's line of the grid. Its answers are pooled when first shown."""

    event: Event
    project: Project
    weights: Mapping[Key, float]

    @cached_property
    def pooled(self) -> Pooled | None:
        data = self.event.data
        return pool(data, self.weights, self.project.terms) if isinstance(data, Judgement) else None

    @property
    def is_measured(self) -> bool:
        return is_measured(self.project, self.event)

    def answer(self, expert: Key) -> str:
        answers = self.event.data.terms if isinstance(self.event.data, Judgement) else {}
        term = self.project.terms.get(answers.get(expert, ""))
        return term.name if term else ""


class JudgementGrid(SheetView[JudgementRow]):
    """A digit enters that term of the scale in every selected cell, and moves on."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, columns = self.currentIndex(), self.sheet.columns
        choices = columns[index.column()].choices if index.isValid() else None
        terms = choices() if choices else ()
        # From ten terms on, a number takes two keys and so is typed like any other text.
        if len(terms) > 9 or event.text() not in [str(at + 1) for at in range(len(terms))]:
            super().keyPressEvent(event)
            return
        self.fill("Judge", terms[int(event.text()) - 1])
        if len(self.selectedIndexes()) == 1:
            self._move_on(index.row(), index.column())

    def _move_on(self, line: int, column: int) -> None:
        """Go down, then to the next expert. Pass over measured data, which a key would replace."""
        sheet = self.sheet
        for at, start in ((column, line + 1), (column + 1, 0)):
            for below in range(start, len(sheet.order)) if sheet.columns[at].editable else ():
                if not sheet.rows[sheet.order[below]].is_measured:
                    self.select_row(sheet.order[below], at)
                    return


class JudgementsPage(QSplitter):
    """The grid, beside the keys of the terms and a plot of the selected event's answers."""

    def __init__(self, session: Session) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self._session = session
        self._plotted: tuple[object, ...] = ()
        self.grid = JudgementGrid(self._apply, identify=lambda row: row.event.key)
        self.grid.setAccessibleName("Judgements")
        self.grid.selection_moved.connect(self._follow_selection)
        self.chart = ChartView(
            "Select a judged event to see each expert's answer and the pooled one."
        )
        self._keys, self._progress = Label(), Label(tone="muted")
        side = QWidget()
        column = QVBoxLayout(side)
        column.addWidget(self.grid.search_box("Search events"))
        column.addWidget(Label("Select a cell and press a key", bold=True))
        column.addWidget(self._keys)
        column.addWidget(self._progress)
        column.addWidget(self.chart, 1)
        self.question = ScoreQuestion(session)
        self.question.setContentsMargins(8, 0, 8, 8)
        answers = QWidget()
        rows = QVBoxLayout(answers)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addWidget(self.grid, 1)
        rows.addWidget(self.question)
        self.addWidget(answers)
        self.addWidget(side)
        self.setStretchFactor(0, 1)
        self.setSizes([870, 300])
        self.setFocusProxy(self.grid)

    def refresh(self) -> None:
        project = self._session.project
        weights = weigh(project.experts).weights
        rows = [JudgementRow(event, project, weights) for event in events_to_judge(project)]
        self.grid.show_rows(_columns(project, weights), rows)
        if rows and not self.grid.currentIndex().isValid() and self.grid.sheet.order:
            self.grid.select_row(self.grid.sheet.order[0], _FIRST_EXPERT)
        self.question.refresh()
        scale = enumerate(project.terms.values(), 1)
        self._keys.setText("\n".join(f"{at}   {term.name}" for at, term in scale))
        judged = sum(isinstance(row.event.data, Judgement) for row in rows)
        events = numbers.counted(len(rows), "event")
        self._progress.setText(f"Delete withdraws an answer. {judged:,} of {events} judged.")
        self._plot()

    def _apply(self, name: str, edits: Sequence[CellEdit]) -> None:
        project, rows = self._session.project, self.grid.sheet.rows
        experts = list(project.experts)
        terms = {
            (rows[row].event.key, experts[column - _FIRST_EXPERT]): (
                term_named(project, text).key if text.strip() else None
            )
            for row, column, text in edits
        }
        answered = (project.events[key] for key in dict.fromkeys(key for key, _ in terms))
        measured = [event.name for event in answered if is_measured(project, event)]
        self._session.apply(name, lambda before: judge(before, terms))
        if measured:
            lost = f"The judgement replaced the measured data of {numbers.listed(measured)}."
            notify(self, f"{lost} Undo brings it back.", "warning")

    def _follow_selection(self) -> None:
        if row := self.grid.current_row():
            self._session.select(row.event.key)
        self._plot()

    def _plot(self) -> None:
        row = self.grid.current_row()
        plotted = (row.event, row.project.experts, row.project.terms) if row else ()
        if plotted != self._plotted:
            self._plotted = plotted
            self.chart.show_chart(answers_chart(row.project, row.event) if row else None)


def _columns(project: Project, weights: Mapping[Key, float]) -> list[SheetColumn[JudgementRow]]:
    def of_expert(expert: Expert) -> SheetColumn[JudgementRow]:
        return SheetColumn(
            expert.name,
            lambda row: row.answer(expert.key),
            editable=True,
            help=f"{expert.name}, weight {WEIGHT.show(weights.get(expert.key))}",
            width=114,
            choices=lambda: [term.name for term in project.terms.values()],
        )

    return [
        SheetColumn("Event", lambda row: row.event.name, pinned=True),
        SheetColumn(
            "Label",
            lambda row: row.event.label,
            width=max(130, 280 - 40 * len(project.experts)),
        ),
        *map(of_expert, project.experts.values()),
        SheetColumn(
            "Pooled",
            lambda row: ", ".join(map(full_value, row.pooled.possibility)) if row.pooled else "",
            show=_pooled_text,
            help="(a, b, c): the weighted mean of the answers given, for one unit.",
            width=166,
            cell_help=lambda row: describe_event(row.project, row.event),
        ),
        SheetColumn(
            DISAGREEMENT.heading,
            lambda row: row.pooled.disagreement if row.pooled else None,
            show=_disagreement_text,
            help=f"{DISAGREEMENT.help} From {_WIDE_DISAGREEMENT} it is marked as wide.",
            numeric=True,
            tone=lambda row: "warning" if _is_wide(row) else None,
        ),
    ]


def _pooled_text(row: JudgementRow) -> str:
    if row.pooled:
        return numbers.triangle(row.pooled.possibility)
    if row.is_measured:
        return "measured data"
    return "no weights: see Panel" if isinstance(row.event.data, Judgement) else ""


def _disagreement_text(row: JudgementRow) -> str:
    if row.pooled is None:
        return ""
    figure = numbers.number(row.pooled.disagreement, 2)
    return f"wide, {figure}" if _is_wide(row) else figure


def _is_wide(row: JudgementRow) -> bool:
    return row.pooled is not None and round(row.pooled.disagreement, 9) >= _WIDE_DISAGREEMENT
