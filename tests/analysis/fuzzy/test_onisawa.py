"""The published figures are those of Pansini (2021)."""

import math

import numpy as np
import pytest

from riskapp.analysis.bdd.cutsets import Survival
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.quantify.fuzzy_importance import IndependentCutSets, fuzzy_importance
from riskapp.analysis.quantify.ranks import ranks

PUBLISHED_TOP = (0.97900601, 0.99857999, 0.99995177)


def test_the_published_top_gives_the_published_probability_and_mtbf():
    score = onisawa.score(PUBLISHED_TOP)
    probability = float(onisawa.to_probability(score, 13.754))
    assert score == pytest.approx(0.99251259, abs=1e-8)
    assert probability == pytest.approx(2.0068e-3, rel=1e-4)
    assert onisawa.mtbf_hours(probability) == pytest.approx(498.3, abs=0.05)


def test_the_published_cut_sets_have_the_published_fim_and_fuim():
    independent = IndependentCutSets([Survival(0, math.log1p(-vertex)) for vertex in PUBLISHED_TOP])
    cut_sets = np.array([(0.145, 0.23, 0.32), (0.04, 0.10, 0.165)]).T
    found = fuzzy_importance(cut_sets, independent.slopes(cut_sets), scale=independent.scale)
    assert [own.fim for own in found] == pytest.approx([0.024624, 0.021926], abs=1e-6)
    assert [own.fuim for own in found] == pytest.approx([0.002087, 0.001312], abs=1e-6)


@pytest.mark.parametrize("probability", [0.0, 1e-300, 1e-9, 0.005, 0.9, 1.0])
def test_the_inverse_undoes_the_conversion(probability):
    possibility = onisawa.to_possibility(probability, 2.301)
    assert onisawa.to_probability(possibility, 2.301) == pytest.approx(probability, rel=1e-9, abs=0)


def test_calibration_recovers_the_published_constant():
    assert onisawa.calibrated_constant(0.99251259, 2.0068e-3) == pytest.approx(13.754, rel=1e-5)


def test_ranks_are_five_equal_bands():
    assert ranks(np.array([10, 8.1, 7.9, 5, 3.9, 1.9, 0])) == [1, 1, 2, 3, 4, 5, 5]
    assert ranks(np.array([0.3, 0.1 + 0.2])) == [1, 1]
    assert ranks(np.array([0.0, np.nan])) == [5, 5]
