"""Turns a binary decision diagram into the zero-suppressed diagram of its minimal cut sets.

The diagram is Minato's (1993) and the method Rauzy's (1993): the cut sets with an event are those
of the high branch, less those that hold a cut set of the low branch. A family is a set of cut sets.
"""

from __future__ import annotations

from riskapp.analysis.bdd.kernels.nodes import (
    CACHE_MASK,
    DEPTH,
    ENTRY,
    FIRST,
    FIRST_HIGH,
    FRAME,
    FRAME_LEVEL,
    HIGH,
    LEVEL,
    LOW,
    LOW_RESULT,
    NODE,
    PAUSED,
    POSITION,
    SECOND,
    SECOND_HIGH,
    STAGE,
    STEPS,
    mix,
    unique_node,
)
from riskapp.analysis.machine_code.kernel import Ints, Kernel, helper

# What a frame waits for.
_LOW_HALF, _HIGH_HALF_LESS_HIGH, _HIGH_HALF = range(3)


@helper
def zdd_node(nodes: Ints, buckets: Ints, state: Ints, level: int, low: int, high: int) -> int:
    """Give the family of the low sets, and of the high sets with this level's variable added."""
    return unique_node(nodes, buckets, state, level, low, high) if high else low


@helper
def subtract(
    nodes: Ints, buckets: Ints, cache: Ints, stack: Ints, state: Ints, supersets: int
) -> int:
    """Take from the top frame's first family the sets of its second, or also their supersets."""
    frame, steps, mask = state[DEPTH] * FRAME, state[STEPS], state[CACHE_MASK]
    first, second = stack[frame + FIRST], stack[frame + SECOND]
    while True:
        at = (first >> 1) * NODE
        level = nodes[at + LEVEL]
        while first > 1 and nodes[(second >> 1) * NODE + LEVEL] < level:
            second = nodes[(second >> 1) * NODE + LOW]
            steps -= 1
        entry = (mix(first, second) & mask) * ENTRY
        if first == 0 or first == second or (supersets and second == 1):
            result = 0
        elif second == 0 or first == 1:  # Among minimal sets, the empty one can only stand alone.
            result = first
        elif cache[entry] == first and cache[entry + 1] == second:
            result = cache[entry + 2]
        else:
            stack[frame + FIRST], stack[frame + SECOND] = first, second
            if steps <= 0:
                state[DEPTH], state[STEPS] = frame // FRAME, steps
                return PAUSED
            steps -= 1
            stack[frame + FRAME_LEVEL], stack[frame + STAGE] = level, _LOW_HALF
            first, stack[frame + FIRST_HIGH] = nodes[at + LOW], nodes[at + HIGH]
            at = (second >> 1) * NODE
            stack[frame + SECOND_HIGH] = 0
            if nodes[at + LEVEL] == level:
                second, stack[frame + SECOND_HIGH] = nodes[at + LOW], nodes[at + HIGH]
            frame += FRAME
            continue
        while frame and stack[frame - FRAME + STAGE] == _HIGH_HALF:
            frame -= FRAME
            level, low = stack[frame + FRAME_LEVEL], stack[frame + LOW_RESULT]
            result = zdd_node(nodes, buckets, state, level, low, result)
            first, second = stack[frame + FIRST], stack[frame + SECOND]
            entry = (mix(first, second) & mask) * ENTRY
            cache[entry], cache[entry + 1], cache[entry + 2] = first, second, result
        if not frame:
            state[DEPTH], state[STEPS] = 0, steps
            return result
        parent = frame - FRAME
        if stack[parent + STAGE] == _LOW_HALF:
            stack[parent + LOW_RESULT] = result
            stack[parent + STAGE] = _HIGH_HALF_LESS_HIGH if supersets else _HIGH_HALF
            first, second = stack[parent + FIRST_HIGH], stack[parent + SECOND_HIGH]
        else:
            stack[parent + STAGE] = _HIGH_HALF
            first, second = result, stack[parent + SECOND]
            if nodes[(second >> 1) * NODE + LEVEL] == stack[parent + FRAME_LEVEL]:
                second = nodes[(second >> 1) * NODE + LOW]


@Kernel
def mark_edges(start: int, stop: int, bdd: Ints, families: Ints) -> int:
    """Going backwards, mark the edges that marked edges lead to."""
    for edge in range(start, stop, -1):
        if families[edge]:
            at = (edge >> 1) * NODE
            families[bdd[at + LOW] ^ (edge & 1)] = 1
            families[bdd[at + HIGH] ^ (edge & 1)] = 1
    return 0


@Kernel
def minimise(
    nodes: Ints,
    buckets: Ints,
    cache: Ints,
    stack: Ints,
    state: Ints,
    families: Ints,
    stop: int,
    bdd: Ints,
    monotone: Ints,
) -> int:
    """Replace each marked edge's mark by its minimal cut sets, until the steps run out.

    In a monotone module, a high cut set that holds a low one is equal to it, so the plain
    difference is enough. Modules share no node, so both kinds of result can share the cache.
    """
    while state[POSITION] < stop and state[STEPS] > 0:
        edge = state[POSITION]
        if families[edge]:
            at = (edge >> 1) * NODE
            level, low = bdd[at + LEVEL], families[bdd[at + LOW] ^ (edge & 1)]
            if not state[DEPTH]:
                stack[FIRST], stack[SECOND] = families[bdd[at + HIGH] ^ (edge & 1)], low
            high = subtract(nodes, buckets, cache, stack, state, 1 - monotone[level])
            if high == PAUSED:
                break
            families[edge] = zdd_node(nodes, buckets, state, level, low, high)
            state[STEPS] -= 1
        state[POSITION] += 1
    return 0
