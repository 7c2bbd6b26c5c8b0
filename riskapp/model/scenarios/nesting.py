"""End states that are made of others."""

from collections.abc import Mapping

import networkx as nx

from riskapp.model.keys import Key
from riskapp.model.scenarios.event_trees import EndState
from riskapp.model.tree_graph import KeyGraph


def nesting_graph(end_states: Mapping[Key, EndState]) -> KeyGraph:
    """Join each end state to those that it includes."""
    graph: KeyGraph = nx.DiGraph()
    graph.add_nodes_from(end_states)
    graph.add_edges_from(
        (key, part) for key, state in end_states.items() for part in state.includes
    )
    return graph
