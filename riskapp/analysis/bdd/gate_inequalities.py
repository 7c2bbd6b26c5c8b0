"""Narrows the bounds of each gate with those of its inputs, by Fréchet's inequalities.

Independent inputs, and those of a coherent tree, allow products in their place.
These are at their best on a wide OR of rare causes, which is where truncated diagrams are weakest.
"""

import numpy as np

from riskapp.analysis.bdd.graph import ALL, Graph
from riskapp.analysis.bdd.modules import independent_gates
from riskapp.analysis.machine_code.kernel import Floats


def narrow(graph: Graph, gates: list[int], coherent: bool, lower: Floats, upper: Floats) -> None:
    """Change in place two arrays of shape (literals, cases). Gates come after their inputs."""
    heads, parents = independent_gates(graph), graph.parents()

    def is_private(node: int) -> bool:
        return len(parents[node]) == 1 and (node in heads or not graph.inputs[node])

    for gate in gates:
        if graph.kinds[gate] != ALL:
            continue
        inputs = np.array(graph.inputs[gate])
        independent = sum(not is_private(part >> 1) for part in graph.inputs[gate]) < 2
        if independent:
            most_true, least_false = upper[inputs].prod(axis=0), _union(lower[inputs ^ 1])
        else:
            most_true, least_false = upper[inputs].min(axis=0), lower[inputs ^ 1].max(axis=0)
        # In a coherent tree, one input's being true never makes another less likely.
        if independent or coherent:
            least_true, most_false = lower[inputs].prod(axis=0), _union(upper[inputs ^ 1])
        else:
            least_true, most_false = np.zeros_like(most_true), upper[inputs ^ 1].sum(axis=0)
        both = slice(2 * gate, 2 * gate + 2)
        lower[both] = np.maximum(lower[both], (least_true, least_false))
        upper[both] = np.minimum(upper[both], (most_true, most_false))


def _union(probabilities: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        union: Floats = np.abs(np.expm1(np.log1p(-probabilities).sum(axis=0)))
    return union
