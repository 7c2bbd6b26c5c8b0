"""The exact probability of every gate, for drawing on the tree."""

from dataclasses import dataclass

from riskapp.analysis.bdd.diagram import DecisionDiagram, build_diagram
from riskapp.analysis.bdd.evaluation import root_probabilities
from riskapp.analysis.bdd.graph import graph_of
from riskapp.analysis.bdd.limits import DEFAULT_MEMORY, room_for_diagrams
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.bdd.simplify import simplify
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.keys import Key
from riskapp.model.progress import Progress


@dataclass(frozen=True, slots=True)
class GateSolution:
    """One diagram with a root for each gate."""

    logic: Logic
    _diagram: DecisionDiagram

    @property
    def events(self) -> tuple[Key, ...]:
        return self.logic.events

    @property
    def gates(self) -> tuple[Key, ...]:
        return tuple(self.logic.gates)

    def probabilities(self, probabilities: Floats, progress: Progress | None = None) -> Floats:
        """From shape (cases, events) to (cases, gates). A NaN spreads only where it matters."""
        return root_probabilities(self._diagram, probabilities, progress or Progress())


def solve_gates(
    logic: Logic,
    *,
    memory: int = DEFAULT_MEMORY,
    progress: Progress | None = None,
) -> GateSolution:
    """Solve every gate under the top. That takes more time and memory than the top alone."""
    progress = progress or Progress()
    graph = simplify(graph_of(logic, logic.gates), progress)
    diagram = build_diagram(graph, room_for_diagrams(memory), progress)
    return GateSolution(logic, diagram)
