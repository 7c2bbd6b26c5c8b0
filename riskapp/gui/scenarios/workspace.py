"""The Scenarios workspace: from initiating events, through event trees, to the risk curve."""

from typing import Any

from PySide6.QtWidgets import QHBoxLayout

from riskapp.figures.scenarios.imported_logic import has_imported_logic
from riskapp.gui import theme
from riskapp.gui.scenarios import result_pages
from riskapp.gui.scenarios.end_states import EndStatesPage
from riskapp.gui.scenarios.imported_logic import ImportedLogicPage
from riskapp.gui.scenarios.pages import EventTreePage, MasterLogicPage, ScenarioPage
from riskapp.gui.scenarios.results import ChosenAlignment, LiveResult
from riskapp.gui.session import Session
from riskapp.gui.widgets.chooser import Chooser
from riskapp.gui.widgets.containers import Stack, TabBar
from riskapp.gui.workspace import Workspace
from riskapp.model.keys import Key

_IMPORTED = "Imported logic"


class ScenariosWorkspace(Workspace):
    """Its tabs share the place of one toolbar, one chooser and one form."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        detailed, sampled = LiveResult(session, self), LiveResult(session, self)
        self.trees = EventTreePage(session, self._start_logic)
        self.logic = MasterLogicPage(session)
        self.end_states = EndStatesPage(session, detailed)
        self.imported = ImportedLogicPage(session)
        self.pages: dict[str, ScenarioPage] = {
            "Event tree": self.trees,
            "Master logic": self.logic,
            "End states": self.end_states,
            "Sequences": result_pages.SequencesPage(session, detailed),
            "Cut sets": result_pages.CutSetsPage(session, detailed),
            "Importance": result_pages.ImportancePage(session, detailed),
            "Monte Carlo": result_pages.SampledScenariosPage(session, sampled),
            "Risk curve": result_pages.RiskCurvePage(session, sampled),
            _IMPORTED: self.imported,
        }
        self.tabs = TabBar(self.pages)
        self.tabs.setShape(TabBar.Shape.RoundedSouth)
        self.chooser: Chooser[Any] = Chooser("What to show", 20)
        self.alignments: Chooser[Key] = Chooser("Alignment", 12)
        self._stack = Stack(*self.pages.values())
        self._lay_out()
        self._add_commands()
        self.chooser.chosen.connect(lambda choice: self.page.choose(choice))
        self.alignments.chosen.connect(self._align)
        self.tabs.currentChanged.connect(self._show_tab)
        for page in self.pages.values():
            page.changed.connect(self._surround_page)

    @property
    def page(self) -> ScenarioPage:
        return list(self.pages.values())[self.tabs.currentIndex()]

    def refresh(self) -> None:
        self.tabs.show_tabs({_IMPORTED: has_imported_logic(self.session.project)})
        self._stack.show_page(self.page)
        self.page.refresh()
        self._surround_page()

    def reveal(self, key: Key) -> None:
        project = self.session.project
        leaves = [
            cause.key
            for cause in project.loss_causes.values()
            if cause.initiator == key and project.initiators[key].tree is None
        ]
        if key in project.loss_causes or leaves:
            self._turn_to(self.logic)
            self.logic.view.select(leaves[:1] or [key])
        elif key in project.end_states:
            self._turn_to(self.end_states)
            self.end_states.reveal(key)
        elif key in {*project.substitutions, *project.alignments, *project.rules}:
            if key in project.alignments:
                self._align(key)
            self._turn_to(self.imported)
            self.imported.reveal(key)
        else:
            self._turn_to(self.trees)
            self.trees.reveal(key)
        self.setFocus()

    def new_tree(self) -> None:
        self._turn_to(self.trees)
        self.trees.editor.new_tree()

    def _start_logic(self) -> None:
        self._turn_to(self.logic)
        if not self.session.project.loss_causes:
            self.logic.view.add_cause()

    def _turn_to(self, page: ScenarioPage) -> None:
        self.tabs.setCurrentIndex(list(self.pages.values()).index(page))

    def _lay_out(self) -> None:
        head = QHBoxLayout()
        self.body.removeWidget(self.toolbar)
        head.addWidget(self.toolbar)
        for page in self.pages.values():
            head.addWidget(page.toolbar, 1)
        self.body.addLayout(head)
        self.set_content(self._stack)
        self.body.addWidget(self.tabs)

    def _add_commands(self) -> None:
        self.add_chooser(self.chooser)
        self._chooser_tool = self.toolbar.actions()[-1]
        self._alignment_tool = self.toolbar.addWidget(self.alignments)
        self.alignments.setToolTip("The alignment that the results are for")
        new = self.add_command("New event tree", self.new_tree, "Ctrl+T Ctrl+Shift+N")
        new.setIcon(theme.icon("plus"))
        new.setIconText("New")
        self.trees.toolbar.insertAction(self.trees.toolbar.actions()[0], new)
        self.add_command(
            "Delete event tree…",
            lambda: self.trees.view.attempt(self.trees.editor.delete_tree),
            needs=lambda: self.page is self.trees and self.trees.view.scene,
        )
        self.add_tab_commands()
        self.add_separator()
        self._common_commands = self.commands

    def _surround_page(self) -> None:
        """Bring the toolbar, the menu and the form into line with the tab on show."""
        page, alignments = self.page, self.session.project.alignments
        titles, chosen = page.choices()
        self.chooser.show_choices(titles, chosen)
        self._chooser_tool.setVisible(bool(titles))
        names = {key: alignment.name for key, alignment in alignments.items()}
        self.alignments.show_choices(names, self.session.service(ChosenAlignment).key)
        self._alignment_tool.setVisible(len(alignments) > 1)
        for other in self.pages.values():
            other.toolbar.setVisible(other is page)
        self.commands = [*self._common_commands, *page.commands]
        self.enable_commands()
        self.set_properties(page.form)

    def _align(self, key: Key) -> None:
        self.session.service(ChosenAlignment).wanted = key
        self.refresh()

    def _show_tab(self) -> None:
        self.session.select()
        self.refresh()
        if not self.tabs.hasFocus():
            self.setFocus()
