"""Circular Earth orbits. Lengths are in km, times in seconds and angles in degrees."""

import math
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:  # Inputs are checked against these formulas before numpy is loaded.
    from riskapp.logistics.arrays import Floats

EARTH_RADIUS = 6378.137
GRAVITATIONAL_PARAMETER = 398600.4418  # km^3/s^2
OBLATENESS = 1.08263e-3  # J2
STANDARD_GRAVITY = 9.80665e-3  # km/s^2
LEAST_GAP = 1.0  # Between the altitudes of orbits that are to drift past each other.

Altitude = TypeVar("Altitude", float, "Floats")


def phasing_time(lead: float, radius: float, lowest_altitude: float) -> float:
    """Time to meet a target on the same orbit, which the chaser leads by a fraction of a turn.

    The chaser flies one lap of an ellipse. Where that would dip below the lowest altitude, it
    flies a higher one while the target goes round once more.
    """
    if lead == 0:
        return 0.0
    period = math.tau * math.sqrt(radius**3 / GRAVITATIONAL_PARAMETER)
    fewest_turns = math.pow((radius + EARTH_RADIUS + lowest_altitude) / (2 * radius), 1.5)
    return (lead + max(0, math.ceil(fewest_turns - lead))) * period


def nodal_lap(altitude: float, other_altitude: Altitude, inclination: float) -> Altitude:
    """Time in which the nodes of two orbits drift a full turn apart, and so line up again."""
    drift = _nodal_drift(other_altitude, inclination) - _nodal_drift(altitude, inclination)
    return math.tau / abs(drift)


def is_polar(inclination: float) -> bool:
    """Say whether the nodes stand still, at any altitude."""
    return abs(inclination - 90) < 1e-6


def spiral_speed_change(low_altitude: Altitude, high_altitude: float) -> Altitude:
    """Delta-v, in km/s, of a low-thrust climb from one orbit to another."""
    return _speed(low_altitude) - _speed(high_altitude)


def _nodal_drift(altitude: Altitude, inclination: float) -> Altitude:
    """Give the rate, in radians a second, at which the Earth's oblateness (J2) turns a node."""
    radius = EARTH_RADIUS + altitude
    scale = -1.5 * OBLATENESS * EARTH_RADIUS**2 * math.cos(math.radians(inclination))
    return scale * _speed(altitude) / (radius * radius * radius)


def _speed(altitude: Altitude) -> Altitude:
    speed: Altitude = (GRAVITATIONAL_PARAMETER / (EARTH_RADIUS + altitude)) ** 0.5
    return speed
