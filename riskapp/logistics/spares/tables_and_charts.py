"""The tables, charts and warnings that both spares studies show."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from riskapp.display.chart import Guide, Series, XYChart
from riskapp.display.numbers import number, percent
from riskapp.display.table import Column, KeyFigure, Table
from riskapp.logistics.arrays import Floats
from riskapp.logistics.spares.constellation import Constellation, Policy

PLANE_LEVEL = "Satellites in the plane, working and spare"
PARKING_LEVEL = "Batches in the parking orbit"
RATE_COLUMN = Column("Failure rate (/year)", "number")
MEAN_COLUMN = Column("Mean stock", "number", "Satellites in a plane, working and spare.")
SHORTAGE_COLUMN = Column("Below strength", "percent", "The share of time that a plane is short.")

_RATE_FACTORS = (0.5, 1.0, 1.5)  # As in the source.
_VISIBLE = 1e-4  # The least probability of a level in a chart.
_LISTED = 1e-12  # The same in a table.
_SAWTOOTH_ORDERS = 4
_LEAST_SHARE = 1e-9  # Of the time. The model cannot vouch for less.
_COARSE_STEP = 0.05  # The chance that one satellite fails within a step.


def varied_rates(constellation: Constellation) -> dict[float, Constellation]:
    """Give the constellation at a lower and a higher failure rate too, by the rate per year."""
    rates = [factor * constellation.failure_rate for factor in _RATE_FACTORS]
    return {
        rate * constellation.steps_per_year: replace(constellation, failure_rate=rate)
        for rate in rates
    }


def by_rate(distributions: Mapping[float, Floats]) -> dict[str, Floats]:
    """Name each distribution by its yearly failure rate."""
    return {f"{number(rate)} /year": chances for rate, chances in distributions.items()}


def levels_in_use(distributions: Sequence[Floats], least: float = _VISIBLE) -> list[int]:
    """Give the levels from the lowest to the highest that have at least this probability."""
    used = np.flatnonzero(np.max(distributions, axis=0) >= least)
    return list(range(used[0], used[-1] + 1))


def full_strength(constellation: Constellation) -> list[Guide]:
    """Mark the level below which a plane is short."""
    return [Guide("Full strength", "x", constellation.nominal)]


def levels_chart(
    title: str, x_label: str, distributions: Mapping[str, Floats], guides: Sequence[Guide] = ()
) -> XYChart:
    """Show one distribution as bars, or several as lines."""
    levels = levels_in_use(list(distributions.values()))
    series = [
        Series(name, levels, each[levels].tolist(), "marked" if len(distributions) > 1 else "bars")
        for name, each in distributions.items()
    ]
    return XYChart(title, x_label, "Probability", series, guides)


def levels_table(title: str, heading: str, distributions: Mapping[str, Floats]) -> Table:
    levels = levels_in_use(list(distributions.values()), _LISTED)
    columns = [Column(heading, "integer"), *(Column(name, "probability") for name in distributions)]
    rows = [[level, *(float(each[level]) for each in distributions.values())] for level in levels]
    note = f"Levels with a probability below {number(_LISTED)} are left out."
    return Table(title, columns, rows[::-1], note=note if levels[0] else "")


def share_of_time(share: float) -> str:
    """Write a share in per cent, but none that is far smaller than the model can vouch for."""
    return f"under {percent(_LEAST_SHARE)}" if share < _LEAST_SHARE else percent(share)


def stock_figures(mean: float, shortage: float, constellation: Constellation) -> list[KeyFigure]:
    return [
        KeyFigure(
            "Time below strength",
            share_of_time(shortage),
            f"The share of time that a plane has fewer than {constellation.nominal} satellites.",
        ),
        KeyFigure("Mean stock", number(mean), "Satellites in one plane, working and spare."),
    ]


def sawtooth(constellation: Constellation, policy: Policy, contact_days: float = 0) -> XYChart:
    """Sketch a plane's stock with the chance taken out: under continuous or periodic review."""
    rate = constellation.failure_rate / constellation.step_days
    lead_days = (constellation.fixed_delay + constellation.mean_wait) * constellation.step_days
    now, level, due, deliveries = 0.0, policy.top, math.inf, 0
    days, levels = [now], [level]
    worn = 0.0  # Expected failures since the last one that was drawn.
    while deliveries < _SAWTOOTH_ORDERS:
        if level <= policy.reorder_level and due == math.inf:
            due = (now // contact_days + 1) * contact_days if contact_days else now + lead_days
        failure_rate = rate * min(level, constellation.nominal)
        failure = now + (1 - worn) / failure_rate if level else math.inf
        levels.append(level)
        if failure < due:
            now, level, worn = failure, level - 1, 0.0
        else:
            batches = (policy.top - level) // policy.order_size if contact_days else 1
            worn += (due - now) * failure_rate
            now, level, due = due, level + batches * policy.order_size, math.inf
            deliveries += 1
        days += [now, now]
        levels.append(level)
    supply = "every contact can supply it" if contact_days else "launches take their mean time"
    return XYChart(
        f"How a plane's stock moves under {'periodic' if contact_days else 'continuous'} review",
        "Time (days)",
        "Satellites in the plane",
        [Series("Stock", days, levels)],
        [
            Guide("Reorder level", "y", policy.reorder_level),
            Guide("Full strength", "y", constellation.nominal),
        ],
        note=f"A sketch: failures are evenly spaced, and {supply}.",
    )


def plane_warnings(constellation: Constellation, policy: Policy, shortage: float) -> Iterator[str]:
    """Warn of a coarse time step, and of a policy that leaves a plane short."""
    if constellation.failure_rate > _COARSE_STEP:
        yield (
            "The time step is long for this failure rate: a satellite lasts only "
            f"{number(1 / constellation.failure_rate, 2)} steps on average. Use a shorter one."
        )
    if policy.reorder_level < constellation.nominal - 1:
        yield (
            f"A plane orders only when it is down to {policy.reorder_level} of its "
            f"{constellation.nominal} satellites. The reorder level counts working satellites as "
            "well as spares."
        )
    elif shortage > 0.5:
        yield "Resupply does not keep up with failures: a plane is below strength most of the time."
