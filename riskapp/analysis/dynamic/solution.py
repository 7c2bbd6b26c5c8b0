"""A dynamic top's probability: a chain for each cluster, feeding one decision diagram."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.bdd.solution import Solution
from riskapp.analysis.dynamic.clusters import KeyedCluster, cluster_for
from riskapp.analysis.dynamic.joint_law import Gates, JointLaw
from riskapp.analysis.dynamic.lives import life_of, scaled, with_judgements_as_rates
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.analysis.markov.chain import Chain, build_chain
from riskapp.analysis.markov.cluster import Cluster
from riskapp.analysis.markov.lives import Life, rates_of
from riskapp.analysis.markov.simulation import confidence_interval, failure_times
from riskapp.analysis.markov.transient import Numbers, pattern_law
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.network import DynamicNetwork, lowest_gate_over, split
from riskapp.analysis.quantify.event_values import EventValues, RateFactors
from riskapp.analysis.quantify.results import SimulatedEstimate
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.model.faulttree import Event
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.progress import Progress

Law = Mapping[int, Numbers]  # The probability of each pattern of failed outputs, in some cases.
_Case = tuple[Cluster, tuple[Life, ...]]  # Equal clusters with equal rates have one law.

USUAL_RUNS = 100_000
_MOST_OUTPUTS = 8  # With more, the gates that read them join the cluster.
_STATES_FOR_DETAILS = 1_000_000  # Of all the further chains, for cut sets and a drawing's figures.
_WHOLE = "\x1bexact"  # No key of a project has it.


@dataclass(frozen=True, slots=True)
class SolvedCluster:
    """One cluster of the top, and the way it is solved."""

    keyed: KeyedCluster
    outputs: tuple[Key, ...]
    chain: Chain | None  # None if it is simulated. Only one part is, and it has one output.
    joint: JointLaw


class DynamicSolution:
    """The clusters of a top, solved when it is made.

    With `runs`, the whole tree is simulated, even where a chain would do.
    """

    def __init__(
        self,
        model: PreparedModel,
        progress: Progress,
        solutions: SolutionCache,
        *,
        hours: float | None = None,
        rate_factors: RateFactors | None = None,
        runs: int = 0,
        seed: int = 0,
    ) -> None:
        self.model = with_judgements_as_rates(model)
        self.hours = model.settings.mission_time.to("h") if hours is None else hours
        self.progress, self.solutions = progress, solutions
        self._factors, self._runs, self._seed = rate_factors or {}, runs or USUAL_RUNS, seed
        self._evaluator = Evaluator.of(self.model.resolved)
        self._states_for_details = _STATES_FOR_DETAILS
        self._lives: dict[Key, Life] = {}
        self._laws: dict[_Case, Law] = {}
        self.parts = self._solve(self.model.as_network, simulates=runs > 0)
        self.leaves = [key for key in self._split.leaves if key not in self.network.houses]
        self._values = EventValues(self.model, self.leaves)

    @property
    def network(self) -> DynamicNetwork:
        return self._split.network

    @cached_property
    def logic(self) -> Logic:
        """The static gates over the static events, and then over each cluster's variables."""
        gates: Gates = {}
        for part in self.parts:
            gates |= part.joint.gates()
        gates |= {key: (g.kind, g.at_least, g.inputs) for key, g in self._split.static.items()}
        # A key of its own, so that its diagram is kept beside those of the cut sets.
        top = self.network.top + _WHOLE
        gates[top] = (GateKind.OR, 0, (self.network.top,))
        variables = [key for part in self.parts for key in part.joint.variables]
        return Logic(top, (*self.leaves, *variables), dict(self.network.houses), gates)

    @cached_property
    def diagram(self) -> Solution:
        return self.solutions.of_top(self.logic, self.progress)

    @property
    def simulated(self) -> SolvedCluster | None:
        return next((part for part in self.parts if part.chain is None), None)

    def probability(self, hours: Floats | None = None) -> Floats:
        """Give the top at each time. If a part is simulated it is an estimate, up to `hours`."""
        return self.diagram.probability(self.cases(hours), self.progress)

    def simulation(self) -> SimulatedEstimate | None:
        """Give the estimate, with the simulated part's interval taken through the exact rest."""
        if (part := self.simulated) is None:
            return None
        failures = len(self._failure_times)
        shares = np.array([failures / self._runs, *confidence_interval(failures, self._runs)])
        cases = self.cases_with(part, {0: 1 - shares, 1: shares}, len(shares))
        estimate, low, high = self.diagram.probability(cases, self.progress).tolist()
        return SimulatedEstimate(
            runs=self._runs, seed=self._seed, estimate=estimate, low=low, high=high
        )

    def cases(self, hours: Floats | None = None) -> Floats:
        """Give the diagram's variables at each time, or at the end."""
        times = np.array([self.hours]) if hours is None else hours
        columns = [self._values.probabilities(times, self._factors)] if self.leaves else []
        laws: dict[_Case, Law] = {}
        for part in self.parts:
            if part.chain is None:
                shares = np.searchsorted(self._failure_times, times, side="right") / self._runs
                law: Law = {0: 1 - shares, 1: shares}
            elif hours is None:
                law = self.law(part.keyed)
            elif (case := (part.keyed.cluster, part.keyed.classes)) in laws:
                law = laws[case]
            else:
                rates = rates_of(part.keyed.classes)
                law = laws[case] = pattern_law(part.chain, rates, times, self.progress)
            columns.append(part.joint.values(law, len(times)))
        return np.hstack(columns) if columns else np.empty((len(times), 0))

    def cases_with(self, part: SolvedCluster, law: Law, count: int) -> Floats:
        """Give the variables at the end, in some cases of one part's law."""
        cases = np.repeat(self.cases(), count, axis=0)
        first = self.logic.events.index(part.joint.variables[0])
        cases[:, first : first + len(part.joint.variables)] = part.joint.values(law, count)
        return cases

    def cluster_for(
        self,
        outputs: Sequence[Key],
        apart: Collection[Key] = (),
        network: DynamicNetwork | None = None,
    ) -> KeyedCluster:
        return cluster_for(network or self.network, outputs, self.units, apart)

    def units(self, key: Key) -> tuple[Event, Life]:
        """Give an event, and the life of each of its units under any rate factor."""
        if key not in self._lives:
            life = life_of(self.model, key, self._evaluator, self.hours)
            self._lives[key] = scaled(life, self._factors[key]) if key in self._factors else life
        return self.model.resolved.events[key], self._lives[key]

    def chain(self, cluster: Cluster) -> Chain:
        """Give a cluster's chain, or raise `TooLargeError`."""
        return self.solutions.of_cluster(cluster, lambda: build_chain(cluster, self.progress))

    def law(self, keyed: KeyedCluster) -> Law:
        """Give a cluster's law at the end, or raise `TooLargeError`. Equal ones are solved once."""
        case = (keyed.cluster, keyed.classes)
        if case not in self._laws:
            chain, rates = self.chain(keyed.cluster), rates_of(keyed.classes)
            self._laws[case] = pattern_law(chain, rates, np.array([self.hours]), self.progress)
        return self._laws[case]

    def chance_of_output(self, keyed: KeyedCluster) -> float:
        """Solve a further cluster of one output, for a detail of the result.

        Such details together get only so many states, and then raise `TooLargeError`.
        """
        if not keyed.is_exponential or self._states_for_details < 0:
            raise TooLargeError("The Markov chain")
        self._states_for_details -= self.chain(keyed.cluster).size
        law = self.law(keyed)
        return float(law[1][0]) if 1 in law else 0.0

    @cached_property
    def _failure_times(self) -> Floats:
        assert self.simulated
        keyed = self.simulated.keyed
        arguments = (self.hours, self._runs, self._seed, self.progress)
        return failure_times(keyed.cluster, keyed.classes, *arguments)

    def _solve(self, network: DynamicNetwork, *, simulates: bool) -> list[SolvedCluster]:
        """Widen the clusters until each has few outputs, and at most one output is simulated."""
        tied = [network.top] if simulates else []
        while True:
            self._split = split(network, tied)
            outputs = self._split.outputs
            awkward: Sequence[Key] = next(
                (nodes for nodes in outputs if len(nodes) > _MOST_OUTPUTS), ()
            )
            if not awkward:
                parts = [self._part(nodes, simulates=simulates) for nodes in outputs]
                awkward = [key for part in parts if part.chain is None for key in part.outputs]
                if len(awkward) <= 1:
                    return parts
            tied.append(lowest_gate_over(self.network, awkward))

    def _part(self, outputs: tuple[Key, ...], *, simulates: bool) -> SolvedCluster:
        keyed = self.cluster_for(outputs)
        if keyed.is_exponential and not simulates:
            with suppress(TooLargeError):
                joint = JointLaw(outputs, list(self.law(keyed)))
                return SolvedCluster(keyed, outputs, self.chain(keyed.cluster), joint)
        return SolvedCluster(keyed, outputs, None, JointLaw(outputs, ()))
