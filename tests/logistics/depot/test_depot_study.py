import json
import math

import numpy as np
import pytest

from riskapp.logistics.depot.simulation import DepotHistory
from riskapp.logistics.depot.solver import fleet_of
from riskapp.logistics.depot.study import DEPOT
from riskapp.logistics.errors import (
    ImpossibleTargetError,
    NoFeasibleDesignError,
    StudyError,
    StudyTooLargeError,
)
from riskapp.logistics.runs import Runner, mean_and_error
from tests.logistics.cases import by_key, simulated, solved, table, values_of, varied


def test_the_published_case(data):
    expected = json.loads((data / "studies" / "depot.json").read_text())
    answer = solved(DEPOT)
    assert {key: answer.values[key] for key in expected} == pytest.approx(expected, rel=1e-9)
    assert not answer.warnings


def test_an_own_capacity_is_evaluated_beside_the_required_one():
    answer = solved(DEPOT, capacity=12)
    assert answer.values["mean_wait_h"] == pytest.approx(297.1533, abs=0.001)
    assert (answer.values["capacity"], answer.values["required_capacity"]) == (12, 17)
    assert solved(DEPOT, capacity=12, fill_rate=None).values["required_capacity"] is None


def test_loading_time_counts_as_part_of_the_way_out():
    trip = {"satellites": 10, "time_out": "20 h", "time_back": "9 h"}
    loaded = solved(DEPOT, trips=[trip], loading_time="5 h", orbit_radius=None)
    assert loaded.values == solved(DEPOT, trips=[trip | {"time_out": "25 h"}]).values


def test_a_single_module_with_plenty_of_stock_waits_only_for_its_repair():
    answer = solved(DEPOT, satellites=1, modules_per_satellite=1, capacity=50)
    assert answer.values["mean_wait_h"] == pytest.approx(4)


def test_a_saturated_servicer_is_warned_of_and_still_agrees_with_simulation():
    assert "saturated" in solved(DEPOT, modules_per_satellite=200).warnings[0]
    simulation = simulated(DEPOT, modules_per_satellite=200, simulation__runs=6)
    assert all(each.agrees for each in simulation.comparisons)


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"fill_rate": 1}, ImpossibleTargetError, "target"),
        ({"fill_rate": None}, StudyError, "own capacity"),
        ({"capacity": 2}, NoFeasibleDesignError, "empty nearly all the time"),
        ({"orbit_radius": "16000 km"}, StudyError, "lowest altitude"),
        ({"modules_per_satellite": 5000}, StudyTooLargeError, "20,000"),
        ({"lead_time": "1000 year"}, StudyTooLargeError, "10,000"),
        ({"satellites": 1, "repair_time": "0 h"}, StudyError, "no time"),
        ({"trips": [{"time_out": "1 h", "time_back": "1 h"}]}, StudyError, "1 of 10"),
        ({"simulation__duration": "1e12 h"}, StudyTooLargeError, "shorter"),
        ({"simulation__duration": "1 h"}, StudyError, "longer"),
    ],
)
def test_each_failure_has_its_own_message(changes, error, words):
    with pytest.raises(error, match=words):
        simulated(DEPOT, **changes)


def test_the_parameter_study_is_the_published_table():
    rows = varied(DEPOT).tables[0].rows
    expected = table("depot/results")
    assert [row[2] or "" for row in rows] == [row["recomputed_capacity"] for row in expected]


@pytest.mark.parametrize(
    "row", [row for row in table("depot/simulation") if row["published_capacity"]]
)
def test_both_ordering_rules_match_their_tables(row):
    fleet = fleet_of(values_of(DEPOT, failure_rate=f"MTBF {row['mtbf_h']} h"))
    references = {
        "shelf": row["published_simulated_wait_h"],
        "backorder": row["recomputed_backorder_rule_wait_h"],
    }
    for rule, reference in references.items():
        history = DepotHistory(fleet, int(row["published_capacity"]), rule, 200_000)
        runs = np.array(Runner(2).repeat(history, 120))
        wait, error = mean_and_error(runs[:, 0])
        spread = math.hypot(error, row[f"recomputed_{rule}_rule_standard_error_h"])
        assert wait == pytest.approx(reference, abs=4 * spread)
        assert runs[:, 1].mean() == pytest.approx(
            row[f"recomputed_{rule}_rule_fill_rate"], abs=0.02
        )


def test_the_model_holds_for_the_backorder_rule_but_not_for_a_lean_shelf_rule():
    assert all(each.agrees for each in simulated(DEPOT, fill_rate=0.8).comparisons)
    shelf = simulated(DEPOT, fill_rate=0.8, simulation__ordering_rule="shelf")
    assert not by_key(shelf)["mean_wait_h"].agrees


@pytest.mark.parametrize(("back", "count"), [("999 h", 0), ("1001 h", 1)])
def test_a_trip_home_that_is_long_beside_a_modules_life_is_warned_of(back, count):
    trip = {"time_out": "1 h", "time_back": back}
    warnings = solved(DEPOT, satellites=1, trips=[trip]).warnings
    assert sum("not rare compared with trips" in each for each in warnings) == count
