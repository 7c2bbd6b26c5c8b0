"""All the events in one sheet, for bulk entry and for pasting from Excel."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal

from riskapp.analysis.events.description import describe_event
from riskapp.analysis.events.probability import event_probabilities, groups_by_member
from riskapp.analysis.parts.live_data import is_unlinked
from riskapp.display import numbers
from riskapp.formats.events.fields import DataField
from riskapp.formats.events.rows import (
    COLUMNS,
    EVIDENCE,
    HELP,
    AnyField,
    EventField,
    EventRows,
    event_cells,
)
from riskapp.gui.deleting import may_delete
from riskapp.gui.events.sheet import EventSheet
from riskapp.gui.exporting import export_part
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, EXPORT_KEYS, make_action
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.live_panel import LivePanel
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn, texts_by_row
from riskapp.model.dormancy import DORMANCY_CHOICES
from riskapp.model.edits.events import remove_events
from riskapp.model.errors import EditRefusedError, InputError, RiskappError
from riskapp.model.event_data import Judgement, LinkedRate, MeasuredData, SharedData
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.keys import Key
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Repairable, Weibull
from riskapp.model.project import Project

_RESULT = "Probability in use"
_RESULT_HELP = (
    "The probability that the analysis uses: at the project's mission time, with identical units "
    "and, for a member of a common-cause group, from all causes."
)
_CHOICES: dict[AnyField, Sequence[str]] = {
    EventField.KIND: [kind.value for kind in EventKind],
    EventField.DORMANCY: DORMANCY_CHOICES,
    DataField.STATE: ("true", "false"),
    DataField.UNCERTAINTY: ("lognormal 3", "lognormal 10", "gamma 0.5", "normal 20 %"),
}
# Data whose columns are out of view, to the right.
_SOURCES: dict[type, str] = {
    Repairable: "repaired",
    PeriodicTest: "tested",
    Erlang: "in stages",
    Weibull: "Weibull",
    Formula: "formula",
    LinkedRate: "linked",
    SharedData: "shared",
}
_WIDTHS: dict[AnyField, int] = {
    EventField.LABEL: 200,
    DataField.RATE: 120,
    DataField.UNCERTAINTY: 170,
    DataField.FORMULA: 220,
    **dict.fromkeys(EVIDENCE, 200),
}
# The result comes first, so that the columns of an exported table can be pasted as they are.
_FIELDS: tuple[AnyField | None, ...] = (None, *COLUMNS)


class EventTable(LivePanel):
    """Cells and probabilities are worked out only as their rows come into view."""

    event_selected = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._project = session.project
        self._groups = groups_by_member(self._project)
        self._cells: dict[Key, dict[AnyField, str]] = {}
        self._results: dict[Key, float | str] = {}
        self.view = EventSheet(session, self._apply)
        self.view.setAccessibleName("Events")
        self.view.selection_moved.connect(self._announce)
        self._columns = [
            self._column(field) if field else self._result_column() for field in _FIELDS
        ]
        self.delete_action = make_action(
            self.view,
            "Delete unused events",
            self._delete,
            icon="delete-outline",
            shortcut=DELETE_ROWS_KEYS,
        )
        self.export_action = make_action(
            self,
            "Export data…",
            partial(export_part, self, session, "events"),
            icon="export",
            shortcut=EXPORT_KEYS,
        )
        bring_in = make_action(self, "Import data…", session.import_requested.emit, icon="import")
        self.add_toolbar(
            [self.delete_action, bring_in, self.export_action],
            self.view.search_box("Search events"),
        )
        self.body.addWidget(self.view)
        self.setFocusProxy(self.view)

    def refresh(self) -> None:
        self._project, self._cells, self._results = self.session.project, {}, {}
        self._groups = groups_by_member(self._project)
        self.view.show_rows(self._columns, list(self._project.events.values()))

    def select(self, key: Key) -> None:
        self.refresh()
        self.view.select_item(key)

    def _column(self, field: AnyField) -> SheetColumn[Event]:
        is_number = field in (DataField.PROBABILITY, DataField.STAGES, DataField.SHAPE)

        def value(event: Event) -> str | float:
            if event.key not in self._cells:
                self._cells[event.key] = event_cells(self._project, event)
            text = self._cells[event.key].get(field, "")
            return float(text) if text and is_number else text

        def rounded(event: Event) -> str:
            cell = value(event)
            return cell if isinstance(cell, str) else numbers.probability(cell)

        return SheetColumn(
            field,
            value,
            editable=True,
            show=rounded,
            help=HELP[field],
            width=_WIDTHS.get(field, 0),
            numeric=is_number,
            pinned=field is EventField.NAME,
            multiline=field in EVIDENCE,
            choices=(lambda: _CHOICES[field]) if field in _CHOICES else None,
        )

    def _result_column(self) -> SheetColumn[Event]:
        def shown(event: Event) -> str:
            result = self._result(event)
            if isinstance(result, str):
                return result
            source = "group" if event.key in self._groups else _SOURCES.get(type(event.data))
            return numbers.probability(result) + (f" ({source})" if source else "")

        return SheetColumn(
            _RESULT,
            self._result,
            show=shown,
            help=_RESULT_HELP,
            width=165,
            cell_help=lambda event: describe_event(self._project, event),
            tone=lambda event: "warning" if self._result(event) in ("no data", "error") else None,
        )

    def _result(self, event: Event) -> float | str:
        if event.key not in self._results:
            self._results[event.key] = _at_mission_end(self._project, event)
        return self._results[event.key]

    def _apply(self, step: str, edits: Sequence[CellEdit]) -> None:
        project, shown = self.session.project, self.view.sheet.rows
        rows, changes = EventRows(project), []
        for row, texts in texts_by_row(edits, _FIELDS).items():
            old = shown[row] if row < len(shown) else None
            cells = {field: text for field, text in texts.items() if field}
            try:
                event = rows.edit(old.key if old else None, cells)
            except RiskappError as error:
                place = old.name if old else f"Row {row + 1}"
                raise EditRefusedError(error.problem, error.remedy, place=place) from None
            if old:
                self._check_not_grouped(old, event)
                changes.append((old, event))
        self.session.apply(step, lambda _: rows.project())
        if warning := _replaced_data_warning(project, changes):
            notify(self, warning, "warning")

    def _check_not_grouped(self, old: Event, new: Event) -> None:
        if old.key in self._groups and new.data not in (old.data, None):
            problem = f"{old.name} takes its data from group {self._groups[old.key].name}."
            raise EditRefusedError(problem, "Change it under Common cause.")

    def _announce(self) -> None:
        if event := self.view.current_row():
            self.event_selected.emit(event.key)

    def _delete(self) -> None:
        keys = [item.key for item in self.view.selected_items()]
        what = numbers.counted(len(keys), "event")
        if keys and may_delete(self, self.session.project, what, keys):
            self.session.edit(f"Delete {what}", partial(remove_events, keys=keys))


def _replaced_data_warning(project: Project, changes: Sequence[tuple[Event, Event]]) -> str:
    """Name the events whose judgement or link typed data has replaced, or give ''."""
    overruled = [
        new.name
        for old, new in changes
        if isinstance(old.data, Judgement) and isinstance(new.data, MeasuredData)
    ]
    unlinked = [new.name for old, new in changes if is_unlinked(project, old, new)]
    lost = []
    if overruled:
        lost.append(f"the experts' judgement of {numbers.listed(overruled)}")
    if unlinked:
        lost.append(f"the linked or shared data of {numbers.listed(unlinked)}")
    return f"This replaces {', and '.join(lost)}. Undo brings it back." if lost else ""


def _at_mission_end(project: Project, event: Event) -> float | str:
    try:
        value = event_probabilities(project, [event.key], project.settings.mission_time.to("h"))
    except InputError:
        return "error"
    if math.isnan(value.item()):
        return "judged" if isinstance(event.data, Judgement) else "no data"
    return value.item()
