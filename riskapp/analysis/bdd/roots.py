"""Many formulas solved in one diagram, so that what they share is built once."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from riskapp.analysis.bdd.cutsets import CutSets
from riskapp.analysis.bdd.diagram import DecisionDiagram, build_diagram
from riskapp.analysis.bdd.evaluation import root_probabilities
from riskapp.analysis.bdd.families import minimal_cut_sets
from riskapp.analysis.bdd.graph import FALSE, Graph
from riskapp.analysis.bdd.kernels.nodes import LEVEL
from riskapp.analysis.bdd.limits import TooLargeError, room_for_diagrams
from riskapp.analysis.bdd.sensitivity import Sensitivity, sensitivity_of
from riskapp.analysis.bdd.simplify import simplify
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.progress import Progress


class SolvedRoots:
    """The roots of a graph, each asked for by the literal that it has there."""

    def __init__(self, graph: Graph, memory: int, progress: Progress) -> None:
        self.graph = graph
        self._room = room_for_diagrams(memory)
        simple = simplify(graph, progress)
        self._simplified = dict(zip(graph.roots, simple.roots, strict=True))
        # A root that is one event would take a second level, so those stay out of the diagram.
        gates = dict.fromkeys(root for root in simple.roots if simple.inputs[root >> 1])
        self._places = {root: place for place, root in enumerate(gates)}
        shared = Graph(graph.event_count)
        shared.inputs, shared.kinds, shared.roots = simple.inputs, simple.kinds, list(gates)
        self._diagram = build_diagram(shared, self._room, progress)
        self._cut_sets: dict[int, CutSets | None] = {}

    def solves(self, graph: Graph) -> bool:
        """Whether another graph has the very same logic."""
        own = self.graph
        return (own.roots, own.kinds, own.inputs) == (graph.roots, graph.kinds, graph.inputs)

    def is_impossible(self, root: int) -> bool:
        """Whether the logic alone rules a root out, whatever the data."""
        literal = self._simplified[root]
        if literal in self._places:
            return bool(self._diagram.roots[self._places[literal]] == FALSE)
        return literal == FALSE

    def probabilities(
        self, roots: Sequence[int], cases: Floats, progress: Progress
    ) -> dict[int, Floats]:
        """Give each root's probability in each case. A NaN spreads only where it matters."""
        of_gates = root_probabilities(self._diagram, cases, progress)
        found = {}
        for root in roots:
            literal = self._simplified[root]
            if literal in self._places:
                found[root] = of_gates[:, self._places[literal]]
            else:
                event = cases[:, (literal >> 1) - 1] if literal > 1 else np.zeros(len(cases))
                found[root] = 1.0 - event if literal & 1 else event
        return found

    def sensitivity(self, root: int, cases: Floats, progress: Progress) -> Sensitivity:
        """Give a root's probability with each event certain and impossible."""
        found = sensitivity_of(self._diagram_of(root, progress), cases, progress)
        # The passes say nothing of the events that only other roots have.
        top, is_idle = found.top[:, np.newaxis], found.birnbaum == 0
        certain = np.where(is_idle, top, found.certain)
        impossible = np.where(is_idle, top, found.impossible)
        return replace(found, certain=certain, impossible=impossible)

    def cut_sets(self, root: int, progress: Progress) -> CutSets | None:
        """Find a root's minimal cut sets, or give None if they do not fit in the memory."""
        if root not in self._cut_sets:
            found = None
            with suppress(TooLargeError):
                families = minimal_cut_sets(self._diagram_of(root, progress), self._room, progress)
                found = CutSets(families, progress)
            self._cut_sets[root] = found
        return self._cut_sets[root]

    def _diagram_of(self, root: int, progress: Progress) -> DecisionDiagram:
        """Give a diagram with this one root, in which the root's module is the outermost."""
        literal, diagram = self._simplified[root], self._diagram
        if literal in self._places:
            edge = int(diagram.roots[self._places[literal]])
            if edge > 1:
                is_own = diagram.ends == diagram.ends[diagram.nodes[edge >> 1, LEVEL]]
                heads = np.where(is_own, np.int32(-1), diagram.heads)
                return replace(diagram, roots=np.array([edge], np.int32), heads=heads)
            literal = edge
        alone = Graph(diagram.event_count)
        alone.roots = [literal]
        return build_diagram(alone, self._room, progress)
