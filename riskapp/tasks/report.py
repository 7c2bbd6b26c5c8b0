"""Writes a report, with a title block that may differ from the project's own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.figures.preflight import require_drawing
from riskapp.formats.files import refuse_overwriting
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.reports.contents import topics_named
from riskapp.reports.report import write_report


@dataclass(frozen=True, slots=True, kw_only=True)
class ReportRequest:
    """The options of a report. Making one refuses those that do not go together."""

    path: Path
    only: Sequence[str] = ()
    author: str | None = None
    revision: str | None = None
    document_number: str | None = None
    marking: str | None = None
    logo: Path | None = None
    template: Path | None = None
    item_pages: bool = False
    samples: int = 0
    seed: int = 0

    def __post_init__(self) -> None:
        if "cil" not in topics_named(self.only) and self.item_pages:
            raise InputError("Item pages need the section 'cil'.", "Add it, or leave them out.")
        if self.template and self.path.suffix.lower() != ".docx":
            raise InputError("Only a .docx report takes a template.", "End its name in .docx.")


def report_project(
    project: Project, request: ReportRequest, default_name: str, progress: Progress
) -> list[str]:
    """Write the report and give its warnings. `default_name` titles a project that has no name."""
    if request.template:
        refuse_overwriting(request.template, request.path)
    own = project.title
    title = replace(
        own,
        author=request.author or own.author,
        revision=request.revision or own.revision,
        document_number=request.document_number or own.document_number,
        marking=request.marking or own.marking,
        logo=_read_logo(request.logo) if request.logo else own.logo,
    )
    return write_report(
        replace(project, title=title),
        request.path,
        topics_named(request.only),
        default_name,
        AnalysisOptions(samples=request.samples, seed=request.seed),
        progress,
        item_pages=request.item_pages,
        word_template=request.template,
    )


def _read_logo(path: Path) -> str:
    require_drawing()
    from riskapp.reports.logo import read_logo

    return read_logo(path)
