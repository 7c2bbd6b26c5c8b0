"""Some nodes of a network and all that can change them, as a numbered cluster."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import assert_never

import networkx as nx

from riskapp.analysis.markov.cluster import Cluster, ClusterNode
from riskapp.analysis.markov.kernels import dynamic
from riskapp.analysis.markov.lives import Life
from riskapp.analysis.prepare.network import DynamicNetwork
from riskapp.model.faulttree import Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.tree_graph import reached

Units = Callable[[Key], tuple[Event, Life]]


@dataclass(frozen=True, slots=True)
class KeyedCluster:
    """A cluster, which is only numbers, with the gates and events that they stand for."""

    cluster: Cluster
    classes: tuple[Life, ...]  # The law of each rate class.
    keys: tuple[Key, ...]  # What each node stands for. An event of several units has several.
    events: dict[Key, tuple[int, ...]]  # The nodes of each event's units.

    @property
    def is_exponential(self) -> bool:
        return all(life.curve is None for life in self.classes)

    def class_of(self, key: Key) -> int:
        """Give the rate class of an event's units."""
        return self.cluster.nodes[self.events[key][0]].rate_class


def cluster_for(
    network: DynamicNetwork, outputs: Sequence[Key], units: Units, apart: Collection[Key] = ()
) -> KeyedCluster:
    """Number a cluster by its shape alone. Each event in `apart` gets a rate class of its own."""
    builder = _ClusterBuilder(network, units, apart)
    acting = set(reached(network.influences, outputs))
    dependencies = [
        gate
        for key, gate in network.gates.items()
        if key in acting and gate.kind is GateKind.DEPENDENCY
    ]
    others = [key for key in network.gates if key in acting and key not in outputs]
    for start in (*outputs, *others):
        builder.add_all_under(start)
    pairs = builder.failures_at_start()
    for gate in dependencies:
        number = builder.numbers[gate.key]
        dependents = [unit for key in gate.inputs[1:] for unit in builder.events.get(key, ())]
        builder.nodes[number] = replace(builder.nodes[number], dependents=tuple(dependents))
        pairs += [(number, dependent) for dependent in dependents]
    numbers = tuple(builder.numbers[key] for key in outputs)
    return KeyedCluster(
        Cluster(tuple(builder.nodes), numbers, tuple(pairs)),
        tuple(life for life, _ in builder.classes),
        tuple(builder.keys),
        builder.events,
    )


class _ClusterBuilder:
    def __init__(self, network: DynamicNetwork, units: Units, apart: Collection[Key]) -> None:
        self._network, self._units, self._apart = network, units, apart
        self.nodes: list[ClusterNode] = []
        self.keys: list[Key] = []
        self.numbers: dict[Key, int] = {}
        self.events: dict[Key, tuple[int, ...]] = {}
        self.classes: dict[tuple[Life, Key], int] = {}
        self._at_start: dict[int, float] = {}

    def add_all_under(self, start: Key) -> None:
        """Number a node and all that it reads, inputs first."""
        if start in self.numbers:
            return
        gates = self._network.gates

        def is_read(gate: Key, part: Key) -> bool:
            is_dependent = gates[gate].kind is GateKind.DEPENDENCY and part != gates[gate].inputs[0]
            return part not in self.numbers and not is_dependent

        unread = nx.subgraph_view(self._network.graph, filter_edge=is_read)
        for key in list(nx.dfs_postorder_nodes(unread, start)) if start in gates else [start]:
            node = self._gate(gates[key]) if key in gates else self._event(key)
            self.numbers[key] = self._add(key, node)

    def failures_at_start(self) -> list[tuple[int, int]]:
        """An event that has failed from the start is the dependent of a draw with no trigger."""
        pairs = []
        for event, chance in self._at_start.items():
            draw = replace(_dependency((), chance), dependents=(event,))
            pairs.append((self._add(self.keys[event], draw), event))
        return pairs

    def _add(self, key: Key, node: ClusterNode) -> int:
        self.nodes.append(node)
        self.keys.append(key)
        return len(self.nodes) - 1

    def _event(self, key: Key) -> ClusterNode:
        """Give the event's node. For several units that is a vote, and the units are added here."""
        if key in self._network.houses:
            return ClusterNode(kind=dynamic.VOTE, count=0 if self._network.houses[key] else 1)
        event, life = self._units(key)
        sleeps = life.wears and life.dormancy < 1 and key in self._network.asleep
        law = replace(life, at_start=0.0, dormancy=life.dormancy if sleeps else 1.0)
        name = (law, key if key in self._apart else "")
        unit = ClusterNode(
            kind=dynamic.EVENT,
            count=life.stages,
            rate_class=self.classes.setdefault(name, len(self.classes)) if life.wears else -1,
            is_cold=sleeps and life.dormancy == 0,
            starts_awake=not sleeps,
        )
        self.events[key] = numbers = tuple(range(len(self.nodes), len(self.nodes) + event.units))
        if life.at_start:
            self._at_start |= dict.fromkeys(numbers, life.at_start)
        if event.units == 1:
            return unit
        for _ in numbers:
            self._add(key, unit)
        return ClusterNode(kind=dynamic.VOTE, inputs=numbers, count=event.must_fail)

    def _gate(self, gate: Gate) -> ClusterNode:
        if gate.kind is GateKind.DEPENDENCY:
            return _dependency((self.numbers[gate.inputs[0]],), gate.probability)
        inputs = tuple(self.numbers[key] for key in dict.fromkeys(gate.inputs))
        match gate.kind:
            case GateKind.OR:
                return ClusterNode(kind=dynamic.VOTE, inputs=inputs, count=1)
            case GateKind.AND | GateKind.INHIBIT:
                return ClusterNode(kind=dynamic.VOTE, inputs=inputs, count=len(inputs))
            case GateKind.AT_LEAST:
                return ClusterNode(kind=dynamic.VOTE, inputs=inputs, count=gate.at_least)
            case GateKind.SPARE:
                is_awake = gate.key not in self._network.asleep
                return ClusterNode(kind=dynamic.SPARE, inputs=inputs, starts_awake=is_awake)
            case GateKind.PRIORITY_AND:
                return ClusterNode(kind=dynamic.PRIORITY_AND, inputs=inputs)
            case GateKind.PRIORITY_OR:
                return ClusterNode(kind=dynamic.PRIORITY_OR, inputs=inputs)
            case GateKind.SEQUENCE:
                return ClusterNode(kind=dynamic.SEQUENCE, inputs=inputs)
            case GateKind.EXCLUSION:
                return ClusterNode(kind=dynamic.EXCLUSION, inputs=inputs)
            case GateKind.NOT | GateKind.XOR:
                raise AssertionError("The checks refuse negation in a dynamic tree.")
            case _:
                assert_never(gate.kind)


def _dependency(trigger: tuple[int, ...], probability: float) -> ClusterNode:
    if 0 < probability < 1:
        return ClusterNode(kind=dynamic.DRAW, inputs=trigger, probability=probability)
    # A sure one follows its trigger. One that never acts is a vote that cannot be reached.
    count = len(trigger) if probability else len(trigger) + 1
    return ClusterNode(kind=dynamic.VOTE, inputs=trigger, count=count)
