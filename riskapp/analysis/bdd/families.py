"""The zero-suppressed diagram of a tree's minimal cut sets, and their exact count."""

from dataclasses import dataclass

import numpy as np

from riskapp.analysis.bdd.diagram import DecisionDiagram
from riskapp.analysis.bdd.kernels import zdd
from riskapp.analysis.bdd.kernels.nodes import HIGH, LEVEL, LOW
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.store import Store
from riskapp.analysis.machine_code.kernel import Floats, Ints, Kernel
from riskapp.model.progress import Progress

_STEPS_BETWEEN_REPORTS = 2**20
_NODES_BETWEEN_CHECKS = 2**10
_BYTES_TO_COUNT_A_NODE = 150


@dataclass(frozen=True, slots=True)
class Families:
    """A zero-suppressed diagram. Each node is a family: a set of cut sets.

    A node stands for its low sets, and its high sets joined with each set of what it tests.
    """

    nodes: Ints
    root: int
    event_count: int
    tested: Ints  # By level: a module's family, or an event's pseudo-edge after the last node.

    @property
    def first_event(self) -> int:
        """The pseudo-edge of the first event."""
        return 2 * len(self.nodes)

    def fold(
        self, kernel: Kernel, ends: tuple[float, float], by_event: Floats, progress: Progress
    ) -> Floats:
        """Run a pass up the diagram, from values for the two terminals and for the events."""
        values = np.zeros(self.first_event + 2 * self.event_count)
        values[:2], values[self.first_event :: 2] = ends, by_event
        kernel.sweep(range(1, len(self.nodes)), progress, self.nodes, self.tested, values)
        return values


def minimal_cut_sets(diagram: DecisionDiagram, room: int, progress: Progress) -> Families:
    """Find the minimal cut sets of a diagram's first root, or raise `TooLargeError`."""
    is_module = diagram.tested < diagram.first_event
    roots = np.append(diagram.tested[is_module], diagram.roots[0])
    families = np.zeros(diagram.first_event, np.int32)
    families[roots] = 1
    zdd.mark_edges.sweep(range(len(families) - 1, 1, -1), progress, diagram.nodes, families)
    families[:2] = 0, 1
    store = Store(zdd.minimise, families, 2, len(diagram.tested), diagram.nodes, diagram.monotone)
    try:
        while not store.finished:
            progress.report(store.position / len(families), "Finding the minimal cut sets")
            store.advance(_STEPS_BETWEEN_REPORTS, room - 2 * diagram.nodes.nbytes, progress)
    except MemoryError:
        raise TooLargeError from None
    nodes, roots = store.extract(families[roots], progress)
    if len(nodes) * _BYTES_TO_COUNT_A_NODE > room - diagram.nodes.nbytes:
        raise TooLargeError
    tested = diagram.tested + np.int32(2 * len(nodes) - diagram.first_event)
    tested[is_module] = roots[:-1]
    return Families(nodes, int(roots[-1]), diagram.event_count, tested)


def count_by_order(families: Families, progress: Progress) -> dict[int, int]:
    """Count the sets of each size exactly, however many they are.

    A family's counts are the digits of one integer, in a base above any count. Adding such
    integers unites families, and multiplying them joins each set of one with each of the other.
    """
    total, _ = _count(families, 0, progress)
    digit_bytes = total.bit_length() // 8 + 1
    packed, lowest = _count(families, 8 * digit_bytes, progress)
    digits = packed.to_bytes(packed.bit_length() // 8 + 1, "little")
    counts = (
        int.from_bytes(digits[start : start + digit_bytes], "little")
        for start in range(0, len(digits), digit_bytes)
    )
    return {order: count for order, count in enumerate(counts, start=lowest) if count}


def _count(families: Families, digit_bits: int, progress: Progress) -> tuple[int, int]:
    """Give the root's packed counts, and the order that its lowest digit stands for."""
    nodes, size = families.nodes, len(families.nodes)
    tests = np.append(0, families.tested[nodes[1:, LEVEL]])
    # Places in the lists below: the two terminals, the nodes, and one for all events.
    edges = np.stack([nodes[:, LOW], nodes[:, HIGH], np.minimum(tests, 2 * size)], axis=1)
    places = (edges >> 1) + (edges > 0)
    root = (families.root >> 1) + (families.root > 0)
    last_use = np.zeros(size + 2, np.int32)
    np.maximum.at(last_use, places, np.arange(1, size + 1, dtype=np.int32)[:, None])
    last_use[[0, 1, size + 1, root]] = 0
    counts, lowest = [0] * (size + 2), [0] * (size + 2)
    counts[1] = 1  # The empty set.
    counts[size + 1] = lowest[size + 1] = 1  # An event is one set, of order 1.
    expires = last_use.data  # Counts can be huge, so each is dropped after its last use.
    for start in range(1, size, _NODES_BETWEEN_CHECKS):
        progress.check()
        rows = places[start : start + _NODES_BETWEEN_CHECKS].tolist()
        for place, (low, high, test) in enumerate(rows, start=start + 1):
            with_it, order = counts[high] * counts[test], lowest[high] + lowest[test]
            gap = lowest[low] - order if counts[low] else 0
            if gap >= 0:
                counts[place], lowest[place] = with_it + (counts[low] << gap * digit_bits), order
            else:
                counts[place] = counts[low] + (with_it << -gap * digit_bits)
                lowest[place] = order + gap
            for used in (low, high, test):
                if expires[used] == place:
                    counts[used] = 0
    return counts[root], lowest[root]
