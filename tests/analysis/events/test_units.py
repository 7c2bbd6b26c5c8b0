"""Units through chains of parameters, branches that are not taken, and remainders."""

import math

import numpy as np
import pytest

from riskapp.analysis.events.probability import event_probabilities, sample_probabilities
from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.model.expressions import MISSION_TIME, Reference, operation
from riskapp.model.faulttree import CommonCauseModel
from riskapp.model.laws import Formula, Probability
from tests.analysis.events.models import event, gate, group, model, parameter

YEARLY, HOURLY, FIT, LIFE, HOT = map(Reference, ("Yearly", "Hourly", "Fit", "Life", "Hot"))
PARAMETERS = [
    parameter("Yearly", 0.01, unit="years-1"),
    parameter("Hourly", 1e-6, unit="hours-1"),
    parameter("Fit", 50.0, unit="fit"),
    parameter("Life", 5.0, unit="years"),
    parameter("Hot", operation("mul", 2.0, YEARLY)),
]
YEARS = operation("div", MISSION_TIME, 8760.0)


def outcome(expression, *more):
    project = model(*PARAMETERS, *more, event("E", Formula(expression)))
    said = " ".join(problem.message for problem in fault_tree_problems(project))
    return event_probabilities(project, ["E"], 8760.0)[0, 0], said


@pytest.mark.parametrize(
    ("rate", "time", "exponent", "words"),
    [
        (YEARLY, MISSION_TIME, 0.01, "converted"),
        (HOT, MISSION_TIME, 0.02, "converted"),
        (operation("lognormal-deviate", HOT, 3.0), MISSION_TIME, 0.02, "converted"),
        (operation("div", 1.0, LIFE), MISSION_TIME, 0.2, "converted"),
        (FIT, LIFE, 50e-9 * 43800, "converted"),
        (HOURLY, YEARS, 8.76e-3, "converted"),
        (HOURLY, LIFE, 0.0438, "converted"),
        (1e-6, LIFE, 5e-6, "as it stands"),
        (FIT, 1e-3, 0.05, "as it stands"),
        (operation("div", YEARLY, 365.0), MISSION_TIME, 0.24, "as it stands"),
        (operation("add", YEARLY, HOURLY), 1.0, 0.010001, "as it stands"),
        (operation("mul", YEARLY, MISSION_TIME), 1e-3, 0.0876, "as it stands"),
        (operation("div", YEARLY, 8760.0), MISSION_TIME, 0.01, ""),
        (operation("div", HOT, 365.0, 24.0), MISSION_TIME, 0.02, ""),
        (operation("mul", FIT, 3.0, 1e-9), MISSION_TIME, 150e-9 * 8760, ""),
        (1e-6, operation("mul", LIFE, 8760.0), 0.0438, ""),
        (YEARLY, LIFE, 0.05, ""),
        (YEARLY, YEARS, 0.01, ""),
        (0.01, YEARS, 0.01, ""),
        (HOURLY, 24.0, 24e-6, ""),
    ],
)
def test_a_law_converts_what_is_stated_and_warns_of_the_rest(rate, time, exponent, words):
    probability, said = outcome(operation("exponential", rate, time))
    assert probability == pytest.approx(-math.expm1(-exponent), rel=1e-12)
    assert words in said if words else not said


def test_a_test_interval_in_years_meets_hours():
    interval = parameter("Interval", 0.4, unit="years")
    tested = operation("periodic-test", YEARLY, *[Reference("Interval")] * 2, MISSION_TIME)
    assert outcome(tested, interval)[0] == pytest.approx(-math.expm1(-0.01 * 0.2))


def test_monte_carlo_converts_as_the_point_value_does():
    law = operation("exponential", operation("uniform-deviate", YEARLY, HOT), MISSION_TIME)
    project = model(*PARAMETERS, event("E", Formula(law)))
    drawn = sample_probabilities(project, ["E"], 8760.0, 100, np.random.default_rng(0))
    assert 0.009 < drawn.min() < drawn.max() < 0.02


def test_a_branch_is_checked_only_at_the_times_when_it_is_taken():
    late = parameter("Late", operation("exponential", 1e-5, operation("sub", MISSION_TIME, 1e4)))
    guarded = operation("ite", operation("gt", MISSION_TIME, 1e4), Reference("Late"), 0.0)
    assert outcome(guarded, late) == (0.0, "")
    found = event_probabilities(model(late, event("E", Formula(guarded))), ["E"], [0, 5e3, 2e4])
    assert found[:, 0] == pytest.approx([0, 0, -math.expm1(-0.1)])
    assert "time is -1240" in fault_tree_problems(model(late))[0].message


@pytest.mark.parametrize(("divisor", "left"), [(730.5, 724.5), (2.4, 0), (0.1, 0), (1e20, 8760)])
def test_a_remainder_keeps_fractions_and_ignores_rounding(divisor, left):
    share = operation("div", operation("mod", MISSION_TIME, divisor), 1e4)
    assert outcome(share)[0] == pytest.approx(left / 1e4)


@pytest.mark.parametrize(
    ("kind", "probability", "factors", "words"),
    [
        (CommonCauseModel.BETA_FACTOR, 0.8, [0.2], "too large for a common-cause model"),
        (CommonCauseModel.PHI_FACTOR, 0.01, [0.7, 0.2, 0.1], "shares add up to 1.2"),
    ],
)
def test_a_common_cause_model_that_misleads_is_warned_of(kind, probability, factors, words):
    members = [gate("Top", "and", *"ABC"), *map(event, "ABC")]
    project = model(*members, group("G", kind, "ABC", Probability(probability), *factors))
    (problem,) = fault_tree_problems(project)
    assert (problem.severity, words in problem.message) == ("warning", True)
