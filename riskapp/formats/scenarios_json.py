"""The scenarios' results under the keys that scripts rely on."""

from collections.abc import Sequence
from dataclasses import asdict

from riskapp.analysis.quantify.results import TopResult
from riskapp.analysis.scenarios.results import (
    AlignmentPhaseResult,
    EndStateResult,
    InitiatorResult,
    RiskCurve,
    ScenarioCutSet,
    ScenarioCutSets,
    ScenarioResult,
    SequenceResult,
)
from riskapp.formats.results_json import Json, event_json, present, result_json, uncertainty_json
from riskapp.model.scenarios.configurations import AlignmentPhase


def scenarios_json(result: ScenarioResult) -> Json:
    """Give plain data. A frequency that is not known is None; what was not computed is left out."""
    return {
        "initiating_events": [_initiator(initiator) for initiator in result.initiators],
        "end_states": [_end_state(state) for state in result.end_states],
        "risk_curves": [_risk_curve(curve) for curve in result.risk_curves],
    }


def alignment_json(phases: Sequence[tuple[AlignmentPhase, TopResult]]) -> list[Json]:
    """Give a fault tree's top in each phase of an alignment."""
    return [
        {"name": phase.name, "time_fraction": phase.time_fraction}
        | {"probability": result.at_mission_time}
        | present(cut_sets=result_json(result).get("cut_sets"))
        for phase, result in phases
    ]


def _initiator(initiator: InitiatorResult) -> Json:
    return {
        "name": initiator.name,
        "event_tree": initiator.event_tree,
        "frequency_per_year": initiator.frequency,
        "total_probability": initiator.total_probability,
        **present(removed_by_substitutions=initiator.removed or None),
        "sequences": [_sequence(sequence) for sequence in initiator.sequences],
    }


def _sequence(sequence: SequenceResult) -> Json:
    return {
        "name": sequence.name,
        "probability": sequence.probability,
        "frequency_per_year": sequence.frequency,
        **present(
            product_of_branches=sequence.product if sequence.product_differs else None,
            why_impossible=sequence.why_impossible or None,
            phases=[_phase(phase) for phase in sequence.phases] or None,
        ),
        **_details(sequence),
    }


def _phase(phase: AlignmentPhaseResult) -> Json:
    return present(
        name=phase.name,
        time_fraction=phase.time_fraction,
        probability=phase.probability,
        cut_sets=_cut_sets(phase.cut_sets) if phase.cut_sets else None,
    )


def _end_state(state: EndStateResult) -> Json:
    return {
        "name": state.name,
        "frequency_per_year": state.frequency,
        "expected_per_mission": state.expected_per_mission,
        "by_initiating_event": dict(state.by_initiator),
        "consequences": {own.measure: own.value for own in state.consequences},
        **_details(state),
    }


def _details(outcome: SequenceResult | EndStateResult) -> Json:
    events = outcome.events
    return present(
        cut_sets=_cut_sets(outcome.cut_sets) if outcome.cut_sets else None,
        events=None if events is None else {event.name: event_json(event) for event in events},
        uncertainty=uncertainty_json(outcome.uncertainty) if outcome.uncertainty else None,
    )


def _cut_sets(cut_sets: ScenarioCutSets) -> Json:
    by_order = {str(order): count for order, count in cut_sets.by_order.items()}
    return present(
        count=cut_sets.count,
        by_order=None if cut_sets.count is None else by_order,
        listed=[_cut_set(cut_set) for cut_set in cut_sets.listed],
    )


def _cut_set(cut_set: ScenarioCutSet) -> Json:
    return {
        "initiating_event": cut_set.initiator,
        "events": list(cut_set.names),
        "frequency_per_year" if cut_set.is_frequency else "probability": cut_set.value,
        **present(
            fractions=[asdict(fraction) for fraction in cut_set.fractions] or None,
            phase=cut_set.phase or None,
        ),
    }


def _risk_curve(curve: RiskCurve) -> Json:
    return {
        "measure": curve.measure,
        "unit": curve.unit,
        "expected_per_year": curve.expected_per_year,
        "points": [
            {"at_least": point.at_least, "frequency_per_year": point.frequency}
            | present(
                uncertainty=uncertainty_json(point.uncertainty) if point.uncertainty else None
            )
            for point in curve.points
        ],
    }
