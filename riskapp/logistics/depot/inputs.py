"""The inputs of the servicing depot study."""

from dataclasses import dataclass
from typing import Annotated, Literal, get_args

from riskapp.logistics.inputs import (
    SIMULATION,
    ChoiceInput,
    NumberInput,
    RowsInput,
    SimulationSettings,
    runs_input,
)

MOST_MODULES = 20_000
OrderingRule = Literal["backorder", "shelf"]
ORDERING_RULES: tuple[OrderingRule, ...] = get_args(OrderingRule)


@dataclass(frozen=True, kw_only=True)
class OwnTrip:
    """The travel times to some of the satellites, as the user gives them."""

    satellites: Annotated[
        int, NumberInput("Satellites", "How many are this far away.", least=1, default=1)
    ]
    time_out: Annotated[
        float, NumberInput("Time out", "From the depot to the satellite.", unit="h", least=0)
    ]
    time_back: Annotated[
        float, NumberInput("Time back", "From the satellite to the depot.", unit="h", least=0)
    ]


@dataclass(frozen=True, kw_only=True)
class DepotSimulation(SimulationSettings):
    """How the depot is simulated."""

    runs: Annotated[int, runs_input(default=500, limit=10_000)]
    ordering_rule: Annotated[
        OrderingRule,
        ChoiceInput(
            "Ordering rule",
            "Both are simulated, and this one is held against the model. The backorder rule also "
            "orders for failures that are waiting, as the model assumes; the shelf rule does not.",
            labels=("Backorder rule", "Shelf rule"),
            default="backorder",
        ),
    ]
    duration: Annotated[
        float | None,
        NumberInput(
            "Length of a run",
            "If left out: 200,000 h, or longer where failures or launches are rare.",
            unit="h",
            above=0,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class DepotInputs:
    """A fleet, its depot and its servicer. Times are in hours."""

    satellites: Annotated[
        int,
        NumberInput(
            "Satellites",
            "Spread evenly round one circular orbit, with the depot beside one of them.",
            group="Fleet",
            least=1,
            limit=MOST_MODULES,
        ),
    ]
    modules_per_satellite: Annotated[
        int,
        NumberInput(
            "Modules per satellite",
            f"Identical and replaceable. The fleet can have up to {MOST_MODULES:,} in all.",
            group="Fleet",
            least=1,
            limit=MOST_MODULES,
        ),
    ]
    failure_rate: Annotated[
        float,
        NumberInput(
            "Failure rate, per module",
            "Of one working module.",
            group="Fleet",
            unit="/h",
            above=0,
            usual=(0, 0.001),
        ),
    ]
    fill_rate: Annotated[
        float | None,
        NumberInput(
            "Required fill rate",
            "The share of failures that must find a spare in stock. The depot is sized to meet it.",
            group="Depot",
            above=0,
            below=1,
            target=True,
        ),
    ]
    capacity: Annotated[
        int | None,
        NumberInput(
            "Own capacity, in spares",
            "The spares that your own depot holds when full. Leave it out to have the depot sized.",
            group="Depot",
            least=1,
            limit=100_000,
        ),
    ]
    lead_time: Annotated[
        float,
        NumberInput(
            "Lead time, per order",
            "The fixed delay from an order to its arrival at the depot.",
            group="Depot",
            unit="h",
            least=0,
        ),
    ]
    launch_interval: Annotated[
        float,
        NumberInput(
            "Mean time between launches",
            "Launch opportunities come at random. At each, the depot orders back up to its "
            "capacity.",
            group="Depot",
            unit="h",
            above=0,
        ),
    ]
    repair_time: Annotated[
        float,
        NumberInput(
            "Repair time, per module",
            "To swap one module, once the servicer is there.",
            group="Servicer",
            unit="h",
            least=0,
        ),
    ]
    loading_time: Annotated[
        float,
        NumberInput(
            "Loading time, per trip",
            "To take on a spare and propellant before each trip.",
            group="Servicer",
            unit="h",
            least=0,
            default="0 h",
        ),
    ]
    orbit_radius: Annotated[
        float | None,
        NumberInput(
            "Orbit radius",
            "From the centre of the Earth. Not needed if you give your own travel times.",
            group="Servicer",
            unit="km",
            above=0,
            most=1e6,
        ),
    ]
    lowest_altitude: Annotated[
        float | None,
        NumberInput(
            "Lowest altitude",
            "How low the servicer may dip while it catches up with a satellite.",
            group="Servicer",
            unit="km",
            least=0,
        ),
    ]
    trips: Annotated[
        tuple[OwnTrip, ...] | None,
        RowsInput(
            "Own travel times",
            "In place of those worked out from the orbit. The rows must cover all the satellites.",
            noun="trip",
            limit=200,
            fewest=0,
        ),
    ]
    simulation: Annotated[DepotSimulation, SIMULATION]
