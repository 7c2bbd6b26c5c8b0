import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskapp.display import numbers

OPEN_INTERVAL = st.floats(0, 1, exclude_min=True, exclude_max=True)


@given(OPEN_INTERVAL, st.integers(2, 6))
def test_a_probability_is_never_rounded_to_0_or_1(value, digits):
    shown = float(numbers.probability(value, digits))
    assert 0 < shown < 1
    assert shown == pytest.approx(value, rel=0.06, abs=0)


@given(OPEN_INTERVAL)
def test_a_share_is_never_rounded_to_0_or_100(value):
    assert 0 < float(numbers.percent(value).removesuffix(" %")) < 100


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (2.16942e-11, "2.169e-11"),
        (498.31, "498.3"),
        (1555389.4, "1,555,389"),
        (math.inf, "∞"),
    ],
)
def test_rounding(value, text):
    assert numbers.number(value) == text


def test_long_lists_of_names_are_summed_up():
    assert numbers.listed(["A"]) == "A"
    assert numbers.listed(["A", "B", "C"]) == "A, B and C"
    assert numbers.listed(["A", "B", "C", "D"], 2) == "A, B and 2 more"
