"""Where an imported dependency, sequence or mutual exclusion is drawn. It acts wherever it is."""

from collections.abc import Mapping
from dataclasses import replace

import networkx as nx

from riskapp.model.faulttree import Gate
from riskapp.model.keys import Key
from riskapp.model.tree_graph import above, tree_graph


def hung_under(top: Key, read: Mapping[Key, Gate], known: Mapping[Key, Gate]) -> dict[Key, Gate]:
    """Put those that no gate lists under the top, but never so that they close a cycle.

    `read` are a file's gates, which are given back, and `known` are the project's.
    """
    without_output = [key for key, gate in read.items() if not gate.kind.rule.has_output]
    if not without_output:
        return dict(read)
    gates = _without_cycles(read, {**known, **read})
    graph = tree_graph({**known, **gates})
    over_top = above(graph, [top])
    loose = [key for key in without_output if not graph.in_degree(key) and key not in over_top]
    if top in gates and gates[top].kind.rule.has_output:
        gates[top] = replace(gates[top], inputs=(*gates[top].inputs, *loose))
    return gates


def _without_cycles(read: Mapping[Key, Gate], gates: Mapping[Key, Gate]) -> dict[Key, Gate]:
    """Take each out of a gate that lies under it, such as its own trigger."""
    result = dict(read)
    for tangle in nx.strongly_connected_components(tree_graph(gates)):
        taken_out = {key for key in tangle if key in gates and not gates[key].kind.rule.has_output}
        for key in tangle & read.keys() if taken_out else ():
            if read[key].kind.rule.has_output:
                inputs = tuple(below for below in read[key].inputs if below not in taken_out)
                result[key] = replace(read[key], inputs=inputs)
    return result
