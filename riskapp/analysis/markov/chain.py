"""A cluster's Markov chain. Nothing is repaired, so it has no cycle."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.machine_code.kernel import Floats, Ints
from riskapp.analysis.markov.cluster import Cluster
from riskapp.analysis.markov.kernels import dynamic
from riskapp.analysis.markov.kernels import states as kernels
from riskapp.analysis.markov.net import net_of
from riskapp.analysis.markov.symmetry import Blocks, interchangeable_blocks, spare_pools
from riskapp.model.progress import Progress

MOST_STATES = 1_000_000
_MOST_SLOTS = 60_000_000  # States times nodes, of 4 bytes each.
_MOST_MOVES = 8_000_000
_FIRST_ROOM = 32
_WORK_PER_SLOT = 8  # Of one move, in the kernels' units.
_SLOTS_BETWEEN_CHECKS = 5_000_000
_STATES_WORTH_REPORTING = 10_000
_TOO_SMALL_TO_SORT = 6  # Nodes. Looking for symmetry would take longer than doing without.


@dataclass(frozen=True, slots=True, kw_only=True)
class Chain:
    """A chain's moves, as parallel arrays, without their rates.

    A move's rate is its weight times the rate that its code picks: twice the rate class of the
    event that fails, plus 1 if that is asleep.
    """

    start: Floats  # The probability of each state at time 0.
    sources: Ints
    targets: Ints
    codes: Ints
    weights: Floats
    patterns: NDArray[np.int64]  # For each state, a bit for each output that has failed.
    depth: int  # No path has more moves.
    symmetries: tuple[Blocks, ...] = ()

    @property
    def size(self) -> int:
        return len(self.start)

    def first_alike(self, node: int) -> int:
        """Give the first of the nodes with which this one can change places."""
        swaps: nx.Graph[int] = nx.empty_graph([node])
        for blocks in self.symmetries:
            for nodes in zip(*blocks, strict=True):
                nx.add_path(swaps, nodes)
        return min(nx.node_connected_component(swaps, node))


def build_chain(
    cluster: Cluster, progress: Progress, *, forgets: bool = True, sorts: bool = True
) -> Chain:
    """Generate the whole chain, or raise `TooLargeError`. The two reductions can be left out."""
    size = len(cluster.nodes)
    symmetries = interchangeable_blocks(cluster) if sorts and size > _TOO_SMALL_TO_SORT else []
    pools = spare_pools(cluster) if sorts else ()
    search = _ChainSearch(net_of(cluster, forgets=forgets, pools=pools, symmetries=symmetries))
    if not search.run(min(MOST_STATES, _MOST_SLOTS // size), progress):
        raise TooLargeError("The Markov chain")
    return _chain(cluster, search, symmetries)


def first_states(cluster: Cluster, most: int, progress: Progress) -> Chain:
    """Generate the states nearest the start, unsorted so that each move keeps its event."""
    search = _ChainSearch(net_of(cluster, forgets=True))
    search.run(most, progress)
    return _chain(cluster, search, [])


class _ChainSearch:
    """The arrays of a breadth-first search, which grow as it goes."""

    def __init__(self, net: Ints) -> None:
        self._net, self._size = net, int(net[dynamic.SIZE])
        room = _FIRST_ROOM + 2 * self._size
        self._counts = np.zeros(kernels.COUNTS, np.int32)
        self._states = np.empty((0, self._size), np.int32)
        self._moves = np.empty((room, kernels.MOVE), np.int32)
        self._make_room(room, Progress())

    @property
    def states(self) -> Ints:
        return self._states[: self._counts[kernels.STATES]]

    @property
    def moves(self) -> Ints:
        return self._moves[: self._counts[kernels.MOVES]]

    def run(self, most_states: int, progress: Progress) -> bool:
        """Search until the chain is whole, or past a limit. Gives whether it is whole."""
        size, counts = self._size, self._counts
        rows = np.zeros(kernels.ROWS * size, np.int32)
        while True:
            found = len(self.moves)
            most_moves = min(len(self._moves), found + size + _SLOTS_BETWEEN_CHECKS // size)
            arrays = (self._net, rows, self._states, self._table, self._moves, counts)
            work = _WORK_PER_SLOT * size * most_moves
            kernels.expand_states.run(work, progress, *arrays, len(self._states), most_moves)
            if counts[kernels.EXPANDED] == counts[kernels.STATES]:
                return len(self.states) <= most_states
            if len(self.states) + size > most_states or len(self.moves) + size > _MOST_MOVES:
                return False
            if len(self.states) > _STATES_WORTH_REPORTING:
                progress.report(None, f"Building a Markov chain: {len(self.states):,} states")
            if len(self.states) + size > len(self._states):
                self._make_room(min(4 * len(self._states), most_states + size), progress)
            if len(self.moves) + size > len(self._moves):
                self._moves = _enlarged(self.moves, min(4 * len(self._moves), _MOST_MOVES))

    def _make_room(self, states: int, progress: Progress) -> None:
        self._states = _enlarged(self.states, states)
        self._table = np.zeros(2 ** (states.bit_length() + 1), np.int32)
        mask = self._counts[kernels.MASK] = len(self._table) - 1
        known = range(len(self.states))
        arguments = (self._size, self._states, self._table, mask)
        kernels.enter_states.sweep(known, progress, *arguments, work=len(known) * self._size)


def _enlarged(rows: Ints, count: int) -> Ints:
    larger = np.empty((count, rows.shape[1]), np.int32)
    larger[: len(rows)] = rows
    return larger


def _chain(cluster: Cluster, search: _ChainSearch, symmetries: list[Blocks]) -> Chain:
    """Turn the states and moves that a search has found into a chain with no instant moves."""
    sources, targets, codes = search.moves.T
    weights, start = np.ones(len(codes)), np.zeros(len(search.states))
    start[0] = 1.0
    if (is_draw := codes < 0).any():
        landing = _after_draws(cluster, search.moves[is_draw], len(start))
        start = landing[[0]].toarray()[0]
        spread = landing[targets[~is_draw]].tocoo()
        sources, codes = sources[~is_draw][spread.row], codes[~is_draw][spread.row]
        targets, weights = spread.col.astype(np.int32), spread.data
    have_failed = (search.states[:, list(cluster.outputs)] & dynamic.STATUS) == dynamic.FAILED
    return Chain(
        start=start,
        sources=np.ascontiguousarray(sources),
        targets=np.ascontiguousarray(targets),
        codes=np.ascontiguousarray(codes),
        weights=weights,
        patterns=have_failed @ (1 << np.arange(len(cluster.outputs), dtype=np.int64)),
        depth=sum(node.count for node in cluster.nodes if node.rate_class >= 0),
        symmetries=tuple(symmetries),
    )


def _after_draws(cluster: Cluster, draws: Ints, count: int) -> sparse.csr_array:
    """A draw takes no time. Give, for each state, the chances of those in which it then rests."""
    sources, targets, codes = draws.T
    dependencies, has_missed = np.divmod(~codes, 2)  # As `kernels.MOVE` describes.
    acts = np.array([node.probability for node in cluster.nodes])[dependencies]
    resting = np.setdiff1d(np.arange(count), sources)
    chances = np.concatenate([np.where(has_missed, 1 - acts, acts), np.ones(len(resting))])
    places = (np.concatenate([sources, resting]), np.concatenate([targets, resting]))
    step = landing = sparse.csr_array((chances, places), shape=(count, count))
    while np.isin(landing.indices, sources).any():
        landing = step @ landing
        if landing.nnz > _MOST_MOVES:
            raise TooLargeError("The Markov chain")
    return landing
