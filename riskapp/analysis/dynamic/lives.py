"""The events of a dynamic tree, as things that fail at some time."""

import math
from dataclasses import replace

import numpy as np

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.probability import unit_probability
from riskapp.analysis.events.redundancy import with_rate_factor
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.markov.lives import Life
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.model.errors import InputError
from riskapp.model.event_data import MeasuredData, applied_factor
from riskapp.model.expressions import MISSION_TIME, Operation
from riskapp.model.keys import Key, put
from riskapp.model.laws import Erlang, Probability, Rate
from riskapp.model.quantities import Quantity

# Shares of the time at which any other law is read. Early failures need the fine start.
_GRID = np.unique(np.concatenate([np.linspace(0, 1, 2001), np.geomspace(1e-9, 1, 500)]))
_STAGED = (Rate.operator, Erlang.operator)  # Exponential stages, which a Markov chain can follow.
_ROUNDING = 1e-12


def with_judgements_as_rates(model: PreparedModel) -> PreparedModel:
    """Give each judged event the rate that has its converted probability over the mission."""
    hours, events = model.settings.mission_time.to("h"), []
    for key, possibility in model.possibilities.items():
        score = onisawa.score(possibility)
        chance = float(onisawa.to_probability(score, model.settings.onisawa_constant))
        chance = float(with_rate_factor(chance, applied_factor(model.resolved.events[key].data)))
        data: MeasuredData = Probability(chance)
        if hours and chance < 1:
            data = Rate(Quantity(-math.log1p(-chance) / hours, "/h"))
        events.append(replace(model.resolved.events[key], data=data))
    if not events:
        return model
    resolved = replace(model.resolved, events=put(model.resolved.events, *events))
    return replace(model, resolved=resolved, possibilities={})


def life_of(model: PreparedModel, key: Key, evaluator: Evaluator, hours: float) -> Life:
    """Give the life of one unit of a measured event. `evaluator` is at the mission time."""
    event = model.resolved.events[key]
    if key in model.states:
        return Life(at_start=float(model.states[key]))
    assert isinstance(event.data, MeasuredData)
    if not model.timings[key].varies:
        return Life(at_start=float(unit_probability(event.data, evaluator)))
    law = event.data.as_expression()
    if isinstance(law, Operation) and law.operator in _STAGED and law.arguments[-1] == MISSION_TIME:
        # At two times, whatever depends on the time comes out as an array.
        *arguments, _ = evaluator.at(np.full(2, hours)).arguments_of(law)
        if not any(np.ndim(value) for value in arguments):
            rate, *stages = map(float, arguments)
            return Life(rate=rate, stages=int(stages[0]) if stages else 1, dormancy=event.dormancy)
    ages = hours * _GRID
    chances = np.asarray(unit_probability(event.data, evaluator.at(ages)))
    if np.any(np.diff(chances) < -_ROUNDING):
        raise InputError(
            "Its probability falls at times, so it has no time of failure for a dynamic gate.",
            "Give it a law that only rises.",
            place=f"Event {event.name}",
        )
    curve = (tuple(ages.tolist()), tuple(chances.tolist()))
    return Life(dormancy=event.dormancy, at_start=curve[1][0], curve=curve)


def scaled(life: Life, factor: float) -> Life:
    """Multiply a life's failure rate, or the constant rate that would give its probability."""

    def raised(chance: float) -> float:
        return -math.expm1(factor * math.log1p(-chance)) if chance < 1 else float(factor > 0)

    curve = None
    if life.curve:
        ages, chances = life.curve
        curve = (ages, tuple(map(raised, chances)))
    return replace(life, rate=life.rate * factor, at_start=raised(life.at_start), curve=curve)
