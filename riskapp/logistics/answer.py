"""What every solver gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from riskapp.display.chart import Chart
from riskapp.display.table import KeyFigure, Table
from riskapp.logistics.errors import InputPath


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
    # Inputs to fix when asking what a lower rate saves, where a smaller design would hide it.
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
        rounding = 1e-9 * abs(self.model)
        gap = abs(self.model - self.simulated)
        return bool(gap <= self.tolerance + 4 * self.standard_error + rounding)


@dataclass(frozen=True, slots=True, kw_only=True)
class SimulationCheck:
    """The verdict, the table and the chart with error bars are made from the comparisons."""

    comparisons: Sequence[SimulatedFigure]
    description: str  # What was simulated, such as "500 runs of 200,000 h, shelf rule".
    values: Mapping[str, Any] = field(default_factory=dict)  # More for the JSON.
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    warnings: Sequence[str] = ()
