"""Finds the parts of a graph that share no event with the rest, and so can be solved alone."""

from collections.abc import Container
from dataclasses import dataclass

import networkx as nx

from riskapp.analysis.bdd.graph import Graph

_FEW_VARIABLES = 12


@dataclass(frozen=True, slots=True)
class Module:
    """A part of the graph that the rest reaches only through its root."""

    roots: list[int]  # Literals. Only the outermost module can have several.
    gates: list[int]  # Each after its inputs.
    variables: list[int]  # The events and inner modules that its gates take as inputs.

    @property
    def is_easy(self) -> bool:
        """True if its diagram is small in any order."""
        return len(self.gates) == 1 or len(self.variables) <= _FEW_VARIABLES


def find_modules(graph: Graph) -> list[Module]:
    """List the modules, each after those inside it. The last one holds the graph's roots."""
    heads = independent_gates(graph)
    modules = [collect(graph, [2 * head], [head], heads) for head in heads]
    owned = {gate for module in modules for gate in module.gates}
    outer = [root for root in dict.fromkeys(graph.roots) if root >> 1 not in owned and root > 1]
    inner = {part >> 1 for root in outer for part in graph.inputs[root >> 1]}
    outer = [root for root in outer if root >> 1 not in inner or not graph.inputs[root >> 1]]
    if outer:
        modules.append(collect(graph, outer, [root >> 1 for root in outer], heads))
    return modules


def split_off_easy(graph: Graph) -> tuple[list[Module], Module]:
    """For a graph with one root: the modules that are easy throughout, and all the rest as one."""
    easy: dict[int, Module] = {}
    for module in find_modules(graph)[:-1]:
        if module.is_easy and all(node in easy for node in module.variables if graph.inputs[node]):
            easy[module.roots[0] >> 1] = module
    return list(easy.values()), collect(graph, graph.roots, [graph.roots[0] >> 1], easy)


def independent_gates(graph: Graph) -> dict[int, None]:
    """Find the gates that head a module, each after those under it.

    Ignore the direction of the edges. A gate heads a module if no ring passes from its inputs
    round to its parents: that is, if no biconnected component has edges on both sides of it.
    """
    parents = graph.parents()
    on_a_ring: set[int] = set()
    for component in nx.biconnected_component_edges(_undirected(graph, parents)):
        # An input has a lower number than its gate. Node 0 stands over the roots.
        pairs = [(max(edge), 0) if 0 in edge else sorted(edge) for edge in component]
        on_a_ring |= {below for below, _ in pairs} & {above for _, above in pairs}
    gates_in_use = (node for node, fed in enumerate(parents) if fed and graph.inputs[node])
    return dict.fromkeys(gate for gate in gates_in_use if gate not in on_a_ring)


def _undirected(graph: Graph, parents: list[list[int]]) -> "nx.Graph[int]":
    """Give the edges that may lie on a ring, without their direction."""
    edges: nx.Graph[int] = nx.Graph()
    for node, fed in enumerate(parents):
        gates = {literal >> 1 for literal in fed}
        if len(gates) > 1:
            gates.discard(0)  # Being a root, under another root, ties a gate to nothing outside.
        if len(gates) > 1 or graph.inputs[node]:  # An event of one gate lies on no ring.
            edges.add_edges_from((node, gate) for gate in gates)
    return edges


def collect(graph: Graph, roots: list[int], start: list[int], heads: Container[int]) -> Module:
    """Gather the starting nodes and all under them, down to events and to these heads."""
    seen = dict.fromkeys(start)
    gates = [node for node in seen if graph.inputs[node]]
    variables = [node for node in seen if not graph.inputs[node]]
    for gate in gates:
        for literal in graph.inputs[gate]:
            node = literal >> 1
            if node not in seen:
                seen[node] = None
                (gates if graph.inputs[node] and node not in heads else variables).append(node)
    return Module(roots, sorted(gates), variables)
