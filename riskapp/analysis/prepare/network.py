"""A dynamic tree, split into the clusters that need a Markov chain and the static logic above.

Solving only the dynamic parts by Markov chains follows Gulati and Dugan (1997).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import networkx as nx

from riskapp.analysis.prepare.dependencies import as_or_gates, read_as, with_counted_inputs
from riskapp.analysis.prepare.spare_modules import members_of
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.tree_graph import KeyGraph, keys_under, reached, tree_graph

_MARK = "\x1d"  # No key of a project has it.


@dataclass(frozen=True, kw_only=True, eq=False)
class DynamicNetwork:
    """The gates of a sound dynamic tree, and what acts on each."""

    top: Key
    # Dependencies on events that only static gates read are OR gates by now. The others, and the
    # restrictions, are here under no gate.
    gates: Mapping[Key, Gate]
    houses: Mapping[Key, bool]
    asleep: frozenset[Key]  # The events and spare gates that wait for a spare gate to use them.

    @cached_property
    def graph(self) -> KeyGraph:
        return tree_graph(self.gates)

    @cached_property
    def influences(self) -> KeyGraph:
        """From each node to all that can change it: its inputs, and what acts on it."""
        graph: KeyGraph = nx.DiGraph()
        graph.add_nodes_from(self.graph)
        for key, gate in self.gates.items():
            if gate.kind is GateKind.DEPENDENCY:
                graph.add_edge(key, gate.inputs[0])
                graph.add_edges_from((dependent, key) for dependent in gate.inputs[1:])
                continue
            graph.add_edges_from((key, part) for part in gate.inputs)
            if gate.kind is GateKind.SPARE or not gate.kind.rule.has_output:
                under = nx.descendants(self.graph, key).difference(self.houses)
                graph.add_edges_from((part, key) for part in sorted(under))
        return graph

    def cluster_numbers(self, tied: Collection[Key] = ()) -> dict[Key, int]:
        """Number the clusters: dynamic gates and `tied` nodes, with all below them."""
        heads = [key for key, gate in self.gates.items() if gate.kind.rule.is_dynamic]
        inside = [key for key in reached(self.graph, [*heads, *tied]) if key not in self.houses]
        ties: nx.Graph[Key] = nx.Graph()
        ties.add_nodes_from(inside)
        ties.add_edges_from(edge for edge in self.graph.edges(inside) if edge[1] in ties)
        groups = nx.connected_components(ties)
        return {key: number for number, group in enumerate(groups) for key in group}


@dataclass(frozen=True, slots=True)
class Split:
    """A network as static gates over clusters and over the events outside them."""

    network: (
        DynamicNetwork  # With a gate more wherever several inputs from one cluster were joined.
    )
    static: dict[Key, Gate]  # The gates outside every cluster, each after its inputs.
    leaves: tuple[Key, ...]  # The events and house events that they read, outside every cluster.
    outputs: tuple[tuple[Key, ...], ...]  # For each cluster, the nodes that they read in it.


def network_of(
    gates: Mapping[Key, Gate], top: Key, houses: Mapping[Key, bool], own_logic: Collection[Key]
) -> DynamicNetwork:
    """Prepare gates that have passed the checks."""
    gates = with_counted_inputs(gates)
    asleep: set[Key] = set()
    spare_gates = [gate for gate in gates.values() if gate.kind is GateKind.SPARE]
    for head in {key for gate in spare_gates for key in gate.inputs}:
        members = set(members_of(gates, [head])).difference(houses)
        if members.isdisjoint(own_logic):
            asleep |= members
    dependencies = [gate for gate in gates.values() if gate.kind is GateKind.DEPENDENCY]
    others = {key: gate for key, gate in gates.items() if gate.kind is not GateKind.DEPENDENCY}
    kept, rewritten = _sorted_dependencies(others, dependencies)
    found = as_or_gates(others, rewritten) | {gate.key: gate for gate in kept}
    return DynamicNetwork(
        top=read_as(found, top), gates=found, houses=houses, asleep=frozenset(asleep)
    )


def split(network: DynamicNetwork, tied: Collection[Key] = ()) -> Split:
    """Find what the static gates read of each cluster.

    A static gate whose inputs all lie in one cluster joins it, since the fewer its outputs, the
    more a chain can forget. Events that only static gates share stay out.
    """
    number_of, gates = network.cluster_numbers(tied), dict(network.gates)
    for key in _walk(network.graph, network.top, number_of):
        if key in gates and key not in number_of:
            _join_cluster(gates, gates[key], number_of)
    network = replace(network, gates=gates) if len(gates) > len(network.gates) else network
    order = _walk(network.graph, network.top, number_of)
    outputs = defaultdict(list)
    for key in order:
        if key in number_of:
            outputs[number_of[key]].append(key)
    outside = [key for key in order if key not in number_of]
    return Split(
        network,
        {key: gates[key] for key in outside if key in gates},
        tuple(key for key in outside if key not in gates),
        tuple(map(tuple, outputs.values())),
    )


def lowest_gate_over(network: DynamicNetwork, keys: Sequence[Key]) -> Key:
    """Find the lowest node through which every way from the top to these nodes passes."""
    dominators = nx.immediate_dominators(network.graph, network.top)
    tree: KeyGraph = nx.DiGraph((over, key) for key, over in dominators.items() if over != key)
    paths = [nx.shortest_path(tree, network.top, key) for key in keys]
    shared: list[Key] = [steps[0] for steps in zip(*paths, strict=False) if len(set(steps)) == 1]
    return shared[-1]


def static_part(network: DynamicNetwork) -> tuple[dict[Key, Gate], list[Key]]:
    """Give the static gates above the dynamic ones, and what they read, for the cut sets."""
    dynamic = {key for key, gate in network.gates.items() if gate.kind.rule.is_dynamic}
    order = _walk(network.graph, network.top, dynamic)
    static = network.gates.keys() - dynamic
    gates = {key: network.gates[key] for key in order if key in static}
    return gates, [key for key in order if key not in gates]


def _walk(graph: KeyGraph, top: Key, stops: Collection[Key]) -> list[Key]:
    """List the top and what lies under it, inputs first, and nothing under a stop."""
    if top not in graph:
        return [top]
    outside = nx.subgraph_view(graph, filter_edge=lambda gate, _input: gate not in stops)
    return list(nx.dfs_postorder_nodes(outside, top))


def _join_cluster(gates: dict[Key, Gate], gate: Gate, number_of: dict[Key, int]) -> None:
    """Put a static gate in a cluster, or else join its inputs from each one under a new gate."""
    by_cluster = defaultdict(list)
    for key in dict.fromkeys(gate.inputs):
        by_cluster[number_of.get(key)].append(key)
    for number, keys in by_cluster.items():
        if number is None:
            continue
        if len(by_cluster) == 1:
            number_of[gate.key] = number
        elif len(keys) > 1 and gate.kind in (GateKind.AND, GateKind.OR, GateKind.INHIBIT):
            joined = replace(gate, key=f"{gate.key}{_MARK}{number}", name="", inputs=tuple(keys))
            others = [key for key in gates[gate.key].inputs if key not in keys]
            gates[joined.key], number_of[joined.key] = joined, number
            gates[gate.key] = replace(gate, inputs=(*others, joined.key))


def _sorted_dependencies(
    others: Mapping[Key, Gate], dependencies: Sequence[Gate]
) -> tuple[list[Gate], list[Gate]]:
    """Give the dependencies that a chain must follow, and those that are as good as an OR.

    An OR loses the order of trigger and dependent, so it serves only where no dynamic gate, and
    no trigger that a chain follows, lies above the dependent.
    """
    heads = [key for key, gate in others.items() if gate.kind.rule.is_dynamic]
    inside: set[Key] = set()
    while not inside.issuperset(heads):
        inside = set(keys_under(others, heads))
        for gate in dependencies:
            if not inside.isdisjoint(gate.inputs[1:]):
                # One draw decides for all its dependents, so they stay together.
                heads += gate.inputs[:1] if gate.probability == 1 else gate.inputs
    kept, rewritten = [], []
    for gate in dependencies:
        trigger, *dependents = gate.inputs
        if within := [key for key in dependents if key in inside]:
            kept.append(replace(gate, inputs=(trigger, *within)))
        if beyond := [key for key in dependents if key not in inside]:
            rewritten.append(replace(gate, inputs=(trigger, *beyond)))
    return kept, rewritten
