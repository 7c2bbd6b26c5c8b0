"""From a spares study's values to whole time steps, with the checks that this needs."""

import math

from riskapp.display.numbers import number
from riskapp.logistics import orbits
from riskapp.logistics.errors import ImpossibleTargetError, StudyError, StudyTooLargeError
from riskapp.logistics.inputs import Values
from riskapp.logistics.spares.constellation import DAYS_PER_YEAR, Constellation, Parking, Policy

MOST_LEVELS = 500  # Reorder level plus order size.
MOST_STEPS = 100_000_000  # In a lead time, or in a lap of the parking orbits.
MOST_GRID_LEVELS = 500_000  # Policies searched, times the levels of the largest.
_ORBIT_KEYS = ("altitude", "plane_altitude", "inclination")
_SECONDS_PER_DAY = 86_400


def constellation_of(values: Values) -> Constellation:
    step = values["time_step"]
    _check_steps(values["launch_fixed_delay"] + values["launch_mean_wait"], step, "A lead time")
    delay = values["launch_fixed_delay"]
    if not _is_multiple(delay, step):
        raise StudyError(
            f"{_days(delay)} is not a whole number of time steps of {_days(step)}.",
            f"Use {_nearest(delay, step, fewest=0)}, or a time step that divides it.",
            at="launch_fixed_delay",
        )
    return Constellation(
        planes=values["planes"],
        nominal=values["satellites_per_plane"],
        failure_rate=values["failure_rate"] * step / DAYS_PER_YEAR,
        fixed_delay=round(delay / step),
        mean_wait=values["launch_mean_wait"] / step,
        step_days=step,
    )


def policy_of(table: Values) -> Policy:
    return Policy(table["reorder_level"], table["order_size"])


def max_reorder_level(values: Values) -> int:
    return int(values["optimise"]["max_reorder_level"] or values["satellites_per_plane"] + 10)


def lap_days(values: Values) -> float:
    """Give the time until a plane meets the same parking orbit again, before any rounding."""
    parking = values["parking"]
    if parking["contact_period"] is not None:
        return float(parking["contact_period"] * values["planes"])
    altitude, plane_altitude, inclination = (float(parking[key]) for key in _ORBIT_KEYS)
    return orbits.nodal_lap(plane_altitude, altitude, inclination) / _SECONDS_PER_DAY


def parking_of(values: Values) -> Parking:
    """Fit the contacts to the steps, so that planes and parking orbits count the same ones."""
    parking, planes, step = values["parking"], values["planes"], values["time_step"]
    lap, period = lap_days(values), parking["contact_period"]
    _check_steps(lap, step, "One lap of a parking orbit past all the planes")
    unit = math.lcm(planes, parking["orbits"])
    if period is not None and not _is_multiple(lap, unit * step):
        raise StudyError(
            f"A parking orbit would meet a plane every {_days(period)}, and a plane would meet a "
            f"parking orbit every {_days(lap / parking['orbits'])}. Both must be whole numbers of "
            f"time steps of {_days(step)}.",
            f"Use {_nearest(period, unit * step / planes, fewest=1)}, or a time step that divides "
            "both.",
            at="parking.contact_period",
        )
    steps = unit * max(1, round(lap / step / unit))
    return Parking(orbits=parking["orbits"], policy=policy_of(parking), lap=steps)


def check_direct(values: Values) -> None:
    constellation_of(values)
    missing = [key for key in ("reorder_level", "order_size") if values[key] is None]
    if len(missing) == 1 or (missing and not values["optimise"]):
        remedy = "Give both a reorder level and an order size, or neither and prices to optimise."
        raise StudyError("It is missing.", remedy, at=missing[0])
    if not missing:
        _check_levels(policy_of(values).top, "reorder_level")
    if values["optimise"]:
        _check_search(values)


def check_indirect(values: Values) -> None:
    constellation_of(values)
    parking = values["parking"]
    _check_levels(policy_of(values).top, "reorder_level")
    _check_levels(policy_of(parking).top, "parking.reorder_level")
    missing = [key for key in _ORBIT_KEYS if parking[key] is None]
    remedy = "Give either the contact period, or both altitudes and the inclination."
    if parking["contact_period"] is not None:
        if len(missing) < len(_ORBIT_KEYS):
            raise StudyError(
                "It is given as well as an orbit.", remedy, at="parking.contact_period"
            )
    elif missing:
        blamed = "contact_period" if len(missing) == len(_ORBIT_KEYS) else missing[0]
        raise StudyError("It is missing.", remedy, at=("parking", blamed))
    elif abs(parking["altitude"] - parking["plane_altitude"]) < orbits.LEAST_GAP:
        problem = "Orbits at the same altitude never drift past each other, so have no contacts."
        raise StudyError(problem, "Lower the parking orbits.", at="parking.altitude")
    elif orbits.is_polar(parking["inclination"]):
        problem = "Polar orbits never drift past each other, so have no contacts."
        raise StudyError(problem, "Use an inclination other than 90 deg.", at="parking.inclination")
    parking_of(values)


def _check_search(values: Values) -> None:
    nominal, highest = values["satellites_per_plane"], max_reorder_level(values)
    capacity, at = values["optimise"]["launcher_capacity"], "optimise.max_reorder_level"
    if values["optimise"]["shortage_limit"] == 0:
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
    return f"{number(days, 10)} day"
