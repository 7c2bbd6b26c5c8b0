"""The figures of a top that can be repaired, in words and as a curve."""

import math
from collections.abc import Iterator

from riskapp.analysis.quantify.results import Curve, RepairFigures, TopResult
from riskapp.display import numbers
from riskapp.display.chart import Guide, Series, XYChart
from riskapp.display.table import KeyFigure
from riskapp.model.quantities import Quantity

_UNKNOWN = "Unknown"
_NO_CERTIFICATE = "It is a figure, and no certificate."


def leading_figures(result: TopResult) -> list[KeyFigure]:
    """Give the figures that head a result with a mean unavailability; else none."""
    repair = _known(result)
    if repair is None:
        return []
    time = result.settings.mission_time
    figures = [
        KeyFigure(
            "Mean unavailability",
            numbers.probability(repair.mean_unavailability),
            f"The share of {time} in which the top event holds: an exact integral over time. "
            "It is not the chance that it ever occurs.",
        ),
        KeyFigure(
            "Peak",
            numbers.probability(repair.peak_unavailability),
            "The highest unavailability at any moment of the mission.",
        ),
        KeyFigure(
            "Mean failure frequency",
            _with_unit(repair.expected_failures / time.to("h"), "/h"),
            "How often the top event occurs: the expected failures over the mission time.",
        ),
        KeyFigure(
            "MTBF",
            _with_unit(repair.mtbf_hours, "h"),
            "Mean time between failures: the mission time over the expected failures.",
        ),
        KeyFigure(
            "Mean down time",
            _with_unit(repair.mean_down_time_hours, "h"),
            "The hours in which the top event holds, over the expected failures.",
        ),
    ]
    if result.is_tested:
        band = f"SIL {repair.sil_band}" if repair.sil_band else "None"
        meaning = (
            "The band of IEC 61508 for low demand that holds the mean: SIL 1 from 0.01 to 0.1, "
            f"SIL 2 from 0.001, SIL 3 from 1e-4, and SIL 4 below that. {_NO_CERTIFICATE}"
        )
        figures.append(KeyFigure("Band of the mean", band, meaning))
    return figures


def other_figures(result: TopResult) -> list[KeyFigure]:
    """Give the figures of a repaired top that `leading_figures` leaves out."""
    repair = _known(result)
    if repair is None or result.probability is None:
        return []
    time = result.settings.mission_time
    bound = repair.unreliability_bound
    return [
        KeyFigure(
            f"Unavailability at {time}",
            numbers.probability(result.probability),
            "The probability that the top event holds at that one moment.",
        ),
        KeyFigure(
            f"Failure frequency at {time}",
            _with_unit(repair.failure_frequency_per_hour, "/h"),
            "How often the top event occurs at that one moment.",
        ),
        KeyFigure(
            f"Expected failures in {time}",
            _with_unit(repair.expected_failures, ""),
            "How many times the top event occurs in a mission, on average.",
        ),
        KeyFigure(
            "Failures per working hour",
            _with_unit(repair.failure_rate_per_hour, "/h"),
            "The expected failures, over the hours in which the top event does not hold.",
        ),
        KeyFigure(
            "Chance of a failure, at most",
            _UNKNOWN if math.isnan(bound) else numbers.probability(bound),
            "The unavailability at the start plus the expected failures.",
        ),
    ]


def sentences(result: TopResult) -> Iterator[str]:
    """Follow the sentence that gives the mean."""
    repair = _known(result)
    if repair is None:
        return
    if repair.expected_failures > 0:
        sentence = (
            f"It is expected to occur {numbers.number(repair.expected_failures)} times, for "
            f"{numbers.number(repair.mean_down_time_hours)} h each."
        )
        if repair.unreliability_bound < 1:
            bound = numbers.probability(repair.unreliability_bound)
            sentence += f" The chance that it occurs at all is at most {bound}."
        yield sentence
    if result.is_tested:
        band = (
            f"in the band of SIL {repair.sil_band}" if repair.sil_band else "above every SIL band"
        )
        yield f"The mean lies {band}. {_NO_CERTIFICATE}"


def unavailability_chart(result: TopResult) -> XYChart | None:
    repair = _known(result)
    return time_chart(result, repair.curve) if repair else None


def time_chart(result: TopResult, curve: Curve | None) -> XYChart | None:
    """Plot a top's probability or unavailability, against time in the mission time's unit."""
    if curve is None:
        return None
    unit, quantity = result.settings.mission_time.unit, result.quantity.capitalize()
    mean = result.repair.mean if result.repair else None
    return XYChart(
        f"{quantity} over the mission",
        f"Time ({unit})",
        quantity,
        [Series("", [Quantity(hours, "h").to(unit) for hours in curve.x], curve.probabilities)],
        [] if mean is None else [Guide(f"Mean {numbers.probability(mean)}", "y", mean)],
        note="The probability that the top event holds at each time.",
    )


def _known(result: TopResult) -> RepairFigures | None:
    return result.repair if result.repair and result.repair.mean is not None else None


def _with_unit(value: float, unit: str) -> str:
    return _UNKNOWN if math.isnan(value) else f"{numbers.number(value)} {unit}".strip()
