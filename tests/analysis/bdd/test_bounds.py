import numpy as np
import pytest

from riskapp.analysis.bdd import bounds
from riskapp.analysis.bdd.bounds import bound
from riskapp.analysis.bdd.diagram import build_diagram
from riskapp.analysis.bdd.graph import Graph
from riskapp.analysis.bdd.leading_cut_sets import leading_cut_sets
from riskapp.analysis.prepare.preparing import logic_of
from riskapp.model.progress import Progress
from tests.analysis.bdd.truth import TruthTable, random_tree


def bounded_trees(coherent, count):
    for seed in range(count):
        project, top = random_tree(seed, coherent, events=12, gates=30)
        events = logic_of(project, top).events
        cases = np.random.default_rng(seed).random((3, len(events))) ** 2
        table = TruthTable(project, events)
        truth = np.array([min(table.probability(top, case), 1.0) for case in cases])
        yield bound(logic_of(project, top), cases, listed=1000), truth, table.cut_sets(top)


@pytest.mark.usefixtures("both_paths")
@pytest.mark.parametrize("coherent", [True, False])
def test_bounds_hold_however_early_the_work_stops(coherent, monkeypatch):
    monkeypatch.setattr(bounds, "_THOROUGH_STEPS", 0)
    still_apart = 0
    for found, truth, cut_sets in bounded_trees(coherent, 100):
        assert np.all(found.lower <= truth + 1e-15)
        assert np.all(truth <= found.upper + 1e-15)
        assert set(found.cut_sets) <= cut_sets
        still_apart += found.upper[0] - found.lower[0] > 1e-6
    assert still_apart > 10


@pytest.mark.parametrize("coherent", [True, False])
def test_bounds_meet_on_a_tree_that_is_small_enough(coherent):
    for found, truth, cut_sets in bounded_trees(coherent, 40):
        assert found.lower == pytest.approx(truth, rel=1e-10, abs=0)
        assert found.upper == pytest.approx(truth, rel=1e-10, abs=0)
        assert set(found.cut_sets) == cut_sets


def test_with_negations_a_cut_set_is_checked_against_all_its_subsets():
    """A alone causes the top, and so do all three together, but no two of them do."""
    a, b, c = 2, 4, 6
    tree, bounding = Graph(3), Graph(3)
    tree.roots = [tree.any_of([tree.all_of([a, b, c]), tree.all_of([a, b ^ 1, c ^ 1])])]
    bounding.roots = [bounding.all_of([a, b, c]), bounding.any_of([a, b, c])]
    diagram = build_diagram(bounding, 10**8, Progress())
    assert leading_cut_sets(tree, False, diagram, np.full(3, 0.1), 5, 10**8, Progress()) == [(0,)]
