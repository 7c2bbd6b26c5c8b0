"""From a project to everything that is reported about its scenarios."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from riskapp.analysis.bdd.graph import Graph
from riskapp.analysis.bdd.roots import SolvedRoots
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.basis import ScenarioBasis, scenario_basis
from riskapp.analysis.scenarios.contributors import Contributors, Outcome
from riskapp.analysis.scenarios.end_states import Scenario, scenarios_of
from riskapp.analysis.scenarios.evaluation import Evaluation
from riskapp.analysis.scenarios.model import Response, ScenarioModel
from riskapp.analysis.scenarios.monte_carlo import Trials
from riskapp.analysis.scenarios.results import (
    AlignmentPhaseResult,
    Chance,
    EndStateResult,
    InitiatorResult,
    RiskCurve,
    RiskPoint,
    ScenarioResult,
    SequenceResult,
)
from riskapp.analysis.scenarios.soundness import (
    Explainer,
    data_problems,
    fork_formulas,
    fork_problems,
)
from riskapp.analysis.scenarios.unfolding import PathStep, Share
from riskapp.display import numbers
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.scenarios.event_trees import EndState, Route

Ends = Sequence[tuple[Response, PathStep]]  # The last steps of some paths.


class ScenarioCache:
    """Keeps the latest solved logic, for as long as only the data changes."""

    def __init__(self) -> None:
        self._latest: SolvedRoots | None = None

    def solve(self, graph: Graph, memory: int, progress: Progress) -> SolvedRoots:
        solved = self._latest
        if solved is None or not solved.solves(graph):
            self._latest = solved = None  # Let go of the old diagram before the new one grows.
            self._latest = solved = SolvedRoots(graph, memory, progress)
        return solved


def assess_scenarios(
    project: Project,
    options: AnalysisOptions | None = None,
    progress: Progress | None = None,
    *,
    initiators: Collection[Key] = (),
    alignment: Key | None = None,
) -> ScenarioResult:
    """Quantify what follows some initiating events or, with none given, every one."""
    return quantify_scenarios(scenario_basis(project, initiators, alignment), options, progress)


def quantify_scenarios(
    basis: ScenarioBasis,
    options: AnalysisOptions | None = None,
    progress: Progress | None = None,
    cache: ScenarioCache | None = None,
) -> ScenarioResult:
    """Give all that is reported about some scenarios.

    Raises `InputError` if the basis has an error, and `TooLargeError` past the memory limit.
    """
    progress = progress or Progress()
    progress.report(None, "Unfolding the event trees")
    return _Assessment(
        basis, options or AnalysisOptions(), progress, cache or ScenarioCache()
    ).result()


class _Assessment:
    def __init__(
        self,
        basis: ScenarioBasis,
        options: AnalysisOptions,
        progress: Progress,
        cache: ScenarioCache,
    ) -> None:
        self._basis = basis
        self._model = model = ScenarioModel(basis, progress)
        self._ends: dict[Scenario, list[tuple[Response, PathStep]]] = defaultdict(list)
        for response in model.all_responses():
            for sequence, step in response.unfolded.arrivals:
                self._ends[response.initiator.key, sequence].append((response, step))
        order = {scenario: index for index, scenario in enumerate(self._ends)}
        self._members = {
            key: sorted(order.keys() & scenarios, key=order.__getitem__)
            for key, scenarios in scenarios_of(model.project).items()
        }
        has_data = not (model.values and model.values.without_data)
        is_detailed = has_data and not (options.only_probability or options.quick)
        self._unions: dict[Key, Outcome] = {}
        if is_detailed:
            self._unions = {key: self._union(members) for key, members in self._members.items()}
        model.formulas.graph.roots = list(dict.fromkeys(self._formulas_needed()))
        self._solved = solved = cache.solve(model.formulas.graph, options.memory, progress)
        self._point = Evaluation(model, solved, progress)
        self._explainer = Explainer(model, solved)
        self._contributors = (
            Contributors(model, solved, self._point, options, progress) if is_detailed else None
        )
        is_sampled = has_data and options.samples
        self._trials = Trials(model, solved, list(order), options, progress) if is_sampled else None
        self._sequences = {scenario: self._sequence(*scenario) for scenario in order}

    def result(self) -> ScenarioResult:
        model = self._model
        project = model.project
        initiators = tuple(map(self._initiator, project.initiators))
        keeps_empty = bool(project.end_states) and not self._basis.is_partial
        end_states = tuple(
            self._end_state(state)
            for key, state in end_states_of(project).items()
            if self._members[key] or keeps_empty
        )
        problems = (
            *model.problems,
            *fork_problems(model, self._solved, self._point),
            *data_problems(model, self._point),
            *self._result_problems(initiators),
        )
        return ScenarioResult(
            settings=project.settings,
            alignment=model.alignment.name if model.alignment else None,
            initiators=initiators,
            end_states=end_states,
            risk_curves=tuple(self._risk_curves(end_states)),
            problems=tuple(dict.fromkeys(problems)),
        )

    def _formulas_needed(self) -> Iterator[int]:
        model = self._model
        yield from model.starters.values()
        for response in model.all_responses():
            yield from (response.given, response.allowed)
            for terms in response.sequences.values():
                yield from terms.values()
            for step in response.unfolded.steps:
                yield from (step.own, step.formula)
            for visit in response.unfolded.visits:
                yield from fork_formulas(model, visit)
        for outcome in self._unions.values():
            yield from (formula for _, terms in outcome for formula in terms.values())

    def _outcome(self, scenarios: Iterable[Scenario]) -> Outcome:
        return [
            (response, response.sequences.get(sequence, {}))
            for initiator, sequence in scenarios
            for response in self._model.responses[initiator]
        ]

    def _union(self, scenarios: Iterable[Scenario]) -> Outcome:
        """OR some sequences, within each initiator and phase."""
        parts: dict[Response, list[tuple[tuple[Share, ...], int]]] = defaultdict(list)
        for response, terms in self._outcome(scenarios):
            parts[response] += terms.items()
        return [(response, self._model.either(terms)) for response, terms in parts.items()]

    def _frequency(self, initiator: Key, probability: float = 1.0) -> float | None:
        frequencies = self._point.frequencies
        return float(frequencies[initiator][0]) * probability if initiator in frequencies else None

    def _product(self, ends: Ends) -> float:
        """Multiply the branches' probabilities along each path, as one would by hand."""
        point = self._point
        return math.fsum(
            response.phase.time_fraction
            * float(point.fraction(end.shares, response))
            * math.prod(point.probability(step.own, response)[0] for step in end.history())
            for response, end in ends
        )

    def _row(self, initiator: Key, ends: Ends) -> Chance:
        probability = math.fsum(
            response.phase.time_fraction
            * self._point.conditional({end.shares: end.formula}, response)[0]
            for response, end in ends
        )
        return Chance(
            probability=probability,
            frequency=self._frequency(initiator, probability),
            product=self._product(ends),
            why_impossible=self._explainer.why_impossible([end for _, end in ends]),
        )

    def _sequence(self, initiator: Key, key: Key) -> SequenceResult:
        sequence, ends = self._model.project.sequences[key], self._ends[initiator, key]
        probability = float(self._point.of_sequence(initiator, key)[0])
        outcome, contributors = self._outcome([(initiator, key)]), self._contributors
        phases = (
            AlignmentPhaseResult(
                name=response.phase.name,
                time_fraction=response.phase.time_fraction,
                probability=float(self._point.conditional(terms, response)[0]),
                cut_sets=contributors.cut_sets([(response, terms)], weighted=False)
                if contributors
                else None,
            )
            for response, terms in outcome
        )
        return SequenceResult(
            key=key,
            name=sequence.name,
            label=sequence.label,
            probability=probability,
            frequency=self._frequency(initiator, probability),
            product=self._product(ends),
            why_impossible=self._explainer.why_impossible([end for _, end in ends]),
            phases=tuple(phases) if self._model.alignment else (),
            cut_sets=contributors.cut_sets(outcome) if contributors else None,
            events=contributors.importance(outcome, outcome) if contributors else None,
            uncertainty=self._trials.spread([(initiator, key)]) if self._trials else None,
        )

    def _initiator(self, key: Key) -> InitiatorResult:
        project, point = self._model.project, self._point
        initiator = project.initiators[key]
        sequences = tuple(
            sequence for (after, _), sequence in self._sequences.items() if after == key
        )
        rows: dict[Route, list[tuple[Response, PathStep]]] = defaultdict(list)
        removed = 0.0
        for response in self._model.responses[key]:
            for route, end in response.unfolded.rows.items():
                rows[route].append((response, end))
            if response.allowed != response.given:
                whole, left = (
                    float(point.conditional({(): formula}, response)[0])
                    for formula in (response.given, response.allowed)
                )
                removed += response.phase.time_fraction * (whole - left)
        return InitiatorResult(
            key=key,
            name=initiator.name,
            label=initiator.label,
            event_tree=project.event_trees[initiator.tree].name if initiator.tree else None,
            frequency=self._frequency(key),
            total_probability=math.fsum(sequence.probability for sequence in sequences),
            removed=removed,
            sequences=sequences,
            rows={route: self._row(key, ends) for route, ends in rows.items()},
        )

    def _end_state(self, state: EndState) -> EndStateResult:
        scenarios = self._members[state.key]
        parts = defaultdict(list)
        for scenario in scenarios:
            name = self._model.project.initiators[scenario[0]].name
            parts[name].append(self._sequences[scenario].frequency)
        frequency = _total(self._sequences[scenario].frequency for scenario in scenarios)
        result = EndStateResult(
            key=state.key,
            name=state.name,
            label=state.label,
            frequency=frequency,
            expected_per_mission=None if frequency is None else frequency * self._point.years,
            by_initiator={name: _total(frequencies) for name, frequencies in parts.items()},
            scenarios=tuple(scenarios),
            consequences=state.consequences,
        )
        # Probabilities that are conditional on different initiators cannot be added.
        has_total = frequency is not None or len(parts) == 1
        if contributors := self._contributors:
            added, union = self._outcome(scenarios), self._unions[state.key]
            # The union keeps more digits, but is less than the sum if a fork is not exclusive.
            is_sound = math.isclose(contributors.total(union), contributors.total(added))
            events = (
                contributors.importance(union if is_sound else added, union) if has_total else ()
            )
            result = replace(result, cut_sets=contributors.cut_sets(union), events=events)
        if self._trials and has_total:
            result = replace(result, uncertainty=self._trials.spread(scenarios))
        return result

    def _risk_curves(self, end_states: Sequence[EndStateResult]) -> Iterator[RiskCurve]:
        measures = defaultdict(list)
        for state in end_states:
            for consequence in state.consequences:
                measures[consequence.measure, consequence.unit].append((consequence.value, state))
        for (measure, unit), valued in measures.items():
            points = []
            for least in sorted({value for value, _ in valued}):
                worse = [state for value, state in valued if value >= least]
                frequency, spread = _total(state.frequency for state in worse), None
                if self._trials and frequency is not None:
                    spread = self._trials.spread([s for state in worse for s in state.scenarios])
                points.append(RiskPoint(least, frequency, spread))
            expected = _total(
                None if state.frequency is None else value * state.frequency
                for value, state in valued
            )
            yield RiskCurve(
                measure=measure, unit=unit, expected_per_year=expected, points=tuple(points)
            )

    def _result_problems(self, initiators: Sequence[InitiatorResult]) -> Iterator[Problem]:
        counted = {scenario for members in self._members.values() for scenario in members}
        for initiator in initiators:
            place = f"Initiating event {initiator.name}"
            if initiator.removed > 0:
                removed = numbers.probability(initiator.removed)
                message = (
                    f"Substitutions remove a probability of {removed} from its sequences. It is "
                    "not moved to any other."
                )
                yield Problem("warning", place, message, key=initiator.key, kind="Substitutions")
            left_out = [
                sequence.name
                for sequence in initiator.sequences
                if sequence.probability and (initiator.key, sequence.key) not in counted
            ]
            if left_out:
                message = f"No end state counts its sequence {numbers.listed(left_out)}."
                remedy, kind = "Add each that does harm to one.", "Sequences in no end state"
                yield Problem("warning", place, message, remedy, initiator.key, kind=kind)
            if any(
                sequence.cut_sets and sequence.cut_sets.count is None
                for sequence in initiator.sequences
            ):
                message = "The cut sets of some of its sequences do not fit in the memory limit."
                yield Problem("warning", place, message, "Allow more memory.", initiator.key)
        if self._basis.is_partial:
            message = "End states and risk curves count only the chosen initiating events."
            yield Problem("warning", "Scenarios", message)


def _total(frequencies: Iterable[float | None]) -> float | None:
    """Add frequencies up, unless one of them is not known."""
    every = list(frequencies)
    return None if None in every else math.fsum(filter(None, every))
