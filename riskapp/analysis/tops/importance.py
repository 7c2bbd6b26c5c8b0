"""How much each event matters to the top."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from riskapp.analysis.bdd.cutsets import CutSets
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.quantify.describing import event_result
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.fuzzy_importance import fuzzy_importance
from riskapp.analysis.quantify.ranks import places
from riskapp.analysis.quantify.results import EventResult, FuzzyImportance, Importance
from riskapp.analysis.tops.top_event import TopEvent


def fuzzy_events(top: TopEvent) -> tuple[EventResult, ...]:
    """Give FIM and FUIM on the exact top, by falling FIM."""
    possibilities = top.values.possibilities()
    slopes = top.solution.sensitivity(possibilities, top.progress).birnbaum
    measures = fuzzy_importance(possibilities, slopes)
    events = [
        event_result(event, fuzzy=measure)
        for event, measure in zip(top.values.events, measures, strict=True)
    ]
    return _falling(events, [measure.fim for measure in measures])


def classic_events(
    top: TopEvent, values: EventValues, cut_sets: CutSets | None
) -> tuple[EventResult, ...]:
    """Give the classic measures, by falling Fussell-Vesely; with no cut sets, by criticality.

    With a judged event, FIM and FUIM come too, as distances between triangles of probabilities.
    """
    cases = values.probabilities()
    found = top.solution.sensitivity(cases, top.progress)
    probability, birnbaum, total = cases[0], found.birnbaum[0], found.top[0]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        criticality = probability * birnbaum / total
        raw, rrw = found.certain[0] / total, total / found.impossible[0]
    share = cut_sets.fussell_vesely(probability) if cut_sets else np.full_like(raw, np.nan)
    weight = np.nan_to_num(share if cut_sets else criticality)
    events = [
        event_result(
            event,
            classic=Importance(
                probability=float(probability[column]),
                birnbaum=float(birnbaum[column]),
                criticality=float(criticality[column]),
                fussell_vesely=float(share[column]),
                raw=float(raw[column]),
                rrw=float(rrw[column]),
                rank=rank,
            ),
        )
        for column, (event, rank) in enumerate(zip(top.values.events, places(weight), strict=True))
    ]
    if top.judged:
        triangles = values.probability_triangles()
        slopes = top.solution.sensitivity(triangles, top.progress).birnbaum
        measures = as_possibilities(fuzzy_importance(triangles, slopes), top)
        events = [
            replace(event, fuzzy=measure) for event, measure in zip(events, measures, strict=True)
        ]
    return _falling(events, weight.tolist())


def as_possibilities(measures: Sequence[FuzzyImportance], top: TopEvent) -> list[FuzzyImportance]:
    """Where measures were taken on probabilities, put back the possibility that gives each."""
    triangles = [measure.possibility for measure in measures]
    found = onisawa.to_possibility(triangles, top.model.settings.onisawa_constant).tolist()
    return [
        replace(measure, possibility=tuple(row))
        for measure, row in zip(measures, found, strict=True)
    ]


def _falling(events: Sequence[EventResult], weights: Sequence[float]) -> tuple[EventResult, ...]:
    """Sort by weight. Events that differ only by rounding keep the tree's order."""
    order = sorted(range(len(events)), key=lambda index: -float(f"{weights[index]:.11e}"))
    return tuple(events[index] for index in order)
