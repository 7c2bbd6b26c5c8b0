"""The likeliest orders of failure that fail a cluster's one output."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from riskapp.analysis.machine_code.kernel import Floats
from riskapp.analysis.markov.chain import Chain, first_states
from riskapp.analysis.markov.cluster import Cluster
from riskapp.analysis.markov.transient import pattern_law
from riskapp.model.progress import Progress

_STATES_SEARCHED = 5_000
_PATHS_TRIED = 2_000

Order = tuple[int, ...]  # Rate classes, each of which must be that of one event.


def leading_orders(
    cluster: Cluster, rates: Floats, hours: float, most: int, progress: Progress
) -> list[tuple[Order, float]]:
    """Give orders with the probability of just those failures, so ordered, within the time.

    An order that only adds failures to another is left out. The search covers the states
    nearest the start, so in a large cluster a long order may be missed.
    """
    chain = first_states(cluster, _STATES_SEARCHED, progress)
    flows = chain.weights * rates[chain.codes]
    exits = np.bincount(chain.sources, flows, len(chain.start)).astype(float)
    found: dict[Order, float] = {}
    for first, moves in _paths(chain, flows, exits, hours):
        # An event of several stages fails with the last of them.
        classes = (chain.codes[list(moves)] // 2).tolist()
        latest_first = dict.fromkeys(reversed(classes))
        order = tuple(reversed(latest_first))
        if order not in found and len(found) == most:
            break
        if order in found or not any(_lies_within(other, order) for other in found):
            chance = _path_probability(flows[list(moves)], exits[chain.sources[list(moves)]], hours)
            found[order] = found.get(order, 0.0) + chain.start[first] * chance
    return sorted(found.items(), key=lambda item: -item[1])


def _paths(
    chain: Chain, flows: Floats, exits: Floats, hours: float
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Give first states and moves that end in failure, the likeliest first by a rough measure."""
    leaving = defaultdict(list)
    for move, source in enumerate(chain.sources.tolist()):
        leaving[source].append(move)
    firsts = np.flatnonzero(chain.start).tolist()
    waiting: list[tuple[float, int, tuple[int, ...]]] = sorted(
        (-chain.start[first], first, ()) for first in firsts
    )
    for _ in range(_PATHS_TRIED):
        if not waiting:
            return
        score, first, moves = heapq.heappop(waiting)
        state = chain.targets[moves[-1]] if moves else first
        if chain.patterns[state]:
            yield first, moves
            continue
        for move in leaving[state]:
            in_time = -math.expm1(-exits[state] * hours / (len(moves) + 1))
            heapq.heappush(
                waiting, (score * in_time * flows[move] / exits[state], first, (*moves, move))
            )


def _lies_within(short: Order, long: Order) -> bool:
    """Whether the long order has all the failures of the short one, in the same order."""
    return tuple(item for item in long if item in short) == short


def _path_probability(flows: Floats, exits: Floats, hours: float) -> float:
    """The chance of taking each move when its state is left, and of being through in time."""
    steps = np.arange(len(flows), dtype=np.int32)
    places = np.arange(len(flows) + 1)
    line = Chain(
        start=(places == 0).astype(float),
        sources=steps,
        targets=steps + 1,
        codes=steps,
        weights=np.ones(len(flows)),
        patterns=(places == len(flows)).astype(np.int64),
        depth=len(flows),
    )
    in_time = pattern_law(line, exits, np.array([hours]), Progress())[1][0]
    return float(in_time * np.prod(flows / exits))
