"""Finds the parts of a cluster that are interchangeable.

Colour refinement proposes a swap, and every edge is then checked. So a symmetry may be missed,
which only costs states, but a wrong one is never taken.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from riskapp.analysis.markov.cluster import Cluster
from riskapp.analysis.markov.kernels.dynamic import EVENT, EXCLUSION, VOTE
from riskapp.analysis.markov.races import possible_races

Blocks = list[list[int]]  # Lists of nodes, any two of which can change places, node for node.
_Edge = tuple[bool, int, int]  # Whether it leads down, its role, and the node at its other end.

_ANY_INPUT, _ANY_DEPENDENT = -1, -2


def interchangeable_blocks(cluster: Cluster) -> list[Blocks]:
    """Give the groups of blocks, those of small blocks first. No swap moves an output."""
    finder = _SwapFinder(cluster)
    groups: list[Blocks] = []
    known: set[frozenset[int]] = set()  # Nodes that some group already swaps with one another.
    for node in cluster.nodes:
        siblings = node.inputs if node.kind in (VOTE, EXCLUSION) else ()
        for alike in (*finder.alike(siblings), *finder.alike(node.dependents)):
            nodes = alike
            while len(nodes) > 1 and not any(swapped.issuperset(nodes) for swapped in known):
                blocks = finder.blocks_around(nodes)
                heads = frozenset(block[0] for block in blocks)
                if len(blocks) > 1 and not any(heads <= swapped for swapped in known):
                    groups.append(blocks)
                    known.update(map(frozenset, zip(*blocks, strict=True)))
                nodes = [other for other in nodes if other not in heads]
    return sorted(groups, key=lambda blocks: len(blocks[0]))


def spare_pools(cluster: Cluster) -> Iterator[list[int]]:
    """Find like spares that follow one another in every gate that has them, and do nothing else."""
    nodes, readers = cluster.nodes, defaultdict(set)
    for number, node in enumerate(nodes):
        for part in (*node.inputs, *node.dependents):
            readers[part].add(number)

    def likeness(unit: int) -> Hashable:
        gates, node = cluster.claimers[unit], nodes[unit]
        is_plain = node.kind == EVENT and node.count == 1 and unit not in cluster.outputs
        return (node, *gates) if is_plain and readers[unit] == set(gates) else unit

    for gate in {gates[0] for gates in cluster.claimers.values()}:
        for _, run in groupby(nodes[gate].inputs[1:], likeness):
            pool = list(run)
            rivals = cluster.claimers[pool[0]]
            lists = [list(nodes[rival].inputs) for rival in rivals]
            is_in_a_row = all(_has_run(inputs, pool) for inputs in lists)
            if len(pool) > 1 and gate == rivals[0] and is_in_a_row:
                yield pool


def _has_run(inputs: list[int], run: list[int]) -> bool:
    start = inputs.index(run[0])
    return inputs[start : start + len(run)] == run


class _SwapFinder:
    """Colours the nodes so that only those of one colour can swap, and then tries swaps."""

    def __init__(self, cluster: Cluster) -> None:
        # Where the order of dependents matters, a swap must keep each in its place.
        racing = {node for race in possible_races(cluster) for node in race.dependencies}
        self._edges: list[list[_Edge]] = [[] for _ in cluster.nodes]
        for number, node in enumerate(cluster.nodes):
            for place, part in enumerate(node.inputs):
                self._join(number, _ANY_INPUT if node.kind in (VOTE, EXCLUSION) else place, part)
            for place, part in enumerate(node.dependents):
                self._join(number, _ANY_DEPENDENT - (place if number in racing else 0), part)
        fixed = {*cluster.outputs, *racing}
        self._colours = _numbered(
            [
                number if number in fixed else replace(node, inputs=(), dependents=())
                for number, node in enumerate(cluster.nodes)
            ]
        )
        self._refine()

    def alike(self, nodes: Sequence[int]) -> list[list[int]]:
        """Group nodes by their colour."""
        by_colour = defaultdict(list)
        for node in nodes:
            by_colour[self._colours[node]].append(node)
        return list(by_colour.values())

    def blocks_around(self, nodes: Sequence[int]) -> Blocks:
        """Give the first node's block, and those of the others that can change places with it."""
        swaps = [swap for other in nodes[1:] if (swap := self._swap(nodes[0], other))]
        if not swaps:
            return [[nodes[0]]]
        smallest = min(swaps, key=len)
        block = list(smallest)
        blocks, taken = [block], set(block)
        for swap in swaps:
            if swap.keys() == set(block) and taken.isdisjoint(swap.values()):
                blocks.append([swap[node] for node in block])
                taken.update(swap.values())
        return blocks

    def _join(self, parent: int, role: int, part: int) -> None:
        self._edges[parent].append((True, role, part))
        self._edges[part].append((False, role, parent))

    def _refine(self) -> None:
        """Tell nodes apart by their neighbours' colours, until that tells no more."""
        while max(self._colours) + 1 < len(self._colours):
            colours = self._colours
            finer = _numbered(
                [
                    (own, *sorted((down, role, colours[end]) for down, role, end in edges))
                    for own, edges in zip(colours, self._edges, strict=True)
                ]
            )
            if max(finer) == max(colours):
                return
            self._colours = finer

    def _swap(self, first: int, second: int) -> dict[int, int] | None:
        """Pair off all that must move if two nodes change places, from the first one's side."""
        partner, side = {first: second, second: first}, [first]
        for node in side:  # It grows on the way.
            theirs = self._edges[partner[node]]
            ours = set(self._edges[node])
            unmatched = [edge for edge in theirs if edge not in ours]
            for down, role, end in sorted(ours.difference(theirs)):
                if end in partner:
                    continue
                wanted = (down, role, self._colours[end])
                candidates = [
                    other
                    for its_down, its_role, other in unmatched
                    if (its_down, its_role, self._colours[other]) == wanted
                    and other not in partner
                    and other != end
                ]
                if not candidates:
                    return None
                match = self._best_match(end, candidates, partner)
                partner[end], partner[match] = match, end
                side.append(end)
        if any(self._moved(node, partner) != set(self._edges[partner[node]]) for node in partner):
            return None
        return {node: partner[node] for node in side}

    def _best_match(self, node: int, candidates: list[int], partner: dict[int, int]) -> int:
        moved = self._moved(node, partner)
        return max(candidates, key=lambda other: len(moved.intersection(self._edges[other])))

    def _moved(self, node: int, partner: dict[int, int]) -> set[_Edge]:
        return {(down, role, partner.get(end, end)) for down, role, end in self._edges[node]}


def _numbered(looks: Sequence[Hashable]) -> list[int]:
    """Give equal looks the same number, counting from 0."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(look, len(numbers)) for look in looks]
