"""The Experts workspace."""

from riskapp.analysis.events.probability import events_to_judge
from riskapp.gui.experts.calibration import CalibrationPage
from riskapp.gui.experts.judgements import JudgementsPage
from riskapp.gui.experts.panel import PanelPage
from riskapp.gui.experts.scale import ScalePage
from riskapp.gui.exporting import export_part
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import ADD_ROW_KEYS, DELETE_ROWS_KEYS
from riskapp.gui.widgets.containers import Stack, Tabs
from riskapp.gui.widgets.labels import EmptyState
from riskapp.gui.workspace import Workspace
from riskapp.model.keys import Key


class ExpertsWorkspace(Workspace):
    """Only the tab on show is refreshed."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.judgements = JudgementsPage(session)
        self.panel = PanelPage(session)
        self.scale = ScalePage(session)
        self.calibration = CalibrationPage(session)
        self.no_experts = EmptyState(
            "Ask the experts",
            "Where there is no failure data, a panel rates each event in words, from very low to "
            "very high. Their answers are weighed and pooled into a fuzzy number.",
            [("Add an expert", self._add_expert), ("Import…", session.import_requested.emit)],
        )
        self.no_events = EmptyState(
            "Nothing to judge yet",
            "The panel rates the basic events of the fault trees.",
            [("Draw a fault tree", lambda: session.workspace_requested.emit("Fault trees"))],
        )
        self._first_tab = Stack(self.judgements, self.no_experts, self.no_events)
        self.tabs = Tabs(
            {
                "Judgements": self._first_tab,
                "Panel": self.panel,
                "Scale": self.scale,
                "Calibration": self.calibration,
            }
        )
        self.tabs.currentChanged.connect(self.refresh)
        self.set_content(self.tabs)
        self._add_commands()

    def refresh(self) -> None:
        project, page = self.session.project, self.tabs.currentWidget()
        if page is self._first_tab:
            if not project.experts:
                page = self.no_experts
            else:
                page = self.judgements if events_to_judge(project) else self.no_events
            self._first_tab.show_page(page)
        if isinstance(page, JudgementsPage | PanelPage | ScalePage | CalibrationPage):
            page.refresh()
        self.enable_commands()

    def reveal(self, key: Key) -> None:
        project = self.session.project
        if key in project.experts:
            self.tabs.setCurrentWidget(self.panel)
            self.panel.sheet.select_item(key)
        elif key in project.terms:
            self.tabs.setCurrentWidget(self.scale)
            self.scale.sheet.select_item(key)

    def _add_commands(self) -> None:
        session, sheet = self.session, self.panel.sheet
        add = self.add_command("Add expert", self._add_expert, ADD_ROW_KEYS, icon="plus")
        delete = self.add_command(
            "Delete experts",
            self.panel.delete,
            DELETE_ROWS_KEYS,
            icon="delete-outline",
            short="Delete",
            help="Delete the experts selected in the panel, with their answers",
            needs=lambda: self.tabs.currentWidget() is self.panel and sheet.selected_rows(),
            view=sheet,
        )
        sheet.insertAction(delete, add)
        sheet.selection_moved.connect(self.enable_commands)
        self.toolbar.addSeparator()
        self.add_separator()
        self.add_command(
            "Blank questionnaire…",
            lambda: export_part(self, session, "questionnaire", blank=True),
            icon="file-document-outline",
            help="Write a workbook with drop-down terms, for one expert to fill in",
            needs=lambda: session.project.events,
        )
        self.export_answers = self.add_export(
            lambda: export_part(self, session, "questionnaire", stem="Judgements"),
            lambda: session.project.events and session.project.experts,
            "Export answers…",
            "Write the questionnaire with the panel's answers so far",
        )
        self.add_command(
            "Import…",
            self.session.import_requested.emit,
            icon="import",
            help="Read returned questionnaires, or a list of experts",
        )
        self.add_tab_commands()

    def _add_expert(self) -> None:
        self.tabs.setCurrentWidget(self.panel)
        self.panel.add()
