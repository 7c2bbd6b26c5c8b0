"""The modules of spare gates, and the logic outside them, which never sleeps.

Each input of a spare gate is a module: all that lies below it, down to events and other spare
gates. A module sleeps, and fails at its dormant rate, until a spare gate uses it.
"""

from collections.abc import Iterator, Mapping

import networkx as nx

from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.tree_graph import above, reached, tree_graph


def has_dynamic_gates(gates: Mapping[Key, Gate]) -> bool:
    """Whether the order of failures matters to any of these gates."""
    return any(gate.kind.rule.is_dynamic for gate in gates.values())


def own_logic(project: Project, top: Key) -> frozenset[Key]:
    """Give the events and spare gates that the trees over a node read outside any module."""
    graph = tree_graph(project.gates)
    tree_tops = {tree.top for tree in project.trees.values()}
    roots = [key for key in above(graph, [top]) if key in tree_tops or not graph.in_degree(key)]
    return frozenset(members_of(project.gates, roots or [top]))


def members_of(gates: Mapping[Key, Gate], heads: list[Key]) -> Iterator[Key]:
    """Give the events and the spare gates that are nearest below some nodes."""

    def leads_on(gate: Key, _input: Key) -> bool:
        return gates[gate].kind is not GateKind.SPARE and gates[gate].kind.rule.has_output

    keys = heads
    if not gates.keys().isdisjoint(heads):  # Most modules are one event.
        keys = reached(nx.subgraph_view(tree_graph(gates), filter_edge=leads_on), heads)
    return (key for key in keys if key not in gates or gates[key].kind is GateKind.SPARE)
