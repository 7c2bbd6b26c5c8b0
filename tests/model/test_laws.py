import math
from fractions import Fraction
from typing import get_args

import numpy as np
import pytest

from riskapp.analysis.events.redundancy import at_least
from riskapp.model.event_data import MeasuredData
from riskapp.model.expressions import ARGUMENT_COUNTS
from riskapp.model.laws import TIME_LAWS, Law, PeriodicTest, Rate, Repairable, Weibull


def down(law, *arguments):
    return law.probability(arguments)


def test_very_rare_failures_keep_their_precision():
    rare = pytest.approx(1e-20, rel=1e-12, abs=0)
    assert down(Rate, 1e-22, 100.0) == rare
    assert down(Weibull, 1e10, 2.0, 0.0, 1.0) == rare
    assert down(Repairable, 0.0, 1e-21, 0.1, 1e4) == rare
    assert down(PeriodicTest, 1e-21, 100.0, 100.0, 110.0) == rare
    assert at_least(2, 2, 1e-10) == rare


def test_nothing_fails_before_a_weibull_onset():
    assert list(down(Weibull, 100.0, 2.0, 50.0, np.array([0.0, 50.0, 150.0]))) == pytest.approx(
        [0, 0, 1 - math.exp(-1)]
    )


def test_a_unit_that_is_never_repaired_fails_exponentially():
    assert down(Repairable, 0.0, 1e-3, 0.0, 20.0) == pytest.approx(1 - math.exp(-0.02))
    assert down(Repairable, 0.3, 0.0, 0.0, 20.0) == 0.3


@pytest.mark.parametrize(
    ("arguments", "scram"),
    [
        ((1e-3, 100, 50, 50), 0.0487706),
        ((1e-3, 100, 50, 250), 0.0951626),
        ((1e-3, 100, 0, 0), 0),
        ((1e-3, 0.02, 100, 50, 250), 0.104626),
        ((1e-3, 0.02, 100, 50, 280), 0.0846526),
        ((1e-3, 1e-3, 100, 50, 2280), 0.507319),
        ((1e-3, 2e-3, 0.02, 100, 50, 0.05, 10, 1, 1, 0, 150), 0.145427),
        ((1e-3, 2e-3, 0.02, 100, 50, 0, 10, 1, 0.8, 0, 255), 0.126538),
        ((1e-3, 2e-3, 0.02, 100, 50, 0, 10, 1, 1, 0.1, 280), 0.105371),
        ((1e-3, 2e-3, 0.02, 100, 50, 0.05, 10, 0, 0.8, 0.1, 150), 1),
        ((1e-3, 2e-3, 0.02, 100, 50, 0.05, 10, 0, 0.8, 0.1, 255), 0.997897),
        ((1e-3, 2e-3, 0.02, 100, 50, 0.05, 10, 0, 0.8, 0.1, 280), 0.169773),
    ],
)
def test_periodic_tests_agree_with_scram(arguments, scram):
    assert down(PeriodicTest, *map(float, arguments)) == pytest.approx(scram, rel=1e-5)


def test_a_repaired_periodic_test_takes_many_times_at_once():
    times = np.array([0.0, 30.0, 280.0, 1e6])
    each = [float(down(PeriodicTest, 1e-3, 0.02, 100.0, 50.0, time)) for time in times]
    assert down(PeriodicTest, 1e-3, 0.02, 100.0, 50.0, times) == pytest.approx(each)


@pytest.mark.parametrize(("must_fail", "units"), [(1, 2), (2, 3), (4, 4), (3, 30), (20, 200)])
def test_k_of_n_agrees_with_exact_fractions(must_fail, units):
    p = Fraction(1, 64)
    exact = 1 - sum(math.comb(units, k) * p**k * (1 - p) ** (units - k) for k in range(must_fail))
    assert at_least(must_fail, units, float(p)) == pytest.approx(float(exact), rel=1e-11, abs=0)


@pytest.mark.parametrize("interval", [2.4, 0.1, 1 / 3, 8760 / 7, 730.5, 13 * 168.0, 1e-3])
def test_the_instant_of_a_test_has_the_value_just_before_it_for_any_interval(interval):
    tests = np.array([1, 2, 3, 7, 49, 3650, 99_991])
    found = down(PeriodicTest, 1e-5, interval, interval, tests * interval)
    assert found == pytest.approx(-math.expm1(-1e-5 * interval), rel=1e-9, abs=0)


def test_a_repair_after_a_test_agrees_with_the_chain_of_perfect_tests():
    times = np.linspace(1, 900, 57)
    chain = down(PeriodicTest, 1e-3, 1e-3, 0.02, 100.0, 50.0, 0.0, 0.0, 1.0, 1.0, 0.0, times)
    assert down(PeriodicTest, 1e-3, 0.02, 100.0, 50.0, times) == pytest.approx(chain, rel=1e-9)


@pytest.mark.parametrize(("law", "arguments"), [(Rate, [1e-2]), (Weibull, [90.0, 2.5, 5.0])])
def test_without_repair_the_intensity_is_the_slope_of_the_probability(law, arguments):
    rise = down(law, *arguments, 60.001) - down(law, *arguments, 59.999)
    assert law.intensity([*arguments, 60.0], down(law, *arguments, 60.0)) == pytest.approx(
        rise / 0.002, rel=1e-6
    )


def test_every_law_can_be_an_events_data_and_every_law_of_time_is_an_operator():
    def below(base):
        return {own for sub in base.__subclasses__() for own in {sub} | below(sub)}

    names = {law.__name__ for law in below(Law) if not law.__abstractmethods__}
    assert names == {law.__name__ for law in get_args(MeasuredData)}
    timed = {law for law in get_args(MeasuredData) if hasattr(law, "operator")}
    assert timed == set(TIME_LAWS.values())
    assert set(TIME_LAWS) <= set(ARGUMENT_COUNTS)
