"""Plots of one result."""

from itertools import pairwise
from typing import Literal

from riskapp.analysis.quantify.results import (
    MAJOR_RANK,
    ONE_MOMENT,
    EventResult,
    FuzzyImportance,
    MonteCarlo,
    TopResult,
)
from riskapp.display import numbers
from riskapp.display.chart import BarChart, Guide, Series, XYChart
from riskapp.figures.results import summary

Items = Literal["events", "cut sets"]

_BARS = 20
_NAMED_POINTS = 10
_MAJOR = "Rank 1 or 2"


def membership_chart(result: TopResult) -> XYChart | None:
    """Plot the top's possibility: its true curved sides, and the triangle through its vertices."""
    if result.fuzzy is None:
        return None
    return XYChart(
        "Possibility of the top event",
        "Possibility",
        "Membership",
        [
            _membership(result),
            Series("Triangle", result.fuzzy.possibility, (0, 1, 0), "dashed"),
        ],
        [Guide("Score", "x", result.fuzzy.score)],
        note=f"The curve joins exact alpha-cuts. {summary.assumptions(result)}",
    )


def ranked_bars(
    result: TopResult, items: Items = "events", *, by_fuim: bool = False
) -> BarChart | None:
    """Plot the leading events or cut sets by FIM or FUIM; or by Fussell-Vesely or probability."""
    fuzzy = _fuzzy_items(result, items)
    if fuzzy and (result.fuzzy or by_fuim):
        measure = "FUIM" if by_fuim else "FIM"
        meaning = "share in the uncertainty" if by_fuim else "share in the risk"
        bars = [
            (name, own.fuim, own.fuim_rank) if by_fuim else (name, own.fim, own.fim_rank)
            for name, own in fuzzy
        ]
        return _bars(f"Leading {items} by {measure}", f"{measure}, {meaning}", bars)
    if items == "cut sets":
        listed = result.cut_sets.listed if result.cut_sets else ()
        bars = [
            (", ".join(own.names), own.probability, MAJOR_RANK + 1)
            for own in listed
            if own.probability
        ]
        return _bars("Most probable cut sets", result.quantity.capitalize(), bars)
    measure = result.ranked_by
    bars = [
        (
            _short(event),
            own.criticality if measure == "criticality" else own.fussell_vesely,
            own.rank,
        )
        for event in result.events
        if (own := event.classic) and result.headline
    ]
    return _bars(f"Leading events by {measure}", f"Importance by {measure}", bars)


def fim_against_fuim(result: TopResult, items: Items = "events") -> XYChart | None:
    """Plot what to improve (far right) against what to learn more about (high up)."""
    spots: dict[tuple[bool, float, float], list[str]] = {}
    for name, own in _fuzzy_items(result, items, short=True):
        is_major = min(own.fim_rank, own.fuim_rank) <= MAJOR_RANK
        spots.setdefault((is_major, _rounded(own.fim), _rounded(own.fuim)), []).append(name)
    series = []
    for label, wanted in ((_MAJOR, True), ("Others", False)):
        if chosen := [spot for spot in spots if spot[0] == wanted]:
            _, fim, fuim = zip(*chosen, strict=True)
            names = [numbers.listed(spots[spot], 1) for spot in chosen[:_NAMED_POINTS] if wanted]
            series.append(Series(label, fim, fuim, "points", names=names, colour=int(wanted)))
    if not series:
        return None
    return XYChart(
        f"FIM against FUIM, {items}",
        "FIM, share in the risk",
        "FUIM, share in the uncertainty",
        series,
        note="Improve what lies far to the right; find out more about what lies high up.",
    )


def order_chart(result: TopResult) -> BarChart | None:
    by_order = result.cut_sets.by_order if result.cut_sets else {}
    # A count can be too large for a float.
    counts = [float(min(count, 10**300)) for count in by_order.values()]
    if not counts:
        return None
    return BarChart(
        "Cut sets by order",
        "Minimal cut sets",
        [numbers.counted(order, "event") for order in by_order],
        counts,
        log=max(counts) > 100 * min(counts),
    )


def monte_carlo_chart(result: TopResult) -> XYChart | None:
    """Plot the trials' histogram, over the membership curve where the tree is fuzzy."""
    spread = result.uncertainty
    if spread is None:
        return None
    guides = [Guide("Mean", "x", spread.mean)]
    note = f"{numbers.counted(spread.samples, 'trial')} with seed {spread.seed}."
    if result.fuzzy is None:
        if result.probability:
            guides.append(Guide("Point value", "x", result.probability))
        series = [_histogram(spread, "Trials", spread.samples)]
        title, y_label = "Monte Carlo", "Share of the trials"
        x_label = "Unavailability at the mission time" if result.is_repaired else "Probability"
        if result.is_tested:
            note += f" Each trial gives {ONE_MOMENT}"
        return XYChart(title, x_label, y_label, series, guides, spread.log_bins, note=note)
    return XYChart(
        "Monte Carlo over the fuzzy result",
        "Possibility",
        "Membership",
        [_membership(result), _histogram(spread, "Trials, scaled to 1", max(spread.bin_counts))],
        guides,
        note=f"{note} The trials lie within the curve, and are narrower: independent draws partly "
        "cancel, while the curve moves all events to their extremes together.",
    )


def _histogram(spread: MonteCarlo, label: str, unit: int) -> Series:
    """Outline the bins, which on a logarithmic axis are not equally wide."""
    x = [edge for ends in pairwise(spread.bin_edges) for edge in ends]
    y = [count / unit for count in spread.bin_counts for _ in range(2)]
    return Series(label, x, y, "area", colour=1)


def _membership(result: TopResult) -> Series:
    cuts = result.fuzzy.alpha_cuts if result.fuzzy else ()
    x = [*(cut.low for cut in cuts), *(cut.high for cut in reversed(cuts))]
    return Series("Membership", x, [cut.alpha for cut in (*cuts, *reversed(cuts))], colour=0)


def _fuzzy_items(
    result: TopResult, items: Items, *, short: bool = False
) -> list[tuple[str, FuzzyImportance]]:
    if items == "events":
        return [
            (event.name if short else _short(event), event.fuzzy)
            for event in result.events
            if event.fuzzy
        ]
    listed = result.cut_sets.listed if result.cut_sets else ()
    return [(", ".join(cut_set.names), cut_set.fuzzy) for cut_set in listed if cut_set.fuzzy]


def _bars(title: str, label: str, bars: list[tuple[str, float, int]]) -> BarChart | None:
    if not bars:
        return None
    names, values, ranks = zip(
        *sorted(bars, key=lambda bar: -_rounded(bar[1]))[:_BARS], strict=True
    )
    return BarChart(title, label, names, values, [rank <= MAJOR_RANK for rank in ranks], _MAJOR)


def _short(event: EventResult) -> str:
    """The name comes first, because a plot cuts long texts at the end."""
    return event.name if event.label in ("", event.name) else f"{event.name}: {event.label}"


def _rounded(value: float) -> float:
    """Make values equal that differ only by rounding."""
    return float(f"{value:.9e}")
