"""Checks between the servicing study's inputs."""

from collections.abc import Iterator

from riskapp.display.numbers import number
from riskapp.logistics import orbits
from riskapp.logistics.errors import StudyError
from riskapp.logistics.servicing.inputs import (
    OwnDesign,
    ServicingInputs,
)
from riskapp.logistics.servicing.system import Service
from riskapp.logistics.study_kind import Misfit

_PUBLISHED_FAILURES = 320  # A year, in the whole constellation.
_STOCK_KEYS = ("reorder_level", "order_size", "parking_reorder_level", "parking_order_size")


def check_inputs(inputs: ServicingInputs) -> None:
    """Refuse orbits that give no contacts, and an own design whose repairs are not on offer."""
    if orbits.is_polar(inputs.inclination):
        problem = "Polar orbits never drift past each other, so no spare could reach a plane."
        raise StudyError(problem, "Use an inclination other than 90 deg.", at="inclination")
    low, high = inputs.optimise.parking_altitude
    if low > high:
        problem = "The lowest altitude is above the highest."
        raise StudyError(problem, "Give the lowest first.", at="optimise.parking_altitude")
    design = inputs.design
    at = "design.parking_altitude" if design else "optimise.parking_altitude"
    check_below_planes(design.parking_altitude if design else low, inputs.altitude, at)
    if design and design.repairs:
        _check_repairs(design, inputs.service)


def misfits(inputs: ServicingInputs) -> Iterator[Misfit]:
    """Find a launcher, altitudes or stocks that are out of proportion to the constellation."""
    fleet = inputs.planes * inputs.satellites_per_plane
    if inputs.launcher_capacity > fleet:
        why = (
            f"The launcher holds more than the whole constellation of {fleet:,}. Give your own, "
            "with its price."
        )
        yield ("launcher_capacity",), why
    if inputs.optimise.parking_altitude[1] > inputs.altitude:
        why = f"The range reaches above the planes, at {number(inputs.altitude)} km."
        yield ("optimise", "parking_altitude"), why
    failures = fleet * inputs.failure_rate
    if failures < _PUBLISHED_FAILURES / 2 or failures > 2 * _PUBLISHED_FAILURES:
        why = f"It was sized for {_PUBLISHED_FAILURES} failures a year, not {number(failures, 3)}."
        yield from ((("design", key), why) for key in _STOCK_KEYS)


def check_below_planes(parking_altitude: float, altitude: float, at: str) -> None:
    """Refuse a parking orbit that is too high to drift past the planes."""
    if parking_altitude > altitude - orbits.LEAST_GAP:
        raise StudyError(
            f"A parking orbit at {number(parking_altitude)} km is not below the planes, at "
            f"{number(altitude)} km.",
            f"Keep it at least {number(orbits.LEAST_GAP)} km lower.",
            at=at,
        )


def _check_repairs(design: OwnDesign, service: Service | None) -> None:
    if not service:
        remedy = "Describe the servicing in orbit, or set the repairs to 0."
        raise StudyError("The study has no servicing.", remedy, at="design.repairs")
    if design.repair_time is None:
        raise StudyError(
            "It is missing.", "A design with repairs needs it.", at="design.repair_time"
        )
    if design.repair_time <= service.ideal_repair_time:
        ideal = number(service.ideal_repair_time)
        raise StudyError(
            "No spending gets a repair done in the ideal time or less.",
            f"Allow more than {ideal} {'week' if ideal == '1' else 'weeks'}.",
            at="design.repair_time",
        )
