import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

from riskapp.logistics.servicing import model, repair_cost
from riskapp.logistics.servicing.model import ServicingDesign
from riskapp.logistics.servicing.plan import cheapest_serviced, front_of, ranges_of
from riskapp.logistics.servicing.search import ServicingSearch
from riskapp.logistics.servicing.shortage import mean_shortage
from riskapp.logistics.servicing.study import SERVICING
from riskapp.model.progress import Progress
from tests.logistics.cases import table, values_of

INSTANCES = {row["instance"]: row for row in table("servicing/decisions")}
INTEGERS = ("s", "Q", "k_s", "k_Q", "N_park")


def instance(name, **changes):
    row = INSTANCES[name]
    service = row["published_r"] and {
        "serviceable_share": row["published_r"],
        "least_cost": row["published_c_min"],
        "ideal_repair_time": f"{1 / row['published_ideal_rate_per_week']} week",
        "cost_scale": row["published_alpha1"],
        "cost_exponent": row["published_alpha2"],
    }
    inputs = values_of(SERVICING, service=service or None, optimise__max_price=None, **changes)
    return inputs, ranges_of(inputs)


def design_of(system, integers, altitude, repairs=0, repair_time=0.0):
    level, size, parking_level, parking_size, orbits = (int(each) for each in integers)
    return ServicingDesign(
        reorder_level=level,
        order_size=size,
        parking_reorder_level=parking_level,
        parking_order_size=parking_size,
        parking_orbits=orbits,
        parking_altitude=altitude,
        repairs=int(repairs),
        repair_time=repair_time,
        price=repair_cost.at_time(system.service, repair_time) if repairs else 0.0,
    )


@pytest.mark.parametrize(("level", "new_share"), [(0, 0.6), (1, 1.0), (4, 0.75), (60, 0.2)])
@pytest.mark.parametrize(("start", "length"), [(0, 0.3), (0.6, 1.5), (3, 40), (250, 90)])
def test_the_mean_shortage_matches_a_sum_over_the_skellam_distribution(
    level, new_share, start, length
):
    def shortage(failures):
        counts = np.arange(600)
        taken, returned = (stats.poisson.pmf(counts, failures * s) for s in (1, 1 - new_share))
        drops = np.convolve(taken, returned[::-1])[len(counts) - 1 :]
        return drops @ np.maximum(counts - level, 0)

    expected = integrate.fixed_quad(np.vectorize(shortage), start, start + length, n=24)[0] / length
    found = mean_shortage(level, new_share, np.array([start], float), np.array([length], float))
    assert found[0] == pytest.approx(expected, abs=1e-8, rel=1e-8)


def test_the_worked_example():
    system, _ = instance(0)
    outcome = model.evaluate(system, design_of(system, (3, 4, 6, 10, 7), 700.4, 4, 12))
    supply, transfer, costs = outcome.supply, outcome.supply.transfer, outcome.costs
    times = transfer.propellant, transfer.climb_time, transfer.alignment_period, supply.lead_time
    assert times == pytest.approx((3.24122, 4.12243, 10.00055, 9.32592), abs=1e-5)
    shares = supply.new_share, supply.parking_fill_rate, supply.plane_fill_rate
    assert shares == pytest.approx((0.750733, 0.980085, 0.980340), abs=1e-6)
    stocks = supply.parking_stock, supply.plane_stock, outcome.awaiting_repair
    assert stocks == pytest.approx((8.20007, 4.42288, 0.46018), abs=1e-5)
    parts = costs.launch, costs.build, costs.propellant, costs.holding, costs.service
    assert parts == pytest.approx((402.393, 120.117, 7.787, 212.462, 47.859), abs=1e-3)
    assert outcome.disposal_age == pytest.approx(29.822, abs=1e-3)


@pytest.mark.parametrize("name", INSTANCES)
def test_the_published_designs_give_the_published_results(name):
    system, ranges = instance(name, age_rule="published")
    row = INSTANCES[name]
    integers = [row[f"published_{each}"] for each in INTEGERS]
    rest = row["published_h_park_high"], row["published_N_oos_high"]
    design = design_of(system, integers, *rest, row["recomputed_best_M"] or 0.0)
    best = model.evaluate(system, design)
    front = front_of(system, ranges, best, 925.1)
    dearest = front.dearest if front else best
    slowest = model.evaluate(system, replace(design, repair_time=row["published_M_high"] or 0.0))
    # Each figure, the end of its published range that it stands at, and the gap allowed there.
    figures = {
        "AMC": (best.costs.total, "low", 0.2),
        "AP": (dearest.provider_profit, "high", 0.2),
        "price": (dearest.design.price, "high", 0.06),
        "C_launch": (best.costs.launch, "low", 0.05),
        "C_build": (best.costs.build, "low", 0.05),
        "C_hold": (slowest.costs.holding, "high", 0.5),
        "C_service": (dearest.costs.service, "high", 0.5),
        "T_d_with_N_oos_stays": (slowest.disposal_age, "high", 0.15),
        "rho_plane": (100 * best.supply.plane_fill_rate, "low", 0.1),
        "rho_park": (100 * best.supply.parking_fill_rate, "low", 0.1),
        "gamma0": (100 * best.supply.new_share, "low", 0.1),
    }
    results = [each for each in table("servicing/results") if each["instance"] == name]
    assert len(results) >= 6
    for result in results:
        if result["quantity"] in figures:
            found, end, allowed = figures[result["quantity"]]
            assert found == pytest.approx(result[f"published_{end}"], abs=allowed), result
            assert found == pytest.approx(result[f"recomputed_{end}"], abs=0.001), result


@pytest.mark.parametrize("row", table("servicing/optimum"))
def test_the_search_finds_the_tabled_optima(row):
    rule = "published" if row["spare_stays_in_T_d"] == "N_oos" else "every-stay"
    # Narrower than the published ranges, to keep the tests quick, and holding every optimum.
    system, ranges = instance(row["instance"], age_rule=rule, optimise__max_parking_orbits=7)
    best = ServicingSearch(system, ranges, Progress()).cheapest((3, 4) if system.service else (0,))
    integers = [row[f"recomputed_{each}"] for each in INTEGERS]
    expected = design_of(system, integers, best.design.parking_altitude, row["recomputed_N_oos"])
    assert replace(best.design, repair_time=0.0, price=expected.price) == expected
    assert best.design.parking_altitude == pytest.approx(row["recomputed_h_park"], abs=0.002)
    assert best.design.repair_time == pytest.approx(row["recomputed_M"], abs=0.002)
    assert best.costs.total == pytest.approx(row["recomputed_min_AMC"], abs=0.001)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_is_never_beaten_by_trying_everything(seed):
    draw = np.random.default_rng(seed).uniform
    system, ranges = instance(
        0,
        planes=int(draw(3, 10)),
        satellites_per_plane=int(draw(5, 14)),
        launcher_capacity=9,
        life_limit=f"{draw(16, 22)} year",
        holding_price=draw(0, 3),
        propellant_price_per_kg=draw(0, 0.3),
        propellant_flow=f"{draw(2e-7, 2e-6)} kg/s",
        plane_fill_rate=draw(0.85, 0.99),
        parking_fill_rate=draw(0.85, 0.99),
        optimise__max_parking_orbits=4,
        optimise__max_repairs=2,
    )
    altitudes, times = np.linspace(500, 1000, 201), np.linspace(2.2, 12, 50)[:, None]
    least = math.inf
    for *integers, repairs in product(*[range(1, 10)] * 4, range(1, 5), (1, 2)):
        level, size, parking_level, parking_size, _ = integers
        if level > size or parking_level > parking_size or size * parking_size > 9:
            continue
        design = design_of(system, integers, altitudes, repairs, times)
        if model.parking_fill_rate(system, design) >= system.parking_fill_rate:
            outcome = model.evaluate(system, design)
            feasible = outcome.disposal_age <= system.life_limit
            feasible &= outcome.supply.plane_fill_rate >= system.plane_fill_rate
            least = min(least, outcome.costs.total[feasible].min(initial=math.inf))
    best = cheapest_serviced(system, ranges, Progress())
    assert 0.995 * least <= best.costs.total <= least * (1 + 1e-9)
    assert best.supply.plane_fill_rate >= system.plane_fill_rate - 1e-12
    assert best.disposal_age <= system.life_limit + 1e-9
