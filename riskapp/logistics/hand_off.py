"""Failure rates and shares, read from the fault trees.

With repair or tests, the rate is the failures per working hour. With other measured data it is
-ln(1 - Q(T)) / T, and with possibilities converted at the top FP / T. Without repair, judgements
also give a low and a high rate, from the ends of their triangles.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riskapp.analysis.events.checks import UNITS_IN_DOUBT
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.prepare.substitutions import substitution_problems
from riskapp.analysis.quantify.results import AnalysisOptions, EventResult
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.display.numbers import listed, number, probability
from riskapp.logistics.durations import time_in_words
from riskapp.logistics.end_state_rates import ASSUMPTION, EndStateRates
from riskapp.logistics.errors import BrokenLinkError, InputPath
from riskapp.logistics.inputs import NumberInput, Written
from riskapp.logistics.links import StudyLink, node_in_words, read_link
from riskapp.model.errors import InputError
from riskapp.model.event_data import MeasuredData
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.project import Conversion, Project
from riskapp.model.quantities import Quantity
from riskapp.model.scenario_uses import end_states_of

_JUDGED_HOURS = 1.0  # A possibility names no time. Unless the link gives one, it is per hour.
_TIMES_TRIED = 98  # To see whether a probability ever falls.


@dataclass(frozen=True, slots=True, kw_only=True)
class LinkedInput:
    """What one link gave, in the input's declared unit."""

    at: InputPath
    declared: NumberInput
    link: StudyLink
    source: str  # Such as "gate SatelliteLost".
    name: str  # Of that gate or event.
    hours: float
    value: float
    ends: tuple[float, float] | None  # The low and the high rate of a judgement.
    finding: str  # What the tree says, as a sentence...
    assumption: str  # ...and what reading it so assumes.
    warnings: tuple[str, ...] = ()

    def per_year(self, rate: float) -> float:
        return Quantity(rate, self.declared.unit).to("/year")


class HandOff:
    """Reads one study's links. Each tree is solved once, however many cases are asked of it."""

    def __init__(self, project: Project, progress: Progress) -> None:
        self._project, self._progress = project, progress
        self._tops: dict[tuple[Key, tuple[Key, ...]], TopEvent] = {}
        self._solutions = SolutionCache()
        self._end_states = end_states_of(project)
        self.inputs: list[LinkedInput] = []

    def read(self, at: InputPath, declared: NumberInput, written: Written) -> float:
        """Follow one link, as a `reading.LinkReader`, and keep what it gave."""
        link = read_link(self._project, at, declared, written)
        source = node_in_words(self._project, link.node)
        try:
            value = self.value(declared, link)
            if link.node in self._end_states:
                self.inputs.append(self._of_end_state(at, declared, link, value))
                return value
            linked = LinkedInput(
                at=at,
                declared=declared,
                link=link,
                source=source,
                name=self._project.node(link.node).name,
                hours=self._hours(link),
                value=value,
                ends=self._ends(declared, link),
                finding=self._finding(link, source),
                assumption=self._assumption(link),
                warnings=tuple(self._warnings(link, source)),
            )
        except InputError as error:
            cause = f"{error.place}: {error.problem}" if error.place else error.problem
            raise BrokenLinkError(
                f"No rate can be read from {source}. {cause}", error.remedy, at=at
            ) from None
        self.inputs.append(linked)
        return value

    def value(self, declared: NumberInput, link: StudyLink, halved: Key | None = None) -> float:
        """Give a link's rate or share, if need be with one event failing half as often."""
        factors = {halved: 0.5} if halved else {}
        if link.node in self._end_states:
            return Quantity(self._scenarios.per_year(link.node, factors), "/year").to(declared.unit)
        rate = self._hourly(link, (), factors)
        if rate == math.inf:
            raise InputError(
                f"It is certain to occur within {time_in_words(self._hours(link))}.",
                "Read it over a shorter time, or check its events' data.",
            )
        if rate <= 0:
            raise InputError(
                "It never fails." if self._top(link.node).is_repaired else "Its probability is 0.",
                "Check its events' data and house events.",
            )
        if declared.share_link:
            return 1 - self._hourly(link, link.events, factors) / rate
        return Quantity(rate, "/h").to(declared.unit)

    def leading_events(self, link: StudyLink, most: int) -> Sequence[EventResult]:
        """Give the events under a link that matter most over its time."""
        project = self._project
        if link.node in self._end_states:
            return (self._scenarios.result(link.node, ranked=True).events or ())[:most]
        if not self._top(link.node).is_fuzzy:
            over = Quantity(self._hours(link), "h")
            project = replace(project, settings=replace(project.settings, mission_time=over))
        return assess(
            project, link.node, AnalysisOptions(listed=0), self._progress, self._solutions
        ).events[:most]

    @cached_property
    def _scenarios(self) -> EndStateRates:
        return EndStateRates(self._project, self._progress)

    def _of_end_state(
        self, at: InputPath, declared: NumberInput, link: StudyLink, value: float
    ) -> LinkedInput:
        source = node_in_words(self._project, link.node)
        yearly = number(Quantity(value, declared.unit).to("/year"))
        return LinkedInput(
            at=at,
            declared=declared,
            link=link,
            source=source,
            name=self._end_states[link.node].name,
            hours=self._project.settings.mission_time.to("h"),
            value=value,
            ends=None,
            finding=f"The scenarios reach {source} {yearly} times a year.",
            assumption=ASSUMPTION,
            warnings=self._scenarios.warnings,
        )

    def _top(self, node: Key, impossible: tuple[Key, ...] = ()) -> TopEvent:
        if (node, impossible) not in self._tops:
            model = prepare(self._project, node, dict.fromkeys(impossible, False))
            if model.timing.is_repaired or self._is_repaired(node, impossible):
                model = model.converting(Conversion.EVENTS)  # Possibilities have no frequency.
            self._tops[node, impossible] = TopEvent(model, self._progress, self._solutions)
        return self._tops[node, impossible]

    def _is_repaired(self, node: Key, impossible: tuple[Key, ...]) -> bool:
        """A share compares two rates, so the whole tree decides how both are read."""
        return bool(impossible) and self._top(node).is_repaired

    def _hours(self, link: StudyLink) -> float:
        if self._top(link.node).is_fuzzy:
            return link.hours or _JUDGED_HOURS
        return link.hours or self._project.settings.mission_time.to("h")

    def _hourly(
        self, link: StudyLink, impossible: tuple[Key, ...], factors: Mapping[Key, float]
    ) -> float:
        top, hours = self._top(link.node, impossible), self._hours(link)
        if self._top(link.node).is_fuzzy:
            return top.converted(rate_factors=factors)[1] / hours
        if not self._top(link.node).is_repaired:
            return _mean_hazard(top.probability(hours, rate_factors=factors)[0], hours)
        repair = top.repair(hours, factors)
        if repair.obstacle:
            raise InputError(
                f"It can be repaired, and its failures cannot be counted: {repair.obstacle}.",
                "Link a gate below it, or type the rate.",
            )
        return repair.failure_rate_per_hour

    def _ends(self, declared: NumberInput, link: StudyLink) -> tuple[float, float] | None:
        top, hours = self._top(link.node), self._hours(link)
        if declared.share_link or top.is_repaired or not top.judged:
            return None
        to_unit = Quantity(1.0, "/h").to(declared.unit)
        if top.is_fuzzy:
            low, _, high = top.converted()
            return to_unit * low / hours, to_unit * high / hours
        if ends := top.probability_range(hours):
            return to_unit * _mean_hazard(ends[0], hours), to_unit * _mean_hazard(ends[1], hours)
        return None

    def _finding(self, link: StudyLink, source: str) -> str:
        top, hours = self._top(link.node), self._hours(link)
        over = time_in_words(hours)
        if link.events:
            names = listed([self._project.events[key].name for key in link.events])
            return f"That much of the rate of {source} over {over} goes if {names} cannot occur."
        constant = f"C = {number(self._project.settings.onisawa_constant, 6)}"
        if top.is_fuzzy:
            chance = probability(top.converted()[1])
            return f"The judged {source} converts at the top, with {constant}, to {chance}."
        if top.is_repaired:
            failures = number(top.repair(hours).expected_failures)
            words = f"With repair, {source} is expected to fail {failures} times in {over}"
        else:
            chance = probability(top.probability(hours)[0])
            words = f"The probability of {source} is {chance} over {over}"
        return f"{words}, converting per event with {constant}." if top.judged else f"{words}."

    def _assumption(self, link: StudyLink) -> str:
        top, hours = self._top(link.node), self._hours(link)
        if link.events:
            return "The other events are taken to be beyond repair."
        if top.is_fuzzy:
            return (
                f"That probability is read as failures in {time_in_words(hours)}; the judgements "
                "themselves name no time."
            )
        if top.is_repaired:
            return "The study takes the failures per working hour, averaged over that time."
        sooner, chance = top.probability([hours / 2, hours])
        if math.isclose(_mean_hazard(sooner, hours / 2), _mean_hazard(chance, hours), rel_tol=1e-9):
            return "The rate is constant, as in a series system, so it is exact."
        return (
            "With redundancy, ageing or fixed probabilities, the rate is not constant. The study "
            "takes its mean over that time, -ln(1 - Q) / T."
        )

    def _warnings(self, link: StudyLink, source: str) -> Iterator[str]:
        """Pass on the tree's own doubts, and say where reading it as a rate may mislead."""
        top, hours = self._top(link.node), self._hours(link)
        problems = [
            *top.model.conversion_problems,
            *(problem for problem in top.model.problems if problem.kind == UNITS_IN_DOUBT),
            *substitution_problems(self._project, link.node),
        ]
        yield from map(str, problems)
        if top.is_repaired:
            yield from _uncounted_event_warnings(top, source)
            return
        if top.model.network:
            yield from _dynamic_warnings(top, hours, source)
        elif not top.is_fuzzy and _ever_falls(top, hours):
            yield (
                f"The probability of {source} falls at times, so it is no chance of having "
                "failed, and the rate read from it may be far too low."
            )
        fixed, mission = _fixed_events(top), self._project.settings.mission_time.to("h")
        if fixed and not top.is_fuzzy and not math.isclose(hours, mission):
            yield (
                f"Under {source}, the fixed probability of {listed(fixed, 3)} is spread over "
                f"{time_in_words(hours)}, although the mission time is {time_in_words(mission)}."
            )


def _uncounted_event_warnings(top: TopEvent, source: str) -> Iterator[str]:
    if unchanging := [
        event.name for event in top.model.events if event.key not in top.model.moving
    ]:
        yield (
            f"Under {source}, {listed(unchanging, 3)} cannot set off a failure, having a "
            "probability and no rate. The rate counts only those of the other events."
        )


def _fixed_events(top: TopEvent) -> list[str]:
    """Name the measured events whose probability does not change with the time.

    They include a rate with an exposure time of its own, and a formula without the mission time.
    The probability of a dependency, which has its gate's key, is not spread over time.
    """
    model = top.model
    return [
        event.name
        for event in model.events
        if isinstance(event.data, MeasuredData)
        and event.key not in model.moving
        and event.key not in model.basis.project.gates
    ]


def _dynamic_warnings(top: TopEvent, hours: float, source: str) -> Iterator[str]:
    from riskapp.analysis.dynamic.importance import races_of

    solution = top.dynamic(hours)
    if found := solution.simulation():
        yield (
            f"The probability of {source} is simulated, and its 95 % interval is "
            f"{probability(found.low)} to {probability(found.high)}. The rate is as uncertain."
        )
    for race in races_of(solution):
        yield f"The rate of {source} depends on the order of dependents at {listed(race.gates)}."


def _ever_falls(top: TopEvent, hours: float) -> bool:
    try:
        chances = top.probability(np.linspace(0, hours, _TIMES_TRIED))
    except InputError:  # A formula may be valid at the end and not before it.
        return False
    return bool(np.any(chances[1:] < chances[:-1] * (1 - 1e-9)))


def _mean_hazard(chance: float, hours: float) -> float:
    return -math.log1p(-chance) / hours if chance < 1 else math.inf
