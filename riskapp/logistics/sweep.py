"""Solving a study along a range of any one input, to plot any output against it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from riskapp.display.chart import Guide, Series, XYChart
from riskapp.display.table import Column, Table
from riskapp.logistics.answer import Output
from riskapp.logistics.errors import InputPath, StudyError, StudyTooLargeError
from riskapp.logistics.inputs import NumberInput, NumberListInput
from riskapp.logistics.paths import caption_of, entries, field_at
from riskapp.logistics.reading import in_range, read_number
from riskapp.logistics.solving import Case, Solved, solve_case
from riskapp.model.progress import Progress
from riskapp.model.quantities import Dimension, Quantity, full_value

MOST_POINTS = 200


@dataclass(frozen=True, slots=True)
class Sweepable:
    """An input that has a number in this study."""

    path: InputPath
    label: str
    declared: NumberInput
    value: float  # In the declared unit.
    unit: str  # The one that it was typed in.

    def usual_range(self) -> tuple[str, str]:
        """Suggest the ends of a sweep: half to twice the value, as far as they are legal."""
        low, high = (self.value / 2, self.value * 2) if self.value else (0.0, 1.0)
        if self.declared.target:  # What matters in a target such as 0.99 is its distance from 1.
            low, high = 1 - (1 - self.value) * 4, 1 - (1 - self.value) / 4
        if self.declared.whole:
            low, high = math.floor(low), math.ceil(high)
        ends = [end if in_range(self.declared, end) else self.value for end in (low, high)]
        # A linked rate has a dozen digits. Any other end may lie on a limit, and must not move.
        digits = 3 if self.declared.dimension is Dimension.RATE else 12
        in_unit = (float(f"{_in_unit(self.declared, end, self.unit):.{digits}g}") for end in ends)
        first, last = (_written(end, self.unit) for end in sorted(in_unit))
        return first, last


@dataclass(frozen=True, slots=True)
class Sweep:
    """A study solved at each of several values of one input."""

    label: str  # Of the input, with its unit.
    points: Sequence[float]
    cases: Sequence[Case]
    present: float  # The input as the study has it.
    log: bool

    @property
    def outputs(self) -> list[Output]:
        answers = (case.answer for case in self.cases if case.answer)
        return list({each.key: each for answer in answers for each in answer.outputs}.values())

    def chart(self, output: Output) -> XYChart:
        series = [Series("", self.points, [c.output(output.key) for c in self.cases], "marked")]
        inside = min(self.points) <= self.present <= max(self.points)
        failures = [case.failure for case in self.cases if case.failure]
        return XYChart(
            f"{output.label} against {self.label}",
            self.label,
            output.heading,
            series,
            guides=[Guide("This study", "x", self.present)] if inside else [],
            log_x=self.log,
            note=f"A gap is where there is no answer. {failures[0]}" if failures else "",
        )

    def table(self) -> Table:
        outputs = self.outputs
        return Table(
            f"Sweep of {self.label}",
            [
                Column(self.label, "probability"),
                *(Column(output.heading, "probability") for output in outputs),
                Column("Why there is no answer"),
            ],
            [
                (point, *(case.output(output.key) for output in outputs), case.failure)
                for point, case in zip(self.points, self.cases, strict=True)
            ],
        )


def sweepable_inputs(solved: Solved) -> Iterator[Sweepable]:
    """List the numbers of a study in the form's order, but for the simulation's settings."""
    for entry in entries(solved.kind.inputs, solved.study.inputs):
        declared = entry.declared
        if not isinstance(declared, NumberInput | NumberListInput) or entry.path[0] == "simulation":
            continue
        value = field_at(solved.inputs, entry.path)
        if value is None:
            continue
        label = caption_of(solved.kind, solved.study.inputs, entry.path)
        if isinstance(declared, NumberInput):
            written = declared.default if entry.written is None else entry.written
            yield Sweepable(entry.path, label, declared, value, _typed_unit(declared, written))
        else:
            for index, item in enumerate(value):
                path, unit = (*entry.path, index), declared.item.unit
                yield Sweepable(path, f"{label} {index + 1}", declared.item, item, unit)


def sweep(
    solved: Solved,
    swept: Sweepable,
    ends: tuple[str, str],
    count: int,
    *,
    log: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """Solve afresh at each point. The points are spaced in the unit of the first end."""
    progress, declared = progress or Progress(), swept.declared
    values = [read_number(declared, end) for end in ends]
    unit = _typed_unit(declared, ends[0])
    first, last = sorted(_in_unit(declared, value, unit) for value in values)
    if count > MOST_POINTS:
        raise StudyTooLargeError(f"{count:,} points are too many.", f"The limit is {MOST_POINTS}.")
    if count < 2 or first == last:
        raise StudyError("A sweep needs two different points at least.", "Widen the range.")
    if log and first <= 0:
        raise StudyError("Equal ratios need both ends above zero.", "Use equal steps.")
    spaced = (np.geomspace if log else np.linspace)(first, last, count)
    points: list[float] = np.unique(spaced.round() if declared.whole else spaced).tolist()
    cases = []
    for done, point in enumerate(points):
        progress.report(done / len(points), f"Sweeping {swept.label}")
        value = Quantity(point, unit).to(declared.unit) if unit else point
        change = (swept.path, declared, int(value) if declared.whole else value)
        cases.append(solve_case(solved, [change], progress))
    label = f"{swept.label} ({unit})" if unit else swept.label
    return Sweep(label, points, cases, _in_unit(declared, swept.value, unit), log)


def _typed_unit(declared: NumberInput, written: object) -> str:
    if declared.dimension is None:
        return ""
    if isinstance(written, Mapping):
        return "/year"
    return Quantity.parse(str(written), declared.dimension).unit


def _in_unit(declared: NumberInput, value: float, unit: str) -> float:
    if unit.startswith("MTBF "):
        return 1 / Quantity(value, declared.unit).to("/" + unit.removeprefix("MTBF "))
    return Quantity(value, declared.unit).to(unit) if unit else value


def _written(value: float, unit: str) -> str:
    return str(Quantity(value, unit)) if unit else full_value(value)
