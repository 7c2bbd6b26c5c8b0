"""The servicing depot study as an answer, a simulation and parameter studies."""

from collections.abc import Iterator
from dataclasses import replace

from riskapp.display.numbers import counted, number, percent
from riskapp.display.table import Cell, Column, KeyFigure, Table
from riskapp.logistics.answer import Output, ParameterStudies, SimulationCheck, StudyAnswer
from riskapp.logistics.depot import tables_and_charts
from riskapp.logistics.depot.inputs import DepotInputs
from riskapp.logistics.depot.model import Depot, Fleet, Trip, ring_trips
from riskapp.logistics.depot.tables_and_charts import DepotPlan, wait_curve
from riskapp.logistics.errors import StudyError
from riskapp.logistics.runs import Runner
from riskapp.model.progress import Progress

_RATE_FACTORS = (1, 2, 5)  # As in the source.
_LONG_WAY_HOME = 0.05  # The servicer's trip back is long above this share of a module's life.


def solve(inputs: DepotInputs, progress: Progress) -> StudyAnswer:
    """Size the depot for the fill rate, evaluate the user's own capacity, or do both."""
    depot = Depot(fleet_of(inputs), progress)
    sized = depot.size_for(inputs.fill_rate) if inputs.fill_rate else None
    design = depot.evaluate(inputs.capacity) if inputs.capacity else sized
    assert design  # The study's check asks for a fill rate or a capacity.
    plan = DepotPlan(depot, design, sized, wait_curve(depot))
    performance = design.performance
    outputs = [
        Output("mean_wait_h", "Mean wait", performance.mean_wait, "h"),
        Output("capacity", "Depot capacity", design.capacity),
        Output("fill_rate", "Fill rate achieved", performance.fill_rate),
        Output("no_stockout_wait_h", "Wait with no stockouts", depot.unlimited.mean_wait, "h"),
        Output("stockout_delay_h", "Stockout delay per job", performance.stockout_delay, "h"),
        Output("demand_rate_per_h", "Demand for spares", performance.demand_rate, "/h"),
        Output("utilisation", "Servicer utilisation", performance.utilisation),
    ]
    return StudyAnswer(
        sentence=_sentence(plan, inputs),
        figures=list(_figures(plan)),
        outputs=outputs,
        headline="mean_wait_h",
        values={output.key: output.value for output in outputs}
        | {"required_capacity": sized.capacity if sized else None},
        tables=[tables_and_charts.curve_table(plan), tables_and_charts.trips_table(depot.fleet)],
        charts=[
            tables_and_charts.wait_chart("Mean wait against capacity", depot, plan.curve, design)
        ],
        warnings=list(_warnings(depot)),
        held={("capacity",): design.capacity},
        design=plan,
    )


def simulate(inputs: DepotInputs, answer: StudyAnswer, runner: Runner) -> SimulationCheck:
    """Simulate the answer's depot, and those of the other fill rates, by both ordering rules."""
    from riskapp.logistics.depot.simulation_check import check_plan  # Loads numba.

    assert isinstance(answer.design, DepotPlan)
    return check_plan(answer.design, inputs.simulation, runner)


def parameter_studies(inputs: DepotInputs, progress: Progress) -> ParameterStudies:
    """Size the depot for each fill rate, at the study's failure rate and two higher ones."""
    fleet = fleet_of(inputs)
    rows: list[list[Cell]] = []
    charts, notes = [], []
    for done, factor in enumerate(_RATE_FACTORS):
        progress.report(done / len(_RATE_FACTORS), "Varying the failure rate")
        rate = factor * fleet.failure_rate
        name = f"{number(1 / rate)} h between failures"
        try:
            depot = Depot(replace(fleet, failure_rate=rate), progress)
            curve = wait_curve(depot)
        except StudyError as error:
            notes.append(f"Not solved at {name}. {error.problem}")
            continue
        rows += [[1 / rate, *row] for row in tables_and_charts.curve_rows(depot, curve)]
        charts.append(
            tables_and_charts.wait_chart(f"Mean wait against capacity at {name}", depot, curve)
        )
    columns = [
        Column("MTBF (h)", "number", "The mean time between failures of one module."),
        *tables_and_charts.CURVE_COLUMNS,
    ]
    table = Table("Capacity and wait by failure rate", columns, rows, note=" ".join(notes))
    return ParameterStudies(tables=[table], charts=charts)


def fleet_of(inputs: DepotInputs) -> Fleet:
    """Give the model's fleet, in which the loading time is part of each trip out."""
    return Fleet(
        trips=[
            replace(trip, time_out=trip.time_out + inputs.loading_time) for trip in _trips(inputs)
        ],
        failure_rate=inputs.failure_rate,
        repair_time=inputs.repair_time,
        lead_time=inputs.lead_time,
        launch_interval=inputs.launch_interval,
    )


def _trips(inputs: DepotInputs) -> list[Trip]:
    each = inputs.modules_per_satellite
    if inputs.trips:
        return [Trip(own.satellites * each, own.time_out, own.time_back) for own in inputs.trips]
    # Without trips, the study's check asks for the orbit.
    assert inputs.orbit_radius is not None
    assert inputs.lowest_altitude is not None
    return ring_trips(inputs.satellites, each, inputs.orbit_radius, inputs.lowest_altitude)


def _sentence(plan: DepotPlan, inputs: DepotInputs) -> str:
    performance = plan.design.performance
    sentence = (
        f"{'Your' if inputs.capacity else 'A'} depot of "
        f"{counted(plan.design.capacity, 'spare')} meets {percent(performance.fill_rate)} of "
        f"demands from stock, and a failed module waits {number(performance.mean_wait)} h on "
        "average for its repair."
    )
    if inputs.capacity and inputs.fill_rate and plan.sized:
        sentence += (
            f" A fill rate of {percent(inputs.fill_rate)} calls for {plan.sized.capacity:,}."
        )
    return sentence


def _figures(plan: DepotPlan) -> Iterator[KeyFigure]:
    performance = plan.design.performance
    yield KeyFigure(
        "Depot capacity", f"{plan.design.capacity:,}", "The spares that it holds when full."
    )
    yield KeyFigure(
        "Mean wait",
        f"{number(performance.mean_wait)} h",
        "From a failure to the end of its repair: queueing, stockouts, the trip out and the swap.",
    )
    yield KeyFigure(
        "Fill rate",
        percent(performance.fill_rate),
        "The share of failures that find a spare in stock. Pessimistic if launches are frequent.",
    )
    yield KeyFigure(
        "Wait with no stockouts",
        f"{number(plan.depot.unlimited.mean_wait)} h",
        "The shortest mean wait that any capacity can give.",
    )
    yield KeyFigure(
        "Servicer busy",
        percent(performance.utilisation),
        "The share of time that it travels, repairs or waits for a spare.",
    )


def _warnings(depot: Depot) -> Iterator[str]:
    if depot.load > 1:
        yield (
            f"The servicer is saturated: the fleet would bring it {number(depot.load, 3)} hours of "
            "work each hour. More stock will barely shorten the wait."
        )
    if depot.fleet.failure_rate * depot.mean_back > _LONG_WAY_HOME:
        yield (
            "Failures are not rare compared with trips, as the model assumes: it lets a repaired "
            "module fail only once the servicer is home. Check the wait by simulation."
        )
