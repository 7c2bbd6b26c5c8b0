"""Where the order in which dependents fail may matter."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, permutations

import networkx as nx

from riskapp.analysis.markov.cluster import Cluster
from riskapp.analysis.markov.kernels.dynamic import (
    EVENT,
    EXCLUSION,
    PRIORITY_AND,
    PRIORITY_OR,
    SPARE,
)

_MOST_FULLY_PERMUTED = 4  # Dependents. More get a sample of as many orders as these have.
_MOST_ORDERS = math.factorial(_MOST_FULLY_PERMUTED)


@dataclass(frozen=True, slots=True)
class Race:
    """Dependents that one failure can set off together, and the gates that may tell their order."""

    dependencies: frozenset[int]
    dependents: tuple[int, ...]  # Those under the gates.
    gates: tuple[int, ...]


def possible_races(cluster: Cluster) -> list[Race]:
    """Find, from the structure alone, where the order may matter. It need not in the end."""
    races = []
    for burst in _bursts(cluster):
        dependents = {dependent for dependency, dependent in cluster.pairs if dependency in burst}
        if gates := sorted(set(_sensitive_gates(cluster, dependents))):
            under = dependents & set().union(*(cluster.events_under[gate] for gate in gates))
            races.append(Race(frozenset(burst), tuple(sorted(under)), tuple(gates)))
    return races


def other_orders(cluster: Cluster, race: Race) -> Iterator[Cluster]:
    """Give the cluster with the race run in every order or, if those are many, in a sample."""
    orders: list[tuple[int, ...]]
    if len(race.dependents) <= _MOST_FULLY_PERMUTED:
        orders = list(permutations(race.dependents))
    else:
        chance, count = random.Random(0), len(race.dependents)
        orders = [race.dependents, race.dependents[::-1]]
        orders += [tuple(chance.sample(race.dependents, count)) for _ in range(_MOST_ORDERS - 2)]
    for order in orders:
        # The other dependents go first, so that what they set off takes part in the race.
        place = {dependent: at for at, dependent in enumerate(order)}
        pairs = sorted(cluster.pairs, key=lambda pair: place.get(pair[1], -1))
        yield replace(cluster, pairs=tuple(pairs))


def _bursts(cluster: Cluster) -> list[set[int]]:
    """Group the dependencies that can be waiting at one moment."""
    dependencies = {dependency for dependency, _ in cluster.pairs}
    under = cluster.events_under
    start = -1  # Stands for time 0, which sets off the dependencies that have no trigger.
    # A dependency is joined to the events that can set it off, or release a dependent of it.
    sources = {
        dependency: set(under[dependency]) if cluster.nodes[dependency].inputs else {start}
        for dependency in dependencies
    }
    for dependency, dependent in cluster.pairs:
        for restriction in cluster.restrictions:
            if dependent in under[restriction]:
                sources[dependency] |= under[restriction]
    setting_off = set().union(*sources.values())
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(dependencies)
    for dependency, events in sources.items():
        graph.add_edges_from((dependency, event) for event in events)
    graph.add_edges_from(pair for pair in cluster.pairs if pair[1] in setting_off)
    return [group & dependencies for group in nx.connected_components(graph)]


def _sensitive_gates(cluster: Cluster, dependents: set[int]) -> Iterator[int]:
    """Give the gates whose outcome may depend on which of these dependents fails first."""

    def are_apart(nodes: tuple[int, ...]) -> bool:
        """Whether two of these nodes can be failed by two different dependents."""
        hit = [found for node in nodes if (found := dependents & cluster.events_under[node])]
        return len(hit) > 1 and len(set().union(*hit)) > 1

    for number, node in enumerate(cluster.nodes):
        # A module that is woken just before it fails leaves its other events awake.
        wakes_modules = node.kind == SPARE and any(
            cluster.nodes[unit].kind != EVENT for unit in node.inputs
        )
        is_ordered = node.kind in (PRIORITY_AND, PRIORITY_OR, EXCLUSION)
        if (is_ordered or wakes_modules) and are_apart(node.inputs):
            yield number
    for rivals in {tuple(gates) for gates in cluster.claimers.values()}:
        for pair in combinations(rivals, 2):
            if are_apart(pair):
                yield from pair
