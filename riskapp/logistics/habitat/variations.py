"""The paper's parameter studies: six cases of the design, and three of the launcher."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from riskapp.display.chart import Series, XYChart
from riskapp.display.table import Cell, Column, Table
from riskapp.logistics.answer import ParameterStudies
from riskapp.logistics.durations import DAYS_PER_YEAR, HOURS_PER_YEAR
from riskapp.logistics.errors import NoFeasibleDesignError, StudyError
from riskapp.logistics.habitat.inputs import (
    HabitatInputs,
    LaunchNetwork,
    Propellant,
)
from riskapp.logistics.habitat.launch import Route, ranked_routes
from riskapp.logistics.habitat.optimum import lightest_design
from riskapp.logistics.habitat.plan import HabitatPlan, habitat_of, make_plan
from riskapp.logistics.habitat.system import Habitat, evaluate
from riskapp.logistics.habitat.tables_and_charts import tonnes
from riskapp.model.progress import Progress

_WHOLE = "Launch mass"


def parameter_studies(inputs: HabitatInputs, progress: Progress) -> ParameterStudies:
    """Solve the paper's six cases and, with a launch, vary the first stage's propellant."""
    plan = make_plan(inputs, progress)
    charts = list(_sensitivity(plan.network, plan.routes[0])) if plan.network else []
    return ParameterStudies(tables=[_cases(inputs, plan, progress)], charts=charts)


def _paper_cases(inputs: HabitatInputs) -> dict[str, HabitatInputs]:
    return {
        "As given": inputs,
        "Reliability target 0.9": replace(inputs, reliability_target=0.9),
        "Mission 0.5 year": replace(inputs, mission=0.5),
        "48 h to fit a spare": replace(inputs, replacement_time=48 / HOURS_PER_YEAR),
        "Lead time 91 days": replace(inputs, lead_time=91 / DAYS_PER_YEAR),
        "Lead time 365 days": replace(inputs, lead_time=1.0),
    }


def _cases(inputs: HabitatInputs, plan: HabitatPlan, progress: Progress) -> Table:
    growth = plan.routes[0].launch_mass / plan.routes[0].payload if plan.routes else math.nan
    rows: list[Sequence[Cell]] = []
    cases = _paper_cases(inputs)
    for done, (name, case) in enumerate(cases.items()):
        progress.report(done / len(cases), name)
        habitat = habitat_of(case)
        modules, spares, mass = _lightest(habitat, progress)
        by_lead_time = replace(habitat, textbook=False, demand_window=habitat.lead_time)
        others = (by_lead_time, replace(habitat, textbook=True))
        masses = [_lightest(other, progress)[2] for other in others]
        rows.append((name, modules, spares, mass, mass * growth / 1000, *masses))
    return Table(
        "The lightest design in six cases",
        [
            Column("Case"),
            Column("Modules"),
            Column("Spares"),
            Column("Mass (kg)", "number"),
            Column("Launch mass (t)", "number"),
            Column("By lead time (kg)", "number", "With the lead time as the demand window."),
            Column("By textbook (kg)", "number", "With the textbook downtime formula."),
        ],
        rows,
        note="Each case changes one input to the value that the paper tries.",
        marked={0},
    )


def _lightest(habitat: Habitat, progress: Progress) -> tuple[str, str, float]:
    try:
        design = lightest_design(habitat, progress)
    except StudyError:
        return "none found", "", math.nan
    return (
        " ".join(str(fit.modules) for fit in design),
        " | ".join(" ".join(map(str, fit.spares)) for fit in design),
        evaluate(habitat, design).mass,
    )


def _sensitivity(network: LaunchNetwork, best: Route) -> Iterator[XYChart]:
    """Vary the first stage's propellant over the paper's spans, around its given figures."""
    given = best.stages[0].burn.propellant
    first, upper = given.structure_ratio(0), given.structure_ratio(1)
    upper_ratios = given.structure_ratios[1:] or (upper,)

    def chart(
        label: str, middle: float, step: float, vary: Callable[[float], Propellant]
    ) -> XYChart:
        points = [
            middle + step * offset
            for offset in range(-5, 6)
            if middle + step * offset > 0 or not offset
        ]
        routes = [_best_with(network, given, vary(point), best.payload) for point in points]
        return XYChart(
            f"Launch mass against {label.split(' (')[0].lower()}",
            f"{label} of {given.name}",
            "Mass (t)",
            list(_mass_series(points, routes)),
            log_y=True,
            note=f"For a payload of {tonnes(best.payload)}. The route and the propellants are "
            "chosen afresh at each point; a gap is where no stage can be built.",
        )

    yield chart(
        "Specific impulse (s)",
        given.specific_impulse,
        10,
        lambda impulse: replace(given, specific_impulse=impulse),
    )
    yield chart(
        "First-stage structure ratio",
        first,
        0.005,
        lambda ratio: replace(given, structure_ratios=(ratio, *upper_ratios)),
    )
    yield chart(
        "Upper-stage structure ratio",
        upper,
        0.01,
        lambda ratio: replace(given, structure_ratios=(first, ratio)),
    )


def _best_with(
    network: LaunchNetwork, old: Propellant, new: Propellant, payload: float
) -> Route | None:
    propellants = tuple(new if each is old else each for each in network.propellants)
    try:
        return ranked_routes(replace(network, propellants=propellants), payload, most=1)[0]
    except NoFeasibleDesignError:
        return None


def _mass_series(points: Sequence[float], routes: Sequence[Route | None]) -> Iterator[Series]:
    def series(label: str, mass: Callable[[Route], float]) -> Series:
        masses = [mass(route) / 1000 if route else math.nan for route in routes]
        return Series(label, points, masses, "marked" if label == _WHOLE else "dashed")

    yield series(_WHOLE, lambda route: route.launch_mass)
    for stage in range(max(len(route.stages) for route in routes if route)):
        yield series(f"Stage {stage + 1}", partial(_stage_mass, stage))
    yield series("Payload", lambda route: route.payload)


def _stage_mass(stage: int, route: Route) -> float:
    return route.stages[stage].mass if stage < len(route.stages) else math.nan
