"""Offering to make one event of several: as a label is typed, on renaming, and afterwards."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from riskapp.analysis.events.description import describe_event
from riskapp.analysis.identity import equal_labels, like_events
from riskapp.display.numbers import listed
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import menu_text
from riskapp.gui.widgets.check_list import CheckList
from riskapp.gui.widgets.labels import Label, button
from riskapp.gui.widgets.offers import Offers
from riskapp.gui.widgets.picker import Entries
from riskapp.model.edits.merging import DifferingDataError, keep_separate, merge_events
from riskapp.model.errors import EditRefusedError, RiskappError
from riskapp.model.event_data import Judgement
from riskapp.model.faulttree import Event
from riskapp.model.keys import Key
from riskapp.model.project import Project

MERGE, SEPARATE = "Merge", "These are separate"
_MOST_CHOICES = 4


def merge(parent: QWidget, session: Session, keys: Sequence[Key]) -> bool:
    """Merge events into the first, in one undo step. Where their data differ, ask first."""
    project = session.project
    try:
        try:
            merged = merge_events(project, keys)
        except DifferingDataError as conflict:
            source = _ask_for_data(parent, project, keys, conflict.choices)
            if source is None:
                return False
            merged = merge_events(project, keys, source)
    except RiskappError as refusal:
        dialogs.tell(parent, "These events cannot be merged.", [str(refusal)])
        return False
    names = listed([project.events[key].name for key in keys[1:]], 3)
    session.apply(f"Merge {names} into {project.events[keys[0]].name}", lambda _: merged)
    return True


def namesake(project: Project, key: Key, name: str) -> Event | None:
    """Find the other event that already has the name which an event is to get."""
    if key not in project.events:
        return None
    name = " ".join(name.split())
    others = (event for event in project.events.values() if event.key != key)
    return next((event for event in others if event.name == name), None)


def offer_merge_on_rename(
    parent: QWidget, session: Session, key: Key, other: Key, show: Callable[[Key], object]
) -> None:
    """Ask whether an event that was given another's name is that event. If so, merge and `show`."""

    def ask() -> None:
        project = session.project
        if key not in project.events or other not in project.events:
            return
        kept, renamed = project.events[other], project.events[key]
        question = f"Another event is called {kept.name}. Merge {renamed.name} into it?"
        lines = [_in_full(project, event) for event in (kept, renamed)]
        detail = "\n".join([*lines, "They become one failure, wherever either appears."])
        if dialogs.ask(parent, question, detail, [MERGE]) and merge(parent, session, [other, key]):
            show(other)

    # A field also commits as it loses the focus, and no dialog may open in the middle of that.
    QTimer.singleShot(0, parent, ask)


def offer_like_events(
    field: QLineEdit,
    session: Session,
    typed_for: Callable[[], Key | None],
    take: Callable[[Key], object],
    *,
    in_sheet: bool = False,
) -> Offers:
    """Offer events with a like label.

    `typed_for` gives the key of the event that is being labelled, '' for one that is yet to be
    made, or None while the field holds something else.
    """

    def find(text: str) -> Entries:
        key = typed_for()
        events = [] if key is None else like_events(session.project, text, key)
        return [(event.key, _title(event)) for event in events]

    return Offers(field, "The same failure as one of these?", find, take, in_sheet=in_sheet)


class SameLabelAnswers(QWidget):
    """The two answers to a warning that the events in `keys` have one label."""

    def __init__(self, session: Session, keys: Sequence[Key] = ()) -> None:
        super().__init__()
        self.session, self.keys = session, keys
        self.merge_button = button(MERGE, self._merge)
        self.separate_button = button(SEPARATE, self._separate)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 4, 0)
        row.setSpacing(4)
        row.addWidget(self.merge_button)
        row.addWidget(self.separate_button)

    def _merge(self) -> None:
        # The window is the parent, because these buttons may go while a question is open.
        window, session = self.window(), self.session
        events = [session.project.events[key] for key in self.keys if key in session.project.events]
        if len(events) > 2:
            MergeEventsDialog(window, session, events).open()
        elif len(events) > 1:
            merge(window, session, [event.key for event in events])

    def _separate(self) -> None:
        self.session.edit("Keep events separate", lambda p: keep_separate(p, self.keys))


class SameLabelNotice(QWidget):
    """The warning of equal labels and its answers, for one event's form."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.warning = Label(tone="warning")
        self.answers = SameLabelAnswers(session)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 4)
        column.addWidget(self.warning)
        column.addWidget(self.answers)
        self.hide()

    def show_event(self, key: Key | None) -> None:
        sets = equal_labels(self.answers.session.project) if key else []
        alike = next((events for events in sets if any(e.key == key for e in events)), [])
        self.answers.keys = [event.key for event in alike]
        others = listed([event.name for event in alike if event.key != key], 3)
        self.warning.setText(f"It has the same label as {others}, but counts as another failure.")
        self.setVisible(bool(alike))


class MergeEventsDialog(dialogs.EditDialog):
    """Of three or more events with one label, only some may be the same failure."""

    def __init__(self, parent: QWidget, session: Session, events: Sequence[Event]) -> None:
        super().__init__(parent, "Merge events")
        self._session = session
        self.choices = CheckList(with_all=True)
        lines = {event.key: _in_full(session.project, event) for event in events}
        self.choices.show_items(lines, ticked=lines)
        self.body.addWidget(Label("Tick the events that are one and the same failure."))
        self.body.addWidget(self.choices)
        self.resize(640, 300)

    def apply(self) -> None:
        keys = self.choices.ticked()
        if len(keys) < 2:
            raise EditRefusedError("There is nothing to merge.", "Tick at least two events.")
        if not merge(self, self._session, keys):
            raise EditRefusedError("Nothing was merged.")


def _ask_for_data(
    parent: QWidget, project: Project, keys: Sequence[Key], choices: Sequence[Event]
) -> Key | None:
    answers = {menu_text(f"Keep the data of {e.name}"): e.key for e in choices[:_MOST_CHOICES]}
    events = [project.events[key] for key in keys]
    lines = [f"{event.name}: {_data_in_words(project, event)}" for event in events]
    question = "These events have different data. Which is the merged event to keep?"
    return answers.get(dialogs.ask(parent, question, "\n".join(lines), list(answers)) or "")


def _data_in_words(project: Project, event: Event) -> str:
    text = describe_event(project, event)
    if isinstance(event.data, Judgement):
        said = [
            f"{project.experts[expert].name}: {project.terms[term].name}"
            for expert, term in event.data.terms.items()
            if expert in project.experts and term in project.terms
        ]
        return f"{text} ({listed(said)})"
    return text


def _title(event: Event) -> str:
    return " ".join(f"{event.label} ({event.name})".split()) if event.label else event.name


def _in_full(project: Project, event: Event) -> str:
    users = [gate.label or gate.name for gate in project.gates.values() if event.key in gate.inputs]
    place = f"under {listed(users, 3)}" if users else "in no tree"
    return f"{_title(event)}, {place}. {describe_event(project, event)}."
