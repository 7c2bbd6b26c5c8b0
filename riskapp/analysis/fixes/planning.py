"""From a top and the project's fixes to the best plans, and what one of them achieves."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from riskapp.analysis.fixes.checks import candidates, refuse_what_cannot_be_planned
from riskapp.analysis.fixes.effects import joint_effects, with_effect
from riskapp.analysis.fixes.risk import PlanRisk, fixable_events
from riskapp.analysis.fixes.search import DEFAULT_EFFORT, GAIN, FixSearch, RiskFront, on_front
from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.preparing import prepare_from
from riskapp.analysis.quantify.results import AnalysisOptions, TopResult
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.tops.assess import quantify
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.display.numbers import number, percent, probability
from riskapp.model.edits.catalogue import name_form
from riskapp.model.fixes import Fix, Goal
from riskapp.model.keys import put
from riskapp.model.progress import Progress

LEADING = 5  # How many events and cut sets are named after a plan.


@dataclass(frozen=True, slots=True)
class FixPlan:
    """A set of fixes, with its cost and the risk that is left."""

    fixes: tuple[Fix, ...]  # By name.
    cost: float
    risk: float


@dataclass(frozen=True, slots=True, kw_only=True)
class FixPlans:
    """The safest plan at each cost, and the one that a goal chooses."""

    quantity: str  # What the risk is, such as "mean unavailability".
    front: tuple[FixPlan, ...]  # By rising cost, from the empty plan on.
    goal: Goal | None
    chosen: FixPlan | None  # For a target that cannot be met, the safest plan.
    is_front_exact: bool
    # Where the chosen plan is not proved: the least cost, or else the least risk, of any plan.
    bound: float | None = None
    warnings: tuple[str, ...] = ()

    @property
    def is_exact(self) -> bool:
        """Whether the answer is proved: the chosen plan or, with no goal, the front."""
        return self.bound is None if self.goal else self.is_front_exact

    @property
    def misses_target(self) -> bool:
        target = self.goal.target if self.goal else None
        return target is not None and self.front[-1].risk > target * (1 + GAIN)


@dataclass(frozen=True, slots=True)
class FixOutcome:
    """What one plan achieves. The risks are in the order of its fixes."""

    plan: FixPlan
    alone: tuple[float, ...]  # With only that fix.
    without: tuple[float, ...]  # With all but that fix.
    after: TopResult


class Planner:
    """Answers questions about one top under some fixes. It changes nothing in the project."""

    def __init__(
        self,
        basis: Basis,
        fixes: Collection[Fix],
        progress: Progress | None = None,
        solutions: SolutionCache | None = None,
    ) -> None:
        refuse_what_cannot_be_planned(basis)
        self._solutions = solutions or SolutionCache()
        self._top = TopEvent(prepare_from(basis), progress, self._solutions)
        self._top.headline()  # Refuses events with no data.
        self._fixes, self._warnings = candidates(self._top.model, fixes)

    def search(self, goal: Goal | None = None, effort: int = DEFAULT_EFFORT) -> FixPlans:
        """Find the front and the goal's plan, proving them the best if the effort allows."""
        if goal:
            goal.check()
        groups = self._groups_in_order()
        fixes = [fix for group in groups for fix in group]
        ends = np.cumsum([0, *map(len, groups)]).tolist()
        runs = [range(start, stop) for start, stop in pairwise(ends)]
        risk, costs = PlanRisk(self._top, fixes), np.array([fix.cost for fix in fixes], float)
        search = FixSearch(risk, costs, runs, self._top.progress)
        empty = FixPlan((), 0.0, float(search.front.risks[0]))
        unreached = search.run(None, effort // 2 if goal else effort)
        front_gap = _gap_of_front(search.front, unreached)
        if goal and front_gap:
            unreached = search.run(goal, effort)
        found = _plans_found(search, fixes)
        front = (empty, *(plan for plan in found if plan.fixes))
        plans = FixPlans(
            quantity=self._quantity(risk),
            front=front,
            goal=goal,
            chosen=_chosen(front, goal) if goal else None,
            is_front_exact=not front_gap,
        )
        plans = replace(plans, bound=_bound(plans, unreached))
        options, progress = AnalysisOptions(only_probability=True), self._top.progress
        of_the_tree = quantify(self._top.model, options, progress, self._solutions).warnings
        return replace(plans, warnings=(*of_the_tree, *self._warnings, *_doubts(plans, front_gap)))

    def outcome(self, plan: FixPlan) -> FixOutcome:
        """Give the top's result after a plan, and what each of its fixes contributes."""
        risk, singly = PlanRisk(self._top, plan.fixes), np.eye(len(plan.fixes), dtype=bool)
        model = with_fixes(self._top.model, plan.fixes)
        after = quantify(
            model, AnalysisOptions(listed=LEADING), self._top.progress, self._solutions
        )
        return FixOutcome(
            plan, tuple(risk.of(singly).tolist()), tuple(risk.of(~singly).tolist()), after
        )

    def _quantity(self, risk: PlanRisk) -> str:
        if risk.is_mean:
            return "mean unavailability"
        return "unavailability at the mission time" if self._top.is_repaired else "probability"

    def _groups_in_order(self) -> list[list[Fix]]:
        """The bound is close once the fixes that matter most are decided, so those go first."""
        risk, singly = PlanRisk(self._top, self._fixes), np.eye(len(self._fixes), dtype=bool)
        places: dict[str, list[int]] = defaultdict(list)
        for column, fix in enumerate(self._fixes):
            places[name_form(fix.group) if fix.group else fix.key].append(column)
        alone = risk.of(singly)
        ordered = sorted(
            places.values(), key=lambda group: (risk.only_helps[group].all(), alone[group].min())
        )
        return [[self._fixes[column] for column in group] for group in ordered]


def with_fixes(model: PreparedModel, fixes: Sequence[Fix]) -> PreparedModel:
    """Give the same model with the events' data as the fixes leave it."""
    events, effects = fixable_events(model), joint_effects(fixes)
    changed = [with_effect(events[key], effect) for key, effect in effects.items() if key in events]
    resolved = replace(model.resolved, events=put(model.resolved.events, *changed))
    return replace(model, resolved=resolved)


def _plans_found(search: FixSearch, fixes: Sequence[Fix]) -> Iterator[FixPlan]:
    costs, risks = search.front.costs, search.front.risks
    for row in on_front(costs, risks, GAIN):
        taken = (fixes[column] for column in np.flatnonzero(search.plans[row]).tolist())
        by_name = tuple(sorted(taken, key=lambda fix: fix.name))
        yield FixPlan(by_name, float(costs[row]), float(risks[row]))


def _chosen(front: Sequence[FixPlan], goal: Goal) -> FixPlan:
    if goal.target is not None:
        return next((plan for plan in front if plan.risk <= goal.target * (1 + GAIN)), front[-1])
    return [plan for plan in front if goal.budget is None or plan.cost <= goal.budget][-1]


def _gap_of_front(found: RiskFront, unreached: RiskFront) -> float:
    """Give the largest share by which some plan might be safer than the front, at its cost."""
    return float(1 - (unreached.risks / found.risk_at(unreached.costs)).min(initial=1.0))


def _bound(plans: FixPlans, unreached: RiskFront) -> float | None:
    if not (plans.goal and len(unreached.costs)):
        return None
    if plans.goal.target is not None and not plans.misses_target:
        return float(unreached.costs.min())
    return float(unreached.risks.min())


def _doubts(plans: FixPlans, front_gap: float) -> Iterator[str]:
    chosen, target = plans.chosen, plans.goal.target if plans.goal else None
    if plans.misses_target:
        yield (
            f"No plan{'' if plans.is_exact else ' that was found'} meets the target. The safest "
            f"reaches {probability(plans.front[-1].risk)}."
        )
    if chosen and plans.bound is not None:
        is_cost = target is not None and not plans.misses_target
        gap = 1 - plans.bound / ((chosen.cost if is_cost else chosen.risk) or math.inf)
        yield (
            "The search reached its effort limit, so this is the best plan found, and not proved "
            f"the best. The bound on the {'cost' if is_cost else plans.quantity} is "
            f"{number(plans.bound)}, a gap of {percent(gap, 2)}."
        )
    if front_gap:
        yield (
            f"{'The chosen plan is proved, but the' if chosen and plans.is_exact else 'The'} "
            "front holds only the best plans found within the effort limit. At any cost, another "
            f"plan is at most {percent(front_gap, 2)} safer."
        )
