"""`riskapp check`: a model's errors and warnings."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from riskapp.cli.output import JsonFlag, print_json
from riskapp.display.numbers import counted
from riskapp.model.errors import InputError, located
from riskapp.model.problems import Problem, Review


def command(
    files: Annotated[list[Path], typer.Argument(help="A project, or the files of one model.")],
    as_json: JsonFlag = False,
) -> None:
    """List a model's problems. The exit status is 1 if any is an error."""
    review, source, warnings = _reviewed(files)
    errors = [located(str(problem), source) for problem in review.errors]
    warnings += [located(str(problem), source) for problem in review.warnings]
    error_lines = [f"Error: {text}" for text in errors]
    lines = [*error_lines, *(f"Warning: {text}" for text in warnings)]
    if as_json:
        found = {
            "problems": [problem.as_json() for problem in review.open],
            "errors": errors,
            "accepted": [problem.as_json() for problem in review.accepted],
        }
        print_json(found, warnings)
        _print_to_stderr(lines)
    else:
        count = f"{counted(len(errors), 'error')}, {counted(len(warnings), 'warning')}"
        count += f", {len(review.accepted):,} accepted." if review.accepted else "."
        print(*lines, *_accepted_lines(review, source), count, sep="\n")
        if not sys.stdout.isatty():  # A script may keep only standard error.
            _print_to_stderr(error_lines)
    raise typer.Exit(1 if errors else 0)


def _reviewed(files: Sequence[Path]) -> tuple[Review, Path | str | None, list[str]]:
    """Give the problems, the file that they are in if that is known, and the readers' warnings."""
    from riskapp.checking import review_project
    from riskapp.formats.importing import read_model

    try:
        model = read_model(files)
    except InputError as refusal:  # A reader stops at the first error, such as a cycle.
        problem = Problem("error", refusal.place, refusal.problem, refusal.remedy)
        return Review((problem,)), refusal.file, []
    source = files[0] if len(files) == 1 else None
    return review_project(model.project), source, list(model.warnings)


def _accepted_lines(review: Review, source: Path | str | None) -> Iterator[str]:
    for problem in review.accepted:
        if problem.accepted:
            text = located(problem.message, source, problem.place)
            yield f"Accepted: {text} Reason: {problem.accepted.reason}"


def _print_to_stderr(lines: Sequence[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
