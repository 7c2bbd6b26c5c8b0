"""The worksheets, fitted to a page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from riskapp.analysis.fmeca.columns import WorksheetColumn, filled, shown_columns
from riskapp.analysis.fmeca.risk import criteria
from riskapp.analysis.fmeca.tables import (
    modes_table,
)
from riskapp.display.table import Table
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import Scheme
from riskapp.model.project import Project
from riskapp.reports.document import ReportSection
from riskapp.reports.findings import ReportFindings

# Columns that share one cell on paper, under a common heading.
JOINED = {
    "Effects": ("local_effect", "next_effect", "end_effect"),
    "Controls": ("controls", "detection_method"),
    "Screens": ("screen_a", "screen_b", "screen_c"),
    "Actions": ("actions", "owner", "due", "status", "action_taken"),
    "Ratings after action": ("residual_severity", "residual_occurrence", "residual_detection"),
}
_JOINED_IN_WORKSHEET = JOINED | {"Function": ("function", "component")}
_SYMBOLS = {
    "effect_probability": "β",
    "mode_ratio": "α",
    "failure_rate": "λ",
    "operating_time": "t",
    "action_priority": "AP",
    "redundant": "R",
    "safety_hazard": "SH",
}


def worksheet_section(findings: ReportFindings) -> ReportSection:
    project = findings.project
    return ReportSection(
        "FMECA worksheet",
        [
            condensed_table(
                sheet.name,
                shown_columns(project, sheet),
                sheet.modes,
                sheet.scheme,
                _JOINED_IN_WORKSHEET,
            )
            for sheet in filled_worksheets(project)
        ],
    )


def filled_worksheets(project: Project) -> list[Worksheet]:
    return [worksheet for worksheet in project.worksheets.values() if worksheet.modes]


def condensed_table(
    title: str,
    columns: Sequence[WorksheetColumn],
    modes: Sequence[FailureMode],
    scheme: Scheme,
    joined: Mapping[str, Sequence[str]],
) -> Table:
    """Fit a worksheet across a page: no empty columns, initials for ratings, kin joined."""
    used = filled(columns, modes) | {"name"}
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
