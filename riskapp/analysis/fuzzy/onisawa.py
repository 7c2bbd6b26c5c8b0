"""Between possibility and probability, by Onisawa's formula (1988) as Pansini (2021) uses it.

FPS is the fuzzy possibility score, FP the failure probability, and C Onisawa's constant.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskapp.model.errors import InputError
from riskapp.model.experts import Triangle


def score(possibility: Triangle) -> float:
    """Give a triangle's centroid, the fuzzy possibility score."""
    return math.fsum(possibility) / 3


def to_probability(possibility: ArrayLike, constant: float) -> NDArray[np.float64]:
    """FP = 10^-K with K = C ((1 - FPS) / FPS)^(1/3), and 0 at FPS = 0."""
    scores = np.clip(np.asarray(possibility, dtype=float), 0.0, 1.0)
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(10.0 ** (-constant * np.cbrt((1 - scores) / scores)))


def to_possibility(probability: ArrayLike, constant: float) -> NDArray[np.float64]:
    """FPS = 1 / (1 + (-log10(FP) / C)^3), the inverse of `to_probability`."""
    with np.errstate(divide="ignore", over="ignore"):
        exponent = -np.log10(np.asarray(probability, dtype=float))
        return np.asarray(1 / (1 + (exponent / constant) ** 3))


def mtbf_hours(probability: float) -> float:
    """Read a converted probability as failures per hour."""
    return 1 / probability if probability else math.inf


def calibrated_constant(reference_score: float, known_probability: float) -> float:
    """Find the C that turns a reference system's score into its known failure probability."""
    if not 0 < reference_score < 1:
        raise InputError(
            f"The reference's score is {reference_score:g}, which every C converts alike.",
            "Choose a gate that is neither certain nor impossible.",
        )
    return -math.log10(known_probability) / math.cbrt((1 - reference_score) / reference_score)
