"""The conditions that a design must meet, each with its status."""

import math
from dataclasses import dataclass

from riskapp.logistics.servicing.model import ServicingOutcome
from riskapp.logistics.servicing.system import System


@dataclass(frozen=True, slots=True)
class Constraint:
    """One figure of a design against its limit."""

    key: str
    label: str
    value: float
    limit: float
    is_floor: bool = False  # The value must be at least the limit, and not at most.

    @property
    def binding(self) -> bool:
        return math.isclose(self.value, self.limit, rel_tol=1e-7)

    @property
    def met(self) -> bool:
        if self.binding:
            return True
        return self.value > self.limit if self.is_floor else self.value < self.limit

    @property
    def status(self) -> str:
        if self.binding:
            return "Just met"
        return "Met" if self.met else "Broken"


def constraints_of(
    system: System, outcome: ServicingOutcome, most_cost: float | None
) -> list[Constraint]:
    """List a design's constraints. `most_cost` is the annual cost that the operator accepts."""
    design, supply = outcome.design, outcome.supply
    launched = design.order_size * design.parking_order_size
    constraints = [
        Constraint(
            "plane_fill_rate",
            "Plane fill rate",
            float(supply.plane_fill_rate),
            system.plane_fill_rate,
            is_floor=True,
        ),
        Constraint(
            "parking_fill_rate",
            "Parking fill rate",
            float(supply.parking_fill_rate),
            system.parking_fill_rate,
            is_floor=True,
        ),
        Constraint(
            "life_limit", "Age at disposal (years)", float(outcome.disposal_age), system.life_limit
        ),
        Constraint(
            "launcher_capacity", "Satellites on a launch", launched, system.launcher_capacity
        ),
        Constraint(
            "reorder_level",
            "Reorder level within the order size",
            design.reorder_level,
            design.order_size,
        ),
        Constraint(
            "parking_reorder_level",
            "Parking reorder level within its order size",
            design.parking_reorder_level,
            design.parking_order_size,
        ),
    ]
    if design.repairs:
        price, cost = float(design.price), float(outcome.repair_cost)
        constraints.append(
            Constraint("price", "Price covers the provider's cost", price, cost, is_floor=True)
        )
        if most_cost is not None:
            total = float(outcome.costs.total)
            constraints.append(
                Constraint("max_annual_cost", "Annual cost accepted", total, most_cost)
            )
    return constraints
