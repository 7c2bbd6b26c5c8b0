"""The reliability, availability and mass of a given design, as in Jin and Abedin (2025).

The sums are done in losses, -ln R and -ln A, which add along a series and keep their digits where
R and A are close to 1. Times are in years and masses in kilograms.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import pdtrc

from riskapp.logistics.arrays import Floats
from riskapp.logistics.habitat.inputs import Subsystem


@dataclass(frozen=True, slots=True, kw_only=True)
class Habitat:
    """Subsystems in series, and what is asked of them."""

    subsystems: tuple[Subsystem, ...]
    mission: float
    replacement_time: float
    lead_time: float
    demand_window: float
    reliability_target: float
    availability_target: float
    textbook: bool = False  # Which formula gives the wait for a spare.


@dataclass(frozen=True, slots=True)
class Fit:
    """The modules of one subsystem, and the spares of each of its parts."""

    modules: int
    spares: tuple[int, ...]


HabitatDesign = tuple[Fit, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class HabitatPerformance:
    """Of one subsystem, or of several in series."""

    installed_mass: float
    spares_mass: float
    reliability_loss: float
    availability_loss: float

    @property
    def mass(self) -> float:
        return self.installed_mass + self.spares_mass

    @property
    def reliability(self) -> float:
        return math.exp(-self.reliability_loss)

    @property
    def availability(self) -> float:
        return math.exp(-self.availability_loss)

    @property
    def unavailability(self) -> float:
        return -math.expm1(-self.availability_loss)


def evaluate(habitat: Habitat, design: HabitatDesign) -> HabitatPerformance:
    """Work out a design's figures, whether or not it meets the targets."""
    each = [
        evaluate_subsystem(habitat, subsystem, fit)
        for subsystem, fit in zip(habitat.subsystems, design, strict=True)
    ]
    return HabitatPerformance(
        installed_mass=math.fsum(one.installed_mass for one in each),
        spares_mass=math.fsum(one.spares_mass for one in each),
        reliability_loss=math.fsum(one.reliability_loss for one in each),
        availability_loss=math.fsum(one.availability_loss for one in each),
    )


def evaluate_subsystem(habitat: Habitat, subsystem: Subsystem, fit: Fit) -> HabitatPerformance:
    stocked = zip(subsystem.parts, fit.spares, strict=True)
    return HabitatPerformance(
        installed_mass=fit.modules * subsystem.module_mass,
        spares_mass=math.fsum(spares * part.mass for part, spares in stocked),
        reliability_loss=reliability_loss(habitat, subsystem, fit.modules),
        availability_loss=float(parallel_loss(module_loss(habitat, subsystem, fit), fit.modules)),
    )


def reliability_loss(habitat: Habitat, subsystem: Subsystem, modules: int) -> float:
    """Nothing is repaired for the purpose of reliability, so spares do not count."""
    return float(parallel_loss(habitat.mission * subsystem.module_failure_rate, modules))


def module_loss(habitat: Habitat, subsystem: Subsystem, fit: Fit) -> float:
    """Give -ln of one module's availability."""
    rates = np.array([part.failure_rate for part in subsystem.parts])
    return float(part_loss(habitat, rates, fit.modules, fit.spares).sum())


def part_loss(habitat: Habitat, rate: Floats, modules: int, spares: ArrayLike) -> Floats:
    """Give -ln of a part's availability, 1 / (1 + rate × downtime)."""
    return np.log1p(rate * downtime(habitat, rate, modules, spares))


def downtime(habitat: Habitat, rate: Floats | float, modules: int, spares: ArrayLike) -> Floats:
    """Give the mean time from a part's failure to its replacement."""
    stock = np.asarray(spares, dtype=float)
    demand = mean_demand(habitat, rate, modules)
    stockout = np.asarray(pdtrc(stock, demand))
    if not habitat.textbook:
        return np.asarray(habitat.replacement_time + habitat.lead_time * stockout)
    # Little's law: the mean backorders, E[max(D - s, 0)], over the demand rate.
    reaches_stock = np.where(stock > 0, pdtrc(np.maximum(stock - 1, 0), demand), 1.0)
    backorders = np.maximum(demand * reaches_stock - stock * stockout, 0.0)
    return np.asarray(habitat.replacement_time + backorders / (modules * rate))


def mean_demand(habitat: Habitat, rate: Floats | float, modules: int) -> Floats:
    """Give a part's expected failures in the time that its stock must cover."""
    window = habitat.lead_time if habitat.textbook else habitat.demand_window
    return np.asarray(modules * rate * window)


def parallel_loss(loss: ArrayLike, modules: int) -> Floats:
    """Give the loss of several modules in parallel from that of one."""
    return -_log_complement(-modules * _log_complement(loss))


def _log_complement(loss: ArrayLike) -> Floats:
    """Give ln(1 - exp(-loss)), accurately at both ends."""
    size = np.abs(np.asarray(loss, dtype=float))
    with np.errstate(divide="ignore"):
        near_zero, far_out = np.log(-np.expm1(-size)), np.log1p(-np.exp(-size))
    return np.asarray(np.where(size < math.log(2), near_zero, far_out))
