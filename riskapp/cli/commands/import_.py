"""`riskapp import`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from riskapp.cli.fmeca_options import (
    ColumnOption,
    HeaderRowsOption,
    SchemeOption,
    SheetOption,
    import_options,
)
from riskapp.cli.output import JsonFlag, print_written, progress_line
from riskapp.formats.importing import Content, add_sources, recognise, with_confirmed
from riskapp.model.errors import InputError
from riskapp.model.project import Project


def command(
    project: Annotated[Path, typer.Argument(help="The project. It is created if need be.")],
    files: Annotated[list[Path], typer.Argument(help="The files to add, in any order.")],
    content: Annotated[
        Content | None, typer.Option("--as", help="What the files hold, if it is not recognised.")
    ] = None,
    sheet: SheetOption = None,
    header_rows: HeaderRowsOption = None,
    column: ColumnOption = None,
    scheme: SchemeOption = None,
    confirm: Annotated[
        list[str] | None,
        typer.Option(
            metavar="EVENT",
            help="Take its answers though its description differs; may be repeated.",
        ),
    ] = None,
    confirm_all: Annotated[
        bool, typer.Option("--confirm-all", help="Take all answers, whatever their descriptions.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Add files to a project: all of them or, if one is refused, none."""
    from riskapp.formats.project_file import load_project, save_project

    options = import_options(sheet, header_rows, column, scheme)
    if not project.exists() and project.suffix.lower() not in ("", ".risk"):
        raise InputError(
            "A new project's name must end in .risk.",
            "Name the project first, then the files to import.",
            file=project,
        )
    before = load_project(project) if project.exists() else Project()
    with progress_line() as progress:
        sources = [replace(recognise(path, progress, content), options=options) for path in files]
        if header_rows or column:  # These say that a table is an FMECA, whatever its headings.
            sources = [replace(s, content=s.content or Content.FMECA) for s in sources]
        sources = [replace(source, confirmed=tuple(confirm or ())) for source in sources]
        imported = add_sources(before, sources, progress)
        if confirm_all and imported.held:
            imported = add_sources(before, with_confirmed(sources, imported.held), progress)
    save_project(imported.project, project)
    print_written(project, imported.warnings, as_json, imported.summary)
