"""Orders of a module's variables. The order decides a diagram's size, and no one rule is best.

The rules are chosen to fail on different trees. Each looks at the shape of the graph alone.
"""

from collections.abc import Callable
from functools import reduce
from operator import or_

import numpy as np

from riskapp.analysis.bdd.graph import Graph
from riskapp.analysis.bdd.modules import Module

Ordering = Callable[[Graph, Module], list[int]]

# Two rules take time in proportion to variables times inputs. Past this, they are left out.
_MOST_QUADRATIC_WORK = 3_000_000
_RELAXATIONS = 30


def orderings_for(graph: Graph, module: Module) -> list[Ordering]:
    """The rules worth trying. The first is quick, and good enough for most trees."""
    if module.is_easy:
        return [small_inputs_first]
    inputs = sum(len(graph.inputs[gate]) for gate in module.gates)
    if inputs * len(module.variables) > _MOST_QUADRATIC_WORK:
        return [small_inputs_first, large_inputs_first, near_their_gates]
    return [nearly_done_first, heaviest_first, large_inputs_first, near_their_gates]


def small_inputs_first(graph: Graph, module: Module) -> list[int]:
    """Walk depth first, into each gate's inputs with the fewest leaves first."""
    return _depth_first(graph, module, _leaf_counts(graph, module).__getitem__)


def large_inputs_first(graph: Graph, module: Module) -> list[int]:
    """Walk depth first, into each gate's inputs with the most leaves first."""
    counts = _leaf_counts(graph, module)
    return _depth_first(graph, module, lambda node: -counts[node])


def nearly_done_first(graph: Graph, module: Module) -> list[int]:
    """Walk depth first, always into the input with the least share of variables left to place."""
    # Sets of variables are integers, with a bit for each.
    below = {node: 1 << bit for bit, node in enumerate(module.variables)}
    gates, unplaced = set(module.gates), (1 << len(below)) - 1
    uses = dict.fromkeys([*module.variables, *module.gates], 0)
    for gate in module.gates:
        below[gate] = reduce(or_, [below[part >> 1] for part in graph.inputs[gate]])
        for part in graph.inputs[gate]:
            uses[part >> 1] += 1

    def rank(node: int) -> tuple[float, int, int]:
        size = below[node].bit_count()
        return (below[node] & unplaced).bit_count() / size, size, -uses[node]

    order, path = [], [[root >> 1 for root in module.roots]]
    while path:
        path[-1] = [node for node in path[-1] if below[node] & unplaced]
        if not path[-1]:
            path.pop()
            continue
        node = min(path[-1], key=rank)
        if node in gates:
            path.append([part >> 1 for part in graph.inputs[node]])
        else:
            order.append(node)
            unplaced ^= below[node]
    return order


def heaviest_first(graph: Graph, module: Module) -> list[int]:
    """Share a weight down from the top, take out the variable that gets most, and repeat.

    This is the dynamic weight assignment of Minato, Ishiura and Yajima (1990).
    """
    inputs = {gate: [part >> 1 for part in graph.inputs[gate]] for gate in reversed(module.gates)}
    parents: dict[int, list[int]] = {node: [] for node in (*module.variables, *module.gates)}
    for gate, parts in inputs.items():
        for part in parts:
            parents[part].append(gate)
    order, unplaced = [], dict.fromkeys(module.variables)
    start = dict.fromkeys(parents, 0.0) | {root >> 1: 1.0 for root in module.roots}
    while unplaced:
        weights = start.copy()
        for gate, parts in inputs.items():
            share = weights[gate] / len(parts)
            for part in parts:
                weights[part] += share
        order.append(max(unplaced, key=weights.__getitem__))
        del unplaced[order[-1]]
        gone = [order[-1]]
        for node in gone:  # It grows: a gate goes with its last input.
            for gate in parents[node]:
                inputs[gate].remove(node)
                if not inputs[gate]:
                    del inputs[gate]
                    gone.append(gate)
    return order


def near_their_gates(graph: Graph, module: Module) -> list[int]:
    """Move each node towards the middle of the gates that it is part of, again and again.

    This is FORCE, of Aloul, Markov and Sakallah (2003). In its terms a gate with its inputs is
    a net, and each node of a net is a pin.
    """
    order = small_inputs_first(graph, module)
    numbers = {node: number for number, node in enumerate((*order, *module.gates))}
    start, pins = [float(number) for number in range(len(order))], []
    for net, gate in enumerate(module.gates):
        parts = [numbers[part >> 1] for part in graph.inputs[gate]]
        start.append(sum(start[part] for part in parts) / len(parts))
        pins += [(net, node) for node in (numbers[gate], *parts)]
    nets, nodes = np.array(pins).T
    places = np.array(start)
    net_sizes, uses = np.bincount(nets), np.bincount(nodes, minlength=len(places)).clip(1)
    for _ in range(_RELAXATIONS):
        middles = np.bincount(nets, places[nodes]) / net_sizes
        pulls = np.bincount(nodes, middles[nets], len(places)) / uses
        places[pulls.argsort(kind="stable")] = np.arange(len(places))
    return [order[number] for number in places[: len(order)].argsort()]


def _depth_first(graph: Graph, module: Module, rank: Callable[[int], float]) -> list[int]:
    """List the variables as a walk meets them that takes each gate's inputs by rising rank."""
    gates, seen, order = set(module.gates), set(), []
    waiting = sorted([root >> 1 for root in module.roots], key=rank)[::-1]
    while waiting:
        node = waiting.pop()
        if node not in seen:
            seen.add(node)
            if node in gates:
                waiting += sorted([part >> 1 for part in graph.inputs[node]], key=rank)[::-1]
            else:
                order.append(node)
    return order


def _leaf_counts(graph: Graph, module: Module) -> dict[int, float]:
    """How many leaves each node would have if shared parts were written out."""
    counts = dict.fromkeys(module.variables, 1.0)
    for gate in module.gates:
        counts[gate] = sum([counts[part >> 1] for part in graph.inputs[gate]])
    return counts
