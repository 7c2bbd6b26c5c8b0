"""Onisawa's constant from a system whose failure probability is known."""

import math
from itertools import pairwise

import numpy as np

from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.display import numbers
from riskapp.model.errors import InputError

_SEARCHED = np.geomspace(1e-3, 1e3, 25).tolist()  # The values of C between which a root is sought.


def calibrate(reference: TopEvent, known_probability: float) -> float:
    """Find the C at which a gate has its known probability, by the conversion in force."""
    if not 0 < known_probability < 1:
        raise InputError(
            f"A known probability of {known_probability:g} cannot fix C.",
            "Give one above 0 and below 1.",
        )
    if not reference.judged:
        raise InputError(
            f"No event under {reference.node.name} is judged, so C has no effect on it.",
            "Choose a gate above judged events.",
        )
    if reference.is_fuzzy and not reference.model.is_mixed:
        score = onisawa.score(reference.possibility())
        return onisawa.calibrated_constant(score, known_probability)
    return _search(reference, known_probability)


def _search(reference: TopEvent, known: float) -> float:
    """With measured events or conversion per event, C acts inside the tree: there is no formula."""
    from scipy.optimize import brentq

    def probability(constant: float) -> float:
        return reference.varied(reference.model.with_constant(constant)).headline()

    def log_ratio(constant: float) -> float:
        above_zero = max(probability(constant), math.ulp(0.0))
        return math.log(above_zero) - math.log(known)

    reached = {constant: probability(constant) for constant in _SEARCHED}
    for low, high in pairwise(reached):
        if min(reached[low], reached[high]) <= known <= max(reached[low], reached[high]):
            return float(brentq(log_ratio, low, high))
    least = numbers.probability(min(reached.values()))
    greatest = numbers.probability(max(reached.values()))
    raise InputError(
        f"No C gives {reference.node.name} a probability of {known:g}: it stays between "
        f"{least} and {greatest}.",
        "Check the known probability, and the measured events under this gate.",
    )
