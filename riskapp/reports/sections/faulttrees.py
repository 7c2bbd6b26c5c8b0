"""The fault trees' drawings and their data."""

from riskapp.analysis.events.common_cause import factor_names
from riskapp.analysis.events.description import describe_data, describe_event
from riskapp.analysis.parts.live_data import resolved_group
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.node_values import node_values
from riskapp.display.table import Column, Table
from riskapp.figures.diagram.legend import with_legend
from riskapp.figures.faulttree.marks import Marks, ranks_of
from riskapp.figures.faulttree.sheets import tree_sheets
from riskapp.figures.results.summary import caveat
from riskapp.model.formula_text import formula_text
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.reports.document import Block, Section
from riskapp.reports.findings import Findings
from riskapp.reports.paper import diagram_room


def trees_section(findings: Findings) -> Section:
    project = findings.project
    trees = [Section(tree.name, _drawing(findings, tree.top)) for tree in project.trees.values()]
    data = Section(
        "Event data", [_events(project), common_cause_table(project), _parameters(project)]
    )
    return Section("Fault trees", subsections=[*trees, data])


def common_cause_table(project: Project) -> Table:
    rows = []
    for group in project.common_causes.values():
        members = [project.events[key].name for key in group.members if key in project.events]
        factors = zip(factor_names(group.model, len(members)), group.factors, strict=False)
        values = (f"{name} = {formula_text(value, project.parameters)}" for name, value in factors)
        data = describe_data(project, resolved_group(project, group).data)
        rows.append((group.name, group.model.value, ", ".join(members), data, ", ".join(values)))
    headings = ("Group", "Model", "Members", "One member, all causes", "Factors")
    note = (
        "In the results, [A B] is the failure of A and B from one cause, and [A] that of A alone."
    )
    return Table("Common-cause groups", [Column(heading) for heading in headings], rows, note)


def _drawing(findings: Findings, top: Key) -> list[Block]:
    project, outcome = findings.project, findings.outcome(top)
    if top not in project.gates and top not in project.events:
        return [str(outcome)]
    values = node_values(prepare(project, top), findings.progress, findings.solutions)
    marks = Marks(values=values)
    if not isinstance(outcome, str):
        marks = Marks(values=values, ranks=ranks_of(outcome), caveat=caveat(outcome))
    room, time = diagram_room(), f"The mission time is {project.settings.mission_time}."
    sheets = tree_sheets(project, top, room, marks=marks, notes=[time])
    figures: list[Block] = []
    for number, (drawing, legend) in enumerate(sheets, 1):
        counted = f", sheet {number} of {len(sheets)}" if len(sheets) > 1 else ""
        figures.append(with_legend(drawing, legend, room)._replace(title=drawing.title + counted))
    return figures


def _events(project: Project) -> Table:
    rows = [(e.name, e.label, describe_event(project, e)) for e in project.events.values()]
    return Table("Events", [Column("Event"), Column("Description"), Column("Data")], rows)


def _parameters(project: Project) -> Table:
    rows = [
        (item.name, formula_text(item.expression, project.parameters), item.label)
        for item in project.parameters.values()
    ]
    columns = [Column("Parameter"), Column("Value"), Column("Description")]
    return Table("Shared parameters", columns, rows, "Times are in hours and rates per hour.")
