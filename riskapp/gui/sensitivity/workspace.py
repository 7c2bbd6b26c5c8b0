"""The Sensitivity workspace."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from riskapp.analysis.phases.preparing import is_phased
from riskapp.analysis.quantify.results import TopResult
from riskapp.display.table import KeyFigure
from riskapp.figures.results import phases, summary, tables
from riskapp.gui.exporting import export_part
from riskapp.gui.results import MISSION_TITLE, results_of
from riskapp.gui.sensitivity.background_pages import FirmnessPage, MonteCarloPage
from riskapp.gui.sensitivity.fixes_page import FixesPage
from riskapp.gui.sensitivity.pages import (
    DynamicPage,
    EventsPage,
    RankingPage,
    SensitivityPage,
    SummaryPage,
    TablePage,
)
from riskapp.gui.sensitivity.settings import SettingsForm
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.chooser import Chooser
from riskapp.gui.widgets.containers import Stack, TabBar
from riskapp.gui.widgets.labels import EmptyState, KeyFigures, Label
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.waiting import Waiting
from riskapp.gui.workspace import Workspace
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION

_FIRMNESS, _PHASES, _PHASE_CUT_SETS = "How firm", "Loss by phase", "Cut sets by phase"
_DYNAMIC = "Orders of failure"


class SensitivityWorkspace(Workspace):
    """One top event's result, in tabs. It is asked for only while the workspace is on show."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.result: TopResult | None = None
        self._results = results_of(session)
        self._results.changed.connect(self._show_result)
        self.settings = self.properties = SettingsForm(session)
        self.top_choice: Chooser[Key] = Chooser("Top event", 42)
        self.top_choice.chosen.connect(lambda: session.select())  # It was an event of the last top.
        self.top_choice.chosen.connect(self._show_result)
        self.figures, self.assumptions = KeyFigures(), Label(tone="muted")
        self.warnings = NoteLines(last_first=True)
        self.warnings.setContentsMargins(6, 0, 6, 4)
        self.fixes = FixesPage(session)
        self.pages: dict[str, SensitivityPage] = {
            "Summary": SummaryPage(),
            "Events": EventsPage(session, tables.event_table),
            "Cut sets": TablePage(session, tables.cut_set_table),
            "Ranking": RankingPage(),
            _FIRMNESS: FirmnessPage(session),
            "Monte Carlo": MonteCarloPage(session),
            "Fixes": self.fixes,
            _DYNAMIC: DynamicPage(session),
            _PHASES: TablePage(session, phases.phase_table),
            _PHASE_CUT_SETS: TablePage(session, phases.cut_set_table),
        }
        self.waiting = Waiting(self._results.job, self._results.retry)
        self.tabs = TabBar(self.pages)
        self.tabs.setDrawBase(True)
        self.tabs.show_tabs({_DYNAMIC: False})
        self._stack = Stack(*self.pages.values(), self.waiting)
        self.tabs.currentChanged.connect(self._turn)
        self.empty = EmptyState(
            "See what drives the risk",
            "Once there is a fault tree, this ranks its events and cut sets, and shows how firm "
            "its probability is.",
            [
                ("Draw a fault tree", lambda: session.workspace_requested.emit("Fault trees")),
                ("Import…", session.import_requested.emit),
            ],
        )
        self._content = self._lay_out()
        self._whole = Stack(self.empty, self._content)
        self.set_content(self._whole)
        self._add_commands()

    def refresh(self) -> None:
        project = self.session.project
        self.settings.refresh()
        keys = (tree.top for tree in project.trees.values())
        tops = {
            key: summary.title(project.node(key))
            for key in keys
            if key in project.gates or key in project.events
        }
        if is_phased(project):
            tops[MISSION] = MISSION_TITLE
        self.top_choice.show_choices(tops, self.top_choice.current)
        self._whole.show_page(self._content if tops else self.empty)
        self.toolbar.setVisible(bool(tops))
        self._show_result()

    def reveal(self, key: Key) -> None:
        self.tabs.setCurrentIndex(list(self.pages).index("Fixes"))
        self.fixes.sheet.refresh(())
        self.fixes.sheet.select_fix(key)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _add_commands(self) -> None:
        self.add_chooser(self.top_choice)
        self.export_tables = self.add_export(
            self._export_tables,
            lambda: self.result,
            "Export tables…",
            "Write this result's tables to one workbook",
        )
        self.export_cut_sets = self.add_command(
            "Export all cut sets…",
            self._export_cut_sets,
            icon="format-list-bulleted",
            help="Write every minimal cut set, however many there are",
            needs=self._can_export_cut_sets,
        )
        self.add_tab_commands()

    def _lay_out(self) -> QWidget:
        content = QWidget()
        content.setFocusProxy(self._stack)
        heading = QVBoxLayout()
        heading.setContentsMargins(6, 4, 6, 4)
        heading.addWidget(self.figures)
        heading.addWidget(self.assumptions)
        column = QVBoxLayout(content)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(heading)
        column.addWidget(self.tabs)
        column.addWidget(self._stack, 1)
        column.addWidget(self.warnings)
        return content

    def _turn(self) -> None:
        self._show_result()
        if not self.tabs.hasFocus():
            self.setFocus()

    def _show_result(self) -> None:
        top = self.top_choice.current or ""
        is_mission = top == MISSION
        self.tabs.show_tabs(
            {_FIRMNESS: not is_mission, _PHASES: is_mission, _PHASE_CUT_SETS: is_mission}
        )
        result = self.result = self._results.get(top) if top and self.isVisible() else None
        if result:
            self.tabs.show_tabs({_DYNAMIC: result.dynamic is not None})
        page = self.pages[self.tabs.tabText(self.tabs.currentIndex())]
        reason = page.obstacle(result) if result else self._results.error(top)
        self._show_around_tabs(result, reason)
        self.waiting.explain(reason)
        self._stack.show_page(page if result and not reason else self.waiting)
        if result and not reason:
            page.show_result(result)
        self.enable_commands()

    def _show_around_tabs(self, result: TopResult | None, reason: str) -> None:
        """Show the headline figures and the warnings, which stand with every tab."""
        none_yet = [KeyFigure("Probability", "None" if reason else "…")]
        self.figures.set_figures(summary.key_figures(result) if result else none_yet)
        self.assumptions.setText(summary.assumptions(result) if result else " ")
        self.warnings.show_notes(result.warnings if result else ())

    def _export_tables(self) -> None:
        if (result := self.result) is None:
            return

        def write(path: Path) -> Sequence[str]:
            from riskapp.formats.sheets.writer import write_tables

            return write_tables(path, tables.all_tables(result))

        dialogs.export(self, f"{result.name} results", (".xlsx", ".csv"), write)

    def _can_export_cut_sets(self) -> bool:
        result = self.result
        return bool(result and not result.dynamic and result.cut_sets and result.cut_sets.count)

    def _export_cut_sets(self) -> None:
        if self.result:
            export_part(self, self.session, "cut-sets", name=self.result.name)
