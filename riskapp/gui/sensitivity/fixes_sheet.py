"""The candidate fixes as a sheet, with the ways to start one."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

from riskapp.analysis.fmeca.columns import mode_title
from riskapp.analysis.quantify.results import TopResult
from riskapp.figures.results.summary import title
from riskapp.formats.fixes import (
    HELP,
    NUMERIC,
    FixEditor,
    FixField,
    FixRow,
    fix_cells,
    fix_rows,
    heading_of,
)
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, make_action
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.picker import Picker, matching
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn, texts_by_row
from riskapp.model.edits.fixes import add_action_fix, add_unit_fix, remove_effects
from riskapp.model.keys import Key
from riskapp.model.links import failure_modes
from riskapp.model.project import Project

_FIELDS = tuple(FixField)
_CLOSED = ("Done", "Rejected")  # An action with such a status needs no fix.
_WIDTHS = {FixField.NAME: 230, FixField.EVENT: 210}


class FixesSheet(SheetView[FixRow]):
    """A row for each effect of a fix."""

    def __init__(self, session: Session) -> None:
        super().__init__(self._set_cells, identify=lambda row: row.fix.key, grows=True)
        self._session = session
        self.setAccessibleName("Candidate fixes")
        self.delete = make_action(self, "Delete rows", self._delete, shortcut=DELETE_ROWS_KEYS)

    def refresh(self, taken: Collection[Key]) -> None:
        """Show the project's fixes. Those that the plan on show takes stand out."""
        project = self._session.project
        columns = [_column(project, field) for field in _FIELDS]
        self.show_rows(columns, fix_rows(project), lambda row: row.fix.key in taken)

    def select_fix(self, key: Key) -> None:
        self.select_item(key, _FIELDS.index(FixField.COST))
        self.setFocus()

    def add_unit(self, result: TopResult) -> None:
        events = self._session.project.events
        leading = (key for event in result.events for key in event.sources)
        titles = {key: title(events[key]) for key in leading}
        self._pick("Add a unit", "Event, the leading one first", titles, add_unit_fix)

    def add_action(self) -> None:
        project = self._session.project
        started = {key for fix in project.fixes.values() for key in fix.actions}
        modes = {mode.key: mode for mode in failure_modes(project) if mode.key not in started}
        titles = {
            key: f"{mode_title(project, mode)}: {' '.join(mode.actions.split())}"
            for key, mode in modes.items()
            if mode.actions.strip() and mode.status not in _CLOSED
        }
        if not titles:
            notify(self, "The FMECA has no open recommended action without a fix.", "warning")
            return
        self._pick(
            "Add a fix", "Recommended action", titles, lambda p, key: add_action_fix(p, modes[key])
        )

    def _pick(
        self,
        step: str,
        prompt: str,
        titles: Mapping[Key, str],
        add: Callable[[Project, Key], Project],
    ) -> None:
        def take(key: Key, _typed: str) -> None:
            self._session.apply(step, lambda project: add(project, key))
            self.select_fix(list(self._session.project.fixes)[-1])

        Picker(self, step, prompt, partial(matching, titles), take).open()

    def _delete(self) -> None:
        rows = self.selected_items()
        self._session.edit("Delete fixes", partial(remove_effects, rows=rows))

    def _set_cells(self, step: str, edits: Sequence[CellEdit]) -> None:
        shown, by_row = self.sheet.rows, texts_by_row(edits, _FIELDS)
        editor = FixEditor(self._session.project)
        for row, cells in by_row.items():
            editor.edit(shown[row] if row < len(shown) else None, cells)
        self._session.apply(step, lambda _: editor.project())


def _column(project: Project, field: FixField) -> SheetColumn[FixRow]:
    choices: dict[FixField, Callable[[], Sequence[str]]] = {
        FixField.EVENT: lambda: [event.name for event in project.events.values()],
        FixField.APPLIED: lambda: ("Yes", "No"),
    }

    def described(row: FixRow) -> str:
        event = project.events.get(row.effect.event) if row.effect else None
        return title(event) if event else ""

    return SheetColumn(
        heading_of(project, field),
        lambda row: fix_cells(project, row)[field],
        editable=True,
        show=described if field is FixField.EVENT else None,
        help=HELP[field],
        width=_WIDTHS.get(field, 90),
        numeric=field in NUMERIC,
        pinned=field is FixField.NAME,
        choices=choices.get(field),
    )
