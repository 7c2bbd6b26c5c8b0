"""Generates the states of a cluster's Markov chain, in the terms of `dynamic`.

Two reductions keep them few (Volk, Junges and Katoen, 2018): what can no longer matter is
forgotten, and the states of interchangeable parts are sorted.
"""

from __future__ import annotations

from riskapp.analysis.machine_code.kernel import Ints, Kernel, helper
from riskapp.analysis.markov.kernels.dynamic import (
    AWAKE,
    CAUSES,
    CLAIMED,
    CLAIMERS,
    COUNT,
    FAILED,
    FORGETS,
    FORGOTTEN,
    INPUTS,
    IS_COLD,
    KIND,
    LIVE,
    OUTPUTS,
    POOLS,
    RATE,
    SAFE,
    SIZE,
    SPARE,
    STATUS,
    STEP,
    SYMMETRIES,
    WAKERS,
    begin,
    can_be_claimed,
    copy_state,
    field,
    follow,
    places,
    settle,
    unit_in_use,
)

# `counts`: the states that have their moves, all the states, the moves, and the table's size - 1.
EXPANDED, STATES, MOVES, MASK, COUNTS = range(5)
MOVE = 3  # A source, a target, and a code: 2 x class + asleep, or ~(2 x dependency + missed).
ROWS = 5  # Of scratch: the state, a trial, marks, a stack, and the state that is being expanded.
NO_MOVE = 2**30
_MARKS, _STACK, _SOURCE = 2, 3, 4


@helper
def keep(rows: Ints, size: int, height: int, node: int) -> int:
    """Mark a node as one that matters, and put it on the stack. Gives the stack's height."""
    if rows[_MARKS * size + node]:
        return height
    rows[_MARKS * size + node] = 1
    rows[_STACK * size + height] = node
    return height + 1


@helper
def keep_live(net: Ints, rows: Ints, height: int, start: int) -> int:
    """Keep the nodes of a list that can still fail."""
    for place in places(net, start):
        if rows[net[place]] & STATUS == LIVE:
            height = keep(rows, net[SIZE], height, net[place])
    return height


@helper
def keep_influences(net: Ints, rows: Ints, height: int, node: int) -> int:
    """Keep all that can still change a node, or take it as a spare."""
    slot, size = rows[node], net[SIZE]
    if can_be_claimed(slot):
        height = keep_live(net, rows, height, field(net, node, CLAIMERS))
    if slot & STATUS != LIVE:
        return height
    if not slot & AWAKE:
        height = keep_live(net, rows, height, field(net, node, WAKERS))
    for place in places(net, field(net, node, CAUSES)):
        height = keep(rows, size, height, net[place])
    in_use = unit_in_use(net, node, slot) if field(net, node, KIND) == SPARE else -1
    for place in places(net, field(net, node, INPUTS)):
        if in_use < 0 or net[place] == in_use or can_be_claimed(rows[net[place]]):
            height = keep(rows, size, height, net[place])
    return height


@helper
def forget(net: Ints, rows: Ints) -> None:
    """Erase the slots that can no longer affect an output, so that more states are equal."""
    size, height = net[SIZE], 0
    for node in range(size):
        rows[_MARKS * size + node] = 1 - net[FORGETS]
    for place in places(net, net[OUTPUTS]):
        height = keep(rows, size, height, net[place])
    while height:
        height = keep_influences(net, rows, height - 1, rows[_STACK * size + height - 1])
    for node in range(size):
        if not rows[_MARKS * size + node]:
            rows[node] = FORGOTTEN
        elif rows[node] & STATUS == FAILED:
            rows[node] = FAILED
        elif rows[node] & STATUS == SAFE:
            rows[node] &= STATUS | CLAIMED


@helper
def gather_pool(net: Ints, rows: Ints, pool: int) -> None:
    """Rearrange like spares: first those in use, in the order of their gates, then the free."""
    before, free = _STACK * net[SIZE], pool + 1
    for place in places(net, pool):
        rows[before + net[place]] = rows[net[place]]
        rows[net[place]] = FORGOTTEN
    for claimer in places(net, field(net, net[pool + 1], CLAIMERS)):
        gate = net[claimer]
        unit = unit_in_use(net, gate, rows[gate]) if rows[gate] & STATUS == LIVE else -1
        for place in places(net, pool):
            if net[place] == unit:
                rows[gate] += (free - place) * STEP
                rows[net[free]] = rows[before + unit]
                free += 1
    for place in places(net, pool):
        if can_be_claimed(rows[before + net[place]]):
            rows[net[free]] = rows[before + net[place]]
            free += 1


@helper
def sort_blocks(net: Ints, rows: Ints, group: int) -> None:
    """Sort by insertion. A group lists its blocks' length, and then the nodes of each block."""
    length, first = net[group + 1], group + 2
    for last in range(1, (net[group] - 1) // length):
        for position in range(last, 0, -1):
            block, offset = first + position * length, 0
            while offset < length - 1 and (
                rows[net[block + offset]] == rows[net[block - length + offset]]
            ):
                offset += 1
            if rows[net[block + offset]] >= rows[net[block - length + offset]]:
                break
            for place in range(block, block + length):
                one, other = net[place], net[place - length]
                rows[one], rows[other] = rows[other], rows[one]


@helper
def bucket_of(size: int, rows: Ints, at: int, states: Ints, table: Ints, mask: int) -> int:
    """Find where the hash table has a state, as its number + 1, or where it would go."""
    code = 0  # A 32-bit hash, with the multiplier of the FNV hash.
    for node in range(size):
        code = ((code + rows[at + node] + 1) * 16_777_619) & 0xFFFF_FFFF
        code ^= code >> 15
    while table[code & mask]:
        if are_equal(size, rows, at, states, (table[code & mask] - 1) * size):
            break
        code += 1
    return code & mask


@helper
def are_equal(size: int, rows: Ints, at: int, others: Ints, start: int) -> bool:
    """Compare the state at `at` in `rows` with the one at `start` in `others`."""
    node = 0
    while node < size and rows[at + node] == others[start + node]:
        node += 1
    return node == size


@helper
def settle_and_reduce(net: Ints, rows: Ints) -> None:
    """Reducing a state that waits for a draw can free other dependents, so it may take rounds."""
    size, is_reduced = net[SIZE], False
    while True:
        copy_state(size, rows, 0, rows, _STACK * size)
        draw = settle(net, rows)
        if is_reduced and are_equal(size, rows, 0, rows, _STACK * size):
            return
        forget(net, rows)
        for place in places(net, net[SYMMETRIES]):
            sort_blocks(net, rows, net[place])
        for place in places(net, net[POOLS]):
            gather_pool(net, rows, net[place])
        if draw < 0:
            return
        is_reduced = True


@helper
def arrive(net: Ints, rows: Ints, states: Ints, table: Ints, counts: Ints) -> int:
    """Settle and reduce the state at the start of `rows`, and give its number."""
    size = net[SIZE]
    settle_and_reduce(net, rows)
    bucket = bucket_of(size, rows, 0, states, table, counts[MASK])
    if not table[bucket]:
        copy_state(size, rows, 0, states, counts[STATES] * size)
        counts[STATES] += 1
        table[bucket] = counts[STATES]
    return int(table[bucket]) - 1


@helper
def take_move(net: Ints, rows: Ints, node: int, draw: int) -> int:
    """Make the change that a node can make, and give its code; or NO_MOVE.

    While a dependency waits for its draw, the only moves are its two outcomes.
    """
    size = net[SIZE]
    slot = rows[_SOURCE * size + node]
    if draw >= 0:
        if node > 1:
            return NO_MOVE
        copy_state(size, rows, _SOURCE * size, rows, 0)
        rows[draw] = SAFE if node else FAILED
        return ~(2 * draw + node)
    if field(net, node, RATE) < 0 or slot & STATUS != LIVE:
        return NO_MOVE
    if not slot & AWAKE and field(net, node, IS_COLD):
        return NO_MOVE
    copy_state(size, rows, _SOURCE * size, rows, 0)
    is_last = slot // STEP + 1 == field(net, node, COUNT)
    rows[node] += FAILED if is_last else STEP
    if is_last and not follow(net, rows, 0):
        return NO_MOVE
    return 2 * field(net, node, RATE) + (0 if slot & AWAKE else 1)


@Kernel
def expand_states(
    net: Ints,
    rows: Ints,
    states: Ints,
    table: Ints,
    moves: Ints,
    counts: Ints,
    most_states: int,
    most_moves: int,
) -> int:
    """Find the moves of more states, for as long as there is room for all that one may add."""
    size = net[SIZE]
    if counts[STATES] == 0:
        begin(net, rows)
        arrive(net, rows, states, table, counts)
    while counts[EXPANDED] < counts[STATES]:
        if counts[STATES] + size > most_states or counts[MOVES] + size > most_moves:
            break
        source = counts[EXPANDED]
        copy_state(size, states, source * size, rows, _SOURCE * size)
        copy_state(size, states, source * size, rows, 0)
        draw = settle(net, rows)
        for node in range(size):
            code = take_move(net, rows, node, draw)
            if code != NO_MOVE:
                at = MOVE * counts[MOVES]
                moves[at], moves[at + 2] = source, code
                moves[at + 1] = arrive(net, rows, states, table, counts)
                counts[MOVES] += 1
        counts[EXPANDED] += 1
    return 0


@Kernel
def enter_states(start: int, stop: int, size: int, states: Ints, table: Ints, mask: int) -> int:
    """Fill a new, larger hash table."""
    for state in range(start, stop):
        table[bucket_of(size, states, state * size, states, table, mask)] = state + 1
    return 0
