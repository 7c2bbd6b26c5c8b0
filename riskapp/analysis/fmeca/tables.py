"""A worksheet's tables. They stand below `formats`, so that the exports write the same ones."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import zip_longest

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import (
    WorksheetColumn,
    all_columns,
    filled,
    item_name,
    mode_title,
    shown_columns,
)
from riskapp.analysis.fmeca.critical import item_class, item_criticalities, modes_left_out
from riskapp.analysis.fmeca.critical_list import (
    SINGLE_POINT_HELP,
    CriticalItem,
    Grouping,
    critical_items,
    list_columns,
    list_entries,
    listed_fields,
    unanalysed_single_points,
)
from riskapp.analysis.fmeca.single_points import single_point_text, with_single_points
from riskapp.display.numbers import counted, listed
from riskapp.display.table import Cell, Column, Table
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import Scheme, rating_text
from riskapp.model.project import Project

_MODES_NAMED = 6  # For one item; the rest are counted.


def modes_table(
    title: str, columns: Sequence[WorksheetColumn], modes: Sequence[FailureMode], note: str = ""
) -> Table:
    """Tabulate some rows in some columns. Each row of the table has its mode's key."""
    getters = [column.get for column in columns]
    return Table(
        title,
        [column.for_table() for column in columns],
        [[get(mode) for get in getters] for mode in modes],
        note,
        keys=[(mode.key,) for mode in modes],
    )


def worksheet_table(project: Project, worksheet: Worksheet, names: Sequence[str] = ()) -> Table:
    """The worksheet with its listed rows marked: the named columns, or else those on show.

    Columns that are empty throughout are left out.
    """
    known, modes, scheme = all_columns(project, worksheet), worksheet.modes, worksheet.scheme
    columns = [known[name] for name in names if name in known] or shown_columns(project, worksheet)
    used = filled(columns, modes) | {"name"}
    table = modes_table(worksheet.name, [c for c in columns if c.name in used], modes)
    marked = {row for row, mode in enumerate(modes) if known["critical"].get(mode)}
    note = f"{scheme.kind.label} scheme. {risk.criteria(scheme)}"
    return replace(table, note=note, marked=marked)


def critical_table(
    project: Project, worksheet: Worksheet, by: Grouping, only_rows: Collection[int] | None = None
) -> Table:
    """The CIL, by component, or the CFL, by function. `only_rows` filters it."""
    entries = list_entries(project, [worksheet], by)
    if only_rows is not None:
        wanted = set(only_rows)
        entries = [entry for entry in entries if entry.row in wanted]
    known = list_columns(project, worksheet)
    undecided = sum(entry.undecided for entry in entries)
    notes = [risk.criteria(worksheet.scheme), undecided_note(undecided)]
    if unanalysed := unanalysed_single_points(project, [worksheet]):
        names = [item_name(project, key) for key in unanalysed]
        notes.append(f"Undecided single points with no failure mode yet: {listed(names, 10)}.")
    table = modes_table(
        "Critical items list" if by == "component" else "Critical functions list",
        [known[name] for name in listed_fields(project, [worksheet], entries, by)],
        [entry.mode for entry in entries],
        " ".join(filter(None, notes)),
    )
    return replace(table, marked=range(undecided))


def undecided_note(count: int) -> str:
    """Explain the undecided rows at the head of a list, if there are any."""
    if not count:
        return ""
    return (
        f"The list starts with {counted(count, 'undecided failure mode')}, which a missing or "
        "unreadable rating could make critical."
    )


def items_table(project: Project, worksheets: Sequence[Worksheet]) -> Table:
    """The critical items, one to a row, with the undecided ones first and marked."""
    items = critical_items(project, worksheets)
    columns = [
        Column("Item"),
        Column("Single point", help=SINGLE_POINT_HELP),
        Column("Worst severity", help="Among its listed failure modes, in each worksheet."),
        Column("Critical", "integer", "How many of its failure modes are critical."),
        Column("Undecided", "integer", "How many a missing rating could make critical."),
        Column("Unanswered", "integer", "How many have neither an action nor a rationale."),
        Column("Failure modes"),
    ]
    assumed = [worksheet.name for worksheet in worksheets if worksheet.scheme.is_assumed]
    note = "The counts are of failure modes. Unanswered ones have neither action nor rationale."
    if any(item.undecided for item in items):
        note += " The marked items are undecided: a rating, or any failure mode, is missing."
    if assumed:
        note += f" The scale was assumed, and is not confirmed, in {listed(assumed)}."
    return Table(
        "Critical items",
        columns,
        [_item_row(project, item, len(worksheets) > 1) for item in items],
        note,
        {row for row, item in enumerate(items) if item.undecided},
        [(item.key,) if item.key else () for item in items],
    )


def _item_row(project: Project, item: CriticalItem, name_worksheets: bool) -> list[Cell]:
    modes = [entry.mode for entry in item.entries]
    undecided = sum(entry.undecided for entry in item.entries)
    titles = [mode_title(project, mode) for mode in modes[:_MODES_NAMED]]
    if len(modes) > _MODES_NAMED:
        titles.append(f"and {len(modes) - _MODES_NAMED:,} more")
    return [
        item_name(project, item.key),
        single_point_text(item.single_point),
        _worst_severities(item, name_worksheets) or "No failure mode yet",
        len(modes) - undecided,
        undecided,
        sum(not mode.is_answered for mode in modes),
        "; ".join(titles),
    ]


def _worst_severities(item: CriticalItem, name_worksheets: bool) -> str:
    """Scales differ, so each worksheet has a worst of its own."""
    lines = []
    for worksheet in {entry.worksheet.key: entry.worksheet for entry in item.entries}.values():
        scale = worksheet.scheme.severity
        ratings = {entry.mode.severity for entry in item.entries if entry.worksheet is worksheet}
        bands = [band for rating in ratings if (band := scale.band(rating)) is not None]
        worst = str(scale.levels[max(bands)]) if bands else "Not rated"
        lines.append(f"{worst} ({worksheet.name})" if name_worksheets else worst)
    return "\n".join(lines)


def item_criticality_table(project: Project, worksheet: Worksheet) -> Table:
    """MIL-STD-1629A's criticality numbers, worst class first. Empty under other schemes."""
    scale = worksheet.scheme.severity
    worksheet = with_single_points(project, worksheet)
    sums = item_criticalities(worksheet)
    groups = sorted(sums, key=lambda group: (-(scale.rank(group.severity) or 0), -sums[group]))
    phases = {item_class(mode).phase: mode.phase for mode in reversed(worksheet.modes) if sums}
    columns = [Column("Item"), Column(scale.name)]
    rows: list[list[Cell]] = [
        [item_name(project, group.item), rating_text(group.severity)] for group in groups
    ]
    if any(group.phase for group in groups):
        columns.append(Column("Mission phase"))
        rows = [[*row, phases[group.phase]] for row, group in zip(rows, groups, strict=True)]
    explanation = "The sum of β α λ t over the modes of one class and one mission phase."
    columns.append(Column("Item criticality", "number", explanation))
    rows = [[*row, sums[group]] for row, group in zip(rows, groups, strict=True)]
    left_out, note = modes_left_out(worksheet), ""
    if incomplete := {row for row, group in enumerate(groups) if left_out[group]}:
        columns.append(Column("Modes left out", "integer", "They lack β, α, λ or t."))
        rows = [[*row, left_out[group]] for row, group in zip(rows, groups, strict=True)]
        note = "The marked sums may be too low: they leave out modes that lack β, α, λ or t."
    return Table(
        "Item criticality",
        columns,
        rows,
        note,
        incomplete,
        keys=[(group.item,) if group.item else () for group in groups],
    )


def scales_table(scheme: Scheme) -> Table:
    """The scales side by side, each with its worst level at the top."""
    scales = scheme.scales.values()
    levels = ([str(level) for level in reversed(scale.levels)] for scale in scales)
    return Table(
        "Scales",
        [Column(scale.name) for scale in scales],
        list(zip_longest(*levels, fillvalue="")),
        "The worst of each is at the top.",
    )
