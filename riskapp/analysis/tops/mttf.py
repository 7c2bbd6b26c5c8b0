"""The mean time to the top's first failure: the integral of 1 - Q(t) over all time."""

import math

import numpy as np

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.markov.lives import FOREVER
from riskapp.analysis.quantify.quadrature import Curves, Floats, NoIntegralError, integrate
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.errors import InputError

_NEGLIGIBLE = 1e-10  # The share of the integral that may lie beyond the last time.
_TOLERANCE = 1e-6


def mean_time_to_failure(top: TopEvent) -> tuple[float, str]:
    """Give the hours, which are infinite if the top may never occur; or NaN, and why not."""
    model = top.model
    if model.timing.is_repaired:
        return math.nan, "with repair that takes a Markov chain of the whole tree"
    if top.judged and not model.network:
        return math.nan, "a judged event of a static tree has no time at which it fails"
    if not model.logic.coherent:
        return math.nan, f"under {model.negation_above(model.logic.gates)} a failure need not last"
    if model.network and top.dynamic().simulated:
        return math.nan, "the simulation ends with the mission"

    def survival(hours: Floats) -> Floats:
        if model.network:
            diagram, cases = top.dynamic().diagram, top.dynamic().cases(hours)
        else:
            diagram, cases = top.solution, top.values.probabilities(hours)
        return diagram.slopes(cases, top.progress).false[:, np.newaxis]

    try:
        if survival(np.array([FOREVER]))[0, 0] > 0:
            return math.inf, ""
        horizon = _horizon(survival, model.settings.mission_time.to("h") or 1.0)
        found = integrate(
            survival, 1, horizon, model.timing.schedules, top.progress, tolerance=_TOLERANCE
        )
    except TooLargeError:
        return math.nan, "the rates in a large cluster of dynamic gates are too unequal"
    except (InputError, NoIntegralError):
        return math.nan, "a formula does not hold at all times"
    return float(found.totals[0]), ""


def _horizon(survival: Curves, hours: float) -> float:
    """Find a time, from `hours` on, past which the integral of survival is negligible.

    Survival only falls, so each time multiplied by the survival then is below the whole integral.
    """
    lower_bound = 0.0
    while (area := hours * survival(np.array([hours]))[0, 0]) > _NEGLIGIBLE * lower_bound:
        hours, lower_bound = 4 * hours, max(lower_bound, area)
    return hours
