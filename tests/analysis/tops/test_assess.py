import math
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.solution import Solution
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.prepare.tree_checks import prepared_problems
from riskapp.analysis.quantify import listing, solution_cache
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.errors import InputError
from riskapp.model.experts import SEVEN_TERMS, Term
from riskapp.model.faulttree import Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key, put
from riskapp.model.laws import Probability, Rate
from riskapp.model.project import Conversion
from riskapp.model.quantities import Quantity
from tests.analysis.quantified import at_the_top, drawn, sample, with_event, with_settings

BRIDGE = {"Top": "or G1 G2 G3", "G1": "and A B", "G2": "2 B C D", "G3": "and A D"}
BRIDGE_CUT_SETS = ["AB", "BC", "BD", "CD", "AD"]
BRIDGE_DATA = {"A": 0.1, "B": 0.02, "C": 0.3, "D": 0.004}


def bridge_probability(values):
    """By enumerating all sixteen states."""
    total = 0.0
    for state in product((False, True), repeat=4):
        failed = dict(zip("ABCD", state, strict=True))
        if any(all(failed[event] for event in cut_set) for cut_set in BRIDGE_CUT_SETS):
            total += math.prod(p if failed[name] else 1 - p for name, p in values.items())
    return total


def test_the_classic_measures_follow_their_definitions():
    result = assess(drawn(BRIDGE, **BRIDGE_DATA), "Top")
    top = bridge_probability(BRIDGE_DATA)
    cut_sets = {names: math.prod(BRIDGE_DATA[name] for name in names) for names in BRIDGE_CUT_SETS}
    assert result.probability == pytest.approx(top)
    assert [event.name for event in result.events] == ["B", "C", "A", "D"]
    for event in result.events:
        certain, impossible = (bridge_probability(BRIDGE_DATA | {event.name: p}) for p in (1, 0))
        holding = sum(p for names, p in cut_sets.items() if event.name in names)
        own = event.classic
        assert own.birnbaum == pytest.approx(certain - impossible)
        assert own.criticality == pytest.approx(1 - impossible / top)
        assert (own.raw, own.rrw) == pytest.approx((certain / top, top / impossible))
        assert own.fussell_vesely == pytest.approx(holding / sum(cut_sets.values()))


def test_risk_reduction_is_infinite_where_an_event_is_in_every_cut_set():
    result = assess(drawn({"Top": "and A B"}, A=0.1, B=0.2), "Top")
    assert [event.classic.rrw for event in result.events] == [math.inf, math.inf]


def test_alpha_cuts_are_the_exact_top_at_the_events_own_cuts():
    terms = dict(zip("ABCD", SEVEN_TERMS[1:5], strict=True))
    fuzzy = assess(drawn(BRIDGE, **{name: term.key for name, term in terms.items()}), "Top").fuzzy
    half = next(cut for cut in fuzzy.alpha_cuts if cut.alpha == 0.5)
    for found, end in ((half.low, 0), (half.high, 2)):
        values = {name: (term.triangle[end] + term.triangle[1]) / 2 for name, term in terms.items()}
        assert found == pytest.approx(bridge_probability(values))


def test_a_measured_event_enters_a_judged_tree_at_its_inverse():
    fuzzy = assess(at_the_top(drawn({"Top": "and A B"}, A="moderate", B=1e-3)), "Top").fuzzy
    inverse = 1 / (1 + (3 / 2.301) ** 3)
    assert fuzzy.possibility == pytest.approx((0.39 * inverse, 0.5 * inverse, 0.61 * inverse))


def test_measured_data_that_goes_through_the_top_conversion_gets_a_warning():
    project = drawn({"Top": "and A B"}, A="moderate", B=1e-3)
    (warning,) = assess(at_the_top(project), "Top").warnings
    assert not assess(project, "Top").warnings
    assert "mixes measured and judged events" in warning
    assert not assess(with_settings(project, conversion=Conversion.EVENTS), "Top").warnings


def test_converting_per_event_gives_an_ordinary_tree_with_a_range():
    project = drawn({"Top": "and A B"}, A="moderate", B=0.1)
    result = assess(with_settings(project, conversion=Conversion.EVENTS), "Top")
    ends = [0.1 * 10 ** (-2.301 * ((1 - end) / end) ** (1 / 3)) for end in (0.39, 0.61)]
    assert result.fuzzy is None
    assert result.probability == pytest.approx(0.1 * 10**-2.301)
    assert result.probability_range == pytest.approx(ends)


@pytest.mark.parametrize("conversion", Conversion)
@pytest.mark.parametrize("unit", ["low", 0.01])
def test_an_event_of_several_units_equals_the_units_drawn_out(conversion, unit):
    one = with_event(drawn({"Top": "or U J"}, U=unit, J="very-low"), "U", units=3, must_fail=2)
    three = drawn({"Top": "or G J", "G": "2 A B C"}, A=unit, B=unit, C=unit, J="very-low")
    found = [
        assess(with_settings(own, conversion=conversion), "Top").headline for own in (one, three)
    ]
    assert found[0] == pytest.approx(found[1], rel=1e-12)


def test_negation_above_a_judged_event_is_refused_at_the_top_only():
    project = drawn({"Top": "and N B", "N": "not G", "G": "or A"}, A="moderate", B=0.5)
    project = at_the_top(project)
    with pytest.raises(InputError, match=r"Gate N: .*'A'"):
        assess(project, "Top")
    errors = [problem for problem in prepared_problems(project) if problem.severity == "error"]
    assert [problem.place for problem in errors] == ["Gate N"]
    result = assess(with_settings(project, conversion=Conversion.EVENTS), "Top")
    assert result.probability == pytest.approx(0.5 * (1 - 10**-2.301))
    assert result.probability_range is None


def test_negation_beside_a_judged_event_is_allowed():
    project = drawn({"Top": "and N A", "N": "not B"}, A="moderate", B=10**-2.301)
    fuzzy = assess(at_the_top(project), "Top").fuzzy
    assert fuzzy.possibility == pytest.approx((0.195, 0.25, 0.305))


def test_events_with_no_data_still_give_cut_sets_and_are_named_once():
    result = assess(drawn({"Top": "or G C", "G": "and A B"}, A=0.1), "Top")
    assert (result.headline, result.events, result.without_data) == (None, (), ("B", "C"))
    assert [cut_set.names for cut_set in result.cut_sets.listed] == [("C",), ("A", "B")]
    assert result.warnings == ("Top has no probability, because there is no data for B and C.",)


def test_only_errors_under_the_top_block_it():
    project = drawn({"Top": "or Good Empty", "Good": "or A", "Empty": "and"}, A=0.1)
    project = replace(project, experts=by_key(replace(project.experts["E"], title="Wizard")))
    assert assess(project, "Good").probability == pytest.approx(0.1)
    with pytest.raises(InputError, match="Gate Empty"):
        assess(project, "Top")


def test_a_saturated_score_is_warned_about():
    assert "above 0.99" in assess(*sample("space-tug")).warnings[0]
    assert not assess(*sample("panel")).warnings


def test_limits_narrow_the_list_but_not_the_count():
    project = drawn({"Top": "or G C D", "G": "and A B"}, A=0.7, B=0.1, C=0.01, D=0.001)
    for limits, names in (
        ({"listed": 1}, [("A", "B")]),
        ({"listed": 1, "max_order": 1}, [("C",)]),
        ({"cutoff": 0.07}, [("A", "B")]),
    ):
        cut_sets = assess(project, "Top", AnalysisOptions(**limits)).cut_sets
        assert (cut_sets.count, [own.names for own in cut_sets.listed]) == (3, names)
        assert [own.names for own in cut_sets.single_points] == [("C",), ("D",)]


def many_cut_sets(seed):
    """1,728 cut sets, of triangles so uneven that no one vertex gives the order by FIM."""
    chance = random.Random(seed)
    groups = {f"G{group}": [f"E{group}_{at}" for at in range(12)] for group in range(3)}
    terms = [
        Term(key=name, name=name, triangle=tuple(sorted(chance.uniform(0, 0.3) for _ in range(3))))
        for names in groups.values()
        for name in names
    ]
    gates = {"Top": "and G0 G1 G2"} | {
        gate: "or " + " ".join(names) for gate, names in groups.items()
    }
    project = drawn(gates, **{term.name: term.key for term in terms})
    return replace(project, terms=by_key(*terms))


@pytest.mark.parametrize("seed", range(3))
def test_searching_very_many_cut_sets_finds_what_taking_them_all_does(seed, monkeypatch):
    project, options = many_cut_sets(seed), AnalysisOptions(listed=20)
    every = assess(project, "Top", AnalysisOptions(listed=2000))
    triangles = np.array([own.fuzzy.possibility for own in every.cut_sets.listed])
    assert every.fuzzy.independent_cut_sets == pytest.approx(1 - np.prod(1 - triangles, axis=0))
    monkeypatch.setattr(listing, "_TAKEN_ONE_BY_ONE", 10)
    monkeypatch.setattr(listing, "_FIRST_SEARCH", 5)
    searched = assess(project, "Top", options).cut_sets
    assert [own.names for own in searched.listed] == [
        own.names for own in every.cut_sets.listed[:20]
    ]
    assert searched.listed[0].fuzzy.fim == pytest.approx(every.cut_sets.listed[0].fuzzy.fim)
    assert "No other has a greater FIM" in searched.coverage


def test_the_search_by_fim_keeps_to_the_limits(monkeypatch):
    project = many_cut_sets(0)
    pairs = Gate(key="Pairs", name="Pairs", kind=GateKind.AND, inputs=("G0", "Rare"))
    either = Gate(key="Any", name="Any", kind=GateKind.OR, inputs=("Top", "Pairs"))
    rare = Event(key="Rare", name="Rare", data=Probability(1e-200))
    project = replace(
        project, gates=put(project.gates, pairs, either), events=put(project.events, rare)
    )
    project = at_the_top(project)
    limits = [AnalysisOptions(listed=5, max_order=2), AnalysisOptions(cutoff=0.008)]
    every = [assess(project, "Any", options).cut_sets.listed for options in limits]
    monkeypatch.setattr(listing, "_TAKEN_ONE_BY_ONE", 10)
    monkeypatch.setattr(listing, "_FIRST_SEARCH", 5)
    for options, expected in zip(limits, every, strict=True):
        searched = assess(project, "Any", options).cut_sets.listed
        assert [own.names for own in searched] == [own.names for own in expected] != []


def test_a_cut_set_that_reaches_certainty_has_a_finite_fim():
    listed = assess(drawn({"Top": "or A B"}, A="very-high", B="low"), "Top").cut_sets.listed
    assert [own.fuzzy.fim for own in listed] == pytest.approx(
        [math.hypot(0.92, 0.85, 0.77), math.hypot(0.1, 0.05, 0)]
    )


@pytest.mark.parametrize("name", ["panel", "space-tug"])
@pytest.mark.parametrize("conversion", Conversion)
def test_a_quick_answer_is_labelled_and_holds_the_exact_one(name, conversion):
    project, top = sample(name)
    project = with_settings(project, conversion=conversion)
    quick, exact = assess(project, top, AnalysisOptions(quick=True)), assess(project, top).headline
    assert quick.headline is None
    assert quick.cut_sets.count is None
    assert quick.bounds.low * (1 - 1e-9) <= exact <= quick.bounds.high * (1 + 1e-9)
    assert "bounds" in quick.warnings[0]


def too_large(*_, **__):
    raise TooLargeError


def test_past_the_memory_limit_there_are_bounds(monkeypatch):
    monkeypatch.setattr(solution_cache, "solve", too_large)
    result = assess(drawn(BRIDGE, **BRIDGE_DATA), "Top", AnalysisOptions(samples=10))
    assert result.probability is None
    assert (
        result.bounds.low - 1e-12 <= bridge_probability(BRIDGE_DATA) <= result.bounds.high + 1e-12
    )
    assert "Monte Carlo was not run" in result.warnings[-1]


def test_the_probability_stays_exact_when_only_the_cut_sets_do_not_fit(monkeypatch):
    monkeypatch.setattr(Solution, "cut_sets", too_large)
    result = assess(drawn(BRIDGE, **BRIDGE_DATA), "Top")
    assert result.probability == pytest.approx(bridge_probability(BRIDGE_DATA))
    assert (result.bounds, result.cut_sets.count) == (None, None)
    assert result.cut_sets.listed[0].names == ("B", "C")
    assert math.isnan(result.events[0].classic.fussell_vesely)


def test_solved_logic_is_reused_until_the_logic_changes():
    kept, project = solution_cache.SolutionCache(), drawn(BRIDGE, **BRIDGE_DATA)
    first = TopEvent(prepare(project, "Top"), solutions=kept).solution
    assert (
        TopEvent(prepare(with_event(project, "A", data=None), "Top"), solutions=kept).solution
        is first
    )
    rewired = put(project.gates, replace(project.gates["G1"], inputs=("A",)))
    assert (
        TopEvent(prepare(replace(project, gates=rewired), "Top"), solutions=kept).solution
        is not first
    )


def test_a_top_at_given_times_with_events_impossible_or_improved():
    project = drawn({"Top": "or A B"}, A=Rate(Quantity(1e-4, "/h")), B=Rate(Quantity(3e-4, "/h")))
    hours = np.array([0.0, 100.0, 5000.0])
    top = TopEvent(prepare(project, "Top"))
    assert top.probability(hours) == pytest.approx(-np.expm1(-4e-4 * hours))
    assert top.probability(hours, {"B": 0.5}) == pytest.approx(-np.expm1(-2.5e-4 * hours))
    without = TopEvent(prepare(project, "Top", states={"B": False}))
    assert without.probability(hours) == pytest.approx(-np.expm1(-1e-4 * hours))


def test_a_judged_event_can_be_the_top():
    top = TopEvent(prepare(drawn({"Top": "or A"}, A="moderate"), "A"))
    assert top.converted() == pytest.approx(onisawa.to_probability([0.39, 0.5, 0.61], 2.301))
