"""The fuzzy importance measure (FIM) and the fuzzy uncertainty importance measure (FUIM).

FIM is how far an event or a cut set moves the top, and FUIM is how far its spread does. They are
those of Suresh, Babar and Raj (1996), in the form that Pansini (2021) uses.

The top is linear in any one item, so both follow from its slope at each vertex:
FIM = |slope| and FUIM = |slope × (vertex - b)|, with |.| the length over the three vertices.
Arrays have a row for each vertex and a column for each item.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.bdd.cutsets import Survival
from riskapp.analysis.quantify.ranks import ranks
from riskapp.analysis.quantify.results import FuzzyImportance

Vertices = NDArray[np.float64]


def fuzzy_importance(
    possibilities: Vertices, slopes: Vertices, *, scale: float = 1.0, least_fim: float | None = None
) -> list[FuzzyImportance]:
    """Measure and rank items whose true slopes are `slopes` times `scale`.

    `least_fim`, in the unit of `slopes`, is for items that are only the head of a longer list.
    """
    fim, fuim = fim_and_fuim(possibilities, slopes)
    fim_ranks, fuim_ranks = ranks(fim, least_fim), ranks(fuim, None if least_fim is None else 0.0)
    return [
        FuzzyImportance(
            possibility=(low, middle, high),
            fim=float(fim[item]) * scale,
            fuim=float(fuim[item]) * scale,
            fim_rank=fim_ranks[item],
            fuim_rank=fuim_ranks[item],
        )
        for item, (low, middle, high) in enumerate(possibilities.T.tolist())
    ]


def fim_and_fuim(
    possibilities: Vertices, slopes: Vertices
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Give each item's FIM and FUIM, without ranks."""
    return length(slopes), length(slopes * (possibilities - possibilities[1]))


def length(vertices: Vertices) -> NDArray[np.float64]:
    """The Euclidean length of each column, without squaring the very small to zero."""
    return np.asarray(np.hypot(np.hypot(vertices[0], vertices[1]), vertices[2]))


class IndependentCutSets:
    """The top as 1 - prod(1 - cut set), over all minimal cut sets.

    A cut set's slope is the product over all the others. With thousands of them it underflows,
    so slopes are given relative to `scale`, which keeps their order and their ranks.
    """

    def __init__(self, survivals: Sequence[Survival]) -> None:
        self._survivals = survivals
        # Where two cut sets are certain, the top stays at 1 whatever one cut set does.
        sloping = [survival for survival in survivals if survival.certain < 2]
        self._log_scale = max((survival.log_others for survival in sloping), default=0.0)
        self.scale = float(np.exp(self._log_scale))
        self.top = (survivals[0].union, survivals[1].union, survivals[2].union)

    def slopes(self, possibilities: Vertices) -> Vertices:
        """Give the top's slope for each of some cut sets, in units of `scale`."""
        slopes = np.zeros_like(possibilities)
        for slope, values, survival in zip(slopes, possibilities, self._survivals, strict=True):
            if survival.certain == 0:
                slope[:] = np.exp(survival.log_others - self._log_scale) / (1 - values)
            elif survival.certain == 1:
                slope[values >= 1] = np.exp(survival.log_others - self._log_scale)
        return slopes
