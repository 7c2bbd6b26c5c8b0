"""The worksheets, and their critical items."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from riskapp.analysis.fmeca.columns import WorksheetColumn, filled, shown_columns
from riskapp.analysis.fmeca.critical_list import list_columns, list_entries
from riskapp.analysis.fmeca.risk import assumption, criteria, critical_rule
from riskapp.analysis.fmeca.single_points import with_single_points
from riskapp.analysis.fmeca.tables import (
    item_criticality_table,
    items_table,
    modes_table,
    scales_table,
    undecided_note,
)
from riskapp.display.table import Table
from riskapp.figures.fmeca.charts import matrix_chart, pareto_chart
from riskapp.figures.fmeca.summary import key_figures
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import Scheme
from riskapp.model.project import Project
from riskapp.reports.document import Block, Facts, Section
from riskapp.reports.findings import Findings

# Columns that share one cell on paper, under a common heading.
_JOINED = {
    "Effects": ("local_effect", "next_effect", "end_effect"),
    "Controls": ("controls", "detection_method"),
    "Screens": ("screen_a", "screen_b", "screen_c"),
    "Actions": ("actions", "owner", "due", "status", "action_taken"),
    "Ratings after action": ("residual_severity", "residual_occurrence", "residual_detection"),
}
_JOINED_IN_WORKSHEET = _JOINED | {"Function": ("function", "component")}
_SYMBOLS = {
    "effect_probability": "β",
    "mode_ratio": "α",
    "failure_rate": "λ",
    "operating_time": "t",
    "action_priority": "AP",
    "redundant": "R",
    "safety_hazard": "SH",
}
_LISTED = (
    *("component", "number", "function", "name", "phase"),
    *("local_effect", "next_effect", "end_effect", "severity", "occurrence", "detection"),
    *("rpn", "action_priority", "criticality", "single_point", "redundant", "safety_hazard"),
    *("screen_a", "screen_b", "screen_c", "reason"),
    *("actions", "owner", "due", "status", "residual_rpn", "rationale"),
)
_ALWAYS_SHOWN = {"name", "reason", "actions", "rationale"}


def worksheet_section(findings: Findings) -> Section:
    project = findings.project
    return Section(
        "FMECA worksheet",
        [
            _condensed(
                sheet.name,
                shown_columns(project, sheet),
                sheet.modes,
                sheet.scheme,
                _JOINED_IN_WORKSHEET,
            )
            for sheet in _worksheets(project)
        ],
    )


def critical_items_section(findings: Findings) -> Section:
    project, worksheets = findings.project, _worksheets(findings.project)
    sections = [Section("The items", [_items(project, worksheets)])]
    for worksheet in worksheets:
        of = f": {worksheet.name}" if len(worksheets) > 1 else ""
        sections += [
            Section(f"Criteria and counts{of}", _criteria(project, worksheet)),
            Section(f"The list{of}", [_list(project, worksheet)]),
        ]
    warnings = [
        f"{worksheet.name}: {assumption(worksheet.scheme)}"
        for worksheet in worksheets
        if worksheet.scheme.is_assumed
    ]
    return Section("Critical items", warnings, sections)


def _worksheets(project: Project) -> list[Worksheet]:
    return [worksheet for worksheet in project.worksheets.values() if worksheet.modes]


def _items(project: Project, worksheets: Sequence[Worksheet]) -> Table | str:
    """Leave out the last column, which names the failure modes: the list follows."""
    table = items_table(project, worksheets)
    if not table.rows:
        return "No item is critical."
    return replace(table, columns=table.columns[:-1], rows=[row[:-1] for row in table.rows])


def _criteria(project: Project, worksheet: Worksheet) -> list[Block]:
    worksheet = with_single_points(project, worksheet)
    matrix, pareto = matrix_chart(worksheet), pareto_chart(project, worksheet)
    scheme = worksheet.scheme
    blocks: list[Block] = [
        f"Scheme: {scheme.kind.label}. {critical_rule(scheme)}",
        Facts(key_figures(worksheet)),
        scales_table(scheme),
    ]
    if any(any(texts) for texts in matrix.texts):
        blocks.append(matrix)
    if pareto.names:
        blocks.append(pareto)
    return [*blocks, item_criticality_table(project, worksheet)]


def _list(project: Project, worksheet: Worksheet) -> Table | str:
    entries = list_entries(project, [worksheet], "component")
    if not entries:
        return f"No failure mode is critical. {assumption(worksheet.scheme)}".strip()
    modes, undecided = [entry.mode for entry in entries], sum(e.undecided for e in entries)
    known = list_columns(project, worksheet)
    columns = [known[name] for name in _LISTED if name in known]
    table = _condensed("Critical items list", columns, modes, worksheet.scheme, _JOINED)
    note = f"{table.note} {undecided_note(undecided)}".strip()
    return replace(table, note=note, marked=range(undecided))


def _condensed(
    title: str,
    columns: Sequence[WorksheetColumn],
    modes: Sequence[FailureMode],
    scheme: Scheme,
    joined: Mapping[str, Sequence[str]],
) -> Table:
    """Fit a worksheet across a page: no empty columns, initials for ratings, kin joined."""
    used = filled(columns, modes) | _ALWAYS_SHOWN
    groups: dict[str, list[WorksheetColumn]] = {}
    for column in (column for column in columns if column.name in used):
        shared = next((head for head, kin in joined.items() if column.name in kin), column.name)
        groups.setdefault(shared, []).append(column)
    short = _SYMBOLS | {name: scale.name[:1] for name, scale in scheme.scales.items()}
    if len(set(short.values())) < len(short):
        short = _SYMBOLS
    condensed = [_joined(head, kin) if len(kin) > 1 else kin[0] for head, kin in groups.items()]
    legend = "".join(f"{short[c.name]}: {c.heading}. " for c in condensed if c.name in short)
    condensed = [replace(c, heading=short.get(c.name, c.heading)) for c in condensed]
    return modes_table(title, condensed, modes, legend + criteria(scheme))


def _joined(heading: str, columns: Sequence[WorksheetColumn]) -> WorksheetColumn:
    def text(mode: FailureMode) -> str:
        cells = ((column, column.text(mode)) for column in columns)
        return "\n".join(
            cell if column.name in ("function", "actions") else f"{column.heading}: {cell}"
            for column, cell in cells
            if cell
        )

    return WorksheetColumn(heading, heading, "", "text", False, text)
