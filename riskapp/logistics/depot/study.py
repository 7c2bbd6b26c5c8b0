"""The depot study: the checks between its inputs, and its published case."""

from collections.abc import Iterator

from riskapp.display.numbers import number
from riskapp.logistics.depot.inputs import MOST_MODULES, DepotInputs
from riskapp.logistics.errors import StudyError, StudyTooLargeError
from riskapp.logistics.orbits import EARTH_RADIUS
from riskapp.logistics.study_kind import Misfit, Solver, StudyKind


def _check(inputs: DepotInputs) -> None:
    modules = inputs.satellites * inputs.modules_per_satellite
    if modules > MOST_MODULES:
        raise StudyTooLargeError(
            f"A fleet of {modules:,} modules is too large to solve.",
            f"The limit is {MOST_MODULES:,}.",
            at="modules_per_satellite",
        )
    if inputs.fill_rate is None and inputs.capacity is None:
        remedy = "Give a fill rate to size the depot for, or your own capacity."
        raise StudyError("It is missing.", remedy, at="fill_rate")
    if inputs.trips:
        covered = sum(trip.satellites for trip in inputs.trips)
        if covered != inputs.satellites:
            problem = f"They cover {covered:,} of {inputs.satellites:,} satellites."
            raise StudyError(problem, "Give each satellite exactly one trip.", at="trips")
        travels = any(trip.time_out or trip.time_back for trip in inputs.trips)
    else:
        _check_orbit(inputs)
        travels = inputs.satellites > 1
    if not (travels or inputs.repair_time or inputs.loading_time):
        problem = "With no travel, loading or repair time, a job would take no time at all."
        raise StudyError(problem, "Give a repair time above zero.", at="repair_time")


def _check_orbit(inputs: DepotInputs) -> None:
    if inputs.orbit_radius is None or inputs.lowest_altitude is None:
        missing = "orbit_radius" if inputs.orbit_radius is None else "lowest_altitude"
        raise StudyError("It is missing.", "Give it, or your own travel times.", at=missing)
    lowest = EARTH_RADIUS + inputs.lowest_altitude
    if inputs.orbit_radius <= lowest:
        raise StudyError(
            "The orbit is not above the lowest altitude.",
            f"Counted from the centre of the Earth, the radius must exceed {number(lowest)} km.",
            at="orbit_radius",
        )


def _misfits(inputs: DepotInputs) -> Iterator[Misfit]:
    if inputs.trips or inputs.orbit_radius is None or inputs.lowest_altitude is None:
        return
    altitude = inputs.orbit_radius - EARTH_RADIUS
    if inputs.lowest_altitude > altitude / 2:
        why = (
            f"Under an orbit at {number(altitude)} km it leaves the servicer little room to catch "
            "up, which makes its trips long."
        )
        yield ("lowest_altitude",), why


def _load() -> Solver[DepotInputs]:
    from riskapp.logistics.depot import solver

    return solver


DEPOT = StudyKind(
    name="depot",
    title="Servicing depot",
    question="How many spares must a depot hold, and how long does a failed module wait?",
    source="Ho, Wang, DeTrempe, Sarton du Jonchay and Tomita (2020), Semi-Analytical Model for "
    "Design and Analysis of On-Orbit Servicing Architecture, "
    "Journal of Spacecraft and Rockets 57(6)",
    inputs_class=DepotInputs,
    published={
        "satellites": 10,
        "modules_per_satellite": 5,
        "failure_rate": "MTBF 20000 h",
        "repair_time": "4 h",
        "lead_time": "2160 h",
        "launch_interval": "1213.4 h",
        "fill_rate": 0.95,
        "orbit_radius": "42160 km",
        "lowest_altitude": "10000 km",
    },
    load=_load,
    check=_check,
    misfits=_misfits,
    abbreviations={"MTBF": "mean time between failures"},
)
