"""Asking for the score of a title or a degree that is not in the table."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from riskapp.analysis.fuzzy.weights import Qualification, education_of, title_of
from riskapp.gui.session import Session
from riskapp.gui.widgets.labels import Label, button, tooltip
from riskapp.model.edits.experts import put_expert
from riskapp.model.experts import PROFILE_SCORES, Expert
from riskapp.model.project import Project

_LONGEST_TEXT = 80


class ScoreQuestion(QWidget):
    """Asks about one text at a time, and gives the answer to every expert who has that text."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.text = Label(bold=True)
        self.buttons = {score: button("", partial(self._give, score)) for score in PROFILE_SCORES}
        row = QHBoxLayout()
        for answer in self.buttons.values():
            row.addWidget(answer)
        row.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.text)
        column.addLayout(row)
        self.hide()

    def refresh(self) -> None:
        unscored = _unscored(self._session.project)
        self.setVisible(bool(unscored))
        if not unscored:
            return
        _, asked = unscored[0]
        self.text.setText(f"What does the {asked.part} '{asked.text[:_LONGEST_TEXT]}' score?")
        for score, answer in self.buttons.items():
            entries = [entry for entry, own in asked.table.items() if own == score]
            answer.setText(f"{score}, like {entries[0]}")
            answer.setToolTip(tooltip(", ".join(entries)))

    def _give(self, score: int) -> None:
        self._session.edit("Give a score", partial(_with_first_scored, score=score))


def _unscored(project: Project) -> list[tuple[Expert, Qualification]]:
    return [
        (expert, held)
        for expert in project.experts.values()
        for held in (title_of(expert), education_of(expert))
        if held.is_assumed and expert.weight is None
    ]


def _with_first_scored(project: Project, score: int) -> Project:
    """Give the score to each expert who has the title or degree that is being asked about."""
    unscored = _unscored(project)
    if not unscored:
        return project
    _, asked = unscored[0]
    for expert, held in unscored:
        if (held.part, held.text.casefold()) != (asked.part, asked.text.casefold()):
            continue
        if held.part == "title":
            project = put_expert(project, replace(expert, title_score=score))
        else:
            project = put_expert(project, replace(expert, education_score=score))
    return project
