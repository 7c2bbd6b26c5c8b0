"""The scenarios' results as charts. Each is None where there is nothing to draw."""

from collections.abc import Sequence
from itertools import pairwise

from riskapp.analysis.scenarios.results import (
    EndStateResult,
    RiskCurve,
    ScenarioResult,
    SequenceResult,
)
from riskapp.display.chart import BarChart, Series, XYChart
from riskapp.figures.scenarios.summary import amount

_MOST_BARS = 15
_LEAD_IN = 2  # The first step begins at its consequence divided by this.


def risk_chart(curve: RiskCurve) -> XYChart | None:
    """Draw falling steps on logarithmic axes, which have no place for a zero."""
    points = [own for own in curve.points if own.at_least > 0 and (own.frequency or 0) > 0]
    if not points:
        return None
    sizes, heights = [own.at_least for own in points], [own.frequency or 0.0 for own in points]
    x = [end for step in pairwise([sizes[0] / _LEAD_IN, *sizes]) for end in step]
    series = [
        Series("", x, _twice(heights), colour=0),
        Series("", sizes, heights, "points", colour=0),
    ]
    spreads = [own.uncertainty for own in points if own.uncertainty]
    if len(spreads) == len(points) and all(own.p05 > 0 for own in spreads):
        low, high = _twice([own.p05 for own in spreads]), _twice([own.p95 for own in spreads])
        series.insert(0, Series("5 % to 95 % of the trials", x, high, "area", y_low=low, colour=0))
    expected = amount(curve, curve.expected_per_year or 0.0)
    return XYChart(
        f"Risk curve of {curve.measure}",
        curve.measure[:1].upper() + curve.measure[1:] + (f" ({curve.unit})" if curve.unit else ""),
        "This or worse, per year",
        series,
        log_x=True,
        log_y=True,
        note=f"The expected {curve.measure} is {expected} per year.",
    )


def end_state_chart(result: ScenarioResult) -> BarChart | None:
    bars = {state.name: state.frequency for state in result.end_states}
    return _frequency_bars("End states", bars)


def importance_chart(outcome: SequenceResult | EndStateResult) -> BarChart | None:
    """Draw criticality, which keeps its sign, for the events that matter most either way."""
    bars = [(e.name, e.classic.criticality) for e in outcome.events or () if e.classic]
    bars = sorted((bar for bar in bars if abs(bar[1]) > 0), key=lambda bar: -abs(bar[1]))
    if not bars:
        return None
    names, values = zip(*sorted(bars[:_MOST_BARS], key=lambda bar: -bar[1]), strict=True)
    return BarChart(
        f"Importance for {outcome.name}",
        "Criticality",
        names,
        values,
        marked=[value < 0 for value in values],
        marked_label="Leads to another end" if values[-1] < 0 else "",
    )


def _frequency_bars(title: str, frequencies: dict[str, float | None]) -> BarChart | None:
    bars = [(name, value) for name, value in frequencies.items() if value and value > 0]
    if not bars:
        return None
    names, values = zip(*sorted(bars, key=lambda bar: -bar[1])[:_MOST_BARS], strict=True)
    return BarChart(title, "Frequency per year", names, values, log=True)


def _twice(heights: Sequence[float]) -> list[float]:
    return [height for height in heights for _ in range(2)]
