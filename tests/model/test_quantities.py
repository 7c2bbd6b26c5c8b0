import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskapp.model.errors import InputError
from riskapp.model.quantities import UNITS, Dimension, Quantity, parse_number


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("1e-6 /h", 1e-6),
        ("0,876 per Year", 1e-4),
        ("MTBF 20000 h", 5e-5),
        ("mttf: 2 years", 1 / 17520),
        ("250 FIT", 2.5e-7),
        ("3 fpmh", 3e-6),
        ("2.4 d-1", 0.1),
        ("  2e-5  1/hr ", 2e-5),
    ],
)
def test_rates_as_analysts_write_them(text, per_hour):
    assert Quantity.parse(text, Dimension.RATE).to("/h") == pytest.approx(
        per_hour, rel=1e-14, abs=0
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("8760", "has no unit"),
        ("8760 kg", "unit of mass, not of time"),
        ("3 wekk", "Did you mean 'week'"),
        ("8,760 h", "could mean 8760 or 8.760"),
        ("1e999 h", "too large"),
        ("nan h", "not a number"),
        ("MTBF 0 h", "above zero"),
    ],
)
def test_a_doubtful_time_is_refused_with_the_reason(text, message):
    with pytest.raises(InputError, match=message):
        Quantity.parse(text, Dimension.TIME)


def test_a_bare_number_takes_the_unit_of_its_column():
    assert Quantity.parse("5", Dimension.TIME, "year").to("h") == 43800


def test_a_percentage_is_a_share():
    assert parse_number("2,5 %") == 0.025


@given(
    st.floats(allow_nan=False, allow_infinity=False),
    st.sampled_from([unit for units in UNITS.values() for unit in units]),
)
def test_a_quantity_reads_back_from_its_text(value, unit):
    quantity = Quantity(value, unit)
    assert Quantity.parse(str(quantity), quantity.dimension) == quantity


@given(st.text("0123456789.,-+eE /hMTBFyear%^²\n\0") | st.text(), st.sampled_from(Dimension))
def test_any_text_gives_a_quantity_or_a_plain_error(text, dimension):
    with contextlib.suppress(InputError):
        assert Quantity.parse(text, dimension).dimension == dimension


@pytest.mark.parametrize(
    ("count", "unit"),
    [(60 * 24 * 365, "min"), (365, "day"), (365 / 7, "week"), (12, "month"), (3600 * 8760, "s")],
)
def test_a_year_in_each_unit_of_time(count, unit):
    assert Quantity(1, "year").to(unit) == pytest.approx(count)
    assert Quantity(1, f"/{unit}").to("/year") == pytest.approx(count)
