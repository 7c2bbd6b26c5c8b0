"""`riskapp analyze`: the results of fault trees and event trees."""

import math
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from riskapp.analysis.quantify.results import AnalysisOptions, Averaging, TopResult
from riskapp.cli import output
from riskapp.display import numbers
from riskapp.model.edits.experts import check_settings
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.project import Conversion, Settings
from riskapp.model.quantities import Dimension, Quantity

_ROWS = 15  # Of each readable table, unless --list asks for a number.
_WIDE_TERMINAL = 120
_MINOR_COLUMNS = ("a", "b", "c", "Order", "Rank", "Birnbaum", "Criticality")


class Only(StrEnum):
    PROBABILITY = "probability"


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
    from riskapp.analysis.tops.choosing import assess_tops
    from riskapp.cli.scenarios import Additions, assess_additions
    from riskapp.formats.importing import read_model, with_phases
    from riskapp.formats.results_json import result_json

    if initiating_event and (top or phases):
        raise typer.BadParameter("--initiating-event goes with neither --top nor --phases.")
    if alignment and phases:
        raise typer.BadParameter("Give --alignment or --phases, not both.")
    with _usage():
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
    if phases and (top or mission_time):
        problem = "Phases have their own gates and durations: leave out --top and --mission-time."
        raise typer.BadParameter(problem, param_hint="--phases")
    imported = with_phases(read_model(files), phases) if phases else read_model(files)
    output.warn(imported.warnings)
    settings = _overridden(imported.project.settings, mission_time, onisawa, convert)
    try:
        with output.progress_line() as progress:
            project = replace(imported.project, settings=settings)
            results: list[TopResult] = []
            if phases:
                from riskapp.analysis.phases.assess import assess_mission

                results, added = [assess_mission(project, options, progress)], Additions()
            else:
                if top or not (initiating_event or (project.initiators and not project.trees)):
                    results = assess_tops(project, top or (), options, progress)
                starts = None if top else initiating_event or ()
                added = assess_additions(project, results, starts, alignment, options, progress)
    except RiskappError as error:
        error.file = error.file or ", ".join(map(str, files))
        raise
    found = dict.fromkeys(warning for result in results for warning in result.warnings)
    found |= dict.fromkeys(added.warnings)
    # A reader may have said the same, with the file and the row in front.
    said = "\n".join(imported.warnings)
    warnings = [warning for warning in found if warning not in said]
    output.warn(warnings)
    if json:
        tops = [result_json(result) for result in results]
        document: dict[str, object] = {"results": tops}
        added.add_to_json(document, tops)
        output.print_json(document, [*imported.warnings, *warnings])
    else:
        for result in results:
            _print(result, _ROWS if listed is None else listed)
        added.print(_ROWS if listed is None else listed)


def _averaging(*, average: bool, json: bool, only: Only | None) -> Averaging:
    """Scripts get values at the mission time unless they ask; readers get those of the headline."""
    if only or (json and not average):
        return Averaging.NEVER
    return Averaging.ALWAYS if average else Averaging.IF_REPAIRED


def _overridden(
    settings: Settings, mission_time: str | None, onisawa: float | None, convert: Conversion | None
) -> Settings:
    if mission_time is not None:
        with _usage("--mission-time"):
            time = Quantity.parse(mission_time, Dimension.TIME)
            check_settings(Settings(mission_time=time))
        settings = replace(settings, mission_time=time)
    if onisawa is not None:
        with _usage("--onisawa"):
            check_settings(Settings(onisawa_constant=onisawa))
        settings = replace(settings, onisawa_constant=onisawa)
    return replace(settings, conversion=convert or settings.conversion)


def _bytes(size: str) -> int:
    with _usage("--memory"):
        megabytes = Quantity.parse(size, Dimension.MEMORY).to("MB")
        if not 0 < megabytes < 2**40:
            raise InputError(f"The memory limit cannot be {size}.", "Write it like '4 GB'.")
    return math.ceil(megabytes * 2**20)


@contextmanager
def _usage(option: str | None = None) -> Iterator[None]:
    try:
        yield
    except RiskappError as error:
        raise typer.BadParameter(str(error), param_hint=option) from None


def _print(result: TopResult, rows: int) -> None:
    from riskapp.figures.results import dynamic, phases, repair, summary, tables

    print(summary.title(result))
    output.print_figures(summary.key_figures(result))
    print(f"\n{summary.assumptions(result)}", *summary.sentences(result), sep="\n")
    if figures := repair.other_figures(result):
        print()
        output.print_figures(figures)
    if spread := result.uncertainty:
        print(f"\nMonte Carlo, {spread.samples:,} trials with seed {spread.seed}")
        output.print_figures(summary.monte_carlo_figures(spread))
        if remark := summary.monte_carlo_remark(result):
            print(remark)
    if result.cut_sets and result.cut_sets.by_order:
        counts = (
            f"{order}: {numbers.whole(count)}" for order, count in result.cut_sets.by_order.items()
        )
        print(f"\nCut sets by order   {'   '.join(counts)}")
    for table in (phases.phase_table(result), phases.cut_set_table(result, rows)):
        if table.rows:
            output.print_table(table)
    narrow = sys.stdout.isatty() and shutil.get_terminal_size().columns < _WIDE_TERMINAL
    for table in (
        tables.cut_set_table(result, rows),
        dynamic.order_table(result),
        tables.event_table(result, max(rows, _ROWS)),
        dynamic.cluster_table(result),
    ):
        if table.rows:
            output.print_table(tables.without_columns(table, _MINOR_COLUMNS if narrow else ()))
    print()
