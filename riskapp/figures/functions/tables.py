"""The functions, the matrix and its findings as tables that fit a page."""

from collections.abc import Sequence

from riskapp.analysis.functions.coverage import (
    Performers,
    gaps,
    matrix_functions,
    performers,
    single_points_of_failure,
    unused_components,
)
from riskapp.display.table import Column, KeyFigure, Table
from riskapp.formats.functions.marks import LEGEND, WRITTEN
from riskapp.model.functions import Component, Function, Outline, by_subsystem
from riskapp.model.project import Project

SINGLE_POINT = "Single point of failure"
GAP = "No component"
UNUSED = "Unused component"
FINDING_HELP = {
    SINGLE_POINT: "A component with no alternative: its failure alone loses a function.",
    GAP: "A basic function that no component performs.",
    UNUSED: "A component that performs no function.",
}


def function_table(project: Project) -> Table:
    """List the functional tree with each function's components. Those that are split stand out."""
    outline, columns = Outline(project.functions), performers(project)
    rows = []
    for key in outline:
        function = project.functions[key]
        basic = "yes" if outline.is_basic(key) else ""
        components = _components_text(project, columns[key]) if key in columns else ""
        rows.append((function.number, function.name, basic, components, function.note))
    headings = [
        Column("Number"),
        Column("Function"),
        Column("Basic", help="A basic function is not split further."),
        Column("Components", help="From the function/component matrix."),
        Column("Note"),
    ]
    return Table(
        "Functions",
        headings,
        rows,
        marked={row for row, key in enumerate(outline) if not outline.is_basic(key)},
        keys=[(key,) for key in outline],
    )


def matrix_tables(project: Project, functions_per_table: int = 8) -> list[Table]:
    """Cut the matrix into tables of a few functions, each with only the components that they use.

    Functions with no component are left to `findings_table`.
    """
    columns = performers(project)
    functions = [function for function in matrix_functions(project) if function.key in columns]
    ordered = [item for group in by_subsystem(project.components).values() for item in group]
    positions = {component.key: position for position, component in enumerate(ordered)}
    starts = range(0, len(functions), functions_per_table)
    tables = []
    for part, start in enumerate(starts, 1):
        shown = functions[start : start + functions_per_table]
        used = {key for function in shown for key in columns[function.key].all}
        components = [ordered[position] for position in sorted(map(positions.__getitem__, used))]
        title = "Function/component matrix"
        if len(starts) > 1:
            title += f", part {part} of {len(starts)}"
        tables.append(_matrix_table(title, shown, components))
    return tables


def _matrix_table(
    title: str, functions: Sequence[Function], components: Sequence[Component]
) -> Table:
    rows = []
    for component in components:
        roles = [component.functions.get(function.key) for function in functions]
        marks = [WRITTEN[role] if role else "" for role in roles]
        rows.append([component.subsystem, component.name, *marks])
    headings = ["Subsystem", "Component", *(function.title for function in functions)]
    keys = [(component.key,) for component in components]
    return Table(title, [Column(heading) for heading in headings], rows, LEGEND, keys=keys)


def _components_text(project: Project, performing: Performers) -> str:
    """Write 'A, B, any of (C, D)', where C and D are redundant."""
    names = [project.components[key].name for key in (*performing.needed, *performing.unconfirmed)]
    if redundant := [project.components[key].name for key in performing.redundant]:
        names.append(f"any of ({', '.join(redundant)})")
    return ", ".join(names)


def findings_table(project: Project) -> Table:
    """List the single points of failure, the gaps and the unused components."""
    found = [
        (SINGLE_POINT, project.components[key], function)
        for key, functions in single_points_of_failure(project).items()
        for function in functions
    ]
    lines = [
        *found,
        *((GAP, None, function) for function in gaps(project)),
        *((UNUSED, component, None) for component in unused_components(project)),
    ]
    return Table(
        "Findings of the matrix",
        [
            Column("Finding", help=" ".join(f"{k}: {v}" for k, v in FINDING_HELP.items())),
            Column("Component"),
            Column("Function"),
        ],
        [
            (finding, component.name if component else "", function.title if function else "")
            for finding, component, function in lines
        ],
        keys=[tuple(item.key for item in items if item) for _, *items in lines],
    )


def matrix_figures(project: Project) -> list[KeyFigure]:
    """Count the single points of failure, the gaps and the unused components."""
    counts = (
        ("Single points of failure", len(single_points_of_failure(project)), SINGLE_POINT),
        ("Functions with no component", len(gaps(project)), GAP),
        ("Unused components", len(unused_components(project)), UNUSED),
    )
    return [KeyFigure(label, f"{count:,}", FINDING_HELP[kind]) for label, count, kind in counts]
