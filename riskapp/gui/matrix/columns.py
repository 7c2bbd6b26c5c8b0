"""The matrix's columns, and what typing or pasting into them does to the project."""

from collections.abc import Sequence
from dataclasses import replace

from riskapp.analysis.functions.coverage import single_points_of_failure, unused_components
from riskapp.display.numbers import listed
from riskapp.figures.functions.tables import FINDING_HELP, GAP, SINGLE_POINT, UNUSED
from riskapp.formats.functions.marks import WRITTEN, typed_role
from riskapp.gui.matrix.grid import FROZEN, MARK_WIDTH
from riskapp.gui.theme import Tone
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.model.edits.components import set_marks, update_components
from riskapp.model.functions import Component, Function, Role, by_subsystem
from riskapp.model.keys import unused_name
from riskapp.model.project import Project

SUBSYSTEM, NAME = 0, 1

_TONES: dict[Role | None, Tone] = {
    Role.NEEDED: "accent",
    Role.REDUNDANT: "good",
    Role.UNCONFIRMED: "warning",
}


def name_columns(project: Project) -> list[SheetColumn[Component]]:
    """Give the frozen columns: the subsystem, the component and its finding."""
    single = single_points_of_failure(project)
    unused = {component.key for component in unused_components(project)}

    def finding(row: Component) -> str:
        if row.key in single:
            return "Single point"
        return "Unused" if row.key in unused else ""

    def explain(row: Component) -> str:
        if row.key in single:
            return f"Its failure alone loses {listed([item.title for item in single[row.key]])}."
        return FINDING_HELP[UNUSED] if row.key in unused else ""

    return [
        SheetColumn(
            "Subsystem",
            lambda row: row.subsystem,
            editable=True,
            width=120,
            choices=lambda: list(filter(None, by_subsystem(project.components))),
        ),
        SheetColumn("Component", lambda row: row.name, editable=True, width=190),
        SheetColumn(
            "Finding",
            finding,
            help=f"Single point: {FINDING_HELP[SINGLE_POINT]}\nUnused: {FINDING_HELP[UNUSED]}",
            width=90,
            cell_help=explain,
            tone=lambda row: "warning" if finding(row) else None,
        ),
    ]


def mark_column(function: Function, is_gap: bool) -> SheetColumn[Component]:
    """Give a function's column of marks. `is_gap` means that no component performs it."""

    def role(row: Component) -> Role | None:
        return row.functions.get(function.key)

    return SheetColumn(
        function.title,
        lambda row: WRITTEN[mark] if (mark := role(row)) else "",
        editable=True,
        help=function.title + (f"\n{FINDING_HELP[GAP]}" if is_gap else ""),
        width=MARK_WIDTH,
        cell_help=lambda row: cell_sentence(row, function),
        tone=lambda row: _TONES.get(role(row)),
    )


def cell_sentence(component: Component, function: Function) -> str:
    """Say in words what one cell of the matrix means."""
    parts = {
        Role.NEEDED: "needed for",
        Role.REDUNDANT: "one of the alternatives for",
        Role.UNCONFIRMED: "by the FMECA, needed or redundant for",
    }
    role = component.functions.get(function.key)
    return f"{component.name}: {parts[role] if role else 'no part in'} {function.title}."


def with_cells(
    project: Project,
    rows: Sequence[Component],
    functions: Sequence[Function],
    cells: Sequence[CellEdit],
) -> Project:
    """Apply typed or pasted cells. A new row with no subsystem is in that of the row above."""
    changed: dict[int, Component] = {}
    marks = {}
    above = rows[-1].subsystem if rows else ""
    for row, column, text in cells:
        if row not in changed:
            changed[row] = rows[row] if row < len(rows) else Component(name="", subsystem=above)
        component, text = changed[row], " ".join(text.split())
        if column >= FROZEN:
            marks[component.key, functions[column - FROZEN].key] = typed_role(text)
        elif column == SUBSYSTEM:
            changed[row] = replace(component, subsystem=text)
            above = text
        else:
            changed[row] = replace(component, name=text)
    taken = {component.name for component in rows}
    for row, component in changed.items():
        if row >= len(rows) and not component.name:
            changed[row] = replace(component, name=unused_name(f"Component {row + 1}", taken))
    return set_marks(update_components(project, *changed.values()), marks)
