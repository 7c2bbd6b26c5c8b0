"""What fixes do to an event's data."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import assert_never

from riskapp.model.event_data import Judgement, MeasuredData
from riskapp.model.expressions import operation
from riskapp.model.faulttree import Event
from riskapp.model.fixes import Effect, Fix
from riskapp.model.keys import Key
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.quantities import Quantity


def joint_effects(fixes: Iterable[Fix]) -> dict[Key, Effect]:
    """Give one effect for each event that is changed: factors multiply, and added units sum."""
    joint: dict[Key, Effect] = {}
    for effect in (effect for fix in fixes for effect in fix.effects):
        so_far = joint.get(effect.event, Effect(effect.event))
        joint[effect.event] = Effect(
            effect.event,
            so_far.rate_factor * effect.rate_factor,
            so_far.added_units + effect.added_units,
        )
    return {key: effect for key, effect in joint.items() if effect != Effect(key)}


def with_effect(event: Event, effect: Effect) -> Event:
    """Change an event whose data is not live. As many of its units as before must work."""
    data, factor, added = event.data, effect.rate_factor, effect.added_units
    if isinstance(data, Judgement):
        data = replace(data, rate_factor=data.rate_factor * factor)
    elif isinstance(data, MeasuredData) and factor != 1:
        data = scaled_law(data, factor)
    return replace(event, data=data, units=event.units + added, must_fail=event.must_fail + added)


def scaled_law(data: MeasuredData, factor: float) -> MeasuredData:
    """Give the law of a unit that fails `factor` times as often, and is repaired as before."""
    match data:
        case Rate() | Repairable() | PeriodicTest():
            return replace(data, rate=_scaled_rate(data.rate, factor))
        case Probability():
            survival = factor * math.log1p(-data.value) if data.value < 1 else -math.inf
            return replace(data, value=abs(math.expm1(survival)) if factor else 0.0)
        case Weibull():
            if not factor:
                return Probability(0.0)
            longer = data.scale.value / factor ** (1 / data.shape)
            return replace(data, scale=replace(data.scale, value=longer))
        case Erlang() | Formula():
            works = operation("sub", 1.0, data.as_expression(with_uncertainty=True))
            return Formula(operation("sub", 1.0, operation("pow", works, factor)))
        case _:
            assert_never(data)


def _scaled_rate(rate: Quantity, factor: float) -> Quantity:
    if not factor:
        return Quantity(0.0, "/h")
    value = rate.value / factor if rate.unit.startswith("MTBF") else rate.value * factor
    return Quantity(float(f"{value:.15g}"), rate.unit)  # So that 0.7 × 3 shows as 2.1.
