"""The servicing study as an answer and a simulation."""

import math
from collections.abc import Iterator
from typing import Any

from riskapp.display.numbers import counted, listed, number, percent
from riskapp.display.table import KeyFigure
from riskapp.logistics.answer import Output, SimulationCheck, StudyAnswer
from riskapp.logistics.runs import Runner
from riskapp.logistics.servicing import tables_and_charts
from riskapp.logistics.servicing.constraints import constraints_of
from riskapp.logistics.servicing.inputs import (
    ServicingInputs,
)
from riskapp.logistics.servicing.model import ServicingOutcome
from riskapp.logistics.servicing.plan import ServicingPlan, make_plan
from riskapp.logistics.servicing.variations import parameter_studies
from riskapp.model.progress import Progress

__all__ = ["parameter_studies", "simulate", "solve"]

_LOWEST_CHECKED_FILL_RATE = 0.9  # The source holds its model against simulation down to this.


def solve(inputs: ServicingInputs, progress: Progress) -> StudyAnswer:
    """Find the cheapest designs with and without servicing, beside the user's own if any."""
    plan = make_plan(inputs, progress)
    return StudyAnswer(
        sentence=" ".join(_sentences(plan)),
        cautious_sentence=" ".join(_sentences(plan, cautious=True)),
        figures=list(_figures(plan)),
        outputs=list(_outputs(plan)),
        headline="annual_cost",
        values=_values(plan),
        tables=list(tables_and_charts.tables_of(plan)),
        charts=list(tables_and_charts.charts_of(plan)),
        warnings=[*_own_warnings(plan), *plan.warnings],
        design=plan,
    )


def simulate(inputs: ServicingInputs, answer: StudyAnswer, runner: Runner) -> SimulationCheck:
    """Simulate the user's design, or else the cheapest."""
    from riskapp.logistics.servicing.simulation_check import check_outcome  # Loads numba.

    assert isinstance(answer.design, ServicingPlan)
    plan = answer.design
    return check_outcome(plan.system, plan.shown, inputs.simulation, runner, plan.money)


def _cost(outcome: ServicingOutcome | None) -> float:
    return float(outcome.costs.total) if outcome else math.nan


def _most_profit(plan: ServicingPlan) -> float:
    return float(plan.front.dearest.provider_profit) if plan.front else 0.0


def _saving(plan: ServicingPlan) -> float:
    """Give the share of the cost that servicing saves the operator at best."""
    without = _cost(plan.unserviced)
    return 1 - _cost(plan.optimum) / without if without else 0.0


def _broken(plan: ServicingPlan) -> list[str]:
    constraints = constraints_of(plan.system, plan.shown, plan.most_cost)
    return [f"'{each.label}'" for each in constraints if not each.met]


def _sentences(plan: ServicingPlan, *, cautious: bool = False) -> Iterator[str]:
    if plan.own:
        broken = _broken(plan)
        verdict = "may miss a fill rate, as simulated" if cautious else "meets every constraint"
        if broken:
            verdict = f"breaks {counted(len(broken), 'constraint')}"
        yield f"Your design costs {plan.money.amount(_cost(plan.own))} a year and {verdict}."
    if not (best := plan.optimum):
        return
    design = best.design
    cheapest = f"The cheapest design costs {plan.money.amount(_cost(best))} a year"
    if design.repairs:
        saving = ""
        if plan.unserviced:
            saving = f", {percent(_saving(plan))} less than without servicing"
        yield f"{cheapest} with up to {counted(design.repairs, 'repair')} a satellite{saving}."
    else:
        yield f"{cheapest}, without servicing."
    if not plan.own:
        yield (
            f"It keeps {counted(design.parking_orbits, 'parking orbit')} at "
            f"{number(design.parking_altitude)} km, and a plane orders "
            f"{counted(design.order_size, 'satellite')} when it is down to "
            f"{counted(design.reorder_level, 'spare')}."
        )


def _figures(plan: ServicingPlan) -> Iterator[KeyFigure]:
    parts = (
        "Launches, new satellites, propellant, holding and repairs, for the whole constellation."
    )
    if plan.own:
        yield KeyFigure("Your annual cost", plan.money.amount(_cost(plan.own)), parts)
    if plan.optimum:
        at_cost = " Repairs are priced at their cost." if plan.optimum.design.repairs else ""
        yield KeyFigure(
            "Lowest annual cost", plan.money.amount(_cost(plan.optimum)), parts + at_cost
        )
    if plan.serviced and plan.unserviced:
        meaning = "The lowest annual cost if every failed satellite is replaced by a new one."
        yield KeyFigure("Without servicing", plan.money.amount(_cost(plan.unserviced)), meaning)
    if plan.front:
        meaning = (
            f"Per year, at {plan.money.amount(plan.front.dearest.design.price)} a repair: the "
            "highest price that the operator accepts."
        )
        yield KeyFigure("Most provider profit", plan.money.amount(_most_profit(plan)), meaning)
    yield KeyFigure(
        "Plane fill rate",
        percent(float(plan.shown.supply.plane_fill_rate)),
        "The share of failures that are replaced at once by a spare in the plane.",
    )
    if not plan.own:
        yield KeyFigure(
            "Age at disposal",
            f"{number(plan.shown.disposal_age, 3)} years",
            "The mean for a satellite that uses all its repairs.",
        )


def _outputs(plan: ServicingPlan) -> Iterator[Output]:
    shown = plan.shown
    yield Output(
        "annual_cost",
        "Your annual cost" if plan.own else "Lowest annual cost",
        _cost(shown),
        plan.money.unit,
    )
    if plan.own:
        yield Output(
            "optimum.annual_cost", "Lowest annual cost", _cost(plan.optimum), plan.money.unit
        )
    if plan.system.service:
        yield Output(
            "annual_cost_without_servicing",
            "Annual cost without servicing",
            _cost(plan.unserviced),
            plan.money.unit,
        )
        yield Output(
            "max_provider_profit", "Most provider profit", _most_profit(plan), plan.money.unit
        )
        yield Output("repairs", "Repairs per satellite", shown.design.repairs)
    yield Output("parking_orbits", "Parking orbits", shown.design.parking_orbits)
    yield Output("parking_altitude_km", "Parking altitude", shown.design.parking_altitude, "km")
    flows = tables_and_charts.figures_of(shown, tables_and_charts.FLOWS)
    yield from (Output(key, label, flows[key]) for key, label, _ in tables_and_charts.FLOWS)


def _values(plan: ServicingPlan) -> dict[str, Any]:
    outcomes = {
        "optimum": plan.optimum,
        "optimum_with_servicing": plan.serviced,
        "optimum_without_servicing": plan.unserviced,
        "design": plan.own,
    }
    return {
        "annual_cost_without_servicing": _cost(plan.unserviced) if plan.unserviced else None,
        "max_provider_profit": _most_profit(plan) if plan.optimum else None,
        "highest_price": float(plan.front.dearest.design.price) if plan.front else None,
    } | {
        key: tables_and_charts.outcome_values(plan, outcome) if outcome else None
        for key, outcome in outcomes.items()
    }


def _own_warnings(plan: ServicingPlan) -> Iterator[str]:
    if plan.own and (broken := _broken(plan)):
        yield f"Your design breaks {counted(len(broken), 'constraint')}: {listed(broken)}."
    supply = plan.shown.supply
    lowest_fill_rate = min(supply.plane_fill_rate, supply.parking_fill_rate)
    if min(supply.plane_fill_rate, supply.plane_stock, supply.parking_stock) < 0:
        yield (
            "A fill rate or a mean stock comes out negative. The model assumes that stockouts are "
            "rare, so do not rely on this design's figures or its cost."
        )
    elif plan.own and lowest_fill_rate < _LOWEST_CHECKED_FILL_RATE:
        yield "The model assumes that stockouts are rare. Check this design by simulation."
