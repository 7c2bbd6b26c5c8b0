"""Builds pairs of diagrams that bound a tree ever more tightly."""

import math
from dataclasses import dataclass

import numpy as np

from riskapp.analysis.bdd.diagram import Assembly, DecisionDiagram
from riskapp.analysis.bdd.evaluation import root_probabilities
from riskapp.analysis.bdd.graph import FALSE, TRUE, Graph
from riskapp.analysis.bdd.kernels.truncated import bound_program
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.modules import Module, split_off_easy
from riskapp.analysis.bdd.ordering import orderings_for, small_inputs_first
from riskapp.analysis.bdd.program import Program, still_needed
from riskapp.analysis.bdd.store import Store
from riskapp.analysis.machine_code.kernel import Floats, Ints
from riskapp.model.progress import Progress

_STEPS_BETWEEN_REPORTS = 2**20
_CHEAP_STEPS = 500_000  # Up to here the work is unnoticeable, so it goes on in hope of exactness.
_CLOSE_ENOUGH = 1e-7  # The gap between the bounds, as a share of the upper one.
_STEPS_PER_INPUT = 20  # Allowed on top of the rest, since even a trivial attempt reads every input.


class _Truncated(Store):
    """Carries out a program twice over: for each operand, and for its negation."""

    def __init__(self, program: Program, literals: list[int], costs: Ints, budget: int) -> None:
        self._code = program.instructions()
        self._wanted = np.array([program.operands[each >> 1] ^ (each & 1) for each in literals])
        results = np.zeros(2 * len(self._code), np.int32)
        results[TRUE] = TRUE
        super().__init__(bound_program, results, 2, len(costs), self._code, costs, budget)

    def forget_dead_results(self) -> None:
        needed = still_needed(self._code, self.position // 2, self._wanted)
        self.results.reshape(-1, 2)[~needed] = FALSE

    def diagram(self, progress: Progress) -> tuple[Ints, Ints]:
        """The finished nodes, and for each literal the edges of its lower and upper bound."""
        edges = (self.results[self._wanted], self.results[self._wanted ^ 1] ^ 1)
        return self.extract(np.stack(edges, axis=1).ravel(), progress)


@dataclass(slots=True, eq=False)
class _Contender:
    """A variable order, the budget to try next, and how its last attempt went."""

    program: Program
    budget: int = 0
    work: int = 0
    gap: float = 1.0

    def handicap(self) -> float:
        """The order with the least of this goes next: one with a narrow gap, or little work yet."""
        return float(self.gap * self.work**2)


class BoundRefinement:
    """Raises the budget for unlikely paths until the bounds meet or the steps run out.

    `guide` has the events' probabilities that decide which paths count as unlikely.
    """

    def __init__(
        self, graph: Graph, guide: Floats, steps: int, room: int, progress: Progress
    ) -> None:
        self._guide, self.room, self._progress = guide[None], room, progress
        easy, self.module = split_off_easy(graph)
        nodes = dict.fromkeys((*self.module.variables, *_gates_near_top(graph, self.module)))
        self.literals = [*graph.roots, *(2 * node + side for node in nodes for side in (0, 1))]
        self._assembly = Assembly(graph)
        self._assembly.solve(easy, room, progress)
        self._steps, self._work = steps + _STEPS_PER_INPUT * sum(map(len, graph.inputs)), 0
        self._costs = self._branch_costs(self.module)

    def run(self) -> list[DecisionDiagram]:
        """Give ever tighter diagrams, with a lower and an upper root for each literal."""
        typical_cost = int(np.median([max(pair) for pair in self._costs.values()]))
        diagrams: list[DecisionDiagram] = []
        contenders, least_gap = self._contenders(), math.inf
        while contenders:
            chosen = min(contenders, key=_Contender.handicap)
            before = self._work
            # The next attempt takes at least twice the work of the last.
            may_finish = self._work + 2 * chosen.work <= self._steps
            diagram = self._attempt(chosen.program, chosen.budget) if may_finish else None
            if diagram is None:
                contenders.remove(chosen)
                continue
            lower, upper = root_probabilities(diagram, self._guide, self._progress)[0, :2]
            chosen.gap, chosen.work = upper - lower, self._work - before
            chosen.budget += max(typical_cost, chosen.budget // 4)
            exact = diagram.roots[0] == diagram.roots[1]
            if exact or chosen.gap < least_gap:
                least_gap = chosen.gap
                diagrams.append(diagram)
                self.room -= diagram.nodes.nbytes
            if exact or (self._work > _CHEAP_STEPS and chosen.gap < _CLOSE_ENOUGH * upper):
                break
        return diagrams

    def _contenders(self) -> list[_Contender]:
        graph, contenders = self._assembly.graph, []
        for ordering in dict.fromkeys([small_inputs_first, *orderings_for(graph, self.module)]):
            self._progress.check()
            program = Program(graph, self._assembly.at_rest)
            program.add(self.module, ordering(graph, self.module))
            contenders.append(_Contender(program))
        return contenders

    def _branch_costs(self, module: Module) -> dict[int, tuple[int, int]]:
        """For each variable, how many times less likely each branch is than the other, in bits."""
        count = len(module.variables)
        # A table that only tests each variable gives their probabilities.
        nodes = np.array([(level, FALSE, TRUE, 0) for level in range(-1, count)], np.int32)
        edges = np.arange(2, 2 * count + 2, 2, dtype=np.int32)
        diagram = self._assembly.diagram_under(module, module.variables, nodes, edges)
        chances = root_probabilities(diagram, self._guide, self._progress)[0].clip(1e-30, 1 - 1e-15)
        bits = np.log2((1 - chances) / chances).round().astype(int).tolist()
        pairs = [(0, max(cost, 1)) if cost >= 0 else (-cost, 0) for cost in bits]
        return dict(zip(module.variables, pairs, strict=True))

    def _attempt(self, program: Program, budget: int) -> DecisionDiagram | None:
        """Build the bounds within a budget, or give None if the steps or the memory run out."""
        costs = np.array([self._costs[node] for node in program.variables], np.int32)
        store = _Truncated(program, self.literals, costs, budget)
        try:
            while not store.finished and self._work + store.work < self._steps:
                left = self._steps - self._work - store.work
                self._progress.report(1 - left / self._steps, "Bounding the probability")
                store.advance(min(left, _STEPS_BETWEEN_REPORTS), self.room, self._progress)
        except (TooLargeError, MemoryError):
            return None
        finally:
            self._work += store.work
        if not store.finished:
            return None
        nodes, edges = store.diagram(self._progress)
        return self._assembly.diagram_under(self.module, program.variables, nodes, edges)


def _gates_near_top(graph: Graph, module: Module) -> list[int]:
    """List the gates from the top down to the first shared ones, with their inputs.

    Each gets bounds of its own. Keeping those of all gates would cost too much.
    """
    parents, gates = graph.parents(), set(module.gates)
    found = [graph.roots[0] >> 1]
    for node in found:  # It grows on the way.
        if node in gates and len(parents[node]) == 1:
            found += [part >> 1 for part in graph.inputs[node]]
    return found
