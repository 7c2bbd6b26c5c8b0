"""Puts the commands together, and turns failures into a message and an exit status."""

import atexit
import gc
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from riskapp.cli import commands
from riskapp.model.errors import RiskappError
from riskapp.version import VERSION

# A module is named after its command, with '_' added where Python has taken the word.
_MODULES = {
    module.name.rstrip("_").replace("_", "-"): module.name
    for module in pkgutil.iter_modules(commands.__path__)
}
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Legacy consoles lack Greek.
    # Our matrices are small and our jobs have threads of their own; BLAS threads only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments is None:
        # A command is short and keeps what it loads. Looking for garbage took a sixth of its time.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or _is_file(words[0]):
        words.insert(0, "open")
    try:
        _application(words[0])(words, prog_name="riskapp")
    except RiskappError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
    except MemoryError:
        print("Error: out of memory. Close other programs, or split the model.", file=sys.stderr)
        sys.exit(1)
    sys.exit(0)


def _is_file(word: str) -> bool:
    """Tell `riskapp FILE` from a command, a mistyped command or an option."""
    if word in _MODULES or word.startswith("-"):
        return False
    return "." in word or Path(word).exists()


def _application(wanted: str) -> typer.Typer:
    application = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    application.callback()(_options)
    for name in [wanted] if wanted in _MODULES else _MODULES:
        application.command(name)(import_module(f"{commands.__name__}.{_MODULES[name]}").command)
    return application


def _print_version(asked: bool) -> None:
    if asked:
        print(f"Riskapp {VERSION}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Reliability and risk analysis. With no command, or with just a file, opens the window."""
