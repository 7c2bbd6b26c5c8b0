"""Puts a report together, and writes it."""

from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

from riskapp.checking import check_project
from riskapp.display.numbers import counted
from riskapp.display.table import KeyFigure
from riskapp.figures.overview import summarised_tops, summary
from riskapp.formats.files import extension_of
from riskapp.formats.project_file import fingerprint
from riskapp.model.problems import Problem
from riskapp.model.progress import Progress
from riskapp.reports.contents import EXTENSIONS, TOPICS, report_title
from riskapp.reports.document import Bullets, Document, Facts, Prose, Section
from riskapp.reports.findings import Findings
from riskapp.reports.sections import design, faulttrees, fmeca, logistics, methods, sensitivity
from riskapp.version import VERSION

_SECTIONS: dict[str, Callable[[Findings], Section | list[Section]]] = {
    "functions": design.functions_section,
    "flow": design.flow_section,
    "matrix": design.matrix_section,
    "fmeca": fmeca.worksheet_section,
    "cil": fmeca.critical_items_section,
    "trees": faulttrees.trees_section,
    "sensitivity": sensitivity.sensitivity_sections,
    "logistics": logistics.study_sections,
}
_WRITERS = {".pdf": "pdf", ".html": "html", ".docx": "word", ".xlsx": "excel"}
_STUDIES_SUMMARISED = 3


def assemble(findings: Findings, topics: Sequence[str], default_name: str) -> Document:
    """Build the sections that have data. `default_name` stands in for a project with no title."""
    project, title = findings.project, findings.project.title
    chosen = [name for name in TOPICS if name in topics and TOPICS[name].has_data(project)]
    sections: list[Section] = []
    for done, name in enumerate(chosen):
        findings.progress.report(done / len(chosen), TOPICS[name].title)
        made = _SECTIONS[name](findings)
        sections += made if isinstance(made, list) else [made]
    problems = check_project(project, findings.progress)
    opening = _summary(findings, chosen, problems)
    about = []
    if title.description:
        about.append(Section("About the project", title.description.split("\n\n")))
    closing = [
        methods.methods_section(findings, chosen),
        methods.warnings_section(problems, list(dict.fromkeys(findings.warnings()))),
    ]
    name, inputs = title.name or default_name, fingerprint(project)
    title_block = {
        "Project": name,
        "Document number": title.document_number or "Not given",
        "Author": title.author or "Not given",
        "Revision": title.revision or "Not given",
        "Date": title.printed_date(),
        "Program": f"Riskapp {VERSION}",
        "Fingerprint of the inputs": inputs,
    }
    return Document(
        name,
        report_title(topics),
        Facts([KeyFigure(*entry) for entry in title_block.items()]),
        " · ".join(
            filter(None, (name[:50], title.revision[:20], f"Riskapp {VERSION}", f"inputs {inputs}"))
        ),
        opening,
        [*about, *sections, *closing],
    )


def write_document(document: Document, path: Path, progress: Progress) -> None:
    writer = import_module(f"riskapp.reports.writers.{_WRITERS[extension_of(path, EXTENSIONS)]}")
    writer.write(document, path, progress)


def _summary(findings: Findings, chosen: Sequence[str], problems: Sequence[Problem]) -> list[Prose]:
    project = findings.project
    outcomes = {top: findings.outcome(top) for top in summarised_tops(project)}
    blocks: list[Prose] = [Bullets(p.sentences, p.heading) for p in summary(project, outcomes)]
    if "logistics" in chosen:
        answers = [
            f"{project.studies[key].name}: "
            + (solved if isinstance(solved, str) else solved.answer.sentence)
            for key, solved in findings.studies.items()
        ]
        blocks.append(Bullets(answers[:_STUDIES_SUMMARISED], "Logistics"))
    errors = sum(problem.severity == "error" for problem in problems)
    warnings = len(problems) - errors + len(set(findings.warnings()))
    state = f"{counted(errors, 'error')} and {counted(warnings, 'warning')}"
    closing = f"Open, and listed at the end: {state}."
    return [*blocks, closing if errors or warnings else "There are no open warnings."]
