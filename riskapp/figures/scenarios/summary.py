"""The scenarios' results in words."""

import math

from riskapp.analysis.scenarios.results import (
    EndStateResult,
    InitiatorResult,
    RiskCurve,
    ScenarioResult,
)
from riskapp.display import numbers
from riskapp.display.table import KeyFigure

METHOD = (
    "A sequence's probability is the product of its split fractions times the exact probability "
    "that all the failures and successes on its path hold together. One decision diagram holds "
    "every path, so an event that several questions share counts once. An end state's frequency "
    "is the sum over its sequences of the initiating event's frequency times that probability. "
    "Cut sets leave out what must work, so their values rank them and do not add up. Importance "
    "keeps its sign: a failure that leads a scenario elsewhere makes an end state rarer."
)

_COMPLETE = 1e-9  # Sequences that add up to within this of 1 miss it only by rounding.
_MOST_SAID = 5  # Sentences of one kind. The tables have them all.


def per_year(frequency: float | None) -> str:
    """Write a frequency for a sentence."""
    if frequency is None or math.isnan(frequency):
        return numbers.NO_VALUE
    return f"{numbers.number(frequency)} per year"


def titled(name: str, label: str) -> str:
    """Write 'Name: label', or the name alone."""
    return f"{name}: {label}" if label else name


def assumptions(result: ScenarioResult) -> str:
    mission = f"The mission time is {numbers.rounded_quantity(result.settings.mission_time)}."
    phases = (
        f" Figures are weighted over the phases of {result.alignment}, between which no failure "
        "carries over."
        if result.alignment
        else ""
    )
    return f"{mission} Sequences are exact, with shared events and success branches.{phases}"


def key_figures(result: ScenarioResult) -> list[KeyFigure]:
    """Give the expected loss by each measure."""
    return [
        KeyFigure(
            f"Expected {measure_name(curve)}",
            amount(curve, curve.expected_per_year) + " per year",
            "The sum of each end state's consequence times its frequency.",
        )
        for curve in result.risk_curves
        if curve.expected_per_year is not None
    ]


def amount(curve: RiskCurve, value: float) -> str:
    """Write a consequence with its measure's unit."""
    return f"{numbers.number(value)} {curve.unit}".strip()


def measure_name(curve: RiskCurve) -> str:
    """Write a measure for the middle of a sentence: 'downtime', but 'EVA hours'."""
    first_word = curve.measure.partition(" ")[0]
    if len(first_word) > 1 and first_word.istitle():
        return curve.measure[0].lower() + curve.measure[1:]
    return curve.measure


def measure_heading(curve: RiskCurve) -> str:
    """Write 'Cost (M$)'."""
    name = curve.measure[:1].upper() + curve.measure[1:]
    return f"{name} ({curve.unit})" if curve.unit else name


def initiator_sentences(initiator: InitiatorResult) -> list[str]:
    """Say how often it starts, and all that a reviewer with a calculator would stumble on."""
    if initiator.frequency is None:
        said = [
            "It has no frequency, so its sequences have only probabilities, given that it occurs."
        ]
    else:
        said = [f"The initiating event has a frequency of {per_year(initiator.frequency)}."]
    if initiator.event_tree and abs(initiator.total_probability - 1) > _COMPLETE:
        total = numbers.number(initiator.total_probability, 6)
        said.append(f"Its sequences add up to {total}, not to 1.")
        if initiator.removed > 0:
            said[-1] += f" Substitutions remove {numbers.probability(initiator.removed)}."
    impossible = [own for own in initiator.sequences if own.why_impossible]
    said += [f"{own.name}. {own.why_impossible}" for own in impossible[:_MOST_SAID]]
    if differing := [own.name for own in initiator.sequences if own.product_differs]:
        said.append(
            "Multiplying the branches' probabilities would give a wrong figure for "
            f"{numbers.listed(differing, _MOST_SAID)}, because the questions depend on each other."
        )
    return said


def worst_first(result: ScenarioResult) -> list[EndStateResult]:
    """Order by the expected loss in the first measure, and else keep the analyst's order."""
    measure = result.risk_curves[0].measure if result.risk_curves else None

    def loss(state: EndStateResult) -> float:
        sizes = (own.value for own in state.consequences if own.measure == measure)
        return next(sizes, 0.0) * (state.frequency or 0.0)

    return sorted(result.end_states, key=loss, reverse=True)


def end_state_sentences(state: EndStateResult) -> list[str]:
    """Say first how often an end state occurs, or why that is unknown; then what drives it."""
    if state.frequency is None:
        lacking = [name for name, own in state.by_initiator.items() if own is None]
        return [f"{state.name} has no frequency, as there is none for {numbers.listed(lacking)}."]
    if math.isnan(state.frequency):
        return [f"{state.name} has no frequency, as an event that it depends on has no data."]
    if not state.frequency or state.expected_per_mission is None:
        return [f"No scenario that can happen ends in {state.name}."]
    leader, most = max(state.by_initiator.items(), key=lambda pair: pair[1] or 0.0)
    frequency = per_year(state.frequency)
    if not math.isclose(state.expected_per_mission, state.frequency):
        frequency += f", which is {numbers.number(state.expected_per_mission)} per mission"
    said = [f"The end state '{state.name}' has a frequency of {frequency}."]
    if len(state.by_initiator) > 1 and most:
        said.append(f"{leader} starts {numbers.percent(most / state.frequency)} of them.")
    if diverting := _diverting(state):
        said.append(
            "Some failures make it rarer, by leading the scenario to another end: "
            f"{numbers.listed(diverting, _MOST_SAID)}."
        )
    return said


def _diverting(state: EndStateResult) -> list[str]:
    return [
        f"'{event.label or event.name}'"
        for event in state.events or ()
        if event.classic and event.classic.birnbaum < 0
    ]
