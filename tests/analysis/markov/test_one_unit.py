import numpy as np
import pytest
from scipy.special import gammainc

from riskapp.analysis.markov.chain import build_chain
from riskapp.analysis.markov.cluster import Cluster, ClusterNode
from riskapp.analysis.markov.kernels.dynamic import EVENT
from riskapp.analysis.markov.lives import Life
from riskapp.analysis.markov.simulation import failure_times
from riskapp.analysis.markov.transient import pattern_law
from riskapp.model.progress import Progress


def unit(stages):
    return Cluster((ClusterNode(kind=EVENT, count=stages, rate_class=0),), outputs=(0,), pairs=())


def test_a_failure_that_takes_many_steps_keeps_its_digits_however_rare():
    law = pattern_law(build_chain(unit(40), Progress()), np.ones(2), np.array([0.5]), Progress())
    assert law[1] == pytest.approx([gammainc(40, 0.5)], rel=1e-10, abs=0)


def test_a_tabulated_life_is_drawn_given_that_the_unit_works_at_the_start():
    life = Life(at_start=0.5, curve=((0.0, 100.0), (0.5, 1.0)))
    times = failure_times(unit(1), [life], 50.0, 2000, 0, Progress())
    assert len(times) / 2000 == pytest.approx(0.5, abs=0.04)
