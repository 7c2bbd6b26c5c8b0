"""Judged and measured events side by side, as the arrays that the engine takes."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from riskapp.analysis.events.curves import UnitCurves
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.probability import (
    any_uncertain,
    event_probabilities,
    sample_probabilities,
)
from riskapp.analysis.events.redundancy import at_least, at_least_slope, with_rate_factor
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.model.event_data import MeasuredData, applied_factor
from riskapp.model.keys import Key

Cases = NDArray[np.float64]  # Of shape (cases, events).
RateFactors = Mapping[Key, float]

_TINY = 1e-300  # Keeps 0 from being raised to a negative power.


class EventValues:
    """The values of a model's basic events, with a column for each.

    Data and judgements are those of one unit; k-of-n comes last, so an event of several units
    gives what the same units would give under a gate. An event with no data is NaN, and one
    that the model takes as failed or as working is 1 or 0.
    """

    def __init__(
        self,
        model: PreparedModel,
        keys: Sequence[Key] | None = None,
        fixed: Mapping[Key, float] | None = None,
    ) -> None:
        """Take all the model's events, or only `keys`. `fixed` overrides some events' values."""
        keys = model.logic.events if keys is None else keys
        states = {**(fixed or {}), **model.states}
        self._project = model.resolved
        self._constant = model.settings.onisawa_constant
        self._hours = model.settings.mission_time.to("h")
        self._states = {column: states[key] for column, key in enumerate(keys) if key in states}
        self.events = [model.resolved.events[key] for key in keys]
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
        self.without_data = [
            event for column, event in enumerate(self.events) if column not in known
        ]

    @property
    def uncertain(self) -> bool:
        """Whether Monte Carlo has anything to draw."""
        return bool(self._judged) or any_uncertain(self._project, self._measured_keys)

    def probabilities(
        self, hours: ArrayLike | None = None, rate_factors: RateFactors | None = None
    ) -> Cases:
        """Give a row for each time. A judged event's score is converted, and is the same in all."""
        return self._joined(self._converted_scores(), self._at(hours), rate_factors)

    def over_time(
        self, hours: Cases, rate_factors: RateFactors | None = None
    ) -> tuple[Cases, Cases]:
        """Give each event's probability, and its failures per hour, at many times."""
        measured = self._curves.probabilities(hours)
        rises = self._curves.intensities(hours, measured).T
        table = self._side_by_side(self._converted_scores(), measured.T)
        intensities = self._side_by_side(np.zeros((1, len(self._judged))), rises)
        intensities[:, list(self._states)] = 0.0
        for column, event in enumerate(self.events):
            unit = table[:, column]
            if rate_factors and event.key in rate_factors:
                # The hazard is scaled, and acts on the units that then still work.
                factor = rate_factors[event.key]
                intensities[:, column] *= factor * np.maximum(1 - unit, _TINY) ** (factor - 1)
                unit = self._scaled(unit, factor, are_possibilities=False)
            if event.units > 1:
                intensities[:, column] *= at_least_slope(event.must_fail, event.units, unit)
        return self._of_whole_events(table, rate_factors), intensities

    def probability_triangles(self, hours: float | None = None) -> Cases:
        """Give three rows, converted from the judged events' vertices a, b and c."""
        return self._joined(
            onisawa.to_probability(self._triangles, self._constant), self._at(hours)
        )

    def possibilities(self, rate_factors: RateFactors | None = None) -> Cases:
        """Give the rows a, b and c. A measured event enters at the inverse of its probability."""
        measured = onisawa.to_possibility(self._at(None), self._constant)
        return self._joined(self._triangles, measured, rate_factors, are_possibilities=True)

    def alpha_cuts(self, alphas: NDArray[np.float64], *, as_possibilities: bool) -> Cases:
        """Give the lower ends of the cuts at these levels, and then the upper ends."""
        low, middle, high = self._triangles
        level = alphas[:, np.newaxis]
        judged = np.vstack([(1 - level) * end + level * middle for end in (low, high)])
        return self._of_one_kind(judged, self._at(None), as_possibilities)

    def draw(
        self,
        trials: int,
        random: Generator,
        *,
        as_possibilities: bool,
        evaluator: Evaluator | None = None,
    ) -> Cases:
        """Give a row for each Monte Carlo trial. An `evaluator` keeps the parameters' draws."""
        keys, hours = self._measured_keys, self._hours
        measured = sample_probabilities(
            self._project, keys, hours, trials, random, one_unit=True, evaluator=evaluator
        )
        judged = draw_triangles(self._triangles, trials, random)
        return self._of_one_kind(judged, measured, as_possibilities)

    @cached_property
    def _curves(self) -> UnitCurves:
        return UnitCurves(self._project, self._measured_keys)

    def _converted_scores(self) -> Cases:
        return onisawa.to_probability(self._triangles.mean(axis=0), self._constant)[np.newaxis]

    def _of_one_kind(self, judged: Cases, measured: Cases, as_possibilities: bool) -> Cases:
        if as_possibilities:
            measured = onisawa.to_possibility(measured, self._constant)
            return self._joined(judged, measured, are_possibilities=True)
        return self._joined(onisawa.to_probability(judged, self._constant), measured)

    def _at(self, hours: ArrayLike | None) -> Cases:
        times = np.asarray(self._hours if hours is None else hours, dtype=float)
        if times.size > 1:
            return self._curves.probabilities(times).T
        return event_probabilities(self._project, self._measured_keys, times, one_unit=True)

    def _joined(
        self,
        judged: Cases,
        measured: Cases,
        rate_factors: RateFactors | None = None,
        *,
        are_possibilities: bool = False,
    ) -> Cases:
        table = self._side_by_side(judged, measured)
        return self._of_whole_events(table, rate_factors, are_possibilities=are_possibilities)

    def _side_by_side(self, judged: Cases, measured: Cases) -> Cases:
        """Put both kinds in one table. A kind with a single row has it in every case."""
        if not self._judged and len(self._measured) == len(self.events) and len(measured) > 1:
            return measured
        table = np.full((len(self.events), max(len(judged), len(measured))), np.nan).T
        table[:, self._judged] = judged
        table[:, self._measured] = measured
        return table

    def _of_whole_events(
        self, table: Cases, rate_factors: RateFactors | None, *, are_possibilities: bool = False
    ) -> Cases:
        """Turn a table of single units into one of the events, in place."""
        for column, event in enumerate(self.events):
            if (factor := applied_factor(event.data)) != 1:
                table[:, column] = self._scaled(table[:, column], factor, are_possibilities)
            if rate_factors and event.key in rate_factors:
                factor = rate_factors[event.key]
                table[:, column] = self._scaled(table[:, column], factor, are_possibilities)
            if event.units > 1:
                table[:, column] = at_least(event.must_fail, event.units, table[:, column])
        for column, value in self._states.items():
            table[:, column] = value
        return table

    def _scaled(self, values: Cases, factor: float, are_possibilities: bool) -> Cases:
        """Multiply the constant failure rate that would give each value."""
        if are_possibilities:
            scaled = self._scaled(onisawa.to_probability(values, self._constant), factor, False)
            return onisawa.to_possibility(scaled, self._constant)
        return with_rate_factor(values, factor)


def draw_triangles(triangles: Cases, trials: int, random: Generator) -> Cases:
    """Draw from triangular densities, including those of no width, which numpy refuses.

    A weighted mean of the lesser and the greater of two uniform draws is triangular (Stein and
    Keblis, 2009).
    """
    low, middle, high = triangles
    first, second = random.random((2, trials, len(low)))
    drawn = (high - middle) * np.minimum(first, second)
    drawn += (middle - low) * np.maximum(first, second)
    drawn += low
    return np.asarray(drawn)
