"""A chain's law at given times, by uniformisation (Jensen, 1953).

Every term is positive, so a rare outcome keeps its digits. Rates may be complex: a tiny imaginary
part in one of them comes out as the derivative by it (Squire and Trapp, 1998).
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import gammaln, xlogy

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.analysis.markov.chain import Chain
from riskapp.analysis.markov.lives import FOREVER
from riskapp.model.progress import Progress

Numbers = NDArray[Any]  # Real or complex.
Matrix = Numbers | sparse.csr_array

_MANY_STEPS = 2000  # Past this, squaring is the quicker for a small chain.
_FEW_STATES = 400  # So many can be squared as a full matrix.
_TOO_FEW_FOR_SPARSE = 40  # States. A sparse matrix would spend its time on overhead.
_MOST_STEPS = 300_000
_MOST_WORK = 5_000_000_000  # Steps times moves.
_WORK_BETWEEN_CHECKS = 5_000_000  # Entries of the matrix.
_OVERHEAD_OF_A_STEP = 5_000  # In the same unit.
_WEIGHTS_AT_ONCE = 2_000_000


def pattern_law(
    chain: Chain, rates: Numbers, hours: Floats, progress: Progress
) -> dict[int, Numbers]:
    """Give each pattern of failed outputs its probability at each time."""
    patterns, pattern_of = np.unique(chain.patterns, return_inverse=True)
    flows = chain.weights * rates[chain.codes]
    exits = np.zeros(len(chain.start), flows.dtype)
    np.add.at(exits, chain.sources, flows)
    pace = float(exits.real.max()) or 1.0
    if hours.min() >= FOREVER:
        # Only the order of the moves is left, so each state may go at its own pace.
        paces = np.where(exits == 0, 1.0, exits)
        step = _step(chain, flows / paces[chain.sources], (exits == 0).astype(float), pattern_of)
        found = np.tile(_walk(chain, step, chain.depth + 1, progress)[-1], (len(hours), 1))
    else:
        step = _step(chain, flows / pace, 1 - exits / pace, pattern_of)
        steps = _steps_needed(pace * float(hours.max()), chain.depth)
        if steps > _MANY_STEPS and len(exits) <= _FEW_STATES:
            full = step if isinstance(step, np.ndarray) else step.toarray()
            found = _by_squaring(chain, full, exits / pace, pace * hours)
        elif steps > _MOST_STEPS or steps * step.size > _MOST_WORK:
            raise TooLargeError("The solution of a Markov chain with very unequal rates")
        else:
            found = _mixed(_walk(chain, step, steps, progress), pace * hours)
    return dict(zip(patterns.tolist(), found.T, strict=True))


def _steps_needed(mean: float, depth: int) -> int:
    """Give enough steps to reach every state, and to leave out under 1e-14 of its probability."""
    return depth + math.ceil(mean + 8 * math.sqrt(mean)) + 15


def _step(chain: Chain, moving: Numbers, staying: Numbers, pattern_of: Numbers) -> Matrix:
    """Give the matrix of one step, with a further row for each pattern that adds up its states."""
    count = len(staying)
    states = np.arange(count, dtype=np.int32)
    rows = np.concatenate([chain.targets, states, count + pattern_of.astype(np.int32)])
    columns = np.concatenate([chain.sources, states, states])
    values = np.concatenate([moving, staying, np.ones(count)])
    shape = (int(rows.max()) + 1, count)
    if count > _TOO_FEW_FOR_SPARSE:
        return sparse.csr_array((values, (rows, columns)), shape=shape)
    full = np.zeros(shape, values.dtype)
    np.add.at(full, (rows, columns), values)
    return full


def _walk(chain: Chain, step: Matrix, steps: int, progress: Progress) -> Numbers:
    """Give the patterns' probabilities after 0, 1, 2... steps."""
    count = len(chain.start)
    found = np.empty((steps, step.shape[0] - count), step.dtype)
    now = chain.start.astype(step.dtype)
    between_checks = 1 + _WORK_BETWEEN_CHECKS // (step.size + _OVERHEAD_OF_A_STEP)
    for done in range(steps):
        if done % between_checks == between_checks - 1:
            progress.report(done / steps, "Solving a Markov chain")
        after = step @ now
        now, found[done] = after[:count], after[count:]
    return found


def _mixed(by_step: Numbers, means: Floats) -> Numbers:
    """Weigh the rows by the Poisson probabilities of 0, 1, 2... steps, for each mean."""
    steps = np.arange(len(by_step))
    log_factorials, found = gammaln(steps + 1), []
    for some in np.array_split(means, 1 + len(means) * len(steps) // _WEIGHTS_AT_ONCE):
        mean = some[:, np.newaxis]
        found.append(np.exp(xlogy(steps, mean) - mean - log_factorials) @ by_step)
    return np.concatenate(found)


def _by_squaring(chain: Chain, step: Numbers, exits: Numbers, means: Floats) -> Numbers:
    """For a small chain with very many steps: take them 1, 2, 4... at a time."""
    count = len(exits)
    one_step, to_patterns = step[:count].T, step[count:].T
    power, leap = np.eye(count, dtype=step.dtype), np.zeros_like(one_step)
    from_start = []
    for steps in range(_steps_needed(1.0, chain.depth)):
        leap += power * math.exp(-1 - math.lgamma(steps + 1))
        from_start.append(chain.start @ power)
        power = power @ one_step
    whole, span = np.floor(means), 1.0
    found = _mixed(np.array(from_start), means - whole)
    while whole.any():
        # With no cycle the diagonal is known exactly, and rounding cannot build up there.
        np.fill_diagonal(leap, np.exp(-exits * span))
        takes_it = whole % 2 == 1
        found[takes_it] = found[takes_it] @ leap
        leap, whole, span = leap @ leap, whole // 2, 2 * span
    return np.asarray(found @ to_patterns)
