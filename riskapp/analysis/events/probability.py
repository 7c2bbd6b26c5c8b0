"""The probabilities of measured events: at given times, or drawn for Monte Carlo.

A house event gives 0 or 1, and a member of a common-cause group its failure from all causes.
A judged event, or one with no data, gives NaN. With `one_unit`, k-of-n is left to the caller.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.operators import holds
from riskapp.analysis.events.redundancy import at_least
from riskapp.analysis.parts.live_data import resolved_event, resolved_group
from riskapp.model.errors import InputError
from riskapp.model.event_data import EventData, HouseState, MeasuredData, uncertainty_of
from riskapp.model.expressions import (
    DEVIATES,
    MISSION_TIME,
    Expression,
    Operation,
    Parameter,
    parts_of,
)
from riskapp.model.faulttree import CommonCauseGroup, Event, EventKind
from riskapp.model.keys import Key
from riskapp.model.laws import Values
from riskapp.model.project import Project
from riskapp.model.quantities import full_value
from riskapp.model.tree_graph import parameters_used


def event_probabilities(
    project: Project, keys: Sequence[Key], hours: ArrayLike, *, one_unit: bool = False
) -> NDArray[np.float64]:
    """Give an array of shape (times, events); one time gives one row."""
    times = np.atleast_1d(np.asarray(hours, dtype=float))
    evaluator = Evaluator(project.parameters, float(times[0]) if len(times) == 1 else times)
    point_value = partial(unit_probability, evaluator=evaluator)
    return _table(project, keys, point_value, len(times), one_unit=one_unit)


def sample_probabilities(
    project: Project,
    keys: Sequence[Key],
    hours: float,
    trials: int,
    random: Generator,
    *,
    one_unit: bool = False,
    evaluator: Evaluator | None = None,
) -> NDArray[np.float64]:
    """Give an array of shape (trials, events). Draws outside 0 to 1 are moved to the limit.

    A shared parameter is drawn once per trial, and so is the data of an event's units, and
    that of a part or a shared entry.
    """
    evaluator = evaluator or Evaluator(project.parameters, hours, random, trials)

    def draw(data: MeasuredData) -> Values:
        drawing = evaluator.for_spread(uncertainty_of(data))
        return np.clip(drawing.value(data.as_expression(with_uncertainty=True)), 0.0, 1.0)

    return _table(project, keys, draw, trials, one_unit=one_unit)


def unit_probability(data: MeasuredData, evaluator: Evaluator) -> Values:
    """Give one unit's probability, or say why the data has none."""
    value = evaluator.value(data.as_expression())
    if not holds((value >= 0) & (value <= 1)):
        outside = np.extract((value < 0) | (value > 1), value)[0]
        raise InputError(
            f"The probability is {full_value(outside)}, outside 0 to 1.",
            "Correct it, or enter it as a failure rate if it is one.",
        )
    return value


def events_to_judge(project: Project) -> list[Event]:
    """List what a panel can rate. That is no house event, nor a common-cause group's member."""
    grouped = groups_by_member(project)
    return [
        event
        for event in project.events.values()
        if event.kind is not EventKind.HOUSE and event.key not in grouped
    ]


def groups_by_member(project: Project) -> dict[Key, CommonCauseGroup]:
    """Give the common-cause group of each event that is in one."""
    return {key: group for group in project.common_causes.values() for key in group.members}


def data_in_force(event: Event, group: CommonCauseGroup | None) -> EventData | None:
    """A group's data stands in for its members' own, and a house event is off until set."""
    if group:
        return group.data
    if event.kind is EventKind.HOUSE and event.data is None:
        return HouseState(occurs=False)
    return event.data


def any_uncertain(project: Project, keys: Iterable[Key]) -> bool:
    """Whether Monte Carlo would draw anything for these events' measured data."""
    return not _operators_used(project, keys).isdisjoint(DEVIATES)


def any_time_dependent(project: Project, keys: Iterable[Key]) -> bool:
    """Whether the probability of any of these events depends on the mission time."""
    return MISSION_TIME.operator in _operators_used(project, keys)


def operations_in(
    parameters: Mapping[Key, Parameter], expressions: Sequence[Expression]
) -> list[Operation]:
    """List the operations of some expressions, and of the parameters that they use."""
    used = [parameter.expression for parameter in parameters_used(parameters, expressions).values()]
    parts = (part for expression in (*expressions, *used) for part in parts_of(expression))
    return [part for part in parts if isinstance(part, Operation)]


def _table(
    project: Project,
    keys: Sequence[Key],
    of_one_unit: Callable[[MeasuredData], Values],
    cases: int,
    *,
    one_unit: bool,
) -> NDArray[np.float64]:
    groups = groups_by_member(project)
    table = np.full((len(keys), cases), np.nan)
    for row, key in enumerate(keys):
        event = resolved_event(project, project.events[key])
        group = groups.get(key)
        data = data_in_force(event, resolved_group(project, group) if group else None)
        if isinstance(data, HouseState):
            table[row] = data.occurs
        elif isinstance(data, MeasuredData):
            try:
                unit = of_one_unit(data)
            except InputError as error:
                error.place = error.place or f"Event {event.name}"
                raise
            table[row] = unit if one_unit else at_least(event.must_fail, event.units, unit)
    return table.T


def _operators_used(project: Project, keys: Iterable[Key]) -> set[str]:
    groups = groups_by_member(project)
    expressions: list[Expression] = []
    for key in keys:
        group = resolved_group(project, groups[key]) if key in groups else None
        data = data_in_force(resolved_event(project, project.events[key]), group)
        if isinstance(data, MeasuredData):
            expressions.append(data.as_expression(with_uncertainty=True))
            if group:
                expressions += group.factors
    return {part.operator for part in operations_in(project.parameters, expressions)}
