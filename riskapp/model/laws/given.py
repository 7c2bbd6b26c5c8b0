"""Probabilities that are given outright, as a number or as a formula."""

from dataclasses import dataclass
from typing import Literal

from riskapp.model.expressions import Expression
from riskapp.model.laws.base import Law, spread_value
from riskapp.model.uncertainty import Uncertainty


@dataclass(frozen=True, slots=True)
class Probability(Law):
    """A fixed probability, per demand or per mission."""

    value: float
    uncertainty: Uncertainty | None = None
    kind: Literal["probability"] = "probability"

    def as_expression(self, *, with_uncertainty: bool = False) -> Expression:
        return spread_value(self.value, self.uncertainty, with_uncertainty)


@dataclass(frozen=True, slots=True)
class Formula(Law):
    """Any other Open-PSA expression for the probability."""

    expression: Expression
    kind: Literal["formula"] = "formula"

    def as_expression(self, *, with_uncertainty: bool = False) -> Expression:
        return self.expression
