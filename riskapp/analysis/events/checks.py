"""What is wrong with events' data, shared parameters and common-cause groups."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

from riskapp.analysis.events.common_cause import (
    MAX_COMBINATIONS,
    factor_names,
    too_many_combinations,
)
from riskapp.analysis.events.evaluator import Evaluator, ParameterError
from riskapp.analysis.events.probability import groups_by_member, unit_probability
from riskapp.analysis.parts.live_data import resolve, resolved_group
from riskapp.display import numbers
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement, MeasuredData, uncertainty_of
from riskapp.model.expressions import (
    CHOICES,
    Operation,
    Reference,
    parts_of,
)
from riskapp.model.faulttree import MAX_UNITS, CommonCauseGroup, CommonCauseModel, Event, EventKind
from riskapp.model.keys import Key
from riskapp.model.laws import Formula, Probability
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.tree_graph import parameters_used
from riskapp.model.uncertainty import Distribution

UNITS_IN_DOUBT = "Units that are in doubt"  # A kind of problem.

_RARE_ENOUGH_TO_SPLIT = 0.2  # Above it, splitting the rate would give a tenth more, or worse.
_SUM_TOLERANCE = 1e-4


class DataChecker:
    """Checks items one by one, at the project's mission time, evaluating each parameter once."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._evaluator = Evaluator.of(project)
        self.groups = groups_by_member(project)

    def event_problems(self, event: Event) -> Iterator[Problem]:
        place, data = f"Event {event.name}", resolve(self._project, event).data
        try:
            check_units(event)
            if isinstance(data, MeasuredData) and event.key not in self.groups:
                yield from self._data_problems(data, place, event.key)
        except InputError as error:
            yield _problem(error, place, event.key)
        if data is not None and (event.kind is EventKind.HOUSE) != isinstance(data, HouseState):
            message = "Only a house event is simply true or false, and it has no other data."
            yield Problem("error", place, message, "Change its kind or its data.", event.key)
        # Live data that gives none has a warning of its own, which says why.
        unjudged = event.data is None or (isinstance(data, Judgement) and not data.terms)
        if event.kind is EventKind.HOUSE and data is None:
            message = "The house event has no state, so it is taken as false."
            yield Problem("warning", place, message, "Set it to true or false.", event.key)
        elif unjudged and event.key not in self.groups:
            remedy = "Give it a probability, a failure rate or the experts' judgement."
            yield Problem(
                "warning", place, "It has no data.", remedy, event.key, kind="Events with no data"
            )

    def parameter_problems(self, keys: Iterable[Key]) -> Iterator[Problem]:
        for key in keys:
            try:
                self._evaluator.value(Reference(key))
            except ParameterError as error:
                # An event that does take such a branch has the error itself.
                if error.is_cycle or key not in self._guarded:
                    yield _problem(error, error.place, key)

    @cached_property
    def _guarded(self) -> set[Key]:
        return _guarded_parameters(self._project)

    def group_problems(self, group: CommonCauseGroup) -> Iterator[Problem]:
        place = f"Common-cause group {group.name}"
        try:
            self._check_members(group)
            yield from self._factor_problems(group, place)
            if (data := resolved_group(self._project, group).data) is None:
                remedy = "Give one member's probability or failure rate, from all causes."
                yield Problem(
                    "warning",
                    place,
                    "It has no data.",
                    remedy,
                    group.key,
                    kind="Groups with no data",
                )
            else:
                yield from self._data_problems(data, place, group.key)
                yield from self._size_problems(data, place, group.key)
        except InputError as error:
            yield _problem(error, place, group.key)

    def _data_problems(self, data: MeasuredData, place: str, key: Key) -> Iterator[Problem]:
        check_data(data, self._evaluator)
        for note in self._evaluator.units.notes(data.as_expression()):
            remedy = "Give every time in hours, and every rate in hours-1."
            yield Problem("warning", place, note, remedy, key, kind=UNITS_IN_DOUBT)

    def _size_problems(self, data: MeasuredData, place: str, key: Key) -> Iterator[Problem]:
        total = float(unit_probability(data, self._evaluator))
        if total > _RARE_ENOUGH_TO_SPLIT:
            yield Problem(
                "warning",
                place,
                f"A member's probability, {numbers.probability(total)}, is too large for a "
                "common-cause model. The model splits the probability, not the rate, and so "
                "understates the risk.",
                "Draw the independent and the common causes as events, each with its own rate.",
                key,
                kind="Common causes of likely events",
            )

    def _check_members(self, group: CommonCauseGroup) -> None:
        if len(set(group.members)) < max(len(group.members), 2):
            raise InputError("It needs two or more members, each named once.", "Choose them.")
        for key in group.members:
            member = self._project.events.get(key)
            if member is None:
                raise InputError("A member no longer exists.", "Choose the members again.")
            if self.groups[key] is not group:
                raise InputError(
                    f"'{member.name}' is also a member of {self.groups[key].name}.",
                    "Keep it in one group only.",
                )
            if member.kind is EventKind.HOUSE or member.units > 1:
                raise InputError(
                    f"'{member.name}' is a house event or stands for several units.",
                    "Give each unit of the group a basic event of its own.",
                )

    def _factor_problems(self, group: CommonCauseGroup, place: str) -> Iterator[Problem]:
        names = factor_names(group.model, len(group.members))
        are_shares = group.model in (CommonCauseModel.ALPHA_FACTOR, CommonCauseModel.PHI_FACTOR)
        if not group.factors:
            raise InputError("It has no factors.", f"Give {', '.join(names[:12])}.")
        fewest = 2 if are_shares else 1
        if not fewest <= len(group.factors) <= len(names):
            raise InputError(
                f"The {group.model} model cannot have {len(group.factors)} factors for "
                f"{len(group.members)} members.",
                f"Give {', '.join(names[:12])}.",
            )
        if too_many_combinations(group):
            raise InputError(
                f"Its members can fail in more than {MAX_COMBINATIONS:,} combinations.",
                "Use the beta-factor model, fewer factors or smaller groups.",
            )
        values = [float(self._evaluator.value(factor)) for factor in group.factors]
        for name, value in zip(names, values, strict=False):
            check_factor(name, value)
        total = math.fsum(values)
        if are_shares and abs(total - 1) > _SUM_TOLERANCE:
            message = f"The factors add up to {total:g}, not to 1."
            if group.model is CommonCauseModel.PHI_FACTOR or total == 0:
                raise InputError(message, "Correct them.")
            yield Problem("warning", place, message, "Only their ratios count.", group.key)
        if group.model is CommonCauseModel.PHI_FACTOR:
            others = len(group.members) - 1
            shares = math.fsum(math.comb(others, level) * phi for level, phi in enumerate(values))
            if abs(shares - 1) > _SUM_TOLERANCE:
                message = (
                    "Each phi factor applies to every combination of its size, as in SCRAM, so a "
                    f"member's shares add up to {shares:g} of its probability, not to 1."
                )
                remedy = "Use alpha factors if each is meant for all combinations together."
                yield Problem("warning", place, message, remedy, group.key)


def check_data(data: MeasuredData, evaluator: Evaluator) -> None:
    """Refuse data that gives no probability."""
    unit_probability(data, evaluator)
    if uncertainty := uncertainty_of(data):
        if uncertainty.distribution is Distribution.BETA and not isinstance(data, Probability):
            raise InputError(
                "A beta distribution is for a probability.", "For a rate, use gamma or lognormal."
            )
        evaluator.value(data.as_expression(with_uncertainty=True))


def check_factor(name: str, value: float) -> None:
    """Refuse a common-cause factor that is out of range."""
    if not 0 <= value <= 1:
        raise InputError(f"{name} is {value:g}, outside 0 to 1.", "Correct it.")


def check_units(event: Event) -> None:
    """Refuse a k of n that cannot be."""
    if not 1 <= event.must_fail <= event.units <= MAX_UNITS:
        raise InputError(
            f"{event.must_fail} of {event.units} units cannot be the number that must fail.",
            f"Give 1 to {MAX_UNITS:,} units, of which at least one and at most all must fail.",
        )


def _guarded_parameters(project: Project) -> set[Key]:
    """Find the parameters that some choice uses, and that may have no value where it does not."""
    owners: list[Event | CommonCauseGroup] = [
        *project.events.values(),
        *project.common_causes.values(),
    ]
    expressions = [owner.data.expression for owner in owners if isinstance(owner.data, Formula)]
    expressions += [parameter.expression for parameter in project.parameters.values()]
    parts = (part for expression in expressions for part in parts_of(expression))
    choices = [part for part in parts if isinstance(part, Operation) and part.operator in CHOICES]
    return set(parameters_used(project.parameters, choices))


def _problem(error: InputError, place: str, key: Key) -> Problem:
    if isinstance(error, ParameterError):
        place, key = error.place, error.key
    return Problem("error", place, error.problem, error.remedy, key)
