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

_AT_ONCE = 2
_HEAD_START = 10_000
_LONGEST_TURN = 2**20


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
    _take_turn(running[0], _HEAD_START + 8 * len(running[0].results), room, progress)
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
    owed = sorted(range(len(running)), key=lambda place: running[place].work * (place + 1) ** 1.5)
    chosen = [running[place] for place in owed[:_AT_ONCE]]
    steps = min(max(_HEAD_START, running[0].work // 8), _LONGEST_TURN)
    spare = (room - sum(builder.size for builder in running)) // len(chosen)
    turns = [pool.submit(_take_turn, each, steps, each.size + spare, progress) for each in chosen]
    if False in [turn.result() for turn in turns]:
        running.pop()  # The one furthest behind gives up its memory.
    return next((builder for builder in chosen if builder.finished), None)


def _take_turn(builder: DiagramBuilder, steps: int, room: int, progress: Progress) -> bool:
    """Advance a builder, and say whether it still fits."""
    try:
        builder.advance(steps, room, progress)
    except (TooLargeError, MemoryError):
        return False
    return True
