"""From a spares study's inputs to whole time steps."""

import math

from riskapp.display.numbers import number
from riskapp.logistics import orbits
from riskapp.logistics.durations import DAYS_PER_YEAR
from riskapp.logistics.errors import StudyError, StudyTooLargeError
from riskapp.logistics.spares.constellation import Constellation, Parking, Policy
from riskapp.logistics.spares.inputs import (
    ConstellationInputs,
    IndirectInputs,
)

MOST_STEPS = 100_000_000  # In a lead time, or in a lap of the parking orbits.
_SECONDS_PER_DAY = 86_400


def constellation_of(inputs: ConstellationInputs) -> Constellation:
    """Count the rate and the lead time in steps. The fixed delay must be a whole number of them."""
    step = inputs.time_step
    _check_steps(inputs.launch_fixed_delay + inputs.launch_mean_wait, step, "A lead time")
    delay = inputs.launch_fixed_delay
    if not _is_multiple(delay, step):
        raise StudyError(
            f"{_days(delay)} is not a whole number of time steps of {_days(step)}.",
            f"Use {_nearest(delay, step, fewest=0)}, or a time step that divides it.",
            at="launch_fixed_delay",
        )
    return Constellation(
        planes=inputs.planes,
        nominal=inputs.satellites_per_plane,
        failure_rate=inputs.failure_rate * step / DAYS_PER_YEAR,
        fixed_delay=round(delay / step),
        mean_wait=inputs.launch_mean_wait / step,
        step_days=step,
    )


def lap_days(inputs: IndirectInputs) -> float:
    """Give the time until a plane meets the same parking orbit again, before any rounding."""
    parking = inputs.parking
    if parking.contact_period is not None:
        return parking.contact_period * inputs.planes
    # Without a contact period, the study's check asks for the orbits.
    assert parking.altitude is not None
    assert parking.plane_altitude is not None
    assert parking.inclination is not None
    seconds = orbits.nodal_lap(parking.plane_altitude, parking.altitude, parking.inclination)
    return seconds / _SECONDS_PER_DAY


def parking_of(inputs: IndirectInputs) -> Parking:
    """Fit the contact periods of both planes and parking orbits to whole steps."""
    parking, planes, step = inputs.parking, inputs.planes, inputs.time_step
    lap, period = lap_days(inputs), parking.contact_period
    _check_steps(lap, step, "One lap of a parking orbit past all the planes")
    unit = math.lcm(planes, parking.orbits)
    if period is not None and not _is_multiple(lap, unit * step):
        raise StudyError(
            f"A parking orbit would meet a plane every {_days(period)}, and a plane would meet a "
            f"parking orbit every {_days(lap / parking.orbits)}. Both must be whole numbers of "
            f"time steps of {_days(step)}.",
            f"Use {_nearest(period, unit * step / planes, fewest=1)}, or a time step that divides "
            "both.",
            at="parking.contact_period",
        )
    steps = unit * max(1, round(lap / step / unit))
    return Parking(
        orbits=parking.orbits, policy=Policy(parking.reorder_level, parking.order_size), lap=steps
    )


def _check_steps(days: float, step: float, what: str) -> None:
    if days / step > MOST_STEPS:
        raise StudyTooLargeError(
            f"{what} is {number(days / step)} time steps, which is too large to solve.",
            f"The limit is {MOST_STEPS:,}. Use a longer time step.",
            at="time_step",
        )


def _is_multiple(days: float, unit: float) -> bool:
    return math.isclose(days / unit, round(days / unit), rel_tol=1e-9)


def _nearest(days: float, unit: float, *, fewest: int) -> str:
    counts = {max(fewest, rounded(days / unit)) for rounded in (math.floor, math.ceil)}
    return " or ".join(_days(count * unit) for count in sorted(counts))


def _days(days: float) -> str:
    digits = number(days, 10)
    return f"{digits} {'day' if digits == '1' else 'days'}"
