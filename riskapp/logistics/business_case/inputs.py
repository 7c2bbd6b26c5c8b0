"""The inputs of a servicer's business case."""

from dataclasses import dataclass
from typing import Annotated

from riskapp.logistics.inputs import (
    SIMULATION,
    NumberInput,
    SectionInput,
    SimulationSettings,
)
from riskapp.logistics.money import ProjectMoney


@dataclass(frozen=True, kw_only=True)
class Relocation:
    """A client's move along the geostationary ring."""

    longitude_change: Annotated[
        float,
        NumberInput(
            "Change of longitude", "How far the client moves.", unit="deg", above=0, most=360
        ),
    ]
    client_mass: Annotated[
        float, NumberInput("Client's mass", "Before it moves.", unit="kg", above=0)
    ]
    specific_impulse: Annotated[
        float, NumberInput("Specific impulse", "Of the client's own thrusters.", unit="s", above=0)
    ]
    station_keeping: Annotated[
        float,
        NumberInput(
            "Station-keeping propellant",
            "What the client burns in service. It turns propellant into operating days.",
            unit="kg/day",
            above=0,
        ),
    ]
    share_saved: Annotated[
        float,
        NumberInput(
            "Share saved",
            "Of the days that the client would lose by moving itself.",
            above=0,
            most=1,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class BusinessInputs:
    """A servicer, and what each of its services is worth. Times are in years."""

    servicer_cost: Annotated[
        float,
        NumberInput(
            "Cost of the servicer",
            "Built and launched, and paid at the start.",
            group="Servicer",
            above=0,
            money=True,
        ),
    ]
    failure_rate: Annotated[
        float,
        NumberInput(
            "Failure rate of the servicer",
            "A failure ends its services for good.",
            group="Servicer",
            unit="/year",
            least=0,
            usual=(0, 1),
        ),
    ]
    services: Annotated[
        int,
        NumberInput(
            "Services",
            "How many it gives if it does not fail.",
            group="Servicer",
            least=1,
            limit=10_000,
        ),
    ]
    interval: Annotated[
        float,
        NumberInput(
            "Time between services",
            "The first comes this long after the start.",
            group="Servicer",
            unit="year",
            above=0,
        ),
    ]
    discount_rate: Annotated[
        float,
        NumberInput(
            "Discount rate, a year",
            "Such as 0.13 or 13 %.",
            group="Servicer",
            least=0,
            usual=(0, 0.5),
        ),
    ]
    client_revenue: Annotated[
        float,
        NumberInput(
            "Client's revenue, a year",
            "A service is worth this for the operating time that it gives the client.",
            group="Value of a service",
            above=0,
            money=True,
        ),
    ]
    time_gained: Annotated[
        float | None,
        NumberInput(
            "Operating time gained",
            "Such as 2 year for a refuelling, or 3 month for a retirement. Empty for a relocation.",
            group="Value of a service",
            unit="year",
            above=0,
        ),
    ]
    relocation: Annotated[
        Relocation | None,
        SectionInput(
            "Relocation",
            "The service moves the client along the ring, and saves part of what that would cost "
            "it.",
            start={"station_keeping": "0.16 kg/day", "share_saved": 0.5},
        ),
    ]
    simulation: Annotated[SimulationSettings, SIMULATION]
    money: ProjectMoney
