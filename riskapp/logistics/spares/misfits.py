"""Where a stock policy is far too large for its constellation."""

from collections.abc import Iterator

from riskapp.display.numbers import counted, number
from riskapp.logistics.inputs import Values
from riskapp.logistics.spares.constellation import DAYS_PER_YEAR
from riskapp.logistics.study_kind import Misfit

PUBLISHED_PLANES = 40
_LONG_STOCK = 20  # Years. No satellite is stored for so long.
# With this many spares for each failure in a lead time, and as many again, none ever runs out.
_AMPLE = 6


def plane_misfits(values: Values) -> Iterator[Misfit]:
    working, level, size = (
        values[key] for key in ("satellites_per_plane", "reorder_level", "order_size")
    )
    if level is None:
        return
    failures = working * values["failure_rate"]  # A year, in one plane.
    lead_time = (values["launch_fixed_delay"] + values["launch_mean_wait"]) / DAYS_PER_YEAR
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


def parking_misfits(values: Values) -> Iterator[Misfit]:
    yield from plane_misfits(values)
    parking, planes = values["parking"], values["planes"]
    failures = planes * values["satellites_per_plane"] * values["failure_rate"]
    batches = failures / values["order_size"] / parking["orbits"]  # A year, from one orbit.
    for key in ("reorder_level", "order_size"):
        if parking[key] > _LONG_STOCK * batches:
            years = number(parking[key] / batches, 3)
            yield ("parking", key), f"So many batches would last a parking orbit {years} years."
    if planes != PUBLISHED_PLANES:
        why = (
            f"It is the time between two of {PUBLISHED_PLANES} planes, not of {planes:,}. Give "
            "your own, or the altitudes and the inclination in its place."
        )
        yield ("parking", "contact_period"), why
