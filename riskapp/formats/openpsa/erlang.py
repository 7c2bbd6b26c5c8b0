"""The Erlang law, which Open-PSA lacks, written out in its arithmetic."""

import math

from riskapp.model.expressions import Expression, operation

_RARE = 1e-4  # Below this probability, 1 - x would lose too many digits.
_NEGLIGIBLE = 1e-13  # Of a term, against the first.
_CERTAIN = 1000.0  # Every law has failed at this mean, and its powers still fit a float.


def erlang_formula(stages: int, mean: Expression) -> Expression:
    """The probability that a Poisson count with this mean, rate x time, is at least `stages`.

    A rare failure adds up the counts from `stages` on. Any other takes the lower counts from 1.
    """
    from scipy.special import gammaincinv

    if stages == 1:
        return operation("exponential", mean, 1.0)
    limit = float(f"{gammaincinv(stages, _RARE):.2g}")
    last, share = stages, 1.0
    while share > _NEGLIGIBLE:
        last += 1
        share *= limit / last
    rare = _poisson(range(stages, last), operation("min", mean, limit))
    common = operation("sub", 1.0, _poisson(range(stages), operation("min", mean, _CERTAIN)))
    either = operation("ite", operation("lt", mean, limit), rare, common)
    return operation("min", 1.0, operation("max", 0.0, either))  # SCRAM wants to see the range.


def _poisson(counts: range, mean: Expression) -> Expression:
    """The probability that the count is one of these."""
    terms = [
        operation("div", operation("pow", mean, float(count)), float(math.factorial(count)))
        if count
        else 1.0
        for count in counts
    ]
    return operation("mul", operation("exp", operation("neg", mean)), operation("add", *terms))
