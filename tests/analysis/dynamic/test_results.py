"""What is reported about dynamic trees, against closed forms and differences."""

import csv
import math
from dataclasses import replace
from pathlib import Path

import pytest

from riskapp.analysis.markov import chain
from riskapp.analysis.prepare.failures import single_points
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.node_values import node_values
from riskapp.figures.results.charts import ranked_bars
from riskapp.formats.importing import read_model
from riskapp.model.errors import InputError
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import put
from riskapp.model.laws import Rate, Repairable, Weibull
from riskapp.model.quantities import Quantity
from tests.analysis.dynamic.plain import Tree
from tests.analysis.quantified import DATA, drawn, with_event, with_settings

BENCHMARKS = Path(__file__).parents[4] / "shared" / "dft-benchmarks"


def cases_in(folder):
    if not folder.is_dir():
        return [pytest.param(None, None, marks=pytest.mark.skip(reason=f"No {folder.name}"))]
    with (folder / "expected.csv").open(encoding="utf-8") as table:
        return [pytest.param(folder, row, id=row["file"]) for row in csv.DictReader(table)]


def tree(gates, **rates):
    """From {"Top": "pand A B"}. An event has a rate, or a rate and a dormancy."""
    made = Tree()
    for name, formula in gates.items():
        word, *inputs = formula.split()
        vote = {"or": 1, "and": len(inputs)}.get(word)
        made.gates[name] = ("vote", vote, inputs) if vote else (word, 1, inputs)
    for name, own in rates.items():
        made.events[name] = (*own, 1) if isinstance(own, tuple) else (own, 1.0, 1)
    return made.project()


def chance(project, top="Top"):
    return assess(project, top, AnalysisOptions(only_probability=True)).probability


def failed(rate):
    return -math.expm1(-rate)


SHARED = tree(
    {"G": "spare A S", "H": "spare B S", "Both": "and G H", "Top": "or Both C"},
    A=0.5,
    B=0.7,
    S=(0.9, 0.2),
    C=0.1,
)


@pytest.mark.parametrize(("folder", "case"), [*cases_in(DATA / "dynamic"), *cases_in(BENCHMARKS)])
def test_the_worked_cases_and_the_public_benchmarks(folder, case):
    project = read_model([folder / case["file"]]).project
    project = with_settings(project, mission_time=Quantity(float(case["time"]), "h"))
    options = AnalysisOptions(only_probability=True, mttf="mttf" in case)
    result = assess(project, next(iter(project.trees.values())).top, options)
    assert result.probability == pytest.approx(float(case["unreliability"]), rel=1e-8, abs=0)
    if "mttf" in case:
        assert result.mttf_hours == pytest.approx(float(case["mttf"]), rel=1e-7)
    assert bool(result.warnings) == (case["file"] == "race.dft")


def test_a_race_names_its_gates_and_the_other_result(run):
    found = run("analyze", DATA / "dynamic" / "race.dft", "--mission-time", "5 year", "--json").json
    assert found["results"][0]["dynamic"]["races"] == [["Uplink", "Tracking"]]
    assert "another gives 0.3604" in found["warnings"][0]


def test_an_order_that_changes_nothing_is_no_race():
    gates = {"G": "spare A S", "H": "spare B S", "D": "dep T A B", "Top": "and G H"}
    assert not assess(tree(gates, A=0.5, B=0.7, S=(0.9, 0.0), T=0.3), "Top").dynamic.races


def test_cold_units_are_erlang_and_so_is_a_sequence():
    cold = assess(tree({"Top": "spare A B C"}, A=2.0, B=(2.0, 0.0), C=(2.0, 0.0)), "Top")
    in_turn = tree({"S": "seq A B C", "Top": "and A B C"}, A=2.0, B=2.0, C=2.0)
    assert cold.probability == pytest.approx(1 - 5 * math.exp(-2)) == chance(in_turn)
    assert cold.mttf_hours == pytest.approx(1.5)
    assert cold.dynamic.static_reading == pytest.approx(failed(2) ** 3)
    assert [(order.events, order.probability) for order in cold.dynamic.orders] == [
        (("A", "B", "C"), pytest.approx(cold.probability))
    ]


def test_the_two_orders_of_a_pair_add_up_to_both():
    orders = [chance(tree({"Top": f"pand {pair}"}, A=0.3, B=2.0)) for pair in ("A B", "B A")]
    assert sum(orders) == pytest.approx(failed(0.3) * failed(2.0))


def test_very_unequal_rates_keep_their_digits():
    project = tree({"Top": "spare A B"}, A=1e9, B=(1e-9, 0.0))
    result = assess(project, "Top")
    assert result.probability == pytest.approx(1e-9 * (1 - 1e-9) - 5e-19, rel=1e-9, abs=0)
    assert result.mttf_hours == pytest.approx(1e9, rel=1e-6)


def test_importance_in_a_cluster_is_the_slope_by_the_events_rate():
    result = assess(SHARED, "Top")
    for event in result.events:
        rate = SHARED.events[event.key].data.rate.value
        none, less, more = (
            chance(with_event(SHARED, event.key, data=Rate(Quantity(own, "/h"))))
            for own in (0.0, rate - 1e-5, rate + 1e-5)
        )
        slope = (more - less) / (failed(rate + 1e-5) - failed(rate - 1e-5))
        assert event.classic.birnbaum == pytest.approx(slope, rel=1e-7)
        assert event.classic.rrw == pytest.approx(result.probability / none if none else math.inf)
        assert math.isnan(event.classic.raw) == (event.key != "C")


def test_a_cut_set_within_one_cluster_is_no_product():
    listed = {own.names: own.probability for own in assess(SHARED, "Top").cut_sets.listed}
    assert listed == pytest.approx({("G", "H"): chance(SHARED, "Both"), ("C",): failed(0.1)})
    assert listed["G", "H"] != pytest.approx(chance(SHARED, "G") * chance(SHARED, "H"), rel=0.01)


def test_each_node_has_what_it_would_get_as_a_top_with_its_rivals_at_work():
    values = node_values(prepare(SHARED, "Top"))
    assert {key: own.value for key, own in values.items()} == pytest.approx(
        {key: chance(SHARED, key) for key in (*SHARED.gates, *SHARED.events)}
    )
    assert values["G"].value > chance(tree({"Top": "spare A S"}, A=0.5, S=(0.9, 0.2)))


def test_an_unfinished_dynamic_tree_shows_no_static_value():
    values = node_values(prepare(with_event(SHARED, "S", data=None), "Top"))
    assert values.keys() == {"C"}


def test_a_what_if_acts_from_the_start():
    values = node_values(prepare(SHARED, "Top", {"S": True}))
    assert values["Both"].value == pytest.approx(failed(0.5) * failed(0.7))


def test_a_trigger_that_fails_both_units_is_a_single_point():
    project = tree({"D": "dep T A B", "Top": "spare A B"}, A=0.1, B=(0.1, 0.0), T=0.1)
    assert single_points(project).keys() == {"T"}
    assert [own.names for own in assess(project, "Top").cut_sets.single_points] == [("T",)]
    assert [own.names for own in assess(SHARED, "G").cut_sets.single_points] == []


def test_dependents_that_trigger_one_another_fail_together():
    gates = {"D": "dep A B", "E": "dep B C", "F": "dep C A", "Top": "and A B C"}
    assert chance(tree(gates, A=0.1, B=0.2, C=0.3)) == pytest.approx(failed(0.6))


def test_fixed_probabilities_and_several_units_work_in_a_cluster():
    project = tree({"Top": "spare A B"}, A=1.0, B=(1.0, 0.0))
    pair = with_event(project, "B", units=2, must_fail=1)
    assert chance(pair) == pytest.approx(chance(tree({"Top": "spare A B"}, A=1.0, B=(2.0, 0.0))))
    fixed = with_event(project, "B", data=drawn({"T": "or B"}, B=0.25).events["B"].data)
    result = assess(fixed, "Top")
    assert result.probability == pytest.approx(0.25 * failed(1))
    slopes = {event.name: event.classic.birnbaum for event in result.events}
    assert slopes == pytest.approx({"A": 0.25, "B": failed(1)})


def test_a_judged_event_becomes_a_rate():
    judged = drawn({"Top": "and A B"}, A="moderate", B="moderate")
    each = assess(judged, "A").headline
    ordered = replace(judged.gates["Top"], kind=GateKind.PRIORITY_AND)
    result = assess(replace(judged, gates=put(judged.gates, ordered)), "Top")
    assert result.probability == pytest.approx(each**2 / 2)
    assert result.dynamic.static_reading == pytest.approx(each**2)


def test_a_weibull_spare_is_simulated_and_labelled():
    project = with_event(SHARED, "S", data=Weibull(Quantity(1 / 0.9, "h"), 1.0, Quantity(0.0, "h")))
    result = assess(project, "Top", AnalysisOptions(seed=3))
    assert result.probability is None
    assert result.simulation.low < chance(SHARED) < result.simulation.high
    assert result.simulation == assess(project, "Top", AnalysisOptions(seed=3)).simulation
    assert "was simulated" in result.warnings[0]


def test_a_cluster_past_the_limit_is_simulated(monkeypatch):
    exact = chance(SHARED)
    monkeypatch.setattr(chain, "MOST_STATES", 3)
    result = assess(SHARED, "Top")
    assert [cluster.states for cluster in result.dynamic.clusters] == [None]
    assert result.simulation.estimate == pytest.approx(exact, abs=0.006)


def test_no_failure_in_any_history_is_no_zero(run):
    (result,) = run("analyze", DATA / "dynamic/rare.dft", "--simulate", 1000, "--json").json[
        "results"
    ]
    assert "probability" not in result
    assert result["simulation"]["high"] == pytest.approx(3.7e-3, rel=0.01)
    assert "below 0.003682" in run("analyze", DATA / "dynamic/rare.dft", "--simulate", 1000).out


def test_a_static_tree_has_a_mean_time_and_can_be_simulated():
    project = tree({"Top": "and A B"}, A=1.0, B=1.0)
    assert assess(project, "Top", AnalysisOptions(mttf=True)).mttf_hours == pytest.approx(1.5)
    found = assess(project, "Top", AnalysisOptions(runs=20_000)).simulation
    assert found.estimate == pytest.approx(failed(1) ** 2, abs=0.015)
    repaired = assess(with_event(project, "A", data=REPAIRED), "Top", AnalysisOptions(mttf=True))
    assert math.isnan(repaired.mttf_hours)
    assert "no mean time to failure" in repaired.warnings[0]


REPAIRED = Repairable(Quantity(1.0, "/h"), Quantity(1.0, "/h"))
RATES = dict.fromkeys("ABCS", (1.0, 0.0))


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (tree({"G": "spare A S", "H": "spare A B", "Top": "or G H"}, **RATES), "primary"),
        (tree({"M": "or A B", "N": "or B C", "Top": "spare M N"}, **RATES), "shares 'B'"),
        (tree({"M": "or A B", "D": "dep C M", "Top": "or M S"}, **RATES), "Gate D.*'M' is a gate"),
        (tree({"Top": "seq A B"}, **RATES), "cannot itself occur"),
        (with_event(SHARED, "S", dormancy=1.5), "dormancy is 1.5"),
        (with_event(SHARED, "C", data=REPAIRED), r"Event C.*dynamic gates \(G and H\)"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(project, words):
    with pytest.raises(InputError, match=words):
        assess(project, "Top")


def test_a_spare_that_the_top_reads_too_is_awake_and_warned_of():
    result = assess(tree({"G": "spare A S", "H": "and S B", "Top": "or G H"}, **RATES), "Top")
    assert result.probability == pytest.approx(failed(1) * failed(2))
    assert "awake from the start" in result.warnings[0]


def test_the_bars_by_criticality_show_criticality_for_static_events_too():
    result = assess(SHARED, "Top")
    expected = [event.classic.criticality for event in result.events]
    assert list(ranked_bars(result).values) == pytest.approx(expected)


def test_the_probability_of_a_dependency_is_not_ranked_as_an_event(tmp_path):
    (path := tmp_path / "tree.dft").write_text(
        "toplevel Top; Top and A B; Surge pdep=0.3 T A B;"
        "A lambda=1e-4; B lambda=1e-5; T lambda=1e-5;"
    )
    project = read_model([path]).project
    (top,) = (own.top for own in project.trees.values() if own.name == "Top")
    result = assess(project, top)
    assert sorted(event.name for event in result.events) == ["A", "B", "T"]
    assert ("Surge", "T") in [cut_set.names for cut_set in result.cut_sets.listed]
