"""The cut sets of a dynamic tree, which name a dynamic gate as if it were an event."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.dynamic.solution import DynamicSolution
from riskapp.analysis.events.common_cause import members_behind
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.analysis.markov.lives import rates_of
from riskapp.analysis.markov.sequences import leading_orders
from riskapp.analysis.prepare.failures import enough_alone
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.network import static_part
from riskapp.analysis.quantify import listing
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.analysis.quantify.listing import Columns
from riskapp.analysis.quantify.results import AnalysisOptions, CutSet, FailureOrder, ListedCutSets
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, put
from riskapp.model.progress import Progress
from riskapp.model.tree_graph import reached

_MOST_JOINED = 2_000  # Cut sets whose members, being of one cluster, are solved together.
_GATES_WITH_ORDERS, _ORDERS_PER_GATE = 20, 5
_JOINED = "\x1ball"


class DynamicCutSets:
    """Finds and lists the cut sets of the static gates above the dynamic ones.

    Without a solution, or where a cluster is too large, they have no probabilities.
    """

    def __init__(
        self,
        model: PreparedModel,
        solution: DynamicSolution | None,
        progress: Progress,
        solutions: SolutionCache,
    ) -> None:
        self._model, self._solution, self._progress = model, solution, progress
        self._network = network = model.as_network
        gates, leaves = static_part(network)
        self._keys = [key for key in leaves if key not in network.houses]
        formulas = {key: (gate.kind, gate.at_least, gate.inputs) for key, gate in gates.items()}
        top = network.top + _JOINED
        formulas[top] = (GateKind.OR, 0, (network.top,))
        logic = Logic(top, tuple(self._keys), dict(network.houses), formulas)
        self._family = solutions.of_top(logic, progress).cut_sets(progress)
        self._cluster_of = network.cluster_numbers()
        self._joined: dict[tuple[Key, ...], float] = {}
        self._under: dict[Key, list[Key]] = {}
        self.shares: dict[Key, float] = {}  # Fussell-Vesely, once `listed` has found it.

    def listed(self, options: AnalysisOptions) -> ListedCutSets:
        """Choose by the product of the members' probabilities, and order by the exact ones."""
        family, alone = self._family, self._marginals()
        chosen = listing.list_by_probability(
            family, alone, len(self._keys), replace(options, cutoff=0.0), self._progress
        )
        listed, total = chosen.listed, None
        chances: dict[Columns, float] = {}
        if alone is not None:
            with suppress(TooLargeError):
                chances, total = self._exact(alone, listed)
                likely = [
                    columns
                    for columns in listed
                    if chances[columns] >= listing.least_listed(options)
                ]
                listed = sorted(likely, key=lambda columns: -chances[columns])
        return ListedCutSets(
            count=family.count,
            by_order=dict(sorted(family.by_order.items())),
            listed=tuple(self._described(columns, chances.get(columns)) for columns in listed),
            coverage=listing.coverage(len(listed), family.count, bool(chances), options),
            single_points=self._single_points(),
            total=total,
        )

    def orders(self) -> Iterator[FailureOrder]:
        """Give the likeliest orders of failure of the likeliest dynamic gates."""
        solution = self._solution
        if solution is None:
            return
        gates = [key for key in self._keys if key in self._network.gates]
        gates.sort(key=lambda key: -self._joined.get((key,), 0.0))
        for gate in gates[:_GATES_WITH_ORDERS]:
            keyed = solution.cluster_for([gate], apart=self._model.resolved.events)
            if not keyed.is_exponential:
                continue
            names = {keyed.class_of(key): self._model.node(key).name for key in keyed.events}
            rates, name = rates_of(keyed.classes), self._model.node(gate).name
            found = leading_orders(
                keyed.cluster, rates, solution.hours, _ORDERS_PER_GATE, self._progress
            )
            for order, chance in found:
                yield FailureOrder(
                    gate, name, tuple(names[rate_class] for rate_class in order), chance
                )

    def _single_points(self) -> tuple[CutSet, ...]:
        """A dynamic gate is no single point, but a trigger that fails all its inputs is."""
        keys, solution = enough_alone(self._model.logic), self._solution
        if not (keys and solution):
            return tuple(self._named([key], None) for key in keys)
        chances = EventValues(solution.model, keys).probabilities()[0].tolist()
        found = sorted(zip(keys, chances, strict=True), key=lambda pair: -pair[1])
        return tuple(self._named([key], chance) for key, chance in found)

    def _marginals(self) -> Floats | None:
        """Give the probability of each event and dynamic gate alone, if all can be had."""
        solution = self._solution
        if solution is None or solution.simulated:
            return None
        outside = [key for key in self._keys if key not in self._cluster_of]
        found = dict(
            zip(outside, EventValues(solution.model, outside).probabilities()[0], strict=True)
        )
        try:
            return np.array(
                [found[key] if key in found else self._all_of((key,)) for key in self._keys]
            )
        except TooLargeError:
            return None

    def _exact(
        self, alone: Floats, listed: Sequence[Columns]
    ) -> tuple[dict[Columns, float], float | None]:
        """Give the cut sets' probabilities and, if it can be had, the sum over all of them."""
        clusters = [self._cluster_of[key] for key in self._keys if key in self._cluster_of]
        are_independent = len(set(clusters)) == len(clusters)
        takes_all = not are_independent and self._family.count <= _MOST_JOINED
        wanted = self._family.stream(progress=self._progress) if takes_all else listed
        chances = {columns: self._probability(columns, alone) for columns in wanted}
        if are_independent:
            self.shares = dict(zip(self._keys, self._family.fussell_vesely(alone), strict=True))
            return chances, self._family.total(alone)
        if not takes_all:
            return chances, None
        total, sums = math.fsum(chances.values()), np.zeros(len(self._keys))
        for columns, chance in chances.items():
            sums[list(columns)] += chance
        if total:
            self.shares = dict(zip(self._keys, (sums / total).tolist(), strict=True))
        return chances, total

    def _probability(self, columns: Columns, alone: Floats) -> float:
        """Members of one cluster depend on one another, so their product would be wrong."""
        groups: dict[int | Key, list[int]] = defaultdict(list)
        for column in columns:
            groups[self._cluster_of.get(self._keys[column], self._keys[column])].append(column)
        return math.prod(
            self._all_of(tuple(self._keys[column] for column in sorted(group)))
            if len(group) > 1
            else float(alone[group[0]])
            for group in groups.values()
        )

    def _all_of(self, keys: tuple[Key, ...]) -> float:
        """Give the probability that all of these nodes of one cluster have failed."""
        if keys not in self._joined:
            solution, network = self._solution, self._network
            assert solution
            self._progress.report(None, "Listing cut sets")
            if len(keys) > 1:
                both = Gate(key=_JOINED, name="", kind=GateKind.AND, inputs=keys)
                network = replace(network, gates=put(network.gates, both))
            keyed = solution.cluster_for([_JOINED] if len(keys) > 1 else keys, network=network)
            self._joined[keys] = solution.chance_of_output(keyed)
        return self._joined[keys]

    def _described(self, columns: Columns, chance: float | None) -> CutSet:
        return self._named([self._keys[column] for column in columns], chance)

    def _named(self, keys: Sequence[Key], chance: float | None) -> CutSet:
        nodes = sorted(map(self._model.node, keys), key=lambda node: node.name)
        for key in set(keys).difference(self._under):
            self._under[key] = reached(self._network.graph, [key])
        under = (key for node in nodes for key in self._under[node.key])
        drawn = self._model.basis.project.events
        sources = (key for leaf in under for key in members_behind(leaf) if key in drawn)
        return CutSet(
            names=tuple(node.name for node in nodes),
            labels=tuple(node.label for node in nodes),
            sources=tuple(dict.fromkeys(sources)),
            probability=chance,
        )
