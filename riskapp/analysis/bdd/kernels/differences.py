"""Birnbaum importance where an event changes the top by less than rounding does.

The difference of two nearly equal probabilities is then taken apart by their top variable, again
and again, until each part is either nothing or a difference that loses few digits.
"""

from __future__ import annotations

from riskapp.analysis.bdd.kernels.bdd import halves
from riskapp.analysis.bdd.kernels.nodes import HIGH, LEVEL, LOW, NODE, mix
from riskapp.analysis.machine_code.kernel import Floats, Ints, Kernel, helper

# A difference that is at least this share of its terms keeps about ten digits.
SAFE_SHARE = 1e-5

# A stack frame: two edges, and whether their low half is done.
_FIRST, _SECOND, _LOW_DONE = range(3)
PAIR_FRAME = 3

# The settings: the memo's mask, and the steps left before plain subtraction has to do.
MEMO_MASK, STEPS_LEFT = range(2)


@helper
def top_level(nodes: Ints, first: int, second: int) -> int:
    """Give the level of the first variable that either edge tests."""
    return int(min(nodes[(first >> 1) * NODE + LEVEL], nodes[(second >> 1) * NODE + LEVEL]))


@helper
def difference(
    first: int,
    second: int,
    nodes: Ints,
    tested: Ints,
    values: Floats,
    stack: Ints,
    low_halves: Floats,
    pairs: Ints,
    memo: Floats,
    settings: Ints,
) -> float:
    """The probability of one edge less that of another."""
    depth = 0
    while True:
        more, less = values[first], values[second]
        if more + less > 1.0:
            more, less = values[second ^ 1], values[first ^ 1]
        result = more - less
        if first != second and abs(result) < SAFE_SHARE * (more + less):
            entry = mix(first, second) & settings[MEMO_MASK]
            if pairs[2 * entry] == first and pairs[2 * entry + 1] == second:
                result = memo[entry]
            elif settings[STEPS_LEFT] > 0:
                settings[STEPS_LEFT] -= 1
                at, level = depth * PAIR_FRAME, top_level(nodes, first, second)
                stack[at + _FIRST], stack[at + _SECOND], stack[at + _LOW_DONE] = first, second, 0
                first, second = halves(nodes, first, level)[0], halves(nodes, second, level)[0]
                depth += 1
                continue
        while depth:
            at = (depth - 1) * PAIR_FRAME
            first, second = stack[at + _FIRST], stack[at + _SECOND]
            level = top_level(nodes, first, second)
            if not stack[at + _LOW_DONE]:
                stack[at + _LOW_DONE], low_halves[depth] = 1, result
                first, second = halves(nodes, first, level)[1], halves(nodes, second, level)[1]
                break
            result = values[tested[level]] * result + values[tested[level] ^ 1] * low_halves[depth]
            entry = mix(first, second) & settings[MEMO_MASK]
            pairs[2 * entry], pairs[2 * entry + 1], memo[entry] = first, second, result
            depth -= 1
        if not depth:
            return float(result)


@Kernel
def refine_slopes(
    start: int,
    stop: int,
    edges: Ints,
    changes: Floats,
    nodes: Ints,
    tested: Ints,
    values: Floats,
    stack: Ints,
    low_halves: Floats,
    pairs: Ints,
    memo: Floats,
    settings: Ints,
) -> int:
    """For each of the edges, find how much more probable its high half is than its low half."""
    for place in range(start, stop):
        at, negated = (edges[place] >> 1) * NODE, edges[place] & 1
        high, low = nodes[at + HIGH] ^ negated, nodes[at + LOW] ^ negated
        changes[place] = difference(
            high, low, nodes, tested, values, stack, low_halves, pairs, memo, settings
        )
    return 0
