"""The servicing depot study behind the common interface."""

from collections.abc import Iterator
from dataclasses import replace

from riskapp.display.numbers import counted, number, percent
from riskapp.display.table import Cell, Column, KeyFigure, Table
from riskapp.logistics.answer import Output, ParameterStudies, SimulationCheck, StudyAnswer
from riskapp.logistics.depot import tables_and_charts
from riskapp.logistics.depot.model import Depot, Fleet, Trip, ring_trips
from riskapp.logistics.depot.tables_and_charts import DepotPlan, wait_curve
from riskapp.logistics.errors import StudyError
from riskapp.logistics.inputs import Values
from riskapp.logistics.runs import Runner
from riskapp.model.progress import Progress

_RATE_FACTORS = (1, 2, 5)  # As in the source.
_LONG_WAY_HOME = 0.05  # Of a module's mean life.


def solve(values: Values, progress: Progress) -> StudyAnswer:
    depot = Depot(fleet_of(values), progress)
    sized = depot.size_for(values["fill_rate"]) if values["fill_rate"] else None
    design = sized if sized and not values["capacity"] else depot.evaluate(values["capacity"])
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
        sentence=_sentence(plan, values),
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
        held={"capacity": design.capacity},
        design=plan,
    )


def simulate(values: Values, answer: StudyAnswer, runner: Runner) -> SimulationCheck:
    from riskapp.logistics.depot.simulation_check import check_plan  # Loads numba.

    assert isinstance(answer.design, DepotPlan)
    settings = values["simulation"]
    return check_plan(
        answer.design, settings["ordering_rule"], settings["runs"], settings["duration"], runner
    )


def parameter_studies(values: Values, progress: Progress) -> ParameterStudies:
    """Size the depot for each fill rate, at the study's failure rate and two higher ones."""
    fleet = fleet_of(values)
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


def fleet_of(values: Values) -> Fleet:
    each = values["modules_per_satellite"]
    trips = [
        Trip(row["satellites"] * each, row["time_out"], row["time_back"])
        for row in values["trips"] or ()
    ] or ring_trips(values["satellites"], each, values["orbit_radius"], values["lowest_altitude"])
    return Fleet(
        trips=[replace(trip, time_out=trip.time_out + values["loading_time"]) for trip in trips],
        failure_rate=values["failure_rate"],
        repair_time=values["repair_time"],
        lead_time=values["lead_time"],
        launch_interval=values["launch_interval"],
    )


def _sentence(plan: DepotPlan, values: Values) -> str:
    performance = plan.design.performance
    sentence = (
        f"{'Your' if values['capacity'] else 'A'} depot of "
        f"{counted(plan.design.capacity, 'spare')} meets {percent(performance.fill_rate)} of "
        f"demands from stock, and a failed module waits {number(performance.mean_wait)} h on "
        "average for its repair."
    )
    if values["capacity"] and plan.sized:
        sentence += (
            f" A fill rate of {percent(values['fill_rate'])} calls for {plan.sized.capacity:,}."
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
