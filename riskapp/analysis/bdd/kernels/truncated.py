"""Builds diagrams that bound a function from below and above, by giving up on unlikely paths.

Each branch has a cost, the logarithm of how unlikely it is. Where a path has cost more than the
budget, an AND is not worked out: false bounds it from below, and either operand from above.
"""

from __future__ import annotations

from riskapp.analysis.bdd.kernels.bdd import VARIABLE, bdd_node, halves
from riskapp.analysis.bdd.kernels.nodes import (
    BUDGET,
    CACHE_MASK,
    DEPTH,
    ENTRY,
    FIRST,
    FIRST_HIGH,
    FRAME,
    FRAME_LEVEL,
    LEVEL,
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

# The budget noted for a result in which no path was cut short.
_EXACT = 2**31 - 1
# What a frame knows of its low half.
_PENDING, _CUT_SHORT, _WHOLE = range(3)


@helper
def bound_conjunction(
    nodes: Ints, buckets: Ints, cache: Ints, stack: Ints, state: Ints, costs: Ints, above: int
) -> int:
    """As `conjoin`, but give a bound on the AND: from above if `above` is 1, else from below.

    Cache entries alternate between the two sides, and note the budget that they were found with.
    """
    frame, steps, mask = state[DEPTH] * FRAME, state[STEPS], state[CACHE_MASK]
    first, second, budget = stack[frame + FIRST], stack[frame + SECOND], stack[frame + BUDGET]
    while True:
        first, second = min(first, second), max(first, second)
        entry = ((mix(first, second) << 1 | above) & mask) * ENTRY
        exact = True
        if first == 0 or first == second ^ 1:
            result = 0
        elif first == 1 or first == second:
            result = second
        elif cache[entry] == first and cache[entry + 1] == second and cache[entry + 3] >= budget:
            result, exact = cache[entry + 2], cache[entry + 3] == _EXACT
        elif budget < 0:
            # An edge that is not negated is false at rest, and so likely the tighter bound.
            operand = first if second & 1 else second
            result, exact = operand if above else 0, False
        else:
            stack[frame + FIRST], stack[frame + SECOND] = first, second
            stack[frame + BUDGET] = budget
            if steps <= 0:
                state[DEPTH], state[STEPS] = frame // FRAME, steps
                return PAUSED
            steps -= 1
            level = min(nodes[(first >> 1) * NODE + LEVEL], nodes[(second >> 1) * NODE + LEVEL])
            first, stack[frame + FIRST_HIGH] = halves(nodes, first, level)
            second, stack[frame + SECOND_HIGH] = halves(nodes, second, level)
            stack[frame + FRAME_LEVEL], stack[frame + STAGE] = level, _PENDING
            budget -= costs[2 * level]
            frame += FRAME
            continue
        while frame and stack[frame - FRAME + STAGE] != _PENDING:
            frame -= FRAME
            level, low = stack[frame + FRAME_LEVEL], stack[frame + LOW_RESULT]
            result = bdd_node(nodes, buckets, state, level, low, result)
            first, second = stack[frame + FIRST], stack[frame + SECOND]
            entry = ((mix(first, second) << 1 | above) & mask) * ENTRY
            cache[entry], cache[entry + 1] = first, second
            exact = exact and stack[frame + STAGE] == _WHOLE
            cache[entry + 2], cache[entry + 3] = result, _EXACT if exact else stack[frame + BUDGET]
        if not frame:
            state[DEPTH], state[STEPS] = 0, steps
            return result
        parent = frame - FRAME
        stack[parent + LOW_RESULT], stack[parent + STAGE] = result, _WHOLE if exact else _CUT_SHORT
        first, second = stack[parent + FIRST_HIGH], stack[parent + SECOND_HIGH]
        budget = stack[parent + BUDGET] - costs[2 * stack[parent + FRAME_LEVEL] + 1]


@Kernel
def bound_program(
    nodes: Ints,
    buckets: Ints,
    cache: Ints,
    stack: Ints,
    state: Ints,
    results: Ints,
    stop: int,
    program: Ints,
    costs: Ints,
    budget: int,
) -> int:
    """As `run_program`, with a result for each operand: a function that implies it."""
    while state[POSITION] < stop and state[STEPS] > 0:
        position = state[POSITION]
        negated = position & 1
        first, second = program[position - negated], program[position - negated + 1]
        if first == VARIABLE:
            result = unique_node(nodes, buckets, state, second, 0, 1)
        else:
            if not state[DEPTH]:
                stack[FIRST] = results[first ^ negated] ^ negated
                stack[SECOND] = results[second ^ negated] ^ negated
                stack[BUDGET] = budget
            result = bound_conjunction(nodes, buckets, cache, stack, state, costs, negated)
            if result == PAUSED:
                break
        results[position] = result ^ negated
        state[POSITION] += 1
        state[STEPS] -= 1
    return 0
