"""The project's logistics studies, one at a time."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from riskapp.gui.exporting import export_part
from riskapp.gui.logistics.editing import EditedStudy
from riskapp.gui.logistics.link_dialog import LinkDialog
from riskapp.gui.logistics.study_page import StudyPage
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import make_action
from riskapp.gui.widgets.chooser import Chooser
from riskapp.gui.widgets.containers import Stack
from riskapp.gui.widgets.labels import EmptyState
from riskapp.gui.workspace import Workspace
from riskapp.logistics.kinds import KINDS, start_study
from riskapp.logistics.links import linkable_inputs
from riskapp.logistics.study_kind import AnyStudyKind
from riskapp.model.edits.studies import remove_study, rename_study
from riskapp.model.keys import Key, new_key
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.studies import Study


class LogisticsWorkspace(Workspace):
    """A chooser of studies, with a page for each that is made when it is first shown."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.pages: dict[Key, StudyPage] = {}
        self._current: Key | None = None
        self.chooser: Chooser[Key] = Chooser("Study", 26)
        self.chooser.chosen.connect(self.reveal)
        self._add_commands()
        self.empty = EmptyState(
            "What does a failure rate cost?",
            "A study turns failure rates, typed or linked to a fault tree, into spares, "
            "redundancy, launch mass and waiting time. Each starts from a published case.\n\n"
            + "\n".join(f"{kind.title}: {kind.question}" for kind in KINDS.values()),
            [
                ("New study…", self._offer_kinds),
                ("Import a study file…", session.import_requested.emit),
            ],
        )
        self._stack = Stack(self.empty)
        self.set_content(self._stack)
        session.opened.connect(lambda: self._drop_pages(list(self.pages)))
        session.changed.connect(self._drop_deleted)

    @property
    def page(self) -> StudyPage:
        """The page of the current study. Its commands are switched off while there is none."""
        return self.pages[self._current or ""]

    def refresh(self) -> None:
        studies = self._studies()
        if self._current not in studies:
            self._current = next(iter(studies), None)
        if self._current is None:
            self._stack.show_page(self.empty)
        else:
            if self._current not in self.pages:
                self._add_page(studies[self._current])
            self._stack.show_page(self.page)
            self.page.refresh()
        self._show_state()

    def reveal(self, key: Key) -> None:
        self._current = key
        self.refresh()

    def panes(self) -> Sequence[QWidget]:
        return [self.page.inputs, self.page.tabs] if self._has_study() else [self]

    def add(self, kind: AnyStudyKind) -> None:
        self._add("Add study", kind.new_study())

    def _add_commands(self) -> None:
        self.kinds_menu = QMenu(self, toolTipsVisible=True)
        for kind in KINDS.values():
            adding = make_action(
                self.kinds_menu, kind.title, partial(self.add, kind), help=kind.question
            )
            self.kinds_menu.addAction(adding)
        add, has_study = self.add_command, self._has_study
        self.add_chooser(self.chooser)
        self._new = add("New study…", self._offer_kinds, "Ctrl+Shift+N", icon="plus")
        add(
            "Link to a tree…",
            self._open_link_dialog,
            "Ctrl+L",
            icon="link-variant",
            help="Take a failure rate from a gate or an event",
            needs=self._can_link,
        )
        add(
            "Check by simulation",
            lambda: self.page.run(self.page.simulation),
            "Ctrl+Shift+M",
            icon="dice-multiple-outline",
            needs=self._has_answer,
        )
        add(
            "Run the parameter studies",
            lambda: self.page.run(self.page.variations),
            needs=self._has_answer,
        )
        add("Solve again", lambda: self.page.solve(), "F5", needs=has_study)
        self.add_separator()
        add("Rename study…", self._rename, needs=has_study)
        add(
            "Duplicate study",
            self._duplicate,
            icon="content-duplicate",
            short="Duplicate",
            needs=has_study,
        )
        add("Delete study", self._delete, icon="delete-outline", short="Delete", needs=has_study)
        self.add_export(self._export, has_study, help="Write a study file")
        self.add_tab_commands()

    def _has_study(self) -> bool:
        return self._current in self.pages

    def _has_answer(self) -> bool:
        return self._has_study() and self.page.solved is not None

    def _studies(self) -> dict[Key, Study]:
        """A study of an unknown kind has no page; the problems list reports it."""
        return {key: s for key, s in self.session.project.studies.items() if s.kind in KINDS}

    def _study(self) -> Study:
        return self.session.project.studies[self.page.study.key]

    def _add_page(self, study: Study) -> None:
        page = StudyPage(EditedStudy(self.session, study.key, KINDS[study.kind]))
        page.state_changed.connect(self._show_state)
        self.pages[study.key] = page
        self._stack.addWidget(page)

    def _drop_deleted(self) -> None:
        self._drop_pages([key for key in self.pages if key not in self.session.project.studies])

    def _drop_pages(self, keys: list[Key]) -> None:
        for page in [self.pages.pop(key) for key in keys]:
            page.stop()
            if page is self._stack.currentWidget():
                self._stack.show_page(self.empty)
            self._stack.removeWidget(page)
            page.deleteLater()

    def _show_state(self) -> None:
        studies = self._studies()
        stale = {key for key, page in self.pages.items() if key in studies and page.out_of_date}
        titles = {
            key: f"{study.name} (out of date)" if key in stale else study.name
            for key, study in studies.items()
        }
        self.chooser.show_choices(titles, self._current)
        self.enable_commands()

    def _offer_kinds(self) -> None:
        anchor = self.toolbar.widgetForAction(self._new) if self.pages else self.empty.buttons[0]
        self.kinds_menu.popup(anchor.mapToGlobal(anchor.rect().bottomLeft()))
        self.kinds_menu.setActiveAction(self.kinds_menu.actions()[0])

    def _add(self, undo_name: str, study: Study) -> None:
        self._current = study.key
        self.session.edit(undo_name, partial(start_study, study=study))

    def _duplicate(self) -> None:
        self._add("Duplicate study", replace(self._study(), key=new_key()))

    def _delete(self) -> None:
        self.session.edit("Delete study", partial(remove_study, key=self._study().key))

    def _rename(self) -> None:
        study = self._study()

        def take(name: str) -> None:
            self.session.apply("Rename study", partial(rename_study, key=study.key, name=name))

        dialogs.TextDialog(self, "Rename study", "Name", study.name, take).open()

    def _export(self) -> None:
        export_part(self, self.session, "study", name=self._study().name)

    def _can_link(self) -> bool:
        project = self.session.project
        has_trees = bool(project.gates or project.events or end_states_of(project))
        return has_trees and self._has_study() and bool(linkable_inputs(self._study()))

    def _open_link_dialog(self) -> None:
        at = self.page.inputs.focused_path()
        LinkDialog(self, self.session, study=self._study(), at=at).open()
