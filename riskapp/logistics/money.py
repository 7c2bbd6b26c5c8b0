"""Writing sums of money in the project's unit."""

from dataclasses import dataclass
from typing import Annotated

from riskapp.display.numbers import number
from riskapp.logistics.inputs import FromProject


@dataclass(frozen=True, slots=True)
class Money:
    """The unit is only a name, such as 'M$'. Nothing is ever converted."""

    unit: str = ""

    def amount(self, value: float) -> str:
        return f"{number(value)} {self.unit}".strip()

    def heading(self, label: str) -> str:
        return f"{label} ({self.unit})" if self.unit else label


# The type of a field of inputs that holds the project's unit.
ProjectMoney = Annotated[Money, FromProject(lambda project: Money(project.money_unit))]
