"""From a project's timeline to everything that is reported about its mission."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from riskapp.analysis.events.probability import operations_in
from riskapp.analysis.phases.cut_sets import cut_sets_by_phase, mission_cut_sets
from riskapp.analysis.phases.pieces import EventPieces, Pieces, failed_by
from riskapp.analysis.phases.preparing import mission_basis, prepare_mission
from riskapp.analysis.phases.results import MissionPhaseResult, MissionResult
from riskapp.analysis.phases.solution import MissionSolution
from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.quantify.describing import event_result
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.ranks import places
from riskapp.analysis.quantify.results import AnalysisOptions, EventResult, Importance, MonteCarlo
from riskapp.analysis.quantify.spread import spread_of
from riskapp.display import numbers
from riskapp.model.event_data import MeasuredData
from riskapp.model.laws import TIME_LAWS
from riskapp.model.phases import MISSION, MISSION_NAME
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_VALUES_PER_BATCH = 1_000_000
_NOISE = 1e-14  # Two probabilities that differ by less than this share are the same.


def assess_mission(
    project: Project, options: AnalysisOptions | None = None, progress: Progress | None = None
) -> MissionResult:
    """Quantify the project's timeline, or raise `InputError` if it is unfinished or unsound."""
    return Mission(mission_basis(project), options, progress).result()


class Mission:
    """A timeline, checked and ready to be evaluated. The logic is solved when first needed."""

    def __init__(
        self, basis: Basis, options: AnalysisOptions | None = None, progress: Progress | None = None
    ) -> None:
        self._model = prepare_mission(basis)
        self._options, self._progress = options or AnalysisOptions(), progress or Progress()
        self._phases = list(basis.project.phases.values())
        self._gates = [phase.gate for phase in self._phases if phase.gate]
        self._values = EventValues(self._model)
        self._pieces = EventPieces(self._model).table()
        self._batch = max(2, _VALUES_PER_BATCH // max(1, self._pieces.size))

    def result(self) -> MissionResult:
        """Give all that the options ask for."""
        model, options = self._model, self._options
        result = MissionResult(
            top=MISSION,
            name=MISSION_NAME,
            label="Loss of the mission",
            settings=model.settings,
            conversion=model.conversion,
            judged=bool(model.possibilities),
            is_mixed=model.is_mixed,
            coherent=True,
            has_uncertain_data=self._values.uncertain,
            without_data=tuple(event.name for event in self._values.without_data),
            phases=tuple(self._phase_results()),
        )
        result = replace(result, probability=result.phases[-1].cumulative)
        if not options.only_probability:
            result = self._with_cut_sets(result)
            if result.probability is not None:
                result = replace(result, events=self._importance(result.probability))
        if options.samples and result.probability is not None:
            result = replace(result, uncertainty=self.simulate(options.samples, options.seed))
        return replace(result, warnings=tuple(self._warnings(result)))

    def simulate(self, samples: int, seed: int) -> MonteCarlo:
        """Draw each uncertain input once for the whole mission, and evaluate that exactly."""
        random, results = np.random.default_rng(seed), np.empty(samples)
        batch = 4 * self._batch  # Each batch evaluates every formula anew.
        for start in range(0, samples, batch):
            self._progress.report(start / samples, "Monte Carlo")
            drawn = EventPieces(self._model, random, min(batch, samples - start)).table()
            results[start : start + batch] = self._solution.losses(drawn).mission
        return spread_of(results, seed)

    @cached_property
    def _solution(self) -> MissionSolution:
        memory = self._options.memory
        return MissionSolution(self._model.logic, self._gates, self._pieces, memory, self._progress)

    def _phase_results(self) -> Iterator[MissionPhaseResult]:
        losses = None if self._values.without_data else self._solution.losses(self._pieces)
        ends = list(accumulate(phase.hours for phase in self._phases))
        for index, (phase, gate) in enumerate(zip(self._phases, self._gates, strict=True)):
            result = MissionPhaseResult(
                phase=phase, gate=self._model.node(gate).name, end_hours=ends[index]
            )
            if losses:
                lost, reached = float(losses.in_phase[0, index]), float(losses.reached[0, index])
                result = replace(
                    result,
                    probability=lost,
                    at_start=float(losses.at_start[0, index]),
                    conditional=min(lost / reached, 1.0) if reached else math.nan,
                    cumulative=min(math.fsum(losses.in_phase[0, : index + 1]), 1.0),
                )
            yield result

    def _with_cut_sets(self, result: MissionResult) -> MissionResult:
        failed = None if result.without_data else failed_by(self._pieces)[0, 1:]
        options = self._options
        found = list(cut_sets_by_phase(self._model, self._gates, failed, options, self._progress))
        phases = (
            replace(phase, cut_sets=sets) for phase, sets in zip(result.phases, found, strict=True)
        )
        return replace(
            result, phases=tuple(phases), cut_sets=mission_cut_sets(found, options.listed)
        )

    def _importance(self, total: float) -> tuple[EventResult, ...]:
        """Compare the mission with each event failed from the start, and never failing."""
        certain, impossible = self._with_each_event(1.0), self._with_each_event(0.0)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            criticality = _excess(total, impossible) / total
            raw, rrw = certain / total, total / impossible
        birnbaum, ranks = _excess(certain, impossible), places(criticality)
        by_the_end = failed_by(self._pieces)[0, -1]
        events = [
            event_result(
                event,
                classic=Importance(
                    probability=float(by_the_end[column]),
                    birnbaum=float(birnbaum[column]),
                    criticality=float(criticality[column]),
                    fussell_vesely=math.nan,
                    raw=float(raw[column]),
                    rrw=float(rrw[column]),
                    rank=ranks[column],
                ),
            )
            for column, event in enumerate(self._model.events)
        ]
        return tuple(sorted(events, key=lambda event: event.rank))

    def _with_each_event(self, piece: float) -> Pieces:
        """Give the mission's probability with all pieces of one event at a time set to this."""
        count = self._pieces.shape[2]
        found = np.empty(count)
        for start in range(0, count, self._batch):
            self._progress.report(start / count, "Ranking the events")
            columns = np.arange(start, min(start + self._batch, count))
            cases = np.repeat(self._pieces, len(columns), axis=0)
            cases[np.arange(len(columns)), :, columns] = piece
            found[columns] = self._solution.losses(cases).mission
        return found

    def _warnings(self, result: MissionResult) -> Iterator[str]:
        yield from self._data_warnings(result)
        yield from self._option_warnings(result)

    def _data_warnings(self, result: MissionResult) -> Iterator[str]:
        model = self._model
        without_data = {event.key for event in self._values.without_data}
        yield from (str(problem) for problem in model.problems if problem.key not in without_data)
        if without_data:
            missing = numbers.listed(result.without_data)
            yield f"The mission has no probability, because there is no data for {missing}."
        if exposed := self._with_own_time():
            yield (
                f"An exposure time does not say in which phase it falls, so each of "
                f"{numbers.listed(exposed)} counts as a fixed probability: there from the start, "
                "with no phase's factor. Clear the exposure to let the phases act on it."
            )
        if result.judged:
            yield (
                "With phases, judgements are converted per event, and each probability becomes a "
                f"constant rate over the {numbers.number(result.phases[-1].end_hours, 6)} h of the "
                "timeline. A tree that is converted at the top can differ by orders of magnitude."
            )

    def _option_warnings(self, result: MissionResult) -> Iterator[str]:
        """Say what was asked for and is not in the result."""
        options = self._options
        unlisted = [found.phase.name for found in result.phases if not found.cut_sets]
        if result.cut_sets and unlisted:
            yield f"The cut sets of {numbers.listed(unlisted)} do not fit in the memory limit."
        if options.quick or options.runs:
            yield "Phases are neither bounded nor simulated: the mission's probability is exact."
        if options.mttf:
            yield "The mission has no mean time to failure, since its timeline ends."
        if result.uncertainty and not result.has_uncertain_data:
            yield "No event of the mission has uncertain data, so every trial is the same."

    def _with_own_time(self) -> list[str]:
        """Name the events that have a law of time, but not of the mission's."""
        model, names = self._model, []
        for event in model.events:
            if isinstance(event.data, MeasuredData) and not model.timings[event.key].varies:
                used = operations_in(model.resolved.parameters, [event.data.as_expression()])
                if any(part.operator in TIME_LAWS for part in used):
                    names.append(event.name)
        return names


def _excess(larger: Pieces | float, smaller: Pieces) -> Pieces:
    """Subtract, giving 0 where the two differ only by rounding."""
    difference = larger - smaller
    return np.where(difference > _NOISE * smaller, difference, 0.0)
