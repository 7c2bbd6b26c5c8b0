import math

import numpy as np
import pytest

from riskapp.analysis.events.description import describe_event
from riskapp.analysis.events.probability import (
    any_time_dependent,
    any_uncertain,
    event_probabilities,
    sample_probabilities,
)
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement
from riskapp.model.expressions import Reference, operation
from riskapp.model.faulttree import EventKind
from riskapp.model.formula_text import FormulaReader
from riskapp.model.laws import Formula, Probability, Rate, Repairable
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.events.models import event, model, parameter


def draws(project, trials=200_000):
    random = np.random.default_rng(1)
    return sample_probabilities(project, list(project.events), 8760.0, trials, random).T


def formula(text):
    return model(event("A", Formula(FormulaReader({}).read(text))))


def test_each_time_gives_a_row_and_each_event_a_column():
    project = model(
        event("Pair", Rate(Quantity(0.1, "/year")), units=2, must_fail=2),
        event("On", HouseState(occurs=True), kind=EventKind.HOUSE),
        event("Judged", Judgement({"expert": "low"})),
        event("Unknown"),
    )
    table = event_probabilities(project, list(project.events), [0, 8760])
    expected = [[0, 1, np.nan, np.nan], [(1 - math.exp(-0.1)) ** 2, 1, np.nan, np.nan]]
    np.testing.assert_allclose(table, expected)
    assert any_time_dependent(project, ["Pair"])
    assert not any_time_dependent(project, ["On", "Unknown"])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 - 0.5 - 0.25", 0.25),
        ("mod(7, 4) / 10 / 2", 0.15),
        ("ite(lt(mission_time, 100), 0.1, 0.2)", 0.2),
        ("switch(eq(1, 2), 0.1, all(1, none(0)), 0.3, 0.5)", 0.3),
        ("mean(sin(pi / 6), min(0.1, 0.2), 0.3 ** 1)", 0.3),
        ("histogram(0, 0.1, 1, 0.5, 3)", 0.2375),
        ("gamma(2, 0.1) * beta(1, 3)", 0.05),
    ],
)
def test_formulas(text, value):
    assert event_probabilities(formula(text), ["A"], 8760) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 / 0", "no finite value"),
        ("mission_time / 100", "outside 0 to 1"),
        ("exponential(-1, 1)", "failure rate is -1"),
        ("uniform(0.2, 0.1)", "must rise"),
        ("lognormal(0.1, 0.5)", "error factor is 0.5"),
    ],
)
def test_a_formula_with_no_probability_names_its_event(text, words):
    with pytest.raises(InputError, match=f"Event A.*{words}"):
        event_probabilities(formula(text), ["A"], [1, 8760])


@pytest.mark.parametrize(
    ("distribution", "parameters", "mean", "deviation"),
    [
        (Distribution.LOGNORMAL, (3, 0.95), 1, 0.7498),
        (Distribution.GAMMA, (4,), 1, 0.5),
        (Distribution.BETA, (4,), 1, math.sqrt(0.99 / 4.01)),
        (Distribution.NORMAL, (0.2,), 1, 0.2),
        (Distribution.UNIFORM, (0.5,), 1, 1 / math.sqrt(12)),
        (Distribution.TRIANGULAR, (0, 5), 2, math.sqrt(21 / 18)),
    ],
)
def test_draws_have_the_stated_moments(distribution, parameters, mean, deviation):
    project = model(event("A", Probability(0.01, Uncertainty(distribution, parameters))))
    (drawn,) = draws(project) / 0.01
    assert (drawn.mean(), drawn.std()) == pytest.approx((mean, deviation), rel=0.015)
    assert event_probabilities(project, ["A"], 1) == 0.01


def test_the_error_factor_is_the_95th_percentile_over_the_median():
    (drawn,) = draws(formula("lognormal(1e-4, 10)"))
    assert np.percentile(drawn, 95) / np.median(drawn) == pytest.approx(10, rel=0.02)


def test_a_histogram_fills_its_bins_by_weight():
    (drawn,) = draws(formula("histogram(0, 0.1, 1, 0.2, 0, 0.6, 3)"))
    shares = np.histogram(drawn, [0, 0.1, 0.2, 0.4, 0.6])[0] / len(drawn)
    assert shares == pytest.approx([0.25, 0, 0.375, 0.375], abs=0.005)


def test_a_shared_parameter_is_drawn_once_per_trial():
    spread = operation("uniform-deviate", 0.0, 0.4)
    project = model(
        parameter("P", spread),
        event("A", Formula(Reference("P"))),
        event("B", Formula(operation("mul", 2.0, Reference("P")))),
        event("Own", Formula(spread)),
    )
    first, second, own = draws(project, 5000)
    assert np.array_equal(2 * first, second)
    assert abs(np.corrcoef(first, own)[0, 1]) < 0.05
    assert any_uncertain(project, ["A"])


def test_draws_stay_between_0_and_1():
    (drawn,) = draws(formula("normal(0.5, 1)"), 1000)
    assert (drawn.min(), drawn.max()) == (0, 1)


def test_a_chain_of_thousands_of_parameters():
    chain = [parameter(f"P{n}", Reference(f"P{n + 1}")) for n in range(6000)]
    project = model(*chain, parameter("P6000", 0.25), event("A", Formula(Reference("P0"))))
    assert event_probabilities(project, ["A"], 1) == 0.25


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (None, "No data"),
        (Probability(2e-5), "Probability 2e-5"),
        (Rate(Quantity(2e-5, "/h")), "Failure rate 2e-5 /h"),
        (Repairable(Quantity(3, "MTBF year"), Quantity(8, "MTBF h")), "MTBF 3 year, MTTR 8 h"),
        (
            Rate(Quantity(500, "FIT"), Uncertainty(Distribution.NORMAL, (0.2,))),
            "Failure rate 500 FIT (normal, standard deviation 20 %)",
        ),
    ],
)
def test_a_description_says_what_kind_of_number_it_is(data, text):
    assert describe_event(model(), event("A", data)) == text
