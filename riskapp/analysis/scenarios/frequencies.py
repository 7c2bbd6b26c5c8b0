"""An initiating event's frequency, as a formula per year."""

from collections.abc import Iterator
from dataclasses import replace
from typing import assert_never

from riskapp.analysis.events.checks import UNITS_IN_DOUBT
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.parts.live_data import Resolved, resolve
from riskapp.model.errors import InputError
from riskapp.model.event_data import LinkedRate
from riskapp.model.expressions import Expression, Reference, operation
from riskapp.model.faulttree import Event
from riskapp.model.laws import Rate
from riskapp.model.laws.base import spread_value
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.initiators import (
    InitiatingEvent,
    LinkedFrequency,
    NodeFrequency,
    ParameterFrequency,
    TypedFrequency,
)

_RATE_UNITS = {"years-1": "/year", "hours-1": "/h", "fit": "FIT"}
_NO_UNIT = ("", "float", "int")


def linked_rate(project: Project, initiator: InitiatingEvent, link: LinkedFrequency) -> Resolved:
    """Look the rate of its parts or failure modes up, as for an event with the same links."""
    event = Event(
        name=initiator.name,
        data=LinkedRate(link.origin),
        components=initiator.components,
        failure_modes=initiator.failure_modes,
    )
    return resolve(project, event)


def resolved_initiator(project: Project, initiator: InitiatingEvent) -> InitiatingEvent:
    """Put the rate that its links give now in their place."""
    if not isinstance(initiator.frequency, LinkedFrequency):
        return initiator
    data = linked_rate(project, initiator, initiator.frequency).shared_data
    typed = TypedFrequency(data.rate, data.uncertainty) if isinstance(data, Rate) else None
    return replace(initiator, frequency=typed)


def yearly_rate(
    project: Project, initiator: InitiatingEvent, *, drawn: bool = False
) -> Expression | None:
    """Give the formula, unless the frequency is that of a gate or an event, or there is none."""
    match frequency := resolved_initiator(project, initiator).frequency:
        case TypedFrequency():
            return spread_value(frequency.rate.to("/year"), frequency.uncertainty, drawn)
        case ParameterFrequency():
            parameter = project.parameters.get(frequency.parameter)
            if parameter is None:
                raise InputError(
                    "The parameter of its frequency no longer exists.", "Choose again."
                )
            if parameter.unit not in (*_RATE_UNITS, *_NO_UNIT):
                raise InputError(
                    f"Its frequency is parameter {parameter.name}, which is in {parameter.unit}.",
                    "Give that parameter a unit of rate: years-1, hours-1 or fit.",
                )
            scale = Quantity(1.0, _RATE_UNITS.get(parameter.unit, "/year")).to("/year")
            return operation("mul", Reference(parameter.key), scale)
        case NodeFrequency() | LinkedFrequency() | None:
            return None
        case _:
            assert_never(frequency)


def initiator_problems(project: Project) -> Iterator[Problem]:
    """Check each initiating event's tree and frequency."""
    evaluator = Evaluator.of(project)
    for initiator in project.initiators.values():
        place = f"Initiating event {initiator.name}"
        try:
            _check(project, initiator, evaluator)
        except InputError as error:
            yield Problem("error", error.place or place, error.problem, error.remedy, initiator.key)
            continue
        for kind, message, remedy in _doubts(project, initiator):
            yield Problem("warning", place, message, remedy, initiator.key, kind=kind)


def _check(project: Project, initiator: InitiatingEvent, evaluator: Evaluator) -> None:
    if initiator.tree and initiator.tree not in project.event_trees:
        raise InputError("Its event tree no longer exists.", "Choose another.")
    frequency = initiator.frequency
    if isinstance(frequency, NodeFrequency) and not (
        frequency.node in project.gates or frequency.node in project.events
    ):
        raise InputError("The gate or event of its frequency no longer exists.", "Choose another.")
    rate = yearly_rate(project, initiator, drawn=True)
    if rate is not None and evaluator.value(rate) < 0:
        raise InputError("Its frequency is negative.", "Correct it.")


def _doubts(project: Project, initiator: InitiatingEvent) -> Iterator[tuple[str, str, str]]:
    """Give the kind, the message and the remedy of each warning."""
    if initiator.tree is None:
        message = "It has no event tree, so no end state counts it."
        yield "Initiating events with no event tree", message, "Draw its response."
    frequency, missing = initiator.frequency, "Initiating events with no frequency"
    if frequency is None:
        message = "It has no frequency, so its sequences have only conditional probabilities."
        yield missing, message, "Type one, or take it from a gate, a part or a failure mode."
    elif isinstance(frequency, LinkedFrequency):
        if gap := linked_rate(project, initiator, frequency).gap:
            yield missing, f"It has no frequency. {gap.reason}", gap.remedy
    elif isinstance(frequency, ParameterFrequency):
        parameter = project.parameters[frequency.parameter]
        if parameter.unit in _NO_UNIT:
            message = f"Its frequency, {parameter.name}, has no unit, and is taken as per year."
            yield UNITS_IN_DOUBT, message, "Give that parameter a unit."
