"""Rewrites a graph into an equal one whose decision diagram is cheaper to build."""

from collections import defaultdict
from collections.abc import Callable

from riskapp.analysis.bdd.graph import ALL, FALSE, Graph
from riskapp.model.progress import Progress

_MOST_ROUNDS = 6


def simplify(graph: Graph, progress: Progress) -> Graph:
    """Merge nested gates, factor out shared inputs, and group inputs that go together."""
    graph = _merge_nested(graph)
    for _ in range(_MOST_ROUNDS):
        progress.check()
        factored = _factor(graph)
        if factored is graph:
            break
        graph = _merge_nested(factored)
    progress.check()
    return _group_siblings(graph)


def _in_use(graph: Graph, parents: list[list[int]]) -> list[int]:
    return [gate for gate in range(graph.event_count + 1, len(graph)) if parents[gate]]


def _rebuild(
    graph: Graph, gates: list[int], inputs_of: Callable[[int, Graph, list[int]], list[int]]
) -> Graph:
    """Copy some gates, asking for the inputs of each, given the copy and the literals so far."""
    copy = Graph(graph.event_count)
    literals = list(range(0, 2 * len(graph), 2))
    for gate in gates:
        literals[gate] = copy.gate(graph.kinds[gate], inputs_of(gate, copy, literals))
    copy.roots = [literals[root >> 1] ^ (root & 1) for root in graph.roots]
    return copy


def _merge_nested(graph: Graph) -> Graph:
    """Fold each AND that feeds only an AND into it, and likewise each OR."""
    parents, kinds = graph.parents(), graph.kinds
    gates = _in_use(graph, parents)

    def feeds_only_an_and(gate: int) -> bool:
        parent, *others = parents[gate]
        is_root, is_negated = parent == FALSE, parent & 1
        return not (others or is_root or is_negated) and kinds[parent >> 1] == ALL

    folded = {2 * gate for gate in gates if kinds[gate] == ALL and feeds_only_an_and(gate)}
    if not folded:
        return graph

    def inputs_of(gate: int, _: Graph, literals: list[int]) -> list[int]:
        inputs, waiting = [], list(reversed(graph.inputs[gate]))
        while waiting:
            literal = waiting.pop()
            if literal in folded:
                waiting += reversed(graph.inputs[literal >> 1])
            else:
                inputs.append(literals[literal >> 1] ^ (literal & 1))
        return inputs

    return _rebuild(graph, [gate for gate in gates if 2 * gate not in folded], inputs_of)


def _factor(graph: Graph) -> Graph:
    """Turn (a AND b) OR (a AND c) into a AND (b OR c), and likewise with the kinds swapped."""
    parents, kinds = graph.parents(), graph.kinds
    if all(len(fed) < 2 for fed in parents):
        return graph
    changed = False

    def inputs_of(gate: int, copy: Graph, literals: list[int]) -> list[int]:
        nonlocal changed
        inputs = [literals[literal >> 1] ^ (literal & 1) for literal in graph.inputs[gate]]
        if kinds[gate] != ALL:
            return inputs
        terms = {}
        for old, new in zip(graph.inputs[gate], inputs, strict=True):
            is_negated_and = new & 1 and copy.inputs[new >> 1] and copy.kinds[new >> 1] == ALL
            if is_negated_and and len(parents[old >> 1]) == 1:
                terms[new] = copy.inputs[new >> 1]
        replaced = _factor_terms(terms, copy) if len(terms) > 1 else {}
        changed = changed or bool(replaced)
        return [replaced.get(literal, literal) for literal in inputs]

    factored = _rebuild(graph, _in_use(graph, parents), inputs_of)
    return factored if changed else graph


def _factor_terms(terms: dict[int, tuple[int, ...]], copy: Graph) -> dict[int, int]:
    """Given negated ANDs and their inputs, map those that share inputs to one literal for all."""
    holders: dict[int, list[int]] = defaultdict(list)
    for term, parts in terms.items():
        for part in parts:
            holders[part].append(term)
    replaced: dict[int, int] = {}
    for sharing in sorted(holders.values(), key=len, reverse=True):
        group = [term for term in sharing if term not in replaced]
        if len(group) > 1:
            common = set(terms[group[0]]).intersection(*(terms[term] for term in group))
            rests = [copy.all_of(p for p in terms[term] if p not in common) for term in group]
            shared = [part for part in terms[group[0]] if part in common]
            replaced |= dict.fromkeys(group, copy.all_of([*shared, copy.any_of(rests)]) ^ 1)
    return replaced


def _group_siblings(graph: Graph) -> Graph:
    """Put inputs that always appear together under a gate of their own, which may be a module."""
    parents = graph.parents()
    group_of = {member: group for group in _siblings(graph, parents) for member in group}

    def inputs_of(gate: int, copy: Graph, literals: list[int]) -> list[int]:
        inputs = []
        for literal in graph.inputs[gate]:
            group = group_of.get(literal)
            if group is None or len(group) == 1:
                inputs.append(literals[literal >> 1] ^ (literal & 1))
            elif literal == group[0]:
                inputs.append(copy.all_of([literals[part >> 1] ^ (part & 1) for part in group]))
        return inputs

    return _rebuild(graph, _in_use(graph, parents), inputs_of)


def _siblings(graph: Graph, parents: list[list[int]]) -> list[list[int]]:
    """Group the literals that feed the very same ANDs, and have nothing shared under them."""
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    is_tree = [True] * len(graph)  # Nothing under it is shared.
    for node, fed in enumerate(parents):
        is_tree[node] = all(
            is_tree[part >> 1] and len(parents[part >> 1]) == 1 for part in graph.inputs[node]
        )
        if not (node and fed and is_tree[node]):
            continue
        sign = fed[0] & 1
        if all(up != FALSE and graph.kinds[up >> 1] == ALL and up & 1 == sign for up in fed):
            groups[tuple([up ^ sign for up in fed])].append(2 * node + sign)
    return list(groups.values())
