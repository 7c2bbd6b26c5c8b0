"""The Overview workspace."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from riskapp.display.table import Table
from riskapp.figures.overview import Outcomes, Passage, summarised_tops, summary
from riskapp.figures.steps import Step, steps
from riskapp.figures.traceability import agreement_table
from riskapp.gui import theme
from riskapp.gui.jobs import Job
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.gui.widgets.containers import ScrollingPage, Tabs
from riskapp.gui.widgets.form import Field, Form
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import KeyFigures, Label
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.gui.workspace import Workspace
from riskapp.model.project import Project

_GROUP = "Title block of reports and drawings"
_TITLE_BLOCK = [
    Field("name", "Project", group=_GROUP),
    Field("document_number", "Document number", group=_GROUP),
    Field("author", "Author", group=_GROUP),
    Field("revision", "Revision", group=_GROUP),
    Field("date", "Date of issue", placeholder="The day of printing", group=_GROUP),
    Field("description", "Description", "text", group=_GROUP),
]
_WELCOME = Passage(
    "Welcome",
    [
        "Riskapp keeps a system's functions, FMECA, fault trees and logistics in one file.",
        "Start at any step below, import your spreadsheets and fault trees (Ctrl+I), or look "
        "at an example in the File menu. F1 opens the manual, which has a tutorial.",
    ],
)


class OverviewWorkspace(Workspace):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._results = results_of(session)
        self._results.changed.connect(self._refresh_if_shown)
        self._job = Job(self)
        self.properties = self.title_block = Form(self._set_title)
        self.passages: Sequence[Passage] = ()
        self.step_buttons: dict[str, QToolButton] = {}
        self._page = ScrollingPage()
        self.agreement = ResultTable()
        self.agreement.key_activated.connect(session.reveal)
        self.tabs = Tabs({"Summary": self._page, "FMECA against fault tree": self.agreement})
        self.tabs.setTabEnabled(1, False)
        self.body.addWidget(JobBar(self._results.job, "Analysing"))
        self.set_content(self.tabs)
        ask = session.command_requested.emit
        self.add_command("Import…", session.import_requested.emit, icon="import")
        self.add_command("Report…", partial(ask, "report"), icon="file-document-outline")
        self.add_command("Compare versions…", partial(ask, "compare"), icon="file-compare")
        self.add_command("Suggest links…", partial(ask, "suggest"), icon="link-variant")
        self.add_tab_commands()

    def refresh(self) -> None:
        project = self.session.project
        self.title_block.show_fields(_TITLE_BLOCK, asdict(project.title))
        outcomes = {
            top: self._results.get(top) or self._results.error(top) or "Being analysed…"
            for top in summarised_tops(project)
        }
        self._job.start(lambda _: _gather(project, outcomes), lambda found: self._show(*found))

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def _set_title(self, name: str, text: str) -> None:
        change: dict[str, Any] = {name: text.strip()}
        self.session.apply(
            "Edit title block", lambda p: replace(p, title=replace(p.title, **change))
        )

    def _show(
        self, passages: Sequence[Passage], progress: Sequence[Step], table: Table | None
    ) -> None:
        self.passages = passages
        title = self.session.project.title
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(14, 8, 14, 8)
        column.setSpacing(3)
        if title.name:
            column.addWidget(Label(title.name, bold=True, scale=1.5))
        for passage in passages or [_WELCOME]:
            _add_heading(column, passage.heading)
            if passage.figures:
                cards = KeyFigures()
                cards.set_figures(passage.figures)
                column.addWidget(cards)
            for sentence in passage.sentences:
                line = QHBoxLayout()
                line.addWidget(Label("•", wrap=False), 0, Qt.AlignmentFlag.AlignTop)
                line.addWidget(Label(sentence), 1)
                column.addLayout(line)
        _add_heading(column, "Progress")
        column.addLayout(self._steps(progress))
        if title.description:
            _add_heading(column, "About this project")
            column.addWidget(Label(title.description))
        column.addStretch(1)
        scrolled = self._page.verticalScrollBar().value()
        self._page.setWidget(page)
        self._page.verticalScrollBar().setValue(scrolled)
        self.tabs.setTabEnabled(1, table is not None)
        if table:
            self.agreement.show_table(table)

    def _steps(self, progress: Sequence[Step]) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(16)
        grid.setColumnStretch(2, 1)
        following = next((step for step in progress if step.next), None)
        for row, step in enumerate(progress):
            go = self.step_buttons[step.workspace] = QToolButton(autoRaise=True)
            go.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            go.setText(step.workspace)
            go.setIcon(
                theme.icon("circle-outline") if step.next else theme.icon("check-circle", "good")
            )
            go.clicked.connect(partial(self.session.workspace_requested.emit, step.workspace))
            is_next = step is following
            grid.addWidget(go, row, 0, Qt.AlignmentFlag.AlignLeft)
            grid.addWidget(Label(step.state, wrap=False), row, 1)
            task = Label(
                f"Next: {step.next}" if is_next else step.next,
                bold=is_next,
                tone=None if is_next else "muted",
            )
            grid.addWidget(task, row, 2)
        return grid


def _add_heading(column: QVBoxLayout, text: str) -> None:
    column.addSpacing(8)
    column.addWidget(Label(text, bold=True, scale=1.15))


def _gather(project: Project, outcomes: Outcomes) -> tuple[list[Passage], list[Step], Table | None]:
    """The comparison is shown for the first top event that has one."""
    tables = (agreement_table(project, r) for r in outcomes.values() if not isinstance(r, str))
    return summary(project, outcomes), steps(project), next((t for t in tables if t.rows), None)
