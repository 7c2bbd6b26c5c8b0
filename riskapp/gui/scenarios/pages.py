"""The workspace's two drawing tabs: the event tree, and the master logic diagram."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QVBoxLayout, QWidget

from riskapp.analysis.fmeca.columns import mode_title
from riskapp.analysis.scenarios.structure import call_graph
from riskapp.analysis.traceability.checks import mission_ending_modes_without_event
from riskapp.display.numbers import counted
from riskapp.figures.scenarios import sheets
from riskapp.figures.scenarios.spots import Scene, SpotRole, Subject, subjects_of
from riskapp.gui.scenarios import forms
from riskapp.gui.scenarios.commands import (
    ScenarioCommands,
    event_tree_commands,
    master_logic_commands,
)
from riskapp.gui.scenarios.logic_view import MasterLogicView
from riskapp.gui.scenarios.tree_editor import EventTreeEditor
from riskapp.gui.scenarios.tree_view import EventTreeView
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import add_to_far_end, make_toolbar
from riskapp.gui.widgets.containers import Stack
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import EmptyState, Label, StatusLine
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.picker import ItemList
from riskapp.gui.widgets.waiting import RetryButton
from riskapp.model.edits import responses
from riskapp.model.keys import Key
from riskapp.model.scenarios.event_trees import EventTree

_LIST_HEIGHT = 96
_LOGIC_HINT = (
    "Tab adds a cause, Enter a sibling. I makes a leaf an initiating event, S screens it out."
)
_HINTS = {
    None: "Select a path: Tab splits it, and Enter names its end",
    SpotRole.START: "Tab asks the first question; F2 renames",
    SpotRole.COLUMN: "L links a gate; a digit starts a fraction; T goes to the gate",
    SpotRole.FORK: "L links a gate; a digit starts a fraction; T goes to the gate",
    SpotRole.BRANCH: "Tab splits; L links a gate; Enter names the end; J joins",
    SpotRole.UNASKED: "Tab asks this column's question here; J joins a later fork",
    SpotRole.END: "Enter names it, then Tab goes to the next; Tab splits",
}


class ScenarioPage(QWidget):
    """One tab. The workspace shows its choices, toolbar and form around it."""

    changed = Signal()  # One of those is different, although the project is the same.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.commands: Sequence[QAction] = ()  # For the Workspace menu.
        self.toolbar = make_toolbar(self)
        self.form: QWidget | None = None
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def choices(self) -> tuple[Mapping[Any, str], Any]:
        """Give what the toolbar's list offers, and what is on show."""
        return {}, None

    def choose(self, choice: Any) -> None:
        """Show one of the choices."""


class _CanvasPage(ScenarioPage):
    def __init__(self, session: Session, commands: ScenarioCommands, empty: EmptyState) -> None:
        super().__init__(session)
        self.empty, self.fields, self._commands = empty, forms.RowForm(), commands
        self.commands = commands.menu_entries()
        self.toolbar.addActions([own for own in commands.editing if not own.icon().isNull()])
        add_to_far_end(self.toolbar, commands.canvas_actions)
        self._drawn = QWidget()
        self.content = QVBoxLayout(self._drawn)
        self.content.setContentsMargins(0, 0, 0, 0)
        self.content.setSpacing(0)
        self._stack = Stack(self._drawn, empty)
        self.hint = StatusLine()
        self.column.addWidget(self._stack, 1)
        self.column.addWidget(self.hint)
        self.setFocusProxy(self._stack)

    def show_canvas(self, canvas: QWidget | None) -> None:
        if canvas:
            self._drawn.setFocusProxy(canvas)
        self._stack.show_page(self._drawn if canvas else self.empty)
        self.hint.setVisible(canvas is not None)
        self.form = self.fields if canvas else None
        self._commands.enable()


class EventTreePage(_CanvasPage):
    """An event tree over its warnings and remarks."""

    def __init__(self, session: Session, start_logic: Callable[[], object]) -> None:
        self.view = view = EventTreeView(session)
        self.editor = EventTreeEditor(view)
        empty = EmptyState(
            "Follow an accident to its end",
            "Start from an initiating event, and ask in turn whether each defence holds. Fault "
            "trees or fractions answer, and each sequence's frequency follows every edit.",
            [
                ("New event tree", self.editor.new_tree),
                ("Find the initiating events first", start_logic),
                ("Import a file…", session.import_requested.emit),
            ],
        )
        super().__init__(session, event_tree_commands(self.editor), empty)
        self.warnings, self.remarks = NoteLines(), NoteLines(most=3)
        self._retry, self._foot = RetryButton(view.live.retry), QWidget()
        foot = QVBoxLayout(self._foot)
        foot.setContentsMargins(6, 3, 6, 0)
        foot.setSpacing(2)
        for widget in (self.warnings, self.remarks):
            foot.addWidget(widget)
        foot.addWidget(self._retry, 0, Qt.AlignmentFlag.AlignLeft)
        self.content.addWidget(view, 1)
        self.content.addWidget(JobBar(view.live.job, "Quantifying the sequences"))
        self.content.addWidget(self._foot)
        view.redrawn.connect(self._follow_drawing)
        view.selection_changed.connect(self._follow_selection)

    def refresh(self) -> None:
        self.view.redraw()

    def choices(self) -> tuple[Mapping[Any, str], Any]:
        project, scene = self.session.project, self.view.scene
        titles = {subject: Scene(project, subject).title for subject in subjects_of(project)}
        return titles, scene.subject if scene else None

    def choose(self, choice: Subject) -> None:
        self.view.go_to(choice)

    def reveal(self, key: Key) -> None:
        """Go to an initiating event, an event tree, or the first tree with a sequence."""
        project = self.session.project
        initiator = project.initiators.get(key)
        if initiator and initiator.tree not in project.event_trees:
            self._offer_response(key)
        calls = call_graph(self.session.project)
        for subject in subjects_of(self.session.project):
            if key in subject or key in calls.successors(subject.tree):
                self.view.go_to(subject)
                self.view.select_keys([key])
                return

    def _offer_response(self, key: Key) -> None:
        initiator = self.session.project.initiators[key]
        question = f"{initiator.name} has no event tree."
        if dialogs.ask(self, question, "", ["Start one"]):
            tree = EventTree(name=initiator.name)
            edit = partial(responses.add_response, initiator=initiator, tree=tree)
            self.session.edit("New event tree", edit)

    def _follow_drawing(self) -> None:
        view = self.view
        self.show_canvas(view if view.scene else None)
        error = view.live.error if view.scene and view.scene.initiator else ""
        warnings = [sheets.CUT_SHORT] if view.drawer and view.drawer.is_cut_short else []
        warnings += map(str, view.scene.warnings) if view.scene else []
        # The notes keep their room until the next result, so that the drawing does not jump.
        self._foot.setMinimumHeight(
            self._foot.height() if view.live.job.running and self.isVisible() else 0
        )
        if error:
            self.warnings.show_notes([error], "error")
        else:
            self.warnings.show_notes(warnings)
        self.remarks.show_notes(self._remarks(), "muted")
        self._retry.follow(error)
        self._follow_selection()

    def _remarks(self) -> list[str]:
        scene, drawer = self.view.scene, self.view.drawer
        if scene and not scene.initiator:
            return [
                "No initiating event starts this tree, so it has no figures. Press I to add one."
            ]
        if not (scene and drawer):
            return []
        differs = any(chance.product_differs for chance in scene.rows.values())
        notes = sheets.impossible_notes(scene, drawer.rows)
        return [*notes, sheets.PRODUCT_NOTE] if differs else notes

    def _follow_selection(self) -> None:
        view = self.view
        self.hint.setText(_HINTS[view.spot.role if view.spot else None])
        if view.scene and view.scene.project is self.session.project:
            subject = view.scene.subject, self.editor.spot
            self.fields.show_form_rows(forms.spot_rows(self.editor), subject)
        if view.scene and self.editor.spot.role is SpotRole.START:
            self.session.select_one(view.scene.subject.initiator)
        else:
            self.session.select()
        self.changed.emit()


class MasterLogicPage(_CanvasPage):
    """The diagram, over the mission-ending failure modes that nothing accounts for yet."""

    def __init__(self, session: Session) -> None:
        self.view = view = MasterLogicView(session)
        empty = EmptyState(
            "Find the initiating events",
            "A master logic diagram splits the loss into its causes. Each leaf becomes an "
            "initiating event, or is screened out with a reason, so a review can see that nothing "
            "was forgotten.",
            [("New master logic diagram", view.add_cause)],
        )
        super().__init__(session, master_logic_commands(view), empty)
        self.content.addWidget(view, 1)
        self.hint.setText(_LOGIC_HINT)
        self._heading = Label(tone="warning")
        self._heading.setContentsMargins(8, 4, 8, 2)
        self.forgotten = ItemList("Mission-ending failure modes with no scenario")
        self.forgotten.setMaximumHeight(_LIST_HEIGHT)
        self.forgotten.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.forgotten.chosen.connect(self._adopt)
        self.content.addWidget(self._heading)
        self.content.addWidget(self.forgotten)
        view.selection_changed.connect(self._follow_selection)

    def refresh(self) -> None:
        project = self.session.project
        self.view.redraw()
        self.show_canvas(self.view if self.view.nodes else None)
        modes = mission_ending_modes_without_event(project) if self.view.nodes else []
        self.forgotten.show_entries([(mode.key, mode_title(project, mode)) for mode in modes])
        self.forgotten.setVisible(bool(modes))
        heading = (
            f"No initiating event or fault tree accounts for {counted(len(modes), 'failure mode')} "
            "that would end the mission. Double-click one to add it at the selected box."
        )
        self._heading.show_text(heading if modes else "")
        self._follow_selection()

    def _adopt(self, keys: Sequence[Key]) -> None:
        if keys:
            self.view.adopt_mode(keys[0])

    def _follow_selection(self) -> None:
        view, causes = self.view, self.session.project.loss_causes
        if cause := view.cause or next(iter(causes.values()), None):
            self.fields.show_form_rows(forms.cause_rows(self.session, cause), cause.key)
        self.session.select_one(view.cause.initiator if view.cause else None)
        self.changed.emit()
