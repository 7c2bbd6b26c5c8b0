"""Solving variations of the published cases, and reading the published tables."""

import csv
from pathlib import Path

from riskapp.logistics.paths import with_value
from riskapp.logistics.reading import read_values
from riskapp.logistics.runs import Runner
from riskapp.model.progress import Progress


def table(name):
    """The rows of a table in `tests/data`, with numbers as numbers."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    with (Path(__file__).parents[1] / "data" / f"{name}.csv").open(encoding="utf-8") as file:
        return [{key: cell(text) for key, text in row.items()} for row in csv.DictReader(file)]


def values_of(kind, **changes):
    """The published case with changes. `optimise__max_price=3` reaches into a section."""
    inputs = kind.published
    for key, value in changes.items():
        inputs = with_value(inputs, tuple(key.split("__")), value)
    return read_values(kind, inputs)


def solved(kind, **changes):
    return kind.load().solve(values_of(kind, **changes), Progress())


def simulated(kind, **changes):
    inputs, solver = values_of(kind, **changes), kind.load()
    return solver.simulate(inputs, solver.solve(inputs, Progress()), Runner(1))


def varied(kind, **changes):
    return kind.load().parameter_studies(values_of(kind, **changes), Progress())


def by_key(simulation):
    return {each.key: each for each in simulation.comparisons}
