"""Gives an error from below what only the command knows: its option, or its files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import typer

from riskapp.model.errors import RiskappError


@contextmanager
def as_wrong_usage(option: str | None = None) -> Iterator[None]:
    """Blame the options, and not the files, so that the exit status is 2."""
    try:
        yield
    except RiskappError as error:
        raise typer.BadParameter(str(error), param_hint=option) from None


@contextmanager
def naming_files(files: Sequence[Path]) -> Iterator[None]:
    """Name the command's files in an error that names none."""
    try:
        yield
    except RiskappError as error:
        error.file = error.file or ", ".join(map(str, files))
        raise
