"""The inputs of a study of spares for the parts list."""

from dataclasses import dataclass
from typing import Annotated

from riskapp.logistics.inputs import (
    SIMULATION,
    FromProject,
    NumberInput,
    SimulationSettings,
)
from riskapp.logistics.part_spares.demand import Demand, demand_of


@dataclass(frozen=True, kw_only=True)
class PartSparesInputs:
    """How long, and how surely, the stock must last. The period is in hours."""

    period: Annotated[
        float,
        NumberInput(
            "Time between deliveries",
            "How long the stock must last, such as 540 day. The parts, with their quantities, "
            "rates, duty cycles and masses, are those of the parts list in the Matrix.",
            unit="h",
            above=0,
        ),
    ]
    confidence: Annotated[
        float,
        NumberInput(
            "Confidence that no part runs out",
            "The least probability that the stock covers every failure of every part in that time.",
            above=0,
            below=1,
            target=True,
        ),
    ]
    simulation: Annotated[SimulationSettings, SIMULATION]
    demand: Annotated[Demand, FromProject(demand_of)]
