"""Holds a servicing design against simulation, with each shape of repair time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from riskapp.display.chart import BarChart
from riskapp.display.numbers import counted, number, percent
from riskapp.display.table import Cell, Column, Table
from riskapp.logistics.answer import SimulatedFigure, SimulationCheck
from riskapp.logistics.errors import StudyError
from riskapp.logistics.money import Money
from riskapp.logistics.runs import Runner, mean_and_error
from riskapp.logistics.servicing import tables_and_charts
from riskapp.logistics.servicing.inputs import (
    ServicingSimulation,
)
from riskapp.logistics.servicing.model import ServicingOutcome
from riskapp.logistics.servicing.simulation import RepairTimes, ServicingHistory
from riskapp.logistics.servicing.system import WEEKS_PER_YEAR, System
from riskapp.logistics.workload import check_workload

PUBLISHED_SHAPES = (
    RepairTimes("fixed", 0),
    RepairTimes("gamma", 0.5),
    RepairTimes("gamma", math.sqrt(0.5)),
    RepairTimes("exponential", 1),
    *(RepairTimes("gamma", variation) for variation in (math.sqrt(2), 2)),
    *(RepairTimes("lognormal", variation) for variation in (math.sqrt(2), 2, 4)),
)
SETTLING_YEARS, COUNTED_YEARS = 10, 50
_SETTLING_CYCLES, _COUNTED_CYCLES = 4, 20
_FEWER_RUNS = 5  # The other shapes get this many times fewer runs.

# The model's usual error at the small order sizes that a search picks, as a share of its value.
_RELATIVE_ERRORS = {
    "annual_cost": 0.025,
    "plane_stock": 0.16,
    "parking_stock": 0.03,
    "awaiting_repair": 0.035,
    "plane_orders_per_year": 0.02,
    "parking_orders_per_year": 0.02,
    "plane_repairs_per_year": 0.02,
    "disposal_age_years": 0.02,
}
# For a fill rate, the usual error is a difference.
_ABSOLUTE_ERRORS = {"plane_fill_rate": 0.012, "parking_fill_rate": 0.012}
_FIGURES = [("annual_cost", "Annual cost", "costs.total")] + [
    figure for figure in tables_and_charts.FLOWS if figure[0] in _RELATIVE_ERRORS | _ABSOLUTE_ERRORS
]
_BY_SHAPE = {
    "annual_cost": Column("Annual cost", "number"),
    "plane_fill_rate": Column("Plane fill rate", "percent"),
    "plane_stock": Column("Spares in a plane", "number"),
    "awaiting_repair": Column("Awaiting repair", "number", "The mean number in a plane."),
    "disposal_age_years": Column("Age at disposal (years)", "number"),
}


def check_outcome(
    system: System,
    outcome: ServicingOutcome,
    settings: ServicingSimulation,
    runner: Runner,
    money: Money,
) -> SimulationCheck:
    """Compare a design with simulation. With repairs, also run the paper's other shapes."""
    design, runs = outcome.design, settings.runs
    cycle = 1 / float(min(outcome.supply.plane_orders, outcome.supply.parking_orders))
    settling = max(SETTLING_YEARS, _SETTLING_CYCLES * cycle)
    years = settings.duration or max(COUNTED_YEARS, _COUNTED_CYCLES * cycle)
    chosen = RepairTimes(settings.repair_times, settings.repair_time_variation)
    counts = {chosen: runs}
    if design.repairs:
        others = (shape for shape in PUBLISHED_SHAPES if shape.name != chosen.name)
        counts |= dict.fromkeys(others, max(2, runs // _FEWER_RUNS))
    failures = system.plane_failures * WEEKS_PER_YEAR * (settling + years)
    check_workload(
        2 * system.planes * (failures + system.satellites_per_plane), sum(counts.values())
    )
    results = {}
    for done, (shape, count) in enumerate(counts.items()):
        history = ServicingHistory(system, design, shape, settling, years)
        cost, *others_compared = compared(
            outcome, runner.repeat(history, count, stage=(done, len(counts)))
        )
        results[shape.name] = [replace(cost, unit=money.unit), *others_compared]
    description = (
        f"{counted(runs, 'run')} of {number(years)} years after {number(settling)} to settle"
    )
    if not design.repairs:
        warnings = list(_warnings(system, results[chosen.name]))
        return SimulationCheck(
            comparisons=results[chosen.name], description=description, warnings=warnings
        )
    return SimulationCheck(
        comparisons=results[chosen.name],
        description=f"{description}, with {chosen.name} repair times",
        values={
            "by_repair_times": {
                name: {each.key: each.simulated for each in found}
                for name, found in results.items()
            }
        },
        tables=[_shapes_table(results, money)],
        charts=[_shapes_chart(results)],
        warnings=list(_warnings(system, results[chosen.name])),
    )


def compared(
    outcome: ServicingOutcome, runs: Sequence[Mapping[str, float]]
) -> list[SimulatedFigure]:
    """Set the model's figures beside their means over the runs, the annual cost first."""
    model = tables_and_charts.figures_of(outcome, _FIGURES)
    comparisons = []
    for key, label, _ in _FIGURES:
        if not outcome.design.repairs and "repair" in key:
            continue
        simulated, error = mean_and_error([run[key] for run in runs])
        if math.isnan(simulated):
            problem = "A run is too short for any batch to arrive."
            raise StudyError(problem, "Make the runs longer.", at="simulation.duration")
        tolerance = _ABSOLUTE_ERRORS.get(key) or _RELATIVE_ERRORS[key] * abs(model[key])
        comparisons.append(
            SimulatedFigure(
                key=key,
                label=label,
                model=model[key],
                simulated=simulated,
                standard_error=error,
                tolerance=tolerance,
            )
        )
    return comparisons


def _warnings(system: System, comparisons: Sequence[SimulatedFigure]) -> Iterator[str]:
    required = {
        "plane_fill_rate": system.plane_fill_rate,
        "parking_fill_rate": system.parking_fill_rate,
    }
    for each in comparisons:
        if each.simulated + 2 * each.standard_error < required.get(each.key, -math.inf):
            yield (
                f"The {each.label.lower()} simulates at {percent(each.simulated, 4)}, short of the "
                f"required {percent(required[each.key], 4)}. For a margin, require a little more."
            )


def _shapes_table(results: Mapping[str, Sequence[SimulatedFigure]], money: Money) -> Table:
    keyed = {name: {each.key: each for each in found} for name, found in results.items()}
    first = next(iter(keyed.values()))
    rows: list[list[Cell]] = [["Model", *(first[key].model for key in _BY_SHAPE)]]
    rows += [
        [name.capitalize(), *(found[key].simulated for key in _BY_SHAPE)]
        for name, found in keyed.items()
    ]
    note = "The model uses only the mean repair time. Variation is standard deviation over mean."
    cost, *others = _BY_SHAPE.values()
    columns = [Column("Repair times"), replace(cost, heading=money.heading(cost.heading)), *others]
    return Table("Simulation by shape of the repair time", columns, rows, note=note, marked={0})


def _shapes_chart(results: Mapping[str, Sequence[SimulatedFigure]]) -> BarChart:
    costs = [found[0] for found in results.values()]
    return BarChart(
        "The model's error in the annual cost, by shape of the repair time",
        "|simulated − model| / simulated (%)",
        [name.capitalize() for name in results],
        [100 * abs(1 - each.model / each.simulated) if each.simulated else 0.0 for each in costs],
    )
