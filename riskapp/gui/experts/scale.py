"""The terms in which experts answer, and the triangle that each stands for."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from riskapp.analysis.fuzzy.checks import scale_problems
from riskapp.figures.results.panel import scale_chart
from riskapp.figures.results.tables import TRIANGLE_COLUMNS
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, make_action
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.labels import Label, button
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.model.edits.experts import put_term, remove_terms, restore_scale
from riskapp.model.experts import Term
from riskapp.model.keys import unused_name
from riskapp.model.project import Project
from riskapp.model.quantities import parse_number


class ScalePage(QWidget):
    """A sheet of the terms, beside a plot of their triangles."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sheet: SheetView[Term] = SheetView(
            self._apply, identify=lambda term: term.key, grows=True
        )
        self.sheet.setAccessibleName("The scale of terms")
        self.chart = ChartView()
        self.problems = NoteLines(most=3)
        self.remove_button = button("Delete terms", self._remove)
        make_action(self.sheet, "Delete terms", self._remove, shortcut=DELETE_ROWS_KEYS)
        self.restore_button = button("Restore the published scale", self._restore)
        buttons = QHBoxLayout()
        buttons.addWidget(self.remove_button)
        buttons.addWidget(self.restore_button)
        buttons.addStretch()
        left = QVBoxLayout()
        left.addWidget(self.sheet, 1)
        left.addWidget(self.problems)
        left.addWidget(
            Label("Terms stay in order of b. A line's number is that term's key.", tone="muted")
        )
        left.addLayout(buttons)
        row = QHBoxLayout(self)
        row.addLayout(left, 2)
        row.addWidget(self.chart, 3)
        self.setFocusProxy(self.sheet)

    def refresh(self) -> None:
        project = self._session.project
        self.sheet.show_rows(_COLUMNS, list(project.terms.values()))
        self.problems.show_notes([str(problem) for problem in scale_problems(project)], "error")
        self.chart.show_chart(scale_chart(project))

    def _remove(self) -> None:
        keys = {item.key for item in self.sheet.selected_items()}
        self._session.edit("Delete terms", lambda project: remove_terms(project, keys))

    def _restore(self) -> None:
        self._session.edit("Restore the published scale", restore_scale)

    def _apply(self, name: str, edits: Sequence[CellEdit]) -> None:
        def change(project: Project) -> Project:
            terms = dict(enumerate(project.terms.values()))
            for row, column, text in edits:
                terms[row] = _edited(terms.get(row) or _new_term(project), column, text.strip())
                project = put_term(project, terms[row])
            return project

        self._session.apply(name, change)


def _new_term(project: Project) -> Term:
    """It starts as a certainty, so that it stays on the last line until its b is typed."""
    name = unused_name("New term", {term.name for term in project.terms.values()})
    return Term(name=name, triangle=(1.0, 1.0, 1.0))


def _edited(term: Term, column: int, text: str) -> Term:
    if column == 0:
        return replace(term, name=text)
    vertices = list(term.triangle)
    vertices[column - 1] = parse_number(text)
    return replace(term, triangle=(vertices[0], vertices[1], vertices[2]))


def _vertex_column(vertex: int) -> SheetColumn[Term]:
    column = TRIANGLE_COLUMNS[vertex]
    return SheetColumn(
        column.heading,
        lambda term: term.triangle[vertex],
        editable=True,
        help=column.help,
        numeric=True,
        width=70,
    )


_COLUMNS: tuple[SheetColumn[Term], ...] = (
    SheetColumn("Term", lambda term: term.name, editable=True, width=170),
    *map(_vertex_column, range(3)),
)
