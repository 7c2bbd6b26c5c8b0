"""A cluster as the one array that the kernels read. `kernels.dynamic` describes it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from riskapp.analysis.machine_code.kernel import Ints
from riskapp.analysis.markov.cluster import Cluster
from riskapp.analysis.markov.kernels import dynamic


def net_of(
    cluster: Cluster,
    *,
    forgets: bool = False,
    pools: Iterable[Sequence[int]] = (),
    symmetries: Iterable[Sequence[Sequence[int]]] = (),
) -> Ints:
    """Pack a cluster, with the reductions of its states that the kernels may make."""
    size = len(cluster.nodes)
    net = [0] * (dynamic.HEADER + size * dynamic.RECORD + 1)
    empty = len(net) - 1

    def listed(items: Sequence[int]) -> int:
        """Append a list, with its length in front, and give the place where it starts."""
        if not items:
            return empty
        net.extend((len(items), *items))
        return len(net) - len(items) - 1

    members = {head: cluster.members(head) for head in cluster.claimers}
    wakers = {
        member: cluster.claimers[head] for head, module in members.items() for member in module
    }
    causes = _causes(cluster)
    for number, node in enumerate(cluster.nodes):
        lists = (
            node.inputs,
            members.get(number, ()),
            causes.get(number, ()),
            wakers.get(number, ()),
            cluster.claimers.get(number, ()),
        )
        record = [node.kind, node.count, node.rate_class, node.is_cold, *map(listed, lists)]
        start = dynamic.HEADER + number * dynamic.RECORD
        net[start : start + dynamic.RECORD] = record
    groups = [
        [len(blocks[0]), *(number for block in blocks for number in block)] for blocks in symmetries
    ]
    net[dynamic.SIZE], net[dynamic.FORGETS] = size, forgets
    net[dynamic.START] = listed(_first_state(cluster))
    net[dynamic.OUTPUTS] = listed(cluster.outputs)
    net[dynamic.PAIRS] = listed([number for pair in cluster.pairs for number in pair])
    net[dynamic.POOLS] = listed([listed(pool) for pool in pools])
    net[dynamic.SYMMETRIES] = listed([listed(group) for group in groups])
    return np.array(net, np.int32)


def _causes(cluster: Cluster) -> dict[int, list[int]]:
    """For each event, the dependencies that can fail it and the restrictions that can hold it."""
    causes = defaultdict(list)
    for dependency, dependent in cluster.pairs:
        causes[dependent].append(dependency)
    for restriction in cluster.restrictions:
        for event in cluster.events_under[restriction]:
            causes[event].append(restriction)
    return causes


def _first_state(cluster: Cluster) -> list[int]:
    dependents = {dependent for _, dependent in cluster.pairs}
    slots = []
    for number, node in enumerate(cluster.nodes):
        can_sleep = node.kind in (dynamic.EVENT, dynamic.SPARE)
        slot = dynamic.AWAKE if can_sleep and node.starts_awake else 0
        if node.kind == dynamic.EVENT and node.rate_class < 0 and number not in dependents:
            slot = dynamic.SAFE
        slots.append(slot)
    for gate in cluster.of_kind(dynamic.SPARE):
        slots[cluster.nodes[gate].inputs[0]] |= dynamic.CLAIMED
    return slots
