"""The habitat study: the checks between its inputs, and its published case."""

from collections.abc import Iterator

from riskapp.logistics.errors import StudyError
from riskapp.logistics.habitat.inputs import (
    STANDARD_GRAVITY,
    HabitatInputs,
    LaunchNetwork,
)
from riskapp.logistics.habitat.published import ABBREVIATIONS, PUBLISHED
from riskapp.logistics.study_kind import Misfit, Solver, StudyKind
from riskapp.model.errors import did_you_mean


def _check(inputs: HabitatInputs) -> None:
    own_design = any(
        subsystem.modules or any(part.spares is not None for part in subsystem.parts)
        for subsystem in inputs.subsystems
    )
    for index, subsystem in enumerate(inputs.subsystems):
        if own_design and not subsystem.modules:
            raise StudyError(
                "Your own design does not say how many modules this subsystem has.",
                "Give modules for every subsystem, or leave out all modules and spares.",
                at=("subsystems", index, "modules"),
            )
    if inputs.launch:
        _check_network(inputs.launch)


def _check_network(launch: LaunchNetwork) -> None:
    pairs: set[tuple[str, str]] = set()
    for index, arc in enumerate(launch.arcs):
        pair, at = (arc.start, arc.end), ("launch", "arcs", index, "to")
        if arc.start == arc.end:
            raise StudyError("The arc ends where it starts.", "Correct it or remove it.", at=at)
        if pair in pairs:
            raise StudyError(f"{' to '.join(pair)} is given twice.", "Remove one.", at=at)
        pairs.add(pair)
    places = {place for pair in pairs for place in pair}
    for key, place in (("origin", launch.origin), ("destination", launch.destination)):
        if place not in places:
            remedy = f"{did_you_mean(place, sorted(places))}Use a name from the arcs."
            raise StudyError(f"No arc touches '{place}'.", remedy, at=("launch", key))
    if launch.origin == launch.destination:
        raise StudyError("It is the origin too.", "Choose another.", at="launch.destination")


def _misfits(inputs: HabitatInputs) -> Iterator[Misfit]:
    window = inputs.demand_window
    if inputs.downtime == "published" and window and window < inputs.lead_time:
        why = "It is shorter than the lead time, so the stocks come out too small. Leave it out."
        yield ("demand_window",), why
    launch, published = inputs.launch, PUBLISHED["launch"]
    if launch and launch.origin != published["origin"]:
        why = f"It only reproduces the paper's launch from Earth. Use {STANDARD_GRAVITY}."
        yield ("launch", "gravity"), why


def _load() -> Solver[HabitatInputs]:
    from riskapp.logistics.habitat import solver

    return solver


HABITAT = StudyKind(
    name="habitat",
    title="Habitat life support",
    question="How much redundancy and how many spares meet the targets, and what must be launched?",
    source='T. Jin and A. Abedin (2025), "Co-allocation of reliability-redundancy, spare parts '
    'and spacecraft trajectory for lunar habitation".',
    inputs_class=HabitatInputs,
    published=PUBLISHED,
    load=_load,
    check=_check,
    misfits=_misfits,
    corrections={
        "downtime": "textbook",
        "launch": {**PUBLISHED["launch"], "gravity": STANDARD_GRAVITY},
    },
    abbreviations=ABBREVIATIONS,
)
