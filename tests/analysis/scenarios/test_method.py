"""What must hold of any event tree, and what is refused."""

import math
from dataclasses import replace

import pytest

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import ScenarioCache, assess_scenarios, quantify_scenarios
from riskapp.analysis.scenarios.basis import scenario_basis
from riskapp.checking import check_project
from riskapp.formats.importing import read_model
from riskapp.model.edits import faulttree, scenarios
from riskapp.model.errors import InputError
from riskapp.model.event_data import Judgement, RateOrigin
from riskapp.model.experts import Expert
from riskapp.model.functions import Component
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.initiators import LinkedFrequency
from tests.analysis.scenarios.test_known_cases import CASES
from tests.analysis.scenarios.writing import (
    ask,
    chances,
    collect,
    end,
    event,
    fork,
    fraction,
    gate,
    initiator,
    number,
    ref,
    saved,
    set_house,
    solved,
    tag,
    tree,
)

OK, LOST = end("Ok"), end("Lost")
DATA = event("a", 0.1) + event("b", 0.2) + tag("define-house-event", name="h")
FAULT_TREE = tag("define-fault-tree", gate("G", "or", "a", "b"), name="F")
SIMPLE = ask("A", "a", OK, LOST)


def load(name):
    return read_model([CASES / name]).project


def key_of(items, name):
    return next(key for key, item in items.items() if item.name == name)


def test_with_nothing_shared_the_product_is_right_and_a_fraction_is_an_event(tmp_path):
    for second in ("b", 0.2):
        result = solved(
            tmp_path, initiator(), tree(ask("A", "a", OK, ask("B", second, OK, LOST))), DATA
        )
        assert chances(result) == pytest.approx({"Ok": 0.98, "Lost": 0.02})
        assert [own.product for own in result.initiators[0].sequences] == pytest.approx(
            [0.98, 0.02]
        )


def test_a_branch_a_rule_and_a_link_equal_their_inlined_copies(tmp_path):
    rest = ask("B", "G", OK, LOST)
    by_rule = fork(
        "B", success=collect("G", negated=True) + OK, failure=tag("rule", name="R") + LOST
    )
    link = tag("define-sequence", tag("event-tree", name="U"), name="Link")
    for model in (
        tree(ask("A", "a", rest, rest)),
        tree(ask("A", "a", *[tag("branch", name="X")] * 2), tag("define-branch", rest, name="X")),
        tree(ask("A", "a", by_rule, by_rule)) + tag("define-rule", collect("G"), name="R"),
        tree(ask("A", "a", end("Link"), end("Link")), link) + tree(rest, name="U", sequences=()),
    ):
        result = solved(tmp_path, initiator(), model, FAULT_TREE, DATA)
        assert chances(result) == pytest.approx({"Ok": 0.72, "Lost": 0.28})
        assert [own.cut_sets.count for own in result.initiators[0].sequences] == [1, 2]


def test_a_very_rare_sequence_keeps_its_digits(tmp_path):
    model = tree(ask("A", "a", OK, ask("B", "x", ask("C", "y", OK, LOST), OK)))
    result = solved(tmp_path, initiator(), model, DATA, event("x", 1e-9), event("y", 1.2345e-12))
    assert chances(result)["Lost"] == pytest.approx(1.2345e-13 * (1 - 1e-9), rel=1e-13, abs=0)


def test_importance_adds_up_and_the_area_under_the_risk_curve_is_the_expected_loss():
    result = assess_scenarios(load("tug-mission.xml"))
    for own in (each.classic for state in result.end_states for each in state.events):
        assert own.probability * own.raw + (1 - own.probability) / own.rrw == pytest.approx(1)
    (curve,) = result.risk_curves
    starts = [0, *(point.at_least for point in curve.points)]
    area = sum(
        (p.at_least - start) * p.frequency for p, start in zip(curve.points, starts, strict=False)
    )
    assert area == pytest.approx(curve.expected_per_year)


def test_substitutions_say_how_much_they_remove(run):
    (found,) = assess_scenarios(load("wheel-failure.xml")).initiators
    assert found.removed == pytest.approx(1 - 0.99 * (1 - 0.06**2 * 0.75))
    assert found.total_probability + found.removed == pytest.approx(1)
    warnings = run("analyze", CASES / "wheel-failure.xml").err
    assert "remove a probability of 0.01267 from its sequences" in warnings
    assert "remove a probability of 0.01267 from NoThrusters" in warnings


def test_an_alignment_leaves_a_gates_frequency_alone_and_its_importance_exact(tmp_path):
    law = tag("exponential", number(1e-5), tag("system-mission-time"))
    phases = (tag("define-phase", name=name, time_fraction=0.5) for name in "PQ")
    model = [initiator(ref("x")), tree(SIMPLE), tag("define-alignment", *phases, name="L")]
    (found,) = solved(tmp_path, *model, DATA, event("x", law)).initiators
    lost = found.sequences[1]
    assert (found.frequency, lost.probability) == pytest.approx((1 - math.exp(-0.0876), 0.1))
    assert {e.name: e.classic.birnbaum for e in lost.events} == pytest.approx(
        {"x": 0.1, "a": found.frequency}
    )


@pytest.mark.parametrize(
    ("paths", "warning", "total"),
    [
        ((fraction(0.5), fraction(0.4)), "not complete: its fractions add up to 0.9", 0.9),
        ((fraction(0.5), fraction(0.6)), "not exclusive: its fractions add up to 1.1", 1.1),
        ((collect("a", negated=True), collect("G")), "not exclusive: two of its paths", 1.18),
        ((collect("G", negated=True), collect("a")), "not complete: in some cases none", 0.82),
        (("", collect("a")), "not exclusive", 1.1),
        (("", ""), "it has no gate or fraction", 2),
    ],
)
def test_an_unsound_fork_is_warned_of_and_never_rescaled(tmp_path, paths, warning, total):
    model = [initiator(), tree(fork("A", x=paths[0] + OK, y=paths[1] + LOST)), FAULT_TREE, DATA]
    result = solved(tmp_path, *model)
    assert result.initiators[0].total_probability == pytest.approx(total)
    (said,) = (own for own in result.warnings if "fork" in own)
    assert warning in said
    assert said in map(str, check_project(read_model([tmp_path / "model.xml"]).project))


def branch(name, rest):
    return tag("define-branch", rest, name=name)


def go(name):
    return tag("branch", name=name)


DOUBLING = [
    branch(f"X{at}", ask(f"C{at}", 0.5, go(f"X{at + 1}"), go(f"X{at + 1}"))) for at in range(40)
]
RULES = [tag("define-rule", tag("rule", name=f"R{at + 1}") * 2, name=f"R{at}") for at in range(40)]
REFUSED = {
    "cycle: X, Y, X": tree(go("X"), branch("X", go("Y")), branch("Y", go("X"))),
    "cycle: X, X": tree(go("X"), branch("X", ask("A", "a", OK, go("X")))),
    "Rule R, Rule S, Rule R": tree(tag("rule", name="R") + OK)
    + tag("define-rule", tag("rule", name="S"), name="R")
    + tag("define-rule", tag("rule", name="R"), name="S"),
    "Event tree T, Sequence L, Event tree T": tree(
        end("L"), tag("define-sequence", tag("event-tree", name="T"), name="L")
    ),
    "asks 'A' twice: A, B, A": tree(ask("A", "a", OK, ask("B", "b", OK, SIMPLE))),
    "1,099,511,627,776 sequences": tree(
        go("X0"), *DOUBLING, branch("X40", OK), columns=[f"C{at}" for at in range(40)]
    ),
    "limit of 10,000 instructions": tree(tag("rule", name="R0") + OK)
    + "".join(RULES)
    + tag("define-rule", name="R40"),
    "not the last step": tree(tag("event-tree", name="U") + OK) + tree(OK, name="U"),
    "<set-gate> of 'G'": tree(tag("set-gate", ref("a"), name="G") + OK),
    "direction 'backward'": tree(
        set_house("h", True).replace(">", ' direction="backward">', 1) + OK
    ),
    "'a', which is not a house event": tree(set_house("a", True) + OK),
    "at least 3 of 2": tree(tag("collect-formula", tag("atleast", ref("a"), ref("b"), min=3)) + OK),
    "Did you mean 'Lost'": tree(end("Lots")),
    "A failure: A fraction is 1.5": tree(fork("A", failure=fraction(1.5) + OK)),
    "given by <consequence>": tree(OK) + initiator(tag("consequence", name="C"), name="J"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_faulty_event_tree_is_refused_by_name_and_the_fault_trees_go_on(run, tmp_path, words):
    alone = run("analyze", saved(tmp_path, initiator(), REFUSED[words], DATA))
    assert alone.status == 1
    assert words in alone.err
    beside = saved(tmp_path, initiator(), REFUSED[words], DATA, FAULT_TREE)
    found = run("analyze", beside, "--json").json
    assert found["results"][0]["probability"] == pytest.approx(0.28)
    assert "end_states" not in found
    assert words in " ".join(found["warnings"])


def test_a_substitution_with_a_source_is_refused(run, tmp_path):
    parts = (tag(name, ref("a")) for name in ("hypothesis", "source", "target"))
    model = saved(tmp_path, FAULT_TREE, DATA, tag("define-substitution", *parts, name="Swap"))
    assert "'Swap' has a source" in run("analyze", model).err


def test_a_dynamic_gate_is_refused_by_name():
    project = load("tug-mission.xml")
    project = faulttree.set_gate_kind(
        project, key_of(project.gates, "NoCommand"), GateKind.PRIORITY_AND
    )
    with pytest.raises(InputError, match="Event tree Response: It depends on NoCommand"):
        assess_scenarios(project)


def test_end_states_that_overlap_cannot_share_a_measure():
    project = load("tug-mission.xml")
    project = scenarios.set_consequence(
        project, key_of(project.end_states, "AnyLoss"), "cost", 9.0, "MEUR"
    )
    with pytest.raises(InputError, match="AnyLoss: It overlaps"):
        assess_scenarios(project)


def test_a_group_gives_its_members_its_tree_and_units_are_followed(tmp_path):
    members = [
        tag("initiating-event", name="J"),
        tag("define-initiating-event", tag("parameter", name="q"), name="K"),
    ]
    result = solved(
        tmp_path,
        tag("define-initiating-event", tag("parameter", name="p"), name="J"),
        tag("define-initiating-event-group", *members, name="Both", event_tree="T"),
        tag("define-parameter", number(1000), name="p", unit="fit"),
        tag("define-parameter", number(2), name="q"),
        tree(SIMPLE),
        DATA,
    )
    assert result.end_states[1].by_initiator == pytest.approx({"J": 0.000876, "K": 0.2})
    assert any("taken as per year" in warning for warning in result.warnings)


def test_a_model_from_saphire_has_its_frequency_and_its_constants_folded(tmp_path):
    gates = tag(
        "define-fault-tree", gate("G", "and", "a", "BE1"), gate("H", "or", "G", "BE0"), name="F"
    )
    data = event("BE0", 0) + event("BE1", 1) + event("BE7", 1.5) + DATA
    result = solved(
        tmp_path, initiator(name="INIT7"), tree(fork("A", failure=collect("H") + LOST)), gates, data
    )
    (lost,) = result.end_states
    assert [(own.names, own.value) for own in lost.cut_sets.listed] == [
        (("a",), pytest.approx(0.15))
    ]


def test_a_trial_draws_each_parameter_once_for_frequencies_events_and_fractions(tmp_path):
    shared = tag("parameter", name="u")
    uniform = tag("uniform-deviate", number(0), number(1))
    phases = (tag("define-phase", name=f"P{share}", time_fraction=share) for share in (0.3, 0.7))
    model = [
        initiator(shared),
        tree(ask("A", "x", OK, ask("B", shared, OK, LOST))),
        event("x", shared),
        tag("define-parameter", uniform, name="u"),
        tag("define-alignment", *phases, name="L"),
    ]
    lost = solved(tmp_path, *model, samples=20_000).end_states[1].uncertainty
    assert (lost.mean, lost.median, lost.p95) == pytest.approx((1 / 4, 1 / 8, 0.95**3), rel=0.05)


def test_a_drawn_fraction_and_its_complement_add_up_in_every_trial(tmp_path):
    uniform = tag("uniform-deviate", number(0), number(1))
    result = solved(tmp_path, initiator(), tree(ask("A", uniform, OK, OK)), samples=100)
    spread = result.initiators[0].sequences[0].uncertainty
    assert (spread.p05, spread.p95) == pytest.approx((1, 1))


def test_judged_events_are_converted_one_by_one_and_missing_data_spreads_only_where_it_matters():
    project = replace(load("tug-mission.xml"), experts=by_key(Expert(key="x", name="X")))
    engine = key_of(project.events, "MainEngine")
    judged = faulttree.change(project, engine, data=Judgement({"x": list(project.terms)[3]}))
    result = assess_scenarios(judged)
    assert result.initiators[0].total_probability == pytest.approx(1)
    assert any("converted one by one" in warning for warning in result.warnings)
    bare = assess_scenarios(faulttree.change(project, engine, data=None))
    assert [math.isnan(own.frequency) for own in bare.end_states] == [
        False,
        True,
        True,
        False,
        True,
    ]


def test_results_go_out_of_date_with_what_they_rest_on_and_nothing_else():
    project, cache = load("tug-mission.xml"), ScenarioCache()
    debris = key_of(project.initiators, "Debris")

    def with_part(fpmh):
        part = Component(key="p", name="Tank", failure_rate=Quantity(fpmh, "FPMH"))
        link = LinkedFrequency(RateOrigin.PARTS)
        linked = scenarios.change_initiator(project, debris, frequency=link, components=("p",))
        return replace(linked, components=by_key(part))

    def with_data(name):
        changed = faulttree.change(project, key_of(project.events, name), data=Probability(0.5))
        return scenario_basis(changed, [debris])

    assert with_data("ArmJam") == scenario_basis(project, [debris]) != with_data("ColdGas")
    for fpmh in (1, 2):
        result = quantify_scenarios(scenario_basis(with_part(fpmh)), AnalysisOptions(), cache=cache)
        assert result.initiator(debris).frequency == pytest.approx(fpmh * 0.00876)
