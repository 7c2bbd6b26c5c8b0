import json
import math
import random

import numpy as np
import pytest

from riskapp.formats.shipped import example_path
from riskapp.logistics.business_case.inputs import Relocation
from riskapp.logistics.business_case.model import best_drift_days, lost_days
from riskapp.logistics.business_case.study import BUSINESS_CASE
from riskapp.logistics.errors import StudyError
from tests.logistics.cases import solved, varied

MOVE = {
    "longitude_change": "45 deg",
    "client_mass": "2000 kg",
    "specific_impulse": "220 s",
    "station_keeping": "0.16 kg/day",
    "share_saved": 0.5,
}


@pytest.mark.parametrize("case", ["refuelling", "relocation"])
def test_the_known_cases_and_their_simulation(case, data, run):
    folder = data / "decisions"
    (result,) = run("solve", folder / f"{case}.toml", "--simulate", "--json").json["results"]
    expected = json.loads((folder / f"{case}.json").read_text())
    for key, value in expected.items():
        assert result[key] == (value and pytest.approx(value, rel=1e-6))
    assert result["simulation"]["agrees"]


def test_a_retirement_has_the_published_value():
    answer = solved(BUSINESS_CASE, time_gained="3 month")
    assert answer.values["value_per_service"] == pytest.approx(11.1)


@pytest.mark.parametrize("seed", range(10))
def test_the_return_and_the_highest_rate_leave_nothing(seed):
    rng = random.Random(seed)
    services, years, cost = rng.randint(1, 60), rng.uniform(0.1, 3), 10 ** rng.uniform(1, 3)
    found = solved(BUSINESS_CASE, services=services, interval=f"{years} year", servicer_cost=cost)

    def income(rate, discount):
        times = [years * k for k in range(1, services + 1)]
        return sum(88.8 * math.exp(-rate * t) / (1 + discount) ** t for t in times)

    assert income(0.05, found.values["rate_of_return"]) == pytest.approx(cost)
    if (highest := found.values["highest_failure_rate_per_year"]) is None:
        assert income(0, 0.13) < cost
    else:
        assert income(highest, 0.13) == pytest.approx(cost)


def test_no_drift_loses_less_than_the_best():
    move = Relocation(
        longitude_change=170, client_mass=900, specific_impulse=70, station_keeping=2, share_saved=1
    )
    least = min(lost_days(move, days) for days in np.geomspace(0.01, 1000, 5000))
    assert lost_days(move, best_drift_days(move)) == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time_gained": None}, "no value yet"),
        ({"relocation": MOVE}, "its own time gained"),
        ({"time_gained": None, "relocation": MOVE | {"station_keeping": "1 kg/s"}}, "No drift"),
    ],
)
def test_a_service_with_no_clear_value_is_refused(changes, message):
    with pytest.raises(StudyError, match=message):
        solved(BUSINESS_CASE, **changes)


def test_the_value_falls_with_the_failure_rate_at_every_discount():
    *curves, _ = varied(BUSINESS_CASE).charts[0].series
    assert [bool(np.all(np.diff(curve.y) < 0)) for curve in curves] == [True] * 3


def test_the_space_tug_prices_its_leading_events(run):
    _, result = run("solve", example_path("space-tug"), "--json").json["results"]
    assert result["published_inputs"] == ["servicer_cost", "client_revenue", "time_gained"]
    assert len(result["savings"]["events"]) == 5
    for event in result["savings"]["events"]:
        assert event["saved"] == pytest.approx(event["halved"] - result["net_present_value"])
        assert event["saved"] > 0
