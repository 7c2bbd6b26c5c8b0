"""What the system does, in what order, and with which components."""

from riskapp.analysis.functions.coverage import (
    basic_functions,
    gaps,
    single_points_of_failure,
    unused_components,
)
from riskapp.display.numbers import counted
from riskapp.figures.functions.flow import flow_pages
from riskapp.figures.functions.tables import (
    function_table,
    matrix_tables,
)
from riskapp.figures.functions.tree import LEGEND, function_pages
from riskapp.figures.results.tables import without_empty_columns
from riskapp.formats.parts.entries import entries_table
from riskapp.formats.parts.table import parts_table
from riskapp.reports.document import Block, Bullets, ReportSection
from riskapp.reports.findings import ReportFindings
from riskapp.reports.paper import diagram_room, on_fewest_pages


def functions_section(findings: ReportFindings) -> ReportSection:
    project = findings.project
    opening = (
        f"The mission is broken into {counted(len(project.functions), 'function')}, with "
        f"{counted(len(basic_functions(project)), 'basic function')} at the lowest level. "
        f"{LEGEND}"
    )
    pages = on_fewest_pages(lambda room: function_pages(project, *room))
    return ReportSection(
        "Functional tree",
        subsections=[
            ReportSection("Diagram", [opening, *pages]),
            ReportSection("List", [without_empty_columns(function_table(project))]),
        ],
    )


def flow_section(findings: ReportFindings) -> ReportSection:
    project = findings.project
    key = (
        "Arrows give the order of the steps, and not their times. AND: all branches are performed. "
        "OR: any one is. GO and NO GO: the outcomes of a check. IT, RP and LP: iteration, "
        "repetition and loop. A block marked 'flow +' has a flow of its own below."
    )
    return ReportSection(
        "Functional flow", [key, *flow_pages(project, *diagram_room(landscape=False))]
    )


def matrix_section(findings: ReportFindings) -> ReportSection:
    project = findings.project
    # In words, since a table of these would only repeat the marks of the matrix.
    points = [project.components[key].name for key in single_points_of_failure(project)]
    found = {
        "Single points of failure, which a function needs and has no alternative to": points,
        "Basic functions that no component performs": [item.title for item in gaps(project)],
        "Components that perform no function": [item.name for item in unused_components(project)],
    }
    lines = [
        f"{finding} ({len(names):,}): {'; '.join(names)}." if names else f"{finding}: none."
        for finding, names in found.items()
    ]
    blocks: list[Block] = [*matrix_tables(project, 5), Bullets(lines, "Findings")]
    return ReportSection("Function/component matrix", blocks)


def parts_section(findings: ReportFindings) -> ReportSection:
    project = findings.project
    tables = [parts_table(project)]
    if project.data_entries:
        tables.append(entries_table(project))
    return ReportSection("Parts list", [without_empty_columns(table) for table in tables])
