"""`riskapp [FILE]`: the window."""

from pathlib import Path
from typing import Annotated

import typer

from riskapp.figures.preflight import why_no_window
from riskapp.formats.files import read_bytes
from riskapp.formats.shipped import example_path
from riskapp.model.errors import RiskappError


def command(
    files: Annotated[
        list[Path] | None, typer.Argument(help="A project, or files to import.")
    ] = None,
    example: Annotated[str | None, typer.Option(help="Open a copy of this example.")] = None,
) -> None:
    """Open the window. The word 'open' can be left out."""
    for path in [example_path(example)] if example else files or []:
        read_bytes(path)
    if reason := why_no_window():
        raise RiskappError("No window can open.", reason)
    from riskapp.gui.application import run_window

    raise typer.Exit(run_window(files or [], example))
