"""The critical items list, and a page to sign for each of its items."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from riskapp.analysis.fmeca.columns import (
    WorksheetColumn,
    component_name,
    filled,
    item_name,
    mode_title,
)
from riskapp.analysis.fmeca.critical_list import (
    CriticalItem,
    ListedMode,
    critical_items,
    list_columns,
    list_entries,
)
from riskapp.analysis.fmeca.risk import assumption, critical_rule
from riskapp.analysis.fmeca.single_points import with_single_points
from riskapp.analysis.fmeca.tables import (
    item_criticality_table,
    items_table,
    scales_table,
    undecided_note,
)
from riskapp.display.numbers import counted
from riskapp.display.table import KeyFigure, Table
from riskapp.figures.fmeca.charts import matrix_chart, pareto_chart
from riskapp.figures.fmeca.summary import key_figures
from riskapp.figures.results.tables import without_columns, without_empty_columns
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.title_block import Approval
from riskapp.reports.document import Block, Facts, ReportSection
from riskapp.reports.findings import ReportFindings
from riskapp.reports.sections.fmeca import JOINED, condensed_table, filled_worksheets
from riskapp.reports.sections.front import signatures

_EFFECTS = ("phase", "local_effect", "next_effect", "end_effect")
_RATINGS = ("severity", "occurrence", "detection", "rpn", "action_priority", "criticality")
_FLAGS = ("single_point", "redundant", "safety_hazard", "screen_a", "screen_b", "screen_c")
_ASSESSMENT = (*_RATINGS, *_FLAGS, "reason")
_ACTIONS = ("actions", "owner", "due", "status")
_LISTED = (
    "number",
    "function",
    "name",
    *_EFFECTS,
    *_ASSESSMENT,
    *_ACTIONS,
    "residual_rpn",
    "rationale",
)
_ON_ITS_PAGE = (
    *("function", "causes", *_EFFECTS, *_ASSESSMENT, "controls", "detection_method"),
    *(*_ACTIONS, "action_taken", "residual_rpn", "rationale"),
)
_USUAL_ROLES = ("Prepared", "Approved")


def critical_items_section(findings: ReportFindings) -> ReportSection:
    """Give each worksheet's list, then its criteria and charts, then the totals by item."""
    project, worksheets = findings.project, filled_worksheets(findings.project)
    suffixes = {sheet.key: f": {sheet.name}" if len(worksheets) > 1 else "" for sheet in worksheets}
    lists = [ReportSection(f"The list{suffixes[w.key]}", [_list(project, w)]) for w in worksheets]
    criteria = [
        ReportSection(f"Criteria and counts{suffixes[w.key]}", _criteria(project, w))
        for w in worksheets
    ]
    warnings = [
        f"{worksheet.name}: {assumption(worksheet.scheme)}"
        for worksheet in worksheets
        if worksheet.scheme.is_assumed
    ]
    by_item = ReportSection("Totals by item", _totals(project, worksheets))
    return ReportSection("Critical items", warnings, [*lists, *criteria, by_item])


def item_pages(project: Project) -> ReportSection:
    """Give a page for each critical item, with its failure modes and lines to sign."""
    worksheets = filled_worksheets(project)
    columns = {worksheet.key: list_columns(project, worksheet) for worksheet in worksheets}
    pages = [_item_page(project, item, columns) for item in critical_items(project, worksheets)]
    if not pages:
        return ReportSection("Critical item sheets", ["No item is critical."])
    return ReportSection("Critical item sheets", (), pages)


def _list(project: Project, worksheet: Worksheet) -> Table | str:
    entries = list_entries(project, [worksheet], "component")
    if not entries:
        return f"No failure mode is critical. {assumption(worksheet.scheme)}".strip()
    modes, undecided = [entry.mode for entry in entries], sum(e.undecided for e in entries)
    known = list_columns(project, worksheet)
    columns = [_item_column(project), *(known[name] for name in _LISTED if name in known)]
    notes = [undecided_note(undecided)]
    if not filled([known["actions"]], modes):
        notes.append("No action is recommended yet.")
    if not any(mode.rationale for mode in modes):
        notes.append("No retention rationale is given yet.")

    table = condensed_table("Critical items list", columns, modes, worksheet.scheme, JOINED)
    return replace(
        table, note=" ".join(filter(None, [table.note, *notes])), marked=range(undecided)
    )


def _item_column(project: Project) -> WorksheetColumn:
    def item(mode: FailureMode) -> str:
        """A row that names no component has its function for an item, and that has a column."""
        function = project.functions.get(mode.function or "")
        numbered = f"Function {function.number}" if function and function.number else ""
        return component_name(project, mode) or numbered

    return WorksheetColumn("item", "Item", "", "text", False, item)


def _criteria(project: Project, worksheet: Worksheet) -> list[Block]:
    """Tables come last: they fill the page after a chart, whatever comes next."""
    worksheet = with_single_points(project, worksheet)
    matrix, pareto = matrix_chart(worksheet), pareto_chart(project, worksheet)
    scheme = worksheet.scheme
    blocks: list[Block] = [
        f"Scheme: {scheme.kind.label}. {critical_rule(scheme)}",
        Facts(key_figures(worksheet)),
    ]
    if len(matrix.columns) > 1 and any(any(texts) for texts in matrix.texts):
        blocks.append(matrix)
    if pareto.names:
        blocks.append(pareto)
    return [
        *blocks,
        without_empty_columns(scales_table(scheme)),
        item_criticality_table(project, worksheet),
    ]


def _totals(project: Project, worksheets: Sequence[Worksheet]) -> list[Block]:
    """An item with one failure mode is left out, since it would only repeat its row of the list."""
    table, items = items_table(project, worksheets), critical_items(project, worksheets)
    kept = [
        (item, row) for item, row in zip(items, table.rows, strict=True) if len(item.entries) != 1
    ]
    undecided = {at for at, (item, _) in enumerate(kept) if item.undecided}
    title = "Items with several critical failure modes, or with no failure mode yet"
    table = Table(title, table.columns, [row for _, row in kept], table.note, undecided)
    idle = ["Failure modes"] if undecided else ["Failure modes", "Undecided"]
    return [without_empty_columns(without_columns(table, idle))]


def _item_page(
    project: Project, item: CriticalItem, columns: Mapping[Key, Mapping[str, WorksheetColumn]]
) -> ReportSection:
    undecided = sum(entry.undecided for entry in item.entries)
    opening = f"It has {counted(len(item.entries) - undecided, 'critical failure mode')}."
    if not item.entries:
        opening = "It is a single point of failure with no failure mode yet, so it is undecided."
    elif undecided:
        opening += f" Undecided, for want of a rating: {undecided:,}."
    modes = [_mode_facts(project, entry, columns[entry.worksheet.key]) for entry in item.entries]
    # The dates in the title block are those of the whole document.
    approvals = [replace(line, date="") for line in project.title.approvals]
    name = item_name(project, item.key)
    to_sign = signatures(
        f"Acceptance: {name}", approvals or [Approval(role=role) for role in _USUAL_ROLES]
    )
    return ReportSection(name, [opening, *modes, to_sign], own_page=True)


def _mode_facts(
    project: Project, entry: ListedMode, columns: Mapping[str, WorksheetColumn]
) -> Facts:
    mode, facts = entry.mode, []
    if len(project.worksheets) > 1:
        facts.append(KeyFigure("Worksheet", entry.worksheet.name))
    for column in (columns[name] for name in _ON_ITS_PAGE if name in columns):
        text = column.for_table().show(column.get(mode)) if column.text(mode) else ""
        if column.scale and (band := column.scale.band(getattr(mode, column.name))) is not None:
            level = column.scale.levels[band]
            text = str(level) if level.value == getattr(mode, column.name) else text
        if text or column.name == "rationale":
            facts.append(KeyFigure(column.heading, text or "None is given yet."))
    if entry.worksheet.scheme.is_assumed:
        facts.append(KeyFigure("Warning", assumption(entry.worksheet.scheme)))
    return Facts(facts, f"Failure mode {mode_title(project, mode)}")
