"""Repairable trees against closed forms, a simulation and the worked cases."""

import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.results import AnalysisOptions, Averaging
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.node_values import node_values
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.expressions import MISSION_TIME, operation
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel
from riskapp.model.keys import by_key
from riskapp.model.laws import Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.quantities import Quantity
from tests.analysis.quantified import drawn, with_event, with_settings

YEAR = 8760.0


def hours(value):
    return Quantity(float(value), "h")


def hourly(value):
    return Quantity(float(value), "/h")


def repaired(rate, repair_rate):
    return Repairable(hourly(rate), hourly(repair_rate))


def proof_tested(rate, interval, first=None, repair_rate=None):
    first, repair_rate = first and hours(first), repair_rate and hourly(repair_rate)
    return PeriodicTest(hourly(rate), hours(interval), first, repair_rate=repair_rate)


def figures(project):
    return TopEvent(prepare(project, "Top")).repair()


def close(value):
    return pytest.approx(value, rel=1e-7, abs=0)


@pytest.mark.parametrize("repair_rate", [1e-3, 0.1, 3600.0])
def test_one_repaired_unit_has_the_textbook_figures(repair_rate):
    rate, total = 1e-4, 1e-4 + repair_rate
    found = figures(drawn({"Top": "or A"}, A=repaired(rate, repair_rate)))
    mean = rate / total * (1 + math.expm1(-total * YEAR) / (total * YEAR))
    assert found.mean_unavailability == close(mean)
    assert found.failure_rate_per_hour == close(rate)
    assert found.mtbf_hours == close(1 / (rate * (1 - mean)))
    assert found.mean_down_time_hours == close(mean / (rate * (1 - mean)))


@pytest.mark.parametrize("interval", [2.4, 168, 2184])
def test_a_tested_unit_leads_with_its_mean_wherever_the_mission_ends(interval):
    project = drawn({"Top": "or A"}, A=proof_tested(2e-6, interval))
    result = assess(with_settings(project, mission_time=hours(4 * 2184)), "Top")
    exponent = 2e-6 * interval
    assert result.headline == close(1 + math.expm1(-exponent) / exponent)
    assert result.repair.peak_unavailability == close(-math.expm1(-exponent))
    assert result.events[0].classic.probability == close(result.headline)
    assert (result.headline_name, result.is_averaged) == ("mean unavailability", True)


@pytest.mark.parametrize(("rate", "band"), [(1e-7, 4), (1e-6, 3), (5e-6, 2), (1e-4, 1), (1e-3, 0)])
def test_the_sil_band_is_that_of_the_mean(rate, band):
    assert figures(drawn({"Top": "or A"}, A=proof_tested(rate, 876))).sil_band == band


def test_a_series_system_fails_at_the_sum_of_its_rates():
    data = {"A": repaired(1e-3, 0.1), "B": proof_tested(2e-4, 500, 100, 0.05)}
    found = figures(drawn({"Top": "or A B C D"}, **data, C=Rate(hourly(3e-3)), D=0.2))
    assert found.failure_rate_per_hour == close(4.2e-3)


@pytest.mark.parametrize(("shape", "onset"), [(0.4, 0), (0.7, 1000), (3.0, 500), (40.0, 0)])
def test_without_repair_the_failures_are_the_rise_of_the_probability(shape, onset):
    worn = Weibull(hours(5000), shape, hours(onset))
    by_hand = operation("sub", 1.0, operation("exp", operation("mul", -2e-5, MISSION_TIME)))
    gates = {"Top": "2 A B C D"}
    project = drawn(gates, A=worn, B=Rate(hourly(1e-4)), C=0.3, D=Formula(by_hand))
    project = with_event(project, "B", units=3, must_fail=2)
    start, end = TopEvent(prepare(project, "Top")).probability([0, YEAR])
    assert figures(project).expected_failures == pytest.approx(end - start, rel=1e-6)


def test_identical_units_equal_the_units_drawn_out():
    unit = repaired(1e-3, 0.02)
    one = figures(with_event(drawn({"Top": "or U"}, U=unit), "U", units=3, must_fail=2))
    three = figures(drawn({"Top": "2 A B C"}, A=unit, B=unit, C=unit))
    assert one.expected_failures == close(three.expected_failures)


def test_repair_on_a_common_cause_group_is_seen():
    group = CommonCauseGroup(
        name="G",
        model=CommonCauseModel.BETA_FACTOR,
        members=("A", "B"),
        data=repaired(1e-6, 0.1),
        factors=(0.1,),
    )
    result = assess(replace(drawn({"Top": "and A B"}), common_causes=by_key(group)), "Top")
    assert result.repair.failure_rate_per_hour == pytest.approx(1e-7, rel=1e-3)


def test_a_test_written_by_hand_is_a_test():
    by_hand = operation("exponential", 1e-5, operation("mod", MISSION_TIME, 730.5))
    found = assess(drawn({"Top": "or A"}, A=Formula(by_hand)), "Top")
    usual = figures(drawn({"Top": "or A"}, A=proof_tested(1e-5, 730.5)))
    assert found.headline == close(usual.mean)
    assert found.repair.expected_failures == close(usual.expected_failures)


@pytest.mark.parametrize(
    ("gates", "other", "words"),
    [
        ({"Top": "xor A B"}, 0.1, "NOT or XOR"),
        ({"Top": "or A B"}, Formula(operation("GLM", 0.0, 1e-4, 0.1, 1000.0)), "data of B"),
    ],
)
def test_a_frequency_that_cannot_be_known_is_not_given(gates, other, words):
    result = assess(drawn(gates, A=repaired(1e-4, 0.1), B=other), "Top")
    assert result.headline > 0
    assert math.isnan(result.repair.failure_rate_per_hour)
    assert words in result.warnings[0]


def test_negation_of_a_fixed_event_leaves_the_frequency():
    found = figures(drawn({"Top": "and A N", "N": "not B"}, A=repaired(1e-4, 0.1), B=0.25))
    alone = figures(drawn({"Top": "or A"}, A=repaired(1e-4, 0.1)))
    assert found.expected_failures == close(0.75 * alone.expected_failures)


@pytest.mark.parametrize(("interval", "time"), [(1e-6, YEAR), (100, 0)])
def test_a_mean_that_cannot_be_found_is_said_to_be_missing(interval, time):
    project = drawn({"Top": "or A"}, A=proof_tested(1e-4, interval))
    result = assess(with_settings(project, mission_time=hours(time)), "Top")
    assert (result.headline_name, result.is_averaged) == ("unavailability at the mission time", 0)
    assert "has no mean unavailability" in result.warnings[0]


def test_averaging_changes_the_cut_sets_and_not_the_top():
    project = drawn({"Top": "or A"}, A=Rate(hourly(1e-9)))
    usual, averaged = (
        assess(project, "Top", AnalysisOptions(averaging=way))
        for way in (Averaging.IF_REPAIRED, Averaging.ALWAYS)
    )
    assert usual.probability == averaged.probability == usual.cut_sets.total
    assert averaged.cut_sets.total == pytest.approx(usual.probability / 2, rel=1e-5)


def test_the_top_node_shows_the_headline():
    project = drawn({"Top": "and A B"}, A=proof_tested(1e-5, 2184), B=proof_tested(2e-5, 2184))
    shown = node_values(prepare(project, "Top"))["Top"]
    assert (shown.is_mean, shown.value) == (True, pytest.approx(figures(project).mean, rel=1e-6))


def down_periods(data, span, chance):
    """One history of one unit, as the moments at which it goes down and comes back."""
    if isinstance(data, Probability):
        return [-1.0] if chance.random() < data.value else []
    moments, now = [], 0.0
    while (now := now + chance.expovariate(data.rate.value)) < span:
        moments.append(now)
        if isinstance(data, Rate):
            break
        if isinstance(data, PeriodicTest):
            first, interval = data.first_test.value, data.interval.value
            now = first + max(0, math.ceil((now - first) / interval)) * interval
        now += chance.expovariate(data.repair_rate.value) if data.repair_rate else 0.0
        moments.append(now)
    return moments


def history(gates, data, span, chance):
    """Give the hours for which the top held, and how often it began to."""

    def holds(name):
        if name not in gates:
            return down[name]
        needed, *inputs = gates[name].split()
        return sum(map(holds, inputs)) >= int(needed)

    down = dict.fromkeys(data, False)
    changes = sorted((at, name) for name in data for at in down_periods(data[name], span, chance))
    was, since, hours_down, failures = False, 0.0, 0.0, 0
    for moment, name in (change for change in changes if change[0] < span):
        hours_down += was * (max(moment, 0) - since)
        down[name], since = not down[name], max(moment, 0)
        failures += holds("Top") and not was and moment > 0
        was = holds("Top")
    return hours_down + was * (span - since), failures


@pytest.mark.parametrize("seed", range(5))
def test_random_repairable_trees_agree_with_a_simulation(seed):
    chance, span = random.Random(seed), 1000.0

    def between(low, high):
        return chance.uniform(low, high)

    data = {
        "A": repaired(between(1e-3, 5e-3), between(0.01, 0.05)),
        "B": proof_tested(between(1e-3, 3e-3), between(100, 300), between(10, 200)),
        "C": proof_tested(between(1e-3, 3e-3), between(100, 300), 50, between(0.01, 0.05)),
        "D": Rate(hourly(between(1e-4, 1e-3))),
        "E": Probability(between(0.05, 0.3)),
    }
    gates = {name: f"{chance.randint(1, 2)} {' '.join(chance.sample('ABCDE', 3))}" for name in "GH"}
    gates = {"Top": f"2 G H {chance.choice('ABC')}", **gates}
    found = figures(with_settings(drawn(gates, **data), mission_time=hours(span)))
    runs = np.array([history(gates, data, span, chance) for _ in range(3000)])
    margins = 4 * runs.std(axis=0) / math.sqrt(len(runs))
    assert found.mean * span == pytest.approx(runs[:, 0].mean(), abs=margins[0])
    assert found.expected_failures == pytest.approx(runs[:, 1].mean(), abs=margins[1])


@pytest.mark.parametrize("case", ["ground-station", "habitat-air"])
def test_the_worked_cases(run, data, case):
    folder = data / "repair" / case
    expected = json.loads((folder / "expected.json").read_text("utf-8"))
    time = f"{expected['mission_time_hours']} h"
    (result,) = run("analyze", folder / "model.xml", "--mission-time", time, "--json").json[
        "results"
    ]
    assert (result["quantity"], "averaged" in result) == ("unavailability", False)
    assert result["probability"] == close(expected["probability"])
    for name, value in expected["repair"].items():
        assert result["repair"][name] == close(value)
    for name, event in expected["events"].items():
        assert result["events"][name]["failures_caused"] == close(event["failures_caused"])
