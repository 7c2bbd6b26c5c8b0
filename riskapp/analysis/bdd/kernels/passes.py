"""Passes up and down finished diagrams.

`values` has a number for each edge, and after them a pair for each event. `tested` gives for each
level the place in `values` of what it tests: an event, or the root of a module. A probability and
its complement are both carried, and nothing is subtracted, so neither loses its precision.
"""

from __future__ import annotations

from riskapp.analysis.bdd.kernels.nodes import HIGH, LEVEL, LOW, NODE
from riskapp.analysis.machine_code.kernel import Floats, Ints, Kernel, helper

# What `weigh_levels` adds up for a level: the probability that its module is true and that it is
# false with the variable true (ON) and false (OFF); their difference, and the size of its terms.
ON, OFF, SLOPE, SLOPE_TERMS = 0, 2, 4, 5
SUMS = 6


@Kernel
def evaluate(start: int, stop: int, nodes: Ints, tested: Ints, values: Floats) -> int:
    """Work out the probability of each edge of a BDD."""
    for node in range(start, stop):
        at = node * NODE
        test, low, high = tested[nodes[at + LEVEL]], nodes[at + LOW], nodes[at + HIGH]
        yes, no = values[test], values[test ^ 1]
        values[2 * node] = yes * values[high] + no * values[low]
        values[2 * node + 1] = yes * values[high ^ 1] + no * values[low ^ 1]
    return 0


@Kernel
def evaluate_cases(
    start: int, stop: int, nodes: Ints, tested: Ints, values: Floats, cases: int
) -> int:
    """As `evaluate`, with a row of cases in the place of each value."""
    for edge in range(2 * start, 2 * stop):
        at = (edge >> 1) * NODE
        test = tested[nodes[at + LEVEL]]
        yes, no = test * cases, (test ^ 1) * cases
        low, high = (nodes[at + LOW] ^ (edge & 1)) * cases, (nodes[at + HIGH] ^ (edge & 1)) * cases
        for case in range(cases):
            values[edge * cases + case] = (
                values[yes + case] * values[high + case] + values[no + case] * values[low + case]
            )
    return 0


@Kernel
def spread_slopes(
    start: int, stop: int, nodes: Ints, tested: Ints, values: Floats, slopes: Floats, cases: int
) -> int:
    """Going backwards, find how fast the root rises with each node and event, in a row of cases.

    `slopes` has a row for each pair of `values`. A complemented edge turns a slope round.
    """
    for node in range(start, stop, -1):
        at = node * NODE
        test, low, high = tested[nodes[at + LEVEL]], nodes[at + LOW], nodes[at + HIGH]
        test_sign, low_sign, high_sign = 1 - 2 * (test & 1), 1 - 2 * (low & 1), 1 - 2 * (high & 1)
        for case in range(cases):
            slope = slopes[node * cases + case]
            # The high value less the low one, in a form that keeps its digits near 1 too.
            rise = values[high * cases + case] * values[(low ^ 1) * cases + case]
            fall = values[low * cases + case] * values[(high ^ 1) * cases + case]
            yes, no = values[test * cases + case], values[(test ^ 1) * cases + case]
            slopes[(test >> 1) * cases + case] += test_sign * slope * (rise - fall)
            slopes[(high >> 1) * cases + case] += high_sign * slope * yes
            slopes[(low >> 1) * cases + case] += low_sign * slope * no
    return 0


@helper
def add_to_levels(
    skipped: Floats, rows: Ints, first: int, last: int, true: float, false: float
) -> None:
    """Add to a run of levels in constant time, in a disjoint sparse table."""
    if first <= last:
        row = rows[first ^ last]
        skipped[row + 2 * first] += true
        skipped[row + 2 * first + 1] += false
        if first < last:
            skipped[row + 2 * last] += true
            skipped[row + 2 * last + 1] += false


@Kernel
def weigh_levels(
    start: int,
    stop: int,
    nodes: Ints,
    tested: Ints,
    values: Floats,
    reach: Floats,
    sums: Floats,
    ends: Ints,
    skipped: Floats,
    rows: Ints,
) -> int:
    """Going backwards, spread the probability of reaching each edge, and add it up by level.

    Paths that jump over a level, as far as the end of their module, go into `skipped`.
    """
    for edge in range(start, stop, -1):
        weight = reach[edge]
        if weight == 0.0:
            continue
        at = (edge >> 1) * NODE
        level = nodes[at + LEVEL]
        low, high = nodes[at + LOW] ^ (edge & 1), nodes[at + HIGH] ^ (edge & 1)
        for side in range(2):
            child, place = (low, level * SUMS + OFF) if side else (high, level * SUMS + ON)
            true, false = weight * values[child], weight * values[child ^ 1]
            sums[place] += true
            sums[place + 1] += false
            chance = values[tested[level] ^ side]
            reach[child] += weight * chance
            landing = min(nodes[(child >> 1) * NODE + LEVEL], ends[level])
            add_to_levels(skipped, rows, level + 1, landing - 1, chance * true, chance * false)
        if values[high] + values[low] > 1.0:  # The smaller pair has the more digits to spare.
            low, high = high ^ 1, low ^ 1
        sums[level * SUMS + SLOPE] += weight * (values[high] - values[low])
        sums[level * SUMS + SLOPE_TERMS] += weight * (values[high] + values[low])
    return 0


@Kernel
def sum_products(start: int, stop: int, nodes: Ints, tested: Ints, values: Floats) -> int:
    """For each family of a ZDD, add up its sets' products."""
    for node in range(start, stop):
        at = node * NODE
        with_it = values[tested[nodes[at + LEVEL]]] * values[nodes[at + HIGH]]
        values[2 * node] = values[nodes[at + LOW]] + with_it
    return 0


@Kernel
def spread_products(
    start: int, stop: int, nodes: Ints, tested: Ints, values: Floats, slopes: Floats
) -> int:
    """Going backwards, find how fast the root's sum of products grows with each value."""
    for node in range(start, stop, -1):
        at, slope = node * NODE, slopes[2 * node]
        test, high = tested[nodes[at + LEVEL]], nodes[at + HIGH]
        slopes[nodes[at + LOW]] += slope
        slopes[high] += slope * values[test]
        slopes[test] += slope * values[high]
    return 0


@Kernel
def least_costs(start: int, stop: int, nodes: Ints, tested: Ints, values: Floats) -> int:
    """For each family of a ZDD, find the least that one of its sets costs."""
    for node in range(start, stop):
        at = node * NODE
        with_it = values[tested[nodes[at + LEVEL]]] + values[nodes[at + HIGH]]
        values[2 * node] = min(values[nodes[at + LOW]], with_it)
    return 0
