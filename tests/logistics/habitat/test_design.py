import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import comb
from scipy.stats import poisson

from riskapp.logistics.errors import NoFeasibleDesignError, StudyError, StudyTooLargeError
from riskapp.logistics.habitat import solver
from riskapp.logistics.habitat.inputs import ModulePart, Subsystem
from riskapp.logistics.habitat.optimum import lightest_design
from riskapp.logistics.habitat.study import HABITAT
from riskapp.logistics.habitat.system import Habitat, evaluate
from riskapp.logistics.paths import with_value
from riskapp.logistics.reading import read_values
from riskapp.logistics.runs import Runner
from tests.logistics.habitat.cases import case, rows, solved, with_design


@pytest.mark.parametrize("row", rows("optima"), ids=lambda row: row["case"] + row["reading"])
def test_the_optima_are_the_recomputed_ones(row):
    window = "1 year" if row["reading"] == "as_printed" else None
    values = solved(case(row["case"], demand_window=window)).values
    assert values["total_mass_kg"] == float(row["recomputed_total_kg"])
    assert " ".join(map(str, values["redundancy"])) == row["recomputed_y"]
    assert " | ".join(" ".join(map(str, s)) for s in values["spares"]) == row["recomputed_s"]
    assert values["reliability"] == pytest.approx(float(row["recomputed_reliability"]), abs=1e-9)
    assert values["availability"] == pytest.approx(float(row["recomputed_availability"]), abs=1e-9)


@pytest.mark.parametrize("row", rows("published-designs"), ids=lambda r: r["case"] + r["method"])
def test_the_published_designs_have_their_published_figures(row):
    values = solved(with_design(case(row["case"]), row["published_y"], row["published_s"])).values
    assert values["total_mass_kg"] == float(row["published_total_kg"])
    assert values["reliability"] == pytest.approx(float(row["published_reliability"]), abs=5e-4)
    assert values["availability"] == pytest.approx(float(row["published_availability"]), abs=1.2e-5)
    assert values["meets_targets"]
    excess = values["total_mass_kg"] - values["optimum"]["total_mass_kg"]
    assert excess == float(row["recomputed_excess_over_optimum_kg"])


@pytest.mark.parametrize(("window", "textbook"), [("1 year", 0.99957), (None, 0.99856)])
def test_the_optimistic_formula_is_shown_beside_the_textbook_one(window, textbook):
    answer = solved(case(1, demand_window=window))
    assert answer.values["textbook_availability"] == pytest.approx(textbook, abs=5e-6)
    assert "optimistic" in answer.warnings[0]
    assert "misses the target" in answer.warnings[0]


def test_sizing_by_the_textbook_formula_meets_the_target_with_no_warning():
    answer = solved(case(1, downtime="textbook"))
    assert answer.values["textbook_availability"] >= 0.9999
    assert not answer.warnings


def _every_fit(habitat, subsystem):
    """Each way to fit a subsystem as (mass, R, A), by the formulas as they are printed."""
    for modules in range(1, 8):
        waits = []
        for part in subsystem.parts:
            demand = poisson(modules * part.failure_rate * habitat.lead_time)
            short = demand.sf(np.arange(60))
            tail_sums = np.cumsum(short[::-1])[::-1] / (modules * part.failure_rate)
            waits.append(tail_sums if habitat.textbook else habitat.lead_time * short)
        for stocks in itertools.product(range(5), repeat=len(subsystem.parts)):
            stocked = list(zip(subsystem.parts, stocks, waits, strict=True))
            up = math.prod(
                1 / (1 + p.failure_rate * (habitat.replacement_time + w[s])) for p, s, w in stocked
            )
            yield (
                sum((modules + stock) * part.mass for part, stock, _ in stocked),
                1 - (1 - math.exp(-habitat.mission * subsystem.module_failure_rate)) ** modules,
                1 - (1 - up) ** modules,
            )


def _random_subsystem(random, size):
    draws = [(random.uniform(0.03, 0.3), random.uniform(2, 99)) for _ in range(size)]
    parts = (ModulePart(name="", failure_rate=rate, mass=mass, spares=None) for rate, mass in draws)
    return Subsystem(name="", modules=None, parts=tuple(parts))


@pytest.mark.parametrize("seed", range(25))
def test_the_search_finds_what_trying_every_design_does(seed):
    random = np.random.default_rng(seed)
    habitat = Habitat(
        subsystems=tuple(_random_subsystem(random, parts) for parts in (2, 1, 2)),
        mission=random.uniform(0.1, 0.8),
        replacement_time=0.005,
        lead_time=(lead_time := random.uniform(0.3, 1.2)),
        demand_window=lead_time,
        reliability_target=random.uniform(0.7, 0.97),
        availability_target=1 - 10 ** random.uniform(-4.5, -2),
        textbook=bool(seed % 2),
    )
    first, second, third = (np.array(list(_every_fit(habitat, s))).T for s in habitat.subsystems)
    mass, reliability, availability = (
        join.outer(join.outer(first[row], second[row]), third[row])
        for row, join in enumerate([np.add, np.multiply, np.multiply])
    )
    legal = (reliability >= habitat.reliability_target) & (
        availability >= habitat.availability_target
    )
    assert evaluate(habitat, lightest_design(habitat)).mass == pytest.approx(mass[legal].min())


def test_availability_alone_can_force_more_modules():
    habitat = solved(case(1)).design.habitat
    loose = replace(habitat, reliability_target=0.01, availability_target=0.5)
    assert [fit.modules for fit in lightest_design(loose)] == [1, 1, 1]
    strict = replace(loose, availability_target=1 - 1e-9)
    assert min(fit.modules for fit in lightest_design(strict)) > 3


def test_an_own_design_that_falls_short_is_still_evaluated():
    answer = solved(with_design(case(1), "2 2 2", "0 0 0 | 0 0 0 0 0 | 0 0 0 0"))
    assert "misses the target for reliability and availability" in answer.sentence
    assert not answer.values["meets_targets"]


def test_half_an_own_design_is_refused():
    with pytest.raises(StudyError, match=r"Air revitalisation.*how many modules"):
        solved(with_value(case(1), ("subsystems", 0, "modules"), 3))


def test_a_hopeless_rate_names_the_subsystem_and_the_target():
    written = with_value(case(1), ("subsystems", 1, "parts", 0, "failure_rate"), "0.01 /h")
    with pytest.raises(NoFeasibleDesignError, match=r"Air revitalisation.*reliability target"):
        solved(written)


def test_a_demand_for_thousands_of_spares_is_refused():
    with pytest.raises(StudyTooLargeError, match="spares"):
        solved(case(1, demand_window="1e6 year"))


def _simulation(written, cores=0):
    inputs = read_values(HABITAT, written)
    return solver.simulate(inputs, solved(written), Runner(1, cores=cores))


def test_with_no_spares_the_textbook_formula_is_exact():
    for comparison in _simulation(case(1, demand_window=None)).comparisons:
        assert replace(comparison, tolerance=0).agrees, comparison


@pytest.mark.parametrize("number", [1, 4, 5])
def test_with_few_spares_the_simulation_agrees_with_the_textbook_formula(number):
    for comparison in _simulation(case(number)).comparisons:
        assert comparison.agrees, comparison


def _exact_availability(subsystem, fit, lead_time):
    """With instant fitting, each part's open orders follow a birth-and-death law."""
    modules = fit.modules
    clear = np.ones(modules + 1)  # The chance that so many given modules all work.
    for part, stock in zip(subsystem.parts, fit.spares, strict=True):
        waiting = np.maximum(np.arange(stock + modules + 1) - stock, 0)
        steps = (
            (modules - waiting[:-1]) * part.failure_rate * lead_time / np.arange(1, len(waiting))
        )
        law = np.cumprod([1, *steps])
        spared = comb(modules - np.arange(modules + 1)[:, None], waiting) / comb(modules, waiting)
        clear *= spared @ law / law.sum()
    return 1 - sum((-1) ** j * comb(modules, j) * clear[j] for j in range(modules + 1))


def test_the_simulation_captures_modules_that_wait_for_the_same_empty_shelf():
    written = case(3, replacement_time="0 h")
    plan, simulation = solved(written).design, _simulation(written)
    fitted = zip(plan.habitat.subsystems, plan.design, strict=True)
    exact = 1 - math.prod(_exact_availability(*pair, 183 / 365) for pair in fitted)
    system = simulation.comparisons[-1]
    assert system.simulated == pytest.approx(exact, abs=4 * system.standard_error)
    assert exact > 1.25 * system.model


def test_a_simulation_that_is_worse_than_the_textbook_says_why():
    simulation = _simulation(case(3))
    assert not simulation.comparisons[-1].agrees
    assert "Even the textbook figure is optimistic" in simulation.warnings[0]


def test_the_simulation_shows_the_published_optimum_to_fall_short_on_any_number_of_cores():
    simulation = _simulation(case(1), cores=1)
    assert "short of the target" in simulation.warnings[0]
    assert simulation == _simulation(case(1), cores=3)


def test_the_table_of_subsystems_has_each_formula_under_its_own_heading():
    answer = solved(case(1))
    table = answer.tables[0]
    whole = dict(zip((column.heading for column in table.columns), table.rows[-1], strict=True))
    assert whole["Unavailability, published"] == answer.values["unavailability"]
    assert whole["Unavailability, textbook"] == pytest.approx(1 - 0.99957, abs=5e-6)
