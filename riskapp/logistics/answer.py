"""What every solver gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from riskapp.display.chart import Chart
from riskapp.display.table import KeyFigure, Table
from riskapp.logistics.errors import InputPath

# A simulation compares a dozen figures. At this width, chance alone hardly ever parts one pair.
_STANDARD_ERRORS = 4


@dataclass(frozen=True, slots=True)
class Output:
    """A figure that a sweep can plot. Its key is the same from one solution to the next."""

    key: str
    label: str
    value: float
    unit: str = ""

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True, slots=True, kw_only=True)
class StudyAnswer:
    """A solver's answer, in every form that is shown or printed as JSON."""

    sentence: str
    # The same without its claim to meet the targets, for when a simulation puts that in doubt.
    cautious_sentence: str = ""
    figures: Sequence[KeyFigure]
    outputs: Sequence[Output]
    headline: str  # The key of the output that a failure rate costs: money, mass or waiting.
    more_is_better: bool = False  # The headline is an income, not a cost.
    values: Mapping[str, Any]  # For the JSON. Its keys are promises.
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    warnings: Sequence[str] = ()
    # Inputs to keep fixed when asking what a lower failure rate saves. Otherwise the solver might
    # pick a smaller design, and hide the saving.
    held: Mapping[InputPath, float] = field(default_factory=dict)
    design: object = None  # The solver's own result, for `figures.logistics` to draw.

    def output(self, key: str) -> Output | None:
        return next((output for output in self.outputs if output.key == key), None)

    @property
    def headline_output(self) -> Output:
        return next(output for output in self.outputs if output.key == self.headline)


@dataclass(frozen=True, slots=True, kw_only=True)
class ParameterStudies:
    """The tables and charts of a solver's parameter studies."""

    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class SimulatedFigure:
    """One figure by the model and by simulation."""

    key: str  # For the JSON.
    label: str
    unit: str = ""
    model: float
    simulated: float
    standard_error: float
    # The gap that the model's approximations explain, in the figure's unit. Chance is added.
    tolerance: float = 0.0

    @property
    def agrees(self) -> bool:
        """Whether chance and the model's usual error explain the gap between the two."""
        rounding = 1e-9 * abs(self.model)
        gap = abs(self.model - self.simulated)
        return bool(gap <= self.tolerance + _STANDARD_ERRORS * self.standard_error + rounding)


@dataclass(frozen=True, slots=True, kw_only=True)
class SimulationCheck:
    """What a simulation found. Its verdict, table and chart are made from the comparisons."""

    comparisons: Sequence[SimulatedFigure]
    description: str  # What was simulated, such as "500 runs of 200,000 h, shelf rule".
    values: Mapping[str, Any] = field(default_factory=dict)  # More for the JSON.
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    warnings: Sequence[str] = ()
