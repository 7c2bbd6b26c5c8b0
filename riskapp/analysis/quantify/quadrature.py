"""Integrals over the mission of many curves at once, which jump at known moments.

scipy's `quad_vec` asks for one time per call, and each call costs a pass over the whole tree.
Here a call takes thousands of times. Each piece gets Lobatto's rule of five points (Abramowitz
and Stegun, 25.4.32), and is split while that differs from Simpson's. Both rules use the ends,
where a quick repair shows.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from riskapp.model.laws.base import Schedule
from riskapp.model.laws.periodic_test import SAME_INSTANT
from riskapp.model.progress import Progress

Floats = NDArray[np.float64]
Curves = Callable[[Floats], Floats]  # From times to a row for each, with a column for each curve.

MOST_PIECES = 1_000_000
_MOST_VALUES = 200_000_000  # Pieces times curves.
_VALUES_PER_CALL = 2_000_000
_EVEN_PIECES = 64
_TOLERANCE = 3e-7  # Of Simpson's rule. Lobatto's, which is the one used, is far closer.
_MOST_ROUNDS = 40
_FEW_PIECES = 100
_PLACES = (1 + np.array([-1, -math.sqrt(3 / 7), 0, math.sqrt(3 / 7), 1])) / 2
_LOBATTO = np.array([9, 49, 64, 49, 9]) / 180
_SIMPSON = np.array([1, 0, 4, 0, 1]) / 6
_HALVES = np.array([0, 0.5, 1])
# For a few stubborn pieces: eighths, of which the first is cut ever finer towards its start.
_LADDER = np.concatenate([[0], 2.0 ** np.arange(-11, -3), np.arange(1, 9) / 8])


class NoIntegralError(Exception):
    """The message says why, as a clause."""


@dataclass(frozen=True, slots=True)
class Integrals:
    """The area under each curve, and the points at which the curves were evaluated."""

    totals: Floats  # NaN for a curve that is NaN anywhere.
    hours: Floats  # Every time that was tried, rising...
    first_curve: Floats  # ...and the first curve's value there.
    weights: Floats  # The hours that each time stands for: 0 if its piece was split.


def integrate(
    curves: Curves,
    count: int,
    hours: float,
    schedules: Collection[Schedule],
    progress: Progress,
    negligible: Callable[[Floats], Floats] = np.zeros_like,
    tolerance: float = _TOLERANCE,
) -> Integrals:
    """Integrate `count` curves, none of them negative, from 0 to `hours`.

    From the totals so far, `negligible` may give each curve a size below which it needs no
    precision of its own.
    """
    if not hours:
        raise NoIntegralError("the mission time is 0")
    allowed = min(MOST_PIECES, _MOST_VALUES // count)
    cuts = _cuts(hours, schedules, allowed)
    # Just inside each piece, so that its ends fall on its own side of a jump.
    pieces = np.column_stack(
        [cuts[:-1] * (1 + 4 * SAME_INSTANT), cuts[1:] * (1 - 4 * SAME_INSTANT)]
    )
    totals, tried = np.zeros(count), []
    per_call = max(1, _VALUES_PER_CALL // (len(_PLACES) * count))
    for _ in range(_MOST_ROUNDS):
        rough = []
        for start in range(0, len(pieces), per_call):
            progress.report(start / len(pieces), "Averaging over the mission")
            batch = pieces[start : start + per_call]
            times, widths = _between(batch, _PLACES).ravel(), batch[:, 1] - batch[:, 0]
            values = curves(times).T
            by_piece = values.reshape(-1, len(_PLACES))
            areas = (by_piece @ _LOBATTO).reshape(count, -1) * widths
            errors = np.abs(by_piece @ (_LOBATTO - _SIMPSON)).reshape(count, -1) * widths
            # A piece may also use up a share of the error that the total can bear.
            shares = np.maximum(widths / hours, 0.1 / len(pieces))
            bearable = areas + np.outer(np.fmax(totals, negligible(totals)), shares)
            is_rough = (errors > tolerance * bearable).any(axis=0)
            is_rough &= widths > SAME_INSTANT * batch[:, 1]
            totals += areas.sum(axis=1, where=~is_rough)
            weights = np.outer(widths * ~is_rough, _LOBATTO).ravel()
            tried.append(np.stack([times, values[0], weights]))
            rough.append(batch[is_rough])
        pieces = _split(np.concatenate(rough))
        if not len(pieces):
            points = np.concatenate(tried, axis=1)
            return Integrals(totals, *points[:, np.argsort(points[0], kind="stable")])
        if len(pieces) > allowed:
            break
    raise NoIntegralError("its curve over time changes too often or too steeply")


def _cuts(hours: float, schedules: Collection[Schedule], allowed: int) -> Floats:
    """Give the times that bound the first pieces: even steps, and every jump of a curve."""
    moments, count = [np.linspace(0, hours, _EVEN_PIECES + 1)], 0.0
    for schedule in schedules:
        repeats = (hours - schedule.first) / schedule.interval if schedule.interval else 0.0
        count += max(repeats, 0.0)
        if count > allowed:
            raise NoIntegralError(f"the mission has more than {allowed:,} tests")
        moments.append(schedule.first + np.arange(int(repeats) + 1) * (schedule.interval or 0.0))
    cuts = np.unique(np.clip(np.concatenate(moments), 0, hours))
    are_apart = np.diff(cuts) > 16 * SAME_INSTANT * cuts[1:]
    return np.append(cuts[:-1][are_apart], hours)


def _between(pieces: Floats, places: Floats) -> Floats:
    """Give the times at some shares of the way through each piece."""
    return np.asarray(pieces[:, :1] * (1 - places) + pieces[:, 1:] * places)


def _split(pieces: Floats) -> Floats:
    cuts = _between(pieces, _LADDER if len(pieces) <= _FEW_PIECES else _HALVES)
    return np.column_stack([cuts[:, :-1].ravel(), cuts[:, 1:].ravel()])
