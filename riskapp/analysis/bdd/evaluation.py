"""The probabilities of a diagram's roots, for any number of cases in bounded memory."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from riskapp.analysis.bdd.diagram import DecisionDiagram
from riskapp.analysis.bdd.kernels import passes
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.progress import Progress

_BLOCK_BYTES = 2**24
_NARROWEST_BLOCK = 8
_WORTH_TWO_THREADS = 10_000_000  # Nodes times cases.
_WORK_PER_ROW = 8
_CASES_PER_UNIT_OF_WORK = 200  # numpy does about this many while Python does one.


@dataclass(frozen=True, slots=True)
class RootSlopes:
    """A root's probability, and its derivative by each event's probability."""

    true: Floats  # The root's probability in each case.
    false: Floats  # Its complement, with all its digits.
    birnbaum: Floats  # Of shape (cases, events).


def as_cases(probabilities: Floats, event_count: int) -> Floats:
    """Give the probabilities as an array of shape (cases, events), or raise `ValueError`."""
    cases = np.asarray(probabilities, np.float64)
    if cases.ndim != 2 or cases.shape[1] != event_count:
        raise ValueError(f"Expected shape (cases, {event_count}), not {cases.shape}.")
    return cases


def edge_values(
    diagram: DecisionDiagram, case: Floats, progress: Progress, work: float = 0
) -> Floats:
    """The probability of every edge, for one case."""
    values = _starting_values(diagram, case)
    span = range(1, len(diagram.nodes))
    passes.evaluate.sweep(span, progress, diagram.nodes, diagram.tested, values, work=work)
    return values


def root_probabilities(
    diagram: DecisionDiagram, probabilities: Floats, progress: Progress
) -> Floats:
    """Give each root's probability in each case, as an array of shape (cases, roots)."""
    cases = as_cases(probabilities, diagram.event_count)
    count = len(diagram.nodes)
    found = np.empty((len(cases), len(diagram.roots)))
    width, work = _blocks(diagram, len(cases), progress)

    def fill(starts: range) -> None:
        for start in starts:
            values = _block_values(diagram, cases[start : start + width], progress, work)
            found[start : start + width] = values[diagram.roots].T

    starts = range(0, len(cases), width)
    if count * len(cases) < _WORTH_TWO_THREADS or not passes.evaluate.runs_compiled(work, progress):
        fill(starts)
    else:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(fill, (starts[::2], starts[1::2])))
    return np.minimum(found, 1.0)  # Rounding can add up to a hair more.


def root_slopes(diagram: DecisionDiagram, probabilities: Floats, progress: Progress) -> RootSlopes:
    """Evaluate the first root, and its slope in each event, in many cases."""
    cases = as_cases(probabilities, diagram.event_count)
    count, root = len(diagram.nodes), int(diagram.roots[0])
    found = RootSlopes(np.empty(len(cases)), np.empty(len(cases)), np.empty_like(cases))
    width, work = _blocks(diagram, len(cases), progress)
    for start in range(0, len(cases), width):
        rows = slice(start, start + width)
        values = _block_values(diagram, cases[rows], progress, work).reshape(-1, len(cases[rows]))
        slopes = np.zeros((len(values) // 2, values.shape[1]))
        slopes[root >> 1] = -1.0 if root & 1 else 1.0
        if passes.spread_slopes.runs_compiled(work, progress) or width == 1:
            arrays = (diagram.nodes, diagram.tested, values, slopes)
            passes.spread_slopes.run(work, progress, count - 1, 0, *arrays, values.shape[1])
        else:  # As one case whose values are rows.
            tables = (diagram.nodes.ravel().data, diagram.tested.data)
            passes.spread_slopes.plain(count - 1, 0, *tables, values, slopes, 1)
        found.true[rows], found.false[rows] = values[root], values[root ^ 1]
        found.birnbaum[rows] = slopes[count:].T
    return found


def _blocks(diagram: DecisionDiagram, cases: int, progress: Progress) -> tuple[int, int]:
    """Choose how many cases to take at once, and estimate the work of them all."""
    count = len(diagram.nodes)
    width = _BLOCK_BYTES // (16 * (count + diagram.event_count))
    if min(width, cases) < _NARROWEST_BLOCK:
        return 1, count * cases
    work = count * (cases // _CASES_PER_UNIT_OF_WORK + _WORK_PER_ROW * (cases // width + 1))
    if passes.evaluate_cases.runs_compiled(work, progress):
        # Machine code needs no wide rows, and is faster within the processor's cache.
        width = min(width, max(4 * _NARROWEST_BLOCK, width // 32))
    return width, work


def _block_values(diagram: DecisionDiagram, block: Floats, progress: Progress, work: int) -> Floats:
    """Give the probability of every edge, for a block of cases at once."""
    if len(block) == 1:
        return edge_values(diagram, block[0], progress, work)
    count, values = len(diagram.nodes), _starting_values(diagram, block.T)
    if passes.evaluate_cases.runs_compiled(work, progress):
        arguments = (1, count, diagram.nodes, diagram.tested, values, len(block))
        passes.evaluate_cases.run(work, progress, *arguments)
    else:  # Each value is then a row, and numpy does the arithmetic.
        progress.check()
        passes.evaluate.plain(1, count, diagram.nodes.ravel().data, diagram.tested.data, values)
    return values


def _starting_values(diagram: DecisionDiagram, by_event: Floats) -> Floats:
    values = np.empty((diagram.first_event + 2 * len(by_event), *by_event.shape[1:]))
    values[0], values[1] = 0.0, 1.0
    values[diagram.first_event :: 2] = by_event
    values[diagram.first_event + 1 :: 2] = 1.0 - by_event
    return values
