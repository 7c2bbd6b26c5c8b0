"""The timeline as a picture over a table, with each phase's loss beside its inputs."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from riskapp.analysis.phases.checks import modes_by_phase
from riskapp.analysis.phases.preparing import is_phased
from riskapp.analysis.phases.results import MissionPhaseResult
from riskapp.display.numbers import counted
from riskapp.display.table import Column
from riskapp.figures.results import phases as phase_figures
from riskapp.figures.results import summary
from riskapp.figures.timeline import timeline_diagram
from riskapp.formats.phases import HELP, PhaseField, edited_phase, phase_cells
from riskapp.gui.exporting import export_part
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, make_action
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.live_panel import LivePanel
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn, texts_by_row
from riskapp.gui.widgets.waiting import RetryButton
from riskapp.model.edits import phases as edits
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION, Phase
from riskapp.model.project import Project
from riskapp.model.spelling import loose_name

_PURPOSE = (
    "A mission needs different things in each phase, and a failure that one phase survives can "
    "end a later one. Type the phases in order in the table, start from the flow diagram or the "
    "FMECA, or import a spreadsheet. Then give each its duration and the gate that means loss."
)
_NO_GATES = (
    "Give each phase the gate that means loss, to get the probability of losing the mission."
)
_FIELDS = tuple(PhaseField)
_WIDTHS = (190, 90, 170, 90)
_FIGURES: dict[Column, Callable[[MissionPhaseResult], float | None]] = {
    phase_figures.LOSS: lambda own: own.probability,
    phase_figures.AT_START: lambda own: own.at_start,
    phase_figures.CONDITIONAL: lambda own: own.conditional,
    phase_figures.CUMULATIVE: lambda own: own.cumulative,
}
_TALLEST_PICTURE, _SCROLL_BAR = 300, 20


class PhaseEditor(LivePanel):
    """Selecting a phase in the picture selects its row, and the other way round."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._results = results_of(session)
        self._results.changed.connect(self._follow)
        self.view: SheetView[Phase] = SheetView(
            self._apply, identify=lambda phase: phase.key, grows=True
        )
        self.view.setAccessibleName("Mission phases")
        self.view.selection_moved.connect(self._follow_table)
        self.picture = Canvas()
        self.picture.setAccessibleName("The mission's timeline")
        self.picture.show_map(False)
        self.picture.selection_changed.connect(self._follow_picture)
        self.answer, self.warnings = Label(), NoteLines(last_first=True)
        self.retry = RetryButton(self._results.retry)
        self._add_commands()
        words = QWidget()
        lines = QVBoxLayout(words)
        lines.setContentsMargins(8, 6, 8, 6)
        lines.addWidget(self.answer)
        lines.addWidget(self.warnings)
        lines.addWidget(self.retry, 0, Qt.AlignmentFlag.AlignLeft)
        lines.addWidget(JobBar(self._results.job, "Calculating"))
        self.body.addWidget(self.picture)
        self.body.addWidget(words)
        self.body.addWidget(self.view, 1)
        self.setFocusProxy(self.view)

    def refresh(self) -> None:
        project = self.session.project
        result = self._results.get(MISSION) if is_phased(project) else None
        found = {own.phase.key: own for own in phase_figures.phases_of(result)} if result else {}
        self.view.show_rows(_columns(project, found), list(project.phases.values()))
        self._draw()
        error = self._results.error(MISSION)
        if result:
            self.answer.setText(" ".join([summary.likelihood(result), *summary.frequency(result)]))
        elif is_phased(project):
            self.answer.setText("The mission has no result." if error else "Calculating…")
        else:
            self.answer.setText(_NO_GATES if project.phases else _PURPOSE)
        if error:
            self.warnings.show_notes([error], "error")
        else:
            self.warnings.show_notes(result.warnings if result else ())
        self.retry.follow(error)
        for action, names in self._starts.items():
            action.setEnabled(bool(edits.new_names(project, names(project))))

    def select(self, key: Key) -> None:
        self.refresh()
        self.view.select_item(key)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._draw()

    def _add_commands(self) -> None:
        self.from_flow = make_action(
            self.view,
            "Add the flow's steps",
            lambda: self._add(edits.names_in_flow),
            icon="transit-connection-horizontal",
            help="Add a phase for each step at the top level of the flow diagram",
        )
        self.from_fmeca = make_action(
            self.view,
            "Add the FMECA's phases",
            lambda: self._add(edits.names_in_fmeca),
            icon="table-large",
            help="Add the phases that failure modes name",
        )
        self._starts = {self.from_flow: edits.names_in_flow, self.from_fmeca: edits.names_in_fmeca}
        export = partial(export_part, self, self.session, "phases")
        others = [
            make_action(self.view, text, run, icon=icon, shortcut=keys)
            for text, run, icon, keys in (
                ("Earlier", lambda: self._move(-1), "arrow-up", "Alt+Shift+Up"),
                ("Later", lambda: self._move(1), "arrow-down", "Alt+Shift+Down"),
                ("Delete phases", self._delete, "delete-outline", DELETE_ROWS_KEYS),
                ("Import phases…", self.session.import_requested.emit, "import", ""),
                ("Export phases…", export, "export", ""),
            )
        ]
        self.add_toolbar([*self._starts, *others])

    def _draw(self) -> None:
        diagram = timeline_diagram(self.session.project, self.width() - _SCROLL_BAR)
        self.picture.setVisible(bool(diagram.nodes))
        self.picture.setFixedHeight(min(round(diagram.height) + 2, _TALLEST_PICTURE))
        self.picture.set_diagram(diagram)

    def _apply(self, step: str, cells: Sequence[CellEdit]) -> None:
        project, by_row = self.session.project, texts_by_row(cells, _FIELDS)
        phases = list(project.phases.values())
        for row, texts in sorted(by_row.items()):
            if row < len(project.phases):
                phases[row] = edited_phase(project, phases[row], texts)
            else:
                phases.append(edited_phase(project, Phase(name=""), texts))
        self.session.apply(step, partial(edits.set_phases, phases=phases))

    def _add(self, names: Callable[[Project], list[str]]) -> None:
        self.session.edit("Add phases", lambda own: edits.add_named_phases(own, names(own)))

    def _move(self, steps: int) -> None:
        if phase := self.view.current_row():
            self.session.edit("Move phase", partial(edits.move_phase, key=phase.key, steps=steps))

    def _delete(self) -> None:
        if keys := [item.key for item in self.view.selected_items()]:
            step = f"Delete {counted(len(keys), 'phase')}"
            self.session.edit(step, partial(edits.remove_phases, keys=keys))

    def _follow_table(self) -> None:
        phase = self.view.current_row()
        self.picture.select_keys([phase.key] if phase else [])

    def _follow_picture(self) -> None:
        node, phase = self.picture.current, self.view.current_row()
        if node and self.picture.hasFocus() and not (phase and phase.key == node.key):
            self.select(node.key)


def _columns(project: Project, found: dict[Key, MissionPhaseResult]) -> list[SheetColumn[Phase]]:
    def gates() -> list[str]:
        """The tops of the trees come first."""
        keys = dict.fromkeys([*(tree.top for tree in project.trees.values()), *project.gates])
        return [project.gates[key].name for key in keys if key in project.gates]

    def typed(field: PhaseField, width: int) -> SheetColumn[Phase]:
        return SheetColumn(
            field,
            lambda phase: phase_cells(project, phase)[field],
            editable=True,
            help=HELP[field],
            width=width,
            choices=gates if field is PhaseField.GATE else None,
        )

    def figure(column: Column) -> SheetColumn[Phase]:
        def value(phase: Phase) -> float | None:
            return _FIGURES[column](found[phase.key]) if phase.key in found else None

        return SheetColumn(
            column.heading,
            value,
            show=lambda phase: column.show(value(phase)),
            help=column.help,
            width=105,
            numeric=True,
        )

    modes = modes_by_phase(project)
    named_by: SheetColumn[Phase] = SheetColumn(
        "Failure modes",
        lambda phase: len(modes.get(loose_name(phase.name), ())),
        help="How many rows of the FMECA name this phase.",
        width=110,
        numeric=True,
    )
    columns = [*map(typed, _FIELDS, _WIDTHS), *map(figure, _FIGURES)]
    return [*columns, named_by] if modes else columns
