"""Finds the parts of a graph that share no event with the rest, and so can be solved alone."""

from collections.abc import Container
from dataclasses import dataclass

from riskapp.analysis.bdd.graph import Graph

_FEW_VARIABLES = 12


@dataclass(frozen=True, slots=True)
class Module:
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
    modules = [_collect(graph, [2 * head], [head], heads) for head in heads]
    owned = {gate for module in modules for gate in module.gates}
    outer = [root for root in dict.fromkeys(graph.roots) if root >> 1 not in owned and root > 1]
    inner = {part >> 1 for root in outer for part in graph.inputs[root >> 1]}
    outer = [root for root in outer if root >> 1 not in inner or not graph.inputs[root >> 1]]
    if outer:
        modules.append(_collect(graph, outer, [root >> 1 for root in outer], heads))
    return modules


def split_off_easy(graph: Graph) -> tuple[list[Module], Module]:
    """For a graph with one root: the modules that are easy throughout, and all the rest as one."""
    easy: dict[int, Module] = {}
    for module in find_modules(graph)[:-1]:
        if module.is_easy and all(node in easy for node in module.variables if graph.inputs[node]):
            easy[module.roots[0] >> 1] = module
    return list(easy.values()), _collect(graph, graph.roots, [graph.roots[0] >> 1], easy)


def independent_gates(graph: Graph) -> dict[int, None]:
    """Dutuit and Rauzy's test: all visits to a module's parts fall within its own first visit."""
    entered, left, last_seen = ([0] * len(graph) for _ in range(3))
    finished = []
    clock = 0
    # Later nodes go first, so that a root under another root is not visited from outside.
    for root in sorted({root >> 1 for root in graph.roots}, reverse=True):
        path = [] if entered[root] else [(0, iter((2 * root,)))]
        while path:
            for literal in path[-1][1]:
                node = literal >> 1
                last_seen[node] = clock = clock + 1
                if not entered[node]:
                    entered[node] = clock
                    if graph.inputs[node]:
                        path.append((node, iter(graph.inputs[node])))
                        break
            else:
                gate, _ = path.pop()
                left[gate] = clock
                finished.append(gate)

    earliest, latest = entered.copy(), last_seen.copy()
    heads: dict[int, None] = {}
    for gate in filter(None, finished):
        first = min([earliest[literal >> 1] for literal in graph.inputs[gate]])
        last = max([latest[literal >> 1] for literal in graph.inputs[gate]])
        if entered[gate] < first and last <= left[gate]:
            heads[gate] = None
        earliest[gate], latest[gate] = min(first, earliest[gate]), max(last, latest[gate])
    return heads


def _collect(graph: Graph, roots: list[int], start: list[int], heads: Container[int]) -> Module:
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
