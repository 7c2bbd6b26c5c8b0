import math
from dataclasses import replace

import numpy as np
import pytest

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.monte_carlo import simulate
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.errors import CancelledError
from riskapp.model.experts import Term
from riskapp.model.expressions import Parameter, Reference, operation
from riskapp.model.keys import by_key
from riskapp.model.laws import Formula
from riskapp.model.progress import Progress
from riskapp.model.project import Conversion
from tests.analysis.quantified import drawn, sample, with_settings


def test_the_mean_is_the_top_at_the_inputs_means():
    top = TopEvent(prepare(*sample("panel")))
    spread = simulate(top, 50_000, seed=1)
    expected = top.evaluate(top.values.possibilities().mean(axis=0, keepdims=True))[0]
    assert spread.of_possibility
    assert abs(spread.mean - expected) < 4 * spread.standard_error
    assert sum(spread.bin_counts) == 50_000


@pytest.mark.parametrize("conversion", Conversion)
def test_a_judged_event_is_drawn_from_its_triangle(conversion):
    project = with_settings(drawn({"Top": "or A"}, A="skewed"), conversion=conversion)
    project = replace(project, terms=by_key(Term(key="skewed", name="S", triangle=(0.1, 0.2, 0.9))))
    spread = simulate(TopEvent(prepare(project, "Top")), 200_000, seed=0)
    exact = np.array(
        [0.1 + math.sqrt(0.05 * 0.08), *(0.9 - math.sqrt(p * 0.56) for p in (0.5, 0.05))]
    )
    if conversion is Conversion.EVENTS:
        exact = 10 ** (-2.301 * np.cbrt((1 - exact) / exact))
    assert [spread.p05, spread.median, spread.p95] == pytest.approx(exact, rel=0.02)


def test_a_shared_parameter_is_drawn_once_per_trial():
    shared = Parameter(key="P", name="P", expression=operation("uniform-deviate", 0.0, 1.0))
    project = drawn({"Top": "and A B"}, A=Formula(Reference("P")), B=Formula(Reference("P")))
    spread = simulate(
        TopEvent(prepare(replace(project, parameters=by_key(shared)), "Top")), 20_000, seed=0
    )
    assert abs(spread.mean - 1 / 3) < 4 * spread.standard_error


def test_the_seed_fixes_the_trials():
    top = TopEvent(prepare(*sample("panel")))
    assert simulate(top, 500, seed=3) == simulate(top, 500, seed=3)
    assert simulate(top, 500, seed=3).mean != simulate(top, 500, seed=4).mean


def test_with_nothing_uncertain_it_says_so():
    result = assess(drawn({"Top": "or A"}, A=0.1), "Top", AnalysisOptions(samples=10))
    assert (result.uncertainty.p05, result.uncertainty.p95) == pytest.approx((0.1, 0.1))
    assert "every Monte Carlo trial is the same" in result.warnings[0]


def test_it_reports_progress_and_can_be_cancelled():
    progress = Progress(lambda fraction, _: fraction and progress.cancel())
    with pytest.raises(CancelledError):
        simulate(TopEvent(prepare(*sample("panel")), progress=progress), 10_000_000, seed=0)


def test_a_judged_tree_has_percentiles_of_its_probability():
    spread = simulate(
        TopEvent(prepare(drawn({"Top": "and A B"}, A="low", B="high"), "Top")), 50_000, 1
    )
    random = np.random.default_rng(7)
    scores = random.triangular(0.08, 0.15, 0.23, 200_000) * random.triangular(
        0.77, 0.85, 0.92, 200_000
    )
    probabilities = 10 ** (-2.301 * ((1 - scores) / scores) ** (1 / 3))
    found = spread.probability
    expected = [probabilities.mean(), *np.percentile(probabilities, [5, 50, 95])]
    assert [found.mean, found.p05, found.median, found.p95] == pytest.approx(expected, rel=0.03)
