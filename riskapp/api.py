"""The public Python API. Results are plain data, with the keys of the commands' JSON."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from riskapp.analysis.quantify.results import AnalysisOptions, Averaging
from riskapp.analysis.tops.choosing import assess_tops
from riskapp.checking import check_project
from riskapp.formats.changes import Choices, Side
from riskapp.formats.importing import add_sources, recognise
from riskapp.formats.project_file import load_project, save_project
from riskapp.formats.results_json import result_json
from riskapp.formats.shipped import example_path
from riskapp.model.edits.experts import check_settings
from riskapp.model.errors import InputError
from riskapp.model.errors import RiskappError as RiskappError
from riskapp.model.project import Conversion
from riskapp.model.project import Project as Project
from riskapp.model.quantities import Dimension, Quantity

FilePath = str | os.PathLike[str]


class RiskappWarning(UserWarning):
    """What a command would print as a warning."""


def example(name: str) -> Project:
    """Give 'space-tug', 'lunar-habitat', 'constellation' or 'tug-scenarios'."""
    return load_project(example_path(name))


def load(path: FilePath) -> Project:
    """Read a `.risk` file."""
    return load_project(Path(path))


def save(project: Project, path: FilePath) -> None:
    """Write a `.risk` file. If that fails, an earlier one stays whole."""
    save_project(project, Path(path))


def import_files(
    project: Project, *paths: FilePath, prefer: Literal["ours", "theirs"] | None = None
) -> Project:
    """Give the project with the files added, as `riskapp import` does. `Project()` is empty.

    An FMECA that was exported from it is merged. A clash is an error, unless `prefer` settles it.
    """
    if prefer not in (None, *Side):
        raise InputError(f"'{prefer}' is not a side to prefer.", "Give 'ours' or 'theirs'.")
    choices = Choices(prefer=Side(prefer) if prefer else None)
    sources = [replace(recognise(Path(path)), choices=choices) for path in paths]
    imported = add_sources(project, sources)
    _warn(imported.warnings)
    return imported.project


def check(project: Project) -> list[dict[str, str]]:
    """List open problems, errors first, each with `severity`, `place`, `message` and `remedy`."""
    return [problem.as_json() for problem in check_project(project)]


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
) -> list[dict[str, Any]]:
    """Quantify one gate, or every top event. Gives the `results` of `riskapp analyze --json`.

    Where the JSON has `null` for an infinite or undefined ratio, this has `inf` or `nan`.
    """
    settings = project.settings
    if mission_time is not None:
        settings = replace(settings, mission_time=Quantity.parse(mission_time, Dimension.TIME))
    if onisawa is not None:
        settings = replace(settings, onisawa_constant=onisawa)
    if convert is not None:
        if convert not in list(Conversion):
            raise InputError(f"'{convert}' is not a conversion.", "Give 'top' or 'events'.")
        settings = replace(settings, conversion=Conversion(convert))
    check_settings(settings)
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
    results = assess_tops(replace(project, settings=settings), [top] if top else [], options)
    _warn(dict.fromkeys(warning for result in results for warning in result.warnings))
    return [result_json(result) for result in results]


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, RiskappWarning, stacklevel=3)
