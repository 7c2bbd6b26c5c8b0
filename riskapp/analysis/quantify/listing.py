"""Which of a tree's minimal cut sets to list, however many it has."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.bdd.cutsets import CutSets
from riskapp.analysis.quantify.event_values import Cases
from riskapp.analysis.quantify.fuzzy_importance import IndependentCutSets, fuzzy_importance, length
from riskapp.analysis.quantify.results import AnalysisOptions, FuzzyImportance
from riskapp.display import numbers
from riskapp.model.progress import Progress

Columns = tuple[int, ...]  # A cut set, as positions among the solution's events.

_TAKEN_ONE_BY_ONE = 5_000  # Up to this many, every cut set gets its FIM and FUIM.
_FIRST_SEARCH = 500  # Beyond that, so many leaders at each vertex are examined at first.
_WIDEST_SEARCH = 32_000
_CUTOFF_MARGIN = 1e-12  # Keeps 0.1 x 0.7, which rounds to just under 0.07, at a cutoff of 0.07.


@dataclass(frozen=True, slots=True)
class Listing:
    """The cut sets that were chosen for a result, before they are given names."""

    listed: Sequence[Columns]
    single_points: Sequence[Columns]
    coverage: str
    measures: dict[Columns, FuzzyImportance]  # Empty unless some event is judged.


def list_by_probability(
    cut_sets: CutSets,
    probabilities: NDArray[np.float64] | None,
    events: int,
    options: AnalysisOptions,
    progress: Progress,
) -> Listing:
    """List the most probable or, with no probabilities, the shortest."""
    weights = np.full(events, 0.5) if probabilities is None else probabilities
    listed = cut_sets.most_probable(weights, options.listed, progress, max_order=options.max_order)
    singles = sorted(_single_points(cut_sets), key=lambda columns: (-weights[columns[0]], columns))
    if probabilities is not None:
        listed = within_limits(listed, probabilities, options)
    covered = coverage(len(listed), cut_sets.count, probabilities is not None, options)
    return Listing(listed, singles, covered, {})


def list_by_fim(
    cut_sets: CutSets,
    possibilities: Cases,
    independent: IndependentCutSets,
    options: AnalysisOptions,
    progress: Progress,
) -> Listing:
    """List those of greatest FIM, with their measures."""
    singles = _single_points(cut_sets)
    least_fim, proven = None, True
    if cut_sets.count <= max(_TAKEN_ONE_BY_ONE + len(singles), options.listed):
        examined = list(cut_sets.stream(progress=progress))
    else:
        leading, proven = _search(cut_sets, possibilities, independent, options, progress)
        examined = list(dict.fromkeys([*leading, *singles]))
        least_fim = _least_fim(independent)
    values = products(examined, possibilities)
    slopes = independent.slopes(values)
    found = fuzzy_importance(values, slopes, scale=independent.scale, least_fim=least_fim)
    ordered = [examined[item] for item in np.lexsort((-values[1], -length(slopes)))]
    listed = within_limits(ordered, possibilities[1], options)[: options.listed]
    covered = _coverage(
        len(listed), cut_sets.count, "of greatest FIM", options.max_order, options.cutoff
    )
    if least_fim is not None:
        others = "No other has a greater FIM." if proven else "Another may have a greater FIM."
        covered += (
            f" They are too many to take one by one: FIM, FUIM and ranks cover {len(examined):,} "
            f"leading ones, against a top that counts them all. {others}"
        )
    singles = [columns for columns in ordered if len(columns) == 1]
    return Listing(listed, singles, covered, dict(zip(examined, found, strict=True)))


def coverage(listed: int, count: int, has_probabilities: bool, options: AnalysisOptions) -> str:
    """Say which cut sets a list by probability has."""
    which = "most probable" if has_probabilities else "shortest"
    cutoff = options.cutoff if has_probabilities else 0.0
    return _coverage(listed, count, which, options.max_order, cutoff)


def fuzzy_measures(
    chosen: Listing, count: int, triangles: Cases, independent: IndependentCutSets
) -> dict[Columns, FuzzyImportance]:
    """Give FIM and FUIM of cut sets that were chosen by their probability, out of `count`."""
    examined = list(dict.fromkeys([*chosen.listed, *chosen.single_points]))
    values = products(examined, triangles)
    least_fim = _least_fim(independent) if len(examined) < count else None
    slopes = independent.slopes(values)
    found = fuzzy_importance(values, slopes, scale=independent.scale, least_fim=least_fim)
    return dict(zip(examined, found, strict=True))


def products(cut_sets: Sequence[Columns], cases: Cases) -> Cases:
    """Give each cut set's probability or possibility, with a column for each."""
    values = [
        [math.prod(row[column] for column in columns) for columns in cut_sets]
        for row in cases.tolist()
    ]
    return np.array(values, dtype=float).reshape(len(cases), len(cut_sets))


def least_listed(options: AnalysisOptions) -> float:
    """Give the least value that meets the cutoff."""
    return options.cutoff * (1 - _CUTOFF_MARGIN)


def within_limits(
    cut_sets: Sequence[Columns], probabilities: NDArray[np.float64], options: AnalysisOptions
) -> list[Columns]:
    """Keep the cut sets that meet the cutoff and the limit on order."""
    likely = products(cut_sets, probabilities[np.newaxis])[0] >= least_listed(options)
    return [
        columns
        for columns, kept in zip(cut_sets, likely, strict=True)
        if kept and (options.max_order is None or len(columns) <= options.max_order)
    ]


def _search(
    cut_sets: CutSets,
    possibilities: Cases,
    independent: IndependentCutSets,
    options: AnalysisOptions,
    progress: Progress,
) -> tuple[list[Columns], bool]:
    """Find a set that holds those of greatest FIM, and say whether that is proven.

    FIM rises with each vertex. So among the leaders at each of the three vertices, no unseen
    cut set can beat one made of the last leader's value at each. That is the threshold
    algorithm of Fagin, Lotem and Naor (2003).
    """

    def fim(values: Cases) -> NDArray[np.float64]:
        return length(independent.slopes(values))

    def leaders(width: int, max_order: int | None) -> list[list[Columns]]:
        return [
            cut_sets.most_probable(row, width, progress, max_order=max_order)
            for row in possibilities
        ]

    width = max(_FIRST_SEARCH, options.listed)
    # Ranks are measured from the greatest of all, whatever the limit on order.
    seen = dict.fromkeys(
        columns for at_vertex in leaders(_FIRST_SEARCH, None) for columns in at_vertex
    )
    while True:
        found = leaders(width, options.max_order)
        seen |= dict.fromkeys(columns for at_vertex in found for columns in at_vertex)
        if len(found[0]) < width:
            return list(seen), True
        unseen = products([at_vertex[-1] for at_vertex in found], possibilities).diagonal()[
            :, np.newaxis
        ]
        kept = products(within_limits(list(seen), possibilities[1], options), possibilities)
        unbeaten = np.count_nonzero(fim(kept) >= fim(unseen)[0] * (1 - 1e-14))
        proven = bool(unbeaten >= options.listed or unseen[1, 0] < options.cutoff)
        if proven or width >= max(_WIDEST_SEARCH, 4 * options.listed):
            return list(seen), proven
        width *= 4


def _least_fim(independent: IndependentCutSets) -> float:
    """Give the FIM of an impossible cut set, which stands in for the least of those not seen."""
    return float(length(independent.slopes(np.zeros((3, 1))))[0])


def _single_points(cut_sets: CutSets) -> list[Columns]:
    return list(cut_sets.stream(max_order=1)) if 1 in cut_sets.by_order else []


def _coverage(listed: int, count: int, which: str, max_order: int | None, cutoff: float) -> str:
    if listed == count:
        return "The list has every minimal cut set." if count else "There is no cut set."
    limits = []
    if max_order is not None:
        limits.append(f"of order {max_order} or less")
    if cutoff:
        limits.append(f"at {numbers.probability(cutoff)} or more")
    among = f" among those {' and '.join(limits)}" if limits else ""
    every = numbers.counted(count, "minimal cut set")
    return f"Of {every}, the list has the {listed:,} {which}{among}."
