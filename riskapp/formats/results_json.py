"""A top event's results under the keys that scripts rely on."""

from dataclasses import asdict

from riskapp.analysis.phases.results import MissionPhaseResult, MissionResult, PhaseCutSet
from riskapp.analysis.quantify.results import (
    CutSet,
    DynamicFigures,
    EventResult,
    FuzzyImportance,
    FuzzyTop,
    ListedCutSets,
    MonteCarlo,
    TopResult,
)

Json = dict[str, object]

_CLASSIC = ("probability", "birnbaum", "criticality", "fussell_vesely", "raw", "rrw")
_REPAIR = (
    "mean_unavailability",
    "peak_unavailability",
    "failure_frequency_per_hour",
    "expected_failures",
    "failure_rate_per_hour",
    "mtbf_hours",
    "mean_down_time_hours",
    "unreliability_bound",
)
_UNCERTAINTY = ("mean", "standard_error", "p05", "median", "p95", "samples", "seed")


def result_json(result: TopResult) -> Json:
    """Give plain data. What was not computed is left out; NaN and infinity are left in."""
    constant = result.settings.onisawa_constant
    fuzzy, repair = result.fuzzy or result.as_possibility, result.repair
    spread, bounds = result.uncertainty, result.bounds
    return _present(
        top=result.name,
        label=result.label or None,
        mission_time_hours=result.settings.mission_time.to("h"),
        probability=result.probability,
        quantity=result.quantity if result.probability is not None or bounds else None,
        repair={name: getattr(repair, name) for name in _REPAIR} if repair else None,
        averaged=result.is_averaged or None,
        bounds=[bounds.low, bounds.high] if bounds else None,
        simulation=asdict(result.simulation) if result.simulation else None,
        mttf_hours=result.mttf_hours,
        dynamic=_dynamic(result.dynamic) if result.dynamic else None,
        onisawa_constant=constant if result.judged and not result.fuzzy else None,
        probability_range=list(result.probability_range) if result.probability_range else None,
        fuzzy=_fuzzy_top(fuzzy, constant) if fuzzy else None,
        uncertainty=uncertainty_json(spread) if spread else None,
        phases=[_phase(own) for own in result.phases]
        if isinstance(result, MissionResult)
        else None,
        events_without_data=list(result.without_data) or None,
        cut_sets=_cut_sets(result.cut_sets) if result.cut_sets else None,
        events={event.name: event_json(event) for event in result.events}
        if result.has_importance
        else None,
    )


def _phase(own: MissionPhaseResult) -> Json:
    return _present(
        phase=own.phase.name,
        gate=own.gate,
        end_hours=own.end_hours,
        probability=own.probability,
        at_start=own.at_start,
        conditional=own.conditional,
        cumulative=own.cumulative,
        cut_sets=_cut_sets(own.cut_sets) if own.cut_sets else None,
    )


def _fuzzy_top(top: FuzzyTop, constant: float) -> Json:
    return _present(
        possibility=list(top.possibility),
        score=top.score,
        probability=top.probability,
        onisawa_constant=constant,
        mtbf_hours=top.mtbf_hours,
        independent_cut_sets=list(top.independent_cut_sets) if top.independent_cut_sets else None,
        alpha_cuts=[[cut.alpha, cut.low, cut.high] for cut in top.alpha_cuts],
    )


def _dynamic(figures: DynamicFigures) -> Json:
    clusters = [
        {
            "gates": list(cluster.gates),
            "events": cluster.events,
            "method": "simulation" if cluster.states is None else "markov",
            "states": cluster.states,
        }
        for cluster in figures.clusters
    ]
    orders = [
        {"gate": order.gate_name, "events": list(order.events), "probability": order.probability}
        for order in figures.orders
    ]
    return _present(
        clusters=clusters,
        races=[list(race.gates) for race in figures.races],
        static_reading=figures.static_reading,
        orders=orders or None,
    )


def uncertainty_json(spread: MonteCarlo) -> Json:
    converted = _present(probability=asdict(spread.probability) if spread.probability else None)
    return {name: getattr(spread, name) for name in _UNCERTAINTY} | converted


def _cut_sets(cut_sets: ListedCutSets) -> Json:
    counted = cut_sets.count is not None
    by_order = {str(order): count for order, count in cut_sets.by_order.items()}
    return _present(
        count=cut_sets.count,
        by_order=by_order if counted else None,
        coverage=cut_sets.coverage,
        listed=[_cut_set(cut_set) for cut_set in cut_sets.listed],
    )


def _cut_set(cut_set: CutSet) -> Json:
    plain = _present(events=list(cut_set.names), probability=cut_set.probability)
    if isinstance(cut_set, PhaseCutSet):
        plain |= _present(phase=cut_set.phase, in_phase=cut_set.in_phase)
    return plain | _fuzzy_importance(cut_set.fuzzy)


def event_json(event: EventResult) -> Json:
    classic = {name: getattr(event.classic, name) for name in _CLASSIC} if event.classic else {}
    return (
        classic | _fuzzy_importance(event.fuzzy) | _present(failures_caused=event.failures_caused)
    )


def _fuzzy_importance(item: FuzzyImportance | None) -> Json:
    if item is None:
        return {}
    return {
        "possibility": list(item.possibility),
        "fim": item.fim,
        "fuim": item.fuim,
        "fim_rank": item.fim_rank,
        "fuim_rank": item.fuim_rank,
    }


def _present(**values: object) -> Json:
    return {name: value for name, value in values.items() if value is not None}
