"""Puts the commands together, and turns failures into a message and an exit status."""

import atexit
import gc
import io
import logging
import os
import pkgutil
import sys
import traceback
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from riskapp.cli import commands, console
from riskapp.model.errors import RiskappError
from riskapp.version import VERSION

# A module is named after its command, with '_' added where Python has taken the word.
_MODULES = {
    module.name.rstrip("_").replace("_", "-"): module.name
    for module in pkgutil.iter_modules(commands.__path__)
}
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
# The standalone build's program for the desktop. What it prints reaches no terminal.
WINDOWED_PROGRAM = "riskapp-window"


class _WarningPrinter(logging.Handler):
    """Prints what is logged about the installation, such as an engine that could not be loaded."""

    def emit(self, record: logging.LogRecord) -> None:
        print(f"Warning: {record.getMessage()}", file=sys.stderr)


_PRINT_WARNINGS = _WarningPrinter()


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, from these words or else from the process's own, and exit."""
    console.set_up_streams()
    logging.getLogger("riskapp").addHandler(_PRINT_WARNINGS)
    # Our matrices are small and our jobs have threads of their own; BLAS threads only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments is None:
        # A command is short and keeps what it loads. Looking for garbage took a sixth of its time.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    words = list(sys.argv[1:] if arguments is None else arguments)
    is_windowed = sys.stderr is None or Path(sys.argv[0]).stem == WINDOWED_PROGRAM
    sys.exit(_run_without_console(words) if is_windowed else _run(words))


def _run(words: list[str]) -> int:
    """Run a command and give its exit status. Failures are told on standard error."""
    if not words or _is_file(words[0]):
        words = ["open", *words]
    application = _application(words[0])
    if sys.platform == "win32":
        words = list(console.with_wildcards_expanded(words, _valued_options(application)))
    try:
        application(words, prog_name="riskapp")
    except SystemExit as end:  # How typer ends, whether well or badly.
        if isinstance(end.code, str):
            raise
        return end.code or 0
    except RiskappError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print("Error: out of memory. Close other programs, or split the model.", file=sys.stderr)
        return 1
    return 0


def _run_without_console(words: list[str]) -> int:
    """Nobody would read standard error, so show in a message box why a command failed."""
    printed, details = io.StringIO(), ""
    with redirect_stdout(printed), redirect_stderr(printed):
        try:
            status = _run(words)
        except Exception as error:
            print(f"Riskapp met an unexpected error. {type(error).__name__}: {error}")
            status, details = 1, traceback.format_exc()
    if status:
        _show_failure(printed.getvalue().strip() or f"It ended with status {status}.", details)
    return status


def _show_failure(message: str, details: str) -> None:
    from riskapp.figures.preflight import why_no_window

    if why_no_window():
        print(message, details, sep="\n", file=sys.stderr)
    else:
        from riskapp.gui.failure_box import show_failure

        show_failure(message, details)


def _valued_options(application: typer.Typer) -> set[str]:
    """Give every spelling of the commands' options that take a value."""
    names: set[str] = set()
    for command in typer.main.get_group(application).commands.values():
        for parameter in command.params:
            if parameter.param_type_name == "option" and not getattr(parameter, "is_flag", False):
                names.update(parameter.opts)
    return names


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
