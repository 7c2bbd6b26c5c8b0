"""Judged and measured events side by side, as the arrays that the engine takes."""

from collections.abc import Mapping

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from riskapp.analysis.events.probability import (
    any_uncertain,
    event_probabilities,
    sample_probabilities,
)
from riskapp.analysis.events.redundancy import at_least
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.model.event_data import MeasuredData
from riskapp.model.keys import Key

Cases = NDArray[np.float64]  # Of shape (cases, events).
RateFactors = Mapping[Key, float]


class EventValues:
    """The values of a model's basic events, with a column for each.

    Data and judgements are those of one unit; k-of-n comes last, so an event of several units
    gives what the same units would give under a gate. An event with no data is NaN, and one
    that the model takes as failed or as working is 1 or 0.
    """

    def __init__(self, model: PreparedModel) -> None:
        keys, states = model.logic.events, model.states
        self._project = model.resolved
        self._constant = model.settings.onisawa_constant
        self._hours = model.settings.mission_time.to("h")
        self._states = {column: states[key] for column, key in enumerate(keys) if key in states}
        self.events = model.events
        self._judged = [column for column, key in enumerate(keys) if key in model.possibilities]
        triangles = [model.possibilities[keys[column]] for column in self._judged]
        self._triangles = np.array(triangles).reshape(-1, 3).T
        self._measured = [
            column
            for column, event in enumerate(self.events)
            if isinstance(event.data, MeasuredData)
        ]
        self._measured_keys = [keys[column] for column in self._measured]
        known = {*self._judged, *self._measured, *self._states}
        self.without_data = [e for column, e in enumerate(self.events) if column not in known]

    @property
    def uncertain(self) -> bool:
        """Whether Monte Carlo has anything to draw."""
        return bool(self._judged) or any_uncertain(self._project, self._measured_keys)

    def probabilities(
        self, hours: ArrayLike | None = None, rate_factors: RateFactors | None = None
    ) -> Cases:
        """Give a row for each time. A judged event's score is converted, and is the same in all."""
        judged = onisawa.to_probability(self._triangles.mean(axis=0), self._constant)
        return self._joined(judged[np.newaxis], self._at(hours), rate_factors)

    def probability_ends(self, hours: float | None = None) -> Cases:
        """Give two rows, converted from the judged events' lowest and highest vertices."""
        judged = onisawa.to_probability(self._triangles[[0, 2]], self._constant)
        return self._joined(judged, self._at(hours))

    def possibilities(self, rate_factors: RateFactors | None = None) -> Cases:
        """Give the rows a, b and c. A measured event enters at the inverse of its probability."""
        measured = onisawa.to_possibility(self._at(None), self._constant)
        return self._joined(self._triangles, measured, rate_factors, are_possibilities=True)

    def alpha_cuts(self, alphas: NDArray[np.float64]) -> Cases:
        """Give the lower ends of the cuts at these levels, and then the upper ends."""
        low, middle, high = self._triangles
        level = alphas[:, np.newaxis]
        judged = np.vstack([(1 - level) * end + level * middle for end in (low, high)])
        return self._joined(judged, onisawa.to_possibility(self._at(None), self._constant))

    def draw(self, trials: int, random: Generator, *, as_possibilities: bool) -> Cases:
        """Give a row for each Monte Carlo trial."""
        measured = sample_probabilities(
            self._project, self._measured_keys, self._hours, trials, random, one_unit=True
        )
        judged = _draw_triangles(self._triangles, trials, random)
        if as_possibilities:
            return self._joined(judged, onisawa.to_possibility(measured, self._constant))
        return self._joined(onisawa.to_probability(judged, self._constant), measured)

    def _at(self, hours: ArrayLike | None) -> Cases:
        times = self._hours if hours is None else hours
        return event_probabilities(self._project, self._measured_keys, times, one_unit=True)

    def _joined(
        self,
        judged: Cases,
        measured: Cases,
        rate_factors: RateFactors | None = None,
        *,
        are_possibilities: bool = False,
    ) -> Cases:
        """Put both kinds in one table. A kind with a single row has it in every case."""
        if not self._judged and len(self._measured) == len(self.events) and len(measured) > 1:
            table = measured
        else:
            table = np.full((max(len(judged), len(measured)), len(self.events)), np.nan)
            table[:, self._judged] = judged
            table[:, self._measured] = measured
        for column, event in enumerate(self.events):
            if rate_factors and event.key in rate_factors:
                factor = rate_factors[event.key]
                table[:, column] = self._scaled(table[:, column], factor, are_possibilities)
            if event.units > 1:
                table[:, column] = at_least(event.must_fail, event.units, table[:, column])
        for column, failed in self._states.items():
            table[:, column] = failed
        return table

    def _scaled(self, values: Cases, factor: float, are_possibilities: bool) -> Cases:
        """Multiply the constant failure rate that would give each value."""
        if are_possibilities:
            scaled = self._scaled(onisawa.to_probability(values, self._constant), factor, False)
            return onisawa.to_possibility(scaled, self._constant)
        with np.errstate(divide="ignore"):
            return -np.expm1(factor * np.log1p(-values)) if factor else np.zeros_like(values)


def _draw_triangles(triangles: Cases, trials: int, random: Generator) -> Cases:
    """Draw from triangular densities, including those of no width, which numpy refuses.

    A weighted mean of the lesser and the greater of two uniform draws is triangular.
    """
    low, middle, high = triangles
    first, second = random.random((2, trials, len(low)))
    drawn = (high - middle) * np.minimum(first, second)
    drawn += (middle - low) * np.maximum(first, second)
    drawn += low
    return np.asarray(drawn)
