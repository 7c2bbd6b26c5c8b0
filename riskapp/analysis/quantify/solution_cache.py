"""Solved logic, kept for as long as only the data changes."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from threading import Lock
from typing import TYPE_CHECKING, TypeVar

from riskapp.analysis.bdd.gates import GateSolution, solve_gates
from riskapp.analysis.bdd.limits import DEFAULT_MEMORY, TooLargeError
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.bdd.solution import Solution, solve
from riskapp.model.keys import Key
from riskapp.model.progress import Progress

if TYPE_CHECKING:  # They load scipy, which a static tree does without.
    from riskapp.analysis.markov.chain import Chain
    from riskapp.analysis.markov.cluster import Cluster

Solved = TypeVar("Solved", Solution, GateSolution)

_MOST_KEPT = 8  # Of each kind. A hard tree's diagrams take hundreds of megabytes.
_MOST_MOVES_KEPT = 10_000_000  # Transitions, over all Markov chains.
_LEAST_MOVES = 1000  # Added for each chain, so that very many small ones reach the limit too.
_MEMORY_FOR_DRAWING = 600 * 10**6  # Nobody waits for a drawing's figures, so it gives up early.


class SolutionCache:
    """Remembers the latest solution of the tops most recently asked for. Thread-safe."""

    def __init__(self, memory: int = DEFAULT_MEMORY) -> None:
        self.memory = memory
        self._tops: dict[Key, Solution] = {}
        self._gates: dict[Key, GateSolution] = {}
        self._chains: dict[Cluster, Chain | None] = {}
        self._moves_kept = 0
        self._lock = Lock()

    def of_top(self, logic: Logic, progress: Progress) -> Solution:
        """Give the decision diagram of the top."""

        def solved() -> Solution:
            return solve(logic, memory=self.memory, progress=progress)

        return self._kept(self._tops, logic, solved)

    def of_gates(self, logic: Logic, progress: Progress) -> GateSolution:
        """Give diagrams for every gate, for the figures on a drawing."""

        def solved() -> GateSolution:
            memory = min(self.memory, _MEMORY_FOR_DRAWING)
            return solve_gates(logic, memory=memory, progress=progress)

        return self._kept(self._gates, logic, solved)

    def of_cluster(self, cluster: Cluster, build: Callable[[], Chain]) -> Chain:
        """Keep a cluster's Markov chain, or the fact that it is too large."""
        with self._lock:
            is_known, chain = cluster in self._chains, self._chains.get(cluster)
        if not is_known:
            with suppress(TooLargeError):
                chain = build()
            with self._lock:
                self._moves_kept += _LEAST_MOVES + (len(chain.codes) if chain else 0)
                if self._moves_kept > _MOST_MOVES_KEPT:
                    self._chains, self._moves_kept = {}, 0
                self._chains[cluster] = chain
        if chain is None:
            raise TooLargeError("The Markov chain")
        return chain

    def clear(self) -> None:
        with self._lock:
            self._tops.clear()
            self._gates.clear()
            self._chains, self._moves_kept = {}, 0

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
