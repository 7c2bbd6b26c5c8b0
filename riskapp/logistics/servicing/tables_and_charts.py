"""A servicing study's designs as tables, charts and JSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from riskapp.display.chart import BarChart, Chart, Guide, Series, XYChart
from riskapp.display.numbers import number
from riskapp.display.table import Cell, Column, Table
from riskapp.logistics.servicing import repair_cost
from riskapp.logistics.servicing.constraints import constraints_of
from riskapp.logistics.servicing.model import ServicingOutcome
from riskapp.logistics.servicing.plan import PriceFront, ServicingPlan
from riskapp.logistics.servicing.system import Service

COST_LABEL, PROFIT_LABEL = "Operator's annual cost", "Provider's annual profit"

# Each figure's key in the JSON, its label, and where an outcome holds it.
_DECISIONS = (
    ("reorder_level", "Reorder level (spares)", "design.reorder_level"),
    ("order_size", "Order size (satellites)", "design.order_size"),
    ("parking_reorder_level", "Parking reorder level (batches)", "design.parking_reorder_level"),
    ("parking_order_size", "Parking order size (batches)", "design.parking_order_size"),
    ("parking_orbits", "Parking orbits", "design.parking_orbits"),
    ("parking_altitude_km", "Parking altitude (km)", "design.parking_altitude"),
    ("repairs", "Repairs per satellite", "design.repairs"),
    ("repair_time_weeks", "Mean repair time (weeks)", "design.repair_time"),
    ("price", "Price of a repair", "design.price"),
)
_TOTALS = (
    ("annual_cost", COST_LABEL, "costs.total"),
    ("provider_profit", PROFIT_LABEL, "provider_profit"),
)
_COSTS = (
    ("launch", "Launch", "costs.launch"),
    ("build", "Build", "costs.build"),
    ("propellant", "Propellant", "costs.propellant"),
    ("holding", "Holding", "costs.holding"),
    ("service", "Repairs", "costs.service"),
)
FLOWS = (
    ("plane_fill_rate", "Plane fill rate", "supply.plane_fill_rate"),
    ("parking_fill_rate", "Parking fill rate", "supply.parking_fill_rate"),
    ("plane_stock", "Spares in a plane", "supply.plane_stock"),
    ("parking_stock", "Batches in a parking orbit", "supply.parking_stock"),
    ("awaiting_repair", "Satellites awaiting repair in a plane", "awaiting_repair"),
    ("plane_orders_per_year", "Orders a year by a plane", "supply.plane_orders"),
    ("parking_orders_per_year", "Launches a year to a parking orbit", "supply.parking_orders"),
    ("plane_repairs_per_year", "Repairs a year in a plane", "supply.plane_repairs"),
    ("new_share", "Share of failures replaced by new satellites", "supply.new_share"),
    ("disposal_age_years", "Age at disposal (years)", "disposal_age"),
)
_TRANSFER = (
    ("alignment_weeks", "Time between alignments (weeks)", "supply.transfer.alignment_period"),
    ("climb_weeks", "Climb to the plane (weeks)", "supply.transfer.climb_time"),
    ("lead_time_weeks", "Mean lead time of a batch (weeks)", "supply.lead_time"),
    ("delta_v_km_s", "Delta-v of the climb (km/s)", "supply.transfer.speed_change"),
    ("propellant_kg", "Propellant for one satellite (kg)", "supply.transfer.propellant"),
)

_Figures = Sequence[tuple[str, str, str]]


def figures_of(outcome: ServicingOutcome, figures: _Figures) -> dict[str, Any]:
    """Give plain Python numbers, by their keys."""
    return {key: np.asarray(attrgetter(path)(outcome)).item() for key, _, path in figures}


def outcome_values(plan: ServicingPlan, outcome: ServicingOutcome) -> dict[str, Any]:
    """Give one design as the JSON has it."""
    constraints = constraints_of(plan.system, outcome, plan.most_cost)
    return figures_of(outcome, (*_TOTALS, *_DECISIONS, *FLOWS, *_TRANSFER)) | {
        "costs": figures_of(outcome, _COSTS),
        "feasible": all(each.met for each in constraints),
        "constraints": {
            each.key: {"value": each.value, "limit": each.limit, "met": each.met}
            for each in constraints
        },
    }


def tables_of(plan: ServicingPlan) -> Iterator[Table]:
    outcomes = _named(plan)
    decisions = [(key, _labelled(plan, key, label), path) for key, label, path in _DECISIONS]
    yield _side_by_side("Designs", "Decision", decisions, outcomes)
    yield _side_by_side(plan.money.heading("Annual costs"), "Cost", (*_COSTS, *_TOTALS), outcomes)
    yield _constraints_table(plan)
    if plan.front:
        columns = [
            Column(plan.money.heading(name), "number")
            for name in ("Price of a repair", COST_LABEL, PROFIT_LABEL)
        ]
        ends = {
            "Best for the operator": plan.front.at_cost,
            "Best for the provider": plan.front.dearest,
        }
        rows: list[list[Cell]] = [[name, *_point(end)] for name, end in ends.items()]
        note = "The design is the same all along the front. Only the price differs."
        yield Table("Ends of the front", [Column("End"), *columns], rows, note=note)
    yield _side_by_side("Stocks and flows", "Figure", FLOWS, outcomes)
    yield _side_by_side("From parking orbit to plane", "Figure", _TRANSFER, outcomes)


def charts_of(plan: ServicingPlan) -> Iterator[Chart]:
    if plan.front:
        yield _front_chart(plan, plan.front)
    costs = figures_of(plan.shown, _COSTS)
    yield BarChart(
        f"Annual cost of {'your' if plan.own else 'the cheapest'} design",
        plan.money.heading("Cost per year"),
        [label for _, label, _ in _COSTS],
        list(costs.values()),
    )
    if service := plan.system.service:
        chart = cost_curves("Provider's cost of a repair", {"Cost": service}, plan)
        marks = [
            Series(name, [each.design.repair_time], [float(each.repair_cost)], "points")
            for name, each in _named(plan).items()
            if each.design.repairs
        ]
        yield replace(chart, series=[*chart.series, *marks])


def cost_curves(title: str, services: Mapping[str, Service], plan: ServicingPlan) -> XYChart:
    """Draw each curve from where it comes down through the highest price."""
    ranges = plan.ranges
    ideal = max(service.ideal_repair_time for service in services.values())
    longest = max(ranges.max_repair_time, 1.5 * ideal)
    series = []
    for name, service in services.items():
        span = longest - service.ideal_repair_time
        first = repair_cost.quickest_time(service, ranges.max_price) - service.ideal_repair_time
        margins = np.geomspace(np.clip(first, span / 1000, span / 2), span, 60)
        times = service.ideal_repair_time + margins
        series.append(Series(name, times.tolist(), repair_cost.at_time(service, times).tolist()))
    guides = [Guide("Highest price", "y", ranges.max_price)]
    return XYChart(
        title, "Mean repair time (weeks)", plan.money.heading("Cost of one repair"), series, guides
    )


def front_series(name: str, front: PriceFront, points: int = 2) -> Series:
    """Draw the provider's profit against the operator's cost. With more points, name the prices."""
    prices, costs, profits = np.linspace(_point(front.at_cost), _point(front.dearest), points).T
    names = [number(price, 3) for price in prices] if points > 2 else ()
    return Series(name, costs.tolist(), profits.tolist(), "marked", names=names)


def _labelled(plan: ServicingPlan, key: str, label: str) -> str:
    return plan.money.heading(label) if key in ("price", "max_annual_cost") else label


def _point(outcome: ServicingOutcome) -> list[float]:
    return [float(outcome.design.price), float(outcome.costs.total), float(outcome.provider_profit)]


def _named(plan: ServicingPlan) -> dict[str, ServicingOutcome]:
    outcomes = {
        "Your design": plan.own,
        "Best with servicing": plan.serviced,
        "Best without servicing": plan.unserviced,
    }
    return {name: outcome for name, outcome in outcomes.items() if outcome}


def _side_by_side(
    title: str, heading: str, figures: _Figures, outcomes: Mapping[str, ServicingOutcome]
) -> Table:
    values = [figures_of(outcome, figures) for outcome in outcomes.values()]
    rows = [[label, *(each[key] for each in values)] for key, label, _ in figures]
    marked = {row for row, (key, _, _) in enumerate(figures) if key == "annual_cost"}
    columns = [Column(heading), *(Column(name, "number") for name in outcomes)]
    return Table(title, columns, rows, marked=marked)


def _constraints_table(plan: ServicingPlan) -> Table:
    constraints = constraints_of(plan.system, plan.shown, plan.most_cost)
    columns = [
        Column("Constraint"),
        Column("Value", "probability"),
        Column("Must be"),
        Column("Limit", "probability"),
        Column("Status", help="'Just met' marks what holds the design where it is."),
    ]
    rows: list[list[Cell]] = [
        [
            _labelled(plan, each.key, each.label),
            each.value,
            "at least" if each.is_floor else "at most",
            each.limit,
            each.status,
        ]
        for each in constraints
    ]
    broken = {row for row, each in enumerate(constraints) if not each.met}
    title = f"Constraints on {'your' if plan.own else 'the cheapest'} design"
    return Table(title, columns, rows, marked=broken)


def _front_chart(plan: ServicingPlan, front: PriceFront) -> XYChart:
    ideal = [float(front.at_cost.costs.total)], [float(front.dearest.provider_profit)]
    series = [
        front_series("Front, with the price of a repair", front, points=7),
        Series("Ideal point", *ideal, "star"),
    ]
    if plan.own:
        _, cost, profit = _point(plan.own)
        series.append(Series("Your design", [cost], [profit], "points"))
    guides = [Guide("Highest cost accepted", "x", plan.most_cost)] if plan.most_cost else []
    return XYChart(
        "The operator's cost against the provider's profit",
        plan.money.heading(COST_LABEL),
        plan.money.heading(PROFIT_LABEL),
        series,
        guides,
        note="The price only moves money between the two, so no deal reaches the ideal point.",
    )
