import json

import pytest

from riskapp.logistics.errors import (
    ImpossibleTargetError,
    NoFeasibleDesignError,
    StudyError,
    StudyTooLargeError,
)
from riskapp.logistics.spares.study import DIRECT_RESUPPLY as DIRECT
from riskapp.logistics.spares.study import INDIRECT_RESUPPLY as INDIRECT
from tests.logistics.cases import simulated, solved, varied

ORBITS = {
    "parking__contact_period": None,
    "parking__altitude": "500 km",
    "parking__plane_altitude": "1200 km",
    "parking__inclination": "50 deg",
}


@pytest.mark.parametrize(("kind", "section"), [(DIRECT, "optimum"), (INDIRECT, "parking")])
def test_the_published_cases(data, kind, section):
    expected = json.loads((data / "studies" / f"{kind.name}.json").read_text())
    answer = solved(kind)
    for found, wanted in (
        (answer.values[section], expected.pop(section)),
        (answer.values, expected),
    ):
        assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=1e-9)
    assert not answer.warnings


def test_a_policy_alone_or_prices_alone_is_enough():
    assert "optimum" not in solved(DIRECT, optimise=None).values
    values = solved(DIRECT, reorder_level=None, order_size=None).values
    assert (values["reorder_level"], values["order_size"]) == (41, 6)


def test_a_shorter_time_step_changes_little():
    hourly = solved(DIRECT, time_step="1 h").values
    assert hourly["shortage_probability"] == pytest.approx(0.01825, rel=0.02)
    assert hourly["cycle_days"] == pytest.approx(365.28, rel=1e-4)


def test_contact_periods_from_orbits_keep_supply_and_demand_in_step():
    # The nodes drift by -4.918 and -3.503 degrees a day, so they line up every 254.5 days.
    fine = solved(INDIRECT, **ORBITS, time_step="1 h")
    assert 3 * fine.values["contact_period_days"] == pytest.approx(254.5, abs=2.5)
    assert not fine.warnings
    coarse = solved(INDIRECT, **ORBITS)
    assert coarse.values["contact_period_days"] == 80
    assert coarse.values["parking"]["contact_period_days"] == 6
    assert "rounded" in coarse.warnings[0]


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        (DIRECT, {"optimise__max_reorder_level": 41}, "edge of the search range"),
        (DIRECT, {"reorder_level": 40}, "breaks the limit"),
        (DIRECT, {"order_size": 9}, "launcher's 6 places"),
        (DIRECT, {"reorder_level": 2, "optimise": None}, "counts working satellites"),
        (DIRECT, {"failure_rate": "200 /year", "optimise": None}, "time step is long"),
        (INDIRECT, {"failure_rate": "0.17 /year"}, "independent"),
    ],
)
def test_doubtful_answers_are_warned_of(kind, changes, words):
    assert any(words in warning for warning in solved(kind, **changes).warnings)


@pytest.mark.parametrize(
    ("kind", "changes", "error", "words"),
    [
        (DIRECT, {"optimise__shortage_limit": 0}, ImpossibleTargetError, "always be late"),
        (DIRECT, {"optimise__shortage_limit": 1e-9}, NoFeasibleDesignError, "highest reorder"),
        (DIRECT, {"failure_rate": "3 /year"}, NoFeasibleDesignError, "cannot keep up"),
        (DIRECT, {"optimise__max_reorder_level": 30}, StudyError, "at least 40"),
        (DIRECT, {"optimise__max_reorder_level": 480}, StudyTooLargeError, "too large a search"),
        (DIRECT, {"reorder_level": 499}, StudyTooLargeError, "500"),
        (DIRECT, {"time_step": "0.01 s"}, StudyTooLargeError, "longer time step"),
        (DIRECT, {"time_step": "7 day"}, StudyError, "28 days or 35 days"),
        (DIRECT, {"order_size": None}, StudyError, "Give both"),
        (INDIRECT, {"parking__contact_period": "10 day"}, StudyError, "9 days or 12 days"),
        (INDIRECT, {"parking__contact_period": None}, StudyError, "Give either"),
        (INDIRECT, {"parking__altitude": "500 km"}, StudyError, "Give either"),
        (INDIRECT, ORBITS | {"parking__inclination": "90 deg"}, StudyError, "Polar"),
        (INDIRECT, ORBITS | {"parking__altitude": "1200 km"}, StudyError, "same altitude"),
    ],
)
def test_each_failure_has_its_own_message(kind, changes, error, words):
    with pytest.raises(error, match=words):
        solved(kind, **changes)


def test_the_parameter_studies_are_the_published_rates():
    policy, optima = varied(DIRECT).tables
    assert [row[1] for row in policy.rows] == pytest.approx([44.0021, 43.4791, 42.8884], abs=1e-4)
    assert [row[1:3] for row in optima.rows] == [[40, 3], [41, 6], [42, 6]]
    rows = varied(INDIRECT).tables[0].rows
    assert [row[3] for row in rows] == pytest.approx([10.8605, 9.1181, 7.0506], abs=1e-4)


@pytest.mark.parametrize(("kind", "allowed"), [(DIRECT, 0.005), (INDIRECT, 0.01)])
@pytest.mark.parametrize(
    "changes",
    [
        {"failure_rate": "0.05 /year"},
        {},
        {"failure_rate": "0.15 /year"},
        {"time_step": "5 day", "launch_fixed_delay": "20 day"},
        {"time_step": "1 h", "launch_fixed_delay": "0 day"},
    ],
)
def test_simulation_agrees_with_the_model_at_every_level(kind, allowed, changes):
    simulation = simulated(kind, **changes, simulation__runs=150)
    assert all(each.agrees for each in simulation.comparisons)
    for each in simulation.comparisons:
        if each.key.startswith("worst"):
            assert each.simulated == pytest.approx(each.model, abs=allowed)


def test_simulation_agrees_where_a_step_takes_several_satellites_and_planes_run_out():
    small = {"satellites_per_plane": 3, "reorder_level": 3, "order_size": 2, "optimise": None}
    simulation = simulated(DIRECT, **small, failure_rate="6 /year", time_step="30 day")
    for each in simulation.comparisons:
        assert each.simulated == pytest.approx(each.model, abs=5 * each.standard_error)


@pytest.mark.parametrize(
    ("policy", "names", "count"),
    [
        ((42, 4), ["Cheapest", "Yours", ""], 18),
        ((41, 6), ["Yours (cheapest)", "", ""], 18),
        ((45, 7), ["Cheapest", "Yours", ""], 19),
        ((None, None), ["Cheapest", "", ""], 18),
    ],
)
def test_the_costs_list_each_policy_once(policy, names, count):
    level, size = policy
    answer = solved(DIRECT, reorder_level=level, order_size=size, optimise__max_reorder_level=42)
    costs, _ = answer.tables
    assert [row[0] for row in costs.rows[:3]] == names
    cheapest = dict(zip((column.heading for column in costs.columns), costs.rows[0], strict=True))
    optimum = answer.values["optimum"]
    assert (cheapest["Reorder level"], cheapest["Order size"]) == (41, 6)
    assert cheapest["Annual cost"] == optimum["annual_cost"]
    assert cheapest["Below strength"] == optimum["shortage_probability"]
    assert {part: cheapest[part.capitalize()] for part in optimum["costs"]} == optimum["costs"]
    assert len({tuple(row[1:3]) for row in costs.rows}) == len(costs.rows) == count
