"""The complete example has no warning, and its figures are those of a calculation by hand."""

from itertools import product
from math import exp, log, prod

import numpy as np
import pytest
from scipy.stats import poisson

import riskapp
from riskapp.checking import review_project
from riskapp.figures.steps import steps
from riskapp.formats.shipped import EXAMPLES
from riskapp.model.progress import Progress
from riskapp.reports.writers.pages import lay_out
from tests.reports.test_reports import document_of, words_of

pytestmark = pytest.mark.filterwarnings("error::riskapp.RiskappWarning")

YEAR = 8760
# Per hour: the part's rate, times its duty cycle or the mode's share of it.
ARRAY, COMPUTER, LATCH_UP, RADIO = 5e-6 * 0.2, 20e-6 * 0.1, 20e-6 * 0.9, 2.5e-6
BATTERY, WHEEL, CAMERA, TRANSMITTER = 5e-6, 2e-6, 12e-6 * 0.25, 40e-6 * 0.5
ANTENNA, BETA, WATCHDOG = 0.005, 0.05, 0.05


def fails(rate, hours=YEAR):
    return 1 - exp(-rate * hours)


def a_battery_works(hours):
    either = fails(BATTERY, hours)
    return (1 - BETA * either) * (1 - ((1 - BETA) * either) ** 2)


def satellite_works(hours):
    return exp(-(ARRAY + COMPUTER + RADIO) * hours) * a_battery_works(hours)


def payload_works(hours):
    return (1 - ANTENNA) * exp(-(3 * WHEEL + CAMERA) * hours)


MISSION_LOST = 1 - satellite_works(YEAR) * payload_works(YEAR)


@pytest.fixture(scope="module")
def cubesat():
    return riskapp.example("cubesat")


@pytest.fixture(scope="module")
def results(cubesat):
    return {result["top"]: result for result in riskapp.analyze(cubesat)}


def test_it_is_the_first_example_and_is_complete(cubesat):
    assert next(iter(EXAMPLES)) == "cubesat"
    review = review_project(cubesat)
    assert (review.open, review.accepted) == ((), ())
    assert [step.workspace for step in steps(cubesat) if step.next or not step.is_started] == []
    assert all(event.components and event.failure_modes for event in cubesat.events.values())
    assert "model-labelled" in cubesat.title.description


def test_the_report_has_no_warning(cubesat, qapp):
    pages = lay_out(document_of(cubesat), Progress())
    text = " ".join(words.text for page in pages for words in words_of(page))
    assert "There are no open warnings." in text
    assert "Warning" not in text


def test_the_critical_items_are_those_with_a_criticality_number_of_six_or_more(cubesat):
    (worksheet,) = cubesat.worksheets.values()
    expected = [(5 - mode.severity) * mode.occurrence >= 6 for mode in worksheet.modes]
    assert [mode["critical"] for mode in riskapp.fmeca(cubesat)] == expected
    assert (sum(expected), len(expected)) == (10, 14)


def test_the_measured_tree(results):
    assert results["MissionLost"]["probability"] == pytest.approx(MISSION_LOST)


def test_the_cold_spare(results):
    mean = TRANSMITTER * YEAR
    assert results["DownlinkLost"]["probability"] == pytest.approx(1 - exp(-mean) * (1 + mean))


def test_the_judged_tree(results):
    very_low, low = (0, 0.05, 0.1), (0.08, 0.15, 0.23)
    reasonably_low, moderate = (0.21, 0.31, 0.41), (0.39, 0.5, 0.61)
    weights = np.array([5 + 5 + 4, 4 + 4 + 5, 3 + 3 + 3]) / 36
    timer = weights @ [low, reasonably_low, low]
    command = weights @ [reasonably_low, reasonably_low, moderate]
    boom = weights @ [moderate, reasonably_low, moderate]
    tear = weights @ [low, low, very_low]
    score = np.mean(1 - (1 - timer * command) * (1 - boom) * (1 - tear))
    expected = 10 ** (-2.301 * ((1 - score) / score) ** (1 / 3))
    assert results["SailFails"]["fuzzy"]["probability"] == pytest.approx(expected)


def test_the_mission_in_phases(results):
    """Launch wears like 200 hours in orbit. The payload is not needed on the last day."""
    launch = 0.5 * 400
    expected = 1 - satellite_works(launch + YEAR) * payload_works(launch + YEAR - 24)
    assert results["mission"]["probability"] == pytest.approx(expected)


def test_the_event_tree(cubesat):
    latch_ups = LATCH_UP * YEAR
    reset_works = a_battery_works(YEAR) * (1 - fails(RADIO))
    states = riskapp.scenarios(cubesat)["end_states"]
    assert {state["name"]: state["frequency_per_year"] for state in states} == pytest.approx(
        {
            "Restarted": latch_ups * (1 - WATCHDOG),
            "Outage": latch_ups * WATCHDOG * reset_works,
            "Lost": latch_ups * WATCHDOG * (1 - reset_works),
        }
    )


def test_the_plan_is_the_lightest_of_all_that_meet_the_target(cubesat):
    wheel = fails(WHEEL)
    two_of_four = 1 - (1 - wheel) ** 4 - 4 * wheel * (1 - wheel) ** 3
    choices = [  # For each part, the added mass and the probability of failure.
        [(0, fails(3 * WHEEL)), (0.15, two_of_four)],
        [(0, fails(RADIO)), (0.09, fails(RADIO) ** 2)],
        [(0, fails(COMPUTER)), (0.06, fails(COMPUTER / 2)), (0.1, fails(COMPUTER) ** 2)],
        [(0, fails(ARRAY)), (0.03, fails(ARRAY / 4))],
        [(0, fails(CAMERA)), (0.2, fails(CAMERA / 2))],
    ]
    rest_works = (1 - ANTENNA) * a_battery_works(YEAR)
    plans = [
        (sum(mass for mass, _ in plan), 1 - rest_works * prod(1 - lost for _, lost in plan))
        for plan in product(*choices)
    ]
    lightest = min(plan for plan in plans if plan[1] <= 0.05)
    chosen = riskapp.plan(cubesat)["chosen"]
    assert (chosen["cost"], chosen["probability"]) == pytest.approx(lightest)


def test_the_study_of_spares(cubesat):
    """Follow a plane from day to day. Its state is its stock and the age of its open order."""
    strength, reorder_level, order_size, delay, mean_wait = 8, 9, 2, 90, 45
    stocks = np.arange(reorder_level + order_size + 1)
    failures = np.minimum(stocks, strength) * -log(1 - MISSION_LOST) / 365
    day = poisson.pmf(stocks[:, None] - stocks, failures[:, None])
    arrives, is_low = 1 - exp(-1 / mean_wait), stocks <= reorder_level
    idle, ordered = np.eye(len(stocks))[-1], np.zeros((delay + 1, len(stocks)))
    for _ in range(20 * 365):
        idle, ordered = idle @ day, ordered @ day
        idle += np.roll(arrives * ordered[-1], order_size)
        overdue = (1 - arrives) * ordered[-1]
        ordered = np.vstack([idle * is_low, ordered[:-1]])
        ordered[-1] += overdue
        idle *= ~is_low
    expected = (idle + ordered.sum(axis=0))[:strength].sum()
    (study,) = riskapp.solve(cubesat)
    assert study["shortage_probability"] == pytest.approx(expected, rel=1e-4)
