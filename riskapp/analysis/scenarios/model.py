"""The scenarios as they are analysed: every tree unfolded, over one graph of formulas."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np

from riskapp.analysis.bdd.graph import TRUE
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.probability import any_uncertain
from riskapp.analysis.prepare.model import PreparedModel, raise_first_error
from riskapp.analysis.prepare.preparing import prepare_from
from riskapp.analysis.quantify.event_values import Cases, EventValues
from riskapp.analysis.scenarios.basis import ScenarioBasis
from riskapp.analysis.scenarios.end_states import end_state_problems
from riskapp.analysis.scenarios.formulas import Formulas
from riskapp.analysis.scenarios.structure import structure_problems
from riskapp.analysis.scenarios.unfolding import PathStep, Share, UnfoldedEventTree, Walker
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.progress import Progress
from riskapp.model.scenario_uses import node_users
from riskapp.model.scenarios.configurations import AlignmentPhase
from riskapp.model.scenarios.initiators import InitiatingEvent, NodeFrequency
from riskapp.model.tree_graph import KeyGraph, keys_under

_WHOLE_MISSION = AlignmentPhase(name="", time_fraction=1.0)

# For each list of fractions, the OR of the formulas of the paths that passed just those.
Terms = Mapping[tuple[Share, ...], int]


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Response:
    """What follows one initiating event in one phase."""

    initiator: InitiatingEvent
    phase: AlignmentPhase
    given: int  # The formula of the initiator's gate, which every path includes; or TRUE.
    allowed: int  # The same, less what substitutions remove.
    unfolded: UnfoldedEventTree
    sequences: Mapping[Key, Terms]


class ScenarioModel:
    """What follows each initiating event in each phase. A basis with an error is refused."""

    def __init__(self, basis: ScenarioBasis, progress: Progress) -> None:
        self.project = project = basis.project
        self.hours = project.settings.mission_time.to("h")
        self.problems = basis_problems(basis)
        raise_first_error(self.problems)
        self.faults: PreparedModel | None = None
        self.values: EventValues | None = None
        if basis.faults:
            self.faults = prepare_from(basis.faults)
            self.faults.refuse_errors()
            self.values = EventValues(self.faults)
        self.events = self.values.events if self.values else []
        self.parameters = {
            **project.parameters,
            **(self.faults.resolved.parameters if self.faults else {}),
        }
        self.alignment = next(iter(project.alignments.values()), None)
        self.phases = self.alignment.phases if self.alignment else (_WHOLE_MISSION,)
        self.inputs: KeyGraph = self.faults.graph if self.faults else nx.DiGraph()
        # The events' probabilities, for the whole mission and each phase's share of it.
        shares = {1.0, *(phase.time_fraction for phase in self.phases)}
        self.cases: dict[float, Cases] = {share: np.empty((1, 0)) for share in shares}
        if self.values:
            for share in shares:
                self.cases[share] = self.values.probabilities(
                    share * self.hours, basis.rate_factors
                )
        logic = self.faults.logic if self.faults else Logic("", (), {}, {})
        self.formulas = Formulas(logic, self.inputs, self.constants)
        self.responses = {
            key: [self._response(initiator, phase, progress) for phase in self.phases]
            for key, initiator in project.initiators.items()
        }
        # The gates whose probabilities give frequencies, as the fault trees have them.
        self.starters = {
            key: self.formulas.of(initiator.frequency.node)
            for key, initiator in project.initiators.items()
            if isinstance(initiator.frequency, NodeFrequency)
        }

    @cached_property
    def constants(self) -> dict[Key, bool]:
        """The events that are certain or impossible in every phase and every trial."""
        if self.faults is None:
            return {}
        table = np.vstack(list(self.cases.values()))
        is_fixed = (table == 0).all(axis=0) | (table == 1).all(axis=0)
        found = {
            self.events[column].key: bool(table[0, column]) for column in np.flatnonzero(is_fixed)
        }
        resolved = self.faults.resolved
        has_spread = any_uncertain(resolved, found)
        return {
            key: occurs
            for key, occurs in found.items()
            if key not in self.faults.possibilities
            and not (has_spread and any_uncertain(resolved, [key]))
        }

    @cached_property
    def shares(self) -> dict[Share, set[float]]:
        """Every fraction that a path passes, with the time fractions of those phases."""
        found = defaultdict(set)
        for response in self.all_responses():
            for step in response.unfolded.steps:
                for share in step.own_shares:
                    found[share].add(response.phase.time_fraction)
        return found

    @cached_property
    def column_names(self) -> dict[Key, str]:
        trees = self.project.event_trees.values()
        return {event.key: event.name for tree in trees for event in tree.functional_events}

    def all_responses(self) -> Iterator[Response]:
        return (response for responses in self.responses.values() for response in responses)

    def either(self, parts: Iterable[tuple[tuple[Share, ...], int]]) -> Terms:
        """OR the formulas that come with the very same fractions."""
        groups = defaultdict(list)
        for shares, formula in parts:
            groups[shares].append(formula)
        return {shares: self.formulas.graph.any_of(formulas) for shares, formulas in groups.items()}

    def _response(
        self, initiator: InitiatingEvent, phase: AlignmentPhase, progress: Progress
    ) -> Response:
        formulas, substitutions = self.formulas, self.project.substitutions.values()
        switched = formulas.switched(frozenset(), phase.houses)
        given, nodes = TRUE, [rule.hypothesis for rule in substitutions]
        if isinstance(initiator.frequency, NodeFrequency):
            given = formulas.of(initiator.frequency.node, switched)
            nodes.append(initiator.frequency.node)
        allowed = formulas.graph.all_of([given, formulas.allowed_by(substitutions, switched)])
        unfolded = UnfoldedEventTree()
        if initiator.tree:
            evaluator = Evaluator(self.parameters, phase.time_fraction * self.hours)
            unfolded = Walker(self.project, formulas, evaluator, initiator.key).unfold(
                self.project.event_trees[initiator.tree],
                PathStep(nodes=tuple(nodes), formula=allowed, switched=switched),
                progress,
            )
        arrivals = defaultdict(list)
        for sequence, step in unfolded.arrivals:
            arrivals[sequence].append((step.shares, step.formula))
        return Response(
            initiator=initiator,
            phase=phase,
            given=given,
            allowed=allowed,
            unfolded=unfolded,
            sequences={key: self.either(parts) for key, parts in arrivals.items()},
        )


def basis_problems(basis: ScenarioBasis) -> list[Problem]:
    """Check all that can be told without unfolding a tree, apart from the fault trees."""
    project = basis.project
    return [
        *basis.from_outside,
        *structure_problems(project),
        *end_state_problems(project),
        *_substitution_problems(basis),
        *_dynamic_problems(basis),
    ]


def _substitution_problems(basis: ScenarioBasis) -> Iterator[Problem]:
    project = basis.project
    for key, rule in project.substitutions.items():
        nodes = filter(None, (rule.hypothesis, rule.target))
        if any(node not in project.gates and node not in project.events for node in nodes):
            message = "It uses a gate or an event that no longer exists."
            yield Problem("error", f"Substitution {rule.name}", message, "Delete it.", key)


def _dynamic_problems(basis: ScenarioBasis) -> Iterator[Problem]:
    gates = basis.project.gates
    for gate in gates.values():
        if gate.kind.rule.is_dynamic:
            users = node_users(basis.project).items()
            above = (user for node, user in users if gate.key in keys_under(gates, [node]))
            yield Problem(
                "error",
                next(above, "Scenarios"),
                f"It depends on {gate.name}, a {gate.kind.rule.name}, and the order of failures "
                "is not analysed in scenarios.",
                "Analyse that fault tree alone, and type its probability as a fraction.",
                gate.key,
            )
