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
    return {**_top_figures(result), **_judged_figures(result), **_details(result)}


def _top_figures(result: TopResult) -> Json:
    repair, bounds = result.repair, result.bounds
    return present(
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
    )


def _judged_figures(result: TopResult) -> Json:
    constant, fuzzy = result.settings.onisawa_constant, result.fuzzy or result.as_possibility
    return present(
        onisawa_constant=constant if result.judged and not result.fuzzy else None,
        probability_range=list(result.probability_range) if result.probability_range else None,
        fuzzy=_fuzzy_top(fuzzy, constant) if fuzzy else None,
    )


def _details(result: TopResult) -> Json:
    details: Json = {}
    if result.uncertainty:
        details["uncertainty"] = uncertainty_json(result.uncertainty)
    if isinstance(result, MissionResult):
        details["phases"] = [_phase(own) for own in result.phases]
    if result.without_data:
        details["events_without_data"] = list(result.without_data)
    if result.cut_sets:
        details["cut_sets"] = _cut_sets(result.cut_sets)
    if result.has_importance:
        details["events"] = {event.name: event_json(event) for event in result.events}
    return details


def _phase(own: MissionPhaseResult) -> Json:
    return present(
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
    return present(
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
    return present(
        clusters=clusters,
        races=[list(race.gates) for race in figures.races],
        static_reading=figures.static_reading,
        orders=orders or None,
    )


def uncertainty_json(spread: MonteCarlo) -> Json:
    """Give the mean, the percentiles and the settings of a Monte Carlo run."""
    converted = present(probability=asdict(spread.probability) if spread.probability else None)
    return {name: getattr(spread, name) for name in _UNCERTAINTY} | converted


def _cut_sets(cut_sets: ListedCutSets) -> Json:
    counted = cut_sets.count is not None
    by_order = {str(order): count for order, count in cut_sets.by_order.items()}
    return present(
        count=cut_sets.count,
        by_order=by_order if counted else None,
        coverage=cut_sets.coverage,
        listed=[_cut_set(cut_set) for cut_set in cut_sets.listed],
    )


def _cut_set(cut_set: CutSet) -> Json:
    plain = present(events=list(cut_set.names), probability=cut_set.probability)
    if isinstance(cut_set, PhaseCutSet):
        plain |= present(phase=cut_set.phase, in_phase=cut_set.in_phase)
    return plain | _fuzzy_importance(cut_set.fuzzy)


def event_json(event: EventResult) -> Json:
    """Give an event's importance: the classic measures, the fuzzy ones, or both."""
    classic = {name: getattr(event.classic, name) for name in _CLASSIC} if event.classic else {}
    return classic | _fuzzy_importance(event.fuzzy) | present(failures_caused=event.failures_caused)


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


def present(**values: object) -> Json:
    """Make a JSON object of the values that are not None."""
    return {name: value for name, value in values.items() if value is not None}
