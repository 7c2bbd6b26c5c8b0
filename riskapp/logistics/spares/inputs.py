"""The inputs of the two constellation spares studies."""

from dataclasses import dataclass
from typing import Annotated, Literal

from riskapp.logistics.inputs import (
    SIMULATION,
    ChoiceInput,
    NumberInput,
    SectionInput,
    SimulationSettings,
    runs_input,
)
from riskapp.logistics.money import ProjectMoney

MOST_LEVELS = 500  # Reorder level plus order size.
_CHEAPEST = " Leave it out to use the cheapest policy's."


def _reorder_level(if_left_out: str = "") -> NumberInput:
    return NumberInput(
        "Reorder level, satellites per plane",
        f"A plane orders at this stock or below, working and spare together.{if_left_out}",
        group="Policy of a plane",
        least=0,
        limit=MOST_LEVELS,
    )


def _order_size(meaning: str) -> NumberInput:
    return NumberInput(
        "Order size, satellites per order",
        meaning,
        group="Policy of a plane",
        least=1,
        limit=MOST_LEVELS,
    )


def _duration(years: int) -> NumberInput:
    return NumberInput(
        "Length of a run",
        f"Counted once the stocks have settled. If left out: {years} years, or 20 order cycles "
        "if that is longer.",
        unit="year",
        above=0,
    )


@dataclass(frozen=True, kw_only=True)
class ConstellationInputs:
    """What both ways of resupply start from. Times are in days, and the rate is per year."""

    planes: Annotated[
        int,
        NumberInput(
            "Orbital planes",
            "Each keeps its own spares.",
            group="Constellation",
            least=1,
            limit=10_000,
        ),
    ]
    satellites_per_plane: Annotated[
        int,
        NumberInput(
            "Satellites per plane",
            "The working satellites that a plane needs to be at full strength.",
            group="Constellation",
            least=1,
            limit=MOST_LEVELS,
        ),
    ]
    failure_rate: Annotated[
        float,
        NumberInput(
            "Failure rate, per satellite",
            "Of one working satellite. Spares do not fail.",
            group="Constellation",
            unit="/year",
            above=0,
            usual=(0.001, 1),
        ),
    ]
    launch_fixed_delay: Annotated[
        float,
        NumberInput(
            "Fixed delay, per launch",
            "The least time from an order to its launch, in whole time steps.",
            group="Launches",
            unit="day",
            least=0,
        ),
    ]
    launch_mean_wait: Annotated[
        float,
        NumberInput(
            "Mean further wait, per launch",
            "The random (exponential) part of the lead time, on top of the fixed delay.",
            group="Launches",
            unit="day",
            above=0,
        ),
    ]
    time_step: Annotated[
        float,
        NumberInput(
            "Time step",
            "The model counts failures, deliveries and orders once in each step.",
            group="Launches",
            unit="day",
            above=0,
            default="1 day",
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class PolicySearch:
    """The prices of direct resupply, and the limits of the search for its cheapest policy."""

    build_price: Annotated[
        float, NumberInput("Build price, per satellite", "Of one satellite.", least=0, money=True)
    ]
    launch_price: Annotated[
        float,
        NumberInput(
            "Launch price, per satellite", "For each satellite launched.", least=0, money=True
        ),
    ]
    holding_price: Annotated[
        float,
        NumberInput(
            "Holding price, per spare and year",
            "Of keeping one spare for a year.",
            least=0,
            money=True,
        ),
    ]
    launcher_capacity: Annotated[
        int,
        NumberInput(
            "Most satellites per launch", "The launcher's capacity.", least=1, limit=MOST_LEVELS
        ),
    ]
    full_launch_discount: Annotated[
        float,
        NumberInput(
            "Full-launch discount, as a share",
            "The share taken off the launch price when the launcher flies full.",
            least=0,
            most=1,
            default=0,
        ),
    ]
    shortage_limit: Annotated[
        float,
        NumberInput(
            "Shortage limit, share of time",
            "The largest share of time that a plane may be below strength.",
            least=0,
            most=1,
        ),
    ]
    max_reorder_level: Annotated[
        int | None,
        NumberInput(
            "Highest reorder level",
            "The search goes from the satellites per plane up to this; 10 more if left out.",
            least=1,
            limit=MOST_LEVELS,
        ),
    ]
    holding_basis: Annotated[
        Literal["spares", "published"],
        ChoiceInput(
            "Holding is paid on",
            "The paper also bills the working satellites whenever the plane has a spare.",
            labels=("Spares only", "All satellites, as published"),
            default="spares",
        ),
    ]

    def highest_reorder_level(self, satellites_per_plane: int) -> int:
        return self.max_reorder_level or satellites_per_plane + 10


@dataclass(frozen=True, kw_only=True)
class DirectSimulation(SimulationSettings):
    """How direct resupply is simulated."""

    runs: Annotated[int, runs_input(default=50, limit=10_000)]
    duration: Annotated[float | None, _duration(40)]


@dataclass(frozen=True, kw_only=True)
class DirectInputs(ConstellationInputs):
    """Direct resupply, with a policy to evaluate, prices to find the cheapest, or both."""

    reorder_level: Annotated[int | None, _reorder_level(_CHEAPEST)]
    order_size: Annotated[int | None, _order_size(f"The satellites in one launch.{_CHEAPEST}")]
    optimise: Annotated[
        PolicySearch | None,
        SectionInput(
            "Cheapest policy",
            "Costs every policy and picks the cheapest. Prices are in the project's unit of money.",
        ),
    ]
    simulation: Annotated[DirectSimulation, SIMULATION]
    money: ProjectMoney


@dataclass(frozen=True, kw_only=True)
class ParkingInputs:
    """The parking orbits, their policy, and how often they pass a plane."""

    orbits: Annotated[int, NumberInput("Parking orbits", "Evenly spread.", least=1, limit=1000)]
    reorder_level: Annotated[
        int,
        NumberInput(
            "Reorder level, batches per orbit",
            "A parking orbit orders a launch at this many batches or fewer.",
            least=0,
            limit=MOST_LEVELS,
        ),
    ]
    order_size: Annotated[
        int,
        NumberInput(
            "Order size, batches per launch",
            "The batches on one launch.",
            least=1,
            limit=MOST_LEVELS,
        ),
    ]
    contact_period: Annotated[
        float | None,
        NumberInput(
            "Contact period",
            "The time from one plane to the next as a parking orbit passes them, in whole steps.",
            unit="day",
            above=0,
        ),
    ]
    altitude: Annotated[
        float | None,
        NumberInput(
            "Parking altitude",
            "Its difference from the planes' altitude sets how fast the orbits drift past.",
            unit="km",
            above=0,
            most=100_000,
        ),
    ]
    plane_altitude: Annotated[
        float | None,
        NumberInput(
            "Altitude of the planes", "Of the working satellites.", unit="km", above=0, most=100_000
        ),
    ]
    inclination: Annotated[
        float | None,
        NumberInput(
            "Inclination",
            "Shared by the planes and the parking orbits. Polar orbits do not drift.",
            unit="deg",
            least=0,
            most=180,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class IndirectSimulation(SimulationSettings):
    """How resupply through parking orbits is simulated."""

    runs: Annotated[int, runs_input(default=100, limit=10_000)]
    duration: Annotated[float | None, _duration(60)]


@dataclass(frozen=True, kw_only=True)
class IndirectInputs(ConstellationInputs):
    """Resupply through parking orbits."""

    reorder_level: Annotated[int, _reorder_level()]
    order_size: Annotated[int, _order_size("The satellites in one batch from a parking orbit.")]
    parking: Annotated[
        ParkingInputs,
        SectionInput(
            "Parking orbits",
            "Their stock is counted in batches of a plane's order size. Give either the contact "
            "period, or both altitudes and the inclination.",
        ),
    ]
    simulation: Annotated[IndirectSimulation, SIMULATION]
