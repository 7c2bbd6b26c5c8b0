"""Finds the best plans of fixes for one top event."""

from dataclasses import dataclass

from riskapp.analysis.fixes.checks import NO_PHASES
from riskapp.analysis.fixes.planning import FixOutcome, FixPlan, FixPlans, Planner
from riskapp.analysis.fixes.search import DEFAULT_EFFORT
from riskapp.analysis.phases.preparing import is_phased
from riskapp.analysis.prepare.basis import basis_of
from riskapp.analysis.tops.choosing import chosen_tops
from riskapp.display.numbers import listed
from riskapp.model.edits.fixes import goal_of
from riskapp.model.errors import InputError
from riskapp.model.fixes import Goal
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION_NAME
from riskapp.model.progress import Progress
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class PlannedFixes:
    """The plans for a top event. `outcome` is the chosen plan's, where it was worked out."""

    top: str
    plans: FixPlans
    outcome: FixOutcome | None

    def as_json(self) -> dict[str, object]:
        plans = self.plans
        document: dict[str, object] = {
            "top": self.top,
            "quantity": plans.quantity,
            "front": [_plan_json(plan) for plan in plans.front],
            "chosen": _plan_json(plans.chosen) if plans.chosen else None,
            "exact": plans.is_exact,
            "front_exact": plans.is_front_exact,
        }
        if plans.goal and plans.goal.target is not None:
            document["meets_target"] = not plans.misses_target
        if plans.bound is not None:
            document["bound"] = plans.bound
        if self.outcome and self.outcome.after.cut_sets:
            leading = self.outcome.after.cut_sets.listed
            document["leading_cut_sets"] = [cut_set.names for cut_set in leading]
        return document


def plan_fixes(
    project: Project,
    top: str | None,
    goal: Goal,
    effort: int,
    progress: Progress,
    *,
    with_outcome: bool = False,
) -> PlannedFixes:
    """Search for `effort` times the usual time. An empty goal stands for the project's own.

    A plan that misses its target always gets its outcome, which shows what still leads the risk.
    """
    key = _top(project, top)
    planner = Planner(basis_of(project, key), project.fixes.values(), progress)
    wanted = goal_of(project, key) if goal == Goal() else goal
    plans = planner.search(wanted, effort * DEFAULT_EFFORT)
    outcome = None
    if plans.chosen and (with_outcome or plans.misses_target):
        outcome = planner.outcome(plans.chosen)
    return PlannedFixes(project.node(key).name, plans, outcome)


def _top(project: Project, name: str | None) -> Key:
    """Find the top event of a name. With no name, a lone saved goal says which is meant."""
    with_goal = [tree.top for tree in project.trees.values() if tree.goal]
    if name is None and len(with_goal) == 1:
        name = project.node(with_goal[0]).name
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


def _plan_json(plan: FixPlan) -> dict[str, object]:
    return {"cost": plan.cost, "probability": plan.risk, "fixes": [fix.name for fix in plan.fixes]}
