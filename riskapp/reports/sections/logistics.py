"""The logistics studies."""

from riskapp.figures.logistics.inputs_table import inputs_table
from riskapp.figures.logistics.presentation import present
from riskapp.reports.document import Block, Bullets, Facts, ReportSection
from riskapp.reports.findings import ReportFindings


def study_sections(findings: ReportFindings) -> list[ReportSection]:
    """Give a section for each study: its answer first, and its inputs last."""
    sections = []
    for key, solved in findings.studies.items():
        study = findings.project.studies[key]
        if isinstance(solved, str):
            sections.append(ReportSection(f"Study: {study.name}", [study.note, solved]))
            continue
        topics: list[ReportSection] = []
        for topic in present(solved):
            caveats: list[Block] = (
                [] if topics else [study.note, Bullets(solved.warnings, "Warnings")]
            )
            blocks = [
                *topic.sentences,
                Facts(topic.figures),
                *caveats,
                *topic.diagrams(),
                *topic.charts,
                *topic.tables,
            ]
            topics.append(ReportSection(topic.title, blocks))
        inputs = ReportSection("Inputs", [inputs_table(findings.project, solved)])
        sections.append(ReportSection(f"Study: {study.name}", (), [*topics, inputs]))
    return sections
