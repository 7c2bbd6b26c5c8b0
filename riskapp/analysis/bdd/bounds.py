"""Guaranteed bounds and the leading cut sets, for a tree too large or too slow to solve exactly.

Two diagrams are built that ignore unlikely combinations of events: one implies the top event and
the other is implied by it. So they bound its probability for any data, with NOT and XOR too.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from riskapp.analysis.bdd.bound_refinement import BoundRefinement
from riskapp.analysis.bdd.cut_set_search import CutSet
from riskapp.analysis.bdd.diagram import DecisionDiagram
from riskapp.analysis.bdd.evaluation import as_cases, root_probabilities
from riskapp.analysis.bdd.gate_inequalities import narrow
from riskapp.analysis.bdd.graph import FALSE, TRUE, Graph, graph_of
from riskapp.analysis.bdd.leading_cut_sets import leading_cut_sets
from riskapp.analysis.bdd.limits import DEFAULT_MEMORY, TooLargeError, room_for_diagrams
from riskapp.analysis.bdd.logic import Logic
from riskapp.analysis.bdd.simplify import simplify
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.progress import Progress

_QUICK_STEPS = 10_000_000
_THOROUGH_STEPS = 60_000_000
_ROUNDING_PER_NODE = 1e-15  # The bounds are widened by this share, to cover rounding.
_LEAST_ROOM = 10**6  # Bytes. Bounds are the last resort, so they get this much whatever the limit.
_GUESS_WITHOUT_DATA = 0.01  # It only guides the search: the bounds hold for any data.


@dataclass(frozen=True, slots=True)
class Bounds:
    """The top's probability is sure to lie between `lower` and `upper`."""

    lower: Floats  # For each case.
    upper: Floats
    cut_sets: list[CutSet]  # All truly minimal, but a more probable one may be missing.


def bound(
    logic: Logic,
    probabilities: Floats,
    *,
    listed: int = 100,
    quick: bool = False,
    memory: int = DEFAULT_MEMORY,
    progress: Progress | None = None,
) -> Bounds:
    """Bound each case. The bounds are tightest, and the cut sets ranked, for the first."""
    progress = progress or Progress()
    graph = simplify(graph_of(logic, [logic.top]), progress)
    cases = as_cases(probabilities, graph.event_count)
    if graph.roots[0] in (FALSE, TRUE):
        state = np.full(len(cases), float(graph.roots[0]))
        return Bounds(state, state, [()] if listed and graph.roots[0] == TRUE else [])

    room = max(room_for_diagrams(memory), _LEAST_ROOM)
    steps = _QUICK_STEPS if quick else _THOROUGH_STEPS
    guide = np.nan_to_num(cases[0], nan=_GUESS_WITHOUT_DATA)
    refinement = BoundRefinement(graph, guide, steps, room, progress)
    diagrams = refinement.run()
    lower, upper = _evaluate(graph, logic.coherent, refinement, diagrams, cases, progress)
    # The cut sets of the tightest diagram may not fit, where those of an earlier one do.
    for diagram in reversed(diagrams if listed else []):
        with suppress(TooLargeError):
            cut_sets = leading_cut_sets(
                graph, logic.coherent, diagram, guide, listed, refinement.room, progress
            )
            return Bounds(lower, upper, cut_sets)
    return Bounds(lower, upper, [])


def _evaluate(
    graph: Graph,
    coherent: bool,
    refinement: BoundRefinement,
    diagrams: list[DecisionDiagram],
    cases: Floats,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """Take for each gate the best that any diagram, or its inputs, can show."""
    lower, upper = np.zeros((2 * len(graph), len(cases))), np.ones((2 * len(graph), len(cases)))
    for diagram in diagrams:
        found = root_probabilities(diagram, cases, progress).T
        lower[refinement.literals] = np.maximum(lower[refinement.literals], found[0::2])
        upper[refinement.literals] = np.minimum(upper[refinement.literals], found[1::2])
    narrow(graph, refinement.module.gates, coherent, lower, upper)
    top, rounding = graph.roots[0], _ROUNDING_PER_NODE * len(graph)
    return lower[top] * (1 - rounding), np.minimum(upper[top] * (1 + rounding), 1.0)
