"""The figures of a tree whose events are repaired or tested, each independently of the others.

The top's failure frequency is the sum over the events of Birnbaum importance times failure
intensity (Vesely, 1970). That and the unavailability are integrated over the mission.
"""

import math
from collections import defaultdict

import numpy as np

from riskapp.analysis.bdd.solution import Solution
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.quantify.event_values import EventValues, RateFactors
from riskapp.analysis.quantify.quadrature import Floats, Integrals, NoIntegralError, integrate
from riskapp.analysis.quantify.ratios import ratio
from riskapp.analysis.quantify.results import Curve, RepairFigures
from riskapp.display import numbers
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.laws.base import Schedule
from riskapp.model.progress import Progress

_DOWN, _UP, _FREQUENCY, _FIRST_EVENT = range(4)  # The curves that are integrated.
_NEGLIGIBLE_SHARE = 1e-6  # An event that causes less of the failures needs no precision of its own.
_CURVE_STRIPS = 1000


def repair_figures(
    model: PreparedModel,
    values: EventValues,
    solution: Solution,
    progress: Progress,
    hours: float,
    rate_factors: RateFactors | None = None,
) -> RepairFigures:
    """Give the figures over some hours. What cannot be known is NaN, and `obstacle` says why."""
    keys, is_coherent = model.logic.events, model.rises_with(model.moving)

    def curves(times: Floats) -> Floats:
        probabilities, intensities = values.over_time(times, rate_factors)
        top = solution.slopes(probabilities, progress)
        found = np.zeros((_FIRST_EVENT + len(keys), len(times)))
        found[_DOWN], found[_UP] = np.minimum(top.true, 1.0), top.false
        slopes, caused = top.birnbaum.T, found[_FIRST_EVENT:]
        if is_coherent:
            np.multiply(slopes, intensities.T, out=caused, where=slopes > 0)
        else:
            caused[[key in model.moving for key in keys]] = np.nan
        found[_FREQUENCY] = caused.sum(axis=0)
        return found.T

    def negligible(totals: Floats) -> Floats:
        sizes = np.zeros_like(totals)
        # Where the frequency is not known, the hours down stand in for its size.
        sizes[_FIRST_EVENT:] = _NEGLIGIBLE_SHARE * np.fmax(
            totals[_FREQUENCY], totals[_DOWN] / hours
        )
        return sizes

    try:
        schedules = model.timing.schedules
        found = integrate(curves, _FIRST_EVENT + len(keys), hours, schedules, progress, negligible)
        at_end = curves(np.array([hours / 2, hours]))[-1]
    except (NoIntegralError, InputError) as error:
        return RepairFigures(obstacle=_in_words(error))
    down, up, failures = found.totals[:_FIRST_EVENT].tolist()
    caused = dict(zip(keys, found.totals[_FIRST_EVENT:].tolist(), strict=True))
    return RepairFigures(
        mean_unavailability=down / (down + up),
        peak_unavailability=float(found.first_curve.max()),
        failure_frequency_per_hour=float(at_end[_FREQUENCY]),
        expected_failures=failures,
        failure_rate_per_hour=ratio(failures, up),
        mtbf_hours=ratio(hours, failures),
        mean_down_time_hours=down / failures if failures else math.nan,
        unreliability_bound=float(np.minimum(1.0, found.first_curve[0] + failures)),
        failures_caused=caused,
        curve=_thinned(found),
        obstacle=_why_no_frequency(model, caused, is_coherent),
    )


def event_means(model: PreparedModel, progress: Progress) -> dict[Key, float]:
    """Average over the mission each event that changes. Empty if one cannot be averaged."""
    hours = model.settings.mission_time.to("h")
    alike: dict[frozenset[Schedule], list[Key]] = defaultdict(list)
    for key in model.moving:
        alike[model.timings[key].schedules].append(key)
    means: dict[Key, float] = {}
    for schedules, keys in alike.items():
        curves = EventValues(model, keys).probabilities
        try:
            totals = integrate(curves, len(keys), hours, schedules, progress).totals
        except (NoIntegralError, InputError):
            return {}
        means |= zip(keys, np.minimum(totals / hours, 1.0).tolist(), strict=True)
    return means


def _in_words(error: NoIntegralError | InputError) -> str:
    if isinstance(error, NoIntegralError):
        return str(error)
    return f"{error.place} has no value at some time in the mission"


def _why_no_frequency(model: PreparedModel, caused: dict[Key, float], is_coherent: bool) -> str:
    if not is_coherent:
        negation = model.negation_above(model.moving)
        return f"{negation} depends on an event that changes, so a repair can cause the top"
    if names := [model.node(key).name for key, failures in caused.items() if math.isnan(failures)]:
        return f"the data of {numbers.listed(names, 3)} does not say how often failures occur"
    return ""


def _thinned(found: Integrals) -> Curve:
    """Keep the lowest and the highest point of each narrow strip, so that no tooth is lost."""
    hours, values = found.hours, found.first_curve
    strips = np.minimum((hours / hours[-1] * _CURVE_STRIPS).astype(int), _CURVE_STRIPS - 1)
    by_height = np.lexsort((values, strips))
    firsts = np.flatnonzero(np.diff(strips, prepend=-1))
    lowest, highest = by_height[firsts], by_height[np.append(firsts[1:], len(strips)) - 1]
    kept = np.unique([0, *lowest, *highest, len(hours) - 1])
    return Curve(tuple(hours[kept].tolist()), tuple(values[kept].tolist()))
