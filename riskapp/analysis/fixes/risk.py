"""A top's risk under many plans at once. The logic is solved once; a plan is only other data.

The risk is the top's headline. Each is a weighted mean of the top over some rows of event data:
one row at the mission time, three for the vertices of possibilities, or one for each moment at
which the unavailability is averaged.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.events.common_cause import members_behind
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.redundancy import at_least, with_rate_factor
from riskapp.analysis.fixes.effects import joint_effects, scaled_law
from riskapp.analysis.fuzzy import onisawa
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.quadrature import Floats, integrate
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.faulttree import Event
from riskapp.model.fixes import Fix
from riskapp.model.keys import Key, put
from riskapp.model.laws import PeriodicTest, Repairable

Taken = NDArray[np.bool_]  # A row for each plan, and a column for each fix.

_VALUES_PER_BATCH = 1_000_000
_WORTH_COMPILING = 10_000_000  # Visits of a node of the diagram.
_LARGEST_TABLE = 50_000  # Values, for one event.
_WORK_PER_EFFECT, _WORK_PER_FIX = 15, 50  # As dear as so many visits.
_TINY = 1e-300  # In place of 0, as a divisor.


def fixable_events(model: PreparedModel) -> dict[Key, Event]:
    """Give the basic event that a fix acts on, for each of the project's events under the top.

    For a member of a common-cause group that is its independent failure.
    """
    behind = ((members_behind(event.key), event) for event in model.events)
    return {members[0]: event for members, event in behind if len(members) == 1}


@dataclass(frozen=True, slots=True)
class _ChangedEvent:
    """An event that fixes act on."""

    column: int
    event: Event
    one_unit: Floats  # Its probability in each row, before any fix.
    fixes: NDArray[np.intp]
    factors: Floats  # Of each of those fixes.
    added_units: NDArray[np.int_]


class PlanRisk:
    """Gives the risk of any plans among some fixes, and bounds on those not yet complete."""

    def __init__(self, top: TopEvent, fixes: Sequence[Fix]) -> None:
        self._top, model = top, top.model
        self._constant = model.settings.onisawa_constant
        self.is_mean = top.is_repaired and top.repair().mean is not None
        self._hours = np.array([model.settings.mission_time.to("h")])
        self._weights = np.full(3, 1 / 3) if top.is_fuzzy else np.ones(1)
        if self.is_mean:
            self._hours, self._weights = _moments(top)
        self._rows = self._rows_of(top.values)
        self._changed = list(self._changed_events(fixes))
        self._tables: dict[int, Floats] = {}  # By column: its values under every choice.
        # Whether taking each fix can only lower the risk, whatever else is taken.
        self.only_helps = np.ones(len(fixes), bool)
        for changed in self._changed:
            rises = model.rises_with([changed.event.key])
            self.only_helps[changed.fixes] &= rises & (changed.factors <= 1)
        effects = sum(len(changed.fixes) for changed in self._changed)
        size = top.solution.size + len(model.events) + _WORK_PER_EFFECT * effects
        self.work_per_plan = len(self._rows) * size + _WORK_PER_FIX * len(fixes)
        self.batch_size = max(
            1, _VALUES_PER_BATCH // (len(self._rows) * (effects + len(model.events)))
        )

    def of(self, plans: Taken) -> Floats:
        """Give each plan's risk."""
        means = np.empty(len(plans))
        for start in range(0, len(plans), self.batch_size):
            batch = slice(start, start + self.batch_size)
            cases = self._cases(plans[batch])
            tops = self._top.evaluate(cases.reshape(-1, cases.shape[-1]))
            means[batch] = tops.reshape(len(cases), -1) @ self._weights
        return self.as_risk(means)

    def expect(self, plans: int) -> None:
        """Get ready for this many plans, which will come in batches."""
        if plans * self.work_per_plan > _WORTH_COMPILING:
            self._top.solution.expect_many_cases(self._top.progress)

    def as_risk(self, means: Floats) -> Floats:
        """With conversion at the top the means are scores, which are converted here."""
        return onisawa.to_probability(means, self._constant) if self._top.is_fuzzy else means

    def floor(self, plans: Taken, first_open: int) -> tuple[Floats, Floats]:
        """Bound a batch of plans that may still take any fix from `first_open` on.

        Gives the mean with all those fixes, and the least that leaving out each one adds to it.
        These rises add up. An event that was critical and now fails causes the top, so each rise
        is Birnbaum importance times the event's own rise, less a share for coincidences.
        """
        hoped = plans.copy()
        hoped[:, first_open:] = True
        cases = self._cases(hoped)
        top = self._top.solution.slopes(cases.reshape(-1, cases.shape[-1]), self._top.progress)
        birnbaum = np.maximum(top.birnbaum, 0).reshape(cases.shape)
        rises = np.zeros((plans.shape[1] - first_open, *cases.shape[:2]))
        new_failures = np.full(cases.shape[:2], _TINY)
        for changed in self._changed:
            lowest, taken = cases[:, :, changed.column], hoped[:, changed.fixes]
            open_fixes = changed.fixes[changed.fixes >= first_open]
            for fix in open_fixes:
                without = self._values(changed, taken & (changed.fixes != fix))
                # Where several fixes share the event, only the mean of their rises is sure.
                rise = np.maximum(without - lowest, 0) / len(open_fixes)
                rises[fix - first_open] += birnbaum[:, :, changed.column] * rise
                new_failures += rise / np.maximum(1 - lowest, _TINY)
        rises *= -np.expm1(-new_failures) / new_failures
        return top.true.reshape(len(plans), -1) @ self._weights, (rises @ self._weights).T

    def _cases(self, plans: Taken) -> Floats:
        """Give the events' values, of shape (plans, rows, events)."""
        cases = np.repeat(self._rows[np.newaxis], len(plans), axis=0)
        for changed in self._changed:
            cases[:, :, changed.column] = self._values(changed, plans[:, changed.fixes])
        return cases

    def _values(self, changed: _ChangedEvent, taken: Taken) -> Floats:
        """Give an event's value in each row, for each choice among its own fixes."""
        choices, bits = 2 ** len(changed.fixes), np.arange(len(changed.fixes))
        if choices * len(self._rows) > _LARGEST_TABLE:
            return self._worked_out(changed, taken)
        if changed.column not in self._tables:
            every_choice = (np.arange(choices)[:, np.newaxis] >> bits & 1).astype(bool)
            self._tables[changed.column] = self._worked_out(changed, every_choice)
        return np.asarray(self._tables[changed.column][taken @ (1 << bits)])

    def _worked_out(self, changed: _ChangedEvent, taken: Taken) -> Floats:
        factors = np.where(taken, changed.factors, 1.0).prod(axis=1)
        values, event = self._one_unit(changed, factors), changed.event
        added = taken @ changed.added_units
        for more in np.unique(added).tolist():
            alike = added == more
            values[alike] = at_least(event.must_fail + more, event.units + more, values[alike])
        return values

    def _one_unit(self, changed: _ChangedEvent, factors: Floats) -> Floats:
        data, is_fuzzy = changed.event.data, self._top.is_fuzzy
        if isinstance(data, Repairable | PeriodicTest):  # The factor is not on its repair.
            evaluator = Evaluator({}, self._hours)
            distinct, places = np.unique(factors, return_inverse=True)
            laws = (scaled_law(data, factor).as_expression() for factor in distinct.tolist())
            values = np.array([evaluator.value(law) for law in laws])[places]
            values = np.repeat(values, len(self._rows) // len(self._hours), axis=1)
        else:
            values = with_rate_factor(changed.one_unit, factors[:, np.newaxis])
        return onisawa.to_possibility(values, self._constant) if is_fuzzy else values

    def _rows_of(self, values: EventValues) -> Floats:
        return values.possibilities() if self._top.is_fuzzy else values.probabilities(self._hours)

    def _changed_events(self, fixes: Sequence[Fix]) -> Iterator[_ChangedEvent]:
        model = self._top.model
        singles = (replace(event, units=1, must_fail=1) for event in model.events)
        of_units = replace(model.resolved, events=put(model.resolved.events, *singles))
        units = self._rows_of(EventValues(replace(model, resolved=of_units)))
        if self._top.is_fuzzy:
            units = onisawa.to_probability(units, self._constant)
        columns = {key: column for column, key in enumerate(model.logic.events)}
        effects = [joint_effects([fix]) for fix in fixes]
        for key, event in fixable_events(model).items():
            if acting := {
                index: by_event[key] for index, by_event in enumerate(effects) if key in by_event
            }:
                yield _ChangedEvent(
                    column=columns[event.key],
                    event=event,
                    one_unit=units[:, columns[event.key]],
                    fixes=np.array(list(acting)),
                    factors=np.array([effect.rate_factor for effect in acting.values()]),
                    added_units=np.array([effect.added_units for effect in acting.values()]),
                )


def _moments(top: TopEvent) -> tuple[Floats, Floats]:
    """Give hours and weights that average the top, and each of its events, over the mission."""

    def curves(times: Floats) -> Floats:
        events = top.values.probabilities(times)
        return np.column_stack([top.evaluate(events), events])

    model = top.model
    hours = model.settings.mission_time.to("h")
    found = integrate(curves, 1 + len(model.events), hours, model.timing.schedules, top.progress)
    used = found.weights > 0
    return found.hours[used], found.weights[used] / found.weights.sum()
