import math
from decimal import Decimal, localcontext

import numpy as np
import pytest

from riskapp.logistics.depot.model import Depot, Fleet, Trip, ring_trips
from riskapp.logistics.depot.solver import fleet_of
from riskapp.logistics.depot.stock import DepotShelf
from riskapp.logistics.depot.study import DEPOT
from tests.logistics.cases import table, values_of

ROWS = [row for row in table("depot/results") if row["required_fill_rate"] != "no-stockout"]
LIMITS = [row for row in table("depot/results") if row not in ROWS]


def depot_at(mtbf, **changes):
    return Depot(fleet_of(values_of(DEPOT, failure_rate=f"MTBF {mtbf} h", **changes)))


def test_travel_times_round_the_ring():
    rows = table("depot/travel-times")
    for trip, row in zip(ring_trips(10, 5, 42160, 10000), rows, strict=True):
        assert trip.time_out == pytest.approx(row["recomputed_outbound_h"], abs=1e-6)
        assert trip.time_back == pytest.approx(row["recomputed_inbound_h"], abs=1e-6)


@pytest.mark.parametrize("row", LIMITS)
def test_waits_with_no_stockouts(row):
    wait = depot_at(row["mtbf_h"]).unlimited.mean_wait
    assert wait == pytest.approx(row["published_wait_h"], abs=0.05)
    assert wait == pytest.approx(row["recomputed_wait_h"], abs=0.001)


@pytest.mark.parametrize("row", ROWS)
def test_converged_capacities_and_waits(row):
    depot, required = depot_at(row["mtbf_h"]), row["required_fill_rate"]
    design = depot.size_for(required)
    assert design.capacity == row["recomputed_capacity"]
    assert design.performance.mean_wait == pytest.approx(row["recomputed_wait_h"], abs=0.001)
    assert design.performance.fill_rate == pytest.approx(row["recomputed_fill_rate"], abs=1e-7)

    wait = depot.evaluate(int(row["published_capacity"])).performance.mean_wait
    allowed = 0.005 if required >= 0.99 else 0.015 if required >= 0.95 else 0.033
    assert wait == pytest.approx(row["published_wait_h"], rel=allowed)
    assert wait == pytest.approx(row["recomputed_wait_at_published_capacity_h"], abs=0.001)


@pytest.mark.parametrize("row", [row for row in ROWS if row["published_is_single_pass"] == "yes"])
def test_most_published_rows_are_a_single_sweep(row):
    depot = depot_at(row["mtbf_h"])
    demand = depot.unlimited.demand_rate
    capacity = DepotShelf(demand, 2160, 1213.4).least_capacity(row["required_fill_rate"])
    assert capacity == row["published_capacity"]
    wait = depot.respond(capacity, demand).mean_wait
    assert wait == pytest.approx(row["published_wait_h"], abs=0.08)


def test_the_shelf_at_one_known_point():
    stock = DepotShelf(0.0025, 2160, 1213.4)
    assert stock.fill_rate(17) == pytest.approx(0.95327584, abs=1e-8)
    assert stock.mean_delay(17) == pytest.approx(14.056238, abs=1e-6)
    discounts = stock.delay_discount(17, np.array([0.001, 0.0025, 0.01]))
    assert discounts == pytest.approx([0.00635048, 0.00871206, 0.01070184], abs=1e-8)


@pytest.mark.parametrize("capacity", [1, 3, 17, 40])
@pytest.mark.parametrize("rate", ["1e-6", "0.002", "0.01", "0.05", "0.12", "1.5"])
def test_the_delay_transform_matches_its_series_in_long_arithmetic(capacity, rate):
    with localcontext(prec=1500):
        demand, theta, interval = Decimal("0.01"), Decimal(rate), 1200
        mean, in_interval = demand * 1000, demand * interval
        chance, power, run_out, early = Decimal(1), Decimal(1), 0, 0
        for count in range(5000 if theta > 1 else 500):
            run_out += chance * (in_interval / (1 + in_interval)) ** max(capacity + 1 - count, 0)
            if count > capacity:
                early, power = early + chance * (1 - power), power * (1 - theta / demand)
            chance *= mean / (count + 1)
        expected = (theta * interval * run_out + early) / (in_interval * (1 + theta * interval))
    found = DepotShelf(0.01, 1000, 1200).delay_discount(capacity, np.array([float(rate)]))
    assert found[0] == pytest.approx(float(expected) * math.exp(-10), rel=1e-9, abs=0)


@pytest.mark.parametrize("mtbf", [20_000, 100_000, 1e9])
def test_two_thousand_modules_match_long_arithmetic(mtbf):
    modules, job = 2000, 50
    with localcontext(prec=60):
        term = total = Decimal(1)
        for count in range(1, modules):
            term *= (modules - count) * ((count * job / Decimal(mtbf)).exp() - 1) / count
            total += term
        expected = modules * job - (1 - 1 / total) * Decimal(mtbf) - 20
    fleet = Fleet(
        trips=[Trip(modules, 26, 20)],
        failure_rate=1 / mtbf,
        repair_time=4,
        lead_time=2160,
        launch_interval=1213.4,
    )
    assert Depot(fleet).unlimited.mean_wait == pytest.approx(float(expected), rel=1e-8)
