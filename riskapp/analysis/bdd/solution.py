"""Solves a top event's logic once, to be evaluated for any event data."""

import threading
from contextlib import suppress

from riskapp.analysis.bdd.cutsets import CutSets
from riskapp.analysis.bdd.diagram import DecisionDiagram, build_diagram
from riskapp.analysis.bdd.evaluation import RootSlopes, root_probabilities, root_slopes
from riskapp.analysis.bdd.families import minimal_cut_sets
from riskapp.analysis.bdd.graph import graph_of
from riskapp.analysis.bdd.kernels import passes
from riskapp.analysis.bdd.limits import DEFAULT_MEMORY, TooLargeError, room_for_diagrams
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.bdd.sensitivity import Sensitivity, sensitivity_of
from riskapp.analysis.bdd.simplify import simplify
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.progress import Progress


class Solution:
    """A top's solved logic, which is safe to share between threads.

    Its methods take the events' probabilities as an array of shape (cases, events).
    """

    def __init__(self, logic: Logic, diagram: DecisionDiagram, room: int) -> None:
        self.events = logic.events  # All but house events, whether or not they matter.
        self.coherent = logic.coherent
        self.size = len(diagram.nodes)  # What one evaluation visits.
        self.logic, self._diagram, self._room = logic, diagram, room
        self._cut_sets: CutSets | None = None
        self._sought_cut_sets = False
        self._lock = threading.Lock()

    def probability(self, probabilities: Floats, progress: Progress | None = None) -> Floats:
        """The top event's exact probability in each case."""
        return root_probabilities(self._diagram, probabilities, progress or Progress())[:, 0]

    def expect_many_cases(self, progress: Progress) -> None:
        """Load the machine code for a run of calls, none of which would be worth it alone."""
        passes.evaluate_cases.load(progress)

    def sensitivity(self, probabilities: Floats, progress: Progress | None = None) -> Sensitivity:
        """The top's probability with each event certain and impossible."""
        return sensitivity_of(self._diagram, probabilities, progress or Progress())

    def slopes(self, probabilities: Floats, progress: Progress | None = None) -> RootSlopes:
        """The top and each Birnbaum importance. For many cases it is quicker than `sensitivity`."""
        return root_slopes(self._diagram, probabilities, progress or Progress())

    def cut_sets(self, progress: Progress | None = None) -> CutSets:
        """Find the minimal cut sets on first use. They may not fit although the probability did."""
        progress = progress or Progress()
        while not self._lock.acquire(timeout=0.1):
            progress.check()
        try:
            if not self._sought_cut_sets:
                with suppress(TooLargeError):  # Remembered, so that nobody waits for it twice.
                    families = minimal_cut_sets(self._diagram, self._room, progress)
                    self._cut_sets = CutSets(families, progress)
                self._sought_cut_sets = True
        finally:
            self._lock.release()
        if self._cut_sets is None:
            raise TooLargeError("The set of all minimal cut sets")
        return self._cut_sets


def solve(
    logic: Logic, *, memory: int = DEFAULT_MEMORY, progress: Progress | None = None
) -> Solution:
    """Solve the top, or raise TooLargeError if that takes more bytes than `memory`."""
    progress = progress or Progress()
    room = room_for_diagrams(memory)
    diagram = build_diagram(simplify(graph_of(logic, [logic.top]), progress), room, progress)
    return Solution(logic, diagram, room)
