"""The canvas of the master logic diagram, and its edits."""

from dataclasses import replace
from functools import partial

from riskapp.analysis.fmeca.columns import mode_title
from riskapp.figures.diagram.shapes import Node, Point
from riskapp.figures.scenarios import sheets
from riskapp.figures.scenarios.master_logic import master_logic_diagram
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import DrawSheets
from riskapp.gui.widgets.canvas_geometry import Drop, relative
from riskapp.model import links
from riskapp.model.edits import responses
from riskapp.model.edits import scenarios as edits
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import RateOrigin
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import EventTree
from riskapp.model.scenarios.initiators import InitiatingEvent, LinkedFrequency, LossCause


class MasterLogicView(Canvas):
    """Its edits act on the selected box. Most raise a refusal, for the commands to show."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.setAccessibleName("Master logic diagram")
        self.judge_drop = self._judge_drop
        self.dropped.connect(lambda drop: session.edit("Move a cause", partial(self._moved, drop)))
        self.renamed.connect(self._relabel)
        self.activated.connect(lambda: self.start_rename())
        self.tabbed.connect(lambda: self.attempt(self.add_cause))

    @property
    def cause(self) -> LossCause | None:
        return self.session.project.loss_causes.get(self.current.key) if self.current else None

    def redraw(self) -> None:
        self.set_diagram(master_logic_diagram(self.session.project))

    def sheet_drawer(self) -> DrawSheets:
        project = self.session.project
        return partial(sheets.framed, project, [partial(sheets.master_logic_sheets, project)])

    def next_node(self, start: Node, direction: Point) -> Node | None:
        return relative(self.diagram.nodes, start, direction)

    def at_leaf(self) -> bool:
        return bool(self.cause and not edits.causes_under(self.session.project, self.cause.key))

    def add_cause(self, beside: bool = False) -> None:
        """Add a cause under the selection or after it. The first box is the loss itself."""
        chosen = self.cause or next(iter(edits.causes_under(self.session.project, None)), None)
        if chosen is None:
            cause, before = LossCause(label="Loss of mission"), None
        elif beside and chosen.parent:
            cause, before = LossCause(label="Cause", parent=chosen.parent), self._after(chosen)
        else:
            cause, before = LossCause(label="Cause", parent=chosen.key), None
        self.session.apply("Add a cause", partial(edits.put_cause, cause=cause, before=before))
        self.select([cause.key])
        self.start_rename()

    def make_initiator(self) -> None:
        """An initiating event that has the leaf's words for its name is used again."""
        if (cause := self.cause) and not cause.initiator:
            named = (
                own for own in self.session.project.initiators.values() if own.name == cause.label
            )
            initiator = next(named, InitiatingEvent(name=cause.label or "Initiating event"))
            edit = partial(edits.make_initiator, key=cause.key, initiator=initiator)
            self.session.apply("Make an initiating event", edit)

    def adopt_mode(self, key: Key) -> None:
        """Link a failure mode to the selected initiating event, or add a leaf with a new one."""
        project, chosen = self.session.project, self.cause
        mode = next(mode for mode in links.failure_modes(project) if mode.key == key)
        if chosen and (known := project.initiators.get(chosen.initiator or "")):
            modes = (*known.failure_modes, key)
            edit = partial(edits.change_initiator, key=known.key, failure_modes=modes)
            self.session.edit(f"Link a failure mode to {known.name}", edit)
            return
        parent = chosen or edits.causes_under(project, None)[0]
        leaf = LossCause(label=mode_title(project, mode), parent=parent.key)
        frequency = LinkedFrequency(RateOrigin.FAILURE_MODES)
        initiator = InitiatingEvent(name=leaf.label, failure_modes=(key,), frequency=frequency)
        self.session.edit(
            "Add an initiating event",
            lambda project: edits.make_initiator(
                edits.put_cause(project, leaf), leaf.key, initiator
            ),
        )
        self.select([leaf.key])

    def screen_out(self) -> None:
        if cause := self.cause:

            def take(reason: str) -> None:
                self.session.apply("Screen out", lambda p: edits.screen_out(p, cause.key, reason))

            question = "Why does this cause need no event tree?"
            dialogs.TextDialog(self, "Screen out", question, cause.screened_out, take).open()

    def open_response(self) -> None:
        project = self.session.project
        if self.cause and (initiator := project.initiators.get(self.cause.initiator or "")):
            if initiator.tree not in project.event_trees:
                tree = EventTree(name=initiator.name)
                edit = partial(responses.add_response, initiator=initiator, tree=tree)
                self.session.apply("New event tree", edit)
            self.session.reveal(initiator.key)

    def delete(self) -> None:
        if cause := self.cause:
            self.session.apply("Delete a cause", partial(edits.delete_cause, key=cause.key))
            self.select([cause.parent or ""])

    def _relabel(self, node: Node, label: str) -> None:
        if node.key in self.session.project.loss_causes:
            self.session.edit("Rename a cause", lambda p: edits.label_cause(p, node.key, label))

    def _after(self, cause: LossCause) -> Key | None:
        keys = [*(own.key for own in edits.causes_under(self.session.project, cause.parent)), None]
        return keys[keys.index(cause.key) + 1]

    def _moved(self, drop: Drop, project: Project) -> Project:
        target = project.loss_causes.get(drop.target.key)
        if target is None or (drop.side != "onto" and target.parent is None):
            raise EditRefusedError("A cause goes under the loss.")
        places = {
            "onto": (target.key, None),
            "before": (target.parent, target.key),
            "after": (target.parent, self._after(target)),
        }
        parent, before = places[drop.side]
        for node in drop.nodes:
            if cause := project.loss_causes.get(node.key):
                project = edits.put_cause(project, replace(cause, parent=parent), before)
        return project

    def _judge_drop(self, drop: Drop) -> str:
        self._moved(drop, self.session.project)
        return "Make it a cause of this" if drop.side == "onto" else "Move it here"
