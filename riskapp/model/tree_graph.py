"""Gates, events and parameters as networkx graphs, with an edge from each to what it uses."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from functools import lru_cache
from typing import TypeAlias

import networkx as nx

from riskapp.model.expressions import Expression, Parameter, parameters_in
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key

KeyGraph: TypeAlias = "nx.DiGraph[Key]"

_OVER_ALL = "\0"  # No gate, event or parameter has this key.


def tree_graph(gates: Mapping[Key, Gate]) -> KeyGraph:
    """Join each gate to its inputs, in their order. The graph is shared, and cannot be changed."""
    return _wired(tuple((key, gate.inputs) for key, gate in gates.items()))


@lru_cache(maxsize=8)  # Most edits leave the wiring alone, and many callers ask for it.
def _wired(inputs: tuple[tuple[Key, tuple[Key, ...]], ...]) -> KeyGraph:
    graph: KeyGraph = nx.DiGraph()
    graph.add_nodes_from(key for key, _ in inputs)
    graph.add_edges_from((key, below) for key, keys in inputs for below in keys)
    nx.freeze(graph)
    return graph


def parameter_graph(parameters: Mapping[Key, Parameter]) -> KeyGraph:
    """Join each parameter to those that its formula names."""
    graph: KeyGraph = nx.DiGraph()
    graph.add_nodes_from(parameters)
    for key, parameter in parameters.items():
        graph.add_edges_from((key, used) for used in parameters_in(parameter.expression))
    return graph


def keys_under(gates: Mapping[Key, Gate], tops: Iterable[Key]) -> list[Key]:
    """List the tops and all that lies under them, once each, depth first. Cycles do no harm."""
    return reached(tree_graph(gates), tops)


def keys_at_work(gates: Mapping[Key, Gate], tops: Iterable[Key]) -> list[Key]:
    """List what lies under the tops, and each gate elsewhere that can change how that fails.

    Those are the dependencies and restrictions on it and the spare gates that share a part with
    it, with all that lies under them.
    """
    graph = tree_graph(gates)
    found = dict.fromkeys(reached(graph, tops))
    targets = {
        key: gate.inputs[1:] if gate.kind is GateKind.DEPENDENCY else gate.inputs
        for key, gate in gates.items()
        if gate.kind is GateKind.SPARE or not gate.kind.rule.has_output
    }
    while outside := [key for key in targets if key not in found]:
        touching = above(graph, found)
        acting = [key for key in outside if not touching.isdisjoint(targets[key])]
        if not acting:
            break
        found |= dict.fromkeys(reached(graph, acting))
    return list(found)


def acting_from_outside(gates: Mapping[Key, Gate], top: Key) -> list[Key]:
    """List the dependencies and restrictions that act on a top, but are not drawn under it."""
    without_output = [key for key, gate in gates.items() if not gate.kind.rule.has_output]
    if not without_output:
        return []
    outside = set(keys_at_work(gates, [top])).difference(keys_under(gates, [top]))
    return [key for key in without_output if key in outside]


def under_no_gate(gates: Mapping[Key, Gate]) -> list[Key]:
    """List the dependencies and restrictions that no gate lists. They act all the same."""
    without_output = [key for key, gate in gates.items() if not gate.kind.rule.has_output]
    listed = {key for gate in gates.values() for key in gate.inputs} if without_output else set()
    return [key for key in without_output if key not in listed]


def parameters_used(
    parameters: Mapping[Key, Parameter], expressions: Iterable[Expression]
) -> dict[Key, Parameter]:
    """Give the parameters that some expressions use, directly or through others."""
    named = [key for expression in expressions for key in parameters_in(expression)]
    used = set(reached(parameter_graph(parameters), named)) if named else set()
    return {key: parameter for key, parameter in parameters.items() if key in used}


def reached(graph: KeyGraph, starts: Iterable[Key]) -> list[Key]:
    """List the starts and all that they lead to, depth first. A start need not be in the graph."""
    starts = list(dict.fromkeys(starts))
    if not any(start in graph for start in starts):
        return starts
    if len(starts) == 1:
        return list(nx.dfs_preorder_nodes(graph, starts[0]))
    # One walk from a new node over them all visits what they share only once.
    joined: KeyGraph = nx.DiGraph()
    joined.add_edges_from(graph.edges)
    joined.add_edges_from((_OVER_ALL, start) for start in starts)
    return list(nx.dfs_preorder_nodes(joined, _OVER_ALL))[1:]


def unknown_under(graph: KeyGraph, top: Key, known: Container[Key]) -> list[Key]:
    """List a node and those under it, each after all that it uses, stopping at the known ones."""
    if top in known:
        return []
    unknown = nx.subgraph_view(graph, filter_node=lambda key: key not in known)
    return list(nx.dfs_postorder_nodes(unknown, top))


def above(graph: KeyGraph, starts: Iterable[Key]) -> set[Key]:
    """Give the starts that are in the graph, and all their ancestors."""
    present = [start for start in starts if start in graph]
    return {key for layer in nx.bfs_layers(graph.reverse(copy=False), present) for key in layer}


def cycles(graph: KeyGraph) -> list[list[Key]]:
    """Give one cycle of each strongly connected part, from its earliest node and back to it."""
    if nx.is_directed_acyclic_graph(graph):
        return []
    position = {key: at for at, key in enumerate(graph)}
    found = []
    for tangle in nx.strongly_connected_components(graph):
        first = min(tangle, key=position.__getitem__)
        if (second := next((key for key in graph[first] if key in tangle), None)) is not None:
            found.append([first, *nx.shortest_path(graph.subgraph(tangle), second, first)])
    return sorted(found, key=lambda cycle: position[cycle[0]])
