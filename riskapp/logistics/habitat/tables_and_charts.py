"""A habitat plan as tables and charts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from riskapp.display.chart import BarChart, Chart
from riskapp.display.numbers import number
from riskapp.display.table import Cell, Column, Table
from riskapp.logistics.durations import DAYS_PER_YEAR, HOURS_PER_YEAR
from riskapp.logistics.habitat.launch import MOST_ROUTES, Route
from riskapp.logistics.habitat.plan import HabitatPlan
from riskapp.logistics.habitat.system import Habitat, downtime, evaluate_subsystem

_CHARTED_ROUTES = 10


def tonnes(kilograms: float) -> str:
    return f"{number(kilograms / 1000)} t"


def window_in_words(habitat: Habitat) -> str:
    """Name the time whose demand a stock must cover in the published formula."""
    days = f"{number(habitat.demand_window * DAYS_PER_YEAR)} days"
    is_lead_time = habitat.demand_window == habitat.lead_time
    return f"the lead time of {days}" if is_lead_time else f"a demand window of {days}"


def tables_of(plan: HabitatPlan) -> Iterator[Table]:
    yield _subsystems(plan)
    yield _spares(plan)
    if plan.routes:
        yield _stages(plan.routes[0])
        yield _routes(plan.routes)


def charts_of(plan: HabitatPlan) -> Iterator[Chart]:
    fitted = zip(plan.habitat.subsystems, plan.design, strict=True)
    yield BarChart(
        "Mass of each subsystem",
        "Modules and spares (kg)",
        [subsystem.name for subsystem in plan.habitat.subsystems],
        [evaluate_subsystem(plan.habitat, subsystem, fit).mass for subsystem, fit in fitted],
    )
    if routes := plan.routes[:_CHARTED_ROUTES]:
        yield BarChart(
            "Launch mass by route",
            "Launch mass (t)",
            [str(route) for route in routes],
            [route.launch_mass / 1000 for route in routes],
            marked=[route is routes[0] for route in routes],
            marked_label="Lightest",
        )


def _subsystems(plan: HabitatPlan) -> Table:
    published, textbook = (replace(plan.habitat, textbook=flag) for flag in (False, True))
    figures = [
        (
            subsystem.name,
            fit.modules,
            evaluate_subsystem(published, subsystem, fit),
            evaluate_subsystem(textbook, subsystem, fit),
        )
        for subsystem, fit in zip(plan.habitat.subsystems, plan.design, strict=True)
    ]
    modules = sum(fit.modules for fit in plan.design)
    figures.append(("Whole system", modules, plan.published, plan.textbook))
    return Table(
        "Subsystems",
        [
            Column("Subsystem"),
            Column("Modules", "integer", "In parallel, all running; one must work."),
            Column("Installed (kg)", "number"),
            Column("Spares (kg)", "number"),
            Column("Reliability", "probability", "1 - (1 - exp(-mission × rate))^modules"),
            Column(
                "Unavailability, published", "probability", "Unavailability by the paper's formula."
            ),
            Column("Unavailability, textbook", "probability", "Unavailability with the mean wait."),
        ],
        [
            (
                name,
                modules,
                by_paper.installed_mass,
                by_paper.spares_mass,
                by_paper.reliability,
                by_paper.unavailability,
                by_textbook.unavailability,
            )
            for name, modules, by_paper, by_textbook in figures
        ],
        note=f"The published formula uses {window_in_words(plan.habitat)}.",
        marked={len(figures) - 1},
    )


def _spares(plan: HabitatPlan) -> Table:
    formulas = [replace(plan.habitat, textbook=flag) for flag in (False, True)]
    rows: list[Sequence[Cell]] = []
    for subsystem, fit in zip(plan.habitat.subsystems, plan.design, strict=True):
        for part, spares in zip(subsystem.parts, fit.spares, strict=True):
            hours = (
                float(downtime(habitat, part.failure_rate, fit.modules, spares)) * HOURS_PER_YEAR
                for habitat in formulas
            )
            rows.append((subsystem.name, part.name, part.failure_rate, part.mass, spares, *hours))
    return Table(
        "Spares",
        [
            Column("Subsystem"),
            Column("Part"),
            Column("Rate (/year)", "number"),
            Column("Mass (kg)", "number", "Of one part."),
            Column("Spares", "integer"),
            Column("Down, published (h)", "number", "Fitting + lead time × P(demand > spares)."),
            Column("Down, textbook (h)", "number", "Fitting + mean backorders / demand rate."),
        ],
        rows,
        marked={index for index, row in enumerate(rows) if row[4]},
    )


def _stages(route: Route) -> Table:
    return Table(
        "Stages",
        [
            Column("Stage", "integer", "Counted from the ground."),
            Column("Burn"),
            Column("Delta-v (m/s)", "number"),
            Column("Propellant"),
            Column("Propellant (t)", "number"),
            Column("Structure (t)", "number"),
            Column("At ignition (t)", "number", "This stage with all that it carries."),
        ],
        [
            (
                position,
                f"{stage.burn.arc.start} → {stage.burn.arc.end}",
                stage.burn.arc.delta_v,
                stage.burn.propellant.name,
                stage.propellant_mass / 1000,
                stage.structure_mass / 1000,
                stage.ignition_mass / 1000,
            )
            for position, stage in enumerate(route.stages, 1)
        ],
        note=f"The payload is {tonnes(route.payload)}.",
    )


def _routes(routes: Sequence[Route]) -> Table:
    return Table(
        "Ranked routes",
        [
            Column("Rank", "integer"),
            Column("Route"),
            Column("Delta-v (m/s)", "number", "The least sum need not be the lightest route."),
            Column("Propellants"),
            Column("Launch mass (t)", "number"),
            Column("Above the best", "percent"),
        ],
        [
            (
                rank,
                str(route),
                route.delta_v,
                ", ".join(stage.burn.propellant.name for stage in route.stages),
                route.launch_mass / 1000,
                route.launch_mass / routes[0].launch_mass - 1,
            )
            for rank, route in enumerate(routes, 1)
        ],
        note=f"Only the {MOST_ROUTES} lightest are listed." if len(routes) == MOST_ROUTES else "",
        marked={0},
    )
