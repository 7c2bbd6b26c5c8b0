"""The lightest stock as an answer: its table and its curve, a simulation, and other targets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from riskapp.display.chart import Series, XYChart
from riskapp.display.numbers import counted, listed, number, percent
from riskapp.display.table import Column, KeyFigure, Table
from riskapp.logistics.answer import (
    Output,
    ParameterStudies,
    SimulatedFigure,
    SimulationCheck,
    StudyAnswer,
)
from riskapp.logistics.durations import HOURS_PER_YEAR, time_in_words
from riskapp.logistics.errors import StudyError, StudyTooLargeError
from riskapp.logistics.part_spares.demand import StockedPart
from riskapp.logistics.part_spares.inputs import PartSparesInputs
from riskapp.logistics.part_spares.stock import (
    SparesStock,
    Steps,
    each_on_its_own,
    lightest_stock,
    losses,
)
from riskapp.logistics.runs import Runner
from riskapp.logistics.workload import check_workload
from riskapp.model.progress import Progress

MOST_FAILURES = 1_000_000  # Expected of all the parts together.

_IN_THE_LIST = "in the parts list, in the Matrix"
_OTHER_CONFIDENCES = (0.5, 0.8, 0.9, 0.95, 0.99, 0.999)
_MOST_POINTS = 300


@dataclass(frozen=True, slots=True)
class _SparesProblem:
    parts: Sequence[StockedPart]
    means: Sequence[float]  # Each part's expected failures.
    masses: Sequence[float]
    confidence: float


def solve(inputs: PartSparesInputs, progress: Progress, /) -> StudyAnswer:
    """Find the lightest stock, and for comparison stock each part to the confidence alone."""
    problem = _problem(inputs)
    stock = lightest_stock(problem.means, problem.masses, problem.confidence, progress)
    alone = each_on_its_own(problem.means, problem.masses, problem.confidence)
    names, left_out = [part.name for part in problem.parts], inputs.demand.without_rate
    spares, mass = counted(sum(stock.spares), "spare"), f"{number(stock.mass)} kg"
    scope = f" That leaves out {counted(len(left_out), 'part')} with no rate." if left_out else ""
    found = (
        f"The lightest stock{'' if stock.is_proved else ' found'} has {spares} and weighs {mass}."
    )
    return StudyAnswer(
        sentence=f"{found} It lasts {_in_words(inputs.period)} with a probability of "
        f"{percent(stock.sufficiency)}.{scope}",
        cautious_sentence=found + scope,
        figures=[
            KeyFigure("Mass of spares", mass),
            KeyFigure("Spares", f"{sum(stock.spares):,}"),
            KeyFigure("Sufficiency", percent(stock.sufficiency), "The chance that none runs out."),
            KeyFigure("Expected failures", number(math.fsum(problem.means))),
        ],
        outputs=[
            Output("mass_kg", "Mass of spares", stock.mass, "kg"),
            Output("spares", "Number of spares", sum(stock.spares)),
            Output("sufficiency", "Sufficiency", stock.sufficiency),
        ],
        headline="mass_kg",
        values={
            **_stock_json(names, stock),
            "exact": stock.is_proved,
            "least_mass_kg": stock.least_mass,
            "expected_failures": dict(zip(names, problem.means, strict=True)),
            "each_on_its_own": _stock_json(names, alone),
            "parts_without_rate": list(left_out),
        },
        tables=[_table(problem, stock, alone)],
        charts=[_curve(problem, stock)],
        warnings=list(_warnings(stock, left_out)),
        design=stock,
    )


def simulate(inputs: PartSparesInputs, answer: StudyAnswer, runner: Runner, /) -> SimulationCheck:
    """Draw when each part has the failure that finds no spare: a sum of exponential waits."""
    problem, stock, runs = _problem(inputs), answer.design, inputs.simulation.runs
    assert isinstance(stock, SparesStock)
    check_workload(len(problem.parts), runs)
    failures_to_run_out, means = np.array(stock.spares) + 1, np.array(problem.means)

    def lasts(random: np.random.Generator) -> bool:
        return bool(np.all(random.standard_gamma(failures_to_run_out) > means))

    comparison = SimulatedFigure(
        key="sufficiency",
        label="Sufficiency",
        model=stock.sufficiency,
        simulated=float(np.mean(runner.repeat(lasts, runs))),
        # From the model, as runs that all last would show no spread at all.
        standard_error=math.sqrt(stock.sufficiency * (1 - stock.sufficiency) / runs),
        tolerance=1 / runs,
    )
    return SimulationCheck(
        comparisons=[comparison], description=f"{runs:,} runs of {_in_words(inputs.period)}"
    )


def parameter_studies(inputs: PartSparesInputs, progress: Progress, /) -> ParameterStudies:
    """Find the lightest stock at other confidences."""
    problem, rows = _problem(inputs), []
    confidences = sorted({*_OTHER_CONFIDENCES, problem.confidence})
    for confidence in confidences:
        stock = lightest_stock(problem.means, problem.masses, confidence, progress)
        proved = "Yes" if stock.is_proved else "No"
        rows.append((confidence, sum(stock.spares), stock.mass, stock.sufficiency, proved))
    columns = [
        Column("Confidence", "percent"),
        Column("Spares", "integer"),
        Column("Mass (kg)", "number"),
        Column("Sufficiency", "percent"),
        Column("Proved lightest"),
    ]
    own = {confidences.index(problem.confidence)}
    return ParameterStudies(
        tables=[Table("The stock at other confidences", columns, rows, marked=own)]
    )


def _problem(inputs: PartSparesInputs) -> _SparesProblem:
    demand = inputs.demand
    if demand.faults:
        raise StudyError(demand.faults[0], f"Correct it {_IN_THE_LIST}.")
    if not demand.parts:
        raise StudyError(
            "No part has a failure rate.",
            f"Give parts their rates and masses {_IN_THE_LIST}, or import a parts list into the "
            "same project as the study.",
        )
    if light := [part.name for part in demand.parts if part.failures_per_hour and not part.mass]:
        raise StudyError(
            f"There is no mass for {listed(light, 5)}.", f"Give the mass of one {_IN_THE_LIST}."
        )
    means = [part.failures_per_hour * inputs.period for part in demand.parts]
    if not sum(means) <= MOST_FAILURES:
        raise StudyTooLargeError(
            f"{number(sum(means), 2)} failures are expected, and the limit is {MOST_FAILURES:,}.",
            "Check the units of the rates, and the time.",
            at="period",
        )
    return _SparesProblem(
        demand.parts, means, [part.mass for part in demand.parts], inputs.confidence
    )


def _in_words(hours: float) -> str:
    is_in_days = hours % 24 == 0 and hours % HOURS_PER_YEAR != 0
    return counted(int(hours // 24), "day") if is_in_days else time_in_words(hours)


def _stock_json(names: Sequence[str], stock: SparesStock) -> dict[str, object]:
    spares = dict(zip(names, stock.spares, strict=True))
    return {"mass_kg": stock.mass, "sufficiency": stock.sufficiency, "spares": spares}


def _warnings(stock: SparesStock, left_out: Sequence[str]) -> Iterator[str]:
    if left_out:
        yield (
            f"The stock has no spares for {listed(left_out, 5)}, and its sufficiency takes no "
            f"account of them. Give them failure rates {_IN_THE_LIST}."
        )
    if not stock.is_proved:
        yield (
            "Too many stocks weigh nearly the same for the lightest to be proved. This one "
            f"suffices, and is at most {number(stock.mass - stock.least_mass, 2)} kg heavier."
        )


def _table(problem: _SparesProblem, stock: SparesStock, alone: SparesStock) -> Table:
    covered = np.exp(-losses(np.array(stock.spares), np.array(problem.means))).tolist()
    lines = zip(problem.parts, problem.means, stock.spares, covered, alone.spares, strict=True)
    return Table(
        "Spares",
        [
            Column("Part"),
            Column("Part number"),
            Column("Fitted", "integer"),
            Column("Expected failures", "number", "Fitted × rate × duty cycle × time."),
            Column("Spares", "integer"),
            Column("Mass (kg)", "number", "Of this part's spares together."),
            Column("Sufficiency", "percent", "The chance that this part does not run out."),
            Column(
                "On its own", "integer", "The spares if this part alone had to reach the target."
            ),
        ],
        [
            (part.name, part.part_number, part.fitted, mean, count, count * part.mass, chance, own)
            for part, mean, count, chance, own in lines
        ],
        note=f"Each part at {percent(problem.confidence)} on its own is a weaker promise: that "
        f"stock weighs {number(alone.mass)} kg, and lasts with a probability of "
        f"{percent(alone.sufficiency)}.",
        keys=[(part.key,) for part in problem.parts],
    )


def _curve(problem: _SparesProblem, stock: SparesStock) -> XYChart:
    """Plot mass against confidence, at the stocks that taking the best spare next leads to.

    Each of them is the lightest for its own sufficiency, but there are others in between.
    """
    lowest, highest = min(0.5, problem.confidence), 1 - (1 - problem.confidence) / 10
    steps = Steps(problem.means, problem.masses, lowest)
    sufficiency = np.exp(-steps.loss_after)
    end = int(np.argmax(sufficiency >= highest))
    shown = np.unique(np.linspace(steps.needed, max(end, steps.needed), _MOST_POINTS).astype(int))
    return XYChart(
        "Mass of spares against confidence",
        "Confidence that no part runs out (%)",
        "Mass of spares (kg)",
        [
            Series(
                "Lightest stocks",
                (100 * sufficiency[shown]).tolist(),
                steps.mass_after[shown].tolist(),
                "points" if len(shown) <= _MOST_POINTS // 5 else "line",
            ),
            Series("This stock", [100 * stock.sufficiency], [stock.mass], "star"),
        ],
    )
