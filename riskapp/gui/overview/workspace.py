"""The Overview workspace."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt

from riskapp.analysis.phases.preparing import is_phased
from riskapp.analysis.quantify.results import TopResult
from riskapp.display.table import Table
from riskapp.figures.traceability import agreement_table
from riskapp.formats.shipped import FIRST_EXAMPLE
from riskapp.gui.fmeca.chooser import WorksheetChooser
from riskapp.gui.jobs import Job
from riskapp.gui.overview.dashboard import (
    MOST_OTHER_TOPS,
    Dashboard,
    DashboardCounts,
    count_for_dashboard,
)
from riskapp.gui.results import MISSION_TITLE, results_of
from riskapp.gui.review import LiveReview
from riskapp.gui.session import Session
from riskapp.gui.widgets.chooser import Chooser
from riskapp.gui.widgets.containers import ScrollingPage, Stack, Tabs
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import EmptyState, Label
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.gui.workspace import Workspace
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.project import Project


class OverviewWorkspace(Workspace):
    """The dashboard or, in an empty project, the ways to start."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._results = results_of(session)
        self._results.changed.connect(self._refresh_if_shown)
        self._review = session.service(LiveReview)
        self._review.checked.connect(self._show_review)
        self._job = Job(self)
        self._top: Key | None = None
        self.tops: Chooser[Key] = Chooser("Top event", 20)
        self.tops.chosen.connect(self._choose_top)
        self.worksheets = WorksheetChooser(session)
        self.worksheets.setToolTip("The worksheet of the risk matrix")
        self.worksheets.chosen.connect(self.refresh)
        self.dashboard = Dashboard(session)
        self.dashboard.top_chosen.connect(self._choose_top)
        self.welcome = self._welcome()
        self._first_page = Stack(self.welcome, self.dashboard)
        self.agreement = ResultTable()
        self.agreement.key_activated.connect(session.reveal)
        self.description = Label()
        self.description.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.description.setMargin(12)
        self.tabs = Tabs(
            {
                "Dashboard": self._first_page,
                "FMECA against fault tree": self.agreement,
                "About this project": ScrollingPage(self.description),
            }
        )
        self.tabs.setTabEnabled(1, False)
        self.body.addWidget(JobBar(self._results.job, "Analysing"))
        self.set_content(self.tabs)
        self._add_commands()

    def refresh(self) -> None:
        project = self.session.project
        self._first_page.show_page(self.welcome if _is_empty(project) else self.dashboard)
        self.description.setText(project.title.description)
        self.tabs.setTabVisible(2, bool(project.title.description))
        names = _top_names(project)
        self.tops.show_choices(names, self._top)
        self.worksheets.refresh()
        self._top_list.setVisible(len(names) > 1)
        self._worksheet_list.setVisible(len(project.worksheets) > 1)
        chosen_first = sorted(names, key=lambda top: top != self._top)
        outcomes = {
            top: self._results.get(top) or self._results.error(top) or "Being analysed…"
            for top in chosen_first[: 1 + MOST_OTHER_TOPS]
        }
        self.dashboard.show_tops(outcomes, names)
        self._show_review()
        worksheet = self.worksheets.current
        self._job.start(
            lambda _: (
                count_for_dashboard(project, worksheet),
                _agreement(project, outcomes.values()),
            ),
            lambda found: self._show(*found),
        )

    def _add_commands(self) -> None:
        session = self.session
        self.add_chooser(self.tops)
        self._top_list = self.toolbar.actions()[-1]
        self._worksheet_list = self.toolbar.addWidget(self.worksheets)
        ask = session.command_requested.emit
        self.add_command("Import…", session.import_requested.emit, icon="import")
        self.add_command("Report…", partial(ask, "report"), icon="file-document-outline")
        self.add_command("Title block…", self._edit_title_block, icon="card-text-outline")
        self.add_command("Compare versions…", partial(ask, "compare"), icon="file-compare")
        self.add_command("Suggest links…", partial(ask, "suggest"), icon="link-variant")
        self.add_tab_commands()

    def _welcome(self) -> EmptyState:
        go_to = self.session.workspace_requested.emit
        return EmptyState(
            "Welcome",
            "Riskapp keeps a system's functions, FMECA, fault trees and logistics in one file.\n"
            "Start at any step. F1 opens the manual, which has a tutorial.",
            [
                ("Import files…", self.session.import_requested.emit),
                ("List the functions", partial(go_to, "Functions")),
                ("Start an FMECA", partial(go_to, "FMECA")),
                ("Draw a fault tree", partial(go_to, "Fault trees")),
                ("Open an example", partial(self.session.example_requested.emit, FIRST_EXAMPLE)),
            ],
        )

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def _choose_top(self, top: Key) -> None:
        self._top = top
        self.refresh()

    def _edit_title_block(self) -> None:
        from riskapp.gui.reporting.document_dialog import DocumentDialog  # Not needed to start.

        DocumentDialog(self, self.session).open()

    def _show_review(self) -> None:
        is_current = self._review.project is self.session.project
        self.dashboard.show_review(self._review.review if is_current else None)

    def _show(self, findings: DashboardCounts, agreement: Table | None) -> None:
        self.dashboard.show_findings(findings)
        self.tabs.setTabEnabled(1, agreement is not None)
        if agreement:
            self.agreement.show_table(agreement)


def _is_empty(project: Project) -> bool:
    parts = (project.functions, project.components, project.worksheets, project.trees)
    return not any((*parts, project.events, project.experts, project.studies))


def _top_names(project: Project) -> dict[Key, str]:
    """Call each top event by its label, or else by the name of its tree."""
    names = []
    for tree in project.trees.values():
        label = project.gates[tree.top].label if tree.top in project.gates else ""
        names.append((tree.top, " ".join(label.split()) or tree.name))
    if is_phased(project):  # Second, so that it has a card however many trees there are.
        names.insert(1, (MISSION, MISSION_TITLE))
    return dict(names)


def _agreement(project: Project, outcomes: Iterable[TopResult | str]) -> Table | None:
    """Compare the FMECA with the first top event that has something to compare."""
    tables = (agreement_table(project, found) for found in outcomes if not isinstance(found, str))
    return next((table for table in tables if table.rows), None)
