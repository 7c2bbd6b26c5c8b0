"""Both phases in turn: the design, then its launch. Launch mass is proportional to payload."""

from dataclasses import dataclass, replace

from riskapp.logistics.errors import StudyError
from riskapp.logistics.habitat.launch import Arc, LaunchNetwork, Propellant, Route, ranked_routes
from riskapp.logistics.habitat.optimum import lightest_design
from riskapp.logistics.habitat.system import (
    Fit,
    Habitat,
    HabitatDesign,
    HabitatPerformance,
    ModulePart,
    Subsystem,
    evaluate,
)
from riskapp.logistics.inputs import Values
from riskapp.model.progress import Progress


@dataclass(frozen=True, slots=True, kw_only=True)
class HabitatPlan:
    habitat: Habitat
    design: HabitatDesign  # The user's own if there is one, and otherwise the lightest.
    is_own: bool
    performance: HabitatPerformance
    published: HabitatPerformance  # By each downtime formula; one of them is `performance`.
    textbook: HabitatPerformance
    lightest: HabitatDesign | None  # Beside an own design, the search may fail...
    search_failure: str = ""  # ...for this reason.
    network: LaunchNetwork | None
    routes: tuple[Route, ...]


def make_plan(values: Values, progress: Progress) -> HabitatPlan:
    habitat, design = habitat_of(values), _own_design(values)
    is_own, lightest, search_failure = bool(design), None, ""
    try:
        lightest = lightest_design(habitat, progress)
        design = design or lightest
    except StudyError as error:
        if not is_own:
            raise
        search_failure = error.problem
    performance = evaluate(habitat, design)
    launch = values["launch"]
    network = _network_of(launch) if launch else None
    routes = ranked_routes(network, launch["payload"] or performance.mass) if network else ()
    return HabitatPlan(
        habitat=habitat,
        design=design,
        is_own=is_own,
        performance=performance,
        published=evaluate(replace(habitat, textbook=False), design),
        textbook=evaluate(replace(habitat, textbook=True), design),
        lightest=lightest,
        search_failure=search_failure,
        network=network,
        routes=tuple(routes),
    )


def habitat_of(values: Values) -> Habitat:
    window = values["demand_window"]
    return Habitat(
        subsystems=tuple(
            Subsystem(
                row["name"],
                tuple(ModulePart(p["name"], p["failure_rate"], p["mass"]) for p in row["parts"]),
            )
            for row in values["subsystems"]
        ),
        mission=values["mission"],
        replacement_time=values["replacement_time"],
        lead_time=values["lead_time"],
        demand_window=values["lead_time"] if window is None else window,
        reliability_target=values["reliability_target"],
        availability_target=values["availability_target"],
        textbook=values["downtime"] == "textbook",
    )


def _own_design(values: Values) -> HabitatDesign:
    return tuple(
        Fit(row["modules"], tuple(part["spares"] or 0 for part in row["parts"]))
        for row in values["subsystems"]
        if row["modules"]
    )


def _network_of(launch: Values) -> LaunchNetwork:
    return LaunchNetwork(
        arcs=tuple(Arc(arc["from"], arc["to"], arc["delta_v"]) for arc in launch["arcs"]),
        propellants=tuple(
            Propellant(row["name"], row["specific_impulse"], tuple(row["structure_ratios"]))
            for row in launch["propellants"]
        ),
        origin=launch["origin"],
        destination=launch["destination"],
        max_burns=launch["max_burns"],
        gravity=launch["gravity"],
    )
