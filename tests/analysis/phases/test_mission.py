import itertools
import math
import random
from dataclasses import replace

import pytest

from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.choosing import assess_tops
from riskapp.checking import check_project
from riskapp.model.edits.faulttree import delete_tree, develop
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState
from riskapp.model.expressions import MISSION_TIME, operation
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, EventKind, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key, put
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Probability, Repairable
from riskapp.model.project import Conversion
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.phases.missions import (
    case,
    enumerated,
    hours,
    occurs,
    phased,
    random_mission,
    rate,
)
from tests.analysis.quantified import drawn, with_event, with_settings

BARE = AnalysisOptions(only_probability=True)
PAIR = {"Both": "and A B", "Either": "or A B"}


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def losses(project):
    return [own.probability for own in assess_mission(project, BARE).phases]


def static(project, gate, time, options=BARE):
    return assess(with_settings(project, mission_time=hours(time)), gate, options)


@pytest.mark.parametrize("seed", range(60))
def test_random_missions_agree_with_enumeration(seed):
    project = random_mission(random.Random(seed))
    lost, at_start = enumerated(project)
    result = assess_mission(project, BARE)
    assert [own.probability for own in result.phases] == close(lost)
    assert [own.at_start for own in result.phases] == close(at_start)
    reached = [1 - sum(lost[:at]) for at in range(len(lost))]
    conditional = [own / before for own, before in zip(lost, reached, strict=True)]
    assert [own.conditional for own in result.phases] == close(conditional, 1e-6)
    assert result.probability == close(sum(lost))


@pytest.mark.parametrize("seed", range(8))
def test_importance_and_cut_sets_agree_with_enumeration(seed):
    project = random_mission(random.Random(seed), events=4)
    result = assess_mission(project)
    for event in result.events:
        q1, q0 = (
            sum(enumerated(with_event(project, event.key, data=Probability(value)))[0])
            for value in (1.0, 0.0)
        )
        assert event.classic.birnbaum == pytest.approx(q1 - q0, abs=1e-12)
        assert event.classic.raw == close(q1 / result.probability)
        assert event.classic.criticality == pytest.approx(1 - q0 / result.probability, abs=1e-10)
    subsets = [set(own) for n in range(5) for own in itertools.combinations(project.events, n)]
    for own in result.phases:
        fatal = [failed for failed in subsets if occurs(project, own.phase.gate, failed)]
        minimal = {tuple(sorted(one)) for one in fatal if not any(other < one for other in fatal)}
        assert {cut_set.names for cut_set in own.cut_sets.listed} == minimal


@pytest.mark.parametrize("seed", range(10))
def test_cutting_a_phase_in_two_changes_no_total(seed):
    project = random_mission(random.Random(seed), events=12, phases=4)
    rows = [(own.gate, own.hours, own.rate_factor) for own in project.phases.values()]
    gate, length, factor = rows[1]
    rows[1:2] = [(gate, 0.3 * length, factor), (gate, 0.7 * length, factor)]
    first, early, late, *rest = losses(phased(project, *rows))
    assert [first, early + late, *rest] == close(losses(project))


@pytest.mark.parametrize("seed", range(10))
def test_the_truth_lies_between_the_products_with_new_and_with_aged_parts(seed):
    chance = random.Random(seed)
    project = random_mission(chance, events=8)
    for key in project.events:
        project = with_event(project, key, data=rate(10 ** chance.uniform(-4, -2)))
    new = aged = 1.0
    age = 0.0
    for phase in project.phases.values():
        stress = phase.hours * phase.rate_factor or 1e-300
        age += stress
        new *= 1 - static(project, phase.gate, stress).probability
        aged *= 1 - static(project, phase.gate, age).probability
    assert 1 - new - 1e-12 <= sum(losses(project)) <= 1 - aged + 1e-12


def test_one_gate_throughout_is_the_static_tree_at_the_stressed_time():
    project = drawn(
        {"Top": "or Pair Vote Off", "Pair": "and A B", "Vote": "2 C D E", "Off": "and C Switch"},
        C=rate(2e-4),
        D=0.05,
        E=Erlang(Quantity(3e-3, "/h"), 3),
        Switch=HouseState(occurs=False),
    )
    project = with_event(project, "Switch", kind=EventKind.HOUSE)
    project = with_event(project, "C", units=5, must_fail=3)
    group = CommonCauseGroup(
        name="Pumps",
        model=CommonCauseModel.BETA_FACTOR,
        members=("A", "B"),
        data=rate(1e-4),
        factors=(0.1,),
    )
    project = replace(project, common_causes=by_key(group))
    mission = assess_mission(phased(project, ("Top", 2, 50), ("Top", 1000, 0.1), ("Top", 300, 2)))
    tree = static(project, "Top", 800, AnalysisOptions())
    assert mission.probability == close(tree.probability)
    for measure in ("probability", "birnbaum", "criticality", "raw", "rrw"):
        found, expected = (
            {event.name: getattr(event.classic, measure) for event in own.events}
            for own in (mission, tree)
        )
        assert found == close(expected, 1e-7)
    listed = [{c.names: c.probability for c in own.cut_sets.listed} for own in (mission, tree)]
    assert listed[0] == close(listed[1])


def test_k_of_n_units_are_the_same_as_a_vote_of_drawn_units():
    rows = [("Both", 100, 1), ("Either", 5, 30), ("Both", 200, 0.5)]
    units = with_event(drawn(PAIR, A=rate(1e-3), B=rate(2e-3)), "A", units=4, must_fail=2)
    four = {f"U{at}": rate(1e-3) for at in range(4)}
    voted = drawn(PAIR | {"A": "2 U0 U1 U2 U3"}, B=rate(2e-3), **four)
    assert losses(phased(units, *rows)) == close(enumerated(phased(voted, *rows))[0])


def test_a_tiny_loss_keeps_its_digits_beside_a_large_one():
    project = drawn({"Top": "or A Pair", "Pair": "and B C"}, A=0.3, B=rate(1e-12), C=rate(1e-12))
    project = phased(project, ("Top", 10, 1), ("Top", 10, 1))
    assert losses(project)[1] == close(0.7 * 3e-22)


def test_a_factor_below_one_spares_a_part_that_would_surely_fail():
    project = phased(drawn(PAIR, A=rate(1.0), B=0.0), ("Either", 1000, 1e-4))
    assert losses(project) == close([-math.expm1(-0.1)])


def test_a_phase_that_is_never_reached_has_no_conditional_loss():
    result = assess_mission(phased(drawn(PAIR, A=1.0, B=0.1), ("Either", 1, 1), ("Both", 1, 1)))
    assert [own.probability for own in result.phases] == [1.0, 0.0]
    assert math.isnan(result.phases[1].conditional)


def test_a_gate_that_a_house_event_settles_needs_no_diagram():
    project = drawn(PAIR, A=HouseState(occurs=False), B=rate(1e-3))
    project = with_event(project, "A", kind=EventKind.HOUSE)
    result = assess_mission(phased(project, ("Both", 10, 1)))
    assert (result.probability, result.phases[0].cut_sets.count) == (0, 0)


def test_a_cut_set_is_new_only_once():
    result = assess_mission(case("two-engines"))
    cruise, landing = (own.cut_sets.listed for own in result.phases)
    assert [(own.names, own.is_final) for own in cruise] == [(("EngineA", "EngineB"), False)]
    assert [own.names for own in result.cut_sets.listed] == [own.names for own in landing]
    twice = phased(drawn(PAIR, A=rate(1e-3), B=rate(1e-3)), ("Both", 100, 1), ("Both", 100, 1))
    new = [own.cut_sets.listed[0].in_phase for own in assess_mission(twice).phases]
    assert new == close(losses(twice))


def test_a_formula_of_time_is_scaled_like_the_rate_that_it_spells_out():
    spelt = operation("sub", 1.0, operation("exp", operation("mul", -1e-3, MISSION_TIME)))
    rows = [("Both", 100, 1), ("Either", 1, 10)]
    by_formula = phased(drawn(PAIR, A=Formula(spelt), B=rate(1e-3)), *rows)
    assert losses(by_formula) == close(losses(case("two-engines")))


@pytest.mark.parametrize(
    "expression",
    [
        operation("exp", operation("mul", -1e-3, MISSION_TIME)),
        operation("exponential", 1e-3, operation("sub", 50.0, MISSION_TIME)),
    ],
)
def test_a_formula_that_falls_is_refused_by_name(expression):
    falling = Formula(expression)
    with pytest.raises(InputError, match="Event A: Its probability falls"):
        losses(phased(drawn(PAIR, A=falling, B=0.1), ("Both", 10, 1)))


def test_an_exposure_time_is_a_fixed_probability_with_a_warning():
    project = drawn(PAIR, A=rate(1e-3, exposure=hours(10)), B=0.0)
    result = assess_mission(phased(project, ("Either", 100, 50)))
    assert result.phases[0].at_start == result.probability == close(-math.expm1(-0.01))
    assert any("exposure time" in text and " A " in text for text in result.warnings)


def test_a_judgement_becomes_a_constant_rate_over_the_timeline():
    project = drawn(PAIR, A=0.0, B=0.0)
    project = drawn(PAIR, A=list(project.terms)[3], B=0.0)
    whole = assess(with_settings(project, conversion=Conversion.EVENTS), "Either").probability
    result = assess_mission(phased(project, ("Either", 25, 1), ("Either", 75, 1)))
    assert result.probability == close(whole)
    assert result.phases[0].probability == close(1 - (1 - whole) ** 0.25)
    assert any("constant rate over the 100 h" in text for text in result.warnings)


def test_monte_carlo_draws_a_rate_once_for_all_phases():
    uncertain = rate(1e-5, uncertainty=Uncertainty(Distribution.LOGNORMAL, (3.0, 0.95)))
    project, options = drawn(PAIR, A=uncertain, B=0.0), AnalysisOptions(samples=20_000)
    mission = assess_mission(phased(project, *[("Either", 10, 2)] * 5), options).uncertainty
    tree = static(project, "Either", 100, options).uncertainty
    assert (mission.p05, mission.p95) == close((tree.p05, tree.p95), 0.05)


def test_an_event_with_no_data_leaves_the_cut_sets():
    result = assess_mission(phased(drawn(PAIR, A=0.1), ("Both", 1, 1)))
    assert result.probability is None
    assert result.phases[0].cut_sets.listed[0].names == ("A", "B")
    assert "no data for B" in result.warnings[-1]


@pytest.mark.parametrize(
    ("gates", "data", "named"),
    [
        ({"Odd": "xor A B"}, rate(1e-3), r"NOT or XOR gates: Odd \(XOR gate\)"),
        ({"Odd": "not A"}, rate(1e-3), r"Odd \(NOT gate\)"),
        ({"Odd": "or A"}, Repairable(Quantity(1e-3, "/h"), Quantity(1.0, "/h")), "A under Top"),
        ({"Odd": "or A"}, PeriodicTest(Quantity(1e-3, "/h"), hours(5)), "periodic tests, which A"),
    ],
)
def test_what_does_not_mix_is_refused_by_name_and_listed_as_a_problem(gates, data, named):
    project = phased(drawn({"Top": "or Odd B"} | gates, A=data, B=0.1), ("Top", 10, 1))
    with pytest.raises(InputError, match=named) as refusal:
        losses(project)
    assert refusal.value.problem in [problem.message for problem in check_project(project)]


@pytest.mark.parametrize("kind", [kind for kind in GateKind if kind.rule.is_dynamic])
def test_a_dynamic_gate_is_refused_by_name_even_if_it_is_no_input(kind):
    project = drawn({"Top": "or A B"}, A=rate(1e-3), B=rate(1e-3))
    gates = [Gate(key="Late", name="Late", kind=kind, inputs=("A", "B"))]
    if kind.rule.has_output:
        gates.append(replace(project.gates["Top"], inputs=("Late",)))
    with pytest.raises(InputError, match="dynamic gates: Late"):
        losses(phased(replace(project, gates=put(project.gates, *gates)), ("Top", 10, 1)))


def test_a_phase_follows_its_event_into_a_gate_and_reports_a_deleted_one():
    project = phased(drawn(PAIR, A=0.1, B=0.2), ("A", 1, 1))
    developed = develop(project, "A", Gate(key="New", name="New", kind=GateKind.OR))
    assert assess_mission(developed).phases[0].gate == "New"
    project = case("two-engines")
    with pytest.raises(InputError, match="Phase Cruise: Its gate no longer exists"):
        losses(delete_tree(project, next(iter(project.trees))))


def test_an_unfinished_timeline_does_not_keep_the_trees_back():
    project = case("two-engines")
    cruise, landing = project.phases.values()
    project = replace(project, phases=by_key(cruise, replace(landing, duration=None)))
    results = assess_tops(project)
    assert [result.name for result in results] == ["BothLost", "EitherLost"]
    assert "Phase Landing: It has no duration" in results[-1].warnings[-1]
