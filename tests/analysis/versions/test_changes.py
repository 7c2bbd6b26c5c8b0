"""What can change a result is in the list of changes."""

from dataclasses import replace

from riskapp.analysis.versions.comparison import compare_versions
from riskapp.model.keys import by_key
from tests.analysis.events.models import parameter
from tests.analysis.quantified import drawn, with_event

PROJECT = drawn({"Top": "or A"}, A=0.1)


def details(old, new):
    return [(change.verb, change.detail) for change in compare_versions(old, new).changes]


def test_a_parameters_unit_is_compared():
    old, new = (
        replace(PROJECT, parameters=by_key(parameter("Rate", 1e-3, unit=unit)))
        for unit in ("years-1", "hours-1")
    )
    assert details(old, new) == [("re-rated", "Unit: years-1 → hours-1")]


def test_an_events_redundancy_is_compared():
    old, new = (with_event(PROJECT, "A", units=3, must_fail=count) for count in (3, 2))
    assert details(old, new) == [("re-rated", "Units that must fail: 3 of 3 → 2 of 3")]
