"""The way from a top down to one of its nodes."""

from collections.abc import Collection

import networkx as nx

from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.tree_graph import tree_graph


def path_down(project: Project, top: Key, key: Key, closed: Collection[Key] = ()) -> list[Key]:
    """Give the shortest chain from a top to a node, not through `closed` gates, or else []."""
    if key == top:
        return [top]
    shut = [gate for gate in closed if gate not in (top, key)]
    try:
        return list(
            nx.shortest_path(nx.restricted_view(tree_graph(project.gates), shut, []), top, key)
        )
    except (nx.NodeNotFound, nx.NetworkXNoPath):
        return []
