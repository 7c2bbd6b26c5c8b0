"""`riskapp analyze`: the results of fault trees and event trees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from riskapp.analysis.quantify.results import AnalysisOptions, Averaging
from riskapp.cli import output
from riskapp.cli.errors import as_wrong_usage, naming_files
from riskapp.model.edits.experts import check_settings
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress
from riskapp.model.project import Conversion, Project, Settings
from riskapp.model.quantities import Dimension, Quantity

if TYPE_CHECKING:
    from riskapp.tasks.analyze import ProjectResults


class Only(StrEnum):
    PROBABILITY = "probability"


@dataclass(frozen=True, slots=True)
class _AskedFor:
    """Which part of a model the options ask for."""

    tops: Sequence[str]
    initiators: Sequence[str]
    alignment: str | None
    only_mission: bool

    def __post_init__(self) -> None:
        if self.initiators and (self.tops or self.only_mission):
            raise typer.BadParameter("--initiating-event goes with neither --top nor --phases.")
        if self.alignment and self.only_mission:
            raise typer.BadParameter("Give --alignment or --phases, not both.")

    def analyze(
        self, project: Project, options: AnalysisOptions, progress: Progress
    ) -> "ProjectResults":
        from riskapp.analysis.phases.assess import assess_mission
        from riskapp.tasks import analyze

        if self.only_mission:
            return analyze.ProjectResults([assess_mission(project, options, progress)])
        if self.tops:
            return analyze.analyze_trees(project, self.tops, self.alignment, options, progress)
        if self.initiators:
            return analyze.analyze_scenarios(
                project, self.initiators, self.alignment, options, progress
            )
        return analyze.analyze_project(project, self.alignment, options, progress)


def command(
    files: Annotated[
        list[Path], typer.Argument(help="A project, or the files that make up one model.")
    ],
    top: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A gate or a tree; may be repeated. Default: every top."),
    ] = None,
    initiating_event: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this one's scenarios; may be repeated."),
    ] = None,
    alignment: Annotated[
        str | None, typer.Option(metavar="NAME", help="The one to apply, if there are several.")
    ] = None,
    mission_time: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Such as '8760 h' or '5 year'. Default: the project's."),
    ] = None,
    phases: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A table of mission phases, to analyse in place of the tops."
        ),
    ] = None,
    onisawa: Annotated[
        float | None, typer.Option(metavar="C", help="Onisawa's constant. Default: the project's.")
    ] = None,
    convert: Annotated[
        Conversion | None,
        typer.Option(case_sensitive=False, help="Where possibilities become probabilities."),
    ] = None,
    listed: Annotated[
        int | None,
        typer.Option("--list", metavar="N", help="How many cut sets to list. Default: 100."),
    ] = None,
    max_order: Annotated[
        int | None, typer.Option(metavar="N", help="List only cut sets of at most N events.")
    ] = None,
    cutoff: Annotated[
        float, typer.Option(metavar="P", help="List only cut sets of at least this probability.")
    ] = 0.0,
    only: Annotated[Only | None, typer.Option(help="Skip cut sets and importance.")] = None,
    average: Annotated[
        bool,
        typer.Option(
            "--average",
            help="Take cut sets and importance from each event's mean over the mission.",
        ),
    ] = False,
    quick: Annotated[
        bool, typer.Option("--quick", help="Give guaranteed bounds, not the exact answer.")
    ] = False,
    samples: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Run this many Monte Carlo trials.")
    ] = None,
    simulate: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Simulate N histories, in place of the exact answer."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", help="Seeds the trials and histories.")] = 0,
    mttf: Annotated[
        bool, typer.Option("--mttf", help="Give the mean time to the first failure.")
    ] = False,
    memory: Annotated[
        str | None, typer.Option(metavar="SIZE", help="Past this, give bounds. Default: 4 GB.")
    ] = None,
    json: output.JsonFlag = False,
) -> None:
    """Quantify fault trees and event trees: probability, minimal cut sets and importance."""
    from riskapp.cli.results import print_results
    from riskapp.formats.importing import read_model, with_phases

    asked_for = _AskedFor(top or (), initiating_event or (), alignment, phases is not None)
    if phases and (top or mission_time):
        problem = "Phases have their own gates and durations: leave out --top and --mission-time."
        raise typer.BadParameter(problem, param_hint="--phases")
    with as_wrong_usage():
        options = AnalysisOptions(
            listed=AnalysisOptions().listed if listed is None else listed,
            max_order=max_order,
            cutoff=cutoff,
            only_probability=only is not None,
            averaging=_averaging(average=average, json=json, only=only),
            quick=quick,
            samples=samples or 0,
            runs=simulate or 0,
            mttf=mttf if mttf or json else None,
            seed=seed,
            memory=AnalysisOptions().memory if memory is None else _bytes(memory),
        )
    _overridden(Settings(), mission_time, onisawa, convert)  # Wrong usage is told before any work.
    imported = with_phases(read_model(files), phases) if phases else read_model(files)
    output.warn(imported.warnings)
    settings = _overridden(imported.project.settings, mission_time, onisawa, convert)
    with naming_files(files), output.progress_line() as progress:
        results = asked_for.analyze(replace(imported.project, settings=settings), options, progress)
    warnings = _not_yet_said(results.warnings, imported.warnings)
    output.warn(warnings)
    if json:
        document = {"results": results.tops_json(), **results.scenarios_json()}
        output.print_json(document, [*imported.warnings, *warnings])
    else:
        print_results(results, listed)


def _not_yet_said(warnings: Sequence[str], of_readers: Sequence[str]) -> list[str]:
    """A reader may have given the same warning, with the file and the row in front."""
    said = "\n".join(of_readers)
    return [warning for warning in warnings if warning not in said]


def _averaging(*, average: bool, json: bool, only: Only | None) -> Averaging:
    """Scripts get values at the mission time unless they ask; readers get those of the headline."""
    if only or (json and not average):
        return Averaging.NEVER
    return Averaging.ALWAYS if average else Averaging.IF_REPAIRED


def _overridden(
    settings: Settings, mission_time: str | None, onisawa: float | None, convert: Conversion | None
) -> Settings:
    if mission_time is not None:
        with as_wrong_usage("--mission-time"):
            time = Quantity.parse(mission_time, Dimension.TIME)
            check_settings(Settings(mission_time=time))
        settings = replace(settings, mission_time=time)
    if onisawa is not None:
        with as_wrong_usage("--onisawa"):
            check_settings(Settings(onisawa_constant=onisawa))
        settings = replace(settings, onisawa_constant=onisawa)
    return replace(settings, conversion=convert or settings.conversion)


def _bytes(size: str) -> int:
    with as_wrong_usage("--memory"):
        megabytes = Quantity.parse(size, Dimension.MEMORY).to("MB")
        if not 0 < megabytes < 2**40:
            raise InputError(f"The memory limit cannot be {size}.", "Write it like '4 GB'.")
    return math.ceil(megabytes * 2**20)
