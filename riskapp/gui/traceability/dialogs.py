"""Choosing links by hand, and confirming those that the names suggest."""

from collections.abc import Collection, Mapping, Sequence

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from riskapp.analysis.fmeca.columns import function_name, mode_title
from riskapp.analysis.traceability.neighbours import event_title
from riskapp.analysis.traceability.suggestions import Suggestion, suggest_links
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.check_list import CheckList
from riskapp.gui.widgets.labels import Label
from riskapp.model import links
from riskapp.model.edits import traceability as edits
from riskapp.model.faulttree import Event
from riskapp.model.fmeca import FailureMode
from riskapp.model.functions import Component
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenarios.initiators import InitiatingEvent


def can_edit_links(project: Project, key: Key) -> bool:
    """Whether an item is of a kind that has links, and there is anything to link it to."""
    item = links.find(project, key)
    if isinstance(item, Event | InitiatingEvent):
        return bool(
            project.components or project.worksheets or item.components or item.failure_modes
        )
    return isinstance(item, Component | FailureMode) and bool(project.events)


class LinksDialog(dialogs.EditDialog):
    """For an event, its components and failure modes; for one of those, its events."""

    def __init__(self, parent: QWidget, session: Session, key: Key) -> None:
        super().__init__(parent, "Edit links")
        self._session, self._key = session, key
        self.lists: dict[str, CheckList] = {}
        self._columns = QHBoxLayout()
        self.body.addLayout(self._columns)
        project = session.project
        if event := project.events.get(key) or project.initiators.get(key):
            self.setWindowTitle(f"Links of {event_title(event)}")
            names = {key: component.name for key, component in project.components.items()}
            self._add_list("Components", names, event.components)
            self._add_list("Failure modes", _mode_titles(project), event.failure_modes)
        else:
            events = project.events.values()
            linked = [e.key for e in events if key in e.components + e.failure_modes]
            self._add_list("Events", {e.key: event_title(e) for e in events}, linked)
        [*self.lists.values()][-1].setFocus()
        self.resize(440 * len(self.lists), 500)

    def apply(self) -> None:
        ticked = [choices.ticked() for choices in self.lists.values()]
        if "Events" in self.lists:
            self._session.apply(
                "Edit links", lambda p: edits.set_linked_events(p, self._key, *ticked)
            )
        else:
            self._session.apply(
                "Edit links", lambda p: edits.set_event_links(p, self._key, *ticked)
            )

    def _add_list(self, title: str, labels: Mapping[Key, str], ticked: Collection[Key]) -> None:
        choices = self.lists[title] = CheckList(searchable=True)
        choices.show_items(
            {key: labels[key] for key in ticked if key in labels} | dict(labels), ticked
        )
        column = QVBoxLayout()
        column.addWidget(Label(title, bold=True))
        column.addWidget(choices)
        self._columns.addLayout(column)


class SuggestionsDialog(dialogs.EditDialog):
    """Only the ticked suggestions become links, as one undo step."""

    def __init__(
        self, parent: QWidget, session: Session, suggestions: Sequence[Suggestion]
    ) -> None:
        super().__init__(parent, "Suggested links")
        self._session, self._suggestions = session, suggestions
        project = session.project
        titles = _mode_titles(project) | {key: c.name for key, c in project.components.items()}
        labels = {
            str(at): f"{event_title(project.events[s.event])}  →  {s.kind} {titles[s.target]}"
            for at, s in enumerate(suggestions)
        }
        self.choices = CheckList(with_all=True, searchable=True)
        self.choices.show_items(
            labels, [str(at) for at, s in enumerate(suggestions) if s.likeness == 1]
        )
        self.body.addWidget(
            Label(
                "Tick the links to make. Those whose names have the same words are ticked already."
            )
        )
        self.body.addWidget(self.choices)
        self.resize(860, 540)

    def apply(self) -> None:
        confirmed = [self._suggestions[int(at)] for at in self.choices.ticked()]
        pairs = [(suggestion.event, suggestion.target) for suggestion in confirmed]
        self._session.apply("Add links", lambda project: edits.add_links(project, pairs))


def offer_suggestions(window: QWidget, session: Session) -> None:
    """Match events' names with components and failure modes, and offer what is found."""
    project = session.project
    if suggestions := dialogs.wait_for(window, "Matching names", lambda _: suggest_links(project)):
        SuggestionsDialog(window, session, suggestions).open()
    else:
        notify(
            window,
            "No unlinked event has a name like a component's or a failure mode's. To link one by "
            "hand, select it and choose Edit links.",
            "accent",
        )


def _mode_titles(project: Project) -> dict[Key, str]:
    return {
        mode.key: mode_title(project, mode)
        + (f" ({name})" if (name := function_name(project, mode)) else "")
        for mode in links.failure_modes(project)
    }
