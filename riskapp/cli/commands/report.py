"""`riskapp report`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from riskapp.cli.output import JsonFlag, OutputOption, print_written, progress_line
from riskapp.formats.files import refuse_overwriting
from riskapp.model.errors import InputError
from riskapp.reports.contents import TOPICS, topics_named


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
    from riskapp.analysis.quantify.results import AnalysisOptions
    from riskapp.formats.importing import read_model
    from riskapp.reports.report import write_report

    try:
        topics = topics_named(only or ())
    except InputError as error:
        raise typer.BadParameter(str(error), param_hint="--only") from None
    if template and output.suffix.lower() != ".docx":
        raise typer.BadParameter("Only a .docx report takes one.", param_hint="--template")
    if item_pages and "cil" not in topics:
        raise typer.BadParameter("They need the section 'cil'.", param_hint="--item-pages")
    for given in filter(None, (project, template)):
        refuse_overwriting(given, output)
    with progress_line() as progress:
        model = read_model([project], progress)
        own = model.project.title
        title = replace(
            own,
            author=author or own.author,
            revision=revision or own.revision,
            document_number=document_number or own.document_number,
            marking=marking or own.marking,
            logo=_read_logo(logo) if logo else own.logo,
        )
        options = AnalysisOptions(samples=samples, seed=seed)
        titled = replace(model.project, title=title)
        warnings = write_report(
            titled,
            output,
            topics,
            project.stem,
            options,
            progress,
            item_pages=item_pages,
            word_template=template,
        )
    print_written(output, [*model.warnings, *warnings], as_json)


def _read_logo(path: Path) -> str:
    from riskapp.figures.preflight import require_drawing

    require_drawing()
    from riskapp.reports.logo import read_logo

    return read_logo(path)
