"""Checks between the inputs of a spares study."""

from riskapp.logistics import orbits
from riskapp.logistics.errors import ImpossibleTargetError, StudyError, StudyTooLargeError
from riskapp.logistics.spares.inputs import (
    MOST_LEVELS,
    DirectInputs,
    IndirectInputs,
    ParkingInputs,
    PolicySearch,
)
from riskapp.logistics.spares.time_steps import constellation_of, parking_of

MOST_GRID_LEVELS = 500_000  # Policies searched, times the levels of the largest.


def check_direct(inputs: DirectInputs) -> None:
    """Ask for a whole policy or for prices, and refuse what is too large to solve."""
    constellation_of(inputs)
    level, size = inputs.reorder_level, inputs.order_size
    if level is not None and size is not None:
        _check_levels(level + size, "reorder_level")
    elif level is not None or size is not None or not inputs.optimise:
        remedy = "Give both a reorder level and an order size, or neither and prices to optimise."
        missing = "reorder_level" if level is None else "order_size"
        raise StudyError("It is missing.", remedy, at=missing)
    if inputs.optimise:
        _check_search(inputs.optimise, inputs.satellites_per_plane)


def check_indirect(inputs: IndirectInputs) -> None:
    """Ask for contacts that fit the time step, and refuse what is too large to solve."""
    constellation_of(inputs)
    parking = inputs.parking
    _check_levels(inputs.reorder_level + inputs.order_size, "reorder_level")
    _check_levels(parking.reorder_level + parking.order_size, "parking.reorder_level")
    _check_contacts(parking)
    parking_of(inputs)


def _check_contacts(parking: ParkingInputs) -> None:
    """Ask for the contact period, or else for orbits that drift past each other."""
    orbit = {
        "altitude": parking.altitude,
        "plane_altitude": parking.plane_altitude,
        "inclination": parking.inclination,
    }
    missing = [key for key, value in orbit.items() if value is None]
    has_orbit = len(missing) < len(orbit)
    remedy = "Give either the contact period, or both altitudes and the inclination."
    if parking.contact_period is not None:
        if has_orbit:
            problem = "It is given as well as an orbit."
            raise StudyError(problem, remedy, at="parking.contact_period")
        return
    if parking.altitude is None or parking.plane_altitude is None or parking.inclination is None:
        blamed = missing[0] if has_orbit else "contact_period"
        raise StudyError("It is missing.", remedy, at=("parking", blamed))
    if abs(parking.altitude - parking.plane_altitude) < orbits.LEAST_GAP:
        problem = "Orbits at the same altitude never drift past each other, so have no contacts."
        raise StudyError(problem, "Lower the parking orbits.", at="parking.altitude")
    if orbits.is_polar(parking.inclination):
        problem = "Polar orbits never drift past each other, so have no contacts."
        raise StudyError(problem, "Use an inclination other than 90 deg.", at="parking.inclination")


def _check_search(search: PolicySearch, nominal: int) -> None:
    highest, capacity = search.highest_reorder_level(nominal), search.launcher_capacity
    at = "optimise.max_reorder_level"
    if search.shortage_limit == 0:
        raise ImpossibleTargetError(
            "No policy can meet a shortage limit of 0, since a launch can always be late.",
            "Allow a small share of time below strength, such as 0.01.",
            at="optimise.shortage_limit",
        )
    if highest < nominal:
        problem = f"It is below the {nominal} satellites per plane, where the search starts."
        raise StudyError(problem, f"Raise it to at least {nominal}.", at=at)
    levels, policies = highest + capacity, (highest - nominal + 1) * capacity
    _check_levels(levels, at)
    if policies * levels > MOST_GRID_LEVELS:
        raise StudyTooLargeError(
            f"{policies:,} policies of up to {levels} stock levels are too large a search: the "
            f"limit is {MOST_GRID_LEVELS // levels:,} of that size.",
            "Lower the highest reorder level.",
            at=at,
        )


def _check_levels(top: int, at: str) -> None:
    if top > MOST_LEVELS:
        problem = f"With one order on top, the stock could reach {top:,}: too large to solve."
        raise StudyTooLargeError(problem, f"The limit is {MOST_LEVELS}.", at=at)
