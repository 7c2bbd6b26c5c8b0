"""Solving a habitat study: first the design, and then the launch of its mass."""

from dataclasses import dataclass, replace

from riskapp.logistics.errors import StudyError
from riskapp.logistics.habitat.inputs import (
    HabitatInputs,
    LaunchNetwork,
)
from riskapp.logistics.habitat.launch import Route, ranked_routes
from riskapp.logistics.habitat.optimum import lightest_design
from riskapp.logistics.habitat.system import (
    Fit,
    Habitat,
    HabitatDesign,
    HabitatPerformance,
    evaluate,
)
from riskapp.model.progress import Progress


@dataclass(frozen=True, slots=True, kw_only=True)
class HabitatPlan:
    """A design with its figures by both downtime formulas, and the routes that launch it."""

    habitat: Habitat
    design: HabitatDesign  # The user's own if there is one, and otherwise the lightest.
    is_own: bool
    performance: HabitatPerformance
    published: HabitatPerformance  # By each downtime formula; one of them is `performance`.
    textbook: HabitatPerformance
    lightest: HabitatDesign | None  # None if the search fails beside an own design.
    search_failure: str = ""  # Why it failed.
    network: LaunchNetwork | None
    routes: tuple[Route, ...]


def make_plan(inputs: HabitatInputs, progress: Progress) -> HabitatPlan:
    """Find the lightest design. Beside an own design, a failed search is only a warning."""
    habitat, design = habitat_of(inputs), _own_design(inputs)
    is_own, lightest, search_failure = bool(design), None, ""
    try:
        lightest = lightest_design(habitat, progress)
        design = design or lightest
    except StudyError as error:
        if not is_own:
            raise
        search_failure = error.problem
    performance = evaluate(habitat, design)
    network = inputs.launch
    routes = ranked_routes(network, network.payload or performance.mass) if network else ()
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


def habitat_of(inputs: HabitatInputs) -> Habitat:
    """Give the model's habitat, whose demand window is the lead time unless one is given."""
    window = inputs.demand_window
    return Habitat(
        subsystems=inputs.subsystems,
        mission=inputs.mission,
        replacement_time=inputs.replacement_time,
        lead_time=inputs.lead_time,
        demand_window=inputs.lead_time if window is None else window,
        reliability_target=inputs.reliability_target,
        availability_target=inputs.availability_target,
        textbook=inputs.downtime == "textbook",
    )


def _own_design(inputs: HabitatInputs) -> HabitatDesign:
    return tuple(
        Fit(subsystem.modules, tuple(part.spares or 0 for part in subsystem.parts))
        for subsystem in inputs.subsystems
        if subsystem.modules
    )
