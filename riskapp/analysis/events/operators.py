"""What each Open-PSA operator computes, and which arguments make sense for it."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import pairwise
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.random import Generator

from riskapp.model.laws import TIME_LAWS, TimeLaw, Values
from riskapp.model.laws.erlang import MAX_STAGES
from riskapp.model.laws.periodic_test import SAME_INSTANT
from riskapp.model.uncertainty import DEFAULT_LEVEL

Function = Callable[..., Values]


def _folded(combine: Function) -> Function:
    return lambda *values: reduce(combine, values)


def _truth(test: Function) -> Function:
    return lambda *values: np.where(test(*values), 1.0, 0.0)


def _probability_by(law: type[TimeLaw]) -> Function:
    return lambda *values: law.probability(values)


def _switch(*values: Values) -> Values:
    chosen = values[-1]
    for index in reversed(range(0, len(values) - 1, 2)):
        chosen = np.where(values[index], values[index + 1], chosen)
    return chosen


def _remainder(dividend: Values, divisor: Values) -> Values:
    """Fractions count. A whole multiple leaves 0, however its digits were rounded."""
    left = np.fmod(dividend, divisor)
    from_whole = np.minimum(np.abs(left), np.abs(divisor) - np.abs(left))
    return np.where(from_whole <= SAME_INSTANT * np.abs(dividend), 0.0, left)


def _histogram_mean(*values: Values) -> Values:
    bins = zip(_bounds(values)[:-1], values[1::2], values[2::2], strict=True)
    return np.divide(
        sum((low + high) * weight for low, high, weight in bins), 2 * sum(values[2::2])
    )


def _bounds(histogram: Sequence[Values]) -> list[Values]:
    """A histogram's arguments are its start, and then each bin's end and weight."""
    return [histogram[0], *histogram[1::2]]


_NUMPY_NAMES = "abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor pow"

# A deviate's point value is its mean, but a triangle's is its most likely value.
POINT_VALUES: dict[str, Function] = {
    **{name: getattr(np, name) for name in _NUMPY_NAMES.split()},
    "pi": lambda: math.pi,
    "neg": np.negative,
    "add": _folded(np.add),
    "sub": _folded(np.subtract),
    "mul": _folded(np.multiply),
    "div": _folded(np.divide),
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "mean": lambda *values: sum(values) / len(values),
    "mod": _remainder,
    "not": _truth(np.logical_not),
    "and": _truth(_folded(np.logical_and)),
    "or": _truth(_folded(np.logical_or)),
    "eq": _truth(np.equal),
    "df": _truth(np.not_equal),
    "lt": _truth(np.less),
    "gt": _truth(np.greater),
    "leq": _truth(np.less_equal),
    "geq": _truth(np.greater_equal),
    "ite": _switch,
    "switch": _switch,
    **{operator: _probability_by(law) for operator, law in TIME_LAWS.items()},
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, _deviation: mean,
    "lognormal-deviate": lambda mean, *_spread: mean,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
    "triangular-deviate": lambda _low, peak, _high: peak,
    "histogram": _histogram_mean,
}


def _draw_lognormal(
    random: Generator, trials: int, mean: Values, factor: Values, level: Values = DEFAULT_LEVEL
) -> Values:
    """The error factor is the quantile at `level` over the median, as in Open-PSA."""
    sigma = np.log(factor) / np.vectorize(NormalDist().inv_cdf)(level)
    return np.asarray(mean * np.exp(sigma * random.standard_normal(trials) - sigma**2 / 2))


def _draw_histogram(random: Generator, trials: int, *values: Values) -> Values:
    bounds = _bounds(values)
    left = random.random(trials) * sum(values[2::2])
    drawn = bounds[0]
    for low, high, weight in zip(bounds[:-1], bounds[1:], values[2::2], strict=True):
        drawn = np.where((left >= 0) & (left < weight), low + (high - low) * left / weight, drawn)
        left = left - weight
    return drawn


DRAWS: dict[str, Function] = {
    "uniform-deviate": lambda random, trials, low, high: random.uniform(low, high, trials),
    "normal-deviate": lambda random, trials, mean, sigma: random.normal(mean, sigma, trials),
    "lognormal-deviate": _draw_lognormal,
    "gamma-deviate": lambda random, trials, shape, scale: random.gamma(shape, scale, trials),
    "beta-deviate": lambda random, trials, alpha, beta: random.beta(alpha, beta, trials),
    "triangular-deviate": lambda random, trials, *corners: random.triangular(*corners, trials),
    "histogram": _draw_histogram,
}

_Rule = tuple[str, Callable[[Values], Any]]
_ANY: _Rule = ("", lambda _value: True)
_NOT_NEGATIVE: _Rule = ("0 or more", lambda value: value >= 0)
_POSITIVE: _Rule = ("above 0", lambda value: value > 0)
_SHARE: _Rule = ("between 0 and 1", lambda value: (value >= 0) & (value <= 1))
_FACTOR: _Rule = ("1 or more", lambda value: value >= 1)
_STAGES: _Rule = (
    f"a whole number from 1 to {MAX_STAGES}",
    lambda value: (value >= 1) & (value <= MAX_STAGES) & (value % 1 == 0),
)
_LEVEL: _Rule = ("above 0.5 and below 1", lambda value: (value > 0.5) & (value < 1))

_RATE = {"failure rate": _NOT_NEGATIVE}
_REPAIR = {"repair rate": _NOT_NEGATIVE}
_TESTS = {"test interval": _POSITIVE, "time of the first test": _NOT_NEGATIVE}
_TIME = {"time": _NOT_NEGATIVE}
_LOGNORMAL = {"mean": _NOT_NEGATIVE, "error factor": _FACTOR}
_SIGNATURES: list[tuple[str, dict[str, _Rule]]] = [
    ("exponential", _RATE | _TIME),
    ("GLM", {"probability on demand": _SHARE} | _RATE | _REPAIR | _TIME),
    ("Weibull", {"scale": _POSITIVE, "shape": _POSITIVE, "onset": _NOT_NEGATIVE} | _TIME),
    ("Erlang", _RATE | {"number of stages": _STAGES} | _TIME),
    ("periodic-test", _RATE | _TESTS | _TIME),
    ("periodic-test", _RATE | _REPAIR | _TESTS | _TIME),
    (
        "periodic-test",
        _RATE
        | {"failure rate in a test": _NOT_NEGATIVE}
        | _REPAIR
        | _TESTS
        | {"probability of failure by a test": _SHARE, "test duration": _NOT_NEGATIVE}
        | {"availability in a test": _ANY, "test coverage": _SHARE}
        | {"probability of a bad restart": _SHARE}
        | _TIME,
    ),
    ("normal-deviate", {"mean": _ANY, "standard deviation": _NOT_NEGATIVE}),
    ("lognormal-deviate", _LOGNORMAL),
    ("lognormal-deviate", _LOGNORMAL | {"level of the error factor": _LEVEL}),
    ("gamma-deviate", {"gamma shape": _POSITIVE, "gamma scale": _NOT_NEGATIVE}),
    ("beta-deviate", {"alpha": _POSITIVE, "beta": _POSITIVE}),
]
_RULES = {(operator, len(rules)): rules for operator, rules in _SIGNATURES}


def argument_problems(operator: str, values: Sequence[Values]) -> Iterator[str]:
    """Say which of an operator's arguments are out of range."""
    rules = _RULES.get((operator, len(values)), {})
    for (name, (wanted, test)), value in zip(rules.items(), values, strict=False):
        if not holds(test(value)):
            found = np.extract(np.logical_not(test(value)), value)[0]
            yield f"The {name} is {found:g}; it must be {wanted}."
    if operator in ("uniform-deviate", "triangular-deviate", "histogram"):
        bounds = _bounds(values) if operator == "histogram" else values
        rising = all(holds(low <= high) for low, high in pairwise(bounds))
        if not (rising and holds(bounds[0] < bounds[-1])):
            yield "The distribution's values must rise from the lowest to the highest."
    if operator == "histogram" and not all(holds(weight >= 0) for weight in values[2::2]):
        yield "A weight of the histogram is negative."
    if "test duration" in rules:
        named = dict(zip(rules, values, strict=True))
        if not holds(named["test duration"] <= named["test interval"]):
            yield "The test lasts longer than the test interval."


def holds(condition: object) -> bool:
    """Whether a condition is true throughout. For a single value, numpy would be slow."""
    return bool(condition.all() if isinstance(condition, np.ndarray) else condition)
