"""The end states, with their consequences and the sequences that lead to each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from riskapp.analysis.scenarios.results import EndStateResult, ScenarioResult
from riskapp.analysis.scenarios.structure import call_graph
from riskapp.display.numbers import NO_VALUE, number
from riskapp.figures.scenarios import summary, tables
from riskapp.gui.deleting import may_delete
from riskapp.gui.results import OPTIONS
from riskapp.gui.scenarios.pages import ScenarioPage
from riskapp.gui.scenarios.result_pages import NO_SCENARIOS
from riskapp.gui.scenarios.results import LiveResult
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, EXPORT_KEYS, make_action
from riskapp.gui.widgets.check_list import CheckList
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.result_table import ResultTable, export_table
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.gui.widgets.waiting import RetryButton
from riskapp.model.edits import scenarios as edits
from riskapp.model.edits.events import checked_name
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import parse_number
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.scenarios.event_trees import EndState, Member
from riskapp.model.tree_graph import reached

_TEXT_FIELDS = ("name", "label")  # The first columns. The measures follow the figures.
_FIRST_MEASURE = 4


class EndStatesPage(ScenarioPage):
    """A sheet with a column for each measure, over the selected end state's sequences."""

    def __init__(self, session: Session, live: LiveResult) -> None:
        super().__init__(session)
        self.live = live
        self.result: ScenarioResult | None = None
        self._measures: dict[str, str] = {}  # The unit of each one on show.
        self._new_measures: dict[str, str] = {}  # Columns that have no value yet.
        self.sheet: SheetView[EndState] = SheetView(self._apply, identify=lambda state: state.key)
        self.sheet.setAccessibleName("End states")
        self.sentences, self.scenarios, self.warnings = Label(), ResultTable(), NoteLines()
        self.retry_button = RetryButton(live.retry)
        self.scenarios.key_activated.connect(session.reveal)
        below = QVBoxLayout()
        below.setContentsMargins(9, 6, 9, 6)
        below.setSpacing(6)
        below.addWidget(self.sentences)
        below.addWidget(self.retry_button, 0, Qt.AlignmentFlag.AlignLeft)
        below.addWidget(self.scenarios, 1)
        below.addWidget(self.warnings)
        self.column.addWidget(self.sheet, 1)
        self.column.addWidget(JobBar(live.job, "Quantifying the end states"))
        self.column.addLayout(below, 1)
        self.setFocusProxy(self.sheet)
        action = partial(make_action, self)
        selected = self.sheet.current_row
        self._needs: dict[QAction, Callable[[], object]] = {
            action("Add a measure…", self._add_measure, icon="table-column-plus-after"): selected,
            action("New group…", self._new_group, icon="plus"): lambda: session.project.sequences,
            action("Choose its sequences…", self._regroup, icon="format-list-checks"): selected,
            action(
                "Delete group", self._delete, icon="delete-outline", shortcut=DELETE_ROWS_KEYS
            ): self._is_group_selected,
            action("Send to a study…", self._send_to_study, icon="rocket-launch-outline"): selected,
            action("Export…", self._export, icon="export", shortcut=EXPORT_KEYS): self._found,
        }
        self.commands = list(self._needs)
        self.toolbar.addActions(self.commands)
        self.sheet.selection_moved.connect(self._show_selected)
        live.changed.connect(self.refresh_if_shown)
        session.opened.connect(self._new_measures.clear)

    def refresh(self) -> None:
        project = self.session.project
        states = list(end_states_of(project).values())
        self.result = self.live.get(OPTIONS) if project.initiators else None
        valued = {own.measure: own.unit for state in states for own in state.consequences}
        # A column keeps its place while its first value is typed.
        older = {name: unit for name, unit in valued.items() if name not in self._new_measures}
        self._measures = older | self._new_measures | valued
        self.sheet.show_rows(self._columns(), states)
        if states and self.sheet.current_row() is None:
            self.sheet.select_row(0, 0)
        self.warnings.show_notes(self.result.warnings if self.result else ())
        self.retry_button.follow(self.live.error if project.initiators else "")
        self._show_selected()

    def reveal(self, key: Key) -> None:
        self.sheet.select_item(key, 0)

    def _columns(self) -> list[SheetColumn[EndState]]:
        found = self._found()

        def figure(heading: str, field: str, meaning: str) -> SheetColumn[EndState]:
            def value(state: EndState) -> float | None:
                return getattr(found.get(state.key), field, None)

            def show(state: EndState) -> str:
                return NO_VALUE if (own := value(state)) is None else number(own)

            return SheetColumn(heading, value, show=show, help=meaning, numeric=True, width=110)

        return [
            SheetColumn("End state", lambda state: state.name, True, width=190, pinned=True),
            SheetColumn("Label", lambda state: state.label, True, width=300),
            figure("Per year", "frequency", "The sum over the sequences that lead to it."),
            figure("Per mission", "expected_per_mission", "The expected number in a mission."),
            *(
                SheetColumn(
                    f"{measure} ({unit})" if unit else measure,
                    partial(_consequence, measure),
                    editable=True,
                    help="How bad it is each time. An empty cell leaves it out of the risk curve.",
                    numeric=True,
                    width=140,
                )
                for measure, unit in self._measures.items()
            ),
        ]

    def _found(self) -> Mapping[Key, EndStateResult]:
        return {state.key: state for state in self.result.end_states} if self.result else {}

    def _show_selected(self) -> None:
        project, state = self.session.project, self.sheet.current_row()
        found = self._found().get(state.key) if state else None
        if self.result and found:
            self.sentences.setText(" ".join(summary.end_state_sentences(found)))
            self.scenarios.show_table(tables.scenario_table(self.result, found))
        else:
            self.sentences.setText(self.live.error if project.initiators else NO_SCENARIOS)
            self.scenarios.show_table(replace(self.scenarios.table, rows=(), keys=()))
        for command, needs in self._needs.items():
            command.setEnabled(bool(needs()))

    def _is_group_selected(self) -> bool:
        """A sequence that stands in for an end state is no group, and cannot be deleted here."""
        state = self.sheet.current_row()
        return state is not None and state.key in self.session.project.end_states

    def _apply(self, step: str, cells: Sequence[CellEdit]) -> None:
        states, measures = self.sheet.sheet.rows, list(self._measures.items())

        def edit(project: Project) -> Project:
            for row, column, text in cells:
                key = states[row].key
                if column >= _FIRST_MEASURE:
                    measure, unit = measures[column - _FIRST_MEASURE]
                    value = parse_number(text) if text.strip() else None
                    project = edits.set_consequence(project, key, measure, value, unit)
                elif key in project.end_states:
                    fields: dict[str, Any] = {_TEXT_FIELDS[column]: text}
                    project = edits.put_end_state(
                        project, replace(project.end_states[key], **fields)
                    )
                else:
                    project = edits.change_sequence(project, key, **{_TEXT_FIELDS[column]: text})
            return project

        self.session.apply(step, edit)

    def _add_measure(self) -> None:
        unit = QLineEdit(placeholderText="Unit, such as M€ or days")
        unit.setAccessibleName("Unit")

        def take(text: str) -> None:
            self._new_measures[checked_name(text, self._measures, "measure")] = unit.text().strip()
            self.refresh()
            self.sheet.select_row(0, _FIRST_MEASURE + len(self._measures) - 1)

        prompt = "What is a consequence measured by? For example cost, or time lost."
        dialog = dialogs.TextDialog(self, "Add a measure", prompt, "", take)
        dialog.body.addWidget(unit)
        dialog.setTabOrder(dialog.line, unit)
        dialog.open()

    def _new_group(self) -> None:
        GroupDialog(self, self.session, EndState(name="")).open()

    def _regroup(self) -> None:
        if state := self.sheet.current_row():
            GroupDialog(self, self.session, state).open()

    def _delete(self) -> None:
        state = self.sheet.current_row()
        if state and may_delete(self, self.session.project, state.name, [state.key]):
            self.session.edit(
                f"Delete {state.name}", lambda p: edits.delete_end_state(p, state.key)
            )

    def _send_to_study(self) -> None:
        from riskapp.gui.logistics.link_dialog import send_to_study

        if state := self.sheet.current_row():
            send_to_study(self, self.session, state.key)

    def _export(self) -> None:
        if self.result:
            export_table(self, tables.end_state_table(self.result))


class GroupDialog(dialogs.EditDialog):
    """Names an end state, and chooses the sequences and the other end states that it counts."""

    def __init__(self, parent: QWidget, session: Session, state: EndState) -> None:
        super().__init__(parent, "End state")
        self._session, self._state = session, state
        project = session.project
        self._offers = _offers(project, state)
        self.name = QLineEdit(state.name, placeholderText="Name")
        self.name.setAccessibleName("Name")
        self.choices = CheckList(searchable=True)
        counted = (*state.members, *state.includes)
        self.choices.show_items(
            {str(at): title for at, title in enumerate(self._offers.values())},
            [str(at) for at, offer in enumerate(self._offers) if offer in counted],
        )
        self.body.addWidget(self.name)
        self.body.addWidget(Label("Tick what it counts. A scenario ticked twice counts once."))
        self.body.addWidget(self.choices)
        self.resize(520, 480)
        self.setTabOrder(self.name, self.choices.list)
        self.name.setFocus()

    def apply(self) -> None:
        offers = list(self._offers)
        ticked = [offers[int(at)] for at in self.choices.ticked()]
        state = replace(
            self._state,
            name=self.name.text(),
            members=tuple(each for each in ticked if isinstance(each, Member)),
            includes=tuple(each for each in ticked if not isinstance(each, Member)),
        )
        self._session.apply("Group sequences", lambda project: edits.put_end_state(project, state))


def _offers(project: Project, state: EndState) -> dict[Member | Key, str]:
    """Give each sequence after any initiating event and after each one, then the other groups."""
    sequences = {key: own.name for key, own in project.sequences.items() if not own.transfer}
    offers: dict[Member | Key, str] = {Member(key): name for key, name in sequences.items()}
    calls = call_graph(project)
    for start in project.initiators.values():
        ends = set(reached(calls, [start.tree])) if start.tree else set()
        for key, name in sequences.items():
            member = Member(key, start.key)
            if member in state.members or (key in ends and len(project.initiators) > 1):
                offers[member] = f"{name}, only after {start.name}"
    others = (own for own in project.end_states.values() if own.key != state.key)
    return offers | {own.key: f"All of the end state {own.name}" for own in others}


def _consequence(measure: str, state: EndState) -> float | None:
    return next((own.value for own in state.consequences if own.measure == measure), None)
