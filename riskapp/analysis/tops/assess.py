"""From a project and one of its top events to everything that is reported about it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from riskapp.analysis.bdd.bounds import bound
from riskapp.analysis.bdd.cutsets import CutSets
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify import listing
from riskapp.analysis.quantify.describing import cut_set_members
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.fuzzy_importance import IndependentCutSets
from riskapp.analysis.quantify.listing import Columns, Listing
from riskapp.analysis.quantify.results import (
    AlphaCut,
    AnalysisOptions,
    CutSet,
    FuzzyTop,
    ListedCutSets,
    TopBounds,
    TopResult,
)
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.tops.importance import as_possibilities, classic_events, fuzzy_events
from riskapp.analysis.tops.monte_carlo import simulate
from riskapp.analysis.tops.mttf import mean_time_to_failure
from riskapp.analysis.tops.result_warnings import top_warnings
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_ALPHAS = np.arange(21) / 20  # The levels at which the top's membership curve is given.


def assess(
    project: Project,
    top_key: Key,
    options: AnalysisOptions | None = None,
    progress: Progress | None = None,
    solutions: SolutionCache | None = None,
) -> TopResult:
    """Prepare a gate or an event, and quantify it."""
    return quantify(prepare(project, top_key), options, progress, solutions)


def quantify(
    model: PreparedModel,
    options: AnalysisOptions | None = None,
    progress: Progress | None = None,
    solutions: SolutionCache | None = None,
) -> TopResult:
    """Give all that is reported about a model, or raise `InputError` if it has an error.

    Past the memory limit the result has bounds. Pass `solutions` to keep the solved logic
    for another call.
    """
    options = options or AnalysisOptions()
    top = TopEvent(model, progress, solutions or SolutionCache(options.memory))
    result = TopResult(
        top=model.top,
        name=top.node.name,
        label=top.node.label,
        settings=model.settings,
        conversion=model.conversion,
        judged=top.judged,
        is_mixed=model.is_mixed,
        coherent=model.logic.coherent,
        is_repaired=top.is_repaired,
        is_tested=top.is_repaired and model.timing.is_tested,
        has_uncertain_data=top.values.uncertain,
        without_data=tuple(event.name for event in top.values.without_data),
    )
    if model.network or options.runs:
        result = _dynamic(result, top, options)
    else:
        exact = None if options.quick else _exact_if_it_fits(result, top, options)
        result = exact or _bounded(result, top, options)
    result = _with_mttf(result, top, options)
    return replace(result, warnings=(*top_warnings(result, top, options), *result.warnings))


def _dynamic(result: TopResult, top: TopEvent, options: AnalysisOptions) -> TopResult:
    # It loads scipy, which a static tree does without.
    from riskapp.analysis.dynamic.assess import dynamic_warnings, with_dynamics

    model = top.model
    if obstacle := _obstacle_to_simulation(model):
        raise InputError(
            f"Histories cannot be simulated with {obstacle}.",
            "Leave out the simulation: this tree is solved exactly.",
            place=result.name,
        )
    solution = None if result.without_data else top.dynamic(runs=options.runs, seed=options.seed)
    result = with_dynamics(result, model, solution, options, top.progress, top.solutions)
    return replace(result, warnings=tuple(dynamic_warnings(result, options)))


def _obstacle_to_simulation(model: PreparedModel) -> str:
    if model.timing.is_repaired:
        return "repair"
    if model.is_fuzzy:
        return "conversion at the top"
    return "" if model.logic.coherent else model.negation_above(model.logic.gates)


def _with_mttf(result: TopResult, top: TopEvent, options: AnalysisOptions) -> TopResult:
    is_wanted = options.mttf
    if is_wanted is None:  # Unasked, it comes with the full and exact result of a dynamic tree.
        is_wanted = bool(result.dynamic and result.headline is not None and result.cut_sets)
    if result.without_data or not is_wanted:
        return result
    top.progress.report(None, "Finding the mean time to failure")
    hours, obstacle = (
        (math.nan, "it has only bounds") if result.bounds else mean_time_to_failure(top)
    )
    warnings = [f"{result.name} has no mean time to failure: {obstacle}."] if obstacle else []
    return replace(result, mttf_hours=hours, warnings=(*result.warnings, *warnings))


def _exact_if_it_fits(
    result: TopResult, top: TopEvent, options: AnalysisOptions
) -> TopResult | None:
    try:
        if not result.without_data:
            result = _with_top(result, top)
        if top.is_repaired and options.needs_integrals and not result.without_data:
            result = replace(result, repair=top.repair())
        if not options.only_probability:
            result = _with_importance(result, top, options)
    except TooLargeError:
        return None
    if options.samples and not result.without_data:
        result = replace(result, uncertainty=simulate(top, options.samples, options.seed))
    return result


def _with_top(result: TopResult, top: TopEvent) -> TopResult:
    if top.is_fuzzy:
        return replace(result, fuzzy=_fuzzy_top(top))
    probability = float(top.probability()[0])
    result = replace(result, probability=probability, probability_range=top.probability_range())
    if result.is_mixed and result.settings.conversion is None:
        return replace(result, as_possibility=_fuzzy_top(top, probability))
    return result


def _fuzzy_top(top: TopEvent, probability: float | None = None) -> FuzzyTop:
    """Convert at the top or, given the probability per event, find the possibility behind it."""
    constant = top.model.settings.onisawa_constant
    ends = top.evaluate(top.values.alpha_cuts(_ALPHAS, as_possibilities=top.is_fuzzy))
    if not top.is_fuzzy:
        ends = np.sort(onisawa.to_possibility(ends, constant).reshape(2, -1), axis=0)
    lows, highs = ends.reshape(2, -1).tolist()
    possibility = (lows[0], lows[-1], highs[0])
    if probability is None:
        score = onisawa.score(possibility)
        probability = float(onisawa.to_probability(score, constant))
    else:
        score = float(onisawa.to_possibility(probability, constant))
    return FuzzyTop(
        possibility=possibility,
        score=score,
        probability=probability,
        mtbf_hours=onisawa.mtbf_hours(probability),
        alpha_cuts=tuple(map(AlphaCut, _ALPHAS.tolist(), lows, highs)),
    )


def _with_importance(result: TopResult, top: TopEvent, options: AnalysisOptions) -> TopResult:
    solution = top.solution
    try:
        family = solution.cut_sets(top.progress)
    except TooLargeError:
        family = None
    # Without the family, the leading cut sets come from the bounds, which are of the mission time.
    values = top.values_for_ranking(options.averaging) if family else top.values
    if family is None:
        result = replace(
            result, cut_sets=_bounded(result, top, replace(options, quick=True)).cut_sets
        )
    else:
        result = _with_cut_sets(result, top, values, family, options)
    if result.without_data:
        return result
    top.progress.report(None, "Ranking the events")
    events = fuzzy_events(top) if top.is_fuzzy else classic_events(top, values, family)
    if repair := result.repair:
        events = tuple(
            replace(event, failures_caused=repair.failures_caused.get(event.key, math.nan))
            for event in events
        )
    return replace(result, events=events, is_averaged=values is not top.values)


def _with_cut_sets(
    result: TopResult,
    top: TopEvent,
    values: EventValues,
    family: CutSets,
    options: AnalysisOptions,
) -> TopResult:
    top.progress.report(None, "Listing cut sets")
    total = None
    if result.fuzzy:
        possibilities = values.possibilities()
        independent = IndependentCutSets([family.survival(row) for row in possibilities])
        chosen = listing.list_by_fim(family, possibilities, independent, options, top.progress)
        result = replace(result, fuzzy=replace(result.fuzzy, independent_cut_sets=independent.top))
    else:
        known = None if result.without_data else values.probabilities()[0]
        events = len(values.events)
        chosen = listing.list_by_probability(family, known, events, options, top.progress)
        total = None if known is None else family.total(known)
        if top.judged and known is not None:
            result, chosen = _with_fim_per_event(result, top, values, family, chosen)
    cut_sets = ListedCutSets(
        count=family.count,
        by_order=dict(sorted(family.by_order.items())),
        listed=_described(chosen.listed, top, values, chosen),
        coverage=chosen.coverage,
        single_points=_described(chosen.single_points, top, values, chosen),
        total=total,
    )
    return replace(result, cut_sets=cut_sets)


def _with_fim_per_event(
    result: TopResult, top: TopEvent, values: EventValues, family: CutSets, chosen: Listing
) -> tuple[TopResult, Listing]:
    """Add FIM and FUIM to the cut sets of a tree whose judgements are converted per event."""
    triangles = values.probability_triangles()
    independent = IndependentCutSets([family.survival(row) for row in triangles])
    found = listing.fuzzy_measures(chosen, family.count, triangles, independent)
    measures = dict(zip(found, as_possibilities(list(found.values()), top), strict=True))
    if result.as_possibility:
        ends = onisawa.to_possibility(independent.top, result.settings.onisawa_constant).tolist()
        written = replace(result.as_possibility, independent_cut_sets=tuple(ends))
        result = replace(result, as_possibility=written)
    return result, replace(chosen, measures=measures)


def _bounded(result: TopResult, top: TopEvent, options: AnalysisOptions) -> TopResult:
    """Give bounds and the leading cut sets, for a quick answer or past the memory limit."""
    if result.without_data:
        cases = np.full((1, len(top.values.events)), 0.5)
    else:
        # The first case is the one by which the cut sets lead.
        cases = (
            top.values.possibilities()[[1, 0, 2]] if top.is_fuzzy else top.values.probabilities()
        )
    found = bound(
        top.model.logic,
        cases,
        listed=0 if options.only_probability else options.listed,
        quick=options.quick,
        memory=options.memory,
        progress=top.progress,
    )
    if not options.only_probability:
        limits = replace(options, cutoff=0.0) if result.without_data else options
        leading = _described(
            listing.within_limits(found.cut_sets, cases[0], limits), top, top.values
        )
        coverage = (
            "These are leading minimal cut sets. The rest were not counted; one may be likelier."
        )
        cut_sets = ListedCutSets(count=None, by_order={}, listed=leading, coverage=coverage)
        result = replace(result, cut_sets=cut_sets)
    if result.without_data:
        return result
    ends = np.array([found.lower.mean(), found.upper.mean()])
    if top.is_fuzzy:
        ends = onisawa.to_probability(ends, result.settings.onisawa_constant)
    reason = (
        "A quick answer was asked for."
        if options.quick
        else "The exact answer does not fit in the memory limit."
    )
    return replace(result, bounds=TopBounds(low=float(ends[0]), high=float(ends[1]), reason=reason))


def _described(
    cut_sets: Sequence[Columns], top: TopEvent, values: EventValues, chosen: Listing | None = None
) -> tuple[CutSet, ...]:
    probabilities: Sequence[float | None] = [None] * len(cut_sets)
    if not (top.is_fuzzy or top.values.without_data):
        probabilities = listing.products(cut_sets, values.probabilities())[0].tolist()
    described = []
    for columns, probability in zip(cut_sets, probabilities, strict=True):
        names, labels, sources = cut_set_members(top.values.events[column] for column in columns)
        described.append(
            CutSet(
                names=names,
                labels=labels,
                sources=sources,
                probability=probability,
                fuzzy=chosen.measures.get(columns) if chosen else None,
            )
        )
    return tuple(described)
