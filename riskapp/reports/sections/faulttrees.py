"""The fault trees' drawings."""

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.tops.node_values import node_values
from riskapp.figures.diagram.legend import with_legend
from riskapp.figures.faulttree.marks import Marks, ranks_of
from riskapp.figures.faulttree.sheets import tree_sheets
from riskapp.figures.results.summary import caveat
from riskapp.model.keys import Key
from riskapp.reports.document import Block, ReportSection
from riskapp.reports.findings import ReportFindings
from riskapp.reports.paper import diagram_room


def trees_section(findings: ReportFindings) -> ReportSection:
    project = findings.project
    trees = [
        ReportSection(tree.name, _drawing(findings, tree.top)) for tree in project.trees.values()
    ]
    return ReportSection("Fault trees", subsections=trees)


def _drawing(findings: ReportFindings, top: Key) -> list[Block]:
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
