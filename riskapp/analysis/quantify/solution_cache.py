"""Solved logic, kept for as long as only the data changes."""

from collections.abc import Callable
from threading import Lock
from typing import TypeVar

from riskapp.analysis.bdd.gates import GateSolution, solve_gates
from riskapp.analysis.bdd.limits import DEFAULT_MEMORY
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.bdd.solution import Solution, solve
from riskapp.model.keys import Key
from riskapp.model.progress import Progress

Solved = TypeVar("Solved", Solution, GateSolution)

_MOST_KEPT = 8  # Of each kind. A hard tree's diagrams take hundreds of megabytes.
_MEMORY_FOR_DRAWING = 600 * 10**6  # Nobody waits for a drawing's figures, so it gives up early.


class SolutionCache:
    """Remembers the latest solution of the tops most recently asked for. Thread-safe."""

    def __init__(self, memory: int = DEFAULT_MEMORY) -> None:
        self.memory = memory
        self._tops: dict[Key, Solution] = {}
        self._gates: dict[Key, GateSolution] = {}
        self._lock = Lock()

    def of_top(self, logic: Logic, progress: Progress) -> Solution:
        def solved() -> Solution:
            return solve(logic, memory=self.memory, progress=progress)

        return self._kept(self._tops, logic, solved)

    def of_gates(self, logic: Logic, progress: Progress) -> GateSolution:
        def solved() -> GateSolution:
            memory = min(self.memory, _MEMORY_FOR_DRAWING)
            return solve_gates(logic, memory=memory, progress=progress)

        return self._kept(self._gates, logic, solved)

    def clear(self) -> None:
        with self._lock:
            self._tops.clear()
            self._gates.clear()

    def _kept(self, kept: dict[Key, Solved], logic: Logic, solved: Callable[[], Solved]) -> Solved:
        top = logic.top
        solution = kept.get(top)
        if solution is None or solution.logic != logic:
            solution = None  # Let go of the old diagrams before the new ones grow.
            with self._lock:
                kept.pop(top, None)
            solution = solved()
        with self._lock:
            kept.pop(top, None)
            kept[top] = solution
            if len(kept) > _MOST_KEPT:
                del kept[next(iter(kept))]
        return solution
