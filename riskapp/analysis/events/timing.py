"""How each event's probability behaves over time: whether it is repaired, and where it jumps."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import networkx as nx

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.model.errors import InputError
from riskapp.model.event_data import MeasuredData
from riskapp.model.expressions import MISSION_TIME, Expression, Operation, Reference
from riskapp.model.keys import Key
from riskapp.model.laws import TIME_LAWS
from riskapp.model.laws.base import Schedule
from riskapp.model.project import Project
from riskapp.model.tree_graph import parameter_graph


@dataclass(frozen=True, slots=True, kw_only=True)
class Timing:
    """How a probability behaves over the mission. The defaults are those of a constant."""

    varies: bool = False  # With the mission time.
    is_repaired: bool = False  # A failure can end, by a repair or by a test.
    is_tested: bool = False
    schedules: frozenset[Schedule] = frozenset()  # In hours of the mission.


def joined(timings: Iterable[Timing]) -> Timing:
    """Give the timing of something that is made of these."""
    parts = list(timings)
    return Timing(
        varies=any(part.varies for part in parts),
        is_repaired=any(part.is_repaired for part in parts),
        is_tested=any(part.is_tested for part in parts),
        schedules=frozenset().union(*(part.schedules for part in parts)),
    )


def timings_of(project: Project, keys: Iterable[Key]) -> dict[Key, Timing]:
    """Give the timing of each of these events, from its law or through any chain of parameters."""
    reader = _TimingReader(project)
    data = {key: project.events[key].data for key in keys}
    return {
        key: reader.timing(law.as_expression()) if isinstance(law, MeasuredData) else _CONSTANT
        for key, law in data.items()
    }


def time_since_renewal(time: Expression) -> tuple[Expression, Expression] | None:
    """Recognise mod(time, interval) as a law's time: a periodic test written by hand."""
    if isinstance(time, Operation) and time.operator == "mod":
        return time.arguments[0], time.arguments[1]
    return None


_CONSTANT = Timing()


class _TimingReader:
    def __init__(self, project: Project) -> None:
        self._hours = project.settings.mission_time.to("h")
        self._at_end = Evaluator.of(project)
        self._at_start = self._at_end.at(0.0)
        self._known: dict[Key, Timing] = {}
        for key in nx.dfs_postorder_nodes(parameter_graph(project.parameters)):
            if key in project.parameters:
                self._known[key] = self.timing(project.parameters[key].expression)

    def timing(self, expression: Expression) -> Timing:
        if isinstance(expression, Reference):
            return self._known.get(expression.parameter, _CONSTANT)
        if not isinstance(expression, Operation):
            return _CONSTANT
        if expression == MISSION_TIME:
            return Timing(varies=True)
        parts = [self.timing(argument) for argument in expression.arguments]
        if expression.operator in TIME_LAWS:
            with suppress(InputError):  # The checks report it, unless its branch is not taken.
                parts.append(self._of_law(expression, time_varies=parts[-1].varies))
        return joined(parts)

    def _of_law(self, expression: Operation, *, time_varies: bool) -> Timing:
        law, time = TIME_LAWS[expression.operator], expression.arguments[-1]
        arguments = [float(value) for value in self._at_end.arguments_of(expression)]
        if time_varies and (renewal := time_since_renewal(time)):
            time, interval = renewal[0], abs(float(self._at_end.value(renewal[1])))
            tests = self._in_mission_hours([Schedule(0.0, interval)], time)
            return Timing(is_repaired=True, is_tested=True, schedules=tests)
        schedules = law.schedules(arguments) if time_varies else []
        return Timing(
            is_repaired=law.is_repaired(arguments),
            is_tested=law.is_tested,
            schedules=self._in_mission_hours(schedules, time),
        )

    def _in_mission_hours(
        self, schedules: Sequence[Schedule], time: Expression
    ) -> frozenset[Schedule]:
        """A law's time may be in years, or start late. It is taken to run evenly."""
        if time == MISSION_TIME or not schedules or not self._hours:
            return frozenset(schedules)
        start = float(self._at_start.value(time))
        pace = (float(self._at_end.value(time)) - start) / self._hours
        if pace <= 0:
            return frozenset()
        return frozenset(
            Schedule(
                (schedule.first - start) / pace, schedule.interval and schedule.interval / pace
            )
            for schedule in schedules
        )
