import json

import pytest

from riskapp.logistics.errors import (
    ImpossibleTargetError,
    NoFeasibleDesignError,
    StudyError,
    StudyTooLargeError,
)
from riskapp.logistics.servicing.published import PUBLISHED_DESIGN
from riskapp.logistics.servicing.study import SERVICING
from tests.logistics.cases import by_key, simulated, solved, varied

QUICK = {"optimise__max_parking_orbits": 7, "optimise__max_reorder_level": 5}
DESIGN_B = PUBLISHED_DESIGN | {
    "order_size": 3,
    "parking_reorder_level": 5,
    "parking_order_size": 13,
}
UNSERVICED = {
    "reorder_level": 4,
    "order_size": 4,
    "parking_reorder_level": 10,
    "parking_order_size": 10,
    "parking_orbits": 6,
    "parking_altitude": "795.4 km",
}


def test_the_published_case(data):
    expected = json.loads((data / "studies" / "servicing.json").read_text())
    answer = solved(SERVICING)
    optimum = answer.values["optimum"]
    for found, wanted in ((optimum, expected.pop("optimum")), (answer.values, expected)):
        assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=1e-7)
    assert optimum["feasible"]
    assert not answer.warnings


def test_without_a_service_or_ranges_the_optimum_has_no_repairs():
    values = solved(SERVICING, service=None, optimise=None).values
    assert values["optimum"]["annual_cost"] == pytest.approx(924.821, abs=0.001)
    assert (values["optimum"]["repairs"], values["max_provider_profit"]) == (0, 0)


def test_a_design_that_breaks_a_constraint_still_gets_its_figures():
    answer = solved(SERVICING, **QUICK, design=DESIGN_B, service__serviceable_share=0.5)
    design = answer.values["design"]
    assert design["annual_cost"] == pytest.approx(661.865, abs=0.001)
    assert [key for key, each in design["constraints"].items() if not each["met"]] == [
        "parking_fill_rate"
    ]
    assert "Parking fill rate" in answer.warnings[0]


def test_an_own_design_is_evaluated_even_if_the_search_finds_nothing():
    answer = solved(SERVICING, design=PUBLISHED_DESIGN | {"price": 1.6}, life_limit="2 year")
    assert answer.values["optimum"] is None
    assert answer.values["design"]["provider_profit"] == pytest.approx(47.859 / 0.6, abs=0.002)


def test_the_front_stops_at_the_highest_price():
    answer = solved(SERVICING, **QUICK, optimise__max_price=1)
    optimum = answer.values["optimum"]
    margin = (1 - optimum["price"]) * 40 * optimum["plane_repairs_per_year"]
    assert answer.values["max_provider_profit"] == pytest.approx(margin)
    assert "Other designs may extend it" in answer.warnings[-1]


@pytest.mark.parametrize(
    ("changes", "words", "repairs"),
    [
        ({"service__least_cost": 3}, "does not pay", 0),
        ({"life_limit": "9 year"}, "No design with servicing meets the life limit", 0),
        ({"optimise__max_price": 0.55}, "highest price of 0.55", 0),
        ({"service__serviceable_share": 0}, "ruled out", 0),
        ({"optimise__max_repairs": 2}, "the most repairs", 2),
        ({"optimise__parking_altitude": ["500 km", "600 km"]}, "highest parking altitude", 4),
        ({"optimise__parking_altitude": ["500 km", "1300 km"]}, "only up to 1199 km", 4),
    ],
)
def test_what_limits_the_optimum_is_said(changes, words, repairs):
    answer = solved(SERVICING, **QUICK, **changes)
    assert any(words in warning for warning in answer.warnings)
    assert answer.values["optimum"]["repairs"] == repairs


@pytest.mark.parametrize(
    ("changes", "error", "blamed"),
    [
        ({"plane_fill_rate": 1}, ImpossibleTargetError, "plane_fill_rate"),
        ({"life_limit": "4 year"}, NoFeasibleDesignError, "life_limit"),
        ({"life_limit": "5.2 year"}, NoFeasibleDesignError, "life_limit"),
        ({"launcher_capacity": 2}, NoFeasibleDesignError, "parking_fill_rate"),
        ({"failure_rate": "200 /year"}, NoFeasibleDesignError, "parking_fill_rate"),
        ({"inclination": "89.9 deg"}, NoFeasibleDesignError, "plane_fill_rate"),
        ({"inclination": "90 deg"}, StudyError, "inclination"),
        ({"altitude": "450 km"}, StudyError, "parking_altitude"),
        ({"launcher_capacity": 1000}, StudyTooLargeError, "optimise"),
        ({"design": PUBLISHED_DESIGN, "service": None}, StudyError, "repairs"),
        ({"design": PUBLISHED_DESIGN | {"repair_time": "2 week"}}, StudyError, "repair_time"),
        (
            {"design": UNSERVICED | {"order_size": 1, "parking_orbits": 1}},
            NoFeasibleDesignError,
            "parking_order_size",
        ),
    ],
)
def test_each_failure_names_the_input_or_the_binding_constraint(changes, error, blamed):
    with pytest.raises(error) as raised:
        solved(SERVICING, **changes)
    assert raised.value.at[-1] == blamed


def test_the_parameter_studies_are_the_published_instances():
    exhibits = varied(SERVICING, **QUICK)
    costs = {(row[0], row[1]): row[2] for row in exhibits.tables[0].rows}
    assert costs["Serviceable share", 0.5] == pytest.approx(648.559, abs=0.001)
    assert costs["Cost exponent", 2] == pytest.approx(777.422, abs=0.001)
    assert (len(costs), len(exhibits.charts)) == (15, 9)


@pytest.mark.parametrize(
    ("changes", "key", "expected", "allowed"),
    [
        ({"design": PUBLISHED_DESIGN}, "plane_stock", 4.71, 0.05),
        ({"design": DESIGN_B, "service__serviceable_share": 0.5}, "plane_stock", 4.90, 0.05),
        ({"design": UNSERVICED}, "plane_fill_rate", 0.970, 0.003),
    ],
)
def test_simulation_shows_the_model_s_known_errors_and_no_others(changes, key, expected, allowed):
    simulation = simulated(SERVICING, **QUICK, **changes, simulation__runs=30)
    assert by_key(simulation)[key].simulated == pytest.approx(expected, abs=allowed)
    assert all(each.agrees for each in simulation.comparisons)


def test_every_shape_of_repair_time_has_the_same_mean():
    settings = {"runs": 40, "repair_times": "lognormal", "repair_time_variation": 0.5}
    simulation = simulated(SERVICING, **QUICK, design=PUBLISHED_DESIGN, simulation=settings)
    waiting = [each["awaiting_repair"] for each in simulation.values["by_repair_times"].values()]
    assert waiting == pytest.approx([0.46018] * 10, rel=0.06)


def test_a_fill_rate_that_simulates_short_of_its_requirement_is_warned_of():
    simulation = simulated(SERVICING, **QUICK, service=None, simulation__runs=10)
    assert "plane fill rate simulates at 97" in simulation.warnings[0]


# Ranges so narrow that the search takes no time.
NO_SEARCH = {"optimise__max_parking_orbits": 1, "optimise__max_repairs": 0}


@pytest.mark.parametrize(("price", "met"), [(0.59, False), (0.6, True), (0.61, True)])
def test_an_own_designs_price_must_cover_the_providers_cost(price, met):
    answer = solved(SERVICING, **NO_SEARCH, design=PUBLISHED_DESIGN | {"price": price})
    assert answer.values["design"]["constraints"]["price"]["met"] == met


def test_a_design_with_a_negative_stock_is_not_to_be_relied_on():
    lean = UNSERVICED | {"reorder_level": 0, "order_size": 2, "parking_order_size": 20}
    answer = solved(SERVICING, **NO_SEARCH, design=lean)
    assert answer.values["design"]["plane_stock"] < 0
    assert any("do not rely on this design" in warning for warning in answer.warnings)
