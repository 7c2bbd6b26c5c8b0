"""Builds the same modules in several variable orders at once, and keeps the first to finish.

Work is counted in steps, never in seconds, so the same order wins on every run and machine.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from riskapp.analysis.bdd.kernels.bdd import run_program
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.program import Program, still_needed
from riskapp.analysis.bdd.store import Store
from riskapp.analysis.machine_code.kernel import Ints
from riskapp.model.progress import Progress

_AT_ONCE = 2  # Threads.
# In steps. Most modules are finished in the first order's head start, and so need no other.
_HEAD_START = 10_000
_HEAD_START_PER_INSTRUCTION = 8
_LONGEST_TURN = 2**20
_TURN_DIVISOR = 8  # A turn is this part of the leader's work, so little is done past the finish.
_RANK_EXPONENT = 1.5  # The builder in nth place gets 1 / n^1.5 of the leader's work.


class DiagramBuilder(Store):
    """Carries out one program, keeping the diagrams of the wanted nodes of the graph."""

    def __init__(self, program: Program, wanted: Sequence[int]) -> None:
        code = program.instructions()
        results = np.zeros(len(code), np.int32)
        super().__init__(run_program, results, 1, len(program.variables), code)
        self.variables = program.variables
        self._wanted = np.array([program.operands[node] for node in wanted], np.int32)
        self._code = code

    def forget_dead_results(self) -> None:
        self.results[~still_needed(self._code, self.position, self._wanted)] = 0

    def diagram(self, progress: Progress) -> tuple[Ints, Ints]:
        """The finished nodes, and the edge of each wanted node of the graph."""
        return self.extract(self.results[self._wanted >> 1] ^ (self._wanted & 1), progress)


def race(
    entrants: Sequence[Callable[[], DiagramBuilder]], room: int, progress: Progress
) -> DiagramBuilder:
    """Give a finished builder. The others are made only if the first does not finish at once."""
    running = [entrants[0]()]
    _take_turn(
        running[0],
        _HEAD_START + _HEAD_START_PER_INSTRUCTION * len(running[0].results),
        room,
        progress,
    )
    if running[0].finished:
        return running[0]
    for entrant in entrants[1:]:
        progress.check()
        running.append(entrant())
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        while running:
            progress.report(None, "Solving the fault tree")
            if winner := _run_round(running, pool, room, progress):
                return winner
    raise TooLargeError


def _run_round(
    running: list[DiagramBuilder], pool: ThreadPoolExecutor, room: int, progress: Progress
) -> DiagramBuilder | None:
    """Run the two builders that have had the least work for their rank. The leader gets most."""
    running.sort(key=lambda builder: -builder.position)
    work_for_rank = {
        builder: builder.work * rank**_RANK_EXPONENT
        for rank, builder in enumerate(running, start=1)
    }
    chosen = sorted(running, key=work_for_rank.__getitem__)[:_AT_ONCE]
    steps = min(max(_HEAD_START, running[0].work // _TURN_DIVISOR), _LONGEST_TURN)
    spare = (room - sum(builder.size for builder in running)) // len(chosen)
    turns = [pool.submit(_take_turn, each, steps, each.size + spare, progress) for each in chosen]
    still_fit = [turn.result() for turn in turns]  # Waits for both.
    if not all(still_fit):
        running.pop()  # The one furthest behind gives up its memory.
    return next((builder for builder in chosen if builder.finished), None)


def _take_turn(builder: DiagramBuilder, steps: int, room: int, progress: Progress) -> bool:
    """Advance a builder, and say whether it still fits."""
    try:
        builder.advance(steps, room, progress)
    except (TooLargeError, MemoryError):
        return False
    return True
