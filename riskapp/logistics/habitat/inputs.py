"""The inputs of the habitat study. Times are in years and masses in kilograms."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from riskapp.logistics.inputs import (
    SIMULATION,
    ChoiceInput,
    NumberInput,
    NumberListInput,
    RowsInput,
    SectionInput,
    SimulationSettings,
    TextInput,
    runs_input,
)

STANDARD_GRAVITY = "9.80665 m/s^2"


@dataclass(frozen=True, kw_only=True)
class ModulePart:
    """One of the parts of a module, which are in series."""

    name: Annotated[str, TextInput("Name", "What the part is called in the results.")]
    failure_rate: Annotated[
        float,
        NumberInput(
            "Failures per part", "Of one running part.", unit="/year", above=0, usual=(0, 5)
        ),
    ]
    mass: Annotated[
        float, NumberInput("Mass, each", "Of one part, installed or spare.", unit="kg", above=0)
    ]
    spares: Annotated[
        int | None,
        NumberInput(
            "Own spares",
            "The stock of this part in your own design; none if left out.",
            least=0,
            limit=10_000,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class Subsystem:
    """Identical modules in parallel, of which one must work."""

    name: Annotated[str, TextInput("Name", "What the subsystem is called in the results.")]
    modules: Annotated[
        int | None,
        NumberInput(
            "Own modules",
            "Give this for every subsystem to evaluate your own design beside the lightest.",
            least=1,
            limit=1000,
        ),
    ]
    parts: Annotated[
        tuple[ModulePart, ...],
        RowsInput(
            "Parts",
            "The parts of one module. A module works while all of them do.",
            noun="part",
            limit=50,
        ),
    ]

    @property
    def module_failure_rate(self) -> float:
        return math.fsum(part.failure_rate for part in self.parts)

    @property
    def module_mass(self) -> float:
        return math.fsum(part.mass for part in self.parts)


@dataclass(frozen=True, kw_only=True)
class Propellant:
    """A propellant, with the structure that a stage needs to hold it."""

    name: Annotated[str, TextInput("Name", "What the propellant is called in the results.")]
    specific_impulse: Annotated[
        float, NumberInput("Specific impulse", "Of its engines.", unit="s", above=0)
    ]
    structure_ratios: Annotated[
        tuple[float, ...],
        NumberListInput(
            "Structure ratios",
            "Structure mass over propellant mass, for each stage from the ground up. Later stages "
            "reuse the last.",
            item=NumberInput("Ratio", "", least=0),
            most=12,
        ),
    ]

    def structure_ratio(self, burns_before: int) -> float:
        return self.structure_ratios[min(burns_before, len(self.structure_ratios) - 1)]


@dataclass(frozen=True, kw_only=True)
class Arc:
    """A one-way transfer between two places."""

    start: Annotated[str, TextInput("From", "Where the transfer starts.", key="from")]
    end: Annotated[str, TextInput("To", "Where it ends.", key="to")]
    delta_v: Annotated[
        float, NumberInput("Delta-v", "The velocity change, with losses.", unit="m/s", least=0)
    ]


@dataclass(frozen=True, kw_only=True)
class LaunchNetwork:
    """The places, transfers and propellants that a launch can use."""

    origin: Annotated[str, TextInput("Origin", "A place that an arc starts from.")]
    destination: Annotated[str, TextInput("Destination", "A place that an arc leads to.")]
    max_burns: Annotated[
        int, NumberInput("Most burns, per route", "The limit on stages.", least=1, limit=12)
    ]
    gravity: Annotated[
        float,
        NumberInput(
            "Gravity",
            "Turns specific impulse into exhaust speed. The published masses need 9.83 m/s^2, with "
            "9300 m/s to low Earth orbit.",
            unit="m/s^2",
            above=0,
            usual=(9.7, 9.9),
            default=STANDARD_GRAVITY,
        ),
    ]
    payload: Annotated[
        float | None,
        NumberInput(
            "Other payload", "Launch this mass instead of the design's.", unit="kg", above=0
        ),
    ]
    propellants: Annotated[
        tuple[Propellant, ...],
        RowsInput(
            "Propellants",
            "Each stage takes the one that makes it lightest.",
            noun="propellant",
            limit=20,
        ),
    ]
    arcs: Annotated[
        tuple[Arc, ...],
        RowsInput(
            "Arcs",
            "One-way transfers. Each takes one burn and one expendable stage.",
            noun="arc",
            limit=2000,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class HabitatSimulation(SimulationSettings):
    """How the habitat is simulated."""

    runs: Annotated[int, runs_input(default=200)]
    duration: Annotated[
        float,
        NumberInput(
            "Length of a run",
            "Outages are rare, so it takes many years to measure them.",
            unit="year",
            above=0,
            limit=1e6,
            default="1000 year",
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class HabitatInputs:
    """The targets, the subsystems, their repair and resupply, and any launch network."""

    mission: Annotated[
        float,
        NumberInput(
            "Mission length",
            "The period over which reliability is judged, with no repair.",
            group="Targets",
            unit="year",
            above=0,
        ),
    ]
    reliability_target: Annotated[
        float,
        NumberInput(
            "Reliability target",
            "The least chance that every subsystem lasts the mission with no repair.",
            group="Targets",
            above=0,
            below=1,
            target=True,
        ),
    ]
    availability_target: Annotated[
        float,
        NumberInput(
            "Availability target",
            "The least share of the time in which every subsystem works, with repair.",
            group="Targets",
            above=0,
            below=1,
            target=True,
        ),
    ]
    replacement_time: Annotated[
        float,
        NumberInput(
            "Time to fit a spare",
            "From having the spare to a working module.",
            group="Repair and resupply",
            unit="year",
            least=0,
        ),
    ]
    lead_time: Annotated[
        float,
        NumberInput(
            "Resupply lead time, per order",
            "From using a spare to the arrival of the one that is ordered in its place.",
            group="Repair and resupply",
            unit="year",
            least=0,
        ),
    ]
    demand_window: Annotated[
        float | None,
        NumberInput(
            "Demand window",
            "The time whose demand a stock must cover in the published formula. The paper's "
            "results use 1 year; left out, it is the lead time.",
            group="Repair and resupply",
            unit="year",
            least=0,
        ),
    ]
    downtime: Annotated[
        Literal["published", "textbook"],
        ChoiceInput(
            "Downtime formula",
            "The published formula charges the lead time times the chance of a stockout, which is "
            "optimistic. The textbook one charges the mean wait for a spare. Both are shown; this "
            "one must meet the target.",
            group="Repair and resupply",
            labels=("Published", "Textbook"),
            default="published",
        ),
    ]
    subsystems: Annotated[
        tuple[Subsystem, ...],
        RowsInput(
            "Subsystems",
            "All are needed. Each has identical modules, all running, of which one must work.",
            noun="subsystem",
            limit=30,
        ),
    ]
    launch: Annotated[
        LaunchNetwork | None,
        SectionInput(
            "Launch",
            "Finds the route and the stages that deliver the design for the least launch mass.",
        ),
    ]
    simulation: Annotated[HabitatSimulation, SIMULATION]
