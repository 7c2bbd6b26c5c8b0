import csv
import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from riskapp.analysis.bdd import families, store
from riskapp.analysis.bdd.bounds import bound
from riskapp.analysis.bdd.gates import solve_gates
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.solution import solve
from riskapp.analysis.prepare.preparing import logic_of
from riskapp.formats.openpsa.reader import add_open_psa
from riskapp.model.errors import CancelledError, InputError
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import EventKind
from riskapp.model.keys import put
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from tests.analysis.bdd.truth import random_tree, tangle, tree


def same(solution, probability):
    return np.full((1, len(solution.events)), probability)


def with_event(project, key, **changes):
    return replace(project, events=put(project.events, replace(project.events[key], **changes)))


def test_a_rare_failure_survives_being_written_as_not_success():
    project = tree(
        top=("not", "works"), works=("and", "a_ok", "b_ok"), a_ok=("not", "a"), b_ok=("not", "b")
    )
    solution = solve(logic_of(project, "top"))
    assert not solution.coherent
    assert solution.probability(same(solution, 1e-30))[0] == pytest.approx(2e-30, abs=0)


def test_an_event_in_every_cut_set_leaves_no_risk_at_all_when_impossible():
    project = tree(
        top=(2, "x", "y", "z"), x=("and", "k", "a"), y=("and", "k", "b"), z=("or", "a", "b")
    )
    solution = solve(logic_of(project, "top"))
    found = solution.sensitivity(same(solution, 0.3))
    assert found.impossible[0, solution.events.index("k")] == 0.0


@pytest.mark.parametrize(("occurs", "kind", "by_order"), [(True, "or", {0: 1}), (False, "and", {})])
def test_a_house_event_can_make_the_top_constant(occurs, kind, by_order):
    project = tree(top=(kind, "a", "switch"))
    project = with_event(project, "switch", kind=EventKind.HOUSE, data=HouseState(occurs))
    solution = solve(logic_of(project, "top"))
    assert solution.events == ("a",)
    assert solution.sensitivity(same(solution, 0.5)).certain.tolist() == [[occurs]]
    assert solution.cut_sets().by_order == by_order
    assert bound(logic_of(project, "top"), same(solution, 0.5)).lower.tolist() == [occurs]


def test_the_top_may_be_an_event():
    solution = solve(logic_of(tree(gate=("or", "a")), "a"))
    assert solution.probability(same(solution, 0.25)).tolist() == [0.25]
    assert list(solution.cut_sets().stream()) == [(0,)]


def test_counts_are_exact_beyond_64_bits():
    solution = solve(logic_of(tree(top=(50, *(f"e{number}" for number in range(100)))), "top"))
    assert solution.cut_sets().by_order == {50: math.comb(100, 50)}
    exact = sum(math.comb(100, count) for count in range(50, 101)) / 2**100
    assert solution.probability(same(solution, 0.5))[0] == pytest.approx(exact)


def test_the_union_covers_more_cut_sets_than_could_be_listed():
    cut_sets = solve(
        logic_of(tree(top=(10, *(f"e{number}" for number in range(60)))), "top")
    ).cut_sets()
    expected = math.comb(60, 10) * math.log1p(-(0.08**10))
    assert cut_sets.survival(np.full(60, 0.08)).log_others == pytest.approx(expected, rel=1e-12)


def test_a_chain_of_5000_gates_solves():
    gates = {f"g{n}": (("or", "and")[n % 2], f"g{n + 1}", f"e{n}") for n in range(5000)}
    solution = solve(logic_of(tree(**gates), "g0"))
    expected = 0.3
    for n in reversed(range(5000)):
        expected = 0.3 * expected if n % 2 else 0.3 + 0.7 * expected
    assert solution.probability(same(solution, 0.3))[0] == pytest.approx(expected)
    assert solution.cut_sets().count == 2501


def test_many_cases_agree_with_the_formula():
    solution = solve(logic_of(tree(top=(2, "a", "b", "c")), "top"))
    a, b, c = cases = np.random.default_rng(0).random((3, 200_000))
    expected = a * b + b * c + a * c - 2 * a * b * c
    np.testing.assert_allclose(solution.probability(cases.T), expected, rtol=1e-12)


def test_many_cases_of_a_large_diagram_agree_with_single_ones():
    solution = solve(logic_of(tangle(events=30, cut_sets=50), "top"))
    cases = np.random.default_rng(0).random((3001, len(solution.events))) / 4
    singly = [solution.probability(case[None])[0] for case in cases[::100]]
    assert solution.probability(cases)[::100].tolist() == singly


def test_a_vote_past_the_limit_is_refused():
    with pytest.raises(InputError, match="2,000 of 4,000"):
        solve(logic_of(tree(top=(2000, *(f"e{number}" for number in range(4000)))), "top"))


def test_the_probability_stays_exact_when_the_cut_sets_do_not_fit(monkeypatch):
    monkeypatch.setattr(families, "_BYTES_TO_COUNT_A_NODE", 10**10)
    solution = solve(logic_of(tree(top=("and", "a", "b")), "top"))
    with pytest.raises(TooLargeError, match="cut sets"):
        solution.cut_sets()
    assert solution.probability(same(solution, 0.5)).tolist() == [0.25]


def test_tied_cut_sets_do_not_depend_on_keys():
    def listed(seed):
        project, top = random_tree(seed, coherent=True, events=30, gates=40)
        solution = solve(logic_of(project, top))
        return solution.cut_sets().most_probable(same(solution, 0.1)[0], 5)

    assert [listed(seed) for seed in range(20)] == [listed(seed) for seed in range(20)]


def test_an_event_without_data_blanks_only_the_gates_above_it():
    project = tree(top=("or", "x", "y"), x=("and", "a", "b"), y=("and", "b", "c"))
    found = solve_gates(logic_of(project, "top")).probabilities(np.array([[0.5, 0.5, np.nan]]))
    np.testing.assert_equal(found, [[0.25, np.nan, np.nan]])


def test_past_the_memory_limit_bounds_hold_the_exact_answer():
    project = tangle(events=40, cut_sets=70)
    solution = solve(logic_of(project, "top"))
    case = same(solution, 0.02)
    with pytest.raises(TooLargeError):
        solve(logic_of(project, "top"), memory=10**6)
    found = bound(logic_of(project, "top"), case, memory=10**6, listed=10)
    assert found.lower < solution.probability(case) < found.upper < 1.2 * found.lower
    assert len(found.cut_sets) == 10
    assert set(found.cut_sets) <= set(solution.cut_sets().stream())


def test_collecting_dead_nodes_in_mid_operation_changes_nothing(monkeypatch):
    project = tangle(events=24, cut_sets=40)
    roomy = solve(logic_of(project, "top"))
    case = same(roomy, 0.1)
    expected = roomy.probability(case), sorted(roomy.cut_sets().stream())
    monkeypatch.setattr(store, "_FIRST_CAPACITY", 16)
    monkeypatch.setattr(store, "_COLLECT_FROM", 16)
    cramped, found = solve(logic_of(project, "top")), bound(logic_of(project, "top"), case)
    for probability in (cramped.probability(case), found.lower, found.upper):
        assert probability == pytest.approx(expected[0])
    assert sorted(cramped.cut_sets().stream()) == expected[1]


def test_a_hopeless_tree_can_be_cancelled():
    progress = Progress()
    threading.Timer(0.3, progress.cancel).start()
    with pytest.raises(CancelledError):
        solve(logic_of(tangle(events=300, cut_sets=900), "top"), progress=progress)


@pytest.mark.parametrize(
    "name", ["baobab1", "chinese", "das9204", "das9209", "das9601", "edf9202", "edf9206", "isp9605"]
)
def test_aralia_trees_match_their_published_answers(aralia, name):
    with (aralia / "expected.csv").open() as file:
        expected = next(row for row in csv.DictReader(file) if row["tree"] == name)
    project = add_open_psa(Project(), [aralia / f"{name}.xml"]).project
    (top,) = (each.top for each in project.trees.values())
    solution = solve(logic_of(project, top))
    case = np.array([[project.events[key].data.value for key in solution.events]])
    probability = float(expected["probability"])
    assert solution.probability(case)[0] == pytest.approx(probability, rel=1e-5, abs=0)
    counts = enumerate(map(int, expected["by_order"].split()), start=1)
    assert solution.cut_sets().by_order == {order: count for order, count in counts if count}


def test_a_cut_set_right_on_the_cutoff_stays_in():
    cut_sets = solve(logic_of(tree(top=("and", "a", "b")), "top")).cut_sets()
    chances = np.array([0.1, 0.7])  # Their product rounds to just below 0.07.
    assert list(cut_sets.stream(chances, min_probability=0.07)) == [(0, 1)]
    assert list(cut_sets.stream(chances, min_probability=0.070001)) == []
