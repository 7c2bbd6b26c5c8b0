import pytest

from riskapp.logistics import errors
from riskapp.logistics.kinds import KINDS
from riskapp.logistics.paths import with_value
from riskapp.logistics.reading import read_inputs, read_values

DEPOT, HABITAT = KINDS["depot"], KINDS["habitat"]


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_each_published_case_reads_with_no_complaint(kind):
    reading = read_inputs(kind, kind.published)
    assert (reading.errors, reading.warnings) == ([], [])
    assert reading.inputs.simulation.seed == 1


def test_a_solver_gets_its_own_units_whatever_was_typed():
    inputs = read_values(DEPOT, {**DEPOT.published, "lead_time": "90 days", "fill_rate": "95 %"})
    assert (inputs.lead_time, inputs.fill_rate) == (2160, 0.95)
    assert inputs.failure_rate == pytest.approx(1 / 20000)


@pytest.mark.parametrize(
    ("key", "value", "sort", "message"),
    [
        (
            "lead_time",
            "2160 kg",
            errors.WrongUnitError,
            r"\(lead_time\).*unit of mass, not of time",
        ),
        ("lead_time", 2160, errors.WrongUnitError, "has no unit"),
        ("lead_time", "-1 h", errors.StudyError, "at least 0 h"),
        ("lead_time", "1e300 h", errors.StudyError, "too extreme"),
        ("lead_time", None, errors.StudyError, "missing.*such as '2160 h'"),
        ("fill_rate", 1, errors.ImpossibleTargetError, "No design can meet a target of 1"),
        ("fill_rate", 95, errors.ImpossibleTargetError, "For 95 %, write 0.95"),
        ("fill_rate", float("nan"), errors.StudyError, "not a number"),
        ("satellites", 2.5, errors.StudyError, "not a whole number"),
        ("satellites", True, errors.StudyError, "not a number"),
        ("satellites", 10**9, errors.StudyTooLargeError, "too large to solve"),
        ("satelites", 3, errors.StudyError, "Did you mean 'satellites'"),
        ("seed", 3, errors.StudyError, r"belongs under \[simulation\]"),
        ("simulation", {"lead_time": "1 h"}, errors.StudyError, "belongs at the top"),
        ("simulation", 3, errors.StudyError, "not a table"),
    ],
)
def test_each_mistake_has_its_own_message(key, value, sort, message):
    with pytest.raises(errors.StudyError) as caught:
        read_values(DEPOT, with_value(DEPOT.published, (key,), value))
    assert caught.type is sort
    assert caught.match(message)


def test_all_mistakes_are_found_and_rows_go_by_their_names():
    written = with_value(HABITAT.published, ("subsystems", 1, "parts", 2, "mass"), "3 s")
    found = read_inputs(HABITAT, {**written, "mission": "0 h"}).errors
    assert [error.place for error in found] == [
        "Mission length (mission)",
        "Air revitalisation > Part 2.3 > Mass, each (subsystems.2.parts.3.mass)",
    ]


def test_a_rate_that_the_model_is_not_meant_for_is_a_warning():
    reading = read_inputs(DEPOT, {**DEPOT.published, "failure_rate": "0.02 /h"})
    assert not reading.errors
    assert "outside what this model is meant for" in reading.warnings[0]


def test_a_linked_value_is_held_to_the_range_of_a_typed_one():
    written = {**DEPOT.published, "failure_rate": {"gate": "key"}}
    reading = read_inputs(DEPOT, written, links=lambda *_: 0.0)
    assert reading.inputs is None
    assert reading.errors[0].problem == "The linked 0 /h is out of range."
