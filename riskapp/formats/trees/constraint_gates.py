"""Where an imported dependency, sequence or mutual exclusion is drawn.

Such a gate has no output: it constrains its inputs, and does so wherever it is drawn.
"""

from collections.abc import Mapping
from dataclasses import replace

import networkx as nx

from riskapp.model.faulttree import Gate
from riskapp.model.keys import Key
from riskapp.model.tree_graph import above, tree_graph


def hung_under(top: Key, read: Mapping[Key, Gate], known: Mapping[Key, Gate]) -> dict[Key, Gate]:
    """Make each constraint that no gate lists an input of the top, unless that closes a cycle.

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
    """Take each constraint out of the inputs of any gate under it, such as its own trigger."""
    result = dict(read)
    for cycle in nx.strongly_connected_components(tree_graph(gates)):
        taken_out = {key for key in cycle if key in gates and not gates[key].kind.rule.has_output}
        if not taken_out:
            continue
        for key in cycle & read.keys():
            if read[key].kind.rule.has_output:
                inputs = tuple(below for below in read[key].inputs if below not in taken_out)
                result[key] = replace(read[key], inputs=inputs)
    return result
