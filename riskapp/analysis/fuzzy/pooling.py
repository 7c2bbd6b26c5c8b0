"""The panel's answers on one event, as one triangle."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from riskapp.model.event_data import Judgement
from riskapp.model.experts import Term, Triangle
from riskapp.model.keys import Key


@dataclass(frozen=True, slots=True)
class Pooled:
    """The panel's joint answer on one event."""

    possibility: Triangle
    disagreement: float  # The highest answer's middle vertex less the lowest answer's.


def pool(
    judgement: Judgement, weights: Mapping[Key, float], terms: Mapping[Key, Term]
) -> Pooled | None:
    """Take the weighted mean, vertex by vertex, over the experts who answered.

    That is the linear opinion pool, as in Pansini (2021). Gives None if nobody with any weight
    answered.
    """
    answers = [
        (weights[expert], terms[term].triangle)
        for expert, term in judgement.terms.items()
        if weights.get(expert) and term in terms
    ]
    if not answers:
        return None
    total = math.fsum(weight for weight, _ in answers)
    low, middle, high = (
        math.fsum(weight * triangle[vertex] for weight, triangle in answers) / total
        for vertex in range(3)
    )
    middles = [triangle[1] for _, triangle in answers]
    return Pooled((low, middle, high), max(middles) - min(middles))
