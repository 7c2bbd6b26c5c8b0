"""`riskapp solve`: the answers of logistics studies."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from riskapp.cli import output
from riskapp.cli.errors import naming_files

if TYPE_CHECKING:
    from riskapp.logistics.solving import Solved
    from riskapp.model.project import Project


def command(
    file: Annotated[Path, typer.Argument(help="A project, or a study file.")],
    study: Annotated[
        str | None, typer.Option(metavar="NAME", help="Solve this study only, not all.")
    ] = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Check each answer by simulation.")
    ] = False,
    seed: Annotated[
        int | None, typer.Option(min=0, help="The simulation's seed, in place of the study's.")
    ] = None,
    parameter_studies: Annotated[
        bool, typer.Option("--parameter-studies", help="Vary what the method's source varies.")
    ] = False,
    as_json: output.JsonFlag = False,
) -> None:
    """Solve logistics studies: spares, redundancy, servicing and launch mass."""
    from riskapp.tasks.solve import solve_studies

    project, warnings = _opened(file)
    with naming_files([file]), output.progress_line() as progress:
        solved = solve_studies(
            project,
            study,
            progress,
            simulate=simulate,
            seed=seed,
            parameter_studies=parameter_studies,
        )
    warnings += solved.warnings
    if as_json:
        output.print_json({"results": solved.as_json()}, warnings)
    else:
        for position, each in enumerate(solved.studies):
            if position:
                print("\n")
            _print(each)
    output.warn(warnings)


def _opened(file: Path) -> tuple["Project", list[str]]:
    from riskapp.formats.files import is_project_file
    from riskapp.formats.project_file import load_project
    from riskapp.formats.study_file import add_study_file
    from riskapp.model.project import Project

    if is_project_file(file):
        return load_project(file), []
    imported = add_study_file(Project(), file)
    return imported.project, list(imported.warnings)


def _print(solved: "Solved") -> None:
    from riskapp.figures.logistics.presentation import ANSWER, present

    print(f"{solved.study.name} ({solved.kind.title})")
    if solved.study.note:
        print(solved.study.note)
    for topic in present(solved):
        print("" if topic.title == ANSWER else f"\n{topic.title}")
        for sentence in topic.sentences:
            print(sentence)
        output.print_figures(topic.figures)
        for table in topic.tables:
            output.print_table(table)
