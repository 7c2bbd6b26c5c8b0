"""Plots of one result."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from riskapp.analysis.quantify.results import (
    MAJOR_RANK,
    ONE_MOMENT,
    CutSet,
    EventResult,
    FuzzyImportance,
    MonteCarlo,
    TopResult,
)
from riskapp.display import numbers
from riskapp.display.chart import BarChart, Guide, Series, XYChart
from riskapp.figures.results import summary

Items = Literal["events", "cut sets"]

_BARS, _TWO_LINE_BARS = 20, 12
_ONE_LINE, _TWO_LINES, _SHORTEST_LABEL = 40, 76, 12  # Letters of a bar's name.
_NAMED_POINTS = 10
_MAJOR = "Rank 1 or 2"
_FIM = "FIM: how far it can move the top event"
_DYNAMIC_CRITICALITY = "% rise of the top for a 1 % rise of the event"
_FUIM = "FUIM: the effect of its uncertainty"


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
        note=summary.with_caveat(
            "The higher the curve, the better that value agrees with the experts' judgements.",
            result,
        ),
    )


def ranked_bars(
    result: TopResult, items: Items = "events", *, by_fuim: bool = False
) -> BarChart | None:
    """Plot the leading events or cut sets by FIM or FUIM; or by Fussell-Vesely or probability."""
    fuzzy = _fuzzy_items(result, items)
    if fuzzy and by_fuim:
        bars = [(name, own.fuim, own.fuim_rank <= MAJOR_RANK) for name, own in fuzzy]
        return _bars(f"Leading {items} by FUIM", _FUIM, bars, _MAJOR)
    if fuzzy and result.fuzzy:
        bars = [(name, own.fim, own.fim_rank <= MAJOR_RANK) for name, own in fuzzy]
        return _bars(f"Leading {items} by FIM", _FIM, bars, _MAJOR)
    names = event_names(result.events)
    if items == "cut sets":
        listed = result.cut_sets.listed if result.cut_sets else ()
        bars = [(_joined(own, names), own.probability, False) for own in listed if own.probability]
        return _bars("Most probable cut sets", result.quantity.capitalize(), bars, "")
    bars = [
        (names[event.name], event.classic.share, event.is_major)
        for event in result.events
        if event.classic and result.headline
    ]
    measure, rule = result.ranked_by, summary.major_rule(result)
    axis = _DYNAMIC_CRITICALITY if result.dynamic else f"Importance by {measure}"
    return _bars(f"Leading events by {measure}", axis, bars, f"Major: {rule}")


def fim_against_fuim(result: TopResult, items: Items = "events") -> XYChart | None:
    """Plot what to improve (far right) against what to learn more about (high up)."""
    spots: dict[tuple[bool, float, float], list[str]] = {}
    for name, own in _fuzzy_items(result, items):
        is_major = min(own.fim_rank, own.fuim_rank) <= MAJOR_RANK
        spots.setdefault((is_major, _rounded(own.fim), _rounded(own.fuim)), []).append(name)
    series = []
    for label, wanted in ((_MAJOR, True), ("Others", False)):
        if chosen := [spot for spot in spots if spot[0] == wanted]:
            _, fim, fuim = zip(*chosen, strict=True)
            names = [_spot_name(spots[spot]) for spot in chosen[:_NAMED_POINTS] if wanted]
            series.append(Series(label, fim, fuim, "points", names=names, colour=int(wanted)))
    if not series:
        return None
    return XYChart(
        f"FIM against FUIM, {items}",
        _FIM,
        _FUIM,
        series,
        note="Improve what lies far to the right; find out more about what lies high up.",
    )


def order_chart(result: TopResult) -> BarChart | None:
    """Plot how many minimal cut sets have one event, two events, and so on."""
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
        "Monte Carlo of the possibility",
        "Possibility",
        "Membership",
        [_membership(result), _histogram(spread, "Trials, scaled to 1", max(spread.bin_counts))],
        guides,
        note=f"{note} Independent draws partly cancel, so with many events the trials are "
        f"narrower than the curve. {summary.monte_carlo_remark(result)}".strip(),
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


def _fuzzy_items(result: TopResult, items: Items) -> list[tuple[str, FuzzyImportance]]:
    names = event_names(result.events)
    if items == "events":
        return [(names[event.name], event.fuzzy) for event in result.events if event.fuzzy]
    listed = result.cut_sets.listed if result.cut_sets else ()
    return [(_joined(cut_set, names), cut_set.fuzzy) for cut_set in listed if cut_set.fuzzy]


def _bars(
    title: str, label: str, bars: list[tuple[str, float, bool]], marked_label: str
) -> BarChart | None:
    """Each bar is a name, a value, and whether it is marked."""
    leading = sorted(bars, key=lambda bar: -_rounded(bar[1]))[:_BARS]
    if any(len(name) > _ONE_LINE for name, _, _ in leading):
        leading = leading[:_TWO_LINE_BARS]
    if not leading:
        return None
    names, values, marked = zip(*leading, strict=True)
    return BarChart(title, label, names, values, marked, marked_label)


def event_names(events: Sequence[EventResult]) -> dict[str, str]:
    """Call events by their labels. Those that share one get their names too, where no cut falls."""
    uses = Counter(event.label for event in events)
    return {
        event.name: f"{event.name}: {event.label}"
        if event.label and uses[event.label] > 1
        else event.label or event.name
        for event in events
    }


def _joined(cut_set: CutSet, names: dict[str, str]) -> str:
    members = zip(cut_set.names, cut_set.labels, strict=True)
    labels = [names.get(name, label or name) for name, label in members]
    if len(" and ".join(labels)) > _TWO_LINES:  # Cut each, or a plot would drop the last ones.
        room = max(_TWO_LINES // len(labels) - len(" and "), _SHORTEST_LABEL)
        labels = [text if len(text) <= room else f"{text[: room - 1].rstrip()}…" for text in labels]
    return " and ".join(labels)


def _spot_name(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{len(names)} alike, such as {names[0]}"


def _rounded(value: float) -> float:
    """Make values equal that differ only by rounding."""
    return float(f"{value:.9e}")
