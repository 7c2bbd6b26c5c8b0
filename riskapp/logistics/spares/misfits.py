"""Where a stock policy is far too large for its constellation."""

from collections.abc import Iterator

from riskapp.display.numbers import counted, number
from riskapp.logistics.durations import DAYS_PER_YEAR
from riskapp.logistics.spares.inputs import (
    DirectInputs,
    IndirectInputs,
)
from riskapp.logistics.study_kind import Misfit

PUBLISHED_PLANES = 40
_LONG_STOCK = 20  # Years. No satellite is stored for so long.
# A plane practically never runs out with this many spares, plus this many for each failure that
# it expects in a lead time.
_AMPLE = 6


def plane_misfits(inputs: DirectInputs | IndirectInputs) -> Iterator[Misfit]:
    """Find a reorder level or an order size that is out of proportion to a plane."""
    working, level, size = inputs.satellites_per_plane, inputs.reorder_level, inputs.order_size
    if level is None or size is None:
        return
    failures = working * inputs.failure_rate  # A year, in one plane.
    lead_time = (inputs.launch_fixed_delay + inputs.launch_mean_wait) / DAYS_PER_YEAR
    spares = level - working
    if spares > working or spares > _AMPLE * (1 + failures * lead_time):
        why = (
            f"A plane of {counted(working, 'satellite')} would order while it still has "
            f"{counted(spares, 'spare')}. Try {working + 1}."
        )
        yield ("reorder_level",), why
    elif spares < 0:
        why = f"A plane would order only when it is below strength. Try {working + 1}."
        yield ("reorder_level",), why
    if size > _LONG_STOCK * failures:
        yield ("order_size",), f"One order would last a plane {number(size / failures, 3)} years."


def parking_misfits(inputs: IndirectInputs) -> Iterator[Misfit]:
    """Find the same for the parking orbits, and a contact period made for other planes."""
    yield from plane_misfits(inputs)
    parking, planes = inputs.parking, inputs.planes
    failures = planes * inputs.satellites_per_plane * inputs.failure_rate
    batches = failures / inputs.order_size / parking.orbits  # A year, from one orbit.
    policy = {"reorder_level": parking.reorder_level, "order_size": parking.order_size}
    for key, count in policy.items():
        if count > _LONG_STOCK * batches:
            years = number(count / batches, 3)
            yield ("parking", key), f"So many batches would last a parking orbit {years} years."
    if planes != PUBLISHED_PLANES:
        why = (
            f"It is the time between two of {PUBLISHED_PLANES} planes, not of {planes:,}. Give "
            "your own, or the altitudes and the inclination in its place."
        )
        yield ("parking", "contact_period"), why
