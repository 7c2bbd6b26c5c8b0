"""The experts, with their profiles and the weights that follow."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from riskapp.analysis.fuzzy.profiles import EDUCATION, TITLES
from riskapp.analysis.fuzzy.weights import (
    ASSUMED_SCORE,
    Qualification,
    education_of,
    title_of,
    weigh,
)
from riskapp.display import numbers
from riskapp.figures.results.panel import SCORES, WEIGHT, scores_text
from riskapp.gui.deleting import may_delete
from riskapp.gui.experts.score_question import ScoreQuestion
from riskapp.gui.session import Session
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.model.edits.experts import (
    answers,
    parse_score,
    put_expert,
    remove_experts,
    with_education,
    with_title,
)
from riskapp.model.experts import Expert
from riskapp.model.keys import unused_name
from riskapp.model.project import Project
from riskapp.model.quantities import parse_number


class PanelPage(QWidget):
    """A sheet of the experts, over what keeps them from being weighed."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sheet: SheetView[Expert] = SheetView(
            self._apply, identify=lambda expert: expert.key, grows=True
        )
        self.sheet.setAccessibleName("The panel")
        self.question = ScoreQuestion(session)
        self.problems = NoteLines(most=3)
        hint = Label(
            "Type in the last row, or paste from Excel, to add experts. With no profiles, "
            "everyone weighs the same.",
            tone="muted",
        )
        column = QVBoxLayout(self)
        column.addWidget(self.sheet, 1)
        column.addWidget(self.question)
        column.addWidget(self.problems)
        column.addWidget(hint)
        self.setFocusProxy(self.sheet)

    def refresh(self) -> None:
        project = self._session.project
        weighing = weigh(project.experts)
        self.sheet.show_rows(
            [
                *_TYPED_COLUMNS,
                SheetColumn(
                    SCORES.heading,
                    lambda expert: scores_text(project, expert.key),
                    help=SCORES.help,
                    width=150,
                ),
                SheetColumn(
                    WEIGHT.heading,
                    lambda expert: weighing.weights.get(expert.key),
                    show=lambda expert: WEIGHT.show(weighing.weights.get(expert.key)),
                    help=WEIGHT.help,
                    numeric=True,
                    width=80,
                ),
            ],
            list(project.experts.values()),
        )
        self.question.refresh()
        problems = sorted(weighing.problems, key=lambda problem: problem.severity)
        self.problems.show_notes(
            [str(problem) for problem in problems], "warning" if weighing.weights else "error"
        )

    def add(self) -> None:
        expert = _new_expert(self._session.project)
        self._session.edit("Add expert", lambda project: put_expert(project, expert))
        self.sheet.select_row(len(self._session.project.experts) - 1, 0)
        self.sheet.setFocus()

    def delete(self) -> None:
        chosen = self.sheet.selected_items()
        keys = {expert.key for expert in chosen}
        given = sum(expert in keys for _, expert, _ in answers(self._session.project))
        names = numbers.listed([expert.name for expert in chosen])
        also = [f"{numbers.counted(given, 'answer')} will be deleted too."] if given else []
        if may_delete(self, self._session.project, names, (), also):
            step = f"Delete {numbers.counted(len(keys), 'expert')}"
            self._session.edit(step, lambda project: remove_experts(project, keys))

    def _apply(self, name: str, edits: Sequence[CellEdit]) -> None:
        def change(project: Project) -> Project:
            experts = dict(enumerate(project.experts.values()))
            for row, column, text in edits:
                experts[row] = _edited(
                    experts.get(row) or _new_expert(project), column, text.strip()
                )
                project = put_expert(project, experts[row])
            return project

        self._session.apply(name, change)


def _new_expert(project: Project) -> Expert:
    taken = {expert.name for expert in project.experts.values()}
    return Expert(name=unused_name(f"Expert {len(taken) + 1}", taken))


def _edited(expert: Expert, column: int, text: str) -> Expert:
    match column:
        case 0:
            return replace(expert, name=text)
        case 1:
            return with_title(expert, text)
        case 2:
            return replace(expert, years=parse_number(text) if text else None)
        case 3:
            return with_education(expert, text)
        case 4:
            return replace(expert, weight=parse_number(text) if text else None)
        case 5:
            return replace(expert, title_score=parse_score(text))
    return replace(expert, education_score=parse_score(text))


def _scoring(table: dict[str, int]) -> str:
    entries = ", ".join(f"{entry} {score}" for entry, score in table.items())
    return f"Scores: {entries}. For anything else, you are asked for a score."


def _score_column(
    heading: str, qualification_of: Callable[[Expert], Qualification]
) -> SheetColumn[Expert]:
    def is_wanted(expert: Expert) -> bool:
        return expert.weight is None and qualification_of(expert).is_assumed

    return SheetColumn(
        heading,
        lambda expert: qualification_of(expert).given_score,
        editable=True,
        show=lambda e: "?" if is_wanted(e) else str(qualification_of(e).given_score or ""),
        help="From 1 to 5, in place of the usual score. Where there is no usual score, "
        f"{ASSUMED_SCORE} is assumed until you give one.",
        numeric=True,
        tone=lambda expert: "warning" if is_wanted(expert) else None,
    )


_TYPED_COLUMNS: tuple[SheetColumn[Expert], ...] = (
    SheetColumn("Expert", lambda expert: expert.name, editable=True, width=180),
    SheetColumn(
        "Title",
        lambda expert: expert.title,
        editable=True,
        help=_scoring(TITLES),
        width=180,
        choices=lambda: list(TITLES),
    ),
    SheetColumn(
        "Years",
        lambda expert: expert.years,
        editable=True,
        help="Of experience. Scores: under 2 years 1, under 5 2, under 10 3, under 20 4, more 5.",
        numeric=True,
        width=70,
    ),
    SheetColumn(
        "Education",
        lambda expert: expert.education,
        editable=True,
        help=_scoring(EDUCATION),
        width=150,
        choices=lambda: list(EDUCATION),
    ),
    SheetColumn(
        "Set weight",
        lambda expert: expert.weight,
        editable=True,
        help="A share such as 0.4 or 40 %, in place of the profile. The others divide the rest. "
        "If everyone has one, they are scaled to add up to 1.",
        numeric=True,
        width=90,
    ),
    _score_column("Title score", title_of),
    _score_column("Education score", education_of),
)
