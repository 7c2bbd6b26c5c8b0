"""A worksheet's figures taken together: its Pareto ranking and its items' criticality numbers."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from riskapp.analysis.fmeca import risk
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import Rating
from riskapp.model.keys import Key
from riskapp.model.spelling import loose_name


@dataclass(frozen=True, slots=True)
class ParetoEntry:
    """A row in the ranking, with the share of the whole that it and those before it have."""

    row: int
    figure: float  # The RPN, or the mode criticality.
    cumulative_share: float


class ItemClass(NamedTuple):
    """What one criticality number is for."""

    item: Key | None
    severity: Rating | None
    phase: str  # In lower case, so that "Launch" and "launch" are one phase.


def pareto(worksheet: Worksheet) -> list[ParetoEntry]:
    """Rank the rated rows by falling RPN or mode criticality."""
    figures = (risk.risk_figure(mode, worksheet.scheme) for mode in worksheet.modes)
    ranked = [(row, figure) for row, figure in enumerate(figures) if figure is not None]
    ranked.sort(key=lambda entry: -entry[1])
    sums = list(accumulate(figure for _, figure in ranked))
    return [
        ParetoEntry(row, figure, so_far / sums[-1] if sums[-1] else 0.0)
        for (row, figure), so_far in zip(ranked, sums, strict=True)
    ]


def item_class(mode: FailureMode) -> ItemClass:
    """Give the criticality number that a failure mode adds to."""
    return ItemClass(mode.item, mode.severity, loose_name(mode.phase))


def item_criticalities(worksheet: Worksheet) -> dict[ItemClass, float]:
    """Sum MIL-STD-1629A's mode criticalities by item, severity class and mission phase."""
    terms: dict[ItemClass, list[float]] = {}
    for mode in worksheet.modes:
        if (figure := risk.criticality(mode, worksheet.scheme)) is not None:
            terms.setdefault(item_class(mode), []).append(figure)
    return {group: float(f"{math.fsum(figures):.15g}") for group, figures in terms.items()}


def modes_left_out(worksheet: Worksheet) -> Counter[ItemClass]:
    """Count the modes that each sum misses, for want of β, α, λ or t."""
    scheme = worksheet.scheme
    return Counter(item_class(m) for m in worksheet.modes if risk.criticality(m, scheme) is None)
