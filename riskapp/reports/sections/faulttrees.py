"""The fault trees' drawings."""

from functools import cache

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.tops.node_values import node_values
from riskapp.figures.diagram.packing import Size
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.faulttree.marks import Marks, ranks_of
from riskapp.figures.faulttree.sheets import tree_sheets
from riskapp.figures.results.summary import caveat
from riskapp.model.keys import Key
from riskapp.reports.document import Block, ReportSection
from riskapp.reports.findings import ReportFindings
from riskapp.reports.paper import diagram_room, on_fewest_pages
from riskapp.reports.sections.drawings import as_figures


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
    notes = [f"The mission time is {project.settings.mission_time}."]

    @cache
    def draw(room: Size) -> list[Diagram]:
        return as_figures(tree_sheets(project, top, room, marks=marks, notes=notes), room)

    turned = draw(diagram_room())
    # A tree that fits one turned page is not folded just to stand upright.
    return [*turned] if len(turned) == 1 else [*on_fewest_pages(draw)]
