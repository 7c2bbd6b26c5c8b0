"""The scenarios' results as charts. Each is None where there is nothing to draw."""

from collections.abc import Sequence
from itertools import chain, pairwise

from riskapp.analysis.quantify.results import MonteCarlo
from riskapp.analysis.scenarios.results import (
    EndStateResult,
    RiskCurve,
    ScenarioResult,
    SequenceResult,
)
from riskapp.display.chart import BarChart, Series, XYChart
from riskapp.figures.results.charts import event_names
from riskapp.figures.scenarios.summary import amount, measure_heading, measure_name

_MOST_BARS = 15
_LEAD_IN = 2  # The first step begins at its consequence divided by this.


def risk_chart(curve: RiskCurve) -> XYChart | None:
    """Draw falling steps on logarithmic axes, which have no place for a zero."""
    points = [point for point in curve.points if point.at_least > 0 and (point.frequency or 0) > 0]
    if not points:
        return None
    sizes = [point.at_least for point in points]
    heights = [point.frequency or 0.0 for point in points]
    x = list(chain.from_iterable(pairwise([sizes[0] / _LEAD_IN, *sizes])))
    expected = amount(curve, curve.expected_per_year or 0.0)
    return XYChart(
        f"Risk curve of {measure_name(curve)}",
        measure_heading(curve),
        "This or worse, per year",
        [
            *_uncertainty_band(x, [point.uncertainty for point in points]),
            Series("", x, _twice(heights), colour=0),
            Series("", sizes, heights, "points", colour=0),
        ],
        log_x=True,
        log_y=True,
        note=f"The expected {measure_name(curve)} is {expected} per year.",
    )


def _uncertainty_band(x: Sequence[float], trials: Sequence[MonteCarlo | None]) -> list[Series]:
    """Give the band around the steps, or nothing if a step lacks one that is above zero."""
    spreads = [spread for spread in trials if spread and spread.p05 > 0]
    if len(spreads) < len(trials):
        return []
    low = _twice([spread.p05 for spread in spreads])
    high = _twice([spread.p95 for spread in spreads])
    return [Series("5 % to 95 % of the trials", x, high, "area", y_low=low, colour=0)]


def end_state_chart(result: ScenarioResult) -> BarChart | None:
    """Draw the most frequent end states, and say how many others there are."""
    states = [state for state in result.end_states if (state.frequency or 0) > 0]
    if not states:
        return None
    shown = sorted(states, key=lambda state: -(state.frequency or 0))[:_MOST_BARS]
    return BarChart(
        "End states",
        "Frequency per year",
        [state.name for state in shown],
        [state.frequency or 0.0 for state in shown],
        log=True,
        note=f"The {len(shown)} most frequent of {len(states):,}."
        if len(shown) < len(states)
        else "",
    )


def importance_chart(outcome: SequenceResult | EndStateResult) -> BarChart | None:
    """Draw criticality, which keeps its sign, for the events that matter most either way."""
    events = outcome.events or ()
    labels = event_names(events)
    bars = [(labels[e.name], e.classic.criticality) for e in events if e.classic]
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


def _twice(heights: Sequence[float]) -> list[float]:
    return [height for height in heights for _ in range(2)]
