"""The occurrence rating that a failure mode's rate suggests. The analyst's own rating stands."""

import math
from bisect import bisect_left

from riskapp.model.fmeca_schemes import SCHEMES, Scheme, SchemeKind

# The most that each level but the worst stands for, as a probability of occurring.
_FOUR_LEVELS = (1e-5, 1e-3, 0.1)  # ECSS-Q-ST-30-02C.
_TEN_LEVELS = (0.0, 1e-6, 1e-5, 1e-4, 5e-4, 2e-3, 0.01, 0.02, 0.05)  # AIAG FMEA, 4th edition.
_LIMITS = {
    SchemeKind.THESIS: _FOUR_LEVELS,
    SchemeKind.TWO_RATINGS: _FOUR_LEVELS,
    SchemeKind.ECSS: _FOUR_LEVELS,
    SchemeKind.TEN_POINT: _TEN_LEVELS,
    SchemeKind.ACTION_PRIORITY: _TEN_LEVELS,
    SchemeKind.MIL_STD_1629A: (1e-3, 0.01, 0.1, 0.2),
    SchemeKind.AIRWORTHINESS: (1e-9, 1e-7, 1e-5, 1e-3),  # Per flight hour, as in AMC 25.1309.
}


def suggested_occurrence(scheme: Scheme, per_hour: float, hours: float) -> int | str | None:
    """Rate the chance of failing within so many hours. An edited scale has no known limits."""
    limits, values = _LIMITS.get(scheme.kind), _values(scheme)
    if limits is None or values != _values(SCHEMES[scheme.kind]) or per_hour * hours < 0:
        return None
    is_hourly = scheme.kind is SchemeKind.AIRWORTHINESS
    chance = per_hour if is_hourly else -math.expm1(-per_hour * hours)
    return values[bisect_left(limits, chance)]


def _values(scheme: Scheme) -> list[int | str]:
    return [level.value for level in scheme.occurrence.levels]
