"""Random dynamic trees against a plain implementation, and against the solver's own variants."""

import math
import random

import numpy as np
import pytest

from riskapp.analysis.markov.chain import build_chain
from riskapp.analysis.markov.lives import rates_of
from riskapp.analysis.markov.transient import pattern_law
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.progress import Progress
from tests.analysis.dynamic.plain import Tree, random_tree


def top_of(tree):
    return TopEvent(prepare(tree.project(), "Top"))


@pytest.mark.parametrize("seed", range(40))
def test_the_probability_is_that_of_the_whole_unreduced_chain(seed):
    tree = random_tree(seed, size=6)
    assert top_of(tree).headline() == pytest.approx(tree.exact(), rel=1e-9, abs=0)


def test_a_draw_that_no_longer_matters_holds_up_no_dependent():
    tree = random_tree(2011, size=7)
    assert top_of(tree).headline() == pytest.approx(tree.exact(), rel=1e-9)


@pytest.mark.parametrize("seed", range(100, 106))
def test_larger_trees_agree_with_both_simulators(seed):
    tree, chance, runs = random_tree(seed, size=11), random.Random(seed), 400
    top = top_of(tree)
    exact = top.headline()
    spread = 4 * math.sqrt(exact * (1 - exact))
    plain = tree.share_of_histories_failed(1.0, runs, chance)
    assert plain == pytest.approx(exact, abs=spread / math.sqrt(runs) + 1 / runs)
    ours = top.dynamic(runs=20_000, seed=seed).simulation()
    assert ours.estimate == pytest.approx(exact, abs=spread / math.sqrt(ours.runs) + 1e-9)


def processor_pool(triads, spares):
    """Each network element takes down one processor of every triad."""
    tree = Tree(events={f"N{column}": (0.1, 1.0, 1) for column in range(3)})
    for triad in range(triads):
        pool = [f"S{triad}{spare}" for spare in range(spares)]
        tree.events |= dict.fromkeys(pool, (1.0, 0.3, 1))
        for column in range(3):
            tree.events[f"P{triad}{column}"] = (1.0, 1.0, 1)
            tree.gates[f"G{triad}{column}"] = ("spare", None, [f"P{triad}{column}", *pool])
        tree.gates[f"T{triad}"] = ("vote", 2, [f"G{triad}{column}" for column in range(3)])
    for column in range(3):
        dependents = [f"P{triad}{column}" for triad in range(triads)]
        tree.gates[f"D{column}"] = ("dep", 1, [f"N{column}", *dependents])
    tree.gates["Top"] = ("vote", 1, [f"T{triad}" for triad in range(triads)])
    return tree


@pytest.mark.parametrize(
    "tree", [processor_pool(1, 3), processor_pool(2, 1), *map(random_tree, range(200, 220))]
)
def test_the_reductions_change_no_law(tree):
    for part in top_of(tree).dynamic().parts:
        plain = build_chain(part.keyed.cluster, Progress(), forgets=False, sorts=False)
        rates, hours = rates_of(part.keyed.classes), np.array([1.0])
        reduced, whole = (pattern_law(own, rates, hours, Progress()) for own in (part.chain, plain))
        assert reduced == {own: pytest.approx(mass, rel=1e-9) for own, mass in whole.items()}
        assert part.chain.size <= plain.size


def test_interchangeable_parts_are_counted_once():
    (part,) = top_of(processor_pool(3, 2)).dynamic().parts
    unsorted = build_chain(part.keyed.cluster, Progress(), sorts=False)
    assert part.chain.size < unsorted.size / 10
