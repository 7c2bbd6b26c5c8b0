"""Markov chains over stock levels. A distribution is a row, and one transition is `row @ matrix`.

Nothing here subtracts one probability from another, so a chance of 1e-30 keeps its digits. Nor is
LAPACK called, whose threads cost far more than they save on matrices this small.
"""

import numpy as np

from riskapp.logistics import poisson
from riskapp.logistics.arrays import Floats

_NEGLIGIBLE = 1e-200
_RESCALE_ABOVE = 1e50  # Weights that grow from level to level would overflow.


def failure_step(top: int, nominal: int, failures_per_step: float) -> Floats:
    """Give one time step of failures in a plane, where only working satellites fail."""
    levels = np.arange(top + 1)[:, None]
    working = np.minimum(levels, nominal)
    lost = levels - levels.T
    mean = working * failures_per_step
    step = np.where((lost >= 0) & (lost < working), poisson.exactly(np.abs(lost), mean), 0.0)
    step[levels, levels - working] = poisson.at_least(working, mean)
    return step


def power_and_sum(step: Floats, count: int) -> tuple[Floats, Floats]:
    """Give step^count and I + step + ... + step^(count - 1), by doubling."""
    power, total = np.eye(len(step)), np.zeros_like(step)
    for bit in f"{count:b}":
        total, power = total + total @ power, power @ power
        if bit == "1":
            total, power = total + power, power @ step
    return power, total


def visits(step: Floats, *, stop: float = 0.0, lowest: int = 0) -> Floats:
    """Count the visits to each level, from each level, of a stock that can only fall.

    The count ends with chance `stop` at each step, or when the stock falls below `lowest`. This is
    (I - (1 - stop) step)^-1 over the levels from `lowest` up.
    """
    falls = (1 - stop) * np.tril(step, -1)[lowest:]
    leaving = stop + falls.sum(axis=1)
    counts = np.diag(1 / leaving)
    for row in range(1, len(counts)):
        counts[row, :row] = falls[row, lowest : lowest + row] @ counts[:row, :row] / leaving[row]
    return counts


def run_down(step: Floats, reorder_level: int) -> tuple[Floats, Floats]:
    """Follow a stock from each level above the reorder level until it orders.

    Gives the expected visits to each of those levels, and the distribution of the level at the
    order.
    """
    above = reorder_level + 1
    stays = visits(step, lowest=above)
    return stays, stays @ step[above:, :above]


def delivered(levels: Floats, order_size: int) -> Floats:
    """Raise distributions over the levels 0 to r by one order, to the levels 0 to r + q."""
    return np.concatenate([np.zeros((*levels.shape[:-1], order_size)), levels], axis=-1)


def stationary(transition: Floats) -> Floats:
    """Give the long-run distribution, by the elimination of Grassmann, Taksar and Heyman (1985)."""
    reduced, size = transition.copy(), len(transition)
    lowest = 0
    for level in range(size - 1, 0, -1):
        falls = reduced[level, :level]
        leaving = falls.sum()
        if leaving < _NEGLIGIBLE:  # The levels below this one are never reached again.
            lowest = level
            break
        rises = reduced[:level, level]
        rises /= leaving
        first = rises.astype(bool).argmax()  # Most levels cannot rise this far in one move.
        reduced[first:level, :level] += rises[first:, None] * falls
    weights = np.zeros(size)
    weights[lowest] = 1.0
    for level in range(lowest + 1, size):
        weights[level] = weights[:level] @ reduced[:level, level]
        if weights[level] > _RESCALE_ABOVE:
            weights = weights / weights[level]
    return normalised(weights)


def normalised(weights: Floats) -> Floats:
    return weights / float(weights.sum())


def mean_level(distribution: Floats) -> float:
    return float(distribution @ np.arange(len(distribution)))


def chance_below(distribution: Floats, level: int) -> float:
    return min(1.0, float(distribution[:level].sum()))


def chances_at_least(distribution: Floats) -> Floats:
    """Give P(level >= k) for each level k."""
    return np.cumsum(distribution[::-1])[::-1]
