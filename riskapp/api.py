"""The public Python API. Results are plain data, with the keys of the commands' JSON."""

import os
import threading
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Any, Literal, TypeVar

from riskapp import exports
from riskapp.analysis.quantify.results import AnalysisOptions, Averaging
from riskapp.checking import check_project
from riskapp.figures.drawing_options import DrawingLayout, DrawingOptions, Paper
from riskapp.formats.changes import Choices, Side
from riskapp.formats.importing import add_sources, recognise
from riskapp.formats.project_file import load_project, save_project
from riskapp.formats.shipped import example_path
from riskapp.formats.strict_json import strict_json
from riskapp.model.edits.experts import check_settings
from riskapp.model.errors import InputError
from riskapp.model.errors import RiskappError as RiskappError
from riskapp.model.fixes import Goal
from riskapp.model.progress import Progress
from riskapp.model.project import Conversion
from riskapp.model.project import Project as Project
from riskapp.model.quantities import Dimension, Quantity
from riskapp.tasks.analyze import analyze_scenarios, analyze_trees
from riskapp.tasks.arguments import with_checked_arguments
from riskapp.tasks.fmeca import list_modes

FilePath = str | os.PathLike[str]
_Member = TypeVar("_Member", bound=StrEnum)
# Qt and matplotlib set themselves up on first use, which two threads cannot do at once.
_WRITING = threading.RLock()


class RiskappWarning(UserWarning):
    """What a command would print as a warning."""


@with_checked_arguments
def example(name: str) -> Project:
    """Give the example of a name, such as 'cubesat'. `riskapp example` lists them."""
    return load_project(example_path(name))


@with_checked_arguments
def load(path: FilePath) -> Project:
    """Read a `.risk` file."""
    return load_project(Path(path))


@with_checked_arguments
def save(project: Project, path: FilePath) -> None:
    """Write a `.risk` file. If that fails, an earlier one stays whole."""
    save_project(project, Path(path))


@with_checked_arguments
def import_files(
    project: Project, *paths: FilePath, prefer: Literal["ours", "theirs"] | None = None
) -> Project:
    """Give the project with the files added, as `riskapp import` does. `Project()` is empty.

    An FMECA that was exported from it is merged. A clash is an error, unless `prefer` settles it.
    """
    choices = Choices(prefer=None if prefer is None else _member(Side, prefer, "side to prefer"))
    sources = [replace(recognise(Path(path)), choices=choices) for path in paths]
    imported = add_sources(project, sources)
    _warn(imported.warnings)
    return imported.project


@with_checked_arguments
def check(project: Project) -> list[dict[str, str]]:
    """List open problems, errors first, each with `severity`, `place`, `message` and `remedy`."""
    return [problem.as_json() for problem in check_project(project)]


@with_checked_arguments
def analyze(
    project: Project,
    top: str | None = None,
    *,
    mission_time: str | None = None,
    onisawa: float | None = None,
    convert: Literal["top", "events"] | None = None,
    listed: int = 100,
    only_probability: bool = False,
    samples: int = 0,
    seed: int = 0,
    average: bool = False,
    mttf: bool = False,
    simulate: int = 0,
    alignment: str | None = None,
) -> list[dict[str, Any]]:
    """Quantify one gate, or every top event. Gives the `results` of `riskapp analyze --json`.

    Where the JSON has `null` for an infinite or undefined ratio, this has `inf` or `nan`.
    """
    averaging = Averaging.ALWAYS if average and not only_probability else Averaging.NEVER
    options = AnalysisOptions(
        listed=listed,
        only_probability=only_probability,
        averaging=averaging,
        mttf=mttf,
        runs=simulate,
        samples=samples,
        seed=seed,
    )
    project = _with_settings(project, mission_time, onisawa, convert)
    results = analyze_trees(project, [top] if top else [], alignment, options, Progress())
    _warn(results.warnings)
    return results.tops_json()


@with_checked_arguments
def scenarios(
    project: Project,
    initiating_event: str | None = None,
    *,
    alignment: str | None = None,
    mission_time: str | None = None,
    onisawa: float | None = None,
    convert: Literal["top", "events"] | None = None,
    listed: int = 100,
    only_probability: bool = False,
    samples: int = 0,
    seed: int = 0,
) -> dict[str, Any]:
    """Quantify the event trees of one initiating event, or of all.

    Gives `initiating_events`, `end_states` and `risk_curves`, as `riskapp analyze --json` does,
    and `warnings`.
    """
    options = AnalysisOptions(
        listed=listed,
        only_probability=only_probability,
        averaging=Averaging.NEVER,
        mttf=False,
        samples=samples,
        seed=seed,
    )
    project = _with_settings(project, mission_time, onisawa, convert)
    names = [initiating_event] if initiating_event else []
    results = analyze_scenarios(project, names, alignment, options, Progress())
    return _answer(results.scenarios_json(), results.warnings)


@with_checked_arguments
def fmeca(project: Project, sheet: str | None = None) -> list[dict[str, Any]]:
    """Give the `modes` of `riskapp fmeca --json`, for the worksheet of a name or for all."""
    listed = list_modes(project, sheet)
    _warn(listed.warnings)
    return [strict_json(mode) for mode in listed.as_json()]


@with_checked_arguments
def solve(
    project: Project,
    study: str | None = None,
    *,
    simulate: bool = False,
    seed: int | None = None,
    parameter_studies: bool = False,
) -> list[dict[str, Any]]:
    """Give the `results` of `riskapp solve --json`, for the study of a name or for all."""
    from riskapp.tasks.solve import solve_studies

    if seed is not None and seed < 0:
        raise InputError(f"The seed cannot be {seed}.", "Give 0 or more.")
    solved = solve_studies(
        project,
        study,
        Progress(),
        simulate=simulate,
        seed=seed,
        parameter_studies=parameter_studies,
    )
    _warn(solved.warnings)
    return [strict_json(result) for result in solved.as_json()]


@with_checked_arguments
def plan(
    project: Project,
    top: str | None = None,
    *,
    target: float | None = None,
    budget: float | None = None,
    effort: int = 1,
) -> dict[str, Any]:
    """Find the best plans of fixes, as `riskapp plan --json` does.

    `chosen` is the cheapest plan that meets `target`, or the safest within `budget`.
    """
    from riskapp.tasks.plan import plan_fixes

    goal = Goal(target=target, budget=budget)
    goal.check()
    if effort < 1:
        raise InputError(f"The effort cannot be {effort}.", "Give 1 or more.")
    planned = plan_fixes(project, top, goal, effort, Progress())
    return _answer(planned.as_json(), planned.plans.warnings)


@with_checked_arguments
def report(
    project: Project,
    path: FilePath,
    *,
    only: str | Iterable[str] = (),
    author: str | None = None,
    revision: str | None = None,
    document_number: str | None = None,
    marking: str | None = None,
    logo: FilePath | None = None,
    template: FilePath | None = None,
    item_pages: bool = False,
    samples: int = 0,
    seed: int = 0,
) -> dict[str, Any]:
    """Write a report as .pdf, .html, .docx or .xlsx. Gives `file` and `warnings`."""
    from riskapp.tasks.report import ReportRequest, report_project

    request = ReportRequest(
        path=Path(path),
        only=[only] if isinstance(only, str) else [str(name) for name in only],
        author=author,
        revision=revision,
        document_number=document_number,
        marking=marking,
        logo=Path(logo) if logo else None,
        template=Path(template) if template else None,
        item_pages=item_pages,
        samples=samples,
        seed=seed,
    )
    with _WRITING:
        found = report_project(project, request, "Untitled", Progress())
    return _answer({"file": str(request.path)}, found)


@with_checked_arguments
def export(
    project: Project,
    what: str,
    path: FilePath,
    *,
    name: str | None = None,
    blank: bool = False,
    max_order: int | None = None,
    cutoff: float = 0.0,
    layout: Literal["standard", "compact"] = "standard",
    paper: Literal["a4", "a3", "letter"] = "a4",
) -> dict[str, Any]:
    """Write a part of a project, such as 'cil' or 'tree'. Gives `file` and `warnings`.

    The extension picks the format. `name` picks one worksheet, top event or study.
    """
    drawing = DrawingOptions(
        _member(DrawingLayout, layout, "layout"), _member(Paper, paper, "paper size")
    )
    options = AnalysisOptions(max_order=max_order, cutoff=cutoff)
    with _WRITING:
        found = exports.export(
            project, what, Path(path), name=name, blank=blank, options=options, drawing=drawing
        )
    return _answer({"file": str(Path(path))}, found)


@with_checked_arguments
def compare(old: Project, new: Project) -> dict[str, Any]:
    """Give what changed between two versions, as `riskapp compare --json` does."""
    from riskapp.analysis.versions.comparison import compare_versions
    from riskapp.formats.comparison_json import comparison_json

    comparison = compare_versions(old, new, Progress())
    return _answer(comparison_json(comparison), comparison.warnings)


def _with_settings(
    project: Project, mission_time: str | None, onisawa: float | None, convert: str | None
) -> Project:
    settings = project.settings
    if mission_time is not None:
        settings = replace(settings, mission_time=Quantity.parse(mission_time, Dimension.TIME))
    if onisawa is not None:
        settings = replace(settings, onisawa_constant=onisawa)
    if convert is not None:
        settings = replace(settings, conversion=_member(Conversion, convert, "conversion"))
    check_settings(settings)
    return replace(project, settings=settings)


def _member(choices: type[_Member], word: str, noun: str) -> _Member:
    try:
        return choices(str(word).lower())
    except ValueError:
        known = " or ".join(f"'{choice}'" for choice in choices)
        raise InputError(f"'{word}' is not a {noun}.", f"Give {known}.") from None


def _answer(document: Mapping[str, object], messages: Sequence[str]) -> dict[str, Any]:
    """Give a command's whole JSON object, and raise its warnings as the command prints them."""
    _warn(messages, depth=2)
    return dict(strict_json({**document, "warnings": messages}))


def _warn(messages: Iterable[str], depth: int = 1) -> None:
    """Blame the script's line, past the public function and the check of its arguments.

    `depth` counts the calls from the public function to this one.
    """
    for message in messages:
        warnings.warn(message, RiskappWarning, stacklevel=depth + 3)
