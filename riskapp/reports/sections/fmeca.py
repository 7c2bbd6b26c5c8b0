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
    "Failure mode": ("name", "phase"),
    "Effects": ("local_effect", "next_effect", "end_effect"),
    "Controls": ("controls", "detection_method"),
    "Screens": ("screen_a", "screen_b", "screen_c"),
    "Actions": ("actions", "owner", "due", "status", "action_taken"),
    "After action": (
        "residual_severity",
        "residual_occurrence",
        "residual_detection",
        "residual_rpn",
    ),
}
_JOINED_IN_WORKSHEET = JOINED | {
    "Function": ("function", "component"),
    "Actions": (*JOINED["Actions"], "rationale"),
}
# What stands before a column's text in a shared cell, where that is not its whole heading.
_LEAD_INS = {
    "function": "",
    "name": "",
    "actions": "",
    "phase": "Phase",
    "local_effect": "Local",
    "next_effect": "Next",
    "end_effect": "End",
    "controls": "Mitigation",
    "detection_method": "Detection",
    "screen_a": "A",
    "screen_b": "B",
    "screen_c": "C",
    "rationale": "Rationale",
}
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
    lead_ins = _LEAD_INS | {f"residual_{name}": letter for name, letter in short.items()}
    lead_ins["residual_rpn"] = scheme.rpn_name
    condensed = [
        _joined(heading, kin, lead_ins) if len(kin) > 1 else kin[0]
        for heading, kin in groups.items()
    ]
    legend = "".join(f"{short[c.name]}: {c.heading}. " for c in condensed if c.name in short)
    condensed = [replace(c, heading=short.get(c.name, c.heading)) for c in condensed]
    return modes_table(title, condensed, modes, legend + criteria(scheme))


def _joined(
    heading: str, columns: Sequence[WorksheetColumn], lead_ins: Mapping[str, str]
) -> WorksheetColumn:
    def text(mode: FailureMode) -> str:
        lines = []
        for column in columns:
            if cell := column.text(mode):
                lead_in = lead_ins.get(column.name, column.heading)
                lines.append(f"{lead_in}: {cell}" if lead_in else cell)
        return "\n".join(lines)

    return WorksheetColumn(heading, heading, "", "text", False, text)
