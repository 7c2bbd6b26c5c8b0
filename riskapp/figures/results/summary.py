"""The answer first: key figures and plain sentences."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import islice

from riskapp.analysis.prepare.model import MIXED_AT_TOP
from riskapp.analysis.quantify.results import (
    MAJOR_RAW,
    MAJOR_SHARE,
    ONE_MOMENT,
    EventResult,
    ListedCutSets,
    MonteCarlo,
    TopBounds,
    TopResult,
)
from riskapp.display import numbers
from riskapp.display.table import KeyFigure
from riskapp.figures.results import dynamic, phases, repair
from riskapp.model.faulttree import Event, Gate
from riskapp.model.project import Conversion

CONVERSIONS = {Conversion.TOP: "at the top", Conversion.EVENTS: "per event"}

MIXED_WARNING = (
    "Warning: conversion at the top takes this tree's measured data through the conversion too, "
    "so its figures can be orders of magnitude off."
)
CONVERTED_BELOW_THE_TOP = (
    "This probability converts the gate's own score. It does not combine into the top's: compare "
    "gates by their scores."
)

_QUOTE = "'"  # Labels are often sentences themselves.
_NAMED = 3  # How many contributors a sentence names.


def title(item: TopResult | EventResult | Gate | Event, quote: str = "") -> str:
    """Write 'Cooling lost (NoCooling)', or just the name where there is no other label."""
    label = " ".join(item.label.split())
    if not label or label == item.name:
        return item.name
    # A common cause's events have brackets of their own, as in '[PumpA PumpB]'.
    name = item.name if item.name.startswith("[") else f"({item.name})"
    return f"{quote}{label}{quote} {name}"


def assumptions(result: TopResult) -> str:
    """Name the mission time, and for judged events the conversion and C."""
    settings = result.settings
    time = f"mission time {settings.mission_time}"
    if phases.phases_of(result):
        time = f"the timeline's {settings.mission_time}, with no repair"
    if not result.judged:
        return f"Assumes {_independence(result)}, and {time}."
    return (
        f"Assumes {_independence(result)}, Onisawa's conversion {CONVERSIONS[result.conversion]} "
        f"with C = {numbers.number(settings.onisawa_constant, 6)}, and {time}."
    )


def _independence(result: TopResult) -> str:
    exceptions = []
    # A result that lists no events cannot tell whether the tree has a common cause.
    if not result.events or any(len(event.sources) > 1 for event in result.events):
        exceptions.append("common causes")
    if result.dynamic:
        exceptions.append("dynamic gates")
    if not exceptions:
        return "independent events"
    return f"independent events apart from {numbers.listed(exceptions)}"


def caveat(result: TopResult) -> str:
    """Give the warning that must stand wherever this result's number does, if it has one."""
    return MIXED_WARNING if result.converts_measured_data else ""


def other_warnings(result: TopResult) -> list[str]:
    """Give a result's warnings but for that of a mixed tree, which `caveat` stands for."""
    return [warning for warning in result.warnings if MIXED_AT_TOP not in warning]


def with_caveat(text: str, result: TopResult) -> str:
    """Follow a text with the result's `caveat`, if it has one."""
    return f"{text} {caveat(result)}".strip()


def caveat_figures(result: TopResult) -> list[KeyFigure]:
    """Give the `caveat` as a key figure, or nothing."""
    warning = caveat(result)
    return [KeyFigure("Warning:", "measured data converted", warning)] if warning else []


def major_rule(result: TopResult) -> str:
    """Say what a major contributor has."""
    if result.fuzzy:
        return "rank 1 or 2 by FIM"
    return f"{result.ranked_by} above {MAJOR_SHARE} or RAW above {MAJOR_RAW}"


def key_figures(result: TopResult) -> list[KeyFigure]:
    """Give the few numbers that head every view of a result."""
    return [
        *_top_figures(result),
        *dynamic.figures(result),
        *phases.key_figures(result),
        *_cut_set_figures(result),
    ]


def monte_carlo_figures(spread: MonteCarlo) -> list[KeyFigure]:
    """Give the spread of the probability. That of a possibility follows it, in brief."""
    trials = f"{numbers.counted(spread.samples, 'trial')} with seed {spread.seed}"
    own = spread.probability or spread
    mean = "Mean at the mission time" if spread.of_unavailability else "Mean probability"
    figures = [
        KeyFigure(mean, numbers.probability(own.mean), f"The mean of {trials}."),
        KeyFigure("5th percentile", numbers.probability(own.p05), "5 % of trials are lower."),
        KeyFigure("Median", numbers.probability(own.median), "Half of the trials are lower."),
        KeyFigure("95th percentile", numbers.probability(own.p95), "5 % of trials are higher."),
    ]
    error = KeyFigure(
        "Standard error",
        numbers.number(spread.standard_error, 2),
        "How far the mean may be off by chance. Four times the trials halve it.",
    )
    if not spread.of_possibility:
        return [figures[0], error, *figures[1:]]
    return [
        *figures,
        KeyFigure("Mean possibility", numbers.probability(spread.mean), "Before conversion."),
        replace(error, label="Its standard error"),
        KeyFigure("Possibility, 5 to 95 %", _span(spread.p05, spread.p95), "Before conversion."),
    ]


def monte_carlo_remark(result: TopResult) -> str:
    """Explain a headline that the trials of a judged tree do not surround."""
    trials = result.uncertainty.probability if result.uncertainty else None
    if not (trials and result.fuzzy) or trials.p05 <= result.fuzzy.probability <= trials.p95:
        return caveat(result)
    remark = (
        f"The result's probability, {numbers.probability(result.fuzzy.probability)}, lies outside "
        "the 5th to 95th percentiles. It comes from the score, which gives two thirds of its "
        "weight to all events being at their lowest or highest together; trials rarely are."
    )
    return with_caveat(remark, result)


def sentences(result: TopResult) -> list[str]:
    """Say how likely the loss is, how often it comes, and what to do about it."""
    return [likelihood(result), *frequency(result), *weak_points(result)]


def frequency(result: TopResult) -> Iterator[str]:
    """Give the sentences that follow `likelihood`: on repair, dynamic gates and phases."""
    yield from repair.sentences(result)
    yield from dynamic.sentences(result)
    yield from phases.sentences(result)


def weak_points(result: TopResult) -> list[str]:
    """Count the cut sets and the major contributors, and say what to fix and to test first."""
    return [*_cut_set_counts(result), *_major_count(result), *_priorities(result)]


def main_weak_point(result: TopResult) -> list[str]:
    """Shorten `weak_points` to the count of cut sets and the first priority."""
    return [*_cut_set_counts(result), *islice(_priorities(result), 1)]


def likelihood(result: TopResult) -> str:
    """Give the headline as a sentence, with any warning that must stand beside it."""
    return with_caveat(_likelihood(result), result)


def _likelihood(result: TopResult) -> str:
    name = result.label if phases.phases_of(result) else title(result, _QUOTE)
    time = result.settings.mission_time
    if fuzzy := result.fuzzy:
        return (
            f"{name} has a possibility score of {numbers.probability(fuzzy.score)}, which "
            f"Onisawa's formula (C = {numbers.number(result.settings.onisawa_constant, 6)}) "
            f"converts to a probability of {numbers.probability(fuzzy.probability)}"
            f"{_odds(fuzzy.probability)}."
        )
    quantity = "an unavailability" if result.is_repaired else "a probability"
    if bounds := result.bounds:
        span = _span(*_outwards(bounds))
        return f"{name} has {quantity} of {span} at {time}. These are bounds. {bounds.reason}"
    if result.simulation:
        return dynamic.simulated_sentence(name, result, result.simulation)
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
        constant = numbers.number(result.settings.onisawa_constant, 6)
        yield KeyFigure(
            "Probability",
            numbers.probability(fuzzy.probability),
            f"The score after Onisawa's conversion at the top, with C = {constant}. "
            "The judgements name no period. Only for a system that runs continuously, and with C "
            "calibrated on one hour, does it give a mean time between failures: "
            f"{numbers.number(fuzzy.mtbf_hours)} h.",
        )
        yield from caveat_figures(result)
        yield KeyFigure(
            "Score", numbers.probability(fuzzy.score), "The mean of the possibility's three values."
        )
        yield KeyFigure(
            "Possibility",
            numbers.triangle(fuzzy.possibility),
            "(a, b, c): the exact top with every event at its lowest, middle and highest value.",
        )
    elif bounds := result.bounds:
        for label, value in zip(("Lower bound", "Upper bound"), _outwards(bounds), strict=True):
            yield KeyFigure(label, numbers.probability(value), bounds.reason)
        yield from caveat_figures(result)
    elif result.simulation:
        yield from dynamic.simulated_figures(result.simulation)
    elif result.probability is None:
        missing = numbers.counted(len(result.without_data), "event")
        yield KeyFigure(
            "Probability", f"No data for {missing}", numbers.listed(result.without_data)
        )
    elif figures := repair.leading_figures(result):
        yield from figures
        return  # The range is of the mission time, so it cannot stand beside the mean.
    else:
        exact = f"At {result.settings.mission_time}. Exact, with repeated events counted once."
        label = result.headline_name.capitalize()
        yield KeyFigure(label, numbers.probability(result.probability), exact)
    if result.probability_range:
        yield KeyFigure(
            "Range",
            _span(*result.probability_range),
            "The top with every judged event converted from its lowest, then its highest value.",
        )


def single_point_count(result: TopResult, cut_sets: ListedCutSets) -> int:
    """A dynamic gate that is a cut set of its own is no single point."""
    return len(cut_sets.single_points) if result.dynamic else cut_sets.by_order.get(1, 0)


def _cut_set_figures(result: TopResult) -> Iterator[KeyFigure]:
    cut_sets = result.cut_sets
    if cut_sets and cut_sets.count is not None:
        yield KeyFigure(
            "Minimal cut sets",
            numbers.whole(cut_sets.count),
            "The smallest combinations of events that cause the top event. The count is exact.",
        )
        yield KeyFigure(
            "Single points",
            f"{single_point_count(result, cut_sets):,}",
            "Single points of failure: events that cause the top event on their own.",
        )


def _cut_set_counts(result: TopResult) -> Iterator[str]:
    cut_sets = result.cut_sets
    if not cut_sets or cut_sets.count is None:
        return
    smallest = min(cut_sets.by_order, default=None)
    ways = f"It has {numbers.counted(cut_sets.count, 'minimal cut set')}"
    if smallest is None:
        yield "No combination of events can cause it."
    elif smallest == 0:
        yield "It occurs even when no event does."
    elif single := single_point_count(result, cut_sets):
        yield f"{ways}, with {numbers.counted(single, 'single point')} of failure."
    elif result.dynamic:
        yield f"{ways} and no single point of failure."
    else:
        yield f"{ways} and no single point of failure: at least {smallest} events must coincide."


def _major_count(result: TopResult) -> Iterator[str]:
    if major := sum(event.is_major for event in result.events):
        share = f"{major:,} of its {numbers.counted(len(result.events), 'event')}"
        if major == len(result.events) > 1:
            share = "Both of its events" if major == 2 else f"All {major:,} of its events"
        verb = "is a major contributor" if major == 1 else "are major contributors"
        yield f"{share} {verb}, with {major_rule(result)}."


def _priorities(result: TopResult) -> Iterator[str]:
    """Name no event twice: the same ones often lead by both measures."""
    (fix, why_fix), (test, why_test) = _to_fix(result), _to_test(result)
    if fix and set(fix) == set(test):
        yield f"Fix and test first: {_any_of(fix)}. {why_fix} {why_test}"
        return
    if fix:
        yield f"Fix first: {_any_of(fix)}. {why_fix}"
    if fix and set(fix) < set(test):
        others = [name for name in test if name not in fix]
        yield f"Test first: the same, or {_any_of(others)}. {why_test}"
    elif test:
        yield f"Test first: {_any_of(test)}. {why_test}"


def _to_fix(result: TopResult) -> tuple[list[str], str]:
    if result.fuzzy:
        names, _ = _leaders([(e, e.fuzzy.fim) for e in result.events if e.fuzzy], above=0)
        return names, "No other event moves the result as far (FIM)."
    values = [(e, e.classic.criticality) for e in result.events if e.classic]
    if result.dynamic:  # There, what removing an event brings is not its criticality.
        values = [(e, 1 - 1 / e.classic.rrw) for e in result.events if e.classic and e.classic.rrw]
    names, criticality = _leaders(values, above=0)
    share = ("about " if result.is_averaged else "") + numbers.percent(min(1.0, criticality))
    which = "one" if len(names) > 1 else "it"
    return names, f"If {which} never failed, the {result.quantity} would fall by {share}."


def _to_test(result: TopResult) -> tuple[list[str], str]:
    names, _ = _leaders([(e, e.fuzzy.fuim) for e in result.events if e.fuzzy], above=0)
    if names:
        return names, "No other judgement adds as much uncertainty (FUIM)."
    if result.dynamic:  # Most of its events have no RAW to compare.
        return [], ""
    names, raw = _leaders([(e, e.classic.raw) for e in result.events if e.classic], above=1)
    which, times = "one" if len(names) > 1 else "it", numbers.number(raw, 3)
    return names, f"With {which} failed, the top event is {times} times as likely."


def _leaders(values: Sequence[tuple[EventResult, float]], above: float) -> tuple[list[str], float]:
    """Name the events that tie for the greatest value, unless that is too small to matter."""
    greatest = max((value for _, value in values if math.isfinite(value)), default=0.0)
    tied = [title(event, _QUOTE) for event, value in values if math.isclose(value, greatest)]
    return (tied if greatest > above else []), greatest


def _any_of(names: Sequence[str]) -> str:
    return f"any of {numbers.listed(names, _NAMED)}" if len(names) > 1 else names[0]


def _odds(probability: float) -> str:
    if not 1e-9 < probability <= 0.1:
        return ""
    return f" (about 1 in {float(f'{1 / probability:.2g}'):,.0f})"


def _outwards(bounds: TopBounds) -> tuple[float, float]:
    """Round bounds so that what is shown is still guaranteed."""
    low = Context(prec=4, rounding=ROUND_FLOOR).create_decimal(repr(bounds.low))
    high = Context(prec=4, rounding=ROUND_CEILING).create_decimal(repr(bounds.high))
    return float(low), float(high)


def _span(low: float, high: float) -> str:
    return f"{numbers.probability(low)} to {numbers.probability(high)}"
