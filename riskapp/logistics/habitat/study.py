"""The habitat study's inputs."""

from collections.abc import Iterator

from riskapp.logistics.errors import StudyError
from riskapp.logistics.habitat.published import ABBREVIATIONS, PUBLISHED
from riskapp.logistics.inputs import (
    ChoiceInput,
    NumberInput,
    NumberListInput,
    RowsInput,
    SectionInput,
    TextInput,
    Values,
    simulation_section,
)
from riskapp.logistics.study_kind import Misfit, Solver, StudyKind
from riskapp.model.errors import did_you_mean

_STANDARD_GRAVITY = "9.80665 m/s^2"
_PARTS = RowsInput(
    "parts",
    "Parts",
    "The parts of one module. A module works while all of them do.",
    noun="part",
    limit=50,
    inputs=(
        TextInput("name", "Name", "What the part is called in the results."),
        NumberInput(
            "failure_rate",
            "Failures per part",
            "Of one running part.",
            unit="/year",
            above=0,
            usual=(0, 5),
        ),
        NumberInput("mass", "Mass, each", "Of one part, installed or spare.", unit="kg", above=0),
        NumberInput(
            "spares",
            "Own spares",
            "The stock of this part in your own design; none if left out.",
            whole=True,
            least=0,
            limit=10_000,
            optional=True,
        ),
    ),
)
_SUBSYSTEMS = RowsInput(
    "subsystems",
    "Subsystems",
    "All are needed. Each has identical modules, all running, of which one must work.",
    noun="subsystem",
    limit=30,
    inputs=(
        TextInput("name", "Name", "What the subsystem is called in the results."),
        NumberInput(
            "modules",
            "Own modules",
            "Give this for every subsystem to evaluate your own design beside the lightest.",
            whole=True,
            least=1,
            limit=1000,
            optional=True,
        ),
        _PARTS,
    ),
)
_PROPELLANTS = RowsInput(
    "propellants",
    "Propellants",
    "Each stage takes the one that makes it lightest.",
    noun="propellant",
    limit=20,
    inputs=(
        TextInput("name", "Name", "What the propellant is called in the results."),
        NumberInput("specific_impulse", "Specific impulse", "Of its engines.", unit="s", above=0),
        NumberListInput(
            "structure_ratios",
            "Structure ratios",
            "Structure mass over propellant mass, for each stage from the ground up. Later "
            "stages reuse the last.",
            item=NumberInput("ratio", "Ratio", "", least=0),
            most=12,
        ),
    ),
)
_ARCS = RowsInput(
    "arcs",
    "Arcs",
    "One-way transfers. Each takes one burn and one expendable stage.",
    noun="arc",
    limit=2000,
    inputs=(
        TextInput("from", "From", "Where the transfer starts."),
        TextInput("to", "To", "Where it ends."),
        NumberInput("delta_v", "Delta-v", "The velocity change, with losses.", unit="m/s", least=0),
    ),
)
_LAUNCH = SectionInput(
    "launch",
    "Launch",
    "Finds the route and the stages that deliver the design for the least launch mass.",
    optional=True,
    inputs=(
        TextInput("origin", "Origin", "A place that an arc starts from."),
        TextInput("destination", "Destination", "A place that an arc leads to."),
        NumberInput(
            "max_burns",
            "Most burns, per route",
            "The limit on stages.",
            whole=True,
            least=1,
            limit=12,
        ),
        NumberInput(
            "gravity",
            "Gravity",
            "Turns specific impulse into exhaust speed. The published masses need 9.83 m/s^2, "
            "with 9300 m/s to low Earth orbit.",
            unit="m/s^2",
            above=0,
            usual=(9.7, 9.9),
            default=_STANDARD_GRAVITY,
        ),
        NumberInput(
            "payload",
            "Other payload",
            "Launch this mass instead of the design's.",
            unit="kg",
            above=0,
            optional=True,
        ),
        _PROPELLANTS,
        _ARCS,
    ),
)
_INPUTS = (
    NumberInput(
        "mission",
        "Mission length",
        "The period over which reliability is judged, with no repair.",
        group="Targets",
        unit="year",
        above=0,
    ),
    NumberInput(
        "reliability_target",
        "Reliability target",
        "The least chance that every subsystem lasts the mission with no repair.",
        group="Targets",
        above=0,
        below=1,
        target=True,
    ),
    NumberInput(
        "availability_target",
        "Availability target",
        "The least share of the time in which every subsystem works, with repair.",
        group="Targets",
        above=0,
        below=1,
        target=True,
    ),
    NumberInput(
        "replacement_time",
        "Time to fit a spare",
        "From having the spare to a working module.",
        group="Repair and resupply",
        unit="year",
        least=0,
    ),
    NumberInput(
        "lead_time",
        "Resupply lead time, per order",
        "From using a spare to the arrival of the one that is ordered in its place.",
        group="Repair and resupply",
        unit="year",
        least=0,
    ),
    NumberInput(
        "demand_window",
        "Demand window",
        "The time whose demand a stock must cover in the published formula. The paper's results "
        "use 1 year; left out, it is the lead time.",
        group="Repair and resupply",
        unit="year",
        least=0,
        optional=True,
    ),
    ChoiceInput(
        "downtime",
        "Downtime formula",
        "The published formula charges the lead time times the chance of a stockout, which is "
        "optimistic. The textbook one charges the mean wait for a spare. Both are shown; this "
        "one must meet the target.",
        group="Repair and resupply",
        options={"published": "Published", "textbook": "Textbook"},
        default="published",
    ),
    _SUBSYSTEMS,
    _LAUNCH,
    simulation_section(
        NumberInput(
            "duration",
            "Length of a run",
            "Outages are rare, so it takes many years to measure them.",
            unit="year",
            above=0,
            limit=1e6,
            default="1000 year",
        ),
        runs=200,
    ),
)


def _check(values: Values) -> None:
    own_design = any(
        subsystem["modules"] or any(part["spares"] is not None for part in subsystem["parts"])
        for subsystem in values["subsystems"]
    )
    for index, subsystem in enumerate(values["subsystems"]):
        if own_design and not subsystem["modules"]:
            raise StudyError(
                "Your own design does not say how many modules this subsystem has.",
                "Give modules for every subsystem, or leave out all modules and spares.",
                at=("subsystems", index, "modules"),
            )
    if values["launch"]:
        _check_network(values["launch"])


def _check_network(launch: Values) -> None:
    pairs: set[tuple[str, str]] = set()
    for index, arc in enumerate(launch["arcs"]):
        pair, at = (arc["from"], arc["to"]), ("launch", "arcs", index, "to")
        if arc["from"] == arc["to"]:
            raise StudyError("The arc ends where it starts.", "Correct it or remove it.", at=at)
        if pair in pairs:
            raise StudyError(f"{' to '.join(pair)} is given twice.", "Remove one.", at=at)
        pairs.add(pair)
    places = {place for pair in pairs for place in pair}
    for key in ("origin", "destination"):
        if launch[key] not in places:
            remedy = f"{did_you_mean(launch[key], sorted(places))}Use a name from the arcs."
            raise StudyError(f"No arc touches '{launch[key]}'.", remedy, at=("launch", key))
    if launch["origin"] == launch["destination"]:
        raise StudyError("It is the origin too.", "Choose another.", at="launch.destination")


def _misfits(values: Values) -> Iterator[Misfit]:
    window = values["demand_window"]
    if values["downtime"] == "published" and window and window < values["lead_time"]:
        why = "It is shorter than the lead time, so the stocks come out too small. Leave it out."
        yield ("demand_window",), why
    launch, published = values["launch"], PUBLISHED["launch"]
    if launch and launch["origin"] != published["origin"]:
        why = f"It only reproduces the paper's launch from Earth. Use {_STANDARD_GRAVITY}."
        yield ("launch", "gravity"), why


def _load() -> Solver:
    from riskapp.logistics.habitat import solver

    return solver


HABITAT = StudyKind(
    name="habitat",
    title="Habitat life support",
    question="How much redundancy and how many spares meet the targets, and what must be launched?",
    source='T. Jin and A. Abedin (2025), "Co-allocation of reliability-redundancy, spare parts '
    'and spacecraft trajectory for lunar habitation".',
    inputs=_INPUTS,
    published=PUBLISHED,
    load=_load,
    check=_check,
    misfits=_misfits,
    corrections={
        "downtime": "textbook",
        "launch": {**PUBLISHED["launch"], "gravity": _STANDARD_GRAVITY},
    },
    abbreviations=ABBREVIATIONS,
)
