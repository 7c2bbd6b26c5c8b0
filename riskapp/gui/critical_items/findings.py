"""What the Critical items workspace shows, worked out in the background."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from riskapp.analysis.fmeca.columns import item_name
from riskapp.analysis.fmeca.critical_list import (
    Grouping,
    ListedMode,
    list_columns,
    list_entries,
    listed_fields,
    unanalysed_single_points,
)
from riskapp.analysis.fmeca.matrix import RiskMatrix, risk_matrix
from riskapp.analysis.fmeca.single_points import with_single_points
from riskapp.analysis.fmeca.tables import item_criticality_table, items_table
from riskapp.display.chart import BarChart
from riskapp.display.table import Table
from riskapp.figures.fmeca.charts import pareto_chart
from riskapp.gui.fmeca.columns import sheet_column
from riskapp.gui.widgets.sheet_model import SheetColumn
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.keys import Key
from riskapp.model.project import Project

Value = TypeVar("Value")

# Ratings are changed in the worksheet; what answers a critical item is written here.
_EDITED_HERE = {"actions", "owner", "status", "rationale"}
# These go to the right, so that the reason, the action and the rationale are in view.
_DETAILS = {
    *("function", "component", "phase", "end_effect", "severity", "occurrence", "detection"),
    *("redundant", "safety_hazard", "screen_a", "screen_b", "screen_c"),
}
# For a column whose heading differs between the worksheets.
_COMMON_HEADINGS = {
    "severity": "Severity",
    "occurrence": "Likelihood",
    "detection": "Third rating",
    "rpn": "RPN or CN",
    "residual_rpn": "Residual RPN or CN",
}


@dataclass(frozen=True)
class CriticalCharts:
    """The risk matrix and the Pareto chart of the worksheets on show."""

    worksheet: Worksheet  # With the rows of all the worksheets on show.
    matrix: RiskMatrix
    pareto: BarChart


@dataclass(frozen=True)
class CriticalFindings:
    """All that the workspace shows of some worksheets."""

    worksheets: Sequence[Worksheet]
    entries: list[ListedMode]
    columns: dict[str, SheetColumn[ListedMode]]  # By the name of their field.
    items: Table
    unanalysed: int  # Single points that have no failure mode, and so no entry.
    item_criticality: Table
    charts: CriticalCharts | None  # None if the worksheets cannot share them.


def critical_findings(
    project: Project, worksheets: Sequence[Worksheet], by: Grouping
) -> CriticalFindings:
    """List the critical and undecided modes of some worksheets, by item or by function."""
    entries = list_entries(project, worksheets, by)
    names = listed_fields(project, worksheets, entries, by)
    names.sort(key=lambda name: name in _DETAILS and name != by)
    columns = _columns(project, worksheets, names)
    if by == "component":
        # A row that names no component is listed under its function.
        columns.pop("component", None)
        item: SheetColumn[ListedMode] = SheetColumn(
            "Item", lambda entry: item_name(project, entry.mode.item), width=150, multiline=True
        )
        columns = {"item": item} | columns
    first, charts = worksheets[0], None
    joined = replace(first, modes=tuple(mode for sheet in worksheets for mode in sheet.modes))
    # Worksheets may be design phases of one system, so their criticalities are never added up.
    is_alike = all(worksheet.scheme == first.scheme for worksheet in worksheets)
    if len(worksheets) == 1 or (is_alike and not first.scheme.has_criticality):
        marked = with_single_points(project, joined)
        charts = CriticalCharts(marked, risk_matrix(marked), pareto_chart(project, marked))
    only = first if len(worksheets) == 1 else replace(first, modes=())
    return CriticalFindings(
        worksheets,
        entries,
        columns,
        items_table(project, worksheets),
        len(unanalysed_single_points(project, worksheets)),
        item_criticality_table(project, only),
        charts,
    )


def _columns(
    project: Project, worksheets: Sequence[Worksheet], names: Sequence[str]
) -> dict[str, SheetColumn[ListedMode]]:
    known = {worksheet.key: list_columns(project, worksheet) for worksheet in worksheets}
    columns = {}
    for name in names:
        each = {
            key: sheet_column(project, own[name], own["critical"])
            for key, own in known.items()
            if name in own
        }
        columns[name] = _across_worksheets(name, each)
        if len(worksheets) > 1 and "worksheet" not in columns:
            columns["worksheet"] = SheetColumn("Worksheet", lambda e: e.worksheet.name, width=100)
    return columns


def _across_worksheets(
    name: str, each: dict[Key, SheetColumn[FailureMode]]
) -> SheetColumn[ListedMode]:
    """Make one column that reads each entry as its own worksheet does."""

    def reading(
        read: Callable[[SheetColumn[FailureMode], FailureMode], Value], otherwise: Value
    ) -> Callable[[ListedMode], Value]:
        def read_entry(entry: ListedMode) -> Value:
            column = each.get(entry.worksheet.key)
            return read(column, entry.mode) if column else otherwise

        return read_entry

    first = next(iter(each.values()))
    alike = all(column.heading == first.heading for column in each.values())
    return SheetColumn(
        first.heading if alike else _COMMON_HEADINGS.get(name, first.heading),
        reading(lambda column, mode: column.value(mode), None),
        editable=name in _EDITED_HERE,
        show=reading(SheetColumn.shown, ""),
        help=first.help if alike else "",
        width=130 if name == "single_point" else first.width,
        numeric=first.numeric,
        multiline=first.multiline,
        pinned=first.pinned,
        choices=first.choices,
        tone=reading(lambda column, mode: column.tone(mode) if column.tone else None, None),
    )
