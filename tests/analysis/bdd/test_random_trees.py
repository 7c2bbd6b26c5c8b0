import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from riskapp.analysis.bdd import diagram, modules, ordering
from riskapp.analysis.bdd.gates import solve_gates
from riskapp.analysis.bdd.solution import solve
from riskapp.analysis.prepare.preparing import logic_of
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import put
from tests.analysis.bdd.truth import TruthTable, random_tree, with_value

pytestmark = [pytest.mark.usefixtures("both_paths"), pytest.mark.parametrize("coherent", [1, 0])]


def solved_trees(coherent, count=120):
    for seed in range(count):
        project, top = random_tree(seed, coherent)
        solution = solve(logic_of(project, top))
        rng = np.random.default_rng(seed)
        case = rng.random(len(solution.events))
        if seed % 3 == 0:
            case = np.where(rng.random(len(case)) < 0.3, np.round(case), case)
        yield solution, TruthTable(project, solution.events), top, case


def close(expected):
    return pytest.approx(expected, rel=1e-10, abs=0)


def test_probability_matches_the_truth_table(coherent):
    for solution, table, top, case in solved_trees(coherent):
        cases = case ** np.arange(1, 11)[:, None]
        expected = [table.probability(top, each) for each in cases]
        assert solution.probability(cases) == close(expected)
        assert solution.probability(cases[:2]) == close(expected[:2])


def test_importance_matches_the_truth_table(coherent):
    for solution, table, top, case in solved_trees(coherent):
        found, events = solution.sensitivity(case[None]), range(len(case))
        assert found.top[0] == close(table.probability(top, case))
        for values, state in ((found.certain, 1.0), (found.impossible, 0.0)):
            expected = [table.probability(top, with_value(case, at, state)) for at in events]
            assert values[0] == close(expected)
        expected = [table.birnbaum(top, case, at) for at in events]
        assert found.birnbaum[0] == pytest.approx(expected, abs=1e-14)


def test_very_rare_events_keep_their_precision(coherent):
    for solution, table, top, case in solved_trees(coherent):
        rare = 10 ** (-25 * case**2)
        found = solution.sensitivity(rare[None])
        assert found.top[0] == close(table.probability(top, rare))
        for at in range(len(rare)):
            assert found.impossible[0, at] == close(table.probability(top, with_value(rare, at, 0)))
            if coherent:
                expected = table.birnbaum(top, rare, at)
                assert found.birnbaum[0, at] == pytest.approx(expected, rel=1e-9, abs=0)


def test_cut_sets_match_the_truth_table(coherent):
    for solution, table, top, case in solved_trees(coherent):
        cut_sets = solution.cut_sets()
        chances = {events: math.prod(case[list(events)]) for events in table.cut_sets(top)}
        assert sorted(cut_sets.stream()) == sorted(chances)
        assert cut_sets.by_order == Counter(map(len, chances))
        assert cut_sets.total(case) == close(sum(chances.values()))
        assert cut_sets.survival(case).union == pytest.approx(
            1 - math.prod(1 - chance for chance in chances.values()), abs=1e-13
        )
        if total := sum(chances.values()):
            held = [sum(p for each, p in chances.items() if at in each) for at in range(len(case))]
            assert cut_sets.fussell_vesely(case) == close(np.array(held) / total)


def test_cut_sets_are_ranked_and_limited_like_the_full_list(coherent):
    for solution, table, top, case in solved_trees(coherent):
        cut_sets = solution.cut_sets()
        chances = {events: math.prod(case[list(events)]) for events in table.cut_sets(top)}
        for max_order in (None, 2):
            short = {each: p for each, p in chances.items() if len(each) <= (max_order or 99)}
            listed = cut_sets.most_probable(case, 4, max_order=max_order)
            assert [short[each] for each in listed] == close(sorted(short.values())[::-1][:4])
            streamed = cut_sets.stream(case, max_order=max_order, min_probability=0.2)
            assert sorted(streamed) == sorted(each for each, p in short.items() if p >= 0.2)


def test_every_gate_matches_the_truth_table(coherent):
    for solution, table, top, case in solved_trees(coherent):
        gates = solve_gates(logic_of(table.project, top))
        assert gates.events == solution.events
        expected = [table.probability(key, case) for key in gates.gates]
        assert gates.probabilities(case[None])[0] == close(expected)


@pytest.mark.parametrize(
    "rule",
    ["nearly_done_first", "heaviest_first", "large_inputs_first", "near_their_gates"],
)
def test_each_variable_order_solves_several_tops_that_share_parts(coherent, rule, monkeypatch):
    monkeypatch.setattr(modules, "_FEW_VARIABLES", 0)
    monkeypatch.setattr(diagram, "orderings_for", lambda *_: [getattr(ordering, rule)])
    for seed in range(25):
        project, _ = random_tree(seed, coherent, gates=25)
        over_all = Gate(key="all", name="all", kind=GateKind.OR, inputs=(*project.gates,)[-4:-1])
        project = replace(project, gates=put(project.gates, over_all))
        gates = solve_gates(logic_of(project, "all"))
        case = np.random.default_rng(seed).random(len(gates.events))
        table = TruthTable(project, gates.events)
        expected = [table.probability(key, case) for key in gates.gates]
        assert gates.probabilities(case[None])[0] == close(expected)
