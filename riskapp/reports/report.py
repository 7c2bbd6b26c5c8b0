"""From a project to a report file, in one call."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.figures.preflight import require_drawing
from riskapp.formats.files import extension_of
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.reports.contents import EXTENSIONS, TOPICS


def write_report(
    project: Project,
    path: Path,
    topics: Sequence[str],
    default_name: str,
    options: AnalysisOptions,
    progress: Progress,
    *,
    item_pages: bool = False,
    word_template: Path | None = None,
) -> list[str]:
    """Give the warnings of the results that the report shows."""
    extension_of(path, EXTENSIONS)
    require_drawing()  # Importing Qt without its libraries would end in a traceback.
    from riskapp.reports.assembly import assemble, write_document
    from riskapp.reports.findings import ReportFindings

    findings = ReportFindings(project, options, progress)
    document = assemble(findings, topics, default_name, item_pages=item_pages)
    write_document(replace(document, word_template=word_template), path, progress)
    asked_for = [] if len(topics) == len(TOPICS) else [TOPICS[name] for name in topics]
    empty = [topic.title for topic in asked_for if not topic.has_data(project)]
    left_out = (f"'{title}' is left out: the project has nothing for it." for title in empty)
    return [*left_out, *dict.fromkeys(findings.warnings())]
