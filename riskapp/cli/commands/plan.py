"""`riskapp plan`: the cheapest fixes that meet a target."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from riskapp.cli import output
from riskapp.cli.errors import as_wrong_usage, naming_files
from riskapp.model.fixes import Goal

if TYPE_CHECKING:
    from riskapp.tasks.plan import PlannedFixes


def command(
    files: Annotated[
        list[Path], typer.Argument(help="A project, or a model and a table of fixes.")
    ],
    top: Annotated[
        str | None, typer.Option(metavar="NAME", help="A gate or a tree, if there are several.")
    ] = None,
    target: Annotated[
        float | None, typer.Option(metavar="P", help="Choose the cheapest plan that reaches this.")
    ] = None,
    budget: Annotated[
        float | None, typer.Option(metavar="C", help="Choose the safest plan within this cost.")
    ] = None,
    effort: Annotated[
        int, typer.Option(metavar="N", min=1, help="Search up to N times as long for a proof.")
    ] = 1,
    json: output.JsonFlag = False,
) -> None:
    """Find the best plans of fixes: the front of cost against risk, and the plan for a goal."""
    from riskapp.formats.importing import read_model
    from riskapp.tasks.plan import plan_fixes

    goal = Goal(target=target, budget=budget)
    with as_wrong_usage():
        goal.check()
    imported = read_model(files)
    output.warn(imported.warnings)
    with naming_files(files), output.progress_line() as progress:
        planned = plan_fixes(imported.project, top, goal, effort, progress, with_outcome=not json)
    output.warn(planned.plans.warnings)
    if json:
        output.print_json(planned.as_json(), [*imported.warnings, *planned.plans.warnings])
    else:
        _print(planned, imported.project.fix_cost_unit)


def _print(planned: "PlannedFixes", unit: str) -> None:
    from riskapp.figures.results import plans as shown

    plans, outcome = planned.plans, planned.outcome
    print(shown.sentence(plans, plans.chosen, unit))
    if outcome:
        print(shown.what_leads(outcome))
        if outcome.plan.fixes:
            output.print_table(shown.contribution_table(plans, outcome, unit))
    output.print_table(shown.front_table(plans, unit))
