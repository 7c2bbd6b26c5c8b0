"""The risk matrix and the Pareto chart of a worksheet."""

from collections.abc import Sequence
from dataclasses import replace

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import mode_title
from riskapp.analysis.fmeca.critical import ParetoEntry, pareto
from riskapp.analysis.fmeca.matrix import RiskMatrix, risk_matrix
from riskapp.display.chart import Band, BarChart, GridChart, Guide
from riskapp.display.numbers import counted, percent
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_schemes import Scheme, SchemeKind, rating_text
from riskapp.model.project import Project

ROOMY_COLUMNS = 6  # A matrix with more has short texts in its cells and headings.

_MEDIUM_MEANS = {
    SchemeKind.ACTION_PRIORITY: "priority can be M or H",
    SchemeKind.NASA: "the screens decide",
    SchemeKind.MIL_STD_1629A: "may be likely",
    SchemeKind.AIRWORTHINESS: "may be likely",
}


def zone_bands(scheme: Scheme) -> list[Band]:
    """Describe the zones of the matrix, in the order of `Zone`."""
    single_points_count = scheme.single_point_limit is not None and not risk.prefers_cn(scheme)
    low = "only single points count" if single_points_count else "below the limits"
    medium = _MEDIUM_MEANS.get(scheme.kind, "other ratings decide")
    return [
        Band(f"Low: {low}", "#cfe8cf", ""),
        Band(f"Medium: {medium}", "#fbe39a", "△"),
        Band("High: always critical", "#f2a197", "▲"),
    ]


def cell_text(matrix: RiskMatrix, severity: int, occurrence: int) -> str:
    """Write '9 of 12' for 9 critical among 12, and '9+2? of 12' if 2 more are undecided."""
    total = len(matrix.rows[severity][occurrence])
    if not total:
        return ""
    undecided = matrix.undecided[severity][occurrence]
    listed = f"{matrix.critical[severity][occurrence]:,}"
    if undecided:
        listed += f"+{undecided:,}?"
    separator = " of " if len(matrix.occurrences) <= ROOMY_COLUMNS else "/"
    return f"{listed}{separator}{total:,}"


def matrix_note(matrix: RiskMatrix) -> str:
    """Say how to read the matrix's cells, and what it leaves out."""
    note = "Each cell says how many of its failure modes are critical."
    if any(map(any, matrix.undecided)):
        note += " A ? marks undecided ones."
    if matrix.unplaced:
        note += f" Left out for want of a severity: {counted(matrix.unplaced, 'failure mode')}."
    return note


def matrix_chart(worksheet: Worksheet) -> GridChart:
    """Count the failure modes by severity, up the side, and by occurrence. Colour is risk."""
    matrix, scheme = risk_matrix(worksheet), worksheet.scheme
    roomy = len(matrix.occurrences) <= ROOMY_COLUMNS
    return GridChart(
        "Criticality matrix",
        matrix.across,
        scheme.severity.name,
        "",
        [str(level if roomy else level.value) for level in matrix.occurrences],
        [level.brief for level in matrix.severities],
        [[float(zone) for zone in line] for line in matrix.zones],
        [
            [cell_text(matrix, severity, occurrence) for occurrence in range(len(line))]
            for severity, line in enumerate(matrix.rows)
        ],
        note=matrix_note(matrix),
        bands=zone_bands(scheme),
    )


def pareto_chart(project: Project, worksheet: Worksheet, most: int = 20) -> BarChart:
    """Show the highest RPNs with their running share of the total, or the mode criticalities."""
    scheme, ranked = worksheet.scheme, pareto(worksheet)
    if scheme.has_criticality:
        return _criticality_chart(project, worksheet, ranked, most)
    shown = ranked[:most]
    note = ""
    if len(ranked) > most:
        share = percent(shown[-1].cumulative_share)
        note = f"The highest {most} of {len(ranked):,} make up {share} of the total."
    limit = scheme.rpn_limit if scheme.has_rpn else None
    return replace(
        _bars(project, worksheet, shown, f"{scheme.rpn_name} Pareto chart", scheme.rpn_name),
        cumulative=[entry.cumulative_share for entry in shown],
        guides=() if limit is None else [Guide(f"Limit {limit}", "x", limit)],
        note=note,
    )


def _criticality_chart(
    project: Project, worksheet: Worksheet, ranked: Sequence[ParetoEntry], most: int
) -> BarChart:
    """Rank within each class, the worst first: criticalities of different classes do not add up."""
    scale, modes = worksheet.scheme.severity, worksheet.modes

    def class_rank(entry: ParetoEntry) -> float:
        rank = scale.rank(modes[entry.row].severity)
        return len(scale.levels) if rank is None else rank  # An unknown class may be the worst.

    shown = sorted(ranked, key=class_rank, reverse=True)[:most]
    chart = _bars(
        project, worksheet, shown, "Mode criticality by severity class", "Mode criticality"
    )
    names = [
        f"[{rating_text(modes[entry.row].severity) or '?'}] {name}"
        for entry, name in zip(shown, chart.names, strict=True)
    ]
    note = "Compare modes only within a severity class, given in brackets."
    if len(ranked) > most:
        note = f"The first {most} of {len(ranked):,}. {note}"
    return replace(chart, names=names, note=note)


def _bars(
    project: Project, worksheet: Worksheet, shown: Sequence[ParetoEntry], title: str, figure: str
) -> BarChart:
    modes = [worksheet.modes[entry.row] for entry in shown]
    verdicts = [risk.verdict(mode, worksheet.scheme) for mode in modes]
    return BarChart(
        title,
        figure,
        [mode_title(project, mode) for mode in modes],
        [entry.figure for entry in shown],
        marked=[bool(verdict) for verdict in verdicts],
        marked_label="Critical or undecided" if risk.UNDECIDED in verdicts else "Critical",
    )
