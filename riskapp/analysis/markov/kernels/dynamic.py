"""What one failure does in a cluster of dynamic gates. The chain and the simulation share this.

`net` describes the cluster: a header, a record for each node, and lists that begin with their
length. Nodes come after their inputs. A state is a slot for each node, from `at` on in `rows`.
"""

from __future__ import annotations

from riskapp.analysis.machine_code.kernel import Floats, Ints, Kernel, helper

# The header. PAIRS lists each dependency with each of its dependents, in the order written.
SIZE, START, OUTPUTS, PAIRS, POOLS, SYMMETRIES, FORGETS, HEADER = range(8)
# A node's record. COUNT is a vote's k or an event's stages, and RATE an event's class, or -1.
KIND, COUNT, RATE, IS_COLD = range(4)
# Then its lists: its inputs; the events and spare gates of the module that it heads; an event's
# dependencies and restrictions; the spare gates that can wake it, and those that can claim it.
INPUTS, MEMBERS, CAUSES, WAKERS, CLAIMERS, RECORD = range(4, 10)
# AND, OR and a sure dependency are votes. A DRAW is a dependency with a probability.
EVENT, VOTE, PRIORITY_AND, PRIORITY_OR, SPARE, DRAW, SEQUENCE, EXCLUSION = range(8)
# A slot: a status, two flags, and in steps an event's stage or the place of a spare gate's unit.
LIVE, FAILED, SAFE, FORGOTTEN = range(4)  # What is SAFE can no longer fail.
STATUS, AWAKE, CLAIMED, STEP = 3, 4, 8, 16

NEVER = 1e300


@helper
def field(net: Ints, node: int, name: int) -> int:
    """Read a field of a node's record. For a list, that is the place where it starts."""
    return int(net[HEADER + node * RECORD + name])


@helper
def places(net: Ints, start: int) -> range:
    """Give the places in `net` of the items of the list that starts here."""
    return range(start + 1, start + 1 + net[start])


@helper
def copy_state(size: int, source: Ints, start: int, target: Ints, at: int) -> None:
    """Copy the state at `start` in `source` to `at` in `target`."""
    for node in range(size):
        target[at + node] = source[start + node]


@helper
def can_be_claimed(slot: int) -> bool:
    """Say whether a unit is free for a spare gate to take."""
    return not slot & CLAIMED and slot & STATUS != FAILED and slot & STATUS != FORGOTTEN


@helper
def unit_in_use(net: Ints, gate: int, slot: int) -> int:
    """Give the input that a spare gate is running on."""
    return int(net[field(net, gate, INPUTS) + 1 + slot // STEP])


@helper
def follow_spare(net: Ints, rows: Ints, at: int, gate: int) -> None:
    """If a spare gate's unit has failed, let it claim its first free input, or else fail."""
    slot = rows[at + gate]
    if rows[at + unit_in_use(net, gate, slot)] & STATUS == FAILED:
        inputs, slot = field(net, gate, INPUTS), slot % STEP + FAILED
        for place in places(net, inputs):
            if can_be_claimed(rows[at + net[place]]):
                rows[at + net[place]] |= CLAIMED
                slot += (place - inputs - 1) * STEP - FAILED
                break
    is_awake_and_live = slot & (AWAKE | STATUS) == AWAKE
    if is_awake_and_live and rows[at + unit_in_use(net, gate, slot)] & STATUS == SAFE:
        slot += SAFE
    rows[at + gate] = slot


@helper
def gate_status(net: Ints, rows: Ints, at: int, gate: int) -> int:
    """Judge a live gate by its inputs. A restriction that is FAILED has been broken."""
    kind, inputs = field(net, gate, KIND), field(net, gate, INPUTS)
    seen = failed = safe = 0
    in_order = True
    for place in places(net, inputs):
        status = rows[at + net[place]] & STATUS
        if status == FAILED:
            in_order = in_order and failed == seen
            failed += 1
        elif status == SAFE:
            safe += 1
        seen += 1
    if kind == VOTE:
        needed = field(net, gate, COUNT)
        fails, is_safe = failed >= needed, seen - safe < needed
    elif kind == PRIORITY_AND:
        fails, is_safe = failed == seen, safe > 0 or not in_order
    elif kind == PRIORITY_OR:
        first = rows[at + net[inputs + 1]] & STATUS
        fails, is_safe = first == FAILED, first == SAFE or failed > 0
    elif kind == DRAW:
        fails, is_safe = False, safe > 0
    elif kind == SEQUENCE:
        fails, is_safe = not in_order, False
    else:  # EXCLUSION.
        fails, is_safe = failed > 1, False
    if fails:
        return FAILED
    return SAFE if is_safe else LIVE


@helper
def follow(net: Ints, rows: Ints, at: int) -> bool:
    """Let the gates follow from the bottom up, then wake modules. False if a restriction broke."""
    for node in range(net[SIZE]):
        kind = field(net, node, KIND)
        if kind == EVENT or rows[at + node] & STATUS != LIVE:
            continue
        if kind == SPARE:
            follow_spare(net, rows, at, node)
        else:
            status = gate_status(net, rows, at, node)
            if status == FAILED and kind >= SEQUENCE:
                return False
            rows[at + node] += status
    for node in range(net[SIZE] - 1, -1, -1):
        slot = rows[at + node]
        if field(net, node, KIND) == SPARE and slot & AWAKE and slot & STATUS != FAILED:
            for place in places(net, field(net, unit_in_use(net, node, slot), MEMBERS)):
                rows[at + net[place]] |= AWAKE
    return True


@helper
def try_failure(net: Ints, rows: Ints, event: int) -> bool:
    """Copy the first state of `rows` to the second, fail an event there, and say if it may."""
    size = net[SIZE]
    copy_state(size, rows, 0, rows, size)
    rows[size + event] += FAILED
    return follow(net, rows, size)


@helper
def settle(net: Ints, rows: Ints) -> int:
    """Fail the waiting dependents one at a time. Gives a dependency that needs its draw, or -1."""
    pairs = places(net, net[PAIRS])
    place = pairs.start
    while place < pairs.stop:
        dependency, dependent = net[place], net[place + 1]
        place += 2
        if rows[dependent] & STATUS != LIVE:
            continue
        if rows[dependency] == LIVE and field(net, dependency, KIND) == DRAW:
            trigger = field(net, dependency, INPUTS)
            if net[trigger] == 0 or rows[net[trigger + 1]] & STATUS == FAILED:
                return int(dependency)
        elif rows[dependency] == FAILED and try_failure(net, rows, dependent):
            copy_state(net[SIZE], rows, net[SIZE], rows, 0)
            place = pairs.start
    return -1


@helper
def begin(net: Ints, rows: Ints) -> None:
    """Put the state at time 0 at the start of `rows`."""
    copy_state(net[SIZE], net, net[START] + 1, rows, 0)
    follow(net, rows, 0)


@helper
def next_change(net: Ints, rows: Ints, lives: Floats, at: int, paces: Floats) -> int:
    """Find the event whose stage ends first, or -1, and note how fast each one ages.

    `paces` has each node's dormancy, and after them each node's pace.
    """
    size, soonest, found = net[SIZE], NEVER, -1
    for node in range(size):
        paces[size + node] = 0.0
        if field(net, node, RATE) < 0 or rows[node] & STATUS != LIVE:
            continue
        early = lives[at + 2 * node]
        if early <= 0 and net[field(net, node, CAUSES)] and not try_failure(net, rows, node):
            continue  # Its last stage waits for as long as it may not fail.
        pace = paces[size + node] = 1.0 if rows[node] & AWAKE else paces[node]
        left = early if early > 0 else lives[at + 2 * node + 1]
        if left < soonest * pace:
            soonest, found = left / pace, node
    return found


@Kernel
def run_histories(
    start: int, stop: int, net: Ints, rows: Ints, lives: Floats, paces: Floats, ends: Floats
) -> int:
    """Turn each history's horizon in `ends` into the time at which the output fails, or NEVER.

    A history has two numbers for each node in `lives`: the waking hours that an event's early
    stages and its last stage take. For a dependency the first is 1 if it acts, and else 0.
    """
    size, output = net[SIZE], net[net[OUTPUTS] + 1]
    for history in range(start, stop):
        at, now = 2 * size * history, 0.0
        begin(net, rows)
        while now <= ends[history]:
            dependency = settle(net, rows)
            if dependency >= 0:
                rows[dependency] = FAILED if lives[at + 2 * dependency] else SAFE
                continue
            event = next_change(net, rows, lives, at, paces)
            if event < 0 or rows[output] & STATUS != LIVE:
                break
            is_last = lives[at + 2 * event] <= 0
            wait = lives[at + 2 * event + is_last] / paces[size + event]
            for node in range(size):  # Each ages in its early stages or, after them, in its last.
                is_past_early = lives[at + 2 * node] <= 0
                lives[at + 2 * node + is_past_early] -= wait * paces[size + node]
            lives[at + 2 * event] = 0.0
            now += wait
            if is_last and try_failure(net, rows, event):
                copy_state(size, rows, size, rows, 0)
        has_failed = rows[output] & STATUS == FAILED and now <= ends[history]
        ends[history] = now if has_failed else NEVER
    return 0
