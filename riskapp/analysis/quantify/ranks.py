"""Ranks, where 1 is the worst: in five bands for FIM and FUIM, in order for other measures."""

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.quantify.results import FIM_BANDS

_SAME = 1e-12  # Relative differences below this are rounding.
_TIED = 1e-9  # Likewise, for sums over many cut sets.


def places(values: NDArray[np.float64]) -> list[int]:
    """Rank by order, the greatest first. Equal values share a place, as in 1, 2, 2, 4.

    Classic measures span many powers of ten, so equal bands would put nearly all in the last.
    """
    known = np.nan_to_num(values)
    not_greater = np.searchsorted(np.sort(known), known + _TIED * np.abs(known), side="right")
    return [int(place) for place in len(known) - not_greater + 1]


def ranks(values: NDArray[np.float64], least: float | None = None) -> list[int]:
    """Rank by five equal bands from the least value to the greatest (Pansini, 2021).

    Equal values all rank 1, unless they are all zero. `least` is for values that are
    only the upper end of a longer list.
    """
    known = np.nan_to_num(values)
    greatest = known.max(initial=0.0)
    if greatest <= 0:
        return [FIM_BANDS] * len(known)
    span = greatest - (known.min() if least is None else least)
    if span <= _SAME * greatest:
        return [1] * len(known)
    # A value on the line between two bands belongs to the worse one, whatever the rounding.
    bands = np.ceil((greatest - known) / span * FIM_BANDS - _TIED)
    return [int(band) for band in np.clip(bands, 1, FIM_BANDS)]
