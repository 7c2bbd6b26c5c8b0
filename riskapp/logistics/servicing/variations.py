"""The servicing study's parameter studies: each part of the provider's offer, changed in turn."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from riskapp.display.chart import Chart, Series, XYChart
from riskapp.display.numbers import number
from riskapp.display.table import Cell, Column, Table
from riskapp.logistics.answer import ParameterStudies
from riskapp.logistics.money import Money
from riskapp.logistics.servicing import tables_and_charts
from riskapp.logistics.servicing.inputs import (
    ServicingInputs,
)
from riskapp.logistics.servicing.model import ServicingOutcome
from riskapp.logistics.servicing.plan import (
    PriceFront,
    ServicingPlan,
    cheapest_serviced,
    front_of,
    make_plan,
)
from riskapp.logistics.servicing.search import ServicingSearch
from riskapp.logistics.servicing.system import Service
from riskapp.logistics.servicing.tables_and_charts import COST_LABEL, PROFIT_LABEL
from riskapp.model.progress import Progress

# The factors are the source's.
_VARIED = {
    "serviceable_share": ("Serviceable share", (0.4, 1, 2)),
    "least_cost": ("Least cost", (0.5, 1, 2)),
    "ideal_repair_time": ("Ideal repair time (weeks)", (0.5, 1, 2)),
    "cost_scale": ("Cost scale", (0.5, 1, 2)),
    "cost_exponent": ("Cost exponent", (0.5, 1, 2)),
}
_RATE_FACTORS = (0.5, 0.75, 1, 1.25, 1.5)
_DESIGN_COLUMNS = (
    Column("Plane policy", help="Reorder level and order size, in satellites."),
    Column("Parking policy", help="Reorder level and order size, in batches."),
    Column("Parking orbits", "integer"),
    Column("Altitude (km)", "number"),
    Column("Repairs", "integer"),
    Column("Repair time (weeks)", "number"),
)


def parameter_studies(inputs: ServicingInputs, progress: Progress) -> ParameterStudies:
    """Vary each part of the service or, where none is on offer, the failure rate."""
    plan = make_plan(inputs, progress)
    if not plan.optimum:
        return ParameterStudies()
    if plan.system.service and plan.allows_repairs:
        return _vary_service(plan, plan.system.service, progress)
    return _vary_failure_rate(plan, progress)


def _vary_service(plan: ServicingPlan, service: Service, progress: Progress) -> ParameterStudies:
    rows: list[list[Cell]] = []
    front_charts: list[Chart] = []
    curves: list[Chart] = []
    for done, (key, (label, factors)) in enumerate(_VARIED.items()):
        progress.report(done / len(_VARIED), "Varying the service")
        offers = dict(_offers(service, key, factors))
        fronts = {}
        for value, offer in offers.items():
            best, front = _solve_with(plan, offer, progress)
            profit = float(front.dearest.provider_profit) if front else None
            rows.append([label, value, *_design_row(best), profit])
            if front:
                fronts[number(value)] = front
        if fronts:
            front_charts.append(_fronts_chart(f"Fronts by {label.lower()}", fronts, plan.money))
        if key != "serviceable_share":
            named = {number(value): offer for value, offer in offers.items()}
            title = f"Cost of a repair by {label.lower()}"
            curves.append(tables_and_charts.cost_curves(title, named, plan))
    columns = [Column("Input"), Column("Value", "number"), _cost_column(plan), *_DESIGN_COLUMNS]
    meaning = "The provider's, at the highest price that the operator accepts."
    columns.append(Column(plan.money.heading("Most profit"), "number", meaning))
    table = Table("The best design with servicing, as the service changes", columns, rows)
    return ParameterStudies(tables=[table], charts=[*front_charts, *curves])


def _offers(
    service: Service, key: str, factors: tuple[float, ...]
) -> Iterator[tuple[float, Service]]:
    for factor in factors:
        value = factor * getattr(service, key)
        value = min(value, 1.0) if key == "serviceable_share" else value
        yield value, replace(service, **{key: value})


def _solve_with(
    plan: ServicingPlan, offer: Service, progress: Progress
) -> tuple[ServicingOutcome | None, PriceFront | None]:
    assert plan.system.service
    if offer == plan.system.service:
        return plan.serviced, plan.front
    system = replace(plan.system, service=offer)
    # The range of prices starts at the least cost, and moves with it.
    shift = offer.least_cost - plan.system.service.least_cost
    ranges = replace(plan.ranges, max_price=plan.ranges.max_price + shift)
    best = cheapest_serviced(system, ranges, progress)
    return best, front_of(system, ranges, best, plan.most_cost) if best else None


def _vary_failure_rate(plan: ServicingPlan, progress: Progress) -> ParameterStudies:
    optima = {}
    for done, factor in enumerate(_RATE_FACTORS):
        progress.report(done / len(_RATE_FACTORS), "Varying the failure rate")
        system = replace(plan.system, failure_rate=factor * plan.system.failure_rate)
        optima[system.failure_rate] = ServicingSearch(system, plan.ranges, progress).cheapest([0])
    label, title = "Failure rate (/year)", "The best design by failure rate"
    rows = [[rate, *_design_row(best)] for rate, best in optima.items()]
    costs = {rate: float(best.costs.total) for rate, best in optima.items() if best}
    series = Series("", list(costs), list(costs.values()), "marked")
    return ParameterStudies(
        tables=[
            Table(title, [Column(label, "number"), _cost_column(plan), *_DESIGN_COLUMNS], rows)
        ],
        charts=[XYChart(title, label, plan.money.heading(COST_LABEL), [series])],
    )


def _cost_column(plan: ServicingPlan) -> Column:
    return Column(plan.money.heading("Lowest annual cost"), "number")


def _design_row(best: ServicingOutcome | None) -> list[Cell]:
    if not best:
        return ["None feasible", *[None] * len(_DESIGN_COLUMNS)]
    design = best.design
    return [
        float(best.costs.total),
        f"{design.reorder_level}, {design.order_size}",
        f"{design.parking_reorder_level}, {design.parking_order_size}",
        design.parking_orbits,
        design.parking_altitude,
        design.repairs,
        design.repair_time if design.repairs else None,
    ]


def _fronts_chart(title: str, fronts: Mapping[str, PriceFront], money: Money) -> XYChart:
    series = [tables_and_charts.front_series(name, front) for name, front in fronts.items()]
    return XYChart(title, money.heading(COST_LABEL), money.heading(PROFIT_LABEL), series)
