"""Spells modules out as two-input ANDs, for the BDD kernel to carry out."""

from array import array
from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.bdd.graph import ALL, FALSE, ODD, TRUE, Graph
from riskapp.analysis.bdd.kernels.bdd import VARIABLE
from riskapp.analysis.bdd.modules import Module
from riskapp.analysis.machine_code.kernel import Ints
from riskapp.model.errors import InputError

# A vote of k in n takes 2 k (n - k) instructions, so a short model can ask for too many.
_MOST_VOTE_WORK = 2_000_000


class Program:
    """The instructions for some modules, whose variables take consecutive levels."""

    def __init__(self, graph: Graph, at_rest: Sequence[int]) -> None:
        self._graph, self._at_rest = graph, at_rest
        self._code = array("i", (FALSE, FALSE))
        self._vote_work = 0
        self.variables: list[int] = []  # The graph's node at each level.
        self.operands: dict[int, int] = {}  # For each node of the graph.

    def instructions(self) -> Ints:
        """Give the instructions so far, in the form that `kernels.bdd` describes."""
        return np.array(self._code, np.int32).reshape(-1, 2)

    def add(self, module: Module, order: Sequence[int]) -> None:
        """Add a module's gates, with its variables in this order."""
        operands, top_levels = {}, {}
        for node in order:
            # A variable is false at rest, so that its cut sets are those of a failure.
            operands[node] = self._emit(VARIABLE, len(self.variables)) ^ self._at_rest[node]
            self.operands.setdefault(node, operands[node])  # A module keeps its own.
            top_levels[node] = len(self.variables)
            self.variables.append(node)
        for gate in module.gates:
            # From the bottom up, each input goes on top of the others and copies none of them.
            inputs = sorted(self._graph.inputs[gate], key=lambda part: -top_levels[part >> 1])
            top_levels[gate] = top_levels[inputs[-1] >> 1]
            parts = [operands[part >> 1] ^ (part & 1) for part in inputs]
            operands[gate] = self.operands[gate] = self._gate(self._graph.kinds[gate], parts)

    def _gate(self, kind: int, parts: list[int]) -> int:
        if kind == ALL:
            return reduce(self._both, parts)
        return reduce(self._differ, parts) if kind == ODD else self._vote(kind, parts)

    def _vote(self, needed: int, parts: list[int]) -> int:
        self._vote_work += needed * (len(parts) - needed)
        if self._vote_work > _MOST_VOTE_WORK:
            raise InputError(
                f"A gate with at least {needed:,} of {len(parts):,} inputs is past the limit: "
                f"k × (n − k) may add up to {_MOST_VOTE_WORK:,}.",
                "Model identical units as one event, of which k of n must fail.",
            )
        reached = [TRUE] + [FALSE] * needed  # At least so many of the parts so far.
        for taken, part in enumerate(parts, start=1):
            still_useful = max(1, needed - (len(parts) - taken))
            for count in range(min(taken, needed), still_useful - 1, -1):
                reached[count] = self._either(reached[count], self._both(part, reached[count - 1]))
        return reached[needed]

    def _differ(self, first: int, second: int) -> int:
        return self._either(self._both(first, second ^ 1), self._both(first ^ 1, second))

    def _either(self, first: int, second: int) -> int:
        return self._both(first ^ 1, second ^ 1) ^ 1

    def _both(self, first: int, second: int) -> int:
        if TRUE in (first, second):
            return first if second == TRUE else second
        return self._emit(first, second)

    def _emit(self, first: int, second: int) -> int:
        self._code.extend((first, second))
        return len(self._code) - 2


def still_needed(instructions: Ints, position: int, wanted: Ints) -> NDArray[np.bool_]:
    """Mark the instructions that are wanted, or that those from this position on will read."""
    to_come = instructions[position:]
    needed = np.zeros(len(instructions), np.bool_)
    needed[to_come[to_come[:, 0] != VARIABLE] >> 1] = True
    needed[wanted >> 1] = True
    needed[position:] = True
    return needed
