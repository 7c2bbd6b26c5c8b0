"""The servicing depot study's inputs."""

from collections.abc import Iterator

from riskapp.display.numbers import number
from riskapp.logistics.errors import StudyError, StudyTooLargeError
from riskapp.logistics.inputs import ChoiceInput, NumberInput, RowsInput, Values, simulation_section
from riskapp.logistics.orbits import EARTH_RADIUS
from riskapp.logistics.study_kind import Misfit, Solver, StudyKind

MOST_MODULES = 20_000
ORDERING_RULES = {"backorder": "Backorder rule", "shelf": "Shelf rule"}

_FLEET = (
    NumberInput(
        "satellites",
        "Satellites",
        "Spread evenly round one circular orbit, with the depot beside one of them.",
        group="Fleet",
        whole=True,
        least=1,
        limit=MOST_MODULES,
    ),
    NumberInput(
        "modules_per_satellite",
        "Modules per satellite",
        f"Identical and replaceable. The fleet can have up to {MOST_MODULES:,} in all.",
        group="Fleet",
        whole=True,
        least=1,
        limit=MOST_MODULES,
    ),
    NumberInput(
        "failure_rate",
        "Failure rate, per module",
        "Of one working module.",
        group="Fleet",
        unit="/h",
        above=0,
        usual=(0, 1e-3),
    ),
)
_DEPOT = (
    NumberInput(
        "fill_rate",
        "Required fill rate",
        "The share of failures that must find a spare in stock. The depot is sized to meet it.",
        group="Depot",
        above=0,
        below=1,
        target=True,
        optional=True,
    ),
    NumberInput(
        "capacity",
        "Own capacity, in spares",
        "The spares that your own depot holds when full. Leave it out to have the depot sized.",
        group="Depot",
        whole=True,
        least=1,
        limit=100_000,
        optional=True,
    ),
    NumberInput(
        "lead_time",
        "Lead time, per order",
        "The fixed delay from an order to its arrival at the depot.",
        group="Depot",
        unit="h",
        least=0,
    ),
    NumberInput(
        "launch_interval",
        "Mean time between launches",
        "Launch opportunities come at random. At each, the depot orders back up to its capacity.",
        group="Depot",
        unit="h",
        above=0,
    ),
)
_SERVICER = (
    NumberInput(
        "repair_time",
        "Repair time, per module",
        "To swap one module, once the servicer is there.",
        group="Servicer",
        unit="h",
        least=0,
    ),
    NumberInput(
        "loading_time",
        "Loading time, per trip",
        "To take on a spare and propellant before each trip.",
        group="Servicer",
        unit="h",
        least=0,
        default="0 h",
    ),
    NumberInput(
        "orbit_radius",
        "Orbit radius",
        "From the centre of the Earth. Not needed if you give your own travel times.",
        group="Servicer",
        unit="km",
        above=0,
        most=1e6,
        optional=True,
    ),
    NumberInput(
        "lowest_altitude",
        "Lowest altitude",
        "How low the servicer may dip while it catches up with a satellite.",
        group="Servicer",
        unit="km",
        least=0,
        optional=True,
    ),
)
_TRIPS = RowsInput(
    "trips",
    "Own travel times",
    "In place of those worked out from the orbit. The rows must cover all the satellites.",
    noun="trip",
    limit=200,
    fewest=0,
    optional=True,
    inputs=(
        NumberInput(
            "satellites",
            "Satellites",
            "How many are this far away.",
            whole=True,
            least=1,
            default=1,
        ),
        NumberInput("time_out", "Time out", "From the depot to the satellite.", unit="h", least=0),
        NumberInput(
            "time_back", "Time back", "From the satellite to the depot.", unit="h", least=0
        ),
    ),
)
_SIMULATION = simulation_section(
    ChoiceInput(
        "ordering_rule",
        "Ordering rule",
        "Both are simulated, and this one is held against the model. The backorder rule also "
        "orders for failures that are waiting, as the model assumes; the shelf rule does not.",
        options=ORDERING_RULES,
        default="backorder",
    ),
    NumberInput(
        "duration",
        "Length of a run",
        "If left out: 200,000 h, or longer where failures or launches are rare.",
        unit="h",
        above=0,
        optional=True,
    ),
    runs=500,
    most_runs=10_000,
)


def _check(values: Values) -> None:
    modules = values["satellites"] * values["modules_per_satellite"]
    if modules > MOST_MODULES:
        raise StudyTooLargeError(
            f"A fleet of {modules:,} modules is too large to solve.",
            f"The limit is {MOST_MODULES:,}.",
            at="modules_per_satellite",
        )
    if values["fill_rate"] is None and values["capacity"] is None:
        remedy = "Give a fill rate to size the depot for, or your own capacity."
        raise StudyError("It is missing.", remedy, at="fill_rate")
    if values["trips"]:
        covered = sum(trip["satellites"] for trip in values["trips"])
        if covered != values["satellites"]:
            problem = f"They cover {covered:,} of {values['satellites']:,} satellites."
            raise StudyError(problem, "Give each satellite exactly one trip.", at="trips")
        travels = any(trip["time_out"] or trip["time_back"] for trip in values["trips"])
    else:
        _check_orbit(values)
        travels = values["satellites"] > 1
    if not (travels or values["repair_time"] or values["loading_time"]):
        problem = "With no travel, loading or repair time, a job would take no time at all."
        raise StudyError(problem, "Give a repair time above zero.", at="repair_time")


def _check_orbit(values: Values) -> None:
    for key in ("orbit_radius", "lowest_altitude"):
        if values[key] is None:
            raise StudyError("It is missing.", "Give it, or your own travel times.", at=key)
    lowest = EARTH_RADIUS + values["lowest_altitude"]
    if values["orbit_radius"] <= lowest:
        raise StudyError(
            "The orbit is not above the lowest altitude.",
            f"Counted from the centre of the Earth, the radius must exceed {number(lowest)} km.",
            at="orbit_radius",
        )


def _misfits(values: Values) -> Iterator[Misfit]:
    if values["trips"]:
        return
    altitude = values["orbit_radius"] - EARTH_RADIUS
    if values["lowest_altitude"] > altitude / 2:
        why = (
            f"Under an orbit at {number(altitude)} km it leaves the servicer little room to catch "
            "up, which makes its trips long."
        )
        yield ("lowest_altitude",), why


def _load() -> Solver:
    from riskapp.logistics.depot import solver

    return solver


DEPOT = StudyKind(
    name="depot",
    title="Servicing depot",
    question="How many spares must a depot hold, and how long does a failed module wait?",
    source="Ho, Wang, DeTrempe, Sarton du Jonchay and Tomita (2020), Semi-Analytical Model for "
    "Design and Analysis of On-Orbit Servicing Architecture, "
    "Journal of Spacecraft and Rockets 57(6)",
    inputs=(*_FLEET, *_DEPOT, *_SERVICER, _TRIPS, _SIMULATION),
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
