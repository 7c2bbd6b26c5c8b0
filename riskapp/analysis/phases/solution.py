"""The decision diagrams of a phased mission (Esary and Ziehms, 1975).

In a phase's gate, an event is the OR of its pieces so far. A subtree that shares no event with
the rest acts as one event, with pieces of its own from its static diagram. So only what the phases
use in different ways is copied for each phase.

Nodes are those of `bdd.graph`: a literal is twice a node's number, plus 1 if it is negated. A
moment is the start of the mission or the end of a phase, and a head is the gate over a subtree.
"""

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import partial

import networkx as nx
import numpy as np

from riskapp.analysis.bdd.diagram import Assembly, DecisionDiagram, build_diagram
from riskapp.analysis.bdd.evaluation import root_probabilities
from riskapp.analysis.bdd.graph import ALL, FALSE, TRUE, Graph, graph_of
from riskapp.analysis.bdd.limits import room_for_diagrams
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.bdd.modules import Module, collect, independent_gates
from riskapp.analysis.bdd.ordering import Ordering, orderings_for
from riskapp.analysis.bdd.simplify import simplify
from riskapp.analysis.phases.pieces import Pieces, before, failed_by, given_survival
from riskapp.model.keys import Key
from riskapp.model.progress import Progress

# A subtree's pieces are differences. One that rises by less than this share of its value in some
# phase would lose too many digits, and is copied for each phase like the rest.
_SAFE_RISE = 1e-7


@dataclass(frozen=True, slots=True)
class Losses:
    """The probabilities of losing the mission. Each has the shape (cases, phases)."""

    in_phase: Pieces
    at_start: Pieces  # The part of that which failures before the phase are enough for.
    reached: Pieces  # The mission was not lost in an earlier phase.

    @property
    def mission(self) -> Pieces:
        return np.asarray(np.minimum(self.in_phase.sum(axis=1), 1.0))


class MissionSolution:
    """A mission's solved logic. It serves any pieces in which the same events depend on time."""

    def __init__(
        self, logic: Logic, gates: Sequence[Key], pieces: Pieces, memory: int, progress: Progress
    ) -> None:
        """`gates` has each phase's. Raises TooLargeError past `memory` bytes."""
        self._progress, room = progress, room_for_diagrams(memory)
        self._graph = graph = simplify(graph_of(logic, gates), progress)
        self._at_rest = graph.states_at_rest()
        self._heads = _shared_by_all_phases(graph)
        subtrees = copy(graph)
        subtrees.roots = [2 * head ^ self._at_rest[head] for head in self._heads]
        self._subtrees = build_diagram(subtrees, room, progress)
        self._rises = _phases_of_change(graph, pieces[0])
        roots = [root for root in dict.fromkeys(graph.roots) if root > TRUE]
        self._outer = _above(graph, roots, self._safe_heads(pieces))
        self._moments = pieces.shape[1]
        self._diagram = self._solved(room)

    def losses(self, pieces: Pieces) -> Losses:
        """Evaluate pieces of the shape (cases, phases + 1, events)."""
        failed = self._subtrees_failed(pieces)
        of_heads = given_survival(failed - before(failed), 1 - before(failed))
        columns = {head: self._graph.event_count + index for index, head in enumerate(self._heads)}
        chosen = [columns.get(node, node - 1) for node in self._outer.variables]
        table = np.concatenate([pieces, of_heads], axis=2)[..., chosen]
        cases = table.transpose(0, 2, 1).reshape(len(pieces), len(chosen) * self._moments)
        found = root_probabilities(self._diagram, cases, self._progress)
        return Losses(found[:, 0::3], found[:, 1::3], found[:, 2::3])

    def _subtrees_failed(self, pieces: Pieces) -> Pieces:
        cases, moments, events = pieces.shape
        by_moment = failed_by(pieces).reshape(cases * moments, events)
        found = root_probabilities(self._subtrees, by_moment, self._progress)
        return found.reshape(cases, moments, len(self._heads))

    def _safe_heads(self, pieces: Pieces) -> set[int]:
        """Give the subtrees that can act as one event with no loss of digits."""
        failed = self._subtrees_failed(pieces)
        is_clear = (failed - before(failed) >= _SAFE_RISE * failed)[0]
        return {
            head
            for column, head in enumerate(self._heads)
            if is_clear[self._rises[head], column].all()
        }

    def _solved(self, room: int) -> DecisionDiagram:
        staged = self._staged()
        roots = [root for root in dict.fromkeys(staged.roots) if root > TRUE]
        assembly = Assembly(staged, self._orderings)
        if roots:
            assembly.solve([_above(staged, roots, ())], room, self._progress)
        return assembly.diagram(staged.roots)

    def _staged(self) -> Graph:
        """Give a graph over pieces, with three roots for each phase in the order of `Losses`."""
        staged = Graph(len(self._outer.variables) * self._moments)
        at_moments = list(self._copies(staged))
        reached = TRUE
        for phase, root in enumerate(self._graph.roots):
            at_start, at_end = (
                literals[root >> 1] ^ (root & 1) for literals in at_moments[phase : phase + 2]
            )
            staged.roots += [staged.all_of([reached, lost]) for lost in (at_end, at_start)]
            staged.roots.append(reached)
            reached = staged.all_of([reached, at_end ^ 1])
        return staged

    def _copies(self, staged: Graph) -> Iterator[dict[int, int]]:
        """Give each node's literal in `staged` at the start, and then at each phase's end."""
        graph, failed = self._graph, dict.fromkeys(self._outer.variables, FALSE)
        for moment in range(self._moments):
            self._progress.check()
            for place, node in enumerate(failed):
                if not moment or self._rises[node][1:].any():
                    piece = 2 * (1 + place * self._moments + moment)
                    failed[node] = staged.any_of([failed[node], piece])
            literals = {0: FALSE} | {
                node: literal ^ self._at_rest[node] for node, literal in failed.items()
            }
            for gate in self._outer.gates:
                inputs = [literals[part >> 1] ^ (part & 1) for part in graph.inputs[gate]]
                literals[gate] = staged.gate(graph.kinds[gate], inputs)
            yield literals

    def _orderings(self, _staged: Graph, _module: Module) -> list[Ordering]:
        """Order the events as in a static tree, and keep each one's pieces together."""
        rules, groups = orderings_for(self._graph, self._outer), _groups(self._graph, self._outer)
        return [partial(self._order_pieces, rule, groups) for rule in rules]

    def _order_pieces(
        self, rule: Ordering, groups: dict[int, int], _staged: Graph, module: Module
    ) -> list[int]:
        order = sorted(rule(self._graph, self._outer), key=groups.__getitem__)
        ranks = {node: rank for rank, node in enumerate(order)}
        variables = self._outer.variables
        return sorted(
            module.variables,
            key=lambda piece: (ranks[variables[(piece - 1) // self._moments]], piece),
        )


def _shared_by_all_phases(graph: Graph) -> list[int]:
    """Find the gates whose events no phase reaches but through them."""
    joined = Graph(graph.event_count)
    joined.inputs = [*graph.inputs, tuple(root for root in graph.roots if root > TRUE)]
    joined.kinds = [*graph.kinds, ALL]
    joined.roots = [2 * len(graph)]
    return [head for head in independent_gates(joined) if head < len(graph)]


def _above(graph: Graph, roots: list[int], heads: Collection[int]) -> Module:
    """Give all that lies under the roots, down to events and to these heads."""
    nodes = list(dict.fromkeys(root >> 1 for root in roots))
    found = collect(graph, roots, [node for node in nodes if node not in heads], heads)
    variables = dict.fromkeys([*found.variables, *(node for node in nodes if node in heads)])
    return Module(roots, found.gates, list(variables))


def _phases_of_change(graph: Graph, pieces: Pieces) -> np.ndarray:
    """For each node and piece, whether some event under the node can fail then."""
    rises = np.zeros((len(graph), len(pieces)), bool)
    rises[1 : graph.event_count + 1] = pieces.T > 0
    for gate in range(graph.event_count + 1, len(graph)):
        rises[gate] = rises[[part >> 1 for part in graph.inputs[gate]]].any(axis=0)
    return rises


def _groups(graph: Graph, module: Module) -> dict[int, int]:
    """Number the subsystems: what hangs together below the OR gates at the top of the phases.

    Phases reach a subsystem in different ways, so a walk from one of them would scatter it.
    """
    gates, at_top = set(module.gates), set()
    waiting = list(module.roots)
    for literal in waiting:
        node = literal >> 1
        if literal & 1 and node in gates and graph.kinds[node] == ALL and node not in at_top:
            at_top.add(node)
            waiting += [part ^ 1 for part in graph.inputs[node]]
    terms = [literal >> 1 for literal in waiting if literal >> 1 not in at_top]
    below = collect(graph, [], [node for node in terms if node in gates], set(module.variables))
    ties: nx.Graph[int] = nx.Graph()
    ties.add_nodes_from(module.variables)
    ties.add_edges_from((gate, part >> 1) for gate in below.gates for part in graph.inputs[gate])
    parts = enumerate(nx.connected_components(ties))
    return {node: number for number, nodes in parts for node in nodes}
