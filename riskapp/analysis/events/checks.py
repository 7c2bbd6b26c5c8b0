"""What is wrong with events' data, shared parameters and common-cause groups."""

import math
from collections.abc import Iterable, Iterator

from riskapp.analysis.events.common_cause import (
    MAX_COMBINATIONS,
    factor_names,
    too_many_combinations,
)
from riskapp.analysis.events.evaluator import Evaluator, ParameterError
from riskapp.analysis.events.probability import groups_by_member, unit_probability
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement, MeasuredData, uncertainty_of
from riskapp.model.expressions import MISSION_TIME, Expression, Operation, Reference, parts_of
from riskapp.model.faulttree import MAX_UNITS, CommonCauseGroup, CommonCauseModel, Event, EventKind
from riskapp.model.keys import Key
from riskapp.model.laws import Probability
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.uncertainty import Distribution

_NOT_HOURLY = ("years", "years-1", "fit")
_LAWS = ("exponential", "GLM", "Weibull", "periodic-test")
_SUM_TOLERANCE = 1e-4


class DataChecker:
    """Checks items one by one, at the project's mission time, evaluating each parameter once."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._evaluator = Evaluator.of(project)
        self.groups = groups_by_member(project)

    def event_problems(self, event: Event) -> Iterator[Problem]:
        place, data = f"Event {event.name}", event.data
        try:
            check_units(event)
            if isinstance(data, MeasuredData) and event.key not in self.groups:
                yield from self._data_problems(data, place, event.key)
        except InputError as error:
            yield _problem(error, place, event.key)
        if data is not None and (event.kind is EventKind.HOUSE) != isinstance(data, HouseState):
            message = "Only a house event is simply true or false, and it has no other data."
            yield Problem("error", place, message, "Change its kind or its data.", event.key)
        unjudged = data is None or (isinstance(data, Judgement) and not data.terms)
        if event.kind is EventKind.HOUSE and data is None:
            message = "The house event has no state, so it is taken as false."
            yield Problem("warning", place, message, "Set it to true or false.", event.key)
        elif unjudged and event.key not in self.groups:
            remedy = "Give it a probability, a failure rate or the experts' judgement."
            yield Problem("warning", place, "It has no data.", remedy, event.key)

    def parameter_problems(self, keys: Iterable[Key]) -> Iterator[Problem]:
        for key in keys:
            try:
                self._evaluator.value(Reference(key))
            except ParameterError as error:
                yield _problem(error, error.place, key)

    def group_problems(self, group: CommonCauseGroup) -> Iterator[Problem]:
        place = f"Common-cause group {group.name}"
        try:
            self._check_members(group)
            yield from self._factor_problems(group, place)
            if group.data is None:
                remedy = "Give one member's probability or failure rate, from all causes."
                yield Problem("warning", place, "It has no data.", remedy, group.key)
            else:
                yield from self._data_problems(group.data, place, group.key)
        except InputError as error:
            yield _problem(error, place, group.key)

    def _data_problems(self, data: MeasuredData, place: str, key: Key) -> Iterator[Problem]:
        check_data(data, self._evaluator)
        if self._project.parameters:
            for argument in _hourly_arguments(data.as_expression()):
                parameter = self._project.parameters[argument.parameter]
                if parameter.unit in _NOT_HOURLY:
                    yield Problem(
                        "warning",
                        place,
                        f"Parameter '{parameter.name}' is in {parameter.unit}, but meets the "
                        "mission time, which is in hours. Its number is taken as it stands.",
                        "Convert it to hours, unless you give the mission time in the same unit.",
                        key,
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
        if not 1 + are_shares <= len(group.factors) <= len(names):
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
    if not 0 <= value <= 1:
        raise InputError(f"{name} is {value:g}, outside 0 to 1.", "Correct it.")


def check_units(event: Event) -> None:
    if not 1 <= event.must_fail <= event.units <= MAX_UNITS:
        raise InputError(
            f"{event.must_fail} of {event.units} units cannot be the number that must fail.",
            f"Give 1 to {MAX_UNITS:,} units, of which at least one and at most all must fail.",
        )


def _hourly_arguments(expression: Expression) -> Iterator[Reference]:
    """Find the parameters that reach a law of the mission time with no sign of a conversion."""
    for law in parts_of(expression):
        if isinstance(law, Operation) and law.operator in _LAWS and MISSION_TIME in law.arguments:
            for argument in law.arguments:
                parts = list(parts_of(argument))
                if not any(map(_may_convert, parts)):
                    yield from (part for part in parts if isinstance(part, Reference))


def _may_convert(part: Expression) -> bool:
    if isinstance(part, Operation):
        return part.operator == "div"
    return isinstance(part, float) and not 1e-3 < part < 1e3


def _problem(error: InputError, place: str, key: Key) -> Problem:
    if isinstance(error, ParameterError):
        place, key = error.place, error.key
    return Problem("error", place, error.problem, error.remedy, key)
