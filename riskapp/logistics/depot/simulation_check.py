"""Holds the depot model against simulation, at every capacity of its curve and by both rules."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from riskapp.display.chart import Series, XYChart
from riskapp.display.numbers import counted, number
from riskapp.display.table import Cell, Column, Table
from riskapp.logistics.answer import SimulatedFigure, SimulationCheck
from riskapp.logistics.arrays import Floats
from riskapp.logistics.depot import tables_and_charts
from riskapp.logistics.depot.inputs import ORDERING_RULES, DepotSimulation
from riskapp.logistics.depot.model import Depot, DepotDesign
from riskapp.logistics.depot.simulation import DepotHistory
from riskapp.logistics.depot.tables_and_charts import DepotPlan
from riskapp.logistics.errors import StudyError
from riskapp.logistics.runs import Runner, mean_and_error
from riskapp.logistics.workload import check_workload

PUBLISHED_DURATION = 200_000.0
_FAILURES_IN_A_RUN = 400
_LAUNCHES_IN_A_RUN = 50
_HEAVY_LOAD = 0.8  # From here on the servicer's queue is long, and takes time to build up.
_MOST_DOTS = 500  # Single runs drawn at each capacity.

# By ordering rule and capacity: a row for each run, with the columns of `DepotRun`.
_Runs = Mapping[tuple[str, int], Floats]


def check_plan(plan: DepotPlan, settings: DepotSimulation, runner: Runner) -> SimulationCheck:
    """Simulate each capacity by both rules, and compare the chosen one with the model."""
    depot, rule, runs = plan.depot, settings.ordering_rule, settings.runs
    by_capacity = {each.capacity: each for each in (*plan.curve.values(), plan.design)}
    designs = [by_capacity[capacity] for capacity in sorted(by_capacity)]
    duration, warm_up = settings.duration or _long_enough(depot), _warm_up(depot)
    cases = list(product(ORDERING_RULES, by_capacity))
    failures = depot.unlimited.demand_rate * (warm_up + duration)
    check_workload(failures + depot.fleet.modules / 10, runs * len(cases))
    outcomes: dict[tuple[str, int], Floats] = {}
    for done, (each_rule, capacity) in enumerate(cases):
        history = DepotHistory(depot.fleet, capacity, each_rule, duration, warm_up)
        rows = runner.repeat(history, runs, stage=(done, len(cases)))
        outcomes[each_rule, capacity] = np.array(rows)
        if math.isnan(mean_and_error(outcomes[each_rule, capacity][:, 0])[0]):
            problem = f"Hardly any repair is finished in a run of {number(duration)} h."
            raise StudyError(problem, "Make the runs longer.", at="simulation.duration")
    settling = f" after {number(warm_up)} h to settle" if warm_up else ""
    comparisons, warnings = _comparisons(plan.design, outcomes[rule, plan.design.capacity]), []
    if depot.load >= _HEAVY_LOAD:
        comparisons = comparisons[:1]
        warnings.append(
            "Only the wait is compared, because the servicer's queue is long. The simulated depot "
            "then counts every queued failure as a demand, and the model only the one being served."
        )
    return SimulationCheck(
        comparisons=comparisons,
        warnings=warnings,
        description=f"{counted(runs, 'run')} of {number(duration)} h{settling}, {rule} rule",
        values={
            "ordering_rule": rule,
            "mean_wait_h_by_rule": {
                each: mean_and_error(outcomes[each, plan.design.capacity][:, 0])[0]
                for each in ORDERING_RULES
            },
        },
        tables=[_table(each, designs, plan.design, outcomes) for each in ORDERING_RULES],
        charts=[_chart(each, depot, designs, outcomes) for each in ORDERING_RULES],
    )


def _long_enough(depot: Depot) -> float:
    supply_time = depot.fleet.lead_time + depot.fleet.launch_interval
    for_failures = _FAILURES_IN_A_RUN / depot.unlimited.demand_rate
    return max(PUBLISHED_DURATION, for_failures, _LAUNCHES_IN_A_RUN * supply_time)


def _warm_up(depot: Depot) -> float:
    """Give a busy servicer's queue time to build up, which takes a few lives of a module."""
    if depot.load < _HEAVY_LOAD:
        return 0.0
    return 3 * (depot.unlimited.mean_wait + 1 / depot.fleet.failure_rate)


def _comparisons(design: DepotDesign, runs: Floats) -> list[SimulatedFigure]:
    model = design.performance
    # The tolerances are the largest gaps to the backorder rule in the published cases.
    figures = (
        ("mean_wait_h", "Mean wait", "h", model.mean_wait, 0.09 * model.mean_wait),
        ("fill_rate", "Fill rate", "", model.fill_rate, 0.025),
        ("demand_rate_per_h", "Demand for spares", "/h", model.demand_rate, model.demand_rate / 50),
    )
    return [
        SimulatedFigure(
            key=key,
            label=label,
            unit=unit,
            model=value,
            simulated=simulated,
            standard_error=error,
            tolerance=tolerance,
        )
        for (key, label, unit, value, tolerance), (simulated, error) in zip(
            figures, map(mean_and_error, runs.T), strict=True
        )
    ]


def _table(
    rule: str, designs: Sequence[DepotDesign], chosen: DepotDesign, outcomes: _Runs
) -> Table:
    columns = [
        Column("Capacity", "integer"),
        Column("Model wait (h)", "number"),
        Column("Simulated wait (h)", "number", "The mean over the runs of each run's mean wait."),
        Column("Standard error (h)", "number"),
        Column("Error", "percent", "|model − simulated| / simulated"),
        Column("Model fill rate", "percent"),
        Column("Simulated fill rate", "percent"),
    ]
    rows: list[list[Cell]] = []
    for design in designs:
        model, runs = design.performance, outcomes[rule, design.capacity]
        (wait, error), (met, _) = mean_and_error(runs[:, 0]), mean_and_error(runs[:, 1])
        gap = abs(model.mean_wait - wait) / wait if wait else None
        rows.append([design.capacity, model.mean_wait, wait, error, gap, model.fill_rate, met])
    return Table(f"Simulated waits, {rule} rule", columns, rows, marked={designs.index(chosen)})


def _chart(rule: str, depot: Depot, designs: Sequence[DepotDesign], outcomes: _Runs) -> XYChart:
    capacities, waits = tables_and_charts.points_of(designs)
    runs = np.array([outcomes[rule, capacity][:, 0] for capacity in capacities])
    means, errors = np.array([mean_and_error(each) for each in runs]).T
    dots = runs[:, :_MOST_DOTS]
    places = np.repeat(capacities, dots.shape[1]).tolist()
    series = [
        Series("One run", places, dots.ravel().tolist(), "dots", colour=5),
        Series("Simulation", capacities, means.tolist(), "marked", (2 * errors).tolist(), colour=1),
        Series("Model", capacities, waits, "dashed", colour=0),
        Series("", capacities, waits, "points", colour=0),
    ]
    title = f"Model and simulation, {rule} rule"
    return tables_and_charts.chart_of(title, depot, series, "Error bars are two standard errors.")
