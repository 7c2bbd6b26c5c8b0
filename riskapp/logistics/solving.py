"""Solving a project's study, whatever its kind. Each slower step adds to the one before."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from riskapp.analysis.quantify.results import EventResult
from riskapp.display.numbers import counted, number
from riskapp.logistics.answer import ParameterStudies, SimulationCheck, StudyAnswer
from riskapp.logistics.errors import InputPath, StudyError
from riskapp.logistics.hand_off import HandOff, LinkedInput
from riskapp.logistics.inputs import NumberInput, StudyInputs
from riskapp.logistics.kinds import kind_named
from riskapp.logistics.paths import place_of, with_field
from riskapp.logistics.published_inputs import marked_in_words, misfit_warnings, misfits
from riskapp.logistics.reading import check_range, read_inputs
from riskapp.logistics.runs import Runner
from riskapp.logistics.study_kind import AnyStudyKind
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.studies import Study

LEADING_EVENTS = 5

Change = tuple[InputPath, NumberInput, float]  # An input and its new value, in its declared unit.


@dataclass(frozen=True, slots=True)
class Case:
    """The study solved again with some inputs changed."""

    answer: StudyAnswer | None
    failure: str = ""  # Why there is no answer.

    def output(self, key: str) -> float:
        output = self.answer.output(key) if self.answer else None
        return output.value if output else math.nan


@dataclass(frozen=True, slots=True)
class Saving:
    """What it would bring if one event failed half as often."""

    event: EventResult
    rate_drop: float  # Per year, summed over the study's links.
    headline: float  # NaN where the changed study has no answer.
    saved: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Solved:
    """A study with its answer, and whatever else has been worked out for it so far."""

    study: Study
    kind: AnyStudyKind
    inputs: StudyInputs  # As the solver got them. The study has them as they were written.
    answer: StudyAnswer
    links: tuple[LinkedInput, ...]
    input_warnings: tuple[str, ...]
    misfits: Mapping[InputPath, str] = field(default_factory=dict)  # Among the published values.
    band: tuple[Case, Case] | None = None  # At the low and at the high judged rates.
    savings: tuple[Saving, ...] | None = None
    simulation: SimulationCheck | None = None
    parameter_studies: ParameterStudies | None = None

    @property
    def headline(self) -> str:
        """The answer, with no claim that a simulation has put in doubt."""
        if self.simulation and self.simulation.warnings:
            return self.answer.cautious_sentence or self.answer.sentence
        return self.answer.sentence

    @property
    def sentence(self) -> str:
        """The answer for where it stands alone, without its inputs and warnings."""
        caution = f"Mind its {counted(len(self.warnings), 'warning')}." if self.warnings else ""
        parts = (self.headline, marked_in_words(self.kind, self.study), caution)
        return " ".join(filter(None, parts))

    @property
    def warnings(self) -> list[str]:
        ends = zip(("low", "high"), self.band or (), strict=False)
        return [
            *misfit_warnings(self.kind, self.study.inputs, self.misfits),
            *self.input_warnings,
            *self.answer.warnings,
            *(f"At the {end} rate there is no answer. {c.failure}" for end, c in ends if c.failure),
            *(self.simulation.warnings if self.simulation else ()),
        ]


def solve_study(project: Project, study: Study, progress: Progress | None = None) -> Solved:
    """Give the whole answer: with links, also the judged band and the savings."""
    progress = progress or Progress()
    return with_link_cases(project, first_answer(project, study, progress), progress)


def first_answer(project: Project, study: Study, progress: Progress) -> Solved:
    """Follow the links and solve once."""
    progress.report(None, f"Solving {study.name}")
    kind, hand_off = kind_named(study.kind), HandOff(project, progress)
    reading = read_inputs(kind, study.inputs, project, hand_off.read)
    unsuited: Mapping[InputPath, str] = {}
    try:
        with _naming_input(kind, study):
            inputs = reading.checked_inputs()
            unsuited = misfits(kind, study, inputs, project.money_unit)
            answer = kind.load().solve(inputs, progress)
    except StudyError as error:
        # The cause may well be a rate that the user has never seen.
        causes = [
            *_unusual_rates(hand_off),
            *reading.warnings,
            *misfit_warnings(kind, study.inputs, unsuited),
        ]
        error.remedy = " ".join([error.remedy, *causes]).strip()
        raise
    link_warnings = (warning for linked in hand_off.inputs for warning in linked.warnings)
    return Solved(
        study=study,
        kind=kind,
        inputs=inputs,
        misfits=unsuited,
        answer=answer,
        links=tuple(hand_off.inputs),
        input_warnings=tuple(dict.fromkeys([*reading.warnings, *link_warnings])),
    )


def with_link_cases(project: Project, solved: Solved, progress: Progress) -> Solved:
    """Solve again at the ends of the judged rates, and with each leading event's rate halved."""
    if not solved.links:
        return solved
    if judged := [(each.at, each.declared, each.ends) for each in solved.links if each.ends]:
        progress.report(None, "Solving at the low and the high rate")
        low, high = (
            solve_case(solved, [(at, rate, ends[end]) for at, rate, ends in judged], progress)
            for end in (0, 1)
        )
        solved = replace(solved, band=(low, high))
    return replace(solved, savings=_savings(HandOff(project, progress), solved, progress))


def with_simulation(solved: Solved, progress: Progress, seed: int | None = None) -> Solved:
    """Add a check by simulation, with the study's own seed unless another is given."""
    inputs = solved.inputs
    if seed is not None:
        inputs = with_field(inputs, ("simulation", "seed"), seed)
    progress.report(None, "Preparing the simulation")
    runner = Runner(inputs.simulation.seed, progress)
    with _naming_input(solved.kind, solved.study):
        simulation = solved.kind.load().simulate(inputs, solved.answer, runner)
    return replace(solved, inputs=inputs, simulation=simulation)


def with_parameter_studies(solved: Solved, progress: Progress) -> Solved:
    """Add the tables and charts that vary what the method's source varies."""
    with _naming_input(solved.kind, solved.study):
        exhibits = solved.kind.load().parameter_studies(solved.inputs, progress)
    return replace(solved, parameter_studies=exhibits)


def solve_case(solved: Solved, changes: Iterable[Change], progress: Progress) -> Case:
    """Solve again with some inputs changed. A case with no answer says why, and raises nothing."""
    inputs = solved.inputs
    try:
        for at, declared, value in changes:
            check_range(
                declared, value, f"{declared.label}: {number(value)} {declared.unit}".strip()
            )
            inputs = with_field(inputs, at, value)
        with _explaining_overflow():
            solved.kind.check(inputs)
            return Case(solved.kind.load().solve(inputs, _Silenced(progress)))
    except StudyError as error:
        return Case(None, error.problem)


@contextmanager
def naming_study(study: Study) -> Iterator[None]:
    """Put the study in front of any error."""
    try:
        yield
    except InputError as error:
        error.place = ", ".join(filter(None, (f"study {study.name}", error.place)))
        raise


class _Silenced(Progress):
    """Keeps one case's reports from overwriting those of the job that it is part of."""

    def __init__(self, whole: Progress) -> None:
        super().__init__()
        self._whole = whole

    def check(self) -> None:
        self._whole.check()


def _savings(hand_off: HandOff, solved: Solved, progress: Progress) -> tuple[Saving, ...]:
    """Find the events whose halved rate lowers the linked rates most, and solve with each."""
    progress.report(None, "Finding the leading events")
    events = {
        event.key: event
        for link in dict.fromkeys(replace(linked.link, events=()) for linked in solved.links)
        for event in hand_off.leading_events(link, 2 * LEADING_EVENTS)
    }
    changes = {
        key: [
            (each.at, each.declared, hand_off.value(each.declared, each.link, key))
            for each in solved.links
        ]
        for key in events
    }
    drops = {
        key: math.fsum(
            each.per_year(each.value - halved)
            for each, (_, _, halved) in zip(solved.links, changes[key], strict=True)
            if not each.declared.share_link
        )
        for key in events
    }
    leading = sorted(events, key=lambda key: -drops[key])[:LEADING_EVENTS]
    headline, savings = solved.answer.headline_output, []
    held = solved
    for at, value in solved.answer.held.items():
        held = replace(held, inputs=with_field(held.inputs, at, value))
    for done, key in enumerate(leading):
        progress.report(done / len(leading), f"Halving the rate of {events[key].name}")
        after = solve_case(held, changes[key], progress).output(headline.key)
        saved = after - headline.value if solved.answer.more_is_better else headline.value - after
        savings.append(Saving(events[key], drops[key], after, saved))
    return tuple(sorted(savings, key=lambda one: math.inf if math.isnan(one.saved) else -one.saved))


def _unusual_rates(hand_off: HandOff) -> Iterator[str]:
    """Explain each linked rate, unless it is known to be in the model's usual range."""
    for linked in hand_off.inputs:
        usual = linked.declared.usual
        if not linked.declared.share_link and not (usual and usual[0] <= linked.value <= usual[1]):
            rate = number(linked.per_year(linked.value))
            yield f"The link gives {rate} /year. {linked.finding} {linked.assumption}"


@contextmanager
def _naming_input(kind: AnyStudyKind, study: Study) -> Iterator[None]:
    try:
        with _explaining_overflow():
            yield
    except StudyError as error:
        error.place = place_of(kind, study.inputs, error.at)
        raise


@contextmanager
def _explaining_overflow() -> Iterator[None]:
    """Inputs that are each in range can still overflow together."""
    try:
        yield
    except ArithmeticError:
        raise StudyError(
            "These inputs are too extreme to compute with.", "Check their units and exponents."
        ) from None
