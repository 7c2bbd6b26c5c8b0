"""Writing sums of money in the project's unit."""

from dataclasses import dataclass

from riskapp.display.numbers import number
from riskapp.logistics.inputs import Values

UNIT_KEY = "money_unit"  # A solver finds the unit among its values, under this key.


@dataclass(frozen=True, slots=True)
class Money:
    """The unit is only a name, such as 'M$'. Nothing is ever converted."""

    unit: str = ""

    @classmethod
    def of(cls, values: Values) -> "Money":
        return cls(values.get(UNIT_KEY, ""))

    def amount(self, value: float) -> str:
        return f"{number(value)} {self.unit}".strip()

    def heading(self, label: str) -> str:
        return f"{label} ({self.unit})" if self.unit else label
