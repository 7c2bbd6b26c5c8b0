"""The binary decision diagram of a whole graph: its modules' diagrams, joined in one table."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from riskapp.analysis.bdd.graph import ODD, Graph
from riskapp.analysis.bdd.kernels.nodes import HIGH, LEVEL, LOW, TERMINAL_LEVEL
from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.bdd.modules import Module, find_modules
from riskapp.analysis.bdd.order_race import DiagramBuilder, race
from riskapp.analysis.bdd.ordering import Ordering, orderings_for
from riskapp.analysis.bdd.program import Program
from riskapp.analysis.machine_code.kernel import Ints
from riskapp.model.progress import Progress

# A finished node, and the two pairs of numbers that passes keep for it.
BYTES_PER_FINISHED_NODE = 48


@dataclass(frozen=True, slots=True)
class DecisionDiagram:
    """A finished binary decision diagram. `kernels.nodes` describes its nodes and edges.

    Each module has a run of levels and of nodes, after those of the modules inside it.
    """

    nodes: Ints
    roots: Ints  # An edge for each root of the graph.
    event_count: int
    tested: Ints  # By level: a module's root edge, or an event's pseudo-edge after the last node.
    ends: Ints  # By level: the level after its module's last.
    heads: Ints  # By level: the level that tests its module, or -1.
    monotone: Ints  # By level: 1 if its module only ever rises with its variables.

    @property
    def first_event(self) -> int:
        """The pseudo-edge of the first event. Each event has a pair: occurred, and not."""
        return 2 * len(self.nodes)


class Assembly:
    """Joins the diagrams of modules, innermost first."""

    def __init__(
        self, graph: Graph, orderings: Callable[[Graph, Module], list[Ordering]] = orderings_for
    ) -> None:
        self._orderings = orderings
        self.graph, self.at_rest = graph, graph.states_at_rest()
        self.node_count = 1
        self._tables = [np.array([[TERMINAL_LEVEL, 0, 0, 0]], np.int32)]
        self._edges = {0: 0}  # For the graph's roots and the heads of its modules.
        self._modules: list[Module] = []
        self._variables: list[int] = []

    def solve(self, modules: list[Module], room: int, progress: Progress) -> None:
        """Add the diagrams of these modules, each of which comes after those inside it."""
        wanted = {root >> 1 for root in self.graph.roots}
        for batch in _batches(modules):
            kept = [root >> 1 for module in batch for root in module.roots]
            kept += [gate for module in batch for gate in module.gates if gate in wanted]
            rules = self._orderings(self.graph, batch[0])
            entrants = [partial(self._builder, batch, kept, rule) for rule in rules]
            winner = race(entrants, room - self._tables[0].nbytes * self.node_count, progress)
            nodes, edges = winner.diagram(progress)
            self._place(nodes, edges)
            self._edges.update(zip(kept, edges.tolist(), strict=True))
            self._tables.append(nodes[1:])
            self._modules += batch
            self._variables += winner.variables
            self.node_count += len(nodes) - 1
            if self.node_count * BYTES_PER_FINISHED_NODE > room:
                raise TooLargeError

    def diagram(self, roots: Sequence[int]) -> DecisionDiagram:
        """The diagram so far. Its roots are literals of the graph."""
        edges = [self._edges[root >> 1] ^ (root & 1) for root in roots]
        monotone = [_is_monotone(self.graph, module, self.at_rest) for module in self._modules]
        return self._join(self._tables, edges, self._modules, self._variables, monotone)

    def diagram_under(
        self, module: Module, order: list[int], nodes: Ints, edges: Ints
    ) -> DecisionDiagram:
        """The diagram so far, under an outermost module that was built in some other way."""
        self._place(nodes, edges)
        modules = [*self._modules, module]
        tables, variables = [*self._tables, nodes[1:]], self._variables + order
        return self._join(tables, edges.tolist(), modules, variables, [False] * len(modules))

    def _builder(self, batch: list[Module], kept: list[int], ordering: Ordering) -> DiagramBuilder:
        program = Program(self.graph, self.at_rest)
        for module in batch:
            order = ordering(self.graph, module) if len(module.gates) > 1 else module.variables
            program.add(module, order)
        return DiagramBuilder(program, kept)

    def _place(self, nodes: Ints, edges: Ints) -> None:
        """Renumber a table and its edges to follow those so far."""
        nodes[:, LEVEL] += len(self._variables)
        for column in (nodes[:, LOW], nodes[:, HIGH], edges):
            np.add(column, 2 * (self.node_count - 1), out=column, where=column > 1)

    def _join(
        self,
        tables: list[Ints],
        roots: list[int],
        modules: list[Module],
        variables: list[int],
        monotone: list[bool],
    ) -> DecisionDiagram:
        nodes = np.concatenate(tables)
        levels = {node: level for level, node in enumerate(variables) if self.graph.inputs[node]}

        def tested_edge(node: int) -> int:
            if node in levels:  # An inner module.
                return self._edges[node] ^ self.at_rest[node]
            return 2 * (len(nodes) + node - 1)

        sizes = np.array([len(module.variables) for module in modules], np.int32)

        def by_level(by_module: Sequence[int] | Ints) -> Ints:
            return np.repeat(np.array(by_module, np.int32), sizes)

        return DecisionDiagram(
            nodes=nodes,
            roots=np.array(roots, np.int32),
            event_count=self.graph.event_count,
            tested=np.array([tested_edge(node) for node in variables], np.int32),
            ends=by_level(np.cumsum(sizes)),
            heads=by_level([levels.get(module.roots[0] >> 1, -1) for module in modules]),
            monotone=by_level(monotone),
        )


def build_diagram(graph: Graph, room: int, progress: Progress) -> DecisionDiagram:
    """Solve all the roots of a graph in `room` bytes, or raise `TooLargeError`."""
    assembly = Assembly(graph)
    assembly.solve(find_modules(graph), room, progress)
    return assembly.diagram(graph.roots)


def _batches(modules: list[Module]) -> Iterator[list[Module]]:
    """Give each module that needs it a race of its own. Any order will do for the others."""
    easy: list[Module] = []
    for module in modules:
        if module.is_easy:
            easy.append(module)
            continue
        if easy:
            yield easy
            easy = []
        yield [module]
    if easy:
        yield easy


def _is_monotone(graph: Graph, module: Module, at_rest: list[int]) -> bool:
    """True if every input of every gate pulls it the same way, away from its state at rest."""
    for gate in module.gates:
        kind = graph.kinds[gate]
        states = {at_rest[part >> 1] ^ (part & 1) for part in graph.inputs[gate]}
        if kind == ODD or len(states) > 1:
            return False
    return True
