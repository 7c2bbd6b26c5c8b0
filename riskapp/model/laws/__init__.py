"""The failure laws, a class for each, as Open-PSA defines them."""

from riskapp.model.laws.base import Law, TimeLaw, Values
from riskapp.model.laws.erlang import Erlang
from riskapp.model.laws.given import Formula, Probability
from riskapp.model.laws.periodic_test import PeriodicTest
from riskapp.model.laws.rate import Rate
from riskapp.model.laws.repairable import Repairable
from riskapp.model.laws.weibull import Weibull

TIME_LAWS: dict[str, type[TimeLaw]] = {
    law.operator: law for law in (Rate, Erlang, Weibull, Repairable, PeriodicTest)
}

__all__ = [
    "TIME_LAWS",
    "Erlang",
    "Formula",
    "Law",
    "PeriodicTest",
    "Probability",
    "Rate",
    "Repairable",
    "TimeLaw",
    "Values",
    "Weibull",
]
