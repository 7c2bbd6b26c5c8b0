"""The depot's wait against its capacity, as tables and charts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from riskapp.display.chart import Guide, Series, XYChart
from riskapp.display.numbers import percent
from riskapp.display.table import Cell, Column, Table
from riskapp.logistics.depot.model import Depot, DepotDesign, DepotPerformance, Fleet

FILL_RATES = (0.8, 0.85, 0.9, 0.95, 0.99, 0.995, 0.999)
CURVE_COLUMNS = (
    Column("Required fill rate", "percent"),
    Column("Capacity", "integer", "The fewest spares that meet the fill rate."),
    Column("Fill rate", "percent", "The share of failures that find a spare in stock."),
    Column("Mean wait (h)", "number", "From a failure to the end of its repair."),
    Column("Stockout delay (h)", "number", "The mean time that stockouts add to one job."),
    Column("Servicer busy", "percent", "The share of time that it is not idle."),
)
_MOST_TRIPS_SHOWN = 200

Curve = Mapping[float, DepotDesign]  # By required fill rate.


@dataclass(frozen=True, slots=True)
class DepotPlan:
    """The depot that answers the study, beside those of the usual fill rates."""

    depot: Depot
    design: DepotDesign  # The user's own if there is one, or else the sized one.
    sized: DepotDesign | None
    curve: Curve


def wait_curve(depot: Depot) -> Curve:
    """Size the depot for each of the fill rates that the source tabulates."""
    return {fill_rate: depot.size_for(fill_rate) for fill_rate in FILL_RATES}


def curve_rows(depot: Depot, curve: Curve) -> list[list[Cell]]:
    """Give a row of `CURVE_COLUMNS` for each fill rate, and one for a depot never empty."""
    cases: list[tuple[Cell, Cell, DepotPerformance]] = [
        (rate, design.capacity, design.performance) for rate, design in curve.items()
    ]
    cases.append(("No stockouts", None, depot.unlimited))
    return [
        [required, capacity, each.fill_rate, each.mean_wait, each.stockout_delay, each.utilisation]
        for required, capacity, each in cases
    ]


def curve_table(plan: DepotPlan) -> Table:
    capacities = [design.capacity for design in plan.curve.values()]
    return Table(
        "Capacity and wait by fill rate",
        CURVE_COLUMNS,
        curve_rows(plan.depot, plan.curve),
        marked={row for row, each in enumerate(capacities) if each == plan.design.capacity},
    )


def trips_table(fleet: Fleet) -> Table:
    columns = [
        Column("Trip", "integer"),
        Column("Modules", "integer", "How many modules are reached this way."),
        Column("Time out (h)", "number", "From the depot, loading included."),
        Column("Time back (h)", "number"),
    ]
    rows = [
        [place, trip.modules, trip.time_out, trip.time_back]
        for place, trip in enumerate(fleet.trips[:_MOST_TRIPS_SHOWN], 1)
    ]
    note = f"The first {len(rows)} of {len(fleet.trips):,}." if len(rows) < len(fleet.trips) else ""
    return Table("Travel times", columns, rows, note=note)


def wait_chart(
    title: str, depot: Depot, curve: Curve, chosen: DepotDesign | None = None
) -> XYChart:
    capacities, waits = points_of(list(curve.values()))
    names = [percent(fill_rate) for fill_rate in curve]
    series = [
        Series("", capacities, waits, "dashed", colour=0),
        Series("Sized for the fill rate shown", capacities, waits, "points", names=names, colour=0),
    ]
    if chosen:
        series.append(Series("This depot", *points_of([chosen]), "star", colour=1))
    return chart_of(title, depot, series, "Past the knee, more capacity buys little.")


def points_of(designs: Sequence[DepotDesign]) -> tuple[list[int], list[float]]:
    """Give the designs' capacities and their mean waits."""
    return [each.capacity for each in designs], [each.performance.mean_wait for each in designs]


def chart_of(title: str, depot: Depot, series: Sequence[Series], note: str) -> XYChart:
    """Plot waits against capacity, above the shortest wait that any capacity gives."""
    floor = Guide("No stockouts", "y", depot.unlimited.mean_wait)
    return XYChart(title, "Depot capacity (spares)", "Mean wait (h)", series, [floor], note=note)
