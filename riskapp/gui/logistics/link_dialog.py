"""Linking a study's input to a gate or an event."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QWidget

from riskapp.gui.session import Session
from riskapp.gui.widgets.check_list import CheckList
from riskapp.gui.widgets.dialogs import EditDialog
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.labels import Label
from riskapp.logistics.errors import InputPath
from riskapp.logistics.kinds import KINDS, start_study
from riskapp.logistics.links import OVER, linkable_inputs, read_link
from riskapp.logistics.paths import with_value
from riskapp.logistics.reading import read_number
from riskapp.model.edits.studies import set_study_inputs
from riskapp.model.errors import InputError
from riskapp.model.faulttree import Event, Gate
from riskapp.model.keys import Key, unused_name
from riskapp.model.project import Project
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.studies import Study
from riskapp.model.tree_graph import keys_under


def send_to_study(parent: QWidget, session: Session, node: Key) -> None:
    """Ask which study should take its rate from a gate, an event or an end state, and go there."""
    LinkDialog(parent, session, node=node).open()


class LinkDialog(EditDialog):
    """Give it the node to choose a study for, or the study and the input to choose a node for."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        *,
        node: Key | None = None,
        study: Study | None = None,
        at: InputPath = (),
    ) -> None:
        super().__init__(parent, "Link to a fault tree" if study else "Send to a study")
        self.setMinimumWidth(520)
        self._session, project = session, session.project
        self._studies = {study.name: study} if study else _studies_to_offer(project)
        tops = [tree.top for tree in project.trees.values() if tree.top in project.gates]
        keys = dict.fromkeys([*tops, *project.gates, *project.events])
        self._nodes = {_caption(project.node(key)): key for key in keys}
        states = end_states_of(project)
        self._nodes |= {f"End state {state.name}": key for key, state in states.items()}
        self._given_node = node
        self._texts = {"study": next(iter(self._studies)), "node": next(iter(self._nodes), "")}
        self.form = Form(self._commit, narrow=False)
        self.events = CheckList()
        self._events_heading = Label("The events that can be put right:")
        about = Label("The link is live: the study follows every change to the tree.", tone="muted")
        for widget in (about, self.form, self._events_heading, self.events):
            self.body.addWidget(widget)
        self.accepted.connect(lambda: session.reveal(self._study.key))
        self._choose_input(at)

    @property
    def _study(self) -> Study:
        return self._studies[self._texts["study"]]

    def _commit(self, name: str, text: str) -> None:
        self._texts[name] = text
        if name == "study":
            self._choose_input(())
        elif name == "input":
            self._choose_input(linkable_inputs(self._study)[text][0].path)
        elif name == "node":
            self._show(self.events.ticked())

    def _choose_input(self, at: InputPath) -> None:
        """Go to the input at or under a path, and start from the link that it has."""
        inputs = linkable_inputs(self._study)
        matching = (label for label, (entry, _) in inputs.items() if entry.path[: len(at)] == at)
        label = self._texts["input"] = next(matching, next(iter(inputs), ""))
        written = inputs[label][0].written if label else None
        link = written if isinstance(written, Mapping) else {}
        node = self._given_node or link.get("gate")
        captions = (caption for caption, key in self._nodes.items() if key == node)
        self._texts["node"] = next(captions, self._texts["node"])
        self._texts["over"] = str(link.get("over", ""))
        self._show(link.get("events", []))

    def _show(self, ticked: list[Key]) -> None:
        project, inputs = self._session.project, linkable_inputs(self._study)
        fields = [
            FormField("study", "Study", "choice", choices=list(self._studies)),
            FormField("input", "Input", "choice", choices=list(inputs)),
            FormField("node", "Read from", "choice", choices=list(self._nodes)),
            FormField(
                "over",
                OVER.label,
                help=OVER.help,
                placeholder="the mission time; 1 h for a judged possibility",
                check=_check_over,
            ),
        ]
        if not self._given_node:  # Then the study is given, and is no choice.
            del fields[0]
        self.form.show_fields(fields, self._texts)
        is_share = bool(inputs) and inputs[self._texts["input"]][1].share_link
        self._events_heading.setVisible(is_share)
        self.events.setVisible(is_share)
        if is_share:
            under = keys_under(project.gates, [self._nodes[self._texts["node"]]])
            events = {key: _caption(project.events[key]) for key in under if key in project.events}
            self.events.show_items(events, ticked)

    def apply(self) -> None:
        study = self._study
        if not self._texts["input"]:
            raise InputError("This study has no failure rate yet.", "Add a part to it first.")
        entry, declared = linkable_inputs(study)[self._texts["input"]]
        link: dict[str, Any] = {"gate": self._nodes[self._texts["node"]]}
        if over := self.form.text("over").strip():
            link["over"] = over
        if declared.share_link:
            link["events"] = self.events.ticked()
        read_link(self._session.project, entry.path, declared, link)

        def linked(project: Project) -> Project:
            project = project if study.key in project.studies else start_study(project, study)
            return set_study_inputs(project, study.key, with_value(study.inputs, entry.path, link))

        self._session.apply(f"Link '{declared.label}' to a fault tree", linked)


def _studies_to_offer(project: Project) -> dict[str, Study]:
    studies = {study.name: study for study in project.studies.values() if study.kind in KINDS}
    for kind in KINDS.values():
        studies[unused_name(f"New: {kind.title}", studies)] = kind.new_study()
    return {name: study for name, study in studies.items() if linkable_inputs(study)}


def _check_over(text: str) -> None:
    if text.strip():
        read_number(OVER, text)


def _caption(node: Gate | Event) -> str:
    return f"{node.name}: {node.label}" if node.label else node.name
