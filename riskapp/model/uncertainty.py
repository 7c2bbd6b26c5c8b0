"""The spread around a probability or a failure rate."""

from dataclasses import dataclass
from enum import StrEnum

from riskapp.model.errors import InputError
from riskapp.model.expressions import Expression, operation


class Distribution(StrEnum):
    LOGNORMAL = "lognormal"
    BETA = "beta"
    GAMMA = "gamma"
    NORMAL = "normal"
    UNIFORM = "uniform"
    TRIANGULAR = "triangular"


@dataclass(frozen=True, slots=True)
class Uncertainty:
    """The spread around a probability or a failure rate, for Monte Carlo.

    The value is the mean, or for a triangle the most likely value. `SPREADS` names the
    parameters. All are relative to the value, so they hold when it or its unit changes.
    """

    distribution: Distribution
    parameters: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Spread:
    """One parameter of an uncertainty."""

    name: str
    usual: float
    is_share: bool = False  # Of the value: 0.2 is 20 % of it.


DEFAULT_LEVEL = 0.95
SPREADS: dict[Distribution, tuple[Spread, ...]] = {
    Distribution.LOGNORMAL: (Spread("error factor", 3.0), Spread("level", DEFAULT_LEVEL)),
    Distribution.BETA: (Spread("alpha", 0.5),),
    Distribution.GAMMA: (Spread("shape", 0.5),),
    Distribution.NORMAL: (Spread("standard deviation", 0.2, is_share=True),),
    Distribution.UNIFORM: (Spread("half-width", 0.5, is_share=True),),
    Distribution.TRIANGULAR: (
        Spread("lowest", 0.5, is_share=True),
        Spread("highest", 1.5, is_share=True),
    ),
}


def deviate(value: float, uncertainty: Uncertainty) -> Expression:
    """Give the distribution around a value, or the value itself where it leaves no spread."""
    match uncertainty.distribution, uncertainty.parameters:
        case Distribution.LOGNORMAL, (factor, level) if factor >= 1 and 0.5 < level < 1:
            arguments: tuple[float, ...] = (value, factor, level)
            certain = factor == 1
        case Distribution.BETA, (alpha,) if alpha > 0:
            arguments = (alpha, alpha * (1 - value) / value if value else 0.0)
            certain = value >= 1
        case Distribution.GAMMA, (shape,) if shape > 0:
            arguments, certain = (shape, value / shape), False
        case Distribution.NORMAL, (share,) if share >= 0:
            arguments, certain = (value, value * share), share == 0
        case Distribution.UNIFORM, (share,) if 0 <= share <= 1:
            arguments = (value * (1 - share), value * (1 + share))
            certain = arguments[0] == arguments[1]
        case Distribution.TRIANGULAR, (lowest, highest) if 0 <= lowest <= 1 <= highest:
            arguments, certain = (value * lowest, value, value * highest), lowest == highest
        case _:
            names = " and ".join(spread.name for spread in SPREADS[uncertainty.distribution])
            raise InputError(
                f"The {uncertainty.distribution} uncertainty cannot have this {names}.",
                _SPREAD_RULES[uncertainty.distribution],
            )
    if certain or value <= 0:
        return value
    return operation(f"{uncertainty.distribution}-deviate", *arguments)


_SPREAD_RULES = {
    Distribution.LOGNORMAL: "Give an error factor of 1 or more, at a level between 0.5 and 1.",
    Distribution.BETA: "Give an alpha above 0.",
    Distribution.GAMMA: "Give a shape above 0.",
    Distribution.NORMAL: "Give a standard deviation of 0 % of the value or more.",
    Distribution.UNIFORM: "Give a half-width between 0 and 100 % of the value.",
    Distribution.TRIANGULAR: (
        "Give the lowest between 0 and 100 % of the value, and the highest as 100 % or more."
    ),
}
