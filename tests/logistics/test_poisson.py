import numpy as np
import pytest
from scipy import stats

from riskapp.logistics import poisson


@pytest.mark.parametrize("stock", [0, 1, 7, 60, 950])
@pytest.mark.parametrize(("fixed", "random"), [(0, 2), (5.4, 0), (5.4, 3), (900, 20)])
def test_shortfall_and_run_out_match_a_convolution(stock, fixed, random):
    counts = np.arange(2500)
    geometric = (random / (1 + random)) ** counts / (1 + random)
    demand = np.convolve(stats.poisson.pmf(counts, fixed), geometric)[: len(counts)]
    shortfall = demand @ np.maximum(counts - stock, 0)
    assert poisson.mean_shortfall(stock, fixed, random) == pytest.approx(shortfall, rel=1e-9, abs=0)
    assert poisson.chance_to_use_up(stock, fixed, random) == pytest.approx(
        demand[stock:].sum(), rel=1e-9, abs=0
    )


def test_a_far_tail_keeps_its_digits():
    assert poisson.at_least(3, 1e-20) == pytest.approx(1e-60 / 6, rel=1e-12, abs=0)
