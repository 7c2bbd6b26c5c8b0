"""Builds binary decision diagrams (Bryant, 1986).

Edges can be negated and results are cached, as in Brace, Rudell and Bryant (1990).
A low edge is never negated, so each function has one form.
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

# An instruction is a pair: the two operands of an AND, or VARIABLE and a level. An operand is
# twice the number of an earlier instruction, plus 1 where it is negated. Instruction 0 is false.
VARIABLE = -1


@helper
def bdd_node(nodes: Ints, buckets: Ints, state: Ints, level: int, low: int, high: int) -> int:
    """Give the edge to the function with these two halves, in its one normal form."""
    if low == high:
        return low
    negated = low & 1
    return unique_node(nodes, buckets, state, level, low ^ negated, high ^ negated) ^ negated


@helper
def halves(nodes: Ints, edge: int, level: int) -> tuple[int, int]:
    """The function with the variable of this level false, and with it true."""
    at = (edge >> 1) * NODE
    if nodes[at + LEVEL] != level:
        return edge, edge
    return nodes[at + LOW] ^ (edge & 1), nodes[at + HIGH] ^ (edge & 1)


@helper
def conjoin(nodes: Ints, buckets: Ints, cache: Ints, stack: Ints, state: Ints) -> int:
    """AND the operands of the top frame, and finish the frames under it.

    This is the usual recursion on low and high halves, with its stack in an array so that it can
    pause. It gives the result's edge, or PAUSED.
    """
    frame, steps, mask = state[DEPTH] * FRAME, state[STEPS], state[CACHE_MASK]
    first, second = stack[frame + FIRST], stack[frame + SECOND]
    while True:
        first, second = min(first, second), max(first, second)
        if first == 0 or first == second ^ 1:
            result = 0
        elif first == 1 or first == second:
            result = second
        else:
            entry = (mix(first, second) & mask) * ENTRY
            if cache[entry] == first and cache[entry + 1] == second:
                result = cache[entry + 2]
            else:
                stack[frame + FIRST], stack[frame + SECOND] = first, second
                if steps <= 0:
                    state[DEPTH], state[STEPS] = frame // FRAME, steps
                    return PAUSED
                steps -= 1
                level = min(nodes[(first >> 1) * NODE + LEVEL], nodes[(second >> 1) * NODE + LEVEL])
                first, stack[frame + FIRST_HIGH] = halves(nodes, first, level)
                second, stack[frame + SECOND_HIGH] = halves(nodes, second, level)
                stack[frame + FRAME_LEVEL], stack[frame + STAGE] = level, 0
                frame += FRAME
                continue
        while frame and stack[frame - FRAME + STAGE]:
            frame -= FRAME
            level, low = stack[frame + FRAME_LEVEL], stack[frame + LOW_RESULT]
            result = bdd_node(nodes, buckets, state, level, low, result)
            first, second = stack[frame + FIRST], stack[frame + SECOND]
            entry = (mix(first, second) & mask) * ENTRY
            cache[entry], cache[entry + 1], cache[entry + 2] = first, second, result
        if not frame:
            state[DEPTH], state[STEPS] = 0, steps
            return result
        parent = frame - FRAME
        stack[parent + LOW_RESULT], stack[parent + STAGE] = result, 1
        first, second = stack[parent + FIRST_HIGH], stack[parent + SECOND_HIGH]


@Kernel
def run_program(
    nodes: Ints,
    buckets: Ints,
    cache: Ints,
    stack: Ints,
    state: Ints,
    results: Ints,
    stop: int,
    program: Ints,
) -> int:
    """Carry out instructions up to `stop`, or until the steps run out."""
    while state[POSITION] < stop and state[STEPS] > 0:
        position = state[POSITION]
        first, second = program[2 * position], program[2 * position + 1]
        if first == VARIABLE:
            result = unique_node(nodes, buckets, state, second, 0, 1)
        else:
            if not state[DEPTH]:
                stack[FIRST] = results[first >> 1] ^ (first & 1)
                stack[SECOND] = results[second >> 1] ^ (second & 1)
            result = conjoin(nodes, buckets, cache, stack, state)
            if result == PAUSED:
                break
        results[position] = result
        state[POSITION] += 1
        state[STEPS] -= 1
    return 0
