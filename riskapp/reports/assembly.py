"""Puts a report together, and writes it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from riskapp.analysis.traceability.checks import NO_EVENT
from riskapp.formats.files import extension_of
from riskapp.formats.project_file import fingerprint
from riskapp.model.links import failure_modes
from riskapp.model.problems import Problem
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.reports.contents import EXTENSIONS, TOPICS, report_title
from riskapp.reports.document import Document, ReportSection
from riskapp.reports.findings import ReportFindings
from riskapp.reports.logo import printed_logo
from riskapp.reports.sections import (
    critical_items,
    design,
    event_data,
    faulttrees,
    fmeca,
    front,
    logistics,
    methods,
    scenarios,
    sensitivity,
)
from riskapp.reports.sections.summary import summary
from riskapp.reports.sections.terms import terms_section
from riskapp.reports.sections.warnings import accepted_sections, warnings_section

_SECTIONS: dict[str, Callable[[ReportFindings], ReportSection | list[ReportSection]]] = {
    "functions": design.functions_section,
    "flow": design.flow_section,
    "matrix": design.matrix_section,
    "parts": design.parts_section,
    "fmeca": fmeca.worksheet_section,
    "cil": critical_items.critical_items_section,
    "trees": faulttrees.trees_section,
    "sensitivity": sensitivity.sensitivity_sections,
    "scenarios": scenarios.scenario_sections,
    "logistics": logistics.study_sections,
}
_ON_EVENT_DATA = ("trees", "sensitivity", "scenarios")
_WRITERS = {".pdf": "pdf", ".html": "html", ".docx": "word", ".xlsx": "excel"}


def assemble(
    findings: ReportFindings, topics: Sequence[str], default_name: str, *, item_pages: bool = False
) -> Document:
    """Build the sections that have data. `default_name` stands in for a project with no title.

    With `item_pages`, the critical items list is followed by a page to sign for each item.
    """
    project, title = findings.project, findings.project.title
    chosen = [name for name in TOPICS if name in topics and TOPICS[name].has_data(project)]
    sections = _chosen_sections(findings, chosen, item_pages)
    problems = findings.review.open
    if chosen and {"fmeca", "cil"}.issuperset(chosen):
        problems = _bearing_on_the_fmeca(project, problems)
    opening = summary(findings, chosen, problems)
    about = []
    if title.description:
        about.append(ReportSection("About the project", title.description.split("\n\n")))
    described = methods.methods_section(findings, chosen)
    terms = terms_section(opening, [*sections, described])
    closing = [
        replace(described, subsections=[terms]),
        warnings_section(problems, list(dict.fromkeys(findings.warnings()))),
        *accepted_sections(findings.review.accepted),
    ]
    name, inputs = title.name or default_name, fingerprint(project)
    if terms.blocks:
        opening.append("Terms and abbreviations are explained at the end, under Methods.")
    return Document(
        name,
        report_title(topics),
        front.title_facts(title, inputs),
        front.footer(title, name, inputs),
        opening,
        [*about, *sections, *closing],
        approvals=[front.signatures("Approval", title.approvals)] if title.approvals else [],
        revisions=[front.revision_list(title)] if title.revisions else [],
        marking=" ".join(title.marking.split()),
        logo=printed_logo(title.logo),
    )


def _chosen_sections(
    findings: ReportFindings, chosen: Sequence[str], item_pages: bool
) -> list[ReportSection]:
    # Drawings, results and scenarios all rest on the event data, which follows the first of them.
    before_event_data = next((name for name in chosen if name in _ON_EVENT_DATA), None)
    sections: list[ReportSection] = []
    for done, name in enumerate(chosen):
        findings.progress.report(done / len(chosen), TOPICS[name].title)
        made = _SECTIONS[name](findings)
        sections += made if isinstance(made, list) else [made]
        if name == "cil" and item_pages:
            sections.append(critical_items.item_pages(findings.project))
        if name == before_event_data:
            sections.append(event_data.event_data_section(findings.project))
    return sections


def _bearing_on_the_fmeca(project: Project, problems: Sequence[Problem]) -> tuple[Problem, ...]:
    """Leave out the warnings of trees and studies, but not of a single point that is unlisted."""
    modes = (mode.key for mode in failure_modes(project))
    own = {None, *project.functions, *project.components, *project.worksheets, *modes}
    return tuple(
        problem
        for problem in problems
        if problem.severity == "error"
        or (problem.kind != NO_EVENT and not own.isdisjoint((problem.key, *problem.about)))
    )


def write_document(document: Document, path: Path, progress: Progress) -> None:
    """Write the file type that the extension names. Only that writer is imported."""
    writer = import_module(f"riskapp.reports.writers.{_WRITERS[extension_of(path, EXTENSIONS)]}")
    writer.write(document, path, progress)
