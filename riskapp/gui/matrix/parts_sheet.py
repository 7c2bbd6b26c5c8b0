"""The parts list as a sheet, beside the matrix."""

from collections.abc import Sequence

from riskapp.analysis.parts.rates import FoundRate, rates_of
from riskapp.display.numbers import counted, number
from riskapp.formats.parts.rows import HELP, PartField, PartRows, part_text, parts_in_order
from riskapp.gui.session import Session
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn, texts_by_row
from riskapp.model.errors import EditRefusedError, RiskappError
from riskapp.model.functions import Component, by_subsystem
from riskapp.model.project import Project

_FIELDS = tuple(PartField)
NAME_COLUMN = _FIELDS.index(PartField.NAME)
_WIDTHS = {
    PartField.SUBSYSTEM: 90,
    PartField.NAME: 170,
    PartField.ASSEMBLY: 110,
    PartField.NUMBER: 95,
    PartField.QUANTITY: 70,
    PartField.RATE: 170,
    PartField.DUTY_CYCLE: 82,
    PartField.MASS: 72,
    PartField.ENTRY: 100,
    PartField.UNCERTAINTY: 120,
    PartField.SOURCE: 170,
    PartField.NOTE: 170,
}
_INDENT, _DEEPEST_INDENT = "    ", 8


class PartsSheet(SheetView[Component]):
    """The components in the order of the product tree, indented under their assemblies."""

    def __init__(self, session: Session) -> None:
        super().__init__(self._set_cells, identify=lambda part: part.key, grows=True)
        self._session = session
        self.setAccessibleName("Parts list")

    def refresh(self) -> None:
        project = self._session.project
        self.show_rows([_column(project, field) for field in _FIELDS], parts_in_order(project))

    def _set_cells(self, step: str, edits: Sequence[CellEdit]) -> None:
        shown, by_row = self.sheet.rows, texts_by_row(edits, _FIELDS)
        rows, keys = PartRows(self._session.project), {}
        try:
            for row, cells in by_row.items():
                if row >= len(shown):
                    above = shown[-1].subsystem if shown else ""
                    cells.setdefault(PartField.SUBSYSTEM, above)
                    cells[PartField.NAME] = cells.get(PartField.NAME) or f"Component {row + 1}"
                keys[row] = rows.edit(shown[row].key if row < len(shown) else None, cells).key
            for row, cells in by_row.items():
                if PartField.ASSEMBLY in cells:
                    rows.place(keys[row], rows.assembly_named(keys[row], cells[PartField.ASSEMBLY]))
        except RiskappError as error:
            raise EditRefusedError(error.problem, error.remedy, place=f"Row {row + 1}") from None
        self._session.apply(step, lambda _: rows.project())


def part_sentence(project: Project, part: Component) -> str:
    """Say how many of a part there are, and at what rate each fails."""
    rates = rates_of(project)
    fitted, rate = f"{part.name}: {rates.fitted[part.key]:,} in all", rates.of_part(part)
    if not isinstance(rate, FoundRate):
        return f"{fitted}. {rate.reason}"
    working = "" if rate.working == f"{number(rate.fpmh)} FPMH" else f" ({rate.working})"
    rows = counted(len(rates.modes_of(part.key)), "row")
    return f"{fitted}, each failing at {number(rate.fpmh)} FPMH{working}. {rows} in the FMECA."


def _column(project: Project, field: PartField) -> SheetColumn[Component]:
    rates = rates_of(project)

    def value(part: Component) -> str | float:
        numbers = {PartField.QUANTITY: part.quantity, PartField.DUTY_CYCLE: part.duty_cycle}
        return numbers.get(field, part_text(project, part, field))

    def indented(part: Component) -> str:
        return _INDENT * min(rates.tree.depths[part.key], _DEEPEST_INDENT) + part.name

    def rate(part: Component) -> str:
        """A rate that is not the part's own says whose it is."""
        if part.failure_rate and not part.entry:
            return str(part.failure_rate)
        if found := rates.own(part):
            return f"{number(found.fpmh)} FPMH ({'shared' if part.entry else 'FMECA'})"
        total = rates.sum_of_parts(part.key)
        return f"{number(total.fpmh)} FPMH (its parts)" if isinstance(total, FoundRate) else ""

    choices = {
        PartField.SUBSYSTEM: lambda: list(filter(None, by_subsystem(project.components))),
        PartField.ASSEMBLY: lambda: [part.name for part in project.components.values()],
        PartField.ENTRY: lambda: [entry.name for entry in project.data_entries.values()],
    }
    return SheetColumn(
        field,
        value,
        editable=True,
        show={PartField.NAME: indented, PartField.RATE: rate}.get(field),
        help=HELP[field],
        width=_WIDTHS[field],
        numeric=field in (PartField.QUANTITY, PartField.DUTY_CYCLE, PartField.MASS),
        pinned=field is PartField.NAME,
        free_text=field in (PartField.SOURCE, PartField.NOTE),
        choices=choices.get(field),
    )
