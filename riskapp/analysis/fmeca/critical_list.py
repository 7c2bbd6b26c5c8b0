"""The critical items list of one worksheet or of several: its failure modes, and its items."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Literal

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import WorksheetColumn, all_columns
from riskapp.analysis.fmeca.single_points import SinglePoints, single_point_text
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.keys import Key
from riskapp.model.project import Project

Grouping = Literal["component", "function"]

_LIST_COLUMNS = (
    *("number", "name", "phase", "end_effect", "severity", "occurrence", "detection", "rpn"),
    *("action_priority", "criticality", "single_point", "redundant", "safety_hazard"),
    *("screen_a", "screen_b", "screen_c", "reason", "actions", "owner", "status"),
    *("residual_rpn", "rationale"),
)
_ALWAYS_LISTED = {"name", "severity", "reason", "actions", "rationale"}
SINGLE_POINT_HELP = (
    "Whether this failure alone loses a function or causes a top event, and what says so: the "
    "worksheet, the function/component matrix or a fault tree."
)


@dataclass(frozen=True, slots=True)
class ListedMode:
    """A failure mode that is critical or undecided."""

    worksheet: Worksheet
    row: int
    undecided: bool

    @property
    def mode(self) -> FailureMode:
        return self.worksheet.modes[self.row]


@dataclass(frozen=True, slots=True)
class CriticalItem:
    """A component or a function that is on the list, with the failure modes that put it there."""

    key: Key | None  # Of a component or a function. None gathers the rows that name neither.
    entries: list[ListedMode]  # Empty for a single point that has no failure mode yet.
    single_point: list[str]  # What says that it is one.

    @property
    def undecided(self) -> bool:
        """Tell whether anything about it is still open."""
        return not self.entries or any(entry.undecided for entry in self.entries)


def list_entries(
    project: Project, worksheets: Sequence[Worksheet], by: Grouping
) -> list[ListedMode]:
    """List the undecided rows, then the critical ones, each by component or by function.

    Groups follow the project's order. By component, rows that name none follow by function.
    """
    known = (*project.components, *project.functions)
    group_of = attrgetter("item" if by == "component" else "function")
    places = {key: place for place, key in enumerate(known)}
    single_points = SinglePoints(project)
    entries = []
    for worksheet in worksheets:
        for row, mode in enumerate(worksheet.modes):
            if verdict := risk.verdict(single_points.marked(mode), worksheet.scheme):
                entries.append(ListedMode(worksheet, row, verdict == risk.UNDECIDED))
    entries.sort(key=lambda e: (not e.undecided, places.get(group_of(e.mode), len(places))))
    return entries


def critical_items(project: Project, worksheets: Sequence[Worksheet]) -> list[CriticalItem]:
    """Gather the list by item, with the undecided items first."""
    single_points = SinglePoints(project)
    groups: dict[Key | None, list[ListedMode]] = {}
    for entry in list_entries(project, worksheets, "component"):
        groups.setdefault(entry.mode.item, []).append(entry)
    for key in unanalysed_single_points(project, worksheets):
        groups[key] = []
    items = []
    for item, entries in groups.items():
        sources = [s for e in entries for s in single_points.of_mode(e.mode, e.worksheet.scheme)]
        sources += single_points.of_component(item)
        items.append(CriticalItem(item, entries, list(dict.fromkeys(sources))))
    return sorted(items, key=lambda item: not item.undecided)


def unanalysed_single_points(project: Project, worksheets: Sequence[Worksheet]) -> list[Key]:
    """List the single-point components that have no failure mode in any worksheet.

    They are undecided, but only where single points are a criterion.
    """
    if all(worksheet.scheme.single_point_limit is None for worksheet in worksheets):
        return []
    single_points = SinglePoints(project)
    analysed = {mode.component for sheet in project.worksheets.values() for mode in sheet.modes}
    return [
        key for key in project.components if key not in analysed and single_points.of_component(key)
    ]


def list_columns(project: Project, worksheet: Worksheet) -> dict[str, WorksheetColumn]:
    """Give a worksheet's columns as its list has them: single points are those of any source."""
    columns, single_points = all_columns(project, worksheet), SinglePoints(project)
    columns["single_point"] = replace(
        columns["single_point"],
        help=SINGLE_POINT_HELP,
        editable=False,
        get=lambda mode: single_point_text(single_points.of_mode(mode, worksheet.scheme)),
    )
    return columns


def listed_fields(
    project: Project, worksheets: Sequence[Worksheet], entries: Sequence[ListedMode], by: Grouping
) -> list[str]:
    """Name the list's columns, leaving out most of those that would be empty."""
    columns = {worksheet.key: list_columns(project, worksheet) for worksheet in worksheets}

    def is_filled(name: str) -> bool:
        cells = ((columns[entry.worksheet.key].get(name), entry.mode) for entry in entries)
        return any(column and column.get(mode) not in (None, "") for column, mode in cells)

    names = (by, "function" if by == "component" else "component", *_LIST_COLUMNS)
    return [name for name in names if name in _ALWAYS_LISTED or is_filled(name)]
