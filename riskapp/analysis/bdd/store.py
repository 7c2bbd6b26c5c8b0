"""The arrays of a diagram under construction: their growth, and the removal of dead nodes."""

import mmap
import sys
from contextlib import suppress
from typing import Any

import numpy as np

from riskapp.analysis.bdd.kernels import nodes as layout
from riskapp.analysis.bdd.kernels.nodes import COUNT, DEPTH, NODE, POSITION, STEPS
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.machine_code.kernel import Ints, Kernel
from riskapp.model.progress import Progress

# A node, its bucket and its share of the cache, with room for the copy made while growing.
BYTES_PER_NODE = 36

_FIRST_CAPACITY = 2**12
_COLLECT_FROM = 2**20  # Nodes. In a smaller table, dead ones are not worth removing.
_FULLEST = 0.8  # Any fuller, and most of the time would go into removing dead nodes.
_MOST_NODES = 2**28  # A node's place in the array must fit 32 bits.
_PLAIN_STEPS = 4_000  # At a time in plain Python, so that a job can change over or be cancelled.
_WORK_PER_STEP = 4  # In the kernels' units.
_NODES_COPIED_AT_ONCE = 2**22
_MAPPED_FROM = 2**18  # Elements.
# A job that keeps just within its memory must still end.
_STEPS_ALWAYS_ALLOWED = 100_000_000
_STEPS_PER_NODE = 10


class Store:
    """Runs a kernel that fills `results` with edges, one position after another."""

    def __init__(
        self, kernel: Kernel, results: Ints, start: int, levels: int, *arguments: Any
    ) -> None:
        self._kernel, self._arguments = kernel, arguments
        self.results = results
        self.work = self._work_at_last_growth = 0
        self._stack = np.zeros((levels + 2, layout.FRAME), np.int32)
        self._state = np.zeros(layout.STATE, np.int32)
        self._state[[COUNT, POSITION]] = 1, start
        self._nodes = np.array([[layout.TERMINAL_LEVEL, 0, 0, 0]], np.int32)
        self._buckets = self._cache = np.zeros(0, np.int32)

    @property
    def position(self) -> int:
        return int(self._state[POSITION])

    @property
    def finished(self) -> bool:
        return self.position == len(self.results)

    @property
    def size(self) -> int:
        """The bytes that it takes."""
        return len(self._nodes) * BYTES_PER_NODE

    def advance(self, steps: int, room: int, progress: Progress) -> None:
        """Work for about this many steps, in at most `room` bytes."""
        goal, most_nodes = self.work + steps, min(room // BYTES_PER_NODE, _MOST_NODES)
        while self.work < goal and not self.finished:
            if self.work > _STEPS_ALWAYS_ALLOWED + _STEPS_PER_NODE * most_nodes:
                raise TooLargeError
            if self._free() <= 0 or not len(self._buckets):
                self._make_room(len(self._nodes), most_nodes, progress)
            elif self._cache_is_overworked() and 2 * len(self._nodes) <= most_nodes:
                self._make_room(4 * len(self._nodes), most_nodes, progress)
            allowed = min(goal - self.work, self._free())
            job = _WORK_PER_STEP * (self.work + len(self.results))
            if not self._kernel.runs_compiled(job, progress):
                allowed = min(allowed, _PLAIN_STEPS)
            self._state[STEPS] = allowed
            tables = (self._nodes, self._buckets, self._cache, self._stack, self._state)
            self._kernel.run(
                job, progress, *tables, self.results, len(self.results), *self._arguments
            )
            self.work += allowed - int(self._state[STEPS])

    def extract(self, wanted: Ints, progress: Progress) -> tuple[Ints, Ints]:
        """End the work, and give the nodes that some edges need and the edges' new numbers."""
        self._buckets = self._cache = np.zeros(0, np.int32)
        self._collect([wanted], progress)
        nodes, self._nodes = self._nodes[: self._state[COUNT]].copy(), self._nodes[:1].copy()
        return nodes, wanted

    def forget_dead_results(self) -> None:
        """Set to 0 the results that nothing will read again."""

    def _free(self) -> int:
        # Each frame on the stack will still make a node, and so may the position itself.
        return len(self._nodes) - int(self._state[COUNT] + self._state[DEPTH]) - 2

    def _cache_is_overworked(self) -> bool:
        """Many steps may make few nodes. Without a larger cache they would be repeated for ever."""
        return self.work - self._work_at_last_growth > 2 * len(self._nodes)

    def _make_room(self, capacity: int, most_nodes: int, progress: Progress) -> None:
        """Remove the dead nodes of a large table, then grow it and rebuild its hash table."""
        self._work_at_last_growth = self.work
        self._buckets = self._cache = np.zeros(0, np.int32)
        if len(self._nodes) >= min(_COLLECT_FROM, most_nodes):
            self.forget_dead_results()
            frames = self._stack[: self._state[DEPTH] + 1, : layout.EDGES_IN_FRAME]
            self._drop_stale_edges()
            self._collect([self.results[: self.position], frames], progress)
        count = int(self._state[COUNT])
        needed = count + int(self._state[DEPTH]) + 2
        capacity = min(max(capacity, _FIRST_CAPACITY, 4 * needed), most_nodes)
        if needed > _FULLEST * capacity:
            raise TooLargeError
        if capacity != len(self._nodes):
            larger = _zeros(capacity * NODE).reshape(-1, NODE)
            for start in range(0, count, _NODES_COPIED_AT_ONCE):
                progress.check()
                piece = slice(start, min(start + _NODES_COPIED_AT_ONCE, count))
                larger[piece] = self._nodes[piece]
            self._nodes = larger
        buckets = 1 << (capacity - 1).bit_length()
        entries = max(buckets // 4, 2)
        self._buckets = _zeros(buckets)
        self._cache = _zeros(entries * layout.ENTRY)
        self._state[[layout.BUCKET_MASK, layout.CACHE_MASK]] = buckets - 1, entries - 1
        layout.fill_buckets.sweep(
            range(1, count), progress, self._nodes, self._buckets, self._state, work=self.work
        )

    def _drop_stale_edges(self) -> None:
        """Clear what earlier operations left on the stack, so that it keeps no node alive."""
        depth = int(self._state[DEPTH])
        self._stack[depth, layout.LOW_RESULT if depth else 0 : layout.EDGES_IN_FRAME] = 0
        frames = self._stack[:depth]
        frames[frames[:, layout.STAGE] == 0, layout.LOW_RESULT] = 0

    def _collect(self, edge_arrays: list[Ints], progress: Progress) -> None:
        """Keep only the nodes that these edges lead to, and renumber the edges in place."""
        count = int(self._state[COUNT])
        moved = _zeros(count)
        for edges in edge_arrays:
            moved[edges >> 1] = 1
        layout.mark_children.sweep(range(count - 1, 0, -1), progress, self._nodes, moved)
        moved[0], self._state[COUNT] = 0, 1
        layout.move_marked.sweep(range(1, count), progress, self._nodes, moved, self._state)
        for edges in edge_arrays:
            edges[...] = 2 * moved[edges >> 1] + (edges & 1)


def _zeros(count: int) -> Ints:
    """Take a large array straight from the system, which gets it back at once when it is freed.

    The C library would keep it for the thread that asked, and so pass the memory limit. Windows
    gives large blocks back anyway, and would charge a copy-on-write map twice.
    """
    if count < _MAPPED_FROM or sys.platform == "win32":
        return np.zeros(count, np.int32)
    try:
        memory = mmap.mmap(-1, 4 * count, access=mmap.ACCESS_COPY)
    except OSError:
        raise MemoryError from None
    if sys.platform == "linux":
        with suppress(OSError):  # Large pages make scattered reads faster, where there are any.
            memory.madvise(mmap.MADV_HUGEPAGE)
    return np.frombuffer(memory, np.int32)
