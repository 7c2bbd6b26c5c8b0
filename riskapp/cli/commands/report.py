"""`riskapp report`: a report for a design review."""

from pathlib import Path
from typing import Annotated

import typer

from riskapp.cli.errors import as_wrong_usage
from riskapp.cli.output import JsonFlag, OutputOption, print_written, progress_line
from riskapp.formats.files import refuse_overwriting
from riskapp.reports.contents import TOPICS


def command(
    project: Annotated[Path, typer.Argument(help="A project, or a file that can be imported.")],
    output: OutputOption,
    only: Annotated[
        list[str] | None,
        typer.Option(help=f"Only these sections, with commas between: {', '.join(TOPICS)}."),
    ] = None,
    author: Annotated[str | None, typer.Option(help="In place of the project's own.")] = None,
    revision: Annotated[str | None, typer.Option(help="In place of the project's own.")] = None,
    document_number: Annotated[
        str | None, typer.Option(help="In place of the project's own.")
    ] = None,
    marking: Annotated[
        str | None, typer.Option(help="A distribution marking, in place of the project's own.")
    ] = None,
    logo: Annotated[
        Path | None, typer.Option(help="A PNG or JPEG, in place of the project's own.")
    ] = None,
    template: Annotated[
        Path | None, typer.Option(help="Your company's .dotx or .docx, for a Word report.")
    ] = None,
    item_pages: Annotated[
        bool, typer.Option("--item-pages", help="Add a page to sign for each critical item.")
    ] = False,
    samples: Annotated[int, typer.Option(min=0, help="Add Monte Carlo with so many trials.")] = 0,
    seed: Annotated[int, typer.Option(min=0, help="The seed of those trials.")] = 0,
    as_json: JsonFlag = False,
) -> None:
    """Write a report as .pdf, .html, .docx or .xlsx."""
    from riskapp.formats.importing import read_model
    from riskapp.tasks.report import ReportRequest, report_project

    with as_wrong_usage():
        request = ReportRequest(
            path=output,
            only=only or (),
            author=author,
            revision=revision,
            document_number=document_number,
            marking=marking,
            logo=logo,
            template=template,
            item_pages=item_pages,
            samples=samples,
            seed=seed,
        )
    refuse_overwriting(project, output)
    with progress_line() as progress:
        model = read_model([project], progress)
        warnings = report_project(model.project, request, project.stem, progress)
    print_written(output, [*model.warnings, *warnings], as_json)
