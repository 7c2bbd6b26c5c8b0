"""`riskapp plan`: the cheapest fixes that meet a target."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from riskapp.cli import output
from riskapp.display.numbers import listed
from riskapp.model.edits.fixes import goal_of
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.fixes import Goal
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION_NAME
from riskapp.model.project import Project

if TYPE_CHECKING:
    from riskapp.analysis.fixes.planning import FixOutcome, FixPlan, FixPlans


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
    from riskapp.analysis.fixes.planning import Planner
    from riskapp.analysis.fixes.search import DEFAULT_EFFORT
    from riskapp.analysis.prepare.basis import basis_of
    from riskapp.formats.importing import read_model

    goal = _goal(target, budget)
    imported = read_model(files)
    output.warn(imported.warnings)
    project = imported.project
    try:
        key = _top(project, top)
        with output.progress_line() as progress:
            planner = Planner(basis_of(project, key), project.fixes.values(), progress)
            plans = planner.search(goal or goal_of(project, key), effort * DEFAULT_EFFORT)
            needs_outcome = not json or plans.misses_target
            outcome = planner.outcome(plans.chosen) if plans.chosen and needs_outcome else None
    except RiskappError as error:
        error.file = error.file or ", ".join(map(str, files))
        raise
    output.warn(plans.warnings)
    if json:
        document = {"top": project.node(key).name, **_json(plans, outcome)}
        output.print_json(document, [*imported.warnings, *plans.warnings])
    else:
        _print(plans, outcome, project.fix_cost_unit)


def _goal(target: float | None, budget: float | None) -> Goal | None:
    goal = Goal(target=target, budget=budget)
    try:
        goal.check()
    except InputError as error:
        raise typer.BadParameter(str(error)) from None
    return None if goal == Goal() else goal


def _top(project: Project, name: str | None) -> Key:
    from riskapp.analysis.fixes.checks import NO_PHASES
    from riskapp.analysis.phases.preparing import is_phased
    from riskapp.analysis.tops.choosing import chosen_tops

    is_gate = any(gate.name == name for gate in project.gates.values())
    if is_phased(project) and name in (None, MISSION_NAME) and not is_gate:
        raise InputError(NO_PHASES, "Name a gate with --top, to plan for it over the mission time.")
    tops = chosen_tops(project, [name] if name else [])
    if len(tops) > 1:
        names = listed([project.node(key).name for key in tops])
        raise InputError("A plan is for one top event.", f"Choose with --top, from {names}.")
    if not project.fixes:
        raise InputError(
            "There are no fixes to choose from.",
            "Give a table with the columns Fix, Cost, Event, Rate factor and Added units.",
        )
    return tops[0]


def _json(plans: "FixPlans", outcome: "FixOutcome | None") -> dict[str, object]:
    def written(plan: "FixPlan") -> dict[str, object]:
        names = [fix.name for fix in plan.fixes]
        return {"cost": plan.cost, "probability": plan.risk, "fixes": names}

    document: dict[str, object] = {
        "quantity": plans.quantity,
        "front": [written(plan) for plan in plans.front],
        "chosen": written(plans.chosen) if plans.chosen else None,
        "exact": plans.is_exact,
        "front_exact": plans.is_front_exact,
    }
    if plans.goal and plans.goal.target is not None:
        document["meets_target"] = not plans.misses_target
    if plans.bound is not None:
        document["bound"] = plans.bound
    if outcome and outcome.after.cut_sets:
        document["leading_cut_sets"] = [cut_set.names for cut_set in outcome.after.cut_sets.listed]
    return document


def _print(plans: "FixPlans", outcome: "FixOutcome | None", unit: str) -> None:
    from riskapp.figures.results import plans as shown

    print(shown.sentence(plans, plans.chosen, unit))
    if outcome:
        print(shown.what_leads(outcome))
        if outcome.plan.fixes:
            output.print_table(shown.contribution_table(plans, outcome, unit))
    output.print_table(shown.front_table(plans, unit))
