"""`riskapp export`: one part of a project, as a file."""

from pathlib import Path
from typing import Annotated

import typer

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.cli.output import JsonFlag, OutputOption, print_written, progress_line
from riskapp.exports import PARTS, export
from riskapp.figures.drawing_options import DrawingLayout, DrawingOptions, Paper
from riskapp.formats.files import refuse_overwriting
from riskapp.model.errors import did_you_mean


def command(
    project: Annotated[Path, typer.Argument(help="A project, or a file that can be imported.")],
    what: Annotated[str, typer.Argument(help=f"One of: {', '.join(PARTS)}.")],
    output: OutputOption,
    name: Annotated[
        str | None,
        typer.Option("--name", "--top", "--study", help="Only this worksheet, tree or study."),
    ] = None,
    blank: Annotated[
        bool, typer.Option("--blank", help="An empty questionnaire, for one expert to fill in.")
    ] = False,
    max_order: Annotated[
        int | None, typer.Option(min=1, help="Only cut sets of at most this many events.")
    ] = None,
    cutoff: Annotated[
        float, typer.Option(min=0, max=1, help="Only cut sets at least this probable.")
    ] = 0.0,
    layout: Annotated[
        DrawingLayout, typer.Option(case_sensitive=False, help="How a fault tree is drawn.")
    ] = DrawingLayout.STANDARD,
    paper: Annotated[
        Paper, typer.Option(case_sensitive=False, help="The size of a tree's sheets.")
    ] = Paper.A4,
    as_json: JsonFlag = False,
) -> None:
    """Write a part of a project. The extension picks the format."""
    from riskapp.formats.importing import read_model

    if what not in PARTS:
        choices = f"{did_you_mean(what, PARTS)}Choose from {', '.join(PARTS)}."
        raise typer.BadParameter(f"'{what}' cannot be exported. {choices}", param_hint="WHAT")
    refuse_overwriting(project, output)
    with progress_line() as progress:
        model = read_model([project], progress)
        options = AnalysisOptions(max_order=max_order, cutoff=cutoff)
        warnings = export(
            model.project,
            what,
            output,
            name=name,
            blank=blank,
            options=options,
            progress=progress,
            drawing=DrawingOptions(layout, paper),
        )
    print_written(output, [*model.warnings, *warnings], as_json)
