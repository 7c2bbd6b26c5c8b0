"""The exact probability of every gate, for drawing on the tree."""

from collections.abc import Sequence
from dataclasses import dataclass

from riskapp.analysis.bdd.diagram import Diagram, build_diagram
from riskapp.analysis.bdd.evaluation import root_probabilities
from riskapp.analysis.bdd.graph import graph_of
from riskapp.analysis.bdd.kernels.runtime import Floats
from riskapp.analysis.bdd.limits import DEFAULT_MEMORY, room_for_diagrams
from riskapp.analysis.bdd.logic import Logic, read_logic
from riskapp.analysis.bdd.simplify import simplify
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class GateSolution:
    _logic: Logic
    _diagram: Diagram

    @property
    def events(self) -> tuple[Key, ...]:
        return self._logic.events

    @property
    def gates(self) -> tuple[Key, ...]:
        """Unfinished gates are left out, and so are those above them."""
        return tuple(self._logic.gates)

    def matches(self, project: Project) -> bool:
        """True if it still holds, as it does after a change to names or data."""
        return read_logic(project, self._logic.tops, skip_unfinished=True) == self._logic

    def probabilities(self, probabilities: Floats, progress: Progress | None = None) -> Floats:
        """From shape (cases, events) to (cases, gates). A NaN spreads only where it matters."""
        return root_probabilities(self._diagram, probabilities, progress or Progress())


def solve_gates(
    project: Project,
    tops: Sequence[Key],
    *,
    memory: int = DEFAULT_MEMORY,
    progress: Progress | None = None,
) -> GateSolution:
    """Solve every gate under the tops. That takes more time and memory than the tops alone."""
    progress = progress or Progress()
    logic = read_logic(project, tops, skip_unfinished=True)
    graph = simplify(graph_of(logic, logic.gates), progress)
    diagram = build_diagram(graph, room_for_diagrams(memory), progress)
    return GateSolution(logic, diagram)
