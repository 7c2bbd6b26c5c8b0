"""The inputs that describe the constellation, what is asked of it, and the service on offer."""

from dataclasses import dataclass
from typing import Annotated, Literal

from riskapp.logistics.inputs import (
    ChoiceInput,
    NumberInput,
    SectionInput,
)

WEEKS_PER_YEAR = 52  # As in the source.
_HIGHEST_ALTITUDE = 100_000


@dataclass(frozen=True, kw_only=True)
class Service:
    """The provider's offer. A repair costs more the closer its time is to the ideal one."""

    serviceable_share: Annotated[
        float,
        NumberInput(
            "Serviceable share of failures",
            "The share of failures that can be repaired in orbit.",
            least=0,
            most=1,
            share_link=True,
        ),
    ]
    least_cost: Annotated[
        float,
        NumberInput(
            "Least cost, per repair",
            "What it costs the provider when there is no hurry.",
            least=0,
            money=True,
        ),
    ]
    ideal_repair_time: Annotated[
        float,
        NumberInput(
            "Ideal repair time", "The time that no spending can quite reach.", unit="week", least=0
        ),
    ]
    cost_scale: Annotated[
        float,
        NumberInput(
            "Cost scale, per repair",
            "The extra cost of a repair that takes one week more than the ideal time.",
            above=0,
            money=True,
        ),
    ]
    cost_exponent: Annotated[
        float,
        NumberInput(
            "Cost exponent", "How steeply the cost rises towards the ideal time.", above=0, most=100
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class System:
    """All that is given, before any design is chosen."""

    planes: Annotated[
        int,
        NumberInput(
            "Orbital planes",
            "With evenly spread nodes.",
            group="Constellation",
            least=1,
            limit=1000,
        ),
    ]
    satellites_per_plane: Annotated[
        int,
        NumberInput(
            "Satellites per plane",
            "Working ones, without the spares.",
            group="Constellation",
            least=1,
            limit=10_000,
        ),
    ]
    altitude: Annotated[
        float,
        NumberInput(
            "Altitude",
            "Of the planes.",
            group="Constellation",
            unit="km",
            above=0,
            most=_HIGHEST_ALTITUDE,
        ),
    ]
    inclination: Annotated[
        float,
        NumberInput(
            "Inclination",
            "Shared by the planes and the parking orbits. Polar orbits do not drift.",
            group="Constellation",
            unit="deg",
            least=0,
            most=180,
        ),
    ]
    failure_rate: Annotated[
        float,
        NumberInput(
            "Failure rate, per satellite",
            "Of one working satellite. Spares do not fail.",
            group="Satellite",
            unit="/year",
            above=0,
            usual=(0.01, 1),
        ),
    ]
    dry_mass: Annotated[
        float,
        NumberInput(
            "Dry mass, per satellite",
            "Of one satellite, without propellant.",
            group="Satellite",
            unit="kg",
            above=0,
        ),
    ]
    specific_impulse: Annotated[
        float,
        NumberInput(
            "Specific impulse",
            "Of the thruster that raises a spare from its parking orbit.",
            group="Satellite",
            unit="s",
            above=0,
        ),
    ]
    propellant_flow: Annotated[
        float,
        NumberInput(
            "Propellant flow",
            "While thrusting. It sets the time that the climb takes.",
            group="Satellite",
            unit="kg/s",
            above=0,
        ),
    ]
    launcher_capacity: Annotated[
        int,
        NumberInput(
            "Most satellites per launch",
            "The launcher's capacity.",
            group="Launches",
            least=1,
            limit=1000,
        ),
    ]
    launch_fixed_delay: Annotated[
        float,
        NumberInput(
            "Fixed delay, per launch",
            "The least time from a parking orbit's order to its launch.",
            group="Launches",
            unit="week",
            least=0,
        ),
    ]
    launch_mean_wait: Annotated[
        float,
        NumberInput(
            "Mean further wait, per launch",
            "The random (exponential) part of the lead time, on top of the fixed delay.",
            group="Launches",
            unit="week",
            least=0,
        ),
    ]
    build_price: Annotated[
        float,
        NumberInput(
            "Build price, per satellite", "Of one satellite.", group="Prices", least=0, money=True
        ),
    ]
    launch_price: Annotated[
        float,
        NumberInput(
            "Launch price, per launch",
            "Of one launch, however full.",
            group="Prices",
            least=0,
            money=True,
        ),
    ]
    holding_price: Annotated[
        float,
        NumberInput(
            "Holding price, per spare and year",
            "Of keeping one satellite for a year as a spare, or waiting for its repair.",
            group="Prices",
            least=0,
            money=True,
        ),
    ]
    propellant_price_per_kg: Annotated[
        float,
        NumberInput(
            "Propellant price, per kg",
            "For the climb to the plane.",
            group="Prices",
            least=0,
            money=True,
        ),
    ]
    plane_fill_rate: Annotated[
        float,
        NumberInput(
            "Plane fill rate",
            "The least share of failures that are replaced at once by a spare in the plane.",
            group="Requirements",
            above=0,
            below=1,
            usual=(0.9, 1),
            target=True,
        ),
    ]
    parking_fill_rate: Annotated[
        float,
        NumberInput(
            "Parking fill rate",
            "The least share of the planes' orders that the first parking orbit can meet.",
            group="Requirements",
            above=0,
            below=1,
            usual=(0.9, 1),
            target=True,
        ),
    ]
    life_limit: Annotated[
        float,
        NumberInput(
            "Life limit, per satellite",
            "The highest mean age at disposal of a satellite that uses all its repairs.",
            group="Requirements",
            unit="year",
            above=0,
        ),
    ]
    age_rule: Annotated[
        Literal["every-stay", "published"],
        ChoiceInput(
            "Age counts",
            "A satellite is a spare once when new and once after each repair. The paper's tables "
            "leave out one of these stays.",
            group="Requirements",
            labels=("Every stay as a spare", "One stay fewer, as published"),
            default="every-stay",
        ),
    ]
    service: Annotated[
        Service | None,
        SectionInput(
            "Servicing in orbit",
            "A repair costs its provider: least cost + scale / (repair time − ideal "
            "time)^exponent, with times in weeks.",
        ),
    ]

    @property
    def plane_failures(self) -> float:
        """Failures in one plane, per week."""
        return self.failure_rate * self.satellites_per_plane / WEEKS_PER_YEAR

    def new_share(self, repairs: int) -> float:
        """Give the share of failures that are replaced by new satellites."""
        share = self.service.serviceable_share if self.service else 0.0
        return 1 / sum(share**count for count in range(repairs + 1))

    def stays_as_spare(self, repairs: int) -> int:
        """Count the stays as a spare in a satellite's age. The paper's tables leave one out."""
        return repairs + 1 if self.age_rule == "every-stay" else repairs
