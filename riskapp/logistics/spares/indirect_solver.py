"""The indirect resupply study as an answer, a simulation and parameter studies."""

from collections.abc import Iterator, Mapping
from typing import Any

from riskapp.display.chart import Series, XYChart
from riskapp.display.numbers import number, percent
from riskapp.display.table import Column, KeyFigure, Table
from riskapp.logistics.answer import Output, ParameterStudies, SimulationCheck, StudyAnswer
from riskapp.logistics.errors import NoConvergenceError
from riskapp.logistics.runs import Runner
from riskapp.logistics.spares import tables_and_charts, time_steps
from riskapp.logistics.spares.constellation import Policy
from riskapp.logistics.spares.indirect import IndirectStock, indirect_stock
from riskapp.logistics.spares.inputs import (
    IndirectInputs,
)
from riskapp.logistics.spares.tables_and_charts import (
    PARKING_LEVEL,
    PLANE_LEVEL,
    levels_chart,
    levels_table,
    share_of_time,
)
from riskapp.model.progress import Progress

_OFTEN_EMPTY = 0.1  # The published cases, which agree with simulation, go up to 0.089.
_NOTABLE_ROUNDING = 0.02  # Of the contact period, when it is fitted to the time step.


def solve(inputs: IndirectInputs, progress: Progress) -> StudyAnswer:
    """Evaluate the policies of the planes and of the parking orbits together."""
    constellation, policy = (
        time_steps.constellation_of(inputs),
        Policy(inputs.reorder_level, inputs.order_size),
    )
    parking = time_steps.parking_of(inputs)
    stock = indirect_stock(constellation, policy, parking, progress)
    lap, shortage = parking.lap * constellation.step_days, stock.shortage_probability
    guides = tables_and_charts.full_strength(constellation)
    return StudyAnswer(
        sentence=f"An orbital plane is below strength {share_of_time(shortage)} of the time. It "
        f"meets a parking orbit every {number(lap / parking.orbits)} days, and those are empty "
        f"{share_of_time(stock.parking_empty)} of the time.",
        figures=[
            *tables_and_charts.stock_figures(stock.plane_mean, shortage, constellation),
            *_parking_figures(stock, policy.order_size),
        ],
        outputs=[
            Output("shortage_probability", "Share of time below strength", shortage),
            Output("mean_stock", "Mean stock of a plane", stock.plane_mean),
            Output("parking.mean_stock", "Mean parking stock", stock.parking_mean, "batches"),
            Output("parking.empty_probability", "Share of time empty", stock.parking_empty),
            Output("parking.cycle_days", "Launch cycle", stock.parking_cycle_days, "days"),
        ],
        headline="shortage_probability",
        values=_values(stock, lap / parking.orbits, lap / constellation.planes),
        tables=[
            levels_table("Stock of a plane", "Satellites", {"Over time": stock.plane}),
            levels_table("Stock of a parking orbit", "Batches", {"Over time": stock.parking}),
            _contact_table(stock, lap / parking.orbits, lap / constellation.planes),
        ],
        charts=[
            levels_chart("Stock of a plane", PLANE_LEVEL, {"Over time": stock.plane}, guides),
            levels_chart("Stock of a parking orbit", PARKING_LEVEL, {"": stock.parking}),
            tables_and_charts.sawtooth(constellation, policy, lap / parking.orbits),
            _convergence_chart({"": stock}),
        ],
        warnings=[
            *tables_and_charts.plane_warnings(constellation, policy, shortage),
            *_warnings(inputs, stock, lap),
        ],
        design=stock,
    )


def simulate(inputs: IndirectInputs, answer: StudyAnswer, runner: Runner) -> SimulationCheck:
    """Simulate the whole constellation, in which the parking orbits are not independent."""
    from riskapp.logistics.spares.simulation_check import check_indirect_stock  # Loads numba.

    assert isinstance(answer.design, IndirectStock)
    return check_indirect_stock(inputs, answer.design, runner)


def parameter_studies(inputs: IndirectInputs, progress: Progress) -> ParameterStudies:
    """Keep both policies and vary the failure rate."""
    constellation, policy = (
        time_steps.constellation_of(inputs),
        Policy(inputs.reorder_level, inputs.order_size),
    )
    stocks, notes = {}, []
    for rate, case in tables_and_charts.varied_rates(constellation).items():
        try:
            stocks[rate] = indirect_stock(case, policy, time_steps.parking_of(inputs), progress)
        except NoConvergenceError as error:
            if case == constellation:
                raise
            notes.append(f"Not solved at {number(rate)} /year. {error.problem}")
    columns = [
        tables_and_charts.RATE_COLUMN,
        tables_and_charts.MEAN_COLUMN,
        tables_and_charts.SHORTAGE_COLUMN,
        Column("Parking stock", "number", "The mean number of batches in a parking orbit."),
        Column("Parking empty", "percent", "The share of time that a parking orbit is empty."),
        Column("Launch cycle (days)", "number", "Between the orders of one parking orbit."),
    ]
    rows = [
        [
            rate,
            stock.plane_mean,
            stock.shortage_probability,
            stock.parking_mean,
            stock.parking_empty,
            stock.parking_cycle_days,
        ]
        for rate, stock in stocks.items()
    ]
    planes = tables_and_charts.by_rate({rate: stock.plane for rate, stock in stocks.items()})
    parked = tables_and_charts.by_rate({rate: stock.parking for rate, stock in stocks.items()})
    guides = tables_and_charts.full_strength(constellation)
    return ParameterStudies(
        tables=[Table("These policies by failure rate", columns, rows, note=" ".join(notes))],
        charts=[
            levels_chart("Stock of a plane, by failure rate", PLANE_LEVEL, planes, guides),
            levels_chart("Stock of a parking orbit, by failure rate", PARKING_LEVEL, parked),
            _convergence_chart(dict(zip(planes, stocks.values(), strict=True))),
        ],
    )


def _values(stock: IndirectStock, plane_days: float, parking_days: float) -> dict[str, Any]:
    return {
        "mean_stock": stock.plane_mean,
        "shortage_probability": stock.shortage_probability,
        "contact_period_days": plane_days,
        "distribution": stock.plane.tolist(),
        "batch_demand": stock.demand.tolist(),
        "iterations": len(stock.changes),
        "parking": {
            "mean_stock": stock.parking_mean,
            "empty_probability": stock.parking_empty,
            "cycle_days": stock.parking_cycle_days,
            "contact_period_days": parking_days,
            "distribution": stock.parking.tolist(),
            "batch_availability": stock.availability.tolist(),
        },
    }


def _parking_figures(stock: IndirectStock, batch: int) -> Iterator[KeyFigure]:
    yield KeyFigure(
        "Parking stock",
        f"{number(stock.parking_mean)} batches",
        f"The mean in one parking orbit, in batches of {batch}.",
    )
    yield KeyFigure(
        "Parking orbit empty",
        percent(stock.parking_empty),
        "The share of time that it has nothing to hand over. The model weakens as this grows.",
    )
    yield KeyFigure(
        "Launch cycle",
        f"{number(stock.parking_cycle_days)} days",
        "The mean time between the orders of one parking orbit.",
    )


def _contact_table(stock: IndirectStock, plane_days: float, parking_days: float) -> Table:
    chances = {"Asked for exactly": stock.demand, "At least as many parked": stock.availability}
    rows = [
        [batches, *(float(each[batches]) for each in chances.values())]
        for batches in range(tables_and_charts.levels_in_use([stock.demand], 1e-12)[-1] + 1)
    ]
    return Table(
        "Demand and supply at a contact",
        [Column("Batches", "integer"), *(Column(name, "probability") for name in chances)],
        rows,
        note=f"A plane has a contact every {number(plane_days)} days, and a parking orbit every "
        f"{number(parking_days)} days.",
    )


def _convergence_chart(stocks: Mapping[str, IndirectStock]) -> XYChart:
    series = []
    for name, stock in stocks.items():
        changes = [change for change in stock.changes if change > 0]
        series.append(Series(name, range(1, len(changes) + 1), changes, "marked"))
    return XYChart(
        "Convergence of the planes and the parking orbits",
        "Pass",
        "Largest change in a probability",
        series,
        log_y=True,
    )


def _warnings(inputs: IndirectInputs, stock: IndirectStock, lap: float) -> Iterator[str]:
    if stock.parking_empty > _OFTEN_EMPTY:
        yield (
            f"A parking orbit is empty {percent(stock.parking_empty)} of the time. The model "
            "treats their stocks as independent, which then holds less well: check by simulation."
        )
    exact, planes = time_steps.lap_days(inputs), inputs.planes
    if abs(lap / exact - 1) > _NOTABLE_ROUNDING:
        yield (
            f"The orbits give a contact period of {number(exact / planes)} days, which was rounded "
            f"to {number(lap / planes)} to fit the time step. A shorter step rounds less."
        )
