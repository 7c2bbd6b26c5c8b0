"""The inputs of the servicing study: the system, an own design, and where to search."""

from dataclasses import dataclass
from typing import Annotated, Literal

from riskapp.logistics.inputs import (
    SIMULATION,
    ChoiceInput,
    NumberInput,
    NumberListInput,
    SectionInput,
    SimulationSettings,
    runs_input,
)
from riskapp.logistics.money import ProjectMoney
from riskapp.logistics.servicing.published import PUBLISHED_DESIGN
from riskapp.logistics.servicing.system import System

RepairTimeShape = Literal["fixed", "exponential", "gamma", "lognormal"]


@dataclass(frozen=True, kw_only=True)
class OwnDesign:
    """A design as the user gives it."""

    reorder_level: Annotated[
        int,
        NumberInput(
            "Reorder level, spares per plane",
            "A plane orders a batch at this many spares or fewer.",
            least=0,
            limit=1000,
        ),
    ]
    order_size: Annotated[
        int,
        NumberInput(
            "Order size, satellites per batch", "The satellites in one batch.", least=1, limit=1000
        ),
    ]
    parking_reorder_level: Annotated[
        int,
        NumberInput(
            "Parking reorder level, in batches",
            "A parking orbit orders a launch at this many batches or fewer.",
            least=0,
            limit=1000,
        ),
    ]
    parking_order_size: Annotated[
        int, NumberInput("Batches per launch", "A parking orbit's order size.", least=1, limit=1000)
    ]
    parking_orbits: Annotated[
        int, NumberInput("Parking orbits", "With evenly spread nodes.", least=1, limit=100)
    ]
    parking_altitude: Annotated[
        float,
        NumberInput(
            "Parking altitude",
            "Below the planes. Higher saves propellant, but lines up less often.",
            unit="km",
            above=0,
        ),
    ]
    repairs: Annotated[
        int,
        NumberInput(
            "Repairs per satellite",
            "The most that one satellite gets; 0 for no servicing.",
            least=0,
            limit=50,
            default=0,
        ),
    ]
    repair_time: Annotated[
        float | None,
        NumberInput(
            "Mean repair time",
            "From a failure until the satellite is a spare again.",
            unit="week",
            above=0,
        ),
    ]
    price: Annotated[
        float | None,
        NumberInput(
            "Price, per repair",
            "What the operator pays. If left out, the provider's cost.",
            least=0,
            money=True,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class SearchInputs:
    """The ranges of the search, as the user gives them."""

    max_reorder_level: Annotated[
        int,
        NumberInput(
            "Highest reorder level", "In spares of one plane.", least=1, limit=200, default=20
        ),
    ]
    max_parking_reorder_level: Annotated[
        int,
        NumberInput("Highest parking reorder level", "In batches.", least=1, limit=200, default=20),
    ]
    max_parking_orbits: Annotated[
        int,
        NumberInput(
            "Most parking orbits", "The search starts from one.", least=1, limit=100, default=20
        ),
    ]
    parking_altitude: Annotated[
        tuple[float, float],
        NumberListInput(
            "Parking altitudes",
            "The lowest and the highest to try.",
            item=NumberInput("Parking altitude", "", unit="km", above=0),
            fewest=2,
            most=2,
            default=("500 km", "1000 km"),
        ),
    ]
    max_repairs: Annotated[
        int,
        NumberInput(
            "Most repairs per satellite", "0 rules servicing out.", least=0, limit=50, default=4
        ),
    ]
    max_repair_time: Annotated[
        float,
        NumberInput(
            "Longest repair time",
            "The slowest service that the operator accepts.",
            unit="week",
            above=0,
            default="12 week",
        ),
    ]
    max_price: Annotated[
        float | None,
        NumberInput(
            "Highest price, per repair",
            "If left out, 5 more than the least cost of a repair.",
            above=0,
            money=True,
        ),
    ]
    max_annual_cost: Annotated[
        float | None,
        NumberInput(
            "Highest cost, per year",
            "The most that the operator accepts with servicing. If left out, the lowest cost "
            "without it.",
            above=0,
            money=True,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class ServicingSimulation(SimulationSettings):
    """How the constellation is simulated."""

    runs: Annotated[int, runs_input(default=100, limit=10_000)]
    repair_times: Annotated[
        RepairTimeShape,
        ChoiceInput(
            "Repair times",
            "How they are spread about their mean. The paper's nine shapes are also run, more "
            "briefly.",
            labels=("Fixed", "Exponential", "Gamma", "Lognormal"),
            default="exponential",
        ),
    ]
    repair_time_variation: Annotated[
        float,
        NumberInput(
            "Variation of repair times",
            "Standard deviation over mean, for gamma and lognormal times.",
            least=0.01,
            most=10,
            default=2,
        ),
    ]
    duration: Annotated[
        float | None,
        NumberInput(
            "Length of a run",
            "Counted once the stocks have settled. If left out: 50 years, or 20 order cycles if "
            "that is longer.",
            unit="year",
            above=0,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class ServicingInputs(System):
    """The system, with any design of the user's own and the ranges to search."""

    design: Annotated[
        OwnDesign | None,
        SectionInput(
            "Own design",
            "Evaluated beside the cheapest, with the status of each constraint.",
            start=PUBLISHED_DESIGN,
        ),
    ]
    optimise: Annotated[
        SearchInputs, SectionInput("Search ranges", "Where the cheapest design is looked for.")
    ]
    simulation: Annotated[ServicingSimulation, SIMULATION]
    money: ProjectMoney
