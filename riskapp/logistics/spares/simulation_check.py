"""Holds the spares models against simulation, level by level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskapp.display.chart import Series, XYChart
from riskapp.display.numbers import counted, number
from riskapp.display.table import Column, Table
from riskapp.logistics.answer import SimulatedFigure, SimulationCheck
from riskapp.logistics.arrays import Floats
from riskapp.logistics.durations import DAYS_PER_YEAR
from riskapp.logistics.errors import StudyError, StudyTooLargeError
from riskapp.logistics.runs import Runner
from riskapp.logistics.spares import tables_and_charts, time_steps
from riskapp.logistics.spares.constellation import Constellation, Policy
from riskapp.logistics.spares.direct import DirectStock
from riskapp.logistics.spares.indirect import IndirectStock
from riskapp.logistics.spares.inputs import (
    DirectSimulation,
    IndirectInputs,
)
from riskapp.logistics.spares.simulation import PLANES_IN_A_RUN, direct_run, indirect_run
from riskapp.logistics.spares.tables_and_charts import PARKING_LEVEL, PLANE_LEVEL
from riskapp.logistics.workload import check_workload

DIRECT_TOLERANCE, INDIRECT_TOLERANCE = 0.005, 0.01  # On any one probability.
_SETTLING_YEARS, _SETTLING_CYCLES, _COUNTED_CYCLES = 15, 7, 20
_MOST_STEPS = 2**50  # Steps are counted in doubles.


@dataclass(frozen=True, slots=True)
class _Levels:
    """One distribution, by the model and as counted in each run."""

    key: str
    title: str
    x_label: str
    model: Floats
    counts: Floats
    tolerance: float

    def estimate(self, weights: Floats) -> tuple[Floats, Floats]:
        """Pool the runs' weighted counts, and give their means and standard errors."""
        sums, totals = self.counts @ weights, self.counts.sum(axis=1, keepdims=True)
        if not totals.any():
            problem = "A run is too short for any order to arrive."
            raise StudyError(problem, "Make the runs longer.", at="simulation.duration")
        means = sums.sum(axis=0) / totals.sum()
        spread = np.std(sums - totals * means, axis=0, ddof=1) / totals.mean()
        return means, spread / math.sqrt(len(totals))

    def simulated(self) -> tuple[Floats, Floats]:
        return self.estimate(np.eye(len(self.model)))

    def compare(self, key: str, label: str, weights: Floats, tolerance: float) -> SimulatedFigure:
        (mean,), (error,) = self.estimate(weights[:, None])
        return SimulatedFigure(
            key=key,
            label=label,
            model=float(self.model @ weights),
            simulated=float(mean),
            standard_error=float(error),
            tolerance=tolerance,
        )

    def mean(self, key: str, label: str) -> SimulatedFigure:
        # What the allowed gap in each probability can do to the mean.
        levels = np.arange(len(self.model), dtype=float)
        span = len(tables_and_charts.levels_in_use([self.model]))
        return self.compare(key, label, levels, self.tolerance * span)

    def below(self, key: str, label: str, level: int) -> SimulatedFigure:
        return self.compare(
            key, label, (np.arange(len(self.model)) < level).astype(float), self.tolerance
        )

    def worst_level(self) -> SimulatedFigure:
        level = int(np.abs(self.simulated()[0] - self.model).argmax())
        label = f"{self.title}: the worst-matched level, {level}"
        return self.compare(
            f"worst_{self.key}", label, np.eye(len(self.model))[level], self.tolerance
        )


def check_direct_stock(
    constellation: Constellation, stock: DirectStock, settings: DirectSimulation, runner: Runner
) -> SimulationCheck:
    """Compare a plane's stock over time, after deliveries and at orders with simulation."""
    span = _span(constellation, stock.cycle_days, settings.duration, usual_years=40)
    cycles = span[1] * constellation.step_days / stock.cycle_days
    check_workload(PLANES_IN_A_RUN * cycles * (stock.policy.order_size + 1), settings.runs)
    runs = runner.repeat(
        lambda random: direct_run(random, constellation, stock.policy, span), settings.runs
    )
    counts = np.array(runs)
    moments = (
        ("distribution", "Stock over time", stock.over_time),
        ("distribution_after_delivery", "Stock after a delivery", stock.after_delivery),
        ("distribution_at_order", "Stock at an order", stock.at_order),
    )
    levels = [
        _Levels(key, title, PLANE_LEVEL, model, counts[:, row], DIRECT_TOLERANCE)
        for row, (key, title, model) in enumerate(moments)
    ]
    what = f"{counted(len(runs), 'run')} of {PLANES_IN_A_RUN} planes"
    return _simulation(constellation, levels, [], what, span)


def check_indirect_stock(
    inputs: IndirectInputs, stock: IndirectStock, runner: Runner
) -> SimulationCheck:
    """Compare the stocks of a plane and of a parking orbit with simulation."""
    constellation, policy = (
        time_steps.constellation_of(inputs),
        Policy(inputs.reorder_level, inputs.order_size),
    )
    parking, settings = time_steps.parking_of(inputs), inputs.simulation
    launched = parking.orbits * parking.policy.order_size  # Batches in one cycle of them all.
    plane_cycle = stock.parking_cycle_days * constellation.planes / launched
    lap_days = parking.lap * constellation.step_days
    cycle = max(stock.parking_cycle_days, plane_cycle, lap_days / parking.orbits)
    span = _span(constellation, cycle, settings.duration, usual_years=60)
    contacts = (span[1] / parking.lap + 2) * constellation.planes * parking.orbits
    cycles = (span[1] + 2 * parking.lap) * constellation.step_days / stock.parking_cycle_days
    check_workload(contacts + cycles * launched * policy.order_size, settings.runs)
    runs = runner.repeat(
        lambda random: indirect_run(random, constellation, policy, parking, span), settings.runs
    )
    in_planes, parked = (np.array(counts) for counts in zip(*runs, strict=True))
    plane = _Levels(
        "distribution", "Stock of a plane", PLANE_LEVEL, stock.plane, in_planes, INDIRECT_TOLERANCE
    )
    orbit = _Levels(
        "parking_distribution",
        "Stock of a parking orbit",
        PARKING_LEVEL,
        stock.parking,
        parked,
        INDIRECT_TOLERANCE,
    )
    more = [
        orbit.mean("parking_mean_stock", "Mean parking stock"),
        orbit.below("parking_empty_probability", "Share of time a parking orbit is empty", 1),
    ]
    what = f"{counted(len(runs), 'run')} of the whole constellation"
    return _simulation(constellation, [plane, orbit], more, what, span)


def _span(
    constellation: Constellation, cycle_days: float, years: float | None, *, usual_years: float
) -> tuple[float, float]:
    """Give the first step that counts, and the one after the last."""
    cycle = cycle_days / DAYS_PER_YEAR
    settling = max(_SETTLING_YEARS, _SETTLING_CYCLES * cycle)
    years = years or max(usual_years, _COUNTED_CYCLES * cycle)
    start, steps = (math.ceil(each * constellation.steps_per_year) for each in (settling, years))
    if start + steps > _MOST_STEPS:
        problem = f"A run of {number(float(start + steps))} time steps is too large to simulate."
        raise StudyTooLargeError(problem, "Use a longer time step.", at="time_step")
    return float(start), float(start + steps)


def _simulation(
    constellation: Constellation,
    levels: Sequence[_Levels],
    more: Sequence[SimulatedFigure],
    what: str,
    span: tuple[float, float],
) -> SimulationCheck:
    plane, nominal = levels[0], constellation.nominal
    years = (span[1] - span[0]) / constellation.steps_per_year
    return SimulationCheck(
        comparisons=[
            plane.below("shortage_probability", "Share of time below strength", nominal),
            plane.mean("mean_stock", "Mean stock of a plane"),
            *more,
            *(each.worst_level() for each in levels),
        ],
        description=f"{what} for {number(years)} years",
        values={each.key: each.simulated()[0].tolist() for each in levels},
        tables=[_table(each) for each in levels],
        charts=[*(_chart(each) for each in levels), *(_gap_chart(each) for each in levels)],
    )


def _table(levels: _Levels) -> Table:
    simulated, errors = levels.simulated()
    columns = [
        Column("Level", "integer", f"{levels.x_label}."),
        Column("Model", "probability"),
        Column("Simulated", "probability"),
        Column("Standard error", "number"),
    ]
    rows = [
        [level, float(levels.model[level]), float(simulated[level]), float(errors[level])]
        for level in reversed(tables_and_charts.levels_in_use([levels.model, simulated]))
    ]
    return Table(f"{levels.title}: model and simulation", columns, rows)


def _chart(levels: _Levels) -> XYChart:
    simulated, errors = levels.simulated()
    shown = tables_and_charts.levels_in_use([levels.model, simulated])
    series = [
        Series(
            "Simulation", shown, simulated[shown].tolist(), "bars", (2 * errors[shown]).tolist()
        ),
        Series("Model", shown, levels.model[shown].tolist(), "points"),
    ]
    title, note = f"{levels.title}: model and simulation", "Error bars are two standard errors."
    return XYChart(title, levels.x_label, "Probability", series, note=note)


def _gap_chart(levels: _Levels) -> XYChart:
    simulated, errors = levels.simulated()
    shown = tables_and_charts.levels_in_use([levels.model, simulated])
    gaps = (levels.model - simulated)[shown].tolist()
    return XYChart(
        f"{levels.title}: gap to simulation",
        levels.x_label,
        "Model minus simulated probability",
        [Series("", shown, gaps, "bars", (2 * errors[shown]).tolist())],
        note=f"Error bars are two standard errors. The model is meant to be within "
        f"{levels.tolerance}.",
    )
