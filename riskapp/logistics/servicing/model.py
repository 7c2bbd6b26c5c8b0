"""The stocks, fill rates and costs of a design. Times are in weeks, and costs are per year.

The model is that of Kim, Sung, Hwang and Ahn (2026), On-Orbit Servicing-Integrated Maintenance
Strategy for Satellite Constellation. A design's fields may be arrays that broadcast, so the search
runs the same formulas as a user's own design does.
"""

from dataclasses import dataclass

import numpy as np

from riskapp.logistics import orbits, poisson
from riskapp.logistics.arrays import Floats
from riskapp.logistics.servicing import repair_cost
from riskapp.logistics.servicing.repair_cost import LARGEST_EXPONENT, Figure
from riskapp.logistics.servicing.shortage import mean_shortage
from riskapp.logistics.servicing.system import WEEKS_PER_YEAR, System

_SECONDS_PER_WEEK = 604_800
_NEGLIGIBLE_WEIGHT = 1e-14


@dataclass(frozen=True, slots=True, kw_only=True)
class ServicingDesign:
    """The decisions: both stock policies, the parking orbits, and the repairs bought."""

    reorder_level: int  # Spares in a plane.
    order_size: Figure  # Satellites in a batch.
    parking_reorder_level: Figure  # In batches, as is the next.
    parking_order_size: Figure
    parking_orbits: int
    parking_altitude: Figure
    repairs: int = 0  # The most that one satellite gets.
    repair_time: Figure = 0.0
    price: Figure = 0.0  # Of one repair.


@dataclass(frozen=True, slots=True, kw_only=True)
class OrbitTransfer:
    """From a parking orbit up to a plane."""

    alignment_period: Figure
    speed_change: Figure  # km/s
    propellant: Figure  # kg
    climb_time: Figure


@dataclass(frozen=True, slots=True, kw_only=True)
class Supply:
    """The flow of satellites. It does not depend on the repair time or the price."""

    transfer: OrbitTransfer
    new_share: float
    lead_time: Figure
    parking_fill_rate: Figure
    plane_fill_rate: Figure
    parking_stock: Figure  # Batches in one parking orbit.
    plane_stock: Figure  # Spares in one plane.
    plane_orders: Figure  # Per year and plane.
    parking_orders: Figure  # Per year and parking orbit.
    plane_repairs: float  # Per year and plane.
    age_without_repair_time: Figure  # At disposal, in weeks.


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    """The operator's costs per year, for the whole constellation."""

    launch: Figure
    build: Figure
    propellant: Figure
    holding: Figure
    service: Figure

    @property
    def total(self) -> Figure:
        return self.launch + self.build + self.propellant + self.holding + self.service


@dataclass(frozen=True, slots=True, kw_only=True)
class ServicingOutcome:
    """A design with all that follows from it."""

    design: ServicingDesign
    supply: Supply
    costs: Costs
    awaiting_repair: Figure  # Satellites in one plane.
    repair_cost: Figure  # To the provider, of one repair.
    provider_profit: Figure
    disposal_age: Figure  # In years, of a satellite that uses all its repairs.


def evaluate(
    system: System, design: ServicingDesign, supply: Supply | None = None
) -> ServicingOutcome:
    """Work out a design's figures, whether or not it meets the constraints."""
    supply = supply or supply_of(system, design)
    repairs = supply.plane_repairs * system.planes
    waiting = supply.plane_repairs / WEEKS_PER_YEAR * design.repair_time
    serviced = system.service if design.repairs else None
    cost_of_one = repair_cost.at_time(serviced, design.repair_time) if serviced else 0.0
    age = supply.age_without_repair_time + design.repairs * design.repair_time
    costs = costs_of(
        system,
        design,
        launches=supply.parking_orders * design.parking_orbits,
        repairs=repairs,
        held=supply.parking_stock * design.order_size * design.parking_orbits
        + (supply.plane_stock + waiting) * system.planes,
    )
    return ServicingOutcome(
        design=design,
        supply=supply,
        costs=costs,
        awaiting_repair=waiting,
        repair_cost=cost_of_one,
        provider_profit=(design.price - cost_of_one) * repairs,
        disposal_age=age / WEEKS_PER_YEAR,
    )


def costs_of(
    system: System, design: ServicingDesign, *, launches: Figure, repairs: Figure, held: Figure
) -> Costs:
    """Price a year's launches and repairs and the satellites held, all for the whole fleet."""
    new = launches * design.parking_order_size * design.order_size
    propellant = transfer_of(system, design).propellant
    return Costs(
        launch=system.launch_price * launches,
        build=system.build_price * new,
        propellant=system.propellant_price_per_kg * propellant * new,
        holding=system.holding_price * held,
        service=design.price * repairs,
    )


def transfer_of(system: System, design: ServicingDesign) -> OrbitTransfer:
    """Work out the wait for an alignment, and the low-thrust climb by the rocket equation."""
    lap = orbits.nodal_lap(system.altitude, design.parking_altitude, system.inclination)
    speed_change = orbits.spiral_speed_change(design.parking_altitude, system.altitude)
    log_mass_ratio = speed_change / (system.specific_impulse * orbits.STANDARD_GRAVITY)
    propellant = system.dry_mass * np.expm1(np.minimum(log_mass_ratio, LARGEST_EXPONENT))
    return OrbitTransfer(
        alignment_period=lap / design.parking_orbits / _SECONDS_PER_WEEK,
        speed_change=speed_change,
        propellant=propellant,
        climb_time=propellant / system.propellant_flow / _SECONDS_PER_WEEK,
    )


def parking_demand(system: System, design: ServicingDesign) -> Figure:
    """Give the batches taken from one parking orbit in a week."""
    new = system.plane_failures * system.new_share(design.repairs) * system.planes
    return new / (design.order_size * design.parking_orbits)


def parking_stock(system: System, design: ServicingDesign) -> Figure:
    """Give the mean number of batches in one parking orbit."""
    lead_time = system.launch_fixed_delay + system.launch_mean_wait
    used = parking_demand(system, design) * lead_time
    return design.parking_reorder_level - used + (design.parking_order_size + 1) / 2


def parking_fill_rate(system: System, design: ServicingDesign) -> Figure:
    """Give the share of orders that find a batch in the first parking orbit to pass."""
    demand, levels = np.broadcast_arrays(
        parking_demand(system, design), design.parking_reorder_level
    )
    shortfall = np.empty(demand.shape)
    for level in np.unique(levels):
        chosen = levels == level
        rates, which = np.unique(demand[chosen], return_inverse=True)
        fixed, random = rates * system.launch_fixed_delay, rates * system.launch_mean_wait
        shortfall[chosen] = poisson.mean_shortfall(int(level), fixed, random)[which]
    return 1 - shortfall / design.parking_order_size


def supply_of(system: System, design: ServicingDesign, parking_fill: Figure = None) -> Supply:
    """Follow the satellites from launch to disposal. The parking fill rate must be above 0."""
    if parking_fill is None:
        parking_fill = parking_fill_rate(system, design)
    failures, new_share = system.plane_failures, system.new_share(design.repairs)
    transfer, demand = transfer_of(system, design), parking_demand(system, design)
    weights = _first_stocked(parking_fill, design.parking_orbits)
    passed = np.arange(weights.shape[-1])
    lead_time = transfer.climb_time + transfer.alignment_period * (weights @ (passed + 0.5))
    period = np.asarray(failures * transfer.alignment_period)[..., None]
    start = np.asarray(failures * transfer.climb_time)[..., None] + passed * period
    shortages = mean_shortage(design.reorder_level, new_share, start, period)
    spares = design.reorder_level - failures * new_share * lead_time + (design.order_size + 1) / 2
    parked = parking_stock(system, design)
    stays = system.stays_as_spare(design.repairs)
    working = (design.repairs + 1) * WEEKS_PER_YEAR / system.failure_rate
    return Supply(
        transfer=transfer,
        new_share=new_share,
        lead_time=lead_time,
        parking_fill_rate=parking_fill,
        plane_fill_rate=1 - np.einsum("...j,...j", weights, shortages) / design.order_size,
        parking_stock=parked,
        plane_stock=spares,
        plane_orders=failures * new_share * WEEKS_PER_YEAR / design.order_size,
        parking_orders=demand * WEEKS_PER_YEAR / design.parking_order_size,
        plane_repairs=failures * (1 - new_share) * WEEKS_PER_YEAR,
        age_without_repair_time=parked / demand + lead_time + stays * spares / failures + working,
    )


def _first_stocked(parking_fill: Figure, parking_orbits: int) -> Floats:
    """Give the chance that an order passes over 0, 1, ... empty parking orbits, on a new axis."""
    empty = 1 - np.asarray(parking_fill)[..., None]
    passed = np.arange(parking_orbits)
    weights = empty ** passed[empty.max() ** passed > _NEGLIGIBLE_WEIGHT]
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))
