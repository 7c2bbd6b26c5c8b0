"""`riskapp check`"""

import sys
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
    from riskapp.checking import review_project
    from riskapp.formats.importing import read_model

    try:
        model = read_model(files)
    except InputError as refusal:  # A reader stops at the first error, such as a cycle.
        review = Review((Problem("error", refusal.place, refusal.problem, refusal.remedy),))
        source, warnings = refusal.file, []
    else:
        review = review_project(model.project)
        source, warnings = files[0] if len(files) == 1 else None, list(model.warnings)
    errors = [located(str(p), source) for p in review.errors]
    warnings += [located(str(p), source) for p in review.warnings]
    lines = [*(f"Error: {text}" for text in errors), *(f"Warning: {text}" for text in warnings)]
    count = f"{counted(len(errors), 'error')}, {counted(len(warnings), 'warning')}"
    count += f", {len(review.accepted):,} accepted." if review.accepted else "."
    if as_json:
        found = {
            "problems": [problem.as_json() for problem in review.open],
            "errors": errors,
            "accepted": [problem.as_json() for problem in review.accepted],
        }
        print_json(found, warnings)
    else:
        accepted = (
            f"Accepted: {located(p.message, source, p.place)} Reason: {p.accepted.reason}"
            for p in review.accepted
            if p.accepted
        )
        print(*lines, *accepted, count, sep="\n")
    # The list is this command's answer, but a script may keep only standard error.
    if as_json or not sys.stdout.isatty():
        for line in lines if as_json else lines[: len(errors)]:
            print(line, file=sys.stderr)
    raise typer.Exit(1 if errors else 0)
