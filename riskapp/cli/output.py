"""What every command prints: tables or strict JSON on stdout, all else on stderr."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from riskapp.display.table import KeyFigure, Table
from riskapp.formats.strict_json import strict_json
from riskapp.model.progress import Progress

OutputOption = Annotated[
    Path, typer.Option("--output", "-o", help="The file to write. Its extension picks the format.")
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]

_PIPED_WIDTH = 200
_MOST_WRAPPED_ROWS = 500  # Rich takes a second for each thousand.
_WIDEST_PADDING = 40


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def print_json(document: Mapping[str, object], warnings: Sequence[str]) -> None:
    """Print a command's answer with its warnings. NaN and infinity become null."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # An exact count of cut sets can have thousands of digits.
    try:
        print(
            json.dumps(strict_json({**document, "warnings": warnings}), indent=1, allow_nan=False)
        )
    finally:
        sys.set_int_max_str_digits(limit)


def print_written(path: Path, warnings: Sequence[str], as_json: bool, content: str = "") -> None:
    """Close a command whose answer is a file."""
    warn(warnings)
    if as_json:
        print_json({"file": str(path)}, warnings)
    else:
        print(f"Wrote {path}" + (f", with {content}." if content else ""))


def print_figures(figures: Sequence[KeyFigure]) -> None:
    width = max((len(figure.label) for figure in figures), default=0)
    for figure in figures:
        print(f"  {figure.label:<{width}}  {figure.value}")


def print_table(table: Table) -> None:
    if len(table.rows) > _MOST_WRAPPED_ROWS:
        _print_long_table(table)
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable
    from rich.text import Text

    # Text objects, so that brackets in users' words are not taken for markup.
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False)
    for column in table.columns:
        drawn.add_column(
            Text(column.heading),
            justify="left" if column.style == "text" else "right",
            overflow="fold",
        )
    for index, row in enumerate(table.rows):
        cells = (Text(column.show(cell)) for column, cell in zip(table.columns, row, strict=True))
        drawn.add_row(*cells, style="bold" if index in table.marked else None)
    console = Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH)
    console.print(Text(f"\n{table.title}", style="bold"))
    console.print(drawn)
    if table.note:
        console.print(Text(table.note))


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Show a long job's progress on a terminal, and nothing in a pipe."""
    if not sys.stderr.isatty():
        yield Progress()
        return

    def show(fraction: float | None, activity: str) -> None:
        text = activity if fraction is None else f"{activity} {fraction:.0%}"
        print(f"\r{text[:70]:<70}\r", end="", file=sys.stderr, flush=True)

    try:
        yield Progress(show)
    finally:
        show(None, "")


def _print_long_table(table: Table) -> None:
    lines = [[column.heading for column in table.columns]]
    for row in table.rows:
        cells = zip(table.columns, row, strict=True)
        lines.append([" ".join(column.show(cell).split()) for column, cell in cells])
    formats = [
        f"{'<' if column.style == 'text' else '>'}{min(max(map(len, texts)), _WIDEST_PADDING)}"
        for column, texts in zip(table.columns, zip(*lines, strict=True), strict=True)
    ]
    print(f"\n{table.title}")
    print("\n".join("  ".join(map(format, line, formats)).rstrip() for line in lines))
    print(table.note)
