"""The closed forms against the tables, and against plain chains that track the order's clock."""

import math

import numpy as np
import pytest
from scipy import stats

from riskapp.logistics.errors import NoConvergenceError
from riskapp.logistics.spares import chains
from riskapp.logistics.spares.constellation import Constellation, Parking, Policy
from riskapp.logistics.spares.costs import cheapest, cost_grid
from riskapp.logistics.spares.direct import direct_stock
from riskapp.logistics.spares.indirect import indirect_stock
from riskapp.logistics.spares.study import DIRECT_RESUPPLY
from riskapp.model.progress import Progress
from tests.logistics.cases import table, values_of

RATES = [0.05, 0.1, 0.15]
PARKING = Parking(orbits=3, policy=Policy(8, 8), lap=600)


def constellation(rate, **changes):
    published = {"planes": 40, "nominal": 40, "fixed_delay": 30, "mean_wait": 60, "step_days": 1}
    return Constellation(failure_rate=rate / 365, **published | changes)


def grid_at(rate, weight):
    basis = "published" if weight == "k" else "spares"
    search = values_of(DIRECT_RESUPPLY, optimise__holding_basis=basis).optimise
    return cost_grid(constellation(rate), search, Progress())


def long_run(start, moves):
    """Solve the chain of the states reached from `start`; `moves` gives (state, chance) pairs."""
    states, entries = {start: 0}, []
    waiting = [start]
    while waiting:
        state = waiting.pop()
        for after, chance in moves(*state):
            if after not in states:
                states[after] = len(states)
                waiting.append(after)
            entries.append((states[after], states[state], chance))
    equations = -np.eye(len(states))
    for row, column, chance in entries:
        equations[row, column] += chance
    equations[0] = 1
    chances = np.linalg.solve(equations, np.eye(len(states))[0])
    return np.bincount([state[0] for state in states], chances)


@pytest.mark.parametrize("rate", RATES)
def test_distributions_and_summaries_match_the_tables(rate):
    direct = direct_stock(constellation(rate), Policy(42, 4))
    indirect = indirect_stock(constellation(rate), Policy(42, 4), PARKING, Progress())
    distributions = {
        "time_average": direct.over_time,
        "after_delivery": direct.after_delivery,
        "at_order": direct.at_order,
        "plane_time_average": indirect.plane,
        "parking_time_average": indirect.parking,
    }
    for row in table("spares/distributions"):
        if row["failure_rate"] == rate:
            found = distributions[row["distribution"]][int(row["level"])]
            expected = row["recomputed_probability"]  # To eight digits, and ten decimals at most.
            assert found == pytest.approx(expected, abs=min(1e-8, 6e-11 + 1e-7 * expected))
    summary = {
        "direct": {
            "mean": direct.mean,
            "p_short": direct.shortage_probability,
            "idle_days": direct.idle_days,
            "wait_days": direct.wait_days,
            "cycle_days": direct.cycle_days,
        },
        "indirect": {
            "mean_plane": indirect.plane_mean,
            "p_short": indirect.shortage_probability,
            "mean_park": indirect.parking_mean,
            "p_park_empty": indirect.parking_empty,
            "park_cycle_days": indirect.parking_cycle_days,
            "iterations_to_1e-5": 1 + sum(change > 1e-5 for change in indirect.changes),
            **{f"eta_{count}": chance for count, chance in enumerate(indirect.demand)},
            **{f"kappa_{count}": chance for count, chance in enumerate(indirect.availability)},
        },
    }
    for row in table("spares/summary"):
        if row["failure_rate"] == rate:
            found = summary[row["strategy"]][row["quantity"]]
            assert found == pytest.approx(row["recomputed_value"], rel=1e-6)


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("weight", ["k_minus_N", "k"])
def test_the_cost_grid_matches_the_table(rate, weight):
    rows = [row for row in table("spares/cost-grid") if row["failure_rate"] == rate]
    for found, row in zip(grid_at(rate, weight), rows, strict=True):
        assert found.stock.policy == Policy(row["r"], row["q"])
        assert found.holding == pytest.approx(row[f"recomputed_holding_{weight}"], rel=1e-6)
        assert found.total == pytest.approx(row[f"recomputed_total_{weight}"], rel=1e-6)


@pytest.mark.parametrize("row", table("spares/optimum"))
def test_the_optima_match_the_table(row):
    best = cheapest(grid_at(row["failure_rate"], row["holding_weight"]), row["xi"])
    assert best.stock.policy == Policy(row["recomputed_r"], row["recomputed_q"])
    assert best.total == pytest.approx(row["recomputed_total"], rel=1e-6)


@pytest.mark.parametrize(("level", "size", "delay"), [(4, 2, 3), (0, 1, 0), (6, 1, 5), (1, 7, 2)])
def test_direct_resupply_matches_a_chain_with_a_clock(level, size, delay):
    nominal, rate, stays = 4, 0.03, math.exp(-1 / 5)

    def moves(stock, age):
        working = min(stock, nominal)
        losses = stats.poisson.pmf(range(working), working * rate)
        arrives = 1 - stays if age == delay else 0
        for lost, chance in enumerate([*losses, 1 - losses.sum()]):
            left = stock - lost
            if arrives:
                yield (left + size, 0 if left + size <= level else None), chance * arrives
            later = min(age + 1, delay) if age is not None else 0 if left <= level else None
            yield (left, later), chance * (1 - arrives)

    given = constellation(365 * rate, nominal=nominal, fixed_delay=delay, mean_wait=5)
    found = direct_stock(given, Policy(level, size)).over_time
    assert found == pytest.approx(long_run((level + size, None), moves), abs=1e-12)


@pytest.mark.parametrize("delay", [0, 2, 4, 7, 9])
@pytest.mark.parametrize(("level", "size"), [(2, 3), (4, 1), (0, 2)])
def test_a_parking_orbit_matches_a_chain_with_a_clock_at_any_delay(delay, level, size):
    period, stays = 4, math.exp(-1 / 6)
    given = constellation(2, planes=6, nominal=5, fixed_delay=delay, mean_wait=6)
    parking = Parking(orbits=2, policy=Policy(level, size), lap=6 * period)
    found = indirect_stock(given, Policy(6, 2), parking, Progress())

    def moves(stock, phase, age):
        phase, age = (phase + 1) % period, None if age is None else min(age + 1, delay)
        for asked, chance in enumerate([1] if phase else found.demand):
            left = max(stock - asked, 0)
            opened = 0 if age is None and not phase and left <= level else age
            arrives = 1 - stays if opened == delay else 0
            if arrives:
                yield (left + size, phase, None), chance * arrives
            yield (left, phase, opened), chance * (1 - arrives)

    assert found.parking == pytest.approx(long_run((level + size, 0, None), moves), abs=1e-11)


@pytest.mark.parametrize("rate", [1e-12, 1e-4, 0.1, 3])
def test_deliveries_balance_failures_at_any_rate(rate):
    stock = direct_stock(constellation(rate), Policy(42, 4))
    working = stock.over_time @ np.minimum(np.arange(47), 40)
    assert 365 * 4 / stock.cycle_days / (rate * working) == pytest.approx(
        1, rel=5e-3 * min(rate, 1) + 1e-12
    )


def test_a_very_rare_shortage_keeps_its_digits():
    # It takes an order and then two failures in its lead time, so it goes with the rate cubed.
    rare, rarer = (direct_stock(constellation(rate), Policy(41, 4)) for rate in (1e-10, 1e-11))
    assert rare.shortage_probability / rarer.shortage_probability == pytest.approx(1000, rel=1e-6)


def test_levels_that_are_left_for_good_get_no_probability():
    transition = np.array([[0.5, 0.5, 0], [0, 0.2, 0.8], [0, 0.4, 0.6]])
    assert chains.stationary(transition) == pytest.approx([0, 1 / 3, 2 / 3])


def test_a_failure_to_converge_is_reported():
    with pytest.raises(NoConvergenceError, match="did not converge in 3 passes"):
        indirect_stock(constellation(0.15), Policy(42, 4), PARKING, Progress(), most_passes=3)
