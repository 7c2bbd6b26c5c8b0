"""The properties of one event."""

from PySide6.QtWidgets import QLineEdit

from riskapp.analysis.events.description import describe_data
from riskapp.analysis.events.probability import groups_by_member
from riskapp.analysis.parts.live_data import resolve, resolved_group
from riskapp.formats.events.fields import DataField
from riskapp.formats.events.rows import EVIDENCE, HELP, AnyField, EventField, EventRows
from riskapp.gui.events.data_section import JUDGED, KIND, DataSection
from riskapp.gui.events.live_section import live_kinds, live_rows, with_field
from riskapp.gui.merging import (
    SameLabelNotice,
    merge,
    namesake,
    offer_like_events,
    offer_merge_on_rename,
)
from riskapp.gui.session import Session
from riskapp.gui.traceability.dialogs import LinksDialog
from riskapp.gui.widgets.form import NO, YES, Form, FormField
from riskapp.gui.widgets.labels import button
from riskapp.gui.widgets.live_panel import LivePanel
from riskapp.model.dormancy import DORMANCY_CHOICES, HOT, dormancy_text, sleepers
from riskapp.model.edits.events import with_data
from riskapp.model.edits.faulttree import with_nodes
from riskapp.model.event_data import HouseState, LinkedRate, LiveData, MeasuredData
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.keys import Key

_DATA, _EVIDENCE = "Data", "Evidence"
_EVENT_FIELDS: dict[str, AnyField] = {field: field for field in (*EventField, DataField.STATE)}


class EventDataForm(LivePanel):
    """One event's name, data and evidence. Its fields follow the kind of data."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._key: Key | None = None
        self._section = DataSection(session, self._set_data, judgeable=True)
        self.form = Form(self._commit)
        self.go_to_experts = button(
            "Judge it in Experts", lambda: session.workspace_requested.emit("Experts")
        )
        self.go_to_experts.hide()
        # The live data that is still in force while data of another kind is being typed.
        self._leaving: tuple[Key, LiveData] | None = None
        self.body.setSpacing(6)
        self.same_label = SameLabelNotice(session)
        self.body.addWidget(self.same_label)
        self.body.addWidget(self.form)
        self.body.addWidget(self.go_to_experts)

    def show_event(self, key: Key | None) -> None:
        if key != self._key:
            self._key, self._leaving = key, None
        self.refresh()

    def refresh(self) -> None:
        event = self.session.project.events.get(self._key or "")
        rows = self._rows(event) if event else []
        self.form.show_rows(rows, self._key)
        self.go_to_experts.setVisible(KIND in self.form.editors and self.form.text(KIND) == JUDGED)
        self.same_label.show_event(self._key)

    def _rows(self, event: Event) -> list[tuple[FormField, str]]:
        project = self.session.project
        kinds = [kind.title() for kind in EventKind]
        label = FormField(
            EventField.LABEL, "Label", help=HELP[EventField.LABEL], equip=self._offer_in
        )
        rows = [
            (FormField(EventField.NAME, "Name", help=HELP[EventField.NAME]), event.name),
            (label, event.label),
            (
                FormField(EventField.KIND, "Kind", "choice", HELP[EventField.KIND], kinds),
                event.kind.title(),
            ),
        ]
        if event.kind is EventKind.HOUSE:
            switch = FormField(DataField.STATE, "It occurs", "check", HELP[DataField.STATE])
            rows.append((switch, YES if event.data == HouseState(occurs=True) else NO))
        elif group := groups_by_member(project).get(event.key):
            source = FormField("group", f"Data of common-cause group {group.name}", "shown")
            rows.append((source, describe_data(project, resolved_group(project, group).data)))
        else:
            rows += self._data_rows(event) + _unit_rows(event)
        if event.dormancy != HOT or event.key in sleepers(project.gates):
            rows.append(
                (dormancy_field("Dormancy as a spare", _DATA), dormancy_text(event.dormancy))
            )
        for field in (EventField.SOURCE, EventField.ASSUMPTION, EventField.NOTE):
            text = getattr(event, EVIDENCE[field])
            rows.append((FormField(field, field, "text", HELP[field], group=_EVIDENCE), text))
        if event.attributes:
            lines = "\n".join(f"{name}: {value}" for name, value in event.attributes.items())
            rows.append((FormField("attributes", "Attributes", "shown", group=_EVIDENCE), lines))
        return rows

    def _data_rows(self, event: Event) -> list[tuple[FormField, str]]:
        project = self.session.project
        kinds = live_kinds(project, event)
        self._section.load(event.key, resolve(project, event).data)
        if not isinstance(event.data, LiveData) or self._leaving == (event.key, event.data):
            return self._section.rows(_DATA, list(kinds))
        kind = next((text for text, data in kinds.items() if data == event.data), "")
        chooser = self._section.kind_field(_DATA, list(kinds))
        return [(chooser, kind), *live_rows(project, event, _DATA)]

    def _commit_data(self, event: Event, name: str, text: str) -> None:
        if name == KIND and (live := live_kinds(self.session.project, event).get(text)):
            self._set_data(live)
            if isinstance(live, LinkedRate) and not with_data(event, live).rate_links:
                LinksDialog(self, self.session, event.key).open()
        elif name != KIND and isinstance(event.data, LinkedRate) and not self._leaving:
            self._set_data(with_field(event.data, name, text))
        else:
            if name == KIND and isinstance(event.data, LiveData):
                self._leaving = event.key, event.data
            self._section.commit(name, text)

    def _commit(self, name: str, text: str) -> None:
        if not self._key or self._key not in self.session.project.events:
            return
        if name == EventField.NAME and (other := namesake(self.session.project, self._key, text)):
            offer_merge_on_rename(self, self.session, self._key, other.key, self.session.reveal)
        elif field := _EVENT_FIELDS.get(name):
            rows = EventRows(self.session.project)
            rows.edit(self._key, {field: text})
            step = "Rename event" if field is EventField.NAME else f"Change {field.lower()}"
            self.session.apply(step, lambda _: rows.project())
        else:
            self._commit_data(self.session.project.events[self._key], name, text)
        self.refresh()

    def _offer_in(self, editor: QLineEdit) -> None:
        offer_like_events(editor, self.session, lambda: self._key, self._take_offer)

    def _take_offer(self, existing: Key) -> None:
        self.form.discard(EventField.LABEL)
        if self._key and merge(self, self.session, [existing, self._key]):
            self.session.reveal(existing)

    def _set_data(self, data: MeasuredData | LiveData | None) -> None:
        self._leaving = None
        event = with_data(self.session.project.events[self._key or ""], data)
        self.session.apply("Change event data", lambda current: with_nodes(current, event))


def dormancy_field(label: str, group: str = "", placeholder: str = "") -> FormField:
    """Make the field for cold, warm or hot, which an event and a spare gate share."""
    return FormField(
        EventField.DORMANCY,
        label,
        "suggest",
        HELP[EventField.DORMANCY],
        DORMANCY_CHOICES,
        placeholder=placeholder,
        group=group,
    )


def _unit_rows(event: Event) -> list[tuple[FormField, str]]:
    counts = {EventField.UNITS: event.units}
    if event.units > 1:
        counts[EventField.MUST_FAIL] = event.must_fail
    return [
        (FormField(field, field, help=HELP[field], group=_DATA), str(count))
        for field, count in counts.items()
    ]
