import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from riskapp.analysis.fixes.applying import apply_plan, events_to_unlink
from riskapp.analysis.fixes.planning import FixPlan
from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.tops.assess import assess
from riskapp.checking import check_project
from riskapp.model.edits.faulttree import change, set_gate_kind
from riskapp.model.edits.fixes import add_action_fix, add_unit_fix, goal_of, set_goal
from riskapp.model.edits.merging import merge_events
from riskapp.model.errors import CancelledError, EditRefusedError, InputError
from riskapp.model.event_data import LinkedRate, RateOrigin
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel
from riskapp.model.fixes import Effect, Goal
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.functions import Component
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Erlang, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.links import forget
from riskapp.model.phases import Phase
from riskapp.model.progress import Progress
from riskapp.model.quantities import Quantity
from tests.analysis.fixes.planned import fix, names, planner, with_fixes
from tests.analysis.quantified import at_the_top, drawn, with_event

EVENTS = "ABCDEFG"


def random_case(seed, count=9):
    """Every third tree has a NOT gate, and every other has fixes that raise a rate."""
    rng, gates = random.Random(seed), {"Top": "or G0 G1 G2"}
    for at in range(3):
        inputs = rng.sample(EVENTS, 3) + (["N"] if seed % 3 == at == 0 else [])
        gates[f"G{at}"] = f"{rng.choice(['and', '2', '2', 'or'])} {' '.join(inputs)}"
    gates |= {"N": "not A"} if seed % 3 == 0 else {}
    project = drawn(gates, **{name: 10 ** rng.uniform(-3, -0.1) for name in EVENTS})
    changes = [0.0, 0.1, 0.5, 0.9, 1, 2, *([3.0] if seed % 2 else [])]
    fixes = [
        fix(
            f"F{at}",
            rng.randint(1, 30),
            rng.choice(["", "", "", "x", "y"]),
            **{e: rng.choice(changes) for e in rng.sample(list(project.events), rng.randint(1, 2))},
        )
        for at in range(count)
    ]
    return with_fixes(project, *fixes)


def every_plan(project):
    for size in range(len(project.fixes) + 1):
        for fixes in itertools.combinations(project.fixes.values(), size):
            groups = [own.group for own in fixes if own.group]
            if len(groups) == len(set(groups)):
                yield fixes


def by_truth_table(project):
    states = np.array(list(itertools.product([False, True], repeat=len(project.events))))
    columns = dict(zip(project.events, states.T, strict=True))

    def occurs(key):
        if key in columns:
            return columns[key]
        gate = project.gates[key]
        failed = sum(occurs(own).astype(int) for own in gate.inputs)
        needed = {"and": len(gate.inputs), "or": 1}.get(gate.kind, gate.at_least)
        return failed == 0 if gate.kind is GateKind.NOT else failed >= needed

    failing = states[occurs("Top")]

    def risk(fixes):
        chances = []
        for key, event in project.events.items():
            effects = [e for own in fixes for e in own.effects if e.event == key]
            unit = 1 - (1 - event.data.value) ** math.prod(e.rate_factor for e in effects)
            chances.append(unit ** (1 + sum(e.added_units for e in effects)))
        return np.where(failing, chances, 1 - np.array(chances)).prod(axis=1).sum()

    return risk


def front_of(project, risk):
    points = sorted((sum(own.cost for own in fixes), risk(fixes)) for fixes in every_plan(project))
    front = points[:1]
    for cost, value in points:
        if value < front[-1][1] * (1 - 1e-9):
            front.append((cost, value))
    return front


def assert_front(plans, expected):
    assert [plan.cost for plan in plans.front] == [cost for cost, _ in expected]
    risks = [value for _, value in expected]
    assert [plan.risk for plan in plans.front] == pytest.approx(risks, rel=1e-7, abs=0)


@pytest.mark.parametrize("seed", range(24))
def test_the_front_is_that_of_trying_every_set_of_fixes(seed):
    project = random_case(seed)
    plans = planner(project).search()
    assert plans.is_exact
    assert_front(plans, front_of(project, by_truth_table(project)))


@pytest.mark.parametrize("seed", range(1, 7))
def test_past_the_effort_limit_the_bound_holds_and_is_named(seed):
    project = random_case(seed, 11)
    front = front_of(project, by_truth_table(project))
    cost, risk = front[len(front) // 2]
    cheapest = planner(project).search(Goal(target=min(risk, 1.0)), effort=1)
    safest = planner(project).search(Goal(budget=cost), effort=1)
    assert not cheapest.is_front_exact
    if not cheapest.misses_target:
        assert (cheapest.bound or cheapest.chosen.cost) <= cost <= cheapest.chosen.cost
    least = safest.chosen.risk if safest.is_exact else safest.bound
    assert least <= risk * (1 + 1e-9)
    assert risk <= safest.chosen.risk * (1 + 1e-9)
    assert safest.is_exact or any("a gap of" in warning for warning in safest.warnings)


def hours(value):
    return Quantity(value, "h")


def per_hour(value):
    return Quantity(value, "/h")


GATES = {"Top": "or A Both", "Both": "and B C"}
REPAIRED = Repairable(per_hour(1e-3), per_hour(0.01))
KINDS_OF_TREE = {
    "laws": drawn(
        GATES,
        A=Rate(Quantity(1e6, "MTBF h")),
        B=Weibull(hours(9000), 2.0, hours(100)),
        C=Erlang(per_hour(2e-4), 2),
    ),
    "repair": drawn(GATES, A=PeriodicTest(per_hour(1e-5), hours(2000)), B=REPAIRED, C=0.1),
    "judged": drawn(GATES, A="low", B="high", C="high"),
    "mixed": drawn(GATES, A="low", B=0.3, C="high"),
    "mixed at the top": at_the_top(drawn(GATES, A="low", B=REPAIRED, C=0.2)),
}


@pytest.mark.parametrize("kind", KINDS_OF_TREE)
def test_each_plan_has_the_headline_that_the_tree_has_once_it_is_applied(kind):
    fixes = fix("a", 5, A=0.5), fix("b", 2, B=0.2, C=0.7), fix("c", 3, B=1), fix("d", 9, A=1)
    project = with_fixes(with_event(KINDS_OF_TREE[kind], "B", units=3, must_fail=2), *fixes)

    def risk(taken):
        return assess(apply_plan(project, "Top", FixPlan(taken, 0, 0)), "Top").headline

    plans = planner(project).search()
    assert_front(plans, front_of(project, risk))
    assert plans.quantity == assess(project, "Top").headline_name
    outcome = planner(project).outcome(plans.front[-1])
    assert outcome.after.headline == pytest.approx(plans.front[-1].risk)
    assert outcome.alone[0] == pytest.approx(risk(fixes[:1]))
    assert outcome.without[0] == pytest.approx(risk(fixes[1:]))


def test_a_factor_applied_to_a_judged_event_counts_in_phases_and_under_dynamic_gates():
    project = with_fixes(drawn({"Top": "and A B"}, A="high", B=1.0), fix("half", 1, A=0.5))
    halved = 1 - math.sqrt(1 - assess(project, "Top").headline)
    applied = apply_plan(project, "Top", planner(project).search().front[-1])
    timeline = by_key(Phase(name="All", duration=hours(8760), gate="Top"))
    in_order = set_gate_kind(applied, "Top", GateKind.PRIORITY_AND)
    in_order = change(in_order, "Top", inputs=("B", "A"))
    assert assess(applied, "Top").headline == pytest.approx(halved)
    assert assess_mission(replace(applied, phases=timeline)).headline == pytest.approx(halved)
    assert assess(in_order, "Top").headline == pytest.approx(halved)


def test_a_unit_added_to_two_of_three_leaves_two_needed():
    project = with_event(drawn({"Top": "or A"}, A=0.1), "A", units=3, must_fail=2)
    plans = planner(with_fixes(project, fix("spare", 1, A=1))).search()
    assert plans.front[1].risk == pytest.approx(4 * 0.1**3 * 0.9 + 0.1**4)


def test_a_fix_on_a_member_leaves_the_common_cause_and_is_not_applied_on_a_guess():
    group = CommonCauseGroup(
        name="Pumps",
        model=CommonCauseModel.BETA_FACTOR,
        members=("A", "B"),
        data=Probability(0.1),
        factors=(0.2,),
    )
    project = replace(drawn({"Top": "and A B"}), common_causes=by_key(group))
    project = with_fixes(project, fix("perfect", 1, A=0.0))
    plans = planner(project).search(Goal(target=1e-3))
    assert plans.chosen.risk == pytest.approx(0.02)
    assert plans.misses_target
    assert "common causes stay" in plans.warnings[0]
    assert planner(project).outcome(plans.chosen).after.cut_sets.listed[0].names == ("[A B]",)
    with pytest.raises(EditRefusedError, match="common-cause group Pumps"):
        apply_plan(project, "Top", plans.chosen)


def test_fixes_start_from_a_part_and_an_action_and_applying_marks_them():
    part = Component(key="P", name="Pump", mass=Quantity(2500, "g"), failure_rate=per_hour(1e-5))
    mode = FailureMode(key="M", name="Seizes", actions="Better  bearings")
    project = replace(
        drawn({"Top": "or A"}),
        components=by_key(part),
        worksheets=by_key(Worksheet(key="W", name="W", modes=(mode,))),
    )
    live = LinkedRate(RateOrigin.PARTS)
    project = with_event(project, "A", data=live, components=("P",), failure_modes=("M",))
    project = add_action_fix(add_unit_fix(project, "A"), mode)
    unit, action = project.fixes.values()
    assert (unit.cost, project.fix_cost_unit, action.name) == (2.5, "kg", "Better bearings")
    messages = {problem.message for problem in check_project(project)}
    assert {"It has no cost.", "It changes no event."} <= messages
    project = with_fixes(project, unit, replace(action, cost=1, effects=(Effect("A", 0.5),)))
    project = set_goal(project, "Top", Goal(budget=4))
    _, bearings, spare, both = planner(project).search().front
    assert apply_plan(project, "Top", spare).events["A"].data == live
    assert events_to_unlink(project, bearings) == ["A"]
    applied = apply_plan(project, "Top", both)
    assert assess(applied, "Top").headline == pytest.approx(math.expm1(-0.5e-5 * 8760) ** 2)
    assert applied.components == project.components
    assert applied.worksheets["W"].modes[0].status == "In progress"
    assert goal_of(applied, "Top") == Goal(budget=0.5)
    assert len(planner(applied).search().front) == 1


def test_an_applied_fix_closes_its_group_and_a_free_fix_follows_the_empty_plan():
    done = replace(fix("done", 1, "g", A=0.5), applied=True)
    project = drawn({"Top": "or A B"}, A=0.1, B=0.1)
    project = with_fixes(project, done, fix("rival", 1, "G", A=0.1), fix("free", 0, B=0.5))
    plans = planner(project).search(Goal(budget=0))
    assert [names(plan) for plan in plans.front] == [[], ["free"]]
    assert names(plans.chosen) == ["free"]


def test_fixes_follow_merged_and_deleted_events():
    project = with_fixes(drawn({"Top": "or A B"}, A=0.1, B=0.1), fix("f", 1, A=0.5, B=0.5))
    assert merge_events(project, ["A", "B"]).fixes["f"].effects == (Effect("A", 0.5),)
    assert forget(project, ["A"]).fixes["f"].effects == (Effect("B", 0.5),)


def test_a_dynamic_gate_is_refused_by_name():
    project = drawn({"Top": "or A Order", "Order": "and B C"})
    project = set_gate_kind(project, "Order", GateKind.PRIORITY_AND)
    with pytest.raises(InputError, match=r"Gate Order: .*Priority-AND"):
        planner(project)


def test_the_search_can_be_cancelled():
    progress = Progress(lambda _, activity: activity == "Trying plans" and progress.cancel())
    with pytest.raises(CancelledError):
        planner(random_case(1), progress).search()
