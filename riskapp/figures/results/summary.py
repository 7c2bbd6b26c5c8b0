"""The answer first: key figures and plain sentences."""

import math
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from riskapp.analysis.quantify.results import (
    ONE_MOMENT,
    Bounds,
    CutSets,
    EventResult,
    MonteCarlo,
    TopResult,
)
from riskapp.display import numbers
from riskapp.display.table import KeyFigure
from riskapp.figures.results import repair
from riskapp.model.faulttree import Event, Gate
from riskapp.model.project import Conversion

CONVERSIONS = {Conversion.TOP: "at the top", Conversion.EVENTS: "per event"}

_MIXED = "Measured data goes through the conversion too, which can be orders of magnitude off."
_QUOTE = "'"  # Labels are often sentences themselves.
_NAMED = 3  # How many contributors a sentence names.


def title(item: TopResult | EventResult | Gate | Event, quote: str = "") -> str:
    """Write 'Cooling lost (NoCooling)', or just the name where there is no other label."""
    label = " ".join(item.label.split())
    return f"{quote}{label}{quote} ({item.name})" if label and label != item.name else item.name


def assumptions(result: TopResult) -> str:
    """Name the mission time, and for judged events the conversion and C."""
    settings = result.settings
    time = f"mission time {settings.mission_time}"
    if not result.judged:
        return f"Assumes independent events and {time}."
    assumed = (
        f"Assumes independent events, Onisawa's conversion {CONVERSIONS[result.conversion]} "
        f"with C = {numbers.number(settings.onisawa_constant, 6)}, and {time}."
    )
    return f"{assumed} {_MIXED}" if result.is_mixed and result.fuzzy else assumed


def key_figures(result: TopResult) -> list[KeyFigure]:
    """Give the few numbers that head every view of a result."""
    return [*_top_figures(result), *_cut_set_figures(result.cut_sets)]


def monte_carlo_figures(spread: MonteCarlo) -> list[KeyFigure]:
    what = "possibility" if spread.of_possibility else "probability"
    mean = "Mean at the mission time" if spread.of_unavailability else f"Mean {what}"
    trials = f"{numbers.counted(spread.samples, 'trial')} with seed {spread.seed}"
    return [
        KeyFigure(mean, numbers.probability(spread.mean), f"The mean of {trials}."),
        KeyFigure(
            "Standard error",
            numbers.number(spread.standard_error, 2),
            "How far the mean may be off by chance. Four times the trials halve it.",
        ),
        KeyFigure("5th percentile", numbers.probability(spread.p05), "5 % of trials are lower."),
        KeyFigure("Median", numbers.probability(spread.median), "Half of the trials are lower."),
        KeyFigure("95th percentile", numbers.probability(spread.p95), "5 % of trials are higher."),
    ]


def sentences(result: TopResult) -> list[str]:
    """Say how likely the loss is, what drives it, what to fix first and what to test first."""
    return [
        likelihood(result),
        *repair.sentences(result),
        *_weak_points(result.cut_sets),
        *_drivers(result),
        *_priorities(result),
    ]


def likelihood(result: TopResult) -> str:
    name, time = title(result, _QUOTE), result.settings.mission_time
    if fuzzy := result.fuzzy:
        return (
            f"{name} has a possibility score of {numbers.probability(fuzzy.score)}, which at "
            f"C = {numbers.number(result.settings.onisawa_constant, 6)} converts to a "
            f"probability of {numbers.probability(fuzzy.probability)}{_odds(fuzzy.probability)}."
        )
    quantity = "an unavailability" if result.is_repaired else "a probability"
    if bounds := result.bounds:
        span = _span(*_outwards(bounds))
        return f"{name} has {quantity} of {span} at {time}. These are bounds. {bounds.reason}"
    if result.probability is None:
        missing = numbers.listed(result.without_data)
        return f"{name} has no probability yet: there is no data for {missing}."
    at_end = numbers.probability(result.probability)
    if result.repair and result.repair.mean is not None:
        sentence = (
            f"{name} has a mean unavailability of {numbers.probability(result.repair.mean)} over "
            f"{time}, with a peak of {numbers.probability(result.repair.peak_unavailability)}. "
            f"At the end it is {at_end}."
        )
    elif result.is_tested:
        sentence = f"{name} has {at_end} as {ONE_MOMENT}"
    else:
        odds = "" if result.is_repaired else _odds(result.probability)
        sentence = f"{name} has {quantity} of {at_end}{odds} at {time}."
    if result.probability_range:
        when = " then" if result.is_repaired else ""
        sentence += f" The experts' terms allow {_span(*result.probability_range)}{when}."
    return sentence


def _top_figures(result: TopResult) -> Iterator[KeyFigure]:
    if fuzzy := result.fuzzy:
        yield KeyFigure(
            "Probability",
            numbers.probability(fuzzy.probability),
            f"10^−K with K = C ((1 − score) / score)^(1/3). {assumptions(result)}",
        )
        if result.is_mixed:
            yield KeyFigure("Warning:", "measured data converted", _MIXED)
        yield KeyFigure(
            "MTBF if per hour",
            f"{numbers.number(fuzzy.mtbf_hours)} h",
            "1 h / probability. This reads the converted probability as failures per hour.",
        )
        yield KeyFigure("Score", numbers.probability(fuzzy.score), "(a + b + c) / 3.")
        yield KeyFigure(
            "Possibility",
            numbers.triangle(fuzzy.possibility),
            "(a, b, c): the exact top with every event at its lowest, middle and highest value.",
        )
    elif bounds := result.bounds:
        for label, value in zip(("Lower bound", "Upper bound"), _outwards(bounds), strict=True):
            yield KeyFigure(label, numbers.probability(value), bounds.reason)
    elif result.probability is None:
        missing = numbers.counted(len(result.without_data), "event")
        yield KeyFigure(
            "Probability", f"No data for {missing}", numbers.listed(result.without_data)
        )
    elif figures := repair.leading_figures(result):
        yield from figures
        return  # The range is of the mission time, so it cannot stand beside the mean.
    else:
        exact = f"Exact, with repeated events counted once. {assumptions(result)}"
        label = result.headline_name.capitalize()
        yield KeyFigure(label, numbers.probability(result.probability), exact)
    if result.probability_range:
        yield KeyFigure(
            "Range",
            _span(*result.probability_range),
            "The top with every judged event converted from its lowest, then its highest value.",
        )


def _cut_set_figures(cut_sets: CutSets | None) -> Iterator[KeyFigure]:
    if cut_sets and cut_sets.count is not None:
        yield KeyFigure(
            "Minimal cut sets",
            numbers.whole(cut_sets.count),
            "The smallest combinations of events that cause the top event. The count is exact.",
        )
        yield KeyFigure(
            "Single points",
            f"{cut_sets.by_order.get(1, 0):,}",
            "Single points of failure: events that cause the top event on their own.",
        )


def _weak_points(cut_sets: CutSets | None) -> Iterator[str]:
    if not cut_sets or cut_sets.count is None:
        return
    smallest = min(cut_sets.by_order, default=None)
    ways = f"It has {numbers.counted(cut_sets.count, 'minimal cut set')}"
    if smallest is None:
        yield "No combination of events can cause it."
    elif smallest == 0:
        yield "It occurs even when no event does."
    elif smallest == 1:
        points = numbers.counted(cut_sets.by_order[1], "single point")
        yield f"{ways}, with {points} of failure."
    else:
        yield f"{ways} and no single point of failure: at least {smallest} events must coincide."


def _drivers(result: TopResult) -> Iterator[str]:
    if major := [title(event, _QUOTE) for event in result.events if event.is_major]:
        yield f"By {result.ranked_by}, the risk is driven by {numbers.listed(major, _NAMED)}."


def _priorities(result: TopResult) -> Iterator[str]:
    fuzzy = [(event, event.fuzzy) for event in result.events if event.fuzzy]
    classic = [(event, event.classic) for event in result.events if event.classic]
    if classic:
        fix, criticality = _leaders([(event, own.criticality) for event, own in classic])
        if criticality > 0:
            share = numbers.percent(min(1.0, criticality))
            yield f"Fix first: {fix}, whose removal would lower the {result.quantity} by {share}."
    else:
        fix, fim = _leaders([(event, own.fim) for event, own in fuzzy])
        if fim > 0:
            yield f"Fix first: {fix}, with the greatest share in the risk."
    test, fuim = _leaders([(event, own.fuim) for event, own in fuzzy])
    if fuim > 0:
        yield f"Test first: {test}, with the greatest share in the uncertainty (FUIM)."
        return
    test, raw = _leaders([(event, own.raw) for event, own in classic])
    if raw > 1:
        times = numbers.number(raw, 3)
        yield f"Test first: {test}, whose failure would make the top {times} times as likely."


def _leaders(values: Sequence[tuple[EventResult, float]]) -> tuple[str, float]:
    """Name the event of greatest value. Of several that tie, none is put before the others."""
    greatest = max((value for _, value in values if math.isfinite(value)), default=0.0)
    tied = [title(event, _QUOTE) for event, value in values if math.isclose(value, greatest)]
    names = numbers.listed(tied, _NAMED)
    return (f"any of {names}" if len(tied) > 1 else names), greatest


def _odds(probability: float) -> str:
    if not 1e-9 < probability <= 0.1:
        return ""
    return f" (about 1 in {float(f'{1 / probability:.2g}'):,.0f})"


def _outwards(bounds: Bounds) -> tuple[float, float]:
    """Round bounds so that what is shown is still guaranteed."""
    low = Context(prec=4, rounding=ROUND_FLOOR).create_decimal(repr(bounds.low))
    high = Context(prec=4, rounding=ROUND_CEILING).create_decimal(repr(bounds.high))
    return float(low), float(high)


def _span(low: float, high: float) -> str:
    return f"{numbers.probability(low)} to {numbers.probability(high)}"
