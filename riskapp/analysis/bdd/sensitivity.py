"""The top's probability with each event certain and impossible, from one pass up and one down."""

from dataclasses import dataclass

import numpy as np

from riskapp.analysis.bdd.diagram import DecisionDiagram
from riskapp.analysis.bdd.evaluation import as_cases, edge_values
from riskapp.analysis.bdd.kernels import differences, passes
from riskapp.analysis.bdd.kernels.nodes import LEVEL
from riskapp.analysis.bdd.kernels.passes import OFF, ON, SLOPE, SLOPE_TERMS, SUMS
from riskapp.analysis.machine_code.kernel import Floats, Ints
from riskapp.model.progress import Progress

_MOST_MEMO_ENTRIES = 2**21
_LEAST_MENDING_STEPS = 200_000
_MOST_MENDING_STEPS = 10_000_000


@dataclass(frozen=True, slots=True)
class Sensitivity:
    """`top` has a value for each case; the others have shape (cases, events)."""

    top: Floats
    certain: Floats  # Q1: the top's probability if the event has occurred.
    impossible: Floats  # Q0: the same if it cannot occur.
    birnbaum: Floats  # Q1 - Q0, but found without that subtraction.


def sensitivity_of(
    diagram: DecisionDiagram, probabilities: Floats, progress: Progress
) -> Sensitivity:
    """Find how a diagram's first root responds to each event, in each case."""
    cases = as_cases(probabilities, diagram.event_count)
    top = np.empty(len(cases))
    certain, impossible, birnbaum = np.zeros((3, *cases.shape))
    levels = np.flatnonzero(diagram.tested >= diagram.first_event)
    events = (diagram.tested[levels] - diagram.first_event) >> 1
    work = len(cases) * len(diagram.nodes)
    for row, case in enumerate(cases):
        values = edge_values(diagram, case, progress, work)
        top[row] = certain[row] = impossible[row] = values[diagram.roots[0]]
        by_level = _through_modules(diagram, _within_modules(diagram, values, progress, work))
        certain[row, events], impossible[row, events], birnbaum[row, events] = by_level[levels].T
    top, certain, impossible = (np.minimum(each, 1.0) for each in (top, certain, impossible))
    return Sensitivity(top, certain, impossible, birnbaum)


def _within_modules(
    diagram: DecisionDiagram, values: Floats, progress: Progress, work: int
) -> Floats:
    """For each level, how its own module responds to it."""
    count = len(diagram.tested)
    module_roots = np.append(diagram.tested, diagram.roots[0])[diagram.heads]
    reach = np.zeros(diagram.first_event)
    reach[module_roots] = 1.0
    sums = np.zeros((count, SUMS))
    skipped, rows = _empty_table(count)
    arrays = (diagram.nodes, diagram.tested, values, reach, sums, diagram.ends, skipped, rows)
    passes.weigh_levels.sweep(range(len(reach) - 1, 1, -1), progress, *arrays, work=3 * work)
    _mend_cancelled_slopes(diagram, values, reach, sums, progress)

    unaffected = _totals(skipped)[:count]
    above_root = np.arange(count) < diagram.nodes[module_roots >> 1, LEVEL]
    for side in (0, 1):
        unaffected[above_root, side] = values[module_roots[above_root] ^ side]
    sums[:, ON : ON + 2] += unaffected
    sums[:, OFF : OFF + 2] += unaffected
    return sums


def _mend_cancelled_slopes(
    diagram: DecisionDiagram, values: Floats, reach: Floats, sums: Floats, progress: Progress
) -> None:
    """Work out again, more slowly, the slopes that were too small a difference to trust."""
    doubtful = np.abs(sums[:, SLOPE]) < differences.SAFE_SHARE * sums[:, SLOPE_TERMS]
    if not doubtful.any():
        return
    levels = diagram.nodes[1:, LEVEL]
    edges = (np.flatnonzero(doubtful[levels].repeat(2) & (reach[2:] > 0)) + 2).astype(np.int32)
    changes = np.zeros(len(edges))
    entries = min(2 ** (4 * len(diagram.nodes)).bit_length(), _MOST_MEMO_ENTRIES)
    steps = min(_LEAST_MENDING_STEPS + 10 * len(diagram.nodes), _MOST_MENDING_STEPS)
    stack = np.zeros((len(sums) + 1, differences.PAIR_FRAME), np.int32)
    memo = (np.zeros((entries, 2), np.int32), np.zeros(entries))
    settings = np.array([entries - 1, steps], np.int32)
    arrays = (diagram.nodes, diagram.tested, values, stack, np.zeros(len(stack)), *memo, settings)
    span, work = range(len(edges)), 10 * len(diagram.nodes)
    differences.refine_slopes.sweep(span, progress, edges, changes, *arrays, work=work)
    slopes = np.bincount(levels[(edges >> 1) - 1], reach[edges] * changes, len(sums))
    sums[doubtful, SLOPE] = slopes[doubtful]


def _through_modules(diagram: DecisionDiagram, sums: Floats) -> Floats:
    """For each level, the top's Q1, Q0 and Birnbaum importance."""
    found = [(1.0, 0.0, 1.0)] * (len(sums) + 1)  # The last is for the top itself.
    heads, rows = diagram.heads.tolist(), sums.tolist()
    for level in reversed(range(len(rows))):
        row, (certain, impossible, birnbaum) = rows[level], found[heads[level]]
        found[level] = (
            row[ON] * certain + row[ON + 1] * impossible,
            row[OFF] * certain + row[OFF + 1] * impossible,
            row[SLOPE] * birnbaum,
        )
    return np.array(found)


def _empty_table(levels: int) -> tuple[Floats, Ints]:
    """A disjoint sparse table, and where its row starts for each value of `first ^ last`.

    Row r takes the runs that cross the middle of an aligned block of 2^r levels.
    """
    bits = levels.bit_length()
    _, rows = np.frexp(np.arange(2**bits))
    return np.zeros((bits + 1, 2**bits, 2)), (rows * 2 ** (bits + 1)).astype(np.int32)


def _totals(table: Floats) -> Floats:
    """What was added to each level: each run reaches from its two ends to its block's middle."""
    for row in range(1, len(table)):
        blocks = table[row].reshape(-1, 2, 2 ** (row - 1), 2)
        blocks[:, 0] = blocks[:, 0].cumsum(axis=1)
        blocks[:, 1, ::-1] = blocks[:, 1, ::-1].cumsum(axis=1)
    totals: Floats = table.sum(axis=0)
    return totals
