"""Fronts in three dimensions, and the limit on the effort of merging fronts."""

import numpy as np

from riskapp.logistics.arrays import Floats, Indices
from riskapp.logistics.errors import StudyTooLargeError
from riskapp.logistics.fronts import front
from riskapp.model.progress import Progress

_MOST_AT_ONCE = 5_000_000
_MOST_IN_ALL = 150_000_000


class Effort:
    """Counts the candidates that a search has weighed, so that a hopeless one ends in seconds."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._spent = progress, 0

    def spend(self, candidates: int) -> None:
        self._progress.check()
        self._spent += candidates + 1000  # Even an empty step takes time.
        if candidates > _MOST_AT_ONCE or self._spent > _MOST_IN_ALL:
            raise StudyTooLargeError(
                "Too many designs weigh nearly the same for the lightest to be proved.",
                "Check the rates and the lead time, merge the lightest parts, or split the study.",
                at="subsystems",
            )


def front_of_three(mass: Floats, loss: Floats, third: Floats, effort: Effort) -> Indices:
    """Pick the front in three dimensions, where the third takes few distinct values."""
    order = np.argsort(third, kind="stable")
    kept, best = [], order[:0]
    for group in np.split(order, np.flatnonzero(np.diff(third[order])) + 1):
        rivals = np.concatenate([best, group])
        effort.spend(len(rivals))
        survivors = front(mass[rivals], loss[rivals])
        kept.append(rivals[survivors[survivors >= len(best)]])
        best = rivals[survivors]
    return np.concatenate(kept)


def pairs_within(room: Floats, costs: Floats, effort: Effort) -> tuple[Indices, Indices]:
    """Pair each item of `room` with the costs that fit in it. The costs must be rising."""
    counts = np.searchsorted(costs, room, side="right")
    total = int(counts.sum())
    effort.spend(total)
    firsts = np.repeat(np.arange(len(room)), counts)
    return firsts, np.arange(total) - np.repeat(np.cumsum(counts) - counts, counts)
