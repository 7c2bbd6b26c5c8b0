"""The node table that binary (BDD) and zero-suppressed (ZDD) decision diagrams share.

A node comes after its children. An edge is twice a node's number, plus 1 where it is negated.
Node 0 is the terminal, so edge 0 is false (or no cut set) and edge 1 is true (or the empty one).
"""

from __future__ import annotations

from riskapp.analysis.machine_code.kernel import Ints, Kernel, helper

# A node's fields. Lower levels are nearer the root. NEXT chains the nodes of one hash bucket.
LEVEL, LOW, HIGH, NEXT = range(4)
NODE = 4
TERMINAL_LEVEL = 2**31 - 1

# A cache entry: two operands, their result and, where paths are cut short, its budget.
ENTRY = 4

# A stack frame: an operation's operands, its low result, and the operands of its high half.
FIRST, SECOND, LOW_RESULT, FIRST_HIGH, SECOND_HIGH, FRAME_LEVEL, STAGE, BUDGET = range(8)
FRAME = 8
EDGES_IN_FRAME = 5

# The state, which lets a kernel pause when STEPS runs out. A step makes at most one node.
COUNT, BUCKET_MASK, CACHE_MASK, STEPS, POSITION, DEPTH = range(6)
STATE = 6
PAUSED = -1


@helper
def mix(first: int, second: int) -> int:
    """Hash two edges. It stays below 2^63, so that Python and machine code agree."""
    mixed = first * 0x5BD1E995 + second * 0x7FEB352D
    return (mixed >> 15) ^ (mixed >> 33)


@helper
def bucket_of(level: int, low: int, high: int, state: Ints) -> int:
    """Give the hash bucket of the node with these fields."""
    return int((mix(low, high) + level) & state[BUCKET_MASK])


@helper
def unique_node(nodes: Ints, buckets: Ints, state: Ints, level: int, low: int, high: int) -> int:
    """Give the edge to the one node with these fields, making it if need be."""
    bucket = bucket_of(level, low, high, state)
    count = state[COUNT]
    # The newest node has no parent yet, which often saves a search through cold memory.
    if count == 1 or max(low, high) >> 1 != count - 1:
        node = buckets[bucket]
        while node:
            at = node * NODE
            if nodes[at + LOW] == low and nodes[at + HIGH] == high and nodes[at + LEVEL] == level:
                return int(2 * node)
            node = nodes[at + NEXT]
    at = count * NODE
    nodes[at + LEVEL] = level
    nodes[at + LOW] = low
    nodes[at + HIGH] = high
    nodes[at + NEXT] = buckets[bucket]
    buckets[bucket] = count
    state[COUNT] = count + 1
    return int(2 * count)


@Kernel
def mark_children(start: int, stop: int, nodes: Ints, moved: Ints) -> int:
    """Going backwards, mark all that marked nodes lead to."""
    for node in range(start, stop, -1):
        if moved[node]:
            moved[nodes[node * NODE + LOW] >> 1] = 1
            moved[nodes[node * NODE + HIGH] >> 1] = 1
    return 0


@helper
def moved_edge(moved: Ints, edge: int) -> int:
    """Give an edge's new number, once its node has been moved."""
    return int(2 * moved[edge >> 1] + (edge & 1))


@Kernel
def move_marked(start: int, stop: int, nodes: Ints, moved: Ints, state: Ints) -> int:
    """Close the gaps between marked nodes, turning each mark into the node's new number."""
    count = state[COUNT]
    for node in range(start, stop):
        if moved[node]:
            nodes[count * NODE + LEVEL] = nodes[node * NODE + LEVEL]
            nodes[count * NODE + LOW] = moved_edge(moved, nodes[node * NODE + LOW])
            nodes[count * NODE + HIGH] = moved_edge(moved, nodes[node * NODE + HIGH])
            moved[node] = count
            count += 1
    state[COUNT] = count
    return 0


@Kernel
def fill_buckets(start: int, stop: int, nodes: Ints, buckets: Ints, state: Ints) -> int:
    """Enter nodes in a new, empty hash table."""
    for node in range(start, stop):
        at = node * NODE
        bucket = bucket_of(nodes[at + LEVEL], nodes[at + LOW], nodes[at + HIGH], state)
        nodes[at + NEXT] = buckets[bucket]
        buckets[bucket] = node
    return 0
