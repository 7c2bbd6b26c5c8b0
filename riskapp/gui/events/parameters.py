"""The shared parameters, which events' formulas use by name."""

from collections.abc import Mapping, Sequence
from functools import partial

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.display.numbers import listed
from riskapp.formats.events.rows import ParameterField, ParameterRows
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import DELETE_ROWS_KEYS, make_action
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.live_panel import LivePanel
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn, texts_by_row
from riskapp.model.edits.events import parameter_users, remove_parameters
from riskapp.model.errors import InputError
from riskapp.model.expressions import PARAMETER_UNITS, Parameter, Reference
from riskapp.model.formula_text import formula_text
from riskapp.model.keys import Key

_PURPOSE = (
    "A parameter is a value that several events share, drawn once in each Monte Carlo trial. "
    "Type a name in the last row, and a value such as 2e-6 or lognormal(2e-6, 3). Then give an "
    "event the formula exponential(Name, mission_time). Times are in hours, and rates per hour."
)
_FIELDS = tuple(ParameterField)


class ParameterEditor(LivePanel):
    """A sheet of the parameters, with each one's point value and users."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view: SheetView[Parameter] = SheetView(
            self._apply, identify=lambda parameter: parameter.key, grows=True
        )
        self.view.setAccessibleName("Shared parameters")
        self.delete_action = make_action(
            self.view,
            "Delete parameters",
            self._delete,
            icon="delete-outline",
            shortcut=DELETE_ROWS_KEYS,
        )
        self.add_toolbar([self.delete_action], self.view.search_box("Search parameters"))
        purpose = Label(_PURPOSE, tone="muted")
        purpose.setContentsMargins(8, 4, 8, 6)
        self.body.addWidget(purpose)
        self.body.addWidget(self.view)
        self.setFocusProxy(self.view)

    def refresh(self) -> None:
        project = self.session.project
        users, evaluator = parameter_users(project), Evaluator.of(project)

        def value(parameter: Parameter) -> float | str:
            try:
                return float(evaluator.value(Reference(parameter.key)))
            except InputError:
                return "error"

        columns: list[SheetColumn[Parameter]] = [
            SheetColumn(ParameterField.NAME, lambda item: item.name, editable=True, width=130),
            SheetColumn(ParameterField.LABEL, lambda item: item.label, editable=True, width=170),
            SheetColumn(
                ParameterField.FORMULA,
                lambda item: formula_text(item.expression, project.parameters),
                editable=True,
                help="A number, arithmetic, or a distribution: lognormal(mean, error factor).",
                width=210,
            ),
            SheetColumn(
                ParameterField.UNIT,
                lambda item: item.unit,
                editable=True,
                help="Says what the number is. It converts nothing.",
                width=80,
                choices=lambda: PARAMETER_UNITS,
            ),
            SheetColumn("Point value", value, help="The value outside Monte Carlo.", numeric=True),
            SheetColumn("Used by", lambda item: listed(users.get(item.key, ())), width=170),
        ]
        self.view.show_rows(columns, list(project.parameters.values()))

    def select(self, key: Key) -> None:
        self.refresh()
        self.view.select_item(key)

    def _apply(self, step: str, edits: Sequence[CellEdit]) -> None:
        by_row = texts_by_row(edits, _FIELDS)
        rows = ParameterRows(self.session.project)
        keyed = {self._named(rows, row, cells): cells for row, cells in by_row.items()}
        for key, cells in keyed.items():
            rows.edit(key, cells)
        for key in (key for key, cells in keyed.items() if ParameterField.FORMULA in cells):
            rows.check(key)
        self.session.apply(step, lambda _: rows.project())

    def _named(self, rows: ParameterRows, row: int, cells: Mapping[ParameterField, str]) -> Key:
        shown = self.view.sheet.rows
        if row >= len(shown):
            return rows.name(None, cells.get(ParameterField.NAME, ""))
        return rows.name(shown[row].key, cells.get(ParameterField.NAME, shown[row].name))

    def _delete(self) -> None:
        keys = [item.key for item in self.view.selected_items()]
        self.session.edit("Delete parameters", partial(remove_parameters, keys=keys))
