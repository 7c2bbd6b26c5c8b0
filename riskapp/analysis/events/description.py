"""An event's data in one line that always says what kind of number it is, and in what unit."""

from collections.abc import Callable
from typing import assert_never

from riskapp.analysis.events.probability import data_in_force
from riskapp.analysis.parts.live_data import resolve, resolved_event, resolved_group
from riskapp.display import numbers
from riskapp.display.numbers import rounded_quantity
from riskapp.model.event_data import (
    EventData,
    HouseState,
    Judgement,
    LinkedRate,
    SharedData,
    uncertainty_of,
)
from riskapp.model.faulttree import Event
from riskapp.model.formula_text import formula_text
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import SPREADS, Spread, Uncertainty


def describe_event(project: Project, event: Event) -> str:
    """Such as 'Failure rate 2e-5 /h; 2 of 3 units must fail'."""
    groups = (group for group in project.common_causes.values() if event.key in group.members)
    group = next(groups, None)
    dormancy = f"; dormancy {numbers.number(event.dormancy)}" if event.dormancy != 1 else ""
    if group:
        text = describe_data(project, resolved_group(project, group).data)
        return f"{text}{dormancy}; common-cause group {group.name}"
    text = describe_data(project, data_in_force(resolved_event(project, event), None))
    if origin := resolve(project, event).origin:
        text += f", from {origin}"
    text += dormancy
    if event.units > 1:
        return f"{text}; {event.must_fail} of {event.units} units must fail"
    return text


def describe_data(project: Project, data: EventData | None) -> str:
    """Such as 'Probability 0.01 (lognormal, error factor 3)'."""
    text = _describe_law(project, data)
    uncertainty = uncertainty_of(data)
    return f"{text} ({describe_uncertainty(uncertainty, _rounded_spread)})" if uncertainty else text


def describe_uncertainty(uncertainty: Uncertainty, write: Callable[[Spread, float], str]) -> str:
    """Name a distribution and its parameters, but for the usual level. `write` words a value."""
    spreads = zip(SPREADS[uncertainty.distribution], uncertainty.parameters, strict=False)
    parts = [
        f"{spread.name} {write(spread, value)}"
        for spread, value in spreads
        if (spread.name, value) != ("level", spread.usual)
    ]
    return ", ".join([uncertainty.distribution, *parts])


def _describe_law(project: Project, data: EventData | None) -> str:
    match data:
        case Probability():
            return f"Probability {numbers.probability(data.value)}"
        case Rate():
            return _failure_rate(data.rate) + _exposure(data.exposure)
        case Erlang():
            stages = numbers.counted(data.stages, "stage")
            return f"{stages} of wear, each {rounded_quantity(data.rate)}"
        case Weibull():
            return _weibull(data)
        case Repairable():
            return f"{_failure_rate(data.rate)}, {_repair(data.repair_rate)}"
        case PeriodicTest():
            return _periodic_test(data)
        case Formula():
            return f"Probability = {formula_text(data.expression, project.parameters)}"
        case LinkedRate():
            return f"Failure rate of its {data.origin}"
        case SharedData():
            return "Shared data"
        case Judgement():
            fixed = f", then fixed with rate factor {numbers.number(data.rate_factor)}"
            judged = f"Judged by {numbers.counted(len(data.terms), 'expert')}"
            return judged if data.rate_factor == 1 else judged + fixed
        case HouseState():
            return "House event, occurs" if data.occurs else "House event, does not occur"
        case None:
            return "No data"
        case _:
            assert_never(data)


def _weibull(law: Weibull) -> str:
    onset = f", from {rounded_quantity(law.onset)}" if law.onset.value else ""
    text = f"Weibull, scale {rounded_quantity(law.scale)}, shape {numbers.number(law.shape)}"
    return text + onset + _exposure(law.exposure)


def _periodic_test(law: PeriodicTest) -> str:
    first = f" from {rounded_quantity(law.first_test)}" if law.first_test else ""
    repair = f", {_repair(law.repair_rate)}" if law.repair_rate else ""
    tests = f"tested every {rounded_quantity(law.interval)}{first}"
    return f"{_failure_rate(law.rate)}, {tests}{repair}"


def _exposure(time: Quantity | None) -> str:
    return f", exposed for {rounded_quantity(time)}" if time else ""


def _repair(rate: Quantity) -> str:
    text = rounded_quantity(rate)
    return text.replace("MTBF", "MTTR") if "MTBF" in text else f"repair rate {text}"


def _failure_rate(rate: Quantity) -> str:
    text = rounded_quantity(rate)
    return text if text.startswith("MTBF") else f"Failure rate {text}"


def _rounded_spread(spread: Spread, value: float) -> str:
    return numbers.percent(value) if spread.is_share else numbers.number(value)
