"""The habitat study as an answer and a simulation."""

import math
from collections.abc import Iterator
from typing import Any

from riskapp.display.numbers import counted, listed, number, probability
from riskapp.display.table import KeyFigure
from riskapp.logistics.answer import Output, SimulationCheck, StudyAnswer
from riskapp.logistics.durations import DAYS_PER_YEAR
from riskapp.logistics.habitat import tables_and_charts
from riskapp.logistics.habitat.inputs import (
    HabitatInputs,
)
from riskapp.logistics.habitat.launch import Route
from riskapp.logistics.habitat.plan import HabitatPlan, make_plan
from riskapp.logistics.habitat.published import PLACE_NAMES
from riskapp.logistics.habitat.system import HabitatDesign, evaluate
from riskapp.logistics.habitat.variations import parameter_studies
from riskapp.logistics.runs import Runner
from riskapp.model.progress import Progress

__all__ = ["parameter_studies", "simulate", "solve"]

_NOTABLY_WORSE = 1.001  # With no spares the two formulas are the same, but for rounding.


def solve(inputs: HabitatInputs, progress: Progress) -> StudyAnswer:
    """Find the lightest design and its launch, beside the user's own design if there is one."""
    plan = make_plan(inputs, progress)
    return StudyAnswer(
        sentence=_sentence(plan),
        cautious_sentence=_sentence(plan, cautious=True),
        figures=list(_figures(plan)),
        outputs=list(_outputs(plan)),
        headline="lightest_mass" if plan.is_own else "total_mass",
        values=_values(plan),
        tables=list(tables_and_charts.tables_of(plan)),
        charts=list(tables_and_charts.charts_of(plan)),
        warnings=list(_warnings(plan)),
        design=plan,
    )


def simulate(inputs: HabitatInputs, answer: StudyAnswer, runner: Runner) -> SimulationCheck:
    """Simulate the design that the answer shows."""
    from riskapp.logistics.habitat.simulation import simulate_plan  # Loads numba.

    assert isinstance(answer.design, HabitatPlan)
    return simulate_plan(answer.design, inputs.simulation, runner)


def _missed_targets(plan: HabitatPlan) -> list[str]:
    habitat, performance = plan.habitat, plan.performance
    margins = {
        "reliability": performance.reliability_loss + math.log(habitat.reliability_target),
        "availability": performance.availability_loss + math.log(habitat.availability_target),
    }
    return [name for name, excess in margins.items() if plan.is_own and excess > 0]


def _sentence(plan: HabitatPlan, *, cautious: bool = False) -> str:
    """Claim that the targets are met only if the textbook formula bears that out."""
    doubt = "its availability is in doubt, as simulated" if cautious else ""
    if _textbook_misses(plan):
        doubt = "by the textbook formula it misses the target for availability"
    design = _own_design_sentence(plan, doubt) if plan.is_own else _lightest_sentence(plan, doubt)
    return f"{design} {_launch_sentence(plan)}" if plan.routes else design


def _own_design_sentence(plan: HabitatPlan, doubt: str) -> str:
    weighs = f"Your design weighs {number(plan.performance.mass)} kg"
    if missed := _missed_targets(plan):
        sentence = f"{weighs} and misses the target for {listed(missed)}."
    elif doubt:
        sentence = f"{weighs}, and {doubt}."
    else:
        sentence = f"{weighs} and meets both targets."
    if plan.lightest:
        mass = number(_lightest_mass(plan))
        sentence += f" The lightest, {_by_formula(plan)}, weighs {mass} kg."
    return sentence


def _lightest_sentence(plan: HabitatPlan, doubt: str) -> str:
    modules = listed([str(fit.modules) for fit in plan.design], most=30)
    spares = counted(sum(sum(fit.spares) for fit in plan.design), "spare part")
    weighs = (
        f"weighs {number(plan.performance.mass)} kg, with {modules} "
        f"{'module' if modules == '1' else 'modules'} and {spares}"
    )
    if doubt:
        return f"The lightest design {_by_formula(plan)} {weighs}, but {doubt}."
    return f"The lightest design that meets both targets {weighs}."


def _launch_sentence(plan: HabitatPlan) -> str:
    best = plan.routes[0]
    load = "it" if best.payload == plan.performance.mass else f"{number(best.payload)} kg"
    route = " → ".join(PLACE_NAMES.get(place, place) for place in best.places)
    launch_mass = tables_and_charts.tonnes(best.launch_mass)
    return f"Delivering {load} takes {launch_mass} at launch: {route}."


def _by_formula(plan: HabitatPlan) -> str:
    return f"by the {'textbook' if plan.habitat.textbook else 'published'} downtime formula"


def _textbook_misses(plan: HabitatPlan) -> bool:
    """Tell whether a design that is held to the published formula fails the textbook one."""
    return (
        not plan.habitat.textbook and plan.textbook.availability < plan.habitat.availability_target
    )


def _lightest_mass(plan: HabitatPlan) -> float:
    return evaluate(plan.habitat, plan.lightest).mass if plan.lightest else math.nan


def _figures(plan: HabitatPlan) -> Iterator[KeyFigure]:
    performance = plan.performance
    yield KeyFigure(
        "Total mass",
        f"{number(performance.mass)} kg",
        f"{number(performance.installed_mass)} kg installed and "
        f"{number(performance.spares_mass)} kg of spares.",
    )
    yield KeyFigure(
        "Reliability",
        probability(performance.reliability),
        "The chance that every subsystem lasts the mission with no repair. The target is "
        f"{probability(plan.habitat.reliability_target)}.",
    )
    yield KeyFigure(
        "Availability, published",
        probability(plan.published.availability),
        "By the paper's downtime formula, which charges the lead time times the chance of a "
        f"stockout in {tables_and_charts.window_in_words(plan.habitat)}.",
    )
    yield KeyFigure(
        "Availability, textbook",
        probability(plan.textbook.availability),
        "With the mean wait for a spare under one-for-one reordering: mean backorders over the "
        f"demand rate. The target is {probability(plan.habitat.availability_target)}.",
    )
    if plan.routes:
        best = plan.routes[0]
        yield KeyFigure(
            "Launch mass",
            tables_and_charts.tonnes(best.launch_mass),
            f"Payload and all stages, by {best}.",
        )


def _outputs(plan: HabitatPlan) -> Iterator[Output]:
    performance = plan.performance
    yield Output("total_mass", "Total mass", performance.mass, "kg")
    if plan.is_own:
        yield Output("lightest_mass", "Mass of the lightest design", _lightest_mass(plan), "kg")
    yield Output("installed_mass", "Installed mass", performance.installed_mass, "kg")
    yield Output("spares_mass", "Mass of spares", performance.spares_mass, "kg")
    yield Output("modules", "Modules", sum(fit.modules for fit in plan.design))
    yield Output("spares", "Spare parts", sum(sum(fit.spares) for fit in plan.design))
    yield Output("reliability", "Reliability", performance.reliability)
    yield Output("unavailability", "Unavailability, published", plan.published.unavailability)
    yield Output(
        "textbook_unavailability", "Unavailability, textbook", plan.textbook.unavailability
    )
    if plan.routes:
        yield Output("launch_mass", "Launch mass", plan.routes[0].launch_mass / 1000, "t")
        yield Output("burns", "Burns", len(plan.routes[0].stages))


def _warnings(plan: HabitatPlan) -> Iterator[str]:
    habitat, textbook = plan.habitat, plan.textbook
    if missed := _missed_targets(plan):
        yield f"Your design misses the target for {listed(missed)}."
    if plan.search_failure:
        yield f"There is no lightest design to compare yours with. {plan.search_failure}"
    if textbook.availability_loss > plan.performance.availability_loss * _NOTABLY_WORSE:
        short = _textbook_misses(plan)
        yield (
            "The published downtime formula is optimistic. It gives an availability of "
            f"{probability(plan.published.availability)}; the textbook wait for a spare gives "
            f"{probability(textbook.availability)}, which {'misses' if short else 'still meets'} "
            f"the target of {probability(habitat.availability_target)}."
            + (" Choose the textbook formula to size the design by it." if short else "")
        )


def _values(plan: HabitatPlan) -> dict[str, Any]:
    performance = plan.performance
    values = _design_values(plan.design, performance.mass) | {
        "installed_mass_kg": performance.installed_mass,
        "spares_mass_kg": performance.spares_mass,
        "reliability": performance.reliability,
        "availability": performance.availability,
        "unavailability": performance.unavailability,
        "textbook_availability": plan.textbook.availability,
        "downtime": "textbook" if plan.habitat.textbook else "published",
        "demand_window_days": plan.habitat.demand_window * DAYS_PER_YEAR,
        "meets_targets": not _missed_targets(plan),
    }
    if plan.is_own and plan.lightest:
        values["optimum"] = _design_values(plan.lightest, _lightest_mass(plan))
    if plan.routes:
        best = plan.routes[0]
        values["launch"] = _route_values(best) | {
            "payload_kg": best.payload,
            "stages": [
                {
                    "propellant": stage.burn.propellant.name,
                    "propellant_mass_kg": stage.propellant_mass,
                    "structure_mass_kg": stage.structure_mass,
                }
                for stage in best.stages
            ],
            "routes": [_route_values(route) for route in plan.routes],
        }
    return values


def _design_values(design: HabitatDesign, mass: float) -> dict[str, Any]:
    return {
        "total_mass_kg": mass,
        "redundancy": [fit.modules for fit in design],
        "spares": [list(fit.spares) for fit in design],
    }


def _route_values(route: Route) -> dict[str, Any]:
    return {"route": route.places, "mass_kg": route.launch_mass}
