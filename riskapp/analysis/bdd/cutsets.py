"""What can be asked of a tree's minimal cut sets, without ever holding them all."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from riskapp.analysis.bdd.cut_set_search import CutSet, CutSetSearch
from riskapp.analysis.bdd.families import Families, count_by_order
from riskapp.analysis.bdd.kernels import passes
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.progress import Progress

__all__ = ["CutSet", "CutSets", "Survival"]

# With this many cut sets above one half, the chance that none occurs is below the least float.
_MOST_TAKEN_SINGLY = 1100
# The other cut sets are at most one half, so this many terms of the series give every digit.
_MOST_POWERS = 60
_NEGLIGIBLE_SHARE = 1e-17


@dataclass(frozen=True, slots=True)
class Survival:
    """The product of (1 - probability) over all cut sets, as if they were independent."""

    certain: int  # How many have probability 1...
    log_others: float  # ...and the logarithm of the product over the rest.

    @property
    def union(self) -> float:
        """The chance that at least one cut set occurs: the min-cut upper bound."""
        return 1.0 if self.certain else abs(math.expm1(self.log_others))


class CutSets:
    """All the minimal cut sets of one root.

    In each method, `probabilities` is one case: a value for each event.
    """

    def __init__(self, families: Families, progress: Progress) -> None:
        self._families = families
        self.by_order = count_by_order(families, progress)
        self.count = sum(self.by_order.values())

    def most_probable(
        self,
        probabilities: Floats,
        limit: int,
        progress: Progress | None = None,
        max_order: int | None = None,
    ) -> list[CutSet]:
        """List by falling probability, then by order, then by the events' positions."""
        search = CutSetSearch(self._families, probabilities, progress, max_order)
        return search.ranked(search.best_first(limit))

    def stream(
        self,
        probabilities: Floats | None = None,
        *,
        max_order: int | None = None,
        min_probability: float = 0.0,
        progress: Progress | None = None,
    ) -> Iterator[CutSet]:
        """Give every cut set within the limits, in constant memory and in no useful order."""
        if probabilities is None or min_probability <= 0:
            ones = np.ones(self._families.event_count)
            return CutSetSearch(self._families, ones, progress, max_order).depth_first()
        search = CutSetSearch(self._families, probabilities, progress, max_order)
        # A cut set right on the limit stays in, whichever way its product was rounded.
        least, values = min_probability * (1 - 1e-12), probabilities.tolist()
        found = search.depth_first(min_probability)
        return (events for events in found if math.prod([values[at] for at in events]) >= least)

    def total(self, probabilities: Floats) -> float:
        """The sum of all the cut sets' probabilities."""
        return float(self._sums(probabilities)[self._families.root])

    def fussell_vesely(self, probabilities: Floats) -> Floats:
        """For each event, the share of `total` from the cut sets that hold it; NaN if that is 0."""
        families, sums = self._families, self._sums(probabilities)
        slopes = np.zeros_like(sums)
        slopes[families.root] = 1.0
        span = range(len(families.nodes) - 1, 0, -1)
        passes.spread_products.sweep(
            span, Progress(), families.nodes, families.tested, sums, slopes
        )
        with np.errstate(all="ignore"):
            shares: Floats = probabilities * slopes[families.first_event :: 2] / sums[families.root]
        return np.minimum(shares, 1.0)

    def survival(self, probabilities: Floats) -> Survival:
        """Cover all cut sets, however many, by log(1 - P) = -(P + P^2 / 2 + P^3 / 3 + ...).

        Each power is summed in one pass. The series is slow near 1, so those go one by one.
        """
        ranked = CutSetSearch(self._families, probabilities, None, None).best_first(
            _MOST_TAKEN_SINGLY
        )
        chances = (float(np.prod(probabilities[list(events)])) for events in ranked)
        large = np.array(list(takewhile(lambda chance: chance > 0.5, chances)))
        certain = int(np.count_nonzero(large == 1.0))
        logarithm = float(np.log1p(-large[large < 1.0]).sum())
        if len(large) < self.count:
            for power in range(1, _MOST_POWERS):
                term = (self.total(probabilities**power) - float((large**power).sum())) / power
                logarithm -= max(term, 0.0)
                if math.isnan(term) or term <= _NEGLIGIBLE_SHARE * -logarithm:
                    break
        return Survival(certain, logarithm)

    def _sums(self, probabilities: Floats) -> Floats:
        return self._families.fold(passes.sum_products, (0.0, 1.0), probabilities, Progress())
